// SPDX-License-Identifier: GPL-2.0
/* Reservations, errors on their way, and soft state, byte for byte: RFC 2205 and 3209. */
#include "rsvp_script.h"

#define RESV_HEAD SESSION HOP_DOWN TIME
#define RESV_ON_HEAD SESSION OUR_HOP_UP TIME
#define PATH2 SESSION HOP_UP TIME ERO REQUEST SENDER2 TSPEC
/* Twice the rate. */
#define FLOWSPEC2 "0902 00000007 05000006 7f000005 48742400 447a0000 48742400 00000014 000005dc|"
#define THEIR_ERROR(hex) "0601 c6126363 00 " hex "|"

static const struct sim_lsp *installed(uint32_t label)
{
	return sim_lsp(&script_net->sim->nodes[1], label);
}

static void resv_installs_the_contexts(void **state)
{
	const struct sim_lsp *lsp;

	script_say(UP, RSVP_PATH, PATH_WITH(ATTRIBUTE "4102 0000b800|") "1501 0108c6120001 2000|");
	assert_null(installed(2000));
	script_say(DOWN, RSVP_RESV, "c901 11111111|" RESV "1501 0108c6120102 2000|");
	script_expect(UP, RSVP_RESV, "%s %s",
		      RESV_ON_HEAD "c901 11111111|" SE FLOWSPEC FILTER LABEL("000007d0"),
		      "1501 0108c6120002 2000 03080101000007d0 0108c6120102 2000|");
	lsp = installed(2000);
	assert_int_equal(lsp->entry.context->spec.psc, MPLSDS_PSC_EF);
	assert_ptr_equal(lsp->hops->context, lsp->entry.context);
	assert_int_equal(lsp->hops->labels[0], 99);
	assert_string_equal(ADDR_TEXT(&lsp->hops->via), "198.18.1.2");

	/* A new label downstream is no news upstream; a Path without a record ends recording. */
	script_say(DOWN, RSVP_RESV,
		   "c901 11111111|" RESV_HEAD SE FLOWSPEC FILTER
			   LABEL("00000003") "1501 0108c6120102 2000|");
	assert_int_equal(installed(2000)->hops->label_count, 0);
	assert_null(script_take(UP, RSVP_RESV));
	script_say(UP, RSVP_PATH, PATH);
	script_expect(UP, RSVP_RESV,
		      RESV_ON_HEAD "c901 11111111|" SE FLOWSPEC FILTER LABEL("000007d0"));
	assert_null(installed(2000)->entry.context);
}

static void shared_senders_go_in_one_resv(void **state)
{
	script_establish();
	script_say(UP, RSVP_PATH, PATH2);
	script_say(DOWN, RSVP_RESV, RESV_HEAD SE FLOWSPEC2 FILTER2 LABEL("00000064"));
	script_expect(UP, RSVP_RESV,
		      RESV_ON_HEAD SE FLOWSPEC2 FILTER2 LABEL("000007d1") FILTER LABEL("000007d0"));
	script_say(DOWN, RSVP_RESV,
		   RESV_HEAD "c901|" SE FLOWSPEC FILTER LABEL("00000065")
			   FILTER2 LABEL("00000066"));
	script_expect(UP, RSVP_RESV,
		      RESV_ON_HEAD "c901|" SE FLOWSPEC FILTER2 LABEL("000007d1")
			      FILTER LABEL("000007d0"));
	assert_int_equal(installed(2000)->hops->labels[0], 0x65);
	assert_int_equal(installed(2001)->hops->labels[0], 0x66);

	script_say(DOWN, RSVP_RESV_TEAR, SESSION HOP_DOWN "ca01|" SE FILTER2);
	script_expect(UP, RSVP_RESV_TEAR, SESSION OUR_HOP_UP "ca01|" SE FLOWSPEC FILTER2);
	script_expect(UP, RSVP_RESV, RESV_ON_HEAD "c901|" SE FLOWSPEC FILTER LABEL("000007d0"));
	assert_null(installed(2001));
}

