// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/aggregate_conf.h"

static int change_aggregate(struct cli *cli, struct parser *p)
{
	struct aggregate_conf conf = {};

	return aggregate_conf_parse(p, &conf) ?: remote_run(cli, p);
}

static int name_tunnel(struct cli *cli, struct parser *p)
{
	char name[MPLSDS_NAME_SIZE];

	return aggregate_conf_key(p, name) ?: remote_plain(cli, p);
}

static int show(struct cli *cli, struct parser *p)
{
	return parser_peek(p) ? name_tunnel(cli, p) : remote_run(cli, p);
}

static const struct command commands[] = {
	{ "add", "tunnel NAME [KEYWORD ...]", "let hosts' reservations ride a tunnel",
	  change_aggregate, aggregate_conf_tokens },
	{ "set", "tunnel NAME [KEYWORD ...]", "change what is named", change_aggregate,
	  aggregate_conf_tokens },
	{ "replace", "tunnel NAME [KEYWORD ...]", "make one, or change all of it", change_aggregate,
	  aggregate_conf_tokens },
	{ "del", "tunnel NAME", "take the reservations off it; the tunnel stays", name_tunnel },
	{ "show", "[tunnel NAME]", "list them, or one, with what is reserved and what is left",
	  show },
	{}
};

const struct object aggregate_object = {
	.word = "aggregate",
	.help = "the tunnels that carry hosts' reservations",
	.commands = commands,
};

static const struct command reservation_commands[] = {
	{ "show", "[tunnel NAME]", "list them all, or those that ride a tunnel", show }, {}
};

const struct object reservation_object = {
	.word = "reservation",
	.help = "the hosts' reservations that this router holds",
	.commands = reservation_commands,
};
