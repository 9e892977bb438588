// SPDX-License-Identifier: GPL-2.0
/* Reservations, message by message: RFC 2205, and each end of a tunnel by RFC 4804 section 4. */
#include "rsvp_calls.h"
#include "rsvp_script.h"

/* UDP, from router 0's id and port 4000 to router 2's and 5000. */
#define FLOW "0101 c613ff03 11 00 1388|"
#define SOURCE "0b01 c613ff01 0000 0fa0|"
#define SOURCE2 "0b01 c613ff01 0000 0fa1|"
#define FROM "0a01 c613ff01 0000 0fa0|"
#define FROM2 "0a01 c613ff01 0000 0fa1|"
#define WF "0801 00000011|"
#define CONFIRM "0f01 c613ff03|"
/* RFC 2210 section 3.3, offering both services. */
#define ADSPEC(flags, hops, bandwidth, mtu, guaranteed)                                   \
	"0d02 00000013 01" flags "0008 04000001 000000" hops " 06000001 " bandwidth       \
	" 08000001 00000000 0a000001 0000" mtu " 02" guaranteed "0008 85000001 00000000 " \
	"86000001 00000000 87000001 00000000 88000001 00000000 05000000|"
#define FIRST_ADSPEC ADSPEC("00", "01", "7f800000", "2328", "00")
#define FLOW_PATH FLOW HOP_UP TIME SOURCE TSPEC
/* 250,000 bytes a second */
#define DOUBLE "0902 00000007 05000006 7f000005 48742400 447a0000 48742400 00000014 000005dc|"
#define GUARANTEED(rate) "0902 0000000a 02000009 " BUCKET " 82000002 " rate " 00000000|"
/* RFC 3473 section 8.1.1, with an IF_INDEX TLV. */
#define IF_ID(hop, router, id) "0303 " hop " 00000000 0003000c " router " 000000" id "|"

#define router1 (&script_net->routers[1])

static const char *reservations(void)
{
	return rnet_reservations(script_net, 1, false);
}

static void limit(uint64_t bandwidth)
{
	const struct te_dev_conf conf = { .dev = "eth1", .bandwidth = bandwidth };

	policy_dev_set(&router1->node->router, &conf);
}

/* Its flags, code and value. */
static uint32_t error_of(unsigned int peer, unsigned int type)
{
	const struct rsvp_packet *packet = script_take(peer, type);
	struct rsvp_message msg;

	assert_non_null(packet);
	assert_null(rsvp_message_read(&msg, wire_reader(packet->data, packet->len)));
	return script_field(packet, msg.first[CLASS_ERROR_SPEC].data - packet->data + 8, 4);
}

/* As between the ids of router 1 and the peer. */
static void say_routed(unsigned int peer, unsigned int type, const char *objects)
{
	size_t len;
	const uint8_t *data = script_build(&len, type, "%s", objects);

	rnet_inject_from(script_net, 1, peer == DOWN, sim_id(peer, AF_INET), sim_id(1, AF_INET),
			 data, len);
	script_run(5);
}

static void assert_sent(const struct rsvp_packet *packet, const char *src, const char *dst,
			bool alert)
{
	assert_string_equal(ADDR_TEXT(&packet->src), src);
	assert_string_equal(ADDR_TEXT(&packet->dst), dst);
	assert_int_equal(packet->router_alert, alert);
}

