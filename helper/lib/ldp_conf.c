// SPDX-License-Identifier: GPL-2.0
#include "lib/context_conf.h"
#include "lib/ldp_conf.h"

enum {
	KEY_SOURCE,
	KEY_ADVERTISE,
	KEY_FILE,
	KEY_FAMILY,
	KEY_GTSM,
	KEY_DIALECT,
	/* From here on they are the router's. */
	KEY_CONTROL,
	KEY_RETENTION,
	KEY_LOOP_DETECTION,
	KEY_MAX_HOPS,
	KEY_PREFIXES,
	KEY_TRANSPORT,
	KEY_PREFER,
	KEY_HELLO_HOLD,
	KEY_TARGETED_HOLD,
	KEY_KEEPALIVE,
	KEY_ACCEPT_TARGETED,
	KEY_MAX_BINDINGS,
};

const struct token ldp_conf_tokens[] = {
	{ "dev", "DEV", "exchange Hellos on this device, which need not exist yet", KEY_SOURCE },
	{ "peer", "ADDR", "or exchange targeted Hellos with this router", KEY_SOURCE, true },
	{ "advertise", "{ unsolicited | on-demand }",
	  "what to propose there (default: unsolicited)", KEY_ADVERTISE },
	{ "key-file", "{ FILE | none }", "sign sessions there with its first key (TCP MD5)",
	  KEY_FILE },
	{ "family", "{ auto | ipv4 | ipv6 | both }", "of a device's Hellos (default: auto)",
	  KEY_FAMILY },
	{ "gtsm", "", "a device's peers must be one hop away (default)", KEY_GTSM, false },
	{ "no-gtsm", "", "their sessions may take any way", KEY_GTSM, true },
	{ "dialect", DIALECT_USAGE, DIALECT_HELP, KEY_DIALECT },
	{ "control", "{ independent | ordered }", "for the router (default: independent)",
	  KEY_CONTROL },
	{ "retention", "{ liberal | conservative }", "of labels not in use (default: liberal)",
	  KEY_RETENTION },
	{ "loop-detection", "", "send path vectors and hop counts", KEY_LOOP_DETECTION, true },
	{ "no-loop-detection", "", "do not (default)", KEY_LOOP_DETECTION, false },
	{ "max-hops", "N", "a longer LSP is a loop (default: 255)", KEY_MAX_HOPS },
	{ "prefixes", "{ hosts | all | PREFIX,... }", "the routes that are FECs (default: hosts)",
	  KEY_PREFIXES },
	{ "transport", "{ ADDR | none }", "this router's IPv6 address, which turns IPv6 on",
	  KEY_TRANSPORT },
	{ "prefer", "{ ipv6 | ipv4 }", "the transport to a dual-stack peer (default: ipv6)",
	  KEY_PREFER },
	{ "hello-hold", "SECONDS", "of link Hellos (default: 15)", KEY_HELLO_HOLD },
	{ "targeted-hold", "SECONDS", "of targeted Hellos (default: 45)", KEY_TARGETED_HOLD },
	{ "keepalive", "SECONDS", "a silent session lasts so long (default: 180)", KEY_KEEPALIVE },
	{ "accept-targeted", "", "answer any router's targeted Hellos", KEY_ACCEPT_TARGETED, true },
	{ "no-accept-targeted", "", "only a peer's (default)", KEY_ACCEPT_TARGETED, false },
	{ "max-bindings", "N", "kept from one peer (default: 1048576)", KEY_MAX_BINDINGS },
	{}
};

/* The default comes first. */
static const char *const advertise_words[] = { "unsolicited", "on-demand" };
static const char *const control_words[] = { "independent", "ordered" };
static const char *const retention_words[] = { "liberal", "conservative" };
static const char *const prefer_words[] = { "ipv6", "ipv4" };
static const char *const family_words[] = { "auto", "ipv4", "ipv6", "both" };

static int parse_switch(struct parser *p, const char *what, const char *const *words, bool *value)
{
	int choice = parser_choose(p, what, words, 2);

	*value = choice > 0;
	return choice < 0 ? -1 : 0;
}

static int parse_seconds(struct parser *p, uint16_t *seconds)
{
	static const struct term term = { "SECONDS", .min = 1, .max = UINT16_MAX };
	int value = parser_value(p, &term);

	*seconds = value;
	return value < 0 ? -1 : 0;
}

