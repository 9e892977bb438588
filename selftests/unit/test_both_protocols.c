// SPDX-License-Identifier: GPL-2.0
/* RSVP and CR-LDP over the same links, and so the same bandwidth. */
#include "ldp_net.h"
#include "rsvp_net.h"

#define ROUTERS 5
#define WIRES 5
#define TUNNELS 8
/* The short way from 0 to 4 is by 2, and the long way by 3. */
#define DIAMOND "01 12 24 13:2 34:2"

static struct rnet *rsvp;
static struct net *ldp;
static struct sim *sim;

static void limit(unsigned int router, uint64_t bandwidth)
{
	struct te_dev_conf conf = { .bandwidth = bandwidth, .has_bc = BIT(1) };

	conf.bc[1] = bandwidth / 2;
	for (unsigned int wire = 0; wire < WIRES; wire++) {
		snprintf(conf.dev, sizeof(conf.dev), "eth%u", wire);
		policy_dev_set(&sim->nodes[router].router, &conf);
	}
}

static void router_start(unsigned int router)
{
	rnet_start(rsvp, router);
	net_start(ldp, router);
	limit(router, MBIT(20));
}

static void router_stop(unsigned int router)
{
	rsvp->routers[router].mute = true;
	tunnels_clear(&rsvp->routers[router].tunnels);
	net_stop(ldp, router, true);
	rnet_crash(rsvp, router);
}

static void start(uint64_t seed)
{
	rsvp = rnet_create(DIAMOND, seed);
	sim = rsvp->sim;
	ldp = net_borrow(sim);
	for (unsigned int i = 0; i < ROUTERS; i++) {
		ldp->routers[i].tunnels = &rsvp->routers[i].tunnels;
		router_start(i);
	}
	sim_run(sim, SECONDS(10));
}

static void stop(void)
{
	for (unsigned int i = 0; i < ROUTERS; i++)
		router_stop(i);
	net_destroy(ldp);
	rnet_destroy(rsvp);
}

static uint64_t reserved(unsigned int router, unsigned int wire, unsigned int pool)
{
	return admission_reserved(&sim->nodes[router].router, RNET_IFINDEX(wire), pool,
				  PRIORITY_LOWEST);
}

static struct tunnel *set(unsigned int index, uint8_t signal, unsigned int mbits, uint8_t priority)
{
	struct tunnel_config config = rnet_tunnel("", 4);

	snprintf(config.name, sizeof(config.name), "t%u", index);
	config.route_count = 0;
	config.request.signal = signal;
	config.request.class_type = index % 2;
	config.request.bandwidth = MBIT(mbits);
	config.request.setup = priority;
	config.request.hold = priority;
	return rnet_set(rsvp, 0, &config);
}

static void each_counts_and_preempts_the_other(void **state)
{
	for (uint8_t signal = 0; signal < TUNNEL_SIGNALS; signal++) {
		struct tunnel *first, *second;

		start(1);
		limit(2, MBIT(10));
		first = set(1, signal, 3, 4);
		sim_run(sim, SECONDS(1));
		second = set(3, !signal, 3, 4);
		sim_run(sim, 100);
		assert_true(first->current && !second->current);
		assert_contains(second->reason, "the link has room, but Class-Type 1 is full");
		set(3, !signal, 3, 3);
		sim_run(sim, 100);
		assert_true(!first->current && second->current);
		assert_contains(first->reason, "preempted");
		assert_int_equal(reserved(0, 0, POOL_LINK), MBIT(3));
		stop();
	}
}

static void assert_within_limits(void)
{
	for (unsigned int i = 0; i < ROUTERS * WIRES; i++) {
		assert_in_range(reserved(i / WIRES, i % WIRES, POOL_LINK), 0, MBIT(20));
		assert_in_range(reserved(i / WIRES, i % WIRES, POOL_CLASS_TYPE + 1), 0, MBIT(10));
	}
}

static void shake(void)
{
	unsigned int router = 1 + sim_random(sim, ROUTERS - 1), wire = sim_random(sim, WIRES);
	unsigned int index = sim_random(sim, TUNNELS), mbits = sim_random(sim, 8);
	unsigned int signal = sim_random(sim, TUNNEL_SIGNALS);

	switch (sim_random(sim, 8)) {
	case 0:
		sim_wire_set(sim, wire, !sim->wires[wire].up);
		break;
	case 1:
		router_stop(router);
		sim_run(sim, sim_random(sim, SECONDS(15)));
		router_start(router);
		break;
	case 2:
		limit(router, MBIT(5 + 2 * mbits));
		break;
	default:
		set(index, signal, mbits, sim_random(sim, TE_PRIORITIES));
	}
	sim_run(sim, sim_random(sim, 2) ? sim_random(sim, 300) : sim_random(sim, SECONDS(10)));
	assert_within_limits();
}

static void chaos(uint64_t seed)
{
	struct tunnels *tunnels;
	unsigned int i;

	start(seed);
	tunnels = &rsvp->routers[0].tunnels;
	rsvp->loss = 10;
	rsvp->duplication = 10;
	rsvp->jitter = 100;
	ldp->chop = true;
	ldp->hello_loss = 10;
	for (i = 0; i < 60; i++)
		shake();

	/* Then all of them fit, and each link of the short way holds exactly their sum. */
	rsvp->loss = 0;
	ldp->hello_loss = 0;
	for (i = 0; i < WIRES; i++)
		sim_wire_set(sim, i, true);
	for (i = 0; i < ROUTERS; i++)
		limit(i, MBIT(20));
	/* An old LSP of the other protocol shares nothing with the new, so it is shrunk first. */
	for (const struct tunnel *tunnel = tunnels->by_name; tunnel; tunnel = tunnel->hh.next) {
		const struct tunnel_lsp *lsp = tunnel->current;

		set(tunnel->config.name[1] - '0', lsp ? lsp->request.signal : TUNNEL_RSVP, 0, 0);
	}
	sim_run(sim, SECONDS(100));
	for (i = 0; i < TUNNELS; i++)
		set(i, i / 2 % 2, 2, i);
	sim_run(sim, SECONDS(400));
	for (const struct tunnel *tunnel = tunnels->by_name; tunnel; tunnel = tunnel->hh.next) {
		if (!tunnel->current || tunnel->current->granted != MBIT(2))
			fail_msg("seed %ju: %s: %s", (uintmax_t)seed, tunnel->config.name,
				 tunnel->reason);
	}
	for (i = 0; i < ROUTERS * WIRES; i++)
		assert_int_equal(reserved(i / WIRES, i % WIRES, POOL_LINK),
				 i / WIRES == i % WIRES && i / WIRES < 3 ? MBIT(2 * TUNNELS) : 0);

	rsvp->loss = 10;
	tunnels_clear(tunnels);
	sim_run(sim, SECONDS(300));
	for (i = 0; i < ROUTERS; i++)
		assert_null(sim->nodes[i].router.admission.ledgers);
	stop();
}

/* SEEDS in the environment asks for a longer run. */
static void no_bandwidth_leaks(void **state)
{
	for (uint64_t seed = strtoul(getenv("SEEDS") ?: "20", NULL, 10); seed; seed--)
		chaos(seed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_counts_and_preempts_the_other),
		cmocka_unit_test(no_bandwidth_leaks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
