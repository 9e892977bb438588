// SPDX-License-Identifier: GPL-2.0
#include "netlink.h"

const struct nla_policy nl_map_policy[MPLSDS_A_MAP_EXP + 1] = {
	[MPLSDS_A_MAP_NAME] = NL_POLICY_NAME,
	[MPLSDS_A_MAP_EXP] = NLA_POLICY_NESTED(nl_table_policy),
};

static int put_key(struct sk_buff *skb, struct lsr *lsr, void *obj)
{
	const struct exp_map *map = obj;

	return nla_put_string(skb, MPLSDS_A_MAP_NAME, map->named.name);
}

static int put(struct sk_buff *skb, void *obj, bool counters)
{
	struct nlattr *nest = nla_nest_start(skb, MPLSDS_A_MAP_EXP);
	const struct exp_map *map = obj;
	const u8 *phb = map_table(map)->phb;
	unsigned int exp;

	if (!nest)
		return -EMSGSIZE;
	for (exp = 0; exp < EXP_COUNT; exp++) {
		if (!(phb[exp] & MAP_UNMAPPED) &&
		    nl_put_entry(skb, exp, phb[exp] & PHB_MASK, phb[exp] & MAP_CE))
			return -EMSGSIZE;
	}
	nla_nest_end(skb, nest);
	return nla_put_u32(skb, MPLSDS_A_MAP_USERS, map->named.users);
}

static void *next(struct lsr *lsr, unsigned long *key)
{
	return map_next(lsr, key);
}

static const struct nl_class map_class = {
	.get = MPLSDS_CMD_MAP_GET,
	.ntf = MPLSDS_CMD_MAP_NTF,
	.del_ntf = MPLSDS_CMD_MAP_DEL_NTF,
	.put_key = put_key,
	.put = put,
	.next = next,
};

static int parse_entries(struct genl_info *info, const struct nlattr *table, u8 phb[EXP_COUNT])
{
	const struct nlattr *attr;
	struct nl_entry entry;
	int rem, err, exp;

	if (!table || !nla_len(table))
		return nl_refuse(info, table, -EINVAL, "a map needs at least one entry");

	memset(phb, MPLSDS_PHB_DF | MAP_UNMAPPED, EXP_COUNT);
	nla_for_each_nested(attr, table, rem) {
		err = nl_parse_entry(info, attr, &entry);
		if (err)
			return err;
		if (entry.code >= EXP_COUNT)
			return nl_refuse(info, attr, -ERANGE, "an EXP is from 0 to 7");
		if (!(phb[entry.code] & MAP_UNMAPPED))
			return nl_refuse(info, attr, -EINVAL, "an EXP is given twice");
		phb[entry.code] = entry.phb | (entry.ce ? MAP_CE : 0);
	}

	for (exp = 0; exp < EXP_COUNT; exp++) {
		if (phb[exp] & MAP_CE && !memchr(phb, phb[exp] & PHB_MASK, EXP_COUNT))
			return nl_refuse(info, table, -EINVAL,
					 "a PHB with a congestion-marked EXP needs an unmarked one too");
	}
	return 0;
}

int nl_map_get(struct sk_buff *skb, struct genl_info *info)
{
	struct exp_map *map = nl_find_map(info, info->attrs[MPLSDS_A_MAP_NAME]);

	return PTR_ERR_OR_ZERO(map) ?: nl_reply(info, &map_class, map);
}

int nl_map_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	return nl_dump(skb, cb, &map_class);
}

int nl_map_set(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *name = info->attrs[MPLSDS_A_MAP_NAME];
	struct exp_map *map;
	u8 phb[EXP_COUNT];
	int err;

	err = nl_check_name(info, name) ?: parse_entries(info, info->attrs[MPLSDS_A_MAP_EXP], phb);
	if (err)
		return err;
	map = map_set(nl_lsr(info), nla_data(name), phb);
	if (map == ERR_PTR(-ENOSPC))
		GENL_SET_ERR_MSG(info, "there are " __stringify(MPLSDS_MAX_MAPS) " maps already");
	return PTR_ERR_OR_ZERO(map) ?: nl_changed(info, &map_class, map);
}

int nl_map_del(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *name = info->attrs[MPLSDS_A_MAP_NAME];
	struct exp_map *map = nl_find_map(info, name);
	struct lsr *lsr = nl_lsr(info);

	if (IS_ERR(map))
		return PTR_ERR(map);
	if (map->named.users && map != &lsr->default_map)
		return nl_refuse(info, name, -EBUSY, "the map is in use by an LSP or a device");
	nl_notify_del(lsr, &map_class, map);
	map_delete(lsr, map);
	return 0;
}
