// SPDX-License-Identifier: GPL-2.0
/* The module's own rules for an LSP, for a file that is judged before any of it is applied. */
#include <linux/mpls.h>

#include "lib/lsp.h"
#include "lib/text.h"

static int complete_label(struct lsp_label *label, const struct lsp_label *inherited,
			  const struct lsp_nexthop *nh, struct error *err)
{
	bool null = label->value == MPLS_LABEL_IPV4NULL || label->value == MPLS_LABEL_IPV6NULL;

	if (label->value == MPLS_LABEL_IMPLNULL)
		return error_usage(err, "label 3, implicit null, is never sent; leave it out");
	if (label->value < MPLS_LABEL_FIRST_UNRESERVED && !null)
		return error_usage(err, "label %u is reserved; expected 0, 2, or 16 and above",
				   label->value);

	if (!label->type && inherited && !null) {
		label->type = inherited->type;
		label->psc = inherited->psc;
		memcpy(label->map, inherited->map, sizeof(label->map));
	}
	label->type = label->type ?: LSP_E_LSP;

	if (null && (label->type == LSP_L_LSP ||
		     (*label->map && strcmp(label->map, MPLSDS_DEFAULT_MAP) != 0)))
		return error_usage(err, "label %u is explicit null; expected no map and no l-lsp",
				   label->value);
	return label->type == LSP_L_LSP ? lsp_check_for(nh->pscs, label->psc, err) : 0;
}

int lsp_check_for(uint32_t pscs, uint8_t psc, struct error *err)
{
	uint32_t others = pscs & ~BIT(psc);

	/* An L-LSP of DF takes any class as DF. */
	if (!others || psc == MPLSDS_PSC_DF)
		return 0;
	return error_usage(err, "an L-LSP of %s cannot be \"for\" %s; expected for %s, or an e-lsp",
			   psc_table[psc].name, psc_table[__builtin_ctz(others)].name,
			   psc_table[psc].name);
}

int lsp_check_circuit(const struct lsp_label *label, const char *dev,
		      const struct link_labels *link, struct error *err)
{
	if (label->type != LSP_L_LSP)
		return error_usage(err, "label %u is on label-controlled %s; expected l-lsp PSC",
				   label->value, QUOTED(dev));
	if (label->value < link->min || label->value > link->max)
		return error_usage(err, "label %u is not one of %s; expected %u to %u",
				   label->value, QUOTED(dev), link->min, link->max);
	return 0;
}

static int check_via(const struct lsp_nexthop *nh, struct error *err)
{
	struct addr via = addr_make(nh->family, &nh->via);
	uint32_t v4 = addr_to_v4(&via);

	if ((nh->family == AF_INET && (!v4 || IN_MULTICAST(v4) || v4 == INADDR_BROADCAST)) ||
	    (nh->family == AF_INET6 &&
	     (IN6_IS_ADDR_UNSPECIFIED(&nh->via.v6) || IN6_IS_ADDR_MULTICAST(&nh->via.v6) ||
	      IN6_IS_ADDR_V4MAPPED(&nh->via.v6))))
		return error_usage(err, "invalid ADDR \"%s\"; expected a unicast address",
				   ADDR_TEXT(&via));
	return 0;
}

int lsp_complete(struct lsp *lsp, struct error *err)
{
	lsp->in.type = lsp->in.type ?: LSP_E_LSP;
	if (lsp->local && lsp->pops)
		return error_usage(err, "\"pop\" does not go with \"local\"; expected \"nexthop\"");

	if (lsp->local && *lsp->from.dev)
		return error_usage(err,
				   "\"from\" does not go with \"local\"; expected one of them");

	for (struct lsp_nexthop *nh = lsp->nexthops; nh < lsp->nexthops + lsp->nexthop_count;
	     nh++) {
		if (!lsp->pops && !nh->swaps && lsp->in.model == MPLSDS_MODEL_PIPE)
			return error_usage(err, "model \"pipe\" has no penultimate hop popping; %s",
					   "expected as LABEL in each next hop");
		if (check_via(nh, err) || (nh->swaps && complete_label(&nh->as, &lsp->in, nh, err)))
			return -1;
		for (unsigned int i = 0; i < nh->push_count; i++)
			if (complete_label(&lsp->pushes[nh->first_push + i], NULL, nh, err))
				return -1;
	}
	return 0;
}
