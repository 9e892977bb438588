// SPDX-License-Identifier: GPL-2.0
/* CR-LDP between scripted peers: a refusal harms nothing but the Request that it is about. */
#include "ldp_cr_rig.h"

#define URGENT PRIORITY("0", "0")

/* RFC 5036 section 3.4.6 lets a status name no message. RFC 3214 section 3.4 */
static void test_a_refusal_by_lspid_alone_is_of_the_request_that_waits(void **state)
{
	struct rig *rig = cr_rig_create();

	cr_rig_establish(rig, 2, FEC_CR ID1 THROUGH RATE_400);
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR MODIFY1 THROUGH RATE_600);
	cr_rig_request_take(&rig->down);
	rig_send(&rig->down, NOTIFICATION, STATUS("44000005", NO_MESSAGE) MODIFY1);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000005") MODIFY1);
	assert_non_null(sim_lsp(rig->node, 2000));
	assert_int_equal(cr_rig_reserved(rig), 400);

	/* The same, when it crosses the Abort. */
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR MODIFY1 THROUGH RATE_600);
	rig_send(&rig->up, ABORT, FEC_CR REQUEST_ID("00000001"));
	rig_drain(&rig->up, 0);
	assert_int_equal(rig_drain(&rig->down, ABORT), 1);
	rig_send(&rig->down, NOTIFICATION, STATUS("44000005", NO_MESSAGE) MODIFY1);
	assert_non_null(sim_lsp(rig->node, 2000));

	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID2 THROUGH RATE_600);
	cr_rig_request_take(&rig->down);
	rig_send(&rig->down, NOTIFICATION, STATUS("44000002", NO_MESSAGE) ID2);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000002") ID2);
	rig_send(&rig->up, RELEASE, FEC_CR L2000);
	rig_expect(&rig->down, RELEASE, FEC_CR L101 "*");
	cr_rig_finish(rig);
}

static void test_an_lsp_that_gets_no_label_preempts_nothing(void **state)
{
	struct rig *rig = cr_rig_create();
	struct router_config config = rig->node->router.config;

	config.label_max = config.label_min;
	router_configure(&rig->node->router, &config);
	cr_rig_limit(rig);
	cr_rig_establish(rig, 2, FEC_CR ID2 THROUGH RATE_600);
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH RATE_600 URGENT);
	cr_rig_map(rig, cr_rig_request_take(&rig->down), "");
	rig_expect(&rig->up, NOTIFICATION, REFUSED("4000000e") ID1 ORIGIN(OWN));
	rig_expect(&rig->down, RELEASE, FEC_CR L100 "*");
	assert_int_equal(ldp_test_stat(rig->ldp, "cr_preempted"), 0);

	/* Nor does the next attempt get as far as the routers downstream. */
	rig_run(rig, SECONDS(5));
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH RATE_600 URGENT);
	rig_expect(&rig->up, NOTIFICATION, REFUSED("4000000e") ID1 ORIGIN(OWN));
	rig_expect_nothing(&rig->down);
	rig_destroy(rig);
}

static void test_room_that_is_gone_by_the_mapping_costs_no_label(void **state)
{
	struct rig *rig = cr_rig_create();
	uint32_t id;

	cr_rig_limit(rig);
	cr_rig_establish(rig, 2, FEC_CR ID2 THROUGH RATE_400);
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH RATE_1000 PRIORITY("1", "1"));
	id = cr_rig_request_take(&rig->down);
	cr_rig_establish(rig, 3, FEC_CR LSPID("0", "3", UP) THROUGH RATE_400 URGENT);
	cr_rig_map(rig, id, "");
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000005") ID1 EXTENDED("001") ORIGIN(OWN));
	rig_expect(&rig->down, RELEASE, FEC_CR L100 "*");
	assert_int_equal(cr_rig_reserved(rig), 800);
	assert_int_equal(rig->node->router.labels.signaled, 2);
	rig_destroy(rig);
}

/* Section 2.3: two such LSPs would take turns for ever. */
static void test_an_lsp_does_not_preempt_its_equal(void **state)
{
	struct rig *rig = cr_rig_create();

	cr_rig_limit(rig);
	cr_rig_establish(rig, 2, FEC_CR ID2 THROUGH RATE_600 PRIORITY("0", "5"));
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH RATE_600 PRIORITY("0", "5"));
	rig_expect(&rig->up, NOTIFICATION, REFUSED("44000005") ID1 EXTENDED("001") ORIGIN(OWN));
	cr_rig_establish(rig, 1, FEC_CR ID1 THROUGH RATE_600 PRIORITY("0", "4"));
	assert_int_equal(ldp_test_stat(rig->ldp, "cr_preempted"), 1);
	rig_destroy(rig);
}

/* RFC 5036 section 3.5.8.1. One Request is still in the queue when the refusal comes. */
static void test_a_peer_without_labels_is_not_asked_until_it_has_some(void **state)
{
	static const char *const refusals[][2] = {
		{ "0300 000a 0000000e", "0401" },
		{ "0300 000a 4000000e", "0401" ID1 ORIGIN(DOWN) },
	};

	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++) {
		struct rig *rig = cr_rig_create();
		uint32_t id;

		rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH);
		id = cr_rig_request_take(&rig->down);
		rig->down.deaf = true;
		rig_send_id(&rig->up, REQUEST, 2, FEC_CR ID2 THROUGH);
		rig_reply(&rig->down, NOTIFICATION, refusals[i][0], id, refusals[i][1]);
		rig->down.deaf = false;
		rig_drain(&rig->up, 0);
		rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH);
		rig_expect_nothing(&rig->down);
		rig_expect(&rig->up, NOTIFICATION, REFUSED("4000000e") ID1 ORIGIN(DOWN));
		rig_send(&rig->down, NOTIFICATION, STATUS("0000000f", NO_MESSAGE));
		rig_expect(&rig->down, REQUEST, FEC_CR ID2 "*");
		rig_destroy(rig);
	}
}

/* The peer does not know the Class Type TLV, and its answer crosses the Abort. */
static void test_a_late_unknown_tlv_leaves_ldps_labels_alone(void **state)
{
	struct rig *rig = cr_rig_create();
	uint32_t id;

	rig_rule(rig, "198.19.255.2", &ldp_test_ef, true);
	assert_true(rig_drain(&rig->down, MAPPING));
	rig_send_id(&rig->up, REQUEST, 1, FEC_CR ID1 THROUGH CLASS_TYPE("1"));
	id = cr_rig_request_take(&rig->down);
	rig_send(&rig->up, ABORT, FEC_CR REQUEST_ID("00000001"));
	rig_expect(&rig->down, ABORT, FEC_CR "*");
	rig_reply(&rig->down, NOTIFICATION, "0300 000a 00000006", id, "0401");
	rig_run(rig, SECONDS(1));
	rig_expect_nothing(&rig->down);
	rig_destroy(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_refusal_by_lspid_alone_is_of_the_request_that_waits),
		cmocka_unit_test(test_an_lsp_that_gets_no_label_preempts_nothing),
		cmocka_unit_test(test_room_that_is_gone_by_the_mapping_costs_no_label),
		cmocka_unit_test(test_an_lsp_does_not_preempt_its_equal),
		cmocka_unit_test(test_a_peer_without_labels_is_not_asked_until_it_has_some),
		cmocka_unit_test(test_a_late_unknown_tlv_leaves_ldps_labels_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
