/* SPDX-License-Identifier: GPL-2.0 */
/* A device's Diff-Serv settings and counters. */
#ifndef MPLSDS_LIB_DEV_H
#define MPLSDS_LIB_DEV_H

#include <net/if.h>

#include "lib/table.h"

enum dev_field {
	DEV_ROLE,
	DEV_MAP,
	DEV_MODEL,
	DEV_DSCP,
	DEV_PCP,
	DEV_METER,
};

struct dev_stats {
	uint8_t phb;
	uint64_t rx_packets;
	uint64_t rx_bytes;
	uint64_t tx_packets;
	uint64_t tx_bytes;
};

struct dev {
	char name[IFNAMSIZ];
	uint32_t given; /* a bit for each enum dev_field that the command named */
	uint8_t role;
	uint8_t model;
	char map[MPLSDS_NAME_SIZE];
	char meter[MPLSDS_NAME_SIZE]; /* empty for none */
	struct table dscp;
	struct table pcp;

	/* From the kernel. */
	uint32_t ifindex;
	unsigned int stats_count;
	struct dev_stats stats[MPLSDS_PHB_COUNT];
};

extern const struct token dev_tokens[];

/* Parses what follows "dev set". */
int dev_parse(struct parser *p, struct dev *dev);
void dev_encode(struct nlmsghdr *nlh, const struct dev *dev);
void dev_decode(const struct nlmsghdr *nlh, struct dev *dev);
void dev_print(struct printer *pr, const struct dev *dev);
void dev_print_stats(struct printer *pr, const struct dev_stats *stats);

#endif /* MPLSDS_LIB_DEV_H */
