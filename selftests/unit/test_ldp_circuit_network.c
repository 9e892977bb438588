// SPDX-License-Identifier: GPL-2.0
/* Networks with label-controlled links, judged by each packet's labels and by the TTL it loses. */
#include "ldp_net.h"

#define LAST "198.19.255.6"

static void wire_control(struct net *net, unsigned int wire, struct link_labels labels,
			 bool pure_switch)
{
	labels.pure_switch = pure_switch;
	sim_wire_control(net->sim, wire, labels);
}

/* Ethernet, ATM, ATM, Frame Relay, Ethernet. Routers 2 and 3 are in the middle. */
static struct net *domain(bool switches)
{
	struct net *net = net_line(6, 1);

	wire_control(net, 1, SIM_ATM(100, 199), switches);
	wire_control(net, 2, SIM_ATM(100, 101), switches);
	wire_control(net, 3, SIM_FR(23, 100, 70000), switches);
	return net;
}

static void start(struct net *net)
{
	net_start_all(net);
	sim_run(net->sim, SECONDS(2));
}

static void rule(struct net *net, unsigned int router, const char *prefix,
		 const struct context_spec *spec, bool add)
{
	ldp_test_rule(net->routers[router].ldp, prefix, spec, add);
	sim_run(net->sim, SECONDS(3));
}

/* It arrives, and has lost one from its TTL for each wire. */
static struct sim_trace trace_of(struct net *net, unsigned int from, unsigned int to, uint8_t psc)
{
	struct addr dst = sim_id(to, AF_INET);
	struct sim_trace trace = sim_trace(net->routers[from].node, &dst, psc);

	assert_true(trace.delivered);
	assert_int_equal(trace.ttl_spent, trace.count - 1);
	return trace;
}

static struct sim_trace assert_l_lsp(struct net *net, unsigned int from, unsigned int to,
				     const struct context_spec *spec)
{
	struct sim_trace trace = trace_of(net, from, to, spec->psc);

	for (unsigned int i = 0; i + 1 < trace.count; i++) {
		assert_int_not_equal(trace.labels[i], LABEL_NONE);
		assert_memory_equal(&trace.contexts[i], spec, sizeof(*spec));
	}
	return trace;
}

static void assert_no_circuits(const struct net *net)
{
	for (unsigned int i = 0; i < net->sim->node_count; i++) {
		const struct router *router = &net->sim->nodes[i].router;

		assert_int_equal(label_set_next(&router->labels.held[LABEL_SIGNALED], LABEL_COUNT),
				 LABEL_NONE);
		assert_null(router->contexts);
	}
}

static unsigned int switches_after(struct net *net, unsigned int router, uint32_t label)
{
	return sim_lsp(net->routers[router].node, label)->hops[0].switches;
}

/* The rule is at the head end on demand, and else at the edge where the domain begins. */
static void test_an_l_lsp_crosses_in_every_mode(void **state)
{
	for (unsigned int mode = 0; mode < BIT(5); mode++) {
		bool switches = mode & BIT(0), before = mode & BIT(1), after = mode & BIT(2);
		struct net *net = domain(switches);
		struct sim_trace trace;

		for (unsigned int i = 0; i < 6; i++) {
			net->routers[i].dev.on_demand = i < 2 ? before : i > 3 && after;
			net->routers[i].config.ordered = mode & BIT(3);
			net->routers[i].config.loop_detection = mode & BIT(4);
		}
		start(net);
		rule(net, !before, LAST, &ldp_test_af1, true);
		trace = assert_l_lsp(net, 0, 5, &ldp_test_af1);
		assert_int_equal(switches_after(net, 1, trace.labels[0]), switches ? 2 : 0);
		for (unsigned int wire = 1; wire < 4; wire++)
			assert_int_equal(trace.labels[wire], 100);

		trace = trace_of(net, 0, 5, MPLSDS_PSC_EF);
		for (unsigned int wire = 0; wire < 4; wire++)
			assert_int_equal(trace.labels[wire], LABEL_NONE);
		rule(net, !before, LAST, &ldp_test_af1, false);
		assert_no_circuits(net);
		net_destroy(net);
	}
}

