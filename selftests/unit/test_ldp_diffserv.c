// SPDX-License-Identifier: GPL-2.0
/* RFC 3270 section 6 message by message, and peers that do not know it. */
#include "ldp_rig.h"

#define OWN "198.19.255.2"
#define DOWN "198.19.255.3"
#define L100 LABEL("00000064")
#define L101 LABEL("00000065")
#define L102 LABEL("00000066")
#define ZEROES "00000000 00010000 00020000"
#define IMPLICIT_NULL LABEL("00000003")

/* The router supports every class but AF1. */
static const struct {
	const char *tlv;
	unsigned int error;
} bad_contexts[] = {
	{ "0901 0008 00000001 0001 2800", 2 },
	{ "0901 0008 00000001 0001 0c00", 2 },
	{ "0901 0008 00000001 0001 0011", 2 },
	{ "0901 0004 00000000", 3 },
	{ "0901 000c 00000002 0005 b800 0005 0000", 3 },
	{ "0901 0008 00000002 0005 b800", 3 },
	{ "0901 0008 00000001 0005 b804", 3 },
	{ "0901 0028 00000009" ZEROES ZEROES ZEROES, 3 },
	{ TLV_AF1, 4 },
	{ "0901 0004 8000 0c00", 4 },
};

static struct rig *rig_without_af1(bool on_demand)
{
	struct rig *rig = rig_create();
	struct router_config config = rig->node->router.config;

	config.pscs &= ~BIT(MPLSDS_PSC_AF1);
	router_configure(&rig->node->router, &config);
	return rig_opened(rig, on_demand);
}

static uint32_t label_of(struct rig *rig, uint8_t psc)
{
	struct addr down = sim_id(2, AF_INET);

	return sim_trace(rig->node, &down, psc).labels[0];
}

static void test_each_context_has_its_own_binding(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);
	const struct sim_lsp *lsp;

	rig_send(&rig->down, MAPPING, FEC_DOWN L100);
	/* Only the first TLV counts, and only it is passed on. */
	rig_send(&rig->down, MAPPING, FEC_DOWN L101 TLV_EF TLV_AF1);
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL TLV_EF);
	lsp = sim_lsp(rig->node, rig->up.label);
	assert_int_equal(lsp->entry.context->spec.psc, MPLSDS_PSC_EF);
	assert_int_equal(lsp->entry.count, 1);
	assert_int_equal(lsp->hops[0].labels[0], 101);
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL);
	assert_int_equal(sim_lsp(rig->node, rig->up.label)->entry.count, 2);

	rig_send(&rig->down, MAPPING, FEC_DOWN L102 TLV_MAP);
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL TLV_MAP);
	lsp = sim_lsp(rig->node, rig->up.label);
	assert_int_equal(lsp->entry.count, 1);
	assert_int_equal(lsp->hops[0].labels[0], 102);
	assert_int_equal(rig_drain(&rig->down, RELEASE), 0);
	assert_int_equal(label_of(rig, MPLSDS_PSC_EF), 101);
	assert_int_equal(label_of(rig, MPLSDS_PSC_AF1), 100);

	rig_drain(&rig->up, 0);
	rig_send(&rig->down, WITHDRAW, FEC_DOWN L101);
	rig_expect(&rig->up, WITHDRAW, FEC_DOWN ANY_LABEL);
	assert_int_equal(label_of(rig, MPLSDS_PSC_EF), 100);
	rig_destroy(rig);
}

static void test_a_bad_context_gets_its_status(void **state)
{
	struct rig *unsolicited = rig_without_af1(false), *on_demand = rig_without_af1(true);
	char sent[256], answer[256];

	for (unsigned int i = 0; i < ARRAY_SIZE(bad_contexts); i++) {
		snprintf(sent, sizeof(sent), FEC_DOWN L101 "%s", bad_contexts[i].tlv);
		snprintf(answer, sizeof(answer), FEC_DOWN L101 RELEASE_STATUS("0100000%u"),
			 bad_contexts[i].error);
		rig_send(&unsolicited->down, MAPPING, sent);
		rig_expect(&unsolicited->down, RELEASE, answer);

		snprintf(sent, sizeof(sent), FEC_OWN "%s", bad_contexts[i].tlv);
		snprintf(answer, sizeof(answer), STATUS("0100000%u", "00000077 0401"),
			 bad_contexts[i].error);
		rig_send(&on_demand->up, REQUEST, sent);
		rig_expect(&on_demand->up, NOTIFICATION, answer);
	}
	assert_int_equal(ldp_test_stat(unsolicited->ldp, "bindings"), 0);
	assert_null(on_demand->node->lsps);
	rig_destroy(unsolicited);
	rig_destroy(on_demand);
}

