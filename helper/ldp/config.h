/* SPDX-License-Identifier: GPL-2.0 */
/* LDP's settings. Times are seconds. */
#ifndef MPLSDS_LDP_CONFIG_H
#define MPLSDS_LDP_CONFIG_H

#include <net/if.h>

#include "lib/addr.h"

#define LDP_MAX_KEY_SIZE 80
#define LDP_MAX_FILTERS 32

/* Sets of address families. */
#define LDP_IPV4 BIT(0)
#define LDP_IPV6 BIT(1)
#define LDP_DUAL_STACK (LDP_IPV4 | LDP_IPV6)

/* Which routes are FECs. */
enum ldp_filter {
	LDP_FILTER_HOSTS, /* and the prefixes that a peer signals a context for, or asks for */
	LDP_FILTER_ALL,
	LDP_FILTER_LIST,
};

/**
 * struct ldp_config - "ldp set"
 * @ordered: control, rather than independent
 * @conservative: retention, rather than liberal
 * @loop_detection: by path vector and hop count
 * @accept_targeted: answer the targeted Hellos of any router
 * @prefer_ipv4: as the transport to a dual-stack peer
 * @max_hops: the longest path vector, and the highest hop count
 * @hello_hold: proposed in link Hellos
 * @targeted_hold: proposed in targeted Hellos
 * @keepalive: proposed for a session
 * @max_bindings: kept from one peer
 * @transport6: the IPv6 transport address; without one LDP does not run over IPv6
 * @filter: an &enum ldp_filter
 * @filter_count: in @filters
 * @filters: the routes inside these are FECs; the rest of the array is zero
 */
struct ldp_config {
	bool ordered;
	bool conservative;
	bool loop_detection;
	bool accept_targeted;
	bool prefer_ipv4;
	uint8_t max_hops;
	uint16_t hello_hold;
	uint16_t targeted_hold;
	uint16_t keepalive;
	uint32_t max_bindings;
	struct addr transport6;
	uint8_t filter;
	uint16_t filter_count;
	struct prefix filters[LDP_MAX_FILTERS];
};

#define LDP_CONFIG_DEFAULT                         \
	((struct ldp_config){ .max_hops = 255,     \
			      .hello_hold = 15,    \
			      .targeted_hold = 45, \
			      .keepalive = 180,    \
			      .max_bindings = BIT(20) })

/* For TCP MD5. All zeroes is none. */
struct ldp_key {
	uint8_t len;
	uint8_t secret[LDP_MAX_KEY_SIZE];
};

/**
 * struct ldp_source_config - where Hellos are exchanged: "ldp set dev" or "ldp set peer"
 * @name: of a device that need not exist, or ""
 * @target: otherwise, where targeted Hellos go
 * @families: of a device, or 0 for IPv4 and, where the router and the link have it, IPv6
 * @on_demand: propose Downstream on Demand
 * @no_gtsm: neither offer nor enforce it
 * @wu_1998: contexts are signaled as in draft-wu-mpls-diff-ext-00
 * @key: for the sessions with the peers found here
 */
struct ldp_source_config {
	char name[IFNAMSIZ];
	struct addr target;
	uint8_t families;
	bool on_demand;
	bool no_gtsm;
	bool wu_1998;
	struct ldp_key key;
};

/* Whether an address can be a router's on the network: not link-local, loopback or multicast. */
static inline bool ldp_addr_is_global(const struct addr *addr)
{
	struct in6_addr v6;

	if (addr->family != AF_INET6)
		return addr->bytes[0] && addr->bytes[0] != IN_LOOPBACKNET && addr->bytes[0] < 224;
	memcpy(&v6, addr->bytes, sizeof(v6));
	return !IN6_IS_ADDR_UNSPECIFIED(&v6) && !IN6_IS_ADDR_LOOPBACK(&v6) &&
	       !IN6_IS_ADDR_LINKLOCAL(&v6) && !IN6_IS_ADDR_MULTICAST(&v6) &&
	       !IN6_IS_ADDR_V4MAPPED(&v6);
}

/* Whether a label may be bound to it (RFC 7552 section 7.2). A default route may have one. */
static inline bool ldp_prefix_is_valid(const struct prefix *prefix)
{
	return prefix->len <= 1 || ldp_addr_is_global(&prefix->addr);
}

#endif /* MPLSDS_LDP_CONFIG_H */
