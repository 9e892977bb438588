// SPDX-License-Identifier: GPL-2.0
/*
 * A pure ATM or Frame Relay switch. It goes by the label and by CLP or DE, and passes the EXP and
 * the TTL of the shim on as they came (RFC 3270 sections 4.2.2, 4.2.3, 4.4.2 and 4.4.3).
 */
#include "choice.h"
#include "label.h"
#include "note.h"
#include "switch.h"
#include "xmit.h"

/* Whatever pushes, pops or leaves by another kind of link needs the shim, even on a switch. */
bool switch_serves(const struct lsp *lsp, const struct port *from)
{
	const struct nhlfe *nh;

	if (!from->link.pure_switch || lsp->op != LSP_SWITCH)
		return false;
	for (nh = lsp->nh; nh < lsp->nh + lsp->nr_nh; nh++) {
		if (!nh->swaps || nh->nr_labels != 1 || !port_is_label_controlled(nh->port))
			return false;
	}
	return true;
}

/* Consumes the packet, unless a reason is returned. A switch sends no ICMP and no fragments. */
enum mplsds_counter switch_forward(struct sk_buff *skb, struct packet *pkt, const struct lsp *lsp)
{
	const struct psc_info *class = &psc_table[lsp->map->psc];
	enum mplsds_counter drop;
	const struct nhlfe *nh;
	struct net_device *dev;
	u8 psc;

	pkt->phb = class->first + (pkt->discard && class->count > 1);
	counter_add(pkt->in->rx + pkt->phb, pkt->segs, pkt->len);
	drop = lsp_admit(lsp, skb, pkt) ?: xmit_prepare(skb);
	if (drop)
		return drop;

	psc = phb_psc(pkt->phb);
	nh = choice_lookup(lsp, psc, skb, pkt);
	dev = nh ? READ_ONCE(nh->port->dev) : NULL;
	if (!dev)
		return choice_of(lsp, psc) ? MPLSDS_DROP_LINK_DOWN : MPLSDS_DROP_NO_CLASS;
	if (skb->len > READ_ONCE(dev->mtu))
		return MPLSDS_DROP_TOO_BIG;
	if (skb_cow_head(skb, LL_RESERVED_SPACE(dev)))
		return MPLSDS_DROP_NO_MEMORY;

	lse_update(stack_at(skb, 0), MPLS_LS_LABEL_MASK, nh->labels->value);
	note_done(skb, port_conf(nh->port), pkt->phb);
	skb_dst_drop(skb);
	skb->dev = dev;
	counter_add(nh->port->tx + pkt->phb, pkt->segs, skb->len);
	return xmit_to(skb, nh);
}
