// SPDX-License-Identifier: GPL-2.0
/* Neighbours that are slow, restart, ask for too much, or are not who they seem. */
#include "rsvp/state.h"
#include "rsvp_script.h"

#define HELLO(instance) "1601 " instance " 00000000|"
#define SIGNATURE(flags, sequence) \
	"0401 " flags "00 000000000001 00000000" sequence " 00000000000000000000000000000000|"
#define BAD_LABEL LABEL("00000001")

static const struct rsvp_key key = { 1, 6, "secret" };

static struct rnet_router *router(void)
{
	return &script_net->routers[1];
}

static bool is_installed(uint32_t label)
{
	return sim_lsp(router()->node, label);
}

static void set_key(void)
{
	router()->config.key_count = 1;
	router()->config.keys[0] = key;
	rnet_configure(script_net, 1);
}

/* On wire 0, from any IP source. It is signed if the link has a key. */
static void say_from(uint32_t source, unsigned int type, const char *objects)
{
	struct rsvp_packet packet = { RNET_IFINDEX(0), addr_from_v4(source), .ttl = 254 };
	uint8_t *data = script_build(&packet.len, type, "%s", objects);

	if (router()->config.key_count)
		rnet_sign(data, packet.len, &key);
	packet.data = data;
	rsvp_receive(router()->rsvp, &packet);
	script_run(5);
}

static void reflect(unsigned int type)
{
	const struct rsvp_packet *packet = script_take(UP, type);

	assert_non_null(packet);
	script_inject(UP, packet->data, packet->len);
}

static void copy_from_another_source_is_dropped(void **state)
{
	static const char error[] = SIGNATURE("00", "00000002") SESSION OUR_ERROR("19 0003") SENDER;

	set_key();
	say_from(0xc6120001, RSVP_PATH_TEAR, SIGNATURE("00", "00000001") PATH_TEAR);
	say_from(0xc6120001, RSVP_PATH_ERR, error);
	assert_int_equal(script_counter(UP, "no_state"), 2);
	say_from(0xc6120009, RSVP_PATH_ERR, error);
	assert_int_equal(script_counter(UP, "no_state"), 2);
	assert_int_equal(script_counter(UP, "unauthenticated"), 1);
	script_run(SECONDS(80));
	assert_null(strstr(rnet_neighbors(script_net, 1, false), "198.18.0.9"));
}

static void own_challenge_is_not_answered(void **state)
{
	set_key();
	say_from(0xc6120001, RSVP_HELLO, SIGNATURE("80", "00000001") HELLO("00000001"));
	reflect(RSVP_CHALLENGE);
	script_expect_nothing();
	assert_int_equal(script_counter(UP, "replayed"), 1);
}

static void own_hello_is_dropped(void **state)
{
	set_key();
	say_from(0xc6120001, RSVP_PATH_TEAR, SIGNATURE("00", "00000001") PATH_TEAR);
	say_from(0xc6120001, RSVP_HELLO, SIGNATURE("00", "00000002") HELLO("00000001"));
	reflect(RSVP_HELLO);
	assert_contains(rnet_neighbors(script_net, 1, false), "restarts 0");
	assert_contains(router()->node->log, "it is our own");
}

static void strangers_make_room(void **state)
{
	for (uint32_t i = 1; i <= RSVP_MAX_NEIGHBORS; i++)
		say_from(0xc6130000 + i, RSVP_ACK, "1801 00 00abcd 00000001|");
	script_say(UP, RSVP_PATH, PATH);
	assert_non_null(script_take(DOWN, RSVP_PATH));
	assert_int_equal(script_counter(UP, "over_limit"), 0);
}

static void late_land(struct sim *sim, void *data)
{
	struct rsvp_packet *packet = data;

	packet->data = (uint8_t *)(packet + 1);
	if (script_net->routers[0].rsvp)
		rsvp_receive(script_net->routers[0].rsvp, packet);
}

