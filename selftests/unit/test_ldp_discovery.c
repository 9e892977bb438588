// SPDX-License-Identifier: GPL-2.0
/* Peers with several adjacencies (RFC 7552 and RFC 6720), and who may open a session. */
#include "ldp_rig.h"

#define PARAMETERS "0500 000e 0001 00b4 0000 0000 c613ff02 0000 "
#define DUAL_STACK(preference) "8701 0004 " preference "0000000 "
#define ETH0 2

/* Of the IPv4 Hellos on eth0, how many lacked the Dual-Stack capability, and how many had it. */
static unsigned int hellos[2];

static void hello_count(const struct ldp_packet *packet)
{
	if (packet->ifindex == ETH0 && packet->dst.family == AF_INET)
		hellos[!!memmem(packet->data, packet->len, "\x87\x01\x00\x04", 4)]++;
}

static struct rig *dual_stack_rig(bool prefer_ipv4)
{
	struct rig *rig = rig_create();

	rig->config.transport6 = sim_id(1, AF_INET6);
	rig->config.prefer_ipv4 = prefer_ipv4;
	rig_configure(rig, false);
	rig->hello_sent = hello_count;
	memset(hellos, 0, sizeof(hellos));
	return rig;
}

/* From the address of down, whatever the id of @peer. */
static void targeted_hello(struct rig_peer *peer, uint8_t family, const char *more)
{
	uint8_t bytes[RIG_MAX_BYTES];
	struct ldp_packet packet = { peer->ifindex, sim_id(2, family), sim_id(1, family), 64,
				     bytes };
	char tlvs[128];

	snprintf(tlvs, sizeof(tlvs), "0400 0004 ffff c000 %s", more);
	packet.len = rig_pdu(bytes, peer, HELLO, 1, tlvs);
	ldp_hello_receive(peer->rig->ldp, &packet);
	rig_run(peer->rig, 200);
}

static void test_every_hello_to_a_dual_stack_peer_says_so(void **state)
{
	struct rig *rig = dual_stack_rig(false);
	struct rig_peer parallel = rig->down;

	parallel.ifindex = ETH0;
	rig_hello(&rig->down, AF_INET6, LINK_HELLO DUAL_STACK("6"));
	ldp_source_set(rig->ldp, &(struct ldp_source_config){ "eth0", .families = LDP_IPV4 });
	rig_run(rig, 200);
	rig_hello(&parallel, AF_INET, LINK_HELLO DUAL_STACK("6"));
	rig_run(rig, 200);
	assert_int_equal(hellos[false], 0);
	assert_int_equal(hellos[true], 2);
	rig_destroy(rig);
}

static void test_a_link_that_waits_for_its_address_is_dual_stack(void **state)
{
	struct rig *rig = dual_stack_rig(false);
	struct router *router = &rig->node->router;
	const struct link *link = link_find(router, ETH0);

	for (unsigned int i = link->addr_count; i--;) {
		struct link_addr addr = link->addrs[i];

		if (addr.addr.family == AF_INET6)
			link_addr_remove(router, ETH0, &addr);
	}
	rig_run(rig, 200);
	rig_hello(&rig->up, AF_INET, LINK_HELLO DUAL_STACK("6"));
	rig_run(rig, 200);
	assert_int_equal(hellos[false], 0);
	assert_int_equal(hellos[true], 2);
	assert_int_equal(rig->connects, 0);
	rig_destroy(rig);
}

static void test_a_peer_on_an_ipv4_link_alone_gets_a_session(void **state)
{
	struct rig *rig = dual_stack_rig(false);

	ldp_source_set(rig->ldp, &(struct ldp_source_config){ "eth0", .families = LDP_IPV4 });
	rig_hello(&rig->up, AF_INET, LINK_HELLO DUAL_STACK("6"));
	memset(hellos, 0, sizeof(hellos));
	rig_run(rig, 200);
	assert_int_equal(hellos[false], 1);
	assert_int_equal(hellos[true], 0);
	assert_int_equal(rig->connects, 1);
	rig_destroy(rig);
}

