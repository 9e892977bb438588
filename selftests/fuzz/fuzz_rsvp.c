// SPDX-License-Identifier: GPL-2.0
/*
 * Three routers have tunnels up. The input is a list of steps, each a message for one of them, as
 * from its neighbour, an event, and a pause. What a router makes of a message reaches the others.
 * The simulated kernel judges every change, and nothing may be left at the end.
 *
 * If the first step has its own bit for that, the routers are instead an Aggregator, a core router
 * and a Deaggregator, between two hosts that have calls up. Otherwise it may make the three
 * routers' links label controlled.
 *
 * A step is a &struct step, a 16-bit length, and the message.
 */
#include <limits.h>
#include <sys/param.h>

#include "../unit/rsvp_tour.h"

#define MAX_STEPS 24
#define INTEGRITY_HEADER "\x00\x24\x04\x01"
#define SIGNED_SIZE 44

struct step {
	uint8_t port : 2;  /* wire times 2, plus 1 for its downstream end */
	uint8_t pause : 2; /* see @pauses */
	uint8_t event : 4;
	uint8_t policy; /* for the router and its link, unless it is 0 */
	uint8_t calls : 1;
	uint8_t outer : 1;     /* with @calls: the message comes from the host on the other side */
	uint8_t ipv6 : 1;      /* the family of its IP header */
	uint8_t routed : 1;    /* it is between the ids of the Aggregator and the Deaggregator */
	uint8_t aggregate : 4; /* see aggregate_change() */
	uint8_t dialects;      /* the wires on which the router speaks that of 1998 */
	uint8_t links;	       /* two bits for each wire: see controlled_net() */
};

enum event {
	EVENT_NONE,
	EVENT_RAW, /* the message's length, checksum and digest are left wrong */
	EVENT_KEYS,
	EVENT_WIRE,
	EVENT_RESTART,
	EVENT_DEV_OFF,
	EVENT_DEV_CHANGE,
	EVENT_MODEL,
	EVENT_LABELS,
	EVENT_PSCS,
	EVENT_ID,
	EVENT_LABEL_LOST,
	EVENT_MTU,
	EVENT_SHOW,
	EVENT_ADDRESS,
	EVENT_LONG_PAUSE,
};

static const unsigned int pauses[] = { 0, 10, 600, 4000 };

static void reconfigure(struct router *router, enum event event)
{
	struct router_config config = router->config;

	if (event == EVENT_MODEL) {
		config.model = config.model == MPLSDS_MODEL_PIPE ? MPLSDS_MODEL_UNIFORM :
								   MPLSDS_MODEL_PIPE;
		config.null = (config.null + 1) % 3;
	} else if (event == EVENT_LABELS) {
		config.label_min += 100;
		config.label_max = config.label_min + 3;
	} else if (event == EVENT_PSCS) {
		config.pscs ^= BIT(MPLSDS_PSC_DF) | BIT(MPLSDS_PSC_AF1);
	} else {
		config.id = config.id.family ? (struct addr){} : addr_from_v4(0xc613fe01);
	}
	router_configure(router, &config);
}

static void happen(struct rnet *net, unsigned int index, unsigned int wire, enum event event)
{
	struct link_addr egress = { sim_id(2, AF_INET) };
	struct rnet_router *router = &net->routers[index];
	struct sim_node *node = router->node;
	struct link_state link = link_find(&node->router, RNET_IFINDEX(wire))->state;

	switch (event) {
	case EVENT_NONE:
	case EVENT_RAW:
		break;
	case EVENT_KEYS:
		rsvp_tour_authenticate(net);
		break;
	case EVENT_WIRE:
		sim_wire_set(net->sim, wire, !link.up);
		break;
	case EVENT_RESTART:
		rnet_crash(net, index);
		rnet_start(net, index);
		break;
	case EVENT_DEV_OFF:
		rsvp_dev_del(router->rsvp, link.name);
		break;
	case EVENT_DEV_CHANGE:
		router->config.no_reduction = !router->config.no_reduction;
		router->config.override = !router->config.override;
		router->config.refresh = router->config.refresh == 2 ? 30 : 2;
		rnet_configure(net, index);
		break;
	case EVENT_LABEL_LOST:
		if (node->lsps)
			router_label_lost(&node->router, node->lsps->entry.label);
		break;
	case EVENT_MTU:
		link.mtu = link.mtu == 68 ? 250 : 68;
		link_set(&node->router, &link);
		break;
	case EVENT_SHOW:
		rnet_sessions(net, index, wire);
		rnet_reservations(net, index, wire);
		rnet_neighbors(net, index, wire);
		break;
	case EVENT_ADDRESS:
		egress.subnet = prefix_of_host(&egress.addr);
		(index == 2 ? link_addr_remove : link_addr_add)(&node->router, SIM_LOOPBACK,
								&egress);
		break;
	case EVENT_LONG_PAUSE:
		sim_run(net->sim, SECONDS(40));
		break;
	default:
		reconfigure(&node->router, event);
	}
}

