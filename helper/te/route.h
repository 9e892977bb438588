/* SPDX-License-Identifier: GPL-2.0 */
/* The router's copy of the kernel's main table: for each prefix, the route that the kernel uses. */
#ifndef MPLSDS_TE_ROUTE_H
#define MPLSDS_TE_ROUTE_H

#include "te/forward.h"

/* A blackhole or unreachable route has no next hop. */
struct route {
	struct prefix prefix;
	uint8_t count;
	struct nexthop hops[];
};

/*
 * These two tell the protocols if they change anything. Next hops past MPLSDS_MAX_NEXTHOPS are
 * left out.
 */
void route_set(struct router *router, const struct prefix *prefix, const struct nexthop *hops,
	       unsigned int count);
void route_remove(struct router *router, const struct prefix *prefix);

const struct route *route_find(const struct router *router, const struct prefix *prefix);
/* The longest match, or NULL. */
const struct route *route_lookup(const struct router *router, const struct addr *addr);
/*
 * The route after @prefix, which need not exist, or the first if that is NULL; NULL at the end. So
 * a walk may change the table, or be taken up again later.
 */
const struct route *route_after(const struct router *router, const struct prefix *prefix);

#endif /* MPLSDS_TE_ROUTE_H */
