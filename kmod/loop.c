// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel is the egress of an LSP by sending the popped packet through lo or a VRF device. This
 * egress hook on those devices completes the pop by its model, and takes an exposed label as if it
 * had just arrived. It has to be on the way in to the device: on the way out, the packet no longer
 * says where it came from.
 *
 * For the same reason, a label exposed by a second such pop is read by the namespace's default
 * map, even if the incoming device has one of its own.
 */
#include "hooks.h"
#include "kernel_lsp.h"
#include "label.h"
#include "loop.h"
#include "pop.h"

static unsigned int loop_labelled(struct sk_buff *skb, struct packet *pkt)
{
	enum kernel_op op = kernel_op_labelled(skb, ETH_HLEN, pkt, &pkt->lsr->blank_conf);
	enum mplsds_counter drop = MPLSDS_NOT_DROPPED;
	const struct port_conf *conf;
	unsigned int verdict;

	note_clear(skb);
	if (op == KERNEL_UNKNOWN || !pkt->in)
		return NF_ACCEPT;
	conf = port_conf(pkt->in);

	if (pkt->depth > MPLSDS_MAX_DEPTH)
		drop = MPLSDS_DROP_TOO_DEEP;
	else if (op == KERNEL_WROTE)
		drop = kernel_encode(skb, ETH_HLEN, pkt, conf);
	else
		pop_at_egress(pkt, pkt->model);
	if (drop)
		return packet_drop(pkt, drop);

	pkt->written = 0;
	skb->mac_len = ETH_HLEN;
	__skb_pull(skb, ETH_HLEN);
	verdict = label_input(skb, pkt, conf, false);
	if (verdict == NF_ACCEPT)
		__skb_push(skb, ETH_HLEN);
	return verdict;
}

static unsigned int loop_ip(struct sk_buff *skb, struct packet *pkt)
{
	enum note_kind kind = note_read(skb, pkt);
	enum mplsds_counter drop;

	if (kind == NOTE_NONE)
		note_clear(skb);
	if (kind != NOTE_LABELLED)
		return NF_ACCEPT;

	pop_at_egress(pkt, pkt->model);
	note_popped(skb, pkt);
	drop = payload_check(skb, ETH_HLEN) ? pop_expose_ip(skb, ETH_HLEN, pkt) :
					      MPLSDS_DROP_BAD_PAYLOAD;
	return drop ? packet_drop(pkt, drop) : NF_ACCEPT;
}

static unsigned int loop_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	const struct port *port = priv;
	struct packet pkt;

	if (likely(note_kind(skb) == NOTE_NONE))
		return NF_ACCEPT;

	if (!skb_shared(skb) && skb_network_offset(skb) == ETH_HLEN) {
		packet_init(&pkt, port->lsr, skb, ETH_HLEN);
		if (proto_is_ip(skb->protocol))
			return loop_ip(skb, &pkt);
		if (skb->protocol == htons(ETH_P_MPLS_UC) && state->out->flags & IFF_LOOPBACK)
			return loop_labelled(skb, &pkt);
	}
	note_clear(skb);
	return NF_ACCEPT;
}

/*
 * A VRF puts itself in skb->skb_iif, and would so vouch for a note that came over a link with no
 * hook. This runs before it does, in a namespace that has VRFs. @priv is the struct lsr.
 */
static unsigned int vrf_guard_hook(void *priv, struct sk_buff *skb,
				   const struct nf_hook_state *state)
{
	if (unlikely(note_kind(skb) == NOTE_IP) && netif_is_l3_slave(state->in) &&
	    !note_writer(skb, priv))
		note_clear(skb);
	return NF_ACCEPT;
}

static int vrf_guard_get(struct lsr *lsr)
{
	int err = 0;

	if (!lsr->hooked_vrfs) {
		lsr->vrf_guard.hook = vrf_guard_hook;
		lsr->vrf_guard.priv = lsr;
		lsr->vrf_guard.pf = NFPROTO_INET;
		lsr->vrf_guard.hooknum = NF_INET_PRE_ROUTING;
		err = nf_register_net_hook(lsr->net, &lsr->vrf_guard);
	}
	lsr->hooked_vrfs += !err;
	return err;
}

static void vrf_guard_put(struct lsr *lsr)
{
	if (!--lsr->hooked_vrfs)
		nf_unregister_net_hook(lsr->net, &lsr->vrf_guard);
}

static int loop_attach(struct lsr *lsr, struct net_device *dev)
{
	struct port *port = port_get(lsr, dev);
	int err;

	if (!port)
		return -ENOMEM;
	err = hook_attach(&port->egress, dev, NF_NETDEV_EGRESS, HOOK_PRIO_EGRESS, loop_hook, port);
	if (!err && netif_is_l3_master(dev))
		err = vrf_guard_get(lsr);
	if (err) {
		hook_detach(&port->egress);
		port_put(port);
		return err;
	}
	WRITE_ONCE(port->hooks, HOOKS_LOOP);
	return 0;
}

int loop_dev_arrived(struct lsr *lsr, struct net_device *dev)
{
	return lsr->enabled_ports && dev_is_loop(dev) ? loop_attach(lsr, dev) : 0;
}

void loop_detach(struct port *port)
{
	if (port->hooks != HOOKS_LOOP)
		return;
	WRITE_ONCE(port->hooks, HOOKS_NONE);
	if (netif_is_l3_master(port->dev))
		vrf_guard_put(port->lsr);
	hook_detach(&port->egress);
	port_put(port);
}

void loops_put(struct lsr *lsr)
{
	unsigned long ifindex;
	struct port *port;

	if (--lsr->enabled_ports)
		return;
	xa_for_each(&lsr->ports, ifindex, port)
		loop_detach(port);
}

/* Each enabled device holds the hooks on all loop devices. */
int loops_get(struct lsr *lsr)
{
	struct net_device *dev;
	int err;

	if (lsr->enabled_ports++)
		return 0;
	for_each_netdev(lsr->net, dev) {
		err = loop_dev_arrived(lsr, dev);
		if (err) {
			loops_put(lsr);
			return err;
		}
	}
	return 0;
}
