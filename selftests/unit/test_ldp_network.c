// SPDX-License-Identifier: GPL-2.0
/* Whole networks of LDP routers, judged by where each class of traffic goes. */
#include "ldp_net.h"

#define SETTLE SECONDS(20)
#define LAST "198.19.255.4"

enum {
	MODE_ON_DEMAND = BIT(0),
	MODE_ORDERED = BIT(1),
	MODE_CONSERVATIVE = BIT(2),
	MODE_LOOP_DETECTION = BIT(3),
	MODES = BIT(4)
};

static void set_mode(struct net *net, unsigned int index, unsigned int mode)
{
	struct net_router *router = &net->routers[index];

	router->dev.on_demand = mode & MODE_ON_DEMAND;
	router->config.ordered = mode & MODE_ORDERED;
	router->config.conservative = mode & MODE_CONSERVATIVE;
	router->config.loop_detection = mode & MODE_LOOP_DETECTION;
}

/* Each wire has the context. Only the plain E-LSP may lose its label, and only on the last one. */
static void assert_path(struct net *net, unsigned int from, struct addr dst, uint8_t psc,
			const struct context_spec *spec)
{
	struct sim_trace trace = sim_trace(net->routers[from].node, &dst, psc);
	bool right = trace.delivered;

	for (unsigned int i = 0; right && i + 1 < trace.count; i++)
		right = !memcmp(&trace.contexts[i], spec, sizeof(*spec)) &&
			(trace.labels[i] != LABEL_NONE || (!spec->type && i + 2 == trace.count));
	if (right)
		return;
	for (unsigned int i = 0; i < trace.count; i++) {
		struct ldp *ldp = net->routers[trace.nodes[i]].ldp;

		printf("# r%u sends %d\n%s", trace.nodes[i], (int)trace.labels[i],
		       ldp_test_bindings(ldp, ADDR_TEXT(&dst)));
		printf("%s", ldp_test_neighbors(ldp));
	}
	fail_msg("%s from r%u to %s", psc_table[psc].name, from, ADDR_TEXT(&dst));
}

static void assert_mesh(struct net *net, uint8_t family, uint8_t psc,
			const struct context_spec *spec)
{
	for (unsigned int from = 0; from < net->sim->node_count; from++) {
		for (unsigned int to = 0; to < net->sim->node_count; to++)
			assert_path(net, from, sim_id(to, family), psc, spec);
	}
}

static void rules_everywhere(struct net *net, unsigned int router, bool add)
{
	ldp_test_rule(net->routers[router].ldp, "all", &ldp_test_ef, add);
	ldp_test_rule(net->routers[router].ldp, "all", &ldp_test_af1, add);
}

/* Six routers in a ring, with one chord, so that there are equal paths. */
static struct net *ring(uint64_t seed)
{
	struct net *net = net_line(6, seed);

	sim_connect(net->sim, 5, 0, 1);
	sim_connect(net->sim, 1, 4, 1);
	return net;
}

static void fault(struct net *net)
{
	struct sim *sim = net->sim;
	unsigned int wire = sim_random(sim, sim->wire_count);
	unsigned int router = sim_random(sim, sim->node_count);

	switch (sim_random(sim, 5)) {
	case 0:
		net_stop(net, router, sim_random(sim, 2));
		sim_run(sim, sim_random(sim, SECONDS(20)));
		net_start(net, router);
		rules_everywhere(net, router, true);
		break;
	case 1:
		rules_everywhere(net, router, false);
		sim_run(sim, sim_random(sim, 60));
		rules_everywhere(net, router, true);
		break;
	case 2:
		net->routers[router].config.ordered ^= sim_random(sim, 2);
		net->routers[router].config.conservative ^= sim_random(sim, 2);
		net_configure(net, router);
		break;
	default:
		sim_wire_set(sim, wire, !sim->wires[wire].up);
	}
	sim_run(sim, sim_random(sim, sim_random(sim, 2) ? 50 : SECONDS(20)));
}

