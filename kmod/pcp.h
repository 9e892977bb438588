/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MPLSDS_PCP_H
#define MPLSDS_PCP_H

#include <linux/netdevice.h>

#define PCP_COUNT 8

struct tagger;

struct tagger *tagger_get(const struct net_device *vlan);
void tagger_put(struct tagger *tagger);
int tagger_dev_arrived(struct net_device *dev);
void tagger_dev_left(const struct net_device *dev);

#endif /* MPLSDS_PCP_H */
