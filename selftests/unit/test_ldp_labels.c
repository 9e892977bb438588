// SPDX-License-Identifier: GPL-2.0
/* The procedures of RFC 5036 appendix A, message by message. */
#include "ldp_rig.h"

#define DOWN "198.19.255.3"
#define FIRST_HOP "0103 0001 01"
#define L100 LABEL("00000064")
#define L101 LABEL("00000065")

/* The label that DOWN's traffic leaves with. */
static uint32_t label_out(struct rig *rig)
{
	struct addr down = sim_id(2, AF_INET);

	return sim_trace(rig->node, &down, MPLSDS_PSC_DF).labels[0];
}

static void route_via(struct rig *rig, const char *text, const struct rig_peer *peer)
{
	struct prefix prefix = ldp_test_prefix(text);

	if (peer)
		route_set(&rig->node->router, &prefix,
			  &(struct nexthop){ .ifindex = peer->ifindex, .via = peer->addr }, 1);
	else
		route_remove(&rig->node->router, &prefix);
	rig_run(rig, 10);
}

static void test_a_mapping_is_replaced_and_withdrawn(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);

	rig_send(&rig->up, MAPPING, FEC_DOWN LABEL("00000099"));
	assert_int_equal(label_out(rig), LABEL_NONE);
	rig_send(&rig->down, MAPPING, FEC_DOWN L100);
	assert_int_equal(label_out(rig), 100);
	rig_send(&rig->down, MAPPING, FEC_DOWN L101);
	rig_expect(&rig->down, RELEASE, FEC_DOWN L100);
	rig_send(&rig->down, WITHDRAW, FEC_DOWN L100);
	rig_expect(&rig->down, RELEASE, FEC_DOWN L100);
	assert_int_equal(label_out(rig), 101);

	/* The next hop is known by its address alone. */
	rig_send(&rig->down, ADDRESS_WITHDRAW, "0101 0006 0001 c6120102");
	assert_int_equal(label_out(rig), LABEL_NONE);
	route_via(rig, DOWN, &rig->up);
	assert_int_equal(label_out(rig), 0x99);
	rig_send(&rig->up, WITHDRAW, FEC_DOWN);
	rig_expect(&rig->up, RELEASE, FEC_DOWN);
	assert_int_equal(label_out(rig), LABEL_NONE);

	rig_send(&rig->up, MAPPING, FEC_DOWN LABEL("00000007"));
	rig_expect(&rig->up, RELEASE, FEC_DOWN LABEL("00000007"));
	assert_int_equal(label_out(rig), LABEL_NONE);
	rig_destroy(rig);
}

static void test_wildcards(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);
	uint8_t bytes[RIG_MAX_BYTES];
	size_t len;

	rig_send(&rig->down, MAPPING, "0100 000f 02 0001 20 c613ff03 02 0001 18 c61307" L100);
	rig_send(&rig->down, MAPPING, FEC_UNROUTED L101);
	rig_send(&rig->down, MAPPING, "0100 0008 02 0002 20 20010db8" L101);
	rig_send(&rig->up, MAPPING, FEC_UNROUTED L100);
	rig_send(&rig->down, WITHDRAW, FEC_WILDCARD L100);
	rig_expect(&rig->down, RELEASE, FEC_WILDCARD L100);
	assert_int_equal(ldp_test_stat(rig->ldp, "bindings"), 3);
	rig_send(&rig->down, WITHDRAW, "0100 0005 05 02 02 0002");
	rig_expect(&rig->down, RELEASE, "0100 0005 05 02 02 0002");
	assert_int_equal(ldp_test_stat(rig->ldp, "bindings"), 2);

	/* What follows it in the stream is not caught. */
	len = rig_pdu(bytes, &rig->down, WITHDRAW, 1, FEC_WILDCARD);
	len += rig_pdu(bytes + len, &rig->down, MAPPING, 2, FEC_DOWN L101);
	rig_input(&rig->down, bytes, len);
	rig_expect(&rig->down, RELEASE, FEC_WILDCARD);
	assert_string_equal(ldp_test_bindings(rig->ldp, "198.19.9.9"),
			    "198.19.9.9/32 context e-lsp peer 198.19.255.1 label 100\n");
	assert_int_equal(label_out(rig), 101);
	rig_destroy(rig);

	rig = rig_opened(rig_create(), true);
	rig_send(&rig->up, REQUEST, FEC_DOWN);
	assert_int_equal(ldp_test_stat(rig->ldp, "labels"), 1);
	rig_send(&rig->up, RELEASE, FEC_WILDCARD);
	assert_int_equal(ldp_test_stat(rig->ldp, "labels"), 0);
	rig_destroy(rig);
}

