// SPDX-License-Identifier: GPL-2.0
/* Writing PDUs. */
#include "ldp/message.h"
#include "te/label.h"

#define CAPABILITY_ON 0x80

static void write_id(struct wire_out *out, const struct ldp_id *id)
{
	wire_put32(out, id->lsr);
	wire_put16(out, id->space);
}

/* A PDU, a message and a TLV all begin with two bytes and the length of what follows that. */
static size_t frame_begin(struct wire_out *out, uint16_t code)
{
	size_t start = out->len;

	wire_put16(out, code);
	wire_put16(out, 0);
	return start;
}

static void frame_end(struct wire_out *out, size_t start)
{
	wire_patch(out, start + sizeof(uint16_t), sizeof(uint16_t),
		   out->len - start - LDP_LENGTH_OFFSET);
}

void ldp_header_write(struct wire_out *out, const struct ldp_id *id)
{
	frame_begin(out, LDP_VERSION);
	write_id(out, id);
}

void ldp_header_finish(struct wire_out *out, size_t start)
{
	frame_end(out, start);
}

static void write_family(struct wire_out *out, uint8_t family)
{
	wire_put16(out, family == AF_INET ? LDP_AFI_IPV4 : LDP_AFI_IPV6);
}

static void write_element(struct wire_out *out, const struct ldp_element *element)
{
	const struct prefix *prefix = &element->prefix;

	wire_put8(out, element->type);
	if (element->type == LDP_FEC_TYPED_WILDCARD) {
		wire_put8(out, LDP_FEC_PREFIX);
		wire_put8(out, sizeof(uint16_t));
		write_family(out, prefix->addr.family);
	} else if (element->type == LDP_FEC_PREFIX) {
		write_family(out, prefix->addr.family);
		wire_put8(out, prefix->len);
		wire_put_bytes(out, prefix->addr.bytes, (prefix->len + 7) / 8);
	}
}

static void write_value(struct wire_out *out, enum ldp_tlv tlv, const struct ldp_msg *msg)
{
	size_t start = out->len;

	switch (tlv) {
	case LDP_TLV_FEC:
		write_element(out, &msg->element);
		break;
	case LDP_TLV_ADDRESSES:
		write_family(out, msg->family);
		wire_put_bytes(out, msg->addresses.next, msg->addresses.left);
		break;
	case LDP_TLV_LABEL:
		wire_put32(out, ldp_circuit_word(msg->label_form, msg->label));
		break;
	case LDP_TLV_HELLO:
		wire_put16(out, msg->hello.hold);
		wire_put16(out, msg->hello.flags);
		break;
	case LDP_TLV_SESSION:
		wire_put16(out, msg->session.version);
		wire_put16(out, msg->session.keepalive);
		wire_put8(out, msg->session.flags);
		wire_put8(out, msg->session.path_limit);
		wire_put16(out, msg->session.max_pdu);
		write_id(out, &msg->session.receiver);
		break;
	case LDP_TLV_ATM_SESSION:
	case LDP_TLV_FR_SESSION:
		wire_put_bytes(out, msg->range.next, msg->range.left);
		break;
	case LDP_TLV_STATUS:
		wire_put32(out, msg->status.code);
		wire_put32(out, msg->status.msg_id);
		wire_put16(out, msg->status.msg_type);
		break;
	case LDP_TLV_REQUEST_ID:
		wire_put32(out, msg->request_id);
		break;
	case LDP_TLV_HOP_COUNT:
		wire_put8(out, msg->hop_count);
		break;
	case LDP_TLV_PATH:
		wire_put_bytes(out, msg->path.next, msg->path.left);
		break;
	case LDP_TLV_DIFFSERV:
		context_write(out, &msg->context);
		if (msg->context.type == CONTEXT_L_LSP)
			wire_patch(out, start, 1, LDP_DIFFSERV_L_LSP);
		break;
	case LDP_TLV_TRANSPORT4:
	case LDP_TLV_TRANSPORT6:
		wire_put_addr(out, &msg->transport[tlv == LDP_TLV_TRANSPORT6]);
		break;
	case LDP_TLV_SEQUENCE:
		wire_put32(out, msg->sequence);
		break;
	case LDP_TLV_DUAL_STACK:
		wire_put32(out, (uint32_t)msg->preference << LDP_PREFERENCE_SHIFT);
		break;
	case LDP_TLV_DYNAMIC_CAPABILITY:
	case LDP_TLV_ANY_NOTIFICATION:
		wire_put8(out, CAPABILITY_ON);
		break;
	case LDP_TLV_RETURNED_TLVS:
		wire_put_bytes(out, msg->returned.next, msg->returned.left);
		break;
	case LDP_TLV_EXTENDED_STATUS:
		wire_put32(out, msg->extended);
		break;
	case LDP_TLV_ORIGIN:
		wire_put32(out, msg->origin);
		break;
	case LDP_TLV_ROUTE:
		wire_put_bytes(out, msg->route.next, msg->route.left);
		break;
	default:
		cr_value_write(out, tlv, &msg->cr);
	}
}