static void test_targeted_hellos_of_both_families_make_dual_stack(void **state)
{
	struct rig *rig = dual_stack_rig(true);
	struct ldp_source_config v4 = { .target = sim_id(2, AF_INET) };
	struct ldp_source_config v6 = { .target = sim_id(2, AF_INET6) };

	ldp_source_set(rig->ldp, &v4);
	ldp_source_set(rig->ldp, &v6);
	targeted_hello(&rig->down, AF_INET, DUAL_STACK("4"));
	targeted_hello(&rig->down, AF_INET6, DUAL_STACK("4"));
	rig_accept(&rig->down, 64, false);
	rig_send(&rig->down, INIT, PARAMETERS);
	rig_send(&rig->down, KEEPALIVE, "");
	assert_int_equal(rig_drain(&rig->down, MAPPING), 2 * 3);

	/* RFC 7552 section 6.2 */
	ldp_source_del(rig->ldp, &v6);
	assert_contains(ldp_test_neighbors(rig->ldp), "family both");
	rig_destroy(rig);
}

/* RFC 6720 section 3, case c */
static void test_a_targeted_hello_does_not_lift_gtsm(void **state)
{
	struct rig *rig = rig_create();

	rig->config.accept_targeted = true;
	rig_opened(rig, false);
	targeted_hello(&rig->down, AF_INET, "");
	assert_true(rig->down.gtsm);

	rig_hello(&rig->down, AF_INET, "0400 0004 0001 2000");
	rig_run(rig, SECONDS(1));
	assert_non_null(rig->down.session);
	assert_false(rig->down.gtsm);
	rig_destroy(rig);
}

static void test_a_stranger_is_one_peer(void **state)
{
	struct rig *rig = rig_create();
	struct rig_peer alias = rig->down;

	rig->config.accept_targeted = true;
	rig_configure(rig, false);
	targeted_hello(&rig->down, AF_INET, "");
	alias.id++;
	targeted_hello(&alias, AF_INET, "0401 0004 c613ff04");
	assert_int_equal(ldp_test_stat(rig->ldp, "peers"), 1);
	assert_int_equal(ldp_test_stat(rig->ldp, "hello_limit"), 1);
	rig_destroy(rig);
}

static void test_a_syn_cookie_is_named_as_the_reason(void **state)
{
	struct rig *rig = rig_create();

	rig_hello(&rig->down, AF_INET, LINK_HELLO);
	rig_accept(&rig->down, 0, false);
	rig_send(&rig->down, INIT, PARAMETERS);
	assert_null(rig->down.session);
	assert_contains(ldp_test_neighbors(rig->ldp), "SYN cookie");
	rig_destroy(rig);
}

/* RFC 5036 section 3.5.1.2.1 */
static void test_an_unknown_message_with_the_u_bit_does_not_stop_an_opening(void **state)
{
	struct rig *rig = rig_create();

	rig_connect(&rig->down);
	rig_send(&rig->down, 0xbe00, "");
	rig_send(&rig->down, INIT, PARAMETERS);
	rig_send(&rig->down, 0xbe00, "");
	rig_send(&rig->down, KEEPALIVE, "");
	assert_int_equal(rig_drain(&rig->down, MAPPING), 3);
	assert_int_equal(ldp_test_stat(rig->ldp, "ignored"), 2);
	rig_destroy(rig);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_every_hello_to_a_dual_stack_peer_says_so),
		cmocka_unit_test(test_a_link_that_waits_for_its_address_is_dual_stack),
		cmocka_unit_test(test_a_peer_on_an_ipv4_link_alone_gets_a_session),
		cmocka_unit_test(test_targeted_hellos_of_both_families_make_dual_stack),
		cmocka_unit_test(test_a_targeted_hello_does_not_lift_gtsm),
		cmocka_unit_test(test_a_stranger_is_one_peer),
		cmocka_unit_test(test_a_syn_cookie_is_named_as_the_reason),
		cmocka_unit_test(test_an_unknown_message_with_the_u_bit_does_not_stop_an_opening),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
