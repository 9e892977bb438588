// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "lsp.h"
#include "meter.h"

/* The first NHLFE's labels point to room for all @nr_labels. */
struct lsp *lsp_alloc(unsigned int nr_nh, unsigned int nr_labels, bool policed)
{
	size_t policers_size = policed ? nr_nh * sizeof(struct meter *) : 0;
	size_t choice_size = nr_nh > 1 ? MPLSDS_PSC_COUNT * sizeof(u64) : 0;
	struct lsp *lsp;
	void *tail;

	BUILD_BUG_ON(sizeof(*lsp) + sizeof(struct nhlfe) + sizeof(struct out_label) > 128);

	lsp = kzalloc(struct_size(lsp, nh, nr_nh) + policers_size + choice_size +
			      nr_labels * sizeof(struct out_label),
		      GFP_KERNEL_ACCOUNT);
	if (!lsp || !nr_nh)
		return lsp;

	lsp->nr_nh = nr_nh;
	lsp->policed = policed;
	tail = (void *)lsp_policers(lsp) + policers_size;
	lsp->choice = choice_size ? tail : NULL;
	lsp->nh[0].labels = tail + choice_size;
	return lsp;
}

/* Lets go of the objects that an LSP, whole or half built, refers to. They outlive its readers. */
void lsp_release(struct lsp *lsp)
{
	struct nhlfe *nh;
	unsigned int i;

	for (nh = lsp->nh; nh < lsp->nh + lsp->nr_nh; nh++) {
		for (i = 0; i < nh->nr_labels; i++)
			map_put(nh->labels[i].map);
		port_put(nh->port);
		meter_put(nhlfe_meter(lsp, nh));
	}
	map_put(lsp->map);
	meter_put(lsp->meter);
}

/* Frees an LSP that was never published. */
void lsp_discard(struct lsp *lsp)
{
	lsp_release(lsp);
	kfree(lsp);
}
