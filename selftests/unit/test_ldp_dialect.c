// SPDX-License-Identifier: GPL-2.0
/* draft-wu-mpls-diff-ext-00 sections 2.3 and 3.2, message by message. */
#include "ldp_rig.h"

#define DOWN "198.19.255.3"
#define L100 LABEL("00000064")
#define L101 LABEL("00000065")
#define OUR_ID REQUEST_ID("00000077")

/* Mbit/s, as floats of bytes a second */
#define M0 "00000000"
#define M1 "47f42400"
#define M2 "48742400"
#define M3 "48b71b00"
#define M5 "49189680"

#define REFUSAL(type) STATUS("0000000e", "00000077 " type) COS_EF(M0)

static struct rig *rig;

static void open_with(bool up_1998, bool down_1998, bool on_demand)
{
	rig = rig_create();
	rig->up.wu_1998 = up_1998;
	rig->down.wu_1998 = down_1998;
	rig_opened(rig, on_demand);
}

static int finish(void **state)
{
	rig_destroy(rig);
	return 0;
}

static void limit(uint64_t ef)
{
	struct te_dev_conf conf = { "eth1", MBIT(100), .psc[MPLSDS_PSC_EF] = ef,
				    .has_psc = BIT(MPLSDS_PSC_EF) };

	policy_dev_set(&rig->node->router, &conf);
	rig_run(rig, 10);
}

static uint64_t reserved(void)
{
	return admission_reserved(&rig->node->router, rig->down.ifindex, POOL_PSC + MPLSDS_PSC_EF,
				  PRIORITY_LOWEST);
}

static void expect_silence(void)
{
	rig_expect_nothing(&rig->up);
	rig_expect_nothing(&rig->down);
}

static void down_maps(uint32_t id, const char *cos)
{
	rig_reply(&rig->down, MAPPING, FEC_DOWN L100 "0600 0004", id, cos);
}

static void down_refuses(uint32_t id, const char *type)
{
	rig_reply(&rig->down, NOTIFICATION, "0300 000a 0000000e", id, type);
}

static void up_says(uint16_t type, const char *fec, uint32_t label)
{
	char tlvs[64];

	snprintf(tlvs, sizeof(tlvs), "%s 0200 0004 %08x", fec, label);
	rig_send(&rig->up, type, tlvs);
}

/* An LSP of 1 Mbit/s through the router, in the dialect on both sides. Returns its label. */
static uint32_t establish(void)
{
	open_with(true, true, true);
	rig_send(&rig->up, REQUEST, FEC_DOWN COS_EF(M1));
	down_maps(rig_expect(&rig->down, REQUEST, FEC_DOWN COS_EF(M1)), COS_EF(M1));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL OUR_ID COS_EF(M1));
	expect_silence();
	assert_int_equal(reserved(), MBIT(1));
	return rig->up.label;
}

static void the_egress_answers_each_class_with_its_own_label(void **state)
{
	char tlvs[128];
	uint32_t labels = 0;

	open_with(true, true, true);
	for (unsigned int af = 1; af <= 4; af++) {
		snprintf(tlvs, sizeof(tlvs), FEC_OWN COS_AF("%02x"), af);
		rig_send(&rig->up, REQUEST, tlvs);
		snprintf(tlvs, sizeof(tlvs), FEC_OWN ANY_LABEL OUR_ID COS_AF("%02x"), af);
		rig_expect(&rig->up, MAPPING, tlvs);
		assert_int_equal(sim_lsp(rig->node, rig->up.label)->entry.context->spec.psc,
				 MPLSDS_PSC_AF1 + af - 1);
		labels |= BIT(rig->up.label - 2000);
	}
	assert_int_equal(__builtin_popcount(labels), 4);

	/* The same class from elsewhere merges. */
	rig_send(&rig->down, REQUEST, FEC_OWN COS_AF("04"));
	rig_expect(&rig->down, MAPPING, FEC_OWN ANY_LABEL OUR_ID COS_AF("04"));
	assert_int_equal(rig->down.label, rig->up.label);
	expect_silence();
}

static void af_merges_without_a_word_downstream(void **state)
{
	open_with(true, true, true);
	rig_send(&rig->up, REQUEST, FEC_DOWN COS_AF("02"));
	down_maps(rig_expect(&rig->down, REQUEST, FEC_DOWN COS_AF("02")), COS_AF("02"));
	rig_expect(&rig->up, MAPPING, FEC_DOWN LABEL("000007d0") OUR_ID COS_AF("02"));
	rig_send(&rig->up, REQUEST, FEC_DOWN COS_AF("02"));
	rig_expect(&rig->up, MAPPING, FEC_DOWN LABEL("000007d0") OUR_ID COS_AF("02"));
	expect_silence();

	rig_send(&rig->up, REQUEST, FEC_DOWN COS_AF("03"));
	rig_expect(&rig->down, REQUEST, FEC_DOWN COS_AF("03"));
	expect_silence();
}

