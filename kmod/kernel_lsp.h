/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the kernel's own MPLS code has done to a packet that it is sending. It writes EXP 0 into
 * every entry that it pushes or swaps, and tells nobody which those are. After a push they are all
 * of them. After forwarding, the depth in the note tells: it popped one entry, and wrote the rest
 * of the difference.
 */
#ifndef MPLSDS_KERNEL_LSP_H
#define MPLSDS_KERNEL_LSP_H

#include <net/inet_ecn.h>
#include <net/lwtunnel.h>

#include "note.h"
#include "payload.h"

/* One kernel route adds up to 30 entries to what was received. */
#define MAX_SENT_DEPTH (MPLSDS_MAX_DEPTH + MPLSDS_MAX_NEXTHOP_LABELS)

enum kernel_op {
	KERNEL_UNKNOWN, /* nothing that the module can know of: the entries speak for themselves */
	KERNEL_WROTE,	/* &packet.written entries need the packet's PHB */
	KERNEL_POPPED,	/* the packet has the popped label's PHB */
};

static inline bool route_pushes_labels(const struct sk_buff *skb)
{
	const struct lwtunnel_state *lwt = skb_dst(skb) ? skb_dst(skb)->lwtstate : NULL;

	return lwt && lwt->type == LWTUNNEL_ENCAP_MPLS;
}

/**
 * kernel_op_labelled() - classify a labelled packet on its way out
 * @skb: not shared
 * @offset: of the stack
 * @pkt: is filled in, and has a depth of 0 if the stack is not sound
 * @conf: gives the PHB of a DSCP
 *
 * Return: what the kernel did.
 */
static __always_inline enum kernel_op kernel_op_labelled(struct sk_buff *skb, unsigned int offset,
							 struct packet *pkt,
							 const struct port_conf *conf)
{
	enum note_kind kind = note_read(skb, pkt);
	unsigned int kept = pkt->depth - 1;
	u8 dsfield;

	if (unlikely(stack_parse(skb, offset, MAX_SENT_DEPTH, pkt))) {
		pkt->depth = 0;
		return KERNEL_UNKNOWN;
	}

	if (kind == NOTE_LABELLED && likely(pkt->depth >= kept)) {
		pkt->written = pkt->depth - kept;
		return pkt->written ? KERNEL_WROTE : KERNEL_POPPED;
	}
	if (unlikely(!route_pushes_labels(skb))) {
		pkt->keep_phb = false;
		return KERNEL_UNKNOWN;
	}

	dsfield = payload_dsfield(skb, offset + pkt->depth * MPLS_HLEN);
	if (!pkt->keep_phb)
		pkt->phb = conf->dscp[dsfield >> DSFIELD_DSCP_SHIFT] & PHB_MASK;
	pkt->ce = INET_ECN_is_ce(dsfield);
	pkt->written = pkt->depth;
	return KERNEL_WROTE;
}

/* Gives the entries that the kernel wrote their EXP (RFC 3270 section 3.5.1). */
static __always_inline enum mplsds_counter kernel_encode(struct sk_buff *skb, unsigned int offset,
							 const struct packet *pkt,
							 const struct port_conf *conf)
{
	u8 exp = phb_to_exp(conf->map, pkt->phb, pkt->ce);

	if (unlikely(exp & MAP_UNMAPPED))
		return MPLSDS_DROP_NO_CLASS;
	if (unlikely(skb_cow_head(skb, 0)))
		return MPLSDS_DROP_NO_MEMORY;
	stack_set_exp(stack_at(skb, offset), pkt->written, exp);

	/* Section 2.6.2: the entries inside a pipe have the incoming PHB. */
	if (unlikely(pkt->unmetered_phb != PHB_NONE) && pkt->written > 1 &&
	    conf->model != MPLSDS_MODEL_UNIFORM) {
		u8 inner = phb_to_exp(conf->map, pkt->unmetered_phb, pkt->ce);

		if (!(inner & MAP_UNMAPPED))
			stack_set_exp(stack_at(skb, offset) + 1, pkt->written - 1, inner);
	}

	/* RFC 5129 section 4.4: the mark is leaving the labels that can carry it. */
	if (unlikely(pkt->ce) && !(exp & MAP_CE))
		return payload_set_ce(skb, offset + pkt->depth * MPLS_HLEN);
	return MPLSDS_NOT_DROPPED;
}

#endif /* MPLSDS_KERNEL_LSP_H */
