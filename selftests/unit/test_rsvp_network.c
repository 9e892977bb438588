// SPDX-License-Identifier: GPL-2.0
/* Whole networks of our own routers: what a tunnel does, and what it survives. */
#include "rsvp_net.h"

#define LINE "01 12 23"
/* The short way from 0 to 4 is by 2, and the long way by 3. */
#define DIAMOND "01 12 24 13:2 34:2"
#define DF MPLSDS_PSC_DF
#define EF MPLSDS_PSC_EF

static const struct context_spec ef_lsp = { CONTEXT_L_LSP, EF };
static const struct context_spec map = {
	.type = CONTEXT_SIGNALED,
	.phb = { MPLSDS_PHB_DF, MPLSDS_PHB_AF11, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff },
};

static struct rnet *net;
static struct tunnel_config config;
static struct tunnel *tunnel;

static void run(uint64_t duration)
{
	sim_run(net->sim, duration);
}

/* A tunnel from the first router to the last, which has yet to be set. */
static void lay(const char *wires)
{
	net = rnet_create(wires, 1);
	config = rnet_tunnel("t", net->sim->node_count - 1);
}

static const char *path(uint8_t psc)
{
	return rnet_path(net, 0, net->sim->node_count - 1, psc);
}

static void bring_up(void)
{
	rnet_start_all(net);
	tunnel = rnet_set(net, 0, &config);
	run(100);
	assert_non_null(tunnel->current);
}

static int finish(void **state)
{
	rnet_destroy(net);
	return 0;
}

/* Runs, and sends a packet every millisecond, which must arrive by an LSP. */
static void run_without_loss(uint64_t duration, uint8_t psc)
{
	while (duration--) {
		run(1);
		assert_int_equal(*path(psc), '0');
	}
}

static void assert_down(const char *reason, unsigned int where)
{
	struct addr id = sim_id(where, AF_INET);

	assert_null(tunnel->current);
	assert_contains(tunnel->reason, reason);
	assert_string_equal(ADDR_TEXT(&tunnel->reason_router), ADDR_TEXT(&id));
}

static void assert_no_lsps(void)
{
	for (unsigned int i = 0; i < net->sim->node_count; i++) {
		assert_string_equal(rnet_sessions(net, i, false), "");
		assert_null(net->sim->nodes[i].lsps);
		assert_null(net->sim->nodes[i].router.contexts);
	}
}

static void assert_nothing_left(void)
{
	assert_no_lsps();
	for (unsigned int i = 0; i < net->sim->node_count; i++) {
		assert_string_equal(rnet_neighbors(net, i, false), "");
		assert_int_equal(net->sim->nodes[i].router.clock.count, 0);
		assert_int_equal(net->sim->nodes[i].router.labels.signaled, 0);
	}
}

static struct router_config *settings(unsigned int router)
{
	static struct router_config copy;

	copy = net->sim->nodes[router].router.config;
	return &copy;
}

#define RECONFIGURE(index, field, value)                                  \
	({                                                                \
		typeof(index) router_ = (index);                          \
		struct router_config *new_ = settings(router_);           \
		(*new_).field = (value);                                  \
		router_configure(&net->sim->nodes[router_].router, new_); \
	})

static void classes_take_their_tunnels(void **state)
{
	struct addr dst = sim_id(4, AF_INET);
	struct sim_trace trace;
	struct tunnel *voice;

	lay(DIAMOND);
	config.request.context = map;
	bring_up();
	config = rnet_tunnel("voice", 4);
	config.request.context = ef_lsp;
	rnet_hop(net, &config, 0, 1);
	rnet_hop(net, &config, 3, 3);
	voice = rnet_set(net, 0, &config);
	run(100);
	assert_string_equal(path(DF), "0124");
	assert_string_equal(path(EF), "0134");
	trace = sim_trace(net->sim->nodes, &dst, MPLSDS_PSC_AF1);
	assert_memory_equal(&trace.contexts[1], &map, sizeof(map));
	assert_int_equal(trace.labels[2], LABEL_NONE);

	sim_wire_set(net->sim, 4, false);
	run(10);
	assert_string_equal(path(EF), "0124");
	tunnel_delete(voice);
	tunnel_delete(tunnel);
	run(10);
	assert_no_lsps();
	run(SECONDS(70));
	assert_nothing_left();
}

