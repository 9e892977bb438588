/* SPDX-License-Identifier: GPL-2.0 */
/* The flow table: exact matches that lead into a head end's LSP. */
#ifndef MPLSDS_FLOW_H
#define MPLSDS_FLOW_H

#include <linux/in6.h>
#include <linux/netfilter.h>
#include <linux/rhashtable-types.h>
#include <linux/xarray.h>

#include "counter.h"
#include "map.h"
#include "tcm.h"

struct lsr;

/* What a key has beside the destination, in the order that a packet is looked up. */
enum flow_shape {
	FLOW_SPI,
	FLOW_SPI_ANY_SOURCE,
	FLOW_PORTS,
	FLOW_PORTS_ANY_SOURCE,
	FLOW_DSCP,
	FLOW_SHAPES
};

/**
 * struct flow_key - which packets are a flow's. What its shape does not use is zero.
 * @src: the source; IPv4 is in the first word
 * @dst: likewise the destination
 * @spi: RFC 2207
 * @sport: 0 in a protocol that has none
 * @dport: likewise
 * @dscp: from flow_dscp()
 * @protocol: above IP and its extension headers
 * @shape: an &enum flow_shape
 * @family: NFPROTO_IPV4 or NFPROTO_IPV6
 */
struct flow_key {
	struct in6_addr src;
	struct in6_addr dst;
	union {
		__be32 spi;
		struct {
			__be16 sport;
			__be16 dport;
		};
	};
	u8 dscp;
	u8 protocol;
	u8 shape;
	u8 family;
};

/**
 * struct flow_conf - what a user sets
 * @profile: of a single-rate marker with no excess bucket; all zeroes for no policing
 * @bucket: the number of a shared bucket, or 0
 * @label: of the LSP
 * @phb: that the packets have there, or PHB_NONE for their own
 * @owner: a mark for user space
 * @empty: a bucket that is new, or has a new profile, starts without tokens
 */
struct flow_conf {
	struct tcm_params profile;
	u64 bucket;
	u32 label;
	u8 phb;
	u8 owner;
	bool empty;
};

/**
 * struct flow_bucket - the token bucket of one flow, or of several
 * @lock: guards @tcm, whose parameters are written under the RTNL too. It nests in &flow.lock.
 * @users: its flows
 * @tcm: the tokens
 * @number: its key in &flow_table.buckets, or 0 if it is not shared
 * @node: there
 * @rcu: to free it
 */
struct flow_bucket {
	spinlock_t lock; /* see above */
	unsigned int users;
	struct tcm tcm;
	u64 number;
	struct rhash_head node;
	struct rcu_head rcu;
};

/**
 * struct flow - an entry of the table
 * @node: in &flow_table.by_key
 * @key: never changed
 * @lock: guards the fields from @label to @excess. Settings are written under the RTNL too.
 * @label: of a local LSP, which need not exist
 * @phb: or PHB_NONE
 * @owner: a mark for user space
 * @bucket: or NULL
 * @steered: what went into the LSP
 * @excess: what exceeded the rate
 * @id: in &flow_table.by_id
 * @rcu: to free it
 *
 * A flow has one path through the router, so counters for each CPU would only cost memory.
 */
struct flow {
	struct rhash_head node;
	struct flow_key key;
	spinlock_t lock; /* see above */
	u32 label;
	u8 phb;
	u8 owner;
	struct flow_bucket *bucket;
	struct counter_sum steered;
	struct counter_sum excess;
	u32 id;
	struct rcu_head rcu;
};

/**
 * struct flow_table - a namespace's flows
 * @shapes: how many have each &enum flow_shape. A packet is looked up only by those in use.
 * @count: how many there are in all
 * @by_key: for packets
 * @by_id: for dumps
 * @buckets: the shared ones, by number
 * @hooks: for IPv4 and IPv6, registered while there is a flow
 */
struct flow_table {
	unsigned int shapes[FLOW_SHAPES];
	unsigned int count;
	struct rhashtable by_key;
	struct xarray by_id;
	struct rhashtable buckets;
	struct nf_hook_ops hooks[2];
};

static inline bool flow_has_source(const struct flow_key *key)
{
	return key->shape != FLOW_SPI_ANY_SOURCE && key->shape != FLOW_PORTS_ANY_SOURCE;
}

/* flow.c */
int flows_init(struct flow_table *table);
void flows_flush(struct lsr *lsr);
void flows_destroy(struct flow_table *table);
struct flow *flow_find(struct flow_table *table, const struct flow_key *key);
struct flow *flow_next(struct flow_table *table, unsigned long *id);
struct flow *flow_add(struct lsr *lsr, const struct flow_key *key, const struct flow_conf *conf);
int flow_change(struct flow_table *table, struct flow *flow, const struct flow_conf *conf);
void flow_delete(struct lsr *lsr, struct flow *flow);

/* flow_match.c */
struct flow *flow_match(struct flow_table *table, const struct sk_buff *skb, u8 family);

/* steer.c */
int steer_attach(struct lsr *lsr);
void steer_detach(struct lsr *lsr);

#endif /* MPLSDS_FLOW_H */
