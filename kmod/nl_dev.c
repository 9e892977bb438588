// SPDX-License-Identifier: GPL-2.0
#include <linux/if_vlan.h>

#include "meter.h"
#include "netlink.h"
#include "pcp.h"

const struct nla_policy nl_dev_policy[MPLSDS_A_DEV_METER + 1] = {
	[MPLSDS_A_DEV_IFINDEX] = NLA_POLICY_MIN(NLA_U32, 1),
	[MPLSDS_A_DEV_IFNAME] = NL_POLICY_IFNAME,
	[MPLSDS_A_DEV_ROLE] = NLA_POLICY_MAX(NLA_U8, MPLSDS_ROLE_EDGE),
	[MPLSDS_A_DEV_MAP] = NL_POLICY_NAME,
	[MPLSDS_A_DEV_MODEL] = NL_POLICY_MODEL,
	[MPLSDS_A_DEV_DSCP] = NLA_POLICY_NESTED(nl_table_policy),
	[MPLSDS_A_DEV_PCP] = NLA_POLICY_NESTED(nl_table_policy),
	[MPLSDS_A_DEV_METER] = NL_POLICY_NAME,
};

static int put_key(struct sk_buff *skb, struct lsr *lsr, void *obj)
{
	const struct port *port = obj;

	return nla_put_u32(skb, MPLSDS_A_DEV_IFINDEX, port->ifindex) ?:
		       nla_put_string(skb, MPLSDS_A_DEV_IFNAME, port->dev->name);
}

/* The DSCP table is indexed by code, the PCP table by PHB. */
static int put_table(struct sk_buff *skb, int type, const u8 *table, unsigned int size)
{
	struct nlattr *nest = nla_nest_start(skb, type);
	bool by_code = type == MPLSDS_A_DEV_DSCP;
	unsigned int i;
	u8 value;

	if (!nest)
		return -EMSGSIZE;
	for (i = 0; i < size; i++) {
		value = table[i] & ~CONF_NAMED;
		if (table[i] & CONF_NAMED &&
		    nl_put_entry(skb, by_code ? i : value, by_code ? value : i, false))
			return -EMSGSIZE;
	}
	nla_nest_end(skb, nest);
	return 0;
}

static int put_counter(struct sk_buff *skb, int type, u64 value)
{
	return nla_put_u64_64bit(skb, type, value, MPLSDS_A_PHB_STATS_PAD);
}

