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
		drop = kernel_encode(skb, ETH_HLEN, pkt, conf->map);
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

unsigned int loop_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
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
