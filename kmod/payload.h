/* SPDX-License-Identifier: GPL-2.0 */
/* The IP header under a label stack. Each function takes its offset from skb->data. */
#ifndef MPLSDS_PAYLOAD_H
#define MPLSDS_PAYLOAD_H

#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/skbuff.h>

#include "port.h"

#define DSFIELD_DSCP_SHIFT 2

static inline bool proto_is_ip(__be16 proto)
{
	return proto == htons(ETH_P_IP) || proto == htons(ETH_P_IPV6);
}

/* From the first two bytes of an IPv4 or IPv6 header. */
static inline u8 ip_dsfield(const void *header)
{
	u16 start = be16_to_cpup(header);

	return start >> 12 == 6 ? start >> 4 : start;
}

/* The DS field, without touching the packet. It is 0 if the packet is too short. */
static inline u8 payload_dsfield(const struct sk_buff *skb, unsigned int offset)
{
	const __be16 *start;
	__be16 buf;

	start = skb_header_pointer(skb, offset, sizeof(buf), &buf);
	return likely(start) ? ip_dsfield(start) : 0;
}

/* The PHB that the DSCP means on a device. */
static inline u8 payload_phb(const struct sk_buff *skb, unsigned int offset,
			     const struct port_conf *conf)
{
	return conf->dscp[payload_dsfield(skb, offset) >> DSFIELD_DSCP_SHIFT] & PHB_MASK;
}

__be16 payload_check(struct sk_buff *skb, unsigned int offset);

/* These need a header that has passed payload_check(). */
u8 payload_ttl(const struct sk_buff *skb, unsigned int offset);
bool payload_is_forwarded(const struct sk_buff *skb, unsigned int offset, struct net_device *dev);
enum mplsds_counter payload_set_ttl(struct sk_buff *skb, unsigned int offset, u8 ttl);
enum mplsds_counter payload_set_dscp(struct sk_buff *skb, unsigned int offset, u8 dscp);
enum mplsds_counter payload_set_phb(struct sk_buff *skb, unsigned int offset, u8 phb);

enum mplsds_counter payload_set_ce(struct sk_buff *skb, unsigned int offset);
unsigned int payload_segment_header(const struct sk_buff *skb, unsigned int offset);
u16 payload_segments(const struct sk_buff *skb, unsigned int offset);
u32 payload_hash(const struct sk_buff *skb, unsigned int offset, u32 seed);

#endif /* MPLSDS_PAYLOAD_H */
