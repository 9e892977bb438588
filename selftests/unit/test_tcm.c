// SPDX-License-Identifier: GPL-2.0
/*
 * The module's markers against section 3 of RFC 2697 and of RFC 2698.
 *
 * There, whole tokens arrive on a clock that ticks from time 0. The module pours fractions, and
 * loses the phase of that clock while a bucket is full. So the two must agree exactly on packets
 * that arrive on a tick, and to within a token per bucket on others.
 */
#include "../../kmod/tcm.h"
#include "harness.h"

#define SECOND 1000000000ULL
#define YEAR (365ULL * 86400 * SECOND)
#define PACKETS 20000

/* Whole bytes. The RFCs' Te and Tp are both @tx. */
struct model {
	struct tcm_params p;
	__int128 tc, tx;
	uint64_t time;
};

static __int128 ticks(uint64_t rate, uint64_t from, uint64_t to)
{
	return (__int128)rate * to / SECOND - (__int128)rate * from / SECOND;
}

static __int128 at_most(__int128 value, __int128 limit)
{
	return value < limit ? value : limit;
}

static void model_advance(struct model *m, uint64_t time)
{
	__int128 total = m->tc + ticks(m->p.cir, m->time, time);

	m->tc = at_most(total, m->p.cbs);
	m->tx += m->p.pir ? ticks(m->p.pir, m->time, time) : total - m->tc;
	m->tx = at_most(m->tx, m->p.xbs);
	m->time = time;
}

static enum tcm_colour model_colour(const struct model *m, enum tcm_colour before, int64_t b)
{
	if (m->p.pir) {
		if (before == TCM_RED || m->tx - b < 0)
			return TCM_RED;
		return before == TCM_YELLOW || m->tc - b < 0 ? TCM_YELLOW : TCM_GREEN;
	}
	if (before == TCM_GREEN && m->tc - b >= 0)
		return TCM_GREEN;
	return before != TCM_RED && m->tx - b >= 0 ? TCM_YELLOW : TCM_RED;
}

static void model_charge(struct model *m, enum tcm_colour colour, int64_t b)
{
	if (colour == TCM_GREEN)
		m->tc -= b;
	if (colour == TCM_YELLOW || (colour == TCM_GREEN && m->p.pir))
		m->tx -= b;
}

static uint64_t gcd(uint64_t a, uint64_t b)
{
	return b ? gcd(b, a % b) : a;
}

/* Bursts, gaps that offer about three times the rate, pauses, and long idle times. */
static uint64_t random_gap(uint64_t *seed, uint64_t rate, uint32_t largest)
{
	uint64_t typical = largest * SECOND / rate + 1;
	uint64_t kind = random_below(seed, 1000);

	if (kind < 300)
		return 0;
	if (kind < 990)
		return random_below(seed, typical / 2 + 2);
	if (kind < 997)
		return random_below(seed, 20 * typical);
	return random_below(seed, (YEAR >> random_below(seed, 30)) + 1);
}

static void compare(const struct tcm_params *p, bool aware, bool on_ticks, uint32_t largest)
{
	uint64_t step = on_ticks ? SECOND / gcd(SECOND, gcd(p->cir, p->pir)) : 1;
	struct model m = { .p = *p, .tc = p->cbs, .tx = p->xbs };
	uint64_t seed = p->cir + p->pir + aware, time = 0;
	/* The module's clock wraps on the way. */
	uint64_t epoch = -SECOND;
	unsigned int seen[TCM_COLOURS] = {};
	int slack = on_ticks ? 0 : 2;
	struct tcm tcm;

	tcm_init(&tcm, p, epoch);
	for (int i = 0; i < PACKETS; i++) {
		enum tcm_colour before = aware ? random_below(&seed, TCM_COLOURS) : TCM_GREEN;
		int64_t b = 1 + random_below(&seed, largest);
		enum tcm_colour colour;

		time += random_gap(&seed, p->cir, largest) / step * step;
		model_advance(&m, time);
		/* Try the very edge of a bucket too. */
		if (!random_below(&seed, 8))
			b = at_most((i % 2 ? m.tc : m.tx) + random_below(&seed, 2), largest);
		b = b > 0 ? b : 1;

		colour = tcm_mark(&tcm, epoch + time, before, b, b);
		assert_in_range(colour, model_colour(&m, before, b - slack),
				model_colour(&m, before, b + slack));
		model_charge(&m, colour, b);
		seen[colour]++;
	}
	assert_true(seen[TCM_GREEN] > 0 || !p->cbs);
	assert_true(seen[TCM_YELLOW] > 0 || !p->xbs);
	assert_true(seen[TCM_RED] > 0);
}

