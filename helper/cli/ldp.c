// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/ldp_conf.h"

static int set_ldp(struct cli *cli, struct parser *p)
{
	struct ldp_conf conf = {};

	return ldp_conf_parse(p, "", &conf) ?: remote_run(cli, p);
}

static int name_ldp(struct cli *cli, struct parser *p)
{
	char key[LDP_CONF_KEY_SIZE];

	return ldp_conf_parse_key(p, key) ?: remote_plain(cli, p);
}

/* To the daemon, "ldp" begins a line about the settings. */
static int show_stats(struct cli *cli, struct parser *p)
{
	static char *const words[] = { "ldp-stats" };
	struct parser query;

	parser_init(&query, ARRAY_SIZE(words), words, p->err);
	return parser_end(p) ?: remote_run(cli, &query);
}

static const struct command commands[] = {
	{ "set", "[dev DEV | peer ADDR] [KEYWORD ...]",
	  "turn LDP on there, and change what is named there or for the router", set_ldp,
	  ldp_conf_tokens },
	{ "del", "[dev DEV | peer ADDR]", "turn it off there, or reset the router's settings",
	  name_ldp },
	{ "show", "[dev DEV | peer ADDR]", "list what is set, or one device or peer", name_ldp },
	{ "stats", "", "print the size of the tables, and the counters", show_stats },
	{}
};

const struct object ldp_object = {
	.word = "ldp",
	.help = "the devices and peers that speak LDP",
	.commands = commands,
};
