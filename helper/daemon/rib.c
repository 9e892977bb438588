// SPDX-License-Identifier: GPL-2.0
/* A prefix may have several routes in the main table. The router is given the one that is used. */
#include "daemon/kernel.h"
#include "te/route.h"

struct candidate {
	struct candidate *next;
	uint32_t metric;
	unsigned int count;
	struct nexthop hops[];
};

/* @candidates are in the kernel's order, best first. @stale ones are from before the dump. */
struct rib_entry {
	struct prefix prefix;
	bool stale;
	struct candidate *candidates;
	UT_hash_handle hh;
};

static void unlink_candidate(struct candidate **slot)
{
	struct candidate *candidate = *slot;

	*slot = candidate->next;
	free(candidate);
}

static void clear(struct rib_entry *entry)
{
	while (entry->candidates)
		unlink_candidate(&entry->candidates);
	entry->stale = false;
}

static void publish(struct daemon *d, struct rib_entry *entry)
{
	const struct candidate *best = entry->candidates;

	if (best) {
		route_set(&d->router, &entry->prefix, best->hops, best->count);
		return;
	}
	route_remove(&d->router, &entry->prefix);
	HASH_DEL(d->rib, entry);
	free(entry);
}

static bool has_hop(const struct kernel_route *route, const struct nexthop *hop)
{
	for (unsigned int i = 0; i < route->count; i++)
		if (route->hops[i].ifindex == hop->ifindex &&
		    addr_equal(&route->hops[i].via, &hop->via))
			return true;
	return false;
}

/* IPv6 adds and deletes the next hops of a route one by one. */
static bool is_same_route(const struct candidate *candidate, const struct kernel_route *route)
{
	if (candidate->metric != route->metric)
		return false;
	for (unsigned int i = 0; route->prefix.addr.family == AF_INET6 && i < candidate->count; i++)
		if (has_hop(route, &candidate->hops[i]))
			return true;
	return nexthops_equal(candidate->hops, candidate->count, route->hops, route->count);
}

static struct candidate **find_same(struct rib_entry *entry, const struct kernel_route *route)
{
	struct candidate **slot = &entry->candidates;

	while (*slot && !is_same_route(*slot, route))
		slot = &(*slot)->next;
	return *slot ? slot : NULL;
}

static void add(struct rib_entry *entry, const struct kernel_route *route, bool replace, bool last)
{
	struct candidate *new = xalloc(sizeof(*new) + route->count * sizeof(*new->hops));
	struct candidate **slot = find_same(entry, route);

	new->metric = route->metric;
	new->count = route->count;
	memcpy(new->hops, route->hops, route->count * sizeof(*new->hops));
	if (slot) {
		unlink_candidate(slot);
	} else {
		slot = &entry->candidates;
		while (*slot && (*slot)->metric < (uint64_t)route->metric + (last && !replace))
			slot = &(*slot)->next;
		if (replace && *slot && (*slot)->metric == route->metric)
			unlink_candidate(slot);
	}
	new->next = *slot;
	*slot = new;
}

/* Returns whether the route was known. */
static bool take_out(struct rib_entry *entry, const struct kernel_route *route)
{
	struct candidate **slot = find_same(entry, route);
	unsigned int left = 0;

	if (!slot)
		return false;
	for (unsigned int i = 0; i < (*slot)->count; i++)
		if (!has_hop(route, &(*slot)->hops[i]))
			(*slot)->hops[left++] = (*slot)->hops[i];
	(*slot)->count = left;
	if (!left)
		unlink_candidate(slot);
	return true;
}

void rib_heard(struct daemon *d, const struct kernel_route *route, const struct nlmsghdr *nlh,
	       bool dumped)
{
	struct rib_entry *entry;

	HASH_FIND(hh, d->rib, &route->prefix, sizeof(route->prefix), entry);
	if (nlh->nlmsg_type == RTM_DELROUTE) {
		if (entry && take_out(entry, route))
			publish(d, entry);
		else if (entry)
			mirror_resync(d);
		return;
	}

	if (!entry) {
		entry = xalloc(sizeof(*entry));
		entry->prefix = route->prefix;
		HASH_ADD(hh, d->rib, prefix, sizeof(entry->prefix), entry);
	}
	if (entry->stale)
		clear(entry);
	add(entry, route, !dumped && nlh->nlmsg_flags & NLM_F_REPLACE,
	    dumped || nlh->nlmsg_flags & NLM_F_APPEND || route->prefix.addr.family == AF_INET6);
	publish(d, entry);
}

void rib_dump_begin(struct daemon *d)
{
	for (struct rib_entry *entry = d->rib; entry; entry = entry->hh.next)
		entry->stale = true;
}

void rib_dump_end(struct daemon *d)
{
	struct rib_entry *entry, *next;

	for (entry = d->rib; entry; entry = next) {
		next = entry->hh.next;
		if (!entry->stale)
			continue;
		clear(entry);
		publish(d, entry);
	}
}

void rib_close(struct daemon *d)
{
	rib_dump_begin(d);
	rib_dump_end(d);
}
