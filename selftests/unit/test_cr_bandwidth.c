// SPDX-License-Identifier: GPL-2.0
/* CR-LDP between scripted peers: negotiation, preemption, modification, and the head end. */
#include "ldp_cr_rig.h"

#define FIRST REQUEST_ID("00000001")
#define OWN_ID(action) LSPID(action, "1", OWN)

static struct rig *limited_rig(void)
{
	struct rig *rig = cr_rig_create();

	cr_rig_limit(rig);
	return rig;
}

/* Section 4.3.2, and appendix B.2. The flags are those of the PDR and the CDR. */
static void test_a_negotiable_rate_is_lowered_on_the_way(void **state)
{
	struct rig *rig = limited_rig();
	uint32_t id;

	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH TRAFFIC("05", F2000, F2000));
	id = rig_expect(&rig->down, REQUEST, FEC_CR ID1 ONWARD TRAFFIC("05", F1000, F1000) PASSED);
	assert_int_equal(cr_rig_reserved(rig), 1000);
	cr_rig_map(rig, id, TRAFFIC("05", F600, F600));
	rig_expect(&rig->up, MAPPING, FEC_CR L2000 FIRST ID1 TRAFFIC("05", F600, F600) PASSED);
	assert_int_equal(cr_rig_reserved(rig), 600);

	rig_send_id(&rig->up, REQUEST, 2, FEC_CR ID2 THROUGH TRAFFIC("04", F600, F600));
	id = rig_expect(&rig->down, REQUEST, FEC_CR ID2 ONWARD TRAFFIC("04", F600, F400) PASSED);
	rig_send_id(&rig->up, REQUEST, 1,
		    FEC_CR LSPID("0", "3", UP) THROUGH TRAFFIC("05", F400, F400));
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000005") "*");
	cr_rig_map(rig, id, TRAFFIC("04", F600, F600));
	rig_expect(&rig->down, RELEASE, FEC_CR L100 RELEASE_STATUS("44000006") ANY_REQUEST);
	rig_drain(&rig->up, 0);

	/* The egress returns them only if they could be negotiated. */
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID2 TO_US TRAFFIC("20", F2000, F600));
	rig_expect(&rig->up, MAPPING, FEC_CR L_NULL FIRST ID2 TRAFFIC("20", F2000, F600) STARTED);
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID2 TO_US RATE_2000);
	rig_expect(&rig->up, MAPPING, FEC_CR L_NULL FIRST ID2 STARTED);
	rig_destroy(rig);
}

/* Appendix B.1 */
static void test_best_effort_reserves_nothing(void **state)
{
	struct rig *rig = limited_rig();

	cr_rig_establish(rig, 1, FEC_CR ID1 THROUGH RATE_INFINITE);
	assert_int_equal(cr_rig_reserved(rig), 0);
	cr_rig_establish(rig, 2, FEC_CR ID2 THROUGH TRAFFIC("00", F_INFINITE, F400));
	assert_int_equal(cr_rig_reserved(rig), 400);
	rig_destroy(rig);
}

static void test_only_the_first_class_type_counts_and_goes_on(void **state)
{
	struct rig *rig = limited_rig();
	uint32_t id;

	rig_send_id(&rig->up, REQUEST, 1,
		    FEC_CR "3f01 0008 00000cc6 fffffff9" CLASS_TYPE("2") ID1 THROUGH RATE_400);
	id = rig_expect(&rig->down, REQUEST, FEC_CR ID1 ONWARD RATE_400 PASSED CLASS_TYPE("1"));
	cr_rig_map(rig, id, "");
	rig_expect(&rig->up, MAPPING, FEC_CR L2000 FIRST ID1 PASSED);
	assert_int_equal(admission_unreserved(&rig->node->router, 3, 1, PRIORITY_LOWEST), 0);
	assert_int_equal(admission_unreserved(&rig->node->router, 3, 0, PRIORITY_LOWEST), 600);

	policy_class_set(&rig->node->router, 0, &(struct te_class_conf){ true, 1, 0 });
	rig_run(rig, 10);
	rig_expect(&rig->up, WITHDRAW,
		   FEC_CR L2000 BECAUSE("7f000002") FIRST ID1 EXTENDED("006") ORIGIN(OWN));
	assert_int_equal(cr_rig_reserved(rig), 0);
	rig_destroy(rig);
}

