// SPDX-License-Identifier: GPL-2.0
/*
 * Every attempt is a new LSP with a new ID, so a change is make-before-break (RFC 3209 section
 * 4.6.4) and a late message about an old attempt can do no harm. Signaling starts from a timer
 * alone, which keeps the protocol from being entered twice.
 */
#include <stdio.h>
#include <sys/param.h>

#include "lib/alloc.h"
#include "te/rider.h"

/* Long enough for a lost Path to be sent again by a router with the default refresh period. */
#define SETUP_TIME SECONDS(50)
#define DRAIN_TIME SECONDS(2)
#define RETRY_MIN 500
#define RETRY_MAX SECONDS(30)
/* An LSP that lasts this long ends the back-off. */
#define STABLE_TIME SECONDS(30)
/* Lets a burst of changes settle. */
#define WAKE_DELAY 100
/* While the changes go on. */
#define WAKE_INTERVAL SECONDS(1)
/* A policer's burst is this long at its rate, but at least so many of the largest packets. */
#define BURST_TIME 100
#define BURST_PACKETS 2ULL

static timer_fn tunnel_attempt;

/* IDs are used in turn, and 0 never. There are more than can be in use. */
static uint16_t id_alloc(struct id_pool *pool)
{
	do
		pool->last++;
	while (!pool->last || pool->used[pool->last / 8] & BIT(pool->last % 8));
	pool->used[pool->last / 8] |= BIT(pool->last % 8);
	return pool->last;
}

static void id_free(struct id_pool *pool, uint16_t id)
{
	pool->used[id / 8] &= ~BIT(id % 8);
}

static bool requests_equal(const struct tunnel_request *a, const struct tunnel_request *b)
{
	return a->bandwidth == b->bandwidth && !memcmp(a->shares, b->shares, sizeof(a->shares)) &&
	       a->resource_class == b->resource_class && a->signal == b->signal &&
	       a->class_type == b->class_type && a->pinned == b->pinned &&
	       a->negotiable == b->negotiable && addr_equal(&a->to, &b->to) &&
	       !memcmp(&a->context, &b->context, sizeof(a->context)) && a->service == b->service &&
	       a->setup == b->setup && a->hold == b->hold && a->hop_count == b->hop_count &&
	       !memcmp(a->hops, b->hops, a->hop_count * sizeof(*a->hops));
}

static void tunnel_schedule(struct tunnel *tunnel, uint64_t delay)
{
	timer_start(&tunnel->all->router->clock, &tunnel->timer, delay, tunnel_attempt);
}

static struct signaling *signaling_of(const struct tunnel_lsp *lsp)
{
	return lsp->tunnel->all->signalings[lsp->request.signal];
}

/* Frees the LSP in *@slot, if any, which carries no traffic. With @tear the protocol is told. */
static void lsp_drop(struct tunnel_lsp **slot, bool tear)
{
	struct tunnel_lsp *lsp = *slot;
	struct tunnels *all;

	if (!lsp)
		return;
	all = lsp->tunnel->all;
	*slot = NULL;
	if (tear)
		signaling_of(lsp)->teardown(signaling_of(lsp), lsp);
	/* Another tunnel may be waiting for its bandwidth. */
	if (lsp->hop.ifindex && lsp->granted)
		tunnels_wake(all);
	context_put(all->router, lsp->context);
	id_free(&all->lsp_ids, lsp->id);
	free(lsp);
}

static void routes_withdraw(struct router *router, struct ftn_offer *offers, unsigned int count)
{
	while (count--)
		ftn_withdraw(router, &offers[count]);
}

/* The configuration may be ahead of the LSP, which is not policed if it asked for no rate. */
static bool wants_policer(const struct tunnel *tunnel)
{
	return tunnel->config.police && tunnel->current && tunnel->current->request.bandwidth;
}

static void policer_update(struct tunnel *tunnel)
{
	struct router *router = tunnel->all->router;
	const struct link *link;
	struct policer policer;
	uint64_t least;

	if (!wants_policer(tunnel))
		return;
	link = link_find(router, tunnel->current->hop.ifindex);
	least = BURST_PACKETS * (link ? MIN(link->state.mtu, UINT16_MAX) : UINT16_MAX);
	policer.rate = MAX(tunnel->current->granted, 1);
	policer.burst = MIN(MAX(policer.rate * BURST_TIME / SECONDS(1), least), MPLSDS_MAX_BURST);
	router->ops->policer_set(router, tunnel->id, &policer);
	tunnel->policed = true;
}

