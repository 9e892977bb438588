// SPDX-License-Identifier: GPL-2.0
/*
 * Which labels a link allows (RFC 3209 section 4.2). On a label-controlled ATM or Frame Relay link
 * they are of the link's own space, within the ranges of both its ends, and for L-LSPs alone
 * (RFC 3270 sections 8 and 9). A range is about one hop, so none is passed on.
 */
#include <sys/param.h>

#include "rsvp/state.h"

/* An ATM label has its VPI above this. A link's own labels all have VPI 0. */
#define VCI_MASK 0xffff

static const struct rsvp_range no_labels = { .min = 1, .max = 0 };

/* What we would ask for on @dev, but for the payload. */
static struct rsvp_label_request request_of(const struct rsvp_dev *dev)
{
	const struct link *link = link_find(dev->rsvp->router, dev->ifindex);
	const struct link_labels *labels = link ? &link->state.labels : NULL;

	if (!labels || !labels->min)
		return (struct rsvp_label_request){ .ctype = CTYPE_NO_RANGE };
	return (struct rsvp_label_request){
		.ctype = labels->type == MPLSDS_LINK_ATM ? CTYPE_ATM_RANGE : CTYPE_FR_RANGE,
		.dlci_bits = labels->dlci_bits,
		.min = labels->min,
		.max = labels->max,
	};
}

static bool is_label_controlled(const struct rsvp_dev *dev)
{
	return request_of(dev).ctype != CTYPE_NO_RANGE;
}

struct rsvp_range rsvp_range_in(const struct rsvp_dev *dev, const struct rsvp_message *path)
{
	struct rsvp_label_request asked =
		rsvp_label_request_read(&path->first[CLASS_LABEL_REQUEST]);
	const struct router_config *config = &dev->rsvp->router->config;
	const struct rsvp_label_request own = request_of(dev);

	if (asked.ctype == CTYPE_NO_RANGE && own.ctype == CTYPE_NO_RANGE)
		return (struct rsvp_range){ 0, config->label_min, config->label_max };
	if (asked.ctype == CTYPE_NO_RANGE)
		asked = own;
	if (asked.ctype != own.ctype || asked.dlci_bits != own.dlci_bits)
		return no_labels;
	/* A block of VPIs by VCIs. One that starts above VPI 0 has its @min above all of ours. */
	if (asked.ctype == CTYPE_ATM_RANGE)
		asked.max &= VCI_MASK;
	return (struct rsvp_range){ dev->ifindex, MAX(asked.min, own.min),
				    MIN(asked.max, own.max) };
}

struct rsvp_error rsvp_range_check(const struct rsvp_message *path, const struct rsvp_plan *plan,
				   const struct rsvp_dev *from)
{
	bool l_lsp = plan->context.type == CONTEXT_L_LSP && !plan->overridden;
	struct rsvp_range range;

	if (!l_lsp && ((from && is_label_controlled(from)) ||
		       (!plan->egress && is_label_controlled(plan->dev))))
		return (struct rsvp_error){ ERROR_ROUTING, ROUTING_NO_LABEL, DETAIL_NOT_L_LSP };
	if (!from)
		return RSVP_OK;
	range = rsvp_range_in(from, path);
	if (range.min > range.max)
		return (struct rsvp_error){ ERROR_ROUTING, ROUTING_NO_LABEL,
					    DETAIL_NO_COMMON_LABEL };
	return RSVP_OK;
}

bool rsvp_range_allows(const struct rsvp_dev *dev, uint32_t label)
{
	const struct rsvp_label_request own = request_of(dev);

	return own.ctype == CTYPE_NO_RANGE || (label >= own.min && label <= own.max);
}

void rsvp_range_write(struct wire_out *out, const struct rsvp_dev *dev,
		      const struct rsvp_message *path)
{
	struct rsvp_label_request request = request_of(dev);

	request.l3pid = rsvp_label_request_read(&path->first[CLASS_LABEL_REQUEST]).l3pid;
	rsvp_label_request_write(out, &request);
}
