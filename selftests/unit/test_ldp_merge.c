// SPDX-License-Identifier: GPL-2.0
/*
 * The rate of merged EF, in a network that speaks the 1998 dialect. The numbers on links are wires.
 *
 *	0 --0-- 2 --2-- 3 --3-- 4        2 --4-- 5 --5-- 4 is the long way
 *	1 --1--/
 */
#include "ldp_net.h"

#define EGRESS "198.19.255.5"
#define UP "state up"
#define NO_ROOM "no room for the bandwidth"
#define WIRES 6
/* A refused request is made again within this time. */
#define RETRY SECONDS(35)

static struct net *net;

static void run(uint64_t duration)
{
	sim_run(net->sim, duration);
}

static void start(uint64_t seed, uint32_t dialects, bool on_demand)
{
	static const unsigned int wires[WIRES][3] = { { 0, 2, 1 }, { 1, 2, 1 }, { 2, 3, 1 },
						      { 3, 4, 1 }, { 2, 5, 2 }, { 5, 4, 2 } };

	net = net_create(6, seed);
	net->dialects = dialects;
	for (unsigned int i = 0; i < WIRES; i++)
		sim_connect(net->sim, wires[i][0], wires[i][1], wires[i][2]);
	for (unsigned int i = 0; i < 6; i++)
		net->routers[i].dev.on_demand = on_demand || i < 2;
	net_start_all(net);
	run(SECONDS(10));
}

static int finish(void **state)
{
	net_destroy(net);
	return 0;
}

/* A wire's first end is the upstream one. */
static struct router *sender(unsigned int wire)
{
	return &net->sim->nodes[net->sim->wires[wire].ends[0]].router;
}

static void limit(unsigned int wire, unsigned int mbits)
{
	struct te_dev_conf conf = { .bandwidth = MBIT(100),
				    .psc[MPLSDS_PSC_EF] = MBIT(mbits),
				    .has_psc = BIT(MPLSDS_PSC_EF) };

	snprintf(conf.dev, sizeof(conf.dev), "eth%u", wire);
	policy_dev_set(sender(wire), &conf);
}

/* A digit for each wire, of Mbit/s. */
static const char *reserved(void)
{
	static char digits[WIRES + 1];

	for (unsigned int wire = 0; wire < WIRES; wire++) {
		uint64_t rate = admission_reserved(sender(wire), wire + 2, POOL_PSC + MPLSDS_PSC_EF,
						   PRIORITY_LOWEST);

		digits[wire] = rate % MBIT(1) ? '?' : '0' + rate / MBIT(1);
	}
	return digits;
}

static void ask(unsigned int head, unsigned int mbits)
{
	if (mbits)
		ldp_test_rate(net->routers[head].ldp, EGRESS, MBIT(mbits));
	else
		ldp_test_rule(net->routers[head].ldp, EGRESS, &ldp_test_ef, false);
}

static void ask_and_wait(unsigned int head, unsigned int mbits)
{
	ask(head, mbits);
	run(SECONDS(1));
}

static const char *state_of(unsigned int head)
{
	return ldp_test_rate_state(net->routers[head].ldp, EGRESS);
}

/* The label on which a head end's EF reaches the egress, or 0 if it is not on L-LSPs throughout. */
static uint32_t last_label(unsigned int head)
{
	struct addr egress = sim_id(4, AF_INET);
	struct sim_trace trace = sim_trace(&net->sim->nodes[head], &egress, MPLSDS_PSC_EF);

	assert_true(trace.delivered);
	for (unsigned int i = 0; i + 1 < trace.count; i++) {
		if (trace.contexts[i].type != CONTEXT_L_LSP)
			return 0;
	}
	return trace.labels[trace.count - 2];
}

static void merge_and_part(void)
{
	ask_and_wait(0, 2);
	assert_string_equal(reserved(), "202200");
	ask_and_wait(1, 3);
	assert_string_equal(reserved(), "235500");
	assert_int_not_equal(last_label(0), 0);
	assert_int_equal(last_label(0), last_label(1));
	ask_and_wait(2, 1);
	ask_and_wait(0, 1);
	assert_string_equal(reserved(), net->routers[2].dev.on_demand ? "135500" : "134400");
	ask_and_wait(2, 0);
	ask_and_wait(1, 0);
	assert_string_equal(reserved(), "101100");
	ask_and_wait(0, 0);
	assert_string_equal(reserved(), "000000");
}

static void the_sum_reaches_the_egress(void **state)
{
	start(1, ~0, true);
	merge_and_part();
}

static void labels_that_came_unasked_get_a_rate_too(void **state)
{
	start(1, ~0, false);
	ldp_test_rule(net->routers[4].ldp, EGRESS, &ldp_test_ef, true);
	run(SECONDS(1));
	merge_and_part();
}

