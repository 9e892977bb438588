// SPDX-License-Identifier: GPL-2.0
/* The simulated network's routers, wires, IGP and clock. */
#include <limits.h>

#include "harness.h"
#include "lib/alloc.h"
#include "sim.h"

#define FIRST_IFINDEX 2
#define UNREACHABLE (UINT_MAX / 2)

struct sim_event {
	struct timer timer;
	struct sim *sim;
	sim_event_fn *fn;
	max_align_t data[];
};

uint32_t sim_random(struct sim *sim, uint32_t bound)
{
	return random_below(&sim->random, bound);
}

struct sim *sim_create(unsigned int node_count, uint64_t seed)
{
	struct sim *sim = xalloc(sizeof(*sim));
	unsigned int i;

	assert_true(node_count <= SIM_MAX_NODES);
	sim->clock.now = SECONDS(1000);
	sim->random = seed + 1;
	sim->node_count = node_count;
	for (i = 0; i < node_count; i++) {
		sim->nodes[i].sim = sim;
		sim->nodes[i].index = i;
	}
	return sim;
}

void sim_destroy(struct sim *sim)
{
	unsigned int i;

	for (i = 0; i < sim->node_count; i++) {
		if (sim->nodes[i].running)
			sim_stop(&sim->nodes[i]);
	}
	for (i = 1; i <= sim->clock.count; i++)
		free(container_of(sim->clock.heap[i], struct sim_event, timer));
	clock_destroy(&sim->clock);
	free(sim);
}

unsigned int sim_connect(struct sim *sim, unsigned int a, unsigned int b, unsigned int cost)
{
	assert_true(sim->wire_count < SIM_MAX_WIRES);
	sim->wires[sim->wire_count] = (struct sim_wire){ { a, b }, cost, true };
	return sim->wire_count++;
}

void sim_wire_control(struct sim *sim, unsigned int wire, struct link_labels labels)
{
	sim->wires[wire].labels[0] = labels;
	sim->wires[wire].labels[1] = labels;
}

static struct addr v6_addr(uint32_t first, uint8_t subnet, uint8_t host)
{
	return (struct addr){
		AF_INET6, { first >> 24, first >> 16, first >> 8, first, 0, subnet, [15] = host }
	};
}

static struct addr link_local(unsigned int node)
{
	return v6_addr(0xfe800000, 0, node + 1);
}

struct addr sim_id(unsigned int node, uint8_t family)
{
	if (family == AF_INET6)
		return v6_addr(0x20010db8, 0xff, node + 1);
	return addr_from_v4(0xc613ff00 + node + 1);
}

struct addr sim_wire_addr(const struct sim *sim, unsigned int wire, unsigned int node,
			  uint8_t family)
{
	unsigned int host = sim->wires[wire].ends[0] == node ? 1 : 2;

	if (family == AF_INET6)
		return v6_addr(0x20010db8, wire, host);
	return addr_from_v4(0xc6120000 | wire << 8 | host);
}

/* The other end of a wire, or -1 if @node is not on it. */
static int wire_other(const struct sim_wire *wire, unsigned int node)
{
	if (wire->ends[0] != node && wire->ends[1] != node)
		return -1;
	return (int)wire->ends[wire->ends[0] == node];
}

struct sim_node *sim_peer(const struct sim_node *node, int ifindex)
{
	unsigned int wire = ifindex - FIRST_IFINDEX;
	struct sim *sim = node->sim;
	int other;

	if (wire >= sim->wire_count || !sim->wires[wire].up)
		return NULL;
	other = wire_other(&sim->wires[wire], node->index);
	return other < 0 ? NULL : &sim->nodes[other];
}

static void distances_to(const struct sim *sim, unsigned int target, unsigned int *distance)
{
	const struct sim_wire *wire;
	unsigned int round, end;

	for (round = 0; round < sim->node_count; round++)
		distance[round] = round == target ? 0 : UNREACHABLE;
	for (round = 0; round < sim->node_count; round++) {
		for (wire = sim->wires; wire < sim->wires + sim->wire_count; wire++) {
			for (end = 0; wire->up && end < 2; end++) {
				unsigned int via = distance[wire->ends[!end]] + wire->cost;

				if (via < distance[wire->ends[end]])
					distance[wire->ends[end]] = via;
			}
		}
	}
}

/* Routes @prefix by every shortest path to @target. IPv6 next hops are link-local. */
static void route_towards(struct sim_node *node, const struct prefix *prefix, unsigned int target)
{
	unsigned int distance[SIM_MAX_NODES], wire, count = 0;
	struct nexthop hops[SIM_MAX_WIRES] = {};
	const struct sim *sim = node->sim;

	distances_to(sim, target, distance);
	for (wire = 0; wire < sim->wire_count; wire++) {
		const struct sim_node *peer = sim_peer(node, (int)wire + FIRST_IFINDEX);

		if (!peer || distance[peer->index] + sim->wires[wire].cost != distance[node->index])
			continue;
		hops[count].ifindex = (int)wire + FIRST_IFINDEX;
		hops[count++].via = prefix->addr.family == AF_INET6 ?
					    link_local(peer->index) :
					    sim_wire_addr(sim, wire, peer->index, AF_INET);
	}
	if (count)
		route_set(&node->router, prefix, hops, count);
	else
		route_remove(&node->router, prefix);
}

