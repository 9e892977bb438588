/* SPDX-License-Identifier: GPL-2.0 */
/* ICMP errors about a labelled packet, which is as it was received and which the caller drops. */
#ifndef MPLSDS_ICMP_H
#define MPLSDS_ICMP_H

#include "packet.h"

void icmp_expired(struct sk_buff *skb, const struct packet *pkt, struct net_device *vrf);
void icmp_too_big(struct sk_buff *skb, const struct packet *pkt, unsigned int mtu);

#endif /* MPLSDS_ICMP_H */
