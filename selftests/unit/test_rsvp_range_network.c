// SPDX-License-Identifier: GPL-2.0
/* Tunnels of our own routers, across label-controlled ATM and Frame Relay links. */
#include "rsvp_net.h"

#define AF1 MPLSDS_PSC_AF1
#define NOT_L_LSP "a label-controlled link takes only L-LSPs"

static struct rnet *net;
static struct tunnel_config config;

static void run(uint64_t duration)
{
	sim_run(net->sim, duration);
}

/* @kinds has a letter for each wire: Ethernet, ATM or Frame Relay. The tunnel has yet to be set. */
static void lay(const char *wires, const char *kinds)
{
	net = rnet_create(wires, 1);
	for (unsigned int i = 0; kinds[i]; i++) {
		if (kinds[i] != 'e')
			sim_wire_control(net->sim, i,
					 kinds[i] == 'a' ? SIM_ATM(100, 103) :
							   SIM_FR(10, 100, 103));
	}
	config = rnet_tunnel("t", net->sim->node_count - 1);
	config.request.context = (struct context_spec){ CONTEXT_L_LSP, AF1 };
}

static struct tunnel *set(unsigned int head)
{
	struct tunnel *tunnel = rnet_set(net, head, &config);

	run(100);
	return tunnel;
}

static struct sim_trace trace_from(unsigned int head)
{
	struct sim_trace trace = sim_trace(net->routers[head].node, &config.request.to, AF1);

	assert_true(trace.delivered);
	assert_int_not_equal(trace.labels[0], LABEL_NONE);
	return trace;
}

static unsigned int labels_at(unsigned int router)
{
	return net->routers[router].node->router.labels.signaled;
}

static void assert_down(const struct tunnel *tunnel, const char *reason, unsigned int router)
{
	const struct addr where = sim_id(router, AF_INET);

	assert_null(tunnel->current);
	assert_string_equal(tunnel->reason, reason);
	assert_true(addr_equal(&tunnel->reason_router, &where));
}

static int finish(void **state)
{
	rnet_destroy(net);
	return 0;
}

static void lsp_crosses_every_kind_of_link(void **state)
{
	const uint32_t labels[] = { 2000, 100, 102, LABEL_NONE };
	struct tunnel *tunnel;

	lay("01 12 23 34", "eafe");
	net->sim->wires[2].labels[0].min = 102;
	rnet_start_all(net);
	tunnel = set(0);
	run(SECONDS(200));
	assert_memory_equal(trace_from(0).labels, labels, sizeof(labels));
	assert_contains(rnet_sessions(net, 0, false),
			"198.18.0.2:2000,198.18.1.2:100,198.18.2.2:102,198.18.3.2:3");
	tunnel_delete(tunnel);
	run(100);
	for (unsigned int i = 0; i < net->sim->node_count; i++)
		assert_int_equal(labels_at(i), 0);
}

static void one_value_on_two_links_is_two_lsps(void **state)
{
	struct tunnel *first;

	lay("02 12 23", "aaf");
	rnet_start_all(net);
	first = set(0);
	set(1);
	for (unsigned int head = 0; head < 2; head++) {
		assert_int_equal(trace_from(head).labels[0], 100);
		assert_int_equal(trace_from(head).labels[1], 100 + head);
	}
	router_label_lost(&net->routers[2].node->router,
			  label_on(&net->routers[2].node->router, RNET_IFINDEX(0), 100));
	run(100);
	assert_down(first, "label allocation failure", 2);
	assert_int_equal(trace_from(1).labels[0], 100);
}

/* More often than there are labels, and then by another link. */
static void make_before_break(void **state)
{
	lay("01 12 12 23", "afaf");
	rnet_hop(net, &config, 0, 1);
	rnet_hop(net, &config, 1, 2);
	rnet_start_all(net);
	set(0);
	for (unsigned int change = 1; change <= 6; change++) {
		config.request.bandwidth = MBIT(change);
		config.request.hop_count = 1;
		rnet_hop(net, &config, change < 6 ? 1 : 2, 2);
		rnet_set(net, 0, &config);
		for (unsigned int time = 0; time < SECONDS(3); time++) {
			run(1);
			trace_from(0);
		}
		assert_int_equal(trace_from(0).labels[0], 100 + change % 4);
		assert_int_equal(labels_at(2), 1);
	}
	assert_int_equal(label_ifindex(&net->routers[2].node->router,
				       net->routers[2].node->lsps->entry.label),
			 RNET_IFINDEX(2));
}

static void head_end_says_why(void **state)
{
	lay("01 12 23", "eaf");
	net->sim->wires[2].labels[1] = SIM_FR(10, 104, 110);
	rnet_start_all(net);
	assert_down(set(0), "the two ends of a link have no label in common", 3);
	config.request.context = (struct context_spec){};
	assert_down(set(0), NOT_L_LSP, 1);
	assert_down(set(2), NOT_L_LSP, 2);
}

/* Router 2 knows nothing of DIFFSERV, as far as the head end can tell. */
static void fall_back_is_refused(void **state)
{
	struct tunnel *tunnel;

	lay("01 12", "ae");
	config.fallback = true;
	net->routers[2].dialects = BIT(1);
	rnet_start_all(net);
	tunnel = set(0);
	assert_int_equal(tunnel->failures, 2);
	assert_down(tunnel, NOT_L_LSP, 0);

	net->routers[2].dialects = 0;
	rnet_configure(net, 2);
	run(SECONDS(5));
	assert_int_equal(trace_from(0).contexts[0].type, CONTEXT_L_LSP);
}

static void e_lsp_takes_an_equal_path_that_it_can(void **state)
{
	lay("01 01 12", "aee");
	config.request.context = (struct context_spec){};
	rnet_start_all(net);
	for (char name = 'a'; name <= 'b'; name++) {
		*config.name = name;
		assert_int_equal(set(0)->hop.ifindex, RNET_IFINDEX(1));
	}
}

static void pure_switches_do_not_count_their_hops(void **state)
{
	lay("01 12 23 34", "aaaa");
	net->sim->wires[0].labels[1].pure_switch = true;
	net->sim->wires[1].labels[1].pure_switch = true;
	rnet_start_all(net);
	set(0);
	assert_int_equal(trace_from(0).count, 5);
	assert_int_equal(trace_from(0).ttl_spent, 2);
}

static void lost_link_frees_its_labels(void **state)
{
	struct tunnel *tunnel;

	lay("01 12", "af");
	rnet_start_all(net);
	tunnel = set(0);
	assert_int_equal(labels_at(1) + labels_at(2), 2);
	sim_wire_set(net->sim, 0, false);
	run(100);
	assert_null(tunnel->current);
	assert_int_equal(labels_at(1) + labels_at(2), 0);
	sim_wire_set(net->sim, 0, true);
	run(SECONDS(5));
	assert_int_equal(trace_from(0).labels[0], 101);
}

#define TEST(function) cmocka_unit_test_teardown(function, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(lsp_crosses_every_kind_of_link),
		TEST(one_value_on_two_links_is_two_lsps),
		TEST(make_before_break),
		TEST(head_end_says_why),
		TEST(fall_back_is_refused),
		TEST(e_lsp_takes_an_equal_path_that_it_can),
		TEST(pure_switches_do_not_count_their_hops),
		TEST(lost_link_frees_its_labels),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
