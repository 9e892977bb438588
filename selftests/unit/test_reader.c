// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "harness.h"
#include "lib/reader.h"
#include "lib/text.h"

#define READ(literal) read_all(literal, sizeof(literal) - 1)

/* Gives "LINE[word][word] " for each command, and "LINE!message " for each mistake. */
static const char *read_all(const char *file, size_t size)
{
	FILE *in = fmemopen((void *)file, size, "r");
	enum reader_result result = READER_COMMAND;
	static struct reader reader;
	struct printer pr = {};
	struct error err;

	capture_begin(&pr);
	reader_init(&reader, in);
	while (result != READER_BAD_FILE && (result = reader_next(&reader, &err)) != READER_END) {
		fprintf(pr.out, "%lu", reader.line);
		for (int i = 0; result == READER_COMMAND && i < reader.count; i++)
			fprintf(pr.out, "[%s]", reader.words[i]);
		if (result != READER_COMMAND)
			fprintf(pr.out, "!%s", err.text);
		fputc(' ', pr.out);
	}
	fclose(in);
	return capture_end(&pr);
}

static void files_as_people_save_them(void **state)
{
	const char *clean = "2[a][b] 4[c] ";

	assert_string_equal(READ("# x\na b\n\nc\n"), clean);
	assert_string_equal(READ("# x\na b\n\nc"), clean);
	assert_string_equal(READ("# x\r\na b\r\n\r\nc\r\n"), clean);
	assert_string_equal(READ("# x\ra b\r\rc\r"), clean);
	assert_string_equal(READ("\xef\xbb\xbf# x\na b\n\n\xef\xbb\xbf c\n"), clean);
	assert_string_equal(READ("  # caf\xe9's\n\ta\t b # \"\xa0\n \t\nc \t\n\n"), clean);
}

static void continuation(void **state)
{
	assert_string_equal(READ("a \\\n b\\\nc \\ \r\n d\ne\n"), "1[a][bc][d] 5[e] ");
	assert_string_equal(READ("a \\\n # b \\\n # c\n d\n"), "1[a][d] ");
	assert_string_equal(READ("a # b \\\nc\n"), "1[a] 2[c] ");
	assert_string_equal(READ("a \\\n\nb\n"), "1[a] 3[b] ");
	assert_string_equal(READ("a \\\\\nb\n"), "1[a][\\] 2[b] ");
	assert_contains(READ("a\nb \\\n"), "1[a] 2!the file ends after a backslash");
}

static void quoting(void **state)
{
	assert_string_equal(READ("a#b \"#c\" '#d' \\#e #f"), "1[a#b][#c][#d][#e] ");
	assert_string_equal(READ("\"a 'b\\\"\" 'c \"\\' \"\" x\"y\"z"),
			    "1[a 'b\"][c \"\\][][xyz] ");
	assert_string_equal(READ("\"\\x1b\\xFF\" '\\x41' \\x00 \\x4"),
			    "1[\x1b\xff][\\x41][x00][x4] ");
	assert_string_equal(READ("a \"b\nc\n"), "1!the closing \" is missing 2[c] ");
}

static void any_name_survives_quoting(void **state)
{
	uint64_t seed = 2;

	for (int i = 0; i < 5000; i++) {
		char name[16] = "";
		struct error err;
		struct parser p;

		for (uint64_t len = 1 + random_below(&seed, 15); len; len--)
			name[len - 1] = 1 + random_below(&seed, 255);
		parser_from_line(&p, text_is_plain(name) ? name : QUOTED(name), &err);
		assert_int_equal(p.count, 1);
		assert_string_equal(p.words[0], name);
	}
}

static void what_is_not_text_is_named(void **state)
{
	assert_contains(READ("\xff\xfe#\0\n\0"), "1!the file is UTF-16");
	assert_contains(READ("\xfe\xff\0#\0\n"), "1!the file is UTF-16");
	assert_contains(READ("#\0\n\0"), "1!the file is UTF-16");
	assert_contains(READ("\0#\0\n"), "1!the file is UTF-16");
	assert_contains(READ("\0\0\0\0"), "1!the line holds a NUL byte");
	assert_contains(READ("a\nbb\0c\nd\n"), "1[a] 2!the line holds a NUL byte");
}

static void a_later_format_is_refused(void **state)
{
	assert_string_equal(READ("# mplsds configuration, format 1\na\n"), "2[a] ");
	assert_contains(READ("\xef\xbb\xbf# mplsds configuration, format 2\r\na\n"),
			"1!the file has format 2 and this program reads format 1");
}

static void the_line_limit(void **state)
{
	static char file[READER_MAX_LINE + 2];

	for (size_t i = 0; i < sizeof(file); i++)
		file[i] = i % 2 ? ' ' : 'a';
	assert_contains(read_all(file, READER_MAX_LINE + 1), "1!the line is longer than the limit");
	file[READER_MAX_LINE] = '\n';
	assert_int_equal(strlen(read_all(file, sizeof(file))), 2 + 3 * READER_MAX_LINE / 2);

	for (size_t i = 0; i < sizeof(file); i++)
		file[i] = "a \\\n"[i % 4];
	assert_contains(read_all(file, sizeof(file)), "!the line is longer than the limit");
}

static void random_files_do_no_harm(void **state)
{
	static const char bytes[] = "ax0 \t\r\n\n\\\\\"'#\xef\xbb\xbf";
	uint64_t seed = 3;
	char file[64];

	for (int i = 0; i < 5000; i++) {
		for (size_t j = 0; j < sizeof(file); j++)
			file[j] = bytes[random_below(&seed, sizeof(bytes) - 1)];
		assert_non_null(read_all(file, sizeof(file)));
	}
}

int main(void)
{
	static const struct CMUnitTest reader[] = {
		cmocka_unit_test(files_as_people_save_them),
		cmocka_unit_test(continuation),
		cmocka_unit_test(quoting),
		cmocka_unit_test(any_name_survives_quoting),
		cmocka_unit_test(what_is_not_text_is_named),
		cmocka_unit_test(a_later_format_is_refused),
		cmocka_unit_test(the_line_limit),
		cmocka_unit_test(random_files_do_no_harm),
	};

	return cmocka_run_group_tests(reader, NULL, NULL);
}