static uint16_t tlv_code(enum ldp_tlv tlv, const struct ldp_msg *msg)
{
	if (tlv != LDP_TLV_LABEL || msg->label_form == LDP_LABEL_GENERIC)
		return ldp_tlvs[tlv].code;
	return msg->label_form == LDP_LABEL_ATM ? LDP_ATM_LABEL_TLV : LDP_FR_LABEL_TLV;
}

static void write_tlv(struct wire_out *out, enum ldp_tlv tlv, const struct ldp_msg *msg)
{
	/* Section 3.4.6 */
	bool aside = tlv == LDP_TLV_STATUS && msg->type != LDP_NOTIFICATION;
	bool cos = tlv == LDP_TLV_DIFFSERV && cos_is_used(msg);
	uint16_t code = cos ? LDP_COS_TLV : tlv_code(tlv, msg);
	size_t start = frame_begin(out, code | (aside ? LDP_U_BIT : 0));

	if (ldp_tlv_is_experimental(code))
		wire_put32(out, LDP_EXPERIMENT_ID);
	if (cos)
		cos_value_write(out, msg);
	else
		write_value(out, tlv, msg);
	frame_end(out, start);
}

void ldp_msg_write(struct wire_out *out, const struct ldp_msg *msg)
{
	size_t start = frame_begin(out, msg->type), nest = 0;

	wire_put32(out, msg->id);
	if (msg->type == LDP_RE_REQUEST)
		nest = frame_begin(out, LDP_FEC_REQUEST_TLV);
	for (uint32_t tlvs = msg->tlvs; tlvs; tlvs &= tlvs - 1)
		write_tlv(out, __builtin_ctz(tlvs), msg);
	if (nest)
		frame_end(out, nest);
	wire_put_bytes(out, msg->opaque, msg->opaque_size);
	frame_end(out, start);
}

void ldp_msg_set_status(struct ldp_msg *msg, uint32_t status, const struct ldp_msg *cause)
{
	msg->tlvs |= BIT(LDP_TLV_STATUS);
	msg->status.code = status | (ldp_status_is_fatal(status) ? LDP_STATUS_FATAL : 0);
	msg->status.msg_id = cause ? cause->id : 0;
	msg->status.msg_type = cause ? cause->type : 0;
}

void ldp_msg_set_context(struct ldp_msg *msg, const struct context *context)
{
	if (!context)
		return;
	msg->tlvs |= BIT(LDP_TLV_DIFFSERV);
	msg->context = context->spec;
}

struct ldp_msg ldp_label_msg(uint16_t type, const struct prefix *prefix, uint32_t label)
{
	return (struct ldp_msg){
		.type = type,
		.tlvs = BIT(LDP_TLV_FEC) | (label == LABEL_NONE ? 0 : BIT(LDP_TLV_LABEL)),
		.element = { LDP_FEC_PREFIX, *prefix },
		.label = label,
	};
}
