// SPDX-License-Identifier: GPL-2.0
/* Builds an LSP from a request, and refuses one that makes no sense. */
#include <net/ipv6.h>

#include "ilm.h"
#include "meter.h"
#include "netlink.h"
#include "packet.h"
#include "switch.h"

#define AT_MOST(limit) "at most " __stringify(MPLSDS_MAX_##limit)
#define NL_POLICY_TTL NLA_POLICY_MAX(NLA_U8, MPLSDS_TTL_PIPE)

static nla_range_const struct netlink_range_validation label_range = { 0, LABEL_MAX };
static nla_range_const struct netlink_range_validation weight_range = { 1, MPLSDS_MAX_WEIGHT };

static const struct nla_policy label_policy[MPLSDS_A_LABEL_MAX + 1] = {
	[MPLSDS_A_LABEL_VALUE] = NLA_POLICY_FULL_RANGE(NLA_U32, &label_range),
	[MPLSDS_A_LABEL_PSC] = NL_POLICY_PSC,
	[MPLSDS_A_LABEL_MAP] = NL_POLICY_NAME,
	[MPLSDS_A_LABEL_MODEL] = NL_POLICY_MODEL,
	[MPLSDS_A_LABEL_TTL] = NL_POLICY_TTL,
};

static const struct nla_policy nh_policy[MPLSDS_A_NH_MAX + 1] = {
	[MPLSDS_A_NH_IFINDEX] = NLA_POLICY_MIN(NLA_U32, 1),
	[MPLSDS_A_NH_IFNAME] = NL_POLICY_IFNAME,
	[MPLSDS_A_NH_VIA4] = { .type = NLA_U32 },
	[MPLSDS_A_NH_VIA6] = NLA_POLICY_EXACT_LEN(sizeof(struct in6_addr)),
	[MPLSDS_A_NH_VRF] = { .type = NLA_FLAG },
	[MPLSDS_A_NH_WEIGHT] = NLA_POLICY_FULL_RANGE(NLA_U32, &weight_range),
	[MPLSDS_A_NH_FOR] = NLA_POLICY_RANGE(NLA_U32, 1, BIT(MPLSDS_PSC_COUNT) - 1),
	[MPLSDS_A_NH_AS] = NLA_POLICY_NESTED(label_policy),
	[MPLSDS_A_NH_PUSH] = NLA_POLICY_NESTED(label_policy),
	[MPLSDS_A_NH_BACKUP] = { .type = NLA_FLAG },
	[MPLSDS_A_NH_METER] = NL_POLICY_NAME,
	[MPLSDS_A_NH_HOPS] = NLA_POLICY_MIN(NLA_U8, 1),
};

#define KEY_POLICY                                                           \
	[MPLSDS_A_LSP_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &label_range), \
	[MPLSDS_A_LSP_FROM_IFINDEX] = NLA_POLICY_MIN(NLA_U32, 1),            \
	[MPLSDS_A_LSP_FROM_IFNAME] = NL_POLICY_IFNAME

const struct nla_policy nl_lsp_key_policy[MPLSDS_A_LSP_MAX + 1] = { KEY_POLICY };

const struct nla_policy nl_lsp_policy[MPLSDS_A_LSP_MAX + 1] = {
	KEY_POLICY,
	[MPLSDS_A_LSP_PSC] = NL_POLICY_PSC,
	[MPLSDS_A_LSP_MAP] = NL_POLICY_NAME,
	[MPLSDS_A_LSP_MODEL] = NL_POLICY_MODEL,
	[MPLSDS_A_LSP_TTL] = NL_POLICY_TTL,
	[MPLSDS_A_LSP_LOCAL] = { .type = NLA_FLAG },
	[MPLSDS_A_LSP_METER] = NL_POLICY_NAME,
	[MPLSDS_A_LSP_NEXTHOP] = NLA_POLICY_NESTED(nh_policy),
	[MPLSDS_A_LSP_POP] = _NLA_POLICY_NESTED(MPLSDS_A_NH_VRF, nh_policy),
	[MPLSDS_A_LSP_OWNER] = { .type = NLA_U8 },
};

/* Sets *@context, and holds it. NULL is the preconfigured mapping. */
static int parse_context(struct genl_info *info, const struct nlattr *psc,
			 const struct nlattr *name, struct exp_map *otherwise,
			 struct exp_map **context)
{
	struct exp_map *map = otherwise;

	if (psc && name)
		return nl_refuse(info, name, -EINVAL, "an L-LSP has no map");
	if (psc)
		map = map_of_l_lsp(nla_get_u8(psc));
	else if (name)
		map = nl_find_map(info, name);
	if (IS_ERR(map))
		return PTR_ERR(map);
	*context = map == &nl_lsr(info)->default_map ? NULL : map_get(map);
	return 0;
}