static void router_reserves_on_its_link(void **state)
{
	limit(250000);
	script_say(UP, RSVP_PATH, FLOW_PATH FIRST_ADSPEC);
	assert_sent(script_expect(DOWN, RSVP_PATH,
				  FLOW OUR_HOP_DOWN TIME SOURCE TSPEC ADSPEC("00", "02", "48742400",
									     "05dc", "00")),
		    "198.19.255.1", "198.19.255.3", true);
	script_say(DOWN, RSVP_RESV, FLOW HOP_DOWN TIME CONFIRM FF FLOWSPEC FROM);
	script_expect(UP, RSVP_RESV, FLOW OUR_HOP_UP TIME CONFIRM FF FLOWSPEC FROM);
	assert_int_equal(calls_reserved(script_net, 1, 1), 125000);
	assert_null(router1->node->lsps);
	assert_string_equal(script_sessions(), "");
	script_say(UP, RSVP_RESV_CONF, FLOW "0601 c613ff01 00000000|" CONFIRM FF FLOWSPEC FROM);
	assert_sent(script_expect(DOWN, RSVP_RESV_CONF,
				  FLOW "0601 c613ff01 00000000|" CONFIRM FF FLOWSPEC FROM),
		    "198.18.1.1", "198.19.255.3", true);

	/* No more than the sender sends, but the Guaranteed service at R. */
	script_say(DOWN, RSVP_RESV, FLOW HOP_DOWN TIME FF DOUBLE FROM);
	assert_int_equal(calls_reserved(script_net, 1, 1), 125000);
	script_say(DOWN, RSVP_RESV, FLOW HOP_DOWN TIME FF GUARANTEED("48742400") FROM);
	assert_int_equal(calls_reserved(script_net, 1, 1), 250000);
	script_say(DOWN, RSVP_RESV, FLOW HOP_DOWN TIME FF GUARANTEED("48742440") FROM);
	assert_int_equal(error_of(DOWN, RSVP_RESV_ERR), 0x01010002);
	assert_int_equal(calls_reserved(script_net, 1, 1), 250000);

	script_discard();
	limit(1000);
	script_run(5);
	assert_int_equal(error_of(DOWN, RSVP_RESV_ERR), 0x00020005);
	script_expect(UP, RSVP_RESV_TEAR, FLOW OUR_HOP_UP FF GUARANTEED("48742400") FROM);
	script_say(UP, RSVP_PATH_TEAR, FLOW HOP_UP SOURCE);
	script_expect(DOWN, RSVP_PATH_TEAR, FLOW OUR_HOP_DOWN SOURCE TSPEC);
	assert_string_equal(reservations(), "");
}

static void wildcard_covers_every_sender(void **state)
{
	script_say(UP, RSVP_PATH, FLOW_PATH);
	script_say(UP, RSVP_PATH, FLOW HOP_UP TIME SOURCE2 TSPEC);
	script_say(DOWN, RSVP_RESV, FLOW HOP_DOWN TIME WF DOUBLE);
	script_expect(UP, RSVP_RESV, FLOW OUR_HOP_UP TIME WF DOUBLE);
	assert_null(script_take(UP, RSVP_RESV));
	assert_int_equal(calls_reserved(script_net, 1, 1), 250000);
	script_say(DOWN, RSVP_RESV, FLOW HOP_DOWN TIME SE FLOWSPEC FROM);
	assert_int_equal(error_of(DOWN, RSVP_RESV_ERR), 0x01050011);
	script_say(DOWN, RSVP_RESV_TEAR, FLOW HOP_DOWN WF);
	script_expect(UP, RSVP_RESV_TEAR, FLOW OUR_HOP_UP WF DOUBLE);
	assert_null(script_take(UP, RSVP_RESV_TEAR));
	assert_int_equal(calls_reserved(script_net, 1, 1), 0);
	script_say(DOWN, RSVP_RESV, FLOW HOP_DOWN TIME FF FLOWSPEC FROM FROM2);
	assert_int_equal(calls_reserved(script_net, 1, 1), 250000);
	script_run(SECONDS(158));
	assert_string_equal(reservations(), "");
	assert_int_equal(calls_reserved(script_net, 1, 1), 0);
}

/* RFC 2207 section 3, RFC 3175 sections 3.3 and 3.4, RFC 4860 section 2.1 */
static void other_kinds_pass_as_they_came(void **state)
{
	static const char *const cases[][3] = {
		{ "0103 c613ff03 32 00 0007|", "0b04 c613ff01 deadbeef|",
		  "virtual-port 7 protocol 50 spi 0xdeadbeef" },
		{ "0109 c613ff03 0000002e|", "0b09 c613ff01|", "to 198.19.255.3 dscp 46" },
		{ "0111 c613ff03 0000 2802 0000 0009 01020304|", "0b09 c613ff01|",
		  "virtual-port 9 dscp 10" },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		script_say(UP, RSVP_PATH, "%s" HOP_UP TIME "%s" TSPEC, cases[i][0], cases[i][1]);
		script_expect(DOWN, RSVP_PATH, "%s" OUR_HOP_DOWN TIME "%s" TSPEC, cases[i][0],
			      cases[i][1]);
		assert_contains(reservations(), cases[i][2]);
	}
}