/* @mode is MODES for a different one on each router, all with the same advertisement. */
static void run_faults(uint64_t seed, unsigned int mode)
{
	struct net *net = ring(seed);
	struct sim *sim = net->sim;
	unsigned int i, cut;

	sim->ipv6 = seed % 3 == 0;
	sim->verbose = getenv("LDP_VERBOSE");
	for (i = 0; i < sim->node_count; i++) {
		set_mode(net, i, mode < MODES ? mode : (sim_random(sim, MODES) & ~1) | (seed & 1));
		if (sim->ipv6)
			net->routers[i].config.transport6 = sim_id(i, AF_INET6);
		net_start(net, i);
		rules_everywhere(net, i, true);
	}
	net->chop = true;
	net->window = 64 << sim_random(sim, 8);
	net->hello_loss = 25;
	for (i = 0; i < 25; i++)
		fault(net);

	net->hello_loss = 0;
	cut = sim_random(sim, sim->wire_count + 1);
	for (i = 0; i < sim->wire_count; i++)
		sim_wire_set(sim, i, i != cut);
	sim_run(sim, SECONDS(240));
	for (i = 0; i <= sim->ipv6; i++) {
		assert_mesh(net, i ? AF_INET6 : AF_INET, MPLSDS_PSC_EF, &ldp_test_ef);
		assert_mesh(net, i ? AF_INET6 : AF_INET, MPLSDS_PSC_AF1, &ldp_test_af1);
		assert_mesh(net, i ? AF_INET6 : AF_INET, MPLSDS_PSC_DF, &ldp_test_plain);
	}

	for (i = 0; i < sim->node_count; i++)
		rules_everywhere(net, i, false);
	sim_run(sim, SETTLE);
	assert_mesh(net, AF_INET, MPLSDS_PSC_EF, &ldp_test_plain);
	for (i = 0; i < sim->node_count; i++)
		assert_null(sim->nodes[i].router.contexts);
	net_destroy(net);
}

/* LDP_SEEDS=N runs more, and LDP_SEED=N only that one. */
static void test_every_mode_recovers_from_faults(void **state)
{
	unsigned int first = atoi(getenv("LDP_SEED") ?: "0");
	unsigned int count = getenv("LDP_SEED") ? 1 : atoi(getenv("LDP_SEEDS") ?: "24");

	for (unsigned int seed = first; seed < first + count; seed++) {
		if (count != 24)
			printf("# seed %u\n", seed);
		run_faults(seed, seed % 24 < MODES ? seed % 24 : MODES);
	}
}

static struct net *settled_line(unsigned int mode)
{
	struct net *net = net_line(4, 1);

	for (unsigned int i = 0; i < 4; i++)
		set_mode(net, i, mode);
	net_start_all(net);
	sim_run(net->sim, SECONDS(1));
	return net;
}

static void assert_last(struct net *net, unsigned int from, uint8_t psc,
			const struct context_spec *spec)
{
	assert_path(net, from, sim_id(3, AF_INET), psc, spec);
}

/* At the egress when unsolicited, and at the head end on demand. */
static void test_one_line_builds_each_context(void **state)
{
	for (unsigned int mode = 0; mode < MODES; mode++) {
		struct net *net = settled_line(mode);
		unsigned int where = mode & MODE_ON_DEMAND ? 0 : 3;

		assert_mesh(net, AF_INET, MPLSDS_PSC_EF, &ldp_test_plain);
		ldp_test_rule(net->routers[where].ldp, LAST, &ldp_test_ef, true);
		ldp_test_rule(net->routers[where].ldp, LAST, &ldp_test_map, true);
		sim_run(net->sim, SECONDS(1));
		assert_last(net, 0, MPLSDS_PSC_EF, &ldp_test_ef);
		/* The simulated kernel's preconfigured mapping ties with any other. */
		assert_last(net, 2, MPLSDS_PSC_AF2, &ldp_test_map);
		assert_contains(ldp_test_bindings(net->routers[0].ldp, LAST), "0:df 1:af21 2:af22");
		assert_last(net, 0, MPLSDS_PSC_AF4, &ldp_test_plain);

		ldp_test_rule(net->routers[where].ldp, LAST, &ldp_test_map, false);
		sim_run(net->sim, SECONDS(1));
		assert_last(net, 0, MPLSDS_PSC_EF, &ldp_test_ef);
		assert_int_equal(net->sim->nodes[1].maps, 0);
		net_destroy(net);
	}
}

