/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What one hook tells the next about a packet.
 *
 * The note is in skb->tc_index, the one field that IP forwarding, MPLS forwarding and a wait for
 * ARP all leave alone. Nothing clears it across a veth pair or a tunnel either, so a note is
 * believed only with a second sign that it was written for this hop; each reader below names it.
 *
 *                  15-14  13-9                 8-4  3-0
 *   NOTE_NONE      kind   0                    0    CLP or DE, from an ATM or Frame Relay link
 *   NOTE_IP        kind   PHB before a meter   PHB  0
 *   NOTE_LABELLED  kind   depth - 1            PHB  CE, edge, model
 *   NOTE_DONE      kind   PCP, PCP is wanted   PHB  drop precedence, for gred
 *
 * IP that came out of a Pipe LSP has PHB_NONE in bits 13-9: its PHB is for the queue only.
 * A labelled packet that did has a second PHB, for which there is no room.
 * That goes in skb->priority, which MPLS forwarding keeps.
 */
#ifndef MPLSDS_NOTE_H
#define MPLSDS_NOTE_H

#include <linux/bitfield.h>
#include <linux/pkt_sched.h>
#include <net/dst_metadata.h>

#include "packet.h"

enum note_kind {
	NOTE_NONE,
	NOTE_IP,       /* unlabelled, with a PHB that the DSCP does not tell */
	NOTE_LABELLED, /* handed to the kernel's MPLS forwarding */
	NOTE_DONE,     /* encoded, and given its class */
};

#define NOTE_KIND GENMASK(15, 14)
#define NOTE_PHB GENMASK(8, 4)

#define NOTE_DISCARD BIT(0)

#define NOTE_UNMETERED GENMASK(13, 9)

#define NOTE_DEPTH GENMASK(13, 9)
#define NOTE_CE BIT(3)
#define NOTE_EDGE BIT(2)
#define NOTE_MODEL GENMASK(1, 0)

#define NOTE_PCP GENMASK(12, 10)
#define NOTE_WANT_PCP BIT(9)
#define NOTE_PRECEDENCE GENMASK(3, 0)

/* In skb->priority beside NOTE_LABELLED: &packet.queue_phb plus one. */
#define PRIORITY_QUEUE_PHB GENMASK(12, 8)

static inline enum note_kind note_kind(const struct sk_buff *skb)
{
	return FIELD_GET(NOTE_KIND, skb->tc_index);
}

static inline u8 note_phb(const struct sk_buff *skb)
{
	return FIELD_GET(NOTE_PHB, skb->tc_index);
}

static inline u16 note_make(enum note_kind kind, u8 phb)
{
	return FIELD_PREP(NOTE_KIND, kind) | FIELD_PREP(NOTE_PHB, phb);
}

static inline u16 note_make_ip(u8 phb, u8 unmetered_phb)
{
	return note_make(NOTE_IP, phb) | FIELD_PREP(NOTE_UNMETERED, unmetered_phb);
}

static inline bool priority_is_ours(const struct sk_buff *skb)
{
	return skb->priority >> 16 == MPLSDS_TC_MAJOR;
}

static inline void note_clear(struct sk_buff *skb)
{
	skb->tc_index = 0;
}

/* For IP that a pop exposed. */
static inline void note_popped(struct sk_buff *skb, const struct packet *pkt)
{
	if (unlikely(pkt->unmetered_phb != PHB_NONE))
		skb->tc_index = note_make_ip(pkt->phb, pkt->unmetered_phb);
	else if (pkt->queue_phb != PHB_NONE)
		skb->tc_index = note_make_ip(pkt->queue_phb, PHB_NONE);
	else
		note_clear(skb);
}

static inline void note_labelled(struct sk_buff *skb, const struct packet *pkt)
{
	BUILD_BUG_ON(FIELD_MAX(NOTE_DEPTH) < MPLSDS_MAX_DEPTH - 1);

	skb->tc_index = note_make(NOTE_LABELLED, pkt->phb) |
			FIELD_PREP(NOTE_DEPTH, pkt->depth - pkt->top - 1) |
			FIELD_PREP(NOTE_CE, pkt->ce) | FIELD_PREP(NOTE_EDGE, pkt->edge) |
			FIELD_PREP(NOTE_MODEL, pkt->model);
	if (unlikely(pkt->queue_phb != PHB_NONE))
		skb->priority = psc_classid(phb_psc(pkt->queue_phb)) |
				FIELD_PREP(PRIORITY_QUEUE_PHB, pkt->queue_phb + 1);
}

