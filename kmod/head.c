// SPDX-License-Identifier: GPL-2.0
/*
 * mplsds0, the head end. A route binds a FEC to an LSP by pushing the LSP's label into this
 * device, which replaces the label as the NHLFE says. So the kernel's routing is the FTN.
 */
#include <linux/if_arp.h>

#include "head.h"
#include "ilm.h"
#include "kernel_lsp.h"
#include "label.h"
#include "nhlfe.h"
#include "pop.h"
#include "shortcut.h"

/* Each LSP has an MTU of its own, and is held to that. */
#define HEAD_MTU 65535
#define HEAD_FEATURES (NETIF_F_SG | NETIF_F_FRAGLIST | NETIF_F_HW_CSUM | NETIF_F_GSO_SOFTWARE)

static enum mplsds_counter head_forward(struct sk_buff *skb, struct packet *pkt)
{
	enum mplsds_counter drop;
	enum kernel_op op;
	struct lsp *lsp;
	u8 incoming;
	u32 lse;

	if (unlikely(skb->protocol != htons(ETH_P_MPLS_UC)))
		return MPLSDS_DROP_NO_LSP;
	op = kernel_op_labelled(skb, 0, pkt, &pkt->lsr->blank_conf);
	if (unlikely(!pkt->depth || pkt->depth > MPLSDS_MAX_DEPTH))
		return stack_parse(skb, 0, MPLSDS_MAX_DEPTH, pkt) ?: MPLSDS_DROP_NO_MEMORY;

	lse = ntohl(*stack_at(skb, 0));
	lsp = ilm_lookup(pkt->lsr, lse_label(lse));
	if (unlikely(!lsp || lsp->op > LSP_POP_VIA))
		return MPLSDS_DROP_NO_LSP;

	if (unlikely(op != KERNEL_WROTE)) {
		if (op == KERNEL_POPPED)
			pop_at_egress(pkt, pkt->model);
		packet_classify(pkt, lsp->map ?: &pkt->lsr->default_map, lse);
	}
	pkt->in = NULL;
	pkt->ttl = lse_ttl(lse);

	incoming = pkt->unmetered_phb == PHB_NONE ? pkt->phb : pkt->unmetered_phb;
	drop = lsp_admit(lsp, skb, pkt) ?: nhlfe_forward(skb, pkt, lsp, incoming);
	if (unlikely(drop))
		atomic_long_add(pkt->segs, &lsp->drops);
	return drop;
}

/* Consumes a packet that takes no shortcut. */
void head_xmit(struct sk_buff *skb, struct net_device *dev)
{
	enum mplsds_counter drop;
	struct packet pkt;

	packet_init(&pkt, *head_lsr(dev), skb, 0);
	drop = head_forward(skb, &pkt);
	if (unlikely(drop)) {
		packet_drop(&pkt, drop);
		dev_core_stats_tx_dropped_inc(dev);
		kfree_skb(skb);
	} else {
		dev_sw_netstats_tx_add(dev, pkt.segs, pkt.len);
	}
}

static int head_init(struct net_device *dev)
{
	dev->tstats = netdev_alloc_pcpu_stats(struct pcpu_sw_netstats);
	return dev->tstats ? 0 : -ENOMEM;
}

static void head_destruct(struct net_device *dev)
{
	free_percpu(dev->tstats);
}

static const struct net_device_ops head_ops = {
	.ndo_init = head_init,
	.ndo_start_xmit = shortcut_head,
	.ndo_get_stats64 = dev_get_tstats64,
};

static const struct device_type head_type = {
	.name = KBUILD_MODNAME,
};

static void head_setup(struct net_device *dev)
{
	SET_NETDEV_DEVTYPE(dev, &head_type);
	dev->netdev_ops = &head_ops;
	dev->priv_destructor = head_destruct;
	dev->needs_free_netdev = true;

	/* This type gets no link-local address, so the kernel sends nothing of its own here. */
	dev->type = ARPHRD_VOID;
	dev->flags = IFF_NOARP;
	dev->priv_flags |= IFF_NO_QUEUE;
	dev->priv_flags &= ~IFF_TX_SKB_SHARING;
	dev->needed_headroom = ETH_HLEN + 2 * MPLS_HLEN;
	dev->mtu = HEAD_MTU;
	dev->min_mtu = ETH_MIN_MTU;
	dev->max_mtu = HEAD_MTU;

	dev->features = HEAD_FEATURES | NETIF_F_HIGHDMA;
	dev->hw_features = HEAD_FEATURES;
	dev->mpls_features = dev->features;
	netdev_set_lockless_local(dev);
	/* The route tells a push from a forwarded label, and ICMP needs it. */
	netif_keep_dst(dev);
}

struct net_device *head_create(struct lsr *lsr, struct netlink_ext_ack *extack)
{
	struct net_device *dev;
	int err;

	dev = alloc_netdev(sizeof(lsr), MPLSDS_HEAD_DEV, NET_NAME_PREDICTABLE, head_setup);
	if (!dev)
		return ERR_PTR(-ENOMEM);
	dev_net_set(dev, lsr->net);
	*head_lsr(dev) = lsr;

	err = register_netdevice(dev);
	if (err) {
		if (err == -EEXIST)
			NL_SET_ERR_MSG(extack, "another device is called " MPLSDS_HEAD_DEV);
		free_netdev(dev);
		return ERR_PTR(err);
	}
	err = dev_open(dev, extack);
	if (err) {
		unregister_netdevice(dev);
		return ERR_PTR(err);
	}
	return dev;
}
