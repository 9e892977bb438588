/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MPLSDS_HEAD_H
#define MPLSDS_HEAD_H

#include "lsr.h"

struct net_device *head_create(struct lsr *lsr, struct netlink_ext_ack *extack);

#endif /* MPLSDS_HEAD_H */
