// SPDX-License-Identifier: GPL-2.0
/* The grammar of "qos set", and the plan that is made from it. */
#include <string.h>

#include "harness.h"
#include "lib/qos.h"

#define MBIT 125000ULL
#define FRAME 1518
#define EF MPLSDS_PSC_EF
#define DF MPLSDS_PSC_DF

static struct qos_tree tree;
static struct error err;

/* What "qos set" does, with @tree for the kernel. */
static int set(const char *line)
{
	struct qos change, qos;
	struct parser p;

	parser_from_line(&p, line, &err);
	if (qos_parse(&p, &change))
		return -1;
	qos_settings(&tree, &qos);
	qos_merge(&qos, &change);
	memcpy(tree.link.name, qos.dev, sizeof(qos.dev));
	return qos_plan(&qos, 1500, &tree.plan, &err);
}

static void saves(const char *line, const char *saved)
{
	struct printer pr = { .oneline = true, .detail = PRINT_CONFIG };

	assert_int_equal(set(line), 0);
	capture_begin(&pr);
	qos_print(&pr, &tree, true);
	assert_string_equal(capture_end(&pr), saved);
}

static void refused(const char *line, enum error_kind kind, const char *text)
{
	struct qos_plan before = tree.plan;

	assert_int_equal(set(line), -1);
	assert_int_equal(err.kind, kind);
	assert_contains(err.text, text);
	assert_memory_equal(tree.plan.classes, before.classes, sizeof(before.classes));
}

static int no_tree(void **state)
{
	tree = (struct qos_tree){};
	return 0;
}

static void set_changes_only_what_it_names(void **state)
{
	saves("class EF ceil 3mbit rate 2mbit dev eth0 rate 10mbit",
	      "dev eth0 rate 10Mbit class ef rate 2Mbit ceil 3Mbit");
	saves("dev eth0 class be ceil 5mbit class ef rate 1mbit",
	      "dev eth0 rate 10Mbit class df ceil 5Mbit class ef rate 1Mbit ceil 3Mbit");
	saves("rate 100gbit dev eth0 class df default",
	      "dev eth0 rate 100Gbit class ef rate 1Mbit ceil 3Mbit");
	saves("dev eth0 class ef rate 40gbit default",
	      "dev eth0 rate 100Gbit class ef rate 40Gbit");
	saves("dev eth0", "dev eth0 rate 100Gbit class ef rate 40Gbit");
}

static void mistakes_in_a_line(void **state)
{
	refused("rate 1mbit", ERROR_USAGE, "expected dev DEV");
	refused("dev a dev b", ERROR_USAGE, "\"dev\" is given twice");
	refused("dev a rate 1mbit rate 2mbit", ERROR_USAGE, "\"rate\" is given twice");
	refused("dev a ceil 1mbit", ERROR_USAGE, "\"ceil\" belongs to a class");
	refused("dev a class ef", ERROR_USAGE, "class ef needs rate, ceil or default");
	refused("dev a class ef class df default", ERROR_USAGE, "class ef needs");
	refused("dev a class df default class be rate 1mbit", ERROR_USAGE, "df is given twice");
	refused("dev a class af11 rate 1mbit", ERROR_USAGE, "invalid PSC \"af11\"");
	refused("dev a class ef rate 0", ERROR_USAGE, "out of range");
	refused("dev a rate fast", ERROR_USAGE, "invalid RATE \"fast\"");
	refused("dev a burst 1", ERROR_USAGE, "expected dev, rate, class, ceil or default");
	refused("help", ERROR_HELP, "");
}

static void rates_that_do_not_add_up(void **state)
{
	refused("dev a", ERROR_REFUSED, "needs the link's rate");
	refused("dev a rate 7kbit", ERROR_REFUSED, "at least 8Kbit");
	assert_int_equal(set("dev a rate 10mbit class ef rate 4mbit"), 0);
	refused("dev a class af1 rate 7mbit", ERROR_REFUSED,
		"add up to 11Mbit (ef 4Mbit, af1 7Mbit), which is more than the link's 10Mbit");
	refused("dev a class af1 rate 5901kbit", ERROR_REFUSED, "leaves df less than 1%");
	refused("dev a class ef ceil 3mbit", ERROR_REFUSED, "ceil 3Mbit is below its rate, 4Mbit");
	refused("dev a class le ceil 11mbit", ERROR_REFUSED, "above the link's 10Mbit");
	assert_int_equal(set("dev a class af1 rate 5900kbit"), 0);
	assert_int_equal(set("dev a class af1 rate 5mbit class df rate 1mbit"), 0);
	assert_int_equal(tree.plan.classes[MPLSDS_PSC_CS6].rate, MBIT / 10);
}

