/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MPLSDS_FRAD_H
#define MPLSDS_FRAD_H

#include <linux/netdevice.h>

void frad_dev_up(struct net_device *dev);
void frad_dev_down(const struct net_device *dev);

#endif /* MPLSDS_FRAD_H */
