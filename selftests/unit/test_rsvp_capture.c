// SPDX-License-Identifier: GPL-2.0
/* RSVP in packet captures: other routers' for us to read, and ours for tshark. */
#include <glob.h>
#include <unistd.h>

#include "pcap.h"
#include "rsvp_tour.h"

#define CISCO PCAP_CAPTURES "/wswiki-mpls-te.pcap"
#define PLAIN PCAP_CAPTURES "/wswiki-rsvp-path-resv.pcap"
/* Cisco's ResvTear Confirm, which no RFC has. */
#define TYPE_PROPRIETARY 10

static bool record(struct rnet *net, unsigned int from, const struct rsvp_packet *packet)
{
	const struct pcap_packet ip = {
		.time = net->sim->clock.now,
		.src = packet->src,
		.dst = packet->dst,
		.protocol = IPPROTO_RSVP,
		.ttl = packet->ttl,
		.router_alert = packet->router_alert,
		.payload = wire_reader(packet->data, packet->len),
	};

	pcap_write(net->tap_data, &ip);
	return true;
}

/* ../host/rsvp_messages.sh names a file in RSVP_PCAP, and has tshark read it. */
static void every_kind_is_sent(void **state)
{
	FILE *file = pcap_create(getenv("RSVP_PCAP") ?: "/dev/null");
	struct rnet *net = rsvp_tour_begin(record, file);

	rsvp_tour_continue(net);
	for (unsigned int type = 0; type < RSVP_TYPE_COUNT; type++) {
		if (rsvp_type_name(type) && type != RSVP_BUNDLE)
			assert_true(net->routers[1].sent[type]);
	}
	rnet_destroy(net);
	assert_int_equal(fclose(file), 0);
}

/* The same, in RSVP_AGGREGATION_PCAP. */
static void aggregation_is_recorded(void **state)
{
	FILE *file = pcap_create(getenv("RSVP_AGGREGATION_PCAP") ?: "/dev/null");

	rsvp_tour_aggregation(record, file);
	assert_int_equal(fclose(file), 0);
}

struct tally {
	unsigned int decoded, other_session, unknown_type;
};

static void classify(const struct pcap_packet *packet, void *data)
{
	struct tally *tally = data;
	struct rsvp_message msg;
	const char *fault;

	if (packet->protocol != IPPROTO_RSVP)
		return;
	fault = rsvp_message_read(&msg, packet->payload);
	if (fault) {
		assert_int_equal(packet->payload.next[1], TYPE_PROPRIETARY);
		tally->unknown_type++;
	} else if (msg.refusal.code) {
		/* Point-to-multipoint. */
		assert_int_equal(msg.refusal.code, ERROR_UNKNOWN_CTYPE);
		assert_int_equal(msg.refusal.value, 0x010d);
		tally->other_session++;
	} else {
		tally->decoded++;
	}
}

static void need_captures(void)
{
	if (access(CISCO, R_OK)) {
		printf("# there are no captures in " PCAP_CAPTURES "\n");
		skip();
	}
}

/* The totals are tshark's. */
static void foreign_rsvp_is_decoded(void **state)
{
	struct tally tally = {};
	glob_t found;

	need_captures();
	assert_int_equal(glob(PCAP_CAPTURES "/*.pcap", 0, NULL, &found), 0);
	for (size_t i = 0; i < found.gl_pathc; i++)
		pcap_read(found.gl_pathv[i], classify, &tally);
	globfree(&found);
	assert_int_equal(tally.decoded, 8 + 5 + 50 + 9);
	assert_int_equal(tally.other_session, 5);
	assert_int_equal(tally.unknown_type, 1);
}

static void add_addr(struct rnet *net, unsigned int router, int ifindex, const char *text)
{
	struct link_addr addr;

	assert_true(addr_parse(text, &addr.addr));
	addr.subnet = ifindex == SIM_LOOPBACK ? prefix_of_host(&addr.addr) :
						prefix_make(&addr.addr, 30);
	link_addr_add(&net->sim->nodes[router].router, ifindex, &addr);
}

struct replay {
	struct rnet *net;
	unsigned int paths, tears;
};