static void fixed_filters_stand_alone(void **state)
{
#define FILTER3 "0a07 c613ff01 00000003|"
	script_say(UP, RSVP_PATH, PATH);
	script_say(UP, RSVP_PATH, PATH2);
	script_say(DOWN, RSVP_RESV,
		   RESV_HEAD FF FLOWSPEC FILTER LABEL("00000063")
			   FLOWSPEC2 FILTER3 LABEL("00000064") FILTER2 LABEL("00000065"));
	script_expect(UP, RSVP_RESV, RESV_ON_HEAD FF FLOWSPEC FILTER LABEL("000007d0"));
	script_expect(UP, RSVP_RESV, RESV_ON_HEAD FF FLOWSPEC2 FILTER2 LABEL("000007d1"));
	script_expect(DOWN, RSVP_RESV_ERR,
		      SESSION OUR_HOP_DOWN OUR_ERROR("04 0000") FF FLOWSPEC2 FILTER3);
}

static void refusals(void **state)
{
#define REFUSED(hex, flow) SESSION OUR_HOP_DOWN OUR_ERROR(hex) flow
#define CASE(flow, label, hex)                           \
	{                                                \
		RESV_HEAD flow label, REFUSED(hex, flow) \
	}
	static const char *const cases[][2] = {
		CASE("0801 00000011|" FLOWSPEC, "", "06 0000"),
		CASE(SE FLOWSPEC FILTER, LABEL("00000001"), "18 0006"),
		CASE(SE FLOWSPEC FILTER, LABEL("00100000"), "18 0006"),
		CASE(SE FLOWSPEC FILTER, "", "18 0006"),
		CASE(SE FLOWSPEC FILTER, "1002 00000063|", "0e 1002"),
		CASE(SE FLOWSPEC FILTER, LABEL("00000063") "7e01|", "0d 7e01"),
		CASE(SE "0902 00000007 02000006 " BUCKET "|" FILTER, LABEL("00000063"), "15 0003"),
		CASE(SE "0902 00000007 63000006 " BUCKET "|" FILTER, LABEL("00000063"), "15 0002"),
	};

	script_say(DOWN, RSVP_RESV, RESV);
	script_expect(DOWN, RSVP_RESV_ERR, REFUSED("03 0000", SE FLOWSPEC FILTER));
	script_say(UP, RSVP_PATH, PATH);
	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		script_say(DOWN, RSVP_RESV, "%s", cases[i][0]);
		script_expect(DOWN, RSVP_RESV_ERR, "%s", cases[i][1]);
	}
	/* From the wrong side, with a loop, and without a FLOWSPEC. */
	script_say(UP, RSVP_RESV, SESSION HOP_UP TIME SE FLOWSPEC FILTER LABEL("00000063"));
	assert_non_null(script_take(UP, RSVP_RESV_ERR));
	script_say(DOWN, RSVP_RESV, RESV "1501 0108c613ff02 2000|");
	script_say(DOWN, RSVP_RESV, RESV_HEAD SE FILTER LABEL("00000063"));
	assert_int_equal(script_counter(DOWN, "loop") + script_counter(DOWN, "malformed"), 2);
	assert_null(script_take(UP, RSVP_RESV));
	assert_null(installed(2000));

	/* The reservation stays, and the InPlace flag says so. */
	script_say(DOWN, RSVP_RESV, RESV);
	script_say(DOWN, RSVP_RESV, RESV_HEAD FF FLOWSPEC FILTER LABEL("00000064"));
	script_expect(DOWN, RSVP_RESV_ERR,
		      SESSION OUR_HOP_DOWN "0601 c613ff02 01 05 0012|" FF FLOWSPEC FILTER);
	assert_int_equal(installed(2000)->hops->labels[0], 0x63);
}

static void no_label_is_left(void **state)
{
	struct router *router = &script_net->sim->nodes[1].router;
	struct router_config config = router->config;

	config.label_max = config.label_min;
	router_configure(router, &config);
	script_establish();
	script_say(UP, RSVP_PATH, PATH2);
	script_say(DOWN, RSVP_RESV, RESV_HEAD SE FLOWSPEC FILTER2 LABEL("00000064"));
	script_expect(UP, RSVP_PATH_ERR, SESSION OUR_ERROR("18 0009") SENDER2 TSPEC);
	assert_non_null(installed(2000));
}

