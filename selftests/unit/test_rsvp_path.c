// SPDX-License-Identifier: GPL-2.0
/* What a router makes of a Path, byte for byte: RFC 2205, 2210, 2997, 3209 and 3270 section 5. */
#include "rsvp_script.h"

#define GENERAL(hops, mtu) \
	"01000008 04000001 " hops " 06000001 7f800000 08000001 00000000 0a000001 " mtu " "
#define ROUTED(ero) SESSION HOP_UP TIME ero REQUEST SENDER TSPEC
#define WITH_TSPEC(tspec) SESSION HOP_UP TIME ERO REQUEST SENDER tspec
#define TO_HERE(more) SESSION_HERE HOP_UP TIME REQUEST more SENDER
#define RATE(hex) "0c02 00000007 01000006 7f000005 " hex " 447a0000 47f42400 00000014 000005dc|"

static struct router *router(void)
{
	return &script_net->sim->nodes[1].router;
}

static void head_end_sends_it_all(void **state)
{
	struct tunnel_config config = rnet_tunnel("abc", 2);
	const struct rsvp_packet *packet;

	config.request.bandwidth = 125000;
	config.request.context = (struct context_spec){ CONTEXT_L_LSP, MPLSDS_PSC_AF1 };
	rnet_set(script_net, 1, &config);
	script_run(5);
	packet = script_expect(DOWN, RSVP_PATH,
			       "0107 c613ff03 0000 0001 c613ff02|" OUR_HOP_DOWN TIME
			       "1401 0108c6120102 2000 8108c613ff03 2000|" REQUEST ATTRIBUTE
			       "4102 0000 2802|0b07 c613ff02 0000 ....|" TSPEC
			       "0d02 0000000a " GENERAL("00000001",
							"000005dc") "05000000|"
								    "1501 0108c6120101 2000|");
	assert_true(packet->router_alert);
	assert_string_equal(ADDR_TEXT(&packet->src), "198.19.255.2");
	assert_string_equal(ADDR_TEXT(&packet->dst), "198.19.255.3");
	assert_string_equal(ADDR_TEXT(&packet->via), "198.18.1.2");
}

static bool sends_empty_map(void)
{
	const struct rsvp_packet *packet;

	script_run(5);
	packet = script_take(DOWN, RSVP_PATH);
	assert_non_null(packet);
	return memmem(packet->data, packet->len, "\0\x08\x41\x01\0\0\0\0", 8);
}

static void override_option(void **state)
{
	struct tunnel_config config = rnet_tunnel("abc", 2);

	rnet_set(script_net, 1, &config);
	assert_false(sends_empty_map());
	script_net->routers[1].config.override = true;
	rnet_configure(script_net, 1);
	assert_true(sends_empty_map());

	script_say(UP, RSVP_PATH, PATH);
	script_expect(DOWN, RSVP_PATH, PATH_ON);
	assert_contains(script_sessions(), "l-lsp df override");
	script_say(UP, RSVP_PATH, PATH_WITH("4101 00000000|"));
	script_expect(DOWN, RSVP_PATH, PATH_ON_WITH("4101 00000000|"));
	assert_null(strstr(script_sessions(), "override"));
}

static void transit_passes_on_what_it_should(void **state)
{
#define RA "cf01 00000001 00000002 00000004 07 07 01 00|"
#define MAP "4101 fffffff2 0000 0000 fffd b800|"
	const struct rsvp_packet *packet;

	/* Any order; a NULL object; unknown classes; second ones that must be ignored. */
	script_say(UP, RSVP_PATH,
		   "1501 0108c6120001 2000 7f04abcd|c801 11111111|8001 22222222|0000|" TSPEC SENDER
		   "0d02 0000000b " GENERAL("00000004",
					    "00002328") "05000000 63000000|" MAP
							"4109 deadbeef|0e01 33333333|" RA ATTRIBUTE
								REQUEST ERO
							"1401|" TIME HOP_UP SESSION);
	packet =
		script_expect(DOWN, RSVP_PATH, "%s %s %s %s",
			      SESSION OUR_HOP_DOWN TIME ERO_ON REQUEST RA MAP,
			      "c801 11111111|0e01 33333333|" SENDER TSPEC,
			      "0d02 0000000b " GENERAL("00000005", "000005dc") "05000000 63800000|",
			      "1501 0108c6120101 2000 0108c6120001 2000 7f04abcd|");
	assert_int_equal(packet->ttl, 253);
	assert_string_equal(ADDR_TEXT(&packet->src), "198.19.255.1");
	assert_contains(script_sessions(), "e-lsp 0:df 5:ef");

	script_say(UP, RSVP_PATH_TEAR, SESSION HOP_UP "c801 44444444|8001|" SENDER);
	script_expect(DOWN, RSVP_PATH_TEAR, SESSION OUR_HOP_DOWN "c801 44444444|" SENDER TSPEC);
	assert_string_equal(script_sessions(), "");
}

