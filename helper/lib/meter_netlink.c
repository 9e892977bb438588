// SPDX-License-Identifier: GPL-2.0
#include "lib/attr.h"
#include "lib/meter.h"

static void encode_action(struct nlmsghdr *nlh, uint16_t action_type, uint16_t phb_type,
			  const struct meter_action *action)
{
	mnl_attr_put_u8(nlh, action_type, action->action);
	if (action->action == MPLSDS_ACTION_REMARK)
		mnl_attr_put_u8(nlh, phb_type, action->phb);
}

void meter_encode(struct nlmsghdr *nlh, const struct meter *meter)
{
	mnl_attr_put_strz(nlh, MPLSDS_A_METER_NAME, meter->name);
	if (meter->given & BIT(METER_CIR))
		mnl_attr_put_u64(nlh, MPLSDS_A_METER_CIR, meter->cir);
	if (meter->given & BIT(METER_CBS))
		mnl_attr_put_u32(nlh, MPLSDS_A_METER_CBS, meter->cbs);
	if (meter->given & BIT(METER_EBS))
		mnl_attr_put_u32(nlh, MPLSDS_A_METER_EBS, meter->ebs);
	if (meter->given & BIT(METER_PIR))
		mnl_attr_put_u64(nlh, MPLSDS_A_METER_PIR, meter->pir);
	if (meter->given & BIT(METER_PBS))
		mnl_attr_put_u32(nlh, MPLSDS_A_METER_PBS, meter->pbs);
	if (meter->given & BIT(METER_AWARE))
		mnl_attr_put_u8(nlh, MPLSDS_A_METER_AWARE, meter->aware);
	if (meter->given & BIT(METER_YELLOW))
		encode_action(nlh, MPLSDS_A_METER_YELLOW_ACTION, MPLSDS_A_METER_YELLOW_PHB,
			      &meter->yellow);
	if (meter->given & BIT(METER_RED))
		encode_action(nlh, MPLSDS_A_METER_RED_ACTION, MPLSDS_A_METER_RED_PHB, &meter->red);
}

void meter_decode(const struct nlmsghdr *nlh, struct meter *meter)
{
	static const uint16_t types[] = {
		[METER_CIR] = MPLSDS_A_METER_CIR,
		[METER_CBS] = MPLSDS_A_METER_CBS,
		[METER_EBS] = MPLSDS_A_METER_EBS,
		[METER_PIR] = MPLSDS_A_METER_PIR,
		[METER_PBS] = MPLSDS_A_METER_PBS,
		[METER_AWARE] = MPLSDS_A_METER_AWARE,
		[METER_YELLOW] = MPLSDS_A_METER_YELLOW_ACTION,
		[METER_RED] = MPLSDS_A_METER_RED_ACTION,
	};
	const struct nlattr *tb[MPLSDS_A_METER_MAX + 1];

	attr_parse(nlh, GENL_HDRLEN, tb, MPLSDS_A_METER_MAX);
	*meter = (struct meter){
		.cir = attr_u64(tb[MPLSDS_A_METER_CIR]),
		.cbs = attr_u32(tb[MPLSDS_A_METER_CBS]),
		.ebs = attr_u32(tb[MPLSDS_A_METER_EBS]),
		.pir = attr_u64(tb[MPLSDS_A_METER_PIR]),
		.pbs = attr_u32(tb[MPLSDS_A_METER_PBS]),
		.aware = attr_u8(tb[MPLSDS_A_METER_AWARE]),
		.yellow.action = attr_u8(tb[MPLSDS_A_METER_YELLOW_ACTION]),
		.yellow.phb = attr_u8(tb[MPLSDS_A_METER_YELLOW_PHB]),
		.red.action = attr_u8(tb[MPLSDS_A_METER_RED_ACTION]),
		.red.phb = attr_u8(tb[MPLSDS_A_METER_RED_PHB]),
		.users = attr_u32(tb[MPLSDS_A_METER_USERS]),
		.counts[0].packets = attr_u64(tb[MPLSDS_A_METER_GREEN_PACKETS]),
		.counts[0].bytes = attr_u64(tb[MPLSDS_A_METER_GREEN_BYTES]),
		.counts[1].packets = attr_u64(tb[MPLSDS_A_METER_YELLOW_PACKETS]),
		.counts[1].bytes = attr_u64(tb[MPLSDS_A_METER_YELLOW_BYTES]),
		.counts[2].packets = attr_u64(tb[MPLSDS_A_METER_RED_PACKETS]),
		.counts[2].bytes = attr_u64(tb[MPLSDS_A_METER_RED_BYTES]),
	};
	attr_copy_string(tb[MPLSDS_A_METER_NAME], meter->name, sizeof(meter->name));
	for (unsigned int field = 0; field < ARRAY_SIZE(types); field++)
		if (tb[types[field]])
			meter->given |= BIT(field);
}