static void show_says_it_all(void **state)
{
	char expected[1024];

	lay(LINE);
	config.request.context = ef_lsp;
	config.request.bandwidth = 125000;
	bring_up();
	run(SECONDS(2));
	snprintf(expected, sizeof(expected),
		 "session t from 198.19.255.1 to 198.19.255.4 tunnel-id 1 lsp-id %u transit state up age 2s\n"
		 "\tl-lsp ef bandwidth 1Mbit service controlled-load style se priority 7 0 path 198.19.255.4/loose\n"
		 "\tin 198.18.0.1 dev eth0 label 2000 expires 155s recorded 198.18.0.1\n"
		 "\tout 198.18.1.2 dev eth1 label 3000 expires 155s recorded 198.18.1.2:3000,198.18.2.2:3\n",
		 tunnel->current->id);
	assert_string_equal(rnet_sessions(net, 1, false), expected);
	assert_contains(rnet_sessions(net, 1, true),
			"\"recorded_route\":[{\"address\":\"198.18.1.2\",\"label\":3000},{\"address\":\"198.18.2.2\",\"label\":3}]}}");
	assert_contains(rnet_neighbors(net, 0, false),
			"rsvp 198.18.0.2 dev eth0 state up hello up lsps 1 refresh-reduction restarts 0 age 2s");
}

static void steady_state_is_summarized(void **state)
{
	unsigned long *sent, paths, writes;

	lay(LINE);
	bring_up();
	sent = net->routers[1].sent;
	paths = sent[RSVP_PATH] + sent[RSVP_RESV];
	writes = net->sim->nodes[1].writes;
	run(SECONDS(3000));
	assert_int_equal(sent[RSVP_PATH] + sent[RSVP_RESV], paths);
	assert_in_range(sent[RSVP_SREFRESH], 2 * 90, 2 * 110);
	assert_int_equal(net->sim->nodes[1].writes, writes);
	assert_string_equal(path(DF), "0123");
}

static void make_before_break(void **state)
{
	lay(DIAMOND);
	bring_up();
	net->loss = 10;
	net->jitter = 20;
	for (unsigned int round = 0; round < 6; round++) {
		config = rnet_tunnel("t", 4);
		config.request.bandwidth = 1000 * round;
		config.request.service = round % 3;
		config.request.context = round & 2 ? ef_lsp : *context_spec(NULL);
		rnet_hop(net, &config, 0, 1);
		rnet_hop(net, &config, round % 2 ? 1 : 3, round % 2 ? 2 : 3);
		rnet_set(net, 0, &config);
		run_without_loss(SECONDS(8), EF);
		assert_string_equal(path(EF), round % 2 ? "0124" : "0134");
		assert_int_equal(net->sim->nodes[1].router.labels.signaled, 1);
	}
}

/* The better path is seen by a transit router, and then by the head end itself. */
static void loose_hop_follows_routing(void **state)
{
	lay(DIAMOND " 03:9");
	bring_up();
	net->sim->wires[1].cost = 7;
	sim_wire_set(net->sim, 1, true);
	run_without_loss(SECONDS(5), DF);
	assert_string_equal(path(DF), "0134");
	assert_string_equal(rnet_sessions(net, 2, false), "");

	net->sim->wires[5].cost = 1;
	sim_wire_set(net->sim, 5, true);
	run_without_loss(SECONDS(5), DF);
	assert_string_equal(path(DF), "034");
	assert_string_equal(rnet_sessions(net, 1, false), "");
}

