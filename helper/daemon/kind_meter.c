// SPDX-License-Identifier: GPL-2.0
/* The file's meters. */
#include "daemon/kernel.h"
#include "lib/meter.h"

#define TWO_RATES (BIT(METER_PIR) | BIT(METER_PBS))
#define COMMITTED (BIT(METER_CIR) | BIT(METER_CBS))

static const struct meter defaults = {
	.given = BIT(METER_AWARE) | BIT(METER_YELLOW) | BIT(METER_RED),
	.yellow.action = MPLSDS_ACTION_DEMOTE,
	.red.action = MPLSDS_ACTION_DROP,
};

/* Gives @meter what it does not name. */
static void inherit(struct meter *meter, const struct meter *old)
{
	uint32_t kept = old->given & ~meter->given;

	if (meter->given & BIT(METER_EBS))
		kept &= ~TWO_RATES;
	if (meter->given & TWO_RATES)
		kept &= ~BIT(METER_EBS);
	meter->given |= kept;
	meter->cir = kept & BIT(METER_CIR) ? old->cir : meter->cir;
	meter->cbs = kept & BIT(METER_CBS) ? old->cbs : meter->cbs;
	meter->ebs = kept & BIT(METER_EBS) ? old->ebs : meter->ebs;
	meter->pir = kept & BIT(METER_PIR) ? old->pir : meter->pir;
	meter->pbs = kept & BIT(METER_PBS) ? old->pbs : meter->pbs;
	meter->aware = kept & BIT(METER_AWARE) ? old->aware : meter->aware;
	meter->yellow = kept & BIT(METER_YELLOW) ? old->yellow : meter->yellow;
	meter->red = kept & BIT(METER_RED) ? old->red : meter->red;
}

static int parse_meter(struct parser *p, struct draft *draft)
{
	struct meter meter;

	if (meter_parse(p, &meter))
		return -1;
	inherit(&meter, draft_key(draft, meter.name) ?: &defaults);
	draft_value(draft, &meter, sizeof(meter));
	return 0;
}

/* Section 2 of RFC 2697 and of RFC 2698 */
static int check_meter(const struct scope *scope, struct item *item, struct error *err)
{
	const struct meter *meter = item->value;
	uint32_t given = meter->given & ~defaults.given;
	const char *expected = NULL;

	if (given != (COMMITTED | BIT(METER_EBS)) && given != (COMMITTED | TWO_RATES))
		expected = "cir, cbs, and either ebs or pir and pbs";
	else if (!meter->pir && !meter->cbs && !meter->ebs)
		expected = "cbs or ebs above 0";
	else if (meter->pir && (!meter->cbs || !meter->pbs))
		expected = "cbs and pbs above 0";
	else if (meter->pir && meter->pir < meter->cir)
		expected = "pir of at least cir";
	if (!expected)
		return 0;
	return error_usage(err, "meter \"%s\" cannot work; expected %s", meter->name, expected);
}

static void recode(const struct nlmsghdr *answer, struct nlmsghdr *nlh)
{
	struct meter meter;

	meter_decode(answer, &meter);
	meter_encode(nlh, &meter);
}

static const struct static_ops ops = { MPLSDS_CMD_METER_GET, MPLSDS_CMD_METER_SET,
				       MPLSDS_CMD_METER_DEL, recode };

static const struct nlmsghdr *encode(const struct item *item)
{
	struct nlmsghdr *nlh = static_begin();

	meter_encode(nlh, item->value);
	return nlh;
}

static int apply_meter(struct daemon *d, const struct item *item, struct error *err)
{
	return static_ensure(d, &ops, encode(item), err);
}

static void remove_meter(struct daemon *d, const struct item *item)
{
	static_remove(d, &ops, item, encode(item));
}

const struct kind meter_kind = {
	.word = "meter",
	.verbs = BIT(VERB_SET),
	.limit = MPLSDS_MAX_METERS,
	.dataplane = true,
	.parse = parse_meter,
	.check = check_meter,
	.apply = apply_meter,
	.remove = remove_meter,
};
