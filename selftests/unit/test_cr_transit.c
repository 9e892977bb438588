// SPDX-License-Identifier: GPL-2.0
/* CR-LDP between scripted peers: the messages of an LSP's life, explicit routes, and bad input. */
#include "ldp/cr.h"
#include "ldp_cr_rig.h"

#define FIRST REQUEST_ID("00000001")

/* Appendix A.1, as LSR3 and as LSR4. */
static void test_a_strict_route_from_request_to_release(void **state)
{
	struct rig *rig = cr_rig_create();
	const struct sim_lsp *lsp;
	uint32_t id;

	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH TLV_EF "0103 0001 02 0104 0004" UP);
	id = rig_expect(&rig->down, REQUEST,
			FEC_CR ID1 ONWARD "0103 0001 03 0104 0008" OWN UP TLV_EF);
	rig_expect_nothing(&rig->up);
	cr_rig_map(rig, id, "");
	rig_expect(&rig->up, MAPPING, FEC_CR L2000 FIRST ID1 PASSED);
	lsp = sim_lsp(rig->node, 2000);
	assert_int_equal(lsp->hops[0].labels[0], 100);
	assert_int_equal(lsp->hops[0].ifindex, rig->down.ifindex);
	assert_memory_equal(context_spec(lsp->entry.context), &ldp_test_ef, sizeof(ldp_test_ef));
	assert_ptr_equal(lsp->hops[0].context, lsp->entry.context);
	assert_contains(ldp_test_cr_lsps(rig->ldp, false),
			"cr-ldp from 198.19.255.1 to 198.19.255.3 tunnel-id 1 transit state up");
	assert_contains(ldp_test_cr_lsps(rig->ldp, true),
			"\"setup_priority\":4,\"hold_priority\":4");

	/* A repeat changes nothing, and the label alone is enough to name it. */
	cr_rig_map(rig, id, "0103 0001 07");
	rig_send(&rig->up, RELEASE, FEC_CR L2000);
	rig_expect(&rig->down, RELEASE, FEC_CR L100 ANY_REQUEST ID1);

	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 TO_US);
	rig_expect(&rig->up, MAPPING, FEC_CR L_NULL FIRST ID1 STARTED);
	rig_send(&rig->up, RELEASE, FEC_CR ID1);
	cr_rig_finish(rig);
}

#define OURS GROUP("1f", OWN)
#define NEXT GROUP("1f", "c6120102")
#define V6_DOWN "0802 0014 00000080 20010db800ff00000000000000000003 "
#define AS_HOP "0803 0004 0000fde8 "

/* Section 4.8.1, and appendix A.2. The router and down are in OURS, and down alone in NEXT. */
static void test_what_is_passed_on_of_a_route(void **state)
{
	static const char *const routes[][2] = {
		{ ER2(OURS, STRICT(FAR)), ER2(OURS, STRICT(FAR)) },
		{ ER3(OURS, STRICT(DOWN), STRICT(FAR)), ER2(STRICT(DOWN), STRICT(FAR)) },
		{ ER3(STRICT(OWN), NEXT, STRICT(FAR)), ER2(NEXT, STRICT(FAR)) },
		{ ER3(STRICT("c6120002"), STRICT(OWN), STRICT("c6120102")),
		  ER1(STRICT("c6120102")) },
		{ ER2(STRICT(OWN), LOOSE(FAR)), ER2(STRICT("c6120102"), LOOSE(FAR)) },
		{ ER2(STRICT(OWN), LOOSE(DOWN)), ER1(LOOSE(DOWN)) },
		{ ER1(LOOSE(FAR)), ER1(LOOSE(FAR)) },
		{ "0800 0030" STRICT(OWN) STRICT(DOWN) V6_DOWN, "0800 0024" STRICT(DOWN) V6_DOWN },
	};
	struct rig *rig = cr_rig_create();
	char tlvs[512];

	cr_rig_route(rig, &rig->down);
	for (size_t i = 0; i < ARRAY_SIZE(routes); i++) {
		snprintf(tlvs, sizeof(tlvs), FEC_CR ID1 "%s", routes[i][0]);
		rig_send_id(&rig->up, REQUEST, 1, tlvs);
		snprintf(tlvs, sizeof(tlvs), FEC_CR ID1 "%s" PASSED, routes[i][1]);
		rig_expect(&rig->down, REQUEST, tlvs);
		rig_send(&rig->up, ABORT, FEC_CR FIRST);
		rig_expect(&rig->up, NOTIFICATION, STATUS("00000015", "00000077 0404") FIRST ID1);
		rig_expect(&rig->down, ABORT, FEC_CR ANY_REQUEST ID1);
	}
	cr_rig_finish(rig);
}

