// SPDX-License-Identifier: GPL-2.0
/* Reservations under seeded faults, and in bulk. SEEDS says how many networks to try. */
#include "lib/alloc.h"
#include "rsvp_calls.h"

#define CALLS 12
#define STEPS 40
#define BULK 2000
/* Longer than state lasts, at every hop in turn. */
#define CALM SECONDS(600)

struct run {
	struct rnet *net;
	struct call calls[CALLS];
};

static uint32_t pick(struct run *run, uint32_t bound)
{
	return sim_random(run->net->sim, bound);
}

/* Tunnel 2 ends at the other Deaggregator. With @ample there is room for all. */
static void tunnel_configure(struct run *run, unsigned int n, bool ample)
{
	const char name[] = { 'a' + n, '\0' };
	struct tunnel_config tunnel = calls_tunnel(name, n == 1 ? AF_INET6 : AF_INET,
						   CALL_RATE * (ample ? 4 * CALLS : pick(run, 8)));
	struct aggregate_config policy = calls_policy(name);

	if (n == 2)
		tunnel.request.to = sim_id(AT_SPARE, AF_INET);
	if (!ample) {
		policy.services = pick(run, 4);
		policy.proxy = pick(run, 4) ? AGGREGATE_PROXY_OFF : 1 + pick(run, 2);
		policy.resize_min = CALL_RATE;
		policy.resize_max = CALL_RATE * 8 * pick(run, 2);
	}
	calls_aggregate(run->net, &tunnel, &policy);
}

static void call_toggle(struct run *run, unsigned int n)
{
	/* There is one RFC 3175 aggregate in each family. */
	uint8_t kind = n < 8 ? RSVP_KIND_PORTS + n / 2 : RSVP_KIND_PORTS;
	struct rsvp_request request = call_request(kind, n % 2 ? AF_INET6 : AF_INET, n);

	if (run->calls[n].sender) {
		call_clear(run->net, run->calls[n]);
		run->calls[n] = (struct call){};
		return;
	}
	request.style = pick(run, 3);
	request.guaranteed = pick(run, 2);
	run->calls[n] = call_place(run->net, request);
}

static void fault(struct run *run)
{
	struct tunnels *tunnels = &run->net->routers[AT_AGGREGATOR].tunnels;
	unsigned int n = pick(run, 3), wire = pick(run, 6), router = AT_AGGREGATOR + n;
	const struct te_dev_conf narrow = { .dev = "eth3", .bandwidth = CALL_RATE * pick(run, 8) };
	struct call *call = &run->calls[pick(run, CALLS)];
	const char name[] = { 'a' + n, '\0' };

	switch (pick(run, 12)) {
	case 0:
		sim_wire_set(run->net->sim, wire, !run->net->sim->wires[wire].up);
		break;
	case 1:
		rnet_crash(run->net, router);
		rnet_start(run->net, router);
		break;
	case 2:
		if (tunnel_find(tunnels, name))
			tunnel_delete(tunnel_find(tunnels, name));
		break;
	case 3:
		aggregate_del(tunnels, name);
		break;
	case 4:
	case 5:
		tunnel_configure(run, n, false);
		break;
	case 6:
		policy_dev_set(&run->net->sim->nodes[AT_DEAGGREGATOR].router, &narrow);
		break;
	case 7:
		if (call->sender)
			rsvp_call_set_rate(n ? call->receiver : call->sender,
					   CALL_RATE * (1 + pick(run, 3)));
		break;
	default:
		call_toggle(run, call - run->calls);
	}
}

static void check_tunnels(struct run *run)
{
	const struct aggregate *one =
		run->net->sim->nodes[AT_AGGREGATOR].router.aggregation.by_name;

	for (; one; one = one->hh.next)
		assert_true(!one->up || aggregate_reserved(one) <= one->tunnel->current->granted);
}

static void mend(struct run *run)
{
	struct rnet *net = run->net;

	net->loss = 0;
	net->duplication = 0;
	net->jitter = 0;
	for (unsigned int wire = 0; wire < net->sim->wire_count; wire++)
		sim_wire_set(net->sim, wire, true);
	policy_dev_del(&net->sim->nodes[AT_DEAGGREGATOR].router, "eth3");
	for (unsigned int n = 0; n < 3; n++)
		tunnel_configure(run, n, true);
	sim_run(net->sim, CALM);
}

