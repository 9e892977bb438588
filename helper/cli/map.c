// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/map.h"

static int set_map(struct cli *cli, struct parser *p)
{
	struct map map;

	if (map_parse(p, &map) || (map_has_marks(&map) && remote_if_running(cli, p)))
		return -1;
	map_encode(client_begin(&cli->client, MPLSDS_CMD_MAP_SET, 0), &map);
	return client_talk(&cli->client, NULL, NULL, &cli->err);
}

/* Only the daemon knows whether a tunnel signals the map. */
static int del_map(struct cli *cli, struct parser *p)
{
	char name[MPLSDS_NAME_SIZE];
	struct parser ahead = *p;

	if (parser_key(&ahead) || parser_name(&ahead, name) || parser_end(&ahead) ||
	    remote_if_running(cli, p))
		return -1;
	return kernel_del(cli, p);
}

static int put_name(struct parser *p, struct nlmsghdr *nlh)
{
	char name[MPLSDS_NAME_SIZE];

	if (parser_name(p, name))
		return -1;
	mnl_attr_put_strz(nlh, MPLSDS_A_MAP_NAME, name);
	return 0;
}

static int print_map(struct cli *cli, const struct nlmsghdr *nlh)
{
	struct map map;

	map_decode(nlh, &map);
	map_print(&cli->printer, &map);
	return 0;
}

static int save_map(const struct nlmsghdr *nlh, void *data)
{
	struct cli *cli = data;
	struct map map;

	map_decode(nlh, &map);
	if (map_is_initial(&map) || map_is_signaled(map.name))
		return 0;
	save_begin_line(cli, "set");
	map_print(&cli->printer, &map);
	print_record_end(&cli->printer);
	return 0;
}

static const struct command commands[] = {
	{ "set", "NAME EXP:PHB[/ce] ...",
	  "make or replace a map; \"default\" is the preconfigured mapping", set_map },
	{ "del", "NAME", "delete a map; \"default\" goes back to all df", del_map },
	{ "show", "[NAME]", "list the maps, or one", kernel_show },
	{}
};

static const struct kernel_object kernel = {
	.get = MPLSDS_CMD_MAP_GET,
	.del = MPLSDS_CMD_MAP_DEL,
	.ntf = MPLSDS_CMD_MAP_NTF,
	.del_ntf = MPLSDS_CMD_MAP_DEL_NTF,
	.key = put_name,
	.print = print_map,
	.save = save_map,
};

const struct object map_object = {
	.word = "map",
	.help = "the PHB that each EXP value stands for",
	.commands = commands,
	.save = kernel_save,
	.kernel = &kernel,
};
