// SPDX-License-Identifier: GPL-2.0
/* An LSP's incoming label, and what the kernel does with it (RFC 3209 section 4.1.1). */
#include <linux/if_ether.h>
#include <sys/socket.h>

#include "rsvp/reservation.h"
#include "rsvp/subobject.h"

/* From the first Resv with the new label: long enough for the previous hop to hear of it. */
#define OLD_LABEL_TIME SECONDS(15)

uint8_t rsvp_payload(const struct rsvp_message *path)
{
	switch (rsvp_label_request_read(&path->first[CLASS_LABEL_REQUEST]).l3pid) {
	case ETH_P_IP:
		return AF_INET;
	case ETH_P_IPV6:
		return AF_INET6;
	case ETH_P_MPLS_UC:
		return AF_MPLS;
	default:
		return AF_UNSPEC;
	}
}

void rsvp_old_label_free(struct rsvp_lsp *lsp)
{
	if (lsp->old_label == LABEL_NONE)
		return;
	forward_del(lsp->rsvp->router, lsp->old_label);
	label_free(lsp->rsvp->router, lsp->old_label);
	lsp->old_label = LABEL_NONE;
}

void rsvp_label_sent(struct rsvp_lsp *lsp)
{
	if (!lsp->label_sent && lsp->old_label != LABEL_NONE) {
		lsp->chores = rsvp_now(lsp->rsvp) + OLD_LABEL_TIME;
		rsvp_lsp_schedule(lsp);
	}
	lsp->label_sent = true;
}

/* The label is no longer given out, but still forwarded. */
static void label_retire(struct rsvp_lsp *lsp)
{
	if (lsp->label.listed) {
		rsvp_old_label_free(lsp);
		lsp->old_label = lsp->label.key;
		index_remove(&lsp->rsvp->labels, &lsp->label);
	}
	lsp->label.key = LABEL_NONE;
}

void rsvp_unbind(struct rsvp_lsp *lsp)
{
	label_retire(lsp);
	rsvp_old_label_free(lsp);
	rsvp_old_branch_tear(lsp);
	if (rsvp_is_reservation(lsp))
		rider_leave(&reservation_of(lsp)->rider);
	claim_release(lsp->rsvp->router, &lsp->claim);
	lsp->out_label = LABEL_NONE;
}

static bool label_is_in(const struct rsvp_lsp *lsp, const struct rsvp_range *range)
{
	uint32_t value = label_value(lsp->label.key);

	return label_ifindex(lsp->rsvp->router, lsp->label.key) == range->ifindex &&
	       value >= range->min && value <= range->max;
}

bool rsvp_label_is_misplaced(const struct rsvp_lsp *lsp)
{
	struct rsvp_message path;
	struct rsvp_range range;

	if (!lsp->label.listed)
		return false;
	rsvp_side_read(&lsp->up, &path);
	range = rsvp_range_in(lsp->up.out.neighbor->dev, &path);
	/* The router's own labels work outside its configured range too. */
	if (!range.ifindex)
		return label_ifindex(lsp->rsvp->router, lsp->label.key);
	return !label_is_in(lsp, &range);
}

static uint32_t label_choose(const struct rsvp_lsp *lsp)
{
	struct router *router = lsp->rsvp->router;
	struct rsvp_message path;
	struct rsvp_range range;
	uint32_t label;

	rsvp_side_read(&lsp->up, &path);
	range = rsvp_range_in(lsp->up.out.neighbor->dev, &path);
	if (range.min > range.max)
		return LABEL_NONE;
	/* No VCI or DLCI is a null label. */
	if (lsp->egress && !range.ifindex) {
		label = router_null_label(router, lsp->context, rsvp_payload(&path));
		if (label != LABEL_NONE)
			return label;
	}
	if (lsp->label.listed && label_is_in(lsp, &range))
		return lsp->label.key;
	return label_alloc_on(router, range.ifindex, range.min, range.max);
}

static void label_install(struct rsvp_lsp *lsp)
{
	const struct rsvp_neighbor *next = lsp->down.out.neighbor;
	struct nexthop hop = {};
	const struct forwarding entry = {
		.label = lsp->label.key,
		.context = lsp->context,
		.model = lsp->model,
		.count = !lsp->egress,
		.hops = &hop,
	};

	if (!lsp->egress) {
		hop.ifindex = next->dev->ifindex;
		hop.via = next->addr;
		nexthop_set_label(&hop, lsp->out_label, lsp->context);
	}
	forward_set(lsp->rsvp->router, &entry);
}

/* By the egress's label, which is the last of the recorded route. */
static uint8_t sole_family(const struct rsvp_lsp *lsp)
{
	uint32_t label = lsp->out_label;
	struct rsvp_subobject sub;
	struct rsvp_message resv;
	struct wire_in in;

	rsvp_side_read(&lsp->down, &resv);
	in = rsvp_body(&resv.first[CLASS_RECORD_ROUTE]);
	while (lsp->out_label >= MPLS_LABEL_FIRST_UNRESERVED &&
	       rsvp_subobject_next(&in, CLASS_RECORD_ROUTE, &sub))
		label = sub.has_label ? sub.label : LABEL_NONE;
	if (label == MPLS_LABEL_IPV6NULL)
		return AF_INET6;
	return label == MPLS_LABEL_IPV4NULL ? AF_INET : 0;
}

struct rsvp_error rsvp_bind(struct rsvp_lsp *lsp, bool changed)
{
	const struct rsvp_neighbor *next = lsp->down.out.neighbor;
	struct router *router = lsp->rsvp->router;
	uint32_t label;

	if (!lsp->egress && lsp->out_label == LABEL_NONE)
		return RSVP_OK;
	if (lsp->head) {
		lsp->head->sole_family = sole_family(lsp);
		tunnel_lsp_up(lsp->head, next->dev->ifindex, &next->addr, lsp->out_label);
		return RSVP_OK;
	}
	label = label_choose(lsp);
	if (label == LABEL_NONE)
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_NO_LABEL);
	if (label != lsp->label.key) {
		label_retire(lsp);
		lsp->label.key = label;
		if (label >= MPLS_LABEL_FIRST_UNRESERVED)
			index_add(&lsp->rsvp->labels, &lsp->label, label);
		lsp->label_sent = false;
		rsvp_resv_trigger(lsp);
		changed = true;
	}
	changed |= lsp->model != router->config.model;
	lsp->model = router->config.model;
	if (changed && lsp->label.listed)
		label_install(lsp);
	return RSVP_OK;
}
