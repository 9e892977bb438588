// SPDX-License-Identifier: GPL-2.0
/* Discovery, initialization and bad input, against bytes taken from RFC 5036, 5561 and 7552. */
#include "ldp_rig.h"

#define PARAMETERS "0500 000e 0001 00b4 0000 0000 c613ff02 0000 "
#define CAPABILITIES "8506 0001 80 8603 0001 80"
#define FROM_DOWN "c613ff03 0000 "
#define DUAL_STACK(preference) LINK_HELLO "8701 0004 " preference "0000000"

/* A message, or with no type a whole PDU, and the notification that it gets. */
struct fault {
	uint16_t type;
	const char *hex;
	const char *answer;
};

static void assert_closed(struct rig_peer *peer, const char *status)
{
	rig_expect(peer, NOTIFICATION, status);
	rig_expect_nothing(peer);
	assert_null(peer->session);
}

static void test_both_roles_open_a_session(void **state)
{
	struct rig *rig = rig_create();

	rig_connect(&rig->up);
	rig_expect(&rig->up, INIT, "0500 000e 0001 00b4 0000 1000 c613ff01 0000" CAPABILITIES);
	rig_expect_nothing(&rig->up);
	rig_send(&rig->up, INIT, PARAMETERS);
	rig_expect(&rig->up, KEEPALIVE, "");
	rig_expect_nothing(&rig->up);

	/* With capabilities that it does not know, and a shorter KeepAlive time. */
	rig_connect(&rig->down);
	rig_expect_nothing(&rig->down);
	rig_send(&rig->down, INIT,
		 "0500 000e 0001 001e 8000 0000 c613ff02 0000 850b 0001 80 8508 0002 8000");
	rig_expect(&rig->down, INIT, "0500 000e 0001 001e 0000 1000 c613ff03 0000" CAPABILITIES);
	rig_expect(&rig->down, KEEPALIVE, "");
	rig_send(&rig->down, KEEPALIVE, "");
	rig_expect(&rig->down, ADDRESS, "0101 000e 0001 c6120002 c6120101 c613ff02");
	assert_int_equal(rig_drain(&rig->down, MAPPING), 3);
	assert_contains(ldp_test_neighbors(rig->ldp), "gtsm family ipv4 advertise unsolicited");

	rig_run(rig, SECONDS(10));
	rig_expect(&rig->down, KEEPALIVE, "");
	rig_run(rig, SECONDS(19));
	assert_non_null(rig->down.session);
	rig_drain(&rig->down, 0);
	rig_run(rig, SECONDS(1));
	rig_drain(&rig->down, 0);
	assert_contains(ldp_test_neighbors(rig->ldp), "sent KeepAlive timer expired");
	rig_destroy(rig);
}

static void test_a_bad_initialization_is_rejected(void **state)
{
	static const struct fault faults[] = {
		{ INIT, "0500 000e 0002 00b4 0000 0000 c613ff02 0000",
		  STATUS("80000002", "00000077 0200") },
		{ INIT, "0500 000e 0001 00b4 0000 0000 c613ff09 0000",
		  STATUS("80000010", "00000077 0200") },
		{ INIT, "0500 000e 0001 00b4 0000 0000 c613ff02 0001",
		  STATUS("80000010", "00000077 0200") },
		{ INIT, "0500 000e 0001 0000 0000 0000 c613ff02 0000",
		  STATUS("80000018", "00000077 0200") },
		{ INIT, PARAMETERS "0501 0004 00000000", STATUS("80000013", "00000077 0200") },
		{ INIT, PARAMETERS "850b 0001 80 850b 0001 00",
		  STATUS("80000008", "00000077 0200") "8304 0005 850b 0001 00" },
		{ KEEPALIVE, "", STATUS("8000000a", "00000077 0201") },
		{ REQUEST, FEC_OWN, STATUS("8000000a", "00000077 0401") },
		{ NOTIFICATION, STATUS("8000000a", NO_MESSAGE), STATUS("8000000a", NO_MESSAGE) },
	};
	struct rig *rig = rig_create();

	for (unsigned int i = 0; i < ARRAY_SIZE(faults); i++) {
		rig_connect(&rig->down);
		rig_send(&rig->down, faults[i].type, faults[i].hex);
		assert_closed(&rig->down, faults[i].answer);
	}
	/* RFC 5561 section 6: a capability without the U bit. */
	rig_connect(&rig->down);
	rig_send(&rig->down, INIT, PARAMETERS "0555 0001 80");
	rig_expect(&rig->down, NOTIFICATION,
		   STATUS("0000002e", "00000077 0200") "8304 0005 0555 0001 80");
	assert_closed(&rig->down, STATUS("8000000a", NO_MESSAGE));
	rig_destroy(rig);
}

