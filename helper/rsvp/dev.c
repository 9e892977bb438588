// SPDX-License-Identifier: GPL-2.0
/* The devices on which RSVP is turned on. */
#include <sys/param.h>

#include "rsvp/state.h"
#include "te/route.h"

#define NET_THIS 0
#define NET_LOOPBACK 127
#define NET_MULTICAST 224

/* No link can have this name or index. The MTU is IPv6's least, less room for INTEGRITY. */
#define ROUTED_NAME "any/core"
#define ROUTED_IFINDEX (-1)
#define ROUTED_MTU 1244
#define MICROSECONDS 1000000

bool rsvp_addr_is_unicast(const struct addr *addr)
{
	if (addr->family == AF_INET6)
		return addr_is_global_v6(addr) || addr_is_link_local_v6(addr);
	return addr->family == AF_INET && addr->bytes[0] != NET_THIS &&
	       addr->bytes[0] != NET_LOOPBACK && addr->bytes[0] < NET_MULTICAST;
}

bool rsvp_addr_is_multicast(const struct addr *addr)
{
	if (addr->family == AF_INET6)
		return addr->bytes[0] == UINT8_MAX;
	return addr->family == AF_INET && (addr->bytes[0] & 0xf0) == NET_MULTICAST;
}

struct rsvp_dev *rsvp_dev_find(const struct rsvp *rsvp, const char *name)
{
	struct rsvp_dev *dev;

	HASH_FIND_STR(rsvp->devs, name, dev);
	return dev;
}

struct rsvp_dev *rsvp_dev_on(const struct rsvp *rsvp, int ifindex)
{
	const struct link *link = link_find(rsvp->router, ifindex);
	struct rsvp_dev *dev = link ? rsvp_dev_find(rsvp, link->state.name) : NULL;

	return dev && dev->ifindex == ifindex && !dev->removed ? dev : NULL;
}

bool rsvp_dev_reaches(const struct rsvp_dev *dev, const struct addr *peer)
{
	const struct link *link = link_find(dev->rsvp->router, dev->ifindex);

	return link && link_addr_towards(link, peer);
}

const struct nexthop *rsvp_dev_route(const struct rsvp_dev *dev, const struct addr *to)
{
	const struct route *route = route_lookup(dev->rsvp->router, to);

	for (unsigned int i = 0; route && i < route->count; i++) {
		if (route->hops[i].ifindex == dev->ifindex)
			return &route->hops[i];
	}
	return NULL;
}

bool rsvp_dev_leads_to(const struct rsvp_dev *dev, const struct addr *addr)
{
	return rsvp_dev_reaches(dev, addr) || rsvp_dev_route(dev, addr);
}

/*
 * An unnumbered link goes by the router's address. A link-local address is used only on a link
 * that has no other, since it is of no use beyond a router without RSVP.
 */
struct addr rsvp_dev_addr(const struct rsvp_dev *dev, const struct addr *peer)
{
	const struct link *link = link_find(dev->rsvp->router, dev->ifindex);
	const struct addr *near = link ? link_addr_towards(link, peer) : NULL;
	struct addr own;

	if (near && !addr_is_link_local_v6(near))
		return *near;
	for (unsigned int i = 0; link && i < link->addr_count; i++) {
		own = link->addrs[i].addr;
		if (own.family == peer->family && !addr_is_link_local_v6(&own))
			return own;
	}
	return near ? *near : router_addr(dev->rsvp->router, peer->family);
}

void rsvp_dev_update(struct rsvp_dev *dev)
{
	const struct link *link = link_find_name(dev->rsvp->router, dev->config.name);
	int ifindex = link && link->state.up && !link->state.loopback ? link->state.ifindex : 0;
	bool lost = dev->ifindex && dev->ifindex != ifindex;
	bool resized = ifindex && dev->mtu != link->state.mtu;
	struct rsvp_neighbor *neighbor;
	struct addr local;

	if (dev->routed)
		return;
	dev->ifindex = ifindex;
	if (resized)
		dev->mtu = link->state.mtu;
	for (neighbor = dev->neighbors; neighbor; neighbor = neighbor->hh.next) {
		if (lost)
			rsvp_neighbor_lose(neighbor);
		if (!ifindex)
			continue;
		local = rsvp_dev_addr(dev, &neighbor->addr);
		if (local.family && (resized || !addr_equal(&local, &neighbor->local))) {
			neighbor->local = local;
			rsvp_neighbor_resync(neighbor);
		}
	}
}