static void test_each_bad_request_gets_its_status(void **state)
{
	static const char *const requests[][3] = {
		{ "0800 0000", "44000001" },
		{ "0800 0008 0801 0008 00000020", "44000001" },
		{ "0800 0008 0801 0004 00000020", "44000001" },
		{ ER1(GROUP("21", OWN)), "44000001" },
		{ ER1(GROUP("00", OWN)), "44000001" },
		{ ER2(STRICT(OWN), STRICT(FAR)), "44000002" },
		{ ER2(STRICT(OWN), STRICT("c6120163")), "44000002", EXTENDED("100") },
		{ ER2(STRICT(OWN), LOOSE(FAR)), "44000003" },
		{ ER1(STRICT(DOWN)), "44000004" },
		{ "", "4000000d" },
		{ ER3(STRICT(OWN), STRICT(DOWN), "0805 0008 00000020" FAR), "4000000d",
		  EXTENDED("107") },
		{ "0800 0020" STRICT(OWN) STRICT(DOWN) AS_HOP, "4000000d", EXTENDED("107") },
		{ ER3(STRICT(OWN), STRICT(DOWN), "0804 0008 00000001" UP), "4000000d",
		  EXTENDED("107") },
		{ "0800 0014" STRICT(OWN) AS_HOP, "4000000d", EXTENDED("107") },
		{ ER2(STRICT(OWN), "0804 0008 00000001" UP), "4000000d", EXTENDED("107") },
		{ THROUGH RESOURCE_CLASS("00000005"), "44000002", EXTENDED("103") },
		{ THROUGH TRAFFIC("00", F400, F600), "44000006" },
		{ THROUGH TRAFFIC("00", "bf800000", "bf800000"), "44000006" },
		{ THROUGH TRAFFIC("00", "7fc00000", "7fc00000"), "44000006" },
		{ THROUGH TRAFFIC("00", "60ad78ec", "60ad78ec"), "44000006" },
		{ THROUGH TRAFFIC("00", "7fc00000", F400), "44000006" },
		{ THROUGH "0810 0018 00030000" F400 F400 F400 F400 F400, "44000006" },
		{ THROUGH "0810 0018 00000000" F400 F400 F400 "bf800000" F400, "44000006" },
		{ THROUGH PRIORITY("8", "0"), "44000006" },
		{ THROUGH RATE_2000, "44000005", EXTENDED("001") },
		{ THROUGH RATE_600 CLASS_TYPE("1"), "44000005", EXTENDED("00a") },
		{ THROUGH CLASS_TYPE("2"), "7f000002", EXTENDED("002") },
		{ THROUGH CLASS_TYPE("0"), "7f000003" },
		{ THROUGH "0104 0008" UP OWN, "4000000b" },
		{ THROUGH "0901 0004 00000000", "41000003" },
	};
	struct rig *rig = cr_rig_create();
	char tlvs[512];

	cr_rig_limit(rig);
	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		snprintf(tlvs, sizeof(tlvs), FEC_CR ID1 "%s", requests[i][0]);
		rig_send_id(&rig->up, REQUEST, 1, tlvs);
		snprintf(tlvs, sizeof(tlvs), REFUSED("%s") ID1 "%s" ORIGIN(OWN), requests[i][1],
			 requests[i][2] ?: "");
		rig_expect(&rig->up, NOTIFICATION, tlvs);
	}
	assert_int_equal(ldp_test_stat(rig->ldp, "cr_refused"), ARRAY_SIZE(requests));

	rig_send_id(&rig->up, REQUEST, 1, FEC_CR LSPID("2", "1", UP) THROUGH TLV_EF);
	rig_expect(&rig->up, NOTIFICATION,
		   REFUSED("44000008") LSPID("2", "1", UP) TLV_EF ORIGIN(OWN));
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR LSPID("0", "1", OWN) THROUGH);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("4000000b") LSPID("0", "1", OWN) ORIGIN(OWN));
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR THROUGH);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("00000016"));
	rig_send_id(&rig->up, REQUEST, 1, FEC_OWN ID1 TO_US);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("0000000c"));
	rig_send_id(&rig->up, REQUEST, 1, FEC_OWN CLASS_TYPE("1"));
	rig_expect(&rig->up, NOTIFICATION, REFUSED("3f000001"));
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 TO_US "3f01 0008 00000001 00000001");
	rig_expect(&rig->up, NOTIFICATION,
		   REFUSED("00000006") "8304 000c 3f01 0008 00000001 00000001");
	assert_non_null(rig->up.session);
	cr_rig_finish(rig);
}

