// SPDX-License-Identifier: GPL-2.0
/* The simulated routers' kernels: their tables, and how a packet goes by them. */
#include "harness.h"
#include "lib/alloc.h"
#include "sim.h"

static struct sim_node *node_of(struct router *router)
{
	return container_of(router, struct sim_node, router);
}

struct sim_lsp *sim_lsp(const struct sim_node *node, uint32_t label)
{
	struct sim_lsp *lsp;

	HASH_FIND(hh, node->lsps, &label, sizeof(label), lsp);
	return lsp;
}

struct sim_route *sim_route(const struct sim_node *node, const struct prefix *prefix)
{
	struct sim_route *route;

	HASH_FIND(hh, node->routes, prefix, sizeof(*prefix), route);
	return route;
}

struct sim_policer *sim_policer(const struct sim_node *node, uint16_t id)
{
	struct sim_policer *policer;

	HASH_FIND(hh, node->policers, &id, sizeof(id), policer);
	return policer;
}

struct sim_flow *sim_flow(const struct sim_node *node, const struct flow_key *key)
{
	struct sim_flow *flow;

	HASH_FIND(hh, node->flows, key, sizeof(*key), flow);
	return flow;
}

struct sim_flow *sim_flow_match(const struct sim_node *node, const struct sim_packet *p)
{
	const struct flow_key keys[] = {
		{ p->spi, 0, 0, p->src, p->dst, FLOW_SPI, p->protocol },
		{ p->spi, 0, 0, {}, p->dst, FLOW_SPI, p->protocol },
		{ 0, p->sport, p->dport, p->src, p->dst, FLOW_PORTS, p->protocol },
		{ 0, 0, p->dport, {}, p->dst, FLOW_PORTS, p->protocol },
		{ 0, 0, 0, p->src, p->dst, FLOW_DSCP, 0, flow_dscp(p->dscp) },
	};
	struct sim_flow *flow = NULL;

	for (unsigned int i = 0; i < ARRAY_SIZE(keys) && !flow; i++)
		flow = sim_flow(node, &keys[i]);
	return flow;
}

static void lsp_del(struct router *router, uint32_t label)
{
	struct sim_node *node = node_of(router);
	struct sim_lsp *lsp = sim_lsp(node, label);

	assert_non_null(lsp);
	assert_int_equal(lsp->flows, 0);
	HASH_DEL(node->lsps, lsp);
	free(lsp);
	node->writes++;
}

static void check_nexthop(const struct forwarding *entry, const struct nexthop *hop)
{
	const struct context_spec *spec = context_spec(hop->context);

	assert_true(hop->via.family && hop->ifindex > SIM_LOOPBACK);
	assert_true(hop->label_count || entry->model != MPLSDS_MODEL_PIPE);
	if (hop->label_count && hop->labels[0] < MPLS_LABEL_FIRST_UNRESERVED) {
		assert_true(hop->labels[0] == MPLS_LABEL_IPV4NULL ||
			    hop->labels[0] == MPLS_LABEL_IPV6NULL);
		assert_null(hop->context);
	}
	if (spec->type == CONTEXT_L_LSP && spec->psc != MPLSDS_PSC_DF)
		assert_int_equal(hop->pscs & ~BIT(spec->psc), 0);
}

/* All zeroes unless the link is there, and label controlled. */
static struct link_labels labels_of(const struct router *router, int ifindex)
{
	const struct link *link = link_find(router, ifindex);

	return link ? link->state.labels : (struct link_labels){};
}

static void check_link_label(struct link_labels link, uint32_t label, const struct context *context)
{
	if (!link.min)
		return;
	assert_in_range(label, link.min, link.max);
	assert_int_equal(context_spec(context)->type, CONTEXT_L_LSP);
}

static void check_links(const struct router *router, const struct forwarding *entry)
{
	check_link_label(labels_of(router, label_ifindex(router, entry->label)),
			 label_value(entry->label), entry->context);
	for (unsigned int i = 0; i < entry->count; i++) {
		const struct nexthop *hop = &entry->hops[i];
		struct link_labels link = labels_of(router, hop->ifindex);

		assert_in_range(hop->switches, 0, link.min ? UINT8_MAX - 1 : 0);
		if (hop->label_count)
			check_link_label(link, hop->labels[hop->label_count - 1], hop->context);
	}
}

