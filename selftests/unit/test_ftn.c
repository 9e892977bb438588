// SPDX-License-Identifier: GPL-2.0
/* Routes and head ends, against a model that knows only the longest match. */
#include "harness.h"
#include "sim.h"
#include "te/ftn.h"

/* Every prefix from 198.19.0.0/24 down to /28, numbered as a heap: 1, then 2 and 3, and so on. */
#define DEPTH 4
#define PREFIXES (2 << DEPTH)
#define IFINDEX 2
#define TUNNEL_LABEL 100
#define LDP_LABEL 200

struct model {
	bool routed[PREFIXES];
	struct nexthop route[PREFIXES];
	/* By whether it is a tunnel's. */
	struct nexthop hop[2][PREFIXES];
	struct ftn_offer offer[2][PREFIXES];
};

static struct prefix prefix_of(unsigned int n)
{
	unsigned int len = 31 - __builtin_clz(n);
	struct addr addr = addr_from_v4(0xc6130000 | ((n << (8 - len)) & 0xff));

	return prefix_make(&addr, 24 + len);
}

static void model_step(struct model *model, struct router *router, uint64_t *seed)
{
	unsigned int n = 1 + random_below(seed, PREFIXES - 1), what = random_below(seed, 3);
	struct nexthop hop = { .ifindex = IFINDEX };
	struct prefix prefix = prefix_of(n);
	bool add = !random_below(seed, 3);

	hop.via = addr_from_v4(0xc6120002 + random_below(seed, 200));
	if (what == 2) {
		model->routed[n] = add;
		model->route[n] = hop;
		if (add)
			route_set(router, &prefix, &hop, 1);
		else
			route_remove(router, &prefix);
	} else if (add) {
		nexthop_set_label(&hop, (what ? TUNNEL_LABEL : LDP_LABEL) + n, NULL);
		model->hop[what][n] = hop;
		model->offer[what][n].hops = &model->hop[what][n];
		model->offer[what][n].count = 1;
		model->offer[what][n].tunnel = what;
		ftn_offer(router, &model->offer[what][n], &prefix);
	} else {
		ftn_withdraw(router, &model->offer[what][n]);
	}
}

/* The next hops of a prefix's LSP: its tunnel, then LDP and the route of the longest match. */
static unsigned int model_hops(const struct model *model, unsigned int n, struct nexthop *hops)
{
	bool tunnel = model->offer[true][n].ftn;
	unsigned int count = 0, routed = n;

	while (routed && !model->routed[routed])
		routed /= 2;
	if (tunnel)
		hops[count++] = model->hop[true][n];
	if (routed && model->offer[false][routed].ftn && (tunnel || routed == n)) {
		hops[count] = model->hop[false][routed];
		hops[count++].backup = tunnel;
	}
	if (count && routed) {
		hops[count] = model->route[routed];
		hops[count++].backup = true;
	}
	return count;
}

static void model_check(const struct model *model, struct sim_node *node)
{
	struct nexthop hops[3], unused[3];
	unsigned int n, above, count;

	for (n = 1; n < PREFIXES; n++) {
		struct prefix prefix = prefix_of(n);
		const struct sim_route *route = sim_route(node, &prefix);
		const struct sim_lsp *lsp;

		assert_int_equal(!!route_find(&node->router, &prefix), model->routed[n]);
		count = model_hops(model, n, hops);
		if (count) {
			assert_non_null(route);
			lsp = sim_lsp(node, route->label);
			assert_non_null(lsp);
			assert_true(nexthops_equal(lsp->hops, lsp->entry.count, hops, count));
			continue;
		}
		above = n / 2;
		while (above && !model->routed[above] && !model_hops(model, above, unused))
			above /= 2;
		assert_int_equal(!!route,
				 model->routed[n] && above && model_hops(model, above, unused));
		assert_true(!route || route->label == LABEL_NONE);
	}
}

/* From any prefix, there or not, the next route is the least of those after it. */
static void walk_check(const struct model *model, const struct router *router, unsigned int from)
{
	struct prefix start = prefix_of(from), best = { .addr.family = UINT8_MAX }, prefix;
	const struct route *next = route_after(router, &start);
	unsigned int n;

	for (n = 1; n < PREFIXES; n++) {
		prefix = prefix_of(n);
		if (model->routed[n] && memcmp(&prefix, &start, sizeof(prefix)) > 0 &&
		    memcmp(&prefix, &best, sizeof(prefix)) < 0)
			best = prefix;
	}
	assert_int_equal(!!next, !!best.len);
	if (next)
		assert_memory_equal(&next->prefix, &best, sizeof(best));
}

static void the_longest_match_holds_through_any_history(void **state)
{
	struct sim *sim = sim_create(1, 0);
	struct sim_node *node = &sim->nodes[0];
	struct model model = {};
	uint64_t seed = 1;
	unsigned int i;

	sim_start(node);
	for (i = 0; i < 10000; i++) {
		model_step(&model, &node->router, &seed);
		model_check(&model, node);
		walk_check(&model, &node->router, 1 + i % (PREFIXES - 1));
	}
	for (i = 0; i < 2 * PREFIXES; i++)
		ftn_withdraw(&node->router, &model.offer[i % 2][i / 2]);
	sim_destroy(sim);
}

static void a_head_end_waits_for_a_label_and_gives_up_a_lost_one(void **state)
{
	struct nexthop hop = { .ifindex = IFINDEX, .via = addr_from_v4(0xc6120002) };
	struct ftn_offer offer = { .hops = &hop, .count = 1, .tunnel = true };
	struct sim *sim = sim_create(1, 0);
	struct router *router = &sim->nodes[0].router;
	struct prefix prefix = prefix_of(1);

	sim_start(&sim->nodes[0]);
	router->config.label_min = 16;
	router->config.label_max = 17;
	nexthop_set_label(&hop, TUNNEL_LABEL, NULL);
	ftn_offer(router, &offer, &prefix);
	assert_int_equal(ftn_label(&offer), 16);

	label_mark(router, 16, LABEL_IN_KERNEL, true);
	label_mark(router, 17, LABEL_IN_KERNEL, true);
	router_label_lost(router, 16);
	sim_run(sim, SECONDS(20));
	assert_null(sim_route(&sim->nodes[0], &prefix));

	label_mark(router, 17, LABEL_IN_KERNEL, false);
	sim_run(sim, SECONDS(20));
	assert_int_equal(sim_route(&sim->nodes[0], &prefix)->label, 17);
	ftn_withdraw(router, &offer);
	sim_destroy(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_longest_match_holds_through_any_history),
		cmocka_unit_test(a_head_end_waits_for_a_label_and_gives_up_a_lost_one),
	};

	return cmocka_run_group_tests_name("ftn", tests, NULL, NULL);
}
