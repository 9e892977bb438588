// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "lib/attr.h"
#include "lib/lsp.h"

/* The incoming label's attributes are among the LSP's, and an outgoing one's in a nest. */
struct label_types {
	uint16_t value, psc, map, model, ttl;
};

static const struct label_types in_types = {
	MPLSDS_A_LSP_LABEL, MPLSDS_A_LSP_PSC, MPLSDS_A_LSP_MAP,
	MPLSDS_A_LSP_MODEL, MPLSDS_A_LSP_TTL,
};

static const struct label_types out_types = {
	MPLSDS_A_LABEL_VALUE, MPLSDS_A_LABEL_PSC, MPLSDS_A_LABEL_MAP,
	MPLSDS_A_LABEL_MODEL, MPLSDS_A_LABEL_TTL,
};

static void encode_context(struct nlmsghdr *nlh, const struct label_types *types,
			   const struct lsp_label *label)
{
	if (label->type == LSP_L_LSP)
		mnl_attr_put_u8(nlh, types->psc, label->psc);
	if (label->type == LSP_E_LSP)
		mnl_attr_put_strz(nlh, types->map, *label->map ? label->map : MPLSDS_DEFAULT_MAP);
	if (label->model != MPLSDS_MODEL_SHORT_PIPE)
		mnl_attr_put_u8(nlh, types->model, label->model);
	if (label->ttl != MPLSDS_TTL_DEFAULT)
		mnl_attr_put_u8(nlh, types->ttl, label->ttl);
}

static void encode_out_label(struct nlmsghdr *nlh, uint16_t type, const struct lsp_label *label)
{
	struct nlattr *nest = mnl_attr_nest_start(nlh, type);

	mnl_attr_put_u32(nlh, MPLSDS_A_LABEL_VALUE, label->value);
	encode_context(nlh, &out_types, label);
	mnl_attr_nest_end(nlh, nest);
}

static void encode_nexthop(struct nlmsghdr *nlh, const struct lsp *lsp,
			   const struct lsp_nexthop *nh)
{
	uint16_t type = lsp->pops ? MPLSDS_A_LSP_POP : MPLSDS_A_LSP_NEXTHOP;
	struct nlattr *nest = mnl_attr_nest_start(nlh, type);

	if (*nh->dev)
		mnl_attr_put_strz(nlh, MPLSDS_A_NH_IFNAME, nh->dev);
	else if (nh->ifindex)
		mnl_attr_put_u32(nlh, MPLSDS_A_NH_IFINDEX, nh->ifindex);
	if (nh->family == AF_INET)
		mnl_attr_put(nlh, MPLSDS_A_NH_VIA4, sizeof(nh->via.v4), &nh->via.v4);
	if (nh->family == AF_INET6)
		mnl_attr_put(nlh, MPLSDS_A_NH_VIA6, sizeof(nh->via.v6), &nh->via.v6);
	if (nh->vrf)
		attr_put_flag(nlh, MPLSDS_A_NH_VRF);
	if (nh->weight > 1)
		mnl_attr_put_u32(nlh, MPLSDS_A_NH_WEIGHT, nh->weight);
	if (nh->pscs)
		mnl_attr_put_u32(nlh, MPLSDS_A_NH_FOR, nh->pscs);
	if (nh->backup)
		attr_put_flag(nlh, MPLSDS_A_NH_BACKUP);
	if (*nh->meter)
		mnl_attr_put_strz(nlh, MPLSDS_A_NH_METER, nh->meter);
	if (nh->hops > 1)
		mnl_attr_put_u8(nlh, MPLSDS_A_NH_HOPS, nh->hops);
	if (nh->swaps)
		encode_out_label(nlh, MPLSDS_A_NH_AS, &nh->as);
	for (unsigned int i = 0; i < nh->push_count; i++)
		encode_out_label(nlh, MPLSDS_A_NH_PUSH, &lsp->pushes[nh->first_push + i]);
	mnl_attr_nest_end(nlh, nest);
}

void lsp_key_encode(struct nlmsghdr *nlh, uint32_t label, const struct lsp_from *from)
{
	mnl_attr_put_u32(nlh, MPLSDS_A_LSP_LABEL, label);
	if (*from->dev)
		mnl_attr_put_strz(nlh, MPLSDS_A_LSP_FROM_IFNAME, from->dev);
	else if (from->ifindex)
		mnl_attr_put_u32(nlh, MPLSDS_A_LSP_FROM_IFINDEX, from->ifindex);
}

void lsp_encode(struct nlmsghdr *nlh, const struct lsp *lsp)
{
	lsp_key_encode(nlh, lsp->in.value, &lsp->from);
	encode_context(nlh, &in_types, &lsp->in);
	if (lsp->owner)
		mnl_attr_put_u8(nlh, MPLSDS_A_LSP_OWNER, lsp->owner);
	if (lsp->local)
		attr_put_flag(nlh, MPLSDS_A_LSP_LOCAL);
	if (*lsp->meter)
		mnl_attr_put_strz(nlh, MPLSDS_A_LSP_METER, lsp->meter);
	for (unsigned int i = 0; i < lsp->nexthop_count; i++)
		encode_nexthop(nlh, lsp, &lsp->nexthops[i]);
}

