// SPDX-License-Identifier: GPL-2.0
/* What holds between two routers, byte for byte: RFC 2961, RFC 2747, and RFC 3209's Hello. */
#include "rsvp_script.h"

#define CHALLENGE "4001 0000 000000000002 0123456789abcdef|"
#define ID(hex) "1701 01 00abcd " hex "|"
#define OUR_ID "1701 01 ...... ........|"
#define ACK(hex) "1801 00 00abcd " hex "|"
#define NACK(hex) "1802 00 00abcd " hex "|"
#define DIGEST "00000000000000000000000000000000"
#define ANY_DIGEST "................................"
#define SIGNED(key) "0401 80 00 " key " ................ " ANY_DIGEST "|"

static const struct rsvp_key old_key = { 1, 6, "secret" }, new_key = { 2, 5, "other" };

static struct rsvp_dev_config *config(void)
{
	return &script_net->routers[1].config;
}

/* The epoch and the identifier, as an acknowledgment has them. */
static unsigned long long id_of(const struct rsvp_packet *packet)
{
	return script_field(packet, 13, 7);
}

static unsigned int count_of(unsigned int peer, unsigned int type)
{
	unsigned int count = 0;

	while (script_take(peer, type))
		count++;
	return count;
}

static void resv_is_repeated_then_summarized(void **state)
{
	unsigned long long id;

	script_say(UP, CAPABLE | RSVP_PATH, ID("00000005") PATH);
	script_expect(UP, RSVP_ACK, ACK("00000005"));
	script_expect(DOWN, RSVP_PATH, PATH_ON);
	script_say(DOWN, RSVP_RESV, RESV);
	id = id_of(script_expect(UP, RSVP_RESV, OUR_ID RESV_ON));
	for (unsigned int wait = 500; wait <= 2000; wait *= 2) {
		script_run(wait - 10);
		assert_null(script_take(UP, RSVP_RESV));
		script_run(10);
		script_expect(UP, RSVP_RESV, "1701 01 %014llx|" RESV_ON, id);
	}
	/* That of another epoch is not ours. */
	script_say(UP, CAPABLE | RSVP_ACK, "1801 00 %014llx|", id ^ 1ULL << 32);
	script_run(SECONDS(4));
	assert_int_equal(count_of(UP, RSVP_RESV), 1);
	script_say(UP, CAPABLE | RSVP_ACK, "1801 00 %014llx|", id);
	script_run(SECONDS(45));
	script_expect(UP, RSVP_SREFRESH, "1901 00 %014llx|", id);
	assert_null(script_take(UP, RSVP_RESV));
	assert_null(script_take(DOWN, RSVP_SREFRESH));

	script_say(UP, CAPABLE | RSVP_ACK, "1802 00 %014llx|", id);
	assert_true(id_of(script_expect(UP, RSVP_RESV, OUR_ID RESV_ON)) > id);
	script_say(UP, RSVP_PATH, PATH);
	script_expect(UP, RSVP_RESV, RESV_ON);
}

static void srefresh_keeps_state_or_is_nacked(void **state)
{
	script_say(UP, CAPABLE | RSVP_PATH, "1701 00 00abcd 00000005|" PATH);
	assert_null(script_take(UP, RSVP_ACK));
	for (unsigned int i = 0; i < 5; i++) {
		script_run(SECONDS(100));
		script_say(UP, CAPABLE | RSVP_SREFRESH,
			   "1901 0000abcd 00000004 00000005 00000006|");
		script_expect(UP, RSVP_ACK, NACK("00000004") NACK("00000006"));
	}
	assert_contains(script_sessions(), "transit");
	script_say(UP, CAPABLE | RSVP_SREFRESH, "1901 00001234 00000005|");
	script_expect(UP, RSVP_ACK, "1802 00001234 00000005|");
	script_say(DOWN, CAPABLE | RSVP_SREFRESH, "1901 0000abcd 00000005|");
	script_expect(DOWN, RSVP_ACK, NACK("00000005"));
}

static void old_messages_are_ignored(void **state)
{
	script_say(UP, CAPABLE | RSVP_PATH, ID("fffffffe") PATH);
	script_say(UP, CAPABLE | RSVP_PATH, ID("00000002") PATH_WITH("4102 0000b800|"));
	script_discard();
	script_say(UP, CAPABLE | RSVP_PATH, ID("ffffffff") PATH);
	script_say(UP, CAPABLE | RSVP_PATH_TEAR, ID("00000001") PATH_TEAR);
	/* Nor is a malformed one acknowledged. */
	script_say(UP, CAPABLE | RSVP_PATH, ID("00000003") SESSION HOP_UP TIME SENDER TSPEC);
	script_expect_nothing();
	assert_int_equal(script_counter(UP, "out_of_order"), 2);
	assert_contains(script_sessions(), "l-lsp ef");

	script_say(UP, CAPABLE | RSVP_PATH, "1701 01 001234 00000001|" PATH);
	assert_contains(script_sessions(), "e-lsp");
	assert_contains(rnet_neighbors(script_net, 1, false), "restarts 1");
}

