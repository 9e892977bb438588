/* SPDX-License-Identifier: GPL-2.0 */
/* What names a flow in the module's exact-match table. */
#ifndef MPLSDS_LIB_FLOW_KEY_H
#define MPLSDS_LIB_FLOW_KEY_H

#include "../../kmod/phb.h"
#include "lib/addr.h"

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

static inline bool flow_has_ports(uint8_t protocol)
{
	return protocol == IPPROTO_TCP || protocol == IPPROTO_UDP || protocol == IPPROTO_UDPLITE ||
	       protocol == IPPROTO_SCTP || protocol == IPPROTO_DCCP;
}

static inline bool flow_has_spi(uint8_t protocol)
{
	return protocol == IPPROTO_ESP || protocol == IPPROTO_AH;
}

/* The first DSCP of an AF class stands for all three. */
static inline uint8_t flow_dscp(uint8_t dscp)
{
	for (unsigned int phb = MPLSDS_PHB_AF11; phb <= MPLSDS_PHB_AF43; phb++) {
		if (phb_table[phb].dscp == dscp)
			return phb_table[psc_table[phb_psc(phb)].first].dscp;
	}
	return dscp;
}

#endif /* MPLSDS_LIB_FLOW_KEY_H */
