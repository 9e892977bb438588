// SPDX-License-Identifier: GPL-2.0
/*
 * Label-controlled links, byte by byte: RFC 5036 sections 3.4.2.2, 3.4.2.3, 3.4.4 and 3.5.3. Unless
 * a test says otherwise, up is on ATM and down on Frame Relay.
 */
#include "ldp_cr_rig.h"

#define HOPS(hex) "0103 0001 " hex " "
#define COMMON(flags, space) "0500 000e 0001 00b4 " flags "00 0000 c613ff02 " space " "
#define ABOUT_REQUEST "00000077 0401"
#define ABOUT_INIT "00000077 0200"
#define DOWN_PREFIX "198.19.255.3"

static struct rig *rig_of(struct link_labels up, struct link_labels down)
{
	struct rig *rig = rig_create();

	rig_control(&rig->up, up);
	rig_control(&rig->down, down);
	return rig;
}

static struct link_labels as_switch(struct link_labels labels)
{
	labels.pure_switch = true;
	return labels;
}

static struct rig *opened(bool pure_switch)
{
	struct link_labels atm = SIM_ATM(100, 199);

	return rig_opened(rig_of(pure_switch ? as_switch(atm) : atm, SIM_FR(10, 100, 199)), false);
}

static struct sim_lsp *lsp_from(const struct rig_peer *peer, uint32_t value)
{
	struct sim_node *node = peer->rig->node;

	return sim_lsp(node, label_on(&node->router, peer->ifindex, value));
}

/* Up asks for AF1 to down. Returns the ID of the Request that down gets. */
static uint32_t ask_through(struct rig *rig)
{
	rig_send(&rig->up, REQUEST, FEC_DOWN HOPS("01") TLV_AF1);
	return rig_expect(&rig->down, REQUEST, FEC_DOWN HOPS("02") TLV_AF1);
}

static void answer(struct rig *rig, uint32_t id, const char *hops)
{
	rig_reply(&rig->down, MAPPING, FEC_DOWN FR_LABEL("00000096") "0600 0004", id, hops);
}

static void test_the_initialization_has_the_links_range(void **state)
{
	const struct {
		struct link_labels labels;
		const char *tlv;
	} links[] = {
		{ SIM_ATM(33, 65535), "0501 000c 84000000 00000021 0000ffff" },
		{ SIM_FR(10, 17, 1007), "0502 000c 44000000 00000011 000003ef" },
		{ SIM_FR(23, 1024, 70000), "0502 000c 44000000 01000400 00011170" },
	};
	char tlvs[256];

	for (unsigned int i = 0; i < ARRAY_SIZE(links); i++) {
		struct rig *rig = rig_create();

		rig_control(&rig->up, links[i].labels);
		rig_connect(&rig->up);
		snprintf(tlvs, sizeof(tlvs), "%s %s 8506 0001 80 8603 0001 80",
			 "0500 000e 0001 00b4 8000 1000 c613ff01 0007", links[i].tlv);
		rig_expect(&rig->up, INIT, tlvs);
		rig_destroy(rig);
	}
}