static struct prefix subnet_of(const struct addr *addr)
{
	return prefix_make(addr, addr->family == AF_INET ? 24 : 64);
}

static void node_route(struct sim_node *node, uint8_t family)
{
	const struct sim *sim = node->sim;
	struct prefix prefix;
	struct addr addr;
	unsigned int i;

	for (i = 0; i < sim->node_count; i++) {
		addr = sim_id(i, family);
		prefix = prefix_of_host(&addr);
		if (i != node->index)
			route_towards(node, &prefix, i);
	}
	for (i = 0; i < sim->wire_count; i++) {
		struct nexthop connected = { .ifindex = (int)i + FIRST_IFINDEX };

		addr = sim_wire_addr(sim, i, 0, family);
		prefix = subnet_of(&addr);
		if (!sim->wires[i].up)
			route_remove(&node->router, &prefix);
		else if (sim_peer(node, connected.ifindex))
			route_set(&node->router, &prefix, &connected, 1);
		else
			route_towards(node, &prefix, sim->wires[i].ends[0]);
	}
}

static void node_reroute(struct sim_node *node)
{
	node_route(node, AF_INET);
	if (node->sim->ipv6)
		node_route(node, AF_INET6);
}

static void node_addr_add(struct sim_node *node, int ifindex, struct addr addr)
{
	struct link_addr link_addr = { addr, ifindex == SIM_LOOPBACK ? prefix_of_host(&addr) :
								       subnet_of(&addr) };

	if (addr.family == AF_INET || node->sim->ipv6)
		link_addr_add(&node->router, ifindex, &link_addr);
}

static void node_link_set(struct sim_node *node, unsigned int wire)
{
	struct link_state state = { (int)wire + FIRST_IFINDEX, 1500, node->sim->wires[wire].up };

	if (wire_other(&node->sim->wires[wire], node->index) < 0)
		return;
	snprintf(state.name, sizeof(state.name), "eth%u", wire);
	state.labels = node->sim->wires[wire].labels[node->sim->wires[wire].ends[0] != node->index];
	link_set(&node->router, &state);
	node_addr_add(node, state.ifindex, sim_wire_addr(node->sim, wire, node->index, AF_INET));
	node_addr_add(node, state.ifindex, sim_wire_addr(node->sim, wire, node->index, AF_INET6));
	node_addr_add(node, state.ifindex, link_local(node->index));
}

void sim_start(struct sim_node *node)
{
	const struct link_state loopback = { SIM_LOOPBACK, 65536, true, true, "lo" };
	struct router_config config = router_config_default;
	struct sim *sim = node->sim;
	unsigned int wire;

	router_init(&node->router, &sim_kernel_ops, sim->clock.now, sim_random(sim, UINT32_MAX));
	node->router.verbose = sim->verbose;
	node->running = true;

	/* Ranges of their own, so that a label taken for another router's is noticed. */
	config.id = sim_id(node->index, AF_INET);
	config.label_min = 1000 * (node->index + 1);
	router_configure(&node->router, &config);

	link_set(&node->router, &loopback);
	node_addr_add(node, SIM_LOOPBACK, sim_id(node->index, AF_INET));
	node_addr_add(node, SIM_LOOPBACK, sim_id(node->index, AF_INET6));
	for (wire = 0; wire < sim->wire_count; wire++)
		node_link_set(node, wire);
	node_reroute(node);
}

void sim_stop(struct sim_node *node)
{
	assert_true(LIST_EMPTY(&node->router.protocols));
	assert_int_equal(node->router.labels.signaled, 0);
	assert_int_equal(node->router.clock.count, 0);
	assert_int_equal(node->maps, 0);
	assert_null(node->policers);
	assert_null(node->router.contexts);
	assert_null(node->router.admission.ledgers);
	assert_null(node->flows);
	assert_null(node->lsps);
	assert_null(node->routes);
	router_destroy(&node->router);
	node->running = false;
}

void sim_wire_set(struct sim *sim, unsigned int wire, bool up)
{
	unsigned int i;

	sim->wires[wire].up = up;
	for (i = 0; i < sim->node_count; i++) {
		if (sim->nodes[i].running) {
			node_link_set(&sim->nodes[i], wire);
			node_reroute(&sim->nodes[i]);
		}
	}
}

static void event_fire(struct timer *timer)
{
	struct sim_event *event = container_of(timer, struct sim_event, timer);

	event->fn(event->sim, event->data);
	free(event);
}

void sim_after(struct sim *sim, uint64_t delay, sim_event_fn *fn, const void *data, size_t size)
{
	struct sim_event *event = xalloc(sizeof(*event) + size);

	event->sim = sim;
	event->fn = fn;
	if (size)
		memcpy(event->data, data, size);
	timer_start(&sim->clock, &event->timer, delay, event_fire);
}

void sim_run(struct sim *sim, uint64_t duration)
{
	uint64_t end = sim->clock.now + duration, next;
	struct sim_node *node;

	for (;;) {
		struct clock *first = &sim->clock;

		for (node = sim->nodes; node < sim->nodes + sim->node_count; node++) {
			if (node->running && clock_next(&node->router.clock) < clock_next(first))
				first = &node->router.clock;
		}
		next = clock_next(first);
		sim->clock.now = next < end ? next : end;
		for (node = sim->nodes; node < sim->nodes + sim->node_count; node++)
			node->router.clock.now = sim->clock.now;
		if (next > end)
			return;
		clock_run(first, 1);
	}
}
