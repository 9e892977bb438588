// SPDX-License-Identifier: GPL-2.0
/* Label requests with a range (RFC 3209 section 4.2), between scripted peers. */
#include "rsvp_script.h"

#define ETHERNET ((struct link_labels){})
#define ATM SIM_ATM(100, 200)
#define FR10 SIM_FR(10, 100, 200)
#define FR23 SIM_FR(23, 100, 0xfffff)

#define ATM_REQUEST(hex) "1302 0000 0800 " hex "|"
#define FR_REQUEST(hex) "1303 0000 0800 " hex "|"
#define EF_LSP "4102 0000b800|"
/* These take the label request, or the label, as an argument. */
#define EF_PATH SESSION HOP_UP TIME ERO "%s" EF_LSP SENDER TSPEC
#define EF_PATH_HERE SESSION_HERE HOP_UP TIME "%s" EF_LSP SENDER TSPEC
#define EF_PATH_ON \
	SESSION OUR_HOP_DOWN TIME ERO_ON "%s" OUR_ATTRIBUTE EF_LSP SENDER TSPEC OUR_ADSPEC
#define RESV_OF SESSION HOP_DOWN TIME SE FLOWSPEC FILTER LABEL("%08x")
#define RESV_ON_OF SESSION OUR_HOP_UP TIME SE FLOWSPEC FILTER LABEL("%08x")
#define RESV_HERE_OF SESSION_HERE OUR_HOP_UP TIME FF FLOWSPEC FILTER LABEL("%08x")

#define NO_LABEL "18 0009"
#define NOT_L_LSP "a label-controlled link takes only L-LSPs"
#define NONE_IN_COMMON "the two ends of a link have no label in common"

static struct sim_node *node;

static void start(struct link_labels up, struct link_labels down)
{
	if (script_net)
		rnet_destroy(script_net);
	script_net = rnet_create("01 12", 1);
	sim_wire_control(script_net->sim, 0, up);
	sim_wire_control(script_net->sim, 1, down);
	script_net->routers[1].config.hello = 0;
	rnet_start(script_net, 1);
	node = script_net->routers[1].node;
}

static int finish(void **state)
{
	rnet_destroy(script_net);
	script_net = NULL;
	return 0;
}

static struct sim_lsp *lsp_from_up(uint32_t value)
{
	return sim_lsp(node, label_on(&node->router, RNET_IFINDEX(0), value));
}

/* Error 24, 9, with @why in its USER_ERROR_SPEC. */
static void expect_refusal(const char *why)
{
	const struct rsvp_packet *packet = script_take(UP, RSVP_PATH_ERR);
	/* After the header, SESSION, and the ERROR_SPEC's own header, address and flags. */
	const size_t code = 8 + 16 + 9;

	assert_non_null(packet);
	assert_int_equal(script_field(packet, code, 3), 0x180009);
	assert_non_null(memmem(packet->data, packet->len, why, strlen(why)));
	script_expect_nothing();
}

static void request_is_that_of_the_next_link(void **state)
{
	const struct {
		struct link_labels up, down;
		const char *in, *out;
	} cases[] = {
		{ ETHERNET, ATM, REQUEST, ATM_REQUEST("80000064 000000c8") },
		{ ETHERNET, FR10, REQUEST, FR_REQUEST("00000064 000000c8") },
		{ ETHERNET, FR23, REQUEST, FR_REQUEST("01000064 000fffff") },
		{ ATM, ETHERNET, ATM_REQUEST("80000021 0000ffff"), REQUEST },
		{ FR10, ETHERNET, FR_REQUEST("00000010 000003ef"), REQUEST },
		{ ATM, SIM_ATM(33, 65535), ATM_REQUEST("00000070 00000080"),
		  ATM_REQUEST("80000021 0000ffff") },
		/* The L3PID is copied, and the reserved field is not. */
		{ ATM, FR10, "1302 ffff 86dd 80000021 0000ffff|",
		  "1303 0000 86dd 00000064 000000c8|" },
		/* A PVC carries ordinary labels. */
		{ SIM_ATM(0, 0), SIM_FR(10, 0, 0), REQUEST, REQUEST },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		start(cases[i].up, cases[i].down);
		script_say(UP, RSVP_PATH, EF_PATH, cases[i].in);
		script_expect(DOWN, RSVP_PATH, EF_PATH_ON, cases[i].out);
	}
}

