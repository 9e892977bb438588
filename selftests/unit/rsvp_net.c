// SPDX-License-Identifier: GPL-2.0
#include <nettle/hmac.h>

#include "lib/alloc.h"
#include "rsvp_net.h"

#define TIME_OF_DAY 1700000000
#define DIGEST_OFFSET 28

struct flight {
	TAILQ_ENTRY(flight) list;
	uint64_t due;
	unsigned int to;
	struct rsvp_packet packet;
	uint8_t data[];
};

struct rnet *rnet_create(const char *wires, uint64_t seed)
{
	struct rnet *net = xalloc(sizeof(*net));
	unsigned int i, count = 0;
	const char *c;

	for (c = wires; *c; c++) {
		if (*c >= '0' + (int)count && *c <= '9' && (c == wires || c[-1] != ':'))
			count = *c - '0' + 1;
	}
	TAILQ_INIT(&net->flights);
	net->sim = sim_create(count, seed);
	net->sim->verbose = getenv("SIM_VERBOSE");
	for (c = wires; *c; c += strcspn(c, " "), c += strspn(c, " "))
		sim_connect(net->sim, c[0] - '0', c[1] - '0', c[2] == ':' ? c[3] - '0' : 1);
	for (i = 0; i < count; i++) {
		net->routers[i].net = net;
		net->routers[i].node = &net->sim->nodes[i];
		net->routers[i].config.refresh = RSVP_DEFAULT_REFRESH;
		net->routers[i].config.hello = RSVP_DEFAULT_HELLO;
	}
	return net;
}

void rnet_destroy(struct rnet *net)
{
	struct flight *flight;
	unsigned int i;

	net->tap = NULL;
	for (i = 0; i < net->sim->node_count; i++) {
		if (net->routers[i].rsvp)
			rnet_crash(net, i);
	}
	for (i = 0; i < net->letters; i++)
		free((void *)net->inbox[i].packet.data);
	while ((flight = TAILQ_FIRST(&net->flights))) {
		TAILQ_REMOVE(&net->flights, flight, list);
		free(flight);
	}
	sim_destroy(net->sim);
	free(net);
}

/* Of those that are due, the first that was sent, so that only jitter reorders packets. */
static void land(struct sim *sim, void *data)
{
	struct rnet *net = *(struct rnet **)data;
	struct flight *flight = TAILQ_FIRST(&net->flights);
	struct rnet_router *router;

	while (flight->due > sim->clock.now)
		flight = TAILQ_NEXT(flight, list);
	TAILQ_REMOVE(&net->flights, flight, list);
	router = &net->routers[flight->to];
	if (router->rsvp && sim_peer(router->node, flight->packet.ifindex))
		rsvp_receive(router->rsvp, &flight->packet);
	free(flight);
}

static void launch(struct rnet *net, unsigned int to, const struct rsvp_packet *packet)
{
	uint64_t delay = 1 + sim_random(net->sim, net->jitter + 1);
	struct flight *flight = xalloc(sizeof(*flight) + packet->len);

	*flight = (struct flight){ .due = net->sim->clock.now + delay, to, *packet };
	flight->packet.data = memcpy(flight->data, packet->data, packet->len);
	TAILQ_INSERT_TAIL(&net->flights, flight, list);
	sim_after(net->sim, delay, land, &net, sizeof(struct rnet *));
}

/* When the inbox is full, the oldest letter goes. */
static void post(struct rnet *net, unsigned int to, const struct rsvp_packet *packet)
{
	struct rnet_letter *letter;

	if (net->letters == RNET_INBOX_SIZE) {
		free((void *)net->inbox->packet.data);
		memmove(net->inbox, net->inbox + 1, --net->letters * sizeof(*net->inbox));
	}
	letter = &net->inbox[net->letters++];
	*letter = (struct rnet_letter){ to, *packet };
	letter->packet.data = xcopy(packet->data, packet->len);
}

