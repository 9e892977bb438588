/* SPDX-License-Identifier: GPL-2.0 */
/* The MPLS Sender_Tspec and FlowSpec: draft-iovanna-rsvp-mpls-flowspec-00 section 2.1. */
#ifndef MPLSDS_RSVP_PROFILE_H
#define MPLSDS_RSVP_PROFILE_H

#include "rsvp/message.h"
#include "te/demand.h"

/* A traffic profile for each ordered aggregate. @pscs has a bit for each, even of rate 0. */
struct rsvp_profiles {
	uint32_t pscs;
	uint64_t total;
	uint64_t rates[MPLSDS_PSC_COUNT];
};

/* Either class. @context, which is not the preconfigured one, says what an EXP stands for. */
struct rsvp_error rsvp_profiles_read(const struct rsvp_object *object,
				     const struct context_spec *context,
				     struct rsvp_profiles *profiles);
/* A PHBID and a simple bandwidth for each of MPLSDS_PSC_COUNT @rates that is not 0. */
void rsvp_profiles_write(struct wire_out *out, enum rsvp_class class, const uint64_t *rates);

#endif /* MPLSDS_RSVP_PROFILE_H */
