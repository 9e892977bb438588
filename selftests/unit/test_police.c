// SPDX-License-Identifier: GPL-2.0
/* A tunnel's policer. The simulated kernel sees to it that none is missing, or left behind. */
#include "rsvp_net.h"

static struct rnet *net;
static struct tunnel_config config;
static struct tunnel *tunnel;

static void apply(void)
{
	tunnel = rnet_set(net, 0, &config);
	sim_run(net->sim, SECONDS(3));
}

/* The rate that the tunnel's route is held to, or 0. */
static uint64_t policed_to(void)
{
	const struct sim_node *node = &net->sim->nodes[0];
	uint16_t id = sim_lsp(node, ftn_label(&tunnel->offers[0]))->hops[0].policer;

	assert_int_equal(HASH_COUNT(node->policers), !!id);
	return id ? sim_policer(node, id)->policer.rate : 0;
}

static int start(void **state)
{
	net = rnet_create("01 12", 1);
	rnet_start_all(net);
	policy_dev_set(&net->sim->nodes[1].router, &(struct te_dev_conf){ "eth1", MBIT(5) });
	config = rnet_tunnel("t", 2);
	return 0;
}

static int finish(void **state)
{
	rnet_destroy(net);
	return 0;
}

static void it_follows_the_lsp_that_is_up(void **state)
{
	config.police = true;
	config.request.bandwidth = MBIT(2);
	apply();
	assert_int_equal(policed_to(), MBIT(2));
	assert_int_equal(net->sim->nodes[0].policers->policer.burst, MBIT(2) / 10);
	config.request.bandwidth = MBIT(6);
	apply();
	assert_int_equal(policed_to(), MBIT(2));
	config.request.bandwidth = 1000;
	apply();
	assert_int_equal(policed_to(), 1000);
	assert_int_equal(net->sim->nodes[0].policers->policer.burst, 2 * 1500);

	sim_wire_set(net->sim, 0, false);
	sim_run(net->sim, SECONDS(1));
	assert_null(net->sim->nodes[0].policers);
	sim_wire_set(net->sim, 0, true);
	sim_run(net->sim, SECONDS(30));
	assert_int_equal(policed_to(), 1000);
}

static void it_comes_and_goes_without_signaling(void **state)
{
	uint16_t id;

	config.request.bandwidth = MBIT(1);
	apply();
	id = tunnel->current->id;
	for (int i = 0; i < 3; i++) {
		config.police = !config.police;
		apply();
		assert_int_equal(policed_to(), config.police ? MBIT(1) : 0);
	}
	assert_int_equal(tunnel->current->id, id);
}

static void an_lsp_that_asked_for_nothing_is_spared(void **state)
{
	apply();
	config.police = true;
	config.request.bandwidth = MBIT(6);
	apply();
	assert_int_equal(policed_to(), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(it_follows_the_lsp_that_is_up, start, finish),
		cmocka_unit_test_setup_teardown(it_comes_and_goes_without_signaling, start, finish),
		cmocka_unit_test_setup_teardown(an_lsp_that_asked_for_nothing_is_spared, start,
						finish),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
