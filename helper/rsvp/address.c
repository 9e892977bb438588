// SPDX-License-Identifier: GPL-2.0
/*
 * The objects of object.h that have a form for each family: RFC 2205 appendix A, RFC 2207 section
 * 3, RFC 3175 section 3, RFC 3209 section 4.6, RFC 3473 section 8.1 and RFC 4860 section 2.
 */
#include "rsvp/object.h"

#define DSCP_MASK 0x3f
#define TLV_HEADER_SIZE 4
#define TLV_IF_INDEX 3
#define IF_INDEX_SIZE 12

/* For IPv4. Each is followed by its IPv6 form. */
static const uint8_t session_ctypes[RSVP_KINDS] = {
	[RSVP_KIND_LSP] = CTYPE_TUNNEL_IPV4,	    [RSVP_KIND_PORTS] = CTYPE_IPV4,
	[RSVP_KIND_IPSEC] = CTYPE_GPI_SESSION_IPV4, [RSVP_KIND_AGGREGATE] = CTYPE_AGGREGATE_IPV4,
	[RSVP_KIND_GENERIC] = CTYPE_GENERIC_IPV4,
};

static const uint8_t sender_ctypes[RSVP_KINDS] = {
	[RSVP_KIND_LSP] = CTYPE_TUNNEL_IPV4,	    [RSVP_KIND_PORTS] = CTYPE_IPV4,
	[RSVP_KIND_IPSEC] = CTYPE_GPI_SENDER_IPV4,  [RSVP_KIND_AGGREGATE] = CTYPE_AGGREGATE_IPV4,
	[RSVP_KIND_GENERIC] = CTYPE_AGGREGATE_IPV4,
};

/* Returns the family, or 0. */
static uint8_t kind_find(const uint8_t *ctypes, uint8_t ctype, uint8_t *kind)
{
	for (unsigned int i = 0; i < RSVP_KINDS; i++) {
		if (ctype == ctypes[i] || ctype == ctypes[i] + 1) {
			*kind = i;
			return ctype == ctypes[i] ? AF_INET : AF_INET6;
		}
	}
	return 0;
}

/* Of RSVP_HOP, ERROR_SPEC and RESV_CONFIRM. */
static uint8_t family_of(uint8_t ctype)
{
	if (!ctype || ctype > CTYPE_IPV4_IF_ID + 1)
		return 0;
	return ctype % 2 ? AF_INET : AF_INET6;
}

/* The flags are no part of a session's name, and ask for nothing that an Aggregator does not do. */
static struct rsvp_session session_take(struct wire_in *in, uint8_t ctype)
{
	struct rsvp_session session = {};
	uint8_t family = kind_find(session_ctypes, ctype, &session.kind);
	uint32_t word;

	if (!family)
		return session;
	session.dst = wire_get_addr(in, family);
	word = wire_get32(in);
	if (session.kind == RSVP_KIND_AGGREGATE) {
		session.phbid = (word & DSCP_MASK) << PHBID_DSCP_SHIFT;
		return session;
	}
	if (session.kind == RSVP_KIND_GENERIC) {
		session.phbid = word;
		word = wire_get32(in);
	}
	session.port = word;
	if (session.kind == RSVP_KIND_LSP || session.kind == RSVP_KIND_GENERIC)
		session.extended_id = wire_get_addr(in, family);
	else
		session.protocol = word >> 24;
	return session;
}

struct rsvp_session rsvp_session_read(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);

	return session_take(&in, object->ctype);
}

void rsvp_session_write(struct wire_out *out, const struct rsvp_session *session)
{
	uint8_t ctype = session_ctypes[session->kind] + (session->dst.family == AF_INET6);
	size_t start = rsvp_object_begin(out, CLASS_SESSION, ctype);

	wire_put_addr(out, &session->dst);
	if (session->kind == RSVP_KIND_GENERIC)
		wire_put32(out, session->phbid);
	if (session->kind == RSVP_KIND_AGGREGATE)
		wire_put32(out, session->phbid >> PHBID_DSCP_SHIFT);
	else
		wire_put32(out, (uint32_t)session->protocol << 24 | session->port);
	wire_put_addr(out, &session->extended_id);
	rsvp_object_end(out, start);
}

uint8_t rsvp_sender_ctype(uint8_t kind, uint8_t family)
{
	return sender_ctypes[kind] + (family == AF_INET6);
}

static struct rsvp_sender sender_take(struct wire_in *in, uint8_t ctype)
{
	uint8_t kind = RSVP_KIND_LSP, family = kind_find(sender_ctypes, ctype, &kind);
	struct rsvp_sender sender = { wire_get_addr(in, family), ctype };

