/* SPDX-License-Identifier: GPL-2.0 */
/* Which NHLFE a packet takes (RFC 3270 section 2.4). */
#ifndef MPLSDS_CHOICE_H
#define MPLSDS_CHOICE_H

#include "lsp.h"
#include "packet.h"

/* The NHLFEs that are best for @psc, a bit for each, whether or not they are up. */
static inline u64 choice_of(const struct lsp *lsp, u8 psc)
{
	return lsp->choice ? READ_ONCE(lsp->choice[psc]) : READ_ONCE(lsp->carried) >> psc & 1;
}

void choice_prepare(struct lsp *lsp);
bool choice_depends_on(const struct lsp *lsp, const struct exp_map *map);
u64 choice_among_live(const struct lsp *lsp, u8 psc);
const struct nhlfe *choice_by_flow(const struct lsp *lsp, u8 psc, const struct sk_buff *skb,
				   const struct packet *pkt);

/* The best NHLFE for @psc, up or not. Returns NULL unless there is exactly one. */
static __always_inline const struct nhlfe *choice_sole(const struct lsp *lsp, u8 psc)
{
	u64 set = choice_of(lsp, psc);

	if (likely(!lsp->choice))
		return likely(set) ? lsp->nh : NULL;
	return set && !(set & (set - 1)) ? &lsp->nh[__ffs64(set)] : NULL;
}

/* Returns NULL if no NHLFE that is up carries @psc. */
static inline const struct nhlfe *choice_lookup(const struct lsp *lsp, u8 psc,
						const struct sk_buff *skb, const struct packet *pkt)
{
	const struct nhlfe *nh = choice_sole(lsp, psc);

	if (likely(nh && port_state(nh->port) == MPLSDS_STATE_UP))
		return nh;
	return choice_by_flow(lsp, psc, skb, pkt);
}

#endif /* MPLSDS_CHOICE_H */
