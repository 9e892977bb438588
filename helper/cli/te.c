// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/te_conf.h"

static int set_dev(struct cli *cli, struct parser *p)
{
	struct te_dev_conf conf = {};

	return te_dev_parse(p, &conf) ?: remote_run(cli, p);
}

static int set_class(struct cli *cli, struct parser *p)
{
	struct te_class_conf conf;
	uint8_t index;

	return te_class_parse(p, &index, &conf) ?: remote_run(cli, p);
}

static int name_one(struct cli *cli, struct parser *p)
{
	char dev[IFNAMSIZ];
	uint8_t index;

	if (parser_accept(p, "class") ? parser_byte(p, &term_index, &index) :
					parser_dev_key(p, dev))
		return -1;
	return remote_plain(cli, p);
}

static int show_te(struct cli *cli, struct parser *p)
{
	struct parser ahead = *p;

	parser_accept(&ahead, "class");
	return parser_peek(&ahead) ? name_one(cli, p) : remote_run(cli, p);
}

static const struct command commands[] = {
	{ "set", "dev DEV [KEYWORD ...]",
	  "limit what LSPs reserve, and change what is named; a new device needs bandwidth",
	  set_dev, te_dev_tokens },
	{ "class", "INDEX class-type CT priority PRIORITY [psc PSC,...]",
	  "make or replace a TE-Class; once there is one, LSPs must fit them", set_class,
	  te_class_tokens },
	{ "del", "{ dev DEV | class INDEX }", "let a device admit everything, or delete a TE-Class",
	  name_one },
	{ "show", "[dev DEV | class [INDEX]]",
	  "list what is reserved and unreserved, and who holds it; or the TE-Classes", show_te },
	{}
};

const struct object te_object = {
	.word = "te",
	.help = "the bandwidth that LSPs may reserve, by class",
	.commands = commands,
};
