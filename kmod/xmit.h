/* SPDX-License-Identifier: GPL-2.0 */
/* From a finished packet to the outgoing device's queue. */
#ifndef MPLSDS_XMIT_H
#define MPLSDS_XMIT_H

#include <linux/if_vlan.h>
#include <linux/netfilter_netdev.h>
#include <net/ndisc.h>
#include <net/route.h>

#include "lsp.h"
#include "packet.h"

/* The neighbour is looked up for each packet, so no change to it can be missed. */
static __always_inline struct neighbour *xmit_neighbour(struct net_device *dev,
							const struct nhlfe *nh)
{
	if (unlikely(nh->ipv6))
		return __ipv6_neigh_lookup_noref_stub(dev, &nh->via6);
	return __ipv4_neigh_lookup_noref(dev, (__force u32)nh->via4);
}

/* Whether the neighbour keeps an Ethernet header that can be used without asking it. */
static __always_inline bool xmit_header_is_ready(const struct net_device *dev,
						 const struct neighbour *neigh)
{
	return likely(READ_ONCE(neigh->nud_state) & NUD_CONNECTED) &&
	       likely(READ_ONCE(neigh->hh.hh_len) == ETH_HLEN) && likely(dev->type == ARPHRD_ETHER);
}

/*
 * Puts that header on, as IP does, which takes HH_DATA_MOD bytes of headroom. neigh_hh_output()
 * will not do, because the header has the type of the neighbour's address family.
 */
static __always_inline void xmit_put_header(struct sk_buff *skb, const struct neighbour *neigh,
					    const struct port *port)
{
	const struct nf_hook_entries *hooks = rcu_dereference(skb->dev->nf_hooks_egress);
	const struct hh_cache *hh = &neigh->hh;
	u8 *start = skb->data - HH_DATA_MOD;
	unsigned int seq;

	do {
		seq = read_seqbegin(&hh->hh_lock);
		memcpy(start, hh->hh_data, HH_DATA_MOD);
	} while (read_seqretry(&hh->hh_lock, seq));
	((struct ethhdr *)__skb_push(skb, ETH_HLEN))->h_proto = skb->protocol;

	/* The module's egress hook has nothing left to do. If it is the only one, none need run. */
	if (likely(hooks && hooks->num_hook_entries == 1 && hooks->hooks[0].priv == port))
		nf_skip_egress(skb, true);
}

/* Sends the packet, whose device is set, and consumes it unless a reason is returned. */
static __always_inline enum mplsds_counter xmit_to(struct sk_buff *skb, const struct nhlfe *nh)
{
	struct neighbour *neigh;

	neigh = nh->ipv6 ? ip_neigh_gw6(skb->dev, &nh->via6) : ip_neigh_gw4(skb->dev, nh->via4);
	if (IS_ERR(neigh))
		return MPLSDS_DROP_NO_NEIGHBOUR;

	if (xmit_header_is_ready(skb->dev, neigh) && likely(skb_headroom(skb) >= HH_DATA_MOD)) {
		xmit_put_header(skb, neigh, nh->port);
		dev_queue_xmit(skb);
	} else {
		neigh_output(neigh, skb, true);
	}
	return MPLSDS_NOT_DROPPED;
}

/* Clears what a packet brought from its link, as IP forwarding does. */
static __always_inline void xmit_scrub(struct sk_buff *skb)
{
	skb_forward_csum(skb);
	skb_clear_tstamp(skb);
	skb_reset_redirect(skb);
}

/* Makes a packet that came from a link fit to be sent again. */
static inline enum mplsds_counter xmit_prepare(struct sk_buff *skb)
{
	if (unlikely(skb_warn_if_lro(skb)))
		return MPLSDS_DROP_OFFLOAD;
	skb_orphan(skb);
	xmit_scrub(skb);
	/* What is left here is a priority tag. */
	__vlan_hwaccel_clear_tag(skb);
	return MPLSDS_NOT_DROPPED;
}

#endif /* MPLSDS_XMIT_H */
