// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/flow.h"
#include "lib/lsp.h"

static int install(struct cli *cli, struct parser *p, uint8_t cmd)
{
	struct flow flow;

	if (flow_parse(p, &flow))
		return -1;
	flow_encode(client_begin(&cli->client, cmd, 0), &flow);
	return client_talk(&cli->client, NULL, NULL, &cli->err);
}

static int add_flow(struct cli *cli, struct parser *p)
{
	return install(cli, p, MPLSDS_CMD_FLOW_ADD);
}

static int replace_flow(struct cli *cli, struct parser *p)
{
	return install(cli, p, MPLSDS_CMD_FLOW_REPLACE);
}

static int put_key(struct parser *p, struct nlmsghdr *nlh)
{
	struct flow_key key;

	if (flow_parse_key(p, &key))
		return -1;
	flow_encode_key(nlh, &key, 0);
	return 0;
}

static int print_flow(struct cli *cli, const struct nlmsghdr *nlh)
{
	struct flow flow;

	flow_decode(nlh, &flow);
	flow_print(&cli->printer, &flow);
	return 0;
}

static int save_flow(const struct nlmsghdr *nlh, void *data)
{
	struct cli *cli = data;
	struct flow flow;

	flow_decode(nlh, &flow);
	if (flow.owner == OWNER_DAEMON)
		return 0;
	save_begin_line(cli, "add");
	flow_print(&cli->printer, &flow);
	print_record_end(&cli->printer);
	return 0;
}

#define FLOW_ARGS "KEY lsp LABEL [KEYWORD ...]"

static const struct command commands[] = {
	{ "add", FLOW_ARGS, "steer the packets that have this key into a local LSP", add_flow,
	  flow_tokens },
	{ "replace", FLOW_ARGS, "add a flow, or replace it and keep its counters", replace_flow,
	  flow_tokens },
	{ "del", "KEY", "delete a flow", kernel_del },
	{ "show", "[KEY]", "list the flows, or one; -s adds counters", kernel_show },
	{}
};

static const struct kernel_object kernel = {
	.get = MPLSDS_CMD_FLOW_GET,
	.del = MPLSDS_CMD_FLOW_DEL,
	.ntf = MPLSDS_CMD_FLOW_NTF,
	.del_ntf = MPLSDS_CMD_FLOW_DEL_NTF,
	.key = put_key,
	.print = print_flow,
	.save = save_flow,
};

const struct object flow_object = {
	.word = "flow",
	.help = "single flows that enter an LSP, whatever their route",
	.commands = commands,
	.save = kernel_save,
	.kernel = &kernel,
};
