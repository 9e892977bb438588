/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What tells flows apart in each protocol. The programs include this file too, after their own
 * header for IPPROTO_.
 */
#ifndef MPLSDS_FLOW_RULES_H
#define MPLSDS_FLOW_RULES_H

#include "phb.h"

static inline bool flow_has_ports(__u8 protocol)
{
	return protocol == IPPROTO_TCP || protocol == IPPROTO_UDP || protocol == IPPROTO_UDPLITE ||
	       protocol == IPPROTO_SCTP || protocol == IPPROTO_DCCP;
}

static inline bool flow_has_spi(__u8 protocol)
{
	return protocol == IPPROTO_ESP || protocol == IPPROTO_AH;
}

/* The first DSCP of an AF class stands for all three. */
static inline __u8 flow_dscp(__u8 dscp)
{
	unsigned int phb;

	for (phb = MPLSDS_PHB_AF11; phb <= MPLSDS_PHB_AF43; phb++) {
		if (phb_table[phb].dscp == dscp)
			return phb_table[psc_table[phb_psc(phb)].first].dscp;
	}
	return dscp;
}

#endif /* MPLSDS_FLOW_RULES_H */