static void explicit_routes(void **state)
{
	static const char *const cases[][2] = {
		/* None, and one that ends here. */
		{ "", "0108c6120102 2000 8108c613ff03 2000" },
		{ "1401 0108c613ff02 2000|", "0108c6120102 2000 8108c613ff03 2000" },
		/* Several subobjects are this router; an unknown one lies further on. */
		{ "1401 0108c6120002 2000 0108c613ff02 2000 0108c6120102 2000 6304abcd|",
		  "0108c6120102 2000 6304abcd" },
		/* Loose, with and without step 6 done before us. */
		{ "1401 0108c6120002 2000 8108c613ff03 2000|",
		  "0108c6120102 2000 8108c613ff03 2000" },
		{ "1401 8108c613ff03 2000|", "0108c6120102 2000 8108c613ff03 2000" },
		/* A neighbour's router id, and the interior of an abstract node. */
		{ "1401 0108c6120002 2000 0108c613ff03 2000|", "0108c613ff03 2000" },
		{ "1401 0108c6120000 1000 0108c613ff03 2000|",
		  "0108c6120000 1000 0108c613ff03 2000" },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		script_say(UP, RSVP_PATH, ROUTED("%s"), cases[i][0]);
		script_expect(DOWN, RSVP_PATH,
			      SESSION OUR_HOP_DOWN TIME
			      "1401 %s|" REQUEST OUR_ATTRIBUTE SENDER TSPEC OUR_ADSPEC,
			      cases[i][1]);
	}
}

static void refusals(void **state)
{
#define REFUSED(hex)           \
	SESSION OUR_ERROR(hex) \
	SENDER TSPEC
#define BAD_TSPEC(tspec, hex)                                          \
	{                                                              \
		WITH_TSPEC(tspec), SESSION OUR_ERROR(hex) SENDER tspec \
	}
#define PLAIN "0101 c613ff03 11 00 1388|"
	static const char *const cases[][2] = {
		{ PATH_WITH("7e05 00000000|"), REFUSED("0d 7e05") },
		{ PATH_WITH("4103 00000000|"), REFUSED("0e 4103") },
		{ PLAIN HOP_UP TIME SENDER TSPEC, PLAIN OUR_ERROR("0e 0b07") SENDER TSPEC },
		{ SESSION HOP_UP TIME "1304 00000800 00000020 0000ffff|" SENDER TSPEC,
		  REFUSED("0e 1304") },
		/* RFC 3270 section 5.5 */
		{ SESSION HOP_UP TIME "4102 0000b800|" SENDER TSPEC, REFUSED("1b 0001") },
		{ PLAIN HOP_UP TIME REQUEST "4102 0000b800|" SENDER TSPEC,
		  PLAIN OUR_ERROR("1b 0001") SENDER TSPEC },
		{ PATH_WITH("4101 00000001 0001 fc00|"), REFUSED("1b 0002") },
		{ PATH_WITH("4101 00000001 0001 0011|"), REFUSED("1b 0002") },
		{ PATH_WITH("4101 00000002 0001 0000 0001 b800|"), REFUSED("1b 0003") },
		{ PATH_WITH("4101 00000009|"), REFUSED("1b 0003") },
		{ PATH_WITH("4101 00000001 0001 b810|"), REFUSED("1b 0003") },
		{ PATH_WITH("4102 0000 fc00|"), REFUSED("1b 0004") },
		/* RFC 3209 section 4.5 */
		{ ROUTED("1401|"), REFUSED("18 0001") },
		{ ROUTED("1401 0100c612|"), REFUSED("18 0001") },
		{ ROUTED("1401 0108c6120002 2100|"), REFUSED("18 0001") },
		{ ROUTED("1401 0108c6120002 2000 6304abcd 0108c6120102 2000|"),
		  SESSION OUR_ERROR("18 0001") "1401 6304abcd 0108c6120102 2000|" SENDER TSPEC },
		{ ROUTED("1401 0108c6120002 2000 0108c6126301 2000|"), REFUSED("18 0002") },
		{ ROUTED("1401 0108c6120002 2000 8108c6126301 2000|"), REFUSED("18 0003") },
		{ ROUTED("1401 0108c6120102 2000|"), REFUSED("18 0004") },
		{ "0107 c6126301 00000007 00000000|" HOP_UP TIME REQUEST SENDER TSPEC,
		  "0107 c6126301 00000007 00000000|" OUR_ERROR("18 0005") SENDER TSPEC },
		{ PATH "1501 0108c6120001 2000 0108c6120101 2000|", REFUSED("18 0007") },
		{ SESSION_HERE HOP_UP TIME "1301 0000809b|" SENDER TSPEC,
		  SESSION_HERE OUR_ERROR("18 000a") SENDER TSPEC },
		/* NaN, negative, infinite, cut short, and an unknown service. */
		BAD_TSPEC(RATE("7fc00000"), "15 0004"),
		BAD_TSPEC(RATE("c7f42400"), "15 0004"),
		BAD_TSPEC(RATE("7f800000"), "15 0004"),
		BAD_TSPEC("0c02 00000007 01000006|", "15 0004"),
		BAD_TSPEC("0c02 00000001 63000000|", "15 0002"),
		{ PATH "0d02 00000001 01000008|", REFUSED("15 0005") },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		script_say(UP, RSVP_PATH, "%s", cases[i][0]);
		script_expect(UP, RSVP_PATH_ERR, "%s", cases[i][1]);
		script_expect_nothing();
		assert_string_equal(script_sessions(), "");
	}
	assert_int_equal(script_counter(UP, "unknown_object"), 4);
	assert_int_equal(script_counter(UP, "loop"), 1);
	assert_int_equal(script_counter(UP, "refused"), ARRAY_SIZE(cases) - 5);

	/* And a refusal changes nothing. */
	script_establish();
	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++)
		script_say(UP, RSVP_PATH, "%s", cases[i][0]);
	assert_null(script_take(DOWN, RSVP_PATH));
	assert_int_equal(script_net->sim->nodes[1].writes, 1);
}