/* Follows the change that may have left the policer unused. */
static void policer_review(struct tunnel *tunnel)
{
	struct router *router = tunnel->all->router;

	if (!tunnel->policed || wants_policer(tunnel))
		return;
	router->ops->policer_del(router, tunnel->id);
	tunnel->policed = false;
}

const struct nexthop *tunnel_nexthop(const struct tunnel *tunnel, uint8_t family)
{
	return !tunnel->sole_family || tunnel->sole_family == family ? &tunnel->hop :
								       &tunnel->other_hop;
}

static uint8_t sole_family(const struct tunnel *tunnel)
{
	return tunnel->hop.context ? 0 : tunnel->current->sole_family;
}

/* Explicit null names the payload, so the other family has its own beneath it (RFC 4182, 4798). */
static void other_hop_update(struct tunnel *tunnel)
{
	struct nexthop *hop = &tunnel->other_hop;

	tunnel->sole_family = sole_family(tunnel);
	*hop = tunnel->hop;
	hop->labels[1] = hop->labels[0];
	hop->labels[0] = tunnel->sole_family == AF_INET ? MPLS_LABEL_IPV6NULL : MPLS_LABEL_IPV4NULL;
	hop->label_count++;
}

/* Sends the tunnel's routes by its current LSP. */
static void routes_offer(struct tunnel *tunnel)
{
	const struct tunnel_config *config = &tunnel->config;
	const struct tunnel_lsp *lsp = tunnel->current;
	const struct context_spec *wanted = &lsp->request.context;
	const struct context_spec *sent = context_spec(lsp->hop.context);
	unsigned int i;

	policer_update(tunnel);
	tunnel->hop = lsp->hop;
	tunnel->hop.policer = wants_policer(tunnel) ? tunnel->id : 0;
	tunnel->hop.pscs = config->pscs;
	/* A label without the context must not draw other classes to the tunnel. */
	if (tunnel->plain)
		wanted = &config->request.context;
	if (!tunnel->hop.label_count && wanted->type == CONTEXT_SIGNALED)
		tunnel->hop.context = lsp->context;
	if (!config->pscs && !tunnel->hop.context && wanted->type != CONTEXT_PRECONFIGURED)
		tunnel->hop.pscs = context_pscs(wanted);
	/* The configuration may be ahead of the LSP, which can only carry its own class. */
	if (sent->type == CONTEXT_L_LSP && sent->psc != MPLSDS_PSC_DF)
		tunnel->hop.pscs = 0;
	other_hop_update(tunnel);

	for (i = 0; i < config->route_count; i++) {
		struct ftn_offer *offer = &tunnel->offers[i];

		offer->hops = tunnel_nexthop(tunnel, config->routes[i].addr.family);
		offer->count = 1;
		offer->model = config->model;
		offer->tunnel = true;
		ftn_offer(tunnel->all->router, offer, &config->routes[i]);
	}
}

/* Notes why an attempt or an LSP failed, and sees to the next attempt. */
static void tunnel_failed(struct tunnel *tunnel, enum tunnel_failure failure, struct addr where,
			  const char *reason)
{
	struct router *router = tunnel->all->router;
	uint64_t delay = (uint64_t)RETRY_MIN << (tunnel->failures < 8 ? tunnel->failures : 8);
	bool to_plain = failure == TUNNEL_NO_DIFFSERV && tunnel->config.fallback && !tunnel->plain;
	bool to_sum = failure == TUNNEL_NO_SHARES && !tunnel->summed;

	if (!tunnel->failures || strncmp(tunnel->reason, reason, sizeof(tunnel->reason) - 1) != 0)
		router_log_limited(router, "tunnel %s %s: %s%s%s", tunnel->config.name,
				   tunnel->current ? "stays on its old LSP" : "is down", reason,
				   where.family ? " at " : "",
				   where.family ? ADDR_TEXT(&where) : "");
	snprintf(tunnel->reason, sizeof(tunnel->reason), "%s", reason);
	tunnel->reason_router = where;
	tunnel->reason_time = router->clock.now;
	tunnel->stranded = failure == TUNNEL_NO_WAY_OUT;
	tunnel->failures++;
	if (tunnel->pending)
		return;

	if (to_plain || to_sum) {
		tunnel->plain |= to_plain;
		tunnel->summed |= to_sum;
		tunnel_schedule(tunnel, 0);
		return;
	}
	/* The next path may know the objects again. */
	if (!tunnel->current) {
		tunnel->plain = false;
		tunnel->summed = false;
	}
	delay = delay < RETRY_MAX ? delay : RETRY_MAX;
	tunnel_schedule(tunnel, router_random_between(router, delay * 3 / 4, delay));
}

