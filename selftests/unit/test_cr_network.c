// SPDX-License-Identifier: GPL-2.0
/*
 * CR-LDP in networks of our own routers. No prefix is a FEC, so a labelled packet is in a tunnel.
 *
 *	0 --0-- 1 --1-- 2 --2-- 3
 *	        |               |
 *	        +---3-- 4 --4---+    wire 3 costs 2
 */
#include "ldp_net.h"

#define IFINDEX(wire) ((wire) + 2)
#define ROUTERS 5
#define WIRES 5
#define CAPACITY 1000

static struct net *net_make(uint64_t seed, bool on_demand)
{
	struct net *net = net_create(ROUTERS, seed);

	net->sim->verbose = getenv("LDP_VERBOSE");
	net->sim->ipv6 = true;
	for (unsigned int i = 0; i < 3; i++)
		sim_connect(net->sim, i, i + 1, 1);
	sim_connect(net->sim, 1, 4, 2);
	sim_connect(net->sim, 4, 3, 1);
	for (unsigned int i = 0; i < ROUTERS; i++) {
		net->routers[i].config.filter = LDP_FILTER_LIST;
		net->routers[i].config.keepalive = 15;
		net->routers[i].dev.on_demand = on_demand;
		net->routers[i].dev.no_gtsm = true;
	}
	return net;
}

static struct net *net_running(void)
{
	struct net *net = net_make(1, false);

	net_start_all(net);
	sim_run(net->sim, SECONDS(2));
	return net;
}

static struct router *router_of(struct net *net, unsigned int index)
{
	return &net->sim->nodes[index].router;
}

static void limit(struct net *net, unsigned int router, unsigned int wire, struct te_dev_conf conf)
{
	snprintf(conf.dev, sizeof(conf.dev), "eth%u", wire);
	policy_dev_set(router_of(net, router), &conf);
}

static uint64_t reserved(struct net *net, unsigned int router, unsigned int wire)
{
	return admission_reserved(router_of(net, router), IFINDEX(wire), POOL_LINK,
				  PRIORITY_LOWEST);
}

static void hop_add(struct tunnel_config *config, unsigned int router, bool loose)
{
	config->request.hops[config->request.hop_count++] =
		(struct tunnel_hop){ sim_id(router, AF_INET), loose };
}

static struct tunnel *set(struct net *net, const struct tunnel_config *config, uint64_t wait)
{
	struct tunnel *tunnel = tunnel_set(net->routers[0].tunnels, config);

	sim_run(net->sim, wait);
	return tunnel;
}

/* The routers that an EF packet from 0 passes, as "013"; "" unless a tunnel delivers it. */
static const char *path_to(struct net *net, struct addr dst)
{
	struct sim_trace trace = sim_trace(net->sim->nodes, &dst, MPLSDS_PSC_EF);
	static char text[ARRAY_SIZE(trace.nodes) + 1];
	unsigned int i;

	for (i = 0; trace.delivered && trace.labels[0] != LABEL_NONE && i < trace.count; i++)
		text[i] = '0' + trace.nodes[i];
	text[i] = '\0';
	return text;
}

static const char *path(struct net *net)
{
	return path_to(net, sim_id(3, AF_INET));
}

static uint32_t last_label(struct net *net)
{
	struct addr dst = sim_id(3, AF_INET);
	struct sim_trace trace = sim_trace(net->sim->nodes, &dst, MPLSDS_PSC_EF);

	return trace.labels[trace.count - 2];
}

static void run_unbroken(struct net *net)
{
	for (int i = 0; i < 4000; i++) {
		sim_run(net->sim, 1);
		assert_string_not_equal(path(net), "");
	}
}

static void assert_down(const struct tunnel *tunnel, const char *reason, unsigned int router)
{
	const struct addr where = sim_id(router, AF_INET);

	assert_null(tunnel->current);
	assert_string_equal(tunnel->reason, reason);
	assert_memory_equal(&tunnel->reason_router, &where, sizeof(where));
}

