/* SPDX-License-Identifier: GPL-2.0 */
/* A list of codepoints and their PHBs: a map's EXP values, or a device's DSCPs or PCPs. */
#ifndef MPLSDS_LIB_TABLE_H
#define MPLSDS_LIB_TABLE_H

#include <libmnl/libmnl.h>

#include "lib/parser.h"
#include "lib/printer.h"

#define TABLE_MAX_ENTRIES 64

enum table_kind {
	TABLE_EXP,  /* EXP:PHB[/ce] */
	TABLE_DSCP, /* DSCP:PHB */
	TABLE_PCP,  /* PHB:PCP */
};

struct table_entry {
	uint8_t code;
	uint8_t phb;
	bool ce;
};

struct table {
	unsigned int count;
	struct table_entry entries[TABLE_MAX_ENTRIES];
};

/* Consumes one entry, and any more that follow. */
int table_parse(struct parser *p, enum table_kind kind, struct table *table);
/* Into the order in which the kernel lists it. */
void table_sort(struct table *table, enum table_kind kind);
void table_encode(struct nlmsghdr *nlh, uint16_t type, const struct table *table);
void table_decode(const struct nlattr *nest, struct table *table);
void table_print(struct printer *pr, const char *key, const char *word, enum table_kind kind,
		 const struct table *table);

#endif /* MPLSDS_LIB_TABLE_H */
