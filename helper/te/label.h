/* SPDX-License-Identifier: GPL-2.0 */
/* The label space that the protocols and the head ends share. */
#ifndef MPLSDS_TE_LABEL_H
#define MPLSDS_TE_LABEL_H

#include "lib/util.h"

struct router;

#define LABEL_COUNT BIT(20)
#define LABEL_NONE UINT32_MAX

/* Who has a label. Several can, if another program takes one that is in use. */
enum label_holder {
	LABEL_SIGNALED,
	LABEL_IN_MODULE, /* an LSP that the user made, or that an earlier run left */
	LABEL_IN_KERNEL, /* a route of the kernel's MPLS table */
	LABEL_HOLDERS
};

struct label_space {
	uint64_t *held[LABEL_HOLDERS];
	uint32_t next;
	uint32_t signaled;
};

void label_space_init(struct label_space *space);
void label_space_destroy(struct label_space *space);

/*
 * Returns a label of the configured range that nobody has, or LABEL_NONE. The range is used in
 * turn, so a label is not given out again while packets may still be on their way to it.
 */
uint32_t label_alloc(struct router *router);
void label_free(struct router *router, uint32_t label);

/* Keeps a label from being given out, or lets it be again. */
void label_mark(struct router *router, uint32_t label, enum label_holder holder, bool held);
bool label_is_held(const struct router *router, uint32_t label, enum label_holder holder);
/* Lets go of all that @holder has, before it is read afresh. */
void label_forget(struct router *router, enum label_holder holder);

#endif /* MPLSDS_TE_LABEL_H */
