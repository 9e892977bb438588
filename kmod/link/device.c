// SPDX-License-Identifier: GPL-2.0
/* The network device: which VC a packet takes, and what a packet from a VC is. */
#include <linux/if_arp.h>
#include <net/pkt_sched.h>

#include "../counter.h"
#include "../note.h"
#include "device.h"

enum {
	RX,
	TX,
	DIRECTIONS
};

static bool link_carries(const struct link *link, __be16 protocol)
{
	return proto_is_ip(protocol) || (protocol == htons(ETH_P_MPLS_UC) && !link->labels.min);
}

void link_deliver(struct link *link, struct sk_buff *skb, struct circuit circuit)
{
	enum mplsds_link_drop reason;

	if (circuit.vc == link->vc && !link_carries(link, skb->protocol)) {
		reason = MPLSDS_LINK_RX_BAD_PROTOCOL;
		goto drop;
	}
	if (skb->len < MPLS_HLEN || skb->len > READ_ONCE(link->dev->mtu)) {
		reason = skb->len < MPLS_HLEN ? MPLSDS_LINK_RX_BAD_LENGTH : MPLSDS_LINK_RX_TOO_LONG;
		goto drop;
	}
	if (circuit.vc != link->vc) {
		skb->protocol = htons(ETH_P_MPLS_UC);
		lse_update(stack_at(skb, 0), MPLS_LS_LABEL_MASK, circuit.vc << MPLS_LS_LABEL_SHIFT);
	}

	skb->tc_index = circuit.discard ? NOTE_DISCARD : 0;
	skb_reset_mac_header(skb);
	skb_reset_network_header(skb);
	counter_add(link->traffic + RX, 1, skb->len);
	netif_rx(skb);
	return;

drop:
	link_drop(link, reason);
	kfree_skb(skb);
}

/* The top entry stays as a placeholder, with label 0 (RFC 3035 section 9, RFC 3034 section 4). */
void link_copy_packet(const struct link *link, const struct sk_buff *skb, u32 vc, u8 *to)
{
	skb_copy_bits(skb, 0, to, skb->len);
	if (vc != link->vc) {
		to[0] = 0;
		to[1] = 0;
		to[2] &= 0x0f;
	}
}

/* Returns why the packet was not sent, or MPLSDS_LINK_DROP_COUNT. */
static enum mplsds_link_drop link_send(struct link *link, const struct sk_buff *skb)
{
	struct circuit circuit = { link->vc, note_wants_discard(skb) };
	struct sk_buff *datagrams;
	__be32 lse;

	if (skb->l4_hash && skb->hash == link_udp_hash(link))
		return MPLSDS_LINK_TX_NO_ROUTE;
	if (skb->len > READ_ONCE(link->dev->mtu))
		return MPLSDS_LINK_TX_TOO_LONG;
	if (!link_carries(link, skb->protocol)) {
		if (skb->protocol != htons(ETH_P_MPLS_UC) || skb_copy_bits(skb, 0, &lse, MPLS_HLEN))
			return MPLSDS_LINK_TX_BAD_PROTOCOL;
		circuit.vc = lse_label(ntohl(lse));
		if (!link_has_label(link, circuit.vc))
			return MPLSDS_LINK_TX_BAD_LABEL;
	}

	if (link->type == MPLSDS_LINK_ATM)
		datagrams = atm_encode(link, skb, circuit);
	else
		datagrams = fr_encode(link, skb, circuit);
	if (!datagrams)
		return MPLSDS_LINK_TX_NO_MEMORY;
	return link_udp_send(link, datagrams) ? MPLSDS_LINK_DROP_COUNT : MPLSDS_LINK_TX_NO_ROUTE;
}

static netdev_tx_t link_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct link *link = netdev_priv(dev);
	enum mplsds_link_drop reason;

	skb_tx_timestamp(skb);
	reason = link_send(link, skb);
	if (reason == MPLSDS_LINK_DROP_COUNT) {
		counter_add(link->traffic + TX, 1, skb->len);
		consume_skb(skb);
	} else {
		link_drop(link, reason);
		kfree_skb(skb);
	}
	return NETDEV_TX_OK;
}

static void link_get_stats(struct net_device *dev, struct rtnl_link_stats64 *stats)
{
	const struct link *link = netdev_priv(dev);
	struct counter_sum rx = counter_read(link->traffic + RX);
	struct counter_sum tx = counter_read(link->traffic + TX);
	unsigned int i;

	stats->rx_packets = rx.packets;
	stats->rx_bytes = rx.bytes;
	stats->tx_packets = tx.packets;
	stats->tx_bytes = tx.bytes;
	for (i = 0; i < MPLSDS_LINK_TX_BAD_PROTOCOL; i++)
		stats->rx_errors += atomic_long_read(&link->drops[i]);
	for (; i < MPLSDS_LINK_DROP_COUNT; i++)
		stats->tx_errors += atomic_long_read(&link->drops[i]);
}

/* The kernel calls link_free() only if this succeeds. */
static int link_init(struct net_device *dev)
{
	struct link *link = netdev_priv(dev);
	int err;

	netdev_lockdep_set_classes(dev);
	link->dev = dev;
	spin_lock_init(&link->rx_lock);
	atm_init(link);
	link->traffic = counters_alloc(DIRECTIONS);
	if (!link->traffic)
		return -ENOMEM;
	err = dst_cache_init(&link->route, GFP_KERNEL);
	if (err)
		goto free_traffic;
	err = link_udp_open(link);
	if (err)
		goto free_route;
	return 0;

free_route:
	dst_cache_destroy(&link->route);
free_traffic:
	free_percpu(link->traffic);
	return err;
}

static void link_uninit(struct net_device *dev)
{
	struct link *link = netdev_priv(dev);

	link_udp_close(link);
	atm_uninit(link);
}

static void link_free(struct net_device *dev)
{
	struct link *link = netdev_priv(dev);

	dst_cache_destroy(&link->route);
	free_percpu(link->traffic);
}

static const struct net_device_ops link_netdev_ops = {
	.ndo_init = link_init,
	.ndo_uninit = link_uninit,
	.ndo_start_xmit = link_xmit,
	.ndo_get_stats64 = link_get_stats,
};

void link_setup(struct net_device *dev)
{
	BUILD_BUG_ON(offsetof(struct link, labels));

	dev->netdev_ops = &link_netdev_ops;
	dev->needs_free_netdev = true;
	dev->priv_destructor = link_free;
	dev->type = ARPHRD_NONE;
	dev->flags = IFF_POINTOPOINT | IFF_NOARP | IFF_MULTICAST;
	dev->mtu = ETH_DATA_LEN;
	dev->min_mtu = MPLSDS_LINK_MIN_MTU;
	dev->max_mtu = MPLSDS_LINK_MAX_MTU;
	dev->tx_queue_len = DEFAULT_TX_QUEUE_LEN;
	/* The qdisc sends one packet at a time, which keeps the cells of two from mixing. */
	netdev_set_lockless_local(dev);
}