/* Section 2.5.3 */
static void test_a_rejection_is_followed_by_ever_longer_waits(void **state)
{
	static const unsigned int waits[] = { 15, 30, 60, 120, 120 };
	struct rig *rig = rig_create();

	rig_connect(&rig->up);
	for (unsigned int i = 0; i < ARRAY_SIZE(waits); i++) {
		rig_send(&rig->up, NOTIFICATION, STATUS("80000011", NO_MESSAGE));
		rig_hello(&rig->up, AF_INET, LINK_HELLO);
		rig_run(rig, SECONDS(waits[i]) - 100);
		assert_int_equal(rig->connects, i + 1);
		rig_run(rig, 100);
		assert_int_equal(rig->connects, i + 2);
		ldp_session_connected(rig->up.session);
	}
	rig_send(&rig->up, NOTIFICATION, STATUS("80000011", NO_MESSAGE));
	rig_hello(&rig->up, AF_INET, LINK_HELLO "0402 0004 00000002");
	rig_run(rig, 200);
	assert_non_null(rig->up.session);
	rig_destroy(rig);
}

/* Sections 3.5.1.2 and 3.4.1.1. The first digit of the status says whether it is fatal. */
static void test_each_fault_gets_its_status(void **state)
{
	static const struct fault faults[] = {
		{ 0, "0002 000e" FROM_DOWN "0201 0004 00000077", STATUS("80000002", NO_MESSAGE) },
		{ 0, "0001 000d" FROM_DOWN, STATUS("80000003", NO_MESSAGE) },
		{ 0, "0001 1001" FROM_DOWN, STATUS("80000003", NO_MESSAGE) },
		{ 0, "0001 000e c613ff03 0001 0201 0004 00000077", STATUS("80000001", NO_MESSAGE) },
		{ 0, "0001 000e" FROM_DOWN "0201 0005 00000077",
		  STATUS("80000005", "00000000 0201") },
		{ 0, "0001 000e" FROM_DOWN "0201 0003 00000077",
		  STATUS("80000005", "00000000 0201") },
		{ 0x0999, "", STATUS("00000004", "00000077 0999") },
		{ MAPPING, FEC_DOWN "0200 0005 00000064", STATUS("80000007", "00000077 0400") },
		{ MAPPING, FEC_DOWN LABEL("00000064") "01", STATUS("80000007", "00000077 0400") },
		{ MAPPING, FEC_DOWN LABEL("00100000"), STATUS("80000008", "00000077 0400") },
		{ MAPPING, FEC_DOWN "0200 0003 000064", STATUS("80000008", "00000077 0400") },
		{ MAPPING, "0100 0000" LABEL("00000064"), STATUS("80000008", "00000077 0400") },
		{ REQUEST, "0100 0009 02 0001 21 c613ff0300", STATUS("80000008", "00000077 0401") },
		{ REQUEST, "0100 0007 02 0001 20 c613ff", STATUS("80000008", "00000077 0401") },
		{ REQUEST, FEC_DOWN "0104 0003 000000", STATUS("80000008", "00000077 0401") },
		{ WITHDRAW, "0100 0005 01 02 0001 00", STATUS("80000008", "00000077 0402") },
		{ ADDRESS, "0101 0005 0001 c61201", STATUS("80000008", "00000077 0300") },
		{ MAPPING, FEC_DOWN LABEL("00000064") "0777 0001 ab",
		  STATUS("00000006", "00000077 0400") "8304 0005 0777 0001 ab" },
		{ MAPPING, FEC_DOWN, STATUS("00000016", "00000077 0400") },
		{ ABORT, FEC_DOWN, STATUS("00000016", "00000077 0404") },
		{ NOTIFICATION, "", STATUS("00000016", "00000077 0001") },
		{ MAPPING, FEC_WILDCARD LABEL("00000064"), STATUS("0000000c", "00000077 0400") },
		/* A pseudowire. */
		{ MAPPING, "0100 0010 80 8005 08 00000000 0000000a 010405dc" LABEL("00000064"),
		  STATUS("0000000c", "00000077 0400") },
		{ REQUEST, "0100 0005 02 0003 08 49", STATUS("00000017", "00000077 0401") },
		{ ADDRESS, "0101 0003 0003 49", STATUS("00000017", "00000077 0300") },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(faults); i++) {
		struct rig *rig = rig_opened(rig_create(), false);

		if (faults[i].type)
			rig_send(&rig->down, faults[i].type, faults[i].hex);
		else
			rig_raw(&rig->down, faults[i].hex);
		rig_expect(&rig->down, NOTIFICATION, faults[i].answer);
		rig_expect_nothing(&rig->down);
		assert_int_equal(!rig->down.session, faults[i].answer[strlen("0300 000a ")] == '8');
		assert_int_equal(ldp_test_stat(rig->ldp, "bindings"), 0);
		assert_int_equal(ldp_test_stat(rig->ldp, "bad_message"), 1);
		assert_non_null(rig->up.session);
		rig_destroy(rig);
	}
}

