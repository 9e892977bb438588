/* SPDX-License-Identifier: GPL-2.0 */
/* The generic-netlink family. Every handler runs under the RTNL. */
#ifndef MPLSDS_NETLINK_H
#define MPLSDS_NETLINK_H

#include <net/genetlink.h>

#include "lsp.h"
#include "lsr.h"

/**
 * struct nl_class - how one kind of object is reported
 * @get: the command of a reply
 * @ntf: of a change
 * @del_ntf: of a deletion
 * @put_key: adds the attributes that name an object
 * @put: adds the others, with or without its counters
 * @next: the first object whose key is at least *key, which is set to that key
 */
struct nl_class {
	u8 get;
	u8 ntf;
	u8 del_ntf;
	int (*put_key)(struct sk_buff *skb, struct lsr *lsr, void *obj);
	int (*put)(struct sk_buff *skb, void *obj, bool counters);
	void *(*next)(struct lsr *lsr, unsigned long *key);
};

static inline struct lsr *nl_lsr(const struct genl_info *info)
{
	return info->user_ptr[0];
}

/* Returns @err, having said why and pointed at @attr, which may be NULL. */
#define nl_refuse(info, attr, err, msg)                         \
	({                                                      \
		NL_SET_ERR_MSG_ATTR((info)->extack, attr, msg); \
		err;                                            \
	})

static inline u8 nl_u8_or(const struct nlattr *attr, u8 absent)
{
	return attr ? nla_get_u8(attr) : absent;
}

int nl_register(void);
void nl_unregister(void);
int nl_reply(struct genl_info *info, const struct nl_class *class, void *obj);
int nl_dump(struct sk_buff *skb, struct netlink_callback *cb, const struct nl_class *class);
int nl_changed(struct genl_info *info, const struct nl_class *class, void *obj);
void nl_notify_del(struct lsr *lsr, const struct nl_class *class, void *obj);

/* nl_attr.c: attributes that several objects have. The finders return an ERR_PTR, with extack. */
#define NL_POLICY_NAME                                              \
	{                                                           \
		.type = NLA_NUL_STRING, .len = MPLSDS_NAME_SIZE - 1 \
	}
#define NL_POLICY_IFNAME                                       \
	{                                                      \
		.type = NLA_NUL_STRING, .len = ALTIFNAMSIZ - 1 \
	}
#define NL_POLICY_PHB NLA_POLICY_MAX(NLA_U8, MPLSDS_PHB_COUNT - 1)
#define NL_POLICY_PSC NLA_POLICY_MAX(NLA_U8, MPLSDS_PSC_COUNT - 1)
#define NL_POLICY_MODEL NLA_POLICY_MAX(NLA_U8, MPLSDS_MODEL_UNIFORM)

/* A row of a table. */
struct nl_entry {
	u8 code;
	u8 phb;
	bool ce;
};

extern const struct nla_policy nl_table_policy[MPLSDS_A_TABLE_MAX + 1];

int nl_parse_entry(struct genl_info *info, const struct nlattr *attr, struct nl_entry *entry);
int nl_put_entry(struct sk_buff *skb, u8 code, u8 phb, bool ce);
int nl_check_name(struct genl_info *info, const struct nlattr *attr);
struct net_device *nl_find_dev(struct genl_info *info, const struct nlattr *ifindex,
			       const struct nlattr *ifname);
struct exp_map *nl_find_map(struct genl_info *info, const struct nlattr *attr);
struct meter *nl_find_meter(struct genl_info *info, const struct nlattr *attr);

extern const struct nla_policy nl_map_policy[MPLSDS_A_MAP_EXP + 1];
int nl_map_get(struct sk_buff *skb, struct genl_info *info);
int nl_map_dump(struct sk_buff *skb, struct netlink_callback *cb);
int nl_map_set(struct sk_buff *skb, struct genl_info *info);
int nl_map_del(struct sk_buff *skb, struct genl_info *info);

extern const struct nla_policy nl_dev_policy[MPLSDS_A_DEV_METER + 1];
int nl_dev_get(struct sk_buff *skb, struct genl_info *info);
int nl_dev_dump(struct sk_buff *skb, struct netlink_callback *cb);
int nl_dev_set(struct sk_buff *skb, struct genl_info *info);
int nl_dev_del(struct sk_buff *skb, struct genl_info *info);
void nl_dev_notify_del(struct port *port);

extern const struct nla_policy nl_lsp_policy[MPLSDS_A_LSP_MAX + 1];
extern const struct nla_policy nl_lsp_key_policy[MPLSDS_A_LSP_MAX + 1];
struct lsp *nl_lsp_parse(struct genl_info *info, const struct port *from);
int nl_lsp_get(struct sk_buff *skb, struct genl_info *info);
int nl_lsp_dump(struct sk_buff *skb, struct netlink_callback *cb);
int nl_lsp_set(struct sk_buff *skb, struct genl_info *info);
int nl_lsp_del(struct sk_buff *skb, struct genl_info *info);
void nl_lsp_del_from(const struct port *port);

extern const struct nla_policy nl_meter_policy[MPLSDS_A_METER_RED_PHB + 1];
int nl_meter_get(struct sk_buff *skb, struct genl_info *info);
int nl_meter_dump(struct sk_buff *skb, struct netlink_callback *cb);
int nl_meter_set(struct sk_buff *skb, struct genl_info *info);
int nl_meter_del(struct sk_buff *skb, struct genl_info *info);

extern const struct nla_policy nl_flow_policy[MPLSDS_A_FLOW_EMPTY + 1];
int nl_flow_get(struct sk_buff *skb, struct genl_info *info);
int nl_flow_dump(struct sk_buff *skb, struct netlink_callback *cb);
int nl_flow_set(struct sk_buff *skb, struct genl_info *info);
int nl_flow_del(struct sk_buff *skb, struct genl_info *info);

int nl_stats_get(struct sk_buff *skb, struct genl_info *info);

#endif /* MPLSDS_NETLINK_H */
