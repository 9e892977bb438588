// SPDX-License-Identifier: GPL-2.0
/*
 * The draft's text and its example disagree on a subobject's inner Length. As in the example, it
 * counts the words of the parameters alone.
 */
#include <math.h>

#include "rsvp/profile.h"

#define VERSION 1
#define EXP_SHIFT 13

enum {
	KEY_PHBID = 1,
	KEY_EXP = 2,
};

enum {
	STYLE_TOKEN_BUCKET = 1,
	STYLE_SIMPLE = 2,
};

static struct rsvp_error malformed(const struct rsvp_object *object)
{
	return RSVP_ERROR(ERROR_TRAFFIC, object->class == CLASS_SENDER_TSPEC ?
						 TRAFFIC_BAD_TSPEC :
						 TRAFFIC_BAD_FLOWSPEC);
}

/* Both styles start with the rate. */
static bool parameters_read(struct wire_in *in, uint8_t style, uint64_t *rate)
{
	bool sane = rate_from_float(wire_get_float(in), rate);

	if (style == STYLE_TOKEN_BUCKET) {
		float bucket = wire_get_float(in), peak = wire_get_float(in);

		sane &= bucket >= 0 && bucket < INFINITY && peak >= 0;
		wire_take(in, 2 * sizeof(uint32_t));
	}
	return sane && wire_is_done(in);
}

/* The PSC that a subobject is for, or -1. */
static int psc_named(uint8_t type, uint16_t key, const struct context_spec *context)
{
	int phb = type == KEY_PHBID ? phbid_to_phb(key) : context->phb[key >> EXP_SHIFT];

	if (type == KEY_EXP && context->type == CONTEXT_L_LSP)
		return context->psc;
	return phb < 0 || phb == CONTEXT_UNMAPPED ? -1 : phb_table[phb].psc;
}

struct rsvp_error rsvp_profiles_read(const struct rsvp_object *object,
				     const struct context_spec *context,
				     struct rsvp_profiles *profiles)
{
	struct wire_in in = rsvp_body(object);
	uint32_t header = wire_get32(&in);

	*profiles = (struct rsvp_profiles){};
	if (header >> 24 != VERSION)
		return malformed(object);
	for (unsigned int count = header & UINT8_MAX; count; count--) {
		uint32_t word = wire_get32(&in);
		struct wire_in body = wire_take(&in, (word & UINT8_MAX) * sizeof(uint32_t));
		uint16_t key = wire_get16(&body);
		uint8_t type = word >> 24, style = wire_get8(&body), words = wire_get8(&body);
		uint64_t rate;
		int psc;

		if (body.failed || body.left != words * sizeof(uint32_t))
			return malformed(object);
		if ((type != KEY_PHBID && type != KEY_EXP) ||
		    (style != STYLE_TOKEN_BUCKET && style != STYLE_SIMPLE))
			return RSVP_ERROR(ERROR_TRAFFIC, TRAFFIC_UNSUPPORTED_SERVICE);
		if (!parameters_read(&body, style, &rate))
			return malformed(object);
		psc = psc_named(type, key, context);
		if (psc < 0)
			return RSVP_ERROR(ERROR_DIFFSERV, CONTEXT_UNSUPPORTED_PHB);
		if (profiles->pscs & BIT(psc))
			return malformed(object);
		profiles->pscs |= BIT(psc);
		profiles->rates[psc] = rate;
		profiles->total += rate;
	}
	return wire_is_done(&in) && profiles->total <= DEMAND_MAX_RATE ? RSVP_OK :
									 malformed(object);
}

void rsvp_profiles_write(struct wire_out *out, enum rsvp_class class, const uint64_t *rates)
{
	size_t start = rsvp_object_begin(out, class, CTYPE_MPLS), header = out->len;
	unsigned int count = 0;

	wire_put32(out, 0);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (!rates[psc])
			continue;
		wire_put32(out, KEY_PHBID << 24 | 2);
		wire_put16(out, phbid_of_psc(psc));
		wire_put8(out, STYLE_SIMPLE);
		wire_put8(out, 1);
		wire_put_float(out, rate_to_float(rates[psc]));
		count++;
	}
	wire_patch(out, header, sizeof(uint32_t), VERSION << 24 | count);
	rsvp_object_end(out, start);
}