static void test_a_rule_beyond_the_domain_stops_at_its_edge(void **state)
{
	struct net *net = domain(true);

	start(net);
	rule(net, 5, LAST, &ldp_test_af1, true);
	assert_l_lsp(net, 4, 5, &ldp_test_af1);
	assert_int_equal(trace_of(net, 0, 5, MPLSDS_PSC_AF1).labels[3], LABEL_NONE);
	rule(net, 1, LAST, &ldp_test_af1, true);
	assert_l_lsp(net, 0, 5, &ldp_test_af1);
	net_destroy(net);
}

static void test_a_request_waits_for_a_label_of_the_link(void **state)
{
	struct net *net = domain(true);

	start(net);
	rule(net, 1, LAST, &ldp_test_af1, true);
	rule(net, 1, "198.19.255.5", &ldp_test_af1, true);
	rule(net, 1, LAST, &ldp_test_ef, true);
	assert_int_equal(trace_of(net, 0, 5, MPLSDS_PSC_EF).labels[2], LABEL_NONE);
	rule(net, 4, "198.19.255.1", &ldp_test_ef, true);
	assert_l_lsp(net, 5, 0, &ldp_test_ef);
	rule(net, 1, LAST, &ldp_test_af1, false);
	assert_l_lsp(net, 0, 5, &ldp_test_ef);
	net_destroy(net);
}

static void test_each_link_to_one_router_has_a_session(void **state)
{
	struct net *net = net_line(2, 1);
	struct sim *sim = net->sim;

	wire_control(net, sim_connect(sim, 0, 1, 2), SIM_ATM(100, 199), false);
	wire_control(net, sim_connect(sim, 0, 1, 3), SIM_ATM(100, 199), false);
	wire_control(net, sim_connect(sim, 0, 1, 4), SIM_FR(10, 200, 299), false);
	for (unsigned int i = 0; i < 2; i++)
		net->routers[i].dev.key = (struct ldp_key){ 3, "key" };
	start(net);
	assert_int_equal(ldp_test_stat(net->routers[0].ldp, "sessions"), 4);
	assert_int_equal(ldp_test_stat(net->routers[0].ldp, "no_hello"), 0);

	rule(net, 0, "198.19.255.2", &ldp_test_ef, true);
	for (unsigned int wire = 0; wire < 3; wire++) {
		sim_wire_set(sim, wire, false);
		sim_run(sim, SECONDS(1));
		assert_int_equal(ldp_test_stat(net->routers[0].ldp, "sessions"), 3 - wire);
		assert_int_equal(assert_l_lsp(net, 0, 1, &ldp_test_ef).labels[0],
				 wire < 2 ? 100 : 200);
	}
	/* The sessions that have ended have left the listener its key. */
	net_stop(net, 1, false);
	net_start(net, 1);
	sim_run(sim, SECONDS(3));
	assert_l_lsp(net, 0, 1, &ldp_test_ef);
	net_destroy(net);
}

static void test_a_new_path_changes_the_ttl_at_the_edge(void **state)
{
	struct net *net = domain(true);
	unsigned int shortcut = sim_connect(net->sim, 2, 4, 1);

	wire_control(net, shortcut, SIM_FR(10, 100, 199), true);
	start(net);
	rule(net, 1, LAST, &ldp_test_af1, true);
	for (unsigned int turn = 0; turn < 3; turn++) {
		struct sim_trace trace = assert_l_lsp(net, 0, 5, &ldp_test_af1);

		assert_int_equal(switches_after(net, 1, trace.labels[0]), 1 + turn % 2);
		sim_wire_set(net->sim, shortcut, turn % 2);
		sim_run(net->sim, SECONDS(10));
	}
	net_destroy(net);
}

