/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The incoming labels that the protocols and the head ends share.
 *
 * A label in a link's own space has the number of that space above its 20 bits. It goes by that
 * number everywhere in the router, and by label_value() in a message.
 */
#ifndef MPLSDS_TE_LABEL_H
#define MPLSDS_TE_LABEL_H

#include "te/label_set.h"

struct router;

/* Who has a label. Several can, if another program takes one that is in use. */
enum label_holder {
	LABEL_SIGNALED,
	LABEL_IN_MODULE, /* an LSP that the user made, or that an earlier run left */
	LABEL_IN_KERNEL, /* a route of the kernel's MPLS table */
	LABEL_HOLDERS
};

/* @next is where to look for a free label. The router's own space has no @ifindex. */
struct label_space {
	int ifindex;
	uint32_t next;
};

/* @spaces is by number, and starts with the router's own. */
struct labels {
	struct label_set held[LABEL_HOLDERS];
	struct label_space *spaces;
	unsigned int space_count;
	uint32_t signaled;
};

void labels_init(struct labels *labels);
void labels_destroy(struct labels *labels);

static inline uint32_t label_value(uint32_t label)
{
	return label % LABEL_COUNT;
}

/* The link in whose space a label is, or 0. */
int label_ifindex(const struct router *router, uint32_t label);
/* The label with @value in a link's space, or with 0 in the router's. LABEL_NONE with too many. */
uint32_t label_on(struct router *router, int ifindex, uint32_t value);

/*
 * Returns a label of the configured range that nobody has, or LABEL_NONE. The range is used in
 * turn, so a label is not given out again while packets may still be on their way to it.
 */
uint32_t label_alloc(struct router *router);
/* Likewise in a link's own space, with a value from @min to @max. */
uint32_t label_alloc_on(struct router *router, int ifindex, uint32_t min, uint32_t max);
void label_free(struct router *router, uint32_t label);

/* Keeps a label from being given out, or lets it be again. */
void label_mark(struct router *router, uint32_t label, enum label_holder holder, bool held);
bool label_is_held(const struct router *router, uint32_t label, enum label_holder holder);
/* Lets go of all that @holder has, before it is read afresh. */
void label_forget(struct router *router, enum label_holder holder);

#endif /* MPLSDS_TE_LABEL_H */