static void test_parameters_that_do_not_fit_are_rejected(void **state)
{
	static const struct {
		bool atm;
		const char *tlvs;
		const char *status;
	} inits[] = {
		{ true, COMMON("80", "0001"), "80000013" },
		{ true, COMMON("80", "0001") "0502 000c 44000000 00000064 000000c7", "80000013" },
		{ true, COMMON("80", "0001") "0501 000c 84000000 00000021 00000063", "80000013" },
		{ true, COMMON("80", "0001") "0501 000c 84000000 000000c8 0000ffff", "80000013" },
		{ true, COMMON("80", "0001") "0501 000c 84000000 00010064 000200c7", "80000013" },
		{ true, COMMON("80", "0001") "0501 000c 84000000 000000c7 00000064", "80000013" },
		{ true, COMMON("80", "0001") "0501 0004 80000000", "80000013" },
		{ true, COMMON("80", "0001") "0501 000c 88000000 00000064 000000c7", "80000008" },
		{ true, COMMON("80", "0001") "0501 0002 8400", "80000008" },
		{ true, COMMON("80", "0000") "0501 000c 84000000 00000064 000000c7", "80000010" },
		{ false, COMMON("80", "0001") "0502 000c 44000000 01000064 000000c7", "80000013" },
		{ false, COMMON("80", "0001") "0502 000c 44000000 00800064 000000c7", "80000013" },
	};
	char status[64];

	for (unsigned int i = 0; i < ARRAY_SIZE(inits); i++) {
		struct rig *rig = rig_create();

		rig_control(&rig->down, inits[i].atm ? SIM_ATM(100, 199) : SIM_FR(10, 100, 199));
		rig_connect(&rig->down);
		rig_send(&rig->down, INIT, inits[i].tlvs);
		snprintf(status, sizeof(status), STATUS("%s", ABOUT_INIT), inits[i].status);
		rig_expect(&rig->down, NOTIFICATION, status);
		assert_null(rig->down.session);
		rig_destroy(rig);
	}
}

/* The peer proposes Downstream Unsolicited, does not merge, and sets the reserved bits. */
static void test_labels_come_from_the_intersection(void **state)
{
	struct rig *rig = rig_of(SIM_ATM(100, 199), SIM_FR(10, 100, 199));
	struct rig_peer *up = &rig->up;

	up->range = "0501 001c 0dffffff f0000021 f0ff0064 00010000 0001ffff 000000c7 00000fff";
	rig_opened(rig, false);
	assert_contains(ldp_test_neighbors(rig->ldp), "advertise on-demand");
	assert_contains(ldp_test_neighbors(rig->ldp),
			"link atm local-space 1 labels 100-100 labels 199-199");

	rig_send_id(up, REQUEST, 1, FEC_OWN TLV_EF);
	rig_expect(up, MAPPING, FEC_OWN ATM_LABEL("00000064") REQUEST_ID("00000001") HOPS("01"));
	rig_send_id(up, REQUEST, 2, FEC_OWN TLV_EF);
	rig_expect(up, MAPPING, FEC_OWN ATM_LABEL("000000c7") REQUEST_ID("00000002") HOPS("01"));
	rig_send(up, REQUEST, FEC_OWN TLV_EF);
	rig_expect(up, NOTIFICATION, STATUS("0000000e", ABOUT_REQUEST) TLV_EF);

	/* The other link has labels of its own, and hears nothing of this. */
	rig_send(&rig->down, REQUEST, FEC_OWN TLV_AF1);
	rig_expect(&rig->down, MAPPING, FEC_OWN FR_LABEL("00000064") ANY_REQUEST HOPS("01"));
	assert_int_equal(lsp_from(up, 100)->entry.context->spec.psc, MPLSDS_PSC_EF);
	assert_int_equal(lsp_from(&rig->down, 100)->entry.context->spec.psc, MPLSDS_PSC_AF1);
	rig_run(rig, SECONDS(5));
	rig_expect_nothing(up);

	/* With V bits of 10, the VPI does not count. */
	rig_send(up, RELEASE, FEC_OWN ATM_LABEL("e0050064"));
	assert_null(lsp_from(up, 100));
	assert_non_null(lsp_from(up, 199));
	assert_non_null(lsp_from(&rig->down, 100));
	rig_run(rig, SECONDS(2));
	rig_expect(up, NOTIFICATION, STATUS("0000000f", NO_MESSAGE));
	rig_expect_nothing(&rig->down);
	rig_destroy(rig);
}

