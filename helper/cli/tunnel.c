// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/tunnel_conf.h"

static int make_tunnel(struct cli *cli, struct parser *p)
{
	struct tunnel_conf conf;

	if (tunnel_conf_begin(p, &conf) || tunnel_conf_parse(p, &conf) ||
	    tunnel_conf_check(&conf, &cli->err))
		return -1;
	return remote_run(cli, p);
}

static int set_tunnel(struct cli *cli, struct parser *p)
{
	struct tunnel_conf conf;

	if (tunnel_conf_begin(p, &conf) || tunnel_conf_parse(p, &conf))
		return -1;
	return remote_run(cli, p);
}

static int name_tunnel(struct cli *cli, struct parser *p)
{
	struct tunnel_conf conf;

	return tunnel_conf_begin(p, &conf) ?: remote_plain(cli, p);
}

static int show_tunnel(struct cli *cli, struct parser *p)
{
	return parser_peek(p) ? name_tunnel(cli, p) : remote_run(cli, p);
}

static const struct command commands[] = {
	{ "add", "NAME to ADDR [KEYWORD ...]", "make a tunnel with a new name", make_tunnel,
	  tunnel_conf_tokens },
	{ "set", "NAME [KEYWORD ...]", "change what is named, without losing a packet", set_tunnel,
	  tunnel_conf_tokens },
	{ "replace", "NAME to ADDR [KEYWORD ...]", "make one, or change all of it", make_tunnel,
	  tunnel_conf_tokens },
	{ "del", "NAME", "tear a tunnel down", name_tunnel },
	{ "show", "[NAME]", "list the tunnels, or one, and why any is down", show_tunnel },
	{}
};

const struct object tunnel_object = {
	.word = "tunnel",
	.help = "LSPs that this router signals, and their traffic",
	.commands = commands,
};
