// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/printer.h"
#include "lib/text.h"
#include "lib/units.h"

static void put(struct printer *pr, const char *s)
{
	while (*s)
		putc_unlocked(*s++, pr->out);
}

static void json_newline(struct printer *pr)
{
	if (pr->pretty)
		fprintf(pr->out, "\n%*s", (int)pr->depth * 4, "");
}

static void json_key(struct printer *pr, const char *key)
{
	if (pr->need_comma)
		put(pr, ",");
	if (pr->depth)
		json_newline(pr);
	if (*key) {
		put(pr, "\"");
		put(pr, key);
		put(pr, pr->pretty ? "\": " : "\":");
	}
	pr->need_comma = true;
}

static void json_open(struct printer *pr, const char *key, const char *bracket)
{
	if (!pr->json)
		return;
	json_key(pr, key);
	put(pr, bracket);
	pr->depth++;
	pr->need_comma = false;
}

static void json_close(struct printer *pr, const char *bracket)
{
	if (!pr->json)
		return;
	pr->depth--;
	if (pr->need_comma)
		json_newline(pr);
	put(pr, bracket);
	pr->need_comma = pr->depth > 0;
	if (!pr->depth)
		put(pr, "\n");
}

static void text_word(struct printer *pr, const char *word)
{
	if (!*word)
		return;
	if (pr->gap)
		put(pr, pr->gap);
	put(pr, word);
	pr->gap = " ";
}

static void open_pending_list(struct printer *pr)
{
	if (pr->list_pending)
		json_open(pr, "", "[");
	pr->list_pending = false;
}

void print_list_begin(struct printer *pr)
{
	pr->list_pending = true;
}

void print_list_end(struct printer *pr, bool failed)
{
	if (!failed || !pr->list_pending) {
		open_pending_list(pr);
		json_close(pr, "]");
	}
	pr->list_pending = false;
}

void print_record_begin(struct printer *pr)
{
	open_pending_list(pr);
	json_open(pr, "", "{");
}

void print_record_end(struct printer *pr)
{
	json_close(pr, "}");
	if (!pr->json)
		put(pr, "\n");
	pr->gap = NULL;
}

void print_object_begin(struct printer *pr, const char *key)
{
	json_open(pr, key, "{");
}

void print_object_end(struct printer *pr)
{
	json_close(pr, "}");
}

void print_array_begin(struct printer *pr, const char *key)
{
	json_open(pr, key, "[");
}

void print_array_end(struct printer *pr)
{
	json_close(pr, "]");
}

void print_break(struct printer *pr)
{
	if (!pr->oneline)
		print_glue(pr, "\n\t");
}

void print_glue(struct printer *pr, const char *glue)
{
	pr->gap = glue;
}

/* A field whose value needs no quoting in either form. */
static void print_literal(struct printer *pr, const char *key, const char *word, const char *value)
{
	if (pr->json && key) {
		json_key(pr, key);
		put(pr, value);
	} else if (!pr->json && word) {
		text_word(pr, word);
		text_word(pr, value);
	}
}

void print_string(struct printer *pr, const char *key, const char *word, const char *value)
{
	if (!pr->json) {
		print_literal(pr, NULL, word, text_is_plain(value) ? value : QUOTED(value));
	} else if (key) {
		json_key(pr, key);
		text_write_json(pr->out, value);
	}
}

void print_number(struct printer *pr, const char *key, const char *word, uint64_t value)
{
	char buf[sizeof("18446744073709551615")] = "";
	char *digits = buf + sizeof(buf) - 1;

	do {
		*--digits = '0' + value % 10;
		value /= 10;
	} while (value);
	print_literal(pr, key, word, digits);
}

void print_flag(struct printer *pr, const char *key, const char *word, bool value)
{
	print_literal(pr, key, NULL, value ? "true" : "false");
	if (value)
		print_literal(pr, NULL, word, "");
}

void print_rate(struct printer *pr, const char *key, const char *word, uint64_t rate)
{
	char buf[UNITS_SIZE];

	print_number(pr, key, NULL, rate);
	print_literal(pr, NULL, word, units_format_rate(buf, rate));
}

void print_size(struct printer *pr, const char *key, const char *word, uint64_t size)
{
	char buf[UNITS_SIZE];

	print_number(pr, key, NULL, size);
	print_literal(pr, NULL, word, units_format_size(buf, size));
}

void print_mask(struct printer *pr, const char *key, const char *word, uint32_t mask)
{
	char buf[sizeof("0xffffffff")];

	snprintf(buf, sizeof(buf), "%#x", mask);
	print_number(pr, key, NULL, mask);
	print_literal(pr, NULL, word, buf);
}

/* It is empty only for nothing, and full only for all. */
void print_bar(struct printer *pr, uint64_t part, uint64_t whole)
{
	char bar[] = "[....................]";
	size_t width = sizeof(bar) - sizeof("[]"), filled = part ? width : 0;

	if (part && part < whole)
		filled = 1 + (size_t)((double)part / (double)whole * (double)(width - 1));
	if (part < whole && filled == width)
		filled--;
	memset(bar + 1, '#', filled);
	print_literal(pr, NULL, pr->terminal ? "" : NULL, bar);
}

void print_psc_list(struct printer *pr, const char *key, const char *word, uint32_t mask)
{
	if (pr->json ? !key : !word)
		return;

	print_array_begin(pr, key);
	print_literal(pr, NULL, word, mask ? "" : "none");
	for (unsigned int psc = 0; mask; psc++) {
		if (!(mask & BIT(psc)))
			continue;
		print_string(pr, "", "", term_word(&term_psc, psc));
		mask &= ~BIT(psc);
		if (mask)
			print_glue(pr, ",");
	}
	print_array_end(pr);
}
