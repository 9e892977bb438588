/* SPDX-License-Identifier: GPL-2.0 */
/*
 * LDP on the simulated network: Hellos, and TCP with its keys, TTLs and windows. A segment gets
 * through only if sim_trace() delivers it, so a router that mislabels a peer's address loses it.
 */
#ifndef MPLSDS_UNIT_LDP_NET_H
#define MPLSDS_UNIT_LDP_NET_H

#include "ldp_harness.h"

/*
 * Change @config and @dev before net_start(), or follow with net_configure(). @tunnels is
 * @own_tunnels, unless it is pointed at another harness's before then.
 */
struct net_router {
	struct net *net;
	struct sim_node *node;
	struct ldp *ldp;
	struct ldp_config config;
	struct ldp_source_config dev; /* for every wire */
	struct tunnels *tunnels;
	struct tunnels own_tunnels;
	int groups;
	struct {
		struct addr remote;
		struct ldp_key key;
	} keys[2 * SIM_MAX_NODES];
};

/**
 * struct net - routers that speak LDP
 * @sim: the network
 * @borrowed: it is another harness's
 * @chop: streams arrive in pieces of any size, after any delay up to 20 ms
 * @dialects: a bit for each wire on which the 1998 dialect is spoken
 * @hello_loss: in percent
 * @window: bytes that a connection holds
 * @crashing: what is closed now sends nothing more
 * @ends: every end of a connection that there has been
 * @routers: by index
 */
struct net {
	struct sim *sim;
	bool borrowed;
	bool chop;
	uint32_t dialects;
	unsigned int hello_loss;
	size_t window;
	bool crashing;
	struct net_end *ends;
	struct net_router routers[SIM_MAX_NODES];
};

/* Lay the wires with sim_connect() next. */
struct net *net_create(unsigned int count, uint64_t seed);
/*
 * On a network that another harness has made, and whose routers it starts and stops. Call
 * net_start() after it has started a router. Clear the router's tunnels and call net_stop() before
 * it stops one, and call net_destroy() first.
 */
struct net *net_borrow(struct sim *sim);
/* Routers in a line, not yet started. */
struct net *net_line(unsigned int count, uint64_t seed);
/* Every router must leave nothing behind. */
void net_destroy(struct net *net);
void net_start(struct net *net, unsigned int router);
void net_start_all(struct net *net);
void net_configure(struct net *net, unsigned int router);
void net_stop(struct net *net, unsigned int router, bool crash);

#endif /* MPLSDS_UNIT_LDP_NET_H */
