// SPDX-License-Identifier: GPL-2.0
/* The family's commands, and the replies, dumps and notifications that all objects share. */
#include <linux/module.h>
#include <net/sock.h>

#include "netlink.h"

static struct genl_family family;

/* Guarded by the RTNL. Devices go on leaving while the module is unloaded. */
static bool family_is_registered;

enum detail {
	KEY_ONLY,
	SETTINGS,
	WITH_COUNTERS,
};

struct request {
	struct lsr *lsr;
	u32 portid;
	u32 seq;
	int flags;
	u8 cmd;
	enum detail detail;
};

static int message_put(struct sk_buff *skb, const struct request *req, const struct nl_class *class,
		       void *obj)
{
	void *hdr = genlmsg_put(skb, req->portid, req->seq, &family, req->flags, req->cmd);

	if (!hdr)
		return -EMSGSIZE;
	if ((class->put_key && class->put_key(skb, req->lsr, obj)) ||
	    (req->detail != KEY_ONLY && class->put(skb, obj, req->detail == WITH_COUNTERS))) {
		genlmsg_cancel(skb, hdr);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, hdr);
	return 0;
}

/* Only an LSP with very many next hops needs the second size. */
static struct sk_buff *message_new(const struct request *req, const struct nl_class *class,
				   void *obj)
{
	const unsigned int sizes[] = { NLMSG_GOODSIZE, SKB_WITH_OVERHEAD(MPLSDS_MAX_MESSAGE) };
	struct sk_buff *skb;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		skb = alloc_skb(sizes[i], GFP_KERNEL);
		if (!skb || !message_put(skb, req, class, obj))
			return skb;
		nlmsg_free(skb);
	}
	return NULL;
}

int nl_reply(struct genl_info *info, const struct nl_class *class, void *obj)
{
	struct request req = { nl_lsr(info), info->snd_portid, info->snd_seq, 0,
			       class->get,   WITH_COUNTERS };
	struct sk_buff *skb = message_new(&req, class, obj);

	return skb ? genlmsg_reply(skb, info) : -ENOMEM;
}

/* cb->args[0] is the key to go on from. */
int nl_dump(struct sk_buff *skb, struct netlink_callback *cb, const struct nl_class *class)
{
	struct request req = { NULL,
			       NETLINK_CB(cb->skb).portid,
			       cb->nlh->nlmsg_seq,
			       NLM_F_MULTI,
			       class->get,
			       WITH_COUNTERS };
	unsigned long key = cb->args[0];
	struct lsr *lsr;
	void *obj;

	if (nlmsg_attrlen(cb->nlh, GENL_HDRLEN)) {
		NL_SET_ERR_MSG(cb->extack, "a dump takes no attributes");
		return -EINVAL;
	}
	lsr = lsr_lock(sock_net(skb->sk));
	if (!lsr)
		return -ENOMEM;
	req.lsr = lsr;
	while ((obj = class->next(lsr, &key)) && !message_put(skb, &req, class, obj))
		key++;
	lsr_unlock(lsr);
	cb->args[0] = key;
	if (!obj)
		return 0;

	/*
	 * One object alone is too big. Ask for a larger buffer only now, so that a reader with a
	 * small one is served as long as can be; an empty read would look like the end.
	 */
	if (!skb->len) {
		if (cb->min_dump_alloc ||
		    !nlmsg_put(skb, req.portid, req.seq, NLMSG_NOOP, 0, NLM_F_MULTI))
			return -EMSGSIZE;
		cb->min_dump_alloc = SKB_WITH_OVERHEAD(MPLSDS_MAX_MESSAGE);
	}
	return skb->len;
}

static void notify(struct lsr *lsr, u8 cmd, enum detail detail, const struct nl_class *class,
		   void *obj)
{
	struct request req = { .lsr = lsr, .cmd = cmd, .detail = detail };
	struct sk_buff *skb;

	if (!family_is_registered || !lsr->head || !genl_has_listeners(&family, lsr->net, 0))
		return;
	skb = message_new(&req, class, obj);
	if (skb)
		genlmsg_multicast_netns(&family, lsr->net, skb, 0, 0, GFP_KERNEL);
	else
		genl_set_err(&family, lsr->net, 0, 0, -ENOBUFS);
}

/* Ends a request that made or changed @obj. */
int nl_changed(struct genl_info *info, const struct nl_class *class, void *obj)
{
	int err = lsr_keep(nl_lsr(info), info->extack);

	if (!err)
		notify(nl_lsr(info), class->ntf, SETTINGS, class, obj);
	return err;
}

