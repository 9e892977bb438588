// SPDX-License-Identifier: GPL-2.0
/* The ingress hook of an enabled device. It overwrites the note of every packet. */
#include <linux/if_vlan.h>

#include "hooks.h"
#include "label.h"
#include "note.h"
#include "payload.h"

/* The hook runs before the kernel hands a frame to a VLAN, a bond or a bridge. */
static inline bool frame_is_ours(const struct sk_buff *skb)
{
	const struct net_device *dev = skb->dev;

	if (unlikely(skb_vlan_tag_present(skb)) && skb_vlan_tag_get_id(skb))
		return false;
	return likely(!rcu_access_pointer(dev->rx_handler)) ||
	       !(netif_is_lag_port(dev) || netif_is_any_bridge_port(dev));
}

/*
 * A hook cannot swap a shared packet for a private one, so a clone goes round again. Nothing but
 * pktgen is known to share a packet this far.
 */
static noinline unsigned int ingress_unshare(struct sk_buff *skb, const struct packet *pkt)
{
	struct sk_buff *clone = skb_clone(skb, GFP_ATOMIC);

	if (!clone)
		return packet_drop(pkt, MPLSDS_DROP_NO_MEMORY);
	consume_skb(skb);
	netif_rx(clone);
	return NF_STOLEN;
}

/* Whether the frame, whose first tag has been taken off, goes on with a priority tag. */
static bool has_inner_priority_tag(const struct sk_buff *skb)
{
	const struct vlan_hdr *tag;
	struct vlan_hdr buf;

	if (likely(!eth_type_vlan(skb->protocol)))
		return false;
	tag = skb_header_pointer(skb, 0, sizeof(buf), &buf);
	return tag && !(tag->h_vlan_TCI & htons(VLAN_VID_MASK));
}

/* The kernel would take these off after the hook, and so let their payload in unseen. */
static noinline enum mplsds_counter strip_priority_tags(struct sk_buff *skb, struct packet *pkt)
{
	do {
		if (skb->mac_len != ETH_HLEN || skb_mac_offset(skb) != -ETH_HLEN)
			return MPLSDS_DROP_BAD_PAYLOAD;
		skb_push_rcsum(skb, ETH_HLEN);
		if (skb_vlan_pop(skb))
			return MPLSDS_DROP_NO_MEMORY;
		skb_pull_rcsum(skb, ETH_HLEN);
		skb_reset_network_header(skb);
		skb_reset_mac_len(skb);
	} while (has_inner_priority_tag(skb));
	pkt->len = skb->len;
	return MPLSDS_NOT_DROPPED;
}

/* Sections 2.2.2 and 2.3 of RFC 3270. Where the DSCP tells the PHB, it is read again on egress. */
static unsigned int ingress_ip(struct sk_buff *skb, struct packet *pkt,
			       const struct port_conf *conf)
{
	u8 entry = conf->dscp[payload_dsfield(skb, 0) >> DSFIELD_DSCP_SHIFT];
	enum mplsds_counter drop;

	if (unlikely(conf->meter) && skb_shared(skb))
		return ingress_unshare(skb, pkt);

	pkt->phb = entry & PHB_MASK;
	counter_add(pkt->in->rx + pkt->phb, pkt->segs, pkt->len);
	if (unlikely(conf->meter)) {
		drop = meter_apply(conf->meter, skb, pkt);
		if (!drop && pkt->ce)
			drop = payload_set_ce(skb, 0);
		if (drop)
			return packet_drop(pkt, drop);
	}
	if (unlikely(entry != pkt->phb))
		skb->tc_index = note_make_ip(pkt->phb, entry & PHB_MASK);
	return NF_ACCEPT;
}

unsigned int ingress_hook(struct port *port, struct sk_buff *skb)
{
	bool discard = port_is_label_controlled(port) && skb->tc_index == NOTE_DISCARD;
	const struct port_conf *conf = port_conf(port);
	enum mplsds_counter drop;
	struct packet pkt;

	note_clear(skb);
	if (unlikely(!conf->role || !frame_is_ours(skb)))
		return NF_ACCEPT;
	packet_init(&pkt, port->lsr, skb, 0);
	pkt.in = port;

	if (unlikely(has_inner_priority_tag(skb))) {
		if (skb_shared(skb))
			return ingress_unshare(skb, &pkt);
		drop = strip_priority_tags(skb, &pkt);
		if (drop)
			return packet_drop(&pkt, drop);
	}
	if (skb->protocol != htons(ETH_P_MPLS_UC)) {
		if (proto_is_ip(skb->protocol) && likely(skb->pkt_type != PACKET_OTHERHOST))
			return ingress_ip(skb, &pkt, conf);
		return NF_ACCEPT;
	}

	if (unlikely(skb->pkt_type != PACKET_HOST))
		return NF_ACCEPT;
	if (unlikely(skb_shared(skb)))
		return ingress_unshare(skb, &pkt);
	/* Memory from the emergency reserve must not wait in a queue. */
	drop = unlikely(skb_pfmemalloc(skb)) ? MPLSDS_DROP_NO_MEMORY :
					       stack_parse(skb, 0, MPLSDS_MAX_DEPTH, &pkt);
	if (unlikely(drop))
		return packet_drop(&pkt, drop);

	pkt.discard = discard;
	pkt.model = conf->model;
	pkt.edge = conf->role == MPLSDS_ROLE_EDGE;
	return label_input(skb, &pkt, conf, true);
}
