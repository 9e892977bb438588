// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/rate_list.h"
#include "lib/te_conf.h"
#include "lib/text.h"
#include "lib/units.h"

enum {
	KEY_DEV,
	KEY_BANDWIDTH,
	KEY_CONSTRAINTS,
	KEY_BC,
	KEY_PSC,
	KEY_ADJUST,
	KEY_RESOURCE_CLASS,
	KEY_CLASS_TYPE,
	KEY_PRIORITY,
};

const struct token te_dev_tokens[] = {
	{ "dev", "DEV", "the device, which need not exist yet", KEY_DEV },
	{ "bandwidth", "{ RATE | 0 }", "the most that LSPs may reserve in all", KEY_BANDWIDTH },
	{ "constraints", "{ mam | rdm }", "Maximum Allocation (default), or Russian Dolls",
	  KEY_CONSTRAINTS },
	{ "bc", "{ CT:RATE ... | none }", "limit these Class-Types; CT:none lifts one", KEY_BC },
	{ "psc", "{ PSC:RATE ... | none }", "limit these classes; PSC:none lifts one", KEY_PSC },
	{ "adjust", "", "the qos tree follows the reservations", KEY_ADJUST, true },
	{ "no-adjust", "", "it stays as it was set (default)", KEY_ADJUST, false },
	{ "resource-class", "MASK", "the groups that the link is in (default: 0)",
	  KEY_RESOURCE_CLASS },
	{}
};

const struct token te_class_tokens[] = {
	{ "class-type", "CT", "the Class-Type", KEY_CLASS_TYPE },
	{ "priority", "PRIORITY", "a setup or holding priority that it may have", KEY_PRIORITY },
	{ "psc", "PSC,...", "the classes that belong to it (default: any)", KEY_PSC },
	{}
};

static const char *const model_words[] = { "mam", "rdm" };
static const struct rate_list bc_list = { &term_class_type, "class_type", "CT:RATE", true };
static const struct rate_list psc_list = { &term_psc, "psc", "PSC:RATE", true };

static int parse_limits(struct parser *p, const struct rate_list *list, uint64_t *rates,
			uint32_t *present)
{
	if (!parser_accept(p, "none"))
		return rate_list_parse(p, list, rates, present);
	memset(rates, 0, (list->term->max + 1) * sizeof(*rates));
	*present = 0;
	return 0;
}

static int parse_dev_setting(struct parser *p, const struct token *token, struct te_dev_conf *conf)
{
	int model;

	switch (token->id) {
	case KEY_DEV:
		return parser_dev(p, conf->dev);
	case KEY_BANDWIDTH:
		return parser_bandwidth(p, &conf->bandwidth);
	case KEY_CONSTRAINTS:
		model = parser_choose(p, "model", model_words, ARRAY_SIZE(model_words));
		conf->rdm = model > 0;
		return model < 0 ? -1 : 0;
	case KEY_BC:
		return parse_limits(p, &bc_list, conf->bc, &conf->has_bc);
	case KEY_PSC:
		return parse_limits(p, &psc_list, conf->psc, &conf->has_psc);
	case KEY_ADJUST:
		conf->adjust = token->value;
		return 0;
	default:
		return parser_mask(p, &conf->resource_class);
	}
}

int te_dev_parse(struct parser *p, struct te_dev_conf *conf)
{
	uint32_t seen = 0;

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, te_dev_tokens);

		if (!token || parser_once(p, token, &seen) || parse_dev_setting(p, token, conf))
			return -1;
	}
	if (!(seen & BIT(KEY_DEV)))
		return error_usage(p->err, "the device is missing; expected dev DEV");
	return 0;
}

/* RFC 4124 section 4.1.1 */
static int check_constraints(const struct te_dev_conf *conf, struct error *err)
{
	int outer = -1;

	if (conf->rdm && conf->has_bc & BIT(0) && conf->bc[0] != conf->bandwidth)
		return error_usage(err,
				   "bc 0:%s is not the bandwidth; under rdm, expected 0:%s or 0:none",
				   units_spell_rate(conf->bc[0]).text,
				   units_spell_rate(conf->bandwidth).text);
	for (int i = 0; i < TE_CLASS_TYPES; i++) {
		if (!(conf->has_bc & BIT(i)))
			continue;
		if (conf->bc[i] > conf->bandwidth)
			return error_usage(err,
					   "bc %d:%s is above the bandwidth; expected at most %s",
					   i, units_spell_rate(conf->bc[i]).text,
					   units_spell_rate(conf->bandwidth).text);
		if (conf->rdm && outer >= 0 && conf->bc[i] > conf->bc[outer])
			return error_usage(err,
					   "bc %d:%s is above bc %d; under rdm, expected at most %s",
					   i, units_spell_rate(conf->bc[i]).text, outer,
					   units_spell_rate(conf->bc[outer]).text);
		outer = i;
	}
	return 0;
}

int te_dev_check(const struct te_dev_conf *conf, struct error *err)
{
	if (conf->bandwidth == TE_NO_BANDWIDTH)
		return error_usage(err, "%s has nothing to reserve from; expected bandwidth RATE",
				   QUOTED(conf->dev));
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		if (conf->has_psc & BIT(psc) && conf->psc[psc] > conf->bandwidth)
			return error_usage(err,
					   "psc %s:%s is above the bandwidth; expected at most %s",
					   psc_table[psc].name,
					   units_spell_rate(conf->psc[psc]).text,
					   units_spell_rate(conf->bandwidth).text);
	return check_constraints(conf, err);
}

void te_dev_print(struct printer *pr, const struct te_dev_conf *conf)
{
	print_string(pr, "dev", "dev", conf->dev);
	print_rate(pr, "bandwidth", "bandwidth", conf->bandwidth);
	print_string(pr, "constraints", "constraints", model_words[conf->rdm]);
	rate_list_print(pr, "bc", "bc", &bc_list, conf->bc, conf->has_bc);
	rate_list_print(pr, "psc", "psc", &psc_list, conf->psc, conf->has_psc);
	print_flag(pr, "adjust", "adjust", conf->adjust);
	print_mask(pr, "resource_class", conf->resource_class ? "resource-class" : NULL,
		   conf->resource_class);
}

static int parse_class_setting(struct parser *p, const struct token *token,
			       struct te_class_conf *conf)
{
	if (token->id == KEY_PSC)
		return parser_psc_list(p, &conf->pscs);
	if (token->id == KEY_PRIORITY)
		return parser_byte(p, &term_priority, &conf->priority);
	return parser_byte(p, &term_class_type, &conf->class_type);
}

int te_class_parse(struct parser *p, uint8_t *index, struct te_class_conf *conf)
{
	uint32_t seen = 0;

	*conf = (struct te_class_conf){ .used = true };
	if (parser_byte(p, &term_index, index))
		return -1;
	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, te_class_tokens);

		if (!token || parser_once(p, token, &seen) || parse_class_setting(p, token, conf))
			return -1;
	}
	if (!(seen & BIT(KEY_CLASS_TYPE)) || !(seen & BIT(KEY_PRIORITY)))
		return error_usage(p->err, "TE-Class %u is not whole; expected %s", *index,
				   "class-type CT priority PRIORITY");
	return 0;
}

void te_class_print(struct printer *pr, unsigned int index, const struct te_class_conf *conf)
{
	print_number(pr, "index", "", index);
	print_number(pr, "class_type", "class-type", conf->class_type);
	print_number(pr, "priority", "priority", conf->priority);
	print_psc_list(pr, "psc", conf->pscs ? "psc" : NULL, conf->pscs);
}