static void router_without_rsvp_in_between(void **state)
{
	size_t len;
	uint8_t *data = script_build(&len, RSVP_PATH,
				     SESSION "0301 c613ff01 00000000|" TIME REQUEST SENDER TSPEC);

	data[4] = 255;
	script_inject(UP, data, len);
	assert_string_equal(ADDR_TEXT(&script_expect(UP, RSVP_PATH_ERR, REFUSED("18 0008"))->via),
			    "198.18.0.1");
}

static void malformed_is_counted_and_dropped(void **state)
{
	static const char *const cases[] = {
		"",
		HOP_UP TIME REQUEST SENDER TSPEC,
		SESSION TIME REQUEST SENDER TSPEC,
		SESSION HOP_UP TIME REQUEST SENDER,
		SESSION HOP_UP TIME SENDER TSPEC,
		SESSION HOP_UP "0501 00000000|" REQUEST SENDER TSPEC,
		SESSION "0301 c6120002 00000000|" TIME REQUEST SENDER TSPEC,
		SESSION "0301 e0000001 00000000|" TIME REQUEST SENDER TSPEC,
		"0107 c613ff03|" HOP_UP TIME REQUEST SENDER TSPEC,
		PATH "8001 0000|8001 0000|",
		PATH "1501|",
		PATH "1501 0100c612|",
		PATH_WITH("cf07 07 07 00 05 61626364|"),
		PATH "0401 0000000000000001 0000000000000001 00000000|",
	};
	/* The version, type, checksum and length, and an object's length. */
	static const uint8_t damage[][2] = { { 0, 0x20 }, { 1, 99 }, { 2, 1 }, { 7, 8 }, { 9, 0 } };
	unsigned int i, count = ARRAY_SIZE(cases) + ARRAY_SIZE(damage);
	uint8_t *data;
	size_t len;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		script_say(UP, RSVP_PATH, "%s", cases[i]);
	for (i = 0; i < ARRAY_SIZE(damage); i++) {
		data = script_build(&len, RSVP_PATH, PATH);
		data[damage[i][0]] = damage[i][1];
		script_inject(UP, data, len);
	}
	for (data = script_build(&len, RSVP_PATH, PATH); len--; count++)
		script_inject(UP, data, len);
	assert_int_equal(script_counter(UP, "malformed"), count);
	assert_contains(script_net->sim->nodes[1].log, "dropped an RSVP message from 198.18.0.1");
	script_expect_nothing();

	rsvp_dev_del(script_net->routers[1].rsvp, "eth0");
	script_say(UP, RSVP_PATH, PATH);
	script_expect_nothing();
	assert_string_equal(script_sessions(), "");
}

