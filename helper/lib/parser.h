/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Walks the words of one command. Nothing is abbreviated. A function that returns an int gives 0
 * or a value, and -1 after a mistake, which it describes with the word and what would be right.
 */
#ifndef MPLSDS_LIB_PARSER_H
#define MPLSDS_LIB_PARSER_H

#include <stdio.h>

#include "lib/addr.h"
#include "lib/error.h"
#include "lib/term.h"

/**
 * struct token - a keyword; a table of them ends with an empty one
 * @word: its spelling
 * @args: what follows it, or ""
 * @help: what it does
 * @id: below 32. Keywords that share one exclude each other.
 * @value: tells those apart
 */
struct token {
	const char *word;
	const char *args;
	const char *help;
	unsigned int id;
	unsigned int value;
};

struct parser {
	char *const *words;
	int count;
	int next;
	const struct token *tokens; /* the table of the last keyword */
	struct error *err;
};

void parser_init(struct parser *p, int count, char *const *words, struct error *err);

/* The next word, or NULL at the end. It is not consumed. */
const char *parser_peek(const struct parser *p);
/* Consumes the next word if it is @word. */
bool parser_accept(struct parser *p, const char *word);
/* Refuses any further word. */
int parser_end(struct parser *p);

/*
 * Call this before an object's name. A last word "help" asks for help, unless it follows "--".
 * Anywhere else that a name is due, "help" is a name.
 */
int parser_key(struct parser *p);

/* Consumes one of @count words and returns its index. @what is "command", say. */
int parser_choose(struct parser *p, const char *what, const char *const *words, unsigned int count);
/* Consumes a keyword, or returns NULL. */
const struct token *parser_keyword(struct parser *p, const struct token *tokens);
/* Sets the bit of the keyword's id in @seen, and refuses it if that was set. */
int parser_once(struct parser *p, const struct token *token, uint32_t *seen);

/* Consumes any word, or returns NULL. @term says what is missing. */
const char *parser_word(struct parser *p, const struct term *term);
/* Refuses @text, which is the last word or a part of it. */
int parser_invalid(struct parser *p, const struct term *term, const char *text);
/* The value of @text, which is the last word or a part of it, as an enumeration or a number. */
int parser_convert(struct parser *p, const struct term *term, const char *text);
/* Likewise as a rate, in bytes per second, of at least @min, which is 0 or 1. */
int parser_convert_rate(struct parser *p, const char *text, uint64_t min, uint64_t max,
			uint64_t *rate);

/* These consume a value. */
int parser_value(struct parser *p, const struct term *term);
int parser_byte(struct parser *p, const struct term *term, uint8_t *value);
int parser_name(struct parser *p, char *name);			 /* of MPLSDS_NAME_SIZE */
int parser_dev(struct parser *p, char *name);			 /* of IFNAMSIZ */
int parser_rate(struct parser *p, uint64_t max, uint64_t *rate); /* bytes per second, not 0 */
int parser_bandwidth(struct parser *p, uint64_t *rate);		 /* likewise, or 0 */
int parser_mask(struct parser *p, uint32_t *mask);
int parser_size(struct parser *p, uint32_t max, uint32_t *size);
int parser_psc_list(struct parser *p, uint32_t *mask);
int parser_number(struct parser *p, const struct term *term, uint32_t *number);
int parser_label_range(struct parser *p, uint32_t *lowest, uint32_t *highest);
int parser_prefix(struct parser *p, struct prefix *prefix);
/* Takes @text, the last word or a part of it, as a router's address of @family, or with 0 any. */
int parser_router(struct parser *p, const char *text, uint8_t family, struct addr *addr);
/* Consumes "[dev] DEV", the key of a setting that each device has. */
int parser_dev_key(struct parser *p, char *name);

/* A word of the form LEFT:RIGHT. */
struct pair {
	char left[TERM_TEXT_SIZE];
	char *right;
};

bool parser_at_pair(const struct parser *p);
/* Consumes one. @form is "EXP:PHB", say. */
int parser_pair(struct parser *p, const char *form, struct pair *pair);

/* After a failure: adds to the message if a word holds a character that only looks right. */
void parser_explain(struct parser *p);

#endif /* MPLSDS_LIB_PARSER_H */
