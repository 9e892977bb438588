// SPDX-License-Identifier: GPL-2.0
/* The flow commands. */
#include <linux/mpls.h>
#include <net/ipv6.h>

#include "flow_rules.h"
#include "ilm.h"
#include "netlink.h"

static nla_range_const struct netlink_range_validation rate_range = { 1, MPLSDS_MAX_RATE };
static nla_range_const struct netlink_range_validation burst_range = { 1, MPLSDS_MAX_BURST };
static nla_range_const struct netlink_range_validation label_range = { MPLS_LABEL_FIRST_UNRESERVED,
								       LABEL_MAX };

static const struct nla_policy key_policy[MPLSDS_A_KEY_MAX + 1] = {
	[MPLSDS_A_KEY_SRC4] = { .type = NLA_U32 },
	[MPLSDS_A_KEY_SRC6] = NLA_POLICY_EXACT_LEN(sizeof(struct in6_addr)),
	[MPLSDS_A_KEY_DST4] = { .type = NLA_U32 },
	[MPLSDS_A_KEY_DST6] = NLA_POLICY_EXACT_LEN(sizeof(struct in6_addr)),
	[MPLSDS_A_KEY_PROTOCOL] = NLA_POLICY_MIN(NLA_U8, 1),
	[MPLSDS_A_KEY_SPORT] = { .type = NLA_U16 },
	[MPLSDS_A_KEY_DPORT] = { .type = NLA_U16 },
	[MPLSDS_A_KEY_SPI] = NLA_POLICY_MIN(NLA_U32, 1),
	[MPLSDS_A_KEY_DSCP] = NLA_POLICY_MAX(NLA_U8, DSCP_COUNT - 1),
};

const struct nla_policy nl_flow_policy[MPLSDS_A_FLOW_EMPTY + 1] = {
	[MPLSDS_A_FLOW_KEY] = NLA_POLICY_NESTED(key_policy),
	[MPLSDS_A_FLOW_OWNER] = NLA_POLICY_MIN(NLA_U8, 1),
	[MPLSDS_A_FLOW_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &label_range),
	[MPLSDS_A_FLOW_PHB] = NL_POLICY_PHB,
	[MPLSDS_A_FLOW_RATE] = NLA_POLICY_FULL_RANGE(NLA_U64, &rate_range),
	[MPLSDS_A_FLOW_BURST] = NLA_POLICY_FULL_RANGE(NLA_U32, &burst_range),
	[MPLSDS_A_FLOW_BUCKET] = NLA_POLICY_MIN(NLA_U64, 1),
	[MPLSDS_A_FLOW_EMPTY] = { .type = NLA_FLAG },
};

static int put_address(struct sk_buff *skb, const struct flow_key *key, const struct in6_addr *addr,
		       int type4, int type6)
{
	return key->family == NFPROTO_IPV6 ? nla_put_in6_addr(skb, type6, addr) :
					     nla_put_in_addr(skb, type4, addr->s6_addr32[0]);
}

static int put_selector(struct sk_buff *skb, const struct flow_key *key)
{
	if (key->shape == FLOW_DSCP)
		return nla_put_u8(skb, MPLSDS_A_KEY_DSCP, key->dscp);
	if (nla_put_u8(skb, MPLSDS_A_KEY_PROTOCOL, key->protocol))
		return -EMSGSIZE;
	if (!flow_has_ports(key->protocol))
		return key->spi ? nla_put_u32(skb, MPLSDS_A_KEY_SPI, ntohl(key->spi)) : 0;
	if (flow_has_source(key) && nla_put_u16(skb, MPLSDS_A_KEY_SPORT, ntohs(key->sport)))
		return -EMSGSIZE;
	return nla_put_u16(skb, MPLSDS_A_KEY_DPORT, ntohs(key->dport));
}

