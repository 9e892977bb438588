/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that mplsds.ko and mplsds_link.ko know of each other. Neither uses a symbol of the other.
 *
 * Above a label-controlled link a labelled packet has an ordinary stack. The link moves the value
 * of the top label to and from the VCI or DLCI, and leaves the rest of that entry alone.
 */
#ifndef MPLSDS_LINK_H
#define MPLSDS_LINK_H

#include <linux/netdevice.h>
#include <net/rtnetlink.h>

#include "../uapi/mplsds_link.h"

/**
 * struct link_labels - the start of a link's private data; it never changes
 * @min: the lowest label that the link carries, or 0 if it is not label controlled
 * @max: the highest
 * @pure_switch: this router does not look at the shim of what it swaps (RFC 3270 section 4.2.2)
 */
struct link_labels {
	u32 min;
	u32 max;
	bool pure_switch;
};

/* NULL unless @dev is a label-controlled link. */
static inline const struct link_labels *link_labels(const struct net_device *dev)
{
	const struct link_labels *labels = netdev_priv(dev);

	if (!dev->rtnl_link_ops || strcmp(dev->rtnl_link_ops->kind, MPLSDS_LINK_KIND))
		return NULL;
	return labels->min ? labels : NULL;
}

#endif /* MPLSDS_LINK_H */
