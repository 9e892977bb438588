/* SPDX-License-Identifier: GPL-2.0 */
/* A bit for each label, of any label space. */
#ifndef MPLSDS_TE_LABEL_SET_H
#define MPLSDS_TE_LABEL_SET_H

#include "lib/util.h"

#define LABEL_COUNT BIT(20)
#define LABEL_NONE UINT32_MAX
#define LABEL_WORD_BITS 64

/* All zeroes is an empty one. A space has no bitmap until it has had a member. */
struct label_set {
	uint64_t **spaces;
	unsigned int count;
};

/* The bits of the labels from @label, rounded down to a whole word. */
static inline uint64_t label_set_word(const struct label_set *set, uint32_t label)
{
	uint32_t space = label / LABEL_COUNT;

	if (space >= set->count || !set->spaces[space])
		return 0;
	return set->spaces[space][label % LABEL_COUNT / LABEL_WORD_BITS];
}

static inline bool label_set_has(const struct label_set *set, uint32_t label)
{
	return label_set_word(set, label) >> label % LABEL_WORD_BITS & 1;
}

void label_set_put(struct label_set *set, uint32_t label, bool member);
/* The first member from @label on, or LABEL_NONE. */
uint32_t label_set_next(const struct label_set *set, uint32_t label);
void label_set_copy(struct label_set *to, const struct label_set *from);
/* Empties it, and frees its memory. */
void label_set_clear(struct label_set *set);

#endif /* MPLSDS_TE_LABEL_SET_H */
