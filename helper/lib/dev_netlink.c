// SPDX-License-Identifier: GPL-2.0
#include "lib/attr.h"
#include "lib/dev.h"

void dev_encode(struct nlmsghdr *nlh, const struct dev *dev)
{
	mnl_attr_put_strz(nlh, MPLSDS_A_DEV_IFNAME, dev->name);
	if (dev->given & BIT(DEV_ROLE))
		mnl_attr_put_u8(nlh, MPLSDS_A_DEV_ROLE, dev->role);
	if (dev->given & BIT(DEV_MAP))
		mnl_attr_put_strz(nlh, MPLSDS_A_DEV_MAP, dev->map);
	if (dev->given & BIT(DEV_MODEL))
		mnl_attr_put_u8(nlh, MPLSDS_A_DEV_MODEL, dev->model);
	if (dev->given & BIT(DEV_DSCP))
		table_encode(nlh, MPLSDS_A_DEV_DSCP, &dev->dscp);
	if (dev->given & BIT(DEV_PCP))
		table_encode(nlh, MPLSDS_A_DEV_PCP, &dev->pcp);
	if (dev->given & BIT(DEV_METER))
		mnl_attr_put_strz(nlh, MPLSDS_A_DEV_METER, dev->meter);
}

static void decode_stats(const struct nlattr *nest, struct dev_stats *stats)
{
	const struct nlattr *tb[MPLSDS_A_PHB_STATS_MAX + 1];

	attr_parse_nest(nest, tb, MPLSDS_A_PHB_STATS_MAX);
	stats->phb = attr_u8(tb[MPLSDS_A_PHB_STATS_PHB]);
	stats->rx_packets = attr_u64(tb[MPLSDS_A_PHB_STATS_RX_PACKETS]);
	stats->rx_bytes = attr_u64(tb[MPLSDS_A_PHB_STATS_RX_BYTES]);
	stats->tx_packets = attr_u64(tb[MPLSDS_A_PHB_STATS_TX_PACKETS]);
	stats->tx_bytes = attr_u64(tb[MPLSDS_A_PHB_STATS_TX_BYTES]);
}

void dev_decode(const struct nlmsghdr *nlh, struct dev *dev)
{
	const struct nlattr *tb[MPLSDS_A_DEV_MAX + 1];
	const struct nlattr *attr = NULL;

	attr_parse(nlh, GENL_HDRLEN, tb, MPLSDS_A_DEV_MAX);
	*dev = (struct dev){
		.given = UINT32_MAX,
		.ifindex = attr_u32(tb[MPLSDS_A_DEV_IFINDEX]),
		.role = attr_u8(tb[MPLSDS_A_DEV_ROLE]),
		.model = attr_u8(tb[MPLSDS_A_DEV_MODEL]),
	};
	attr_copy_string(tb[MPLSDS_A_DEV_IFNAME], dev->name, sizeof(dev->name));
	attr_copy_string(tb[MPLSDS_A_DEV_MAP], dev->map, sizeof(dev->map));
	attr_copy_string(tb[MPLSDS_A_DEV_METER], dev->meter, sizeof(dev->meter));
	table_decode(tb[MPLSDS_A_DEV_DSCP], &dev->dscp);
	table_decode(tb[MPLSDS_A_DEV_PCP], &dev->pcp);

	while (dev->stats_count < MPLSDS_PHB_COUNT &&
	       (attr = attr_next(nlh, GENL_HDRLEN, MPLSDS_A_DEV_STATS, attr)))
		decode_stats(attr, &dev->stats[dev->stats_count++]);
}
