// SPDX-License-Identifier: GPL-2.0
/* The mapping policy of an Aggregator (RFC 4804 section 4.2), and its view of the tunnels. */
#include <sys/param.h>

#include "lib/alloc.h"
#include "te/rider.h"

/* So that a kernel that takes no label causes no storm. */
#define LABEL_RETRY SECONDS(1)

struct aggregate *aggregate_find(const struct router *router, const char *tunnel)
{
	struct aggregate *aggregate;

	HASH_FIND_STR(router->aggregation.by_name, tunnel, aggregate);
	return aggregate;
}

struct aggregate *aggregate_at(const struct router *router, int place)
{
	struct aggregate *aggregate;

	HASH_FIND(by_place, router->aggregation.by_place, &place, sizeof(place), aggregate);
	return aggregate;
}

static int longest_match(const struct prefix *prefixes, unsigned int count, const struct addr *dst)
{
	int len = -1;

	for (; count--; prefixes++) {
		if (prefixes->len > len && prefix_contains(prefixes, dst))
			len = prefixes->len;
	}
	return len;
}

static int reach_of(const struct aggregate *aggregate, const struct addr *dst)
{
	const struct tunnel *tunnel = aggregate->tunnel;

	if (aggregate->config.prefix_count || !tunnel)
		return longest_match(aggregate->config.prefixes, aggregate->config.prefix_count,
				     dst);
	if (addr_equal(&tunnel->config.request.to, dst))
		return prefix_of_host(dst).len;
	return longest_match(tunnel->config.routes, tunnel->config.route_count, dst);
}

int aggregates_reach(const struct router *router, const struct addr *dst)
{
	int len = -1;

	for (const struct aggregate *one = router->aggregation.by_name; one; one = one->hh.next) {
		int own = reach_of(one, dst);

		len = MAX(len, own);
	}
	return len;
}

static uint8_t services_of(const struct aggregate *aggregate)
{
	return aggregate->config.services ?: AGGREGATE_SERVICES;
}

uint8_t aggregates_services(const struct router *router, const struct addr *dst)
{
	uint8_t services = 0;

	for (const struct aggregate *one = router->aggregation.by_name; one; one = one->hh.next) {
		if (one->up && reach_of(one, dst) >= 0)
			services |= services_of(one);
	}
	return services;
}

bool aggregate_allows(const struct aggregate *aggregate, const struct ride *ride)
{
	const struct aggregate_config *config = &aggregate->config;

	return services_of(aggregate) & ride->services &&
	       (!config->has_priority || ride->any_priority ||
		(ride->priority >= config->priority_min && ride->priority <= config->priority_max));
}

static bool will_do(const struct aggregate *aggregate, const struct ride *ride)
{
	return aggregate->up && aggregate_allows(aggregate, ride) &&
	       reach_of(aggregate, &ride->key.dst) >= 0;
}

/*
 * Higher is better, and 0 will not do. The criteria are in the order of their weight. No
 * reservation leaves the place that it @has for a tunnel without room.
 */
static unsigned int rank_of(const struct aggregate *aggregate, const struct ride *ride,
			    const struct rider *rider, const struct claim *own,
			    const struct aggregate *has)
{
	unsigned int rank;
	bool fits;

	if (!will_do(aggregate, ride))
		return 0;
	fits = !rider_try(aggregate, ride, rider, own);
	if (!fits && has && has != aggregate)
		return 0;
	rank = reach_of(aggregate, &ride->key.dst) + 1;
	rank = 2 * rank +
	       (fits && addr_equal(&aggregate->tunnel->current->request.to, &ride->egress));
	rank = 2 * rank + (has == aggregate);
	rank = 2 * rank + fits;
	rank = 2 * rank + aggregate->config.has_priority;
	return 2 * rank + (services_of(aggregate) != AGGREGATE_SERVICES);
}

struct aggregate *aggregate_choose(const struct router *router, const struct ride *ride,
				   const struct rider *rider, const struct claim *own)
{
	struct aggregate *best = NULL, *has = rider ? rider_aggregate(rider) : NULL;
	unsigned int best_rank = 0;

	if (has && !(claim_is_on(own, has->place) && will_do(has, ride)))
		has = NULL;
	for (struct aggregate *one = router->aggregation.by_name; one; one = one->hh.next) {
		unsigned int rank = rank_of(one, ride, rider, own, has);

		if (rank > best_rank) {
			best = one;
			best_rank = rank;
		}
	}
	return best;
}

/* While it shrinks, nothing is admitted that the new LSP could not hold. */
uint64_t aggregate_capacity(const struct aggregate *aggregate)
{
	const struct tunnel *tunnel = aggregate->tunnel;

	return aggregate->up ? MIN(tunnel->current->granted, tunnel->size ?: UINT64_MAX) : 0;
}

uint64_t aggregate_reserved(const struct aggregate *aggregate)
{
	return admission_reserved(aggregate->router, aggregate->place, POOL_LINK, PRIORITY_LOWEST);
}

void aggregate_limits(const struct router *router, int place, uint64_t *limits)
{
	const struct aggregate *aggregate = aggregate_at(router, place);

	policy_limits(NULL, limits);
	limits[POOL_LINK] = aggregate_capacity(aggregate);
	for (unsigned int psc = 0; aggregate->up && psc < MPLSDS_PSC_COUNT; psc++)
		limits[POOL_PSC + psc] = aggregate->tunnel->current->request.shares[psc] ?:
						 POOL_UNLIMITED;
}

