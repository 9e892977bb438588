// SPDX-License-Identifier: GPL-2.0
#include "lib/alloc.h"
#include "te/trie.h"

/* Where a node for @prefix hangs under @parent, which is NULL for the root. */
static struct trie_node **trie_slot(struct trie *trie, struct trie_node *parent,
				    const struct prefix *prefix)
{
	if (!parent)
		return &trie->root[prefix->addr.family == AF_INET6];
	return &parent->child[addr_bit(&prefix->addr, parent->prefix.len)];
}

static void trie_hang(struct trie *trie, struct trie_node *parent, struct trie_node *node)
{
	node->parent = parent;
	*trie_slot(trie, parent, &node->prefix) = node;
}

/* Makes a node under @parent, above whatever hung in its place. */
static struct trie_node *trie_insert(struct trie *trie, struct trie_node *parent,
				     const struct prefix *prefix)
{
	struct trie_node *below = *trie_slot(trie, parent, prefix), *node = xalloc(sizeof(*node));

	node->prefix = *prefix;
	trie_hang(trie, parent, node);
	if (below)
		trie_hang(trie, node, below);
	return node;
}

struct trie_node *trie_closest(const struct trie *trie, const struct prefix *prefix)
{
	struct trie_node *node = trie_root(trie, prefix->addr.family), *best = NULL;

	while (node && prefix_covers(&node->prefix, prefix)) {
		best = node;
		if (node->prefix.len == prefix->len)
			break;
		node = node->child[addr_bit(&prefix->addr, node->prefix.len)];
	}
	return best;
}

struct trie_node *trie_find(const struct trie *trie, const struct prefix *prefix)
{
	struct trie_node *node = trie_closest(trie, prefix);

	return node && node->prefix.len == prefix->len ? node : NULL;
}

struct trie_node *trie_get(struct trie *trie, const struct prefix *prefix)
{
	struct trie_node *parent = trie_closest(trie, prefix), *other;
	struct prefix fork;

	if (parent && parent->prefix.len == prefix->len)
		return parent;
	other = *trie_slot(trie, parent, prefix);
	if (other && !prefix_covers(prefix, &other->prefix)) {
		fork = prefix_make(&prefix->addr,
				   addr_common_bits(&prefix->addr, &other->prefix.addr));
		parent = trie_insert(trie, parent, &fork);
	}
	return trie_insert(trie, parent, prefix);
}

void trie_release(struct trie *trie, struct trie_node *node)
{
	while (node && !node->route && !node->ftn && !(node->child[0] && node->child[1])) {
		struct trie_node *parent = node->parent, *child = node->child[0] ?: node->child[1];

		*trie_slot(trie, parent, &node->prefix) = NULL;
		if (child)
			trie_hang(trie, parent, child);
		free(node);
		node = parent;
	}
}

struct trie_node *trie_next(const struct trie_node *node, const struct trie_node *top, bool descend)
{
	if (descend && (node->child[0] || node->child[1]))
		return node->child[0] ?: node->child[1];
	for (; node != top; node = node->parent) {
		if (node == node->parent->child[0] && node->parent->child[1])
			return node->parent->child[1];
	}
	return NULL;
}
