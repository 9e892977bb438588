// SPDX-License-Identifier: GPL-2.0
/* The admission engine: the RFCs' examples, and random histories beside a brute-force model. */
#include <math.h>
#include <sys/param.h>

#include "harness.h"
#include "lib/alloc.h"
#include "sim.h"

#define LINK 2
#define HOLDERS 12
#define NOBODY (-1)
#define DF MPLSDS_PSC_DF
#define EF MPLSDS_PSC_EF

/* Holders 2N and 2N+1 are partners if @sharing. */
static struct holder {
	struct claim *claim;
	struct demand demand;
	enum claim_loss loss;
} holders[HOLDERS];

static bool sharing;
static struct sim *sim;
static struct router *router;
static struct te_dev_conf conf;

static void on_lost(struct claim **slot, enum claim_loss loss)
{
	assert_null(*slot);
	container_of(slot, struct holder, claim)->loss = loss;
}

static int start(void **state)
{
	sim = sim_create(2, 1);
	sim_connect(sim, 0, 1, 1);
	sim_start(sim->nodes);
	router = &sim->nodes[0].router;
	conf = (struct te_dev_conf){ .dev = "eth0" };
	sharing = false;
	return 0;
}

static int finish(void **state)
{
	for (int i = 0; i < HOLDERS; i++)
		claim_release(router, &holders[i].claim);
	sim_destroy(sim);
	return 0;
}

static void settle(void)
{
	for (int i = 0; i < HOLDERS; i++)
		holders[i].loss = 0;
	sim_run(sim, 1);
}

static void configure(void)
{
	policy_dev_set(router, &conf);
	settle();
}

static unsigned int admit(int i, struct demand demand)
{
	static const struct claim_ops ops = { .lost = on_lost };
	const struct claim_request request = { &ops, LINK, demand,
					       sharing ? holders[i ^ 1].claim : NULL };
	unsigned int pool = claim_set(router, &holders[i].claim, &request);

	if (!pool)
		holders[i].demand = demand;
	settle();
	return pool;
}

static unsigned int ask(int i, unsigned int mbits, uint8_t class_type, uint8_t setup, uint8_t hold)
{
	return admit(i, (struct demand){ MBIT(mbits), {}, class_type, setup, hold });
}

/* A bit for each holder that has a claim. */
static unsigned int held(void)
{
	unsigned int set = 0;

	for (int i = 0; i < HOLDERS; i++)
		set |= holders[i].claim ? BIT(i) : 0;
	return set;
}

static void limit(unsigned int mbits, unsigned int bc0, unsigned int bc1)
{
	conf.bandwidth = MBIT(mbits);
	conf.bc[0] = MBIT(bc0);
	conf.bc[1] = MBIT(bc1);
	conf.has_bc = BIT(0) | BIT(1);
	configure();
}

/* RFC 4125 section 3: data and voice may have 2 and 1 Gbit/s of 2.5. */
static void maximum_allocation_example(void **state)
{
	limit(2500, 2000, 1000);
	assert_int_equal(ask(0, 1001, 1, 7, 7), POOL_CLASS_TYPE + 1);
	assert_int_equal(ask(0, 2001, 0, 7, 7), POOL_CLASS_TYPE);
	assert_int_equal(ask(0, 2000, 0, 7, 7), POOL_NONE);
	assert_int_equal(admission_unreserved(router, LINK, 1, 7), MBIT(500));
	assert_int_equal(admission_unreserved(router, LINK, 1, 6), MBIT(1000));
	assert_int_equal(ask(1, 501, 1, 7, 7), POOL_LINK);
	assert_int_equal(ask(1, 500, 1, 7, 7), POOL_NONE);
}

/* RFC 4127 section 4: voice may have 1.5 Gbit/s, and voice and data together 2.5. */
static void russian_dolls_example(void **state)
{
	conf.rdm = true;
	limit(2500, 2500, 1500);
	assert_int_equal(ask(0, 2500, 0, 7, 7), POOL_NONE);
	assert_int_equal(ask(0, 500, 0, 7, 7), POOL_NONE);
	assert_int_equal(ask(1, 1000, 2, 7, 7), POOL_NONE);
	assert_int_equal(admission_unreserved(router, LINK, 1, 7), MBIT(500));
	assert_int_equal(admission_unreserved(router, LINK, 0, 7), MBIT(1000));
	assert_int_equal(ask(2, 501, 1, 7, 7), POOL_DOLL + 1);
}