/* Section 4.4 */
static void test_preemption_waits_for_the_mapping(void **state)
{
	static const char urgent[] = FEC_CR LSPID("0", "3", UP)
		THROUGH RATE_1000 PRIORITY("3", "3");
	struct rig *rig = limited_rig();

	cr_rig_establish(rig, 1, FEC_CR ID1 THROUGH RATE_600);
	rig_send_id(&rig->up, REQUEST, 2, FEC_CR ID2 THROUGH RATE_400 PRIORITY("7", "7"));
	cr_rig_request_take(&rig->down);
	rig_send_id(&rig->up, REQUEST, 3, urgent);
	rig_reply(&rig->down, NOTIFICATION, "0300 000a 44000005", cr_rig_request_take(&rig->down),
		  "0401");
	rig_expect(&rig->up, NOTIFICATION, STATUS("44000005", "00000003 0401") "*");
	rig_expect_nothing(&rig->up);

	cr_rig_establish(rig, 3, urgent);
	rig_expect(&rig->up, WITHDRAW,
		   FEC_CR L2000 BECAUSE("44000007") FIRST ID1 EXTENDED("001") ORIGIN(OWN));
	rig_expect(&rig->down, RELEASE, FEC_CR L100 BECAUSE("44000007") ANY_REQUEST ID1 "*");
	rig_expect(&rig->up, NOTIFICATION,
		   STATUS("44000007", "00000002 0401") ID2 EXTENDED("001") ORIGIN(OWN));
	rig_expect(&rig->down, ABORT, FEC_CR ANY_REQUEST ID2);
	assert_int_equal(cr_rig_reserved(rig), 1000);
	assert_int_equal(ldp_test_stat(rig->ldp, "cr_preempted"), 2);
	rig_destroy(rig);
}

/* RFC 3214 sections 3.1 and 3.4 */
static void test_a_modification_reserves_the_difference(void **state)
{
	struct rig *rig = limited_rig();
	uint32_t id;

	cr_rig_establish(rig, 1, FEC_CR ID1 THROUGH RATE_600);
	rig_send_id(&rig->up, REQUEST, 2, FEC_CR MODIFY1 THROUGH RATE_1000);
	id = rig_expect(&rig->down, REQUEST, FEC_CR MODIFY1 ONWARD RATE_1000 PASSED);
	assert_int_equal(cr_rig_reserved(rig), 1000);
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR MODIFY1 THROUGH RATE_400);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000008") MODIFY1 ORIGIN(OWN));
	rig_reply(&rig->down, NOTIFICATION, "0300 000a 44000005", id, "0401" MODIFY1);
	rig_expect(&rig->up, NOTIFICATION, STATUS("44000005", "00000002 0401") MODIFY1);
	assert_int_equal(cr_rig_reserved(rig), 600);
	assert_non_null(sim_lsp(rig->node, 2000));

	cr_rig_establish(rig, 2, FEC_CR MODIFY1 THROUGH RATE_400);
	assert_int_equal(cr_rig_reserved(rig), 600);
	rig_send(&rig->up, RELEASE, FEC_CR L2000 ID1);
	rig_expect(&rig->down, RELEASE, FEC_CR L100 ANY_REQUEST ID1);
	assert_int_equal(cr_rig_reserved(rig), 400);
	assert_int_equal(sim_lsp(rig->node, 2001)->hops[0].labels[0], 101);
	rig_destroy(rig);
}

static void test_siblings_with_one_null_label_are_told_apart(void **state)
{
	struct rig *rig = cr_rig_create();

	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 TO_US PRIORITY("1", "1"));
	rig_send_id(&rig->up, REQUEST, 2, FEC_CR MODIFY1 TO_US PRIORITY("2", "2"));
	rig_send_id(&rig->up, REQUEST, 3, FEC_CR MODIFY1 TO_US PRIORITY("3", "3"));
	assert_int_equal(rig_drain(&rig->up, MAPPING), 3);
	rig_send(&rig->up, RELEASE, FEC_CR L_NULL REQUEST_ID("00000002") ID1);
	rig_send(&rig->up, RELEASE, FEC_CR L_NULL REQUEST_ID("00000002") ID1);
	assert_contains(ldp_test_cr_lsps(rig->ldp, false), "priority 1 1");
	rig_send(&rig->up, RELEASE, FEC_CR L_NULL ID1);
	assert_int_equal(ldp_test_stat(rig->ldp, "cr_lsps"), 1);
	assert_contains(ldp_test_cr_lsps(rig->ldp, false), "priority 3 3");
	rig_destroy(rig);
}

static struct tunnel *head_set(struct rig *rig, const struct tunnel_config *config)
{
	struct tunnel *tunnel = tunnel_set(&rig->tunnels, config);

	rig_run(rig, 10);
	return tunnel;
}

