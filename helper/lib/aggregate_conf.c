// SPDX-License-Identifier: GPL-2.0
#include "lib/aggregate_conf.h"
#include "lib/text.h"

enum {
	KEY_TUNNEL,
	KEY_SERVICE,
	KEY_PREFIX,
	KEY_PRIORITY,
	KEY_PROXY,
	KEY_RESIZE,
	KEY_INTERVAL,
};

const struct token aggregate_conf_tokens[] = {
	{ "tunnel", "NAME", "the tunnel that carries them", KEY_TUNNEL },
	{ "service", "{ guaranteed | controlled-load | any }", "take only this (default: any)",
	  KEY_SERVICE },
	{ "prefix", "{ PREFIX | none }", "take those to here (default: the tunnel's routes)",
	  KEY_PREFIX },
	{ "priority", "{ MIN MAX | any }", "take only these preemption priorities, 0 to 65535",
	  KEY_PRIORITY },
	{ "proxy", "[both]", "answer for the receiver; both: send its Path too", KEY_PROXY, true },
	{ "no-proxy", "", "pass the Path on (default)", KEY_PROXY, false },
	{ "resize", "{ MIN MAX | off }", "keep the bandwidth ahead of demand, between these RATEs",
	  KEY_RESIZE },
	{ "interval", "SECONDS", "the least time between two resizes (default: 10)", KEY_INTERVAL },
	{}
};

static const char *const service_words[] = {
	[0] = "any",
	[BIT(TUNNEL_CONTROLLED_LOAD)] = "controlled-load",
	[BIT(TUNNEL_GUARANTEED)] = "guaranteed",
};

/* The prefixes of a line replace those that it had. */
static int parse_prefix(struct parser *p, uint32_t *seen, struct aggregate_conf *conf)
{
	unsigned int *count = &conf->config.prefix_count;
	bool first = !(*seen & BIT(KEY_PREFIX));
	struct prefix prefix;

	*seen |= BIT(KEY_PREFIX);
	if (first)
		*count = 0;
	if (first && parser_accept(p, "none"))
		return 0;
	if (parser_prefix(p, &prefix))
		return -1;

	if (addr_is_multicast(&prefix.addr))
		return error_usage(p->err, "prefix %s is multicast; expected a unicast one",
				   PREFIX_TEXT(&prefix));
	for (unsigned int i = 0; i < *count; i++)
		if (!memcmp(&conf->prefixes[i], &prefix, sizeof(prefix)))
			return error_usage(p->err, "prefix %s is given twice",
					   PREFIX_TEXT(&prefix));
	if (*count == AGGREGATE_MAX_PREFIXES)
		return error_usage(p->err, "prefix %s is one too many; an aggregate has at most %d",
				   PREFIX_TEXT(&prefix), AGGREGATE_MAX_PREFIXES);
	conf->prefixes[(*count)++] = prefix;
	return 0;
}

static int refuse_range(struct parser *p)
{
	return error_usage(p->err, "MIN %s is above MAX %s; expected the lower first",
			   QUOTED(p->words[p->next - 2]), QUOTED(p->words[p->next - 1]));
}

static int parse_priority(struct parser *p, struct aggregate_config *config)
{
	static const struct term term_min = { "MIN", .max = UINT16_MAX };
	static const struct term term_max = { "MAX", .max = UINT16_MAX };
	uint32_t min = 0, max = 0;

	config->has_priority = !parser_accept(p, "any");
	if (config->has_priority &&
	    (parser_number(p, &term_min, &min) || parser_number(p, &term_max, &max)))
		return -1;
	config->priority_min = min;
	config->priority_max = max;
	return min > max ? refuse_range(p) : 0;
}

static int parse_resize(struct parser *p, struct aggregate_config *config)
{
	config->resize_min = 0;
	config->resize_max = 0;
	if (parser_accept(p, "off"))
		return 0;
	if (parser_rate(p, MPLSDS_MAX_RATE, &config->resize_min) ||
	    parser_rate(p, MPLSDS_MAX_RATE, &config->resize_max))
		return -1;
	return config->resize_min > config->resize_max ? refuse_range(p) : 0;
}

static int parse_setting(struct parser *p, const struct token *token,
			 struct aggregate_config *config)
{
	int service;

	switch (token->id) {
	case KEY_TUNNEL:
		return parser_name(p, config->tunnel);
	case KEY_SERVICE:
		service = parser_choose(p, "service", service_words, ARRAY_SIZE(service_words));
		config->services = service;
		return service < 0 ? -1 : 0;
	case KEY_PRIORITY:
		return parse_priority(p, config);
	case KEY_PROXY:
		config->proxy = token->value ? AGGREGATE_PROXY_RECEIVER : AGGREGATE_PROXY_OFF;
		if (token->value && parser_accept(p, "both"))
			config->proxy = AGGREGATE_PROXY_BOTH;
		return 0;
	case KEY_RESIZE:
		return parse_resize(p, config);
	default:
		return parser_number(p, &term_seconds, &config->resize_interval);
	}
}

int aggregate_conf_parse(struct parser *p, struct aggregate_conf *conf)
{
	uint32_t seen = 0;

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, aggregate_conf_tokens);

		if (!token)
			return -1;
		if (token->id == KEY_PREFIX ?
			    parse_prefix(p, &seen, conf) :
			    parser_once(p, token, &seen) || parse_setting(p, token, &conf->config))
			return -1;
	}
	if (!(seen & BIT(KEY_TUNNEL)))
		return error_usage(p->err, "the tunnel is missing; expected tunnel NAME");
	return 0;
}

int aggregate_conf_key(struct parser *p, char *name)
{
	return !parser_accept(p, "tunnel") && parser_key(p) ? -1 : parser_name(p, name);
}

void aggregate_conf_print(struct printer *pr, const struct aggregate_conf *conf)
{
	static const char *const proxy_words[] = { "off", "receiver", "both" };
	const struct aggregate_config *config = &conf->config;

	print_string(pr, "tunnel", "tunnel", config->tunnel);
	print_string(pr, "service", config->services ? "service" : NULL,
		     service_words[config->services]);
	print_array_begin(pr, "prefixes");
	for (unsigned int i = 0; i < config->prefix_count; i++)
		print_string(pr, "", "prefix", PREFIX_TEXT(&conf->prefixes[i]));
	print_array_end(pr);
	if (config->has_priority) {
		print_number(pr, "priority_min", "priority", config->priority_min);
		print_number(pr, "priority_max", "", config->priority_max);
	}
	print_string(pr, "proxy", config->proxy == AGGREGATE_PROXY_BOTH ? "proxy" : NULL,
		     proxy_words[config->proxy]);
	print_flag(pr, NULL, "proxy", config->proxy == AGGREGATE_PROXY_RECEIVER);
	if (config->resize_max) {
		print_rate(pr, "resize_min", "resize", config->resize_min);
		print_rate(pr, "resize_max", "", config->resize_max);
	}
	print_number(pr, "interval", config->resize_interval ? "interval" : NULL,
		     config->resize_interval ?: AGGREGATE_DEFAULT_INTERVAL);
}
