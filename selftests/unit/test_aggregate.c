// SPDX-License-Identifier: GPL-2.0
/* Reservations through tunnels (RFC 4804), between routers and hosts that all run our RSVP. */
#include "rsvp_calls.h"

#define RESERVED "reserved 80Kbit, controlled-load"
#define FULL "refused by 198.19.255.2: the tunnel is full"
#define aggregator (&net->sim->nodes[AT_AGGREGATOR])

static struct rnet *net;

static int setup(void **state)
{
	net = calls_net(1);
	return 0;
}

static int teardown(void **state)
{
	calls_assert_gone(net);
	rnet_destroy(net);
	return 0;
}

static struct rsvp_request voice(unsigned int n)
{
	return call_request(RSVP_KIND_PORTS, AF_INET, n);
}

static const struct flow_entry *flow_of(struct rsvp_request request)
{
	const struct sim_packet packet = call_packet(&request);
	const struct sim_flow *flow = sim_flow_match(aggregator, &packet);

	assert_non_null(flow);
	return &flow->entry;
}

/* Its packets arrive, having left the Aggregator with the label of the tunnel's present LSP. */
static void assert_rides(struct rsvp_request request, const struct aggregate *aggregate)
{
	const struct sim_packet packet = call_packet(&request);
	const struct sim_trace trace = sim_trace_packet(&net->sim->nodes[AT_SENDER], &packet);

	assert_true(trace.delivered);
	assert_int_equal(trace.labels[1], aggregate->tunnel->current->label);
}

static void every_kind_in_every_family_case(void **state)
{
	for (unsigned int i = 0; i < 4; i++) {
		const struct tunnel_config tunnel =
			calls_tunnel("voice", i / 2 ? AF_INET6 : AF_INET, CALL_RATE);
		const struct aggregate_config policy = calls_policy("voice");
		const struct aggregate *aggregate = calls_aggregate(net, &tunnel, &policy);

		sim_run(net->sim, SECONDS(3));
		assert_true(addr_equal(&aggregate->tunnel->current->request.to,
				       &tunnel.request.to));
		for (unsigned int kind = RSVP_KIND_PORTS; kind < RSVP_KINDS; kind++) {
			struct rsvp_request request = call_request(kind, i % 2 ? AF_INET6 : AF_INET,
								   0);
			struct call call = call_place(net, request);
			struct sim_packet other = call_packet(&request);

			assert_string_equal(call_text(call.sender), RESERVED);
			assert_string_equal(call_text(call.receiver), RESERVED);
			assert_rides(request, aggregate);
			assert_int_equal(flow_of(request)->policer.rate, CALL_RATE);
			assert_int_equal(flow_of(request)->phb, kind < RSVP_KIND_AGGREGATE ?
									MPLSDS_PHB_EF :
									FLOW_KEEP_PHB);
			other.sport++;
			other.spi++;
			other.dscp++;
			assert_int_equal(sim_trace_packet(aggregator, &other).labels[0],
					 LABEL_NONE);
			assert_int_equal(calls_reserved(net, AT_DEAGGREGATOR, 3), CALL_RATE);
			sim_run(net->sim, SECONDS(200));
			assert_int_equal(aggregate_reserved(aggregate), CALL_RATE);
			assert_string_equal(rnet_reservations(net, AT_CORE, false), "");
			call_clear(net, call);
			calls_assert_gone(net);
		}
	}
}

