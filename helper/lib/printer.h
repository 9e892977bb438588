/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One description of an object gives both text and JSON, and is written as it goes.
 *
 * A field has a @key for JSON and a @word for text. A NULL leaves the field out of that form, and
 * "" gives the value alone: as an array's element, or with no word before it.
 *
 * Nothing here reports a write error. Ask the stream.
 */
#ifndef MPLSDS_LIB_PRINTER_H
#define MPLSDS_LIB_PRINTER_H

#include <stdio.h>

#include "lib/term.h"

/* Each level includes those before it. */
enum print_detail {
	PRINT_KEY,
	PRINT_CONFIG, /* in text, exactly the words that make the object */
	PRINT_STATE,
	PRINT_COUNTERS,
};

/**
 * struct printer - where and how to print
 * @out: the stream
 * @json: JSON in place of text
 * @pretty: indent it
 * @oneline: keep each record of text on one line
 * @detail: how much an object should say
 * @terminal: a person is looking at it, so text may have drawings
 *
 * The other fields are private, and start as zero.
 */
struct printer {
	FILE *out;
	bool json;
	bool pretty;
	bool oneline;
	enum print_detail detail;
	bool terminal;

	bool list_pending;
	bool need_comma;
	unsigned int depth;
	const char *gap;
};

/* The records of one "show". If that failed before the first record, nothing is printed. */
void print_list_begin(struct printer *pr);
void print_list_end(struct printer *pr, bool failed);

/* A line of text, or a JSON object: in the list if one is open, else on a line of its own. */
void print_record_begin(struct printer *pr);
void print_record_end(struct printer *pr);

/* Structure, which only JSON shows. */
void print_object_begin(struct printer *pr, const char *key);
void print_object_end(struct printer *pr);
void print_array_begin(struct printer *pr, const char *key);
void print_array_end(struct printer *pr);

/* Layout, which only text shows: an indented new line, and what replaces the next space. */
void print_break(struct printer *pr);
void print_glue(struct printer *pr, const char *glue);

/* Text has the value in quotes if a batch file would need them. */
void print_string(struct printer *pr, const char *key, const char *word, const char *value);
void print_number(struct printer *pr, const char *key, const char *word, uint64_t value);
/* Text has the word if the value is true. */
void print_flag(struct printer *pr, const char *key, const char *word, bool value);
/* JSON has bytes per second and bytes, as tc's does. */
void print_rate(struct printer *pr, const char *key, const char *word, uint64_t rate);
void print_size(struct printer *pr, const char *key, const char *word, uint64_t size);
/* A number, in hexadecimal in text. */
void print_mask(struct printer *pr, const char *key, const char *word, uint32_t mask);
/* Only on a terminal: how much of @whole is @part. */
void print_bar(struct printer *pr, uint64_t part, uint64_t whole);
/* An array of names. Text has commas between them, or "none". */
void print_psc_list(struct printer *pr, const char *key, const char *word, uint32_t mask);

#endif /* MPLSDS_LIB_PRINTER_H */