static void lsp_set(struct router *router, const struct forwarding *entry)
{
	struct sim_lsp *lsp = xalloc(sizeof(*lsp) + entry->count * sizeof(*entry->hops));
	struct sim_node *node = node_of(router);
	struct sim_lsp *old = sim_lsp(node, entry->label);
	unsigned int i;

	assert_true(label_is_held(router, entry->label, LABEL_SIGNALED));
	assert_in_range(entry->count, entry->local, MPLSDS_MAX_NEXTHOPS);
	check_links(router, entry);
	for (i = 0; i < entry->count; i++) {
		check_nexthop(entry, &entry->hops[i]);
		assert_true(!entry->hops[i].policer || sim_policer(node, entry->hops[i].policer));
		lsp->hops[i] = entry->hops[i];
	}
	lsp->entry = *entry;
	lsp->entry.hops = lsp->hops;
	if (old) {
		assert_true(entry->local || !old->flows);
		lsp->flows = old->flows;
		HASH_DEL(node->lsps, old);
		free(old);
	}
	node->writes++;
	HASH_ADD(hh, node->lsps, entry.label, sizeof(entry->label), lsp);
}

static void map_add(struct router *router, const struct context_spec *map)
{
	node_of(router)->maps++;
}

static void map_del(struct router *router, const struct context_spec *map)
{
	struct sim_node *node = node_of(router);
	const struct sim_lsp *lsp;
	unsigned int i;

	for (lsp = node->lsps; lsp; lsp = lsp->hh.next) {
		assert_ptr_not_equal(context_spec(lsp->entry.context), map);
		for (i = 0; i < lsp->entry.count; i++)
			assert_ptr_not_equal(context_spec(lsp->hops[i].context), map);
	}
	node->maps--;
}

static void policer_set(struct router *router, uint16_t id, const struct policer *policer)
{
	struct sim_node *node = node_of(router);
	struct sim_policer *held = sim_policer(node, id);

	assert_in_range(policer->rate, 1, MPLSDS_MAX_RATE);
	assert_in_range(policer->burst, 1, MPLSDS_MAX_BURST);
	if (!held) {
		held = xalloc(sizeof(*held));
		held->id = id;
		HASH_ADD(hh, node->policers, id, sizeof(id), held);
	}
	held->policer = *policer;
}

static void policer_del(struct router *router, uint16_t id)
{
	struct sim_node *node = node_of(router);
	struct sim_policer *held = sim_policer(node, id);

	assert_non_null(held);
	for (const struct sim_lsp *lsp = node->lsps; lsp; lsp = lsp->hh.next) {
		for (unsigned int i = 0; i < lsp->entry.count; i++)
			assert_int_not_equal(lsp->hops[i].policer, id);
	}
	HASH_DEL(node->policers, held);
	free(held);
}

static void table_set(struct router *router, const struct prefix *prefix, uint32_t label)
{
	struct sim_node *node = node_of(router);
	struct sim_route *route = sim_route(node, prefix);

	assert_true(label == LABEL_NONE || sim_lsp(node, label));
	if (!route) {
		route = xalloc(sizeof(*route));
		route->prefix = *prefix;
		HASH_ADD(hh, node->routes, prefix, sizeof(*prefix), route);
	}
	route->label = label;
	node->writes++;
}

static void table_del(struct router *router, const struct prefix *prefix)
{
	struct sim_node *node = node_of(router);
	struct sim_route *route = sim_route(node, prefix);

	assert_non_null(route);
	HASH_DEL(node->routes, route);
	free(route);
	node->writes++;
}

static void check_flow_key(const struct flow_key *key)
{
	struct flow_key used = { .src = key->src, .dst = key->dst, .kind = key->kind };

	assert_true(addr_size(key->dst.family) && flow_addr_is_unicast(&key->dst));
	assert_true(key->src.family ? key->src.family == key->dst.family : key->kind != FLOW_DSCP);
	if (key->kind == FLOW_DSCP) {
		used.dscp = flow_dscp(key->dscp & 63);
	} else if (key->kind == FLOW_SPI) {
		assert_true(flow_has_spi(key->protocol) && key->spi);
		used.protocol = key->protocol;
		used.spi = key->spi;
	} else {
		assert_true(key->kind == FLOW_PORTS && key->protocol);
		used.protocol = key->protocol;
		used.sport = flow_has_ports(key->protocol) && key->src.family ? key->sport : 0;
		used.dport = flow_has_ports(key->protocol) ? key->dport : 0;
	}
	assert_memory_equal(key, &used, sizeof(used));
}

