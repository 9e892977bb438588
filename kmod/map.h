/* SPDX-License-Identifier: GPL-2.0 */
/* Diff-Serv contexts (RFC 3270 section 2.4): the mappings between EXP and PHB. */
#ifndef MPLSDS_MAP_H
#define MPLSDS_MAP_H

#include <linux/bits.h>
#include <linux/rtnetlink.h>

#include "phb.h"
#include "registry.h"

struct lsr;

#define EXP_COUNT 8
#define DSCP_COUNT 64

#define PHB_MASK 0x1f
#define PHB_NONE PHB_MASK
#define PSC_NONE 0xff

/* Beside a PHB or an EXP in a struct exp_table. */
#define MAP_CE BIT(6)
#define MAP_UNMAPPED BIT(7)

/* How well a context carries a PSC. An E-LSP gets FIT_AS_DF plus the PSC's PHBs that it maps. */
enum {
	FIT_NONE,
	FIT_AS_DF,
	FIT_L_LSP = FIT_AS_DF + 4,
};

/**
 * struct exp_table - one version of a mapping; never changed once published
 * @phb: by EXP: its PHB, with MAP_CE if it means "congestion marked", or with MAP_UNMAPPED the
 *	PHB that stands in
 * @exp: by congestion mark and PHB: the EXP to send, with MAP_CE if that carries the mark, or
 *	MAP_UNMAPPED if nothing will do
 * @fit: by PSC: a FIT_ value
 * @takes: a bit for each PSC whose @fit is not FIT_NONE
 * @rcu: to free it
 */
struct exp_table {
	u8 phb[EXP_COUNT];
	u8 exp[2][MPLSDS_PHB_COUNT];
	u8 fit[MPLSDS_PSC_COUNT];
	u16 takes;
	struct rcu_head rcu;
};

/**
 * struct exp_map - a context: an E-LSP's map, or the mandatory tables of an L-LSP
 * @table: replaced under the RTNL
 * @psc: an L-LSP's, or PSC_NONE. The L-LSP contexts are constants that every namespace shares.
 * @named: an E-LSP map's name and users
 * @rcu: to free it
 */
struct exp_map {
	struct exp_table __rcu *table;
	u8 psc;
	struct named named;
	struct rcu_head rcu;
};

/* The PHB that each DSCP names, or DF. */
extern u8 dscp_to_phb[DSCP_COUNT];

static inline const struct exp_table *map_table(const struct exp_map *map)
{
	return rcu_dereference_rtnl(map->table);
}

static inline u8 phb_to_exp(const struct exp_map *map, u8 phb, bool ce)
{
	return map_table(map)->exp[ce][phb];
}

void maps_init(void);
void map_init_default(struct exp_map *map);
struct exp_map *map_of_l_lsp(u8 psc);
struct exp_map *map_find(struct lsr *lsr, const char *name);
struct exp_map *map_next(struct lsr *lsr, unsigned long *id);
struct exp_map *map_set(struct lsr *lsr, const char *name, const u8 phb[EXP_COUNT]);
void map_delete(struct lsr *lsr, struct exp_map *map);
struct exp_map *map_get(struct exp_map *map);
void map_put(struct exp_map *map);

#endif /* MPLSDS_MAP_H */
