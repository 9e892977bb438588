// SPDX-License-Identifier: GPL-2.0
#include "lib/alloc.h"
#include "te/label_set.h"

#define BITMAP_SIZE (LABEL_COUNT / 8)

void label_set_put(struct label_set *set, uint32_t label, bool member)
{
	uint32_t space = label / LABEL_COUNT;

	if (label_set_has(set, label) == member)
		return;
	if (space >= set->count) {
		set->spaces = xresize(set->spaces, space + 1, sizeof(*set->spaces));
		while (set->count <= space)
			set->spaces[set->count++] = NULL;
	}
	if (!set->spaces[space])
		set->spaces[space] = xalloc(BITMAP_SIZE);
	set->spaces[space][label % LABEL_COUNT / LABEL_WORD_BITS] ^= 1ULL
								     << label % LABEL_WORD_BITS;
}

uint32_t label_set_next(const struct label_set *set, uint32_t label)
{
	while (label / LABEL_COUNT < set->count) {
		uint64_t rest = label_set_word(set, label) >> label % LABEL_WORD_BITS;

		if (rest)
			return label + __builtin_ctzll(rest);
		label |= set->spaces[label / LABEL_COUNT] ? LABEL_WORD_BITS - 1 : LABEL_COUNT - 1;
		label++;
	}
	return LABEL_NONE;
}

void label_set_copy(struct label_set *to, const struct label_set *from)
{
	label_set_clear(to);
	for (uint32_t label = 0; (label = label_set_next(from, label)) != LABEL_NONE; label++)
		label_set_put(to, label, true);
}

void label_set_clear(struct label_set *set)
{
	while (set->count)
		free(set->spaces[--set->count]);
	free(set->spaces);
	set->spaces = NULL;
}
