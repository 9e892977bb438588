// SPDX-License-Identifier: GPL-2.0
/* Where a Path goes next (RFC 3209 section 4.3.4), and whether it has been here (4.4.4). */
#include <sys/param.h>

#include "rsvp/state.h"
#include "rsvp/subobject.h"
#include "te/route.h"

#define ROUTING_ERROR(value) RSVP_ERROR(ERROR_ROUTING, value)

/* The abstract node that we are in, if the route names one, and the next. Offsets are in bytes. */
struct position {
	struct rsvp_subobject own;
	struct rsvp_subobject next;
	size_t own_offset;
	size_t next_offset;
};

bool rsvp_record_has_loop(const struct rsvp *rsvp, const struct rsvp_object *rro)
{
	struct wire_in in = rsvp_body(rro);
	struct rsvp_subobject sub;

	while (rsvp_subobject_next(&in, CLASS_RECORD_ROUTE, &sub)) {
		if (sub.prefix.addr.family && !addr_is_link_local_v6(&sub.prefix.addr) &&
		    router_has_addr(rsvp->router, &sub.prefix.addr))
			return true;
	}
	return false;
}

/* Steps 1 to 3. If the route ends here, @at->next is left as it is. */
static struct rsvp_error position_find(const struct router *router, const struct rsvp_object *ero,
				       struct position *at)
{
	struct wire_in in = rsvp_body(ero);
	const size_t size = in.left;
	struct rsvp_subobject sub;

	if (ero->data && !rsvp_subobjects_are_valid(ero))
		return ROUTING_ERROR(ROUTING_BAD_ERO);
	for (; rsvp_subobject_next(&in, CLASS_EXPLICIT_ROUTE, &sub);
	     at->next_offset = size - in.left) {
		/* We know no AS number of our own, so that kind is as good as unknown. */
		if (!sub.prefix.addr.family)
			return ROUTING_ERROR(ROUTING_BAD_ERO);
		if (!router_has_addr_in(router, &sub.prefix)) {
			/* Some routers leave a loose hop first, without doing step 6. */
			if (!at->next_offset && !sub.loose)
				return ROUTING_ERROR(ROUTING_BAD_INITIAL);
			at->next = sub;
			break;
		}
		at->own = sub;
		at->own_offset = at->next_offset;
	}
	return RSVP_OK;
}

static bool is_host(const struct prefix *prefix)
{
	return prefix->len == addr_size(prefix->addr.family) * 8;
}

/* Steps 4 to 6, for one next hop of a route towards @at->next. Sets @plan if it will do. */
static bool hop_consider(const struct rsvp *rsvp, const struct position *at,
			 const struct nexthop *hop, bool host_route, struct rsvp_plan *plan)
{
	const struct prefix *next = &at->next.prefix;
	struct rsvp_dev *dev = rsvp_dev_on(rsvp, hop->ifindex);
	struct rsvp_way way = { .via = hop->via, .skip = at->next_offset };

	if (!way.via.family && is_host(next))
		way.via = next->addr;
	if (!rsvp_addr_is_unicast(&way.via) || way.via.family != next->addr.family)
		return false;
	if (!prefix_contains(next, &way.via)) {
		if (at->next.loose)
			way.prepend = true;
		else if (at->own.prefix.addr.family && prefix_contains(&at->own.prefix, &way.via))
			way.skip = at->own_offset;
		/* It may be a neighbour's router id. If not, the neighbour refuses it in step 1. */
		else if (!host_route)
			return false;
	}
	if (!dev) {
		plan->why = "RSVP is off on the link towards the next hop";
		return false;
	}
	plan->dev = dev;
	plan->way = way;
	return true;
}

static bool is_current(const struct rsvp_lsp *lsp, const struct rsvp_plan *plan)
{
	return lsp && lsp->down.out.neighbor && lsp->down.out.neighbor->dev == plan->dev &&
	       addr_equal(&lsp->way.via, &plan->way.via);
}

static unsigned int block_of(const struct addr *addr)
{
	return addr->bytes[0] << 8 | addr->bytes[1];
}

const struct route *rsvp_route_consult(struct rsvp *rsvp, const struct addr *addr)
{
	rsvp->consulted[block_of(addr) / 8] |= BIT(block_of(addr) % 8);
	return route_lookup(rsvp->router, addr);
}

bool rsvp_route_matters(const struct rsvp *rsvp, const struct prefix *prefix)
{
	unsigned int block = block_of(&prefix->addr), last;

	last = block | UINT16_MAX >> MIN(prefix->len, 16);
	for (; block <= last; block++) {
		if (rsvp->consulted[block / 8] & BIT(block % 8))
			return true;
	}
	return false;
}

static bool hop_choose(struct rsvp *rsvp, const struct position *at, unsigned int spread,
		       const struct rsvp_lsp *lsp, struct rsvp_plan *plan)
{
	const struct prefix *next = &at->next.prefix;
	const struct link *link = is_host(next) ? link_towards(rsvp->router, &next->addr) : NULL;
	const struct route *route = rsvp_route_consult(rsvp, &next->addr);
	const struct nexthop direct = { .ifindex = link ? link->state.ifindex : 0 };
	unsigned int i;

	if (link && hop_consider(rsvp, at, &direct, true, plan))
		return true;
	plan->choices = route ? route->count : 0;
	for (i = 0; i < plan->choices; i++) {
		if (hop_consider(rsvp, at, &route->hops[(spread + i) % route->count],
				 is_host(&route->prefix), plan) &&
		    is_current(lsp, plan))
			break;
	}
	return plan->dev;
}

struct rsvp_error rsvp_way_find(struct rsvp *rsvp, const struct rsvp_session *session,
				const struct rsvp_object *ero, const struct rsvp_lsp *lsp,
				struct rsvp_plan *plan)
{
	struct position at = { .next = { .prefix = prefix_of_host(&session->dst), .loose = true } };
	struct rsvp_error error = position_find(rsvp->router, ero, &at);

	plan->way.skip = at.next_offset;
	if (error.code)
		return error;
	if (!rsvp_addr_is_unicast(&session->dst) || addr_is_link_local_v6(&session->dst)) {
		plan->why = "the destination is not a routable unicast address";
		return ROUTING_ERROR(ROUTING_NO_ROUTE);
	}
	plan->egress = router_has_addr(rsvp->router, &session->dst);
	if (plan->egress || (at.next.prefix.addr.family == session->dst.family &&
			     hop_choose(rsvp, &at, session->tunnel_id + plan->turn, lsp, plan))) {
		plan->why = NULL;
		return RSVP_OK;
	}
	if (!at.next.loose)
		return ROUTING_ERROR(ROUTING_BAD_STRICT);
	return ROUTING_ERROR(addr_equal(&at.next.prefix.addr, &session->dst) ? ROUTING_NO_ROUTE :
									       ROUTING_BAD_LOOSE);
}