static void announce(struct timer *timer)
{
	policy_changed(container_of(timer, struct router, aggregation.announce));
}

/* From a timer, since the change may come from within the protocol that is to hear of it. */
static void announce_after(struct router *router, uint64_t delay)
{
	timer_start(&router->clock, &router->aggregation.announce, delay, announce);
}

static void aggregate_follow(struct aggregate *aggregate, struct tunnel *tunnel)
{
	bool other = aggregate->tunnel != tunnel;

	aggregate->tunnel = tunnel;
	aggregate->up = tunnel && tunnel->current;
	if (other)
		resize_start(aggregate);
	if (aggregate->up) {
		riders_follow(aggregate);
		admission_enforce(aggregate->router, aggregate->place);
	} else {
		riders_evict(aggregate);
	}
	announce_after(aggregate->router, 0);
}

void aggregate_tunnel_changed(struct tunnel *tunnel)
{
	struct aggregate *aggregate = aggregate_find(tunnel->all->router, tunnel->config.name);

	if (aggregate)
		aggregate_follow(aggregate, tunnel);
}

void aggregate_tunnel_confirmed(struct tunnel *tunnel)
{
	struct aggregate *aggregate = aggregate_find(tunnel->all->router, tunnel->config.name);

	if (aggregate)
		admission_enforce(aggregate->router, aggregate->place);
}

void aggregate_tunnel_gone(struct tunnel *tunnel)
{
	struct aggregate *aggregate = aggregate_find(tunnel->all->router, tunnel->config.name);

	if (aggregate)
		aggregate_follow(aggregate, NULL);
}

void aggregates_label_lost(struct router *router, uint32_t label)
{
	for (struct aggregate *one = router->aggregation.by_name; one; one = one->hh.next) {
		if (one->labels[0] == label || one->labels[1] == label) {
			riders_evict(one);
			announce_after(router, LABEL_RETRY);
		}
	}
}

void aggregate_set(struct tunnels *all, const struct aggregate_config *config)
{
	struct aggregate *aggregate = aggregate_find(all->router, config->tunnel);
	struct aggregation *aggregation = &all->router->aggregation;
	struct prefix *old = aggregate ? aggregate->config.prefixes : NULL;

	if (!aggregate) {
		aggregate = xalloc(sizeof(*aggregate));
		aggregate->config = *config;
		aggregate->router = all->router;
		aggregate->place = --aggregation->last_place;
		aggregate->labels[0] = LABEL_NONE;
		aggregate->labels[1] = LABEL_NONE;
		HASH_ADD_STR(aggregation->by_name, config.tunnel, aggregate);
		HASH_ADD(by_place, aggregation->by_place, place, sizeof(int), aggregate);
	}
	aggregate->config = *config;
	aggregate->config.prefixes = xcopy(config->prefixes,
					   config->prefix_count * sizeof(*config->prefixes));
	free(old);
	aggregate->tunnel = tunnel_find(all, config->tunnel);
	resize_start(aggregate);
	aggregate_follow(aggregate, aggregate->tunnel);
}

void aggregate_del(struct tunnels *all, const char *tunnel)
{
	struct aggregate *aggregate = aggregate_find(all->router, tunnel);
	struct aggregation *aggregation = &all->router->aggregation;

	if (!aggregate)
		return;
	if (aggregate->tunnel)
		tunnel_resize(aggregate->tunnel, 0);
	aggregate_follow(aggregate, NULL);
	HASH_DELETE(by_place, aggregation->by_place, aggregate);
	HASH_DEL(aggregation->by_name, aggregate);
	free(aggregate->config.prefixes);
	free(aggregate);
}

void aggregates_destroy(struct tunnels *all)
{
	struct aggregation *aggregation = &all->router->aggregation;

	while (aggregation->by_name)
		aggregate_del(all, aggregation->by_name->config.tunnel);
	timer_stop(&all->router->clock, &aggregation->announce);
}

void aggregate_print(const struct tunnels *all, struct printer *pr, const char *tunnel)
{
	const struct aggregate *aggregate = aggregate_find(all->router, tunnel);
	uint64_t capacity, reserved;

	if (!aggregate)
		return;
	capacity = aggregate_capacity(aggregate);
	reserved = aggregate_reserved(aggregate);
	print_string(pr, "state", "state", aggregate->up ? "up" : "down");
	if (!aggregate->up)
		print_string(pr, "reason", "reason",
			     aggregate->tunnel ? "the tunnel is down" : "there is no such tunnel");
	print_rate(pr, "bandwidth", "bandwidth", capacity);
	print_rate(pr, "reserved", "reserved", reserved);
	print_rate(pr, "available", "available", capacity - MIN(capacity, reserved));
	print_number(pr, "reservations", "reservations", aggregate->riders);
	if (capacity)
		print_bar(pr, reserved, capacity);
	if (pr->detail < PRINT_COUNTERS)
		return;
	print_break(pr);
	print_object_begin(pr, "counters");
	print_number(pr, "admitted", "admitted", aggregate->admitted);
	print_number(pr, "refused", "refused", aggregate->refused);
	print_number(pr, "resizes", "resizes", aggregate->resizes);
	print_object_end(pr);
}
