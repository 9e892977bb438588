/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Aggregates as RSVP and the tunnels see them. A reservation that rides a tunnel holds a claim on
 * it, as if the tunnel were a link, and a part of an entry in the flow table.
 */
#ifndef MPLSDS_TE_RIDER_H
#define MPLSDS_TE_RIDER_H

#include "te/aggregate.h"

/* Reservations whose packets cannot be told apart. */
#define FLOW_MAX_RIDERS 256
#define AGGREGATE_SERVICES (BIT(TUNNEL_CONTROLLED_LOAD) | BIT(TUNNEL_GUARANTEED))

/**
 * struct aggregate - for others to read, not to write
 * @config: with prefixes of its own
 * @router: its router
 * @tunnel: NULL while there is none of that name
 * @place: below 0, and never used again. It stands for a link's index in claims.
 * @up: the tunnel has an LSP
 * @labels: of the local LSPs for IPv4 and IPv6, or LABEL_NONE until a flow needs one
 * @flows: that enter them
 * @riders: in @flows
 * @admitted: reservations that have come aboard
 * @refused: requests that did not fit
 * @resizes: changes of the bandwidth that it asks for
 * @gifts_until: when the full buckets that its flows have been given are paid for
 * @missed: the largest size that a refused request has needed, until it has tried to grow
 * @resized: when the last change was
 * @slack_since: since when it has been too large, or 0
 * @resize: runs while it is to follow the demand
 * @hh: by name
 * @by_place: by @place
 */
struct aggregate {
	struct aggregate_config config;
	struct router *router;
	struct tunnel *tunnel;
	int place;
	bool up;
	uint32_t labels[2];
	LIST_HEAD(, steered) flows;
	unsigned int riders;
	uint64_t admitted;
	uint64_t refused;
	uint64_t resizes;
	double gifts_until;
	uint64_t missed;
	uint64_t resized;
	uint64_t slack_since;
	struct timer resize;
	UT_hash_handle hh;
	UT_hash_handle by_place;
};

/* All zeroes is one that rides nothing. @flow becomes NULL when its tunnel goes. */
struct rider {
	LIST_ENTRY(rider) link;
	struct steered *flow;
	struct policer policer;
	uint32_t share;
};

/**
 * struct ride - what a reservation asks of a tunnel
 * @key: its packets
 * @policer: its rate, which is not 0, and its burst
 * @services: a bit for each &enum tunnel_service that will do
 * @priority: of RFC 3181
 * @any_priority: that is not known yet
 * @egress: where it would rather leave the tunnel, or no address
 * @share: the same for all senders of a shared reservation, or 0
 * @partner: the claim of one of those, or NULL
 * @ops: for its claim
 */
struct ride {
	struct flow_key key;
	struct policer policer;
	uint8_t services;
	uint16_t priority;
	bool any_priority;
	struct addr egress;
	uint32_t share;
	struct claim *partner;
	const struct claim_ops *ops;
};

enum ride_error {
	RIDE_OK,
	RIDE_FULL,
	RIDE_CONFLICT, /* the same packets are reserved already, and cannot add up with it */
	RIDE_NO_LABEL,
};

/* aggregate.c */
struct aggregate *aggregate_find(const struct router *router, const char *tunnel);
struct aggregate *aggregate_at(const struct router *router, int place);
/* The longest prefix of any aggregate, up or down, that has @dst; or -1. */
int aggregates_reach(const struct router *router, const struct addr *dst);
/* A bit for each service that some tunnel to @dst, which is up, takes. */
uint8_t aggregates_services(const struct router *router, const struct addr *dst);
bool aggregate_allows(const struct aggregate *aggregate, const struct ride *ride);
/*
 * Of those that are up and allow it, the best, which may be full; or NULL. @rider and @own are
 * what the reservation has now, and may be NULL.
 */
struct aggregate *aggregate_choose(const struct router *router, const struct ride *ride,
				   const struct rider *rider, const struct claim *own);
/* Bytes per second: what it can admit in all, and what it has. */
uint64_t aggregate_capacity(const struct aggregate *aggregate);
uint64_t aggregate_reserved(const struct aggregate *aggregate);
/* For admission.c: as policy_limits(). */
void aggregate_limits(const struct router *router, int place, uint64_t *limits);
/* For tunnel.c: after any change, and before an LSP that is no longer current is freed. */
void aggregate_tunnel_changed(struct tunnel *tunnel);
/* The LSP is the same, though it may have been granted less. */
void aggregate_tunnel_confirmed(struct tunnel *tunnel);
void aggregate_tunnel_gone(struct tunnel *tunnel);
void aggregates_label_lost(struct router *router, uint32_t label);
void aggregates_destroy(struct tunnels *all);

/* rider.c */
/* What rider_board() would say, short of RIDE_NO_LABEL. */
enum ride_error rider_try(const struct aggregate *aggregate, const struct ride *ride,
			  const struct rider *rider, const struct claim *own);
/* Admits it, in place of what it has. After an error nothing has changed. */
enum ride_error rider_board(struct aggregate *aggregate, const struct ride *ride,
			    struct rider *rider, struct claim **slot);
/* The owner releases the claim. */
void rider_leave(struct rider *rider);
/* NULL if it rides nothing. */
struct aggregate *rider_aggregate(const struct rider *rider);
/* The PHB of its packets, or FLOW_KEEP_PHB. */
uint8_t rider_phb(const struct rider *rider);
/* Points the local LSPs at the tunnel's current one; or deletes them, and every flow. */
void riders_follow(struct aggregate *aggregate);
void riders_evict(struct aggregate *aggregate);

/* resize.c */
/* After a change of the configuration, or of which tunnel it has. */
void resize_start(struct aggregate *aggregate);
/* The demand has risen; or for the second, it would have, by @more in that class. */
void resize_wake(struct aggregate *aggregate);
void resize_missed(struct aggregate *aggregate, uint8_t psc, uint64_t more);

#endif /* MPLSDS_TE_RIDER_H */
