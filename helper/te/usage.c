// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>

#include "lib/rate_list.h"
#include "te/ledger.h"
#include "te/usage.h"

/* A cursor is a holding priority, above the serial of the last claim printed or 0. */
#define CURSOR_SHIFT 56
#define CURSOR_SERIAL ((1ULL << CURSOR_SHIFT) - 1)

struct usage {
	const struct router *router;
	int ifindex;
	struct printer *pr;
	uint64_t limits[POOL_COUNT];
};

struct amounts {
	uint64_t reserved;
	uint64_t unreserved;
};

static uint64_t reserved_in(const struct usage *u, unsigned int pool)
{
	return admission_reserved(u->router, u->ifindex, pool, PRIORITY_LOWEST);
}

static struct amounts of_pool(const struct usage *u, unsigned int pool)
{
	return (struct amounts){ reserved_in(u, pool),
				 MIN(u->limits[pool] - reserved_in(u, pool),
				     u->limits[POOL_LINK] - reserved_in(u, POOL_LINK)) };
}

/* What the Class-Type holds at that priority or a higher one, and what more it could get there. */
static struct amounts of_class(const struct usage *u, unsigned int class_type,
			       unsigned int priority)
{
	return (struct amounts){
		admission_reserved(u->router, u->ifindex, POOL_CLASS_TYPE + class_type, priority),
		admission_unreserved(u->router, u->ifindex, class_type, priority),
	};
}

static void row_begin(struct printer *pr, const char *key, struct amounts amounts)
{
	print_break(pr);
	print_object_begin(pr, key);
	print_bar(pr, amounts.reserved, amounts.reserved + amounts.unreserved);
}

static void print_amounts(struct printer *pr, struct amounts amounts)
{
	print_rate(pr, "reserved", "reserved", amounts.reserved);
	print_rate(pr, "unreserved", "unreserved", amounts.unreserved);
}

/* Text has only the priorities at which something changes, and none if nothing does. */
static void print_priorities(const struct usage *u, unsigned int class_type)
{
	struct amounts last = of_class(u, class_type, PRIORITY_LOWEST);
	struct printer *pr = u->pr;

	print_array_begin(pr, "priorities");
	for (unsigned int priority = 0; priority < TE_PRIORITIES; priority++) {
		struct amounts amounts = of_class(u, class_type, priority);

		if (!pr->json && !memcmp(&amounts, &last, sizeof(last)))
			continue;
		last = amounts;
		row_begin(pr, "", amounts);
		print_number(pr, NULL, "class-type", class_type);
		print_number(pr, "priority", "priority", priority);
		print_amounts(pr, amounts);
		print_object_end(pr);
	}
	print_array_end(pr);
}

static void print_class_types(const struct usage *u)
{
	const struct te_class_conf *classes = u->router->policy.classes;
	uint32_t known = BIT(0) | policy_of_link(u->router, u->ifindex)->has_bc;

	for (unsigned int i = 0; i < TE_CLASSES; i++)
		known |= classes[i].used ? BIT(classes[i].class_type) : 0;
	print_array_begin(u->pr, "class_types");
	for (unsigned int class_type = 0; class_type < TE_CLASS_TYPES; class_type++) {
		struct amounts amounts = of_class(u, class_type, PRIORITY_LOWEST);

		if (!(known & BIT(class_type)) && !amounts.reserved)
			continue;
		row_begin(u->pr, "", amounts);
		print_number(u->pr, "class_type", "class-type", class_type);
		print_amounts(u->pr, amounts);
		print_priorities(u, class_type);
		print_object_end(u->pr);
	}
	print_array_end(u->pr);
}

static void print_te_classes(const struct usage *u)
{
	print_array_begin(u->pr, "te_classes");
	for (unsigned int i = 0; i < TE_CLASSES; i++) {
		const struct te_class_conf *class = &u->router->policy.classes[i];
		struct amounts amounts = of_class(u, class->class_type, class->priority);

		if (!class->used)
			continue;
		row_begin(u->pr, "", amounts);
		print_flag(u->pr, NULL, "te-class", true);
		te_class_print(u->pr, i, class);
		print_amounts(u->pr, amounts);
		print_object_end(u->pr);
	}
	print_array_end(u->pr);
}

static void print_pscs(const struct usage *u)
{
	print_array_begin(u->pr, "pscs");
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		struct amounts amounts = of_pool(u, POOL_PSC + psc);

		if (u->limits[POOL_PSC + psc] == POOL_UNLIMITED && !amounts.reserved)
			continue;
		row_begin(u->pr, "", amounts);
		print_string(u->pr, "psc", "psc", psc_table[psc].name);
		print_amounts(u->pr, amounts);
		print_object_end(u->pr);
	}
	print_array_end(u->pr);
}

void usage_print_pools(const struct router *router, int ifindex, struct printer *pr)
{
	struct usage u = { router, ifindex, pr };

	policy_limits(policy_of_link(router, ifindex), u.limits);
	row_begin(pr, "link", of_pool(&u, POOL_LINK));
	print_flag(pr, NULL, "link", true);
	print_amounts(pr, of_pool(&u, POOL_LINK));
	print_object_end(pr);
	print_class_types(&u);
	print_te_classes(&u);
	print_pscs(&u);
}

static void print_claim(const struct claim *claim, struct printer *pr)
{
	static const struct rate_list shares = { &term_psc, "psc" };
	const struct demand demand = claim_demand(claim);

	print_break(pr);
	print_object_begin(pr, "");
	print_flag(pr, NULL, "lsp", true);
	claim->ops->print(claim->slot, pr);
	print_rate(pr, "bandwidth", "bandwidth", demand.total);
	rate_list_print(pr, "psc_bandwidth", "psc", &shares, demand.shares, claim->pscs);
	print_number(pr, "class_type", "class-type", demand.class_type);
	print_number(pr, "setup_priority", "priority", demand.setup);
	print_number(pr, "hold_priority", "", demand.hold);
	print_flag(pr, "shared", "shared", claim->partner != claim);
	print_object_end(pr);
}

/* The first claim of the priority that is older than @serial. A lone reader finds it at once. */
static struct claim *resume(const struct ledger *ledger, unsigned int hold, uint64_t serial)
{
	struct claim *claim = ledger->bookmark;

	if (!serial || !claim || claim->hold != hold || claim->serial < serial)
		claim = TAILQ_FIRST(&ledger->claims[hold]);
	while (claim && serial && claim->serial >= serial)
		claim = TAILQ_NEXT(claim, list);
	return claim;
}

bool usage_print_claims(struct router *router, int ifindex, struct printer *pr, uint64_t *cursor,
			unsigned int budget)
{
	struct ledger *ledger = ledger_find(router, ifindex);

	for (uint64_t hold = *cursor >> CURSOR_SHIFT; ledger && hold < TE_PRIORITIES;
	     *cursor = ++hold << CURSOR_SHIFT) {
		struct claim *claim = resume(ledger, hold, *cursor & CURSOR_SERIAL);

		for (; claim; claim = TAILQ_NEXT(claim, list)) {
			if (!budget--)
				return true;
			print_claim(claim, pr);
			ledger->bookmark = claim;
			*cursor = hold << CURSOR_SHIFT | claim->serial;
		}
	}
	return false;
}
