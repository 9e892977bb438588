// SPDX-License-Identifier: GPL-2.0
#include "lib/alloc.h"
#include "te/label.h"
#include "te/router.h"

void labels_init(struct labels *labels)
{
	labels->spaces = xalloc(sizeof(*labels->spaces));
	labels->space_count = 1;
}

void labels_destroy(struct labels *labels)
{
	for (unsigned int holder = 0; holder < LABEL_HOLDERS; holder++)
		label_set_clear(&labels->held[holder]);
	free(labels->spaces);
}

int label_ifindex(const struct router *router, uint32_t label)
{
	return router->labels.spaces[label / LABEL_COUNT].ifindex;
}

static bool space_is_abandoned(const struct router *router, unsigned int space)
{
	const struct labels *labels = &router->labels;

	if (!space || link_find(router, labels->spaces[space].ifindex))
		return false;
	for (unsigned int holder = 0; holder < LABEL_HOLDERS; holder++)
		if (label_set_next(&labels->held[holder], space * LABEL_COUNT) / LABEL_COUNT ==
		    space)
			return false;
	return true;
}

uint32_t label_on(struct router *router, int ifindex, uint32_t value)
{
	struct labels *labels = &router->labels;
	unsigned int space;

	for (space = 0; space < labels->space_count; space++)
		if (labels->spaces[space].ifindex == ifindex)
			return space * LABEL_COUNT + value;

	for (space = 0; space < labels->space_count && !space_is_abandoned(router, space); space++)
		;
	if (space > MPLSDS_MAX_SPACES)
		return LABEL_NONE;
	if (space == labels->space_count)
		labels->spaces = xresize(labels->spaces, ++labels->space_count,
					 sizeof(*labels->spaces));
	labels->spaces[space] = (struct label_space){ ifindex };
	return space * LABEL_COUNT + value;
}

/* The first free label from @label to @last, or LABEL_NONE. */
static uint32_t find_free(const struct labels *labels, uint32_t label, uint32_t last)
{
	unsigned int holder;
	uint64_t taken;

	for (; label <= last; label = (label | (LABEL_WORD_BITS - 1)) + 1) {
		taken = (1ULL << label % LABEL_WORD_BITS) - 1;
		for (holder = 0; holder < LABEL_HOLDERS; holder++)
			taken |= label_set_word(&labels->held[holder], label);
		if (~taken) {
			label = label - label % LABEL_WORD_BITS + __builtin_ctzll(~taken);
			return label <= last ? label : LABEL_NONE;
		}
	}
	return LABEL_NONE;
}

uint32_t label_alloc_on(struct router *router, int ifindex, uint32_t min, uint32_t max)
{
	uint32_t base = label_on(router, ifindex, 0), label;
	struct labels *labels = &router->labels;
	struct label_space *space;

	if (base == LABEL_NONE)
		return LABEL_NONE;
	space = &labels->spaces[base / LABEL_COUNT];
	label = find_free(labels, base + (space->next > min ? space->next : min), base + max);
	if (label == LABEL_NONE)
		label = find_free(labels, base + min, base + max);
	if (label == LABEL_NONE)
		return label;
	label_mark(router, label, LABEL_SIGNALED, true);
	space->next = label_value(label) + 1;
	labels->signaled++;
	return label;
}

uint32_t label_alloc(struct router *router)
{
	return label_alloc_on(router, 0, router->config.label_min, router->config.label_max);
}

void label_free(struct router *router, uint32_t label)
{
	label_mark(router, label, LABEL_SIGNALED, false);
	router->labels.signaled--;
}

void label_mark(struct router *router, uint32_t label, enum label_holder holder, bool held)
{
	if (label != LABEL_NONE)
		label_set_put(&router->labels.held[holder], label, held);
}

bool label_is_held(const struct router *router, uint32_t label, enum label_holder holder)
{
	return label_set_has(&router->labels.held[holder], label);
}

void label_forget(struct router *router, enum label_holder holder)
{
	label_set_clear(&router->labels.held[holder]);
}
