// SPDX-License-Identifier: GPL-2.0
#include <linux/rtnetlink.h>
#include <linux/slab.h>

#include "ilm.h"
#include "lsr.h"
#include "map.h"

u8 dscp_to_phb[DSCP_COUNT] __ro_after_init;

/* The preconfigured mapping until it is set (section 3.2.1). */
static struct exp_table all_df_table __ro_after_init;
static struct exp_table l_lsp_tables[MPLSDS_PSC_COUNT] __ro_after_init;
static struct exp_map l_lsp_maps[MPLSDS_PSC_COUNT] __ro_after_init;

/* The lowest EXP whose entry is @entry, or -1. */
static int table_find(const struct exp_table *t, u8 entry)
{
	const u8 *found = memchr(t->phb, entry, EXP_COUNT);

	return found ? found - t->phb : -1;
}

/* @phb, else the next higher drop precedence of its PSC, else the highest there is, else DF. */
static u8 table_substitute(const struct exp_table *t, u8 phb)
{
	const struct psc_info *psc = &psc_table[phb_psc(phb)];
	u8 best = MPLSDS_PHB_DF;
	unsigned int other;

	for (other = psc->first; other < psc->first + psc->count; other++) {
		if (table_find(t, other) < 0)
			continue;
		best = other;
		if (other >= phb)
			break;
	}
	return best;
}

/* Works out the rest of an E-LSP's table from t->phb. */
static void table_derive(struct exp_table *t)
{
	bool has_df = table_find(t, MPLSDS_PHB_DF) >= 0;
	unsigned int phb;

	memset(t->fit, has_df ? FIT_AS_DF : FIT_NONE, sizeof(t->fit));
	for (phb = 0; phb < MPLSDS_PHB_COUNT; phb++) {
		u8 sent = table_substitute(t, phb), *fit = &t->fit[phb_psc(phb)];
		int exp = table_find(t, sent), marked = table_find(t, sent | MAP_CE);

		if (exp >= 0 && sent == phb)
			*fit = max_t(u8, *fit, FIT_AS_DF) + 1;
		if (*fit != FIT_NONE)
			t->takes |= BIT(phb_psc(phb));
		/* The next router reads an EXP that the map leaves out as DF. */
		if (exp < 0)
			exp = table_find(t, MPLSDS_PHB_DF | MAP_UNMAPPED);
		t->exp[0][phb] = exp < 0 ? MAP_UNMAPPED : exp;
		t->exp[1][phb] = marked < 0 ? t->exp[0][phb] : marked | MAP_CE;
	}
}

/* Sections 4.2.1.1 and 4.4.1.1 */
static void __init l_lsp_init(u8 psc)
{
	unsigned int phb = psc_table[psc].first, last = phb + psc_table[psc].count - 1;
	struct exp_table *t = &l_lsp_tables[psc];

	memset(t->phb, last | MAP_UNMAPPED, sizeof(t->phb));
	for (; phb <= last; phb++)
		t->phb[phb_table[phb].precedence] = phb;
	table_derive(t);
	t->fit[psc] = FIT_L_LSP;

	l_lsp_maps[psc].psc = psc;
	RCU_INIT_POINTER(l_lsp_maps[psc].table, t);
}

void __init maps_init(void)
{
	unsigned int i;

	BUILD_BUG_ON(MPLSDS_PHB_DF != 0 || MPLSDS_PHB_COUNT > PHB_NONE);

	for (i = 0; i < MPLSDS_PHB_COUNT; i++)
		dscp_to_phb[phb_table[i].dscp] = i;
	for (i = 0; i < MPLSDS_PSC_COUNT; i++)
		l_lsp_init(i);
	table_derive(&all_df_table);
}

void map_init_default(struct exp_map *map)
{
	strscpy(map->named.name, MPLSDS_DEFAULT_MAP, sizeof(map->named.name));
	map->psc = PSC_NONE;
	RCU_INIT_POINTER(map->table, &all_df_table);
}

struct exp_map *map_of_l_lsp(u8 psc)
{
	return &l_lsp_maps[psc];
}

static struct exp_map *named_to_map(struct named *named)
{
	return named ? container_of(named, struct exp_map, named) : NULL;
}

struct exp_map *map_find(struct lsr *lsr, const char *name)
{
	if (!strcmp(name, MPLSDS_DEFAULT_MAP))
		return &lsr->default_map;
	return named_to_map(registry_find(&lsr->maps, name));
}

/* As registry_next(), with the default map as id 0. */
struct exp_map *map_next(struct lsr *lsr, unsigned long *id)
{
	return *id ? named_to_map(registry_next(&lsr->maps, id)) : &lsr->default_map;
}

static void table_free(struct exp_table *t)
{
	if (t != &all_df_table)
		kfree_rcu(t, rcu);
}

static void map_replace(struct lsr *lsr, struct exp_map *map, struct exp_table *t)
{
	struct exp_table *old = rcu_replace_pointer(map->table, t, lockdep_rtnl_is_held());
	bool used = map->named.users || map == &lsr->default_map;

	if (used && memcmp(old->fit, t->fit, sizeof(t->fit)))
		ilm_rechoose(lsr, map);
	table_free(old);
}

static struct exp_map *map_create(struct lsr *lsr, const char *name)
{
	struct exp_map *map = kzalloc(sizeof(*map), GFP_KERNEL_ACCOUNT);
	int err;

	if (!map)
		return ERR_PTR(-ENOMEM);
	map_init_default(map);
	err = registry_add(&lsr->maps, &map->named, name);
	if (err) {
		kfree(map);
		return ERR_PTR(err);
	}
	return map;
}

/* @phb is as &exp_table.phb. */
struct exp_map *map_set(struct lsr *lsr, const char *name, const u8 phb[EXP_COUNT])
{
	struct exp_table *t = kzalloc(sizeof(*t), GFP_KERNEL_ACCOUNT);
	struct exp_map *map;

	if (!t)
		return ERR_PTR(-ENOMEM);
	memcpy(t->phb, phb, sizeof(t->phb));
	table_derive(t);

	map = map_find(lsr, name) ?: map_create(lsr, name);
	if (IS_ERR(map))
		kfree(t);
	else
		map_replace(lsr, map, t);
	return map;
}

/* Deletes a map without users, or resets the default one. */
void map_delete(struct lsr *lsr, struct exp_map *map)
{
	if (map == &lsr->default_map) {
		map_replace(lsr, map, &all_df_table);
		return;
	}
	registry_remove(&lsr->maps, &map->named);
	table_free(rtnl_dereference(map->table));
	kfree_rcu(map, rcu);
}

struct exp_map *map_get(struct exp_map *map)
{
	if (map && map->psc == PSC_NONE)
		map->named.users++;
	return map;
}

void map_put(struct exp_map *map)
{
	if (map && map->psc == PSC_NONE)
		map->named.users--;
}