static void request_resize(struct tunnel_request *request, uint64_t size)
{
	uint64_t *largest = request->shares, rest = size;

	for (uint64_t *share = largest; share < request->shares + MPLSDS_PSC_COUNT; share++) {
		if (!*share)
			continue;
		*share = MIN(rest, MAX(1, (uint64_t)((double)*share * size / request->bandwidth)));
		rest -= *share;
		largest = *share > *largest ? share : largest;
	}
	if (*largest)
		*largest += rest;
	request->bandwidth = size;
}

static void tunnel_attempt(struct timer *timer)
{
	struct tunnel *tunnel = container_of(timer, struct tunnel, timer);
	struct tunnels *all = tunnel->all;
	enum context_error error;
	struct tunnel_lsp *lsp;

	if (tunnel->pending) {
		lsp_drop(&tunnel->pending, true);
		tunnel_failed(tunnel, TUNNEL_REFUSED, all->router->config.id,
			      "no answer from the next hop");
		return;
	}
	/* Only one LSP at a time can be retiring. */
	if (tunnel->retiring) {
		tunnel_schedule(tunnel, tunnel->drain.due > all->router->clock.now ?
						tunnel->drain.due - all->router->clock.now + 1 :
						1);
		return;
	}
	if (!all->router->config.id.family) {
		tunnel_failed(tunnel, TUNNEL_NO_WAY_OUT, all->router->config.id,
			      "the router has no id");
		return;
	}

	lsp = xalloc(sizeof(*lsp));
	lsp->tunnel = tunnel;
	lsp->id = id_alloc(&all->lsp_ids);
	lsp->request = tunnel->config.request;
	if (tunnel->plain)
		lsp->request.context = *context_spec(NULL);
	if (tunnel->summed)
		memset(lsp->request.shares, 0, sizeof(lsp->request.shares));
	if (tunnel->size)
		request_resize(&lsp->request, tunnel->size);
	lsp->granted = lsp->request.bandwidth;
	tunnel->pending = lsp;

	error = context_get(all->router, &lsp->request.context, &lsp->context);
	if (error) {
		tunnel_lsp_down(lsp, TUNNEL_NO_WAY_OUT, &all->router->config.id,
				context_error_text(error));
		return;
	}
	tunnel_schedule(tunnel, SETUP_TIME);
	signaling_of(lsp)->setup(signaling_of(lsp), lsp);
}

static void tunnel_drained(struct timer *timer)
{
	lsp_drop(&container_of(timer, struct tunnel, drain)->retiring, true);
}

void tunnel_lsp_up(struct tunnel_lsp *lsp, int ifindex, const struct addr *via, uint32_t label)
{
	struct tunnel *tunnel = lsp->tunnel;
	struct router *router = tunnel->all->router;

	if (lsp == tunnel->current && lsp->label == label && lsp->hop.ifindex == ifindex &&
	    addr_equal(&lsp->hop.via, via) && sole_family(tunnel) == tunnel->sole_family &&
	    lsp->hop.switches == lsp->switches) {
		policer_update(tunnel);
		aggregate_tunnel_confirmed(tunnel);
		return;
	}
	lsp->label = label;
	lsp->hop = (struct nexthop){ .ifindex = ifindex, .switches = lsp->switches, .via = *via };
	nexthop_set_label(&lsp->hop, label, lsp->context);

	if (lsp == tunnel->pending) {
		if (tunnel->current) {
			timer_start(&router->clock, &tunnel->drain, DRAIN_TIME, tunnel_drained);
		} else {
			tunnel->since = router->clock.now;
			router_log_limited(router, "tunnel %s is up%s", tunnel->config.name,
					   tunnel->plain ? ", as a plain E-LSP" : "");
		}
		tunnel->retiring = tunnel->current;
		tunnel->current = lsp;
		tunnel->pending = NULL;
		tunnel->stranded = false;
		*tunnel->loss = '\0';
		timer_stop(&router->clock, &tunnel->timer);
	}
	if (lsp == tunnel->current) {
		routes_offer(tunnel);
		aggregate_tunnel_changed(tunnel);
	}
	policer_review(tunnel);
}

