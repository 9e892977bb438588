/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A network of routers in one process, on a simulated clock. It stands in for the daemon, the IGP
 * and the kernel, and fails the test when a router asks for something that the kernel would refuse.
 * A protocol's test adds its transport, on sim_after().
 *
 * Router N has the id 198.19.255.N+1, also on its loopback, which is link index 1. Wire W joins two
 * routers by the subnet 198.18.W.0/24, with hosts 1 and 2; its devices are ethW, of index W+2. With
 * &sim.ipv6 there are 2001:db8:ff::N+1 and 2001:db8:W::/64 too, and fe80::N+1 on each wire.
 */
#ifndef MPLSDS_UNIT_SIM_H
#define MPLSDS_UNIT_SIM_H

#include "te/route.h"
#include "te/router.h"

#define SIM_MAX_NODES 16
#define SIM_MAX_WIRES 32
#define SIM_LOOPBACK 1
#define SIM_ATM(min, max) ((struct link_labels){ MPLSDS_LINK_ATM, 0, false, min, max })
#define SIM_FR(bits, min, max) ((struct link_labels){ MPLSDS_LINK_FR, bits, false, min, max })
/* In bytes per second. */
#define MBIT(n) (125000 * (uint64_t)(n))

/* An LSP as the module would hold it. The contexts are the router's, and must outlive it. */
struct sim_lsp {
	struct forwarding entry;
	unsigned int flows; /* that enter it */
	UT_hash_handle hh;
	struct nexthop hops[];
};

/* An entry of the daemon's table; LABEL_NONE throws. */
struct sim_route {
	struct prefix prefix;
	uint32_t label;
	UT_hash_handle hh;
};

struct sim_policer {
	uint16_t id;
	struct policer policer;
	UT_hash_handle hh;
};

struct sim_flow {
	struct flow_entry entry;
	UT_hash_handle hh;
};

/* The headers of a packet. Ports and SPI are 0 where the protocol has none. */
struct sim_packet {
	struct addr src;
	struct addr dst;
	uint8_t protocol;
	uint8_t dscp;
	uint16_t sport;
	uint16_t dport;
	uint32_t spi;
};

/**
 * struct sim_node - a router
 * @router: valid while @running
 * @sim: its network
 * @index: N
 * @running: between sim_start() and sim_stop()
 * @lsps: by label, with its space
 * @routes: by prefix
 * @policers: by id
 * @flows: by key
 * @maps: how many signaled maps it has made
 * @writes: how many forwarding changes it has asked for
 * @log: its last line
 * @data: the test's own
 */
struct sim_node {
	struct router router;
	struct sim *sim;
	unsigned int index;
	bool running;
	struct sim_lsp *lsps;
	struct sim_route *routes;
	struct sim_policer *policers;
	struct sim_flow *flows;
	unsigned int maps;
	unsigned long writes;
	char log[256];
	void *data;
};

/* @labels makes each end label controlled. Set it before the routers start. */
struct sim_wire {
	unsigned int ends[2];
	unsigned int cost;
	bool up;
	struct link_labels labels[2];
};

/* Set @ipv6 and @verbose after sim_create(). @verbose prints the logs. */
struct sim {
	struct clock clock;
	uint64_t random;
	bool ipv6;
	bool verbose;
	unsigned int node_count;
	unsigned int wire_count;
	struct sim_node nodes[SIM_MAX_NODES];
	struct sim_wire wires[SIM_MAX_WIRES];
};

/* What became of a packet. @nodes lists the routers that it reached, the first included. */
struct sim_trace {
	bool delivered;
	unsigned int count;
	unsigned int ttl_spent; /* count - 1, if the switches' hops were all taken by others */
	unsigned int nodes[SIM_MAX_NODES * 2];
	/* On the wire out of each: LABEL_NONE for no label. */
	uint32_t labels[SIM_MAX_NODES * 2];
	struct context_spec contexts[SIM_MAX_NODES * 2];
};

struct sim *sim_create(unsigned int node_count, uint64_t seed);
/* Stops the routers that are running. Events still to come are freed and not run. */
void sim_destroy(struct sim *sim);
/* Returns W. Wires are laid before the routers start. */
unsigned int sim_connect(struct sim *sim, unsigned int a, unsigned int b, unsigned int cost);
/* Gives both ends of a wire these &sim_wire.labels. */
void sim_wire_control(struct sim *sim, unsigned int wire, struct link_labels labels);

/* Starts a router afresh, with its id, links and routes, and no protocol. */
void sim_start(struct sim_node *node);
/* Its protocols are gone by then. It must have left no label, claim, timer or kernel object. */
void sim_stop(struct sim_node *node);
/* Both ends see the link change, and then every router has shortest paths again. */
void sim_wire_set(struct sim *sim, unsigned int wire, bool up);

struct addr sim_id(unsigned int node, uint8_t family);
struct addr sim_wire_addr(const struct sim *sim, unsigned int wire, unsigned int node,
			  uint8_t family);
/* The router at the other end of a link, or NULL if there is no such link or it is down. */
struct sim_node *sim_peer(const struct sim_node *node, int ifindex);

typedef void sim_event_fn(struct sim *sim, void *data);

/* Calls @fn later, with a copy of @size bytes of @data. Events of one moment run in any order. */
void sim_after(struct sim *sim, uint64_t delay, sim_event_fn *fn, const void *data, size_t size);
void sim_run(struct sim *sim, uint64_t duration);
/* Less than @bound. */
uint32_t sim_random(struct sim *sim, uint32_t bound);

/*
 * Follows a packet of a PSC from a router to the one that has @dst as an address. Where a label is
 * unknown, or its two ends disagree on its context, the packet is not delivered.
 */
struct sim_trace sim_trace(struct sim_node *node, const struct addr *dst, uint8_t psc);
/* The same, but where it is routed and matches a flow, it enters that flow's LSP. */
struct sim_trace sim_trace_packet(struct sim_node *node, const struct sim_packet *packet);

/* sim_kernel.c */
extern const struct router_ops sim_kernel_ops;
struct sim_lsp *sim_lsp(const struct sim_node *node, uint32_t label);
struct sim_policer *sim_policer(const struct sim_node *node, uint16_t id);
struct sim_route *sim_route(const struct sim_node *node, const struct prefix *prefix);
struct sim_flow *sim_flow(const struct sim_node *node, const struct flow_key *key);
/* The flow that the module would find for a packet, or NULL. */
struct sim_flow *sim_flow_match(const struct sim_node *node, const struct sim_packet *packet);

#endif /* MPLSDS_UNIT_SIM_H */
