/* SPDX-License-Identifier: GPL-2.0 */
/* The hooks on lo and the VRFs, which are there while any device is enabled. */
#ifndef MPLSDS_LOOP_H
#define MPLSDS_LOOP_H

#include "lsr.h"

int loops_get(struct lsr *lsr);
void loops_put(struct lsr *lsr);
int loop_dev_arrived(struct lsr *lsr, struct net_device *dev);
void loop_detach(struct port *port);

#endif /* MPLSDS_LOOP_H */
