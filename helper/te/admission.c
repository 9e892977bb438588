// SPDX-License-Identifier: GPL-2.0
/*
 * Both bandwidth constraints models, and the limits per PSC, are one rule here: no pool may hold
 * more than its limit. Whether a demand fits is read from the ledger's sums. Only a preemption
 * walks the claims.
 */
#include <sys/param.h>

#include "lib/alloc.h"
#include "te/ledger.h"
#include "te/rider.h"

/* Owners told in one turn. */
#define NOTIFY_STEP 256

static void notify(struct timer *timer)
{
	struct router *router = container_of(timer, struct router, admission.notify);
	struct claim_list *lost = &router->admission.lost;

	for (unsigned int i = 0; i < NOTIFY_STEP && !TAILQ_EMPTY(lost); i++) {
		const struct claim claim = *TAILQ_FIRST(lost);

		claim_release(router, claim.slot);
		claim.ops->lost(claim.slot, claim.loss);
	}
	if (!TAILQ_EMPTY(lost))
		timer_start(&router->clock, timer, 1, notify);
}

static void claim_lose(struct router *router, struct claim *claim, enum claim_loss loss)
{
	ledger_strike(router, claim);
	claim->loss = loss;
	TAILQ_INSERT_TAIL(&router->admission.lost, claim, list);
	if (!timer_is_running(&router->admission.notify))
		timer_start(&router->clock, &router->admission.notify, 0, notify);
}

void claim_release(struct router *router, struct claim **slot)
{
	struct admission *admission = &router->admission;
	struct claim *claim = *slot;

	if (!claim)
		return;
	if (claim->ledger)
		ledger_strike(router, claim);
	else
		TAILQ_REMOVE(&admission->lost, claim, list);
	if (TAILQ_EMPTY(&admission->lost))
		timer_stop(&router->clock, &admission->notify);
	free(claim);
	*slot = NULL;
}

/* Two LSPs with a setup priority above their holding one could preempt each other for ever. */
static uint8_t strength(uint8_t setup, uint8_t hold)
{
	return MAX(setup, hold);
}

static void limits_of(const struct router *router, int ifindex, uint64_t *limits)
{
	if (ifindex < 0)
		aggregate_limits(router, ifindex, limits);
	else
		policy_limits(policy_of_link(router, ifindex), limits);
}

/* Whether a pool is over its limit; with @claim, one that it draws on. */
static bool is_over(const struct ledger *ledger, const uint64_t *limits, const struct claim *claim)
{
	uint64_t load[POOL_COUNT];
	struct demand demand;

	if (claim) {
		demand = claim_demand(claim);
		demand_load(&demand, load);
	}
	for (unsigned int pool = 0; pool < POOL_COUNT; pool++) {
		if (ledger->sums.of[PRIORITY_LOWEST][pool] > limits[pool] && (!claim || load[pool]))
			return true;
	}
	return false;
}

/*
 * Brings every pool within its limit, for the sake of @newcomer or, if that is NULL, of the limits
 * themselves. Victims are taken from the least important on, the newest first. A late one may make
 * earlier ones needless, so each is then offered its place back, the most important first.
 */
static void shed(struct router *router, struct ledger *ledger, const struct claim *newcomer)
{
	int safe = newcomer ? strength(newcomer->setup, newcomer->hold) : -1;
	struct claim *claim, *victims = NULL;
	uint64_t limits[POOL_COUNT];

	limits_of(router, ledger->ifindex, limits);
	for (int priority = PRIORITY_LOWEST; priority > safe; priority--) {
		TAILQ_FOREACH(claim, &ledger->claims[priority], list) {
			if (!is_over(ledger, limits, NULL))
				break;
			if (!is_over(ledger, limits, claim) || ring_has(newcomer, claim))
				continue;
			claim_count(claim, false);
			claim->next_victim = victims;
			victims = claim;
		}
	}
	for (claim = victims; claim; claim = claim->next_victim) {
		claim_count(claim, true);
		if (is_over(claim->ledger, limits, NULL))
			claim_lose(router, claim, newcomer ? CLAIM_PREEMPTED : CLAIM_OVER_LIMIT);
	}
}