/* Deletes the tunnels. The routers must then be empty while they are still running. */
static void finish(struct net *net)
{
	for (unsigned int i = 0; i < ROUTERS; i++)
		tunnels_clear(net->routers[i].tunnels);
	sim_run(net->sim, SECONDS(2));
	for (unsigned int i = 0; i < ROUTERS; i++) {
		assert_int_equal(ldp_test_stat(net->routers[i].ldp, "cr_lsps"), 0);
		assert_int_equal(router_of(net, i)->labels.signaled, 0);
		assert_null(router_of(net, i)->admission.ledgers);
	}
	net_destroy(net);
}

/* Appendix A.1. The tunnel is there before the sessions are. */
static void test_a_strict_route_in_either_mode(void **state)
{
	for (int on_demand = 0; on_demand < 2; on_demand++) {
		struct tunnel_config config = ldp_test_tunnel("t", 3, 400);
		struct net *net = net_make(1, on_demand);

		net_start_all(net);
		hop_add(&config, 1, false);
		hop_add(&config, 4, false);
		hop_add(&config, 3, false);
		config.request.context = ldp_test_ef;
		set(net, &config, SECONDS(2));
		assert_string_equal(path(net), "0143");
		assert_int_equal(reserved(net, 0, 0) + reserved(net, 1, 3) + reserved(net, 4, 4),
				 1200);
		assert_contains(ldp_test_cr_lsps(net->routers[0].ldp, false),
				"recorded 198.19.255.2,198.19.255.5,198.19.255.4");
		finish(net);
	}
}

static void test_a_tunnel_over_ipv6(void **state)
{
	struct tunnel_config config = ldp_test_tunnel("t", 3, 400);
	struct net *net = net_make(1, false);

	for (unsigned int i = 0; i < ROUTERS; i++)
		net->routers[i].config.transport6 = sim_id(i, AF_INET6);
	net_start_all(net);
	config.request.to = sim_id(3, AF_INET6);
	config.request.hops[config.request.hop_count++].addr = sim_id(1, AF_INET6);
	*config.routes = prefix_of_host(&config.request.to);
	set(net, &config, SECONDS(5));
	assert_string_equal(path_to(net, config.request.to), "0123");
	finish(net);
}

static void test_changes_lose_no_packet_and_count_once(void **state)
{
	struct tunnel_config config = ldp_test_tunnel("t", 3, 600);
	struct net *net = net_running();
	struct router_config egress = router_of(net, 3)->config;

	limit(net, 0, 0, (struct te_dev_conf){ .bandwidth = CAPACITY });
	set(net, &config, 100);
	assert_int_equal(last_label(net), LABEL_NONE);
	config.request.bandwidth = CAPACITY;
	hop_add(&config, 4, true);
	set(net, &config, 0);
	run_unbroken(net);
	assert_string_equal(path(net), "0143");
	assert_int_equal(reserved(net, 0, 0), CAPACITY);
	assert_int_equal(reserved(net, 1, 1), 0);

	egress.null = ROUTER_NULL_EXPLICIT;
	router_configure(router_of(net, 3), &egress);
	run_unbroken(net);
	assert_int_equal(last_label(net), MPLS_LABEL_IPV4NULL);
	egress.null = ROUTER_NULL_NONE;
	router_configure(router_of(net, 3), &egress);
	run_unbroken(net);
	egress.model = MPLSDS_MODEL_PIPE;
	router_configure(router_of(net, 3), &egress);
	run_unbroken(net);
	assert_int_equal(sim_lsp(&net->sim->nodes[3], last_label(net))->entry.model,
			 MPLSDS_MODEL_PIPE);
	egress.label_min = 90000;
	router_configure(router_of(net, 3), &egress);
	run_unbroken(net);
	assert_int_equal(last_label(net), 90000);
	finish(net);
}