/* @family is 0 for either. */
static int parse_addr(struct parser *p, uint8_t family, struct addr *addr)
{
	const struct term term = { "ADDR", family ? "a global IPv6 address, or none" :
						    "a router's global unicast address" };
	const char *word = parser_word(p, &term);

	if (!word)
		return -1;
	if (!addr_parse(word, addr) || !ldp_addr_is_global(addr) ||
	    (family && addr->family != family))
		return parser_invalid(p, &term, word);
	return 0;
}

static int parse_prefixes(struct parser *p, struct ldp_config *config)
{
	static const struct term term = { "filter", "hosts, all, or up to 32 of PREFIX,..." };
	char text[TERM_TEXT_SIZE];
	const char *word;
	size_t len;

	memset(config->filters, 0, sizeof(config->filters));
	config->filter_count = 0;
	config->filter = parser_accept(p, "hosts") ? LDP_FILTER_HOSTS :
			 parser_accept(p, "all")   ? LDP_FILTER_ALL :
						     LDP_FILTER_LIST;
	if (config->filter != LDP_FILTER_LIST)
		return 0;
	for (word = parser_word(p, &term); word; word += len + 1) {
		len = strcspn(word, ",");
		snprintf(text, sizeof(text), "%.*s", (int)len, word);
		if (config->filter_count == LDP_MAX_FILTERS ||
		    !prefix_parse(text, &config->filters[config->filter_count++]))
			return parser_invalid(p, &term, text);
		if (!word[len])
			return 0;
	}
	return -1;
}

static int parse_router(struct parser *p, const struct token *token, struct ldp_config *config)
{
	static const struct term term_hops = { "N", .min = 1, .max = UINT8_MAX };
	static const struct term term_bindings = { "N", .min = 1, .max = BIT(24) };

	switch (token->id) {
	case KEY_CONTROL:
		return parse_switch(p, "control mode", control_words, &config->ordered);
	case KEY_RETENTION:
		return parse_switch(p, "retention mode", retention_words, &config->conservative);
	case KEY_LOOP_DETECTION:
		config->loop_detection = token->value;
		return 0;
	case KEY_MAX_HOPS:
		return parser_byte(p, &term_hops, &config->max_hops);
	case KEY_PREFIXES:
		return parse_prefixes(p, config);
	case KEY_TRANSPORT:
		config->transport6 = (struct addr){};
		return parser_accept(p, "none") ? 0 : parse_addr(p, AF_INET6, &config->transport6);
	case KEY_PREFER:
		return parse_switch(p, "family", prefer_words, &config->prefer_ipv4);
	case KEY_HELLO_HOLD:
		return parse_seconds(p, &config->hello_hold);
	case KEY_TARGETED_HOLD:
		return parse_seconds(p, &config->targeted_hold);
	case KEY_KEEPALIVE:
		return parse_seconds(p, &config->keepalive);
	case KEY_ACCEPT_TARGETED:
		config->accept_targeted = token->value;
		return 0;
	default:
		return parser_number(p, &term_bindings, &config->max_bindings);
	}
}

static int parse_source(struct parser *p, const struct token *token, const char *dir,
			struct ldp_conf *conf)
{
	struct ldp_source_config *source = &conf->source;
	int families;

	switch (token->id) {
	case KEY_SOURCE:
		return token->value ? parse_addr(p, 0, &source->target) :
				      parser_dev(p, source->name);
	case KEY_ADVERTISE:
		return parse_switch(p, "advertisement mode", advertise_words, &source->on_demand);
	case KEY_FILE:
		return key_file_parse_path(p, dir, conf->key_file);
	case KEY_FAMILY:
		families = parser_choose(p, "family", family_words, ARRAY_SIZE(family_words));
		source->families = families;
		return families < 0 ? -1 : 0;
	case KEY_DIALECT:
		return dialect_parse(p, &source->wu_1998);
	default:
		source->no_gtsm = token->value;
		return 0;
	}
}

