// SPDX-License-Identifier: GPL-2.0
/* Starting, stopping, and following the router and the settings. */
#include "ldp/cr.h"

char *ldp_id_format(char *buf, const struct ldp_id *id)
{
	struct addr lsr = addr_from_v4(id->lsr);
	size_t used = strlen(addr_format(buf, &lsr));

	snprintf(buf + used, ADDR_TEXT_SIZE - used, ":%u", id->space);
	return buf;
}

static void sources_drop(struct ldp *ldp, uint8_t families)
{
	struct ldp_source *source;

	TAILQ_FOREACH(source, &ldp->sources, list)
		ldp_adjacencies_drop(source, families);
}

bool ldp_is_configured(const struct ldp *ldp)
{
	return ldp->config.accept_targeted || !TAILQ_EMPTY(&ldp->sources);
}

void ldp_reconfigured(struct ldp *ldp)
{
	struct ldp_source *source, *next;
	struct ldp_peer *peer;
	bool running;

	/* Section 3.5.2.1: a peer that sees this change tries again without delay. */
	ldp->sequence++;
	for (source = TAILQ_FIRST(&ldp->sources); source; source = next) {
		next = TAILQ_NEXT(source, list);
		if (source->guest && (!ldp->config.accept_targeted || !source->adjacency_count))
			ldp_source_destroy(source);
		else
			ldp_source_update(source);
	}
	TAILQ_FOREACH(peer, &ldp->peers, list)
		ldp_peer_update(peer, LDP_SHUTDOWN);

	running = ldp->id.lsr && ldp_is_configured(ldp);
	if (running && !ldp->running)
		ldp_sweep_routes(ldp);
	ldp->running = running;
	ldp_addresses_changed(ldp);
	ldp_sweep(ldp);
}

static bool configs_equal(const struct ldp_config *a, const struct ldp_config *b)
{
	/* It has no padding. */
	return !memcmp((const void *)a, (const void *)b, sizeof(*a));
}

void ldp_configure(struct ldp *ldp, const struct ldp_config *config)
{
	const struct ldp_config *old = &ldp->config;

	if (configs_equal(old, config))
		return;
	if (old->prefer_ipv4 != config->prefer_ipv4 ||
	    !addr_equal(&old->transport6, &config->transport6))
		sources_drop(ldp, LDP_IPV6);
	/* This is negotiated, and path vectors are not kept without it. */
	if (old->loop_detection != config->loop_detection ||
	    (config->loop_detection && old->max_hops != config->max_hops))
		ldp_sessions_close(ldp);
	if (old->filter != config->filter ||
	    memcmp(old->filters, config->filters, sizeof(old->filters)) != 0)
		ldp_sweep_routes(ldp);
	ldp->config = *config;
	ldp_reconfigured(ldp);
}

static struct ldp *ldp_of(struct protocol *protocol)
{
	return container_of(protocol, struct ldp, protocol);
}

static void on_link(struct protocol *protocol, const struct link *link)
{
	struct ldp *ldp = ldp_of(protocol);
	struct ldp_source *source;

	TAILQ_FOREACH(source, &ldp->sources, list) {
		if (source->ifindex == link->state.ifindex ||
		    (*link->state.name && !strcmp(source->config.name, link->state.name)))
			ldp_source_update(source);
	}
	ldp_addresses_changed(ldp);
	cr_sweep(ldp);
}

static void on_route(struct protocol *protocol, const struct prefix *prefix)
{
	struct ldp *ldp = ldp_of(protocol);
	struct ldp_peer *peer;

	ldp_prefix_update(ldp, prefix);
	cr_routes_changed(ldp);
	/* A peer is often heard before the IGP has found the way to it. */
	TAILQ_FOREACH(peer, &ldp->peers, list) {
		const struct addr *addr = &peer->terms.transport[peer->terms.family == AF_INET6];

		if (!peer->session && prefix_contains(prefix, addr))
			ldp_peer_retry_now(peer);
	}
}

static void on_config(struct protocol *protocol, const struct router_config *old)
{
	struct ldp *ldp = ldp_of(protocol);
	uint32_t lsr = addr_to_v4(&ldp->router->config.id);

	if (lsr != ldp->id.lsr) {
		ldp_sessions_close(ldp);
		sources_drop(ldp, LDP_DUAL_STACK);
		ldp->id.lsr = lsr;
	}
	ldp_rules_update(ldp);
	ldp_reconfigured(ldp);
}

static void on_policy(struct protocol *protocol)
{
	cr_sweep(ldp_of(protocol));
}

static void on_label_lost(struct protocol *protocol, uint32_t label)
{
	if (!ldp_label_lost(ldp_of(protocol), label))
		cr_label_lost(ldp_of(protocol), label);
}

struct ldp *ldp_create(struct router *router, const struct ldp_ops *ops, void *driver)
{
	static const struct protocol_ops protocol_ops = {
		.link_changed = on_link,
		.route_changed = on_route,
		.config_changed = on_config,
		.policy_changed = on_policy,
		.label_lost = on_label_lost,
	};
	struct ldp *ldp = xalloc(sizeof(*ldp));
	unsigned int i;

	ldp->router = router;
	ldp->ops = ops;
	ldp->driver = driver;
	ldp->config = LDP_CONFIG_DEFAULT;
	ldp->id.lsr = addr_to_v4(&router->config.id);
	ldp->sequence = router_random(router) >> 1;
	for (i = 0; i < 2 * ARRAY_SIZE(ldp->hash_key); i++)
		ldp->hash_key[i / 2] = ldp->hash_key[i / 2] << 32 | router_random(router) | 1;
	TAILQ_INIT(&ldp->sources);
	TAILQ_INIT(&ldp->peers);
	TAILQ_INIT(&ldp->fecs);
	TAILQ_INIT(&ldp->opening);
	TAILQ_INIT(&ldp->operational);
	TAILQ_INIT(&ldp->closed);
	TAILQ_INIT(&ldp->cr.lsps);
	ldp->cr.signaling = cr_head_signaling;
	ldp->protocol.ops = &protocol_ops;
	LIST_INSERT_HEAD(&router->protocols, &ldp->protocol, list);
	return ldp;
}

void ldp_destroy(struct ldp *ldp)
{
	struct clock *clock = &ldp->router->clock;
	struct ldp_source *source, *next_source;
	struct ldp_fec *fec, *next;

	ldp->running = false;
	ldp_sessions_close(ldp);
	for (source = TAILQ_FIRST(&ldp->sources); source; source = next_source) {
		next_source = TAILQ_NEXT(source, list);
		ldp_source_destroy(source);
	}
	for (fec = TAILQ_FIRST(&ldp->fecs); fec; fec = next) {
		next = TAILQ_NEXT(fec, list);
		ldp_fec_update(ldp, fec);
	}
	cr_lsps_clear(ldp);
	ldp_sessions_reap(ldp);
	ldp_rules_free(ldp);

	timer_stop(clock, &ldp->reaper);
	timer_stop(clock, &ldp->readdress);
	timer_stop(clock, &ldp->sweep.timer);
	timer_stop(clock, &ldp->famine);
	timer_stop(clock, &ldp->cr.sweep);
	timer_stop(clock, &ldp->cr.settle);
	LIST_REMOVE(&ldp->protocol, list);
	free(ldp->addresses.items);
	free(ldp->own.items);
	free(ldp->buckets);
	free(ldp);
}
