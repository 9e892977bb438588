/* SPDX-License-Identifier: GPL-2.0 */
/* A labelled packet comes in: its incoming PHB, and which table forwards it. */
#ifndef MPLSDS_LABEL_H
#define MPLSDS_LABEL_H

#include "lsp.h"
#include "meter.h"
#include "packet.h"

unsigned int label_input(struct sk_buff *skb, struct packet *pkt, const struct port_conf *conf,
			 bool from_link);

/* Counts a packet that has reached an LSP, and conditions it. */
static inline enum mplsds_counter lsp_admit(const struct lsp *lsp, struct sk_buff *skb,
					    struct packet *pkt)
{
	counter_add(lsp->counter, pkt->segs, pkt->len);
	return unlikely(lsp->metered) ? meter_apply_lsp(lsp, skb, pkt) : MPLSDS_NOT_DROPPED;
}

#endif /* MPLSDS_LABEL_H */