static void calls_fill_the_tunnel(void **state)
{
	const struct aggregate *aggregate = calls_voice(net, 2 * CALL_RATE);
	struct printer pr = { .detail = PRINT_COUNTERS };
	struct call calls[3];

	for (unsigned int i = 0; i < 3; i++)
		calls[i] = call_place(net, voice(i));
	assert_string_equal(call_text(calls[1].receiver), RESERVED);
	assert_string_equal(call_text(calls[2].receiver), FULL);
	assert_string_equal(call_text(calls[2].sender), "waiting for the receiver");
	assert_int_equal(HASH_COUNT(aggregator->flows), 2);
	assert_contains(rnet_reservations(net, AT_AGGREGATOR, false),
			"reservation flow from 198.19.255.1 port 4000 to 198.19.255.5 port 5000 "
			"protocol 17 aggregator state reserved tunnel voice");
	capture_begin(&pr);
	print_record_begin(&pr);
	aggregate_print(&net->routers[AT_AGGREGATOR].tunnels, &pr, "voice");
	print_record_end(&pr);
	assert_contains(capture_end(&pr),
			"state up bandwidth 160Kbit reserved 160Kbit available 0bit reservations 2");

	/* The receiver's tear frees the room, and the refused call has it at its next refresh. */
	call_clear(net, (struct call){ .receiver = calls[0].receiver });
	assert_contains(call_text(calls[0].sender), "ended");
	assert_int_equal(aggregate_reserved(aggregate), CALL_RATE);
	sim_run(net->sim, SECONDS(46));
	assert_string_equal(call_text(calls[2].receiver), RESERVED);
	calls[0].receiver = NULL;
	for (unsigned int i = 0; i < 3; i++)
		call_clear(net, calls[i]);
}

static void failed_increase_keeps_the_old(void **state)
{
	const struct aggregate *aggregate = calls_voice(net, 2 * CALL_RATE);
	struct call call = call_place(net, voice(0));

	rsvp_call_set_rate(call.sender, 3 * CALL_RATE);
	rsvp_call_set_rate(call.receiver, 3 * CALL_RATE);
	sim_run(net->sim, SECONDS(400));
	assert_string_equal(call_text(call.receiver), FULL "; the earlier reservation stays");
	assert_string_equal(call_text(call.sender), RESERVED);
	assert_int_equal(flow_of(voice(0))->policer.rate, CALL_RATE);
	rsvp_call_set_rate(call.receiver, 2 * CALL_RATE);
	sim_run(net->sim, 100);
	assert_string_equal(call_text(call.receiver), "reserved 160Kbit, controlled-load");
	assert_int_equal(aggregate_reserved(aggregate), 2 * CALL_RATE);
	call_clear(net, call);
}

static void shared_styles_count_once(void **state)
{
	const struct aggregate *aggregate = calls_voice(net, CALL_RATE);
	struct rsvp_request first = voice(0), second = voice(0), any = voice(0);

	second.src_port++;
	any.src_port = 0;
	for (any.style = RSVP_STYLE_SE; any.style <= RSVP_STYLE_WF; any.style++) {
		struct call call = { call_end(net, first, true), call_end(net, any, false) };
		struct rsvp_call *late;

		sim_run(net->sim, SECONDS(1));
		late = call_end(net, second, true);
		sim_run(net->sim, SECONDS(200));
		assert_string_equal(call_text(late), RESERVED);
		assert_string_equal(call_text(call.receiver), RESERVED);
		assert_int_equal(aggregate_reserved(aggregate), CALL_RATE);
		assert_int_equal(calls_reserved(net, AT_DEAGGREGATOR, 3), CALL_RATE);
		assert_int_equal(HASH_COUNT(aggregator->flows), any.style == RSVP_STYLE_SE ? 2 : 1);
		assert_int_equal(flow_of(first)->policer.rate, CALL_RATE);
		assert_true(flow_of(first)->bucket);
		assert_int_equal(flow_of(first)->bucket, flow_of(second)->bucket);
		call_clear(net, (struct call){ call.sender });
		assert_string_equal(call_text(late), RESERVED);
		assert_rides(second, aggregate);
		call_clear(net, (struct call){ .receiver = call.receiver });
		assert_null(aggregator->flows);
		call_clear(net, (struct call){ late });
	}
}