static void test_unidirectional_circuits_are_shared_out(void **state)
{
	struct rig *rig = rig_of(SIM_ATM(100, 103), SIM_FR(23, 100, 103));
	uint32_t id;

	rig->up.range = "0501 000c 86000000 00000064 000000c7";
	rig->down.range = "0502 000c 46000000 01000064 000000c7";
	rig_opened(rig, true);
	for (unsigned int i = 0; i < 2; i++) {
		rig_send_id(&rig->up, REQUEST, 1 + i, FEC_OWN TLV_EF);
		rig_expect(&rig->up, MAPPING, FEC_OWN ATM_LABEL("........") "*");
		assert_int_equal(rig->up.label, 101 + 2 * i);
		rig_send_id(&rig->down, REQUEST, 1 + i, FEC_OWN TLV_EF);
		rig_expect(&rig->down, MAPPING, FEC_OWN FR_LABEL("........") "*");
		assert_int_equal(rig->down.label, 0x01000064 + 2 * i);
	}
	rig_send(&rig->up, REQUEST, FEC_OWN TLV_EF);
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000e", ABOUT_REQUEST) TLV_EF);

	rig_rule(rig, DOWN_PREFIX, &ldp_test_ef, true);
	id = rig_expect(&rig->down, REQUEST, FEC_DOWN HOPS("01") TLV_EF);
	rig_reply(&rig->down, MAPPING, FEC_DOWN FR_LABEL("01000066") "0600 0004", id, "");
	rig_expect(&rig->down, RELEASE, FEC_DOWN FR_LABEL("01000066"));
	rig_destroy(rig);
}

static const char *rule_state(struct rig *rig, const struct context_spec *spec)
{
	struct printer pr = { .oneline = true, .detail = PRINT_STATE };
	struct prefix prefix = ldp_test_prefix(DOWN_PREFIX);

	capture_begin(&pr);
	ldp_print_rule(rig->ldp, &pr, &prefix, spec);
	return capture_end(&pr);
}

static void test_an_e_lsp_is_refused(void **state)
{
	struct rig *rig = opened(false);

	rig_send(&rig->up, REQUEST, FEC_OWN HOPS("01"));
	rig_expect(&rig->up, NOTIFICATION, STATUS("01000002", ABOUT_REQUEST));
	rig_send(&rig->up, REQUEST, FEC_OWN TLV_MAP);
	rig_expect(&rig->up, NOTIFICATION, STATUS("01000002", ABOUT_REQUEST));
	rig_send(&rig->up, REQUEST, FEC_CR ID1 TO_US);
	rig_expect(&rig->up, NOTIFICATION, STATUS("41000002", ABOUT_REQUEST) ID1 ORIGIN(OWN));
	rig_send(&rig->down, MAPPING, FEC_DOWN FR_LABEL("00000064"));
	rig_expect(&rig->down, RELEASE, FEC_DOWN FR_LABEL("00000064") RELEASE_STATUS("01000002"));
	rig_send(&rig->down, MAPPING, FEC_DOWN FR_LABEL("00000064") TLV_MAP);
	rig_expect(&rig->down, RELEASE, FEC_DOWN FR_LABEL("00000064") RELEASE_STATUS("01000002"));

	rig_rule(rig, DOWN_PREFIX, &ldp_test_map, true);
	rig_rule(rig, DOWN_PREFIX, &ldp_test_plain, true);
	rig_expect_nothing(&rig->down);
	assert_contains(rule_state(rig, &ldp_test_map), "takes only L-LSPs");
	assert_int_equal(ldp_test_stat(rig->ldp, "bad_context"), 5);
	assert_int_equal(rig->node->router.labels.signaled, 0);
	rig_destroy(rig);
}

static void test_the_plain_e_lsp_ends_at_the_edge(void **state)
{
	struct rig *rig = rig_create();

	rig_control(&rig->down, SIM_FR(10, 100, 199));
	rig->config.ordered = true;
	rig_opened(rig, true);
	rig_send(&rig->up, REQUEST, FEC_DOWN);
	rig_expect(&rig->up, MAPPING, FEC_DOWN L_NULL ANY_REQUEST);
	rig_send(&rig->up, REQUEST, FEC_DOWN TLV_MAP);
	rig_expect(&rig->up, NOTIFICATION, STATUS("01000002", ABOUT_REQUEST));
	rig_expect_nothing(&rig->down);

	/* It starts the count, for a Request that came without one. */
	rig_send(&rig->up, REQUEST, FEC_DOWN TLV_AF1);
	answer(rig, rig_expect(&rig->down, REQUEST, FEC_DOWN HOPS("01") TLV_AF1), HOPS("04"));
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL ANY_REQUEST HOPS("05"));
	assert_int_equal(sim_lsp(rig->node, rig->up.label)->hops[0].switches, 3);
	rig_destroy(rig);
}

