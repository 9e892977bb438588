// SPDX-License-Identifier: GPL-2.0
/* The trees are made of the kernel's own qdiscs, so these commands work without the module too. */
#include "cli/cli.h"
#include "lib/dev.h"
#include "lib/qos.h"
#include "lib/text.h"

struct job {
	struct cli *cli;
	struct netlink nl;
};

static int read_role(const struct nlmsghdr *nlh, void *data)
{
	bool *enabled = data;
	struct dev dev;

	dev_decode(nlh, &dev);
	*enabled = dev.role != MPLSDS_ROLE_OFF;
	return 0;
}

static bool is_enabled(struct cli *cli, const char *dev)
{
	struct error ignored;
	bool enabled = false;

	mnl_attr_put_strz(client_begin(&cli->client, MPLSDS_CMD_DEV_GET, 0), MPLSDS_A_DEV_IFNAME,
			  dev);
	return !client_talk(&cli->client, read_role, &enabled, &ignored) && enabled;
}

/* Passes the tree of @dev to @cb, or every tree if that is empty. */
static int visit(struct cli *cli, const char *dev, int (*cb)(const struct qos_tree *, void *))
{
	struct job job = { cli };
	struct qos_tree tree;
	int ret;

	if (netlink_open(&job.nl, NETLINK_ROUTE, &cli->err))
		return -1;
	if (!*dev)
		ret = qos_each(&job.nl, cb, &job, &cli->err);
	else if (qos_get(&job.nl, dev, &tree, &cli->err) || qos_check_ours(&tree, &cli->err))
		ret = -1;
	else
		ret = cb(&tree, &job);
	netlink_close(&job.nl);
	return ret;
}

static int set_qos(struct cli *cli, struct parser *p)
{
	struct netlink nl = {};
	struct qos change;
	int ret;

	if (qos_parse(p, &change) || netlink_open(&nl, NETLINK_ROUTE, &cli->err))
		return -1;
	ret = qos_set(&nl, &change, &cli->err);
	netlink_close(&nl);
	if (!ret && !is_enabled(cli, change.dev))
		fprintf(stderr, "mplsds: warning: %s is not enabled, so %s\n", QUOTED(change.dev),
			"nothing is classified on it; run \"mplsds dev set DEV core\", or edge");
	return ret;
}

static int del_one(const struct qos_tree *tree, void *data)
{
	struct job *job = data;

	return qos_del(&job->nl, tree, &job->cli->err);
}

static int del_qos(struct cli *cli, struct parser *p)
{
	char dev[IFNAMSIZ];

	return qos_parse_key(p, dev) ?: visit(cli, dev, del_one);
}

static int flush_qos(struct cli *cli)
{
	return visit(cli, "", del_one);
}

static int show_one(const struct qos_tree *tree, void *data)
{
	struct cli *cli = ((struct job *)data)->cli;

	print_record_begin(&cli->printer);
	qos_print(&cli->printer, tree, is_enabled(cli, tree->link.name));
	print_record_end(&cli->printer);
	return 0;
}

static int show_qos(struct cli *cli, struct parser *p)
{
	char dev[IFNAMSIZ] = "";
	int ret;

	if (parser_peek(p) && qos_parse_key(p, dev))
		return -1;
	print_list_begin(&cli->printer);
	ret = visit(cli, dev, show_one);
	print_list_end(&cli->printer, ret);
	return ret;
}

static int save_one(const struct qos_tree *tree, void *data)
{
	struct cli *cli = ((struct job *)data)->cli;

	/* A root without classes, as a killed "set" may leave, has no line that would load. */
	if (!tree->plan.link.rate)
		return 0;
	save_begin_line(cli, "set");
	qos_print(&cli->printer, tree, true);
	print_record_end(&cli->printer);
	return 0;
}

static int save_qos(struct cli *cli)
{
	return visit(cli, "", save_one);
}

static const struct command commands[] = {
	{ "set", "dev DEV [rate RATE] [class PSC [rate RATE] [ceil RATE] [default]] ...",
	  "change what is named; a new tree needs the link's rate", set_qos, qos_tokens },
	{ "del", "dev DEV", "give a device the kernel's default qdisc again", del_qos },
	{ "show", "[dev DEV]", "list the trees, or one; -s counts each PHB", show_qos },
	{}
};

const struct object qos_object = {
	.word = "qos",
	.help = "queues that give each class its share of a link",
	.commands = commands,
	.save = save_qos,
	.flush = flush_qos,
};
