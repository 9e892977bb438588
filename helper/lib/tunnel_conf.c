// SPDX-License-Identifier: GPL-2.0
#include <strings.h>

#include "lib/lsp.h"
#include "lib/rate_list.h"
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
	KEY_CLASS_TYPE,
	KEY_PINNED,
	KEY_NEGOTIABLE,
	KEY_RESOURCE_CLASS,
	KEY_POLICE,
};

enum {
	SIGNAL_RSVP,
	SIGNAL_CR_LDP,
};

enum {
	SERVICE_CONTROLLED_LOAD,
	SERVICE_GUARANTEED,
	SERVICE_NULL,
};

const struct token tunnel_conf_tokens[] = {
	{ "to", "ADDR", "the egress, by an IPv4 or IPv6 address", KEY_TO },
	{ "signal", "{ rsvp | cr-ldp }", "the protocol (default: rsvp)", KEY_SIGNAL },
	{ "e-lsp", "", "EXP gives the PHB (default)", CONTEXT_KEY_TYPE, false },
	{ "map", "NAME", "signal this map, in place of the preconfigured one", CONTEXT_KEY_MAP },
	{ "l-lsp", "PSC", "carry this one class", CONTEXT_KEY_TYPE, true },
	{ "model", "MODEL", "of the push (default: short-pipe)", KEY_MODEL },
	{ "bandwidth", "{ RATE | PSC:RATE ... | 0 }",
	  "to reserve (default: 0); by class, RSVP only", KEY_BANDWIDTH },
	{ "class-type", "CT", "whose bandwidth that is (default: 0)", KEY_CLASS_TYPE },
	{ "police", "", "drop what exceeds the bandwidth", KEY_POLICE, true },
	{ "no-police", "", "send it all (default)", KEY_POLICE, false },
	{ "negotiable", "", "take less rather than be refused; CR-LDP only", KEY_NEGOTIABLE, true },
	{ "no-negotiable", "", "take all or nothing (default)", KEY_NEGOTIABLE, false },
	{ "priority", "SETUP HOLD", "to take resources, and to keep them (default: 7 7)",
	  KEY_PRIORITY },
	{ "path", "{ HOP,... | none }", "the routers to go through (default: as routed)",
	  KEY_PATH },
	{ "pinned", "", "keep the path when routing finds another", KEY_PINNED, true },
	{ "no-pinned", "", "follow the routes (default)", KEY_PINNED, false },
	{ "resource-class", "MASK", "take only links in one of these groups (default: 0, any)",
	  KEY_RESOURCE_CLASS },
	{ "for", "{ PSC,... | all }", "keep the tunnel to these classes", KEY_FOR },
	{ "route", "{ PREFIX | none }", "send this into the tunnel; there may be several",
	  KEY_ROUTE },
	{ "service", "{ controlled-load | guaranteed | null }", "to ask for (default: the first)",
	  KEY_SERVICE },
	{ "fallback", "", "try a plain E-LSP if a router lacks Diff-Serv", KEY_FALLBACK, true },
	{ "no-fallback", "", "stay down then (default)", KEY_FALLBACK, false },
	{}
};

static const struct rate_list share_list = { &term_psc, "psc", "PSC:RATE" };
static const char *const signal_words[] = { [SIGNAL_RSVP] = "rsvp", [SIGNAL_CR_LDP] = "cr-ldp" };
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
	if (parser_router(p, text, AF_UNSPEC, &hop.addr))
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

static int parse_bandwidth(struct parser *p, struct tunnel_conf *conf)
{
	char buf[UNITS_SIZE];

	memset(conf->shares, 0, sizeof(conf->shares));
	conf->has_share = 0;
	conf->bandwidth = 0;
	if (!parser_at_pair(p))
		return parser_bandwidth(p, &conf->bandwidth);

	if (rate_list_parse(p, &share_list, conf->shares, &conf->has_share))
		return -1;
	if (__builtin_popcount(conf->has_share) > (int)term_exp.max + 1)
		return error_usage(p->err,
				   "an LSP has 8 EXP values; expected at most 8 of PSC:RATE");
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		conf->bandwidth += conf->shares[psc];
	if (conf->bandwidth > MPLSDS_MAX_RATE)
		return error_usage(p->err, "the rates add up to too much; expected at most %s",
				   units_format_rate(buf, MPLSDS_MAX_RATE));
	return 0;
}

