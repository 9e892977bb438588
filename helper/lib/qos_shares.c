// SPDX-License-Identifier: GPL-2.0
/*
 * Per-PSC resource adjustment (RFC 3270 appendix B.3). A class whose share is less than its
 * reservations is raised, and the others give up as much, so that the rates still add up.
 */
#include <errno.h>
#include <sys/param.h>

#include "lib/qos.h"
#include "lib/units.h"

/* Who gives way, in turn. */
enum tier {
	TIER_DEFAULT,  /* classes without a named rate, down to what they need */
	TIER_NAMED,    /* the others likewise */
	TIER_HEADROOM, /* all, down to their reservations */
	TIER_FLOOR,    /* and below a thousandth of the link */
	TIER_RESERVED, /* these do not fit */
	TIERS
};

/*
 * A reservation counts bytes of IP, and the tree whole frames. An eighth more is room for an
 * Ethernet header and two labels on packets of 176 bytes and up.
 */
static uint64_t with_headroom(uint64_t reserved)
{
	return reserved + reserved / 8;
}

static uint64_t slack_of(const struct qos *qos, unsigned int psc, uint64_t rate, enum tier tier)
{
	bool vital = psc == MPLSDS_PSC_DF || psc == MPLSDS_PSC_CS6;
	/* HTB takes no rate of 0. */
	uint64_t least = vital ? qos->rate / 100 : 1;

	if (tier == TIER_DEFAULT && qos->classes[psc].rate)
		return 0;
	/* HTB keeps a class's debt as time, and through a change of rate: up to a minute of it. */
	if (tier < TIER_FLOOR)
		least = MAX(least, qos->rate / 1000);
	if (tier <= TIER_NAMED)
		least = MAX(least, with_headroom(qos->reserved[psc]));
	else if (tier <= TIER_FLOOR)
		least = MAX(least, qos->reserved[psc]);
	return rate > least ? rate - least : 0;
}

/* Takes up to @excess from the classes of a tier, in proportion. Returns what is left of it. */
static uint64_t give_way(const struct qos *qos, struct qos_share *shares, enum tier tier,
			 uint64_t excess)
{
	uint64_t total = 0;

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		total += slack_of(qos, psc, shares[psc].rate, tier);
	for (unsigned int psc = 0; total && excess; psc++) {
		uint64_t slack = slack_of(qos, psc, shares[psc].rate, tier);
		/* Rounded up. The product of two rates is beyond 64 bits. */
		double part = (double)slack / (double)total * (double)MIN(excess, total) + 1;
		uint64_t cut = MIN((uint64_t)part, MIN(slack, excess));

		shares[psc].rate -= cut;
		excess -= cut;
		total -= slack;
	}
	return excess;
}

void qos_shares_cover(const struct qos *qos, struct qos_share *shares)
{
	uint64_t before = 0, after = 0, excess;

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		before += shares[psc].rate;
		shares[psc].rate = MAX(shares[psc].rate, with_headroom(qos->reserved[psc]));
		after += shares[psc].rate;
	}
	excess = after - MIN(after, MAX(before, qos->rate));
	for (enum tier tier = 0; tier < TIERS; tier++)
		excess = give_way(qos, shares, tier, excess);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		shares[psc].ceil = MAX(shares[psc].ceil, shares[psc].rate);
}

int qos_check_covered(const struct qos_plan *plan, struct error *err)
{
	char reserved[UNITS_SIZE], rate[UNITS_SIZE], link[UNITS_SIZE];

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (plan->classes[psc].rate >= plan->reserved[psc].rate)
			continue;
		return error_refused(err, ERANGE,
				     "the reservations do not fit the qos rate of %s: %s gets %s of its %s",
				     units_format_rate(link, plan->link.rate), psc_table[psc].name,
				     units_format_rate(rate, plan->classes[psc].rate),
				     units_format_rate(reserved, plan->reserved[psc].rate));
	}
	return 0;
}