static void router_without_rsvp_breaks_the_adspec(void **state)
{
	size_t len;
	uint8_t *data = script_build(&len, RSVP_PATH, FLOW_PATH FIRST_ADSPEC);

	data[4] = 255;
	script_inject(UP, data, len);
	script_expect(DOWN, RSVP_PATH,
		      FLOW OUR_HOP_DOWN TIME SOURCE TSPEC ADSPEC("80", "02", "7f800000", "05dc",
								 "00"));
}

static void aggregator_addresses_the_deaggregator(void **state)
{
#define TO_DEAGGREGATOR IF_ID("c613ff02", "c613ff02", "01")
#define FROM_DEAGGREGATOR IF_ID("c613ff03", "c613ff02", "01")
	struct aggregate_config policy = { "t", .services = BIT(TUNNEL_CONTROLLED_LOAD) };
	struct tunnel_config config = rnet_tunnel("t", 2);
	const struct tunnel *tunnel;

	config.request.bandwidth = 125000;
	tunnel = rnet_set(script_net, 1, &config);
	aggregate_set(&router1->tunnels, &policy);
	script_run(5);
	script_say(UP, RSVP_PATH, FLOW_PATH);
	assert_int_equal(error_of(UP, RSVP_PATH_ERR), 0x00180005);
	script_say(DOWN, RSVP_RESV,
		   "0107 c613ff03 00000001 c613ff02|" HOP_DOWN TIME SE FLOWSPEC
		   "0a07 c613ff02 %08x|" LABEL("00000063"),
		   tunnel->pending->id);
	script_discard();

	script_say(UP, RSVP_PATH, FLOW_PATH FIRST_ADSPEC);
	assert_sent(script_expect(DOWN, RSVP_PATH,
				  FLOW TO_DEAGGREGATOR TIME SOURCE TSPEC
					  ADSPEC("00", "02", "47f42400", "05d8", "80")),
		    "198.19.255.2", "198.19.255.3", false);
	say_routed(DOWN, RSVP_RESV, FLOW FROM_DEAGGREGATOR TIME SE DOUBLE FROM);
	assert_int_equal(error_of(DOWN, RSVP_RESV_ERR), 0x00010002);
	assert_null(script_take(UP, RSVP_RESV));
	assert_null(router1->node->flows);
	say_routed(DOWN, RSVP_RESV, FLOW "0301 c613ff03 00000000|" TIME CONFIRM FF FLOWSPEC FROM);
	script_expect(UP, RSVP_RESV, FLOW OUR_HOP_UP TIME CONFIRM FF FLOWSPEC FROM);
	assert_int_equal(sim_lsp(router1->node, router1->node->flows->entry.label)->hops->labels[0],
			 0x63);
	/* The link has the tunnel's bandwidth, and not the reservation's as well. */
	assert_int_equal(calls_reserved(script_net, 1, 1), 125000);
	script_say(UP, RSVP_RESV_CONF, FLOW "0601 c613ff01 00000000|" CONFIRM FF FLOWSPEC FROM);
	assert_sent(script_take(DOWN, RSVP_RESV_CONF), "198.19.255.2", "198.19.255.3", false);
	script_say(UP, RSVP_PATH_TEAR, FLOW HOP_UP SOURCE);
	assert_sent(script_expect(DOWN, RSVP_PATH_TEAR, FLOW TO_DEAGGREGATOR SOURCE TSPEC),
		    "198.19.255.2", "198.19.255.3", false);
	assert_null(router1->node->flows);
}