static void test_the_answer_to_a_request_has_no_context(void **state)
{
	struct rig *rig = rig_opened(rig_create(), true);
	uint32_t id;

	rig_send(&rig->up, REQUEST, FEC_DOWN TLV_EF TLV_AF1);
	id = rig_expect(&rig->down, REQUEST, FEC_DOWN TLV_EF);
	rig_expect_nothing(&rig->up);
	rig_reply(&rig->down, MAPPING, FEC_DOWN L101 "0600 0004", id, "");
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL REQUEST_ID("00000077"));
	assert_int_equal(sim_lsp(rig->node, rig->up.label)->hops[0].context->spec.psc,
			 MPLSDS_PSC_EF);

	/* An update that crosses the Release must not pass for the plain label. */
	rig_reply(&rig->up, RELEASE, FEC_DOWN "0200 0004", rig->up.label, "");
	rig_expect(&rig->down, RELEASE, FEC_DOWN L101);
	rig_reply(&rig->down, MAPPING, FEC_DOWN L101 "0600 0004", id, "0103 0001 02");
	assert_int_equal(label_of(rig, MPLSDS_PSC_DF), LABEL_NONE);

	rig_rule(rig, DOWN, &ldp_test_af1, true);
	id = rig_expect(&rig->down, REQUEST, FEC_DOWN TLV_AF1);
	rig_reply(&rig->down, MAPPING, FEC_DOWN L102 "0600 0004", id, TLV_AF1);
	rig_expect(&rig->down, RELEASE, FEC_DOWN L102 RELEASE_STATUS("01000001"));
	rig_expect_nothing(&rig->down);
	assert_int_equal(label_of(rig, MPLSDS_PSC_AF1), LABEL_NONE);
	rig_destroy(rig);
}

static void test_no_label_returns_the_context(void **state)
{
	struct rig *rig = rig_opened(rig_create(), true);
	struct router_config config = rig->node->router.config;

	config.label_max = config.label_min;
	router_configure(&rig->node->router, &config);
	rig_send(&rig->up, REQUEST, FEC_OWN TLV_AF1);
	rig_expect(&rig->up, MAPPING, FEC_OWN LABEL("000007d0") REQUEST_ID("00000077"));
	rig_send(&rig->up, REQUEST, FEC_OWN TLV_EF);
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000e", "00000077 0401") TLV_EF);
	rig_run(rig, SECONDS(10));
	rig_expect_nothing(&rig->up);

	rig_send(&rig->up, RELEASE, FEC_OWN LABEL("000007d0"));
	rig_run(rig, SECONDS(2));
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000f", NO_MESSAGE));
	rig_expect_nothing(&rig->down);
	rig_destroy(rig);
}

static void test_a_fec_has_room_for_so_many_contexts(void **state)
{
	struct rig *rig = rig_opened(rig_create(), true);
	char tlvs[128];

	for (unsigned int i = 0; i < 32; i++) {
		rig_drain(&rig->up, 0);
		snprintf(tlvs, sizeof(tlvs), FEC_OWN "0901 0008 00000001 %04x %04x", i % 8,
			 i / 8 << 13);
		rig_send(&rig->up, REQUEST, tlvs);
	}
	rig_expect(&rig->up, NOTIFICATION, STATUS("01000005", "00000077 0401"));
	assert_int_equal(rig->node->maps, 31);
	rig_destroy(rig);
}

