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

/*
 * Puts on the Ethernet header that the neighbour keeps ready, as IP does. neigh_hh_output() will
 * not do, because that header has the type of the neighbour's address family.
 */
static inline bool xmit_cached_header(struct sk_buff *skb, const struct neighbour *neigh)
{
	const struct hh_cache *hh = &neigh->hh;
	unsigned int seq;

	if (unlikely(!(READ_ONCE(neigh->nud_state) & NUD_CONNECTED) ||
		     READ_ONCE(hh->hh_len) != ETH_HLEN || skb->dev->type != ARPHRD_ETHER ||
		     skb_headroom(skb) < HH_DATA_MOD))
		return false;

	do {
		seq = read_seqbegin(&hh->hh_lock);
		memcpy(skb->data - HH_DATA_MOD, hh->hh_data, HH_DATA_MOD);
	} while (read_seqretry(&hh->hh_lock, seq));
	((struct ethhdr *)__skb_push(skb, ETH_HLEN))->h_proto = skb->protocol;
	return true;
}

/* The module's egress hook has nothing left to do, and if it is the only one need not be run. */
static inline void xmit_skip_own_hook(struct sk_buff *skb, const struct port *port)
{
	const struct nf_hook_entries *hooks = rcu_dereference(skb->dev->nf_hooks_egress);

	if (hooks && hooks->num_hook_entries == 1 && hooks->hooks[0].priv == port)
		nf_skip_egress(skb, true);
}

/*
 * Sends the packet, whose device is set, and consumes it unless a reason is returned. The
 * neighbour is looked up each time, so no change to it can be missed.
 */
static __always_inline enum mplsds_counter xmit_to(struct sk_buff *skb, const struct nhlfe *nh)
{
	struct neighbour *neigh;

	neigh = nh->ipv6 ? ip_neigh_gw6(skb->dev, &nh->via6) : ip_neigh_gw4(skb->dev, nh->via4);
	if (IS_ERR(neigh))
		return MPLSDS_DROP_NO_NEIGHBOUR;

	if (likely(xmit_cached_header(skb, neigh))) {
		xmit_skip_own_hook(skb, nh->port);
		dev_queue_xmit(skb);
	} else {
		neigh_output(neigh, skb, true);
	}
	return MPLSDS_NOT_DROPPED;
}

/* Makes a packet that came from a link fit to be sent again, as IP forwarding does. */
static inline enum mplsds_counter xmit_prepare(struct sk_buff *skb)
{
	if (unlikely(skb_warn_if_lro(skb)))
		return MPLSDS_DROP_OFFLOAD;
	skb_orphan(skb);
	skb_forward_csum(skb);
	skb_clear_tstamp(skb);
	skb_reset_redirect(skb);
	/* What is left here is a priority tag. */
	__vlan_hwaccel_clear_tag(skb);
	return MPLSDS_NOT_DROPPED;
}

#endif /* MPLSDS_XMIT_H */
