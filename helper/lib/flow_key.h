/* SPDX-License-Identifier: GPL-2.0 */
/* What names a flow in the module's exact-match table. */
#ifndef MPLSDS_LIB_FLOW_KEY_H
#define MPLSDS_LIB_FLOW_KEY_H

#include "lib/addr.h"

/* This needs what the one above has. */
#include "../../kmod/flow_rules.h"

enum flow_kind {
	FLOW_PORTS, /* RFC 2205 */
	FLOW_SPI,   /* RFC 2207: ESP or AH */
	FLOW_DSCP,  /* RFC 3175, RFC 4860 */
};

/**
 * struct flow_key - which packets are a flow's. It has no padding, and what its kind does not use
 *	is zero, so it serves as a hash key. Numbers are in host order.
 * @spi: of FLOW_SPI, not 0
 * @sport: of FLOW_PORTS; 0 with any source
 * @dport: of FLOW_PORTS. Both are 0 unless flow_has_ports(). Port 0 is no wildcard.
 * @src: of @dst's family, or no address for any source, which FLOW_DSCP cannot have
 * @dst: the destination
 * @kind: an &enum flow_kind
 * @protocol: not 0, except in FLOW_DSCP. FLOW_PORTS with ESP or AH takes every SPI.
 * @dscp: of FLOW_DSCP, from flow_dscp()
 * @zero: fills the structure
 *
 * A packet belongs to the first that matches: its SPI, its SPI from any source, its ports, its
 * port from any source, its DSCP.
 */
struct flow_key {
	uint32_t spi;
	uint16_t sport;
	uint16_t dport;
	struct addr src;
	struct addr dst;
	uint8_t kind;
	uint8_t protocol;
	uint8_t dscp;
	uint8_t zero[3];
};

/* The module takes no other destination. */
static inline bool flow_addr_is_unicast(const struct addr *addr)
{
	static const uint8_t zeroes[sizeof(addr->bytes)];

	if (!memcmp(addr->bytes, zeroes, sizeof(zeroes)))
		return false;
	if (addr->family == AF_INET6)
		return addr->bytes[0] != 0xff;
	return !IN_MULTICAST(addr_to_v4(addr)) && addr_to_v4(addr) != INADDR_BROADCAST;
}

#endif /* MPLSDS_LIB_FLOW_KEY_H */