/* Takes a packet without a link to the router that has its destination, unseen by the others. */
static const struct sim_node *route_packet(const struct sim_node *node, struct rsvp_packet *packet)
{
	assert_false(packet->router_alert || packet->via.family);
	assert_true(router_has_addr(&node->router, &packet->src));
	for (; packet->ttl; packet->ttl--) {
		const struct route *route = route_lookup(&node->router, &packet->dst);

		packet->ifindex = route && route->count ? route->hops->ifindex : 0;
		node = sim_peer(node, packet->ifindex);
		if (!node || !node->running || router_has_addr(&node->router, &packet->dst))
			break;
	}
	packet->via = packet->dst;
	return packet->ttl ? node : NULL;
}

static void send_packet(void *driver, const struct rsvp_packet *sent)
{
	struct rsvp_packet copy = *sent, *packet = &copy;
	struct rnet_router *router = driver;
	const struct sim_node *peer = sent->ifindex ? sim_peer(router->node, sent->ifindex) :
						      route_packet(router->node, packet);
	struct rnet *net = router->net;
	unsigned int copies;

	assert_int_equal(sent->src.family, sent->dst.family);
	if (router->mute || !peer)
		return;
	router->sent[packet->data[1]]++;
	if (net->tap && !net->tap(net, router->node->index, sent))
		return;
	if (!peer->running) {
		post(net, peer->index, sent);
		return;
	}
	/* Nobody answers ARP for another address. */
	if (!router_has_addr(&peer->router, &packet->via) || sim_random(net->sim, 100) < net->loss)
		return;
	for (copies = 1 + (sim_random(net->sim, 100) < net->duplication); copies; copies--)
		launch(net, peer->index, packet);
}

void rnet_configure(struct rnet *net, unsigned int index)
{
	struct rnet_router *router = &net->routers[index];
	unsigned int wire;

	for (wire = 0; wire < net->sim->wire_count; wire++) {
		snprintf(router->config.name, sizeof(router->config.name), "eth%u", wire);
		router->config.edge = router->edges & BIT(wire);
		router->config.wu_1998 = router->dialects & BIT(wire);
		rsvp_dev_set(router->rsvp, &router->config);
	}
	tunnels_wake(&router->tunnels);
}

void rnet_start(struct rnet *net, unsigned int index)
{
	struct rnet_router *router = &net->routers[index];

	sim_start(router->node);
	router->mute = false;
	router->rsvp = rsvp_create(&router->node->router, send_packet, router,
				   TIME_OF_DAY + net->sim->clock.now / SECONDS(1));
	tunnels_init(&router->tunnels, &router->node->router);
	router->tunnels.signalings[TUNNEL_RSVP] = rsvp_signaling(router->rsvp);
	rnet_configure(net, index);
}

void rnet_start_all(struct rnet *net)
{
	for (unsigned int i = 0; i < net->sim->node_count; i++)
		rnet_start(net, i);
}

void rnet_stop(struct rnet *net, unsigned int index)
{
	struct rnet_router *router = &net->routers[index];

	tunnels_destroy(&router->tunnels);
	rsvp_destroy(router->rsvp);
	router->rsvp = NULL;
	sim_stop(router->node);
}

void rnet_crash(struct rnet *net, unsigned int index)
{
	net->routers[index].mute = true;
	rnet_stop(net, index);
}

struct tunnel_config rnet_tunnel(const char *name, unsigned int to)
{
	static struct prefix route;
	struct tunnel_config config = {
		.request = { .to = sim_id(to, AF_INET), .setup = PRIORITY_LOWEST },
		.model = MPLSDS_MODEL_SHORT_PIPE,
		.route_count = 1,
		.routes = &route,
	};

	route = prefix_of_host(&config.request.to);
	snprintf(config.name, sizeof(config.name), "%s", name);
	return config;
}

void rnet_hop(struct rnet *net, struct tunnel_config *config, unsigned int wire,
	      unsigned int router)
{
	config->request.hops[config->request.hop_count++].addr = sim_wire_addr(net->sim, wire,
									       router, AF_INET);
}

