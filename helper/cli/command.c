// SPDX-License-Identifier: GPL-2.0
/* Finds and runs one command, and reports what became of it. */
#include <errno.h>
#include <string.h>

#include "cli/cli.h"
#include "lib/text.h"

#define MAX_COMMANDS 16

const struct object *const objects[] = {
	&link_object,	 &map_object,	  &meter_object,     &dev_object,	  &lsp_object,
	&flow_object,	 &qos_object,	  &router_object,    &te_object,	  &rsvp_object,
	&tunnel_object,	 &session_object, &aggregate_object, &reservation_object, &reserve_object,
	&ldp_object,	 &fec_object,	  &binding_object,   &neighbor_object,	  &stats_object,
	&monitor_object, &save_object,	  &reload_object,    &flush_object,	  NULL,
};

static const struct object *choose_object(struct parser *p)
{
	const char *words[ARRAY_SIZE(objects)];
	int i;

	for (i = 0; objects[i]; i++)
		words[i] = objects[i]->word;
	i = parser_choose(p, "object", words, i);
	return i < 0 ? NULL : objects[i];
}

static const struct command *choose_command(struct parser *p, const struct command *commands)
{
	const char *words[MAX_COMMANDS];
	int i;

	for (i = 0; i < MAX_COMMANDS && commands[i].word; i++) {
		words[i] = commands[i].word;
		if (!*words[i] || (!parser_peek(p) && !strcmp(words[i], "show")))
			return &commands[i];
	}
	i = parser_choose(p, "command", words, i);
	return i < 0 ? NULL : &commands[i];
}

int command_report(struct cli *cli)
{
	fflush(cli->printer.out);
	if (cli->file)
		fprintf(stderr, "mplsds: %s:%lu: %s\n", cli->file, cli->line, cli->err.text);
	else
		fprintf(stderr, "mplsds: %s\n", cli->err.text);
	return cli->err.kind == ERROR_REFUSED ? STATUS_REFUSED : STATUS_USAGE;
}

int command_flush(struct cli *cli)
{
	if (fflush(cli->printer.out))
		return error_refused(&cli->err, errno, "cannot write the output: %s",
				     strerror(errno));
	if (ferror(cli->printer.out))
		return error_refused(&cli->err, EIO, "cannot write all of the output");
	return 0;
}

int command_run(struct cli *cli, int count, char *const *words)
{
	const struct command *command = NULL;
	const struct object *object;
	struct parser p;

	parser_init(&p, count, words, &cli->err);
	object = choose_object(&p);
	if (object)
		command = choose_command(&p, object->commands);

	cli->object = object;
	if (!command || (command->run(cli, &p) && !remote_takes_over(cli, &p, command->word))) {
		if (cli->err.kind != ERROR_HELP) {
			parser_explain(&p);
			return command_report(cli);
		}
		if (object)
			help_object(cli->printer.out, object, command);
		else
			help_program(cli->printer.out);
	}
	return command_flush(cli) ? command_report(cli) : STATUS_OK;
}