static void restrict_to(struct router *router, unsigned int wire, uint8_t bits)
{
	const struct te_class_conf class = { bits & BIT(4), bits & BIT(5) ? 5 : 0, 7,
					     bits & BIT(6) ? BIT(MPLSDS_PSC_EF) : 0 };
	struct te_dev_conf conf = {
		.bandwidth = 100000ULL * (bits & 7),
		.bc[5] = 50000ULL * (bits & 7),
		.psc[MPLSDS_PSC_EF] = 2500,
		.has_bc = BIT(5),
		.has_psc = bits & BIT(7) ? BIT(MPLSDS_PSC_EF) : 0,
		.rdm = bits & BIT(3),
	};

	snprintf(conf.dev, sizeof(conf.dev), "eth%u", wire);
	policy_dev_set(router, &conf);
	policy_class_set(router, class.class_type, &class);
}

static void aggregate_change(struct rnet *net, unsigned int bits)
{
	struct tunnel_config tunnel = calls_tunnel("voice", bits & 8 ? AF_INET6 : AF_INET,
						   CALL_RATE * (bits & 4 ? 2 : 8));
	struct tunnels *tunnels = &net->routers[AT_AGGREGATOR].tunnels;
	struct aggregate_config policy = calls_policy("voice");

	policy.proxy = bits % 4 % 3;
	policy.resize_min = CALL_RATE;
	policy.resize_max = bits % 4 == 3 ? 8 * CALL_RATE : 0;
	if (bits == 15)
		aggregate_del(tunnels, "voice");
	else if (bits == 14)
		tunnels_clear(tunnels);
	else
		calls_aggregate(net, &tunnel, &policy);
}

static void step_take(struct rnet *net, struct step step, struct wire_in message, bool calls)
{
	uint8_t family = step.ipv6 ? AF_INET6 : AF_INET;
	struct addr src, dst;
	unsigned int wire = step.port / 2, router = wire + step.port % 2;
	static uint8_t data[UINT16_MAX];
	struct wire_out out = wire_writer(data, sizeof(data));

	if (calls) {
		router = AT_AGGREGATOR + router;
		wire = step.outer && router != AT_CORE ? (router == AT_AGGREGATOR ? 0 : 3) :
							 wire + 1;
	}
	src = sim_wire_addr(net->sim, wire, 2 * wire + 1 - router, family);
	dst = sim_wire_addr(net->sim, wire, router, family);
	if (calls && step.routed) {
		src = sim_id(AT_AGGREGATOR + AT_DEAGGREGATOR - router, family);
		dst = sim_id(router, family);
	}
	if (calls && step.aggregate)
		aggregate_change(net, step.aggregate);
	wire_put_bytes(&out, message.next, message.left);
	if (step.event != EVENT_RAW) {
		rsvp_length_write(&out);
		wire_patch(&out, RSVP_CHECKSUM_OFFSET, 2, 0);
		if (out.len >= SIGNED_SIZE && !memcmp(data + RSVP_HEADER_SIZE, INTEGRITY_HEADER, 4))
			rnet_sign(data, out.len, &rsvp_tour_key);
	}
	if (net->routers[router].dialects != step.dialects) {
		net->routers[router].dialects = step.dialects;
		rnet_configure(net, router);
	}
	happen(net, router, wire, step.event);
	if (step.policy)
		restrict_to(&net->sim->nodes[router].router, wire, step.policy);
	rnet_inject_from(net, router, wire, src, dst, data, out.len);
	sim_run(net->sim, pauses[step.pause]);
}

/* The ranges are so small that they fill. */
static struct rnet *controlled_net(uint8_t links, rnet_tap_fn *tap, void *tap_data)
{
	const struct link_labels kinds[] = { {},
					     SIM_ATM(33, 36),
					     SIM_FR(10, 17, 20),
					     SIM_FR(23, LABEL_COUNT - 4, LABEL_COUNT - 1) };
	struct tunnel_config config = rnet_tunnel("gold", 2);
	struct rnet *net = rnet_create("01 12", 1);

	net->tap = tap;
	net->tap_data = tap_data;
	for (unsigned int wire = 0; wire < net->sim->wire_count; wire++)
		sim_wire_control(net->sim, wire, kinds[links >> 2 * wire & 3]);
	rnet_start_all(net);
	config.request.context = (struct context_spec){ CONTEXT_L_LSP, MPLSDS_PSC_AF1 };
	rnet_set(net, 0, &config);
	sim_run(net->sim, 10);
	return net;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct wire_in in = wire_reader(data, size), peek = in;
	struct call calls[RSVP_KINDS] = {};
	struct step first, step;
	struct rnet *net;
	size_t len;