/* Router 1 acknowledges each window of messages only after 400 ms. */
static bool delay_acks(struct rnet *net, unsigned int from, const struct rsvp_packet *packet)
{
	struct {
		struct rsvp_packet packet;
		uint8_t data[1500];
	} late = { *packet };

	if (from != 1 || packet->data[1] != RSVP_ACK)
		return true;
	memcpy(late.data, packet->data, packet->len);
	sim_after(net->sim, 400, late_land, &late, sizeof(late));
	return false;
}

static void state_is_refreshed_in_the_queue(void **state)
{
	struct tunnel_config config = rnet_tunnel("", 1);

	script_net->routers[0].config.refresh = 1;
	rnet_start(script_net, 0);
	config.route_count = 0;
	for (unsigned int i = 0; i < 2500; i++) {
		snprintf(config.name, sizeof(config.name), "t%u", i);
		rnet_set(script_net, 0, &config);
	}
	script_run(SECONDS(3));
	/* Sending them all again takes 8 s, and they live for 5.25 s. */
	script_net->tap = delay_acks;
	script_net->routers[0].config.refresh = 2;
	rnet_configure(script_net, 0);
	script_net->routers[0].sent[RSVP_PATH] = 0;
	script_run(SECONDS(10));
	assert_in_range(script_net->routers[0].sent[RSVP_PATH], 2500, 4 * 2500);
	assert_int_equal(script_counter(UP, "timed_out"), 0);
}

/* The previous hop acknowledges nothing, so 6,000 Resvs take over 20 s to leave. */
static void old_label_outlasts_the_queue(void **state)
{
	struct router_config settings = router()->node->router.config;

	script_establish();
	for (unsigned int i = 0; i < 6000; i++) {
		size_t len;
		const uint8_t *data = script_build(&len, CAPABLE | RSVP_PATH,
						   "0107 c613ff02 %08x c613ff01|" HOP_UP TIME
							   REQUEST SENDER TSPEC,
						   i);

		rnet_inject(script_net, 1, 0, data, len);
	}
	script_run(100);
	settings.label_min = 70000;
	router_configure(&router()->node->router, &settings);
	script_run(SECONDS(20));
	assert_true(is_installed(70000) && is_installed(2000));
	script_run(SECONDS(20));
	assert_false(is_installed(2000));
}

static void restarted_next_hop_must_confirm_its_label(void **state)
{
	script_say(DOWN, RSVP_HELLO, HELLO("00000001"));
	script_establish();
	script_say(DOWN, RSVP_HELLO, HELLO("00000002"));
	script_run(SECONDS(9));
	script_say(DOWN, RSVP_RESV, RESV);
	script_run(SECONDS(20));
	assert_true(is_installed(2000));
	script_say(DOWN, RSVP_HELLO, HELLO("00000003"));
	script_run(SECONDS(10));
	assert_false(is_installed(2000));
	assert_non_null(script_take(UP, RSVP_RESV_TEAR));
}

static void silent_new_branch_ends_the_old(void **state)
{
	script_establish();
	script_say(UP, RSVP_PATH,
		   SESSION HOP_UP TIME
		   "1401 0108c6120002 2000 0108c6120109 2000|" REQUEST SENDER TSPEC);
	script_run(SECONDS(9));
	assert_true(is_installed(2000));
	assert_null(script_take(DOWN, RSVP_PATH_TEAR));
	script_run(SECONDS(1) + 5);
	assert_false(is_installed(2000));
	assert_string_equal(ADDR_TEXT(&script_take(DOWN, RSVP_PATH_TEAR)->via), "198.18.1.2");
}

static void refused_resv_is_reported_upstream(void **state)
{
	script_say(UP, RSVP_PATH, PATH);
	script_say(DOWN, RSVP_RESV, SESSION HOP_DOWN TIME SE FLOWSPEC FILTER BAD_LABEL);
	script_expect(UP, RSVP_PATH_ERR, SESSION OUR_ERROR("18 0006") SENDER TSPEC);
	/* But not while an earlier one holds. */
	script_say(DOWN, RSVP_RESV, RESV);
	script_say(DOWN, RSVP_RESV, SESSION HOP_DOWN TIME SE FLOWSPEC FILTER BAD_LABEL);
	assert_null(script_take(UP, RSVP_PATH_ERR));
}