static void test_a_loose_route_follows_routing_unless_it_is_pinned(void **state)
{
	for (int pinned = 0; pinned < 2; pinned++) {
		struct tunnel_config config = ldp_test_tunnel("t", 3, 400);
		struct net *net = net_running();
		struct tunnel *tunnel;

		config.request.pinned = pinned;
		tunnel = set(net, &config, 100);
		sim_wire_set(net->sim, 2, false);
		sim_run(net->sim, 100);
		assert_down(tunnel, "the link to the next hop is down", 2);
		sim_run(net->sim, SECONDS(1));
		assert_string_equal(path(net), "0143");

		sim_wire_set(net->sim, 2, true);
		for (int i = 0; i < 3; i++)
			run_unbroken(net);
		config.request.bandwidth = 500;
		set(net, &config, 100);
		assert_int_equal(tunnel->current->granted, 500);
		assert_string_equal(path(net), pinned ? "0143" : "0123");
		finish(net);
	}
}

static void test_a_tunnel_says_why_and_where(void **state)
{
	struct tunnel_config config = ldp_test_tunnel("voice", 3, 600);
	struct te_dev_conf conf = { .bandwidth = CAPACITY, .bc[1] = 400, .has_bc = BIT(1) };
	struct net *net = net_running();
	struct router_config egress = router_of(net, 3)->config;
	struct tunnel *voice;

	limit(net, 2, 2, conf);
	config.request.class_type = 1;
	config.request.context = ldp_test_ef;
	voice = set(net, &config, 100);
	assert_down(voice, "the link has room, but Class-Type 1 is full", 2);
	config.request.negotiable = true;
	set(net, &config, 100);
	assert_int_equal(voice->current->granted, 400);
	assert_int_equal(reserved(net, 0, 0), 400);

	conf.bc[1] = 300;
	limit(net, 2, 2, conf);
	sim_run(net->sim, 100);
	assert_down(voice, "preempted, since a limit was lowered", 2);
	sim_run(net->sim, SECONDS(1));
	assert_int_equal(voice->current->granted, 300);

	egress.pscs = BIT(MPLSDS_PSC_DF);
	router_configure(router_of(net, 3), &egress);
	sim_run(net->sim, 100);
	assert_down(voice, context_error_text(CONTEXT_UNSUPPORTED_PSC), 3);

	config = ldp_test_tunnel("voice", 3, 600);
	set(net, &config, 100);
	config = ldp_test_tunnel("urgent", 3, 600);
	config.request.setup = 0;
	config.request.hold = 0;
	assert_non_null(set(net, &config, 100)->current);
	assert_down(voice, "preempted by a more important LSP", 2);

	config = ldp_test_tunnel("voice", 3, 0);
	hop_add(&config, 2, true);
	hop_add(&config, 4, true);
	hop_add(&config, 1, false);
	assert_down(set(net, &config, 100), "loop detected", 1);
	config = ldp_test_tunnel("voice", 0, 0);
	assert_down(set(net, &config, 100), "the destination is this router", 0);
	finish(net);
}

static void test_a_head_end_tries_again_when_it_has_room(void **state)
{
	struct tunnel_config config = ldp_test_tunnel("t", 3, 600);
	struct net *net = net_running();
	struct tunnel *tunnel;

	limit(net, 0, 0, (struct te_dev_conf){ .bandwidth = 500 });
	tunnel = set(net, &config, SECONDS(100));
	assert_down(tunnel, "the link is full", 0);
	limit(net, 0, 0, (struct te_dev_conf){ .bandwidth = 600 });
	sim_run(net->sim, 200);
	assert_non_null(tunnel->current);
	finish(net);
}

/* Router 1 has two equal next hops towards 3, over wires 1 and 3. */
static struct net *net_forked(void)
{
	struct net *net = net_make(1, false);

