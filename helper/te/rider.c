// SPDX-License-Identifier: GPL-2.0
/* Admission to a tunnel, and the flows that follow from it (RFC 4804 sections 4.6 to 4.8). */
#include <sys/param.h>
#include <sys/socket.h>

#include "lib/alloc.h"
#include "te/rider.h"

/* Full buckets may add a tenth to a tunnel's traffic, and a second's worth at once. */
#define GIFT_DIVISOR 10
#define GIFT_CREDIT SECONDS(GIFT_DIVISOR)

/* An entry of the flow table. Among its @riders, those with one share are next to each other. */
struct steered {
	struct flow_entry entry;
	struct aggregate *aggregate;
	unsigned int count;
	uint8_t services; /* of the last to board */

	LIST_ENTRY(steered) link;
	LIST_HEAD(, rider) riders;
	UT_hash_handle hh;
};

/* Where a tunnel has several classes: the first of these that it has, by service. */
static const uint8_t preferences[][MPLSDS_PSC_COUNT] = {
	[TUNNEL_CONTROLLED_LOAD] = { MPLSDS_PSC_AF4, MPLSDS_PSC_AF3, MPLSDS_PSC_AF2, MPLSDS_PSC_AF1,
				     MPLSDS_PSC_VA, MPLSDS_PSC_EF, MPLSDS_PSC_CS5, MPLSDS_PSC_CS4,
				     MPLSDS_PSC_CS3, MPLSDS_PSC_CS2, MPLSDS_PSC_DF, MPLSDS_PSC_CS1,
				     MPLSDS_PSC_LE, MPLSDS_PSC_CS6, MPLSDS_PSC_CS7 },
	[TUNNEL_GUARANTEED] = { MPLSDS_PSC_VA, MPLSDS_PSC_EF, MPLSDS_PSC_AF4, MPLSDS_PSC_AF3,
				MPLSDS_PSC_AF2, MPLSDS_PSC_AF1, MPLSDS_PSC_CS5, MPLSDS_PSC_CS4,
				MPLSDS_PSC_CS3, MPLSDS_PSC_CS2, MPLSDS_PSC_DF, MPLSDS_PSC_CS1,
				MPLSDS_PSC_LE, MPLSDS_PSC_CS6, MPLSDS_PSC_CS7 },
};

/* The classes that the tunnel is for, and has bandwidth for. */
static uint32_t pscs_of(const struct tunnel *tunnel)
{
	const struct tunnel_lsp *lsp = tunnel->current;
	struct router *router = tunnel->all->router;
	struct context_spec mapping = lsp->request.context;
	uint32_t pscs, split = 0;

	if (mapping.type == CONTEXT_PRECONFIGURED)
		router->ops->map_get(router, lsp->hop.ifindex, &mapping);
	pscs = tunnel_nexthop(tunnel, AF_INET)->pscs ?: context_pscs(&mapping);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		split |= lsp->request.shares[psc] ? BIT(psc) : 0;
	return pscs & split ?: pscs;
}

/* An aggregate of a class that the tunnel has keeps its marks, unless that is network control. */
static uint8_t psc_choose(const struct aggregate *aggregate, const struct ride *ride, uint8_t *phb)
{
	bool guaranteed = ride->services == BIT(TUNNEL_GUARANTEED);
	const uint8_t *psc = preferences[guaranteed ? TUNNEL_GUARANTEED : TUNNEL_CONTROLLED_LOAD];
	uint32_t pscs = pscs_of(aggregate->tunnel) ?: BIT(MPLSDS_PSC_DF);
	int own = ride->key.kind == FLOW_DSCP ? phbid_to_phb(ride->key.dscp << 10) : -1;

	if (own >= 0 && pscs & BIT(phb_psc(own)) & ~(BIT(MPLSDS_PSC_CS6) | BIT(MPLSDS_PSC_CS7))) {
		*phb = FLOW_KEEP_PHB;
		return phb_psc(own);
	}
	while (!(pscs & BIT(*psc)))
		psc++;
	*phb = psc_table[*psc].first;
	return *psc;
}