static void test_ordinary_strangeness_is_passed_over(void **state)
{
	static const struct fault messages[] = {
		/* End-of-LIB with a typed wildcard, and a pseudowire's status. */
		{ NOTIFICATION, STATUS("0000002f", NO_MESSAGE) "0100 0005 05 02 02 0001" },
		{ NOTIFICATION,
		  STATUS("00000028",
			 NO_MESSAGE) "896a 0004 00000001 0100 0008 80 0005 00 00000000" },
		{ 0x0202, "850b 0001 00" },
		{ 0xbe01, "0000000c 1234" },
		{ MAPPING, FEC_DOWN LABEL("00000064") "be02 0005 0000000c ff" },
		{ ADDRESS_WITHDRAW, "0101 0002 0001 0100 0008 80 0005 00 00000000 8404 0000" },
		{ ADDRESS_WITHDRAW, "0101 0006 0001 c6120909" },
		{ RELEASE, FEC_UNROUTED },
		{ ABORT, FEC_OWN REQUEST_ID("00000001") },
		/* RFC 7552 section 7.2 */
		{ MAPPING, "0100 000c 02 0002 40 fe80000000000000" LABEL("00000065") },
	};
	struct rig *rig = rig_opened(rig_create(), false);
	uint8_t bytes[RIG_MAX_BYTES];
	size_t len = 0;

	for (unsigned int i = 0; i < ARRAY_SIZE(messages); i++)
		len += rig_pdu(bytes + len, &rig->down, messages[i].type, 1, messages[i].hex);
	for (size_t piece = 1; piece <= len; piece++) {
		for (size_t at = 0; at < len; at += piece)
			rig_input(&rig->down, bytes + at, len - at < piece ? len - at : piece);
	}
	assert_int_equal(rig_drain(&rig->down, NOTIFICATION), 0);
	assert_non_null(rig->down.session);
	assert_int_equal(ldp_test_stat(rig->ldp, "bindings"), 1);
	rig_destroy(rig);
}

static void test_a_connection_waits_for_its_hello(void **state)
{
	struct rig *rig = rig_create();
	struct rig_peer strangers[100];
	unsigned int i, open = 0;

	rig_accept(&rig->down, 255, false);
	rig_send(&rig->down, INIT, PARAMETERS);
	assert_false(ldp_session_wants_input(rig->down.session));
	rig_run(rig, SECONDS(15));
	assert_closed(&rig->down, STATUS("80000010", NO_MESSAGE));

	rig_accept(&rig->down, 255, false);
	rig_send(&rig->down, INIT, PARAMETERS);
	rig_hello(&rig->down, AF_INET, LINK_HELLO);
	assert_int_equal(rig_drain(&rig->down, INIT), 1);

	for (i = 0; i < ARRAY_SIZE(strangers); i++) {
		strangers[i] = (struct rig_peer){ rig, 0xc6130000 + i };
		rig_accept(&strangers[i], 255, false);
	}
	for (i = 0; i < ARRAY_SIZE(strangers); i++)
		open += !!strangers[i].session;
	assert_int_equal(open, 64);
	assert_non_null(rig->down.session);
	rig_destroy(rig);
	for (i = 0; i < ARRAY_SIZE(strangers); i++)
		free(strangers[i].bytes);
}

/* A connection that comes before the Hello has met neither check. */
static void test_gtsm_and_the_key_are_enforced(void **state)
{
	static const struct {
		const char *hello;
		uint8_t ttl, key_len;
		bool is_signed, admitted;
	} cases[] = {
		{ LINK_HELLO, 254, 0, false, false },
		{ "0400 0004 ffff 0000", 254, 0, false, true },
		{ LINK_HELLO, 255, 1, false, false },
		{ LINK_HELLO, 255, 1, true, true },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		struct ldp_source_config dev = { "eth1", .key = { cases[i].key_len } };
		struct rig *rig = rig_create();

		ldp_source_set(rig->ldp, &dev);
		rig_accept(&rig->down, cases[i].ttl, cases[i].is_signed);
		rig_send(&rig->down, INIT, PARAMETERS);
		rig_hello(&rig->down, AF_INET, cases[i].hello);
		assert_int_equal(rig_drain(&rig->down, INIT), cases[i].admitted);
		assert_int_equal(rig->down.gtsm, cases[i].admitted && cases[i].ttl == 255);
		rig_destroy(rig);
	}
}

