// SPDX-License-Identifier: GPL-2.0
/* The LSP commands, and how an LSP is reported. nl_lsp_parse.c reads one. */
#include "choice.h"
#include "ilm.h"
#include "meter.h"
#include "netlink.h"

static int put_key(struct sk_buff *skb, struct lsr *lsr, void *obj)
{
	const struct port *from = ilm_from(lsr, obj);
	const struct lsp *lsp = obj;

	if (nla_put_u32(skb, MPLSDS_A_LSP_LABEL, lsp->key & LABEL_MAX))
		return -EMSGSIZE;
	if (from && (nla_put_u32(skb, MPLSDS_A_LSP_FROM_IFINDEX, from->ifindex) ||
		     nla_put_string(skb, MPLSDS_A_LSP_FROM_IFNAME, from->dev->name)))
		return -EMSGSIZE;
	return 0;
}

static int put_context(struct sk_buff *skb, const struct exp_map *map, int psc_type, int map_type)
{
	if (map && map->psc != PSC_NONE)
		return nla_put_u8(skb, psc_type, map->psc);
	return nla_put_string(skb, map_type, map ? map->named.name : MPLSDS_DEFAULT_MAP);
}

static int put_label(struct sk_buff *skb, const struct out_label *label, bool pushed)
{
	struct nlattr *nest = nla_nest_start(skb, pushed ? MPLSDS_A_NH_PUSH : MPLSDS_A_NH_AS);

	if (!nest || nla_put_u32(skb, MPLSDS_A_LABEL_VALUE, lse_label(label->value)) ||
	    put_context(skb, label->map, MPLSDS_A_LABEL_PSC, MPLSDS_A_LABEL_MAP))
		return -EMSGSIZE;
	if (pushed && (nla_put_u8(skb, MPLSDS_A_LABEL_MODEL, label->model) ||
		       nla_put_u8(skb, MPLSDS_A_LABEL_TTL, label->ttl)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

/* The part that a next hop shares with a pop. */
static int put_target(struct sk_buff *skb, const struct nhlfe *nh)
{
	const struct port *port = nh->port;

	if ((port->dev && nla_put_u32(skb, MPLSDS_A_NH_IFINDEX, port->ifindex)) ||
	    nla_put_string(skb, MPLSDS_A_NH_IFNAME,
			   port->dev ? port->dev->name : port->last_name) ||
	    nla_put_u8(skb, MPLSDS_A_NH_STATE, port_state(port)))
		return -EMSGSIZE;
	if (nh->ipv6)
		return nla_put_in6_addr(skb, MPLSDS_A_NH_VIA6, &nh->via6);
	return nh->via4 ? nla_put_in_addr(skb, MPLSDS_A_NH_VIA4, nh->via4) : 0;
}

static int put_nexthop(struct sk_buff *skb, const struct nhlfe *nh, const struct meter *meter,
		       u32 carries)
{
	struct nlattr *nest = nla_nest_start(skb, MPLSDS_A_LSP_NEXTHOP);
	u8 switches = nh->nr_labels ? nhlfe_outermost(nh)->switches : 0;
	unsigned int i;

	if (!nest || put_target(skb, nh) || nla_put_u32(skb, MPLSDS_A_NH_WEIGHT, nh->weight) ||
	    (nh->only_for && nla_put_u32(skb, MPLSDS_A_NH_FOR, nh->only_for)) ||
	    (nh->backup && nla_put_flag(skb, MPLSDS_A_NH_BACKUP)) ||
	    (switches && nla_put_u8(skb, MPLSDS_A_NH_HOPS, switches + 1)) ||
	    (meter && nla_put_string(skb, MPLSDS_A_NH_METER, meter->named.name)) ||
	    nla_put_u32(skb, MPLSDS_A_NH_CARRIES, carries))
		return -EMSGSIZE;
	for (i = 0; i < nh->nr_labels; i++) {
		if (put_label(skb, &nh->labels[i], i || !nh->swaps))
			return -EMSGSIZE;
	}
	nla_nest_end(skb, nest);
	return 0;
}

static int put_nexthops(struct sk_buff *skb, const struct lsp *lsp)
{
	u64 live[MPLSDS_PSC_COUNT];
	unsigned int i, psc;
	u32 carries;

	for (psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		live[psc] = choice_among_live(lsp, psc);
	for (i = 0; i < lsp->nr_nh; i++) {
		for (carries = 0, psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
			carries |= (live[psc] >> i & 1) << psc;
		if (put_nexthop(skb, &lsp->nh[i], nhlfe_meter(lsp, &lsp->nh[i]), carries))
			return -EMSGSIZE;
	}
	return 0;
}

static int put_pop(struct sk_buff *skb, const struct lsp *lsp)
{
	struct nlattr *nest = nla_nest_start(skb, MPLSDS_A_LSP_POP);

	if (!nest || (lsp->nr_nh && put_target(skb, &lsp->nh[0])) ||
	    (lsp->op == LSP_POP_VRF && nla_put_flag(skb, MPLSDS_A_NH_VRF)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_counters(struct sk_buff *skb, const struct lsp *lsp)
{
	struct counter_sum sum = counter_read(lsp->counter);
	unsigned long drops = atomic_long_read(&lsp->drops);

	if (nla_put_u64_64bit(skb, MPLSDS_A_LSP_PACKETS, sum.packets, MPLSDS_A_LSP_PAD) ||
	    nla_put_u64_64bit(skb, MPLSDS_A_LSP_BYTES, sum.bytes, MPLSDS_A_LSP_PAD))
		return -EMSGSIZE;
	return nla_put_u64_64bit(skb, MPLSDS_A_LSP_DROPS, drops, MPLSDS_A_LSP_PAD);
}

static int put(struct sk_buff *skb, void *obj, bool counters)
{
	const struct lsp *lsp = obj;

	if (put_context(skb, lsp->map, MPLSDS_A_LSP_PSC, MPLSDS_A_LSP_MAP) ||
	    nla_put_u8(skb, MPLSDS_A_LSP_MODEL, lsp->model) ||
	    nla_put_u8(skb, MPLSDS_A_LSP_TTL, lsp->ttl) ||
	    (lsp->local && nla_put_flag(skb, MPLSDS_A_LSP_LOCAL)) ||
	    (lsp->owner && nla_put_u8(skb, MPLSDS_A_LSP_OWNER, lsp->owner)) ||
	    (lsp->meter && nla_put_string(skb, MPLSDS_A_LSP_METER, lsp->meter->named.name)) ||
	    (lsp->op == LSP_SWITCH ? put_nexthops(skb, lsp) : put_pop(skb, lsp)))
		return -EMSGSIZE;
	return counters ? put_counters(skb, lsp) : 0;
}

static void *next(struct lsr *lsr, unsigned long *key)
{
	return ilm_next(lsr, key);
}

static const struct nl_class lsp_class = {
	.get = MPLSDS_CMD_LSP_GET,
	.ntf = MPLSDS_CMD_LSP_NTF,
	.del_ntf = MPLSDS_CMD_LSP_DEL_NTF,
	.put_key = put_key,
	.put = put,
	.next = next,
};

/* Returns NULL for the router's label space. */
static struct net_device *find_from(struct genl_info *info)
{
	const struct nlattr *ifindex = info->attrs[MPLSDS_A_LSP_FROM_IFINDEX];
	const struct nlattr *ifname = info->attrs[MPLSDS_A_LSP_FROM_IFNAME];

	return ifindex || ifname ? nl_find_dev(info, ifindex, ifname) : NULL;
}

/* Takes what find_from() returned. Returns NULL if the label is free. */
static struct lsp *lookup(struct genl_info *info, const struct net_device *from)
{
	const struct nlattr *label = info->attrs[MPLSDS_A_LSP_LABEL];
	const struct port *port;

	if (IS_ERR(from))
		return ERR_CAST(from);
	if (!label)
		return ERR_PTR(nl_refuse(info, NULL, -EINVAL, "a label is needed"));
	if (nla_get_u32(label) < MPLS_LABEL_FIRST_UNRESERVED)
		return ERR_PTR(nl_refuse(info, label, -ERANGE, "labels below 16 are reserved"));
	if (!from)
		return ilm_lookup(nl_lsr(info), nla_get_u32(label));
	port = port_find(nl_lsr(info), from->ifindex);
	return port ? ilm_lookup_own(port, nla_get_u32(label)) : NULL;
}

static struct lsp *find(struct genl_info *info)
{
	return lookup(info, find_from(info)) ?:
		       ERR_PTR(nl_refuse(info, info->attrs[MPLSDS_A_LSP_LABEL], -ENOENT,
					 "no LSP has this label"));
}

int nl_lsp_get(struct sk_buff *skb, struct genl_info *info)
{
	struct lsp *lsp = find(info);

	return PTR_ERR_OR_ZERO(lsp) ?: nl_reply(info, &lsp_class, lsp);
}

int nl_lsp_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	return nl_dump(skb, cb, &lsp_class);
}

static int install(struct genl_info *info, const struct port *from)
{
	struct lsp *lsp = nl_lsp_parse(info, from);
	int err;

	if (IS_ERR(lsp))
		return PTR_ERR(lsp);
	err = ilm_install(nl_lsr(info), lsp);
	if (err) {
		lsp_discard(lsp);
		return err;
	}
	return nl_changed(info, &lsp_class, lsp);
}

static int install_from(struct genl_info *info, struct net_device *dev)
{
	struct port *from;
	int err;

	if (dev_is_loop(dev) || dev == nl_lsr(info)->head)
		return nl_refuse(info, NULL, -EINVAL,
				 "lo, VRFs and the head end have no label space of their own");
	from = port_get(nl_lsr(info), dev);
	if (!from)
		return -ENOMEM;
	err = port_make_space(from);
	if (err == -EBUSY)
		err = nl_refuse(info, NULL, -ENOSPC, "too many devices have a label space");
	err = err ?: install(info, from);
	port_put(from);
	return err;
}

int nl_lsp_set(struct sk_buff *skb, struct genl_info *info)
{
	struct net_device *from = find_from(info);
	struct lsp *lsp = lookup(info, from);

	if (IS_ERR(lsp))
		return PTR_ERR(lsp);
	if (lsp && info->genlhdr->cmd == MPLSDS_CMD_LSP_ADD)
		return nl_refuse(info, info->attrs[MPLSDS_A_LSP_LABEL], -EEXIST,
				 "an LSP has this label already: replace or delete it");
	return from ? install_from(info, from) : install(info, NULL);
}

int nl_lsp_del(struct sk_buff *skb, struct genl_info *info)
{
	struct lsp *lsp = find(info);

	if (IS_ERR(lsp))
		return PTR_ERR(lsp);
	nl_notify_del(nl_lsr(info), &lsp_class, lsp);
	ilm_delete(nl_lsr(info), lsp);
	return 0;
}

/* The device is leaving. The caller is one of the port's users. */
void nl_lsp_del_from(const struct port *port)
{
	struct lsr *lsr = port->lsr;
	unsigned long key;
	struct lsp *lsp;

	xa_for_each_range(&lsr->own_ilm, key, lsp, ilm_key(port->space, 0),
			  ilm_key(port->space, LABEL_MAX)) {
		nl_notify_del(lsr, &lsp_class, lsp);
		ilm_delete(lsr, lsp);
		cond_resched();
	}
}