/* No reservation preempts another: hosts choose their own priorities. */
static struct claim_request request_of(const struct aggregate *aggregate, const struct ride *ride,
				       uint8_t *phb)
{
	struct claim_request request = {
		.ops = ride->ops,
		.ifindex = aggregate->place,
		.demand = { ride->policer.rate, .setup = PRIORITY_LOWEST, .hold = PRIORITY_LOWEST },
		.partner = ride->partner,
	};

	request.demand.shares[psc_choose(aggregate, ride, phb)] = ride->policer.rate;
	return request;
}

static struct steered *flow_find(const struct router *router, const struct flow_key *key)
{
	struct steered *flow;

	HASH_FIND(hh, router->aggregation.flows, key, sizeof(*key), flow);
	return flow;
}

/*
 * Packets have one class. And a flow has one bucket, which cannot be both its own sum and the one
 * that it shares with the other senders of a reservation.
 */
static bool may_join(const struct steered *flow, const struct ride *ride, uint8_t phb)
{
	return (flow->services & ride->services || flow->entry.phb == phb) &&
	       ride->key.kind != FLOW_SPI;
}

enum ride_error rider_try(const struct aggregate *aggregate, const struct ride *ride,
			  const struct rider *rider, const struct claim *own)
{
	const struct steered *flow = flow_find(aggregate->router, &ride->key);
	unsigned int others = flow ? flow->count - (rider && rider->flow == flow) : 0;
	uint8_t phb;
	const struct claim_request request = request_of(aggregate, ride, &phb);

	if (others && (flow->aggregate != aggregate || others == FLOW_MAX_RIDERS ||
		       !may_join(flow, ride, phb)))
		return RIDE_CONFLICT;
	return claim_try(aggregate->router, own, &request) ? RIDE_FULL : RIDE_OK;
}

static void label_install(struct aggregate *aggregate, bool ipv6)
{
	const struct forwarding entry = {
		.label = aggregate->labels[ipv6],
		.model = aggregate->tunnel->config.model,
		.local = true,
		.count = 1,
		.hops = tunnel_nexthop(aggregate->tunnel, ipv6 ? AF_INET6 : AF_INET),
	};

	if (entry.label != LABEL_NONE)
		forward_set(aggregate->router, &entry);
}

static uint32_t label_get(struct aggregate *aggregate, bool ipv6)
{
	if (aggregate->labels[ipv6] == LABEL_NONE) {
		aggregate->labels[ipv6] = label_alloc(aggregate->router);
		label_install(aggregate, ipv6);
	}
	return aggregate->labels[ipv6];
}

void riders_follow(struct aggregate *aggregate)
{
	label_install(aggregate, false);
	label_install(aggregate, true);
}

/* A host could otherwise have any rate, by making and changing its reservations often enough. */
static bool may_start_full(struct aggregate *aggregate, uint64_t burst)
{
	double cost = (double)burst * GIFT_DIVISOR * SECONDS(1) /
		      (aggregate_capacity(aggregate) ?: 1);
	double now = aggregate->router->clock.now;

	if (aggregate->gifts_until > now + GIFT_CREDIT)
		return false;
	aggregate->gifts_until = MAX(aggregate->gifts_until, now) + cost;
	return true;
}

/* Gives the kernel the sum of its reservations, a shared one counted once, if that is news. */
static void flow_install(struct steered *flow, uint32_t label, uint8_t phb)
{
	struct router *router = flow->aggregate->router;
	struct flow_entry *entry = &flow->entry;
	const struct rider *rider, *last = NULL;
	uint64_t rate = 0, burst = 0;
	uint32_t bucket = 0;
	bool refills;

	LIST_FOREACH(rider, &flow->riders, link) {
		if (last && rider->share && rider->share == last->share)
			continue;
		rate = MIN(rate + rider->policer.rate, MPLSDS_MAX_RATE);
		burst = MIN(burst + rider->policer.burst, MPLSDS_MAX_BURST);
		bucket = last ? 0 : rider->share;
		last = rider;
	}
	refills = entry->bucket != bucket || entry->policer.rate != rate ||
		  entry->policer.burst != burst;
	if (entry->label == label && entry->phb == phb && !refills)
		return;
	*entry = (struct flow_entry){ entry->key, label, bucket, { rate, burst }, phb };
	entry->empty = refills && !may_start_full(flow->aggregate, burst);
	router->ops->flow_set(router, entry);
}