static void lost_link_is_reported_at_once(void **state)
{
	lay(DIAMOND);
	bring_up();
	sim_wire_set(net->sim, 2, false);
	run(10);
	assert_down("no route, link or neighbour", 2);
	assert_no_lsps();
	run(SECONDS(1));
	assert_string_equal(path(DF), "0134");
	sim_wire_set(net->sim, 0, false);
	run(10);
	assert_down("the link \"eth0\" is down", 0);
	run(SECONDS(100));
	sim_wire_set(net->sim, 0, true);
	run(300);
	assert_string_equal(path(DF), "0134");
}

static void silent_neighbor_is_lost(void **state)
{
	lay(LINE);
	bring_up();
	run(SECONDS(5));
	net->routers[2].mute = true;
	run(SECONDS(7));
	assert_non_null(tunnel->current);
	run(SECONDS(4));
	assert_down("no route, link or neighbour", 1);
	assert_contains(rnet_neighbors(net, 1, false), "198.18.1.2 dev eth1 state lost");
	net->routers[2].mute = false;
	run(SECONDS(5));
	assert_string_equal(path(DF), "0123");
}

/* @state says whether the routers offer refresh reduction. */
static void lay_with(const char *wires, void **state)
{
	lay(wires);
	for (unsigned int i = 0; i < net->sim->node_count; i++)
		net->routers[i].config.no_reduction = !*state;
}

static void restart_keeps_the_lsp(void **state)
{
	uint16_t id;

	lay_with(LINE, state);
	bring_up();
	id = tunnel->current->id;
	for (unsigned int router = 1; router <= 3; router++) {
		run(SECONDS(10));
		rnet_crash(net, router);
		run(SECONDS(2));
		rnet_start(net, router);
		run(SECONDS(4));
		assert_string_equal(path(DF), "0123");
		assert_int_equal(tunnel->current->id, id);
		assert_contains(rnet_neighbors(net, router - 1, false), "restarts 1");
	}
}

static void late_neighbor_delays_little(void **state)
{
	lay_with(LINE, state);
	for (unsigned int router = 0; router < 3; router++)
		rnet_start(net, router);
	tunnel = rnet_set(net, 0, &config);
	run(SECONDS(20));
	rnet_start(net, 3);
	run(SECONDS(4));
	assert_string_equal(path(DF), "0123");
}

static unsigned int victims[4][RSVP_TYPE_COUNT];

static bool lose_the_first(struct rnet *unused, unsigned int from, const struct rsvp_packet *packet)
{
	return packet->data[1] == RSVP_HELLO || victims[from][packet->data[1]]++;
}

static void every_first_message_is_lost(void **state)
{
	lay_with(LINE, state);
	memset(victims, 0, sizeof(victims));
	net->tap = lose_the_first;
	rnet_start_all(net);
	tunnel = rnet_set(net, 0, &config);
	run(SECONDS(4));
	assert_string_equal(path(DF), "0123");
	tunnel_delete(tunnel);
	run(SECONDS(2));
	assert_no_lsps();
}

static void configuration_changes_lose_nothing(void **state)
{
	struct addr dst = sim_id(3, AF_INET);
	struct sim_node *nodes;

	lay(LINE);
	bring_up();
	nodes = net->sim->nodes;
	RECONFIGURE(1, label_min, 70000);
	RECONFIGURE(3, model, MPLSDS_MODEL_PIPE);
	RECONFIGURE(2, model, MPLSDS_MODEL_UNIFORM);
	run_without_loss(SECONDS(16), DF);
	assert_int_equal(sim_trace(nodes, &dst, DF).labels[0], 70000);
	assert_int_equal(sim_trace(nodes, &dst, DF).labels[2], 4000);
	assert_int_equal(sim_lsp(&nodes[2], 3000)->entry.model, MPLSDS_MODEL_UNIFORM);
	assert_int_equal(nodes[1].router.labels.signaled, 1);

	RECONFIGURE(3, null, ROUTER_NULL_EXPLICIT);
	RECONFIGURE(0, id, addr_from_v4(0xc613fe01));
	net->routers[1].config.refresh = 2;
	net->routers[2].config.no_reduction = true;
	rnet_configure(net, 1);
	rnet_configure(net, 2);
	run_without_loss(SECONDS(20), DF);
	assert_int_equal(sim_trace(nodes, &dst, DF).labels[2], MPLS_LABEL_IPV4NULL);
	assert_contains(rnet_sessions(net, 3, false), "from 198.19.254.1");
	assert_null(nodes[3].lsps);
}