static int put_phb_stats(struct sk_buff *skb, const struct port *port, u8 phb)
{
	struct counter_sum rx = counter_read(port->rx + phb), tx = counter_read(port->tx + phb);
	struct nlattr *nest;

	if (!rx.packets && !tx.packets)
		return 0;
	nest = nla_nest_start(skb, MPLSDS_A_DEV_STATS);
	if (!nest || nla_put_u8(skb, MPLSDS_A_PHB_STATS_PHB, phb) ||
	    put_counter(skb, MPLSDS_A_PHB_STATS_RX_PACKETS, rx.packets) ||
	    put_counter(skb, MPLSDS_A_PHB_STATS_RX_BYTES, rx.bytes) ||
	    put_counter(skb, MPLSDS_A_PHB_STATS_TX_PACKETS, tx.packets) ||
	    put_counter(skb, MPLSDS_A_PHB_STATS_TX_BYTES, tx.bytes))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put(struct sk_buff *skb, void *obj, bool counters)
{
	const struct port_conf *conf = port_conf(obj);
	u8 phb;

	if (nla_put_u8(skb, MPLSDS_A_DEV_ROLE, conf->role) ||
	    nla_put_string(skb, MPLSDS_A_DEV_MAP, conf->map->named.name) ||
	    nla_put_u8(skb, MPLSDS_A_DEV_MODEL, conf->model) ||
	    put_table(skb, MPLSDS_A_DEV_DSCP, conf->dscp, sizeof(conf->dscp)) ||
	    put_table(skb, MPLSDS_A_DEV_PCP, conf->pcp, sizeof(conf->pcp)) ||
	    (conf->meter && nla_put_string(skb, MPLSDS_A_DEV_METER, conf->meter->named.name)))
		return -EMSGSIZE;
	for (phb = 0; counters && phb < MPLSDS_PHB_COUNT; phb++) {
		if (put_phb_stats(skb, obj, phb))
			return -EMSGSIZE;
	}
	return 0;
}

static void *next(struct lsr *lsr, unsigned long *key)
{
	return port_next_configured(lsr, key);
}

static const struct nl_class dev_class = {
	.get = MPLSDS_CMD_DEV_GET,
	.ntf = MPLSDS_CMD_DEV_NTF,
	.del_ntf = MPLSDS_CMD_DEV_DEL_NTF,
	.put_key = put_key,
	.put = put,
	.next = next,
};

/* Replaces the table that @table is the attribute of, if it is there. */
static int parse_table(struct genl_info *info, const struct nlattr *table, struct port_conf *conf)
{
	const struct nlattr *attr;
	struct nl_entry entry;
	int rem, err;
	bool dscp;
	u8 *slot;

	if (!table)
		return 0;
	dscp = nla_type(table) == MPLSDS_A_DEV_DSCP;
	if (dscp)
		memcpy(conf->dscp, dscp_to_phb, sizeof(conf->dscp));
	else
		memset(conf->pcp, 0, sizeof(conf->pcp));

	nla_for_each_nested(attr, table, rem) {
		err = nl_parse_entry(info, attr, &entry);
		if (err)
			return err;
		if (entry.ce)
			return nl_refuse(info, attr, -EINVAL, "only a map has congestion marks");
		if (!dscp && entry.code >= PCP_COUNT)
			return nl_refuse(info, attr, -ERANGE, "a PCP is from 0 to 7");
		slot = dscp ? &conf->dscp[entry.code] : &conf->pcp[entry.phb];
		if (*slot & CONF_NAMED)
			return nl_refuse(info, attr, -EINVAL,
					 "a DSCP, or the PCP of a PHB, is given twice");
		*slot = (dscp ? entry.phb : entry.code) | CONF_NAMED;
	}
	return 0;
}

static int parse_conf(struct genl_info *info, const struct net_device *dev, struct port_conf *conf)
{
	const struct nlattr *meter = info->attrs[MPLSDS_A_DEV_METER];
	const struct nlattr *dscp = info->attrs[MPLSDS_A_DEV_DSCP];
	const struct nlattr *map = info->attrs[MPLSDS_A_DEV_MAP];
	const struct nlattr *pcp = info->attrs[MPLSDS_A_DEV_PCP];

	conf->role = nl_u8_or(info->attrs[MPLSDS_A_DEV_ROLE], conf->role);
	conf->model = nl_u8_or(info->attrs[MPLSDS_A_DEV_MODEL], conf->model);
	if (map) {
		conf->map = nl_find_map(info, map);
		if (IS_ERR(conf->map))
			return PTR_ERR(conf->map);
	}
	if (meter) {
		conf->meter = *(const char *)nla_data(meter) ? nl_find_meter(info, meter) : NULL;
		if (IS_ERR(conf->meter))
			return PTR_ERR(conf->meter);
	}
	if (pcp && nla_len(pcp) && !is_vlan_dev(dev))
		return nl_refuse(info, pcp, -EINVAL, "only a VLAN device takes a PCP table");
	return parse_table(info, dscp, conf) ?: parse_table(info, pcp, conf);
}

static struct net_device *find_dev(struct genl_info *info)
{
	return nl_find_dev(info, info->attrs[MPLSDS_A_DEV_IFINDEX],
			   info->attrs[MPLSDS_A_DEV_IFNAME]);
}

static struct port *find_configured(struct genl_info *info)
{
	struct net_device *dev = find_dev(info);
	struct port *port;

	if (IS_ERR(dev))
		return ERR_CAST(dev);
	port = port_find(nl_lsr(info), dev->ifindex);
	if (!port_is_configured(port))
		return ERR_PTR(nl_refuse(info, NULL, -ENOENT, "the device has no settings"));
	return port;
}

int nl_dev_get(struct sk_buff *skb, struct genl_info *info)
{
	struct port *port = find_configured(info);

	return PTR_ERR_OR_ZERO(port) ?: nl_reply(info, &dev_class, port);
}

int nl_dev_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	return nl_dump(skb, cb, &dev_class);
}

int nl_dev_set(struct sk_buff *skb, struct genl_info *info)
{
	struct net_device *dev = find_dev(info);
	struct lsr *lsr = nl_lsr(info);
	struct port_conf conf;
	struct port *port;
	int err;

	if (IS_ERR(dev))
		return PTR_ERR(dev);
	if (dev_is_loop(dev) || dev == lsr->head)
		return nl_refuse(info, NULL, -EINVAL,
				 "lo, VRFs and the head end need no settings: enable the links");

	port = port_find(lsr, dev->ifindex);
	conf = port ? *port_conf(port) : lsr->blank_conf;
	err = parse_conf(info, dev, &conf);
	if (err)
		return err;
	port = port_configure(lsr, dev, &conf);
	return PTR_ERR_OR_ZERO(port) ?: nl_changed(info, &dev_class, port);
}

void nl_dev_notify_del(struct port *port)
{
	nl_notify_del(port->lsr, &dev_class, port);
}

int nl_dev_del(struct sk_buff *skb, struct genl_info *info)
{
	struct port *port = find_configured(info);

	if (IS_ERR(port))
		return PTR_ERR(port);
	nl_dev_notify_del(port);
	port_unconfigure(port);
	return 0;
}