static void rider_unlink(struct rider *rider)
{
	LIST_REMOVE(rider, link);
	rider->flow->count--;
	rider->flow->aggregate->riders--;
	rider->flow = NULL;
}

static void rider_link(struct rider *rider, struct steered *flow)
{
	struct rider *partner = LIST_FIRST(&flow->riders);

	while (partner && partner->share != rider->share)
		partner = LIST_NEXT(partner, link);
	if (partner)
		LIST_INSERT_BEFORE(partner, rider, link);
	else
		LIST_INSERT_HEAD(&flow->riders, rider, link);
	rider->flow = flow;
	flow->count++;
	flow->aggregate->riders++;
}

static void flow_free(struct steered *flow)
{
	struct router *router = flow->aggregate->router;
	struct rider *rider;

	LIST_FOREACH(rider, &flow->riders, link)
		rider->flow = NULL;
	flow->aggregate->riders -= flow->count;
	router->ops->flow_del(router, &flow->entry.key);
	LIST_REMOVE(flow, link);
	HASH_DEL(router->aggregation.flows, flow);
	free(flow);
}

void rider_leave(struct rider *rider)
{
	struct steered *flow = rider->flow;

	if (!flow)
		return;
	rider_unlink(rider);
	if (flow->count)
		flow_install(flow, flow->entry.label, flow->entry.phb);
	else
		flow_free(flow);
}

/* An entry that moves to another tunnel is replaced in one step. */
static void rider_seat(struct aggregate *aggregate, const struct ride *ride, struct rider *rider)
{
	struct steered *flow = flow_find(aggregate->router, &ride->key);

	aggregate->admitted += rider_aggregate(rider) != aggregate;
	if (flow && rider->flow == flow)
		rider_unlink(rider);
	else
		rider_leave(rider);
	if (flow) {
		LIST_REMOVE(flow, link);
	} else {
		flow = xalloc(sizeof(*flow));
		flow->entry.key = ride->key;
		HASH_ADD(hh, aggregate->router->aggregation.flows, entry.key, sizeof(ride->key),
			 flow);
	}
	flow->aggregate = aggregate;
	flow->services = ride->services;
	LIST_INSERT_HEAD(&aggregate->flows, flow, link);
	rider->policer = ride->policer;
	rider->share = ride->share;
	rider_link(rider, flow);
}

enum ride_error rider_board(struct aggregate *aggregate, const struct ride *ride,
			    struct rider *rider, struct claim **slot)
{
	enum ride_error error = rider_try(aggregate, ride, rider, *slot);
	uint64_t held = rider_aggregate(rider) == aggregate ? rider->policer.rate : 0;
	struct claim_request request;
	uint32_t label;
	uint8_t phb;

	if (error == RIDE_FULL)
		resize_missed(aggregate, psc_choose(aggregate, ride, &phb),
			      ride->policer.rate - MIN(ride->policer.rate, held));
	aggregate->refused += !!error;
	if (error)
		return error;
	label = label_get(aggregate, ride->key.dst.family == AF_INET6);
	if (label == LABEL_NONE)
		return RIDE_NO_LABEL;
	request = request_of(aggregate, ride, &phb);
	claim_set(aggregate->router, slot, &request);
	rider_seat(aggregate, ride, rider);
	flow_install(rider->flow, label, phb);
	resize_wake(aggregate);
	return RIDE_OK;
}

struct aggregate *rider_aggregate(const struct rider *rider)
{
	return rider->flow ? rider->flow->aggregate : NULL;
}

uint8_t rider_phb(const struct rider *rider)
{
	return rider->flow->entry.phb;
}

void riders_evict(struct aggregate *aggregate)
{
	struct steered *flow, *next;

	for (flow = LIST_FIRST(&aggregate->flows); flow; flow = next) {
		next = LIST_NEXT(flow, link);
		flow_free(flow);
	}
	for (unsigned int i = 0; i < ARRAY_SIZE(aggregate->labels); i++) {
		if (aggregate->labels[i] == LABEL_NONE)
			continue;
		forward_del(aggregate->router, aggregate->labels[i]);
		label_free(aggregate->router, aggregate->labels[i]);
		aggregate->labels[i] = LABEL_NONE;
	}
}
