// SPDX-License-Identifier: GPL-2.0
/*
 * Where a Request goes next (section 4.8.1). LDP knows its neighbours' addresses, so a strict hop
 * may name any of them, and needs no route.
 */
#include "ldp/cr.h"

/* How a neighbour leads to the next abstract node, from worst to best. */
enum rank {
	RANK_NONE,
	RANK_INSIDE,   /* it is in this router's abstract node, and on the route to a strict one */
	RANK_ADJACENT, /* it is in the strict one */
	RANK_ROUTED,   /* and on the route; or it is on the route to a loose one */
};

/**
 * struct search - for an LSP's way
 * @lsp: that LSP
 * @own: the last abstract node that has this router, or all zeroes
 * @next: the one after it
 * @own_offset: of @own in the route, in bytes
 * @next_offset: likewise
 * @usual: a way to be kept among equals, or NULL
 * @best: so far
 * @score: of @best, or 0
 * @fault: why a neighbour would not do
 */
struct search {
	const struct cr_lsp *lsp;
	struct cr_hop own;
	struct cr_hop next;
	size_t own_offset;
	size_t next_offset;
	const struct cr_way *usual;
	struct cr_way best;
	uint64_t score;
	struct cr_fault fault;
};

uint32_t cr_route_check(struct wire_in route)
{
	uint32_t status = route.left && route.left <= CR_MAX_ROUTE_SIZE ? LDP_OK : LDP_BAD_ROUTE;
	struct cr_hop hop;

	while (route.left && !status)
		status = cr_hop_read(&route, &hop);
	return status;
}

struct cr_hop cr_route_end(struct wire_in route)
{
	struct cr_hop hop = {};

	while (route.left)
		cr_hop_read(&route, &hop);
	return hop;
}

bool cr_ways_equal(const struct cr_way *a, const struct cr_way *b)
{
	return a->session == b->session && a->ifindex == b->ifindex && addr_equal(&a->via, &b->via);
}

static struct ldp_session *session_at(const struct ldp *ldp, const struct cr_way *way)
{
	const struct nexthop hop = { .ifindex = way->ifindex, .via = way->via };
	bool inside;

	return ldp_session_of_hop(ldp, &hop, hop.via.family, &inside);
}

struct cr_fault cr_way_check(const struct cr_lsp *lsp, const struct cr_way *way)
{
	const struct affinities wanted = { .include_any = lsp->params.resource_class };
	const struct link *link = link_find(lsp->ldp->router, way->ifindex);

	if (!link || !link->state.up)
		return cr_fault(lsp, LDP_NO_ROUTE, CR_LINK_DOWN);
	if (!way->session)
		return cr_fault(lsp, LDP_NO_ROUTE, CR_NO_SESSION);
	if (session_at(lsp->ldp, way) != way->session)
		return cr_fault(lsp, LDP_NO_ROUTE, CR_SESSION_LOST);
	if (way->session->cr.unsupported)
		return (struct cr_fault){ LDP_NO_ROUTE, CR_NOT_SUPPORTED, way->session->id.lsr };
	if (!ldp_link_takes(way->session, lsp->context))
		return cr_fault(lsp, LDP_DIFFSERV_STATUS + CONTEXT_UNSUPPORTED_PHB, CR_L_LSPS_ONLY);
	if (!policy_link_suits(lsp->ldp->router, way->ifindex, &wanted))
		return cr_fault(lsp, LDP_NO_ROUTE, CR_WRONG_RESOURCE_CLASS);
	return CR_OK;
}

static bool is_host(const struct prefix *prefix)
{
	return prefix->len == addr_size(prefix->addr.family) * 8;
}

/* A neighbour is in a group by its LSR id, or by its address on the link. */
static bool is_member(const struct cr_way *way, const struct prefix *node)
{
	struct addr id = addr_from_v4(way->session ? way->session->id.lsr : 0);

	if (!node->addr.family)
		return false;
	if (prefix_contains(node, &way->via))
		return true;
	return way->session && (prefix_contains(node, &id) ||
				(is_host(node) && ldp_peer_has_addr(way->session, &node->addr)));
}

/* Steps 4 to 6. @routed: the neighbour is a next hop towards the next abstract node. */
static enum rank way_rank(const struct search *search, struct cr_way *way, bool routed)
{
	way->skip = search->next_offset;
	if (is_member(way, &search->next.prefix))
		return routed ? RANK_ROUTED : RANK_ADJACENT;
	if (!routed)
		return RANK_NONE;
	if (is_member(way, &search->own.prefix)) {
		way->skip = search->own_offset;
		return search->next.loose ? RANK_ROUTED : RANK_INSIDE;
	}
	way->prepend = search->own.prefix.addr.family;
	/* Without a session, nothing tells which router it is. */
	return search->next.loose || !way->session ? RANK_ROUTED : RANK_NONE;
}

