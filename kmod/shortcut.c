// SPDX-License-Identifier: GPL-2.0
/*
 * Shortcuts for the packets that a router sees most: IP coming in, one label swapped for one, and
 * what the kernel swaps or pushes, with no meter, no congestion mark and nothing wrong.
 *
 * They add no behaviour. Each only reads until it knows that it can finish, and leaves any other
 * packet, untouched and uncounted, to the general code. What they save is a struct packet in
 * memory, and the questions that these packets do not raise. Nothing is cached.
 */
#include "choice.h"
#include "head.h"
#include "hooks.h"
#include "ilm.h"
#include "kernel_lsp.h"
#include "shortcut.h"
#include "xmit.h"

#define PLAIN_DEPTH 4
/* Room for that stack and the DS field under it. No IP packet is shorter. */
#define PLAIN_LEN ((PLAIN_DEPTH + 1) * MPLS_HLEN)

/* One untagged packet, whose headers at @offset can be read in place. */
static __always_inline bool is_plain(const struct sk_buff *skb, unsigned int offset)
{
	return likely(!skb_vlan_tag_present(skb)) && likely(!skb_is_gso(skb)) &&
	       likely(skb_headlen(skb) >= (u64)offset + PLAIN_LEN);
}

static __always_inline bool is_writable(const struct sk_buff *skb)
{
	return likely(!skb_shared(skb)) && likely(!skb_header_cloned(skb));
}

/* Returns 0 for a stack that is deeper than PLAIN_DEPTH. */
static __always_inline unsigned int plain_depth(const __be32 *stack)
{
	unsigned int depth = 1;

	while (unlikely(!(stack[depth - 1] & htonl(MPLS_LS_S_MASK)))) {
		if (++depth > PLAIN_DEPTH)
			return 0;
	}
	return depth;
}

/* As kernel_op_labelled(). Returns true if the kernel wrote entries that need only &packet.phb. */
static __always_inline bool plain_kernel_op(const struct sk_buff *skb, const __be32 *stack,
					    struct packet *pkt, const struct port_conf *conf)
{
	unsigned int depth = plain_depth(stack);
	u8 dsfield;

	if (note_kind(skb) == NOTE_LABELLED) {
		if (unlikely(note_read(skb, pkt) != NOTE_LABELLED || depth < pkt->depth))
			return false;
		pkt->written = depth - pkt->depth + 1;
		return likely(!pkt->ce) && likely(pkt->queue_phb == PHB_NONE);
	}
	if (unlikely(note_kind(skb) != NOTE_NONE || !depth || !route_pushes_labels(skb)))
		return false;
	dsfield = ip_dsfield(stack + depth);
	pkt->phb = conf->dscp[dsfield >> DSFIELD_DSCP_SHIFT] & PHB_MASK;
	pkt->written = depth;
	return likely(!INET_ECN_is_ce(dsfield));
}

/*
 * As nhlfe_forward(), if the PHB has a single next hop, which swaps the label and is a known
 * neighbour on Ethernet. @lse has the outgoing TTL. @in is NULL at the head end.
 */
static __always_inline bool plain_swap(struct sk_buff *skb, const struct lsp *lsp, u32 lse,
				       unsigned long phb, const struct port *in)
{
	const struct nhlfe *nh = choice_sole(lsp, phb_psc(phb));
	const struct port_conf *conf;
	const struct neighbour *neigh;
	unsigned int len = skb->len;
	const struct port *out;
	struct net_device *dev;

	if (unlikely(!nh || lsp->metered || nh->nr_labels != 1 || !nh->swaps))
		return false;
	out = nh->port;
	dev = READ_ONCE(out->dev);
	if (unlikely(dev_state(dev) != MPLSDS_STATE_UP || len > READ_ONCE(dev->mtu) ||
		     skb_headroom(skb) < HH_DATA_MOD + dev->needed_headroom))
		return false;
	neigh = xmit_neighbour(dev, nh);
	if (unlikely(!neigh || !xmit_header_is_ready(dev, neigh)))
		return false;

	if (in) {
		xmit_scrub(skb);
		counter_add(in->rx + phb, 1, len);
	}
	counter_add(lsp->counter, 1, len);
	counter_add(out->tx + phb, 1, len);

	conf = port_conf(out);
	lse &= MPLS_LS_S_MASK | MPLS_LS_TTL_MASK;
	lse |= nh->labels->value | exp_to_lse(phb_to_exp(nh->labels->map ?: conf->map, phb, false));
	*stack_at(skb, 0) = htonl(lse);
	note_done(skb, conf, phb);
	skb->dev = dev;
	xmit_put_header(skb, neigh, out);
	if (in)
		skb_orphan(skb);
	skb_dst_drop(skb);
	dev_queue_xmit(skb);
	return true;
}