static int put_key(struct sk_buff *skb, struct lsr *lsr, void *obj)
{
	struct nlattr *nest = nla_nest_start(skb, MPLSDS_A_FLOW_KEY);
	const struct flow_key *key = &((struct flow *)obj)->key;

	if (!nest ||
	    (flow_has_source(key) &&
	     put_address(skb, key, &key->src, MPLSDS_A_KEY_SRC4, MPLSDS_A_KEY_SRC6)) ||
	    put_address(skb, key, &key->dst, MPLSDS_A_KEY_DST4, MPLSDS_A_KEY_DST6) ||
	    put_selector(skb, key))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_u64(struct sk_buff *skb, int type, u64 value)
{
	return nla_put_u64_64bit(skb, type, value, MPLSDS_A_FLOW_PAD);
}

static int put_bucket(struct sk_buff *skb, const struct flow_bucket *bucket)
{
	if (put_u64(skb, MPLSDS_A_FLOW_RATE, bucket->tcm.params.cir) ||
	    nla_put_u32(skb, MPLSDS_A_FLOW_BURST, bucket->tcm.params.cbs))
		return -EMSGSIZE;
	return bucket->number ? put_u64(skb, MPLSDS_A_FLOW_BUCKET, bucket->number) : 0;
}

static int put_counters(struct sk_buff *skb, struct flow *flow)
{
	struct counter_sum steered, excess;

	spin_lock_bh(&flow->lock);
	steered = flow->steered;
	excess = flow->excess;
	spin_unlock_bh(&flow->lock);

	if (put_u64(skb, MPLSDS_A_FLOW_PACKETS, steered.packets) ||
	    put_u64(skb, MPLSDS_A_FLOW_BYTES, steered.bytes) ||
	    put_u64(skb, MPLSDS_A_FLOW_EXCESS_PACKETS, excess.packets))
		return -EMSGSIZE;
	return put_u64(skb, MPLSDS_A_FLOW_EXCESS_BYTES, excess.bytes);
}

static int put(struct sk_buff *skb, void *obj, bool counters)
{
	struct flow *flow = obj;

	if ((flow->owner && nla_put_u8(skb, MPLSDS_A_FLOW_OWNER, flow->owner)) ||
	    nla_put_u32(skb, MPLSDS_A_FLOW_LABEL, flow->label) ||
	    (flow->phb != PHB_NONE && nla_put_u8(skb, MPLSDS_A_FLOW_PHB, flow->phb)) ||
	    (flow->bucket && put_bucket(skb, flow->bucket)))
		return -EMSGSIZE;
	return counters ? put_counters(skb, flow) : 0;
}

static void *next(struct lsr *lsr, unsigned long *key)
{
	return flow_next(&lsr->flows, key);
}

static const struct nl_class flow_class = {
	.get = MPLSDS_CMD_FLOW_GET,
	.ntf = MPLSDS_CMD_FLOW_NTF,
	.del_ntf = MPLSDS_CMD_FLOW_DEL_NTF,
	.put_key = put_key,
	.put = put,
	.next = next,
};

static int parse_addresses(struct genl_info *info, struct nlattr **tb, struct flow_key *key)
{
	const struct nlattr *dst4 = tb[MPLSDS_A_KEY_DST4], *dst6 = tb[MPLSDS_A_KEY_DST6];
	const struct nlattr *src4 = tb[MPLSDS_A_KEY_SRC4], *src6 = tb[MPLSDS_A_KEY_SRC6];
	__be32 *dst = key->dst.s6_addr32;

	if (!dst4 == !dst6)
		return nl_refuse(info, dst6, -EINVAL, "a flow needs one destination");
	if (dst4 ? src6 : src4)
		return nl_refuse(info, dst4 ? src6 : src4, -EINVAL,
				 "the source and the destination are of different families");

	key->family = dst4 ? NFPROTO_IPV4 : NFPROTO_IPV6;
	nla_memcpy(&key->dst, dst4 ?: dst6, sizeof(key->dst));
	if (src4 || src6)
		nla_memcpy(&key->src, src4 ?: src6, sizeof(key->src));
	if (ipv6_addr_any(&key->dst) || (dst4 ? ipv4_is_multicast(*dst) || ipv4_is_lbcast(*dst) :
						ipv6_addr_is_multicast(&key->dst)))
		return nl_refuse(info, dst4 ?: dst6, -EINVAL, "the destination must be unicast");
	if (dst6 && ipv6_addr_type(&key->dst) & IPV6_ADDR_LINKLOCAL)
		return nl_refuse(info, dst6, -EINVAL, "the destination must not be link-local");
	return 0;
}

static int parse_selector(struct genl_info *info, struct nlattr **tb, struct flow_key *key)
{
	const struct nlattr *sport = tb[MPLSDS_A_KEY_SPORT], *dport = tb[MPLSDS_A_KEY_DPORT];
	const struct nlattr *spi = tb[MPLSDS_A_KEY_SPI], *dscp = tb[MPLSDS_A_KEY_DSCP];
	bool source = tb[MPLSDS_A_KEY_SRC4] || tb[MPLSDS_A_KEY_SRC6];

	key->protocol = nl_u8_or(tb[MPLSDS_A_KEY_PROTOCOL], 0);
	if (!key->protocol == !dscp)
		return nl_refuse(info, dscp, -EINVAL, "a flow needs either a protocol or a DSCP");
	if (spi && !flow_has_spi(key->protocol))
		return nl_refuse(info, spi, -EINVAL, "only ESP and AH have an SPI");
	if (!flow_has_ports(key->protocol) && (sport || dport))
		return nl_refuse(info, sport ?: dport, -EINVAL,
				 "only TCP, UDP, UDP-Lite, SCTP and DCCP have ports");
	if (flow_has_ports(key->protocol) && (!dport || !sport != !source))
		return nl_refuse(info, sport, -EINVAL,
				 "the protocol needs a port with each address, and no other");
	if (dscp && !source)
		return nl_refuse(info, dscp, -EINVAL, "a flow by DSCP needs a source");

	if (dscp) {
		key->shape = FLOW_DSCP;
		key->dscp = flow_dscp(nla_get_u8(dscp));
	} else if (spi) {
		key->shape = source ? FLOW_SPI : FLOW_SPI_ANY_SOURCE;
		key->spi = htonl(nla_get_u32(spi));
	} else {
		key->shape = source ? FLOW_PORTS : FLOW_PORTS_ANY_SOURCE;
		key->sport = sport ? htons(nla_get_u16(sport)) : 0;
		key->dport = dport ? htons(nla_get_u16(dport)) : 0;
	}
	return 0;
}

/* Returns NULL if no flow has the request's key. */
static struct flow *lookup(struct genl_info *info, struct flow_key *key)
{
	const struct nlattr *nest = info->attrs[MPLSDS_A_FLOW_KEY];
	struct nlattr *tb[MPLSDS_A_KEY_MAX + 1];
	int err;

	if (!nest)
		return ERR_PTR(nl_refuse(info, NULL, -EINVAL, "a key is needed"));
	memset(key, 0, sizeof(*key));
	err = nla_parse_nested(tb, MPLSDS_A_KEY_MAX, nest, key_policy, info->extack);
	err = err ?: parse_addresses(info, tb, key);
	err = err ?: parse_selector(info, tb, key);
	return err ? ERR_PTR(err) : flow_find(&nl_lsr(info)->flows, key);
}

static bool is_anothers(const struct genl_info *info, const struct flow *flow)
{
	return nl_u8_or(info->attrs[MPLSDS_A_FLOW_OWNER], flow->owner) != flow->owner;
}

static struct flow *find(struct genl_info *info)
{
	struct flow_key key;
	struct flow *flow = lookup(info, &key);

	if (IS_ERR(flow) || (flow && !is_anothers(info, flow)))
		return flow;
	return ERR_PTR(nl_refuse(info, info->attrs[MPLSDS_A_FLOW_KEY], -ENOENT, "no such flow"));
}

int nl_flow_get(struct sk_buff *skb, struct genl_info *info)
{
	struct flow *flow = find(info);

	return PTR_ERR_OR_ZERO(flow) ?: nl_reply(info, &flow_class, flow);
}

int nl_flow_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	return nl_dump(skb, cb, &flow_class);
}

