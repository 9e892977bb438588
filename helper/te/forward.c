// SPDX-License-Identifier: GPL-2.0
#include "te/forward.h"
#include "te/router.h"

void nexthop_set_label(struct nexthop *hop, uint32_t label, struct context *context)
{
	memset(hop->labels, 0, sizeof(hop->labels));
	hop->label_count = label != MPLS_LABEL_IMPLNULL;
	if (hop->label_count)
		hop->labels[0] = label;
	/* A reserved label has no context of its own. */
	hop->context = label < MPLS_LABEL_FIRST_UNRESERVED ? NULL : context;
}

bool nexthops_equal(const struct nexthop *a, unsigned int a_count, const struct nexthop *b,
		    unsigned int b_count)
{
	if (a_count != b_count)
		return false;
	for (; a_count--; a++, b++) {
		if (a->context != b->context || a->ifindex != b->ifindex ||
		    a->weight != b->weight || a->pscs != b->pscs || a->backup != b->backup ||
		    a->policer != b->policer || !addr_equal(&a->via, &b->via) ||
		    a->switches != b->switches || a->label_count != b->label_count ||
		    memcmp(a->labels, b->labels, a->label_count * sizeof(*a->labels)) != 0)
			return false;
	}
	return true;
}

void forward_set(struct router *router, const struct forwarding *entry)
{
	struct forwarding copy = *entry;
	unsigned int i;

	/*
	 * The model is not signaled, so a neighbour may ask a Pipe router for implicit null. A
	 * Short Pipe penultimate hop does just what a Pipe egress would (RFC 3270 section 2.6.2.1).
	 */
	for (i = 0; i < copy.count; i++) {
		if (copy.model == MPLSDS_MODEL_PIPE && !copy.hops[i].label_count)
			copy.model = MPLSDS_MODEL_SHORT_PIPE;
	}
	router->ops->lsp_set(router, &copy);
}

void forward_del(struct router *router, uint32_t label)
{
	router->ops->lsp_del(router, label);
}
