// SPDX-License-Identifier: GPL-2.0
#include "lib/router_conf.h"
#include "lib/text.h"

#define ALL_PSCS (BIT(MPLSDS_PSC_COUNT) - 1)

enum {
	KEY_ID,
	KEY_ID6,
	KEY_LABELS,
	KEY_MODEL,
	KEY_PSC,
	KEY_NULL,
	KEY_HOLD,
};

const struct token router_conf_tokens[] = {
	{ "id", "ADDR", "an IPv4 address of this router; no protocol runs without", KEY_ID },
	{ "id6", "{ ADDR | none }", "its address in IPv6 tunnels (default: one of lo's)", KEY_ID6 },
	{ "labels", "LABEL-LABEL", "those to give out (default: 500000-999999)", KEY_LABELS },
	{ "model", "MODEL", "of LSPs that pass or end here (default: short-pipe)", KEY_MODEL },
	{ "psc", "{ PSC,... | all }", "the classes that may be signaled (default: all)", KEY_PSC },
	{ "null", "{ implicit | explicit | none }", "what an egress asks for (default: implicit)",
	  KEY_NULL },
	{ "hold", "SECONDS", "keep what a killed daemon left so long (default: 180)", KEY_HOLD },
	{}
};

static const char *const null_words[] = { "implicit", "explicit", "none" };

static int parse_setting(struct parser *p, const struct token *token, struct router_conf *conf)
{
	int null;

	switch (token->id) {
	case KEY_ID:
		return parser_router(p, parser_word(p, &term_addr), AF_INET, &conf->id);
	case KEY_ID6:
		conf->id6 = (struct addr){};
		if (parser_accept(p, "none"))
			return 0;
		return parser_router(p, parser_word(p, &term_addr), AF_INET6, &conf->id6);
	case KEY_LABELS:
		return parser_label_range(p, &conf->label_min, &conf->label_max);
	case KEY_MODEL:
		return parser_byte(p, &term_model, &conf->model);
	case KEY_PSC:
		conf->pscs = ALL_PSCS;
		return parser_accept(p, "all") ? 0 : parser_psc_list(p, &conf->pscs);
	case KEY_NULL:
		null = parser_choose(p, "kind of null", null_words, ARRAY_SIZE(null_words));
		conf->null = null;
		return null < 0 ? -1 : 0;
	default:
		return parser_number(p, &term_seconds, &conf->hold);
	}
}

int router_conf_parse(struct parser *p, struct router_conf *conf)
{
	uint32_t seen = 0;

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, router_conf_tokens);

		if (!token || parser_once(p, token, &seen) || parse_setting(p, token, conf))
			return -1;
	}
	return 0;
}

void router_conf_print(struct printer *pr, const struct router_conf *conf)
{
	if (conf->id.family)
		print_string(pr, "id", "id", ADDR_TEXT(&conf->id));
	if (conf->id6.family)
		print_string(pr, "id6", "id6", ADDR_TEXT(&conf->id6));
	print_number(pr, "label_min", "labels", conf->label_min);
	print_glue(pr, "-");
	print_number(pr, "label_max", "", conf->label_max);
	print_string(pr, "model", "model", term_word(&term_model, conf->model));
	print_psc_list(pr, "psc", conf->pscs == ALL_PSCS ? NULL : "psc", conf->pscs);
	print_string(pr, "null", "null", null_words[conf->null]);
	print_number(pr, "hold", "hold", conf->hold);
}