static void current_drop(struct tunnel *tunnel, bool tear)
{
	struct router *router = tunnel->all->router;
	struct tunnel_lsp *lsp = tunnel->current;

	if (router->clock.now - tunnel->since >= STABLE_TIME)
		tunnel->failures = 0;
	tunnel->since = router->clock.now;
	routes_withdraw(router, tunnel->offers, tunnel->config.route_count);
	tunnel->current = NULL;
	aggregate_tunnel_changed(tunnel);
	lsp_drop(&lsp, tear);
	policer_review(tunnel);
}

void tunnel_lsp_down(struct tunnel_lsp *lsp, enum tunnel_failure failure, const struct addr *where,
		     const char *reason)
{
	struct tunnel *tunnel = lsp->tunnel;
	struct router *router = tunnel->all->router;

	if (lsp == tunnel->retiring) {
		timer_stop(&router->clock, &tunnel->drain);
		lsp_drop(&tunnel->retiring, false);
		return;
	}
	if (lsp == tunnel->current) {
		snprintf(tunnel->loss, sizeof(tunnel->loss), "%s", reason);
		tunnel->loss_router = where ? *where : (struct addr){};
		current_drop(tunnel, false);
	} else {
		lsp_drop(&tunnel->pending, false);
	}
	tunnel_failed(tunnel, failure, where ? *where : (struct addr){}, reason);
}

void tunnel_lsp_reroute(struct tunnel_lsp *lsp)
{
	struct tunnel *tunnel = lsp->tunnel;

	if (lsp == tunnel->current && !lsp->request.pinned && !timer_is_running(&tunnel->timer))
		tunnel_schedule(tunnel, WAKE_DELAY);
}

struct tunnel *tunnel_find(const struct tunnels *all, const char *name)
{
	struct tunnel *tunnel;

	HASH_FIND_STR(all->by_name, name, tunnel);
	return tunnel;
}

static struct tunnel *tunnel_create(struct tunnels *all, const char *name)
{
	struct tunnel *tunnel;

	if (HASH_COUNT(all->by_name) == TUNNEL_MAX)
		return NULL;
	tunnel = xalloc(sizeof(*tunnel));
	snprintf(tunnel->config.name, sizeof(tunnel->config.name), "%s", name);
	tunnel->all = all;
	tunnel->id = id_alloc(&all->tunnel_ids);
	tunnel->since = all->router->clock.now;
	HASH_ADD_STR(all->by_name, config.name, tunnel);
	return tunnel;
}

/* The new offers are made before the old ones go, so a route that stays is not disturbed. */
static void tunnel_store(struct tunnel *tunnel, const struct tunnel_config *config)
{
	struct ftn_offer *old_offers = tunnel->offers;
	struct tunnel_config old = tunnel->config;

	tunnel->config = *config;
	tunnel->config.routes = xcopy(config->routes,
				      config->route_count * sizeof(*config->routes));
	tunnel->offers = xalloc(config->route_count * sizeof(*tunnel->offers));
	if (tunnel->current)
		routes_offer(tunnel);
	routes_withdraw(tunnel->all->router, old_offers, old.route_count);
	aggregate_tunnel_changed(tunnel);
	policer_review(tunnel);
	free(old_offers);
	free(old.routes);
}

struct tunnel *tunnel_set(struct tunnels *all, const struct tunnel_config *config)
{
	struct tunnel *tunnel = tunnel_find(all, config->name) ?: tunnel_create(all, config->name);
	const struct tunnel_config *old;
	bool signal;

	if (!tunnel)
		return NULL;
	old = &tunnel->config;
	signal = !requests_equal(&old->request, &config->request) ||
		 (old->fallback != config->fallback && (tunnel->plain || !tunnel->current));
	/* It shares no bandwidth with an LSP to another egress, and is no way there. */
	if (tunnel->current && !addr_equal(&old->request.to, &config->request.to))
		current_drop(tunnel, true);
	if (signal) {
		lsp_drop(&tunnel->pending, true);
		tunnel->plain = false;
		tunnel->summed = false;
		tunnel->failures = 0;
		tunnel_schedule(tunnel, 0);
	}
	if (signal || old->fallback != config->fallback || old->model != config->model ||
	    old->police != config->police || old->pscs != config->pscs ||
	    old->route_count != config->route_count ||
	    (old->route_count &&
	     memcmp(old->routes, config->routes, old->route_count * sizeof(*old->routes)) != 0))
		tunnel_store(tunnel, config);
	return tunnel;
}

