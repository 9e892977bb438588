// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/rate_list.h"
#include "lib/text.h"

int rate_list_parse(struct parser *p, const struct rate_list *list, uint64_t *rates,
		    uint32_t *present)
{
	uint32_t seen = 0;
	struct pair pair;
	int key;

	do {
		if (parser_pair(p, list->form, &pair))
			return -1;
		key = parser_convert(p, list->term, pair.left);
		if (key < 0)
			return -1;
		if (seen & BIT(key))
			return error_usage(p->err, "%s %s is given twice", list->term->name,
					   QUOTED(pair.left));
		seen |= BIT(key);

		rates[key] = 0;
		*present &= ~BIT(key);
		if (list->limits && !strcmp(pair.right, "none"))
			continue;
		if (parser_convert_rate(p, pair.right, !list->limits, MPLSDS_MAX_RATE, &rates[key]))
			return -1;
		*present |= BIT(key);
	} while (parser_at_pair(p));
	return 0;
}

void rate_list_print(struct printer *pr, const char *key, const char *word,
		     const struct rate_list *list, const uint64_t *rates, uint32_t present)
{
	print_flag(pr, NULL, word, present);
	print_array_begin(pr, key);
	for (unsigned int i = 0; i <= list->term->max; i++) {
		if (!(present & BIT(i)))
			continue;
		print_object_begin(pr, "");
		if (list->term->word)
			print_string(pr, list->key, "", term_word(list->term, i));
		else
			print_number(pr, list->key, "", i);
		print_glue(pr, ":");
		print_rate(pr, "rate", "", rates[i]);
		print_object_end(pr);
	}
	print_array_end(pr);
}