/* The captured head end is router 0, which is not started. */
static void replay_downstream(const struct pcap_packet *ip, void *data)
{
	const struct rsvp_packet packet = { RNET_IFINDEX(0),  ip->src,	       ip->dst,
					    ip->dst,	      ip->ttl,	       ip->router_alert,
					    ip->payload.next, ip->payload.left };
	struct replay *replay = data;
	struct rnet *net = replay->net;

	if (ip->protocol != IPPROTO_RSVP || !ip->router_alert || packet.data[1] == TYPE_PROPRIETARY)
		return;
	rsvp_receive(net->routers[1].rsvp, &packet);
	sim_run(net->sim, 100);
	if (packet.data[1] == RSVP_PATH_TEAR) {
		assert_null(net->sim->nodes[1].lsps);
		assert_string_equal(rnet_sessions(net, 2, false), "");
		replay->tears++;
		return;
	}
	assert_contains(rnet_sessions(net, 1, false),
			"session sys17-3_t1 from 17.3.3.3 to 16.2.2.2");
	assert_contains(rnet_sessions(net, 1, false), "transit state up");
	assert_contains(rnet_sessions(net, 2, false), "egress state up");
	assert_int_equal(HASH_COUNT(net->sim->nodes[1].lsps), 1);
	assert_string_equal(ADDR_TEXT(&net->sim->nodes[1].lsps->hops->via), "204.0.0.1");
	assert_true(net->routers[1].sent[RSVP_RESV] && !net->routers[1].sent[RSVP_PATH_ERR]);
	replay->paths++;
}

/* Router 1 is the first hop of the explicit routes, and router 2 all the others. */
static void foreign_rsvp_sets_up_an_lsp(void **state)
{
	static const char *const rest[] = { "203.0.0.1", "207.0.0.1", "202.0.0.1",
					    "201.0.0.1", "200.0.0.1", "16.2.2.2" };
	struct replay replay = {};

	need_captures();
	replay.net = rnet_create("01 12", 1);
	rnet_start(replay.net, 1);
	rnet_start(replay.net, 2);
	add_addr(replay.net, 1, RNET_IFINDEX(0), "210.0.0.2");
	add_addr(replay.net, 1, RNET_IFINDEX(1), "204.0.0.2");
	add_addr(replay.net, 2, RNET_IFINDEX(1), "204.0.0.1");
	for (unsigned int i = 0; i < ARRAY_SIZE(rest); i++)
		add_addr(replay.net, 2, SIM_LOOPBACK, rest[i]);
	pcap_read(CISCO, replay_downstream, &replay);
	assert_int_equal(replay.paths, 28);
	assert_int_equal(replay.tears, 1);
	rnet_destroy(replay.net);
}

/* The captured router is 0, and the receiver 2. Neither is started. */
static void replay_plain(const struct pcap_packet *ip, void *data)
{
	struct rnet *net = data;

	if (ip->protocol != IPPROTO_RSVP)
		return;
	rnet_inject_from(net, 1, ip->payload.next[1] == RSVP_RESV, ip->src, ip->dst,
			 ip->payload.next, ip->payload.left);
	sim_run(net->sim, 100);
}

/* Router 1 is put between the two, on whose subnet it has both links. */
static void foreign_rsvp_sets_up_a_reservation(void **state)
{
	struct link_addr towards = { addr_from_v4(0x0a010c03) };
	struct rnet *net;

	need_captures();
	net = rnet_create("01 12", 1);
	rnet_start(net, 1);
	for (unsigned int wire = 0; wire < 2; wire++) {
		const struct addr peer = addr_from_v4(0x0a010c02 - wire);

		towards.subnet = prefix_of_host(&peer);
		link_addr_add(&net->sim->nodes[1].router, RNET_IFINDEX(wire), &towards);
	}
	pcap_read(PLAIN, replay_plain, net);
	assert_contains(rnet_reservations(net, 1, false),
			"from 10.1.24.4 port 16388 to 10.1.12.1 port 16388 protocol 17 transit state reserved");
	assert_int_equal(calls_reserved(net, 1, 1), 6000);
	assert_true(net->routers[1].sent[RSVP_RESV]);
	assert_int_equal(net->routers[1].sent[RSVP_RESV_CONF], 1);
	assert_false(net->routers[1].sent[RSVP_PATH_ERR] || net->routers[1].sent[RSVP_RESV_ERR]);
	rnet_destroy(net);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_kind_is_sent),
		cmocka_unit_test(aggregation_is_recorded),
		cmocka_unit_test(foreign_rsvp_is_decoded),
		cmocka_unit_test(foreign_rsvp_sets_up_a_reservation),
		cmocka_unit_test(foreign_rsvp_sets_up_an_lsp),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