static void a_request_leaves_the_dialect(void **state)
{
	open_with(true, false, true);
	limit(MBIT(2));
	rig_send(&rig->up, REQUEST, FEC_DOWN COS_EF(M1));
	down_maps(rig_expect(&rig->down, REQUEST, FEC_DOWN TLV_EF), "");
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL OUR_ID COS_EF(M1));
	assert_int_equal(sim_lsp(rig->node, rig->up.label)->hops[0].labels[0], 100);

	/* The rate stops here, and this router's own link is the last to be checked. */
	rig_send(&rig->up, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M2));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL OUR_ID COS_EF(M2));
	rig_send(&rig->up, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M3));
	rig_expect(&rig->up, NOTIFICATION, REFUSAL("0406"));
	assert_int_equal(reserved(), MBIT(2));
	expect_silence();

	rig_send(&rig->up, REQUEST, FEC_DOWN COS_AF("01"));
	rig_expect(&rig->down, REQUEST, FEC_DOWN TLV_AF1);
}

static void a_request_enters_the_dialect(void **state)
{
	open_with(false, true, true);
	rig_send(&rig->up, REQUEST, FEC_DOWN TLV_EF);
	down_maps(rig_expect(&rig->down, REQUEST, FEC_DOWN COS_EF(M0)), COS_EF(M0));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL OUR_ID);
	assert_int_equal(sim_lsp(rig->node, rig->up.label)->hops[0].labels[0], 100);

	/* The draft has no words for a map, or for an L-LSP of DF. */
	rig_send(&rig->up, REQUEST, FEC_DOWN TLV_MAP);
	rig_expect(&rig->up, NOTIFICATION, STATUS("01000002", "00000077 0401"));
	rig_send(&rig->up, REQUEST, FEC_DOWN "0901 0004 8000 0000");
	rig_expect(&rig->up, NOTIFICATION, STATUS("01000004", "00000077 0401"));
	expect_silence();
}

static void unsolicited_labels_enter_the_dialect(void **state)
{
	open_with(true, false, false);
	rig_send(&rig->down, MAPPING, FEC_DOWN L100 TLV_AF1);
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL COS_AF("01"));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL);
	rig_send(&rig->down, MAPPING, FEC_DOWN L101 TLV_MAP);
	rig_expect_nothing(&rig->up);
}

static void unsolicited_labels_leave_the_dialect(void **state)
{
	uint32_t id;

	open_with(false, true, false);
	/* One that was asked for, and is then also given unasked, is passed on unasked. */
	rig_send(&rig->up, REQUEST, FEC_DOWN TLV_AF1);
	id = rig_expect(&rig->down, REQUEST, FEC_DOWN COS_AF("01"));
	down_maps(id, COS_AF("01"));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL OUR_ID);
	rig_send(&rig->down, MAPPING, FEC_DOWN L100 COS_AF("01"));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL TLV_AF1);
	rig_drain(&rig->up, 0);

	rig_send(&rig->down, MAPPING, FEC_DOWN L101 COS_EF(M0));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL TLV_EF);
	assert_int_equal(sim_lsp(rig->node, rig->up.label)->hops[0].labels[0], 101);
}

static void a_merge_asks_for_the_sum(void **state)
{
	uint32_t label = establish(), id;

	rig_send(&rig->up, REQUEST, FEC_DOWN COS_EF(M2));
	id = rig_expect(&rig->down, RE_REQUEST,
			"0701 0015 0100 0008 02 0001 20 c613ff03 0102 0005 02 48b71b00");
	/* An update of the label is no answer. */
	rig_send(&rig->down, MAPPING, FEC_DOWN L100 COS_EF(M1));
	expect_silence();

	down_maps(id, COS_EF(M3));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL OUR_ID COS_EF(M2));
	assert_int_equal(rig->up.label, label);
	assert_int_equal(reserved(), MBIT(3));
	assert_contains(ldp_test_bindings(rig->ldp, DOWN), "label 100 in-use bandwidth 3Mbit");

	/* The older one goes, and then the other. */
	up_says(RELEASE, FEC_DOWN, label);
	down_maps(rig_expect(&rig->down, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M2)), COS_EF(M2));
	assert_int_equal(reserved(), MBIT(2));
	up_says(RELEASE, FEC_DOWN, label);
	rig_expect(&rig->down, RELEASE, FEC_DOWN L100);
	assert_int_equal(reserved(), 0);
	expect_silence();
}

