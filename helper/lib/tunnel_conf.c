// SPDX-License-Identifier: GPL-2.0
#include <strings.h>

#include "lib/lsp.h"
#include "lib/text.h"
#include "lib/tunnel_conf.h"
#include "lib/units.h"

#define DEFAULT_PRIORITY 7

enum {
	KEY_TO = CONTEXT_KEYS,
	KEY_SIGNAL,
	KEY_MODEL,
	KEY_BANDWIDTH,
	KEY_PRIORITY,
	KEY_PATH,
	KEY_FOR,
	KEY_ROUTE,
	KEY_SERVICE,
	KEY_FALLBACK,
};

enum {
	SERVICE_CONTROLLED_LOAD,
	SERVICE_GUARANTEED,
	SERVICE_NULL,
};

const struct token tunnel_conf_tokens[] = {
	{ "to", "ADDR", "the egress, by an IPv4 address", KEY_TO },
	{ "signal", "rsvp", "the protocol (default)", KEY_SIGNAL },
	{ "e-lsp", "", "EXP gives the PHB (default)", CONTEXT_KEY_TYPE, false },
	{ "map", "NAME", "signal this map, in place of the preconfigured one", CONTEXT_KEY_MAP },
	{ "l-lsp", "PSC", "carry this one class", CONTEXT_KEY_TYPE, true },
	{ "model", "MODEL", "of the push (default: short-pipe)", KEY_MODEL },
	{ "bandwidth", "{ RATE | 0 }", "to reserve (default: 0)", KEY_BANDWIDTH },
	{ "priority", "SETUP HOLD", "to take resources, and to keep them (default: 7 7)",
	  KEY_PRIORITY },
	{ "path", "{ HOP,... | none }", "the routers to go through (default: as routed)",
	  KEY_PATH },
	{ "for", "{ PSC,... | all }", "keep the tunnel to these classes", KEY_FOR },
	{ "route", "{ PREFIX | none }", "send this into the tunnel; there may be several",
	  KEY_ROUTE },
	{ "service", "{ controlled-load | guaranteed | null }", "to ask for (default: the first)",
	  KEY_SERVICE },
	{ "fallback", "", "try a plain E-LSP if a router lacks Diff-Serv", KEY_FALLBACK, true },
	{ "no-fallback", "", "stay down then (default)", KEY_FALLBACK, false },
	{}
};

static const char *const signal_words[] = { "rsvp" };
static const char *const service_words[] = {
	[SERVICE_CONTROLLED_LOAD] = "controlled-load",
	[SERVICE_GUARANTEED] = "guaranteed",
	[SERVICE_NULL] = "null",
};

static int parse_hop(struct parser *p, char *text, struct tunnel_conf *conf)
{
	struct tunnel_conf_hop hop = {};
	char *slash = strchr(text, '/');

	if (slash && strcasecmp(slash, "/loose") != 0)
		return parser_invalid(p, &term_hop, text);
	if (slash)
		*slash = '\0';
	hop.loose = slash;
	if (parser_router(p, text, &hop.addr))
		return -1;

	for (unsigned int i = 0; i < conf->hop_count; i++)
		if (addr_equal(&conf->hops[i].addr, &hop.addr))
			return error_usage(p->err, "HOP %s is given twice", QUOTED(text));
	if (conf->hop_count == TUNNEL_CONF_MAX_HOPS)
		return error_usage(p->err, "HOP %s is one too many; a path has at most %d",
				   QUOTED(text), TUNNEL_CONF_MAX_HOPS);
	conf->hops[conf->hop_count++] = hop;
	return 0;
}

static int parse_path(struct parser *p, struct tunnel_conf *conf)
{
	char item[TERM_TEXT_SIZE];
	const char *s;

	conf->hop_count = 0;
	if (parser_accept(p, "none"))
		return 0;
	s = parser_word(p, &term_hop);
	if (!s)
		return -1;
	do {
		int len = strcspn(s, ",");

		snprintf(item, sizeof(item), "%.*s", len, s);
		if (parse_hop(p, item, conf))
			return -1;
		s += len;
	} while (*s++);
	return 0;
}

/* The routes of a line replace those that the tunnel had. */
static int parse_route(struct parser *p, uint32_t *seen, struct tunnel_conf *conf)
{
	bool first = !(*seen & BIT(KEY_ROUTE));
	struct prefix prefix;

	*seen |= BIT(KEY_ROUTE);
	if (first)
		conf->route_count = 0;
	if (first && parser_accept(p, "none"))
		return 0;
	if (parser_prefix(p, &prefix))
		return -1;

	for (unsigned int i = 0; i < conf->route_count; i++)
		if (!memcmp(&conf->routes[i], &prefix, sizeof(prefix)))
			return error_usage(p->err, "route %s is given twice", PREFIX_TEXT(&prefix));
	if (conf->route_count == TUNNEL_CONF_MAX_ROUTES)
		return error_usage(p->err, "route %s is one too many; a tunnel has at most %d",
				   PREFIX_TEXT(&prefix), TUNNEL_CONF_MAX_ROUTES);
	conf->routes[conf->route_count++] = prefix;
	return 0;
}

