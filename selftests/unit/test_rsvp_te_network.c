// SPDX-License-Identifier: GPL-2.0
/* What admission control means to a tunnel, in networks of our own routers. */
#include "rsvp_net.h"

#define DF MPLSDS_PSC_DF
#define EF MPLSDS_PSC_EF
#define AF1 MPLSDS_PSC_AF1

static struct rnet *net;

static void run(uint64_t duration)
{
	sim_run(net->sim, duration);
}

/* The short way from 0 to 5 is 0 1 2 4 5, and the long way is by 3. */
static int start(void **state)
{
	net = rnet_create("01 12 24 45 13:2 34:2", 1);
	rnet_start_all(net);
	return 0;
}

static int finish(void **state)
{
	rnet_destroy(net);
	return 0;
}

static void limit(unsigned int router, unsigned int wire, uint64_t bandwidth, uint64_t voice)
{
	struct te_dev_conf conf = { .bandwidth = bandwidth, .bc[1] = voice, .has_bc = BIT(1) };

	snprintf(conf.dev, sizeof(conf.dev), "eth%u", wire);
	conf.resource_class = BIT(wire);
	policy_dev_set(&net->sim->nodes[router].router, &conf);
}

static uint64_t reserved(unsigned int router, unsigned int wire, unsigned int pool)
{
	return admission_reserved(&net->sim->nodes[router].router, RNET_IFINDEX(wire), pool,
				  PRIORITY_LOWEST);
}

static struct tunnel_config tunnel_of(const char *name, uint8_t class_type, unsigned int mbits)
{
	struct tunnel_config config = rnet_tunnel(name, 5);

	config.request.class_type = class_type;
	config.request.bandwidth = MBIT(mbits);
	config.request.hold = PRIORITY_LOWEST;
	return config;
}

static struct tunnel *set(struct tunnel_config config)
{
	struct tunnel *tunnel = rnet_set(net, 0, &config);

	run(100);
	return tunnel;
}

static void assert_failed(const struct tunnel *tunnel, const char *reason, unsigned int where)
{
	struct addr id = sim_id(where, AF_INET);

	assert_string_equal(tunnel->reason, reason);
	assert_string_equal(ADDR_TEXT(&tunnel->reason_router), ADDR_TEXT(&id));
}

/* Changes the tunnel, with a packet every millisecond, and no more than @most on the last link. */
static struct tunnel *change(struct tunnel_config config, uint64_t most)
{
	struct tunnel *tunnel = rnet_set(net, 0, &config);

	for (unsigned int i = 0; i < SECONDS(3); i++) {
		run(1);
		assert_int_equal(*rnet_path(net, 0, 5, DF), '0');
		assert_in_range(reserved(4, 3, POOL_LINK), 1, most);
	}
	return tunnel;
}

static void full_class_is_named(void **state)
{
	struct tunnel *first, *second;

	limit(2, 2, MBIT(100), MBIT(10));
	first = set(tunnel_of("first", 1, 6));
	second = set(tunnel_of("second", 1, 6));
	assert_null(second->current);
	assert_failed(second, "the link has room, but Class-Type 1 is full", 2);
	assert_non_null(set(tunnel_of("data", 0, 94))->current);
	assert_failed(set(tunnel_of("more", 1, 1)), "the link is full", 2);
	assert_int_equal(reserved(1, 1, POOL_LINK), MBIT(100));

	tunnel_delete(tunnel_find(&net->routers[0].tunnels, "more"));
	run(SECONDS(300));
	tunnel_delete(first);
	run(SECONDS(31));
	assert_non_null(second->current);
}

static void local_room_is_noticed_at_once(void **state)
{
	struct tunnel *tunnel, *next;
	struct tunnel_config config;

	limit(0, 0, MBIT(100), MBIT(1));
	tunnel = set(tunnel_of("voice", 1, 6));
	run(SECONDS(300));
	assert_int_equal(net->routers[0].sent[RSVP_PATH], 0);
	limit(0, 0, MBIT(100), MBIT(6));
	run(200);
	assert_non_null(tunnel->current);

	config = tunnel_of("next", 1, 6);
	next = set(config);
	run(SECONDS(300));
	tunnel_delete(tunnel);
	run(SECONDS(1) + 100);
	assert_non_null(next->current);
	config.request.to = sim_id(4, AF_INET);
	set(config);
	assert_string_equal(ADDR_TEXT(&next->current->request.to), "198.19.255.5");
}

static void losers_are_told_why(void **state)
{
	struct tunnel_config config = tunnel_of("high", 1, 6);
	struct tunnel *low, *high;

	limit(1, 1, MBIT(100), MBIT(5));
	limit(4, 3, MBIT(10), MBIT(10));
	low = set(tunnel_of("low", 0, 6));
	config.request.setup = 0;
	config.request.hold = 0;
	/* What an earlier router refuses preempts nothing at a later one. */
	high = set(config);
	assert_true(low->current && !high->current && !low->failures);
	config.request.shares[EF] = MBIT(6);
	set(config);
	assert_true(low->current && !high->current && !low->failures);
	config.request.shares[EF] = 0;

	config.request.bandwidth = MBIT(5);
	set(config);
	assert_true(!low->current && high->current);
	assert_failed(low, "preempted by a more important LSP", 4);
	limit(1, 1, MBIT(100), MBIT(4));
	run(100);
	assert_failed(high, "preempted, since a limit was lowered", 1);
	run(SECONDS(31));
	assert_true(low->current && !high->current);
	assert_string_equal(high->loss, "preempted, since a limit was lowered");
	assert_string_equal(low->loss, "");
}