static void failures_say_why_and_where(void **state)
{
	lay(LINE);
	config.request.context = ef_lsp;
	bring_up();
	RECONFIGURE(2, pscs, BIT(DF));
	run(10);
	assert_down("unsupported PSC", 2);
	RECONFIGURE(2, pscs, PSC_ALL);
	run(SECONDS(1));
	router_label_lost(&net->sim->nodes[1].router, tunnel->current->label);
	run(10);
	assert_down("label allocation failure", 1);
	run(SECONDS(2));
	assert_string_equal(path(EF), "0123");
	rsvp_dev_del(net->routers[2].rsvp, "eth2");
	run(10);
	assert_down("no route", 2);
	assert_no_lsps();
	rnet_configure(net, 2);
	run(SECONDS(5));
	rnet_stop(net, 1);
	run(10);
	assert_null(tunnel->current);
	assert_string_equal(rnet_sessions(net, 3, false), "");

	config.request.to = sim_id(0, AF_INET);
	rnet_set(net, 0, &config);
	run(10);
	assert_down("the destination is this router", 0);
}

static void explicit_loop_is_found(void **state)
{
	lay(DIAMOND " 23");
	rnet_start_all(net);
	rnet_hop(net, &config, 0, 1);
	rnet_hop(net, &config, 1, 2);
	rnet_hop(net, &config, 5, 3);
	rnet_hop(net, &config, 3, 1);
	tunnel = rnet_set(net, 0, &config);
	run(100);
	assert_down("routing loop", 1);
	assert_no_lsps();
}

/* Makes router 2 one that does not know DIFFSERV, by changing the class of what it is sent. */
static bool hide_diffserv(struct rnet *unused, unsigned int from, const struct rsvp_packet *packet)
{
	uint8_t *data = (uint8_t *)packet->data, *found;

	found = memmem(data, packet->len, from == 1 ? "\x00\x08\x41\x02" : "\x00\x0d\x7f\x02", 4);
	if (found && (from == 1 || from == 2)) {
		found[2] ^= 0x41 ^ 0x7f;
		memset(data + 2, 0, 2);
	}
	return true;
}

static void fall_back_is_opt_in(void **state)
{
	lay(LINE);
	net->tap = hide_diffserv;
	config.request.context = ef_lsp;
	net->routers[0].config.override = true;
	rnet_start_all(net);
	tunnel = rnet_set(net, 0, &config);
	run(100);
	assert_down("unknown DIFFSERV object", 2);
	config.fallback = true;
	rnet_set(net, 0, &config);
	run(100);
	assert_true(tunnel->plain);
	assert_string_equal(path(EF), "0123");
}

static void shake(struct tunnel_config *configs, unsigned int count)
{
	unsigned int router = sim_random(net->sim, 6), wire = sim_random(net->sim, 8), i;

	if (sim_random(net->sim, 2)) {
		sim_wire_set(net->sim, wire, !net->sim->wires[wire].up);
	} else if (sim_random(net->sim, 2)) {
		i = sim_random(net->sim, count);
		configs[i].request.bandwidth += 1000;
		rnet_set(net, i % 6, &configs[i]);
	} else {
		(sim_random(net->sim, 3) ? rnet_crash : rnet_stop)(net, router);
		run(sim_random(net->sim, SECONDS(15)));
		rnet_start(net, router);
		for (i = router; i < count; i += 6)
			rnet_set(net, router, &configs[i]);
	}
	run(sim_random(net->sim, SECONDS(8)));
}