/* RFC 4860 section 1: reservations that differ in their vDstPort alone have the same packets. */
static void generic_aggregates_add_up(void **state)
{
	const struct rsvp_request request = call_request(RSVP_KIND_GENERIC, AF_INET, 0);
	struct call first, second;

	calls_voice(net, 2 * CALL_RATE);
	first = call_place(net, request);
	second = call_place(net, call_request(RSVP_KIND_GENERIC, AF_INET, 1));
	assert_int_equal(flow_of(request)->policer.rate, 2 * CALL_RATE);
	call_clear(net, first);
	assert_int_equal(flow_of(request)->policer.rate, CALL_RATE);
	call_clear(net, second);
}

static struct aggregate *tunnel_for(const char *name, unsigned int to, uint8_t service,
				    uint16_t priority_min)
{
	struct tunnel_config tunnel = calls_tunnel(name, AF_INET, 2 * CALL_RATE);
	struct aggregate_config policy = calls_policy(name);

	tunnel.request.to = sim_id(to, AF_INET);
	policy.services = BIT(service);
	policy.has_priority = priority_min;
	policy.priority_min = priority_min;
	policy.priority_max = UINT16_MAX;
	return calls_aggregate(net, &tunnel, &policy);
}

/* The Path offers both services and has no priority, so only the Resv can decide. */
static void resv_makes_the_final_mapping(void **state)
{
	const struct aggregate *wanted[] = {
		tunnel_for("video", AT_DEAGGREGATOR, TUNNEL_CONTROLLED_LOAD, 0),
		tunnel_for("urgent", AT_DEAGGREGATOR, TUNNEL_CONTROLLED_LOAD, 100),
		tunnel_for("voice", AT_SPARE, TUNNEL_GUARANTEED, 0),
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(wanted); i++) {
		struct rsvp_request request = voice(i);
		struct call call = { call_end(net, request, true) };

		request.has_priority = true;
		request.priority = 99 + i;
		request.guaranteed = i == 2;
		call.receiver = call_end(net, request, false);
		sim_run(net->sim, SECONDS(1));
		assert_int_equal(rsvp_call_outcome(call.receiver)->state, RSVP_CALL_RESERVED);
		assert_rides(request, wanted[i]);
		assert_int_equal(calls_reserved(net, AT_SPARE, 5), i == 2 ? CALL_RATE : 0);
		assert_int_equal(calls_reserved(net, AT_DEAGGREGATOR, 3), i == 2 ? 0 : CALL_RATE);
		call_clear(net, call);
	}
}

static void service_without_a_tunnel_is_refused(void **state)
{
	struct rsvp_request request = voice(0);
	struct call call;

	tunnel_for("video", AT_DEAGGREGATOR, TUNNEL_CONTROLLED_LOAD, 0);
	request.guaranteed = true;
	call = call_place(net, request);
	assert_contains(call_text(call.receiver), "no tunnel takes that service and priority");
	call_clear(net, call);
}

static void reservations_outlive_their_tunnel(void **state)
{
	struct aggregate *first = tunnel_for("a", AT_DEAGGREGATOR, TUNNEL_CONTROLLED_LOAD, 0);
	struct call call = call_place(net, voice(0));
	struct aggregate *third = tunnel_for("c", AT_SPARE, TUNNEL_CONTROLLED_LOAD, 0);
	struct aggregate *second = tunnel_for("b", AT_DEAGGREGATOR, TUNNEL_CONTROLLED_LOAD, 0);

	assert_rides(voice(0), first);
	tunnel_delete(first->tunnel);
	sim_run(net->sim, 1);
	assert_rides(voice(0), second);
	aggregate_del(&net->routers[AT_AGGREGATOR].tunnels, "b");
	sim_run(net->sim, 100);
	assert_rides(voice(0), third);
	assert_string_equal(rnet_reservations(net, AT_DEAGGREGATOR, false), "");
	tunnel_delete(third->tunnel);
	sim_run(net->sim, 100);
	assert_string_equal(call_text(call.sender),
			    "refused by 198.19.255.2: no tunnel to the destination is up");
	assert_null(aggregator->flows);
	assert_null(aggregator->lsps);
	tunnel_for("a", AT_DEAGGREGATOR, TUNNEL_CONTROLLED_LOAD, 0);
	sim_run(net->sim, SECONDS(46));
	assert_string_equal(call_text(call.sender), RESERVED);
	call_clear(net, call);
}