static int parse_choice(struct parser *p, const char *what, const char *const *words,
			unsigned int count, uint8_t *value)
{
	int chosen = parser_choose(p, what, words, count);

	if (chosen < 0)
		return -1;
	*value = chosen;
	return 0;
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
	if (token->id == KEY_ROUTE)
		return parse_route(p, seen, conf);
	if (parser_once(p, token, seen))
		return -1;

	switch (token->id) {
	case KEY_TO:
		return parser_router(p, parser_word(p, &term_addr), AF_UNSPEC, &conf->to);
	case KEY_SIGNAL:
		return parse_choice(p, "protocol", signal_words, ARRAY_SIZE(signal_words),
				    &conf->signal);
	case KEY_MODEL:
		return parser_byte(p, &term_model, &conf->model);
	case KEY_BANDWIDTH:
		return parse_bandwidth(p, conf);
	case KEY_CLASS_TYPE:
		return parser_byte(p, &term_class_type, &conf->class_type);
	case KEY_RESOURCE_CLASS:
		return parser_mask(p, &conf->resource_class);
	case KEY_PRIORITY:
		return parse_priority(p, conf);
	case KEY_PATH:
		return parse_path(p, conf);
	case KEY_FOR:
		conf->pscs = 0;
		return parser_accept(p, "all") ? 0 : parser_psc_list(p, &conf->pscs);
	case KEY_SERVICE:
		return parse_choice(p, "service", service_words, ARRAY_SIZE(service_words),
				    &conf->service);
	case KEY_PINNED:
		conf->pinned = token->value;
		return 0;
	case KEY_NEGOTIABLE:
		conf->negotiable = token->value;
		return 0;
	case KEY_POLICE:
		conf->police = token->value;
		return 0;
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

int tunnel_conf_check_shares(const struct tunnel_conf *conf, uint32_t carried, const char *what,
			     struct error *err)
{
	uint32_t others = conf->has_share & ~carried;

	if (!others)
		return 0;
	return error_usage(err, "%s lacks %s; expected bandwidth only for classes that it has",
			   what, psc_table[__builtin_ctz(others)].name);
}

static int check_bandwidth(const struct tunnel_conf *conf, struct error *err)
{
	if (conf->service == SERVICE_NULL && conf->bandwidth)
		return error_usage(err, "service \"null\" reserves nothing; expected bandwidth 0");
	if (conf->police && !conf->bandwidth)
		return error_usage(err, "\"police\" would drop everything; expected %s",
				   "bandwidth RATE, or no-police");
	if (conf->negotiable && conf->signal != SIGNAL_CR_LDP)
		return error_usage(err, "RSVP cannot negotiate; expected %s",
				   "signal cr-ldp, or no-negotiable");
	if (conf->has_share && conf->signal != SIGNAL_RSVP)
		return error_usage(err, "CR-LDP has no bandwidth by class; expected %s",
				   "signal rsvp, or bandwidth RATE");
	if (conf->context.l_lsp &&
	    tunnel_conf_check_shares(conf, BIT(conf->context.psc), "the L-LSP", err))
		return -1;
	return conf->pscs ? tunnel_conf_check_shares(conf, conf->pscs, "\"for\"", err) : 0;
}

static int check_family(const struct tunnel_conf *conf, struct error *err)
{
	if (conf->to.family == AF_INET6 && conf->signal != SIGNAL_RSVP)
		return error_usage(err, "CR-LDP signals no IPv6 tunnel; expected %s",
				   "signal rsvp, or to an IPv4 address");
	for (unsigned int i = 0; i < conf->hop_count; i++)
		if (conf->hops[i].addr.family != conf->to.family)
			return error_usage(err,
					   "HOP %s is not of the egress's family; expected IPv%d",
					   ADDR_TEXT(&conf->hops[i].addr),
					   conf->to.family == AF_INET ? 4 : 6);
	return 0;
}

int tunnel_conf_check(const struct tunnel_conf *conf, struct error *err)
{
	if (!conf->to.family)
		return error_usage(err, "tunnel \"%s\" leads nowhere; expected to ADDR",
				   conf->name);
	if (check_family(conf, err) || check_bandwidth(conf, err))
		return -1;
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
	print_string(pr, "signal", conf->signal ? "signal" : NULL, signal_words[conf->signal]);
	context_conf_print(pr, &conf->context);
	print_string(pr, "model", "model", term_word(&term_model, conf->model));
	print_rate(pr, "bandwidth", conf->bandwidth && !conf->has_share ? "bandwidth" : NULL,
		   conf->bandwidth);
	rate_list_print(pr, "psc_bandwidth", "bandwidth", &share_list, conf->shares,
			conf->has_share);
	print_number(pr, "class_type", conf->class_type ? "class-type" : NULL, conf->class_type);
	print_flag(pr, "police", "police", conf->police);
	print_flag(pr, "negotiable", "negotiable", conf->negotiable);
	print_number(pr, "setup_priority", lowest ? NULL : "priority", conf->setup);
	print_number(pr, "hold_priority", lowest ? NULL : "", conf->hold);
	print_path(pr, conf);
	print_flag(pr, "pinned", "pinned", conf->pinned);
	print_mask(pr, "resource_class", conf->resource_class ? "resource-class" : NULL,
		   conf->resource_class);
	print_psc_list(pr, "for", conf->pscs ? "for" : NULL, conf->pscs);
	print_array_begin(pr, "routes");
	for (unsigned int i = 0; i < conf->route_count; i++)
		print_string(pr, "", "route", PREFIX_TEXT(&conf->routes[i]));
	print_array_end(pr);
	print_string(pr, "service", conf->service ? "service" : NULL, service_words[conf->service]);
	print_flag(pr, "fallback", "fallback", conf->fallback);
}
