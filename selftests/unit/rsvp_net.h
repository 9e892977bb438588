/* SPDX-License-Identifier: GPL-2.0 */
/*
 * RSVP on the simulated network. A router that is not started is a scripted peer: the test speaks
 * for it in hexadecimal, and reads what it was sent.
 */
#ifndef MPLSDS_UNIT_RSVP_NET_H
#define MPLSDS_UNIT_RSVP_NET_H

#include "harness.h"
#include "rsvp/message.h"
#include "rsvp/rsvp.h"
#include "sim.h"

#define RNET_IFINDEX(wire) ((int)(wire) + 2)
#define RNET_INBOX_SIZE 256

struct rnet;
/* Sees every packet as it is sent, and returns whether it may go on. */
typedef bool rnet_tap_fn(struct rnet *net, unsigned int from, const struct rsvp_packet *packet);

/*
 * @config is for every device; @edges has a bit for each wire on which that is an edge, and
 * @dialects for each that has the 1998 dialect. While @mute, nothing that it sends leaves.
 */
struct rnet_router {
	struct rnet *net;
	struct sim_node *node;
	struct rsvp *rsvp;
	struct tunnels tunnels;
	struct rsvp_dev_config config;
	uint32_t edges;
	uint32_t dialects;
	bool mute;
	unsigned long sent[RSVP_TYPE_COUNT];
};

/* What a scripted peer was sent. */
struct rnet_letter {
	unsigned int to;
	struct rsvp_packet packet;
};

/* @loss and @duplication are percentages. A packet takes 1 ms, and up to @jitter more. */
struct rnet {
	TAILQ_HEAD(, flight) flights;
	struct sim *sim;
	struct rnet_router routers[SIM_MAX_NODES];
	unsigned int loss;
	unsigned int duplication;
	unsigned int jitter;
	rnet_tap_fn *tap;
	void *tap_data;
	unsigned int letters;
	struct rnet_letter inbox[RNET_INBOX_SIZE];
};

/* @wires is as "01 12 02:5": two routers, and a cost unless it is 1. No router is started. */
struct rnet *rnet_create(const char *wires, uint64_t seed);
/* Fails the test if a router leaves anything behind. */
void rnet_destroy(struct rnet *net);
void rnet_start(struct rnet *net, unsigned int router);
void rnet_start_all(struct rnet *net);
void rnet_stop(struct rnet *net, unsigned int router);
/* Stops it without a word. */
void rnet_crash(struct rnet *net, unsigned int router);
/* Applies a changed &rnet_router.config. */
void rnet_configure(struct rnet *net, unsigned int router);

/* A tunnel to a router's id, which also routes it. The route lasts until the next call. */
struct tunnel_config rnet_tunnel(const char *name, unsigned int to);
/* Adds a strict hop: the far end of @wire, at @router. */
void rnet_hop(struct rnet *net, struct tunnel_config *config, unsigned int wire,
	      unsigned int router);
struct tunnel *rnet_set(struct rnet *net, unsigned int head, const struct tunnel_config *config);
/* The routers that a packet passes, as "013"; "" if it is lost, "ip" if it starts unlabelled. */
const char *rnet_path(struct rnet *net, unsigned int head, unsigned int to, uint8_t psc);

/* What the print functions say, until the next call. */
const char *rnet_sessions(struct rnet *net, unsigned int router, bool json);
const char *rnet_reservations(struct rnet *net, unsigned int router, bool json);
const char *rnet_neighbors(struct rnet *net, unsigned int router, bool json);
/* One of a device's counters, by its name in JSON. */
uint64_t rnet_counter(struct rnet *net, unsigned int router, unsigned int wire, const char *name);

/* Hands bytes to @router, as from the other end of @wire. */
void rnet_inject(struct rnet *net, unsigned int router, unsigned int wire, const void *data,
		 size_t len);
void rnet_inject_from(struct rnet *net, unsigned int router, unsigned int wire, struct addr src,
		      struct addr dst, const void *data, size_t len);
/* Fills in the digest of a message that starts with INTEGRITY and has no checksum. */
void rnet_sign(uint8_t *data, size_t len, const struct rsvp_key *key);

#endif /* MPLSDS_UNIT_RSVP_NET_H */
