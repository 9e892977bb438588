/* SPDX-License-Identifier: GPL-2.0 */
/* A rate for each of some Class-Types or PSCs, written as KEY:RATE ... */
#ifndef MPLSDS_LIB_RATE_LIST_H
#define MPLSDS_LIB_RATE_LIST_H

#include "lib/parser.h"
#include "lib/printer.h"

/**
 * struct rate_list - a kind of list
 * @term: its keys, which index the rates
 * @key: a key's name in JSON
 * @form: of an entry, for messages
 * @limits: a rate may be 0, or "none" to take its key out
 */
struct rate_list {
	const struct term *term;
	const char *key;
	const char *form;
	bool limits;
};

/* Consumes one entry or more, and changes only their @rates and their bits of @present. */
int rate_list_parse(struct parser *p, const struct rate_list *list, uint64_t *rates,
		    uint32_t *present);
/* An array of objects. Text has nothing for an empty one. */
void rate_list_print(struct printer *pr, const char *key, const char *word,
		     const struct rate_list *list, const uint64_t *rates, uint32_t present);

#endif /* MPLSDS_LIB_RATE_LIST_H */