static void test_a_label_outside_the_range_is_released(void **state)
{
	static const char *const labels[] = { ATM_LABEL("00000003"), ATM_LABEL("00000000"),
					      ATM_LABEL("00000063"), ATM_LABEL("000000c8"),
					      ATM_LABEL("00010064"), ATM_LABEL("00100064") };
	struct rig *rig = rig_opened(rig_of(SIM_FR(10, 100, 199), SIM_ATM(100, 199)), true);
	char tlvs[128], release[128];

	rig_rule(rig, DOWN_PREFIX, &ldp_test_ef, true);
	for (unsigned int i = 0; i < ARRAY_SIZE(labels); i++) {
		snprintf(release, sizeof(release), FEC_DOWN "%s", labels[i]);
		snprintf(tlvs, sizeof(tlvs), FEC_DOWN "%s 0600 0004", labels[i]);
		rig_reply(&rig->down, MAPPING, tlvs,
			  rig_expect(&rig->down, REQUEST, FEC_DOWN HOPS("01") TLV_EF), "");
		rig_expect(&rig->down, RELEASE, release);
		assert_null(rig->node->lsps);
		rig_send(&rig->down, KEEPALIVE, "");
		rig_run(rig, SECONDS(30));
		if (i % 2)
			rig_expect(&rig->down, KEEPALIVE, "");
	}
	assert_int_equal(ldp_test_stat(rig->ldp, "bad_label"), ARRAY_SIZE(labels));
	rig_destroy(rig);
}

static void test_a_label_of_another_kind_ends_the_session(void **state)
{
	static const struct {
		bool atm;
		const char *tlvs;
	} releases[] = {
		{ true, FEC_OWN L100 },
		{ true, FEC_OWN FR_LABEL("00000064") },
		{ true, FEC_OWN ATM_LABEL("10010000") },
		{ true, FEC_OWN ATM_LABEL("30000064") },
		{ true, FEC_OWN "0201 0003 000064" },
		{ false, FEC_OWN ATM_LABEL("00000064") },
		{ false, FEC_OWN FR_LABEL("01000064") },
		{ false, FEC_OWN FR_LABEL("00800064") },
	};
	struct rig *rig;

	for (unsigned int i = 0; i < ARRAY_SIZE(releases); i++) {
		struct rig_peer *peer;

		rig = opened(false);
		peer = releases[i].atm ? &rig->up : &rig->down;
		rig_send(peer, REQUEST, FEC_OWN TLV_EF);
		assert_int_equal(rig_drain(peer, MAPPING), 1);
		rig_send(peer, RELEASE, releases[i].tlvs);
		rig_expect(peer, NOTIFICATION, STATUS("80000008", "00000077 0403"));
		assert_int_equal(rig->node->router.labels.signaled, 0);
		rig_destroy(rig);
	}

	rig = rig_opened(rig_create(), false);
	rig_send(&rig->down, MAPPING, FEC_DOWN ATM_LABEL("00000064"));
	rig_expect(&rig->down, NOTIFICATION, STATUS("00000006", "00000077 0400"));
	assert_int_equal(ldp_test_stat(rig->ldp, "bindings"), 0);
	rig_destroy(rig);
}

#define GIVEN(hops) FEC_DOWN ATM_LABEL("00000064") REQUEST_ID("00000077") HOPS(hops)