static void a_refusal_at_the_last_link_leaves_the_others(void **state)
{
	uint32_t label;

	start(1, ~0, true);
	limit(3, 4);
	ask_and_wait(0, 2);
	label = last_label(0);
	ask_and_wait(1, 3);
	assert_string_equal(reserved(), "202200");
	assert_contains(state_of(1), NO_ROOM);
	assert_string_equal(state_of(0), UP);
	assert_int_equal(last_label(1), 0);

	ask_and_wait(1, 2);
	assert_string_equal(reserved(), "224400");
	ask_and_wait(0, 3);
	assert_string_equal(reserved(), "224400");
	assert_contains(state_of(0), NO_ROOM);
	assert_int_equal(last_label(0), label);

	limit(3, 5);
	run(RETRY);
	assert_string_equal(reserved(), "325500");
	assert_string_equal(state_of(0), UP);
	assert_int_equal(last_label(0), label);
}

static void a_lower_limit_keeps_what_fits(void **state)
{
	start(1, ~0, true);
	ask_and_wait(0, 2);
	ask_and_wait(1, 4);
	limit(3, 3);
	run(2 * RETRY);
	assert_string_equal(reserved(), "202200");
	assert_string_equal(state_of(0), UP);

	limit(0, 1);
	run(SECONDS(1));
	assert_contains(state_of(0), NO_ROOM);
	assert_string_equal(reserved(), "000000");
}

static void the_rate_follows_the_route(void **state)
{
	start(1, ~0, true);
	ask_and_wait(0, 2);
	ask_and_wait(1, 3);
	sim_wire_set(net->sim, 3, false);
	run(2 * RETRY);
	assert_string_equal(reserved(), "230055");
	net_stop(net, 1, true);
	run(2 * RETRY);
	assert_string_equal(reserved(), "200022");
}

static void a_new_route_takes_only_what_fits(void **state)
{
	start(1, ~0, false);
	ldp_test_rule(net->routers[4].ldp, EGRESS, &ldp_test_ef, true);
	run(SECONDS(1));
	ask_and_wait(0, 2);
	ask_and_wait(1, 3);
	limit(5, 2);
	sim_wire_set(net->sim, 3, false);
	run(3 * RETRY);
	assert_string_equal(reserved(), "200022");
	assert_string_equal(state_of(0), UP);
	assert_contains(state_of(1), NO_ROOM);
}

static void the_rate_stops_where_rfc_3270_begins(void **state)
{
	start(1, BIT(0) | BIT(1) | BIT(3), true);
	ask_and_wait(0, 2);
	ask_and_wait(1, 3);
	assert_string_equal(reserved(), "235000");
	assert_int_not_equal(last_label(0), 0);
	assert_int_equal(last_label(0), last_label(1));
}

/* Whatever has happened, once all fits each link holds exactly what the head ends ask for. */
static void nothing_leaks(void **state)
{
	for (unsigned int seed = 1; seed <= 30; seed++) {
		if (seed > 1)
			net_destroy(net);
		start(seed, ~0, seed % 3);
		net->chop = true;
		for (unsigned int step = 0; step < 60; step++) {
			unsigned int what = sim_random(net->sim, 8), n = sim_random(net->sim, 5);

			if (what < 5)
				ask(sim_random(net->sim, 3), n);
			else if (what < 7)
				limit(sim_random(net->sim, WIRES), 2 * n);
			else
				sim_wire_set(net->sim, 3, n % 2);
			run(sim_random(net->sim, step % 8 ? 40 : SECONDS(20)));
		}
		sim_wire_set(net->sim, 3, true);
		for (unsigned int wire = 0; wire < WIRES; wire++)
			limit(wire, 9);
		ask(0, 1);
		ask(1, 2);
		ask(2, 0);
		run(4 * RETRY);
		assert_string_equal(reserved(), "123300");
		ask(0, 0);
		ask(1, 0);
		run(SECONDS(2));
		assert_string_equal(reserved(), "000000");
	}
}

#define TEST(function) cmocka_unit_test_teardown(function, finish)

int main(void)
{
	static const struct CMUnitTest tests[] = {
		TEST(the_sum_reaches_the_egress),
		TEST(labels_that_came_unasked_get_a_rate_too),
		TEST(a_refusal_at_the_last_link_leaves_the_others),
		TEST(a_lower_limit_keeps_what_fits),
		TEST(the_rate_follows_the_route),
		TEST(a_new_route_takes_only_what_fits),
		TEST(the_rate_stops_where_rfc_3270_begins),
		TEST(nothing_leaks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