static void refused_message_id_is_left_out(void **state)
{
	script_say(DOWN, CAPABLE | RSVP_HELLO, "1601 00000001 00000000|");
	script_say(UP, RSVP_PATH, PATH);
	script_expect(DOWN, RSVP_PATH, OUR_ID PATH_ON);
	script_say(DOWN, CAPABLE | RSVP_PATH_ERR, SESSION "0601 c6120102 00 0d 1701|" SENDER);
	script_expect(DOWN, RSVP_PATH, PATH_ON);
	assert_null(script_take(UP, RSVP_PATH_ERR));
}

static void bundle_is_taken_apart(void **state)
{
	uint8_t data[512] = { 0x11, RSVP_BUNDLE, 0, 0, 254 }, *part;
	size_t len, total = RSVP_HEADER_SIZE;

	part = script_build(&len, CAPABLE | RSVP_PATH, ID("00000001") PATH);
	total = (uint8_t *)mempcpy(data + total, part, len) - data;
	part = script_build(&len, CAPABLE | RSVP_SREFRESH, "1901 0000abcd 00000001 00000002|");
	total = (uint8_t *)mempcpy(data + total, part, len) - data;
	part = script_build(&len, CAPABLE | RSVP_BUNDLE, "8001|");
	total = (uint8_t *)mempcpy(data + total, part, len) - data;
	data[7] = total;
	script_inject(UP, data, total);
	script_expect(DOWN, RSVP_PATH, PATH_ON);
	script_expect(UP, RSVP_ACK, ACK("00000001") NACK("00000002"));
	assert_int_equal(script_counter(UP, "malformed"), 1);
}

static void hello_watches_only_who_answers(void **state)
{
	const struct rsvp_packet *packet;
	unsigned int instance;

	config()->hello = 3;
	rnet_configure(script_net, 1);
	script_establish();
	script_run(SECONDS(60));
	packet = script_expect(DOWN, RSVP_HELLO, "1601 ........ 00000000|");
	assert_int_equal(packet->ttl, 1);
	instance = script_field(packet, 12, 4);
	assert_int_equal(count_of(DOWN, RSVP_HELLO), 19);
	assert_contains(script_sessions(), "state up");

	script_say(DOWN, RSVP_HELLO, "1601 00000077 00000000|");
	script_expect(DOWN, RSVP_HELLO, "1602 %08x 00000077|", instance);
	script_say(DOWN, RSVP_HELLO, "1602 00000077 %08x|", instance);
	/* One that reflects the wrong instance is no answer. */
	script_run(SECONDS(10));
	script_say(DOWN, RSVP_HELLO, "1602 00000077 %08x|", instance + 9);
	assert_contains(script_sessions(), "state up");
	script_run(500);
	script_expect(UP, RSVP_PATH_ERR, SESSION OUR_ERROR("18 0005") SENDER TSPEC);
	script_expect(UP, RSVP_RESV_TEAR, SESSION OUR_HOP_UP SE FLOWSPEC FILTER);

	script_discard();
	script_say(DOWN, RSVP_HELLO, "1601 00000077 00000000|");
	assert_int_not_equal(script_field(script_take(DOWN, RSVP_HELLO), 12, 4), instance);
}

static void set_keys(const struct rsvp_key *first, const struct rsvp_key *second)
{
	config()->key_count = 1 + !!second;
	config()->keys[0] = *first;
	config()->keys[1] = *(second ?: first);
	rnet_configure(script_net, 1);
}

static void say_signed(const struct rsvp_key *key, uint8_t flags, unsigned int sequence,
		       unsigned int type, const char *objects)
{
	size_t len;
	uint8_t *data = script_build(&len, type, "0401 %02x00 %012x %016x " DIGEST "|%s", flags,
				     (unsigned int)key->id, sequence, objects);

	rnet_sign(data, len, key);
	script_inject(UP, data, len);
}

/* A Hello request is answered if, and only if, it is accepted. */
static bool accepts(const struct rsvp_key *key, uint8_t flags, unsigned int sequence)
{
	say_signed(key, flags, sequence, RSVP_HELLO, "1601 00000001 00000000|");
	return script_take(UP, RSVP_HELLO);
}

static void assert_signed(const struct rsvp_packet *packet, const struct rsvp_key *key)
{
	uint8_t copy[256];

	memcpy(copy, packet->data, packet->len);
	memset(copy + 2, 0, 2);
	rnet_sign(copy, packet->len, key);
	assert_memory_equal(copy + 4, packet->data + 4, packet->len - 4);
}

