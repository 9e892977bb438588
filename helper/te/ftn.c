// SPDX-License-Identifier: GPL-2.0
/*
 * A prefix's LSP has its tunnels as next hops, and as backups whatever would carry the traffic
 * without them: the hop-by-hop LSPs of the longest route that covers it, then that route itself.
 *
 * The daemon's table is looked at before the main one. So a route of the main table that lies
 * directly inside one of the daemon's gets a throw entry, and the longest match still wins.
 */
#include "lib/alloc.h"
#include "te/ftn.h"
#include "te/route.h"
#include "te/router.h"

#define FTN_RETRY SECONDS(5)

/**
 * struct ftn - a prefix with offers
 * @offers: in the order made
 * @list: in &router.watched_ftns
 * @node: its place in the trie
 * @label: LABEL_NONE unless its LSP and route are installed
 * @watched: it is in &router.watched_ftns, because it has no route of its own and depends on a
 *	shorter one, or because it waits for a label. Both are rare.
 * @starved: it waits for a label
 */
struct ftn {
	TAILQ_HEAD(ftn_offers, ftn_offer) offers;
	LIST_ENTRY(ftn) list;
	struct trie_node *node;
	uint32_t label;
	bool watched;
	bool starved;
};

struct head_end {
	struct forwarding entry;
	struct nexthop hops[MPLSDS_MAX_NEXTHOPS];
	bool needed;
};

static bool node_is_installed(const struct trie_node *node)
{
	return node->ftn && node->ftn->label != LABEL_NONE;
}

/* Whether a lookup in either table can end at the node. */
static bool node_is_visible(const struct trie_node *node)
{
	return node->route || node_is_installed(node);
}

static bool node_is_shadowed(const struct trie_node *node)
{
	do
		node = node->parent;
	while (node && !node_is_visible(node));
	return node && node_is_installed(node);
}

/* Brings the throw entry of a node that has no LSP up to date. */
static void throw_update(struct router *router, struct trie_node *node, bool shadowed)
{
	bool thrown = shadowed && node->route;

	if (thrown == node->thrown)
		return;
	node->thrown = thrown;
	if (thrown)
		router->ops->route_set(router, &node->prefix, LABEL_NONE);
	else
		router->ops->route_del(router, &node->prefix);
}

/* Likewise for the routes directly inside @top. */
static void throws_update_inside(struct router *router, struct trie_node *top, bool shadowed)
{
	struct trie_node *node;

	for (node = trie_next(top, top, true); node;
	     node = trie_next(node, top, !node_is_visible(node))) {
		if (!node_is_installed(node))
			throw_update(router, node, shadowed);
	}
}

static void head_add(struct head_end *head, const struct nexthop *hops, unsigned int count,
		     bool backup)
{
	for (; count-- && head->entry.count < MPLSDS_MAX_NEXTHOPS; hops++) {
		/* An LSP cannot resolve each destination on a link. */
		if (!hops->via.family)
			continue;
		head->hops[head->entry.count] = *hops;
		head->hops[head->entry.count++].backup = backup;
	}
}

/*
 * A tunnel of one hop may send no label, and the module would then rank it last. So it is kept to
 * its classes, less those that another tunnel is dedicated to.
 */
static void head_rank_unlabelled(struct head_end *head)
{
	struct nexthop *hop, *end = head->hops + head->entry.count;
	uint32_t dedicated = 0;

	for (hop = head->hops; hop < end; hop++) {
		const struct context_spec *spec = context_spec(hop->context);

		dedicated |= hop->pscs ?: spec->type == CONTEXT_L_LSP ? BIT(spec->psc) : 0;
	}
	for (hop = head->hops; hop < end; hop++) {
		if (!hop->label_count && !hop->pscs)
			hop->pscs = context_pscs(context_spec(hop->context)) & ~dedicated;
		if (!hop->label_count)
			hop->context = NULL;
	}
}

static void head_build(const struct ftn *ftn, struct head_end *head)
{
	const struct trie_node *routed = ftn->node;
	const struct ftn_offer *offer;
	unsigned int i, tunnels;

	head->entry = (struct forwarding){ .local = true, .hops = head->hops };
	TAILQ_FOREACH_REVERSE(offer, &ftn->offers, ftn_offers, list) {
		if (offer->tunnel || !head->entry.count)
			head->entry.model = offer->model;
		if (offer->tunnel)
			head_add(head, offer->hops, offer->count, false);
	}
	head_rank_unlabelled(head);
	tunnels = head->entry.count;

	while (routed && !routed->route)
		routed = routed->parent;
	if (routed && routed->ftn && (tunnels || routed == ftn->node)) {
		TAILQ_FOREACH(offer, &routed->ftn->offers, list) {
			if (!offer->tunnel)
				head_add(head, offer->hops, offer->count, tunnels);
		}
	}

	/* With implicit null alone, the main table does as well. */
	head->needed = tunnels;
	for (i = 0; i < head->entry.count; i++)
		head->needed |= head->hops[i].label_count;
	if (routed)
		head_add(head, routed->route->hops, routed->route->count, true);
}

static struct ftn **label_slot(struct router *router, uint32_t label)
{
	struct ftn ***page = &router->ftn_pages[label / FTN_PAGE_LABELS];

	if (!*page)
		*page = xalloc(FTN_PAGE_LABELS * sizeof(struct ftn *));
	return *page + label % FTN_PAGE_LABELS;
}

