// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/reader.h"

void save_begin_line(struct cli *cli, const char *verb)
{
	print_record_begin(&cli->printer);
	print_string(&cli->printer, NULL, cli->object->word, verb);
}

static int save(struct cli *cli, struct parser *p)
{
	struct printer before = cli->printer;
	int ret = 0;

	if (parser_end(p) || client_open(&cli->client, &cli->err))
		return -1;

	cli->printer =
		(struct printer){ .out = before.out, .oneline = true, .detail = PRINT_CONFIG };
	fprintf(before.out, "%s %d\n", READER_FORMAT_COMMENT, READER_FORMAT);
	for (const struct object *const *object = objects; *object && !ret; object++) {
		cli->object = *object;
		if (cli->object->save)
			ret = cli->object->save(cli);
	}
	cli->printer = before;
	return ret ?: remote_if_running(cli, p);
}

static const struct command commands[] = {
	{ "", "", "print the configuration as a file that \"mplsds -b\" loads", save },
	{},
};

const struct object save_object = {
	.word = "save",
	.help = "print the configuration as a batch file",
	.commands = commands,
};
