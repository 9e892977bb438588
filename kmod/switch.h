/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MPLSDS_SWITCH_H
#define MPLSDS_SWITCH_H

#include "lsp.h"
#include "packet.h"

bool switch_serves(const struct lsp *lsp, const struct port *from);
enum mplsds_counter switch_forward(struct sk_buff *skb, struct packet *pkt, const struct lsp *lsp);

#endif /* MPLSDS_SWITCH_H */