/* A.1.14, note 1 */
static void test_a_label_is_kept_until_it_is_released(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);
	const struct router *router = &rig->node->router;
	uint32_t label;

	route_via(rig, DOWN, NULL);
	rig_expect(&rig->up, WITHDRAW, FEC_DOWN ANY_LABEL);
	label = rig->up.label;
	assert_null(sim_lsp(rig->node, label));
	rig_reply(&rig->up, RELEASE, FEC_DOWN "0200 0004", label, "");
	assert_true(label_is_held(router, label, LABEL_SIGNALED));
	rig_send(&rig->down, RELEASE, FEC_DOWN);
	assert_false(label_is_held(router, label, LABEL_SIGNALED));

	route_via(rig, "198.19.255.1", NULL);
	assert_int_equal(router->labels.signaled, 1);
	rig_run(rig, SECONDS(121));
	assert_int_equal(router->labels.signaled, 0);
	rig_destroy(rig);
}

static void test_ordered_control_follows_the_next_hop(void **state)
{
	struct rig *rig = rig_create();

	rig->config.ordered = true;
	rig_opened(rig, false);
	assert_int_equal(rig->node->router.labels.signaled, 0);
	/* An unknown TLV goes on with the Mapping if it has both the U and the F bit. */
	rig_send(&rig->down, MAPPING, FEC_DOWN L100 "fe01 0004 0000000c be02 0004 0000000c");
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL "fe01 0004 0000000c");
	assert_int_equal(sim_lsp(rig->node, rig->up.label)->hops[0].labels[0], 100);
	rig_send(&rig->down, WITHDRAW, FEC_DOWN L100);
	rig_expect(&rig->up, WITHDRAW, FEC_DOWN ANY_LABEL);
	rig_destroy(rig);
}

static void test_conservative_retention_asks_again(void **state)
{
	struct rig *rig = rig_create();
	uint32_t id;

	rig->config.conservative = true;
	rig_opened(rig, false);
	rig_send(&rig->up, MAPPING, FEC_UP LABEL("00000003"));
	rig_send(&rig->up, MAPPING, FEC_DOWN L101);
	rig_expect(&rig->up, RELEASE, FEC_DOWN L101);
	rig_send(&rig->down, MAPPING, FEC_DOWN L100);
	route_via(rig, DOWN, &rig->up);
	rig_expect(&rig->down, RELEASE, FEC_DOWN L100);
	id = rig_expect(&rig->up, REQUEST, FEC_DOWN FIRST_HOP);
	rig_reply(&rig->up, MAPPING, FEC_DOWN L101 "0600 0004", id, "");
	assert_int_equal(label_out(rig), 101);
	rig_expect_nothing(&rig->up);
	rig_destroy(rig);
}

static void test_requests_are_refused_and_aborted(void **state)
{
	struct rig *rig = rig_create();

	rig->config.ordered = true;
	rig_opened(rig, true);
	rig_send(&rig->up, REQUEST, FEC_UNROUTED);
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000d", "00000077 0401"));
	rig_send(&rig->up, REQUEST, FEC_UP);
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000b", "00000077 0401"));

	/* It waits for the next hop, and its duplicate is dropped. */
	rig_send_id(&rig->up, REQUEST, 0x55, FEC_DOWN);
	rig_send_id(&rig->up, REQUEST, 0x55, FEC_DOWN);
	rig_send_id(&rig->up, REQUEST, 0x56, FEC_DOWN);
	rig_send(&rig->up, ABORT, FEC_DOWN REQUEST_ID("00000056"));
	rig_expect(&rig->up, NOTIFICATION,
		   STATUS("00000015", "00000077 0404") REQUEST_ID("00000056"));
	rig_send(&rig->down, MAPPING, FEC_DOWN L100);
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL REQUEST_ID("00000055"));
	rig_send(&rig->up, ABORT, FEC_DOWN REQUEST_ID("00000055"));
	rig_expect_nothing(&rig->up);
	rig_destroy(rig);
}

