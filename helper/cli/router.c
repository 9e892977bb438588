// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/router_conf.h"

static int set_router(struct cli *cli, struct parser *p)
{
	struct router_conf conf = {};

	return router_conf_parse(p, &conf) ?: remote_run(cli, p);
}

static const struct command commands[] = {
	{ "set", "[KEYWORD ...]", "change what is named", set_router, router_conf_tokens },
	{ "del", "", "go back to the defaults, which stops all signaling", remote_plain },
	{ "show", "", "print the settings, and how many labels are in use", remote_plain },
	{}
};

const struct object router_object = {
	.word = "router",
	.help = "what the signaling protocols share",
	.commands = commands,
};