static void compare_all_ways(const struct tcm_params *p, uint32_t largest)
{
	for (int way = 0; way < 4; way++)
		compare(p, way & 1, way & 2, largest);
}

/* 8 kbit/s to 100 Gbit/s */
static const uint64_t rates[] = {
	1000, 8000, 193000, 1250000, 19440001, 125000000, 1250000000, 12500000000,
};

static void single_rate(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		compare_all_ways(&(struct tcm_params){ rates[i], 0, 3000, 6000 }, 1500);
		compare_all_ways(&(struct tcm_params){ rates[i], 0, 20000, 0 }, 9000);
		compare_all_ways(&(struct tcm_params){ rates[i], 0, 0, 3000 }, 1500);
	}
}

static void two_rates(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		compare_all_ways(&(struct tcm_params){ rates[i], 2 * rates[i], 3000, 6000 }, 1500);
		compare_all_ways(&(struct tcm_params){ rates[i], rates[i], 9000, 20000 }, 9000);
	}
}

static void the_largest_profiles(void **state)
{
	struct tcm_params p = { MPLSDS_MAX_RATE, 0, MPLSDS_MAX_BURST, MPLSDS_MAX_BURST };

	compare_all_ways(&p, MPLSDS_MAX_BURST / 4);
	p.cir = MPLSDS_MAX_RATE / 2;
	p.pir = MPLSDS_MAX_RATE;
	compare_all_ways(&p, MPLSDS_MAX_BURST / 4);
}

static void any_idle_time_fills_both_buckets_and_no_more(void **state)
{
	struct tcm_params p = { MPLSDS_MAX_RATE, 0, MPLSDS_MAX_BURST, MPLSDS_MAX_BURST };
	struct tcm tcm;

	for (int shift = 22; shift < 64; shift++) {
		tcm_init(&tcm, &p, 0);
		for (uint64_t round = 0; round < 2; round++) {
			uint64_t now = round << shift;

			assert_int_equal(tcm_mark(&tcm, now, TCM_GREEN, p.cbs, p.cbs), TCM_GREEN);
			assert_int_equal(tcm_mark(&tcm, now, TCM_GREEN, p.xbs, p.xbs), TCM_YELLOW);
			assert_int_equal(tcm_mark(&tcm, now, TCM_GREEN, 1, 1), TCM_RED);
		}
	}
}

static void the_lowest_rate_loses_no_fraction(void **state)
{
	struct tcm tcm;

	tcm_init(&tcm, &(struct tcm_params){ .cir = 1, .cbs = 1 }, 0);
	assert_int_equal(tcm_mark(&tcm, 0, TCM_GREEN, 1, 1), TCM_GREEN);
	for (uint64_t now = 999; now < SECOND; now += 1000)
		assert_int_equal(tcm_mark(&tcm, now, TCM_GREEN, 1, 1), TCM_RED);
	assert_int_equal(tcm_mark(&tcm, SECOND, TCM_GREEN, 1, 1), TCM_GREEN);
}

static void aggregates_keep_the_rate(void **state)
{
	struct tcm_params p = { .cir = 1250000, .cbs = 3000 };
	uint64_t green = 0, aggregate = 65000;
	struct tcm tcm;

	tcm_init(&tcm, &p, 0);
	for (uint64_t now = 0; now <= 10 * SECOND; now += SECOND / 1000)
		if (tcm_mark(&tcm, now, TCM_GREEN, 1500, aggregate) == TCM_GREEN)
			green += aggregate;
	assert_in_range(green, 10 * p.cir - aggregate, 10 * p.cir + p.cbs + aggregate);
}

int main(void)
{
	static const struct CMUnitTest tcm[] = {
		cmocka_unit_test(single_rate),
		cmocka_unit_test(two_rates),
		cmocka_unit_test(the_largest_profiles),
		cmocka_unit_test(any_idle_time_fills_both_buckets_and_no_more),
		cmocka_unit_test(the_lowest_rate_loses_no_fraction),
		cmocka_unit_test(aggregates_keep_the_rate),
	};

	return cmocka_run_group_tests(tcm, NULL, NULL);
}