static void smaller_tunnel_sheds_the_newest(void **state)
{
	const struct aggregate *aggregate = calls_voice(net, 2 * CALL_RATE);
	struct call old = call_place(net, voice(0)), new = call_place(net, voice(1));

	calls_voice(net, CALL_RATE);
	assert_string_equal(call_text(new.sender), FULL);
	assert_string_equal(call_text(old.sender), RESERVED);
	assert_rides(voice(0), aggregate);
	call_clear(net, old);
	call_clear(net, new);
}

static void shed_reservation_takes_another_way(void **state)
{
	const struct aggregate *aggregate = calls_voice(net, 2 * CALL_RATE);
	struct call old = call_place(net, voice(0)), new = call_place(net, voice(1));
	const struct aggregate *spare = tunnel_for("spare", AT_SPARE, TUNNEL_CONTROLLED_LOAD, 0);

	calls_voice(net, CALL_RATE);
	sim_run(net->sim, SECONDS(1));
	assert_rides(voice(0), aggregate);
	assert_rides(voice(1), spare);
	call_clear(net, old);
	call_clear(net, new);
}

static void better_tunnel_takes_only_what_fits(void **state)
{
	const struct tunnel_config tunnel = calls_tunnel("any", AF_INET, 2 * CALL_RATE);
	struct aggregate_config policy = calls_policy("any");
	const struct aggregate *any, *better;
	struct call calls[2];

	policy.prefixes[0] = prefix_make(&policy.prefixes[0].addr, 24);
	any = calls_aggregate(net, &tunnel, &policy);
	calls[0] = call_place(net, voice(0));
	calls[1] = call_place(net, voice(1));
	better = calls_voice(net, CALL_RATE);
	assert_int_equal(aggregate_reserved(better), CALL_RATE);
	assert_int_equal(aggregate_reserved(any), CALL_RATE);
	for (unsigned int i = 0; i < 2; i++) {
		assert_string_equal(call_text(calls[i].sender), RESERVED);
		call_clear(net, calls[i]);
	}
}

static void raised_tspec_is_answered(void **state)
{
	const struct aggregate *aggregate = calls_voice(net, 2 * CALL_RATE);
	struct rsvp_request request = voice(0);
	struct call call = { call_end(net, request, true) };

	request.rate = 3 * CALL_RATE;
	call.receiver = call_end(net, request, false);
	sim_run(net->sim, SECONDS(100));
	rsvp_call_set_rate(call.sender, 3 * CALL_RATE);
	sim_run(net->sim, SECONDS(46));
	assert_string_equal(call_text(call.receiver), FULL "; the earlier reservation stays");
	assert_int_equal(aggregate_reserved(aggregate), CALL_RATE);
	call_clear(net, call);
}

/* A call's bucket is 3,000 bytes, so the fourth uses up the tunnel's second. */
static void churn_earns_no_tokens(void **state)
{
	calls_voice(net, CALL_RATE);
	for (unsigned int i = 0; i < 8; i++) {
		struct call call = call_place(net, voice(i));

		assert_int_equal(flow_of(voice(i))->empty, i >= 4 && i < 7);
		call_clear(net, call);
		if (i == 6)
			sim_run(net->sim, SECONDS(3));
	}
}

