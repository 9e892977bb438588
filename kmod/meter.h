/* SPDX-License-Identifier: GPL-2.0 */
/* Traffic conditioning (RFC 3270 section 2.3). */
#ifndef MPLSDS_METER_H
#define MPLSDS_METER_H

#include <linux/skbuff.h>

#include "counter.h"
#include "registry.h"
#include "tcm.h"

struct lsp;
struct lsr;
struct packet;

/**
 * struct meter_conf - what a user sets
 * @params: the traffic profile
 * @aware: the drop precedence is the packet's colour so far
 * @action: by colour: an &enum mplsds_action
 * @phb: by colour: the PHB of MPLSDS_ACTION_REMARK
 */
struct meter_conf {
	struct tcm_params params;
	bool aware;
	u8 action[TCM_COLOURS];
	u8 phb[TCM_COLOURS];
};

/**
 * struct meter - a three-colour marker and its actions
 * @lock: guards @tcm and @seen
 * @tcm: the buckets
 * @conf: written under both the RTNL and @lock
 * @seen: by colour
 * @named: its name and users
 * @rcu: to free it
 */
struct meter {
	spinlock_t lock; /* see above */
	struct tcm tcm;
	struct meter_conf conf;
	struct counter_sum seen[TCM_COLOURS];
	struct named named;
	struct rcu_head rcu;
};

unsigned int meter_cost(struct sk_buff *skb, const struct packet *pkt, unsigned int *need);
enum mplsds_counter meter_apply(struct meter *meter, struct sk_buff *skb, struct packet *pkt);
enum mplsds_counter meter_apply_lsp(const struct lsp *lsp, struct sk_buff *skb, struct packet *pkt);

struct meter *meter_find(struct lsr *lsr, const char *name);
struct meter *meter_next(struct lsr *lsr, unsigned long *id);
struct meter *meter_set(struct lsr *lsr, const char *name, const struct meter_conf *conf);
void meter_delete(struct lsr *lsr, struct meter *meter);
void meter_read(struct meter *meter, struct counter_sum seen[TCM_COLOURS]);

static inline struct meter *meter_get(struct meter *meter)
{
	if (meter)
		meter->named.users++;
	return meter;
}

static inline void meter_put(struct meter *meter)
{
	if (meter)
		meter->named.users--;
}

#endif /* MPLSDS_METER_H */
