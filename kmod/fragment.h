/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MPLSDS_FRAGMENT_H
#define MPLSDS_FRAGMENT_H

#include "lsp.h"
#include "packet.h"

enum mplsds_counter fragment_xmit(struct sk_buff *skb, const struct packet *pkt,
				  const struct nhlfe *nh, unsigned int stack_len,
				  unsigned int room);

#endif /* MPLSDS_FRAGMENT_H */