static void test_a_tunnel_crosses_as_an_l_lsp_only(void **state)
{
	struct net *net = domain(true);
	struct tunnel_config config;
	struct tunnel *tunnel;

	start(net);
	/* From outside to outside, from edge to edge, and from one switch to the other. */
	for (unsigned int from = 0; from < 3; from++) {
		struct tunnels *tunnels = net->routers[from].tunnels;

		config = ldp_test_tunnel("t", 5 - from, 0);
		tunnel_set(tunnels, &config);
		tunnel = tunnel_find(tunnels, "t");
		sim_run(net->sim, SECONDS(3));
		assert_null(tunnel->current);
		assert_contains(tunnel->reason, "a label-controlled link takes only L-LSPs");

		config.request.context = ldp_test_ef;
		tunnel_set(tunnels, &config);
		sim_run(net->sim, SECONDS(10));
		assert_in_range(trace_of(net, from, 5 - from, MPLSDS_PSC_EF).labels[2 - from], 100,
				101);
		tunnel_delete(tunnel);
		sim_run(net->sim, SECONDS(3));
		assert_no_circuits(net);
	}
	net_destroy(net);
}

static void rules_everywhere(struct net *net, unsigned int router, bool add)
{
	ldp_test_rule(net->routers[router].ldp, "all", &ldp_test_af1, add);
}

static void fault(struct net *net)
{
	struct sim *sim = net->sim;
	unsigned int wire = sim_random(sim, sim->wire_count);
	unsigned int router = sim_random(sim, sim->node_count);

	if (sim_random(sim, 3)) {
		sim_wire_set(sim, wire, !sim->wires[wire].up);
	} else {
		net_stop(net, router, sim_random(sim, 2));
		sim_run(sim, sim_random(sim, SECONDS(20)));
		net_start(net, router);
		rules_everywhere(net, router, true);
	}
	sim_run(sim, sim_random(sim, sim_random(sim, 2) ? 50 : SECONDS(20)));
}

/* A ring of five with two links side by side. No two paths are equally long. */
static void run_faults(uint64_t seed)
{
	struct net *net = net_create(5, seed);
	struct sim *sim = net->sim;
	unsigned int i;

	sim->verbose = getenv("LDP_VERBOSE");
	for (i = 0; i < 6; i++) {
		sim_connect(sim, i % 5, (i + 1) % 5, 64 + BIT(i));
		if (sim_random(sim, 4))
			wire_control(net, i, i % 2 ? SIM_ATM(33, 999) : SIM_FR(10, 17, 999),
				     sim_random(sim, 4));
	}
	for (i = 0; i < 5; i++) {
		net->routers[i].dev.on_demand = seed % 2;
		net->routers[i].config.conservative = sim_random(sim, 2);
		net->routers[i].config.loop_detection = sim_random(sim, 2);
		net_start(net, i);
		rules_everywhere(net, i, true);
	}
	net->chop = true;
	for (i = 0; i < 20; i++)
		fault(net);
	for (i = 0; i < sim->wire_count; i++)
		sim_wire_set(sim, i, true);
	sim_run(sim, SECONDS(240));
	for (i = 0; i < 25; i++)
		assert_l_lsp(net, i / 5, i % 5, &ldp_test_af1);

	for (i = 0; i < 5; i++)
		rules_everywhere(net, i, false);
	sim_run(sim, SECONDS(20));
	assert_no_circuits(net);
	net_destroy(net);
}

static void test_a_domain_recovers_from_faults(void **state)
{
	unsigned int first = atoi(getenv("LDP_SEED") ?: "0");
	unsigned int count = getenv("LDP_SEED") ? 1 : atoi(getenv("LDP_SEEDS") ?: "12");

	for (unsigned int seed = first; seed < first + count; seed++) {
		if (getenv("LDP_SEEDS"))
			printf("# seed %u\n", seed);
		run_faults(seed);
	}
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_an_l_lsp_crosses_in_every_mode),
		cmocka_unit_test(test_a_rule_beyond_the_domain_stops_at_its_edge),
		cmocka_unit_test(test_a_request_waits_for_a_label_of_the_link),
		cmocka_unit_test(test_each_link_to_one_router_has_a_session),
		cmocka_unit_test(test_a_new_path_changes_the_ttl_at_the_edge),
		cmocka_unit_test(test_a_tunnel_crosses_as_an_l_lsp_only),
		cmocka_unit_test(test_a_domain_recovers_from_faults),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