/* It takes each label in place of the last, releases that, and complains of the TLV. */
static void test_frr_is_left_with_the_plain_label(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);
	struct prefix own = ldp_test_prefix(OWN);
	uint32_t id, ef;

	rig_rule(rig, OWN, &ldp_test_ef, true);
	id = rig_expect(&rig->up, MAPPING, FEC_OWN ANY_LABEL TLV_EF);
	ef = rig->up.label;
	assert_in_range(ef, 2000, 2999);
	rig_expect(&rig->up, MAPPING, FEC_OWN IMPLICIT_NULL);

	rig_reply(&rig->up, NOTIFICATION, "0300 000a 00000006", id, "0400 8304 0008" TLV_EF);
	rig_expect(&rig->up, WITHDRAW, FEC_OWN ANY_LABEL);
	assert_int_equal(rig->up.label, ef);
	rig_expect(&rig->up, MAPPING, FEC_OWN IMPLICIT_NULL);
	rig_send(&rig->up, RELEASE, FEC_OWN IMPLICIT_NULL);
	rig_reply(&rig->up, RELEASE, FEC_OWN "0200 0004", ef, "");
	rig_reply(&rig->up, RELEASE, FEC_OWN "0200 0004", ef, "");
	assert_contains(ldp_test_neighbors(rig->ldp), "diffserv unsupported");
	assert_non_null(sim_lsp(rig->node, ef));

	rig_rule(rig, OWN, &ldp_test_af1, true);
	rig_run(rig, SECONDS(59));
	rig_expect_nothing(&rig->up);

	/* That Release was of the first plain Mapping, so it still has the label. */
	rig->config.filter = LDP_FILTER_LIST;
	ldp_rule_del(rig->ldp, &own, "l-lsp ef");
	ldp_rule_del(rig->ldp, &own, "l-lsp af1");
	rig_configure(rig, false);
	assert_int_equal(rig_drain(&rig->up, WITHDRAW), 3);
	rig_destroy(rig);
}

/* It accepts a proposal of on demand, stays unsolicited, and answers with the plain label. */
static void test_frr_does_not_answer_a_request(void **state)
{
	struct rig *rig = rig_create();
	uint32_t id;

	rig_configure(rig, true);
	rig_open(&rig->up, true);
	rig_open(&rig->down, false);
	rig_drain(&rig->up, 0);
	rig_drain(&rig->down, 0);
	rig_send(&rig->up, REQUEST, FEC_DOWN TLV_EF);
	id = rig_expect(&rig->down, REQUEST, FEC_DOWN TLV_EF);
	rig_reply(&rig->down, NOTIFICATION, "0300 000a 00000006", id, "0401");
	rig_reply(&rig->down, MAPPING, FEC_DOWN L100 "0600 0004", id, "");
	rig_expect(&rig->up, NOTIFICATION, STATUS("01000004", "00000077 0401"));
	assert_int_equal(label_of(rig, MPLSDS_PSC_DF), 100);
	assert_null(rig->node->router.contexts);

	rig_rule(rig, DOWN, &ldp_test_ef, true);
	rig_expect_nothing(&rig->down);
	rig_destroy(rig);
}

static void test_a_peer_that_knows_the_tlv_gets_no_repeats(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);

	rig_send(&rig->up, MAPPING, FEC_UNROUTED L101 TLV_EF);
	rig_rule(rig, "all", &ldp_test_map, true);
	rig_expect(&rig->up, MAPPING, FEC_OWN ANY_LABEL TLV_MAP);
	rig_expect_nothing(&rig->up);
	rig_destroy(rig);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_each_context_has_its_own_binding),
		cmocka_unit_test(test_a_bad_context_gets_its_status),
		cmocka_unit_test(test_the_answer_to_a_request_has_no_context),
		cmocka_unit_test(test_no_label_returns_the_context),
		cmocka_unit_test(test_a_fec_has_room_for_so_many_contexts),
		cmocka_unit_test(test_frr_is_left_with_the_plain_label),
		cmocka_unit_test(test_frr_does_not_answer_a_request),
		cmocka_unit_test(test_a_peer_that_knows_the_tlv_gets_no_repeats),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