static void a_re_request_goes_on_and_is_answered(void **state)
{
	uint32_t label = establish(), id;

	rig_send(&rig->up, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M5));
	id = rig_expect(&rig->down, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M5));
	expect_silence();
	/* A peer need not repeat the message's ID. */
	rig_send(&rig->down, MAPPING, FEC_DOWN L100 COS_EF(M5));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL OUR_ID COS_EF(M5));
	assert_int_equal(rig->up.label, label);
	assert_int_equal(reserved(), MBIT(5));

	/* Less is granted at once. A Hop Count may follow the COS. */
	rig_send(&rig->up, RE_REQUEST, "0701 001a" FEC_DOWN COS_EF(M2) "0103 0001 01");
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL OUR_ID COS_EF(M2));
	assert_int_equal(reserved(), MBIT(2));
	id = rig_expect(&rig->down, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M2));
	down_maps(id, COS_EF(M2));
	rig_run(rig, SECONDS(40));
	assert_int_equal(rig_drain(&rig->down, RE_REQUEST), 0);
}

static void a_refusal_downstream_is_the_newcomers_alone(void **state)
{
	uint32_t label = establish();

	rig_send(&rig->up, REQUEST, FEC_DOWN COS_EF(M2));
	down_refuses(rig_expect(&rig->down, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M3)), "0406");
	rig_expect(&rig->up, NOTIFICATION, REFUSAL("0401"));
	expect_silence();
	assert_int_equal(reserved(), MBIT(1));

	rig_send(&rig->up, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M5));
	down_refuses(rig_expect(&rig->down, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M5)), "0406");
	rig_expect(&rig->up, NOTIFICATION, REFUSAL("0406"));
	expect_silence();
	assert_int_equal(reserved(), MBIT(1));
	assert_int_equal(sim_lsp(rig->node, label)->hops[0].labels[0], 100);

	/* The peer is short of bandwidth, not of labels, so other requests are not held back. */
	rig_send(&rig->up, REQUEST, FEC_DOWN COS_AF("01"));
	rig_expect(&rig->down, REQUEST, FEC_DOWN COS_AF("01"));
}

static void a_late_refusal_holds_nothing_back(void **state)
{
	uint32_t label = establish(), id;

	rig_send(&rig->up, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M5));
	id = rig_expect(&rig->down, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M5));
	up_says(RELEASE, FEC_DOWN, label);
	rig_expect(&rig->down, RELEASE, FEC_DOWN L100);
	down_refuses(id, "0406");
	rig_send(&rig->up, REQUEST, FEC_DOWN COS_EF(M1));
	rig_expect(&rig->down, REQUEST, FEC_DOWN COS_EF(M1));
}

static void the_limit_is_checked_before_asking(void **state)
{
	establish();
	limit(MBIT(3) - 1);
	rig_send(&rig->up, REQUEST, FEC_DOWN COS_EF(M2));
	rig_expect(&rig->up, NOTIFICATION, REFUSAL("0401"));
	expect_silence();
	assert_int_equal(reserved(), MBIT(1));

	limit(MBIT(3));
	rig_send(&rig->up, REQUEST, FEC_DOWN COS_EF(M2));
	rig_expect(&rig->down, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M3));
}

static void an_aborted_increase_is_given_back(void **state)
{
	uint32_t id;

	establish();
	rig_send_id(&rig->up, REQUEST, 5, FEC_DOWN COS_EF(M2));
	id = rig_expect(&rig->down, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M3));
	rig_send(&rig->up, ABORT, FEC_DOWN REQUEST_ID("00000005"));
	assert_int_equal(reserved(), MBIT(1));
	down_maps(id, COS_EF(M3));
	rig_expect(&rig->down, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M1));
}

static void an_unanswered_re_request_is_repeated(void **state)
{
	establish();
	rig_send(&rig->up, RE_REQUEST, FEC_REQUEST(FEC_DOWN, M2));
	assert_int_equal(rig_drain(&rig->down, RE_REQUEST), 1);
	rig_run(rig, SECONDS(31));
	assert_int_equal(rig_drain(&rig->down, RE_REQUEST), 1);

	ldp_session_lost(rig->down.session, "reset");
	rig_run(rig, 10);
	assert_int_equal(rig_drain(&rig->up, WITHDRAW), 1);
	assert_int_equal(reserved(), 0);
}

static void a_re_request_names_several_fecs(void **state)
{
	open_with(true, true, true);
	rig_send(&rig->up, REQUEST, FEC_OWN COS_EF(M1));
	rig_expect(&rig->up, MAPPING, FEC_OWN ANY_LABEL OUR_ID COS_EF(M1));
	rig_send(&rig->up, RE_REQUEST,
		 FEC_REQUEST(FEC_UNROUTED, M1) "bf7f 0001 00" FEC_REQUEST(FEC_OWN, M2));
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000e", "00000077 0406"));
	rig_expect(&rig->up, MAPPING, FEC_OWN ANY_LABEL OUR_ID COS_EF(M2));
	expect_silence();
}

