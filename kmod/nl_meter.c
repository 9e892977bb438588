// SPDX-License-Identifier: GPL-2.0
#include "meter.h"
#include "netlink.h"

static nla_range_const struct netlink_range_validation rate_range = { 1, MPLSDS_MAX_RATE };
static nla_range_const struct netlink_range_validation burst_range = { 0, MPLSDS_MAX_BURST };

const struct nla_policy nl_meter_policy[MPLSDS_A_METER_RED_PHB + 1] = {
	[MPLSDS_A_METER_NAME] = NL_POLICY_NAME,
	[MPLSDS_A_METER_CIR] = NLA_POLICY_FULL_RANGE(NLA_U64, &rate_range),
	[MPLSDS_A_METER_CBS] = NLA_POLICY_FULL_RANGE(NLA_U32, &burst_range),
	[MPLSDS_A_METER_EBS] = NLA_POLICY_FULL_RANGE(NLA_U32, &burst_range),
	[MPLSDS_A_METER_PIR] = NLA_POLICY_FULL_RANGE(NLA_U64, &rate_range),
	[MPLSDS_A_METER_PBS] = NLA_POLICY_FULL_RANGE(NLA_U32, &burst_range),
	[MPLSDS_A_METER_AWARE] = NLA_POLICY_MAX(NLA_U8, 1),
	[MPLSDS_A_METER_YELLOW_ACTION] = NLA_POLICY_MAX(NLA_U8, MPLSDS_ACTION_REMARK),
	[MPLSDS_A_METER_YELLOW_PHB] = NL_POLICY_PHB,
	[MPLSDS_A_METER_RED_ACTION] = NLA_POLICY_MAX(NLA_U8, MPLSDS_ACTION_REMARK),
	[MPLSDS_A_METER_RED_PHB] = NL_POLICY_PHB,
};

/* The attributes of each colour. Green has no action. */
static const struct {
	u8 action;
	u8 phb;
	u8 packets;
	u8 bytes;
} colour_attrs[TCM_COLOURS] = {
	[TCM_GREEN] = { 0, 0, MPLSDS_A_METER_GREEN_PACKETS, MPLSDS_A_METER_GREEN_BYTES },
	[TCM_YELLOW] = { MPLSDS_A_METER_YELLOW_ACTION, MPLSDS_A_METER_YELLOW_PHB,
			 MPLSDS_A_METER_YELLOW_PACKETS, MPLSDS_A_METER_YELLOW_BYTES },
	[TCM_RED] = { MPLSDS_A_METER_RED_ACTION, MPLSDS_A_METER_RED_PHB, MPLSDS_A_METER_RED_PACKETS,
		      MPLSDS_A_METER_RED_BYTES },
};

static int put_key(struct sk_buff *skb, struct lsr *lsr, void *obj)
{
	const struct meter *meter = obj;

	return nla_put_string(skb, MPLSDS_A_METER_NAME, meter->named.name);
}

static int put_u64(struct sk_buff *skb, int type, u64 value)
{
	return nla_put_u64_64bit(skb, type, value, MPLSDS_A_METER_PAD);
}

static int put(struct sk_buff *skb, void *obj, bool counters)
{
	struct counter_sum seen[TCM_COLOURS];
	struct meter *meter = obj;
	const struct meter_conf *conf = &meter->conf;
	const struct tcm_params *p = &conf->params;
	unsigned int c;

	if (put_u64(skb, MPLSDS_A_METER_CIR, p->cir) ||
	    nla_put_u32(skb, MPLSDS_A_METER_CBS, p->cbs) ||
	    (p->pir && put_u64(skb, MPLSDS_A_METER_PIR, p->pir)) ||
	    nla_put_u32(skb, p->pir ? MPLSDS_A_METER_PBS : MPLSDS_A_METER_EBS, p->xbs) ||
	    nla_put_u8(skb, MPLSDS_A_METER_AWARE, conf->aware) ||
	    nla_put_u32(skb, MPLSDS_A_METER_USERS, meter->named.users))
		return -EMSGSIZE;

	for (c = TCM_YELLOW; c < TCM_COLOURS; c++) {
		if (nla_put_u8(skb, colour_attrs[c].action, conf->action[c]) ||
		    (conf->action[c] == MPLSDS_ACTION_REMARK &&
		     nla_put_u8(skb, colour_attrs[c].phb, conf->phb[c])))
			return -EMSGSIZE;
	}

	meter_read(meter, seen);
	for (c = 0; counters && c < TCM_COLOURS; c++) {
		if (put_u64(skb, colour_attrs[c].packets, seen[c].packets) ||
		    put_u64(skb, colour_attrs[c].bytes, seen[c].bytes))
			return -EMSGSIZE;
	}
	return 0;
}

static void *next(struct lsr *lsr, unsigned long *key)
{
	return meter_next(lsr, key);
}

static const struct nl_class meter_class = {
	.get = MPLSDS_CMD_METER_GET,
	.ntf = MPLSDS_CMD_METER_NTF,
	.del_ntf = MPLSDS_CMD_METER_DEL_NTF,
	.put_key = put_key,
	.put = put,
	.next = next,
};

