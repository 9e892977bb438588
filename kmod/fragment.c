// SPDX-License-Identifier: GPL-2.0
/*
 * Labelled IP that is sent in pieces: IPv4 that is too big and may be fragmented (RFC 3032
 * section 3.4), and aggregates that have to be segmented before they are labelled.
 */
#include <net/ip.h>

#include "fragment.h"
#include "payload.h"
#include "xmit.h"

/**
 * struct pieces - what all the pieces of a packet share
 * @pkt: the packet
 * @nh: its NHLFE
 * @room: the most bytes of IP in a piece
 * @stack_len: the bytes in @stack
 * @stack: the outgoing label stack
 */
struct pieces {
	const struct packet *pkt;
	const struct nhlfe *nh;
	unsigned int room;
	unsigned int stack_len;
	__be32 stack[MPLSDS_MAX_DEPTH + MPLSDS_MAX_NEXTHOP_LABELS];
};

static unsigned int piece_headroom(const struct sk_buff *skb, const struct pieces *p)
{
	return LL_RESERVED_SPACE(skb->dev) + p->stack_len;
}

/* Labels a piece and sends it. It is consumed, unless a reason is returned. */
static enum mplsds_counter piece_xmit(struct sk_buff *skb, const struct pieces *p)
{
	if (skb_cow_head(skb, piece_headroom(skb, p)))
		return MPLSDS_DROP_NO_MEMORY;
	memcpy(__skb_push(skb, p->stack_len), p->stack, p->stack_len);
	skb_reset_network_header(skb);
	if (p->stack_len)
		skb->protocol = htons(ETH_P_MPLS_UC);
	counter_add(p->nh->port->tx + packet_queue_phb(p->pkt), 1, skb->len);
	return xmit_to(skb, p->nh);
}

/* RFC 791: an option without the copied flag belongs in the first fragment alone. */
static void options_keep_copied(struct iphdr *iph)
{
	u8 *opt = (u8 *)(iph + 1), *end = (u8 *)iph + iph->ihl * 4;

	while (opt + 1 < end && *opt != IPOPT_END) {
		unsigned int len = *opt == IPOPT_NOOP ? 1 : opt[1];

		if (!len || len > end - opt)
			return;
		if (!IPOPT_COPIED(*opt))
			memset(opt, IPOPT_NOOP, len);
		opt += len;
	}
}

/* Sends one datagram, in fragments if need be. It is consumed, unless a reason is returned. */
static enum mplsds_counter datagram_xmit(struct sk_buff *skb, const struct pieces *p)
{
	unsigned int hlen = ip_hdrlen(skb);
	struct ip_frag_state state;
	enum mplsds_counter drop;
	struct sk_buff *piece;

	if (skb->len <= p->room)
		return piece_xmit(skb, p);
	if (skb->protocol != htons(ETH_P_IP) || p->room < IPV4_MIN_MTU)
		return MPLSDS_DROP_TOO_BIG;
	/* The offsets of its fragments would not fit their field. */
	if ((ntohs(ip_hdr(skb)->frag_off) & IP_OFFSET) * 8 + skb->len > IP_MAX_MTU)
		return MPLSDS_DROP_BAD_PAYLOAD;
	if (skb->ip_summed == CHECKSUM_PARTIAL && skb_checksum_help(skb))
		return MPLSDS_DROP_OFFLOAD;
	if (skb_ensure_writable(skb, hlen))
		return MPLSDS_DROP_NO_MEMORY;

	ip_frag_init(skb, hlen, piece_headroom(skb, p), p->room - hlen, false, &state);
	while (state.left) {
		piece = ip_frag_next(skb, &state);
		if (IS_ERR(piece))
			return MPLSDS_DROP_NO_MEMORY;
		drop = piece_xmit(piece, p);
		if (drop) {
			kfree_skb(piece);
			return drop;
		}
		options_keep_copied(ip_hdr(skb));
	}
	lsr_count(p->pkt->lsr, MPLSDS_EVENT_FRAGMENTED, 1);
	consume_skb(skb);
	return MPLSDS_NOT_DROPPED;
}

/**
 * fragment_xmit() - send a finished packet in pieces
 * @skb: with its outgoing stack, device and class. It is consumed, unless a reason is returned.
 * @pkt: its state
 * @nh: its NHLFE
 * @stack_len: the bytes of labels
 * @room: the most bytes of IP in a piece
 *
 * Return: 0, or why the caller is to drop the packet.
 */
enum mplsds_counter fragment_xmit(struct sk_buff *skb, const struct packet *pkt,
				  const struct nhlfe *nh, unsigned int stack_len, unsigned int room)
{
	struct pieces p = { .pkt = pkt, .nh = nh, .room = room, .stack_len = stack_len };
	__be16 proto = payload_check(skb, stack_len);
	struct sk_buff *segs, *seg, *next;
	enum mplsds_counter drop;

	if (!proto)
		return MPLSDS_DROP_BAD_PAYLOAD;
	memcpy(p.stack, skb->data, stack_len);
	__skb_pull(skb, stack_len);
	skb_reset_network_header(skb);
	skb->protocol = proto;
	if (!skb_is_gso(skb))
		return datagram_xmit(skb, &p);

	segs = skb_gso_segment(skb, 0);
	if (IS_ERR_OR_NULL(segs))
		return MPLSDS_DROP_OFFLOAD;
	consume_skb(skb);
	skb_list_walk_safe(segs, seg, next) {
		skb_mark_not_on_list(seg);
		drop = datagram_xmit(seg, &p);
		if (drop) {
			lsr_count(pkt->lsr, drop, 1);
			kfree_skb(seg);
		}
	}
	return MPLSDS_NOT_DROPPED;
}