static void flows_that_cannot_add_up_are_refused(void **state)
{
	static const uint8_t kinds[] = { RSVP_KIND_IPSEC, RSVP_KIND_GENERIC };
	struct tunnel_config tunnel = calls_tunnel("voice", AF_INET, 2 * CALL_RATE);
	const struct aggregate_config policy = calls_policy("voice");

	tunnel.request.context = (struct context_spec){};
	calls_aggregate(net, &tunnel, &policy);
	for (unsigned int i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct rsvp_request request = call_request(kinds[i], AF_INET, 0);
		struct call first, second;

		/* No PHB has this DSCP, so the service gives the class. */
		request.dscp = 5;
		first = call_place(net, request);
		request.dst_port++;
		request.guaranteed = kinds[i] == RSVP_KIND_GENERIC;
		second = call_place(net, request);
		assert_string_equal(call_text(first.receiver), RESERVED);
		assert_contains(call_text(second.receiver), "the two cannot add up");
		call_clear(net, first);
		call_clear(net, second);
	}
}

static void tunnel_grows_for_one_class(void **state)
{
	struct tunnel_config tunnel = calls_tunnel("voice", AF_INET, 4 * CALL_RATE);
	struct aggregate_config policy = calls_policy("voice");
	struct call calls[3];

	tunnel.request.context = (struct context_spec){};
	tunnel.request.shares[MPLSDS_PSC_AF4] = CALL_RATE;
	tunnel.request.shares[MPLSDS_PSC_EF] = 3 * CALL_RATE;
	policy.resize_min = 4 * CALL_RATE;
	policy.resize_max = 40 * CALL_RATE;
	calls_aggregate(net, &tunnel, &policy);
	for (unsigned int i = 0; i < ARRAY_SIZE(calls); i++) {
		calls[i] = call_place(net, voice(i));
		sim_run(net->sim, SECONDS(100));
		assert_string_equal(call_text(calls[i].receiver), RESERVED);
	}
	for (unsigned int i = 0; i < ARRAY_SIZE(calls); i++)
		call_clear(net, calls[i]);
}

static struct aggregate *elastic(void)
{
	const struct tunnel_config tunnel = calls_tunnel("voice", AF_INET, 0);
	struct aggregate_config policy = calls_policy("voice");

	policy.resize_min = 2 * CALL_RATE;
	policy.resize_max = 8 * CALL_RATE;
	return calls_aggregate(net, &tunnel, &policy);
}

static void tunnel_follows_the_demand(void **state)
{
	const struct aggregate *aggregate = elastic();
	struct call calls[9];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(calls); i++) {
		calls[i] = call_place(net, voice(i));
		assert_string_equal(call_text(calls[i].receiver), i < 8 ? RESERVED : FULL);
		sim_run(net->sim, SECONDS(AGGREGATE_DEFAULT_INTERVAL + 1));
		assert_rides(voice(0), aggregate);
	}
	assert_int_equal(calls_reserved(net, AT_CORE, 2), 8 * CALL_RATE);
	while (--i)
		call_clear(net, calls[i]);
	sim_run(net->sim, SECONDS(2 * AGGREGATE_DEFAULT_INTERVAL));
	assert_int_equal(calls_reserved(net, AT_CORE, 2), 8 * CALL_RATE);
	sim_run(net->sim, SECONDS(3 * AGGREGATE_DEFAULT_INTERVAL));
	assert_int_equal(calls_reserved(net, AT_CORE, 2), 2 * CALL_RATE);
	assert_string_equal(call_text(calls[0].sender), RESERVED);
	call_clear(net, calls[0]);
}

static void growth_is_paced_and_takes_what_there_is(void **state)
{
	const struct te_dev_conf narrow = { .dev = "eth2", .bandwidth = 42 * CALL_RATE / 10 };
	const struct aggregate *aggregate = elastic();
	struct call calls[5];

	policy_dev_set(&net->sim->nodes[AT_CORE].router, &narrow);
	for (unsigned int i = 0; i < ARRAY_SIZE(calls); i++) {
		calls[i] = call_place(net, voice(i));
		sim_run(net->sim, SECONDS(1));
	}
	assert_int_equal(aggregate->resizes, 1);
	sim_run(net->sim, SECONDS(300));
	assert_int_equal(aggregate_reserved(aggregate), 4 * CALL_RATE);
	assert_true(aggregate->resizes <= 31);
	for (unsigned int i = 0; i < ARRAY_SIZE(calls); i++)
		call_clear(net, calls[i]);
}