/* Sections 3.4 and 4.3.2.3. What was advisory stays so. */
static void test_a_refusal_is_passed_upstream(void **state)
{
	static const char *const refusals[][3] = {
		{ "0300 000a 44000005", EXTENDED("00a") ORIGIN(FAR),
		  REFUSED("44000005") ID1 EXTENDED("00a") ORIGIN(FAR) },
		{ "0300 000a 44000002", EXTENDED("104"), REFUSED("44000002") ID1 },
		{ "0300 000a 0000000a", "", REFUSED("4000000a") ID1 ORIGIN(DOWN) },
		{ "0300 000a 00000006", "8304 0004 3f01 0000",
		  REFUSED("40000006") ID1 EXTENDED("106") ORIGIN(DOWN) },
		{ "0300 000a 4000000e", "", REFUSED("4000000e") ID1 },
	};
	struct rig *rig = cr_rig_create();
	char after[128];

	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++) {
		rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH RATE_400);
		assert_int_equal(cr_rig_reserved(rig), 400);
		snprintf(after, sizeof(after), "0401 %s", refusals[i][1]);
		rig_reply(&rig->down, NOTIFICATION, refusals[i][0], cr_rig_request_take(&rig->down),
			  after);
		rig_expect(&rig->up, NOTIFICATION, refusals[i][2]);
	}
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000f", NO_MESSAGE));
	assert_false(rig->down.session->peer_starved);
	cr_rig_finish(rig);
}

static void test_a_bad_or_late_mapping_is_released(void **state)
{
	static const char *const mappings[][3] = {
		{ FEC_CR L100 "0600 0004", TRAFFIC("00", F400, F600), "44000006" },
		{ FEC_CR L100 "0600 0004", RATE_400, "44000006" },
		{ FEC_CR L100 "0600 0004", TLV_EF, "41000001" },
		{ FEC_CR LABEL("00000007") "0600 0004", "", "40000008" },
	};
	struct rig *rig = cr_rig_create();
	char tlvs[256];
	uint32_t id;

	for (size_t i = 0; i < ARRAY_SIZE(mappings); i++) {
		rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH RATE_600);
		rig_reply(&rig->down, MAPPING, mappings[i][0], cr_rig_request_take(&rig->down),
			  mappings[i][1]);
		snprintf(tlvs, sizeof(tlvs), FEC_CR ANY_LABEL RELEASE_STATUS("%s") ANY_REQUEST,
			 mappings[i][2]);
		rig_expect(&rig->down, RELEASE, tlvs);
		rig_expect(&rig->up, NOTIFICATION,
			   REFUSED("40000015") ID1 EXTENDED("10c") ORIGIN(OWN));
	}
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH);
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH);
	id = cr_rig_request_take(&rig->down);
	rig_send(&rig->up, ABORT, FEC_CR FIRST);
	rig_drain(&rig->up, 0);
	rig_expect(&rig->down, ABORT, FEC_CR ANY_REQUEST ID1);
	cr_rig_map(rig, id, ID1);
	rig_expect(&rig->down, RELEASE, FEC_CR L100 ANY_REQUEST ID1);
	cr_rig_finish(rig);
}