static void test_a_class_that_a_router_lacks_takes_the_e_lsp(void **state)
{
	for (unsigned int mode = 0; mode <= MODE_ON_DEMAND; mode++) {
		struct net *net = settled_line(mode);
		struct router *middle = &net->sim->nodes[2].router;
		struct router_config config = middle->config;

		ldp_test_rule(net->routers[mode ? 0 : 3].ldp, LAST, &ldp_test_ef, true);
		sim_run(net->sim, SECONDS(1));
		config.pscs &= ~BIT(MPLSDS_PSC_EF);
		router_configure(middle, &config);
		sim_run(net->sim, SECONDS(1));
		assert_last(net, 0, MPLSDS_PSC_EF, &ldp_test_plain);
		assert_contains(ldp_test_neighbors(net->routers[mode ? 0 : 3].ldp),
				"unsupported PSC");

		config.pscs = PSC_ALL;
		router_configure(middle, &config);
		sim_run(net->sim, SECONDS(65));
		assert_last(net, 0, MPLSDS_PSC_EF, &ldp_test_ef);
		net_destroy(net);
	}
}

/* Routes @prefix as the last router's id is routed, and there onto the loopback. */
static void route_to_last(struct net *net, const struct prefix *prefix, bool add)
{
	struct addr last = sim_id(3, AF_INET);

	for (unsigned int i = 0; i < 4; i++) {
		struct router *router = &net->sim->nodes[i].router;
		const struct route *route = route_lookup(router, &last);
		struct nexthop local = { .ifindex = SIM_LOOPBACK };

		if (add)
			route_set(router, prefix, i < 3 ? route->hops : &local, 1);
		else
			route_remove(router, prefix);
	}
}

static void test_the_filter_chooses_the_fecs(void **state)
{
	const char *text = "198.19.7.0/24";
	struct prefix prefix = ldp_test_prefix(text);

	for (unsigned int mode = 0; mode <= MODE_ON_DEMAND; mode++) {
		struct net *net = settled_line(mode);
		struct sim_node *head = &net->sim->nodes[0];

		route_to_last(net, &prefix, true);
		sim_run(net->sim, SECONDS(1));
		assert_null(sim_route(head, &prefix));
		for (unsigned int add = 2; add--;) {
			ldp_test_rule(net->routers[mode ? 0 : 3].ldp, text, &ldp_test_ef, add);
			sim_run(net->sim, SECONDS(1));
			assert_int_equal(!!sim_route(head, &prefix), add);
		}
		for (unsigned int i = 0; i < 4; i++) {
			struct net_router *router = &net->routers[i];

			assert_string_equal(ldp_test_bindings(router->ldp, text), "");
			router->config.filter = LDP_FILTER_LIST;
			router->config.filter_count = 1;
			router->config.filters[0] = ldp_test_prefix("198.19.0.0/17");
			net_configure(net, i);
		}
		sim_run(net->sim, SECONDS(6));
		assert_non_null(sim_route(head, &prefix));
		assert_int_equal(HASH_COUNT(head->routes), 1);
		net_destroy(net);
	}
}

