// SPDX-License-Identifier: GPL-2.0
/* Reading PDUs. Section 3.5.1.2 says which fault gets which status. */
#include "ldp/message.h"
#include "te/label.h"

#define FIRST_PRIVATE_TLV 0x3e00

static struct ldp_id read_id(struct wire_in *in)
{
	struct ldp_id id = { .lsr = wire_get32(in) };

	id.space = wire_get16(in);
	return id;
}

uint32_t ldp_header_read(struct wire_in *in, size_t max_length, struct ldp_header *header)
{
	uint16_t version = wire_get16(in);

	header->length = wire_get16(in);
	header->id = read_id(in);
	if (version != LDP_VERSION)
		return LDP_BAD_VERSION;
	if (in->failed || header->length < LDP_MIN_PDU_LENGTH || header->length > max_length)
		return LDP_BAD_PDU_LENGTH;
	return LDP_OK;
}

static uint32_t read_family(struct wire_in *in, uint8_t *family)
{
	uint16_t afi = wire_get16(in);

	if (in->failed)
		return LDP_MALFORMED_TLV;
	*family = afi == LDP_AFI_IPV4 ? AF_INET : AF_INET6;
	return afi == LDP_AFI_IPV4 || afi == LDP_AFI_IPV6 ? LDP_OK : LDP_UNSUPPORTED_FAMILY;
}

static uint32_t read_prefix(struct wire_in *in, struct prefix *prefix)
{
	struct addr addr = {};
	uint32_t status = read_family(in, &addr.family);
	unsigned int len = wire_get8(in);

	if (status)
		return status;
	if (len > addr_size(addr.family) * 8)
		return LDP_MALFORMED_TLV;
	wire_get_bytes(in, addr.bytes, (len + 7) / 8);
	*prefix = prefix_make(&addr, len);
	return in->failed ? LDP_MALFORMED_TLV : LDP_OK;
}

/* Section 3.4.1 */
static uint32_t read_element(struct wire_in *in, struct ldp_element *element)
{
	struct wire_in info;
	uint8_t of;

	*element = (struct ldp_element){ .type = wire_get8(in) };
	switch (element->type) {
	case LDP_FEC_WILDCARD:
	case LDP_FEC_CR_LSP:
		return LDP_OK;
	case LDP_FEC_PREFIX:
		return read_prefix(in, &element->prefix);
	case LDP_FEC_TYPED_WILDCARD:
		of = wire_get8(in);
		info = wire_take(in, wire_get8(in));
		if (in->failed)
			return LDP_MALFORMED_TLV;
		if (of != LDP_FEC_PREFIX)
			return LDP_UNKNOWN_FEC;
		return read_family(&info, &element->prefix.addr.family);
	default:
		return in->failed ? LDP_MALFORMED_TLV : LDP_UNKNOWN_FEC;
	}
}

bool ldp_element_next(struct wire_in *elements, struct ldp_element *element)
{
	return elements->left && !read_element(elements, element);
}

/* Several prefixes are taken in any message, since routers do withdraw them together. */
static uint32_t read_fec(struct wire_in in, struct ldp_msg *msg)
{
	struct ldp_element element;
	uint32_t status;
	bool first;

	/* Other messages name FECs only for extensions, such as End-of-LIB and pseudowires. */
	if (msg->type < LDP_MAPPING)
		return LDP_OK;
	msg->elements = in;
	for (first = true; first || in.left; first = false) {
		status = read_element(&in, &element);
		if (status)
			return status;
		if (element.type == LDP_FEC_PREFIX)
			continue;
		/* RFC 3212 section 4.10 */
		if (element.type == LDP_FEC_CR_LSP) {
			msg->element = element;
			return first && !in.left ? LDP_OK : LDP_UNKNOWN_FEC;
		}
		if (!first || in.left)
			return LDP_MALFORMED_TLV;
		if (msg->type != LDP_WITHDRAW && msg->type != LDP_RELEASE)
			return LDP_UNKNOWN_FEC;
	}
	return LDP_OK;
}

/* Section 3.4.3 */
static uint32_t read_addresses(struct wire_in in, struct ldp_msg *msg)
{
	uint32_t status = read_family(&in, &msg->family);

	msg->addresses = in;
	return status ?: in.left % (msg->family == AF_INET ? 4 : 16) ? LDP_MALFORMED_TLV : LDP_OK;
}

/* RFC 3270 section 6.1. Unlike RSVP's, a map may not be empty. */
static void read_diffserv(struct wire_in in, struct ldp_msg *msg)
{
	bool l_lsp = in.left && *in.next & LDP_DIFFSERV_L_LSP;

	msg->context_error = context_read(&in, l_lsp, &msg->context);
	if (!msg->context_error && msg->context.type == CONTEXT_PRECONFIGURED)
		msg->context_error = CONTEXT_INVALID_MAPPING;
}