static noinline unsigned int ingress_swap(struct port *port, struct sk_buff *skb,
					  const struct lsp *lsp, u32 lse, unsigned long phb)
{
	if (likely(!lsp->local && !skb_header_cloned(skb)) &&
	    likely(plain_swap(skb, lsp, lse - 1, phb, port)))
		return NF_STOLEN;
	return ingress_hook(port, skb);
}

unsigned int shortcut_ingress(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	struct port *port = priv;
	const struct port_conf *conf = port_conf(port);
	struct packet pkt = { .queue_phb = PHB_NONE };
	const struct lsp *lsp;
	u32 lse;

	if (unlikely(!conf->role || skb->pkt_type != PACKET_HOST || !is_plain(skb, 0) ||
		     rcu_access_pointer(skb->dev->rx_handler)))
		goto general;

	if (skb->protocol != htons(ETH_P_MPLS_UC)) {
		pkt.phb = conf->dscp[ip_dsfield(skb->data) >> DSFIELD_DSCP_SHIFT];
		if (unlikely(!proto_is_ip(skb->protocol) || pkt.phb & CONF_NAMED || conf->meter))
			goto general;
		note_clear(skb);
		counter_add(port->rx + pkt.phb, 1, skb->len);
		return NF_ACCEPT;
	}

	lse = ntohl(*stack_at(skb, 0));
	pkt.depth = plain_depth(stack_at(skb, 0));
	if (unlikely(!pkt.depth || lse_ttl(lse) <= 1 || skb_shared(skb) || skb_pfmemalloc(skb) ||
		     READ_ONCE(port->space) || port_is_label_controlled(port)))
		goto general;

	pkt.edge = conf->role == MPLSDS_ROLE_EDGE;
	lsp = unlikely(pkt.edge) ? NULL : ilm_lookup(port->lsr, lse_label(lse));
	pkt.phb = map_table(lsp && lsp->map ? lsp->map : conf->map)->phb[lse_exp(lse)];
	if (unlikely(pkt.phb & (MAP_CE | MAP_UNMAPPED)))
		goto general;
	if (lsp)
		return ingress_swap(port, skb, lsp, lse, pkt.phb);

	if (unlikely(lse_label(lse) < MPLS_LABEL_FIRST_UNRESERVED || conf->meter))
		goto general;
	pkt.model = conf->model;
	note_labelled(skb, &pkt);
	counter_add(port->rx + pkt.phb, 1, skb->len);
	return NF_ACCEPT;

general:
	return ingress_hook(port, skb);
}

unsigned int shortcut_egress(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	const struct port *port = priv;
	const struct port_conf *conf = port_conf(port);
	struct packet pkt = { .lsr = port->lsr, .queue_phb = PHB_NONE };
	unsigned int offset = skb_network_offset(skb);
	__be32 *stack = stack_at(skb, offset);
	u8 exp;

	if (skb->protocol != htons(ETH_P_MPLS_UC) || port_is_label_controlled(port) ||
	    unlikely(!conf->role || !is_plain(skb, offset) || !is_writable(skb) ||
		     !plain_kernel_op(skb, stack, &pkt, conf)))
		return egress_hook(port, skb);
	exp = phb_to_exp(conf->map, pkt.phb, false);
	if (unlikely(exp & MAP_UNMAPPED))
		return egress_hook(port, skb);

	stack_set_exp(stack, pkt.written, exp);
	note_done(skb, conf, pkt.phb);
	counter_add(port->tx + pkt.phb, 1, skb->len - offset);
	return NF_ACCEPT;
}

static __always_inline bool head_swap(struct sk_buff *skb, struct lsr *lsr)
{
	struct packet pkt = { .lsr = lsr, .queue_phb = PHB_NONE };
	const struct lsp *lsp;
	u32 lse;

	if (unlikely(skb->protocol != htons(ETH_P_MPLS_UC) || !is_plain(skb, 0) ||
		     !is_writable(skb) ||
		     !plain_kernel_op(skb, stack_at(skb, 0), &pkt, &lsr->blank_conf) ||
		     pkt.written > 1))
		return false;
	lse = ntohl(*stack_at(skb, 0));
	lsp = ilm_lookup(lsr, lse_label(lse));
	return likely(lsp && lsp->ttl == MPLSDS_TTL_DEFAULT) &&
	       plain_swap(skb, lsp, lse, pkt.phb, NULL);
}

netdev_tx_t shortcut_head(struct sk_buff *skb, struct net_device *dev)
{
	unsigned int len = skb->len;

	skb_reset_network_header(skb);
	rcu_read_lock();
	if (likely(head_swap(skb, *head_lsr(dev))))
		dev_sw_netstats_tx_add(dev, 1, len);
	else
		head_xmit(skb, dev);
	rcu_read_unlock();
	return NETDEV_TX_OK;
}