/* Among equals, a new LSP takes the best link, and then that of the LSP that it replaces. */
static void consider(struct search *search, int ifindex, const struct addr *via, bool routed)
{
	struct cr_way way = { .ifindex = ifindex, .via = *via };
	const struct cr_lsp *lsp = search->lsp;
	struct cr_fault fault;
	uint64_t score;

	way.session = session_at(lsp->ldp, &way);
	score = way_rank(search, &way, routed);
	if (!score)
		return;
	fault = cr_way_check(lsp, &way);
	if (fault.status) {
		search->fault = fault;
		return;
	}
	score *= CR_BEST_MERIT + 1;
	if (!lsp->way.session && !way.session->peer_starved)
		score += cr_link_merit(lsp, ifindex);
	score = score << 1 | (search->usual && cr_ways_equal(search->usual, &way));
	if (score > search->score) {
		search->score = score;
		search->best = way;
	}
}

static void adjacencies_consider(struct search *search)
{
	const struct ldp_adjacency *adjacency;
	const struct ldp_source *source;

	TAILQ_FOREACH(source, &search->lsp->ldp->sources, list) {
		LIST_FOREACH(adjacency, &source->adjacencies, of_source) {
			const struct cr_way way = { adjacency->peer->session, source->ifindex,
						    adjacency->addr };

			if (way.ifindex && is_member(&way, &search->next.prefix))
				consider(search, way.ifindex, &way.via, false);
		}
	}
}

/*
 * An address on one of this router's links means that link. Chance decides among equal next hops,
 * so that an LSP that is refused beyond one of them tries the others.
 */
static void neighbors_consider(struct search *search)
{
	struct router *router = search->lsp->ldp->router;
	const struct prefix *next = &search->next.prefix;
	const struct link *link = is_host(next) ? link_towards(router, &next->addr) : NULL;
	const struct route *route = route_lookup(router, &next->addr);
	unsigned int spread = router_random(router);

	if (link) {
		consider(search, link->state.ifindex, &next->addr, true);
		return;
	}
	for (unsigned int i = 0; route && i < route->count; i++) {
		const struct nexthop *hop = &route->hops[(spread + i) % route->count];

		if (hop->via.family && !hop->label_count)
			consider(search, hop->ifindex, &hop->via, true);
	}
	/* A route to a group need not exist, and then a member next door will do. */
	if (!search->next.loose || (!is_host(next) && !search->score))
		adjacencies_consider(search);
}

/* Steps 1 to 3. Returns false if the route ends at this router. */
static bool position_find(struct search *search)
{
	struct wire_in route = cr_route_of(search->lsp);

	while (route.left) {
		cr_hop_read(&route, &search->next);
		if (!router_has_addr_in(search->lsp->ldp->router, &search->next.prefix))
			return true;
		search->own = search->next;
		search->own_offset = search->next_offset;
		search->next_offset = search->lsp->route_size - route.left;
	}
	return false;
}

/* The last LSP of that LSPID to have come up through this router, or NULL. */
static const struct cr_lsp *predecessor_of(const struct cr_lsp *lsp)
{
	const struct cr_lsp *sibling, *found = NULL;

	TAILQ_FOREACH(sibling, &lsp->group->lsps, siblings) {
		if (sibling->down.label != LABEL_NONE)
			found = sibling;
	}
	return found;
}

/* Section 2.4: a pinned LSP keeps its path through a change of anything but its route. */
static bool inherits_way(const struct cr_lsp *lsp, const struct cr_lsp *old)
{
	return lsp->params.pinned && lsp->params.action == CR_MODIFY &&
	       lsp->route_size == old->route_size &&
	       !memcmp(lsp->route, old->route, lsp->route_size) &&
	       !cr_way_check(lsp, &old->way).status;
}

struct cr_fault cr_way_find(const struct cr_lsp *lsp, struct cr_way *way)
{
	const struct cr_lsp *old = lsp->way.session ? lsp : predecessor_of(lsp);
	struct search search = { .lsp = lsp, .usual = old ? &old->way : NULL };

	*way = (struct cr_way){};
	if (!position_find(&search))
		return lsp->head ? cr_fault(lsp, LDP_LOOP_DETECTED, CR_ENDS_AT_HEAD) : CR_OK;
	if (!search.next_offset && !search.next.loose && !lsp->head)
		return cr_fault(lsp, LDP_BAD_INITIAL_HOP, 0);
	if (old && old != lsp && inherits_way(lsp, old)) {
		*way = old->way;
		return CR_OK;
	}
	neighbors_consider(&search);
	*way = search.best;
	if (search.score)
		return CR_OK;
	if (ldp_status_is_diffserv(search.fault.status))
		return search.fault;
	if (!search.fault.status)
		search.fault = cr_fault(lsp, 0, 0);
	search.fault.status = search.next.loose ? LDP_BAD_LOOSE_NODE : LDP_BAD_STRICT_NODE;
	return search.fault;
}