static void deaggregator_checks_the_tunnel(void **state)
{
#define BY(hop, id)                     \
	FLOW IF_ID(hop, "c613ff01", id) \
	TIME SOURCE TSPEC FIRST_ADSPEC
#define BACK(id) FLOW IF_ID("c613ff02", "c613ff01", id)
	size_t len;
	uint8_t *data = script_build(&len, RSVP_PATH, BY("c613ff01", "09"));

	/* It knows no tunnel, so it cannot check; and the TTL shows a router in between. */
	data[4] = 255;
	rnet_inject_from(script_net, 1, 0, sim_id(0, AF_INET), sim_id(1, AF_INET), data, len);
	script_run(5);
	assert_sent(script_expect(DOWN, RSVP_PATH,
				  FLOW OUR_HOP_DOWN TIME SOURCE TSPEC ADSPEC("00", "02", "7f800000",
									     "05dc", "00")),
		    "198.19.255.1", "198.19.255.3", true);
	script_say(DOWN, RSVP_RESV, FLOW HOP_DOWN TIME FF FLOWSPEC FROM);
	assert_sent(script_expect(UP, RSVP_RESV, BACK("09") TIME FF FLOWSPEC FROM), "198.19.255.2",
		    "198.19.255.1", false);
	assert_int_equal(calls_reserved(script_net, 1, 1), 125000);

	script_say(UP, RSVP_PATH, SESSION_HERE HOP_UP TIME REQUEST SENDER TSPEC);
	say_routed(UP, RSVP_PATH, BY("c613ff01", "07"));
	assert_null(script_take(UP, RSVP_PATH_ERR));
	say_routed(UP, RSVP_PATH, BY("c613ff01", "08"));
	script_expect(UP, RSVP_PATH_ERR, BACK("08") OUR_ERROR("18 0010") SOURCE TSPEC);
	say_routed(UP, RSVP_PATH, BY("c613ff03", "07"));
	assert_int_equal(error_of(DOWN, RSVP_PATH_ERR), 0x00180010);
	assert_contains(reservations(), "deaggregator state reserved");
}

static void bad_paths_are_refused(void **state)
{
	static const struct {
		const char *path;
		uint32_t error;
	} cases[] = {
		{ "0101 c613ff03 00 00 1388|" HOP_UP TIME SOURCE TSPEC, 0x174805 },
		{ "0101 c613ff03 11 00 0000|" HOP_UP TIME SOURCE TSPEC, 0x174805 },
		{ "0101 c613ff03 2f 00 1388|" HOP_UP TIME SOURCE TSPEC, 0x174805 },
		{ "0103 c613ff03 11 00 0001|" HOP_UP TIME "0b04 c613ff01 00000001|" TSPEC,
		  0x174805 },
		{ "0103 c613ff03 32 00 0001|" HOP_UP TIME "0b04 c613ff01 00000000|" TSPEC,
		  0x174805 },
		{ FLOW HOP_UP TIME "0b09 c613ff01|" TSPEC, 0x0e0b09 },
		{ FLOW HOP_UP TIME SOURCE "0c02 00000003 06000002 80000001 000005dc|", 0x150002 },
		{ "0101 c6126301 11 00 1388|" HOP_UP TIME SOURCE TSPEC, 0x180005 },
		{ "0101 e8010101 11 00 1388|" HOP_UP TIME SOURCE TSPEC, 0x174804 },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		script_say(UP, RSVP_PATH, "%s", cases[i].path);
		assert_int_equal(error_of(UP, RSVP_PATH_ERR), cases[i].error);
	}
	assert_contains(router1->node->log, "multicast sessions are not supported");
	script_say(UP, RSVP_PATH,
		   FLOW "0303 c6120001 00000000 00030008 c613ff01|" TIME SOURCE TSPEC);
	script_say(UP, RSVP_PATH, FLOW HOP_UP TIME REQUEST SOURCE TSPEC);
	script_say(UP, RSVP_PATH, "0102 c613ff03 11001388|" HOP_UP TIME SOURCE TSPEC);
	assert_int_equal(script_counter(UP, "malformed"), 3);
	script_expect_nothing();
	assert_string_equal(reservations(), "");
}