static void bad_input_changes_nothing(void **state)
{
	/* The status of one that ends the session starts with 8. */
	static const struct {
		uint16_t type;
		const char *tlvs;
		const char *status;
	} cases[] = {
		{ REQUEST, FEC_DOWN COS_AF("00"), "01000004" },
		{ REQUEST, FEC_DOWN COS_AF("05"), "01000004" },
		{ REQUEST, FEC_DOWN "0102 0002 01 00", "01000004" },
		{ REQUEST, FEC_DOWN TLV_EF, "00000006" },
		{ REQUEST, FEC_DOWN COS_EF("bf800000"), "80000008" },
		{ REQUEST, FEC_DOWN COS_EF("7fc00000"), "80000008" },
		{ REQUEST, FEC_DOWN COS_EF("7f800000"), "80000008" },
		{ REQUEST, FEC_DOWN "0102 0004 02 47f424", "80000008" },
		{ REQUEST, FEC_DOWN "0102 0003 03 0100", "80000008" },
		{ REQUEST, FEC_DOWN "0102 0000", "80000008" },
		{ RE_REQUEST, "", "00000016" },
		{ RE_REQUEST, "0701 0009" COS_EF(M2), "00000016" },
		{ RE_REQUEST, FEC_DOWN COS_EF(M2), "00000006" },
		{ RE_REQUEST, "0701 0016" FEC_DOWN COS_EF(M2), "80000007" },
		{ RE_REQUEST, "0701 0014" FEC_DOWN COS_EF(M2), "80000007" },
		{ RE_REQUEST, FEC_REQUEST(FEC_DOWN, M2) "0701 0000", "00000016" },
		{ RE_REQUEST, FEC_REQUEST(FEC_OWN, M2), "0000000e" },
		{ RE_REQUEST, "0701 0012" FEC_DOWN COS_AF("01"), "0000000e" },
		{ RE_REQUEST, "0701 0012" FEC_DOWN COS_AF("09"), "0000000e" },
		{ RE_REQUEST, "0701 000e" FEC_WILDCARD COS_EF(M2), "0000000c" },
	};
	char answer[64];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		bool fatal = *cases[i].status == '8';

		if (i)
			rig_destroy(rig);
		establish();
		rig_send(&rig->up, cases[i].type, cases[i].tlvs);
		snprintf(answer, sizeof(answer), STATUS("%s", "00000077 %04x") "*", cases[i].status,
			 cases[i].type);
		rig_expect(&rig->up, NOTIFICATION, answer);
		assert_int_equal(!rig->up.session, fatal);
		assert_int_equal(rig_drain(&rig->down, RE_REQUEST), 0);
		assert_int_equal(reserved(), fatal ? 0 : MBIT(1));
	}
}

static void other_devices_do_not_know_the_dialect(void **state)
{
	open_with(false, true, true);
	rig_send(&rig->up, REQUEST, FEC_OWN COS_EF(M1));
	rig_expect(&rig->up, NOTIFICATION, STATUS("00000006", "00000077 0401") "*");
	rig_send(&rig->up, RE_REQUEST, FEC_REQUEST(FEC_OWN, M1));
	rig_expect(&rig->up, NOTIFICATION, STATUS("00000004", "00000077 0406") "*");
	expect_silence();

	rig->up.wu_1998 = true;
	rig_configure(rig, true);
	assert_null(rig->up.session);
	assert_non_null(rig->down.session);
}

#define TEST(function) cmocka_unit_test_teardown(function, finish)

int main(void)
{
	static const struct CMUnitTest tests[] = {
		TEST(the_egress_answers_each_class_with_its_own_label),
		TEST(af_merges_without_a_word_downstream),
		TEST(a_request_leaves_the_dialect),
		TEST(a_request_enters_the_dialect),
		TEST(unsolicited_labels_enter_the_dialect),
		TEST(unsolicited_labels_leave_the_dialect),
		TEST(a_merge_asks_for_the_sum),
		TEST(a_re_request_goes_on_and_is_answered),
		TEST(a_refusal_downstream_is_the_newcomers_alone),
		TEST(a_late_refusal_holds_nothing_back),
		TEST(the_limit_is_checked_before_asking),
		TEST(an_aborted_increase_is_given_back),
		TEST(an_unanswered_re_request_is_repeated),
		TEST(a_re_request_names_several_fecs),
		TEST(bad_input_changes_nothing),
		TEST(other_devices_do_not_know_the_dialect),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
