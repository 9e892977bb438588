/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The incoming label map. A label has 20 bits, so two levels of plain arrays hold it: a lookup is
 * two loads however many LSPs there are, and memory follows the ranges in use.
 */
#ifndef MPLSDS_ILM_H
#define MPLSDS_ILM_H

#include "lsp.h"
#include "lsr.h"

#define ILM_LEAF_SIZE BIT(ILM_LEAF_BITS)
#define LABEL_MAX 0xfffff

struct ilm_leaf {
	struct lsp __rcu *lsp[ILM_LEAF_SIZE];
};

static inline struct lsp *ilm_lookup(const struct lsr *lsr, u32 label)
{
	const struct ilm_leaf *leaf = rcu_dereference_rtnl(lsr->ilm[label / ILM_LEAF_SIZE]);

	return leaf ? rcu_dereference_rtnl(leaf->lsp[label % ILM_LEAF_SIZE]) : NULL;
}

struct lsp *ilm_next(const struct lsr *lsr, unsigned long *label);
int ilm_install(struct lsr *lsr, struct lsp *lsp);
void ilm_delete(struct lsr *lsr, struct lsp *lsp);
void ilm_flush(struct lsr *lsr);
void ilm_rechoose(struct lsr *lsr, const struct exp_map *map);

#endif /* MPLSDS_ILM_H */
