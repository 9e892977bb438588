/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The prefixes that the router knows, in a path-compressed binary trie. A node holds the kernel's
 * route, the FTN entry, both, or neither where it only joins two branches.
 */
#ifndef MPLSDS_TE_TRIE_H
#define MPLSDS_TE_TRIE_H

#include "lib/addr.h"

struct trie_node {
	struct trie_node *parent;
	struct trie_node *child[2];
	struct route *route;
	struct ftn *ftn;
	struct prefix prefix;
	bool thrown; /* the daemon's table has a throw entry for it */
};

/* All zeroes is an empty one. */
struct trie {
	struct trie_node *root[2];
};

static inline struct trie_node *trie_root(const struct trie *trie, uint8_t family)
{
	return trie->root[family == AF_INET6];
}

/* The longest node that covers @prefix, or NULL. */
struct trie_node *trie_closest(const struct trie *trie, const struct prefix *prefix);
/* The node of exactly @prefix, or NULL. */
struct trie_node *trie_find(const struct trie *trie, const struct prefix *prefix);
/* The same, but it is made if need be. */
struct trie_node *trie_get(struct trie *trie, const struct prefix *prefix);
/* Frees @node if it holds nothing, and then any node that this makes needless. */
void trie_release(struct trie *trie, struct trie_node *node);

/*
 * The node after @node in a walk of what is under @top, or NULL. Without @descend, what is under
 * @node is left out.
 */
struct trie_node *trie_next(const struct trie_node *node, const struct trie_node *top,
			    bool descend);

#endif /* MPLSDS_TE_TRIE_H */
