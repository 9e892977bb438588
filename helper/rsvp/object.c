// SPDX-License-Identifier: GPL-2.0
/*
 * RFC 2205 appendix A, RFC 3209 sections 4.2, 4.6 and 4.7, RFC 2961 section 4, RFC 3270
 * section 5.2.
 */
#include "mplsds_link.h"
#include "rsvp/object.h"

/* Of a USER_ERROR_SPEC. The project has no enterprise number, so it uses the reserved one. */
#define ENTERPRISE 0
#define SUB_ORGANIZATION 70

/* RFC 3181 section 4, in a POLICY_DATA with no options. */
#define POLICY_DATA_OFFSET 8
#define ELEMENT_PRIORITY 1
#define PRIORITY_SIZE 12
#define MERGE_BY_QOS 1

/* RFC 3209 sections 4.2.2 and 4.2.3 */
#define ATM_MERGE 0x80000000
#define ATM_VC_MASK 0x0fffffff
#define DLCI_MASK 0x007fffff
#define DLI_SHIFT 23
#define DLI_MASK 3
#define DLI_SHORT 0
#define DLI_LONG 2

uint32_t rsvp_word_read(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);

	return wire_get32(&in);
}

static uint8_t detail_read(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);
	uint32_t enterprise = wire_get32(&in), word = wire_get32(&in);

	if (object->ctype != CTYPE_ONLY || enterprise != ENTERPRISE ||
	    word >> 24 != SUB_ORGANIZATION || (word & UINT16_MAX) > UINT8_MAX)
		return 0;
	return word;
}

/* The text is for other routers to show. Ours make their own from the number. */
static void detail_write(struct wire_out *out, struct rsvp_error error)
{
	size_t start = rsvp_object_begin(out, CLASS_USER_ERROR_SPEC, CTYPE_ONLY);
	const char *text = RSVP_ERROR_TEXT(error);

	wire_put32(out, ENTERPRISE);
	wire_put8(out, SUB_ORGANIZATION);
	wire_put8(out, strlen(text));
	wire_put16(out, error.detail);
	wire_put_bytes(out, text, strlen(text));
	rsvp_object_end(out, start);
}

struct rsvp_error_spec rsvp_error_spec_read(const struct rsvp_message *msg)
{
	const struct rsvp_object *object = &msg->first[CLASS_ERROR_SPEC];
	struct wire_in in = rsvp_body(object);
	struct rsvp_error_spec spec;

	spec.node = wire_get_addr(&in, object->ctype % 2 ? AF_INET : AF_INET6);
	spec.flags = wire_get8(&in);
	spec.error.code = wire_get8(&in);
	spec.error.value = wire_get16(&in);
	spec.error.detail = detail_read(&msg->first[CLASS_USER_ERROR_SPEC]);
	return spec;
}

void rsvp_error_spec_write(struct wire_out *out, const struct rsvp_error_spec *spec)
{
	size_t start = rsvp_object_begin(out, CLASS_ERROR_SPEC,
					 spec->node.family == AF_INET6 ? CTYPE_IPV6 : CTYPE_IPV4);

	wire_put_addr(out, &spec->node);
	wire_put8(out, spec->flags);
	wire_put8(out, spec->error.code);
	wire_put16(out, spec->error.value);
	rsvp_object_end(out, start);
	if (spec->error.detail)
		detail_write(out, spec->error);
}

/* RFC 2750 section 3.1 */
int rsvp_priority_read(struct wire_in objects)
{
	struct rsvp_object object;
	size_t offset;

	while (rsvp_object_next(&objects, &object)) {
		struct wire_in in = rsvp_body(&object);

		if (object.class != CLASS_POLICY_DATA || object.ctype != CTYPE_ONLY)
			continue;
		offset = wire_get16(&in);
		wire_take(&in, offset - RSVP_OBJECT_HEADER_SIZE - sizeof(uint16_t));
		while (in.left) {
			uint16_t len = wire_get16(&in), type = wire_get16(&in);
			struct wire_in element = wire_take(&in, (size_t)len - sizeof(uint32_t));

			if (!in.failed && type == ELEMENT_PRIORITY && len == PRIORITY_SIZE) {
				wire_get32(&element);
				return wire_get16(&element);
			}
		}
	}
	return -1;
}

/* It defends itself with the same priority. */
void rsvp_priority_write(struct wire_out *out, uint16_t priority)
{
	size_t start = rsvp_object_begin(out, CLASS_POLICY_DATA, CTYPE_ONLY);

	wire_put32(out, POLICY_DATA_OFFSET << 16);
	wire_put16(out, PRIORITY_SIZE);
	wire_put16(out, ELEMENT_PRIORITY);
	wire_put32(out, MERGE_BY_QOS << 16);
	wire_put16(out, priority);
	wire_put16(out, priority);
	rsvp_object_end(out, start);
}