static void label_is_in_both_ranges(void **state)
{
	const struct {
		struct link_labels link;
		const char *request;
		uint32_t label;
	} cases[] = {
		{ ATM, ATM_REQUEST("80000021 0000ffff"), 100 },
		{ ATM, ATM_REQUEST("00000096 0000ffff"), 150 },
		{ ATM, ATM_REQUEST("800000c8 000000c8"), 200 },
		{ ATM, ATM_REQUEST("80000000 00000064"), 100 },
		{ ATM, ATM_REQUEST("f0000096 ffff0096"), 150 },
		{ ATM, REQUEST, 100 },
		{ FR10, FR_REQUEST("00000096 000003ff"), 150 },
		{ FR10, FR_REQUEST("fe000096 ff800096"), 150 },
		{ FR10, REQUEST, 100 },
		{ FR23, FR_REQUEST("010fffff 007fffff"), 0xfffff },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		start(cases[i].link, ETHERNET);
		script_say(UP, RSVP_PATH, EF_PATH, cases[i].request);
		script_say(DOWN, RSVP_RESV, RESV);
		script_expect(UP, RSVP_RESV, RESV_ON_OF, cases[i].label);
		assert_int_equal(lsp_from_up(cases[i].label)->hops->labels[0], 0x63);
		assert_int_equal(HASH_COUNT(node->lsps), 1);
	}
}

static void range_without_a_label_is_refused(void **state)
{
	const struct {
		struct link_labels link;
		const char *request;
	} cases[] = {
		{ ATM, ATM_REQUEST("80000021 00000063") },
		{ ATM, ATM_REQUEST("800000c9 0000ffff") },
		{ ATM, ATM_REQUEST("80000096 00000095") },
		/* VPI 1 alone; and VPIs 0 to 5, each with VCIs below ours. */
		{ ATM, ATM_REQUEST("80010021 0001ffff") },
		{ ATM, ATM_REQUEST("80000021 00050063") },
		{ ATM, FR_REQUEST("00000064 000000c8") },
		{ FR10, ATM_REQUEST("80000064 000000c8") },
		{ FR10, FR_REQUEST("01000064 000000c8") },
		{ FR10, FR_REQUEST("00800064 000000c8") },
		{ FR23, FR_REQUEST("00000064 000000c8") },
		{ FR23, FR_REQUEST("01800064 000000c8") },
		{ FR23, FR_REQUEST("01100000 007fffff") },
		{ ETHERNET, ATM_REQUEST("80000000 0000ffff") },
		{ SIM_FR(23, 0, 0), FR_REQUEST("01000000 007fffff") },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		start(cases[i].link, ETHERNET);
		script_say(UP, RSVP_PATH, EF_PATH, cases[i].request);
		expect_refusal(NONE_IN_COMMON);
		assert_string_equal(script_sessions(), "");
		assert_int_equal(script_counter(UP, "refused"), 1);
	}
}

static void request_of_the_wrong_size_is_dropped(void **state)
{
	static const char *const requests[] = {
		"1301 00000800 80000064 000000c8|",
		"1302|",
		ATM_REQUEST(""),
		ATM_REQUEST("80000064"),
		ATM_REQUEST("80000064 000000c8 00000000"),
		FR_REQUEST(""),
		FR_REQUEST("00000064"),
	};

	start(ATM, ETHERNET);
	for (unsigned int i = 0; i < ARRAY_SIZE(requests); i++) {
		script_say(UP, RSVP_PATH, EF_PATH, requests[i]);
		assert_int_equal(script_counter(UP, "malformed"), i + 1);
	}
	script_expect_nothing();
}