static void test_its_own_requests_are_retried_and_aborted(void **state)
{
	struct rig *rig = rig_opened(rig_create(), true);
	char abort[64];
	uint32_t id;

	route_via(rig, "198.19.9.9", &rig->down);
	id = rig_expect(&rig->down, REQUEST, FEC_UNROUTED FIRST_HOP);
	rig_reply(&rig->down, NOTIFICATION, "0300 000a 0000000d", id, "0401");
	rig_expect_nothing(&rig->down);
	rig_run(rig, SECONDS(5));
	id = rig_expect(&rig->down, REQUEST, FEC_UNROUTED FIRST_HOP);

	/* Section 3.5.8.1 */
	rig_reply(&rig->down, NOTIFICATION, "0300 000a 0000000e", id, "0401");
	rig_run(rig, SECONDS(40));
	rig_expect_nothing(&rig->down);
	rig_send(&rig->down, NOTIFICATION, STATUS("0000000f", NO_MESSAGE));
	id = rig_expect(&rig->down, REQUEST, FEC_UNROUTED FIRST_HOP);

	route_via(rig, "198.19.9.9", NULL);
	snprintf(abort, sizeof(abort), FEC_UNROUTED "0600 0004 %08x", id);
	rig_expect(&rig->down, ABORT, abort);
	rig_reply(&rig->down, MAPPING, FEC_UNROUTED L100 "0600 0004", id, "");
	rig_expect(&rig->down, RELEASE, FEC_UNROUTED L100);
	assert_string_equal(ldp_test_bindings(rig->ldp, "198.19.9.9"), "");
	rig_destroy(rig);
}

/* Section 2.8 */
static void test_loop_detection(void **state)
{
	struct rig *rig = rig_create();

	rig->config.loop_detection = true;
	rig->config.max_hops = 3;
	rig_opened(rig, false);
	rig_send(&rig->down, MAPPING, FEC_DOWN L100 "0103 0001 02 0104 0004 c613ff03");
	rig_expect(&rig->up, MAPPING,
		   FEC_DOWN ANY_LABEL "0103 0001 03 0104 0008 c613ff02 c613ff03");
	rig_drain(&rig->down, 0);

	rig_send(&rig->down, MAPPING, FEC_DOWN L100 "0103 0001 03 0104 0008 c613ff03 c613ff02");
	rig_expect(&rig->down, RELEASE, FEC_DOWN L100 RELEASE_STATUS("0000000b"));
	assert_int_equal(label_out(rig), LABEL_NONE);
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL "0103 0001 00 0104 0004 c613ff02");

	rig_send(&rig->up, REQUEST, FEC_DOWN "0103 0001 04");
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000b", "00000077 0401"));
	rig_send(&rig->up, REQUEST, FEC_DOWN "0104 0010 00000001 00000002 00000003 00000004");
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000b", "00000077 0401"));
	rig_destroy(rig);
}

static void test_bindings_have_a_limit(void **state)
{
	struct rig *rig = rig_create();

	rig->config.max_bindings = 1;
	rig_opened(rig, false);
	rig_send(&rig->down, MAPPING, FEC_UNROUTED L101);
	rig_send(&rig->down, MAPPING, FEC_DOWN L100);
	rig_expect(&rig->down, RELEASE, FEC_DOWN L100 RELEASE_STATUS("0000000e"));
	rig_expect_nothing(&rig->down);
	assert_int_equal(ldp_test_stat(rig->ldp, "binding_limit"), 1);

	/* What was turned away is asked for once there is room. */
	rig_send(&rig->down, WITHDRAW, FEC_UNROUTED);
	rig_expect(&rig->down, RELEASE, FEC_UNROUTED);
	rig_expect(&rig->down, REQUEST, FEC_DOWN FIRST_HOP);
	rig_destroy(rig);
}

static void test_a_small_pdu_length_is_obeyed(void **state)
{
	struct rig *rig = rig_create();
	char text[ADDR_TEXT_SIZE];

	for (unsigned int i = 0; i < 100; i++) {
		struct addr addr = addr_from_v4(0xc6130000 + i);

		link_addr_add(&rig->node->router, 2, &(struct link_addr){ addr, { addr, 32 } });
		snprintf(text, sizeof(text), "198.19.1.%u", i);
		route_via(rig, text, &rig->up);
	}
	rig_connect(&rig->down);
	rig_send(&rig->down, INIT, "0500 000e 0001 00b4 0000 0100 c613ff02 0000");
	rig_send(&rig->down, KEEPALIVE, "");
	for (const uint8_t *pdu = rig->down.bytes; pdu < rig->down.bytes + rig->down.len;) {
		assert_int_equal(pdu[2], 0);
		pdu += 4 + pdu[3];
	}
	assert_int_equal(rig_drain(&rig->down, MAPPING), 203);
	rig_destroy(rig);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_mapping_is_replaced_and_withdrawn),
		cmocka_unit_test(test_wildcards),
		cmocka_unit_test(test_a_label_is_kept_until_it_is_released),
		cmocka_unit_test(test_ordered_control_follows_the_next_hop),
		cmocka_unit_test(test_conservative_retention_asks_again),
		cmocka_unit_test(test_requests_are_refused_and_aborted),
		cmocka_unit_test(test_its_own_requests_are_retried_and_aborted),
		cmocka_unit_test(test_loop_detection),
		cmocka_unit_test(test_bindings_have_a_limit),
		cmocka_unit_test(test_a_small_pdu_length_is_obeyed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
