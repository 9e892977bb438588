/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The FEC-to-NHLFE map: the head end of a prefix. Tunnels and LDP offer next hops for it, and they
 * all go under one local label, so that the module picks among them by PHB.
 */
#ifndef MPLSDS_TE_FTN_H
#define MPLSDS_TE_FTN_H

#include <sys/queue.h>

#include "te/forward.h"
#include "te/trie.h"

/**
 * struct ftn_offer - next hops for one prefix. The owner sets the first four, from all zeroes.
 * @hops: the owner's. These and their contexts last until it has offered others, or withdrawn.
 * @count: of @hops, at least 1
 * @model: an &enum mplsds_model
 * @tunnel: it comes before the hop-by-hop LSPs, which follow the prefix's own route
 * @ftn: while it is offered
 * @list: in @ftn
 */
struct ftn_offer {
	const struct nexthop *hops;
	uint8_t count;
	uint8_t model;
	bool tunnel;
	struct ftn *ftn;

	TAILQ_ENTRY(ftn_offer) list;
};

/* Makes an offer, or says that it has changed. Its prefix stays the same until it is withdrawn. */
void ftn_offer(struct router *router, struct ftn_offer *offer, const struct prefix *prefix);
/* Does nothing if it is not offered. */
void ftn_withdraw(struct router *router, struct ftn_offer *offer);
/* The head end's label, or LABEL_NONE while the prefix is routed without one. */
uint32_t ftn_label(const struct ftn_offer *offer);

/* For route.c and router.c. */
void ftn_route_changed(struct router *router, struct trie_node *node, bool came_or_went);
bool ftn_label_lost(struct router *router, uint32_t label);

#endif /* MPLSDS_TE_FTN_H */