static void only_l_lsps_pass(void **state)
{
	static const char *const paths[] = {
		PATH,
		PATH_WITH("4101 00000000|"),
		PATH_WITH("4101 00000001 0005b800|"),
	};

	for (unsigned int way = 0; way < 4; way++) {
		start(way % 2 ? ETHERNET : ATM, way % 2 ? FR10 : ETHERNET);
		script_net->routers[1].config.override = way / 2;
		rnet_configure(script_net, 1);
		for (unsigned int i = 0; i < ARRAY_SIZE(paths); i++) {
			script_say(UP, RSVP_PATH, "%s", paths[i]);
			expect_refusal(NOT_L_LSP);
		}
		assert_string_equal(script_sessions(), "");
	}
	start(ATM, ETHERNET);
	script_say(UP, RSVP_PATH, SESSION_HERE HOP_UP TIME REQUEST SENDER TSPEC);
	expect_refusal(NOT_L_LSP);

	/* An LSP that is up stays as it is. */
	script_say(UP, RSVP_PATH, EF_PATH, REQUEST);
	script_say(DOWN, RSVP_RESV, RESV);
	script_discard();
	script_say(UP, RSVP_PATH, PATH);
	expect_refusal(NOT_L_LSP);
	assert_int_equal(context_spec(lsp_from_up(100)->entry.context)->type, CONTEXT_L_LSP);
}

static void egress_gives_no_null_label(void **state)
{
	start(ETHERNET, ETHERNET);
	script_say(UP, RSVP_PATH, EF_PATH_HERE, REQUEST);
	script_expect(UP, RSVP_RESV, RESV_HERE_OF, MPLS_LABEL_IMPLNULL);
	start(FR10, ETHERNET);
	script_say(UP, RSVP_PATH, EF_PATH_HERE, REQUEST);
	script_expect(UP, RSVP_RESV, RESV_HERE_OF, 100);
	assert_int_equal(lsp_from_up(100)->entry.count, 0);
}

/* RFC 3209 section 4.1.1.2. The last but one is VCI 100 of VPI 1. */
static void label_outside_the_range_is_unacceptable(void **state)
{
	static const uint32_t labels[] = { 0, 2, 3, 32, 99, 201, 0x10064, UINT32_MAX };

	start(ETHERNET, ATM);
	script_say(UP, RSVP_PATH, EF_PATH, REQUEST);
	script_discard();
	for (unsigned int i = 0; i < ARRAY_SIZE(labels); i++) {
		script_say(DOWN, RSVP_RESV, RESV_OF, labels[i]);
		script_expect(DOWN, RSVP_RESV_ERR,
			      SESSION OUR_HOP_DOWN OUR_ERROR("18 0006") SE FLOWSPEC FILTER);
		script_expect(UP, RSVP_PATH_ERR, SESSION OUR_ERROR("18 0006") SENDER TSPEC);
		assert_null(node->lsps);
	}
	for (uint32_t label = 100; label <= 200; label += 100) {
		script_say(DOWN, RSVP_RESV, RESV_OF, label);
		assert_int_equal(sim_lsp(node, 2000)->hops->labels[0], label);
	}
}

/* RFC 3209 section 4.4.1.3 */
static void recorded_label_is_not_global(void **state)
{
	start(ATM, ETHERNET);
	script_say(UP, RSVP_PATH,
		   SESSION_HERE HOP_UP TIME REQUEST ATTRIBUTE EF_LSP SENDER TSPEC
		   "1501 0108c6120001 2000|");
	script_expect(UP, RSVP_RESV,
		      SESSION_HERE OUR_HOP_UP TIME SE FLOWSPEC FILTER
		      "1001 00000064|1501 0108c6120002 2000 0308 00 01 00000064|");
	assert_contains(script_sessions(), "dev eth0 label 100 ");
}

static void full_range_fails_until_a_label_is_free(void **state)
{
	const char *second = SESSION_HERE HOP_UP TIME REQUEST EF_LSP SENDER2 TSPEC;

	start(SIM_ATM(100, 100), ETHERNET);
	script_say(UP, RSVP_PATH, EF_PATH_HERE, REQUEST);
	script_expect(UP, RSVP_RESV, RESV_HERE_OF, 100);
	script_say(UP, RSVP_PATH, "%s", second);
	script_expect(UP, RSVP_PATH_ERR, SESSION_HERE OUR_ERROR(NO_LABEL) SENDER2 TSPEC);
	script_say(UP, RSVP_PATH_TEAR, SESSION_HERE HOP_UP SENDER);
	assert_int_equal(node->router.labels.signaled, 0);
	script_say(UP, RSVP_PATH, "%s", second);
	script_expect(UP, RSVP_RESV,
		      SESSION_HERE OUR_HOP_UP TIME FF FLOWSPEC FILTER2 LABEL("00000064"));
}

