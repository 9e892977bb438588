/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MPLSDS_HEAD_H
#define MPLSDS_HEAD_H

#include "lsr.h"

static inline struct lsr **head_lsr(const struct net_device *dev)
{
	return netdev_priv(dev);
}

void head_xmit(struct sk_buff *skb, struct net_device *dev);
struct net_device *head_create(struct lsr *lsr, struct netlink_ext_ack *extack);

#endif /* MPLSDS_HEAD_H */