static void run_seed(unsigned int seed)
{
	struct run run = { calls_net_create(seed) };
	struct rnet *net = run.net;

	for (unsigned int i = 0; i < AT_COUNT; i++)
		net->routers[i].config.no_reduction = !pick(&run, 3);
	rnet_start_all(net);
	net->loss = pick(&run, 20);
	net->duplication = pick(&run, 10);
	net->jitter = pick(&run, 20);
	for (unsigned int n = 0; n < 3; n++)
		tunnel_configure(&run, n, false);
	for (unsigned int n = 0; n < CALLS; n++)
		call_toggle(&run, n);
	for (unsigned int step = 0; step < STEPS; step++) {
		fault(&run);
		sim_run(net->sim, pick(&run, 2) ? pick(&run, 20) : pick(&run, SECONDS(20)));
		check_tunnels(&run);
	}

	mend(&run);
	for (unsigned int n = 0; n < CALLS; n++) {
		const struct call call = run.calls[n];

		if (call.sender && (rsvp_call_outcome(call.sender)->state != RSVP_CALL_RESERVED ||
				    rsvp_call_outcome(call.receiver)->state != RSVP_CALL_RESERVED))
			fail_msg("seed %u, call %u: the sender is %s, and the receiver %s", seed, n,
				 call_text(call.sender), call_text(call.receiver));
	}
	for (unsigned int n = 0; n < CALLS; n++)
		call_clear(net, run.calls[n]);
	sim_run(net->sim, CALM);
	calls_assert_gone(net);
	rnet_destroy(net);
}

static void faults_leave_nothing_behind(void **state)
{
	unsigned int seeds = strtoul(getenv("SEEDS") ?: "20", NULL, 10);

	for (unsigned int seed = strtoul(getenv("FIRST_SEED") ?: "0", NULL, 10); seeds--; seed++)
		run_seed(seed);
}

static void bulk_is_small_and_summarized(void **state)
{
	struct call *calls = xalloc(BULK * sizeof(*calls));
	struct rnet *net = calls_net(1);
	struct rnet_router *aggregator = &net->routers[AT_AGGREGATOR];
	const struct aggregate *aggregate = calls_voice(net, BULK * CALL_RATE);
	unsigned long whole, writes;
	size_t bytes;

	for (unsigned int n = 0; n < BULK; n++) {
		const struct rsvp_request request = call_request(RSVP_KIND_PORTS, AF_INET, n);

		calls[n] = (struct call){ call_end(net, request, true),
					  call_end(net, request, false) };
	}
	sim_run(net->sim, SECONDS(20));
	assert_int_equal(aggregate_reserved(aggregate), BULK * CALL_RATE);
	whole = aggregator->sent[RSVP_PATH] + aggregator->sent[RSVP_RESV];
	sim_run(net->sim, SECONDS(50));
	assert_int_equal(aggregator->sent[RSVP_PATH] + aggregator->sent[RSVP_RESV], whole);

	/* Make-before-break rewrites one entry. */
	writes = aggregator->node->writes;
	tunnel_resize(aggregate->tunnel, 2 * BULK * CALL_RATE);
	sim_run(net->sim, SECONDS(3));
	assert_int_equal(aggregate_capacity(aggregate), 2 * BULK * CALL_RATE);
	assert_int_equal(aggregator->node->writes - writes, 1);

	/* This counts the simulated kernel's flows too. */
	bytes = __sanitizer_get_current_allocated_bytes();
	rnet_crash(net, AT_AGGREGATOR);
	bytes -= __sanitizer_get_current_allocated_bytes();
	bytes -= LABEL_HOLDERS * LABEL_COUNT / 8 + 2 * RSVP_MAX_MESSAGE_SIZE;
	printf("# %zu bytes a reservation\n", bytes / BULK - sizeof(struct sim_flow));
	assert_in_range(bytes / BULK - sizeof(struct sim_flow), 500, 1200);
	for (unsigned int n = 0; n < BULK; n++) {
		rsvp_call_close(calls[n].sender);
		rsvp_call_close(calls[n].receiver);
	}
	rnet_destroy(net);
	free(calls);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(faults_leave_nothing_behind),
		cmocka_unit_test(bulk_is_small_and_summarized),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