	net->sim->wires[3].cost = 1;
	net_start_all(net);
	sim_run(net->sim, SECONDS(2));
	return net;
}

static void test_equal_paths_are_chosen_by_class_and_room(void **state)
{
	struct tunnel_config config = ldp_test_tunnel("t", 3, 600);
	struct net *net = net_forked();

	for (unsigned int full = 1; full <= 3; full += 2) {
		limit(net, 1, full, (struct te_dev_conf){ .bandwidth = 599 });
		limit(net, 1, 4 - full, (struct te_dev_conf){ .bandwidth = 600 });
		set(net, &config, SECONDS(3));
		assert_string_equal(path(net), full == 1 ? "0143" : "0123");
	}
	for (unsigned int wire = 0; wire < WIRES; wire++)
		limit(net, net->sim->wires[wire].ends[0], wire,
		      (struct te_dev_conf){ .bandwidth = 600,
					    .resource_class = wire == 1 ? 1 : 2 });
	config.request.resource_class = 6;
	set(net, &config, SECONDS(3));
	assert_string_equal(path(net), "0143");
	finish(net);
}

/* The first attempt goes over the wire with @better, whichever that is. */
static void assert_prefers(const struct tunnel_config *config, struct te_dev_conf better,
			   struct te_dev_conf worse)
{
	for (unsigned int wire = 1; wire <= 3; wire += 2) {
		struct net *net = net_forked();

		limit(net, 1, wire, better);
		limit(net, 1, 4 - wire, worse);
		set(net, config, 100);
		assert_string_equal(path(net), wire == 1 ? "0123" : "0143");
		finish(net);
	}
}

static void test_the_equal_path_that_has_the_class_type(void **state)
{
	struct tunnel_config config = ldp_test_tunnel("t", 3, 600);

	config.request.class_type = 1;
	assert_prefers(&config,
		       (struct te_dev_conf){ .bandwidth = 600, .bc[1] = 600, .has_bc = BIT(1) },
		       (struct te_dev_conf){ .bandwidth = CAPACITY });
}

static void test_the_equal_path_that_has_most_of_a_negotiable_rate(void **state)
{
	struct tunnel_config config = ldp_test_tunnel("t", 3, 600);

	config.request.negotiable = true;
	assert_prefers(&config, (struct te_dev_conf){ .bandwidth = 500 },
		       (struct te_dev_conf){ .bandwidth = 1 });
}

static void test_the_equal_path_that_needs_no_preemption(void **state)
{
	for (unsigned int via = 2; via <= 4; via += 2) {
		struct tunnel_config config = ldp_test_tunnel("lesser", via, 600);
		struct net *net = net_forked();

		limit(net, 1, 1, (struct te_dev_conf){ .bandwidth = CAPACITY });
		limit(net, 1, 3, (struct te_dev_conf){ .bandwidth = CAPACITY });
		assert_non_null(set(net, &config, 100)->current);
		config = ldp_test_tunnel("urgent", 3, 600);
		config.request.setup = 0;
		config.request.hold = 0;
		set(net, &config, 100);
		assert_string_equal(path(net), via == 2 ? "0143" : "0123");
		finish(net);
	}
}

static void test_retries_find_the_equal_path_that_has_room_further_on(void **state)
{
	for (unsigned int full = 2; full <= 4; full += 2) {
		struct tunnel_config config = ldp_test_tunnel("t", 3, 600);
		struct net *net = net_forked();

		limit(net, full, full, (struct te_dev_conf){ .bandwidth = 599 });
		set(net, &config, SECONDS(300));
		assert_string_equal(path(net), full == 2 ? "0143" : "0123");
		finish(net);
	}
}