static uint32_t read_value(enum ldp_tlv tlv, struct wire_in in, struct ldp_msg *msg)
{
	if (ldp_tlv_is_experimental(ldp_tlvs[tlv].code))
		wire_get32(&in);
	if (ldp_tlvs[tlv].size && in.left != ldp_tlvs[tlv].size)
		return LDP_MALFORMED_TLV;

	switch (tlv) {
	case LDP_TLV_FEC:
		return read_fec(in, msg);
	case LDP_TLV_ADDRESSES:
		return read_addresses(in, msg);
	case LDP_TLV_LABEL:
		msg->label = wire_get32(&in);
		return msg->label < LABEL_COUNT ? LDP_OK : LDP_MALFORMED_TLV;
	case LDP_TLV_PATH:
		msg->path = in;
		return in.left && !(in.left % sizeof(uint32_t)) ? LDP_OK : LDP_MALFORMED_TLV;
	case LDP_TLV_HELLO:
		msg->hello.hold = wire_get16(&in);
		msg->hello.flags = wire_get16(&in);
		break;
	case LDP_TLV_SESSION:
		msg->session.version = wire_get16(&in);
		msg->session.keepalive = wire_get16(&in);
		msg->session.flags = wire_get8(&in);
		msg->session.path_limit = wire_get8(&in);
		msg->session.max_pdu = wire_get16(&in);
		msg->session.receiver = read_id(&in);
		break;
	case LDP_TLV_ATM_SESSION:
	case LDP_TLV_FR_SESSION:
		msg->range = in;
		break;
	case LDP_TLV_STATUS:
		msg->status.code = wire_get32(&in);
		msg->status.msg_id = wire_get32(&in);
		msg->status.msg_type = wire_get16(&in);
		break;
	case LDP_TLV_REQUEST_ID:
		msg->request_id = wire_get32(&in);
		break;
	case LDP_TLV_HOP_COUNT:
		msg->hop_count = wire_get8(&in);
		break;
	case LDP_TLV_DIFFSERV:
		read_diffserv(in, msg);
		break;
	case LDP_TLV_TRANSPORT4:
		msg->transport[0] = wire_get_addr(&in, AF_INET);
		break;
	case LDP_TLV_TRANSPORT6:
		msg->transport[1] = wire_get_addr(&in, AF_INET6);
		break;
	case LDP_TLV_SEQUENCE:
		msg->sequence = wire_get32(&in);
		break;
	case LDP_TLV_DUAL_STACK:
		msg->preference = wire_get32(&in) >> LDP_PREFERENCE_SHIFT;
		break;
	case LDP_TLV_RETURNED_TLVS:
		msg->returned = in;
		break;
	case LDP_TLV_EXTENDED_STATUS:
		msg->extended = wire_get32(&in);
		break;
	case LDP_TLV_ORIGIN:
		msg->origin = wire_get32(&in);
		break;
	case LDP_TLV_ROUTE:
		msg->route = in;
		break;
	default:
		cr_value_read(tlv, in, &msg->cr);
	}
	return LDP_OK;
}

static bool is_circuit_label(uint16_t type)
{
	return type == LDP_ATM_LABEL_TLV || type == LDP_FR_LABEL_TLV;
}

/* Some TLVs stand in for one of ldp_tlvs[], under a type of their own. */
static uint32_t read_typed(uint16_t type, enum ldp_tlv tlv, struct wire_in in, struct ldp_msg *msg)
{
	if (type == LDP_COS_TLV)
		return cos_value_read(in, msg);
	if (!is_circuit_label(type))
		return read_value(tlv, in, msg);
	if (in.left != ldp_tlvs[LDP_TLV_LABEL].size ||
	    !ldp_circuit_read(wire_get32(&in), type == LDP_ATM_LABEL_TLV, &msg->label_form,
			      &msg->label))
		return LDP_MALFORMED_TLV;
	return LDP_OK;
}

static bool has_capabilities(const struct ldp_msg *msg)
{
	return msg->type == LDP_INITIALIZATION || msg->type == LDP_CAPABILITY;
}

/* Section 3.3, and RFC 5561 section 6. @whole is the TLV with its header. */
static uint32_t read_unknown(uint16_t code, struct wire_in whole, struct ldp_msg *msg)
{
	if (!(code & LDP_U_BIT)) {
		msg->culprit = whole;
		return has_capabilities(msg) ? LDP_UNSUPPORTED_CAPABILITY : LDP_UNKNOWN_TLV;
	}
	if (code & LDP_F_BIT && whole.left <= sizeof(msg->opaque) - msg->opaque_size) {
		memcpy(msg->opaque + msg->opaque_size, whole.next, whole.left);
		msg->opaque_size += whole.left;
	}
	return LDP_OK;
}

/* Adds @type to the bitmap @seen, and returns whether it was there. */
static bool tlv_repeats(uint8_t *seen, uint16_t type)
{
	bool repeats = seen[type / 8] & BIT(type % 8);

	seen[type / 8] |= BIT(type % 8);
	return repeats;
}

/* LDP_TLV_COUNT if it is unknown, as those of other experiments are. */
static enum ldp_tlv tlv_find(uint16_t type, struct wire_in value, const struct ldp_msg *msg)
{
	unsigned int tlv = 0;

