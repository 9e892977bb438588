// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/meter.h"

const struct token meter_tokens[] = {
	{ "cir", "RATE", "committed information rate", METER_CIR },
	{ "cbs", "SIZE", "committed burst size", METER_CBS },
	{ "ebs", "SIZE", "excess burst size: a single-rate meter (RFC 2697)", METER_EBS },
	{ "pir", "RATE", "peak information rate: a two-rate meter (RFC 2698)", METER_PIR },
	{ "pbs", "SIZE", "peak burst size, with pir", METER_PBS },
	{ "aware", "", "take AFx2 as yellow and AFx3 as red already", METER_AWARE, true },
	{ "blind", "", "take every packet as green at first (default)", METER_AWARE, false },
	{ "yellow", "ACTION", "what to do with a yellow packet (default: demote)", METER_YELLOW },
	{ "red", "ACTION", "what to do with a red packet (default: drop)", METER_RED },
	{}
};

bool meter_is_signaled(const char *name)
{
	return !strncmp(name, METER_SIGNALED_PREFIX, strlen(METER_SIGNALED_PREFIX));
}

int meter_parse_name(struct parser *p, char *name)
{
	if (parser_accept(p, "none"))
		return error_usage(p->err, "\"none\" cannot name a meter; expected another NAME");
	if (parser_name(p, name))
		return -1;
	if (meter_is_signaled(name))
		return error_usage(p->err, "\"%s\" is kept for a tunnel's meter; expected %s", name,
				   "a NAME that does not start with " METER_SIGNALED_PREFIX);
	return 0;
}

static int parse_action(struct parser *p, struct meter_action *action)
{
	const char *word = parser_peek(p);

	if (!word || term_lookup(&term_phb, word) < 0)
		return parser_byte(p, &term_action, &action->action);
	action->action = MPLSDS_ACTION_REMARK;
	return parser_byte(p, &term_phb, &action->phb);
}

static int parse_setting(struct parser *p, const struct token *token, struct meter *meter)
{
	switch (token->id) {
	case METER_CIR:
		return parser_rate(p, MPLSDS_MAX_RATE, &meter->cir);
	case METER_CBS:
		return parser_size(p, MPLSDS_MAX_BURST, &meter->cbs);
	case METER_EBS:
		return parser_size(p, MPLSDS_MAX_BURST, &meter->ebs);
	case METER_PIR:
		return parser_rate(p, MPLSDS_MAX_RATE, &meter->pir);
	case METER_PBS:
		return parser_size(p, MPLSDS_MAX_BURST, &meter->pbs);
	case METER_AWARE:
		meter->aware = token->value;
		return 0;
	default:
		return parse_action(p, token->id == METER_RED ? &meter->red : &meter->yellow);
	}
}

int meter_parse(struct parser *p, struct meter *meter)
{
	*meter = (struct meter){};
	if (parser_key(p) || meter_parse_name(p, meter->name))
		return -1;

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, meter_tokens);

		if (!token || parser_once(p, token, &meter->given) ||
		    parse_setting(p, token, meter))
			return -1;
	}

	if (meter->given & BIT(METER_EBS) && meter->given & (BIT(METER_PIR) | BIT(METER_PBS)))
		return error_usage(p->err,
				   "give \"ebs\" for one rate, or \"pir\" and \"pbs\" for two");
	return 0;
}
