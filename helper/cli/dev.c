// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/dev.h"

static int set_dev(struct cli *cli, struct parser *p)
{
	struct dev dev;

	if (dev_parse(p, &dev))
		return -1;
	dev_encode(client_begin(&cli->client, MPLSDS_CMD_DEV_SET, 0), &dev);
	return client_talk(&cli->client, NULL, NULL, &cli->err);
}

static int put_name(struct parser *p, struct nlmsghdr *nlh)
{
	char name[IFNAMSIZ];

	if (parser_dev(p, name))
		return -1;
	mnl_attr_put_strz(nlh, MPLSDS_A_DEV_IFNAME, name);
	return 0;
}

static int print_dev(struct cli *cli, const struct nlmsghdr *nlh)
{
	struct dev dev;

	dev_decode(nlh, &dev);
	dev_print(&cli->printer, &dev);
	return 0;
}

static const struct command commands[] = {
	{ "set", "DEV [KEYWORD ...]", "change what is named; a device starts as off", set_dev,
	  dev_tokens },
	{ "del", "DEV", "forget a device's settings", kernel_del },
	{ "show", "[DEV]", "list the devices that have settings, or one; -s counts each PHB",
	  kernel_show },
	{}
};

static const struct kernel_object kernel = {
	.get = MPLSDS_CMD_DEV_GET,
	.del = MPLSDS_CMD_DEV_DEL,
	.ntf = MPLSDS_CMD_DEV_NTF,
	.del_ntf = MPLSDS_CMD_DEV_DEL_NTF,
	.key = put_name,
	.print = print_dev,
};

const struct object dev_object = {
	.word = "dev",
	.help = "the devices on which packets are classified",
	.commands = commands,
	.save = kernel_save,
	.kernel = &kernel,
};
