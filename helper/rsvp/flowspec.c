// SPDX-License-Identifier: GPL-2.0
/* The flowspec that we send: an egress's answer to a Path, and one for a group of senders. */
#include <sys/param.h>

#include "rsvp/intserv.h"
#include "rsvp/profile.h"
#include "rsvp/state.h"

void rsvp_flowspec_answer(struct wire_out *out, const struct rsvp_message *path)
{
	const struct rsvp_object *tspec = &path->first[CLASS_SENDER_TSPEC];
	struct wire_in body = rsvp_body(tspec);
	struct intserv_adspec adspec;
	struct intserv_spec spec;
	size_t start;

	if (tspec->ctype == CTYPE_MPLS) {
		start = rsvp_object_begin(out, CLASS_FLOWSPEC, CTYPE_MPLS);
		wire_put_bytes(out, body.next, body.left);
		rsvp_object_end(out, start);
		return;
	}
	intserv_read(tspec, &spec);
	intserv_adspec_read(&path->first[CLASS_ADSPEC], &adspec);
	spec = intserv_answer(&spec, &adspec);
	intserv_write(out, CLASS_FLOWSPEC, &spec);
}

/* While some have bandwidth by PSC and others not, a router of the new path may not know it. */
void rsvp_flowspec_merge(struct wire_out *out, struct rsvp_lsp *const *lsps, unsigned int count)
{
	uint64_t shares[MPLSDS_PSC_COUNT] = {};
	struct intserv_spec merged = {}, spec;
	struct rsvp_message resv;
	const struct rsvp_object *flowspec = &resv.first[CLASS_FLOWSPEC];
	bool by_psc = true;

	for (unsigned int i = 0; i < count; i++) {
		struct demand granted;

		rsvp_side_read(&lsps[i]->down, &resv);
		if (count == 1) {
			rsvp_object_copy(out, flowspec);
			return;
		}
		if (flowspec->ctype == CTYPE_MPLS) {
			granted = rsvp_granted(lsps[i], flowspec);
			for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
				shares[psc] = MAX(shares[psc], granted.shares[psc]);
			spec = intserv_of_rate(SERVICE_CONTROLLED_LOAD, granted.total);
		} else {
			by_psc = false;
			intserv_read(flowspec, &spec);
		}
		if (i)
			intserv_merge(&merged, &spec);
		else
			merged = spec;
	}
	if (by_psc)
		rsvp_profiles_write(out, CLASS_FLOWSPEC, shares);
	else
		intserv_write(out, CLASS_FLOWSPEC, &merged);
}