/* RFC 4124 section 4.4.5: who may preempt whom, when each fills the link. */
static void te_class_example(void **state)
{
	static const struct demand lsps[] = {
		{ MBIT(10), {}, 1, 0, 0 }, /* large voice */
		{ MBIT(10), {}, 1, 1, 0 }, /* small voice */
		{ MBIT(10), {}, 0, 2, 1 }, /* large data */
		{ MBIT(10), {}, 0, 2, 2 }, /* small data */
	};
	static const unsigned int victims[] = { BIT(2) | BIT(3), BIT(3), 0, 0 };
	static const uint8_t classes[][2] = { { 1, 0 }, { 1, 1 }, { 0, 1 }, { 0, 2 } };

	limit(10, 10, 10);
	for (int i = 0; i < 4; i++)
		policy_class_set(router, i,
				 &(struct te_class_conf){ true, classes[i][0], classes[i][1] });
	for (int late = 0; late < 4; late++) {
		assert_int_equal(policy_check(router, LINK, &lsps[late], context_spec(NULL)), 0);
		for (int early = 0; early < 4; early++) {
			claim_release(router, &holders[1].claim);
			assert_int_equal(admit(0, lsps[early]), POOL_NONE);
			admit(1, lsps[late]);
			assert_int_equal(held(), victims[late] & BIT(early) ? BIT(1) : BIT(0));
		}
	}
}

static void preemption_is_sparing(void **state)
{
	limit(20, 20, 8);
	ask(0, 1, 0, 7, 7);
	ask(1, 10, 0, 6, 6);
	ask(2, 4, 1, 5, 5);
	ask(3, 4, 1, 2, 2);
	/* Not even by preempting all that it may. */
	assert_int_equal(ask(4, 5, 1, 3, 3), POOL_CLASS_TYPE + 1);
	assert_int_equal(held(), 0x0f);
	/* The least important is of no help, and then is not needed. */
	assert_int_equal(ask(4, 4, 1, 3, 3), POOL_NONE);
	assert_int_equal(held(), 0x1b);
	assert_int_equal(holders[2].loss, CLAIM_PREEMPTED);
	assert_int_equal(ask(5, 9, 0, 0, 0), POOL_NONE);
	assert_int_equal(held(), 0x39);
	limit(20, 20, 7);
	assert_int_equal(held(), 0x29);
	assert_int_equal(holders[4].loss, CLAIM_OVER_LIMIT);
}

static void rates_from_the_wire(void **state)
{
	static const float bad[] = { -1, NAN, INFINITY, -INFINITY, 41e12F };
	uint64_t rate;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(rate_from_float(bad[i], &rate));
	assert_true(rate_from_float(0.25F, &rate) && rate == 1);
	assert_true(rate_from_float(-0.0F, &rate) && rate == 0);
	assert_true(rate_from_float(rate_to_float(MBIT(1000)), &rate) && rate == MBIT(1000));
	/* The nearest float is 12,500,000,768. */
	assert_true(rate_from_float(rate_to_float(12500000700), &rate) && rate == 12499999744);
}

/* What the holders in @set have of Class-Types @min to @max, or of @psc. */
static uint64_t model_sum(const struct holder *all, unsigned int set, int min, int max, int psc)
{
	uint64_t sum = 0, part[HOLDERS] = {};

	for (int i = 0; i < HOLDERS; i++) {
		const struct demand *demand = &all[i].demand;

		if (set & BIT(i) && demand->class_type >= min && demand->class_type <= max)
			part[i] = psc == NOBODY ? demand->total : demand->shares[psc];
	}
	for (int i = 0; i < HOLDERS; i += 2)
		sum += MAX(part[i], part[i + 1]);
	return sum;
}

static bool model_fits(const struct holder *all, unsigned int set)
{
	bool fits = model_sum(all, set, 0, 7, NOBODY) <= conf.bandwidth;

	for (int c = 0; c < 8; c++) {
		if (conf.has_bc & BIT(c))
			fits &= model_sum(all, set, c, conf.rdm ? 7 : c, NOBODY) <= conf.bc[c];
	}
	for (int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (conf.has_psc & BIT(psc))
			fits &= model_sum(all, set, 0, 7, psc) <= conf.psc[psc];
	}
	return fits;
}

static unsigned int holding_at(const struct holder *all, unsigned int set, int priority)
{
	for (int i = 0; i < HOLDERS; i++)
		set &= all[i].demand.hold > priority ? ~BIT(i) : ~0U;
	return set;
}

