// SPDX-License-Identifier: GPL-2.0
/*
 * Label forwarding and encoding (RFC 3270 sections 2.4 and 2.5) for a packet whose outgoing PHB is
 * known. skb->data is at the stack as it was received.
 *
 * Everything that can end in an ICMP error is decided first, while that stack is whole. Then the
 * header under the switched entry is mended, and last the entries down to that one are replaced.
 */
#include <net/ip.h>

#include "choice.h"
#include "fragment.h"
#include "icmp.h"
#include "nhlfe.h"
#include "note.h"
#include "payload.h"
#include "pop.h"
#include "xmit.h"

/**
 * struct hop - one packet's way out
 * @lsp: its LSP
 * @nh: the NHLFE chosen
 * @conf: the settings of its device
 * @below: the offset of the header under the switched entry
 * @end: the offset of the payload
 * @proto: of the header at @below, where that matters
 * @ttl: for the swapped label, or for the exposed header
 * @set_ttl: the exposed header does not have @ttl yet
 * @incoming_phb: the PHB before the meter
 */
struct hop {
	const struct lsp *lsp;
	const struct nhlfe *nh;
	const struct port_conf *conf;
	unsigned int below;
	unsigned int end;
	__be16 proto;
	u8 ttl;
	bool set_ttl;
	u8 incoming_phb;
};

/* Reads the protocol and the TTL of the header under the switched entry. */
static enum mplsds_counter look_below(struct sk_buff *skb, struct hop *hop)
{
	if (hop->below < hop->end) {
		hop->ttl = lse_ttl(ntohl(*stack_at(skb, hop->below)));
		return MPLSDS_NOT_DROPPED;
	}
	hop->proto = payload_check(skb, hop->end);
	if (!hop->proto)
		return MPLSDS_DROP_BAD_PAYLOAD;
	hop->ttl = payload_ttl(skb, hop->end);
	return MPLSDS_NOT_DROPPED;
}

/* The head end pushes, and the kernel has counted the hop (RFC 3443 section 3.6). */
static enum mplsds_counter ttl_at_head(struct sk_buff *skb, const struct packet *pkt,
				       struct hop *hop)
{
	if (!hop->nh->swaps || hop->lsp->ttl == MPLSDS_TTL_UNIFORM)
		return look_below(skb, hop);
	hop->ttl = hop->lsp->ttl == MPLSDS_TTL_PIPE ? ttl_of_pipe(pkt->lsr) : pkt->ttl;
	return MPLSDS_NOT_DROPPED;
}

/* RFC 3443 sections 3.4 and 3.5 */
static enum mplsds_counter ttl_at_pop(struct sk_buff *skb, const struct packet *pkt,
				      struct hop *hop)
{
	bool uniform = ttl_is_uniform(pkt->lsr, hop->lsp->ttl);
	enum mplsds_counter drop = look_below(skb, hop);

	if (drop)
		return drop;
	if (!uniform && hop->lsp->op == LSP_SWITCH)
		return MPLSDS_NOT_DROPPED;

	if (uniform)
		hop->ttl = pkt->ttl;
	if (hop->ttl <= 1)
		return MPLSDS_DROP_TTL_EXPIRED;
	hop->ttl--;
	hop->set_ttl = true;
	return MPLSDS_NOT_DROPPED;
}

/* The TTL of one of the NHLFE's labels, if the header inside it has @ttl. */
static __always_inline u8 ttl_of_label(const struct packet *pkt, const struct nhlfe *nh,
				       const struct out_label *label, u8 ttl)
{
	if (unlikely(label > nh->labels || !nh->swaps) && !ttl_is_uniform(pkt->lsr, label->ttl))
		return ttl_of_pipe(pkt->lsr);
	return ttl;
}

/*
 * On a label-controlled link the outermost label is the circuit, and its TTL pays in advance for
 * the switches ahead (RFC 3034 section 5.4.2, RFC 3035 section 10).
 */
static enum mplsds_counter check_circuit(struct sk_buff *skb, const struct packet *pkt,
					 const struct hop *hop)
{
	const struct nhlfe *nh = hop->nh;
	u8 ttl = hop->ttl;
	unsigned int i;

	if (!nh->nr_labels)
		return hop->below < hop->end ? MPLSDS_DROP_NOT_L_LSP : MPLSDS_NOT_DROPPED;
	for (i = 0; i < nh->nr_labels; i++)
		ttl = ttl_of_label(pkt, nh, &nh->labels[i], ttl);
	if (ttl > nhlfe_outermost(nh)->switches)
		return MPLSDS_NOT_DROPPED;
	if (!pkt->in)
		icmp_expired(skb, pkt, NULL);
	return MPLSDS_DROP_TTL_EXPIRED;
}

