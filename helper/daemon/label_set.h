/* SPDX-License-Identifier: GPL-2.0 */
/* A bit for each label. */
#ifndef MPLSDS_DAEMON_LABEL_SET_H
#define MPLSDS_DAEMON_LABEL_SET_H

#include "te/label.h"

/* All zeroes is an empty one. It is laid out as each of &label_space.held. */
struct label_set {
	uint64_t words[LABEL_COUNT / 64];
};

static inline bool label_set_has(const struct label_set *set, uint32_t label)
{
	return set->words[label % LABEL_COUNT / 64] >> label % 64 & 1;
}

static inline void label_set_put(struct label_set *set, uint32_t label, bool member)
{
	uint64_t *word = &set->words[label % LABEL_COUNT / 64], bit = 1ULL << label % 64;

	*word = member ? *word | bit : *word & ~bit;
}

/* The first member from @label on, or LABEL_NONE. */
static inline uint32_t label_set_next(const struct label_set *set, uint32_t label)
{
	for (; label < LABEL_COUNT; label = (label | 63) + 1) {
		uint64_t rest = set->words[label / 64] >> label % 64;

		if (rest)
			return label + __builtin_ctzll(rest);
	}
	return LABEL_NONE;
}

#endif /* MPLSDS_DAEMON_LABEL_SET_H */