/* Sets *@held, and holds it. */
static int parse_meter(struct genl_info *info, const struct nlattr *name, struct meter **held)
{
	struct meter *meter = nl_find_meter(info, name);

	if (IS_ERR(meter))
		return PTR_ERR(meter);
	*held = meter_get(meter);
	return 0;
}

/* Appends the label to the NHLFE. */
static int parse_label(struct genl_info *info, const struct nlattr *attr, const struct lsp *lsp,
		       struct nhlfe *nh)
{
	struct out_label *label = &nh->labels[nh->nr_labels];
	bool pushed = nla_type(attr) == MPLSDS_A_NH_PUSH;
	struct nlattr *tb[MPLSDS_A_LABEL_MAX + 1];
	u32 value;
	int err;

	if (nh->nr_labels == MPLSDS_MAX_NEXTHOP_LABELS)
		return nl_refuse(info, attr, -E2BIG,
				 "a next hop sends " AT_MOST(NEXTHOP_LABELS) " labels");
	err = nla_parse_nested(tb, MPLSDS_A_LABEL_MAX, attr, label_policy, info->extack);
	if (err)
		return err;
	if (!tb[MPLSDS_A_LABEL_VALUE])
		return nl_refuse(info, attr, -EINVAL, "an outgoing label needs a value");
	if (!pushed && (tb[MPLSDS_A_LABEL_MODEL] || tb[MPLSDS_A_LABEL_TTL]))
		return nl_refuse(info, attr, -EINVAL,
				 "a swapped label has the LSP's model and TTL");

	value = nla_get_u32(tb[MPLSDS_A_LABEL_VALUE]);
	if (value == MPLS_LABEL_IMPLNULL)
		return nl_refuse(info, attr, -EINVAL,
				 "implicit null is never sent: leave the label out");
	if (value < MPLS_LABEL_FIRST_UNRESERVED && !label_is_null(value))
		return nl_refuse(info, attr, -EINVAL,
				 "of the reserved labels, only explicit null (0 or 2) is sent");

	label->value = value << MPLS_LS_LABEL_SHIFT;
	label->model = nl_u8_or(tb[MPLSDS_A_LABEL_MODEL], MPLSDS_MODEL_SHORT_PIPE);
	label->ttl = nl_u8_or(tb[MPLSDS_A_LABEL_TTL], MPLSDS_TTL_DEFAULT);
	err = parse_context(info, tb[MPLSDS_A_LABEL_PSC], tb[MPLSDS_A_LABEL_MAP],
			    pushed || label_is_null(value) ? NULL : lsp->map, &label->map);
	if (err)
		return err;
	nh->nr_labels++;

	if (label->map && label_is_null(value))
		return nl_refuse(info, attr, -EINVAL,
				 "explicit null can only have the preconfigured mapping");
	/* An L-LSP of DF takes any class as DF. */
	if (label->map && label->map->psc != PSC_NONE && label->map->psc != MPLSDS_PSC_DF &&
	    nh->only_for & ~BIT(label->map->psc))
		return nl_refuse(info, attr, -EINVAL,
				 "the next hop is for a class that its L-LSP cannot carry");
	return 0;
}

/* A label that is a VCI or a DLCI on @port (RFC 3270 sections 8 and 9). */
static int check_circuit(struct genl_info *info, const struct nlattr *attr, const struct port *port,
			 u32 label, const struct exp_map *context)
{
	if (!context || context->psc == PSC_NONE)
		return nl_refuse(info, attr, -EINVAL,
				 "a label-controlled link carries L-LSPs only: give the class");
	if (label < port->link.min || label > port->link.max)
		return nl_refuse(info, attr, -ERANGE, "the label is outside the link's range");
	return 0;
}

static int parse_circuit(struct genl_info *info, const struct nlattr *attr,
			 const struct nlattr *hops, const struct nhlfe *nh)
{
	struct out_label *label;

	if (!port_is_label_controlled(nh->port) || !nh->nr_labels)
		return !hops ? 0 :
			       nl_refuse(info, hops, -EINVAL,
					 "a hop count goes with a label on a label-controlled link");
	label = nhlfe_outermost(nh);
	label->switches = nl_u8_or(hops, 1) - 1;
	return check_circuit(info, attr, nh->port, lse_label(label->value), label->map);
}