static void label_changes_only_if_the_range_leaves_it(void **state)
{
	struct router_config config;

	start(ATM, ETHERNET);
	script_say(UP, RSVP_PATH, EF_PATH, ATM_REQUEST("80000096 000000c8"));
	script_say(DOWN, RSVP_RESV, RESV);
	script_expect(UP, RSVP_RESV, RESV_ON_OF, 150);
	config = node->router.config;
	config.label_min++;
	router_configure(&node->router, &config);
	script_say(UP, RSVP_PATH, EF_PATH, ATM_REQUEST("80000064 00000096"));
	script_expect(UP, RSVP_RESV, RESV_ON_OF, 150);

	script_say(UP, RSVP_PATH, EF_PATH, ATM_REQUEST("80000064 00000095"));
	script_expect(UP, RSVP_RESV, RESV_ON_OF, 100);
	assert_non_null(lsp_from_up(150));
	script_run(SECONDS(16));
	assert_null(lsp_from_up(150));
	assert_int_equal(node->router.labels.signaled, 1);
}

/* The same LSP, which ends here, comes from the other peer. */
static void label_space_follows_the_previous_hop(void **state)
{
	const struct {
		struct link_labels first, second;
		int ifindex;
		uint32_t label;
	} cases[] = {
		{ ATM, FR10, RNET_IFINDEX(1), 100 },
		{ ETHERNET, ATM, RNET_IFINDEX(1), 100 },
		{ SIM_ATM(2000, 2000), ETHERNET, 0, 2000 },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		struct router_config config;

		start(cases[i].first, cases[i].second);
		config = node->router.config;
		config.model = MPLSDS_MODEL_PIPE;
		router_configure(&node->router, &config);
		script_say(UP, RSVP_PATH, EF_PATH_HERE, REQUEST);
		script_say(DOWN, RSVP_PATH, SESSION_HERE HOP_DOWN TIME REQUEST EF_LSP SENDER TSPEC);
		script_expect(DOWN, RSVP_RESV,
			      SESSION_HERE OUR_HOP_DOWN TIME FF FLOWSPEC FILTER LABEL("%08x"),
			      cases[i].label);
		assert_int_equal(HASH_COUNT(node->lsps), 2);
		script_run(SECONDS(16));
		assert_int_equal(HASH_COUNT(node->lsps), 1);
		assert_int_equal(node->lsps->entry.label,
				 label_on(&node->router, cases[i].ifindex, cases[i].label));
	}
}

/* One Path turns the LSP round, so there is no label to swap to until the new next hop answers. */
static void old_label_is_not_given_on_a_new_link(void **state)
{
	for (unsigned int i = 0; i < 2; i++) {
		start(i ? ETHERNET : SIM_ATM(33, 200), i ? FR10 : ETHERNET);
		script_say(UP, RSVP_PATH, EF_PATH, REQUEST);
		script_say(DOWN, RSVP_RESV, RESV_OF, 150);
		script_discard();
		script_say(DOWN, RSVP_PATH,
			   SESSION HOP_DOWN TIME
			   "1401 0108c6120101 2000 0108c6120001 2000|" REQUEST EF_LSP SENDER TSPEC);
		assert_non_null(script_take(UP, RSVP_PATH));
		assert_null(script_take(DOWN, RSVP_RESV));
		script_say(UP, RSVP_RESV, SESSION HOP_UP TIME SE FLOWSPEC FILTER LABEL("00000063"));
		script_expect(DOWN, RSVP_RESV,
			      SESSION OUR_HOP_DOWN TIME SE FLOWSPEC FILTER LABEL("%08x"),
			      i ? 100 : 2000);
		assert_int_equal(node->router.labels.signaled, 1);
	}
}

#define TEST(function) cmocka_unit_test_teardown(function, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(request_is_that_of_the_next_link),
		TEST(label_is_in_both_ranges),
		TEST(range_without_a_label_is_refused),
		TEST(request_of_the_wrong_size_is_dropped),
		TEST(only_l_lsps_pass),
		TEST(egress_gives_no_null_label),
		TEST(label_outside_the_range_is_unacceptable),
		TEST(recorded_label_is_not_global),
		TEST(full_range_fails_until_a_label_is_free),
		TEST(label_changes_only_if_the_range_leaves_it),
		TEST(label_space_follows_the_previous_hop),
		TEST(old_label_is_not_given_on_a_new_link),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