struct tunnel *rnet_set(struct rnet *net, unsigned int head, const struct tunnel_config *config)
{
	return tunnel_set(&net->routers[head].tunnels, config);
}

const char *rnet_path(struct rnet *net, unsigned int head, unsigned int to, uint8_t psc)
{
	struct addr dst = sim_id(to, AF_INET);
	struct sim_trace trace = sim_trace(net->routers[head].node, &dst, psc);
	static char text[ARRAY_SIZE(trace.nodes) + 1];
	unsigned int i;

	if (trace.delivered && trace.count > 2 && trace.labels[0] == LABEL_NONE)
		return "ip";
	for (i = 0; trace.delivered && i < trace.count; i++)
		text[i] = '0' + trace.nodes[i];
	text[i] = '\0';
	return text;
}

const char *rnet_sessions(struct rnet *net, unsigned int router, bool json)
{
	struct printer pr = { .json = json, .detail = PRINT_COUNTERS };
	uint64_t cursor = 0;

	capture_begin(&pr);
	while (rsvp_print_sessions(net->routers[router].rsvp, &pr, &cursor, 2))
		continue;
	return capture_end(&pr);
}

const char *rnet_neighbors(struct rnet *net, unsigned int router, bool json)
{
	struct printer pr = { .json = json, .detail = PRINT_COUNTERS };

	capture_begin(&pr);
	rsvp_print_neighbors(net->routers[router].rsvp, &pr);
	return capture_end(&pr);
}

const char *rnet_reservations(struct rnet *net, unsigned int router, bool json)
{
	struct printer pr = { .json = json, .detail = PRINT_COUNTERS };
	uint64_t cursor = 0;

	capture_begin(&pr);
	while (rsvp_print_reservations(net->routers[router].rsvp, &pr, NULL, &cursor, 2))
		continue;
	return capture_end(&pr);
}

uint64_t rnet_counter(struct rnet *net, unsigned int router, unsigned int wire, const char *name)
{
	struct printer pr = { .json = true, .detail = PRINT_COUNTERS };
	char dev[IFNAMSIZ], key[64];
	const char *found;

	snprintf(dev, sizeof(dev), "eth%u", wire);
	snprintf(key, sizeof(key), "\"%s\":", name);
	capture_begin(&pr);
	print_record_begin(&pr);
	rsvp_print_dev(net->routers[router].rsvp, &pr, dev);
	print_record_end(&pr);
	found = strstr(capture_end(&pr), key);
	assert_non_null(found);
	return strtoull(found + strlen(key), NULL, 10);
}

void rnet_inject_from(struct rnet *net, unsigned int router, unsigned int wire, struct addr src,
		      struct addr dst, const void *data, size_t len)
{
	/* Exactly as long as the message, so that reading past it is noticed. */
	uint8_t *copy = xcopy(data, len);
	const struct rsvp_packet packet = {
		.ifindex = RNET_IFINDEX(wire),
		.src = src,
		.dst = dst,
		.ttl = 254,
		.data = copy,
		.len = len,
	};

	rsvp_receive(net->routers[router].rsvp, &packet);
	free(copy);
}

void rnet_inject(struct rnet *net, unsigned int router, unsigned int wire, const void *data,
		 size_t len)
{
	const unsigned int *ends = net->sim->wires[wire].ends;

	rnet_inject_from(net, router, wire,
			 sim_wire_addr(net->sim, wire, ends[ends[0] == router], AF_INET),
			 sim_wire_addr(net->sim, wire, router, AF_INET), data, len);
}

void rnet_sign(uint8_t *data, size_t len, const struct rsvp_key *key)
{
	struct hmac_md5_ctx hmac;

	memset(data + DIGEST_OFFSET, 0, MD5_DIGEST_SIZE);
	hmac_md5_set_key(&hmac, key->len, key->secret);
	hmac_md5_update(&hmac, len, data);
	hmac_md5_digest(&hmac, MD5_DIGEST_SIZE, data + DIGEST_OFFSET);
}