static void errors_and_confirmations_are_relayed(void **state)
{
#define CONFIRM "0f01 c613ff03|"
	const struct rsvp_packet *packet;

	script_establish();
	script_say(DOWN, RSVP_PATH_ERR, SESSION THEIR_ERROR("01 0002") "c801|8001|" SENDER);
	script_expect(UP, RSVP_PATH_ERR, SESSION THEIR_ERROR("01 0002") "c801|" SENDER TSPEC);
	assert_contains(script_sessions(), "\"the bandwidth is not available\" at 198.18.99.99");
	script_say(UP, RSVP_PATH_ERR, SESSION THEIR_ERROR("01 0002") SENDER);
	script_expect_nothing();
	script_say(UP, RSVP_RESV_ERR, SESSION HOP_UP THEIR_ERROR("02 0000") SE FLOWSPEC FILTER);
	script_expect(DOWN, RSVP_RESV_ERR,
		      SESSION OUR_HOP_DOWN THEIR_ERROR("02 0000") SE FLOWSPEC FILTER);

	script_say(DOWN, RSVP_RESV, CONFIRM RESV);
	script_expect(UP, RSVP_RESV, RESV_ON_HEAD CONFIRM SE FLOWSPEC FILTER LABEL("000007d0"));
	script_say(UP, RSVP_RESV_CONF, SESSION THEIR_ERROR("00 0000") CONFIRM SE FLOWSPEC FILTER);
	packet = script_expect(DOWN, RSVP_RESV_CONF,
			       SESSION THEIR_ERROR("00 0000") CONFIRM SE FLOWSPEC FILTER);
	assert_string_equal(ADDR_TEXT(&packet->dst), "198.19.255.3");
	assert_non_null(installed(2000));
}

/* RFC 3209 section 4.4.3. The long subobjects are of a type that nobody knows. */
static void record_that_outgrows_the_mtu(void **state)
{
#define LONG_RRO "1501 7ff8%0492d 7ff8%0492d 7ff8%0492d 7ff8%0492d 7ff8%0492d 7f78%0236d|"
	script_say(UP, RSVP_PATH, PATH LONG_RRO, 0, 0, 0, 0, 0, 0);
	script_expect(DOWN, RSVP_PATH, PATH_ON);
	script_expect(UP, RSVP_PATH_ERR, SESSION OUR_ERROR("19 0001") SENDER TSPEC);
	script_say(DOWN, RSVP_RESV, RESV LONG_RRO, 0, 0, 0, 0, 0, 0);
	script_expect(UP, RSVP_RESV, RESV_ON);
	script_expect(DOWN, RSVP_RESV_ERR,
		      SESSION OUR_HOP_DOWN OUR_ERROR("19 0001") SE FLOWSPEC FILTER);
	script_run(SECONDS(29));
	assert_null(script_take(UP, RSVP_PATH_ERR));
	script_run(SECONDS(2));
	assert_non_null(script_take(UP, RSVP_PATH_ERR));

	script_say(UP, RSVP_PATH, SESSION_HERE HOP_UP TIME REQUEST SENDER TSPEC);
	script_say(UP, RSVP_RESV_ERR, SESSION_HERE HOP_UP THEIR_ERROR("19 0001") FF FILTER);
	script_expect(UP, RSVP_PATH_ERR, SESSION_HERE OUR_ERROR("19 0002") SENDER TSPEC);
}

static void head_end_stops_recording(void **state)
{
	struct tunnel_config config = rnet_tunnel("abc", 2);
	struct tunnel *tunnel = rnet_set(script_net, 1, &config);
	size_t len;

	script_run(5);
	len = script_take(DOWN, RSVP_PATH)->len;
	script_say(DOWN, RSVP_PATH_ERR,
		   "0107 c613ff03 00000001 c613ff02|" THEIR_ERROR("19 0001") "0b07 c613ff02 %08x|",
		   tunnel->pending->id);
	assert_int_equal(script_take(DOWN, RSVP_PATH)->len, len - 12);
	assert_non_null(tunnel->pending);
}