/* More than one slice of a sweep, and than a connection holds. */
static void test_many_tunnels_move_together(void **state)
{
	const unsigned int count = 1000;
	struct net *net = net_running();
	struct tunnel_config config;
	char name[16];

	for (unsigned int i = 0; i < count; i++) {
		snprintf(name, sizeof(name), "t%u", i);
		config = ldp_test_tunnel(name, 3, 1);
		config.route_count = 0;
		set(net, &config, 0);
	}
	sim_run(net->sim, SECONDS(2));
	assert_int_equal(reserved(net, 2, 2), count);
	sim_wire_set(net->sim, 2, false);
	sim_run(net->sim, SECONDS(3));
	assert_int_equal(reserved(net, 4, 4), count);
	sim_wire_set(net->sim, 2, true);
	sim_run(net->sim, SECONDS(15));
	assert_int_equal(reserved(net, 0, 0), count);
	assert_int_equal(reserved(net, 2, 2), count);
	assert_int_equal(reserved(net, 4, 4), 0);
	finish(net);
}

static void tunnel_shuffle(struct net *net, unsigned int head)
{
	static const struct context_spec *const contexts[] = { &ldp_test_plain, &ldp_test_ef,
							       &ldp_test_map };
	struct sim *sim = net->sim;
	const char name[] = { 'a' + sim_random(sim, 4), '\0' };
	struct tunnel_config config = ldp_test_tunnel(name, sim_random(sim, ROUTERS),
						      100 * sim_random(sim, 8));

	config.route_count = 0;
	config.request.context = *contexts[sim_random(sim, ARRAY_SIZE(contexts))];
	config.request.setup = sim_random(sim, TE_PRIORITIES);
	config.request.hold = sim_random(sim, config.request.setup + 1);
	config.request.pinned = !sim_random(sim, 4);
	config.request.negotiable = !sim_random(sim, 4);
	if (!sim_random(sim, 3))
		hop_add(&config, sim_random(sim, ROUTERS), sim_random(sim, 2));
	if (sim_random(sim, 8))
		tunnel_set(net->routers[head].tunnels, &config);
	else if (tunnel_find(net->routers[head].tunnels, name))
		tunnel_delete(tunnel_find(net->routers[head].tunnels, name));
}

static void fault_inject(struct net *net)
{
	struct sim *sim = net->sim;
	unsigned int router = sim_random(sim, ROUTERS), wire = sim_random(sim, WIRES);
	struct router_config config = router_of(net, router)->config;

	switch (sim_random(sim, 16)) {
	case 0:
	case 1:
		sim_wire_set(sim, wire, sim_random(sim, 4));
		break;
	case 2:
		net_stop(net, router, sim_random(sim, 2));
		net_start(net, router);
		break;
	case 3:
		config.null = sim_random(sim, 3);
		router_configure(router_of(net, router), &config);
		break;
	case 4:
		router_label_lost(router_of(net, router),
				  router_of(net, router)->labels.spaces->next - 1);
		break;
	case 5:
	case 6:
	case 7:
		limit(net, sim->wires[wire].ends[router % 2], wire,
		      (struct te_dev_conf){ .bandwidth = sim_random(sim, 2 * CAPACITY) });
		break;
	default:
		tunnel_shuffle(net, router);
	}
}

/* Adds the tunnel's bandwidth to each link that its labels lead over. They must reach its end. */
static void tunnel_follow(struct net *net, unsigned int head, const struct tunnel_lsp *lsp,
			  uint64_t load[ROUTERS][WIRES])
{
	const struct sim_node *node = &net->sim->nodes[head];
	const struct nexthop *hop = &lsp->hop;
	const struct sim_lsp *entry;

	while (hop) {
		load[node->index][hop->ifindex - IFINDEX(0)] += lsp->granted;
		node = sim_peer(node, hop->ifindex);
		if (!hop->label_count || hop->labels[0] < MPLS_LABEL_FIRST_UNRESERVED)
			break;
		entry = sim_lsp(node, hop->labels[0]);
		assert_non_null(entry);
		assert_memory_equal(context_spec(entry->entry.context), &lsp->request.context,
				    sizeof(lsp->request.context));
		hop = entry->entry.count ? entry->hops : NULL;
	}
	assert_true(router_has_addr(&node->router, &lsp->request.to));
}

