// SPDX-License-Identifier: GPL-2.0
/* The COS TLV of draft-wu-mpls-diff-ext-00 section 3.2.1: a type code, and a rate or a class. */
#include "ldp/message.h"
#include "te/demand.h"
#include "te/dialect.h"

enum {
	COS_EF = 2,
	COS_AF = 3,
};

uint32_t cos_value_read(struct wire_in in, struct ldp_msg *msg)
{
	uint8_t type = wire_get8(&in);
	bool sane = true;

	if (type == COS_EF) {
		msg->context = (struct context_spec){ CONTEXT_L_LSP, MPLSDS_PSC_EF };
		sane = rate_from_float(wire_get_float(&in), &msg->rate);
	} else if (type == COS_AF) {
		msg->context_error = dialect_af_read(wire_get8(&in), &msg->context);
	} else {
		msg->context_error = CONTEXT_UNSUPPORTED_PSC;
		wire_take(&in, in.left);
	}
	return sane && wire_is_done(&in) ? LDP_OK : LDP_MALFORMED_TLV;
}

/* CR-LDP is younger than the draft, and keeps the TLV of RFC 3270. */
bool cos_is_used(const struct ldp_msg *msg)
{
	return msg->wu_1998 && !ldp_is_cr(msg) && !dialect_check(&msg->context);
}

void cos_value_write(struct wire_out *out, const struct ldp_msg *msg)
{
	if (context_is_ef(&msg->context)) {
		wire_put8(out, COS_EF);
		wire_put_float(out, rate_to_float(msg->rate));
	} else {
		wire_put8(out, COS_AF);
		wire_put8(out, dialect_af_class(&msg->context));
	}
}
