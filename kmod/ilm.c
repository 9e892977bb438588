// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "choice.h"
#include "ilm.h"

static struct ilm_leaf *ilm_leaf(const struct lsr *lsr, u32 label)
{
	return rtnl_dereference(lsr->ilm[label / ILM_LEAF_SIZE]);
}

/* The first LSP whose label is at least *@label, which is set to that label. */
struct lsp *ilm_next(const struct lsr *lsr, unsigned long *label)
{
	struct lsp *lsp;

	for (; *label <= LABEL_MAX; ++*label) {
		if (!ilm_leaf(lsr, *label)) {
			*label |= ILM_LEAF_SIZE - 1;
			continue;
		}
		lsp = ilm_lookup(lsr, *label);
		if (lsp)
			return lsp;
	}
	return NULL;
}

/* Publishes @lsp in place of any other with its label. On failure it is still the caller's. */
int ilm_install(struct lsr *lsr, struct lsp *lsp)
{
	struct ilm_leaf *leaf = ilm_leaf(lsr, lsp->label);
	struct lsp *old = ilm_lookup(lsr, lsp->label);

	lsp->counter = old ? old->counter : counters_alloc(1);
	if (!lsp->counter)
		return -ENOMEM;
	if (!leaf) {
		leaf = kvzalloc(sizeof(*leaf), GFP_KERNEL_ACCOUNT);
		if (!leaf) {
			free_percpu(lsp->counter);
			return -ENOMEM;
		}
		rcu_assign_pointer(lsr->ilm[lsp->label / ILM_LEAF_SIZE], leaf);
	}

	choice_prepare(lsp);
	rcu_assign_pointer(leaf->lsp[lsp->label % ILM_LEAF_SIZE], lsp);
	if (old) {
		atomic_long_add(atomic_long_read(&old->drops), &lsp->drops);
		lsp_release(old);
		kfree_rcu(old, rcu);
	}
	return 0;
}

static void lsp_free(struct rcu_head *rcu)
{
	struct lsp *lsp = container_of(rcu, struct lsp, rcu);

	free_percpu(lsp->counter);
	kfree(lsp);
}

/* An empty leaf stays until the next flush: all of them together take 8 MiB. */
void ilm_delete(struct lsr *lsr, struct lsp *lsp)
{
	RCU_INIT_POINTER(ilm_leaf(lsr, lsp->label)->lsp[lsp->label % ILM_LEAF_SIZE], NULL);
	lsp_release(lsp);
	call_rcu(&lsp->rcu, lsp_free);
}

/* A leaf is a power of two in size, so it has no room for an rcu_head of its own. */
void ilm_flush(struct lsr *lsr)
{
	unsigned long label;
	struct lsp *lsp;
	unsigned int i;

	for (label = 0; (lsp = ilm_next(lsr, &label)); label++) {
		ilm_delete(lsr, lsp);
		cond_resched();
	}
	for (i = 0; i < ILM_LEAVES; i++) {
		struct ilm_leaf *leaf = rtnl_dereference(lsr->ilm[i]);

		RCU_INIT_POINTER(lsr->ilm[i], NULL);
		if (leaf)
			kvfree_rcu_mightsleep(leaf);
	}
}

/* @map changed, or a device took it. */
void ilm_rechoose(struct lsr *lsr, const struct exp_map *map)
{
	unsigned long label;
	struct lsp *lsp;

	for (label = 0; (lsp = ilm_next(lsr, &label)); label++) {
		if (choice_depends_on(lsp, map))
			choice_prepare(lsp);
		cond_resched();
	}
}