void nl_notify_del(struct lsr *lsr, const struct nl_class *class, void *obj)
{
	notify(lsr, class->del_ntf, KEY_ONLY, class, obj);
}

static int nl_flush(struct sk_buff *skb, struct genl_info *info)
{
	static const struct nl_class everything = { .del_ntf = MPLSDS_CMD_FLUSH_NTF };

	lsr_flush(nl_lsr(info));
	nl_notify_del(nl_lsr(info), &everything, NULL);
	return 0;
}

static int nl_pre_doit(const struct genl_split_ops *ops, struct sk_buff *skb,
		       struct genl_info *info)
{
	info->user_ptr[0] = lsr_lock(genl_info_net(info));
	return nl_lsr(info) ? 0 : -ENOMEM;
}

static void nl_post_doit(const struct genl_split_ops *ops, struct sk_buff *skb,
			 struct genl_info *info)
{
	lsr_unlock(nl_lsr(info));
}

/* Where an object's key comes first among its attributes, a lower maxattr admits the key alone. */
#define OP_GET(command, get, dump, attrs, max)                                             \
	{                                                                                  \
		.cmd = MPLSDS_CMD_##command, .doit = get, .dumpit = dump, .policy = attrs, \
		.maxattr = MPLSDS_A_##max                                                  \
	}
#define OP_CHANGE(command, change, attrs, max)                                \
	{                                                                     \
		.cmd = MPLSDS_CMD_##command, .doit = change, .policy = attrs, \
		.maxattr = MPLSDS_A_##max, .flags = GENL_UNS_ADMIN_PERM       \
	}

static const struct genl_ops ops[] = {
	OP_GET(MAP_GET, nl_map_get, nl_map_dump, nl_map_policy, MAP_NAME),
	OP_CHANGE(MAP_SET, nl_map_set, nl_map_policy, MAP_EXP),
	OP_CHANGE(MAP_DEL, nl_map_del, nl_map_policy, MAP_NAME),
	OP_GET(DEV_GET, nl_dev_get, nl_dev_dump, nl_dev_policy, DEV_IFNAME),
	OP_CHANGE(DEV_SET, nl_dev_set, nl_dev_policy, DEV_METER),
	OP_CHANGE(DEV_DEL, nl_dev_del, nl_dev_policy, DEV_IFNAME),
	OP_GET(LSP_GET, nl_lsp_get, nl_lsp_dump, nl_lsp_key_policy, LSP_MAX),
	OP_CHANGE(LSP_ADD, nl_lsp_set, nl_lsp_policy, LSP_MAX),
	OP_CHANGE(LSP_REPLACE, nl_lsp_set, nl_lsp_policy, LSP_MAX),
	OP_CHANGE(LSP_DEL, nl_lsp_del, nl_lsp_key_policy, LSP_MAX),
	OP_GET(METER_GET, nl_meter_get, nl_meter_dump, nl_meter_policy, METER_NAME),
	OP_CHANGE(METER_SET, nl_meter_set, nl_meter_policy, METER_RED_PHB),
	OP_CHANGE(METER_DEL, nl_meter_del, nl_meter_policy, METER_NAME),
	OP_GET(FLOW_GET, nl_flow_get, nl_flow_dump, nl_flow_policy, FLOW_OWNER),
	OP_CHANGE(FLOW_ADD, nl_flow_set, nl_flow_policy, FLOW_EMPTY),
	OP_CHANGE(FLOW_REPLACE, nl_flow_set, nl_flow_policy, FLOW_EMPTY),
	OP_CHANGE(FLOW_DEL, nl_flow_del, nl_flow_policy, FLOW_OWNER),
	{ .cmd = MPLSDS_CMD_STATS_GET, .doit = nl_stats_get },
	{ .cmd = MPLSDS_CMD_FLUSH, .doit = nl_flush, .flags = GENL_UNS_ADMIN_PERM },
};

static const struct genl_multicast_group groups[] = {
	{ .name = MPLSDS_MCGRP_MONITOR },
};

static struct genl_family family __ro_after_init = {
	.name = MPLSDS_FAMILY_NAME,
	.version = MPLSDS_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.pre_doit = nl_pre_doit,
	.post_doit = nl_post_doit,
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

static void family_set_registered(bool registered)
{
	rtnl_lock();
	family_is_registered = registered;
	rtnl_unlock();
}

/* Nothing is announced before a request has come, so the flag can be set first. */
int __init nl_register(void)
{
	family_set_registered(true);
	return genl_register_family(&family);
}

void nl_unregister(void)
{
	family_set_registered(false);
	genl_unregister_family(&family);
}