static void defaults_fill_the_link_and_shrink_alike(void **state)
{
	const struct qos_class *classes = tree.plan.classes;
	uint64_t total = 0;

	assert_int_equal(set("dev a rate 100mbit"), 0);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		total += classes[psc].rate;
		assert_true(classes[psc].prio >= classes[EF].prio);
		assert_true(psc == MPLSDS_PSC_LE ||
			    classes[psc].prio < classes[MPLSDS_PSC_LE].prio);
	}
	assert_int_equal(total, 100 * MBIT);
	assert_int_equal(classes[EF].ceil, 20 * MBIT);
	assert_int_equal(classes[DF].ceil, 100 * MBIT);

	assert_int_equal(set("dev a class af1 rate 1mbit"), 0);
	assert_int_equal(classes[EF].rate, 20 * MBIT);

	/* 44 Mbit/s are left above the reserves, for classes that would have 88. */
	assert_int_equal(set("dev a class af1 rate 54mbit"), 0);
	assert_int_equal(classes[EF].rate, 10 * MBIT);
	assert_int_equal(classes[EF].ceil, 20 * MBIT);
	assert_int_equal(classes[MPLSDS_PSC_AF2].rate, 5 * MBIT);
	assert_int_equal(classes[DF].rate, MBIT + 19 * MBIT / 2);
}

/* The bounds are those of the kernel's red_check_params() and red_set_parms(). */
static void check_gred(const struct qos_queue *queue)
{
	struct qos_red low = qos_red(queue, 1), medium = qos_red(queue, 2),
		       high = qos_red(queue, 3);

	assert_true(high.min < high.max && high.max <= medium.min && medium.min < medium.max);
	assert_true(high.limit <= low.min && medium.limit <= low.min);
	assert_true(low.min < low.max && low.max < low.limit);
	assert_true((uint64_t)low.max << queue->weight_log < 1ULL << 31);
	assert_true(255ULL << queue->idle_log <= UINT32_MAX);
	assert_true(low.probability / (low.max - low.min) > 0);
}

static void check_plan(const struct qos *qos, uint32_t mtu, const struct qos_plan *plan)
{
	uint64_t total = 0;

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		const struct qos_class *class = &plan->classes[psc];

		total += class->rate;
		assert_in_range(class->rate, 1, class->ceil);
		assert_in_range(class->ceil, 1, qos->rate);
		assert_in_range(class->quantum, mtu, INT32_MAX);
		/* From about 1 ms to 1 s. */
		assert_in_range(class->burst, 7800, 15625000);
		assert_in_range(class->ceil_burst, 7800, 15625000);
		assert_in_range(plan->queues[psc].limit, 4 * mtu, 16 << 20);
		if (qos_is_assured(psc))
			check_gred(&plan->queues[psc]);
	}
	/* At most CS6's reserve, and a byte a second for the classes that are left nothing. */
	assert_true(total <= qos->rate + qos->rate / 100 + MPLSDS_PSC_COUNT);
}

