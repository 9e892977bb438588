// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/attr.h"
#include "lib/table.h"
#include "lib/text.h"

static const struct {
	const char *form;
	const char *key;
	const struct term *code;
} kinds[] = {
	[TABLE_EXP] = { "EXP:PHB[/ce]", "exp", &term_exp },
	[TABLE_DSCP] = { "DSCP:PHB", "dscp", &term_dscp },
	[TABLE_PCP] = { "PHB:PCP", "pcp", &term_pcp },
};

static int parse_code(struct parser *p, enum table_kind kind, const char *text)
{
	int phb = kind == TABLE_DSCP ? term_lookup(&term_phb, text) : -1;

	return phb >= 0 ? phb_table[phb].dscp : parser_convert(p, kinds[kind].code, text);
}

static int parse_entry(struct parser *p, enum table_kind kind, struct table_entry *entry)
{
	struct pair pair;
	int code, phb;
	char *slash;

	if (parser_pair(p, kinds[kind].form, &pair))
		return -1;

	slash = strchr(pair.right, '/');
	entry->ce = kind == TABLE_EXP && slash;
	if (entry->ce) {
		if (strcasecmp(slash, "/ce") != 0)
			return error_usage(p->err, "unknown suffix %s; expected /ce",
					   QUOTED(slash));
		*slash = '\0';
	}

	code = parse_code(p, kind, kind == TABLE_PCP ? pair.right : pair.left);
	if (code < 0)
		return -1;
	phb = parser_convert(p, &term_phb, kind == TABLE_PCP ? pair.left : pair.right);
	if (phb < 0)
		return -1;
	entry->code = code;
	entry->phb = phb;
	return 0;
}

int table_parse(struct parser *p, enum table_kind kind, struct table *table)
{
	uint64_t seen = 0;

	table->count = 0;
	do {
		const char *word = parser_peek(p);
		struct table_entry entry = {};
		uint64_t left;

		if (parse_entry(p, kind, &entry))
			return -1;
		/* This also bounds the count. */
		left = 1ULL << (kind == TABLE_PCP ? entry.phb : entry.code);
		if (seen & left)
			return error_usage(p->err, "the %s of %s is given twice",
					   kind == TABLE_PCP ? term_phb.name :
							       kinds[kind].code->name,
					   QUOTED(word));
		seen |= left;
		table->entries[table->count++] = entry;
	} while (parser_at_pair(p) || (kind == TABLE_EXP && parser_peek(p)));
	return 0;
}

static int compare_entries(const void *a, const void *b, void *kind)
{
	const struct table_entry *x = a, *y = b;

	return *(enum table_kind *)kind == TABLE_PCP ? x->phb - y->phb : x->code - y->code;
}

void table_sort(struct table *table, enum table_kind kind)
{
	qsort_r(table->entries, table->count, sizeof(*table->entries), compare_entries, &kind);
}

void table_encode(struct nlmsghdr *nlh, uint16_t type, const struct table *table)
{
	struct nlattr *outer = mnl_attr_nest_start(nlh, type);

	for (unsigned int i = 0; i < table->count; i++) {
		struct nlattr *nest = mnl_attr_nest_start(nlh, MPLSDS_A_TABLE_ENTRY);
		const struct table_entry *entry = &table->entries[i];

		mnl_attr_put_u8(nlh, MPLSDS_A_ENTRY_CODE, entry->code);
		mnl_attr_put_u8(nlh, MPLSDS_A_ENTRY_PHB, entry->phb);
		if (entry->ce)
			attr_put_flag(nlh, MPLSDS_A_ENTRY_CE);
		mnl_attr_nest_end(nlh, nest);
	}
	mnl_attr_nest_end(nlh, outer);
}

void table_decode(const struct nlattr *nest, struct table *table)
{
	const struct nlattr *tb[MPLSDS_A_ENTRY_MAX + 1];
	const struct nlattr *attr = NULL;

	table->count = 0;
	while (table->count < TABLE_MAX_ENTRIES &&
	       (attr = attr_next_in(nest, MPLSDS_A_TABLE_ENTRY, attr))) {
		attr_parse_nest(attr, tb, MPLSDS_A_ENTRY_MAX);
		table->entries[table->count++] = (struct table_entry){
			.code = attr_u8(tb[MPLSDS_A_ENTRY_CODE]),
			.phb = attr_u8(tb[MPLSDS_A_ENTRY_PHB]),
			.ce = tb[MPLSDS_A_ENTRY_CE],
		};
	}
}

static void print_entry(struct printer *pr, enum table_kind kind, const struct table_entry *entry)
{
	const char *phb = term_word(&term_phb, entry->phb);

	print_object_begin(pr, "");
	if (kind == TABLE_PCP) {
		print_string(pr, "phb", "", phb);
		print_glue(pr, ":");
		print_number(pr, kinds[kind].key, "", entry->code);
	} else {
		print_number(pr, kinds[kind].key, "", entry->code);
		print_glue(pr, ":");
		print_string(pr, "phb", "", phb);
	}
	if (entry->ce)
		print_glue(pr, "/");
	if (kind == TABLE_EXP)
		print_flag(pr, "ce", "ce", entry->ce);
	print_object_end(pr);
}

void table_print(struct printer *pr, const char *key, const char *word, enum table_kind kind,
		 const struct table *table)
{
	print_flag(pr, NULL, word, table->count);
	print_array_begin(pr, key);
	for (unsigned int i = 0; i < table->count; i++)
		print_entry(pr, kind, &table->entries[i]);
	print_array_end(pr);
}
