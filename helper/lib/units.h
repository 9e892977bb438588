/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers, and rates and sizes as tc(8) spells them. */
#ifndef MPLSDS_LIB_UNITS_H
#define MPLSDS_LIB_UNITS_H

#include "lib/util.h"

#define UNITS_SIZE 32

/*
 * These return 0, -EINVAL for a word that is not one, or -ERANGE. Rates are in bytes per second
 * and sizes in bytes. Both are rounded down, as by tc, but never to nothing.
 */
int units_parse_number(const char *word, uint64_t *number);
int units_parse_rate(const char *word, uint64_t *rate);
int units_parse_size(const char *word, uint64_t *size);

/* These fill and return a buffer of UNITS_SIZE. What they write parses to the same value. */
char *units_format_rate(char *buf, uint64_t rate);
char *units_format_size(char *buf, uint64_t size);

struct units_words {
	char text[UNITS_SIZE];
};

/* For an argument of printf(). */
struct units_words units_spell_rate(uint64_t rate);

#endif /* MPLSDS_LIB_UNITS_H */
