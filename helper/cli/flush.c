// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"

static int flush(struct cli *cli, struct parser *p)
{
	if (parser_end(p) || client_open(&cli->client, &cli->err) || remote_if_running(cli, p))
		return -1;

	for (const struct object *const *object = objects; *object; object++) {
		cli->object = *object;
		if (cli->object->flush && cli->object->flush(cli))
			return -1;
	}
	client_begin(&cli->client, MPLSDS_CMD_FLUSH, 0);
	return client_talk(&cli->client, NULL, NULL, &cli->err);
}

static const struct command commands[] = {
	{ "", "", "delete everything that \"save\" prints", flush },
	{},
};

const struct object flush_object = {
	.word = "flush",
	.help = "delete the whole configuration",
	.commands = commands,
};