static inline u16 note_make_done(const struct port_conf *conf, u8 phb)
{
	u16 note = note_make(NOTE_DONE, phb) | phb_table[phb].precedence;

	if (conf->has_pcp)
		note |= NOTE_WANT_PCP | FIELD_PREP(NOTE_PCP, conf->pcp[phb] & ~CONF_NAMED);
	return note;
}

/* Treatment: the class and the drop precedence for the qdiscs, and the PCP for pcp.c. */
static inline void note_done(struct sk_buff *skb, const struct port_conf *conf, unsigned int phb)
{
	skb->tc_index = conf->note[phb];
	skb->priority = conf->priority[phb];
}

/*
 * Whether a device above @dev, or the module's own forwarding, has done the work. A veth pair
 * resets the priority, and a packet that a tunnel wrapped since has a new route, out of @dev.
 */
static inline bool note_is_done(const struct sk_buff *skb, const struct net_device *dev)
{
	return note_kind(skb) == NOTE_DONE && priority_is_ours(skb) &&
	       note_phb(skb) < MPLSDS_PHB_COUNT && !(skb_dst(skb) && skb_dst(skb)->dev == dev);
}

/* CLP or DE of a packet that leaves (RFC 3270 sections 3.4.2, 3.4.3, 4.4.2 and 4.4.3). */
static inline bool note_wants_discard(const struct sk_buff *skb)
{
	return note_kind(skb) == NOTE_DONE && priority_is_ours(skb) &&
	       FIELD_GET(NOTE_PRECEDENCE, skb->tc_index) > 1;
}

/* The port that the packet last came in on, if a hook there overwrote any older note. */
static __always_inline struct port *note_writer(const struct sk_buff *skb, struct lsr *lsr)
{
	struct port *in = port_find(lsr, skb->skb_iif);

	return likely(in && READ_ONCE(in->hooks)) ? in : NULL;
}

/**
 * note_read() - take over what the ingress side found
 * @skb: on its way out
 * @pkt: gets the PHBs. From NOTE_LABELLED it also gets the rest, with the depth as it was then.
 *
 * The note holds if it has a note_writer(), and NOTE_LABELLED only as long as nothing has routed
 * the packet. tc and BPF can write both fields, so nothing in them is used unchecked.
 *
 * Return: the kind of note, NOTE_IP or NOTE_LABELLED, or NOTE_NONE if none holds.
 */
static __always_inline enum note_kind note_read(const struct sk_buff *skb, struct packet *pkt)
{
	enum note_kind kind = note_kind(skb);
	u16 note = skb->tc_index;
	u8 phb = note_phb(skb);
	struct port *in;

	if (kind == NOTE_NONE || kind == NOTE_DONE || unlikely(phb >= MPLSDS_PHB_COUNT))
		return NOTE_NONE;
	in = note_writer(skb, pkt->lsr);
	if (unlikely(!in))
		return NOTE_NONE;

	if (kind == NOTE_IP) {
		pkt->keep_phb = FIELD_GET(NOTE_UNMETERED, note) < MPLSDS_PHB_COUNT;
		if (pkt->keep_phb) {
			pkt->phb = phb;
			pkt->unmetered_phb = FIELD_GET(NOTE_UNMETERED, note);
		} else {
			pkt->queue_phb = phb;
		}
		return kind;
	}

	if (unlikely(skb_valid_dst(skb)))
		return NOTE_NONE;
	pkt->in = in;
	pkt->phb = phb;
	pkt->depth = FIELD_GET(NOTE_DEPTH, note) + 1;
	pkt->ce = note & NOTE_CE;
	pkt->edge = note & NOTE_EDGE;
	pkt->model = FIELD_GET(NOTE_MODEL, note);
	if (unlikely(priority_is_ours(skb))) {
		phb = FIELD_GET(PRIORITY_QUEUE_PHB, skb->priority) - 1;
		if (phb < MPLSDS_PHB_COUNT)
			pkt->queue_phb = phb;
	}
	return kind;
}

#endif /* MPLSDS_NOTE_H */
