// SPDX-License-Identifier: GPL-2.0
/* What is the same for every object of the module. */
#include "cli/cli.h"

static int put_key(struct cli *cli, struct parser *p, uint8_t cmd)
{
	if (parser_key(p) || cli->object->kernel->key(p, client_begin(&cli->client, cmd, 0)))
		return -1;
	return parser_end(p);
}

static int finish_record(struct cli *cli, const struct nlmsghdr *nlh)
{
	int ret = cli->object->kernel->print(cli, nlh);

	print_record_end(&cli->printer);
	return ret;
}

static int show_one(const struct nlmsghdr *nlh, void *data)
{
	struct cli *cli = data;

	print_record_begin(&cli->printer);
	return finish_record(cli, nlh);
}

int kernel_show(struct cli *cli, struct parser *p)
{
	uint8_t cmd = cli->object->kernel->get;
	int ret;

	if (!parser_peek(p))
		client_begin(&cli->client, cmd, NLM_F_DUMP);
	else if (put_key(cli, p, cmd))
		return -1;

	print_list_begin(&cli->printer);
	ret = client_talk(&cli->client, show_one, cli, &cli->err);
	print_list_end(&cli->printer, ret);
	return ret;
}

int kernel_del(struct cli *cli, struct parser *p)
{
	if (put_key(cli, p, cli->object->kernel->del))
		return -1;
	return client_talk(&cli->client, NULL, NULL, &cli->err);
}

static int save_one(const struct nlmsghdr *nlh, void *data)
{
	save_begin_line(data, "set");
	return finish_record(data, nlh);
}

int kernel_save(struct cli *cli)
{
	const struct kernel_object *kernel = cli->object->kernel;

	client_begin(&cli->client, kernel->get, NLM_F_DUMP);
	return client_talk(&cli->client, kernel->save ? kernel->save : save_one, cli, &cli->err);
}
