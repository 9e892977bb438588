// SPDX-License-Identifier: GPL-2.0
/* Attributes that several objects have: names, devices and the rows of a table. */
#include <linux/ctype.h>

#include "meter.h"
#include "netlink.h"

static const struct nla_policy entry_policy[MPLSDS_A_ENTRY_MAX + 1] = {
	[MPLSDS_A_ENTRY_CODE] = NLA_POLICY_MAX(NLA_U8, DSCP_COUNT - 1),
	[MPLSDS_A_ENTRY_PHB] = NL_POLICY_PHB,
	[MPLSDS_A_ENTRY_CE] = { .type = NLA_FLAG },
};

const struct nla_policy nl_table_policy[MPLSDS_A_TABLE_MAX + 1] = {
	[MPLSDS_A_TABLE_ENTRY] = NLA_POLICY_NESTED(entry_policy),
};

int nl_parse_entry(struct genl_info *info, const struct nlattr *attr, struct nl_entry *entry)
{
	struct nlattr *tb[MPLSDS_A_ENTRY_MAX + 1];
	int err = nla_parse_nested(tb, MPLSDS_A_ENTRY_MAX, attr, entry_policy, info->extack);

	if (err)
		return err;
	if (!tb[MPLSDS_A_ENTRY_CODE] || !tb[MPLSDS_A_ENTRY_PHB])
		return nl_refuse(info, attr, -EINVAL, "an entry needs a code and a PHB");
	entry->code = nla_get_u8(tb[MPLSDS_A_ENTRY_CODE]);
	entry->phb = nla_get_u8(tb[MPLSDS_A_ENTRY_PHB]);
	entry->ce = tb[MPLSDS_A_ENTRY_CE];
	return 0;
}

int nl_put_entry(struct sk_buff *skb, u8 code, u8 phb, bool ce)
{
	struct nlattr *nest = nla_nest_start(skb, MPLSDS_A_TABLE_ENTRY);

	if (!nest || nla_put_u8(skb, MPLSDS_A_ENTRY_CODE, code) ||
	    nla_put_u8(skb, MPLSDS_A_ENTRY_PHB, phb) ||
	    (ce && nla_put_flag(skb, MPLSDS_A_ENTRY_CE)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

/* A name needs no quoting anywhere. */
int nl_check_name(struct genl_info *info, const struct nlattr *attr)
{
	const char *c;

	if (!attr || !*(const char *)nla_data(attr))
		return nl_refuse(info, attr, -EINVAL, "a name is needed");
	for (c = nla_data(attr); *c; c++) {
		if (!isascii(*c) || !(isalnum(*c) || strchr("_.-", *c)))
			return nl_refuse(info, attr, -EINVAL,
					 "a name is made of letters, digits, '_', '.' and '-'");
	}
	return 0;
}

struct net_device *nl_find_dev(struct genl_info *info, const struct nlattr *ifindex,
			       const struct nlattr *ifname)
{
	struct net *net = genl_info_net(info);
	struct net_device *dev;

	if (!ifindex == !ifname)
		return ERR_PTR(nl_refuse(info, ifname, -EINVAL,
					 "a device is needed, by either index or name"));
	dev = ifindex ? __dev_get_by_index(net, nla_get_u32(ifindex)) :
			__dev_get_by_name(net, nla_data(ifname));
	return dev ?: ERR_PTR(nl_refuse(info, ifindex ?: ifname, -ENODEV, "no such device"));
}

struct exp_map *nl_find_map(struct genl_info *info, const struct nlattr *attr)
{
	int err = nl_check_name(info, attr);

	if (err)
		return ERR_PTR(err);
	return map_find(nl_lsr(info), nla_data(attr)) ?:
		       ERR_PTR(nl_refuse(info, attr, -ENOENT, "no such map"));
}

struct meter *nl_find_meter(struct genl_info *info, const struct nlattr *attr)
{
	int err = nl_check_name(info, attr);

	if (err)
		return ERR_PTR(err);
	return meter_find(nl_lsr(info), nla_data(attr)) ?:
		       ERR_PTR(nl_refuse(info, attr, -ENOENT, "no such meter"));
}
