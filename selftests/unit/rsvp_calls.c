// SPDX-License-Identifier: GPL-2.0
#include "rsvp_calls.h"
#include "te/ledger.h"

#define MOMENT 50
#define DSCP_EF 46

struct rnet *calls_net_create(uint64_t seed)
{
	struct rnet *net = rnet_create("01 12 23 34 25 54:2", seed);

	net->sim->ipv6 = true;
	net->routers[AT_AGGREGATOR].edges = BIT(0);
	net->routers[AT_DEAGGREGATOR].edges = BIT(3);
	net->routers[AT_SPARE].edges = BIT(5);
	return net;
}

struct rnet *calls_net(uint64_t seed)
{
	struct rnet *net = calls_net_create(seed);

	rnet_start_all(net);
	return net;
}

struct tunnel_config calls_tunnel(const char *name, uint8_t family, uint64_t bandwidth)
{
	struct tunnel_config config = rnet_tunnel(name, AT_DEAGGREGATOR);

	config.request.to = sim_id(AT_DEAGGREGATOR, family);
	config.request.context = (struct context_spec){ CONTEXT_L_LSP, MPLSDS_PSC_EF };
	config.request.bandwidth = bandwidth;
	config.route_count = 0;
	return config;
}

struct aggregate_config calls_policy(const char *name)
{
	const struct addr v4 = sim_id(AT_RECEIVER, AF_INET), v6 = sim_id(AT_RECEIVER, AF_INET6);
	static struct prefix prefixes[2];
	struct aggregate_config config = { .prefix_count = 2, .prefixes = prefixes };

	prefixes[0] = prefix_of_host(&v4);
	prefixes[1] = prefix_of_host(&v6);
	snprintf(config.tunnel, sizeof(config.tunnel), "%s", name);
	return config;
}

struct aggregate *calls_aggregate(struct rnet *net, const struct tunnel_config *tunnel,
				  const struct aggregate_config *policy)
{
	struct tunnels *tunnels = &net->routers[AT_AGGREGATOR].tunnels;

	aggregate_set(tunnels, policy);
	tunnel_set(tunnels, tunnel);
	sim_run(net->sim, MOMENT);
	return aggregate_find(tunnels->router, policy->tunnel);
}

struct aggregate *calls_voice(struct rnet *net, uint64_t bandwidth)
{
	const struct tunnel_config tunnel = calls_tunnel("voice", AF_INET, bandwidth);
	const struct aggregate_config policy = calls_policy("voice");

	return calls_aggregate(net, &tunnel, &policy);
}

struct rsvp_request call_request(uint8_t kind, uint8_t family, unsigned int n)
{
	return (struct rsvp_request){
		.kind = kind,
		.src = sim_id(AT_SENDER, family),
		.dst = sim_id(AT_RECEIVER, family),
		.protocol = kind == RSVP_KIND_IPSEC ? IPPROTO_ESP : IPPROTO_UDP,
		.src_port = 4000 + n,
		.dst_port = 5000 + n,
		.spi = 0x1000 + n,
		.dscp = DSCP_EF,
		.rate = CALL_RATE,
		.confirm = true,
	};
}

struct rsvp_call *call_end(struct rnet *net, struct rsvp_request request, bool sender)
{
	const struct addr *own = sender ? &request.src : &request.dst;
	struct rnet_router *host = &net->routers[AT_SENDER];
	struct rsvp_call *call;

	if (!host->rsvp || !router_has_addr(&host->node->router, own))
		host = &net->routers[AT_RECEIVER];
	request.sender = sender;
	assert_null(rsvp_request_check(&request));
	call = rsvp_call_open(host->rsvp, &request, NULL, NULL);
	assert_non_null(call);
	return call;
}

struct call call_place(struct rnet *net, struct rsvp_request request)
{
	const struct call call = { call_end(net, request, true), call_end(net, request, false) };

	sim_run(net->sim, MOMENT);
	return call;
}

void call_clear(struct rnet *net, struct call call)
{
	if (call.sender)
		rsvp_call_close(call.sender);
	if (call.receiver)
		rsvp_call_close(call.receiver);
	sim_run(net->sim, MOMENT);
}

const char *call_text(const struct rsvp_call *call)
{
	return rsvp_call_outcome(call)->text;
}

struct sim_packet call_packet(const struct rsvp_request *request)
{
	struct sim_packet packet = { request->src, request->dst, request->protocol };

	if (request->kind == RSVP_KIND_IPSEC) {
		packet.spi = request->spi;
	} else if (request->kind == RSVP_KIND_PORTS) {
		packet.sport = request->src_port;
		packet.dport = request->dst_port;
	} else {
		packet.dscp = request->dscp;
	}
	return packet;
}

uint64_t calls_reserved(struct rnet *net, unsigned int router, unsigned int wire)
{
	return admission_reserved(&net->sim->nodes[router].router, RNET_IFINDEX(wire), POOL_LINK,
				  PRIORITY_LOWEST);
}

void calls_assert_gone(struct rnet *net)
{
	for (unsigned int i = 0; i < AT_COUNT; i++) {
		const struct sim_node *node = &net->sim->nodes[i];
		const struct ledger *ledger = node->router.admission.ledgers;

		assert_string_equal(rnet_reservations(net, i, false), "");
		assert_null(node->flows);
		/* The tunnels hold their bandwidth with the highest priority. */
		for (; ledger; ledger = ledger->hh.next)
			assert_true(TAILQ_EMPTY(&ledger->claims[PRIORITY_LOWEST]));
	}
}
