/* SPDX-License-Identifier: GPL-2.0 */
/* Label forwarding on the module's own LSPs. */
#ifndef MPLSDS_NHLFE_H
#define MPLSDS_NHLFE_H

#include "lsp.h"
#include "packet.h"

enum mplsds_counter nhlfe_forward(struct sk_buff *skb, struct packet *pkt, const struct lsp *lsp,
				  u8 incoming_phb);

#endif /* MPLSDS_NHLFE_H */
