// SPDX-License-Identifier: GPL-2.0
/* Links are devices of the second module, so these commands work without the first. */
#include "cli/cli.h"
#include "lib/link_conf.h"

static int add_link(struct cli *cli, struct parser *p)
{
	struct netlink nl = {};
	struct link_conf link;
	int ret;

	if (link_conf_parse(p, &link) || netlink_open(&nl, NETLINK_ROUTE, &cli->err))
		return -1;
	ret = link_conf_add(&nl, &link, &cli->err);
	netlink_close(&nl);
	return ret;
}

/* Passes the link called @name to @cb, or every link if that is empty. */
static int visit(struct cli *cli, const char *name, link_conf_cb *cb, void *data)
{
	struct netlink nl = {};
	struct link_conf link;
	int ret;

	if (netlink_open(&nl, NETLINK_ROUTE, &cli->err))
		return -1;
	if (*name)
		ret = link_conf_get(&nl, name, &link, &cli->err) ?: cb(&link, data);
	else
		ret = link_conf_each(&nl, cb, data, &cli->err);
	netlink_close(&nl);
	return ret;
}

static int del_named(struct cli *cli, const char *name)
{
	struct netlink nl = {};
	int ret;

	if (netlink_open(&nl, NETLINK_ROUTE, &cli->err))
		return -1;
	ret = link_conf_del(&nl, name, &cli->err);
	netlink_close(&nl);
	return ret;
}

static int del_link(struct cli *cli, struct parser *p)
{
	char name[IFNAMSIZ];

	return link_conf_parse_key(p, name) ?: del_named(cli, name);
}

static int note_name(const struct link_conf *link, void *name)
{
	memcpy(name, link->name, IFNAMSIZ);
	return 0;
}

/* A dump may skip a device if another is deleted meanwhile, so each deletion has its own. */
static int flush_links(struct cli *cli)
{
	char name[IFNAMSIZ];

	do {
		*name = '\0';
		if (visit(cli, "", note_name, name) || (*name && del_named(cli, name)))
			return -1;
	} while (*name);
	return 0;
}

static int show_one(const struct link_conf *link, void *printer)
{
	print_record_begin(printer);
	link_conf_print(printer, link);
	print_record_end(printer);
	return 0;
}

static int show_links(struct cli *cli, struct parser *p)
{
	char name[IFNAMSIZ] = "";
	int ret;

	if (parser_peek(p) && link_conf_parse_key(p, name))
		return -1;
	print_list_begin(&cli->printer);
	ret = visit(cli, name, show_one, &cli->printer);
	print_list_end(&cli->printer, ret);
	return ret;
}

static int save_one(const struct link_conf *link, void *data)
{
	struct cli *cli = data;

	save_begin_line(cli, "add");
	link_conf_print(&cli->printer, link);
	print_record_end(&cli->printer);
	return 0;
}

static int save_links(struct cli *cli)
{
	return visit(cli, "", save_one, cli);
}

static const struct command commands[] = {
	{ "add", "DEV type { atm | fr } local ADDR:PORT remote ADDR:PORT [KEYWORD ...]",
	  "make a device, and set it up; without pvc it is label controlled", add_link,
	  link_conf_tokens },
	{ "del", "DEV", "delete a link", del_link },
	{ "show", "[DEV]", "list the links, or one; -s counts traffic and drops", show_links },
	{}
};

const struct object link_object = {
	.word = "link",
	.help = "ATM and Frame Relay links, carried over UDP",
	.commands = commands,
	.save = save_links,
	.flush = flush_links,
};
