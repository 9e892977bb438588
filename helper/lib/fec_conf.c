// SPDX-License-Identifier: GPL-2.0
#include "ldp/config.h"
#include "lib/fec_conf.h"

enum {
	KEY_BANDWIDTH = CONTEXT_KEYS
};

const struct token fec_conf_tokens[] = {
	{ "e-lsp", "", "alone, this only makes a FEC of the prefix", CONTEXT_KEY_TYPE, false },
	{ "map", "NAME", "an E-LSP that signals this map", CONTEXT_KEY_MAP },
	{ "l-lsp", "PSC", "an LSP for this one class", CONTEXT_KEY_TYPE, true },
	{ "bandwidth", "RATE", "of EF, for a head end to reserve", KEY_BANDWIDTH },
	{}
};

static int parse_prefix(struct parser *p, struct prefix *prefix)
{
	static const struct term term = {
		"PREFIX", "all, or a unicast ADDR/LENGTH with no bit set past the length"
	};
	const char *word;

	if (parser_key(p))
		return -1;
	if (parser_accept(p, "all"))
		return 0;
	word = parser_word(p, &term);
	if (!word)
		return -1;
	if (!prefix_parse(word, prefix) || !ldp_prefix_is_valid(prefix))
		return parser_invalid(p, &term, word);
	return 0;
}

int fec_conf_parse(struct parser *p, struct fec_conf *conf)
{
	uint32_t seen = 0;

	*conf = (struct fec_conf){};
	if (parse_prefix(p, &conf->prefix))
		return -1;
	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, fec_conf_tokens);

		if (!token || parser_once(p, token, &seen))
			return -1;
		if (token->id == KEY_BANDWIDTH ? parser_bandwidth(p, &conf->bandwidth) :
						 context_conf_parse(p, token, seen, &conf->context))
			return -1;
	}
	if (conf->bandwidth && (!conf->context.l_lsp || conf->context.psc != MPLSDS_PSC_EF))
		return error_usage(p->err, "\"bandwidth\" is for EF alone; expected l-lsp ef");
	return 0;
}

static const char *fec_text(char *buf, const struct prefix *prefix)
{
	return prefix->addr.family ? prefix_format(buf, prefix) : "all";
}

char *fec_conf_key(const struct fec_conf *conf, char *key)
{
	const struct context_conf *context = &conf->context;
	char buf[ADDR_TEXT_SIZE];

	snprintf(key, FEC_CONF_KEY_SIZE, "%s %s%s", fec_text(buf, &conf->prefix),
		 context->l_lsp ? "l-lsp " :
		 *context->map	? "e-lsp map " :
				  "e-lsp",
		 context->l_lsp ? term_word(&term_psc, context->psc) : context->map);
	return key;
}

void fec_conf_print(struct printer *pr, const struct fec_conf *conf)
{
	char buf[ADDR_TEXT_SIZE];

	print_string(pr, "prefix", "", fec_text(buf, &conf->prefix));
	context_conf_print(pr, &conf->context);
	if (conf->bandwidth)
		print_rate(pr, "bandwidth", "bandwidth", conf->bandwidth);
}
