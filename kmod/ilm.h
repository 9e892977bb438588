/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The incoming label map. A label has 20 bits, so two levels of plain arrays hold it: a lookup is
 * two loads however many LSPs there are, and memory follows the ranges in use. The devices' own
 * label spaces share one tree.
 */
#ifndef MPLSDS_ILM_H
#define MPLSDS_ILM_H

#include "lsp.h"
#include "lsr.h"

#define ILM_LEAF_SIZE BIT(ILM_LEAF_BITS)
#define LABEL_BITS 20
#define LABEL_MAX 0xfffff

struct ilm_leaf {
	struct lsp __rcu *lsp[ILM_LEAF_SIZE];
};

static inline struct lsp *ilm_lookup(const struct lsr *lsr, u32 label)
{
	const struct ilm_leaf *leaf = rcu_dereference_rtnl(lsr->ilm[label / ILM_LEAF_SIZE]);

	return leaf ? rcu_dereference_rtnl(leaf->lsp[label % ILM_LEAF_SIZE]) : NULL;
}

/* Space 0 is the router's. */
static inline u32 ilm_key(u32 space, u32 label)
{
	return space << LABEL_BITS | label;
}

static inline struct lsp *ilm_lookup_own(const struct port *port, u32 label)
{
	u32 space = READ_ONCE(port->space);

	return unlikely(space) ? xa_load(&port->lsr->own_ilm, ilm_key(space, label)) : NULL;
}

/* The port in whose space a published LSP is, or NULL. */
static inline struct port *ilm_from(struct lsr *lsr, const struct lsp *lsp)
{
	return lsp->key > LABEL_MAX ? xa_load(&lsr->spaces, lsp->key >> LABEL_BITS) : NULL;
}

struct lsp *ilm_next(struct lsr *lsr, unsigned long *key);
int ilm_install(struct lsr *lsr, struct lsp *lsp);
void ilm_delete(struct lsr *lsr, struct lsp *lsp);
void ilm_flush(struct lsr *lsr);
void ilm_rechoose(struct lsr *lsr, const struct exp_map *map);

#endif /* MPLSDS_ILM_H */
