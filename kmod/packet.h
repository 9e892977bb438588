/* SPDX-License-Identifier: GPL-2.0 */
/* What is known about a packet while a hook works on it, and its label stack. */
#ifndef MPLSDS_PACKET_H
#define MPLSDS_PACKET_H

#include <linux/skbuff.h>
#include <net/mpls.h>

#include "lsr.h"
#include "payload.h"

/**
 * struct packet - a packet's Diff-Serv state
 * @lsr: its namespace
 * @in: the port that it came in on, or NULL at the head end
 * @len: its bytes, from the network header
 * @segs: the packets that it stands for: more than one after GRO or before GSO
 * @depth: entries in its label stack
 * @top: the entry being acted on. Those above it are popped, but still in the buffer, so that an
 *	ICMP error can quote them.
 * @written: how many entries, from the first, the kernel wrote with no class
 * @phb: the PHB that it is marked with
 * @queue_phb: the PHB that a Pipe pop has fixed for its treatment, or PHB_NONE
 * @unmetered_phb: of IP, its PHB before a device's meter, or PHB_NONE
 * @ttl: the incoming TTL (RFC 3443 section 3.4)
 * @model: of kernel-table LSPs and explicit null, on the device that it came in on
 * @edge: that device is not in the core
 * @ce: it is congestion marked (RFC 5129)
 * @discard: it came with CLP or DE set
 * @keep_phb: @phb stands, whatever the next header says; so after a Uniform pop
 * @keep_ttl: likewise @ttl
 */
struct packet {
	struct lsr *lsr;
	struct port *in;
	unsigned int len;
	u16 segs;
	u8 depth;
	u8 top;
	u8 written;
	u8 phb;
	u8 queue_phb;
	u8 unmetered_phb;
	u8 ttl;
	u8 model;
	bool edge;
	bool ce;
	bool discard;
	bool keep_phb;
	bool keep_ttl;
};

static inline void packet_init(struct packet *pkt, struct lsr *lsr, const struct sk_buff *skb,
			       unsigned int offset)
{
	*pkt = (struct packet){
		.lsr = lsr,
		.len = skb->len - offset,
		.segs = unlikely(skb_is_gso(skb)) ? payload_segments(skb, offset) : 1,
		.queue_phb = PHB_NONE,
		.unmetered_phb = PHB_NONE,
	};
}

static inline u8 packet_queue_phb(const struct packet *pkt)
{
	return pkt->queue_phb == PHB_NONE ? pkt->phb : pkt->queue_phb;
}

/* The only way that a hook drops a packet. */
static inline unsigned int packet_drop(const struct packet *pkt, enum mplsds_counter reason)
{
	lsr_count(pkt->lsr, reason, pkt->segs);
	return NF_DROP;
}

static inline u32 lse_label(u32 lse)
{
	return lse >> MPLS_LS_LABEL_SHIFT;
}

static inline u8 lse_exp(u32 lse)
{
	return (lse & MPLS_LS_TC_MASK) >> MPLS_LS_TC_SHIFT;
}

static inline u8 lse_ttl(u32 lse)
{
	return lse & MPLS_LS_TTL_MASK;
}

/* @exp may have the flags of an &exp_table entry. */
static inline u32 exp_to_lse(u8 exp)
{
	return (exp % EXP_COUNT) << MPLS_LS_TC_SHIFT;
}

static inline bool label_is_null(u32 label)
{
	return label == MPLS_LABEL_IPV4NULL || label == MPLS_LABEL_IPV6NULL;
}

/* The entries at @offset from skb->data. Pulling or unsharing the buffer moves them. */
static inline __be32 *stack_at(const struct sk_buff *skb, unsigned int offset)
{
	return (__be32 *)(skb->data + offset);
}

static inline void lse_update(__be32 *lse, u32 mask, u32 value)
{
	*lse = (*lse & ~htonl(mask)) | htonl(value);
}

/* Gives one or more entries the same EXP. */
static inline void stack_set_exp(__be32 *stack, unsigned int count, u8 exp)
{
	do {
		lse_update(stack++, MPLS_LS_TC_MASK, exp_to_lse(exp));
	} while (unlikely(--count));
}

/* Finds the depth of the stack at @offset, and brings all of it into the linear data. */
static inline enum mplsds_counter stack_parse(struct sk_buff *skb, unsigned int offset,
					      unsigned int max, struct packet *pkt)
{
	unsigned int depth, end = offset;

	for (depth = 1; depth <= max; depth++) {
		end += MPLS_HLEN;
		if (unlikely(!pskb_may_pull(skb, end))) {
			if (skb->len >= end)
				return MPLSDS_DROP_NO_MEMORY;
			if (depth > 1 && skb->len == end - MPLS_HLEN)
				return MPLSDS_DROP_NO_BOTTOM;
			return MPLSDS_DROP_TRUNCATED;
		}
		if (stack_at(skb, end)[-1] & htonl(MPLS_LS_S_MASK)) {
			pkt->depth = depth;
			return MPLSDS_NOT_DROPPED;
		}
	}
	return MPLSDS_DROP_TOO_DEEP;
}

/* Incoming PHB determination from a label (RFC 3270 sections 3.3 and 4.3). */
static inline void packet_classify(struct packet *pkt, const struct exp_map *map, u32 lse)
{
	u8 entry = map_table(map)->phb[lse_exp(lse)];

	if (unlikely(entry & MAP_CE))
		pkt->ce = true;
	if (unlikely(pkt->keep_phb))
		return;
	if (unlikely(entry & MAP_UNMAPPED))
		lsr_count(pkt->lsr, MPLSDS_EVENT_UNMAPPED_EXP, pkt->segs);
	pkt->phb = entry & PHB_MASK;
}

static inline bool packet_is_ndisc(const struct sk_buff *skb, const struct net *net)
{
	return unlikely(skb->sk) && skb->sk == net->ipv6.ndisc_sk;
}

/* The sysctls of mpls_router hold zeroes if that module was never loaded. */
static inline bool ttl_is_uniform(const struct lsr *lsr, enum mplsds_ttl mode)
{
	const struct netns_mpls *mpls = &lsr->net->mpls;

	if (mode != MPLSDS_TTL_DEFAULT)
		return mode == MPLSDS_TTL_UNIFORM;
	return READ_ONCE(mpls->ip_ttl_propagate) || !READ_ONCE(mpls->ctl);
}

static inline u8 ttl_of_pipe(const struct lsr *lsr)
{
	return READ_ONCE(lsr->net->mpls.default_ttl) ?: U8_MAX;
}

#endif /* MPLSDS_PACKET_H */