/* Without a handshake, it takes an RSVP_HOP to become a neighbour. */
static void introduce(unsigned int sequence)
{
	say_signed(&old_key, 0, sequence, RSVP_PATH_TEAR, PATH_TEAR);
}

static void only_signed_messages_count(void **state)
{
	const struct rsvp_key forged = { 1, 6, "secreT" };
	size_t len;
	/* The digest is from Python's hmac module. */
	uint8_t *data =
		script_build(&len, RSVP_HELLO,
			     "0401 0000 000000000001 0000000000000009 b30021fa59eaa51cdb288c16086f2387|1601 00000001 00000000|");
	uint8_t hello[64];

	memcpy(hello, data, len);
	set_keys(&old_key, NULL);
	introduce(8);
	script_inject(UP, hello, len);
	assert_signed(script_expect(UP, RSVP_HELLO,
				    SIGNED("000000000001") "1602 ........ 00000001|"),
		      &old_key);

	script_say(UP, RSVP_PATH, PATH);
	say_signed(&new_key, 0, 10, RSVP_PATH, PATH);
	say_signed(&forged, 0, 1000, RSVP_PATH, PATH);
	script_expect_nothing();
	assert_int_equal(script_counter(UP, "unauthenticated"), 2);
	assert_int_equal(script_counter(UP, "bad_digest"), 1);
	assert_null(strcasestr(script_net->sim->nodes[1].log, "secret"));

	say_signed(&old_key, 0, 10, RSVP_PATH, PATH);
	assert_signed(script_expect(DOWN, RSVP_PATH, SIGNED("000000000001") PATH_ON), &old_key);
}

static void replay_window(void **state)
{
	set_keys(&old_key, NULL);
	introduce(99);
	assert_true(accepts(&old_key, 0, 100));
	assert_false(accepts(&old_key, 0, 100));
	assert_false(accepts(&old_key, 0, 99));
	assert_true(accepts(&old_key, 0, 5000));
	assert_true(accepts(&old_key, 0, 200));
	assert_false(accepts(&old_key, 0, 200));
	for (unsigned int i = 1; i <= 64; i++)
		assert_true(accepts(&old_key, 0, 5000 + 2 * i));
	assert_false(accepts(&old_key, 0, 4999));
	assert_true(accepts(&old_key, 0, 5003));
	assert_false(accepts(&old_key, 0, 5002));
	/* Silence does not wipe the memory of a neighbour that cannot be challenged. */
	script_run(SECONDS(1000));
	assert_false(accepts(&old_key, 0, 5004));
	assert_int_equal(script_counter(UP, "replayed"), 6);
}

static void shake_hands(const struct rsvp_key *key, unsigned int sequence)
{
	unsigned long long cookie;
	char challenge[64];

	assert_false(accepts(key, 0x80, sequence));
	cookie = script_field(script_expect(UP, RSVP_CHALLENGE, "4001 0000 %012x ................|",
					    (unsigned int)key->id),
			      20, 8);
	for (int wrong = 1; wrong >= 0; wrong--) {
		assert_false(accepts(key, 0x80, sequence + 1));
		snprintf(challenge, sizeof(challenge), "4001 0000 %012x %016llx|",
			 (unsigned int)key->id, cookie + wrong);
		say_signed(key, 0x80, sequence + 2, RSVP_RESPONSE, challenge);
	}
	assert_true(accepts(key, 0x80, sequence + 3));
}

static void handshake_and_roll_over(void **state)
{
	set_keys(&old_key, NULL);
	shake_hands(&old_key, 1000);
	/* The neighbour's clock was set back. */
	script_run(SECONDS(1));
	shake_hands(&old_key, 500);

	set_keys(&old_key, &new_key);
	shake_hands(&new_key, 10);
	assert_true(accepts(&old_key, 0x80, 600));
	script_say(UP, RSVP_CHALLENGE, CHALLENGE);
	assert_signed(script_expect(UP, RSVP_RESPONSE, SIGNED("000000000002") CHALLENGE), &new_key);
	set_keys(&new_key, NULL);
	assert_false(accepts(&old_key, 0x80, 601));
	assert_true(accepts(&new_key, 0x80, 14));
	script_say(UP, RSVP_CHALLENGE, "4001 0000 000000000001 0123456789abcdef|");
	script_expect_nothing();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCRIPT_TEST(resv_is_repeated_then_summarized),
		SCRIPT_TEST(srefresh_keeps_state_or_is_nacked),
		SCRIPT_TEST(old_messages_are_ignored),
		SCRIPT_TEST(refused_message_id_is_left_out),
		SCRIPT_TEST(bundle_is_taken_apart),
		SCRIPT_TEST(hello_watches_only_who_answers),
		SCRIPT_TEST(only_signed_messages_count),
		SCRIPT_TEST(replay_window),
		SCRIPT_TEST(handshake_and_roll_over),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
