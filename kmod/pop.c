// SPDX-License-Identifier: GPL-2.0
#include "payload.h"
#include "pop.h"

/*
 * Hands the popped label's PHB, if it stands, and its congestion mark to the IP header at @offset.
 * That has passed payload_check().
 */
enum mplsds_counter pop_expose_ip(struct sk_buff *skb, unsigned int offset,
				  const struct packet *pkt)
{
	enum mplsds_counter drop = MPLSDS_NOT_DROPPED;

	if (pkt->ce)
		drop = payload_set_ce(skb, offset);
	if (!drop && pkt->keep_phb)
		drop = payload_set_phb(skb, offset, pkt->phb);
	return drop;
}

/*
 * Likewise to the entry at @offset, in a stack that ends at @end. This router does not look that
 * label up, so it takes it to be an E-LSP of @map (section 2.6.3).
 */
enum mplsds_counter pop_expose_label(struct sk_buff *skb, unsigned int offset, unsigned int end,
				     const struct packet *pkt, const struct exp_map *map)
{
	const struct exp_table *table = map_table(map);
	u8 entry = table->phb[lse_exp(ntohl(*stack_at(skb, offset)))];
	bool ce = pkt->ce || entry & MAP_CE;
	u8 exp = table->exp[ce][pkt->keep_phb ? pkt->phb : entry & PHB_MASK];

	/* Under a Pipe model the entry changes only to take a mark (RFC 5129 section 4.5). */
	if (pkt->keep_phb || (pkt->ce && exp & MAP_CE && !(entry & (MAP_CE | MAP_UNMAPPED)))) {
		if (exp & MAP_UNMAPPED)
			return MPLSDS_DROP_NO_CLASS;
		if (skb_ensure_writable(skb, offset + MPLS_HLEN))
			return MPLSDS_DROP_NO_MEMORY;
		lse_update(stack_at(skb, offset), MPLS_LS_TC_MASK, exp_to_lse(exp));
		entry = exp;
	}
	return ce && !(entry & MAP_CE) ? payload_set_ce(skb, end) : MPLSDS_NOT_DROPPED;
}