int ldp_conf_parse(struct parser *p, const char *dir, struct ldp_conf *conf)
{
	const char *of_router = NULL, *of_source = NULL, *of_dev = NULL;
	uint32_t seen = 0;

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, ldp_conf_tokens);

		if (!token || parser_once(p, token, &seen))
			return -1;
		if (token->id >= KEY_CONTROL ? parse_router(p, token, &conf->router) :
					       parse_source(p, token, dir, conf))
			return -1;
		if (token->id >= KEY_CONTROL)
			of_router = token->word;
		else if (token->id >= KEY_FAMILY)
			of_dev = token->word;
		else
			of_source = token->word;
	}
	if (of_router && !ldp_conf_is_router(conf))
		return error_usage(p->err, "\"%s\" is for the whole router; expected it %s",
				   of_router, "in an \"ldp set\" without dev or peer");
	if (of_dev && !*conf->source.name)
		return error_usage(p->err, "\"%s\" is for a device; expected dev DEV", of_dev);
	if (of_source && ldp_conf_is_router(conf))
		return error_usage(p->err, "\"%s\" is not for the whole router; expected %s",
				   of_source, "dev DEV or peer ADDR");
	return 0;
}

char *ldp_conf_key(const struct ldp_conf *conf, char *key)
{
	*key = '\0';
	if (*conf->source.name)
		snprintf(key, LDP_CONF_KEY_SIZE, "dev %s", conf->source.name);
	else if (conf->source.target.family)
		snprintf(key, LDP_CONF_KEY_SIZE, "peer %s", ADDR_TEXT(&conf->source.target));
	return key;
}

int ldp_conf_parse_key(struct parser *p, char *key)
{
	static const char *const words[] = { "dev", "peer" };
	struct ldp_conf conf = {};
	int choice;

	if (parser_peek(p)) {
		choice = parser_choose(p, "keyword", words, ARRAY_SIZE(words));
		if (choice < 0 || parse_source(p, &ldp_conf_tokens[choice], "", &conf))
			return -1;
	}
	ldp_conf_key(&conf, key);
	return 0;
}

static void print_prefixes(struct printer *pr, const struct ldp_config *config)
{
	print_array_begin(pr, "prefixes");
	if (config->filter != LDP_FILTER_LIST)
		print_string(pr, "", "prefixes",
			     config->filter == LDP_FILTER_ALL ? "all" : "hosts");
	for (unsigned int i = 0; i < config->filter_count; i++) {
		if (i)
			print_glue(pr, ",");
		print_string(pr, "", i ? "" : "prefixes", PREFIX_TEXT(&config->filters[i]));
	}
	print_array_end(pr);
}

static void print_router(struct printer *pr, const struct ldp_config *config)
{
	print_string(pr, "control", "control", control_words[config->ordered]);
	print_string(pr, "retention", "retention", retention_words[config->conservative]);
	print_flag(pr, "loop_detection", "loop-detection", config->loop_detection);
	print_number(pr, "max_hops", "max-hops", config->max_hops);
	print_prefixes(pr, config);
	print_break(pr);
	if (config->transport6.family)
		print_string(pr, "transport", "transport", ADDR_TEXT(&config->transport6));
	print_string(pr, "prefer", "prefer", prefer_words[config->prefer_ipv4]);
	print_number(pr, "hello_hold", "hello-hold", config->hello_hold);
	print_number(pr, "targeted_hold", "targeted-hold", config->targeted_hold);
	print_number(pr, "keepalive", "keepalive", config->keepalive);
	print_flag(pr, "accept_targeted", "accept-targeted", config->accept_targeted);
	print_number(pr, "max_bindings", "max-bindings", config->max_bindings);
}

void ldp_conf_print(struct printer *pr, const struct ldp_conf *conf)
{
	const struct ldp_source_config *source = &conf->source;

	if (ldp_conf_is_router(conf)) {
		print_router(pr, &conf->router);
		return;
	}
	if (*source->name)
		print_string(pr, "dev", "dev", source->name);
	else
		print_string(pr, "peer", "peer", ADDR_TEXT(&source->target));
	print_string(pr, "advertise", "advertise", advertise_words[source->on_demand]);
	if (*conf->key_file)
		print_string(pr, "key_file", "key-file", conf->key_file);
	if (!*source->name)
		return;
	print_string(pr, "family", "family", family_words[source->families]);
	print_flag(pr, "gtsm", NULL, !source->no_gtsm);
	print_flag(pr, NULL, "no-gtsm", source->no_gtsm);
	dialect_print(pr, source->wu_1998);
}