static void test_a_head_end_asks_and_modifies(void **state)
{
	struct tunnel_config config = ldp_test_tunnel("voice", 2, 400);
	struct rig *rig = limited_rig();
	struct tunnel *tunnel;
	uint32_t id;

	config.request.hops[config.request.hop_count++].addr = rig->down.addr;
	config.request.context = ldp_test_ef;
	config.request.class_type = 1;
	config.request.resource_class = 6;
	config.request.pinned = true;
	config.request.hold = 2;
	tunnel = head_set(rig, &config);
	id = rig_expect(&rig->down, REQUEST,
			FEC_CR OWN_ID("0") ER2(STRICT("c6120102"), LOOSE(DOWN))
				RATE_400 PINNED RESOURCE_CLASS("00000006") PRIORITY("7", "2")
					STARTED TLV_EF CLASS_TYPE("1"));
	cr_rig_map(rig, id, "");
	assert_int_equal(tunnel->current->label, 100);

	config = ldp_test_tunnel("voice", 2, 2000);
	config.request.negotiable = true;
	head_set(rig, &config);
	id = rig_expect(&rig->down, REQUEST,
			FEC_CR OWN_ID("1") ER1(LOOSE(DOWN)) TRAFFIC("05", F1000, F1000)
				PRIORITY("7", "7") STARTED);
	rig_reply(&rig->down, MAPPING, FEC_CR L101 "0600 0004", id, TRAFFIC("05", F600, F600));
	assert_int_equal(tunnel->current->granted, 600);
	rig_expect_nothing(&rig->down);
	rig_run(rig, SECONDS(2));
	rig_expect(&rig->down, RELEASE, FEC_CR L100 ANY_REQUEST OWN_ID("0"));
	assert_int_equal(cr_rig_reserved(rig), 600);

	rig_send(&rig->down, NOTIFICATION, STATUS("44000007", NO_MESSAGE) OWN_ID("0"));
	rig_expect(&rig->down, RELEASE, FEC_CR L101 "*");
	assert_string_equal(tunnel->reason,
			    "preempted by a more important LSP, at or beyond 198.18.1.2");
	assert_int_equal(tunnel->reason_router.family, 0);
	tunnel_delete(tunnel);
	cr_rig_finish(rig);
}

static void test_a_head_end_falls_back_to_a_plain_lsp(void **state)
{
	struct tunnel_config config = ldp_test_tunnel("voice", 2, 0);
	struct rig *rig = cr_rig_create();

	config.request.context = ldp_test_ef;
	config.fallback = true;
	head_set(rig, &config);
	rig_reply(&rig->down, NOTIFICATION, "0300 000a 00000006", cr_rig_request_take(&rig->down),
		  "0401");
	rig_expect(&rig->down, REQUEST,
		   FEC_CR OWN_ID("0") ER1(LOOSE(DOWN)) PRIORITY("7", "7") STARTED);
	rig_run(rig, SECONDS(50));
	rig_expect(&rig->down, ABORT, FEC_CR ANY_REQUEST OWN_ID("0"));
	rig_destroy(rig);
}

/* This is how FRR answers. */
static void test_a_peer_without_cr_ldp_is_not_asked_again(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);
	struct tunnel_config config;
	struct tunnel *tunnels[2];
	uint32_t id;

	for (int i = 0; i < 2; i++) {
		config = ldp_test_tunnel(i ? "b" : "a", 2, 400);
		tunnels[i] = head_set(rig, &config);
	}
	cr_rig_request_take(&rig->down);
	rig_expect_nothing(&rig->down);

	/* The next waits for a second, and has no Mapping after it in its PDU. */
	rig->down.deaf = true;
	rig_rule(rig, "198.19.255.2", &ldp_test_ef, true);
	rig_rule(rig, "198.19.255.2", &ldp_test_af1, true);
	rig_run(rig, SECONDS(1));
	rig->down.deaf = false;
	rig_run(rig, 1);
	id = cr_rig_request_take(&rig->down);
	assert_int_equal(rig->down.taken, rig->down.pdu_end);
	assert_true(rig_drain(&rig->down, MAPPING));
	rig_drain(&rig->up, 0);
	rig_reply(&rig->down, NOTIFICATION, "0300 000a 0000000c", id, "0401");
	rig_expect(&rig->down, KEEPALIVE, "");
	rig_expect(&rig->down, ABORT, FEC_CR ANY_REQUEST OWN_ID("0"));
	rig_run(rig, SECONDS(20));
	rig_expect_nothing(&rig->down);
	for (int i = 0; i < 2; i++) {
		assert_string_equal(tunnels[i]->reason, "CR-LDP is not supported");
		assert_int_equal(addr_to_v4(&tunnels[i]->reason_router), rig->down.id);
	}
	assert_contains(ldp_test_neighbors(rig->ldp), "cr-ldp unsupported");

	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000002") ID1 EXTENDED("104") ORIGIN(DOWN));
	rig_destroy(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_negotiable_rate_is_lowered_on_the_way),
		cmocka_unit_test(test_best_effort_reserves_nothing),
		cmocka_unit_test(test_only_the_first_class_type_counts_and_goes_on),
		cmocka_unit_test(test_preemption_waits_for_the_mapping),
		cmocka_unit_test(test_a_modification_reserves_the_difference),
		cmocka_unit_test(test_siblings_with_one_null_label_are_told_apart),
		cmocka_unit_test(test_a_head_end_asks_and_modifies),
		cmocka_unit_test(test_a_head_end_falls_back_to_a_plain_lsp),
		cmocka_unit_test(test_a_peer_without_cr_ldp_is_not_asked_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