static void decode_label(const struct nlattr **tb, const struct label_types *types,
			 struct lsp_label *label)
{
	label->value = attr_u32(tb[types->value]);
	label->psc = attr_u8(tb[types->psc]);
	label->model = attr_u8(tb[types->model]);
	label->ttl = attr_u8(tb[types->ttl]);
	attr_copy_string(tb[types->map], label->map, sizeof(label->map));
	if (tb[types->psc])
		label->type = LSP_L_LSP;
	else if (tb[types->map])
		label->type = LSP_E_LSP;
}

static void decode_out_label(const struct nlattr *nest, struct lsp_label *label)
{
	const struct nlattr *tb[MPLSDS_A_LABEL_MAX + 1];

	attr_parse_nest(nest, tb, MPLSDS_A_LABEL_MAX);
	decode_label(tb, &out_types, label);
}

static int decode_nexthop(const struct nlattr *nest, struct lsp *lsp)
{
	const struct nlattr *tb[MPLSDS_A_NH_MAX + 1];
	struct lsp_nexthop *nh = lsp_add_nexthop(lsp);
	const struct nlattr *attr = NULL;

	if (!nh)
		return -1;
	attr_parse_nest(nest, tb, MPLSDS_A_NH_MAX);
	attr_copy_string(tb[MPLSDS_A_NH_IFNAME], nh->dev, sizeof(nh->dev));
	if (attr_copy(tb[MPLSDS_A_NH_VIA4], &nh->via.v4, sizeof(nh->via.v4)))
		nh->family = AF_INET;
	else if (attr_copy(tb[MPLSDS_A_NH_VIA6], &nh->via.v6, sizeof(nh->via.v6)))
		nh->family = AF_INET6;
	nh->ifindex = attr_u32(tb[MPLSDS_A_NH_IFINDEX]);
	nh->vrf = tb[MPLSDS_A_NH_VRF];
	nh->weight = attr_u32(tb[MPLSDS_A_NH_WEIGHT]);
	nh->pscs = attr_u32(tb[MPLSDS_A_NH_FOR]);
	nh->backup = tb[MPLSDS_A_NH_BACKUP];
	attr_copy_string(tb[MPLSDS_A_NH_METER], nh->meter, sizeof(nh->meter));
	nh->hops = attr_u8(tb[MPLSDS_A_NH_HOPS]);
	nh->state = attr_u8(tb[MPLSDS_A_NH_STATE]);
	nh->carries = attr_u32(tb[MPLSDS_A_NH_CARRIES]);
	nh->swaps = tb[MPLSDS_A_NH_AS];
	decode_out_label(tb[MPLSDS_A_NH_AS], &nh->as);

	while ((attr = attr_next_in(nest, MPLSDS_A_NH_PUSH, attr))) {
		struct lsp_label *label = lsp_add_push(lsp);

		if (!label)
			return -1;
		decode_out_label(attr, label);
	}
	return 0;
}

int lsp_decode(const struct nlmsghdr *nlh, struct lsp *lsp, struct error *err)
{
	const struct nlattr *tb[MPLSDS_A_LSP_MAX + 1];
	const struct nlattr *attr = NULL;
	uint16_t type;

	attr_parse(nlh, GENL_HDRLEN, tb, MPLSDS_A_LSP_MAX);
	lsp_init(lsp);
	decode_label(tb, &in_types, &lsp->in);
	attr_copy_string(tb[MPLSDS_A_LSP_METER], lsp->meter, sizeof(lsp->meter));
	attr_copy_string(tb[MPLSDS_A_LSP_FROM_IFNAME], lsp->from.dev, sizeof(lsp->from.dev));
	lsp->from.ifindex = attr_u32(tb[MPLSDS_A_LSP_FROM_IFINDEX]);
	lsp->owner = attr_u8(tb[MPLSDS_A_LSP_OWNER]);
	lsp->local = tb[MPLSDS_A_LSP_LOCAL];
	lsp->pops = tb[MPLSDS_A_LSP_POP];
	lsp->packets = attr_u64(tb[MPLSDS_A_LSP_PACKETS]);
	lsp->bytes = attr_u64(tb[MPLSDS_A_LSP_BYTES]);
	lsp->drops = attr_u64(tb[MPLSDS_A_LSP_DROPS]);

	type = lsp->pops ? MPLSDS_A_LSP_POP : MPLSDS_A_LSP_NEXTHOP;
	while ((attr = attr_next(nlh, GENL_HDRLEN, type, attr)))
		if (decode_nexthop(attr, lsp))
			return error_refused(err, EMSGSIZE,
					     "LSP %u is too large for this program; upgrade it",
					     lsp->in.value);
	return 0;
}