static void egress_answers_as_asked(void **state)
{
#define ANSWER(more) SESSION_HERE OUR_HOP_UP TIME more FILTER LABEL("00000003")
#define TERMS "02000008 85000001 00000000 86000001 00000000 87000001 00000000 88000001 00000000"
	static const char *const cases[][2] = {
		{ TO_HERE("") TSPEC, ANSWER(FF FLOWSPEC) },
		{ TO_HERE(ATTRIBUTE) TSPEC "1501 0108c6120001 2000|",
		  ANSWER(SE FLOWSPEC) "1501 0108c6120002 2000 0308 01 01 00000003|" },
		{ TO_HERE("cf07 07070400|") TSPEC "1501 0108c6120001 2000|",
		  ANSWER(SE FLOWSPEC) "1501 0108c6120002 2000|" },
		{ TO_HERE("") TSPEC "0d02 00000012 " GENERAL("00000001", "000005dc") TERMS "|",
		  ANSWER(FF "0902 0000000a 02000009 " BUCKET " 82000002 47f42400 00000000|") },
		{ TO_HERE("") "0c02 00000003 06000002 80000001 000005dc|"
			      "0d02 0000000a " GENERAL("00000001", "00000500") "06000000|",
		  ANSWER(FF "0902 00000003 06000002 80000001 00000500|") },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		script_say(UP, RSVP_PATH, "%s", cases[i][0]);
		assert_false(script_expect(UP, RSVP_RESV, "%s", cases[i][1])->router_alert);
		script_say(UP, RSVP_PATH_TEAR, SESSION_HERE HOP_UP SENDER);
		script_expect_nothing();
	}
}

static void tear_must_come_from_the_previous_hop(void **state)
{
	script_establish();
	script_say(UP, RSVP_PATH_TEAR, SESSION "0301 c6120009 0000beef|" SENDER);
	script_say(DOWN, RSVP_PATH_TEAR, PATH_TEAR);
	script_say(UP, RSVP_PATH_TEAR, SESSION HOP_UP SENDER2);
	script_expect_nothing();
	script_say(UP, RSVP_PATH_TEAR, PATH_TEAR);
	script_expect(DOWN, RSVP_PATH_TEAR, PATH_TEAR_ON);
	script_expect_nothing();

	/* The tear is not repeated over an LSP that has come back. */
	script_say(UP, RSVP_PATH, PATH);
	script_run(SECONDS(5));
	assert_null(script_take(DOWN, RSVP_PATH_TEAR));
}

static void limits(void **state)
{
	unsigned int i;

	script_say(UP, RSVP_PATH, PATH_WITH("c801 %0*d|"), 2 * RSVP_MAX_STATE_SIZE, 0);
	script_expect(UP, RSVP_PATH_ERR, REFUSED("17 3273"));

	for (i = RSVP_MAX_SENDERS + 1; i; i--)
		script_say(UP, RSVP_PATH, SESSION HOP_UP TIME REQUEST "0b07 c613ff01 %08x|" TSPEC,
			   i);
	script_expect(UP, RSVP_PATH_ERR, REFUSED("17 3272"));

	for (i = 1; i < RSVP_MAX_NEIGHBORS; i++)
		script_say(UP, RSVP_PATH,
			   "0107 c613ff02 %08x c613ff01|0301 c6130%03x 00000000|" TIME REQUEST
				   SENDER TSPEC,
			   i, i);
	script_say(UP, RSVP_PATH, SESSION "0301 c6120009 00000000|" TIME REQUEST SENDER TSPEC);
	script_expect(UP, RSVP_PATH_ERR, REFUSED("17 3274"));
	assert_int_equal(script_counter(UP, "over_limit"), 3);
}

static void no_room_for_a_context(void **state)
{
	struct context_spec spec = { CONTEXT_SIGNALED };
	static struct context *held[CONTEXT_MAX_MAPS];
	unsigned int i;

	for (i = 0; i < CONTEXT_MAX_MAPS; i++) {
		memcpy(spec.phb, (uint8_t[]){ i & 15, i >> 4 & 15, i >> 8 }, 3);
		context_get(router(), &spec, &held[i]);
	}
	script_say(UP, RSVP_PATH, PATH_WITH("4101 00000001 0005 b800|"));
	script_expect(UP, RSVP_PATH_ERR, REFUSED("1b 0005"));
	script_expect_nothing();
	assert_string_equal(script_sessions(), "");
	while (i--)
		context_put(router(), held[i]);
}

static void name_is_only_text(void **state)
{
	script_say(UP, RSVP_PATH, PATH_WITH("cf07 07070008 1b5b324a 0a22ff25|"));
	assert_contains(script_sessions(), "session \"\\x1b[2J\\x0a\\\"\\xff%\" from");
	script_run(SECONDS(160));
	assert_contains(script_net->sim->nodes[1].log, "LSP \"\\x1b[2J\\x0a");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCRIPT_TEST(head_end_sends_it_all),
		SCRIPT_TEST(override_option),
		SCRIPT_TEST(transit_passes_on_what_it_should),
		SCRIPT_TEST(explicit_routes),
		SCRIPT_TEST(refusals),
		SCRIPT_TEST(router_without_rsvp_in_between),
		SCRIPT_TEST(malformed_is_counted_and_dropped),
		SCRIPT_TEST(egress_answers_as_asked),
		SCRIPT_TEST(tear_must_come_from_the_previous_hop),
		SCRIPT_TEST(limits),
		SCRIPT_TEST(no_room_for_a_context),
		SCRIPT_TEST(name_is_only_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
