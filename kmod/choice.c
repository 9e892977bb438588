// SPDX-License-Identifier: GPL-2.0
/*
 * The best NHLFEs for each PSC are worked out when an LSP is installed or a map changes, as if
 * every link were up. Only a packet whose NHLFE turns out to be down ranks them again. So there is
 * no window in which a link's failure is not yet known here, no walk over all LSPs when one fails,
 * and the flows on other links stay where they are.
 */
#include <linux/hash.h>
#include <linux/jhash.h>

#include "choice.h"
#include "payload.h"

/* From worst to best. An NHLFE that "carries" a PSC sends it as itself, and not as DF. */
enum tier {
	TIER_UNUSABLE,
	TIER_BACKUP_UNLABELLED,
	TIER_BACKUP_AS_DF,
	TIER_UNLABELLED,
	TIER_AS_DF,
	TIER_BACKUP_CARRIES,
	TIER_BACKUP_DEDICATED,
	TIER_CARRIES,
	TIER_DEDICATED,
};

/* Within a tier, an NHLFE ranks by the fit of its weakest label and then of its outermost. */
#define RANK(tier, weakest, outermost) ((tier) << 16 | (weakest) << 8 | (outermost))
#define RANK_UNUSABLE RANK(TIER_UNUSABLE, 0, 0)

static const struct exp_map *label_context(const struct nhlfe *nh, unsigned int i)
{
	return nh->labels[i].map ?: port_conf(nh->port)->map;
}

/* A bit for each PSC that the NHLFE can send, as itself or as DF. */
static u16 nhlfe_takes(const struct nhlfe *nh)
{
	u16 takes = nh->only_for ?: GENMASK(MPLSDS_PSC_COUNT - 1, 0);
	unsigned int i;

	for (i = 0; i < nh->nr_labels; i++)
		takes &= map_table(label_context(nh, i))->takes;
	return takes;
}

static unsigned int nhlfe_rank(const struct nhlfe *nh, u8 psc)
{
	unsigned int i, fit = FIT_NONE, weakest = FIT_L_LSP;
	bool dedicated = nh->only_for;

	if (!(nhlfe_takes(nh) & BIT(psc)))
		return RANK_UNUSABLE;

	for (i = 0; i < nh->nr_labels; i++) {
		fit = map_table(label_context(nh, i))->fit[psc];
		dedicated |= fit == FIT_L_LSP;
		weakest = min(weakest, fit);
	}

	if (dedicated)
		return RANK(nh->backup ? TIER_BACKUP_DEDICATED : TIER_DEDICATED, 0, 0);
	if (!nh->nr_labels)
		return RANK(nh->backup ? TIER_BACKUP_UNLABELLED : TIER_UNLABELLED, 0, 0);
	if (weakest == FIT_AS_DF)
		return RANK(nh->backup ? TIER_BACKUP_AS_DF : TIER_AS_DF, weakest, fit);
	return RANK(nh->backup ? TIER_BACKUP_CARRIES : TIER_CARRIES, weakest, fit);
}

static u64 choice_rank(const struct lsp *lsp, u8 psc, bool live_only)
{
	unsigned int i, rank, best = RANK_UNUSABLE + 1;
	u64 set = 0;

	for (i = 0; i < lsp->nr_nh; i++) {
		if (live_only && port_state(lsp->nh[i].port) != MPLSDS_STATE_UP)
			continue;
		rank = nhlfe_rank(&lsp->nh[i], psc);
		if (rank > best) {
			best = rank;
			set = 0;
		}
		if (rank == best)
			set |= BIT_ULL(i);
	}
	return set;
}

void choice_prepare(struct lsp *lsp)
{
	u8 psc;

	BUILD_BUG_ON(BITS_PER_TYPE(*lsp->choice) < MPLSDS_MAX_NEXTHOPS);
	BUILD_BUG_ON(BITS_PER_TYPE(lsp->carried) < MPLSDS_PSC_COUNT);

	if (lsp->nr_nh == 1)
		WRITE_ONCE(lsp->carried, nhlfe_takes(lsp->nh));
	for (psc = 0; lsp->choice && psc < MPLSDS_PSC_COUNT; psc++)
		WRITE_ONCE(lsp->choice[psc], choice_rank(lsp, psc, false));
}

bool choice_depends_on(const struct lsp *lsp, const struct exp_map *map)
{
	const struct nhlfe *nh;
	unsigned int i;

	for (nh = lsp->nh; nh < lsp->nh + lsp->nr_nh; nh++) {
		for (i = 0; i < nh->nr_labels; i++) {
			if (label_context(nh, i) == map)
				return true;
		}
	}
	return false;
}

u64 choice_among_live(const struct lsp *lsp, u8 psc)
{
	return choice_rank(lsp, psc, true);
}

/* Reserved labels say nothing about the flow (RFC 6790 section 4.3). */
static u32 flow_hash(const struct sk_buff *skb, const struct packet *pkt)
{
	u32 label, hash = pkt->lsr->hash_seed;
	unsigned int i;

	for (i = pkt->top + 1; i < pkt->depth; i++) {
		label = lse_label(ntohl(stack_at(skb, 0)[i]));
		if (label >= MPLS_LABEL_FIRST_UNRESERVED)
			hash = jhash_1word(label, hash);
	}
	return payload_hash(skb, pkt->depth * MPLS_HLEN, hash);
}

/* NULL if @set is empty. */
static const struct nhlfe *pick_by_weight(const struct lsp *lsp, u64 set, u32 hash)
{
	const struct nhlfe *nh;
	u32 total = 0, point;
	u64 rest;

	for (rest = set; rest; rest &= rest - 1)
		total += lsp->nh[__ffs64(rest)].weight;
	point = reciprocal_scale(hash, total);
	for (rest = set; rest; rest &= rest - 1) {
		nh = &lsp->nh[__ffs64(rest)];
		if (point < nh->weight)
			return nh;
		point -= nh->weight;
	}
	return NULL;
}

const struct nhlfe *choice_by_flow(const struct lsp *lsp, u8 psc, const struct sk_buff *skb,
				   const struct packet *pkt)
{
	u32 hash = flow_hash(skb, pkt);
	const struct nhlfe *nh = pick_by_weight(lsp, choice_of(lsp, psc), hash);

	if (!nh || port_state(nh->port) == MPLSDS_STATE_UP)
		return nh;
	/* The flows of one NHLFE have hashes that lie together, so stir them. */
	return pick_by_weight(lsp, choice_among_live(lsp, psc), __hash_32(hash));
}
