// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"

static int show_bindings(struct cli *cli, struct parser *p)
{
	struct prefix prefix;

	if (parser_peek(p) && (parser_key(p) || parser_prefix(p, &prefix)))
		return -1;
	return remote_plain(cli, p);
}

static const struct command commands[] = {
	{ "show", "[PREFIX]", "list the labels of every FEC, or of one", show_bindings },
	{},
};

const struct object binding_object = {
	.word = "binding",
	.help = "the labels that LDP has given and been given",
	.commands = commands,
};