static void test_the_last_adjacency_takes_the_session_with_it(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);

	/* 0 means 15 seconds. */
	rig_hello(&rig->down, AF_INET, "0400 0004 0000 2000");
	rig_hello(&rig->up, AF_INET, "0400 0003 000100");
	assert_int_equal(ldp_test_stat(rig->ldp, "hello_malformed"), 1);
	rig_run(rig, SECONDS(15) - 100);
	rig_expect_nothing(&rig->down);
	rig_run(rig, 100);
	assert_closed(&rig->down, STATUS("80000009", NO_MESSAGE));
	assert_int_equal(ldp_test_stat(rig->ldp, "peers"), 1);
	rig_destroy(rig);
}

/* RFC 7552 sections 6.1.1 and 7 */
static void test_dual_stack_rules(void **state)
{
	struct rig *rig = rig_create();

	rig->config.transport6 = sim_id(1, AF_INET6);
	rig_configure(rig, false);
	rig_open(&rig->down, false);
	assert_int_equal(rig_drain(&rig->down, MAPPING), 3);
	rig_hello(&rig->down, AF_INET, DUAL_STACK("6"));
	rig_expect(&rig->down, ADDRESS,
		   "0101 0042 0002 20010db8000000000000000000000002 20010db8000100000000000000000001 20010db800ff00000000000000000002 fe800000000000000000000000000002");
	assert_int_equal(rig_drain(&rig->down, MAPPING), 3);
	rig_hello(&rig->down, AF_INET, DUAL_STACK("4"));
	assert_closed(&rig->down, STATUS("80000032", NO_MESSAGE));

	rig_open(&rig->up, false);
	rig_drain(&rig->up, 0);
	rig_hello(&rig->up, AF_INET6, LINK_HELLO);
	assert_closed(&rig->up, STATUS("80000033", NO_MESSAGE));
	rig_run(rig, SECONDS(60));
	assert_int_equal(rig->connects, 1);
	rig_destroy(rig);
}

static void test_a_peer_that_never_reads_is_not_read_either(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);
	struct prefix prefix = ldp_test_prefix("198.19.9.9");
	struct nexthop hop = { .ifindex = 2, .via = rig->up.addr };
	uint8_t bytes[RIG_MAX_BYTES];
	size_t len = rig_pdu(bytes, &rig->down, 0x0999, 1, ""), count = 0;

	/* A route that comes and goes leaves nothing to be said. */
	rig->down.deaf = true;
	for (int i = 0; i < 1000; i++) {
		route_set(&rig->node->router, &prefix, &hop, 1);
		route_remove(&rig->node->router, &prefix);
	}
	for (; ldp_session_wants_input(rig->down.session); count++) {
		assert_true(count < 50000);
		ldp_session_input(rig->down.session, bytes, len);
	}
	rig_send(&rig->up, REQUEST, FEC_OWN);
	rig_expect(&rig->up, MAPPING, FEC_OWN LABEL("00000003") REQUEST_ID("00000077"));

	rig->down.deaf = false;
	rig_run(rig, 1);
	assert_true(ldp_session_wants_input(rig->down.session));
	while (count--)
		rig_expect(&rig->down, NOTIFICATION, STATUS("00000004", "00000001 0999"));
	rig_expect_nothing(&rig->down);
	rig_destroy(rig);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_both_roles_open_a_session),
		cmocka_unit_test(test_a_bad_initialization_is_rejected),
		cmocka_unit_test(test_a_rejection_is_followed_by_ever_longer_waits),
		cmocka_unit_test(test_each_fault_gets_its_status),
		cmocka_unit_test(test_ordinary_strangeness_is_passed_over),
		cmocka_unit_test(test_a_connection_waits_for_its_hello),
		cmocka_unit_test(test_gtsm_and_the_key_are_enforced),
		cmocka_unit_test(test_the_last_adjacency_takes_the_session_with_it),
		cmocka_unit_test(test_dual_stack_rules),
		cmocka_unit_test(test_a_peer_that_never_reads_is_not_read_either),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
