/* SPDX-License-Identifier: GPL-2.0 */
/* Where packets enter: an enabled device's hooks, whose @priv is its port, and mplsds0. */
#ifndef MPLSDS_SHORTCUT_H
#define MPLSDS_SHORTCUT_H

#include "lsr.h"

unsigned int shortcut_ingress(void *priv, struct sk_buff *skb, const struct nf_hook_state *state);
unsigned int shortcut_egress(void *priv, struct sk_buff *skb, const struct nf_hook_state *state);
netdev_tx_t shortcut_head(struct sk_buff *skb, struct net_device *dev);

#endif /* MPLSDS_SHORTCUT_H */
