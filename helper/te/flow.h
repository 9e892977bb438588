/* SPDX-License-Identifier: GPL-2.0 */
/* Reserved flows, as the protocols ask for them to be steered into tunnels. */
#ifndef MPLSDS_TE_FLOW_H
#define MPLSDS_TE_FLOW_H

#include "lib/flow_key.h"
#include "te/forward.h"

#define FLOW_KEEP_PHB 0xff

/**
 * struct flow_entry - an entry of the module's flow table
 * @key: its packets. Reservations with one key, as RFC 4860 allows, make one entry of their sum.
 * @label: of a local LSP, which is installed before the flow and deleted after it
 * @bucket: 0 for a token bucket of its own. Flows with the same number share one, as the senders
 *	of a shared-explicit reservation do. Each gives the whole reservation's @policer, and the
 *	last one set holds for all. The bucket goes with its last flow.
 * @policer: counts IP bytes. All zeroes, without @bucket, polices nothing. The excess is not
 *	dropped: it follows its route, remarked as best effort (RFC 2211, RFC 2212).
 * @phb: the &enum mplsds_phb that it has in the LSP, or FLOW_KEEP_PHB for each packet's own
 * @empty: if the bucket is new or changed, it starts without tokens
 *
 * A namespace holds MPLSDS_MAX_FLOWS.
 */
struct flow_entry {
	struct flow_key key;
	uint32_t label;
	uint32_t bucket;
	struct policer policer;
	uint8_t phb;
	bool empty;
};

#endif /* MPLSDS_TE_FLOW_H */