void tunnel_resize(struct tunnel *tunnel, uint64_t size)
{
	uint64_t configured = tunnel->config.request.bandwidth, old = tunnel->size ?: configured;

	tunnel->size = size;
	if (old == (size ?: configured))
		return;
	lsp_drop(&tunnel->pending, true);
	tunnel->failures = 0;
	tunnel_schedule(tunnel, 0);
}

void tunnel_delete(struct tunnel *tunnel)
{
	struct tunnels *all = tunnel->all;

	aggregate_tunnel_gone(tunnel);
	routes_withdraw(all->router, tunnel->offers, tunnel->config.route_count);
	lsp_drop(&tunnel->pending, true);
	lsp_drop(&tunnel->retiring, true);
	lsp_drop(&tunnel->current, true);
	policer_review(tunnel);
	timer_stop(&all->router->clock, &tunnel->timer);
	timer_stop(&all->router->clock, &tunnel->drain);
	id_free(&all->tunnel_ids, tunnel->id);
	HASH_DEL(all->by_name, tunnel);
	free(tunnel->offers);
	free(tunnel->config.routes);
	free(tunnel);
}

static void wake_stranded(struct timer *timer)
{
	struct tunnels *all = container_of(timer, struct tunnels, wake);
	struct tunnel *tunnel;

	all->woken = all->router->clock.now;
	for (tunnel = all->by_name; tunnel; tunnel = tunnel->hh.next) {
		if (tunnel->stranded && !tunnel->pending)
			tunnel_schedule(tunnel, 0);
	}
}

void tunnels_wake(struct tunnels *all)
{
	struct clock *clock = &all->router->clock;
	bool lately = clock->now < all->woken + WAKE_INTERVAL;

	if (all->by_name && !timer_is_running(&all->wake))
		timer_start(clock, &all->wake, lately ? WAKE_INTERVAL : WAKE_DELAY, wake_stranded);
}

bool tunnels_are_changing(const struct tunnels *all, int ifindex)
{
	for (const struct tunnel *tunnel = all->by_name; tunnel; tunnel = tunnel->hh.next) {
		bool hopeful = !tunnel->failures && timer_is_running(&tunnel->timer);

		if ((tunnel->retiring && tunnel->retiring->hop.ifindex == ifindex) ||
		    (hopeful && tunnel->current && tunnel->current->hop.ifindex == ifindex))
			return true;
	}
	return false;
}

static void on_link(struct protocol *protocol, const struct link *link)
{
	tunnels_wake(container_of(protocol, struct tunnels, protocol));
}

static void on_route(struct protocol *protocol, const struct prefix *prefix)
{
	tunnels_wake(container_of(protocol, struct tunnels, protocol));
}

static void on_config(struct protocol *protocol, const struct router_config *old)
{
	tunnels_wake(container_of(protocol, struct tunnels, protocol));
}

static void on_policy(struct protocol *protocol)
{
	tunnels_wake(container_of(protocol, struct tunnels, protocol));
}

static void on_label_lost(struct protocol *protocol, uint32_t label)
{
	aggregates_label_lost(container_of(protocol, struct tunnels, protocol)->router, label);
}

void tunnels_init(struct tunnels *all, struct router *router)
{
	static const struct protocol_ops ops = {
		.link_changed = on_link,
		.route_changed = on_route,
		.config_changed = on_config,
		.policy_changed = on_policy,
		.label_lost = on_label_lost,
	};

	*all = (struct tunnels){ .router = router, .protocol.ops = &ops };
	/* The LSPs of an earlier run may still be in the network. */
	all->lsp_ids.last = router_random(router);
	LIST_INSERT_HEAD(&router->protocols, &all->protocol, list);
}

void tunnels_clear(struct tunnels *all)
{
	struct tunnel *tunnel, *next;

	for (tunnel = all->by_name; tunnel; tunnel = next) {
		next = tunnel->hh.next;
		tunnel_delete(tunnel);
	}
}

void tunnels_destroy(struct tunnels *all)
{
	tunnels_clear(all);
	aggregates_destroy(all);
	timer_stop(&all->router->clock, &all->wake);
	LIST_REMOVE(&all->protocol, list);
}
