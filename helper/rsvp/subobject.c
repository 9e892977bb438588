// SPDX-License-Identifier: GPL-2.0
#include "rsvp/subobject.h"
#include "te/label.h"

#define TYPE_IPV4 1
#define TYPE_IPV6 2
#define TYPE_LABEL 3
#define TYPE_LOOSE 0x80

#define HEADER_SIZE 2
#define LABEL_SIZE 8
#define LABEL_GLOBAL 0x01

bool rsvp_subobject_next(struct wire_in *in, enum rsvp_class class, struct rsvp_subobject *sub)
{
	struct wire_in body;
	uint8_t type, len;

	if (!in->left)
		return false;
	type = wire_get8(in);
	len = wire_get8(in);
	in->failed |= !len || len % 4;
	body = wire_take(in, len - HEADER_SIZE);

	*sub = (struct rsvp_subobject){};
	if (class == CLASS_EXPLICIT_ROUTE) {
		sub->loose = type & TYPE_LOOSE;
		type &= ~TYPE_LOOSE;
	}
	if (type == TYPE_IPV4 || type == TYPE_IPV6) {
		struct addr addr = wire_get_addr(&body, type == TYPE_IPV4 ? AF_INET : AF_INET6);
		unsigned int bits = wire_get16(&body) >> 8;

		in->failed |= !wire_is_done(&body) || bits > addr_size(addr.family) * 8;
		sub->prefix = class == CLASS_EXPLICIT_ROUTE ? prefix_make(&addr, bits) :
							      prefix_of_host(&addr);
	} else if (type == TYPE_LABEL && len == LABEL_SIZE) {
		sub->has_label = (wire_get16(&body) & UINT8_MAX) == CTYPE_ONLY;
		sub->label = wire_get32(&body);
	}
	return !in->failed;
}

bool rsvp_subobjects_are_valid(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);
	struct rsvp_subobject sub;
	bool any = false;

	while (rsvp_subobject_next(&in, object->class, &sub))
		any = true;
	return any && !in.failed;
}

void rsvp_subobject_write(struct wire_out *out, const struct addr *addr, bool loose)
{
	unsigned int size = addr_size(addr->family);

	wire_put8(out,
		  (addr->family == AF_INET ? TYPE_IPV4 : TYPE_IPV6) | (loose ? TYPE_LOOSE : 0));
	wire_put8(out, HEADER_SIZE + size + 2);
	wire_put_addr(out, addr);
	wire_put8(out, size * 8);
	wire_put8(out, 0);
}

void rsvp_explicit_write(struct wire_out *out, const struct addr *first,
			 const struct rsvp_object *ero, size_t skip)
{
	size_t start = rsvp_object_begin(out, CLASS_EXPLICIT_ROUTE, CTYPE_ONLY);
	struct wire_in rest = rsvp_body(ero);

	if (first)
		rsvp_subobject_write(out, first, false);
	wire_take(&rest, skip);
	wire_put_bytes(out, rest.next, rest.left);
	rsvp_object_end(out, start);
}

void rsvp_record_write(struct wire_out *out, const struct addr *addr, const uint32_t *label,
		       const struct rsvp_object *rro)
{
	size_t start = rsvp_object_begin(out, CLASS_RECORD_ROUTE, CTYPE_ONLY);
	struct wire_in rest = rsvp_body(rro);

	rsvp_subobject_write(out, addr, false);
	if (label) {
		wire_put8(out, TYPE_LABEL);
		wire_put8(out, LABEL_SIZE);
		wire_put8(out, *label == label_value(*label) ? LABEL_GLOBAL : 0);
		wire_put8(out, CTYPE_ONLY);
		wire_put32(out, label_value(*label));
	}
	wire_put_bytes(out, rest.next, rest.left);
	rsvp_object_end(out, start);
}
