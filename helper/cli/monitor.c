// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "cli/cli.h"

/* @object and @nlh are NULL for an event that concerns everything. */
static int print_event(struct cli *cli, const char *event, const struct object *object,
		       const struct nlmsghdr *nlh)
{
	struct printer *pr = &cli->printer;
	int ret = 0;

	print_record_begin(pr);
	print_string(pr, "event", "", event);
	if (object) {
		print_string(pr, "object", "", object->word);
		ret = object->kernel->print(cli, nlh);
	}
	print_record_end(pr);
	return ret ? ret : command_flush(cli);
}

static int notified(const struct nlmsghdr *nlh, void *data)
{
	struct cli *cli = data;
	uint8_t cmd = client_command(&cli->client, nlh);

	if (client_is_farewell(&cli->client, nlh))
		return error_refused(&cli->err, ENOENT, "the mplsds module was unloaded");
	if (cmd == MPLSDS_CMD_FLUSH_NTF)
		return print_event(cli, "flush", NULL, NULL);

	for (const struct object *const *object = objects; *object; object++) {
		const struct kernel_object *kernel = (*object)->kernel;

		if (!kernel || (cmd != kernel->ntf && cmd != kernel->del_ntf))
			continue;
		cli->printer.detail = cmd == kernel->ntf ? PRINT_STATE : PRINT_KEY;
		return print_event(cli, cmd == kernel->ntf ? "set" : "del", *object, nlh);
	}
	return 0;
}

/* An overrun is printed where the gap ends, so that a "show" after it misses nothing. */
static void follow(struct cli *cli)
{
	struct netlink *nl = &cli->client.nl;
	bool overrun = false;

	for (;;) {
		if (netlink_listen(nl, notified, cli, &cli->err)) {
			if (cli->err.code != ENOBUFS)
				return;
			overrun = true;
		}
		if (overrun && !netlink_pending(nl)) {
			if (print_event(cli, "overrun", NULL, NULL))
				return;
			overrun = false;
		}
	}
}

static int monitor(struct cli *cli, struct parser *p)
{
	struct printer before = cli->printer;

	if (parser_end(p) || client_subscribe(&cli->client, &cli->err))
		return -1;

	cli->printer.oneline = true;
	cli->printer.pretty = false;
	follow(cli);
	cli->printer = before;
	client_close(&cli->client);
	return -1;
}

static const struct command commands[] = {
	{ "", "", "print a line for each change, until interrupted", monitor },
	{},
};

const struct object monitor_object = {
	.word = "monitor",
	.help = "watch the configuration change",
	.commands = commands,
};
