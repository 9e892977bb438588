// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"
#include "lib/counter.h"
#include "lib/dev.h"

static const struct token tokens[] = {
	{ "dev", "DEV", "only this device's counters" },
	{},
};

static int show_counters(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *attr = NULL;
	struct printer *pr = data;
	struct counter counter;

	while ((attr = counter_decode_next(nlh, attr, &counter))) {
		if (!counter.packets && !pr->json && pr->detail < PRINT_COUNTERS)
			continue;
		print_record_begin(pr);
		counter_print(pr, &counter);
		print_record_end(pr);
	}
	return 0;
}

static int show_dev(const struct nlmsghdr *nlh, void *data)
{
	struct printer *pr = data;
	struct dev dev;

	dev_decode(nlh, &dev);
	for (unsigned int i = 0; i < dev.stats_count; i++) {
		print_record_begin(pr);
		print_string(pr, "dev", "dev", dev.name);
		dev_print_stats(pr, &dev.stats[i]);
		print_record_end(pr);
	}
	return 0;
}

static int query(struct cli *cli, const struct dev *only)
{
	struct client *client = &cli->client;

	if (only) {
		dev_encode(client_begin(client, MPLSDS_CMD_DEV_GET, 0), only);
	} else {
		client_begin(client, MPLSDS_CMD_STATS_GET, 0);
		if (client_talk(client, show_counters, &cli->printer, &cli->err))
			return -1;
		client_begin(client, MPLSDS_CMD_DEV_GET, NLM_F_DUMP);
	}
	return client_talk(client, show_dev, &cli->printer, &cli->err);
}

static int show_stats(struct cli *cli, struct parser *p)
{
	struct dev dev = {};
	int ret;

	if (parser_peek(p) &&
	    (!parser_keyword(p, tokens) || parser_dev(p, dev.name) || parser_end(p)))
		return -1;

	print_list_begin(&cli->printer);
	ret = query(cli, *dev.name ? &dev : NULL);
	print_list_end(&cli->printer, ret);
	return ret;
}

static const struct command commands[] = {
	{ "show", "[dev DEV]", "list drops, events and traffic; -s adds the counters that are zero",
	  show_stats, tokens },
	{}
};

const struct object stats_object = {
	.word = "stats",
	.help = "drops by cause, and traffic by device and PHB",
	.commands = commands,
};