static void proxy_answers_both_ways(void **state)
{
	const struct tunnel_config tunnel = calls_tunnel("voice", AF_INET, CALL_RATE);
	struct aggregate_config policy = calls_policy("voice");
	struct rsvp_request there = voice(0), back = there;
	const struct aggregate *aggregate;
	struct rsvp_call *extra;
	struct call call;

	policy.proxy = AGGREGATE_PROXY_BOTH;
	aggregate = calls_aggregate(net, &tunnel, &policy);
	back.src = there.dst;
	back.src_port = there.dst_port;
	back.dst = there.src;
	back.dst_port = there.src_port;
	call = (struct call){ call_end(net, there, true), call_end(net, back, false) };
	sim_run(net->sim, SECONDS(200));
	assert_string_equal(call_text(call.sender), RESERVED);
	assert_string_equal(call_text(call.receiver), RESERVED);
	assert_rides(there, aggregate);
	assert_int_equal(calls_reserved(net, AT_AGGREGATOR, 0), CALL_RATE);
	assert_string_equal(rnet_reservations(net, AT_DEAGGREGATOR, false), "");

	extra = call_end(net, voice(1), true);
	rsvp_call_set_rate(call.sender, 2 * CALL_RATE);
	sim_run(net->sim, 100);
	assert_string_equal(call_text(extra), FULL);
	assert_string_equal(call_text(call.sender), FULL "; the earlier reservation stays");
	assert_rides(there, aggregate);
	rsvp_call_close(extra);
	call_clear(net, (struct call){ call.sender });
	assert_contains(call_text(call.receiver), "ended");
	call_clear(net, (struct call){ .receiver = call.receiver });
}

/* RFC 4798 section 3 */
/* Each announcement has the LSP reviewed, which must not announce it again. */
static void explicit_null_on_an_l_lsp_is_no_change(void **state)
{
	struct tunnel_lsp *lsp = calls_voice(net, CALL_RATE)->tunnel->current;
	const struct nexthop hop = lsp->hop;

	lsp->sole_family = AF_INET;
	tunnel_lsp_up(lsp, hop.ifindex, &hop.via, lsp->label);
	assert_false(timer_is_running(&aggregator->router.aggregation.announce));
}

static void other_family_has_its_own_explicit_null(void **state)
{
	struct router *egress = &net->sim->nodes[AT_DEAGGREGATOR].router;
	struct tunnel_config tunnel = calls_tunnel("voice", AF_INET, 2 * CALL_RATE);
	const struct rsvp_request v6 = call_request(RSVP_KIND_PORTS, AF_INET6, 0);
	const struct aggregate_config policy = calls_policy("voice");
	struct router_config config = egress->config;
	const struct aggregate *aggregate;
	const struct nexthop *hop;
	struct call calls[2];

	tunnel.request.context = (struct context_spec){};
	tunnel.routes = &policy.prefixes[1];
	tunnel.route_count = 1;
	aggregate = calls_aggregate(net, &tunnel, &policy);
	calls[0] = call_place(net, voice(0));
	calls[1] = call_place(net, v6);
	assert_int_equal(flow_of(v6)->phb, MPLSDS_PHB_AF41);
	assert_int_equal(sim_lsp(aggregator, flow_of(v6)->label)->hops->label_count, 1);
	config.null = ROUTER_NULL_EXPLICIT;
	router_configure(egress, &config);
	sim_run(net->sim, 100);
	assert_int_equal(sim_lsp(aggregator, flow_of(voice(0))->label)->hops->label_count, 1);
	for (unsigned int i = 0; i < 2; i++) {
		hop = sim_lsp(aggregator,
			      i ? flow_of(v6)->label : sim_route(aggregator, tunnel.routes)->label)
			      ->hops;
		assert_int_equal(hop->label_count, 2);
		assert_int_equal(hop->labels[0], MPLS_LABEL_IPV6NULL);
		assert_int_equal(hop->labels[1], aggregate->tunnel->current->label);
	}
	call_clear(net, calls[0]);
	call_clear(net, calls[1]);
}

