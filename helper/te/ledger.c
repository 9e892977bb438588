// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>

#include "lib/alloc.h"
#include "te/ledger.h"

void demand_load(const struct demand *demand, uint64_t *load)
{
	for (unsigned int i = 0; i < TE_CLASS_TYPES; i++) {
		load[POOL_DOLL + i] = i <= demand->class_type ? demand->total : 0;
		load[POOL_CLASS_TYPE + i] = i == demand->class_type ? demand->total : 0;
	}
	memcpy(load + POOL_PSC, demand->shares, sizeof(demand->shares));
	load[POOL_NONE] = 0;
}

struct demand claim_demand(const struct claim *claim)
{
	const uint64_t *share = claim->shares;
	struct demand demand = {
		.total = claim->total,
		.class_type = claim->class_type,
		.setup = claim->setup,
		.hold = claim->hold,
	};

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (claim->pscs & BIT(psc))
			demand.shares[psc] = *share++;
	}
	return demand;
}

void ring_sums(const struct claim *claim, struct sums *sums)
{
	const struct claim *member = claim;
	uint64_t load[POOL_COUNT];
	struct demand demand;

	*sums = (struct sums){};
	for (; member; member = member->partner == claim ? NULL : member->partner) {
		if (!member->counted)
			continue;
		demand = claim_demand(member);
		demand_load(&demand, load);
		for (unsigned int p = member->hold; p < TE_PRIORITIES; p++) {
			for (unsigned int pool = 0; pool < POOL_COUNT; pool++)
				sums->of[p][pool] = MAX(sums->of[p][pool], load[pool]);
		}
	}
}

bool ring_has(const struct claim *ring, const struct claim *claim)
{
	const struct claim *member = ring;

	while (member && member != claim)
		member = member->partner == ring ? NULL : member->partner;
	return member;
}

void claim_count(struct claim *claim, bool counted)
{
	struct sums before, after, *sums = &claim->ledger->sums;

	ring_sums(claim, &before);
	claim->counted = counted;
	ring_sums(claim, &after);
	for (unsigned int p = claim->hold; p < TE_PRIORITIES; p++) {
		for (unsigned int pool = 0; pool < POOL_COUNT; pool++)
			sums->of[p][pool] += after.of[p][pool] - before.of[p][pool];
	}
}

struct ledger *ledger_find(const struct router *router, int ifindex)
{
	struct ledger *ledger;

	HASH_FIND_INT(router->admission.ledgers, &ifindex, ledger);
	return ledger;
}

static struct ledger *ledger_create(struct router *router, int ifindex)
{
	struct ledger *ledger = xalloc(sizeof(*ledger));

	ledger->ifindex = ifindex;
	for (unsigned int p = 0; p < TE_PRIORITIES; p++)
		TAILQ_INIT(&ledger->claims[p]);
	HASH_ADD_INT(router->admission.ledgers, ifindex, ledger);
	return ledger;
}

static struct claim *claim_create(const struct demand *demand)
{
	unsigned int psc, count = 0;
	struct claim *claim;

	for (psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		count += !!demand->shares[psc];
	claim = xalloc(sizeof(*claim) + count * sizeof(*claim->shares));
	claim->total = demand->total;
	claim->class_type = demand->class_type;
	claim->setup = demand->setup;
	claim->hold = demand->hold;
	for (psc = 0, count = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (demand->shares[psc]) {
			claim->pscs |= BIT(psc);
			claim->shares[count++] = demand->shares[psc];
		}
	}
	return claim;
}

static void announce(struct router *router, int ifindex)
{
	const struct te_dev_conf *conf = policy_of_link(router, ifindex);

	if (conf && conf->adjust)
		router->ops->reserved_changed(router, ifindex);
}

struct claim *ledger_enter(struct router *router, const struct claim_request *request,
			   struct claim *partner)
{
	struct claim *claim = claim_create(&request->demand);
	struct ledger *ledger;

	ledger = ledger_find(router, request->ifindex) ?: ledger_create(router, request->ifindex);
	claim->ledger = ledger;
	claim->serial = ++ledger->serial;
	claim->ops = request->ops;
	claim->partner = partner ? partner->partner : claim;
	if (partner)
		partner->partner = claim;
	TAILQ_INSERT_HEAD(&ledger->claims[claim->hold], claim, list);
	ledger->count++;
	claim_count(claim, true);
	announce(router, ledger->ifindex);
	return claim;
}

void ledger_strike(struct router *router, struct claim *claim)
{
	struct ledger *ledger = claim->ledger;
	struct claim *before = claim;

	claim_count(claim, false);
	while (before->partner != claim)
		before = before->partner;
	before->partner = claim->partner;
	claim->partner = claim;
	claim->ledger = NULL;
	if (ledger->bookmark == claim)
		ledger->bookmark = TAILQ_PREV(claim, claim_list, list);
	TAILQ_REMOVE(&ledger->claims[claim->hold], claim, list);
	announce(router, ledger->ifindex);
	if (--ledger->count)
		return;
	HASH_DEL(router->admission.ledgers, ledger);
	free(ledger);
}