	wire_get_bytes(&peek, &first, sizeof(first));
	if (first.calls) {
		net = calls_net(1);
		calls_voice(net, 8 * CALL_RATE);
	} else {
		net = first.links ? controlled_net(first.links, NULL, NULL) :
				    rsvp_tour_begin(NULL, NULL);
	}
	for (unsigned int kind = RSVP_KIND_PORTS; first.calls && kind < RSVP_KINDS; kind++) {
		struct rsvp_request request = call_request(kind, kind % 2 ? AF_INET : AF_INET6,
							   kind % 2 ? 10 : 11);

		request.style = (!(kind % 2) + kind) % 3;
		calls[kind] = call_place(net, request);
	}
	for (unsigned int i = 0; i < MAX_STEPS && in.left; i++) {
		wire_get_bytes(&in, &step, sizeof(step));
		len = wire_get16(&in);
		step_take(net, step, wire_take(&in, MIN(len, in.left)), first.calls);
	}
	for (unsigned int kind = RSVP_KIND_PORTS; first.calls && kind < RSVP_KINDS; kind++)
		call_clear(net, calls[kind]);
	rnet_destroy(net);
	return 0;
}

static void seed_write(const char *dir, struct step step, const struct rsvp_packet *packet,
		       bool bundled)
{
	const uint8_t bundle[RSVP_HEADER_SIZE] = { 0x11, RSVP_BUNDLE };
	uint16_t len = htons(packet->len + bundled * sizeof(bundle));
	static unsigned int count;
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/seed-%u", dir, count++);
	file = fopen(path, "wb");
	assert_non_null(file);
	fwrite(&step, sizeof(step), 1, file);
	fwrite(&len, sizeof(len), 1, file);
	fwrite(bundle, sizeof(bundle), bundled, file);
	fwrite(packet->data, packet->len, 1, file);
	assert_int_equal(fclose(file), 0);
}

/* Of the network whose messages are being written as seeds. */
static uint8_t seed_links;

static bool seed_tap(struct rnet *net, unsigned int from, const struct rsvp_packet *packet)
{
	unsigned int wire = packet->ifindex - RNET_IFINDEX(0), type = packet->data[1];
	const struct step step = {
		.port = 2 * wire + (from == wire),
		.pause = 1,
		.event = net->routers[from].config.key_count ? EVENT_KEYS : EVENT_NONE,
		.dialects = net->routers[from].dialects,
		.links = seed_links,
	};

	if (type != RSVP_HELLO || net->routers[from].sent[type] < 4 || step.event)
		seed_write(net->tap_data, step, packet, false);
	if (net->routers[from].sent[type] == 1)
		seed_write(net->tap_data, step, packet, true);
	return true;
}

static bool call_seed_tap(struct rnet *net, unsigned int from, const struct rsvp_packet *packet)
{
	unsigned int to = packet->ifindex ?
				  sim_peer(&net->sim->nodes[from], packet->ifindex)->index :
				  AT_AGGREGATOR + AT_DEAGGREGATOR - from;
	const struct step step = {
		.port = to == AT_DEAGGREGATOR ? 3 :
			to == AT_CORE	      ? 1 + (from > to) :
						0,
		.pause = 1,
		.calls = true,
		.outer = from == AT_SENDER || from == AT_RECEIVER,
		.ipv6 = packet->dst.family == AF_INET6,
		.routed = !packet->ifindex,
	};

	if (to >= AT_AGGREGATOR && to <= AT_DEAGGREGATOR && packet->data[1] <= RSVP_RESV_CONF)
		seed_write(net->tap_data, step, packet, false);
	return true;
}

static void dialect_seeds_write(char *dir)
{
	struct rnet *net = rsvp_tour_begin(NULL, dir);
	struct tunnel_config voice = rnet_tunnel("voice", 2);

	net->tap = seed_tap;
	for (unsigned int i = 0; i < net->sim->node_count; i++) {
		net->routers[i].dialects = BIT(1);
		rnet_configure(net, i);
	}
	voice.request.context = (struct context_spec){ CONTEXT_L_LSP, MPLSDS_PSC_EF };
	voice.request.bandwidth = 2000;
	rnet_set(net, 0, &voice);
	sim_run(net->sim, 100);
	rnet_destroy(net);
}

/* The seeds are the messages of runs that start as the inputs' do. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	char *dir = getenv("FUZZ_CORPUS");
	struct rnet *net;

	if (dir) {
		net = rsvp_tour_begin(seed_tap, dir);
		rsvp_tour_continue(net);
		rnet_destroy(net);
		rsvp_tour_aggregation(call_seed_tap, dir);
		dialect_seeds_write(dir);
		for (seed_links = 1; seed_links < 16; seed_links += 2)
			rnet_destroy(controlled_net(seed_links, seed_tap, dir));
	}
	return 0;
}