/* L = (3 + 0.5) * 1.5 * R, by the neighbour's R. */
static void state_times_out(void **state)
{
	script_say(UP, RSVP_PATH, PATH);
	script_say(DOWN, RSVP_RESV,
		   SESSION HOP_DOWN "0501 00002710|" SE FLOWSPEC FILTER LABEL("00000063"));
	script_run(52500 - 10);
	assert_non_null(installed(2000));
	script_run(10);
	assert_null(installed(2000));
	script_expect(UP, RSVP_RESV_TEAR, SESSION OUR_HOP_UP SE FLOWSPEC FILTER);
	script_run(105000 - 20);
	assert_null(script_take(DOWN, RSVP_PATH_TEAR));
	script_run(20);
	script_expect(DOWN, RSVP_PATH_TEAR, PATH_TEAR_ON);
	assert_string_equal(script_sessions(), "");
}

/* Returns the time until the next Path, and its refresh period. */
static uint64_t await_refresh(uint32_t *period)
{
	const struct rsvp_packet *packet;
	uint64_t waited;

	script_say(UP, RSVP_PATH, PATH);
	script_say(DOWN, RSVP_RESV, RESV);
	for (waited = 0; !(packet = script_take(DOWN, RSVP_PATH)); waited += 100)
		script_run(100);
	*period = script_field(packet, 40, 4);
	return waited;
}

static void refreshes_are_jittered_and_slewed(void **state)
{
	unsigned int i, early = 0;
	uint32_t period, last;
	uint64_t waited;

	script_establish();
	await_refresh(&last);
	for (i = 0; i < 60; i++) {
		waited = await_refresh(&period);
		assert_in_range(waited, 14800, 45100);
		early += waited < 25000;
	}
	assert_in_range(early, 10, 30);

	script_net->routers[1].config.refresh = 60;
	rnet_configure(script_net, 1);
	for (i = 0; i < 12; i++, last = period) {
		await_refresh(&period);
		assert_in_range(period, last, last * 13 / 10);
	}
	assert_int_equal(period, 60000);
}

static void changed_route_keeps_the_old_branch(void **state)
{
	script_establish();
	script_say(UP, RSVP_PATH,
		   SESSION HOP_UP TIME
		   "1401 0108c6120002 2000 0108c6120109 2000|" REQUEST SENDER TSPEC);
	assert_null(script_take(DOWN, RSVP_PATH_TEAR));
	assert_string_equal(ADDR_TEXT(&script_take(DOWN, RSVP_PATH)->via), "198.18.1.9");
	script_say(DOWN, RSVP_RESV, RESV);
	assert_string_equal(ADDR_TEXT(&installed(2000)->hops->via), "198.18.1.2");
	script_say(DOWN, RSVP_RESV,
		   SESSION "0301 c6120109 00000003|" TIME SE FLOWSPEC FILTER LABEL("00000063"));
	assert_string_equal(ADDR_TEXT(&installed(2000)->hops->via), "198.18.1.9");
	assert_string_equal(ADDR_TEXT(&script_take(DOWN, RSVP_PATH_TEAR)->via), "198.18.1.2");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCRIPT_TEST(resv_installs_the_contexts),
		SCRIPT_TEST(shared_senders_go_in_one_resv),
		SCRIPT_TEST(fixed_filters_stand_alone),
		SCRIPT_TEST(refusals),
		SCRIPT_TEST(no_label_is_left),
		SCRIPT_TEST(errors_and_confirmations_are_relayed),
		SCRIPT_TEST(record_that_outgrows_the_mtu),
		SCRIPT_TEST(head_end_stops_recording),
		SCRIPT_TEST(state_times_out),
		SCRIPT_TEST(refreshes_are_jittered_and_slewed),
		SCRIPT_TEST(changed_route_keeps_the_old_branch),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