bool rsvp_attribute_read(const struct rsvp_object *object, struct rsvp_attribute *attribute)
{
	struct wire_in in = rsvp_body(object);
	uint8_t len;

	attribute->affinities = (struct affinities){};
	if (object->ctype == CTYPE_ATTRIBUTE_AFFINITIES) {
		attribute->affinities.exclude_any = wire_get32(&in);
		attribute->affinities.include_any = wire_get32(&in);
		attribute->affinities.include_all = wire_get32(&in);
	}
	attribute->setup = object->data ? wire_get8(&in) : PRIORITY_LOWEST;
	attribute->hold = object->data ? wire_get8(&in) : PRIORITY_LOWEST;
	attribute->flags = wire_get8(&in);
	len = wire_get8(&in);
	wire_get_bytes(&in, attribute->name, len);
	attribute->name[len] = '\0';
	return !in.failed;
}

void rsvp_attribute_write(struct wire_out *out, const struct rsvp_attribute *attribute)
{
	const struct affinities *affinities = &attribute->affinities;
	bool bound = affinities->exclude_any || affinities->include_any || affinities->include_all;
	size_t start = rsvp_object_begin(out, CLASS_SESSION_ATTRIBUTE,
					 bound ? CTYPE_ATTRIBUTE_AFFINITIES : CTYPE_ATTRIBUTE);
	size_t len = strlen(attribute->name);

	if (bound) {
		wire_put32(out, affinities->exclude_any);
		wire_put32(out, affinities->include_any);
		wire_put32(out, affinities->include_all);
	}
	wire_put8(out, attribute->setup);
	wire_put8(out, attribute->hold);
	wire_put8(out, attribute->flags);
	wire_put8(out, len);
	wire_put_bytes(out, attribute->name, len);
	rsvp_object_end(out, start);
}

struct rsvp_label_request rsvp_label_request_read(const struct rsvp_object *object)
{
	static const uint8_t lengths[DLI_MASK + 1] = {
		[DLI_SHORT] = MPLSDS_LINK_DLCI_SHORT,
		[DLI_LONG] = MPLSDS_LINK_DLCI_LONG,
	};
	struct wire_in in = rsvp_body(object);
	uint32_t l3pid = wire_get32(&in), min = wire_get32(&in), max = wire_get32(&in);
	bool frame_relay = object->ctype == CTYPE_FR_RANGE;
	uint32_t mask = frame_relay ? DLCI_MASK : ATM_VC_MASK;

	return (struct rsvp_label_request){
		.l3pid = l3pid & UINT16_MAX,
		.ctype = object->ctype,
		.dlci_bits = frame_relay ? lengths[min >> DLI_SHIFT & DLI_MASK] : 0,
		.min = min & mask,
		.max = max & mask,
	};
}

void rsvp_label_request_write(struct wire_out *out, const struct rsvp_label_request *request)
{
	size_t start = rsvp_object_begin(out, CLASS_LABEL_REQUEST, request->ctype);
	uint32_t dli = request->dlci_bits == MPLSDS_LINK_DLCI_LONG ? DLI_LONG : DLI_SHORT;
	uint32_t flags = request->ctype == CTYPE_ATM_RANGE ? ATM_MERGE : dli << DLI_SHIFT;

	wire_put32(out, request->l3pid);
	if (request->ctype != CTYPE_NO_RANGE) {
		wire_put32(out, flags | request->min);
		wire_put32(out, request->max);
	}
	rsvp_object_end(out, start);
}

struct rsvp_message_id rsvp_message_id_read(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);
	uint32_t word = wire_get32(&in);

	return (struct rsvp_message_id){ word >> 24, word & MESSAGE_ID_EPOCH_MASK,
					 wire_get32(&in) };
}

void rsvp_message_id_write(struct wire_out *out, enum rsvp_class class, uint8_t ctype,
			   const struct rsvp_message_id *id)
{
	size_t start = rsvp_object_begin(out, class, ctype);

	wire_put32(out, (uint32_t)id->flags << 24 | id->epoch);
	wire_put32(out, id->id);
	rsvp_object_end(out, start);
}

enum context_error rsvp_diffserv_read(const struct rsvp_object *object, struct context_spec *spec)
{
	struct wire_in in = rsvp_body(object);

	*spec = (struct context_spec){};
	return object->data ? context_read(&in, object->ctype == CTYPE_L_LSP, spec) : CONTEXT_OK;
}

void rsvp_diffserv_write(struct wire_out *out, const struct context_spec *spec)
{
	size_t start = rsvp_object_begin(out, CLASS_DIFFSERV,
					 spec->type == CONTEXT_L_LSP ? CTYPE_L_LSP : CTYPE_E_LSP);

	context_write(out, spec);
	rsvp_object_end(out, start);
}