	if (is_circuit_label(type))
		return LDP_TLV_LABEL;
	if (msg->wu_1998 && type == LDP_COS_TLV)
		return LDP_TLV_DIFFSERV;
	if (msg->wu_1998 && type == ldp_tlvs[LDP_TLV_DIFFSERV].code && msg->elements.left &&
	    !ldp_is_cr(msg))
		return LDP_TLV_COUNT;
	if (ldp_tlv_is_experimental(type) && wire_get32(&value) != LDP_EXPERIMENT_ID)
		return LDP_TLV_COUNT;
	while (tlv < LDP_TLV_COUNT && (ldp_tlvs[tlv].code & LDP_TLV_TYPE_MASK) != type)
		tlv++;
	return tlv;
}

/* Of two TLVs of a type the first counts (RFC 3270 section 6.4, RFC 7552 section 6.1). */
static uint32_t read_tlvs(struct wire_in in, struct ldp_msg *msg)
{
	bool unique = has_capabilities(msg);
	uint8_t seen[FIRST_PRIVATE_TLV / 8];
	uint32_t status = LDP_OK;

	if (unique)
		memset(seen, 0, sizeof(seen));
	while (in.left && !status) {
		const uint8_t *start = in.next;
		uint16_t code = wire_get16(&in), type = code & LDP_TLV_TYPE_MASK;
		struct wire_in value = wire_take(&in, wire_get16(&in));
		struct wire_in whole = wire_reader(start, in.next - start);
		enum ldp_tlv tlv = tlv_find(type, value, msg);

		if (in.failed)
			return LDP_BAD_TLV_LENGTH;
		/* RFC 5561 section 3 */
		if (unique && type < FIRST_PRIVATE_TLV && tlv_repeats(seen, type)) {
			msg->culprit = whole;
			return LDP_MALFORMED_TLV;
		}
		if (tlv == LDP_TLV_COUNT) {
			status = read_unknown(code, whole, msg);
		} else if (!ldp_has(msg, tlv)) {
			msg->tlvs |= BIT(tlv);
			status = read_typed(type, tlv, value, msg);
		}
	}
	return status;
}

/* Takes one TLV of a Re-request. @msg has no FEC unless that is a FEC-Request. */
static uint32_t read_fec_request(struct wire_in *in, const struct ldp_msg *whole,
				 struct ldp_msg *msg)
{
	uint16_t code = wire_get16(in);
	struct wire_in value = wire_take(in, wire_get16(in));
	uint32_t status;

	*msg = (struct ldp_msg){ .type = whole->type, .id = whole->id, .wu_1998 = true };
	if (in->failed)
		return LDP_BAD_TLV_LENGTH;
	if ((code & LDP_TLV_TYPE_MASK) != LDP_FEC_REQUEST_TLV)
		return code & LDP_U_BIT ? LDP_OK : LDP_UNKNOWN_TLV;
	status = read_tlvs(value, msg);
	if (status || !ldp_has(msg, LDP_TLV_FEC))
		return status ?: LDP_MISSING_PARAMETERS;
	return ldp_is_cr(msg) ? LDP_UNKNOWN_FEC : LDP_OK;
}

bool ldp_fec_request_next(struct wire_in *requests, const struct ldp_msg *whole,
			  struct ldp_msg *msg)
{
	return requests->left && !read_fec_request(requests, whole, msg);
}

static uint32_t read_re_request(struct wire_in in, struct ldp_msg *msg)
{
	uint32_t status = LDP_OK, tlvs = 0;
	struct ldp_msg one;

	for (msg->requests = in; in.left && !status; tlvs |= one.tlvs)
		status = read_fec_request(&in, msg, &one);
	return status ?: tlvs ? LDP_OK : LDP_MISSING_PARAMETERS;
}

uint32_t ldp_msg_read(struct wire_in *pdu, bool wu_1998, struct ldp_msg *msg)
{
	uint16_t code = wire_get16(pdu);
	struct wire_in in = wire_take(pdu, wire_get16(pdu));
	int kind = ldp_msg_kind(code & ~LDP_U_BIT);
	uint32_t status;

	if ((code & ~LDP_U_BIT) == LDP_RE_REQUEST && !wu_1998)
		kind = -1;
	*msg = (struct ldp_msg){ .type = kind < 0 ? code : ldp_msgs[kind].type,
				 .wu_1998 = wu_1998 };
	msg->id = wire_get32(&in);
	if (in.failed)
		return LDP_BAD_MESSAGE_LENGTH;
	if (kind < 0)
		return code & LDP_U_BIT ? LDP_OK : LDP_UNKNOWN_MESSAGE;
	status = msg->type == LDP_RE_REQUEST ? read_re_request(in, msg) : read_tlvs(in, msg);
	return status ?: ldp_msgs[kind].mandatory & ~msg->tlvs ? LDP_MISSING_PARAMETERS : LDP_OK;
}
