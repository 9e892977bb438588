/* SPDX-License-Identifier: GPL-2.0 */
/* The kinds of value in the grammar: the words in capitals. Parser, help and errors share them. */
#ifndef MPLSDS_LIB_TERM_H
#define MPLSDS_LIB_TERM_H

#include "../../kmod/phb.h"
#include "lib/util.h"

/**
 * struct term - a kind of value
 * @name: as help spells it
 * @text: what is valid, unless @word or the range says it
 * @word: of an enumeration: the spelling of each value from @min to @max
 * @min: of an enumeration or a number: the least value
 * @max: and the greatest
 */
struct term {
	const char *name;
	const char *text;
	const char *(*word)(unsigned int value);
	uint32_t min;
	uint32_t max;
};

/* Enumerations, with the values of uapi/mplsds.h. */
extern const struct term term_phb, term_psc, term_model, term_ttl, term_role, term_action;
/* Numbers. */
extern const struct term term_label, term_out_label, term_weight, term_hop_count, term_exp,
	term_pcp, term_dscp;
extern const struct term term_seconds, term_setup, term_hold, term_priority, term_class_type,
	term_index;
/* The rest, each with a parser of its own. */
extern const struct term term_name, term_dev, term_addr, term_rate, term_size;
extern const struct term term_prefix, term_hop, term_mask;

/* Those that help explains, up to a NULL. */
extern const struct term *const terms[];

/* Spells a value of an enumeration. One that only a newer module knows is "unknown". */
const char *term_word(const struct term *term, unsigned int value);

/* Returns the value of a word, or -1. PHBs and PSCs are taken in any case, and by their aliases. */
int term_lookup(const struct term *term, const char *word);

#define TERM_TEXT_SIZE 192

/* Says what is valid, in @buf of TERM_TEXT_SIZE if it needs one. */
const char *term_describe(const struct term *term, char *buf);

/* What goes before item @i of @count in "a, b or c". */
const char *term_separator(unsigned int i, unsigned int count);

#endif /* MPLSDS_LIB_TERM_H */
