// SPDX-License-Identifier: GPL-2.0
/* Many LSPs at once. What is checked is counts of messages, never the time that they take. */
#include <sys/param.h>

#include "rsvp_script.h"

#define TUNNELS 3000
#define SLICE 5

/* @most is the greatest number of packets that one router sent on one link in a SLICE. */
static struct {
	uint64_t slice;
	unsigned int counts[3][2];
	unsigned int most;
} meter;

static bool measure(struct rnet *net, unsigned int from, const struct rsvp_packet *packet)
{
	unsigned int *count = &meter.counts[from][packet->ifindex - RNET_IFINDEX(0)];

	if (meter.slice != net->sim->clock.now / SLICE)
		memset(meter.counts, 0, sizeof(meter.counts));
	meter.slice = net->sim->clock.now / SLICE;
	++*count;
	meter.most = MAX(meter.most, *count);
	return true;
}

static struct rnet *many_tunnels(bool reduction, unsigned int routers)
{
	struct rnet *net = rnet_create("01 12", 1);
	struct tunnel_config config = rnet_tunnel("", 2);
	unsigned int i;

	for (i = 0; i < routers; i++) {
		net->routers[i].config.no_reduction = !reduction;
		rnet_start(net, i);
	}
	meter.most = 0;
	net->tap = measure;
	config.route_count = 0;
	for (i = 0; i < TUNNELS; i++) {
		snprintf(config.name, sizeof(config.name), "t%u", i);
		rnet_set(net, 0, &config);
	}
	return net;
}

static void bulk_is_paced(void **state)
{
	struct rnet *net = many_tunnels(*state, 3);
	struct sim_node *transit = &net->sim->nodes[1];
	unsigned long packets;

	sim_run(net->sim, SECONDS(3));
	assert_int_equal(HASH_COUNT(transit->lsps), TUNNELS);
	if (*state) {
		packets = net->routers[1].sent[RSVP_PATH] + net->routers[1].sent[RSVP_RESV];
		sim_run(net->sim, SECONDS(180));
		assert_int_equal(net->routers[1].sent[RSVP_PATH] + net->routers[1].sent[RSVP_RESV],
				 packets);
		assert_in_range(net->routers[1].sent[RSVP_SREFRESH], 1, 6 * 2 * 20);
	}
	rnet_crash(net, 1);
	rnet_start(net, 1);
	sim_run(net->sim, SECONDS(6));
	assert_int_equal(HASH_COUNT(transit->lsps), TUNNELS);

	rsvp_stop(net->routers[1].rsvp);
	assert_false(rsvp_has_stopped(net->routers[1].rsvp));
	for (packets = 0; !rsvp_has_stopped(net->routers[1].rsvp); packets++) {
		assert_in_range(packets, 0, 100);
		sim_run(net->sim, 100);
	}
	sim_run(net->sim, 10);
	assert_string_equal(rnet_sessions(net, 2, false), "");
	assert_in_range(meter.most, 50, 110);
	rnet_destroy(net);
}

static void slow_neighbor_is_not_flooded(void **state)
{
	struct rnet *net = many_tunnels(true, 1);
	size_t len;
	const uint8_t *data = script_build(&len, CAPABLE | RSVP_HELLO, "1601 00000001 00000000|");

	rnet_inject(net, 0, 0, data, len);
	sim_run(net->sim, 400);
	assert_int_equal(net->routers[0].sent[RSVP_PATH], 128);
	/* Hellos do not wait behind the rest. */
	net->routers[0].sent[RSVP_HELLO] = 0;
	sim_run(net->sim, SECONDS(9));
	assert_int_equal(net->routers[0].sent[RSVP_HELLO], 3);
	rnet_destroy(net);
}

static void lsps_have_a_limit(void **state)
{
	struct tunnel_config config = rnet_tunnel("own", 2);
	struct tunnel *tunnel;
	size_t len;
	uint8_t *data = script_build(&len, RSVP_PATH,
				     SESSION_HERE HOP_UP TIME REQUEST SENDER TSPEC);

	/* One too many for the first link, and then by the second, one too many for the router. */
	for (uint32_t i = 0; i < RSVP_MAX_LSPS + 2; i++) {
		memcpy(data + 20, &i, sizeof(i));
		rnet_inject(script_net, 1, i > RSVP_MAX_DEV_LSPS, data, len);
		if (i == RSVP_MAX_DEV_LSPS)
			data = script_build(&len, RSVP_PATH,
					    SESSION_HERE HOP_DOWN TIME REQUEST SENDER TSPEC);
	}
	assert_int_equal(script_counter(UP, "over_limit"), 1);
	assert_int_equal(script_counter(DOWN, "over_limit"), 1);
	assert_contains(script_net->sim->nodes[1].log, "too many LSPs");
	/* Its own tunnels do not depend on what peers have left. */
	tunnel = rnet_set(script_net, 1, &config);
	script_run(5);
	assert_non_null(tunnel->pending);
	/* With the links down, the end of the test has no tears to make. */
	sim_wire_set(script_net->sim, 1, false);
	sim_wire_set(script_net->sim, 0, false);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		{ "bulk_is_paced, with reduction", bulk_is_paced, .initial_state = (void *)1 },
		{ "bulk_is_paced, without", bulk_is_paced },
		cmocka_unit_test(slow_neighbor_is_not_flooded),
		SCRIPT_TEST(lsps_have_a_limit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
