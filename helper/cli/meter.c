// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/meter.h"

static int set_meter(struct cli *cli, struct parser *p)
{
	struct meter meter;

	if (meter_parse(p, &meter))
		return -1;
	meter_encode(client_begin(&cli->client, MPLSDS_CMD_METER_SET, 0), &meter);
	return client_talk(&cli->client, NULL, NULL, &cli->err);
}

static int put_name(struct parser *p, struct nlmsghdr *nlh)
{
	struct meter meter = {};

	if (parser_name(p, meter.name))
		return -1;
	meter_encode(nlh, &meter);
	return 0;
}

static int print_meter(struct cli *cli, const struct nlmsghdr *nlh)
{
	struct meter meter;

	meter_decode(nlh, &meter);
	meter_print(&cli->printer, &meter);
	return 0;
}

static int save_meter(const struct nlmsghdr *nlh, void *data)
{
	struct cli *cli = data;
	struct meter meter;

	meter_decode(nlh, &meter);
	if (meter_is_signaled(meter.name))
		return 0;
	save_begin_line(cli, "set");
	meter_print(&cli->printer, &meter);
	print_record_end(&cli->printer);
	return 0;
}

static const struct command commands[] = {
	{ "set", "NAME [KEYWORD ...]",
	  "change what is named; a new meter needs cir, cbs, and ebs or pir and pbs", set_meter,
	  meter_tokens },
	{ "del", "NAME", "delete a meter", kernel_del },
	{ "show", "[NAME]", "list the meters, or one; -s counts each colour", kernel_show },
	{}
};

static const struct kernel_object kernel = {
	.get = MPLSDS_CMD_METER_GET,
	.del = MPLSDS_CMD_METER_DEL,
	.ntf = MPLSDS_CMD_METER_NTF,
	.del_ntf = MPLSDS_CMD_METER_DEL_NTF,
	.key = put_name,
	.print = print_meter,
	.save = save_meter,
};

const struct object meter_object = {
	.word = "meter",
	.help = "three-colour markers that condition traffic",
	.commands = commands,
	.save = kernel_save,
	.kernel = &kernel,
};