/* The second time, the tunnel and what it carries are signaled between the same two addresses. */
static void tunnel_may_be_one_hop(void **state)
{
	struct tunnel_config tunnel = calls_tunnel("voice", AF_INET, CALL_RATE);
	const struct aggregate_config policy = calls_policy("voice");
	struct router_config config = aggregator->router.config;

	tunnel.request.to = sim_wire_addr(net->sim, 1, AT_CORE, AF_INET);
	for (unsigned int i = 0; i < 2; i++) {
		const struct aggregate *aggregate = calls_aggregate(net, &tunnel, &policy);
		struct call call = call_place(net, voice(0));

		sim_run(net->sim, SECONDS(200));
		assert_string_equal(call_text(call.receiver), RESERVED);
		assert_int_equal(aggregate_reserved(aggregate), CALL_RATE);
		assert_contains(rnet_reservations(net, AT_CORE, false),
				"deaggregator state reserved");
		assert_int_equal(rnet_counter(net, AT_AGGREGATOR, 1, "retransmitted"), 0);
		call_clear(net, call);
		config.id = sim_wire_addr(net->sim, 1, AT_AGGREGATOR, AF_INET);
		router_configure(&aggregator->router, &config);
		sim_run(net->sim, SECONDS(100));
	}
}

static void lost_label_is_replaced(void **state)
{
	const struct aggregate *aggregate = calls_voice(net, CALL_RATE);
	struct call call = call_place(net, voice(0));

	router_label_lost(&aggregator->router, flow_of(voice(0))->label);
	assert_null(aggregator->flows);
	sim_run(net->sim, SECONDS(2));
	assert_rides(voice(0), aggregate);
	call_clear(net, call);
}

static void keys_cover_the_routed_messages(void **state)
{
	struct call call;

	for (unsigned int i = 0; i < AT_COUNT; i++) {
		net->routers[i].config.key_count = 1;
		net->routers[i].config.keys[0] = (struct rsvp_key){ 1, 6, "secret" };
		rnet_configure(net, i);
	}
	calls_voice(net, CALL_RATE);
	sim_run(net->sim, SECONDS(10));
	call = call_place(net, voice(0));
	sim_run(net->sim, SECONDS(200));
	assert_string_equal(call_text(call.receiver), RESERVED);
	assert_contains(rnet_neighbors(net, AT_DEAGGREGATOR, false),
			"198.19.255.2 routed state up hello off lsps 1 refresh-reduction authenticated");
	call_clear(net, call);
}

int main(void)
{
#define TEST(function) cmocka_unit_test_setup_teardown(function, setup, teardown)
	const struct CMUnitTest tests[] = {
		TEST(every_kind_in_every_family_case),
		TEST(calls_fill_the_tunnel),
		TEST(failed_increase_keeps_the_old),
		TEST(shared_styles_count_once),
		TEST(generic_aggregates_add_up),
		TEST(resv_makes_the_final_mapping),
		TEST(service_without_a_tunnel_is_refused),
		TEST(reservations_outlive_their_tunnel),
		TEST(smaller_tunnel_sheds_the_newest),
		TEST(shed_reservation_takes_another_way),
		TEST(better_tunnel_takes_only_what_fits),
		TEST(raised_tspec_is_answered),
		TEST(churn_earns_no_tokens),
		TEST(flows_that_cannot_add_up_are_refused),
		TEST(tunnel_grows_for_one_class),
		TEST(tunnel_follows_the_demand),
		TEST(growth_is_paced_and_takes_what_there_is),
		TEST(proxy_answers_both_ways),
		TEST(explicit_null_on_an_l_lsp_is_no_change),
		TEST(other_family_has_its_own_explicit_null),
		TEST(tunnel_may_be_one_hop),
		TEST(lost_label_is_replaced),
		TEST(keys_cover_the_routed_messages),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