/* The switched entry is popped, and not replaced. */
static enum mplsds_counter expose(struct sk_buff *skb, struct packet *pkt, const struct hop *hop)
{
	bool labelled = hop->below < hop->end;
	enum mplsds_counter drop;

	if (hop->lsp->op == LSP_SWITCH)
		pop_at_penultimate(pkt, hop->lsp->model);
	else
		pop_at_egress(pkt, hop->lsp->model);

	if (labelled) {
		if (hop->set_ttl)
			lse_update(stack_at(skb, hop->below), MPLS_LS_TTL_MASK, hop->ttl);
		drop = pop_expose_label(skb, hop->below, hop->end, pkt, hop->conf->map);
	} else {
		drop = hop->set_ttl ? payload_set_ttl(skb, hop->end, hop->ttl) : 0;
		drop = drop ?: pop_expose_ip(skb, hop->end, pkt);
	}

	/* A Short Pipe egress treats the packet by what it exposes (section 2.6.2.1). */
	if (hop->lsp->op == LSP_POP_VIA && labelled)
		packet_classify(pkt, hop->conf->map, ntohl(*stack_at(skb, hop->below)));
	else if (hop->lsp->op == LSP_POP_VIA && !pkt->keep_phb)
		pkt->phb = payload_phb(skb, hop->end, hop->conf);
	return drop;
}

/* The labels that a route pushed under the head end's are tunneled information (section 2.6.2). */
static enum mplsds_counter encode_below_head(struct sk_buff *skb, const struct packet *pkt,
					     const struct hop *hop)
{
	u8 phb = hop->lsp->model == MPLSDS_MODEL_UNIFORM ? pkt->phb : hop->incoming_phb;
	u8 exp = phb_to_exp(hop->conf->map, phb, pkt->ce);

	if (exp & MAP_UNMAPPED)
		return MPLSDS_DROP_NO_CLASS;
	stack_set_exp(stack_at(skb, MPLS_HLEN), pkt->written - 1, exp);
	return MPLSDS_NOT_DROPPED;
}

/*
 * Writes the NHLFE's labels in front of skb->data (sections 3.5.1 and 4.5). Returns their EXP
 * entries ORed together.
 */
static __always_inline u8 push_labels(struct sk_buff *skb, const struct packet *pkt,
				      const struct hop *hop)
{
	const struct nhlfe *nh = hop->nh;
	const struct out_label *label = nh->labels, *end = label + nh->nr_labels;
	u32 bottom = hop->below == hop->end ? MPLS_LS_S_MASK : 0;
	u8 exp, all = 0, ttl = hop->ttl, phb = pkt->phb;

	/* Section 2.6.2: a swapped label that enters a pipe keeps the incoming PHB, if it can. */
	if (unlikely(nh->nr_labels > 1) && nh->swaps && pkt->in &&
	    label[1].model != MPLSDS_MODEL_UNIFORM &&
	    map_table(label->map ?: hop->conf->map)->takes & BIT(phb_psc(hop->incoming_phb)))
		phb = hop->incoming_phb;

	for (; label < end; label++) {
		ttl = ttl_of_label(pkt, nh, label, ttl) - label->switches;
		exp = phb_to_exp(label->map ?: hop->conf->map, phb, pkt->ce);
		*(__be32 *)__skb_push(skb, MPLS_HLEN) = htonl(label->value | exp_to_lse(exp) |
							      bottom | ttl);
		all |= exp;
		phb = pkt->phb;
		bottom = 0;
	}
	return all;
}

/* mpls_gso finds the payload by these. A tunnel's own inner headers must stay. */
static void gso_mark_payload(struct sk_buff *skb, unsigned int offset)
{
	__be16 proto = skb->encapsulation ? 0 : payload_check(skb, offset);

	if (!proto)
		return;
	skb_set_inner_protocol(skb, proto);
	skb_set_inner_network_header(skb, offset);
}

/*
 * The packet will not fit in @room bytes of payload. Returns 0 if it is to be fragmented
 * (RFC 3032 sections 3.4 and 3.5).
 */
static enum mplsds_counter too_big(struct sk_buff *skb, const struct packet *pkt, unsigned int end,
				   int room)
{
	__be16 proto = payload_check(skb, end);

	if (!proto || room < IPV4_MIN_MTU)
		return MPLSDS_DROP_TOO_BIG;
	if (proto == htons(ETH_P_IP) &&
	    !(((struct iphdr *)(skb->data + end))->frag_off & htons(IP_DF)))
		return MPLSDS_NOT_DROPPED;
	icmp_too_big(skb, pkt, room);
	return MPLSDS_DROP_TOO_BIG;
}

