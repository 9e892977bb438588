// SPDX-License-Identifier: GPL-2.0
#include "lib/dev.h"

void dev_print_stats(struct printer *pr, const struct dev_stats *stats)
{
	print_string(pr, "phb", "phb", term_word(&term_phb, stats->phb));
	print_number(pr, "rx_packets", "rx_packets", stats->rx_packets);
	print_number(pr, "rx_bytes", "rx_bytes", stats->rx_bytes);
	print_number(pr, "tx_packets", "tx_packets", stats->tx_packets);
	print_number(pr, "tx_bytes", "tx_bytes", stats->tx_bytes);
}

void dev_print(struct printer *pr, const struct dev *dev)
{
	print_string(pr, "dev", "", dev->name);
	print_number(pr, "ifindex", NULL, dev->ifindex);
	if (pr->detail < PRINT_CONFIG)
		return;

	print_string(pr, "role", "", term_word(&term_role, dev->role));
	print_string(pr, "map", "map", *dev->map ? dev->map : MPLSDS_DEFAULT_MAP);
	print_string(pr, "model", "model", term_word(&term_model, dev->model));
	table_print(pr, "dscp", "dscp", TABLE_DSCP, &dev->dscp);
	table_print(pr, "pcp", "pcp", TABLE_PCP, &dev->pcp);
	if (*dev->meter)
		print_string(pr, "meter", "meter", dev->meter);
	if (pr->detail < PRINT_COUNTERS)
		return;

	print_array_begin(pr, "stats");
	for (unsigned int i = 0; i < dev->stats_count; i++) {
		print_break(pr);
		print_object_begin(pr, "");
		dev_print_stats(pr, &dev->stats[i]);
		print_object_end(pr);
	}
	print_array_end(pr);
}