/* Of @before, those in @safe have stayed; each loser had to go, and was told. */
static void judge(unsigned int before, unsigned int safe, enum claim_loss loss)
{
	unsigned int after = held();

	assert_int_equal(after & safe, safe);
	assert_true(model_fits(holders, after));
	for (int i = 0; i < HOLDERS; i++) {
		bool lost = before & ~after & BIT(i);

		assert_int_equal(holders[i].loss, lost ? loss : 0);
		if (!lost)
			continue;
		assert_false(model_fits(holders, after | BIT(i)));
		/* All of the less important would not have been enough. */
		assert_false(model_fits(holders, safe | holding_at(holders, before,
								   holders[i].demand.hold)));
	}
	for (int p = 0; p < 8; p++) {
		unsigned int set = holding_at(holders, after, p);

		assert_int_equal(admission_reserved(router, LINK, POOL_LINK, p),
				 model_sum(holders, set, 0, 7, NOBODY));
		assert_int_equal(admission_reserved(router, LINK, POOL_PSC + EF, p),
				 model_sum(holders, set, 0, 7, EF));
	}
}

static struct demand random_demand(uint64_t *seed, uint64_t most)
{
	struct demand demand = {};

	demand.class_type = random_below(seed, 8);
	demand.setup = random_below(seed, 8);
	demand.hold = random_below(seed, 8);
	demand.shares[DF] = random_below(seed, 2) * random_below(seed, most);
	demand.shares[EF] = random_below(seed, 2) * random_below(seed, most);
	demand.total = demand.shares[DF] + demand.shares[EF] ?: 1 + random_below(seed, most);
	return demand;
}

static void random_limits(uint64_t *seed)
{
	unsigned int before = held();

	conf.bandwidth = 40 + random_below(seed, 80);
	conf.rdm = random_below(seed, 2);
	conf.has_bc = random_below(seed, 128) << 1;
	conf.has_psc = random_below(seed, 2) << EF | random_below(seed, 2) << DF;
	for (int c = 0; c < 8; c++)
		conf.bc[c] = random_below(seed, conf.bandwidth);
	conf.psc[DF] = random_below(seed, 60);
	conf.psc[EF] = random_below(seed, 60);
	configure();
	judge(before, 0, CLAIM_OVER_LIMIT);
}

static void histories_agree_with_the_model(void **state)
{
	unsigned int refusals = 0, preemptions = 0;
	struct holder would[HOLDERS];
	uint64_t seed = 1;

	sharing = true;
	for (int step = 0; step < 20000; step++) {
		unsigned int i = random_below(&seed, HOLDERS), before, safe;

		if (step % 50 == 0)
			random_limits(&seed);
		if (!random_below(&seed, 5))
			claim_release(router, &holders[random_below(&seed, HOLDERS)].claim);
		before = held();
		memcpy(would, holders, sizeof(would));
		would[i].demand = random_demand(&seed, 25);
		safe = holding_at(would, before, MAX(would[i].demand.setup, would[i].demand.hold));
		safe |= before & BIT(i ^ 1);
		if (admit(i, would[i].demand)) {
			assert_false(model_fits(would, safe | BIT(i)));
			judge(before, before, 0);
			refusals++;
		} else {
			judge(before | BIT(i), safe | BIT(i), CLAIM_PREEMPTED);
			preemptions += !!(before & ~held());
		}
	}
	assert_true(refusals > 1000 && preemptions > 1000);
}

static void a_million_end_at_zero(void **state)
{
	static const struct claim_ops ops = { .lost = on_lost };
	uint64_t seed = 1;

	/* It keeps the sums from being thrown away. */
	admit(0, (struct demand){ .total = 1, .hold = 7 });
	for (int step = 0; step < 1000000; step++) {
		struct claim_request request = { &ops, LINK, random_demand(&seed, MBIT(1e6)) };

		request.demand.setup = 7;
		request.demand.hold = 7;
		assert_int_equal(claim_set(router, &holders[1 + step % 11].claim, &request), 0);
	}
	for (int i = 1; i < HOLDERS; i++)
		claim_release(router, &holders[i].claim);
	for (int pool = POOL_LINK; pool < POOL_COUNT; pool++)
		assert_int_equal(admission_reserved(router, LINK, pool, 7),
				 pool == POOL_LINK || pool == POOL_CLASS_TYPE);
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, start, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(maximum_allocation_example),
		TEST(russian_dolls_example),
		TEST(te_class_example),
		TEST(preemption_is_sparing),
		cmocka_unit_test(rates_from_the_wire),
		TEST(histories_agree_with_the_model),
		TEST(a_million_end_at_zero),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