static inline bool payload_fits(const struct sk_buff *skb, unsigned int end, int room)
{
	if (likely((int)(skb->len - end) <= room))
		return true;
	return room > 0 && skb_is_gso(skb) && skb_gso_validate_network_len(skb, end + room);
}

/**
 * nhlfe_forward() - send a packet by one of an LSP's NHLFEs
 * @skb: not shared. It is consumed, unless a reason is returned.
 * @pkt: with the outgoing PHB
 * @lsp: of the entry at &packet.top
 * @incoming_phb: the PHB before the meter
 *
 * Return: 0, or why the caller is to drop the packet. If that is %MPLSDS_DROP_TTL_EXPIRED, a
 * packet from a link is still as it was, and has not been answered.
 */
enum mplsds_counter nhlfe_forward(struct sk_buff *skb, struct packet *pkt, const struct lsp *lsp,
				  u8 incoming_phb)
{
	struct hop hop = {
		.lsp = lsp,
		.below = (pkt->top + 1) * MPLS_HLEN,
		.end = pkt->depth * MPLS_HLEN,
		.proto = htons(ETH_P_MPLS_UC),
		.ttl = pkt->ttl - 1,
		.incoming_phb = incoming_phb,
	};
	u8 psc = phb_psc(pkt->phb), phb;
	unsigned int pushed, stack_len;
	enum mplsds_counter drop;
	struct net_device *dev;
	bool fragment = false;
	int room;

	if (unlikely(pkt->ttl <= 1) && pkt->in && lsp->op == LSP_SWITCH)
		return MPLSDS_DROP_TTL_EXPIRED;

	hop.nh = choice_lookup(lsp, psc, skb, pkt);
	dev = hop.nh ? READ_ONCE(hop.nh->port->dev) : NULL;
	if (unlikely(!dev))
		return choice_of(lsp, psc) ? MPLSDS_DROP_LINK_DOWN : MPLSDS_DROP_NO_CLASS;
	hop.conf = port_conf(hop.nh->port);

	if (!pkt->in)
		drop = ttl_at_head(skb, pkt, &hop);
	else if (unlikely(!hop.nh->swaps))
		drop = ttl_at_pop(skb, pkt, &hop) ?: xmit_prepare(skb);
	else
		drop = xmit_prepare(skb);
	if (port_is_label_controlled(hop.nh->port) && !drop)
		drop = check_circuit(skb, pkt, &hop);
	if (unlikely(drop))
		return drop;

	pushed = hop.nh->nr_labels * MPLS_HLEN;
	stack_len = pushed + hop.end - hop.below;
	room = READ_ONCE(dev->mtu) - stack_len;
	if (unlikely(!payload_fits(skb, hop.end, room))) {
		drop = too_big(skb, pkt, hop.end, room);
		if (drop)
			return drop;
		fragment = true;
	}

	if (unlikely(skb_cow_head(skb, LL_RESERVED_SPACE(dev) + pushed)))
		return MPLSDS_DROP_NO_MEMORY;
	if (unlikely(pkt->written > 1))
		drop = encode_below_head(skb, pkt, &hop);
	if (unlikely(!hop.nh->swaps) && !drop)
		drop = expose(skb, pkt, &hop);
	if (unlikely(drop))
		return drop;

	__skb_pull(skb, hop.below);
	if (!(push_labels(skb, pkt, &hop) & MAP_CE) && unlikely(pkt->ce) && hop.nh->swaps) {
		/* RFC 5129 section 4.4: the mark is leaving the labels that can carry it. */
		drop = payload_set_ce(skb, stack_len);
		if (drop)
			return drop;
	}
	skb_reset_network_header(skb);
	skb->protocol = pushed ? htons(ETH_P_MPLS_UC) : hop.proto;
	if (unlikely(skb_is_gso(skb)) && stack_len) {
		/* The kernel would write the labels before each list member, room or not. */
		if (skb_shinfo(skb)->gso_type & SKB_GSO_FRAGLIST)
			fragment = true;
		else if (pkt->in)
			gso_mark_payload(skb, stack_len);
	}

	phb = packet_queue_phb(pkt);
	note_done(skb, hop.conf, phb);
	skb_dst_drop(skb);
	skb->dev = dev;
	if (unlikely(fragment))
		return fragment_xmit(skb, pkt, hop.nh, stack_len, room);
	counter_add(hop.nh->port->tx + phb, pkt->segs, skb->len);
	return xmit_to(skb, hop.nh);
}
