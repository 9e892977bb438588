// SPDX-License-Identifier: GPL-2.0
#include "rsvp_script.h"
#include "rsvp_tour.h"

const struct rsvp_key rsvp_tour_key = { 0x010203040506, 6, "secret" };

static struct tunnel_config gold(uint64_t bandwidth)
{
	struct tunnel_config config = rnet_tunnel("gold", 2);

	config.request.context = (struct context_spec){ CONTEXT_L_LSP, MPLSDS_PSC_AF1 };
	config.request.bandwidth = bandwidth;
	config.request.setup = 3;
	config.request.hold = 2;
	return config;
}

struct rnet *rsvp_tour_begin(rnet_tap_fn *tap, void *tap_data)
{
	struct rnet *net = rnet_create("01 12", 1);
	struct tunnel_config config = gold(125000);
	struct te_dev_conf limits = { .bandwidth = 500000,
				      .has_bc = BIT(5),
				      .resource_class = 0x30 };

	net->tap = tap;
	net->tap_data = tap_data;
	net->routers[0].config.override = true;
	rnet_start_all(net);
	for (unsigned int i = 0; i < 2; i++) {
		snprintf(limits.dev, sizeof(limits.dev), "eth%u", i);
		limits.bc[5] = 200000 >> i;
		policy_dev_set(&net->sim->nodes[i].router, &limits);
	}
	rnet_set(net, 0, &config);
	sim_run(net->sim, 10);

	config = rnet_tunnel("mapped", 2);
	config.request.context.type = CONTEXT_SIGNALED;
	memset(config.request.context.phb, CONTEXT_UNMAPPED, CONTEXT_EXP_COUNT);
	config.request.context.phb[0] = MPLSDS_PHB_DF;
	config.request.context.phb[5] = MPLSDS_PHB_EF;
	config.request.service = TUNNEL_GUARANTEED;
	config.request.bandwidth = 8000;
	rnet_hop(net, &config, 0, 1);
	rnet_hop(net, &config, 1, 2);
	rnet_set(net, 0, &config);
	sim_run(net->sim, 10);

	config = rnet_tunnel("plain", 2);
	config.request.service = TUNNEL_NULL_SERVICE;
	rnet_set(net, 0, &config);
	sim_run(net->sim, 10);
	return net;
}

void rsvp_tour_authenticate(struct rnet *net)
{
	for (unsigned int i = 0; i < net->sim->node_count; i++) {
		net->routers[i].config.key_count = 1;
		net->routers[i].config.keys[0] = rsvp_tour_key;
		rnet_configure(net, i);
	}
}

/* What our own routers never give cause for: ResvConf, ResvErr and a Nack. */
static void provoke(struct rnet *net, uint16_t lsp_id)
{
	const uint8_t *data;
	size_t len;

	data = script_build(&len, CAPABLE | RSVP_RESV,
			    "0107 c613ff03 00000001 c613ff01|" HOP_DOWN TIME
			    "0f01 c613ff03|c801|" SE FLOWSPEC
			    "0a07 c613ff01 %08x|" LABEL("00000003"),
			    lsp_id);
	rnet_inject(net, 1, 1, data, len);
	data = script_build(&len, CAPABLE | RSVP_RESV, RESV);
	rnet_inject(net, 1, 1, data, len);
	data = script_build(&len, CAPABLE | RSVP_SREFRESH, "1901 0000abcd 00000063|");
	rnet_inject(net, 1, 1, data, len);
}

/* A voice tunnel that is refused for its class, and one with bandwidth by PSC that preempts. */
static void engineer(struct rnet *net)
{
	struct tunnel_config config = rnet_tunnel("voice", 2);

	config.request.class_type = 5;
	config.request.hold = PRIORITY_LOWEST;
	config.request.resource_class = 0x10;
	config.request.bandwidth = 100001;
	rnet_set(net, 0, &config);
	sim_run(net->sim, 10);
	config.request.bandwidth = 100000;
	rnet_set(net, 0, &config);
	sim_run(net->sim, 10);

	config = rnet_tunnel("split", 2);
	config.request.class_type = 5;
	config.request.shares[MPLSDS_PSC_DF] = 1000;
	config.request.shares[MPLSDS_PSC_EF] = 2000;
	config.request.bandwidth = 3000;
	config.request.setup = 0;
	rnet_set(net, 0, &config);
	sim_run(net->sim, 10);
}

void rsvp_tour_continue(struct rnet *net)
{
	struct router *transit = &net->sim->nodes[1].router;
	struct router_config settings = transit->config;
	struct tunnel_config config = gold(250000);

	sim_run(net->sim, SECONDS(45));
	provoke(net, tunnel_find(&net->routers[0].tunnels, "gold")->current->id);
	sim_run(net->sim, 100);
	rnet_set(net, 0, &config);
	sim_run(net->sim, SECONDS(3));
	settings.pscs &= ~BIT(MPLSDS_PSC_AF1);
	router_configure(transit, &settings);
	sim_run(net->sim, 100);
	engineer(net);
	rsvp_tour_authenticate(net);
	sim_run(net->sim, SECONDS(4));
}

void rsvp_tour_aggregation(rnet_tap_fn *tap, void *tap_data)
{
	const struct tunnel_config v6 = calls_tunnel("voice", AF_INET6, 100 * CALL_RATE);
	struct rsvp_request request = call_request(RSVP_KIND_PORTS, AF_INET, 0);
	struct rnet *net = calls_net(1);
	struct call first;

	net->tap = tap;
	net->tap_data = tap_data;
	calls_voice(net, CALL_RATE);
	request.has_priority = true;
	request.priority = 300;
	first = call_place(net, request);
	call_clear(net, call_place(net, call_request(RSVP_KIND_PORTS, AF_INET, 1)));
	call_clear(net, (struct call){ .receiver = first.receiver });
	call_clear(net, (struct call){ first.sender });
	for (unsigned int i = 0; i < 4; i++) {
		for (unsigned int kind = RSVP_KIND_PORTS; kind < RSVP_KINDS; kind++) {
			request = call_request(kind, i % 2 ? AF_INET6 : AF_INET, 10 + i);
			request.style = (i + kind) % 3;
			call_clear(net, call_place(net, request));
		}
		if (i == 1)
			rnet_set(net, AT_AGGREGATOR, &v6);
		sim_run(net->sim, SECONDS(3));
	}
	rnet_destroy(net);
}
