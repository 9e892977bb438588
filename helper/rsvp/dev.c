// SPDX-License-Identifier: GPL-2.0
/* The devices on which RSVP is turned on. */
#include "rsvp/state.h"

#define NET_THIS 0
#define NET_LOOPBACK 127
#define NET_MULTICAST 224

bool rsvp_addr_is_unicast(const struct addr *addr)
{
	return addr->family == AF_INET && addr->bytes[0] != NET_THIS &&
	       addr->bytes[0] != NET_LOOPBACK && addr->bytes[0] < NET_MULTICAST;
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

/* An unnumbered link goes by the router id. */
struct addr rsvp_dev_addr(const struct rsvp_dev *dev, const struct addr *peer)
{
	const struct link *link = link_find(dev->rsvp->router, dev->ifindex);
	const struct addr *addr = link ? link_addr_towards(link, peer) : NULL;
	unsigned int i;

	for (i = 0; link && !addr && i < link->addr_count; i++) {
		if (link->addrs[i].addr.family == peer->family)
			addr = &link->addrs[i].addr;
	}
	return addr ? *addr : dev->rsvp->router->config.id;
}

void rsvp_dev_update(struct rsvp_dev *dev)
{
	const struct link *link = link_find_name(dev->rsvp->router, dev->config.name);
	int ifindex = link && link->state.up && !link->state.loopback ? link->state.ifindex : 0;
	bool lost = dev->ifindex && dev->ifindex != ifindex;
	bool resized = ifindex && dev->mtu != link->state.mtu;
	struct rsvp_neighbor *neighbor;
	struct addr local;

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
	rsvp_review(rsvp);
}

/* The sweep tears its LSPs down, and the tears still need the neighbours and the keys. */
void rsvp_dev_del(struct rsvp *rsvp, const char *name)
{
	struct rsvp_dev *dev = rsvp_dev_find(rsvp, name);

	if (!dev)
		return;
	dev->removed = true;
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