static int parse_via(struct genl_info *info, const struct nlattr *attr, struct nlattr **tb,
		     const struct net_device *dev, struct nhlfe *nh)
{
	const struct nlattr *via4 = tb[MPLSDS_A_NH_VIA4], *via6 = tb[MPLSDS_A_NH_VIA6];
	bool unicast;

	if (dev_is_loop(dev) || dev == nl_lsr(info)->head)
		return nl_refuse(info, attr, -EINVAL,
				 "a next hop needs a link, not lo, a VRF or the head end");
	if (via4 && via6)
		return nl_refuse(info, via6, -EINVAL, "a next hop has one address");

	if (via6) {
		if (!ipv6_mod_enabled() || !rcu_access_pointer(dev->ip6_ptr))
			return nl_refuse(info, via6, -EAFNOSUPPORT, "the device has no IPv6");
		nh->ipv6 = true;
		nh->via6 = nla_get_in6_addr(via6);
		unicast = ipv6_addr_type(&nh->via6) & IPV6_ADDR_UNICAST;
	} else if (via4) {
		nh->via4 = nla_get_in_addr(via4);
		unicast = nh->via4 && !ipv4_is_multicast(nh->via4) && !ipv4_is_lbcast(nh->via4);
	} else if (dev->flags & IFF_POINTOPOINT) {
		return 0;
	} else {
		return nl_refuse(info, attr, -EINVAL,
				 "the device is not point-to-point, so an address is needed");
	}
	return unicast ? 0 : nl_refuse(info, via4 ?: via6, -EINVAL, "the address is not unicast");
}

/* The part that a next hop shares with a pop. Fills in @tb. */
static int parse_target(struct genl_info *info, const struct nlattr *attr, struct nlattr **tb,
			struct nhlfe *nh)
{
	struct net_device *dev;
	int err;

	err = nla_parse_nested(tb, MPLSDS_A_NH_MAX, attr, nh_policy, info->extack);
	if (err)
		return err;
	dev = nl_find_dev(info, tb[MPLSDS_A_NH_IFINDEX], tb[MPLSDS_A_NH_IFNAME]);
	if (IS_ERR(dev))
		return PTR_ERR(dev);

	if (!tb[MPLSDS_A_NH_VRF])
		err = parse_via(info, attr, tb, dev, nh);
	else if (nla_type(attr) != MPLSDS_A_LSP_POP || tb[MPLSDS_A_NH_VIA4] || tb[MPLSDS_A_NH_VIA6])
		err = nl_refuse(info, attr, -EINVAL, "a VRF goes with a pop, and with no address");
	else if (!netif_is_l3_master(dev))
		err = nl_refuse(info, attr, -EINVAL, "the device is not a VRF");
	if (err)
		return err;

	nh->weight = tb[MPLSDS_A_NH_WEIGHT] ? nla_get_u32(tb[MPLSDS_A_NH_WEIGHT]) : 1;
	nh->port = port_get(nl_lsr(info), dev);
	return nh->port ? 0 : -ENOMEM;
}

static int parse_nexthop(struct genl_info *info, const struct nlattr *attr, const struct lsp *lsp,
			 struct nhlfe *nh)
{
	struct nlattr *tb[MPLSDS_A_NH_MAX + 1];
	const struct nlattr *push;
	int rem, err;

	err = parse_target(info, attr, tb, nh);
	if (!err && tb[MPLSDS_A_NH_METER])
		err = parse_meter(info, tb[MPLSDS_A_NH_METER], &lsp_policers(lsp)[nh - lsp->nh]);
	if (err)
		return err;
	nh->only_for = tb[MPLSDS_A_NH_FOR] ? nla_get_u32(tb[MPLSDS_A_NH_FOR]) : 0;
	nh->swaps = tb[MPLSDS_A_NH_AS];
	nh->backup = tb[MPLSDS_A_NH_BACKUP];

	/* RFC 3270 section 2.6.2 */
	if (!nh->swaps && lsp->model == MPLSDS_MODEL_PIPE)
		return nl_refuse(info, attr, -EINVAL,
				 "the Pipe model has no penultimate hop popping: give a label");
	if (nh->swaps)
		err = parse_label(info, tb[MPLSDS_A_NH_AS], lsp, nh);
	nla_for_each_nested(push, attr, rem) {
		if (!err && nla_type(push) == MPLSDS_A_NH_PUSH)
			err = parse_label(info, push, lsp, nh);
	}
	return err ?: parse_circuit(info, attr, tb[MPLSDS_A_NH_HOPS], nh);
}

static int parse_nexthops(struct genl_info *info, struct lsp *lsp)
{
	struct nhlfe *nh = lsp->nh;
	const struct nlattr *attr;
	int rem, err;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, rem) {
		if (nla_type(attr) != MPLSDS_A_LSP_NEXTHOP)
			continue;
		if (nh > lsp->nh)
			nh->labels = nh[-1].labels + nh[-1].nr_labels;
		err = parse_nexthop(info, attr, lsp, nh++);
		if (err)
			return err;
	}
	return 0;
}