static void edge_trusts_nothing(void **state)
{
	script_establish();
	router1->edges = BIT(0);
	rnet_configure(script_net, 1);
	script_run(SECONDS(2));
	assert_string_equal(script_sessions(), "");
	script_discard();
	script_say(UP, RSVP_PATH, PATH);
	say_routed(UP, RSVP_PATH, BY("c613ff01", "07"));
	say_routed(UP, RSVP_RESV, FLOW FROM_DEAGGREGATOR TIME FF FLOWSPEC FROM);
	assert_int_equal(script_counter(UP, "untrusted"), 3);
	script_expect_nothing();

	/* A flow from the core to a host is not the host's to take over. */
#define INBOUND(hop) "0101 c613ff01 11001388|" hop TIME "0b01 c613ff03 00000fa0|" TSPEC
	script_say(DOWN, RSVP_PATH, INBOUND(HOP_DOWN));
	script_say(UP, RSVP_PATH, INBOUND(HOP_UP));
	assert_int_equal(error_of(UP, RSVP_PATH_ERR), 0x020003);
	assert_contains(reservations(), "in 198.18.1.2");
}

static void sender_has_ports_or_none(void **state)
{
	script_say(UP, RSVP_PATH, FLOW_PATH);
	script_say(UP, RSVP_PATH, FLOW HOP_UP TIME "0b01 c613ff01 00000000|" TSPEC);
	assert_int_equal(error_of(UP, RSVP_PATH_ERR), 0x080000);
}

static void host_speaks_for_itself_alone(void **state)
{
#define HOP_OTHER "0301 c6120009 00000000|"
	const struct addr other = addr_from_v4(0xc6120009);
	const uint8_t *data;
	size_t len;

	router1->edges = BIT(0);
	rnet_configure(script_net, 1);
	script_say(UP, RSVP_PATH,
		   "0101 c613ff01 11001388|" HOP_UP TIME "0b01 c613ff03 00000fa0|" TSPEC);
	assert_int_equal(error_of(UP, RSVP_PATH_ERR), 0x020003);
	script_say(UP, RSVP_PATH, FLOW_PATH);

	/* Another host on the link, under its own name and then under the first one's. */
	data = script_build(&len, RSVP_PATH, FLOW HOP_OTHER TIME SOURCE TSPEC);
	rnet_inject_from(script_net, 1, 0, other, sim_id(2, AF_INET), data, len);
	assert_int_equal(script_counter(UP, "refused"), 2);
	data = script_build(&len, RSVP_PATH_TEAR, FLOW HOP_UP SOURCE);
	rnet_inject_from(script_net, 1, 0, other, sim_id(2, AF_INET), data, len);
	assert_int_equal(script_counter(UP, "untrusted"), 1);
	assert_contains(reservations(), "in 198.18.0.1");

	script_say(UP, RSVP_PATH_TEAR, FLOW HOP_UP SOURCE "f001 %04096d|", 0);
	assert_int_equal(script_counter(UP, "untrusted"), 2);
	assert_contains(reservations(), "in 198.18.0.1");
}

static void errors_count_against_the_rate(void **state)
{
	unsigned int errors = 0;

	router1->edges = BIT(0);
	router1->config.max_rate = 2;
	rnet_configure(script_net, 1);
	script_say(UP, RSVP_RESV, FLOW HOP_UP TIME FF FLOWSPEC FROM FROM FROM FROM FROM);
	while (script_take(UP, RSVP_RESV_ERR))
		errors++;
	assert_int_equal(errors, 2);
}