void admission_enforce(struct router *router, int ifindex)
{
	struct ledger *ledger = ledger_find(router, ifindex);

	if (ledger)
		shed(router, ledger, NULL);
}

bool claim_is_on(const struct claim *claim, int ifindex)
{
	return claim && claim->ledger && claim->ledger->ifindex == ifindex;
}

/* Fills in the most that the request could have of each pool, by preempting all that it may. */
static void room_find(const struct router *router, const struct claim *own,
		      const struct claim_request *request, uint64_t *room)
{
	const struct ledger *ledger = ledger_find(router, request->ifindex);
	const struct claim *ring = claim_is_on(own, request->ifindex) ? own : request->partner;
	unsigned int setup = strength(request->demand.setup, request->demand.hold);
	struct sums shared;

	limits_of(router, request->ifindex, room);
	ring_sums(claim_is_on(ring, request->ifindex) ? ring : NULL, &shared);
	for (unsigned int pool = 0; ledger && pool < POOL_COUNT; pool++) {
		if (room[pool] != POOL_UNLIMITED)
			room[pool] -= ledger->sums.of[setup][pool] - shared.of[setup][pool];
	}
}

unsigned int claim_try(const struct router *router, const struct claim *own,
		       const struct claim_request *request)
{
	uint64_t room[POOL_COUNT], load[POOL_COUNT];

	room_find(router, own, request, room);
	demand_load(&request->demand, load);
	for (unsigned int pool = POOL_LINK; pool < POOL_COUNT; pool++) {
		if (load[pool] > room[pool])
			return pool;
	}
	return POOL_NONE;
}

uint64_t claim_room(const struct router *router, const struct claim *own,
		    const struct claim_request *request)
{
	uint64_t room[POOL_COUNT], load[POOL_COUNT], most = POOL_UNLIMITED;

	room_find(router, own, request, room);
	demand_load(&request->demand, load);
	for (unsigned int pool = POOL_LINK; pool < POOL_COUNT; pool++) {
		if (load[pool])
			most = MIN(most, room[pool]);
	}
	return most;
}

static bool is_granted(const struct claim *claim, const struct demand *wanted)
{
	struct demand demand = claim_demand(claim);

	return demand.total == wanted->total && demand.class_type == wanted->class_type &&
	       demand.setup == wanted->setup && demand.hold == wanted->hold &&
	       !memcmp(demand.shares, wanted->shares, sizeof(demand.shares));
}

unsigned int claim_set(struct router *router, struct claim **slot,
		       const struct claim_request *request)
{
	struct claim *ring = claim_is_on(*slot, request->ifindex) ? *slot : request->partner;
	struct claim *claim = NULL;
	unsigned int pool;

	if (*slot && !(*slot)->ledger)
		return POOL_NONE;
	if (claim_is_on(*slot, request->ifindex) && is_granted(*slot, &request->demand))
		return POOL_NONE;
	pool = claim_try(router, *slot, request);
	if (pool)
		return pool;
	if (request->demand.total)
		claim = ledger_enter(router, request,
				     claim_is_on(ring, request->ifindex) ? ring : NULL);
	claim_release(router, slot);
	if (claim) {
		*slot = claim;
		claim->slot = slot;
		shed(router, claim->ledger, claim);
	}
	return POOL_NONE;
}

const char *claim_loss_text(enum claim_loss loss)
{
	return loss == CLAIM_OVER_LIMIT ? "preempted, since a limit was lowered" :
					  "preempted by a more important LSP";
}

uint64_t admission_reserved(const struct router *router, int ifindex, unsigned int pool,
			    unsigned int priority)
{
	const struct ledger *ledger = ledger_find(router, ifindex);

	return ledger ? ledger->sums.of[priority][pool] : 0;
}

uint64_t admission_unreserved(const struct router *router, int ifindex, unsigned int class_type,
			      unsigned int priority)
{
	const struct claim_request request = {
		.ifindex = ifindex,
		.demand = { .total = 1, .class_type = class_type, .setup = priority },
	};

	return claim_room(router, NULL, &request);
}
