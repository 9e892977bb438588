/* SPDX-License-Identifier: GPL-2.0 */
/* The tunneling models at a pop (RFC 3270 section 2.6), for both kinds of LSP. */
#ifndef MPLSDS_POP_H
#define MPLSDS_POP_H

#include "packet.h"

/* The LSP's egress pops. Under Short Pipe the exposed header then speaks for itself. */
static inline void pop_at_egress(struct packet *pkt, enum mplsds_model model)
{
	if (model == MPLSDS_MODEL_PIPE && pkt->queue_phb == PHB_NONE)
		pkt->queue_phb = pkt->phb;
	pkt->keep_phb = model == MPLSDS_MODEL_UNIFORM;
}

/* The penultimate hop pops. It treats the packet by the popped label, under any model. */
static inline void pop_at_penultimate(struct packet *pkt, enum mplsds_model model)
{
	pkt->keep_phb = model == MPLSDS_MODEL_UNIFORM;
}

enum mplsds_counter pop_expose_ip(struct sk_buff *skb, unsigned int offset,
				  const struct packet *pkt);
enum mplsds_counter pop_expose_label(struct sk_buff *skb, unsigned int offset, unsigned int end,
				     const struct packet *pkt, const struct exp_map *map);

#endif /* MPLSDS_POP_H */
