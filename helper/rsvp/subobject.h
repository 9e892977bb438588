/* SPDX-License-Identifier: GPL-2.0 */
/* The subobjects of EXPLICIT_ROUTE and RECORD_ROUTE (RFC 3209 sections 4.3.3 and 4.4.1). */
#ifndef MPLSDS_RSVP_SUBOBJECT_H
#define MPLSDS_RSVP_SUBOBJECT_H

#include "rsvp/message.h"

/* One of a type that we do not know has neither an address in @prefix nor a label. */
struct rsvp_subobject {
	struct prefix prefix;
	bool loose;
	bool has_label;
	uint32_t label;
};

/* @in is in the body of an object of @class. False at the end; a fault sets @in->failed. */
bool rsvp_subobject_next(struct wire_in *in, enum rsvp_class class, struct rsvp_subobject *sub);
/* Whether there is at least one, and all are well formed. */
bool rsvp_subobjects_are_valid(const struct rsvp_object *object);
void rsvp_subobject_write(struct wire_out *out, const struct addr *addr, bool loose);

/* An EXPLICIT_ROUTE of the subobjects of @ero from byte @skip on, after @first if that is given. */
void rsvp_explicit_write(struct wire_out *out, const struct addr *first,
			 const struct rsvp_object *ero, size_t skip);
/*
 * A RECORD_ROUTE of @addr, @label unless it is NULL, and then @rro, which may be absent. @label may
 * be of a link's own space.
 */
void rsvp_record_write(struct wire_out *out, const struct addr *addr, const uint32_t *label,
		       const struct rsvp_object *rro);

#endif /* MPLSDS_RSVP_SUBOBJECT_H */
