// SPDX-License-Identifier: GPL-2.0
/* RSVP as a protocol of the router. state.h says how the rest fits together. */
#include "rsvp/state.h"

/* Lets routing settle: W of RFC 2205 section 3.6. */
#define SETTLE_TIME SECONDS(2)

static struct rsvp *rsvp_of(struct protocol *protocol)
{
	return container_of(protocol, struct rsvp, protocol);
}

static void settled(struct timer *timer)
{
	rsvp_review(container_of(timer, struct rsvp, settle));
}

static void review_later(struct rsvp *rsvp)
{
	if (rsvp->sessions.count && !timer_is_running(&rsvp->settle))
		timer_start(&rsvp->router->clock, &rsvp->settle, SETTLE_TIME, settled);
}

static void on_link(struct protocol *protocol, const struct link *link)
{
	struct rsvp *rsvp = rsvp_of(protocol);
	struct rsvp_dev *dev;

	for (dev = rsvp->devs; dev; dev = dev->hh.next) {
		if (dev->ifindex == link->state.ifindex ||
		    !strcmp(dev->config.name, link->state.name))
			rsvp_dev_update(dev);
	}
	review_later(rsvp);
}

static void on_route(struct protocol *protocol, const struct prefix *prefix)
{
	if (rsvp_route_matters(rsvp_of(protocol), prefix))
		review_later(rsvp_of(protocol));
}

static void on_config(struct protocol *protocol, const struct router_config *old)
{
	struct rsvp *rsvp = rsvp_of(protocol);
	struct rsvp_dev *dev;

	for (dev = rsvp->devs; dev; dev = dev->hh.next)
		rsvp_dev_update(dev);
	rsvp_review(rsvp);
}

static void on_policy(struct protocol *protocol)
{
	rsvp_review(rsvp_of(protocol));
}

/* The head end tries again with its back-off, so a kernel that takes no label causes no storm. */
static void on_label_lost(struct protocol *protocol, uint32_t label)
{
	struct index_entry *entry = index_find(&rsvp_of(protocol)->labels, label);

	if (entry)
		rsvp_lsp_fail(container_of(entry, struct rsvp_lsp, label),
			      RSVP_ERROR(ERROR_ROUTING, ROUTING_NO_LABEL),
			      "its label could not be installed, or another program took it");
}

struct rsvp *rsvp_create(struct router *router, rsvp_send_fn *send, void *driver, uint64_t epoch)
{
	static const struct protocol_ops ops = {
		.link_changed = on_link,
		.route_changed = on_route,
		.config_changed = on_config,
		.policy_changed = on_policy,
		.label_lost = on_label_lost,
	};
	struct rsvp *rsvp = xalloc(sizeof(*rsvp));

	rsvp->router = router;
	rsvp->protocol.ops = &ops;
	rsvp->signaling = rsvp_head_signaling;
	rsvp->send = send;
	rsvp->driver = driver;
	rsvp->sessions.salt = router_random(router);
	rsvp->epoch = router_random(router) & MESSAGE_ID_EPOCH_MASK;
	rsvp->cookie_salt = router_random(router);
	rsvp->start_time = router->clock.now;
	rsvp->start_seconds = epoch;
	rsvp_routed_dev_create(rsvp);
	LIST_INSERT_HEAD(&router->protocols, &rsvp->protocol, list);
	return rsvp;
}

struct signaling *rsvp_signaling(struct rsvp *rsvp)
{
	return &rsvp->signaling;
}

void rsvp_stop(struct rsvp *rsvp)
{
	rsvp->stopping = true;
	rsvp_sweep(rsvp);
}

bool rsvp_has_stopped(const struct rsvp *rsvp)
{
	const struct rsvp_neighbor *neighbor;
	const struct rsvp_dev *dev;

	for (dev = rsvp->devs; dev; dev = dev->hh.next) {
		for (neighbor = dev->neighbors; neighbor; neighbor = neighbor->hh.next) {
			if (!TAILQ_EMPTY(&neighbor->queue) || neighbor->in_flight)
				return false;
		}
	}
	return !rsvp->sessions.count;
}

void rsvp_destroy(struct rsvp *rsvp)
{
	struct rsvp_neighbor *neighbor, *next_neighbor;
	struct rsvp_dev *dev, *next;

	rsvp_stop(rsvp);
	rsvp_sweep_finish(rsvp);
	for (dev = rsvp->devs; dev; dev = next) {
		next = dev->hh.next;
		for (neighbor = dev->neighbors; neighbor; neighbor = next_neighbor) {
			next_neighbor = neighbor->hh.next;
			rsvp_neighbor_free(neighbor);
		}
		dev->removed = true;
		rsvp_dev_release(dev);
	}
	timer_stop(&rsvp->router->clock, &rsvp->settle);
	LIST_REMOVE(&rsvp->protocol, list);
	free(rsvp);
}