static void flow_set(struct router *router, const struct flow_entry *entry)
{
	struct sim_node *node = node_of(router);
	struct sim_flow *flow = sim_flow(node, &entry->key);
	struct sim_lsp *lsp = sim_lsp(node, entry->label);

	check_flow_key(&entry->key);
	assert_true(lsp && lsp->entry.local);
	assert_true(entry->phb < MPLSDS_PHB_COUNT || entry->phb == FLOW_KEEP_PHB);
	if (entry->bucket || entry->policer.rate || entry->policer.burst) {
		assert_in_range(entry->policer.rate, 1, MPLSDS_MAX_RATE);
		assert_in_range(entry->policer.burst, 1, MPLSDS_MAX_BURST);
	}
	if (flow) {
		sim_lsp(node, flow->entry.label)->flows--;
	} else {
		assert_true(HASH_COUNT(node->flows) < MPLSDS_MAX_FLOWS);
		flow = xalloc(sizeof(*flow));
		flow->entry.key = entry->key;
		HASH_ADD(hh, node->flows, entry.key, sizeof(entry->key), flow);
	}
	flow->entry = *entry;
	lsp->flows++;
	node->writes++;
}

static void flow_del(struct router *router, const struct flow_key *key)
{
	struct sim_node *node = node_of(router);
	struct sim_flow *flow = sim_flow(node, key);

	assert_non_null(flow);
	sim_lsp(node, flow->entry.label)->flows--;
	HASH_DEL(node->flows, flow);
	free(flow);
	node->writes++;
}

static void log_line(struct router *router, enum log_level level, const char *line)
{
	struct sim_node *node = node_of(router);
	const char *c;

	for (c = line; *c; c++)
		assert_true((unsigned char)*c >= ' ' && *c != 0x7f);
	snprintf(node->log, sizeof(node->log), "%s", line);
	if (node->sim->verbose)
		printf("# %.3f r%u: %s\n", (double)router->clock.now / 1000, node->index, line);
}

/* 0:df 1:af11 2:af12 3:af21 4:af41 5:ef 6:cs6, on every link. */
static void map_get(struct router *router, int ifindex, struct context_spec *map)
{
	*map = (struct context_spec){
		.type = CONTEXT_SIGNALED,
		.phb = { MPLSDS_PHB_DF, MPLSDS_PHB_AF11, MPLSDS_PHB_AF12, MPLSDS_PHB_AF21,
			 MPLSDS_PHB_AF41, MPLSDS_PHB_EF, MPLSDS_PHB_CS6, CONTEXT_UNMAPPED },
	};
}

const struct router_ops sim_kernel_ops = {
	.lsp_set = lsp_set,
	.lsp_del = lsp_del,
	.map_add = map_add,
	.map_del = map_del,
	.policer_set = policer_set,
	.policer_del = policer_del,
	.route_set = table_set,
	.route_del = table_del,
	.flow_set = flow_set,
	.flow_del = flow_del,
	.map_get = map_get,
	.log = log_line,
};

/* The module's order, higher first. The preconfigured mapping is taken to have every class. */
static unsigned int hop_rank(const struct nexthop *hop, uint8_t psc)
{
	const struct context_spec *spec = context_spec(hop->context);
	uint32_t pscs = hop->label_count ? context_pscs(spec) : 0;
	bool dedicated = hop->pscs || (spec->type == CONTEXT_L_LSP && pscs & BIT(psc));

	if ((hop->pscs && !(hop->pscs & BIT(psc))) ||
	    (hop->label_count && !(pscs & (BIT(psc) | BIT(MPLSDS_PSC_DF)))))
		return 0;
	if (dedicated || pscs & BIT(psc))
		return (hop->backup ? 5 : 7) + dedicated;
	return (hop->backup ? 1 : 3) + !!hop->label_count;
}

static const struct nexthop *hop_choose(const struct sim_node *node, const struct nexthop *hops,
					unsigned int count, uint8_t psc)
{
	const struct nexthop *best = NULL;

	for (; count--; hops++) {
		if (sim_peer(node, hops->ifindex) &&
		    hop_rank(hops, psc) > (best ? hop_rank(best, psc) : 0))
			best = hops;
	}
	return best;
}