/* Every buffer is full of Withdraws in one direction, and of their Releases in the other. */
static void test_a_large_table_comes_and_goes(void **state)
{
	const unsigned int count = 3000;
	struct net *net = settled_line(MODE_ORDERED);
	struct sim_node *transit = &net->sim->nodes[1];
	unsigned int labels = transit->router.labels.signaled, i;
	unsigned long writes;
	struct prefix prefix;

	for (unsigned int add = 2; add--;) {
		for (i = 0; i < count; i++) {
			prefix = (struct prefix){ addr_from_v4(0xc6130000 + i), 32 };
			route_to_last(net, &prefix, add);
		}
		sim_run(net->sim, SECONDS(2));
		assert_int_equal(transit->router.labels.signaled, labels + add * 2 * count);
		if (!add)
			break;
		/* Its head end's route and LSP, and its own label. */
		writes = transit->writes;
		route_to_last(net, &prefix, false);
		sim_run(net->sim, SECONDS(1));
		assert_in_range(transit->writes - writes, 3, 4);
	}
	assert_int_equal(ldp_test_stat(net->routers[1].ldp, "fecs"), 4);
	assert_int_equal(ldp_test_stat(net->routers[1].ldp, "sessions_closed"), 0);
	net_destroy(net);
}

static void test_the_egress_asks_for_the_null_that_suits_it(void **state)
{
	struct net *net = settled_line(0);
	struct router *egress = &net->sim->nodes[3].router;
	struct router_config config = egress->config;
	struct addr last = sim_id(3, AF_INET);
	struct sim_trace trace;

	assert_int_equal(sim_trace(&net->sim->nodes[0], &last, 0).labels[2], LABEL_NONE);
	config.null = ROUTER_NULL_EXPLICIT;
	router_configure(egress, &config);
	sim_run(net->sim, SECONDS(1));
	assert_int_equal(sim_trace(&net->sim->nodes[0], &last, 0).labels[2], MPLS_LABEL_IPV4NULL);

	config.null = ROUTER_NULL_IMPLICIT;
	config.model = MPLSDS_MODEL_PIPE;
	router_configure(egress, &config);
	sim_run(net->sim, SECONDS(1));
	trace = sim_trace(&net->sim->nodes[0], &last, 0);
	assert_true(trace.delivered);
	assert_int_equal(sim_lsp(&net->sim->nodes[3], trace.labels[2])->entry.model,
			 MPLSDS_MODEL_PIPE);

	router_label_lost(egress, trace.labels[2]);
	sim_run(net->sim, SECONDS(3));
	assert_null(sim_lsp(&net->sim->nodes[3], trace.labels[2]));
	assert_in_range(sim_trace(&net->sim->nodes[0], &last, 0).labels[2], 4000, 4999);
	net_destroy(net);
}

static void test_equal_paths_are_all_used(void **state)
{
	struct prefix opposite = ldp_test_prefix(LAST);
	struct net *net = ring(1);
	struct sim_node *head = &net->sim->nodes[0];
	const struct sim_lsp *lsp;
	unsigned int labelled = 0;

	net_start_all(net);
	ldp_test_rule(net->routers[3].ldp, LAST, &ldp_test_ef, true);
	sim_run(net->sim, SECONDS(1));
	lsp = sim_lsp(head, sim_route(head, &opposite)->label);
	for (unsigned int i = 0; i < lsp->entry.count; i++)
		labelled += lsp->hops[i].label_count;
	assert_int_equal(labelled, 2 * 2);
	net_destroy(net);
}