static void refused_resv_is_the_tunnels_reason(void **state)
{
	struct tunnel_config config = rnet_tunnel("abc", 2);
	struct tunnel *tunnel = rnet_set(script_net, 1, &config);

	script_run(5);
	script_say(DOWN, RSVP_RESV,
		   "0107 c613ff03 00000001 c613ff02|" HOP_DOWN TIME SE FLOWSPEC
		   "0a07 c613ff02 %08x|" BAD_LABEL,
		   tunnel->pending->id);
	assert_string_equal(tunnel->reason,
			    "the Resv from 198.18.1.2 was refused: unacceptable label");
}

static void refresh_period_has_a_limit(void **state)
{
	script_say(UP, RSVP_PATH, SESSION HOP_UP "0501 ffffffff|" ERO REQUEST SENDER TSPEC);
	script_run(SECONDS(18900) - 10);
	assert_contains(script_sessions(), "transit");
	script_run(10);
	assert_string_equal(script_sessions(), "");
}

static bool route_causes_review(uint32_t addr, unsigned int len)
{
	const struct addr first = addr_from_v4(addr);
	const struct prefix prefix = prefix_make(&first, len);
	uint16_t before = router()->rsvp->review;

	route_set(&router()->node->router, &prefix, NULL, 0);
	script_run(SECONDS(3));
	return router()->rsvp->review != before;
}

static void unrelated_route_causes_no_review(void **state)
{
	script_establish();
	assert_false(route_causes_review(0xc6130100, 24));
	assert_true(route_causes_review(0xc6120000, 15));
	assert_false(route_causes_review(0xc6130000, 16));
	assert_true(route_causes_review(0, 0));
}

static void affinities_bind_a_loose_hop(void **state)
{
#define LOOSE(masks)                                                        \
	SESSION HOP_UP TIME "1401 8108c613ff03 2000|" REQUEST "cf01 " masks \
			    " 07070000|" SENDER TSPEC
	script_say(UP, RSVP_PATH, LOOSE("00000000 00000001 00000000"));
	script_expect(UP, RSVP_PATH_ERR, SESSION OUR_ERROR("18 0005") SENDER TSPEC);
	script_say(UP, RSVP_PATH, LOOSE("00000000 00000000 80000000"));
	script_expect(UP, RSVP_PATH_ERR, SESSION OUR_ERROR("18 0005") SENDER TSPEC);
	script_say(UP, RSVP_PATH, LOOSE("ffffffff 00000000 00000000"));
	assert_non_null(script_take(DOWN, RSVP_PATH));
}

/* An unknown type, a Path, and then a length of 0, past which nothing can be found. */
static void bundle_goes_on_past_a_bad_message(void **state)
{
	uint8_t data[256] = { 0x11, RSVP_BUNDLE, 0, 0, 254, [8] = 0x11, 99, [15] = 8 };
	size_t len;
	const uint8_t *path = script_build(&len, CAPABLE | RSVP_PATH, PATH);

	memcpy(data + 16, path, len);
	data[7] = 16 + len + 16;
	script_inject(UP, data, data[7]);
	assert_non_null(script_take(DOWN, RSVP_PATH));
	assert_int_equal(script_counter(UP, "malformed"), 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCRIPT_TEST(copy_from_another_source_is_dropped),
		SCRIPT_TEST(own_challenge_is_not_answered),
		SCRIPT_TEST(own_hello_is_dropped),
		SCRIPT_TEST(strangers_make_room),
		SCRIPT_TEST(state_is_refreshed_in_the_queue),
		SCRIPT_TEST(old_label_outlasts_the_queue),
		SCRIPT_TEST(restarted_next_hop_must_confirm_its_label),
		SCRIPT_TEST(silent_new_branch_ends_the_old),
		SCRIPT_TEST(refused_resv_is_reported_upstream),
		SCRIPT_TEST(refused_resv_is_the_tunnels_reason),
		SCRIPT_TEST(refresh_period_has_a_limit),
		SCRIPT_TEST(unrelated_route_causes_no_review),
		SCRIPT_TEST(affinities_bind_a_loose_hop),
		SCRIPT_TEST(bundle_goes_on_past_a_bad_message),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