static void any_plan_is_sound_and_tells_its_settings(void **state)
{
	static const uint32_t mtus[] = { 68, 1500, 9000, 65536 };
	uint64_t seed = 3270;

	for (int i = 0; i < 20000; i++) {
		struct qos qos = {}, back;
		uint32_t mtu = mtus[i % ARRAY_SIZE(mtus)];
		uint64_t left;

		qos.rate = QOS_MIN_RATE + random_below(&seed, MPLSDS_MAX_RATE >> i % 31);
		left = qos.rate - qos.rate / 100;
		for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
			struct qos_share *named = &qos.classes[psc];

			if (!random_below(&seed, 4))
				named->rate = random_below(&seed, left + 1);
			if (!random_below(&seed, 4))
				named->ceil = qos.rate -
					      random_below(&seed, qos.rate - named->rate + 1);
			left -= named->rate;
		}
		/* Every other tree has reservations, and half of those may be too large. */
		left = i % 4 == 1 ? qos.rate - qos.rate / 50 - MPLSDS_PSC_COUNT : MPLSDS_MAX_RATE;
		for (unsigned int psc = 0; i % 2 && psc < MPLSDS_PSC_COUNT; psc++) {
			if (!random_below(&seed, 3))
				qos.reserved[psc] = random_below(&seed, left + 1);
			left -= qos.reserved[psc];
		}
		assert_int_equal(qos_plan(&qos, mtu, &tree.plan, &err), 0);
		check_plan(&qos, mtu, &tree.plan);
		assert_true(i % 4 == 3 || !qos_check_covered(&tree.plan, &err));
		qos_settings(&tree, &back);
		assert_memory_equal(back.classes, qos.classes, sizeof(qos.classes));
		assert_memory_equal(back.reserved, qos.reserved, sizeof(qos.reserved));
	}
}

static void reserve(unsigned int psc, uint64_t rate)
{
	tree.plan.reserved[psc].rate = rate;
	assert_int_equal(set("dev a"), 0);
}

static void reservations_come_before_defaults_and_then_named_rates(void **state)
{
	const struct qos_class *classes = tree.plan.classes;
	const char *named = "dev a rate 100Mbit class ef rate 8Mbit class af1 rate 40Mbit";
	struct qos_plan configured;

	saves(named, named);
	configured = tree.plan;
	reserve(EF, 4 * MBIT);
	assert_memory_equal(classes, configured.classes, sizeof(configured.classes));

	reserve(EF, 40 * MBIT);
	assert_int_equal(classes[EF].rate, 45 * MBIT);
	assert_int_equal(classes[EF].ceil, 45 * MBIT);
	assert_int_equal(classes[MPLSDS_PSC_AF1].rate, 40 * MBIT);
	reserve(EF, 80 * MBIT);
	assert_int_equal(classes[EF].rate, 90 * MBIT);
	assert_int_equal(classes[DF].rate, MBIT);
	assert_int_equal(classes[MPLSDS_PSC_CS6].rate, MBIT);
	assert_int_equal(classes[MPLSDS_PSC_AF2].rate, MBIT / 10);
	assert_int_equal(classes[MPLSDS_PSC_AF1].rate,
			 8 * MBIT - (MPLSDS_PSC_COUNT - 4) * MBIT / 10);
	saves("dev a", named);

	reserve(EF, 99 * MBIT);
	assert_int_equal(qos_check_covered(&tree.plan, &err), -1);
	assert_contains(err.text, "of its 99Mbit");
	reserve(EF, 0);
	assert_memory_equal(&tree.plan, &configured, sizeof(configured));
}

static void queues_suit_the_rate(void **state)
{
	assert_int_equal(set("dev a rate 64kbit"), 0);
	assert_int_equal(tree.plan.queues[DF].limit, 4 * FRAME);
	assert_int_equal(set("dev a rate 4mbit"), 0);
	assert_int_equal(tree.plan.queues[EF].limit, 8 * FRAME);
	assert_true(qos_red(&tree.plan.queues[MPLSDS_PSC_AF1], 3).limit >= 45 * FRAME);
	assert_int_equal(set("dev a rate 1gbit"), 0);
	assert_int_equal(tree.plan.queues[EF].limit, 200 * MBIT / 100);
	assert_int_equal(tree.plan.queues[DF].limit, 200 * MBIT / 10);
}

int main(void)
{
	static const struct CMUnitTest qos[] = {
		cmocka_unit_test_setup(set_changes_only_what_it_names, no_tree),
		cmocka_unit_test_setup(mistakes_in_a_line, no_tree),
		cmocka_unit_test_setup(rates_that_do_not_add_up, no_tree),
		cmocka_unit_test_setup(defaults_fill_the_link_and_shrink_alike, no_tree),
		cmocka_unit_test_setup(any_plan_is_sound_and_tells_its_settings, no_tree),
		cmocka_unit_test_setup(reservations_come_before_defaults_and_then_named_rates,
				       no_tree),
		cmocka_unit_test_setup(queues_suit_the_rate, no_tree),
	};

	return cmocka_run_group_tests(qos, NULL, NULL);
}