void rsvp_routed_dev_create(struct rsvp *rsvp)
{
	struct rsvp_dev *dev = xalloc(sizeof(*dev));

	*dev = (struct rsvp_dev){
		.rsvp = rsvp,
		.config = { .name = ROUTED_NAME, .refresh = RSVP_DEFAULT_REFRESH },
		.ifindex = ROUTED_IFINDEX,
		.mtu = ROUTED_MTU,
		.routed = true,
	};
	HASH_ADD_STR(rsvp->devs, config.name, dev);
	rsvp->routed = dev;
}

/* Its messages may take any core device, so it is as cautious as the most cautious of those. */
static void routed_dev_update(struct rsvp *rsvp)
{
	struct rsvp_dev_config *config = &rsvp->routed->config;
	uint32_t refresh = 0;
	bool no_reduction = false;

	for (const struct rsvp_dev *dev = rsvp->devs; dev; dev = dev->hh.next) {
		if (dev->routed || dev->removed || dev->config.edge)
			continue;
		refresh = MIN(refresh ?: UINT32_MAX, dev->config.refresh);
		no_reduction |= dev->config.no_reduction;
	}
	if (!refresh || (config->refresh == refresh && config->no_reduction == no_reduction))
		return;
	config->refresh = refresh;
	config->no_reduction = no_reduction;
	for (struct rsvp_neighbor *one = rsvp->routed->neighbors; one; one = one->hh.next)
		rsvp_neighbor_resync(one);
}

struct rsvp_dev *rsvp_dev_out(struct rsvp_dev *dev, const struct addr *peer)
{
	const struct route *route = dev->routed ? route_lookup(dev->rsvp->router, peer) : NULL;

	return (route && route->count ? rsvp_dev_on(dev->rsvp, route->hops->ifindex) : NULL) ?: dev;
}

bool rsvp_dev_charge(struct rsvp_dev *dev)
{
	uint32_t rate = dev->config.max_rate ?: dev->config.edge * RSVP_DEFAULT_EDGE_RATE;
	uint64_t now = rsvp_now(dev->rsvp) * (MICROSECONDS / SECONDS(1)), until;

	if (!rate)
		return true;
	until = MAX(dev->busy_until, now) + MICROSECONDS / rate;
	if (until > now + MICROSECONDS)
		return false;
	dev->busy_until = until;
	return true;
}

unsigned int rsvp_dev_max_reservations(const struct rsvp_dev *dev)
{
	if (dev->config.max_reservations)
		return dev->config.max_reservations;
	return dev->config.edge ? RSVP_DEFAULT_EDGE_RESERVATIONS : RSVP_DEFAULT_CORE_RESERVATIONS;
}

void rsvp_dev_set(struct rsvp *rsvp, const struct rsvp_dev_config *config)
{
	struct rsvp_dev *dev = rsvp_dev_find(rsvp, config->name);
	struct rsvp_neighbor *neighbor;
	bool resync, hello;

	if (!dev) {
		dev = xalloc(sizeof(*dev));
		dev->rsvp = rsvp;
		dev->config = *config;
		HASH_ADD_STR(rsvp->devs, config.name, dev);
	}
	resync = dev->config.refresh != config->refresh ||
		 dev->config.override != config->override ||
		 dev->config.wu_1998 != config->wu_1998 ||
		 dev->config.no_reduction != config->no_reduction;
	hello = dev->config.hello != config->hello;
	dev->config = *config;
	dev->removed = false;
	rsvp_dev_update(dev);
	for (neighbor = dev->neighbors; neighbor; neighbor = neighbor->hh.next) {
		if (resync)
			rsvp_neighbor_resync(neighbor);
		if (hello)
			rsvp_hello_start(neighbor);
	}
	routed_dev_update(rsvp);
	rsvp_review(rsvp);
}

/* The sweep tears its LSPs down, and the tears still need the neighbours and the keys. */
void rsvp_dev_del(struct rsvp *rsvp, const char *name)
{
	struct rsvp_dev *dev = rsvp_dev_find(rsvp, name);

	if (!dev)
		return;
	dev->removed = true;
	routed_dev_update(rsvp);
	rsvp_sweep(rsvp);
	rsvp_dev_release(dev);
}

void rsvp_dev_release(struct rsvp_dev *dev)
{
	if (!dev->removed || dev->neighbors)
		return;
	HASH_DEL(dev->rsvp->devs, dev);
	explicit_bzero(dev->config.keys, sizeof(dev->config.keys));
	free(dev);
}
