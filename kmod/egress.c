// SPDX-License-Identifier: GPL-2.0
/*
 * The egress hook of an enabled device: it encodes what the kernel forwarded, and gives every
 * packet its class. skb->data is at the link-layer header.
 */
#include <linux/if_vlan.h>

#include "hooks.h"
#include "kernel_lsp.h"
#include "pop.h"

static __always_inline enum mplsds_counter egress_labelled(struct sk_buff *skb, unsigned int offset,
							   struct packet *pkt,
							   const struct port_conf *conf, bool ours)
{
	enum kernel_op op = kernel_op_labelled(skb, offset, pkt, conf);

	if (likely(op == KERNEL_WROTE && ours))
		return kernel_encode(skb, offset, pkt, conf);
	if (op == KERNEL_POPPED && ours) {
		pop_at_penultimate(pkt, pkt->model);
		return pop_expose_label(skb, offset, offset + pkt->depth * MPLS_HLEN, pkt,
					conf->map);
	}
	if (op == KERNEL_UNKNOWN && pkt->depth)
		pkt->phb = map_table(conf->map)->phb[lse_exp(ntohl(*stack_at(skb, offset)))] &
			   PHB_MASK;
	return MPLSDS_NOT_DROPPED;
}

static __always_inline enum mplsds_counter egress_ip(struct sk_buff *skb, unsigned int offset,
						     struct packet *pkt,
						     const struct port_conf *conf, bool ours)
{
	if (note_read(skb, pkt) == NOTE_LABELLED) {
		pop_at_penultimate(pkt, pkt->model);
		if (!ours || (!pkt->keep_phb && !pkt->ce))
			return MPLSDS_NOT_DROPPED;
		if (!payload_check(skb, offset))
			return MPLSDS_DROP_BAD_PAYLOAD;
		return pop_expose_ip(skb, offset, pkt);
	}

	/* Neighbour discovery has DSCP 0, yet every class depends on it. */
	if (packet_is_ndisc(skb, pkt->lsr->net))
		pkt->phb = MPLSDS_PHB_CS6;
	else if (!pkt->keep_phb)
		pkt->phb = payload_phb(skb, offset, conf);
	return MPLSDS_NOT_DROPPED;
}

/* ARP, LACP, LLDP, and what runs over LLC, as IS-IS and spanning tree do. */
static bool is_link_control(const struct sk_buff *skb, __be16 proto)
{
	return !skb->skb_iif && (proto == htons(ETH_P_ARP) || proto == htons(ETH_P_SLOW) ||
				 proto == htons(ETH_P_LLDP) || proto == htons(ETH_P_802_2));
}

/* A VLAN device without reorder_hdr has put its own tag in the frame already. */
static bool tag_is_own(const struct net_device *dev)
{
	return is_vlan_dev(dev) && !(vlan_dev_priv(dev)->flags & VLAN_FLAG_REORDER_HDR);
}

static unsigned int egress(const struct port *port, struct sk_buff *skb)
{
	const struct port_conf *conf = port_conf(port);
	int offset = skb_network_offset(skb);
	/* Otherwise the frame belongs to a VLAN that is not enabled: it is only given a class. */
	bool ours = !skb_vlan_tag_present(skb);
	__be16 proto = skb->protocol;
	enum mplsds_counter drop;
	struct packet pkt;
	u8 phb;

	if (unlikely(note_is_done(skb, skb->dev))) {
		if (conf->has_pcp)
			note_done(skb, conf, note_phb(skb));
		return NF_ACCEPT;
	}
	if (unlikely(!conf->role || skb_shared(skb) || offset < 0 || offset > skb->len))
		return NF_ACCEPT;
	if (unlikely(eth_type_vlan(proto))) {
		proto = vlan_get_protocol(skb);
		ours = ours && tag_is_own(skb->dev);
	}

	packet_init(&pkt, port->lsr, skb, offset);
	if (proto == htons(ETH_P_MPLS_UC)) {
		/* The kernel's LSPs are E-LSPs (RFC 3270 sections 8 and 9). */
		if (port_is_label_controlled(port))
			return packet_drop(&pkt, MPLSDS_DROP_NOT_L_LSP);
		drop = egress_labelled(skb, offset, &pkt, conf, ours);
	} else if (proto_is_ip(proto)) {
		drop = egress_ip(skb, offset, &pkt, conf, ours);
	} else {
		if (is_link_control(skb, proto))
			note_done(skb, conf, MPLSDS_PHB_CS6);
		return NF_ACCEPT;
	}
	if (unlikely(drop))
		return packet_drop(&pkt, drop);

	phb = packet_queue_phb(&pkt);
	note_done(skb, conf, phb);
	counter_add(port->tx + phb, pkt.segs, pkt.len);
	return NF_ACCEPT;
}

/* A packet socket that bypasses the qdisc runs the hook with bottom halves enabled. */
unsigned int egress_hook(const struct port *port, struct sk_buff *skb)
{
	unsigned int verdict;

	if (likely(in_softirq()))
		return egress(port, skb);
	local_bh_disable();
	verdict = egress(port, skb);
	local_bh_enable();
	return verdict;
}
