// SPDX-License-Identifier: GPL-2.0
#include "lib/alloc.h"
#include "te/label.h"
#include "te/router.h"

#define WORD_BITS 64
#define BITMAP_SIZE (LABEL_COUNT / 8)

void label_space_init(struct label_space *space)
{
	unsigned int holder;

	for (holder = 0; holder < LABEL_HOLDERS; holder++)
		space->held[holder] = xalloc(BITMAP_SIZE);
}

void label_space_destroy(struct label_space *space)
{
	unsigned int holder;

	for (holder = 0; holder < LABEL_HOLDERS; holder++)
		free(space->held[holder]);
}

/* The first free label from @label to @last, or LABEL_NONE. */
static uint32_t find_free(const struct label_space *space, uint32_t label, uint32_t last)
{
	unsigned int holder;
	uint64_t taken;

	for (; label <= last; label = (label | (WORD_BITS - 1)) + 1) {
		taken = (1ULL << label % WORD_BITS) - 1;
		for (holder = 0; holder < LABEL_HOLDERS; holder++)
			taken |= space->held[holder][label / WORD_BITS];
		if (~taken) {
			label = label - label % WORD_BITS + __builtin_ctzll(~taken);
			return label <= last ? label : LABEL_NONE;
		}
	}
	return LABEL_NONE;
}

uint32_t label_alloc(struct router *router)
{
	uint32_t min = router->config.label_min, max = router->config.label_max, label;
	struct label_space *space = &router->labels;

	label = find_free(space, space->next > min ? space->next : min, max);
	if (label == LABEL_NONE)
		label = find_free(space, min, max);
	if (label == LABEL_NONE)
		return label;
	label_mark(router, label, LABEL_SIGNALED, true);
	space->next = label + 1;
	space->signaled++;
	return label;
}

void label_free(struct router *router, uint32_t label)
{
	label_mark(router, label, LABEL_SIGNALED, false);
	router->labels.signaled--;
}

void label_mark(struct router *router, uint32_t label, enum label_holder holder, bool held)
{
	uint64_t *word = &router->labels.held[holder][label % LABEL_COUNT / WORD_BITS];
	uint64_t bit = 1ULL << label % WORD_BITS;

	*word = held ? *word | bit : *word & ~bit;
}

bool label_is_held(const struct router *router, uint32_t label, enum label_holder holder)
{
	return router->labels.held[holder][label % LABEL_COUNT / WORD_BITS] >> label % WORD_BITS &
	       1;
}

void label_forget(struct router *router, enum label_holder holder)
{
	memset(router->labels.held[holder], 0, BITMAP_SIZE);
}