/* Routers 0, 1 and 2 send the last router's traffic round in a circle. */
static void test_a_routing_loop_gets_no_lsp(void **state)
{
	struct prefix last = ldp_test_prefix(LAST);
	struct net *net = net_line(4, 1);
	unsigned int wire = sim_connect(net->sim, 2, 0, 5), used = 0;
	struct nexthop back = { .ifindex = wire + 2 };

	for (unsigned int i = 0; i < 4; i++) {
		set_mode(net, i, MODE_LOOP_DETECTION);
		net->routers[i].dev.no_gtsm = true;
	}
	net_start_all(net);
	sim_run(net->sim, SECONDS(1));
	assert_contains(ldp_test_bindings(net->routers[0].ldp, LAST), "in-use hop-count 3");

	back.via = sim_wire_addr(net->sim, wire, 0, AF_INET);
	route_set(&net->sim->nodes[2].router, &last, &back, 1);
	sim_run(net->sim, SECONDS(2));
	for (unsigned int i = 0; i < 3; i++)
		used += !!strstr(ldp_test_bindings(net->routers[i].ldp, LAST), "in-use");
	assert_true(used < 3);

	sim_wire_set(net->sim, wire, true);
	sim_run(net->sim, SETTLE);
	assert_mesh(net, AF_INET, MPLSDS_PSC_DF, &ldp_test_plain);
	net_destroy(net);
}

static void test_keys_must_agree(void **state)
{
	static const struct ldp_key keys[] = { {}, { 1, "a" }, { 1, "b" } };

	for (unsigned int i = 0; i < 9; i++) {
		struct net *net = net_line(2, 1);

		net->routers[0].dev.key = keys[i / 3];
		net->routers[1].dev.key = keys[i % 3];
		net_start_all(net);
		sim_run(net->sim, SETTLE);
		assert_int_equal(ldp_test_stat(net->routers[0].ldp, "sessions"), i / 3 == i % 3);
		net_destroy(net);
	}
}

static void test_targeted_hellos_need_consent(void **state)
{
	for (unsigned int v6 = 0; v6 < 2; v6++) {
		struct ldp_source_config peer = { .target = sim_id(3, v6 ? AF_INET6 : AF_INET) };
		struct net *net = net_line(4, 1);

		net->sim->ipv6 = v6;
		for (unsigned int i = 0; v6 && i < 4; i++)
			net->routers[i].config.transport6 = sim_id(i, AF_INET6);
		net_start_all(net);
		ldp_source_set(net->routers[0].ldp, &peer);
		sim_run(net->sim, SETTLE);
		assert_int_equal(ldp_test_stat(net->routers[0].ldp, "sessions"), 1);

		net->routers[3].config.accept_targeted = true;
		net_configure(net, 3);
		sim_run(net->sim, SETTLE);
		assert_int_equal(ldp_test_stat(net->routers[0].ldp, "sessions"), 2);

		ldp_source_del(net->routers[0].ldp, &peer);
		sim_run(net->sim, SECONDS(50));
		assert_int_equal(ldp_test_stat(net->routers[3].ldp, "peers"), 1);
		net_destroy(net);
	}
}

static void test_a_restart_is_soon_over(void **state)
{
	for (unsigned int i = 0; i < 4; i++) {
		struct net *net = settled_line(0);

		sim_run(net->sim, SETTLE);
		net_stop(net, 1 + i % 2, i / 2);
		net_start(net, 1 + i % 2);
		sim_run(net->sim, SECONDS(3));
		assert_mesh(net, AF_INET, MPLSDS_PSC_DF, &ldp_test_plain);
		net_destroy(net);
	}
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_one_line_builds_each_context),
		cmocka_unit_test(test_a_class_that_a_router_lacks_takes_the_e_lsp),
		cmocka_unit_test(test_the_filter_chooses_the_fecs),
		cmocka_unit_test(test_a_large_table_comes_and_goes),
		cmocka_unit_test(test_the_egress_asks_for_the_null_that_suits_it),
		cmocka_unit_test(test_equal_paths_are_all_used),
		cmocka_unit_test(test_a_routing_loop_gets_no_lsp),
		cmocka_unit_test(test_keys_must_agree),
		cmocka_unit_test(test_targeted_hellos_need_consent),
		cmocka_unit_test(test_a_restart_is_soon_over),
		cmocka_unit_test(test_every_mode_recovers_from_faults),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