/* @p is all zero for a new meter. */
static int parse_params(struct genl_info *info, struct tcm_params *p)
{
	const struct nlattr *cir = info->attrs[MPLSDS_A_METER_CIR];
	const struct nlattr *cbs = info->attrs[MPLSDS_A_METER_CBS];
	const struct nlattr *ebs = info->attrs[MPLSDS_A_METER_EBS];
	const struct nlattr *pir = info->attrs[MPLSDS_A_METER_PIR];
	const struct nlattr *pbs = info->attrs[MPLSDS_A_METER_PBS];

	if (!p->cir && !(cir && cbs && (ebs || pir || pbs)))
		return nl_refuse(info, NULL, -EINVAL,
				 "a new meter needs cir, cbs, and either ebs or pir and pbs");
	if (ebs && (pir || pbs))
		return nl_refuse(info, ebs, -EINVAL, "a meter has either ebs, or pir and pbs");
	if (!p->pir && !pir != !pbs)
		return nl_refuse(info, pir ?: pbs, -EINVAL, "a two-rate meter needs pir and pbs");

	if (cir)
		p->cir = nla_get_u64(cir);
	if (cbs)
		p->cbs = nla_get_u32(cbs);
	if (ebs || pir)
		p->pir = pir ? nla_get_u64(pir) : 0;
	if (ebs || pbs)
		p->xbs = nla_get_u32(ebs ?: pbs);

	/* Section 2 of RFC 2697 and of RFC 2698 */
	if (!p->pir && !p->cbs && !p->xbs)
		return nl_refuse(info, cbs ?: ebs, -EINVAL, "cbs or ebs must be above 0");
	if (p->pir && (!p->cbs || !p->xbs))
		return nl_refuse(info, p->cbs ? pbs : cbs, -EINVAL, "cbs and pbs must be above 0");
	if (p->pir && p->pir < p->cir)
		return nl_refuse(info, pir ?: cir, -EINVAL, "pir must be at least cir");
	return 0;
}

static int parse_action(struct genl_info *info, enum tcm_colour colour, struct meter_conf *conf)
{
	const struct nlattr *action = info->attrs[colour_attrs[colour].action];
	const struct nlattr *phb = info->attrs[colour_attrs[colour].phb];

	if (!phb != (nl_u8_or(action, MPLSDS_ACTION_PASS) != MPLSDS_ACTION_REMARK))
		return nl_refuse(info, phb ?: action, -EINVAL,
				 "a PHB goes with the remark action, and with no other");
	conf->action[colour] = nl_u8_or(action, conf->action[colour]);
	conf->phb[colour] = nl_u8_or(phb, conf->phb[colour]);
	return 0;
}

int nl_meter_get(struct sk_buff *skb, struct genl_info *info)
{
	struct meter *meter = nl_find_meter(info, info->attrs[MPLSDS_A_METER_NAME]);

	return PTR_ERR_OR_ZERO(meter) ?: nl_reply(info, &meter_class, meter);
}

int nl_meter_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	return nl_dump(skb, cb, &meter_class);
}

int nl_meter_set(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *name = info->attrs[MPLSDS_A_METER_NAME];
	struct meter_conf conf = {
		.action = { [TCM_YELLOW] = MPLSDS_ACTION_DEMOTE, [TCM_RED] = MPLSDS_ACTION_DROP },
	};
	struct meter *meter;
	int err;

	err = nl_check_name(info, name);
	if (err)
		return err;
	if (!strcmp(nla_data(name), "none"))
		return nl_refuse(info, name, -EINVAL, "a meter cannot be called none");
	meter = meter_find(nl_lsr(info), nla_data(name));
	if (meter)
		conf = meter->conf;

	conf.aware = nl_u8_or(info->attrs[MPLSDS_A_METER_AWARE], conf.aware);
	err = parse_params(info, &conf.params);
	err = err ?: parse_action(info, TCM_YELLOW, &conf);
	err = err ?: parse_action(info, TCM_RED, &conf);
	if (err)
		return err;

	meter = meter_set(nl_lsr(info), nla_data(name), &conf);
	if (meter == ERR_PTR(-ENOSPC))
		GENL_SET_ERR_MSG(info,
				 "there are " __stringify(MPLSDS_MAX_METERS) " meters already");
	return PTR_ERR_OR_ZERO(meter) ?: nl_changed(info, &meter_class, meter);
}

int nl_meter_del(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *name = info->attrs[MPLSDS_A_METER_NAME];
	struct meter *meter = nl_find_meter(info, name);

	if (IS_ERR(meter))
		return PTR_ERR(meter);
	if (meter->named.users)
		return nl_refuse(info, name, -EBUSY, "the meter is in use by an LSP or a device");
	nl_notify_del(nl_lsr(info), &meter_class, meter);
	meter_delete(nl_lsr(info), meter);
	return 0;
}