/* The daemon's table, and then the main one. */
static const struct nexthop *route_ip(const struct sim_node *node, const struct addr *dst,
				      uint8_t psc)
{
	const struct route *main = route_lookup(&node->router, dst);
	const struct sim_route *own = NULL;
	const struct sim_lsp *lsp;
	int len;

	for (len = (int)addr_size(dst->family) * 8; len >= 0 && !own; len--) {
		struct prefix prefix = prefix_make(dst, len);

		own = sim_route(node, &prefix);
	}
	if (!own || own->label == LABEL_NONE)
		return main ? hop_choose(node, main->hops, main->count, psc) : NULL;
	lsp = sim_lsp(node, own->label);
	assert_true(lsp && lsp->entry.local);
	return hop_choose(node, lsp->hops, lsp->entry.count, psc);
}

/* A packet that has a route enters the LSP of its flow, and has the flow's class from there on. */
static const struct nexthop *steer(const struct sim_node *node, const struct sim_packet *packet,
				   const struct nexthop *routed, uint8_t *psc)
{
	const struct sim_flow *flow = packet && routed ? sim_flow_match(node, packet) : NULL;
	const struct sim_lsp *lsp;

	if (!flow)
		return routed;
	if (flow->entry.phb != FLOW_KEEP_PHB)
		*psc = phb_psc(flow->entry.phb);
	lsp = sim_lsp(node, flow->entry.label);
	return hop_choose(node, lsp->hops, lsp->entry.count, *psc);
}

/* A label-controlled link has only its own labels. */
static const struct sim_lsp *lsp_arrived(const struct sim_node *node, int ifindex, uint32_t label)
{
	const struct labels *labels = &node->router.labels;

	if (!labels_of(&node->router, ifindex).min)
		return sim_lsp(node, label);
	for (unsigned int space = 1; space < labels->space_count; space++) {
		if (labels->spaces[space].ifindex == ifindex)
			return sim_lsp(node, space * LABEL_COUNT + label);
	}
	return NULL;
}

/* Whether the module forwards it as a pure switch, and leaves the TTL alone. */
static bool is_switched(const struct router *router, const struct sim_lsp *lsp)
{
	if (!lsp || !labels_of(router, label_ifindex(router, lsp->entry.label)).pure_switch)
		return false;
	for (unsigned int i = 0; i < lsp->entry.count; i++) {
		if (lsp->hops[i].label_count != 1 || !labels_of(router, lsp->hops[i].ifindex).min)
			return false;
	}
	return lsp->entry.count;
}

static struct sim_trace follow(struct sim_node *node, const struct addr *dst, uint8_t psc,
			       const struct sim_packet *packet)
{
	const struct context_spec *context = NULL;
	struct sim_trace trace = {};
	uint32_t label = LABEL_NONE;
	int ifindex = 0;

	while (node->running && trace.count < ARRAY_SIZE(trace.nodes)) {
		const struct sim_lsp *lsp = NULL;
		const struct nexthop *hop;

		trace.labels[trace.count] = LABEL_NONE;
		trace.nodes[trace.count++] = node->index;
		if (label != LABEL_NONE && label >= MPLS_LABEL_FIRST_UNRESERVED) {
			lsp = lsp_arrived(node, ifindex, label);
			if (!lsp || lsp->entry.local ||
			    memcmp(context, context_spec(lsp->entry.context), sizeof(*context)))
				break;
		}
		if (lsp && lsp->entry.count) {
			hop = hop_choose(node, lsp->hops, lsp->entry.count, psc);
		} else {
			trace.delivered = router_has_addr(&node->router, dst);
			hop = trace.delivered ? NULL : route_ip(node, dst, psc);
			hop = steer(node, packet, hop, &psc);
		}
		if (!hop)
			break;

		label = hop->label_count ? hop->labels[0] : LABEL_NONE;
		context = context_spec(hop->context);
		trace.labels[trace.count - 1] = label;
		trace.contexts[trace.count - 1] = *context;
		trace.ttl_spent += is_switched(&node->router, lsp) ? 0 : hop->switches + 1;
		ifindex = hop->ifindex;
		node = sim_peer(node, ifindex);
	}
	return trace;
}

struct sim_trace sim_trace(struct sim_node *node, const struct addr *dst, uint8_t psc)
{
	return follow(node, dst, psc, NULL);
}

struct sim_trace sim_trace_packet(struct sim_node *node, const struct sim_packet *packet)
{
	uint8_t psc = MPLSDS_PSC_DF;

	for (unsigned int phb = 0; phb < MPLSDS_PHB_COUNT; phb++) {
		if (phb_table[phb].dscp == packet->dscp)
			psc = phb_psc(phb);
	}
	return follow(node, &packet->dst, psc, packet);
}
