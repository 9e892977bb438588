/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The reference model of RFC 4804 section 4.1, in both families, with a second way out:
 *
 *   SENDER --0-- AGGREGATOR --1-- CORE --2-- DEAGGREGATOR --3-- RECEIVER
 *                                   `----4-- SPARE ---------5------'
 *
 * The hosts are routers that have calls, from and to their ids.
 */
#ifndef MPLSDS_UNIT_RSVP_CALLS_H
#define MPLSDS_UNIT_RSVP_CALLS_H

#include "rsvp/host.h"
#include "rsvp_net.h"
#include "te/rider.h"

/* Bytes per second, of one call. */
#define CALL_RATE 10000

enum {
	AT_SENDER,
	AT_AGGREGATOR,
	AT_CORE,
	AT_DEAGGREGATOR,
	AT_RECEIVER,
	AT_SPARE,
	AT_COUNT
};

struct call {
	struct rsvp_call *sender;
	struct rsvp_call *receiver;
};

/* Nothing is started by the first. */
struct rnet *calls_net_create(uint64_t seed);
struct rnet *calls_net(uint64_t seed);

/* An L-LSP for EF that has no route, and its policy: for the receiver, in both families. */
struct tunnel_config calls_tunnel(const char *name, uint8_t family, uint64_t bandwidth);
struct aggregate_config calls_policy(const char *name);
/* Gives the Aggregator both, and lets the tunnel come up. */
struct aggregate *calls_aggregate(struct rnet *net, const struct tunnel_config *tunnel,
				  const struct aggregate_config *policy);
/* The same, as those two make them, for IPv4. */
struct aggregate *calls_voice(struct rnet *net, uint64_t bandwidth);

/* For both ends: of CALL_RATE, with confirmation, and with ports, an SPI or a vDstPort by @n. */
struct rsvp_request call_request(uint8_t kind, uint8_t family, unsigned int n);
struct rsvp_call *call_end(struct rnet *net, struct rsvp_request request, bool sender);
/* These two let a moment pass. Either end may be NULL for the second. */
struct call call_place(struct rnet *net, struct rsvp_request request);
void call_clear(struct rnet *net, struct call call);
const char *call_text(const struct rsvp_call *call);
/* A packet of the flow. */
struct sim_packet call_packet(const struct rsvp_request *request);

/* The address sanitizer's, for which GCC has no header. */
size_t __sanitizer_get_current_allocated_bytes(void);

/* What is reserved on a link. */
uint64_t calls_reserved(struct rnet *net, unsigned int router, unsigned int wire);
/* Fails the test if a router has any state, flow or bandwidth of a reservation. */
void calls_assert_gone(struct rnet *net);

#endif /* MPLSDS_UNIT_RSVP_CALLS_H */
