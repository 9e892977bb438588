/* SPDX-License-Identifier: GPL-2.0 */
/* The label switching router of one network namespace. */
#ifndef MPLSDS_LSR_H
#define MPLSDS_LSR_H

#include <linux/ratelimit.h>
#include <linux/rtnetlink.h>

#include "flow.h"
#include "port.h"

#define PORT_BUCKETS 1024
#define ILM_LEAF_BITS 10
#define ILM_LEAVES BIT(20 - ILM_LEAF_BITS)

enum icmp_kind {
	ICMP_EXPIRED,
	ICMP_TOO_BIG,
	ICMP_KINDS
};

/**
 * struct lsr - all of the module's state in a namespace
 * @net: the namespace
 * @counters: by &enum mplsds_counter; their bytes are not used
 * @hash_seed: so that routers in a row do not share out flows alike
 * @default_map: the preconfigured mapping
 * @blank_conf: the settings of a port that has none
 * @port_hash: the ports by index, for packets
 * @ilm: the incoming label map, see ilm.h
 * @own_ilm: its part for the devices' own label spaces, by ilm_key()
 * @spaces: the ports by &port.space
 * @next_space: where to look for a free one
 * @head: mplsds0, or NULL while nothing has been configured
 * @ports: the ports in order of index, for dumps
 * @enabled_ports: how many have a role
 * @hooked_vrfs: how many VRFs have a hook
 * @vrf_guard: registered while any has, see loop.c
 * @maps: the named maps
 * @meters: the meters
 * @flows: the flow table
 * @icmp_limit: by &enum icmp_kind
 *
 * Written under the RTNL; packets read it under RCU.
 */
struct lsr {
	struct net *net;
	struct counter __percpu *counters;
	u32 hash_seed;
	struct exp_map default_map;
	struct port_conf blank_conf;
	struct hlist_head port_hash[PORT_BUCKETS];
	struct ilm_leaf __rcu *ilm[ILM_LEAVES];
	struct xarray own_ilm;
	struct xarray spaces;
	u32 next_space;
	struct net_device *head;
	struct xarray ports;
	unsigned int enabled_ports;
	unsigned int hooked_vrfs;
	struct nf_hook_ops vrf_guard;
	struct registry maps;
	struct registry meters;
	struct flow_table flows;
	struct ratelimit_state icmp_limit[ICMP_KINDS];
};

static inline void lsr_count(const struct lsr *lsr, enum mplsds_counter counter,
			     unsigned int packets)
{
	counter_add(lsr->counters + counter, packets, 0);
}

static inline struct hlist_head *port_bucket(struct lsr *lsr, unsigned int ifindex)
{
	return &lsr->port_hash[ifindex % PORT_BUCKETS];
}

static inline struct port *port_find(struct lsr *lsr, int ifindex)
{
	struct port *port;

	hlist_for_each_entry_rcu(port, port_bucket(lsr, ifindex), hash, lockdep_rtnl_is_held()) {
		if (port->ifindex == ifindex)
			return port;
	}
	return NULL;
}

extern struct pernet_operations lsr_slot_ops, lsr_device_ops;

struct lsr *lsr_of(const struct net *net);
struct lsr *lsr_lock(struct net *net);
int lsr_keep(struct lsr *lsr, struct netlink_ext_ack *extack);
void lsr_unlock(struct lsr *lsr);
void lsr_flush(struct lsr *lsr);

#endif /* MPLSDS_LSR_H */
