// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/rsvp_conf.h"

static int set_rsvp(struct cli *cli, struct parser *p)
{
	struct rsvp_conf conf = {};

	return rsvp_conf_parse(p, "", &conf) ?: remote_run(cli, p);
}

static int name_dev(struct cli *cli, struct parser *p)
{
	char dev[IFNAMSIZ];

	return parser_dev_key(p, dev) ?: remote_plain(cli, p);
}

static int show_rsvp(struct cli *cli, struct parser *p)
{
	return parser_peek(p) ? name_dev(cli, p) : remote_run(cli, p);
}

static const struct command commands[] = {
	{ "set", "dev DEV [KEYWORD ...]", "turn RSVP on, and change what is named", set_rsvp,
	  rsvp_conf_tokens },
	{ "del", "dev DEV", "turn it off, and tear down the device's LSPs", name_dev },
	{ "show", "[dev DEV]", "list the devices where it is on, or one; -s counts messages",
	  show_rsvp },
	{}
};

const struct object rsvp_object = {
	.word = "rsvp",
	.help = "the devices that speak RSVP-TE",
	.commands = commands,
};

static const struct command session_commands[] = {
	{ "show", "", "list the LSPs that start, pass or end here", remote_plain }, {}
};

const struct object session_object = {
	.word = "session",
	.help = "the LSPs that RSVP-TE and CR-LDP hold",
	.commands = session_commands,
};
