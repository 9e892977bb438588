/* SPDX-License-Identifier: GPL-2.0 */
/* Tunnels that carry end-to-end reservations (RFC 4804): "aggregate add" and "aggregate show". */
#ifndef MPLSDS_TE_AGGREGATE_H
#define MPLSDS_TE_AGGREGATE_H

#include "lib/printer.h"
#include "te/tunnel.h"

#define AGGREGATE_MAX_PREFIXES 1024
#define AGGREGATE_DEFAULT_INTERVAL 10

enum aggregate_proxy {
	AGGREGATE_PROXY_OFF,
	AGGREGATE_PROXY_RECEIVER, /* answers a Path itself, and does not pass it on */
	AGGREGATE_PROXY_BOTH,	  /* and sends the sender a Path for the return direction */
};

/**
 * struct aggregate_config - which reservations a tunnel takes
 * @tunnel: the key: the name of a tunnel that need not exist
 * @services: BIT(TUNNEL_GUARANTEED), BIT(TUNNEL_CONTROLLED_LOAD), or 0 for either
 * @proxy: an &enum aggregate_proxy
 * @has_priority: it takes only preemption priorities from @priority_min to @priority_max. A
 *	reservation that signals none (RFC 3181) has 0, the lowest.
 * @priority_min: see there
 * @priority_max: likewise
 * @resize_min: bytes per second; at least 1 with @resize_max
 * @resize_max: likewise, or 0 to leave the tunnel's bandwidth as it is configured
 * @resize_interval: the least seconds between two changes, or 0 for AGGREGATE_DEFAULT_INTERVAL
 * @prefix_count: in @prefixes. With none, the tunnel's own routes and its egress count.
 * @prefixes: destinations, of either family whatever the tunnel's
 */
struct aggregate_config {
	char tunnel[MPLSDS_NAME_SIZE];
	uint8_t services;
	uint8_t proxy;
	bool has_priority;
	uint16_t priority_min;
	uint16_t priority_max;
	uint64_t resize_min;
	uint64_t resize_max;
	uint32_t resize_interval;
	unsigned int prefix_count;
	struct prefix *prefixes;
};

/*
 * Makes it or changes it, with a copy of @config. Reservations that it still allows are not
 * disturbed. tunnels_destroy() deletes those that are left; RSVP needs no other word of them.
 */
void aggregate_set(struct tunnels *all, const struct aggregate_config *config);
/* Does nothing if there is none. The tunnel goes back to its configured bandwidth. */
void aggregate_del(struct tunnels *all, const char *tunnel);

/*
 * Fields for the open record of "aggregate show", after the caller has printed the configuration:
 * state, bandwidth, reserved, available, reservations, and the counters. Its cost is constant.
 */
void aggregate_print(const struct tunnels *all, struct printer *pr, const char *tunnel);

#endif /* MPLSDS_TE_AGGREGATE_H */
