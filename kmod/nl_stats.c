// SPDX-License-Identifier: GPL-2.0
/* The named counters. The names come from here, so an older command can show a newer one. */
#include "netlink.h"

static const struct {
	const char *name;
	bool drop;
} counter_info[MPLSDS_COUNTER_COUNT] = {
	[MPLSDS_DROP_TRUNCATED] = { "truncated", true },
	[MPLSDS_DROP_NO_BOTTOM] = { "no_bottom", true },
	[MPLSDS_DROP_TOO_DEEP] = { "too_deep", true },
	[MPLSDS_DROP_RESERVED_LABEL] = { "reserved_label", true },
	[MPLSDS_DROP_BAD_PAYLOAD] = { "bad_payload", true },
	[MPLSDS_DROP_TTL_EXPIRED] = { "ttl_expired", true },
	[MPLSDS_DROP_NO_LSP] = { "no_lsp", true },
	[MPLSDS_DROP_NO_CLASS] = { "no_class", true },
	[MPLSDS_DROP_LINK_DOWN] = { "link_down", true },
	[MPLSDS_DROP_NO_NEIGHBOUR] = { "no_neighbour", true },
	[MPLSDS_DROP_TOO_BIG] = { "too_big", true },
	[MPLSDS_DROP_METER] = { "meter", true },
	[MPLSDS_DROP_NOT_ECT] = { "not_ect", true },
	[MPLSDS_DROP_OFFLOAD] = { "offload", true },
	[MPLSDS_DROP_NO_MEMORY] = { "no_memory", true },
	[MPLSDS_EVENT_UNMAPPED_EXP] = { "unmapped_exp" },
	[MPLSDS_EVENT_LOCAL_LABEL] = { "local_label" },
	[MPLSDS_EVENT_FRAGMENTED] = { "fragmented" },
	[MPLSDS_EVENT_ICMP_SENT] = { "icmp_sent" },
	[MPLSDS_EVENT_ICMP_LIMITED] = { "icmp_limited" },
	[MPLSDS_EVENT_FLOW_EXCESS] = { "flow_excess" },
	[MPLSDS_EVENT_FLOW_NO_LSP] = { "flow_no_lsp" },
	[MPLSDS_DROP_NOT_L_LSP] = { "not_l_lsp", true },
};

static int put(struct sk_buff *skb, void *obj, bool counters)
{
	const struct lsr *lsr = obj;
	struct nlattr *nest;
	unsigned int id;

	for (id = MPLSDS_NOT_DROPPED + 1; id < MPLSDS_COUNTER_COUNT; id++) {
		nest = nla_nest_start(skb, MPLSDS_A_STATS_COUNTER);
		if (!nest || nla_put_u32(skb, MPLSDS_A_COUNTER_ID, id) ||
		    nla_put_string(skb, MPLSDS_A_COUNTER_NAME, counter_info[id].name) ||
		    (counter_info[id].drop && nla_put_flag(skb, MPLSDS_A_COUNTER_DROP)) ||
		    nla_put_u64_64bit(skb, MPLSDS_A_COUNTER_VALUE,
				      counter_read(lsr->counters + id).packets,
				      MPLSDS_A_COUNTER_PAD))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return 0;
}

int nl_stats_get(struct sk_buff *skb, struct genl_info *info)
{
	static const struct nl_class stats_class = { .get = MPLSDS_CMD_STATS_GET, .put = put };

	return nl_reply(info, &stats_class, nl_lsr(info));
}