static void test_a_withdrawn_label_is_kept_until_it_is_released(void **state)
{
	struct rig *rig = cr_rig_create();

	cr_rig_establish(rig, 1, FEC_CR ID1 THROUGH RATE_400);
	rig_send(&rig->down, WITHDRAW,
		 FEC_CR L100 "8300 000a 44000007" NO_MESSAGE EXTENDED("001") ORIGIN(FAR));
	rig_expect(&rig->down, RELEASE, FEC_CR L100);
	rig_expect(&rig->up, WITHDRAW,
		   FEC_CR L2000 BECAUSE("44000007") FIRST ID1 EXTENDED("001") ORIGIN(FAR));
	assert_null(sim_lsp(rig->node, 2000));
	assert_int_equal(cr_rig_reserved(rig), 0);
	assert_true(label_is_held(&rig->node->router, 2000, LABEL_SIGNALED));
	/* Only the peer that has a label can release it. */
	rig_send(&rig->down, RELEASE, FEC_CR L2000 ID1);
	assert_true(label_is_held(&rig->node->router, 2000, LABEL_SIGNALED));
	rig_send(&rig->up, RELEASE, FEC_CR L2000 ID1);
	assert_false(label_is_held(&rig->node->router, 2000, LABEL_SIGNALED));

	cr_rig_establish(rig, 1, FEC_CR ID1 THROUGH);
	router_label_lost(&rig->node->router, 2001);
	rig_run(rig, 1);
	rig_expect(&rig->up, WITHDRAW,
		   FEC_CR L2001 BECAUSE("4000000d") FIRST ID1 EXTENDED("109") ORIGIN(OWN));
	rig_expect(&rig->down, RELEASE, FEC_CR L100 "*");
	rig_run(rig, SECONDS(121));
	rig_drain(&rig->up, KEEPALIVE);
	rig_drain(&rig->down, KEEPALIVE);
	cr_rig_finish(rig);
}

static void test_wildcards_cover_cr_lsps(void **state)
{
	struct rig *rig = cr_rig_create();

	cr_rig_establish(rig, 1, FEC_CR ID1 THROUGH);
	cr_rig_establish(rig, 2, FEC_CR ID2 THROUGH);
	rig_send(&rig->down, WITHDRAW, FEC_WILDCARD L101);
	rig_expect(&rig->down, RELEASE, FEC_WILDCARD L101);
	rig_expect(&rig->up, WITHDRAW, FEC_CR L2001 REQUEST_ID("00000002") ID2);
	rig_send(&rig->up, RELEASE, FEC_WILDCARD);
	rig_expect(&rig->down, RELEASE, FEC_CR L100 ANY_REQUEST ID1);
	cr_rig_finish(rig);
}

static void test_a_lost_session_ends_the_lsp_on_the_other_side(void **state)
{
	struct rig *rig = cr_rig_create();

	cr_rig_establish(rig, 1, FEC_CR ID1 THROUGH TLV_MAP);
	rig_send_id(&rig->up, REQUEST, 2, FEC_CR ID2 THROUGH RATE_400);
	cr_rig_request_take(&rig->down);
	ldp_session_lost(rig->up.session, "reset");
	rig_run(rig, 10);
	rig_expect(&rig->down, RELEASE, FEC_CR L100 ANY_REQUEST ID1);
	rig_expect(&rig->down, ABORT, FEC_CR ANY_REQUEST ID2);
	cr_rig_finish(rig);

	rig = cr_rig_create();
	cr_rig_establish(rig, 1, FEC_CR ID1 THROUGH);
	ldp_session_lost(rig->down.session, "reset");
	rig_run(rig, 10);
	rig_expect(&rig->up, WITHDRAW,
		   FEC_CR L2000 BECAUSE("4000000d") FIRST ID1 EXTENDED("101") ORIGIN(OWN));
	rig_send(&rig->up, RELEASE, FEC_CR L2000);
	cr_rig_finish(rig);
}

