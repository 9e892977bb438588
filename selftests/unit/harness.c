// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "lib/reader.h"

static char *captured;
static size_t captured_size;

/* Two steps of Knuth's linear congruential generator, whose high halves are the good ones. */
uint64_t random_below(uint64_t *seed, uint64_t bound)
{
	uint64_t value = 0;

	for (int i = 0; i < 2; i++) {
		*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
		value = value << 32 | *seed >> 32;
	}
	return value % bound;
}

void assert_contains(const char *text, const char *part)
{
	if (!strstr(text, part))
		assert_string_equal(text, part);
}

void parser_from_line(struct parser *p, const char *line, struct error *err)
{
	FILE *in = fmemopen((void *)line, strlen(line), "r");
	static struct reader reader;

	assert_non_null(in);
	reader_init(&reader, in);
	assert_in_range(reader_next(&reader, err), READER_COMMAND, READER_END);
	fclose(in);
	parser_init(p, reader.count, reader.words, err);
}

void capture_begin(struct printer *pr)
{
	free(captured);
	captured = NULL;
	pr->out = open_memstream(&captured, &captured_size);
	assert_non_null(pr->out);
}

const char *capture_end(struct printer *pr)
{
	assert_int_equal(fclose(pr->out), 0);
	return captured;
}
