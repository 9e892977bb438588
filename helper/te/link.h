/* SPDX-License-Identifier: GPL-2.0 */
/* The router's devices and addresses. A protocol keeps a link's index, never a pointer to it. */
#ifndef MPLSDS_TE_LINK_H
#define MPLSDS_TE_LINK_H

#include <net/if.h>
#include <uthash.h>

#include "lib/addr.h"
#include "lib/link_labels.h"

struct router;

/* @subnet is what the address makes reachable on the link: on a point-to-point one, the peer. */
struct link_addr {
	struct addr addr;
	struct prefix subnet;
};

/* What the kernel says of a link. */
struct link_state {
	int ifindex;
	unsigned int mtu;
	bool up; /* and has a carrier */
	bool loopback;
	char name[IFNAMSIZ];
	struct link_labels labels;
};

/* router->links, followed by hh.next, lists them. */
struct link {
	struct link_state state;
	struct link_addr *addrs;
	unsigned int addr_count;
	UT_hash_handle hh;
};

/* Each of these four tells the protocols if it changes anything. */
void link_set(struct router *router, const struct link_state *state);
/* The protocols see the link once more: down, with no name and no address. */
void link_remove(struct router *router, int ifindex);
void link_addr_add(struct router *router, int ifindex, const struct link_addr *addr);
void link_addr_remove(struct router *router, int ifindex, const struct link_addr *addr);

struct link *link_find(const struct router *router, int ifindex);
struct link *link_find_name(const struct router *router, const char *name);
/* For messages: "?" if there is no such link. */
const char *link_name(const struct router *router, int ifindex);

/* The link's address on the subnet of @peer, or NULL. */
const struct addr *link_addr_towards(const struct link *link, const struct addr *peer);
/* A link that is up and has @peer on a subnet, or NULL. */
struct link *link_towards(const struct router *router, const struct addr *peer);
bool addr_is_link_local_v6(const struct addr *addr);
/* Unicast, and of use beyond one link. */
bool addr_is_global_v6(const struct addr *addr);
/* Whether the router id, or an address of any link, lies in @prefix. */
bool router_has_addr_in(const struct router *router, const struct prefix *prefix);
bool router_has_addr(const struct router *router, const struct addr *addr);

#endif /* MPLSDS_TE_LINK_H */
