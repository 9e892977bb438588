// SPDX-License-Identifier: GPL-2.0
#include "lib/alloc.h"
#include "te/link.h"
#include "te/router.h"

static void link_announce(struct router *router, const struct link *link)
{
	struct protocol *protocol;

	LIST_FOREACH(protocol, &router->protocols, list)
		protocol->ops->link_changed(protocol, link);
}

void link_set(struct router *router, const struct link_state *state)
{
	struct link *link = link_find(router, state->ifindex);

	if (!link) {
		link = xalloc(sizeof(*link));
		link->state.ifindex = state->ifindex;
		HASH_ADD_INT(router->links, state.ifindex, link);
	} else if (link->state.up == state->up && link->state.mtu == state->mtu &&
		   !strcmp(link->state.name, state->name)) {
		return;
	}
	link->state = *state;
	admission_enforce(router, state->ifindex);
	link_announce(router, link);
}

void link_remove(struct router *router, int ifindex)
{
	struct link *link = link_find(router, ifindex);

	if (!link)
		return;
	link->state = (struct link_state){ .ifindex = ifindex };
	link->addr_count = 0;
	link_announce(router, link);
	HASH_DEL(router->links, link);
	free(link->addrs);
	free(link);
}

static struct link_addr *addr_find(const struct link *link, const struct link_addr *addr)
{
	unsigned int i;

	for (i = 0; i < link->addr_count; i++) {
		if (!memcmp(&link->addrs[i], addr, sizeof(*addr)))
			return &link->addrs[i];
	}
	return NULL;
}

void link_addr_add(struct router *router, int ifindex, const struct link_addr *addr)
{
	struct link *link = link_find(router, ifindex);

	if (!link || addr_find(link, addr))
		return;
	link->addrs = xresize(link->addrs, link->addr_count + 1, sizeof(*addr));
	link->addrs[link->addr_count++] = *addr;
	link_announce(router, link);
}

void link_addr_remove(struct router *router, int ifindex, const struct link_addr *addr)
{
	struct link *link = link_find(router, ifindex);
	struct link_addr *found = link ? addr_find(link, addr) : NULL;

	if (!found)
		return;
	memmove(found, found + 1, (link->addrs + --link->addr_count - found) * sizeof(*found));
	link_announce(router, link);
}

struct link *link_find(const struct router *router, int ifindex)
{
	struct link *link;

	HASH_FIND_INT(router->links, &ifindex, link);
	return link;
}

struct link *link_find_name(const struct router *router, const char *name)
{
	struct link *link = router->links;

	while (link && strcmp(link->state.name, name) != 0)
		link = link->hh.next;
	return link;
}

const char *link_name(const struct router *router, int ifindex)
{
	const struct link *link = link_find(router, ifindex);

	return link && *link->state.name ? link->state.name : "?";
}

const struct addr *link_addr_towards(const struct link *link, const struct addr *peer)
{
	unsigned int i;

	for (i = 0; i < link->addr_count; i++) {
		if (prefix_contains(&link->addrs[i].subnet, peer))
			return &link->addrs[i].addr;
	}
	return NULL;
}

struct link *link_towards(const struct router *router, const struct addr *peer)
{
	struct link *link = router->links;

	while (link && (!link->state.up || link->state.loopback || !link_addr_towards(link, peer)))
		link = link->hh.next;
	return link;
}

bool addr_is_link_local_v6(const struct addr *addr)
{
	return addr->family == AF_INET6 && addr->bytes[0] == 0xfe &&
	       (addr->bytes[1] & 0xc0) == 0x80;
}

/* ::/8 has the unspecified, loopback and IPv4-mapped addresses. */
bool addr_is_global_v6(const struct addr *addr)
{
	return addr->family == AF_INET6 && addr->bytes[0] && addr->bytes[0] != 0xff &&
	       !addr_is_link_local_v6(addr);
}

bool router_has_addr_in(const struct router *router, const struct prefix *prefix)
{
	const struct link *link;
	unsigned int i;

	for (link = router->links; link; link = link->hh.next) {
		for (i = 0; i < link->addr_count; i++) {
			if (prefix_contains(prefix, &link->addrs[i].addr))
				return true;
		}
	}
	return (router->config.id.family && prefix_contains(prefix, &router->config.id)) ||
	       (router->config.id6.family && prefix_contains(prefix, &router->config.id6));
}

bool router_has_addr(const struct router *router, const struct addr *addr)
{
	struct prefix host = prefix_of_host(addr);

	return router_has_addr_in(router, &host);
}