static void make_before_break_counts_once(void **state)
{
	struct tunnel_config config = tunnel_of("t", 0, 9);
	struct tunnel *tunnel;

	limit(4, 3, MBIT(10), MBIT(10));
	set(config);
	config.request.bandwidth = MBIT(10);
	config.request.class_type = 1;
	rnet_hop(net, &config, 0, 1);
	rnet_hop(net, &config, 4, 3);
	change(config, MBIT(10));
	assert_string_equal(rnet_path(net, 0, 5, DF), "01345");
	assert_int_equal(reserved(1, 1, POOL_LINK), 0);

	config.request.bandwidth = MBIT(11);
	tunnel = change(config, MBIT(10));
	assert_failed(tunnel, "the link is full", 4);
	assert_int_equal(tunnel->current->request.bandwidth, MBIT(10));
	config.request.bandwidth = MBIT(2);
	change(config, MBIT(10));
	assert_int_equal(reserved(0, 0, POOL_LINK), MBIT(2));
}

/* The flowspec that covers both LSPs is larger than the link, and has a class that one lacks. */
static void shares_move_between_classes(void **state)
{
	struct tunnel_config config = tunnel_of("t", 0, 10);

	limit(4, 3, MBIT(10), 0);
	config.request.shares[DF] = MBIT(1);
	config.request.shares[AF1] = MBIT(9);
	set(config);
	config.request.context = (struct context_spec){ CONTEXT_SIGNALED };
	config.request.context.phb[1] = MPLSDS_PHB_EF;
	config.request.shares[AF1] = 0;
	config.request.shares[EF] = MBIT(9);
	rnet_hop(net, &config, 0, 1);
	rnet_hop(net, &config, 4, 3);
	assert_int_equal(change(config, MBIT(10))->failures, 0);
	assert_int_equal(reserved(4, 3, POOL_PSC + AF1), 0);
	assert_int_equal(reserved(3, 5, POOL_PSC + EF), MBIT(9));

	memset(config.request.shares, 0, sizeof(config.request.shares));
	assert_int_equal(change(config, MBIT(10))->failures, 0);
	assert_int_equal(reserved(0, 0, POOL_PSC + EF), 0);
	assert_int_equal(reserved(0, 0, POOL_LINK), MBIT(10));
	for (unsigned int i = 0; i < 6; i++)
		assert_int_equal(net->routers[i].sent[RSVP_RESV_ERR], 0);
}

static void swap_ctype(const struct rsvp_packet *packet, const char *word)
{
	uint8_t *data = (uint8_t *)packet->data, *found = memmem(data, packet->len, word, 4);

	if (found) {
		found[3] ^= 3 ^ 4;
		memset(data + 2, 0, 2);
	}
}

/* Makes router 2 one that does not know the MPLS Tspec: to it alone, the C-Type is 4. */
static bool hide_ctype(struct rnet *unused, unsigned int from, const struct rsvp_packet *packet)
{
	if (from == 1 && packet->ifindex == RNET_IFINDEX(1))
		swap_ctype(packet, "\x00\x20\x0c\x03");
	if (from == 2) {
		swap_ctype(packet, "\x00\x20\x0c\x04");
		swap_ctype(packet, "\x00\x0e\x0c\x04");
	}
	return true;
}

static void error_14_falls_back_to_the_sum(void **state)
{
	struct tunnel_config config = tunnel_of("t", 0, 3);
	struct tunnel *tunnel;

	net->tap = hide_ctype;
	config.request.shares[DF] = MBIT(1);
	config.request.shares[EF] = MBIT(2);
	tunnel = set(config);
	assert_true(tunnel->current && tunnel->summed);
	assert_failed(tunnel, "unknown kind of SENDER_TSPEC (class 12, C-Type 3)", 2);
	assert_int_equal(reserved(2, 2, POOL_LINK), MBIT(3));
	assert_int_equal(reserved(2, 2, POOL_PSC + EF), 0);
}

static void resource_classes_and_pinning(void **state)
{
	struct tunnel_config config = tunnel_of("t", 0, 1);

	limit(0, 0, MBIT(10), 0);
	limit(1, 1, MBIT(10), 0);
	config.request.resource_class = BIT(0) | BIT(2);
	config.request.pinned = true;
	assert_failed(set(config), "no route, link or neighbour towards the destination", 1);

	config.request.resource_class = 0;
	sim_wire_set(net->sim, 1, false);
	set(config);
	sim_wire_set(net->sim, 1, true);
	run(SECONDS(100));
	assert_string_equal(rnet_path(net, 0, 5, DF), "01345");
}

static void equal_next_hops_are_tried(void **state)
{
	rnet_destroy(net);
	net = rnet_create("01 02 13 23 34 45", 1);
	rnet_start_all(net);
	limit(0, 0, MBIT(1), 0);
	limit(0, 1, MBIT(3), 0);
	for (char name[] = "0"; *name < '4'; ++*name)
		assert_non_null(set(tunnel_of(name, 0, 1))->current);
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, start, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(full_class_is_named),	    TEST(local_room_is_noticed_at_once),
		TEST(losers_are_told_why),	    TEST(make_before_break_counts_once),
		TEST(shares_move_between_classes),  TEST(error_14_falls_back_to_the_sum),
		TEST(resource_classes_and_pinning), TEST(equal_next_hops_are_tried),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