static void edge_has_limits(void **state)
{
	router1->edges = BIT(0);
	router1->config.max_reservations = 3;
	router1->config.max_rate = 5;
	rnet_configure(script_net, 1);
	for (unsigned int port = 1; port <= 8; port++)
		script_say(UP, RSVP_PATH, "0101 c613ff03 1100%04x|" HOP_UP TIME SOURCE TSPEC, port);
	assert_int_equal(error_of(UP, RSVP_PATH_ERR), 0x173275);
	assert_int_equal(script_counter(UP, "reservations"), 3);
	assert_int_equal(script_counter(UP, "over_limit"), 2);
	assert_int_equal(script_counter(UP, "over_rate"), 3);
	/* On a core device the tunnels' own messages are not counted. */
	for (unsigned int i = 0; i < 8; i++)
		script_say(DOWN, RSVP_RESV, RESV);
	assert_int_equal(script_counter(DOWN, "over_rate"), 0);
	script_run(200);
	script_say(UP, RSVP_PATH_TEAR, "0101 c613ff03 11000001|" HOP_UP SOURCE);
	assert_int_equal(script_counter(UP, "reservations"), 2);
}

static void host_send(void *driver, const struct rsvp_packet *packet)
{
	assert_int_equal(packet->ifindex, 0);
	++*(unsigned int *)driver;
	rnet_inject_from(script_net, 1, 1, packet->src, packet->dst, packet->data, packet->len);
}

/* Hands the host what router 1 has sent it, and lets both act. */
static void host_turn(struct rsvp_host *host, unsigned int type)
{
	rsvp_receive(host->rsvp, script_take(DOWN, type));
	host->router.clock.now += 5;
	clock_run(&host->router.clock, UINT32_MAX);
	script_run(5);
}

static void host_answers_its_own_session_alone(void **state)
{
	const struct rsvp_host_config config = { sim_id(2, AF_INET), .now = 1 };
	struct rsvp_request request = { .kind = RSVP_KIND_PORTS,
					.dst = config.addr,
					.protocol = IPPROTO_UDP,
					.dst_port = 5000,
					.confirm = true,
					.has_priority = true,
					.priority = 300 };
	unsigned int sent = 0;
	struct rsvp_host *host = rsvp_host_create(&config, host_send, &sent);
	struct rsvp_call *call = rsvp_call_open(host->rsvp, &request, NULL, NULL);

	assert_null(rsvp_call_open(host->rsvp, &request, NULL, NULL));
	script_say(UP, RSVP_PATH, "0101 c613ff03 11001389|" HOP_UP TIME SOURCE TSPEC);
	host_turn(host, RSVP_PATH);
	assert_int_equal(sent, 0);
	script_say(UP, RSVP_PATH, FLOW_PATH);
	host_turn(host, RSVP_PATH);
	assert_string_equal(call_text(call), "asked for 1Mbit, controlled-load");
	/* RFC 3181 section 4 */
	script_expect(UP, RSVP_RESV,
		      FLOW OUR_HOP_UP TIME CONFIRM
		      "0e01 00080000 000c0001 00010000 012c012c|" FF FLOWSPEC FROM);
	script_say(UP, RSVP_RESV_CONF, FLOW "0601 c613ff01 00000000|" CONFIRM FF FLOWSPEC FROM);
	host_turn(host, RSVP_RESV_CONF);
	assert_string_equal(call_text(call), "reserved 1Mbit, controlled-load");
	rsvp_call_close(call);
	rsvp_host_destroy(host);
	assert_int_equal(calls_reserved(script_net, 1, 1), 0);

	assert_null(rsvp_request_check(&request));
	request.dst = addr_from_v4(0xe8010101);
	assert_string_equal(rsvp_request_check(&request), "multicast sessions are not supported");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCRIPT_TEST(router_reserves_on_its_link),
		SCRIPT_TEST(wildcard_covers_every_sender),
		SCRIPT_TEST(other_kinds_pass_as_they_came),
		SCRIPT_TEST(router_without_rsvp_breaks_the_adspec),
		SCRIPT_TEST(aggregator_addresses_the_deaggregator),
		SCRIPT_TEST(deaggregator_checks_the_tunnel),
		SCRIPT_TEST(bad_paths_are_refused),
		SCRIPT_TEST(edge_trusts_nothing),
		SCRIPT_TEST(sender_has_ports_or_none),
		SCRIPT_TEST(host_speaks_for_itself_alone),
		SCRIPT_TEST(errors_count_against_the_rate),
		SCRIPT_TEST(edge_has_limits),
		SCRIPT_TEST(host_answers_its_own_session_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
