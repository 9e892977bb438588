/* SPDX-License-Identifier: GPL-2.0 */
/* Forwarding state, as the protocols ask for it. */
#ifndef MPLSDS_TE_FORWARD_H
#define MPLSDS_TE_FORWARD_H

#include <linux/mpls.h>

#include "te/context.h"

#define NEXTHOP_MAX_LABELS 4

/**
 * struct nexthop - of a route or of an LSP
 * @context: of @labels
 * @ifindex: the link
 * @labels: innermost first. An LSP's next hop with none is a penultimate hop.
 * @weight: 0 counts as 1
 * @pscs: a bit for each PSC that it is kept to, or 0
 * @policer: the id of its &struct policer, or 0
 * @label_count: in @labels
 * @switches: on a label-controlled link, how many routers ahead will not count their hop
 * @backup: it takes only what the others do not
 * @via: the neighbour, or no address if the destination is on the link
 */
struct nexthop {
	struct context *context;
	int ifindex;
	uint32_t labels[NEXTHOP_MAX_LABELS];
	uint16_t weight;
	uint16_t pscs;
	uint16_t policer;
	uint8_t label_count;
	uint8_t switches;
	bool backup;
	struct addr via;
};

/* Drops what exceeds a token bucket: of @burst bytes, and @rate bytes per second. Neither is 0. */
struct policer {
	uint64_t rate;
	uint32_t burst;
};

/**
 * struct forwarding - an entry of the module's ILM
 * @label: from label_alloc() or label_alloc_on()
 * @context: its context
 * @model: an &enum mplsds_model
 * @local: it is a head end's
 * @count: of @hops; with none the label is popped
 * @hops: at most MPLSDS_MAX_NEXTHOPS
 */
struct forwarding {
	uint32_t label;
	const struct context *context;
	uint8_t model;
	bool local;
	unsigned int count;
	const struct nexthop *hops;
};

/* Gives @hop the label that a neighbour advertised. The context is not held. */
void nexthop_set_label(struct nexthop *hop, uint32_t label, struct context *context);
bool nexthops_equal(const struct nexthop *a, unsigned int a_count, const struct nexthop *b,
		    unsigned int b_count);

/* Installs an entry, or replaces it in one step. Its contexts stay held until it is gone. */
void forward_set(struct router *router, const struct forwarding *entry);
void forward_del(struct router *router, uint32_t label);

#endif /* MPLSDS_TE_FORWARD_H */
