// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/fec_conf.h"

static int name_fec(struct cli *cli, struct parser *p)
{
	struct fec_conf conf;

	return fec_conf_parse(p, &conf) ?: remote_run(cli, p);
}

static int show_fecs(struct cli *cli, struct parser *p)
{
	return parser_peek(p) ? name_fec(cli, p) : remote_run(cli, p);
}

static const struct command commands[] = {
	{ "add", "{ PREFIX | all } CONTEXT [bandwidth RATE]",
	  "build such an LSP: at the egress, or with labels on demand at the head end", name_fec,
	  fec_conf_tokens },
	{ "replace", "{ PREFIX | all } CONTEXT [bandwidth RATE]",
	  "the same, or change its bandwidth", name_fec, fec_conf_tokens },
	{ "del", "{ PREFIX | all } CONTEXT", "take it down", name_fec },
	{ "show", "[{ PREFIX | all } CONTEXT]", "list what has been added, or one", show_fecs },
	{}
};

const struct object fec_object = {
	.word = "fec",
	.help = "the LSPs that LDP builds beside the plain E-LSP",
	.commands = commands,
};