static void test_a_switch_passes_the_hop_count_on(void **state)
{
	struct rig *rig = opened(true);
	uint32_t id = ask_through(rig);

	answer(rig, id, HOPS("00"));
	rig_expect(&rig->up, MAPPING, GIVEN("00"));
	answer(rig, id, HOPS("03"));
	rig_expect(&rig->up, MAPPING, GIVEN("04"));
	answer(rig, id, HOPS("03"));
	rig_expect_nothing(&rig->up);
	assert_contains(ldp_test_bindings(rig->ldp, DOWN_PREFIX),
			"given-to 198.19.255.1 dev eth0 label 100 hop-count 4 "
			"peer 198.19.255.3 dev eth1 label 150 in-use hop-count 3");

	/* A second Request has a label of its own, and merges. */
	rig_send_id(&rig->up, REQUEST, 2, FEC_DOWN HOPS("01") TLV_AF1);
	rig_expect(&rig->up, MAPPING,
		   FEC_DOWN ATM_LABEL("00000065") REQUEST_ID("00000002") HOPS("04"));
	rig_expect_nothing(&rig->down);
	assert_int_equal(lsp_from(&rig->up, 101)->hops[0].labels[0], 150);
	rig_send(&rig->up, RELEASE, FEC_DOWN ATM_LABEL("00000065"));

	answer(rig, id, HOPS("ff"));
	rig_expect(&rig->down, RELEASE, FEC_DOWN FR_LABEL("00000096") RELEASE_STATUS("0000000b"));
	rig_expect(&rig->up, WITHDRAW, FEC_DOWN ATM_LABEL("00000064"));
	rig_send(&rig->up, RELEASE, FEC_DOWN ATM_LABEL("00000064"));
	assert_int_equal(rig->node->router.labels.signaled, 0);
	rig_destroy(rig);
}

static void test_a_router_that_reads_the_shim_counts_from_one(void **state)
{
	struct rig *rig = opened(false);
	uint32_t id = ask_through(rig);

	answer(rig, id, "");
	rig_expect(&rig->up, MAPPING, GIVEN("01"));
	assert_int_equal(lsp_from(&rig->up, 100)->hops[0].switches, 0);
	answer(rig, id, HOPS("fe"));
	rig_expect_nothing(&rig->up);
	assert_int_equal(lsp_from(&rig->up, 100)->hops[0].switches, 253);
	rig_destroy(rig);
}

static void test_the_maximum_hop_count_is_a_loop(void **state)
{
	struct rig *rig = opened(true);

	rig->config.max_hops = 5;
	rig_configure(rig, false);
	rig_send(&rig->up, REQUEST, FEC_DOWN HOPS("05") TLV_AF1);
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000b", ABOUT_REQUEST) TLV_AF1);
	answer(rig, ask_through(rig), HOPS("05"));
	rig_expect(&rig->down, RELEASE, FEC_DOWN FR_LABEL("00000096") RELEASE_STATUS("0000000b"));
	rig_expect(&rig->up, NOTIFICATION, STATUS("0000000b", ABOUT_REQUEST) TLV_AF1);
	rig_destroy(rig);
}

static void test_a_lost_label_is_withdrawn_on_its_link_alone(void **state)
{
	struct rig *rig = opened(false);
	struct router *router = &rig->node->router;

	rig_send(&rig->up, REQUEST, FEC_OWN TLV_EF);
	rig_send(&rig->down, REQUEST, FEC_CR ID1 TO_US TLV_EF);
	rig_drain(&rig->up, 0);
	rig_expect(&rig->down, MAPPING, FEC_CR FR_LABEL("00000064") ANY_REQUEST ID1 STARTED);

	router_label_lost(router, 100);
	router_label_lost(router, label_on(router, rig->up.ifindex, 100));
	rig_run(rig, 10);
	rig_expect(&rig->up, WITHDRAW, FEC_OWN ATM_LABEL("00000064"));
	rig_expect_nothing(&rig->down);
	router_label_lost(router, label_on(router, rig->down.ifindex, 100));
	rig_run(rig, 10);
	rig_expect(&rig->down, WITHDRAW, FEC_CR FR_LABEL("00000064") "*");

	rig_send(&rig->up, RELEASE, FEC_WILDCARD ATM_LABEL("00000064"));
	rig_send(&rig->down, RELEASE, FEC_CR FR_LABEL("00000064"));
	assert_int_equal(router->labels.signaled, 0);
	rig_destroy(rig);
}