static void ftn_uninstall(struct router *router, struct ftn *ftn)
{
	struct trie_node *node = ftn->node;
	bool shadowed = node_is_shadowed(node);
	uint32_t label = ftn->label;

	ftn->label = LABEL_NONE;
	*label_slot(router, label) = NULL;
	throw_update(router, node, shadowed);
	if (!node->thrown)
		router->ops->route_del(router, &node->prefix);
	throws_update_inside(router, node, shadowed && !node->route);
	forward_del(router, label);
	label_free(router, label);
}

static timer_fn ftn_retry;

static void ftn_watch(struct router *router, struct ftn *ftn, bool watched)
{
	if (watched && !ftn->watched)
		LIST_INSERT_HEAD(&router->watched_ftns, ftn, list);
	else if (!watched && ftn->watched)
		LIST_REMOVE(ftn, list);
	ftn->watched = watched;
	if (LIST_EMPTY(&router->watched_ftns))
		timer_stop(&router->clock, &router->ftn_retry);
	else if (ftn->starved && !timer_is_running(&router->ftn_retry))
		timer_start(&router->clock, &router->ftn_retry, FTN_RETRY, ftn_retry);
}

static void ftn_update(struct router *router, struct ftn *ftn)
{
	bool fresh = ftn->label == LABEL_NONE;
	struct head_end head;

	head_build(ftn, &head);
	if (head.needed && fresh && !(router->ftn_famine && timer_is_running(&router->ftn_retry))) {
		ftn->label = label_alloc(router);
		router->ftn_famine = ftn->label == LABEL_NONE;
	} else if (!head.needed && !fresh) {
		ftn_uninstall(router, ftn);
	}

	if (head.needed && ftn->label == LABEL_NONE && !ftn->starved)
		router_log_limited(router, "no free label for the head end of %s",
				   PREFIX_TEXT(&ftn->node->prefix));
	ftn->starved = head.needed && ftn->label == LABEL_NONE;
	ftn_watch(router, ftn, !TAILQ_EMPTY(&ftn->offers) && (ftn->starved || !ftn->node->route));
	if (ftn->label == LABEL_NONE)
		return;

	head.entry.label = ftn->label;
	forward_set(router, &head.entry);
	if (fresh) {
		*label_slot(router, ftn->label) = ftn;
		throws_update_inside(router, ftn->node, true);
		ftn->node->thrown = false;
		router->ops->route_set(router, &ftn->node->prefix, ftn->label);
	}
}

static void ftn_retry(struct timer *timer)
{
	struct router *router = container_of(timer, struct router, ftn_retry);
	struct ftn *ftn, *next;

	router->ftn_famine = false;
	for (ftn = LIST_FIRST(&router->watched_ftns); ftn && !router->ftn_famine; ftn = next) {
		next = LIST_NEXT(ftn, list);
		if (ftn->starved)
			ftn_update(router, ftn);
	}
}

/* Updates the node's own entry, and those without a route that may be falling back on it. */
static void ftn_update_node(struct router *router, struct trie_node *node)
{
	const struct trie_node *above;
	struct ftn *ftn, *next;

	if (node->ftn)
		ftn_update(router, node->ftn);
	if (!node->child[0] && !node->child[1])
		return;
	for (ftn = LIST_FIRST(&router->watched_ftns); ftn; ftn = next) {
		next = LIST_NEXT(ftn, list);
		for (above = ftn->node; above && above != node && !above->route;)
			above = above->parent;
		if (above == node && ftn->node != node)
			ftn_update(router, ftn);
	}
}

void ftn_offer(struct router *router, struct ftn_offer *offer, const struct prefix *prefix)
{
	struct trie_node *node;

	if (!offer->ftn) {
		node = trie_get(&router->prefixes, prefix);
		if (!node->ftn) {
			node->ftn = xalloc(sizeof(*node->ftn));
			node->ftn->node = node;
			node->ftn->label = LABEL_NONE;
			TAILQ_INIT(&node->ftn->offers);
		}
		offer->ftn = node->ftn;
		TAILQ_INSERT_TAIL(&offer->ftn->offers, offer, list);
	}
	ftn_update_node(router, offer->ftn->node);
}

void ftn_withdraw(struct router *router, struct ftn_offer *offer)
{
	struct ftn *ftn = offer->ftn;

	if (!ftn)
		return;
	TAILQ_REMOVE(&ftn->offers, offer, list);
	offer->ftn = NULL;
	ftn_update_node(router, ftn->node);
	if (!TAILQ_EMPTY(&ftn->offers))
		return;
	ftn->node->ftn = NULL;
	trie_release(&router->prefixes, ftn->node);
	free(ftn);
}

uint32_t ftn_label(const struct ftn_offer *offer)
{
	return offer->ftn ? offer->ftn->label : LABEL_NONE;
}

void ftn_route_changed(struct router *router, struct trie_node *node, bool came_or_went)
{
	if (came_or_went && !node_is_installed(node) && node_is_shadowed(node)) {
		/* The new throw entries go in before the old ones go. */
		if (!node->route)
			throws_update_inside(router, node, true);
		throw_update(router, node, true);
		if (node->route)
			throws_update_inside(router, node, false);
	}
	ftn_update_node(router, node);
}

/* If @label is a head end's, takes that down, to be tried again with another. */
bool ftn_label_lost(struct router *router, uint32_t label)
{
	struct ftn *ftn = *label_slot(router, label % LABEL_COUNT);

	if (!ftn)
		return false;
	ftn_uninstall(router, ftn);
	ftn->starved = true;
	ftn_watch(router, ftn, true);
	return true;
}