static void test_a_new_route_is_reported_once_unless_it_is_pinned(void **state)
{
	struct rig *rig = cr_rig_create();

	cr_rig_route(rig, &rig->down);
	cr_rig_establish(rig, 1, FEC_CR ID1 ER1(LOOSE(FAR)));
	cr_rig_establish(rig, 2, FEC_CR ID2 ER1(LOOSE(FAR)) PINNED);
	for (int i = 0; i < 2; i++) {
		cr_rig_route(rig, &rig->up);
		cr_rig_route(rig, &rig->down);
	}
	rig_expect(&rig->up, NOTIFICATION, REFUSED("7f000004") ID1 ORIGIN(OWN));
	rig_expect_nothing(&rig->up);
	cr_rig_route(rig, NULL);
	rig_expect(&rig->up, WITHDRAW, FEC_CR L2000 BECAUSE("44000003") FIRST ID1 ORIGIN(OWN));
	rig_expect_nothing(&rig->up);
	assert_non_null(sim_lsp(rig->node, 2001));
	rig_destroy(rig);
}

static void test_what_a_peer_can_make_the_router_hold(void **state)
{
	struct rig *rig = cr_rig_create();
	uint32_t id;

	for (id = 2; id < 2 + CR_MAX_SIBLINGS; id++)
		rig_send_id(&rig->up, REQUEST, id, FEC_CR ID1 TO_US);
	assert_int_equal(rig_drain(&rig->up, MAPPING), 8);
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 TO_US);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000005") ID1 EXTENDED("10a") ORIGIN(OWN));
	rig->config.max_bindings = 8;
	rig_configure(rig, false);
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID2 TO_US);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000005") ID2 EXTENDED("10a") ORIGIN(OWN));
	assert_int_equal(ldp_test_stat(rig->ldp, "binding_limit"), 2);
	rig_send(&rig->up, RELEASE, FEC_CR ID1);

	/* Nothing piles up for a next hop that does not read. */
	rig->down.deaf = true;
	for (id = 0; id < 100; id++) {
		rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH);
		rig_send(&rig->up, ABORT, FEC_CR FIRST);
	}
	rig->down.deaf = false;
	rig_run(rig, 1);
	assert_int_equal(rig_drain(&rig->up, NOTIFICATION), 100);

	/* It would fit any PDU but this one. */
	rig->down.session->max_pdu = 48;
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000001") ID1 EXTENDED("10b") ORIGIN(OWN));
	cr_rig_finish(rig);
}

static void test_no_label_is_free(void **state)
{
	struct rig *rig = cr_rig_create();
	struct router_config config = rig->node->router.config;

	config.label_max = config.label_min;
	router_configure(&rig->node->router, &config);
	cr_rig_establish(rig, 2, FEC_CR ID2 THROUGH);
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH TLV_EF);
	cr_rig_map(rig, cr_rig_request_take(&rig->down), "");
	rig_expect(&rig->up, NOTIFICATION, REFUSED("4000000e") ID1 TLV_EF ORIGIN(OWN));
	rig_expect(&rig->down, RELEASE, FEC_CR L100 BECAUSE("4000000e") "*");
	rig_send(&rig->up, RELEASE, FEC_CR L2000);
	rig_expect(&rig->down, RELEASE, FEC_CR L101 "*");
	rig_run(rig, SECONDS(2));
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000f", NO_MESSAGE));
	cr_rig_finish(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_strict_route_from_request_to_release),
		cmocka_unit_test(test_what_is_passed_on_of_a_route),
		cmocka_unit_test(test_each_bad_request_gets_its_status),
		cmocka_unit_test(test_a_refusal_is_passed_upstream),
		cmocka_unit_test(test_a_bad_or_late_mapping_is_released),
		cmocka_unit_test(test_a_withdrawn_label_is_kept_until_it_is_released),
		cmocka_unit_test(test_wildcards_cover_cr_lsps),
		cmocka_unit_test(test_a_lost_session_ends_the_lsp_on_the_other_side),
		cmocka_unit_test(test_a_new_route_is_reported_once_unless_it_is_pinned),
		cmocka_unit_test(test_what_a_peer_can_make_the_router_hold),
		cmocka_unit_test(test_no_label_is_free),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