static void test_a_cr_lsp_follows_the_hop_count(void **state)
{
	for (unsigned int pure_switch = 0; pure_switch < 2; pure_switch++) {
		const char *mapping = FEC_CR FR_LABEL("00000096") "0600 0004";
		struct rig *rig = opened(pure_switch);
		uint32_t id;

		rig_send(&rig->up, REQUEST, FEC_CR ID1 THROUGH HOPS("01") TLV_EF);
		id = rig_expect(&rig->down, REQUEST, FEC_CR ID1 ONWARD HOPS("02") "*");
		for (unsigned int count = 2; count < 4; count++) {
			char hops[16], given[128];

			snprintf(hops, sizeof(hops), HOPS("%02x"), count);
			rig_reply(&rig->down, MAPPING, mapping, id, hops);
			snprintf(given, sizeof(given),
				 FEC_CR ATM_LABEL("00000064") ANY_REQUEST ID1 HOPS("%02x") "*",
				 pure_switch ? count + 1 : 1);
			rig_expect(&rig->up, MAPPING, given);
			assert_int_equal(lsp_from(&rig->up, 100)->hops[0].switches, count - 1);
		}
		rig_reply(&rig->down, MAPPING, mapping, id, HOPS("ff"));
		rig_expect(&rig->down, RELEASE, FEC_CR FR_LABEL("00000096") "*");
		rig_expect(&rig->up, WITHDRAW,
			   FEC_CR ATM_LABEL("00000064") BECAUSE("4000000b") "*");
		rig_destroy(rig);
	}
}

static void test_a_hello_must_offer_a_space_of_the_links_own(void **state)
{
	struct rig *rig = opened(false);
	struct rig_peer stray = rig->up;

	stray.space = 0;
	rig_hello(&stray, AF_INET, LINK_HELLO);
	stray.space = rig->up.space;
	stray.ifindex = rig->down.ifindex;
	rig_hello(&stray, AF_INET, LINK_HELLO);
	assert_int_equal(ldp_test_stat(rig->ldp, "hello_mismatch"), 2);
	assert_int_equal(ldp_test_stat(rig->ldp, "sessions"), 2);

	/* One that has restarted need not wait for its old adjacency to end. */
	rig->up.space++;
	rig_hello(&rig->up, AF_INET, LINK_HELLO);
	rig_expect(&rig->up, NOTIFICATION, STATUS("8000000a", NO_MESSAGE));
	rig_open(&rig->up, true);
	assert_int_equal(ldp_test_stat(rig->ldp, "peers"), 2);
	assert_int_equal(ldp_test_stat(rig->ldp, "sessions"), 2);
	rig_destroy(rig);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_initialization_has_the_links_range),
		cmocka_unit_test(test_parameters_that_do_not_fit_are_rejected),
		cmocka_unit_test(test_labels_come_from_the_intersection),
		cmocka_unit_test(test_unidirectional_circuits_are_shared_out),
		cmocka_unit_test(test_an_e_lsp_is_refused),
		cmocka_unit_test(test_the_plain_e_lsp_ends_at_the_edge),
		cmocka_unit_test(test_a_label_outside_the_range_is_released),
		cmocka_unit_test(test_a_label_of_another_kind_ends_the_session),
		cmocka_unit_test(test_a_switch_passes_the_hop_count_on),
		cmocka_unit_test(test_a_router_that_reads_the_shim_counts_from_one),
		cmocka_unit_test(test_the_maximum_hop_count_is_a_loop),
		cmocka_unit_test(test_a_lost_label_is_withdrawn_on_its_link_alone),
		cmocka_unit_test(test_a_cr_lsp_follows_the_hop_count),
		cmocka_unit_test(test_a_hello_must_offer_a_space_of_the_links_own),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