	if (kind == RSVP_KIND_IPSEC)
		sender.spi = wire_get32(in);
	else if (kind != RSVP_KIND_AGGREGATE)
		sender.port = wire_get32(in);
	return sender;
}

struct rsvp_sender rsvp_sender_read(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);

	return sender_take(&in, object->ctype);
}

void rsvp_sender_write(struct wire_out *out, enum rsvp_class class,
		       const struct rsvp_sender *sender)
{
	size_t start = rsvp_object_begin(out, class, sender->ctype);

	wire_put_addr(out, &sender->addr);
	if (sender->ctype != rsvp_sender_ctype(RSVP_KIND_AGGREGATE, sender->addr.family))
		wire_put32(out, sender->spi ?: sender->port);
	rsvp_object_end(out, start);
}

/* ERROR_SPEC has the same layout. */
static struct rsvp_hop hop_take(struct wire_in *in, uint8_t ctype)
{
	struct rsvp_hop hop = { wire_get_addr(in, family_of(ctype)) };

	hop.handle = wire_get32(in);
	hop.if_id = hop.addr.family && ctype >= CTYPE_IPV4_IF_ID;
	if (hop.if_id)
		hop.tlvs = wire_take(in, in->left);
	return hop;
}

struct rsvp_hop rsvp_hop_read(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);

	return hop_take(&in, object->ctype);
}

void rsvp_hop_write(struct wire_out *out, const struct rsvp_hop *hop)
{
	uint8_t ctype = hop->if_id ? CTYPE_IPV4_IF_ID : CTYPE_IPV4;
	size_t start = rsvp_object_begin(out, CLASS_HOP, ctype + (hop->addr.family == AF_INET6));

	wire_put_addr(out, &hop->addr);
	wire_put32(out, hop->handle);
	wire_put_bytes(out, hop->tlvs.next, hop->tlvs.left);
	rsvp_object_end(out, start);
}

/* Reads them all, so that a fault in any sets @tlvs->failed. */
static struct rsvp_interface interface_take(struct wire_in *tlvs)
{
	struct rsvp_interface interface = {};

	while (tlvs->left) {
		uint16_t type = wire_get16(tlvs), len = wire_get16(tlvs);
		struct wire_in value = wire_take(tlvs, (size_t)len - TLV_HEADER_SIZE);

		wire_take(tlvs, -len & 3);
		tlvs->failed |= type == TLV_IF_INDEX && len != IF_INDEX_SIZE;
		if (type == TLV_IF_INDEX && !interface.router.family) {
			interface.router = wire_get_addr(&value, AF_INET);
			interface.id = wire_get32(&value);
		}
	}
	return interface;
}

struct rsvp_interface rsvp_interface_read(struct wire_in tlvs)
{
	return interface_take(&tlvs);
}

void rsvp_interface_write(struct wire_out *tlvs, const struct rsvp_interface *interface)
{
	wire_put16(tlvs, TLV_IF_INDEX);
	wire_put16(tlvs, IF_INDEX_SIZE);
	wire_put_bytes(tlvs, interface->router.bytes, addr_size(AF_INET));
	wire_put32(tlvs, interface->id);
}

struct addr rsvp_confirm_read(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);

	return wire_get_addr(&in, family_of(object->ctype));
}

void rsvp_confirm_write(struct wire_out *out, const struct addr *receiver)
{
	size_t start = rsvp_object_begin(out, CLASS_RESV_CONFIRM,
					 receiver->family == AF_INET6 ? CTYPE_IPV6 : CTYPE_IPV4);

	wire_put_addr(out, receiver);
	rsvp_object_end(out, start);
}

bool rsvp_object_fits(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);
	struct rsvp_hop hop;

	switch (object->class) {
	case CLASS_SESSION:
		session_take(&in, object->ctype);
		break;
	case CLASS_SENDER_TEMPLATE:
	case CLASS_FILTER_SPEC:
		sender_take(&in, object->ctype);
		break;
	case CLASS_HOP:
		hop = hop_take(&in, object->ctype);
		interface_take(&hop.tlvs);
		in.failed |= hop.tlvs.failed;
		break;
	case CLASS_ERROR_SPEC:
		hop_take(&in, object->ctype);
		return !in.failed;
	case CLASS_RESV_CONFIRM:
		wire_get_addr(&in, family_of(object->ctype));
		break;
	default:
		return true;
	}
	return wire_is_done(&in);
}