static int parse_conf(struct genl_info *info, struct flow_conf *conf)
{
	const struct nlattr *bucket = info->attrs[MPLSDS_A_FLOW_BUCKET];
	const struct nlattr *burst = info->attrs[MPLSDS_A_FLOW_BURST];
	const struct nlattr *empty = info->attrs[MPLSDS_A_FLOW_EMPTY];
	const struct nlattr *label = info->attrs[MPLSDS_A_FLOW_LABEL];
	const struct nlattr *rate = info->attrs[MPLSDS_A_FLOW_RATE];
	const struct nlattr *policing = rate ?: burst;

	if (!label)
		return nl_refuse(info, NULL, -EINVAL, "the label of a local LSP is needed");
	policing = policing ?: bucket ?: empty;
	if (policing && !(rate && burst))
		return nl_refuse(info, policing, -EINVAL,
				 "policing needs both a rate and a burst size");
	*conf = (struct flow_conf){
		.profile.cir = rate ? nla_get_u64(rate) : 0,
		.profile.cbs = burst ? nla_get_u32(burst) : 0,
		.bucket = bucket ? nla_get_u64(bucket) : 0,
		.label = nla_get_u32(label),
		.phb = nl_u8_or(info->attrs[MPLSDS_A_FLOW_PHB], PHB_NONE),
		.owner = nl_u8_or(info->attrs[MPLSDS_A_FLOW_OWNER], 0),
		.empty = empty,
	};
	return 0;
}

int nl_flow_set(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[MPLSDS_A_FLOW_KEY];
	struct lsr *lsr = nl_lsr(info);
	struct flow_conf conf;
	struct flow_key key;
	struct flow *flow;
	int err;

	flow = lookup(info, &key);
	err = PTR_ERR_OR_ZERO(flow) ?: parse_conf(info, &conf);
	if (err)
		return err;
	if (flow && info->genlhdr->cmd == MPLSDS_CMD_FLOW_ADD)
		return nl_refuse(info, attr, -EEXIST,
				 "a flow has this key already: replace or delete it");
	if (flow && is_anothers(info, flow))
		return nl_refuse(info, attr, -EEXIST, "a flow of another owner has this key");
	if (!flow && lsr->flows.count == MPLSDS_MAX_FLOWS)
		return nl_refuse(info, NULL, -ENOSPC, "the namespace has too many flows");

	if (flow) {
		err = flow_change(&lsr->flows, flow, &conf);
	} else {
		flow = flow_add(lsr, &key, &conf);
		err = PTR_ERR_OR_ZERO(flow);
	}
	return err ?: nl_changed(info, &flow_class, flow);
}

int nl_flow_del(struct sk_buff *skb, struct genl_info *info)
{
	struct flow *flow = find(info);

	if (IS_ERR(flow))
		return PTR_ERR(flow);
	nl_notify_del(nl_lsr(info), &flow_class, flow);
	flow_delete(nl_lsr(info), flow);
	return 0;
}
