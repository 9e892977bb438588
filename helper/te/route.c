// SPDX-License-Identifier: GPL-2.0
#include "lib/alloc.h"
#include "te/ftn.h"
#include "te/route.h"
#include "te/router.h"

static void route_replace(struct router *router, struct trie_node *node, struct route *route)
{
	struct prefix prefix = node->prefix;
	bool came_or_went = !node->route || !route;
	struct protocol *protocol;

	free(node->route);
	node->route = route;
	ftn_route_changed(router, node, came_or_went);
	trie_release(&router->prefixes, node);
	LIST_FOREACH(protocol, &router->protocols, list)
		protocol->ops->route_changed(protocol, &prefix);
}

void route_set(struct router *router, const struct prefix *prefix, const struct nexthop *hops,
	       unsigned int count)
{
	struct trie_node *node = trie_get(&router->prefixes, prefix);
	struct route *route = node->route;

	if (count > MPLSDS_MAX_NEXTHOPS)
		count = MPLSDS_MAX_NEXTHOPS;
	if (route && nexthops_equal(route->hops, route->count, hops, count))
		return;
	route = xalloc(sizeof(*route) + count * sizeof(*hops));
	route->prefix = *prefix;
	route->count = count;
	if (count)
		memcpy(route->hops, hops, count * sizeof(*hops));
	route_replace(router, node, route);
}

void route_remove(struct router *router, const struct prefix *prefix)
{
	struct trie_node *node = trie_find(&router->prefixes, prefix);

	if (node && node->route)
		route_replace(router, node, NULL);
}

const struct route *route_find(const struct router *router, const struct prefix *prefix)
{
	const struct trie_node *node = trie_find(&router->prefixes, prefix);

	return node ? node->route : NULL;
}

const struct route *route_lookup(const struct router *router, const struct addr *addr)
{
	struct prefix host = prefix_of_host(addr);
	const struct trie_node *node = trie_closest(&router->prefixes, &host);

	while (node && !node->route)
		node = node->parent;
	return node ? node->route : NULL;
}

/* The trie is walked in the order of addresses and then lengths, which is that of the bytes. */
static const struct route *first_after(const struct trie_node *root, const struct prefix *after)
{
	const struct trie_node *node = root;
	bool later;

	while (node) {
		later = memcmp(&node->prefix, after, sizeof(*after)) > 0;
		if (later && node->route)
			return node->route;
		node = trie_next(node, root, later || prefix_covers(&node->prefix, after));
	}
	return NULL;
}

const struct route *route_after(const struct router *router, const struct prefix *prefix)
{
	static const struct prefix start;

	return first_after(trie_root(&router->prefixes, AF_INET), prefix ?: &start) ?:
		       first_after(trie_root(&router->prefixes, AF_INET6), prefix ?: &start);
}
