// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "choice.h"
#include "ilm.h"

static struct ilm_leaf *ilm_leaf(const struct lsr *lsr, u32 label)
{
	return rtnl_dereference(lsr->ilm[label / ILM_LEAF_SIZE]);
}

/* The first LSP whose key is at least *@key, which is set to that key. */
struct lsp *ilm_next(struct lsr *lsr, unsigned long *key)
{
	struct lsp *lsp;

	for (; *key <= LABEL_MAX; ++*key) {
		if (!ilm_leaf(lsr, *key)) {
			*key |= ILM_LEAF_SIZE - 1;
			continue;
		}
		lsp = ilm_lookup(lsr, *key);
		if (lsp)
			return lsp;
	}
	return xa_find(&lsr->own_ilm, key, ULONG_MAX, XA_PRESENT);
}

/* Only a key that was free can fail. */
static int ilm_store(struct lsr *lsr, u32 key, struct lsp *lsp)
{
	struct ilm_leaf *leaf;

	if (key > LABEL_MAX)
		return xa_err(xa_store(&lsr->own_ilm, key, lsp, GFP_KERNEL));
	leaf = ilm_leaf(lsr, key);
	if (!leaf) {
		leaf = kvzalloc(sizeof(*leaf), GFP_KERNEL_ACCOUNT);
		if (!leaf)
			return -ENOMEM;
		rcu_assign_pointer(lsr->ilm[key / ILM_LEAF_SIZE], leaf);
	}
	rcu_assign_pointer(leaf->lsp[key % ILM_LEAF_SIZE], lsp);
	return 0;
}

/* Publishes @lsp in place of any other with its key. On failure it is still the caller's. */
int ilm_install(struct lsr *lsr, struct lsp *lsp)
{
	struct port *from = ilm_from(lsr, lsp);
	struct lsp *old = from ? xa_load(&lsr->own_ilm, lsp->key) : ilm_lookup(lsr, lsp->key);

	lsp->counter = old ? old->counter : counters_alloc(1);
	if (!lsp->counter)
		return -ENOMEM;
	choice_prepare(lsp);
	if (ilm_store(lsr, lsp->key, lsp)) {
		free_percpu(lsp->counter);
		return -ENOMEM;
	}

	if (old) {
		atomic_long_add(atomic_long_read(&old->drops), &lsp->drops);
		lsp_release(old);
		kfree_rcu(old, rcu);
	} else if (from) {
		from->users++;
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
	ilm_store(lsr, lsp->key, NULL);
	port_put(ilm_from(lsr, lsp));
	lsp_release(lsp);
	call_rcu(&lsp->rcu, lsp_free);
}

/* A leaf is a power of two in size, so it has no room for an rcu_head of its own. */
void ilm_flush(struct lsr *lsr)
{
	unsigned long key;
	struct lsp *lsp;
	unsigned int i;

	for (key = 0; (lsp = ilm_next(lsr, &key)); key++) {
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
	unsigned long key;
	struct lsp *lsp;

	for (key = 0; (lsp = ilm_next(lsr, &key)); key++) {
		if (choice_depends_on(lsp, map))
			choice_prepare(lsp);
		cond_resched();
	}
}
