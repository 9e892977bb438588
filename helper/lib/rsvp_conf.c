// SPDX-License-Identifier: GPL-2.0
#include <assert.h>

#include "lib/context_conf.h"
#include "lib/rsvp_conf.h"

static_assert(KEY_FILE_MAX_KEYS <= RSVP_MAX_KEYS, "every key of a file is used");
static_assert(KEY_FILE_MAX_SECRET <= RSVP_MAX_KEY_SIZE, "and all of it");

enum {
	KEY_DEV,
	KEY_REFRESH,
	KEY_HELLO,
	KEY_FILE,
	KEY_OVERRIDE,
	KEY_REDUCTION,
	KEY_MAX_RESERVATIONS,
	KEY_MAX_RATE,
	KEY_DIALECT,
};

const struct token rsvp_conf_tokens[] = {
	{ "dev", "DEV", "the device, which need not exist yet", KEY_DEV },
	{ "refresh", "SECONDS", "the refresh period (default: 30)", KEY_REFRESH },
	{ "hello", "{ SECONDS | off }", "the time between Hellos (default: 3)", KEY_HELLO },
	{ "key-file", "{ FILE | none }", "authenticate with its keys (RFC 2747)", KEY_FILE },
	{ "override", "", "a Path without DIFFSERV asks for no Diff-Serv LSP", KEY_OVERRIDE, true },
	{ "no-override", "", "it asks for a preconfigured E-LSP (default)", KEY_OVERRIDE, false },
	{ "reduction", "", "offer refresh reduction (default)", KEY_REDUCTION, false },
	{ "no-reduction", "", "refresh with whole messages", KEY_REDUCTION, true },
	{ "max-reservations", "{ N | default }",
	  "that come in here (default: edge 10000, else 100000)", KEY_MAX_RESERVATIONS },
	{ "max-messages", "{ N | default }", "taken in a second (default: edge 2000, else any)",
	  KEY_MAX_RATE },
	{ "dialect", DIALECT_USAGE, DIALECT_HELP, KEY_DIALECT },
	{}
};

static int parse_limit(struct parser *p, uint32_t *limit)
{
	static const struct term term = { "N", "a number from 1 to 1000000, or default", NULL, 1,
					  1000000 };

	*limit = 0;
	return parser_accept(p, "default") ? 0 : parser_number(p, &term, limit);
}

static int parse_setting(struct parser *p, const struct token *token, const char *dir,
			 struct rsvp_conf *conf)
{
	/* A longer period than this is not honoured by a neighbour like us. */
	static const struct term term_refresh = { "SECONDS", .min = 1, .max = 3600 };
	static const struct term term_hello = { "SECONDS", "a number from 1 to 86400, or off", NULL,
						1, 86400 };

	switch (token->id) {
	case KEY_DEV:
		return parser_dev(p, conf->dev);
	case KEY_REFRESH:
		return parser_number(p, &term_refresh, &conf->refresh);
	case KEY_HELLO:
		conf->hello = 0;
		return parser_accept(p, "off") ? 0 : parser_number(p, &term_hello, &conf->hello);
	case KEY_FILE:
		return key_file_parse_path(p, dir, conf->key_file);
	case KEY_OVERRIDE:
		conf->override = token->value;
		return 0;
	case KEY_MAX_RESERVATIONS:
		return parse_limit(p, &conf->max_reservations);
	case KEY_MAX_RATE:
		return parse_limit(p, &conf->max_rate);
	case KEY_DIALECT:
		return dialect_parse(p, &conf->wu_1998);
	default:
		conf->no_reduction = token->value;
		return 0;
	}
}

int rsvp_conf_parse(struct parser *p, const char *dir, struct rsvp_conf *conf)
{
	uint32_t seen = 0;

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, rsvp_conf_tokens);

		if (!token || parser_once(p, token, &seen) || parse_setting(p, token, dir, conf))
			return -1;
	}
	if (!(seen & BIT(KEY_DEV)))
		return error_usage(p->err, "the device is missing; expected dev DEV");
	return 0;
}

void rsvp_conf_print(struct printer *pr, const struct rsvp_conf *conf)
{
	print_string(pr, "dev", "dev", conf->dev);
	print_number(pr, "refresh", "refresh", conf->refresh);
	print_number(pr, "hello", conf->hello ? "hello" : NULL, conf->hello);
	if (!conf->hello)
		print_string(pr, NULL, "hello", "off");
	if (*conf->key_file)
		print_string(pr, "key_file", "key-file", conf->key_file);
	print_flag(pr, "override", "override", conf->override);
	print_flag(pr, "reduction", NULL, !conf->no_reduction);
	print_flag(pr, NULL, "no-reduction", conf->no_reduction);
	if (conf->max_reservations)
		print_number(pr, "max_reservations", "max-reservations", conf->max_reservations);
	if (conf->max_rate)
		print_number(pr, "max_messages", "max-messages", conf->max_rate);
	dialect_print(pr, conf->wu_1998);
}

void rsvp_keys_copy(struct rsvp_key *keys, const struct key_file *file)
{
	for (unsigned int i = 0; i < file->count; i++) {
		keys[i].id = file->keys[i].id;
		keys[i].len = file->keys[i].len;
		memcpy(keys[i].secret, file->keys[i].secret, keys[i].len);
	}
}
