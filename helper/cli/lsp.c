// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/lsp.h"

static int install(struct cli *cli, struct parser *p, uint8_t cmd)
{
	struct lsp lsp;

	if (lsp_parse(p, &lsp))
		return -1;
	lsp_encode(client_begin(&cli->client, cmd, 0), &lsp);
	return client_talk(&cli->client, NULL, NULL, &cli->err);
}

static int add_lsp(struct cli *cli, struct parser *p)
{
	return install(cli, p, MPLSDS_CMD_LSP_ADD);
}

static int replace_lsp(struct cli *cli, struct parser *p)
{
	return install(cli, p, MPLSDS_CMD_LSP_REPLACE);
}

static int put_label(struct parser *p, struct nlmsghdr *nlh)
{
	struct lsp_from from;
	uint32_t label;

	if (lsp_key_parse(p, &label, &from))
		return -1;
	lsp_key_encode(nlh, label, &from);
	return 0;
}

static int print_lsp(struct cli *cli, const struct nlmsghdr *nlh)
{
	struct lsp lsp;

	if (lsp_decode(nlh, &lsp, &cli->err))
		return -1;
	lsp_print(&cli->printer, &lsp);
	return 0;
}

static void save_line(struct cli *cli, const struct lsp *lsp)
{
	save_begin_line(cli, "add");
	lsp_print(&cli->printer, lsp);
	print_record_end(&cli->printer);
}

/*
 * A line that names a missing device would stop the load, and lose every LSP after it. So the
 * whole LSP is kept in a comment, and the command has the next hops that are left.
 */
static int save_lsp(const struct nlmsghdr *nlh, void *data)
{
	struct cli *cli = data;
	struct lsp lsp;

	if (lsp_decode(nlh, &lsp, &cli->err))
		return -1;
	if (lsp.owner == OWNER_DAEMON)
		return 0;
	if (lsp_count_state(&lsp, MPLSDS_STATE_DEV_GONE)) {
		fputs("# a device is gone: ", cli->printer.out);
		save_line(cli, &lsp);
		lsp_remove_state(&lsp, MPLSDS_STATE_DEV_GONE);
		fprintf(stderr,
			"mplsds: warning: a device of LSP %u is gone; %s only in a comment\n",
			lsp.in.value, lsp.nexthop_count ? "its next hop is" : "the LSP is");
	}
	if (lsp.nexthop_count)
		save_line(cli, &lsp);
	return 0;
}

#define LSP_ARGS "LABEL [KEYWORD ...] { nexthop ... [nexthop ...] | pop ... }"

static const struct command commands[] = {
	{ "add", LSP_ARGS, "install an LSP on a free label", add_lsp, lsp_tokens },
	{ "replace", LSP_ARGS, "install one, or replace it and keep its counters", replace_lsp,
	  lsp_tokens },
	{ "del", "LABEL [from DEV]", "delete an LSP", kernel_del },
	{ "show", "[LABEL [from DEV]]", "list the LSPs, or one; -s adds counters", kernel_show },
	{}
};

static const struct kernel_object kernel = {
	.get = MPLSDS_CMD_LSP_GET,
	.del = MPLSDS_CMD_LSP_DEL,
	.ntf = MPLSDS_CMD_LSP_NTF,
	.del_ntf = MPLSDS_CMD_LSP_DEL_NTF,
	.key = put_label,
	.print = print_lsp,
	.save = save_lsp,
};

const struct object lsp_object = {
	.word = "lsp",
	.help = "label switched paths that forward by class",
	.commands = commands,
	.save = kernel_save,
	.kernel = &kernel,
};