/* Each router has a tunnel to two others. The seed also decides what each router offers. */
static void chaos(uint64_t seed)
{
	struct tunnel_config configs[12];
	struct prefix routes[12];
	unsigned int i;

	net = rnet_create("01 12 23 34 45 50 14:2 25:3", seed);
	for (i = 0; i < 6; i++) {
		net->routers[i].config.no_reduction = !sim_random(net->sim, 3);
		net->routers[i].config.hello = sim_random(net->sim, 4) ? 3 : 0;
		net->routers[i].config.key_count = !(seed % 4);
		net->routers[i].config.keys[0] = (struct rsvp_key){ 1, 3, "key" };
	}
	rnet_start_all(net);
	net->loss = 15;
	net->duplication = 10;
	net->jitter = 200;
	for (i = 0; i < 12; i++) {
		configs[i] = rnet_tunnel(i < 6 ? "near" : "far", (i + 2 + i / 6) % 6);
		routes[i] = *configs[i].routes;
		configs[i].routes = &routes[i];
		configs[i].request.context = i % 2 ? ef_lsp : map;
		rnet_set(net, i % 6, &configs[i]);
	}
	for (i = 0; i < 20; i++)
		shake(configs, 12);
	for (i = 0; i < 8; i++)
		sim_wire_set(net->sim, i, true);
	net->loss = 0;
	run(SECONDS(300));
	for (i = 0; i < 12; i++) {
		tunnel = tunnel_find(&net->routers[i % 6].tunnels, configs[i].name);
		assert_non_null(tunnel->current);
		assert_int_equal(tunnel->current->request.bandwidth, configs[i].request.bandwidth);
		assert_int_equal(*rnet_path(net, i % 6, (i + 2 + i / 6) % 6, i % 2 ? EF : DF),
				 '0' + i % 6);
	}
	net->loss = 15;
	for (i = 0; i < 12; i++)
		tunnel_delete(tunnel_find(&net->routers[i % 6].tunnels, configs[i].name));
	run(SECONDS(600));
	assert_nothing_left();
}

/* SEEDS in the environment asks for a longer run. */
static void every_tunnel_survives_chaos(void **state)
{
	uint64_t seed, seeds = strtoul(getenv("SEEDS") ?: "24", NULL, 10);

	for (seed = 1; seed <= seeds; seed++) {
		if (seed > 1)
			rnet_destroy(net);
		chaos(seed);
	}
}

#define TEST(function) cmocka_unit_test_teardown(function, finish)
#define TEST_WITH(function, reduction)                                                           \
	{                                                                                        \
#function ", reduction " #reduction, function, NULL, finish, (void *)(reduction) \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(classes_take_their_tunnels),
		TEST(show_says_it_all),
		TEST(steady_state_is_summarized),
		TEST(make_before_break),
		TEST(loose_hop_follows_routing),
		TEST(lost_link_is_reported_at_once),
		TEST(silent_neighbor_is_lost),
		TEST_WITH(restart_keeps_the_lsp, 0),
		TEST_WITH(restart_keeps_the_lsp, 1),
		TEST_WITH(late_neighbor_delays_little, 0),
		TEST_WITH(late_neighbor_delays_little, 1),
		TEST_WITH(every_first_message_is_lost, 0),
		TEST_WITH(every_first_message_is_lost, 1),
		TEST(configuration_changes_lose_nothing),
		TEST(failures_say_why_and_where),
		TEST(explicit_loop_is_found),
		TEST(fall_back_is_opt_in),
		TEST(every_tunnel_survives_chaos),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