static int parse_bandwidth(struct parser *p, uint64_t *rate)
{
	const char *word = parser_peek(p);

	if (word && !units_parse_rate(word, rate) && !*rate)
		return parser_word(p, &term_rate) ? 0 : -1;
	return parser_rate(p, MPLSDS_MAX_RATE, rate);
}

static int parse_priority(struct parser *p, struct tunnel_conf *conf)
{
	if (parser_byte(p, &term_setup, &conf->setup) || parser_byte(p, &term_hold, &conf->hold))
		return -1;
	/* RFC 3209 section 4.7.1: two such tunnels could preempt each other for ever. */
	if (conf->setup < conf->hold)
		return error_usage(p->err,
				   "SETUP priority %u is above HOLD priority %u; expected %u to 7",
				   conf->setup, conf->hold, conf->hold);
	return 0;
}

static int parse_setting(struct parser *p, const struct token *token, uint32_t *seen,
			 struct tunnel_conf *conf)
{
	int service;

	if (token->id == KEY_ROUTE)
		return parse_route(p, seen, conf);
	if (parser_once(p, token, seen))
		return -1;

	switch (token->id) {
	case KEY_TO:
		return parser_router(p, parser_word(p, &term_addr), &conf->to);
	case KEY_SIGNAL:
		return parser_choose(p, "protocol", signal_words, ARRAY_SIZE(signal_words));
	case KEY_MODEL:
		return parser_byte(p, &term_model, &conf->model);
	case KEY_BANDWIDTH:
		return parse_bandwidth(p, &conf->bandwidth);
	case KEY_PRIORITY:
		return parse_priority(p, conf);
	case KEY_PATH:
		return parse_path(p, conf);
	case KEY_FOR:
		conf->pscs = 0;
		return parser_accept(p, "all") ? 0 : parser_psc_list(p, &conf->pscs);
	case KEY_SERVICE:
		service = parser_choose(p, "service", service_words, ARRAY_SIZE(service_words));
		conf->service = service;
		return service < 0 ? -1 : 0;
	case KEY_FALLBACK:
		conf->fallback = token->value;
		return 0;
	default:
		return context_conf_parse(p, token, *seen, &conf->context);
	}
}

int tunnel_conf_begin(struct parser *p, struct tunnel_conf *conf)
{
	memset(conf, 0, offsetof(struct tunnel_conf, routes));
	conf->setup = DEFAULT_PRIORITY;
	conf->hold = DEFAULT_PRIORITY;
	return parser_key(p) ?: parser_name(p, conf->name);
}

int tunnel_conf_parse(struct parser *p, struct tunnel_conf *conf)
{
	uint32_t seen = 0;

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, tunnel_conf_tokens);

		if (!token || parse_setting(p, token, &seen, conf))
			return -1;
	}
	return 0;
}

int tunnel_conf_check(const struct tunnel_conf *conf, struct error *err)
{
	if (!conf->to.family)
		return error_usage(err, "tunnel \"%s\" leads nowhere; expected to ADDR",
				   conf->name);
	if (conf->service == SERVICE_NULL && conf->bandwidth)
		return error_usage(err, "service \"null\" reserves nothing; expected bandwidth 0");
	return conf->context.l_lsp ? lsp_check_for(conf->pscs, conf->context.psc, err) : 0;
}

static void print_path(struct printer *pr, const struct tunnel_conf *conf)
{
	print_flag(pr, NULL, "path", conf->hop_count);
	print_array_begin(pr, "path");
	for (unsigned int i = 0; i < conf->hop_count; i++) {
		if (i)
			print_glue(pr, ",");
		print_object_begin(pr, "");
		print_string(pr, "address", "", ADDR_TEXT(&conf->hops[i].addr));
		if (conf->hops[i].loose)
			print_glue(pr, "/");
		print_flag(pr, "loose", "loose", conf->hops[i].loose);
		print_object_end(pr);
	}
	print_array_end(pr);
}

void tunnel_conf_print(struct printer *pr, const struct tunnel_conf *conf)
{
	bool lowest = conf->setup == DEFAULT_PRIORITY && conf->hold == DEFAULT_PRIORITY;

	print_string(pr, "to", "to", ADDR_TEXT(&conf->to));
	print_string(pr, "signal", NULL, signal_words[0]);
	context_conf_print(pr, &conf->context);
	print_string(pr, "model", "model", term_word(&term_model, conf->model));
	print_rate(pr, "bandwidth", conf->bandwidth ? "bandwidth" : NULL, conf->bandwidth);
	print_number(pr, "setup_priority", lowest ? NULL : "priority", conf->setup);
	print_number(pr, "hold_priority", lowest ? NULL : "", conf->hold);
	print_path(pr, conf);
	print_psc_list(pr, "for", conf->pscs ? "for" : NULL, conf->pscs);
	print_array_begin(pr, "routes");
	for (unsigned int i = 0; i < conf->route_count; i++)
		print_string(pr, "", "route", PREFIX_TEXT(&conf->routes[i]));
	print_array_end(pr);
	print_string(pr, "service", conf->service ? "service" : NULL, service_words[conf->service]);
	print_flag(pr, "fallback", "fallback", conf->fallback);
}