static int parse_pop(struct genl_info *info, const struct nlattr *pop, struct lsp *lsp)
{
	struct nlattr *tb[MPLSDS_A_NH_MAX + 1];
	int err;

	if (lsp->local)
		return nl_refuse(info, pop, -EINVAL, "a local label needs next hops, not a pop");
	lsp->op = LSP_POP_LOOKUP;
	if (!lsp->nr_nh)
		return 0;
	err = parse_target(info, pop, tb, &lsp->nh[0]);
	if (!err)
		lsp->op = tb[MPLSDS_A_NH_VRF] ? LSP_POP_VRF : LSP_POP_VIA;
	return err;
}

static int parse_lsp(struct genl_info *info, struct lsp *lsp)
{
	struct nlattr **tb = info->attrs;
	int err;

	lsp->key = nla_get_u32(tb[MPLSDS_A_LSP_LABEL]);
	lsp->model = nl_u8_or(tb[MPLSDS_A_LSP_MODEL], MPLSDS_MODEL_SHORT_PIPE);
	lsp->ttl = nl_u8_or(tb[MPLSDS_A_LSP_TTL], MPLSDS_TTL_DEFAULT);
	lsp->local = tb[MPLSDS_A_LSP_LOCAL];
	lsp->owner = nl_u8_or(tb[MPLSDS_A_LSP_OWNER], 0);
	err = parse_context(info, tb[MPLSDS_A_LSP_PSC], tb[MPLSDS_A_LSP_MAP], NULL, &lsp->map);
	if (!err && tb[MPLSDS_A_LSP_METER])
		err = parse_meter(info, tb[MPLSDS_A_LSP_METER], &lsp->meter);
	if (err)
		return err;
	lsp->metered = lsp->meter || lsp->policed;
	if (tb[MPLSDS_A_LSP_POP])
		return parse_pop(info, tb[MPLSDS_A_LSP_POP], lsp);
	return parse_nexthops(info, lsp);
}

/* Moves a whole LSP into the port's own label space. */
static int parse_from(struct genl_info *info, struct lsp *lsp, const struct port *from)
{
	u32 label = lsp->key;

	if (lsp->local)
		return nl_refuse(info, info->attrs[MPLSDS_A_LSP_LOCAL], -EINVAL,
				 "a local label does not come from a device");
	lsp->key = ilm_key(from->space, label);
	lsp->switched = switch_serves(lsp, from);
	if (!port_is_label_controlled(from))
		return 0;
	return check_circuit(info, info->attrs[MPLSDS_A_LSP_LABEL], from, label, lsp->map);
}

/* Allocates an LSP with room for what the request holds. */
static struct lsp *alloc_for_request(struct genl_info *info)
{
	const struct nlattr *pop = info->attrs[MPLSDS_A_LSP_POP], *attr, *inner;
	unsigned int nr_nh = 0, nr_labels = 0;
	int rem, inner_rem, err = 0;
	bool policed = false;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, rem) {
		if (nla_type(attr) != MPLSDS_A_LSP_NEXTHOP)
			continue;
		nr_nh++;
		nla_for_each_nested(inner, attr, inner_rem) {
			nr_labels += nla_type(inner) == MPLSDS_A_NH_AS ||
				     nla_type(inner) == MPLSDS_A_NH_PUSH;
			policed |= nla_type(inner) == MPLSDS_A_NH_METER;
		}
	}

	if (!pop == !nr_nh)
		err = nl_refuse(info, pop, -EINVAL, "an LSP needs either next hops or a pop");
	else if (nr_nh > MPLSDS_MAX_NEXTHOPS)
		err = nl_refuse(info, NULL, -E2BIG, "an LSP has " AT_MOST(NEXTHOPS) " next hops");
	else if (nr_labels > MPLSDS_MAX_LSP_LABELS)
		err = nl_refuse(info, NULL, -E2BIG,
				"an LSP has " AT_MOST(LSP_LABELS) " outgoing labels");
	if (err)
		return ERR_PTR(err);
	return lsp_alloc(pop ? !!nla_len(pop) : nr_nh, nr_labels, policed) ?: ERR_PTR(-ENOMEM);
}

/* The request has a label. @from is NULL, or has a label space. */
struct lsp *nl_lsp_parse(struct genl_info *info, const struct port *from)
{
	struct lsp *lsp = alloc_for_request(info);
	int err;

	if (IS_ERR(lsp))
		return lsp;
	err = parse_lsp(info, lsp);
	if (!err && from)
		err = parse_from(info, lsp, from);
	if (err) {
		lsp_discard(lsp);
		return ERR_PTR(err);
	}
	return lsp;
}