/* Without limits every tunnel must be up whose route can be had. Returns how many are. */
static unsigned int tunnels_check(struct net *net)
{
	uint64_t load[ROUTERS][WIRES] = {};
	const struct tunnel *tunnel;
	unsigned int i, up = 0;

	for (i = 0; i < ROUTERS; i++) {
		for (tunnel = net->routers[i].tunnels->by_name; tunnel; tunnel = tunnel->hh.next) {
			const struct tunnel_request *request = &tunnel->config.request;

			if (!request->hop_count &&
			    !router_has_addr(router_of(net, i), &request->to))
				assert_non_null(tunnel->current);
			if (tunnel->current)
				tunnel_follow(net, i, tunnel->current, load);
			up += !!tunnel->current;
		}
	}
	for (i = 0; i < ROUTERS * WIRES; i++)
		assert_int_equal(reserved(net, i / WIRES, i % WIRES), load[i / WIRES][i % WIRES]);
	return up;
}

static unsigned int faults_survive(uint64_t seed)
{
	struct net *net = net_make(seed, seed % 2);
	unsigned int i, up;

	net->chop = true;
	net_start_all(net);
	for (i = 0; i < 150; i++) {
		fault_inject(net);
		sim_run(net->sim, sim_random(net->sim, sim_random(net->sim, 2) ? 40 : 1500));
	}
	for (i = 0; i < ROUTERS * WIRES; i++)
		limit(net, i / WIRES, i % WIRES, (struct te_dev_conf){ .bandwidth = UINT32_MAX });
	for (i = 0; i < WIRES; i++)
		sim_wire_set(net->sim, i, true);
	sim_run(net->sim, SECONDS(90));
	/* A tunnel that can never come up holds bandwidth for a moment at each attempt. */
	for (i = 0; i < ROUTERS; i++) {
		for (struct tunnel *t = net->routers[i].tunnels->by_name; t; t = t->hh.next)
			timer_stop(&router_of(net, i)->clock, &t->timer);
	}
	sim_run(net->sim, SECONDS(3));
	up = tunnels_check(net);
	finish(net);
	return up;
}

static void test_faults_leave_nothing_behind(void **state)
{
	const char *one = getenv("LDP_SEED"), *many = getenv("LDP_SEEDS");
	uint64_t seed = one ? strtoull(one, NULL, 10) : 0;
	uint64_t end = one ? seed + 1 : many ? strtoull(many, NULL, 10) : 20;
	unsigned int up = 0;

	for (; seed < end; seed++) {
		if (many)
			print_message("seed %lu\n", (unsigned long)seed);
		up += faults_survive(seed);
	}
	assert_true(up);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_strict_route_in_either_mode),
		cmocka_unit_test(test_a_tunnel_over_ipv6),
		cmocka_unit_test(test_changes_lose_no_packet_and_count_once),
		cmocka_unit_test(test_a_loose_route_follows_routing_unless_it_is_pinned),
		cmocka_unit_test(test_a_tunnel_says_why_and_where),
		cmocka_unit_test(test_a_head_end_tries_again_when_it_has_room),
		cmocka_unit_test(test_equal_paths_are_chosen_by_class_and_room),
		cmocka_unit_test(test_the_equal_path_that_has_the_class_type),
		cmocka_unit_test(test_the_equal_path_that_has_most_of_a_negotiable_rate),
		cmocka_unit_test(test_the_equal_path_that_needs_no_preemption),
		cmocka_unit_test(test_retries_find_the_equal_path_that_has_room_further_on),
		cmocka_unit_test(test_many_tunnels_move_together),
		cmocka_unit_test(test_faults_leave_nothing_behind),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
