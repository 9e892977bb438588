// SPDX-License-Identifier: GPL-2.0
#include "rsvp/message.h"
#include "rsvp/object.h"
#include "rsvp/subobject.h"

#define VERSION 1
#define LENGTH_OFFSET 6

/* RFC 2205 section 3.10 */
#define NUMBER_IGNORE 0x80
#define NUMBER_FORWARD 0xc0
#define NUMBER_NULL 0

#define ANY UINT16_MAX
#define SOME_CTYPE 0
#define CTYPE_BITS 32
/* A C-Type for IPv4, and the next, which is for IPv6. */
#define BOTH(ctype) (3U << (ctype))
#define HOP_CTYPES (BOTH(CTYPE_IPV4) | BOTH(CTYPE_IPV4_IF_ID))
#define FLOW_CTYPES (BOTH(CTYPE_IPV4) | BOTH(CTYPE_TUNNEL_IPV4) | BOTH(CTYPE_AGGREGATE_IPV4))
#define SESSION_CTYPES (FLOW_CTYPES | BOTH(CTYPE_GPI_SESSION_IPV4) | BOTH(CTYPE_GENERIC_IPV4))
#define SENDER_CTYPES (FLOW_CTYPES | BOTH(CTYPE_GPI_SENDER_IPV4))
#define REQUEST_CTYPES (BIT(CTYPE_NO_RANGE) | BIT(CTYPE_ATM_RANGE) | BIT(CTYPE_FR_RANGE))

/**
 * struct class_info - what we know of a class
 * @number: the Class-Num
 * @ctypes: a bit for each C-Type that we take, or SOME_CTYPE for an opaque class
 * @min: the least size of its body; rsvp_object_fits() knows those that have addresses
 * @max: the greatest
 * @repeats: every one in a message counts, not the first alone
 */
static const struct class_info {
	unsigned int number;
	uint32_t ctypes;
	uint16_t min;
	uint16_t max;
	bool repeats;
} classes[CLASS_COUNT] = {
	[CLASS_SESSION] = { 1, SESSION_CTYPES, 0, ANY },
	[CLASS_HOP] = { 3, HOP_CTYPES, 0, ANY },
	[CLASS_INTEGRITY] = { 4, BIT(CTYPE_ONLY), 20, ANY },
	[CLASS_TIME_VALUES] = { 5, BIT(CTYPE_ONLY), 4, 4 },
	[CLASS_ERROR_SPEC] = { 6, HOP_CTYPES, 0, ANY },
	[CLASS_SCOPE] = { 7, BOTH(CTYPE_IPV4), 0, ANY },
	[CLASS_STYLE] = { 8, BIT(CTYPE_ONLY), 4, 4 },
	[CLASS_FLOWSPEC] = { 9, BIT(CTYPE_INTSERV) | BIT(CTYPE_MPLS), 0, ANY, true },
	[CLASS_FILTER_SPEC] = { 10, SENDER_CTYPES, 0, ANY, true },
	[CLASS_SENDER_TEMPLATE] = { 11, SENDER_CTYPES, 0, ANY },
	[CLASS_SENDER_TSPEC] = { 12, BIT(CTYPE_INTSERV) | BIT(CTYPE_MPLS) | BIT(CTYPE_WU_AF), 0,
				 ANY },
	[CLASS_ADSPEC] = { 13, BIT(CTYPE_INTSERV), 0, ANY },
	[CLASS_POLICY_DATA] = { 14, SOME_CTYPE, 0, ANY, true },
	[CLASS_RESV_CONFIRM] = { 15, BOTH(CTYPE_IPV4), 0, ANY },
	[CLASS_LABEL] = { 16, BIT(CTYPE_ONLY), 4, 4, true },
	[CLASS_LABEL_REQUEST] = { 19, REQUEST_CTYPES, 4, 12 },
	[CLASS_EXPLICIT_ROUTE] = { 20, BIT(CTYPE_ONLY), 0, ANY },
	[CLASS_RECORD_ROUTE] = { 21, BIT(CTYPE_ONLY), 4, ANY, true },
	[CLASS_HELLO] = { 22, BIT(CTYPE_HELLO_REQUEST) | BIT(CTYPE_HELLO_ACK), 8, 8 },
	[CLASS_MESSAGE_ID] = { 23, BIT(CTYPE_ONLY), 8, 8 },
	[CLASS_MESSAGE_ID_ACK] = { 24, BIT(CTYPE_ACK) | BIT(CTYPE_NACK), 8, 8, true },
	/* The C-Types after the first are for multicast. */
	[CLASS_MESSAGE_ID_LIST] = { 25, BIT(1) | BIT(2) | BIT(3) | BIT(4) | BIT(5), 8, ANY, true },
	[CLASS_CHALLENGE] = { 64, BIT(CTYPE_ONLY), 16, 16 },
	[CLASS_DIFFSERV] = { 65, BIT(CTYPE_E_LSP) | BIT(CTYPE_L_LSP), 0, ANY },
	[CLASS_CLASSTYPE] = { 66, BIT(CTYPE_ONLY), 4, 4 },
	[CLASS_USER_ERROR_SPEC] = { 194, SOME_CTYPE, 0, ANY, true },
	[CLASS_SESSION_ATTRIBUTE] = { 207, BIT(CTYPE_ATTRIBUTE_AFFINITIES) | BIT(CTYPE_ATTRIBUTE),
				      4, ANY },
};

#define HOP_BY_HOP (BIT(CLASS_SESSION) | BIT(CLASS_HOP))

/* @needs has a bit for each class that the message must have. */
static const struct {
	const char *name;
	uint32_t needs;
} types[RSVP_TYPE_COUNT] = {
	[RSVP_PATH] = { "Path", HOP_BY_HOP | BIT(CLASS_TIME_VALUES) | BIT(CLASS_SENDER_TEMPLATE) |
					BIT(CLASS_SENDER_TSPEC) },
	[RSVP_RESV] = { "Resv", HOP_BY_HOP | BIT(CLASS_TIME_VALUES) | BIT(CLASS_STYLE) },
	[RSVP_PATH_ERR] = { "PathErr", BIT(CLASS_SESSION) | BIT(CLASS_ERROR_SPEC) },
	[RSVP_RESV_ERR] = { "ResvErr", HOP_BY_HOP | BIT(CLASS_ERROR_SPEC) | BIT(CLASS_STYLE) },
	[RSVP_PATH_TEAR] = { "PathTear", HOP_BY_HOP },
	[RSVP_RESV_TEAR] = { "ResvTear", HOP_BY_HOP | BIT(CLASS_STYLE) },
	[RSVP_RESV_CONF] = { "ResvConf", BIT(CLASS_SESSION) | BIT(CLASS_ERROR_SPEC) |
						 BIT(CLASS_RESV_CONFIRM) | BIT(CLASS_STYLE) },
	[RSVP_BUNDLE] = { "Bundle" },
	[RSVP_ACK] = { "Ack", BIT(CLASS_MESSAGE_ID_ACK) },
	[RSVP_SREFRESH] = { "Srefresh", BIT(CLASS_MESSAGE_ID_LIST) },
	[RSVP_HELLO] = { "Hello", BIT(CLASS_HELLO) },
	[RSVP_CHALLENGE] = { "Challenge", BIT(CLASS_CHALLENGE) },
	[RSVP_RESPONSE] = { "Response", BIT(CLASS_INTEGRITY) | BIT(CLASS_CHALLENGE) },
};

const char *rsvp_type_name(unsigned int type)
{
	return type < RSVP_TYPE_COUNT ? types[type].name : NULL;
}

uint8_t rsvp_class_number(enum rsvp_class class)
{
	return classes[class].number;
}

bool rsvp_object_next(struct wire_in *in, struct rsvp_object *object)
{
	struct wire_in header = *in;

	if (!in->left)
		return false;
	object->len = wire_get16(&header);
	object->number = wire_get8(&header);
	object->ctype = wire_get8(&header);
	object->class = CLASS_COUNT - 1;
	while (object->class && classes[object->class].number != object->number)
		object->class -= 1;
	in->failed |= object->len < RSVP_OBJECT_HEADER_SIZE || object->len % 4;
	object->data = wire_take(in, object->len).next;
	return !in->failed;
}

struct wire_in rsvp_body(const struct rsvp_object *object)
{
	struct wire_in in = wire_reader(object->data, object->len);

	wire_take(&in, RSVP_OBJECT_HEADER_SIZE);
	return in;
}

bool rsvp_objects_equal(const struct rsvp_object *a, const struct rsvp_object *b)
{
	return a->len == b->len && (!a->len || !memcmp(a->data, b->data, a->len));
}

static void refuse(struct rsvp_message *msg, uint8_t code, const struct rsvp_object *object)
{
	if (!msg->refusal.code)
		msg->refusal = RSVP_ERROR(code, object->number << 8 | object->ctype);
}

static const char *object_check(struct rsvp_message *msg, const struct rsvp_object *object)
{
	const struct class_info *info = &classes[object->class];
	struct wire_in body = rsvp_body(object);
	struct rsvp_attribute attribute;

	if (info->ctypes != SOME_CTYPE &&
	    (object->ctype >= CTYPE_BITS || !(info->ctypes & BIT(object->ctype)))) {
		refuse(msg, ERROR_UNKNOWN_CTYPE, object);
		return NULL;
	}
	if (body.left < info->min || body.left > info->max || !rsvp_object_fits(object))
		return "an object has the wrong size for its class";
	if (object->class == CLASS_LABEL_REQUEST &&
	    body.left != (object->ctype == CTYPE_NO_RANGE ? info->min : info->max))
		return "the label request has the wrong size for its C-Type";
	if (object->class == CLASS_TIME_VALUES && !wire_get32(&body))
		return "the refresh period is 0";
	if (object->class == CLASS_RECORD_ROUTE && !rsvp_subobjects_are_valid(object))
		return "the recorded route is malformed";
	if (object->class == CLASS_SESSION_ATTRIBUTE && !rsvp_attribute_read(object, &attribute))
		return "the session's name is longer than its object";
	return NULL;
}

const char *rsvp_objects_read(struct rsvp_message *msg, struct wire_in in)
{
	struct rsvp_object object;
	const char *fault = NULL;

	*msg = (struct rsvp_message){ .objects = in };
	while (!fault && rsvp_object_next(&in, &object)) {
		struct rsvp_object *first = &msg->first[object.class];

		if (object.class == CLASS_UNKNOWN) {
			if (object.number != NUMBER_NULL && !(object.number & NUMBER_IGNORE))
				refuse(msg, ERROR_UNKNOWN_CLASS, &object);
			continue;
		}
		if (!first->data || classes[object.class].repeats)
			fault = object_check(msg, &object);
		if (!first->data)
			*first = object;
	}
	return in.failed ? "an object has an impossible length" : fault;
}

/* The one's complement sum, which is all ones over a message with a good checksum. */
static uint16_t sum_of(const uint8_t *data, size_t len)
{
	uint32_t sum = 0;
	size_t i;

	for (i = 0; i + 1 < len; i += 2)
		sum += data[i] << 8 | data[i + 1];
	while (sum > UINT16_MAX)
		sum = (sum & UINT16_MAX) + (sum >> 16);
	return sum;
}

static const char *contents_check(const struct rsvp_message *msg)
{
	const struct rsvp_object *first = msg->first, *filter = &first[CLASS_FILTER_SPEC];
	unsigned int class;

	for (class = 0; class < CLASS_COUNT; class += 1) {
		if (types[msg->type].needs & BIT(class) && !first[class].data)
			return "a required object is missing";
	}
	if (first[CLASS_INTEGRITY].data && first[CLASS_INTEGRITY].data != msg->objects.next)
		return "INTEGRITY is not the first object";
	if (msg->type == RSVP_RESV && filter->data &&
	    (!first[CLASS_FLOWSPEC].data || first[CLASS_FLOWSPEC].data > filter->data))
		return "a FILTER_SPEC has no FLOWSPEC before it";
	return NULL;
}

/* Refuses objects that we know, but not in a session of this kind. */
static void kinds_check(struct rsvp_message *msg)
{
	const struct rsvp_session session = rsvp_session_read(&msg->first[CLASS_SESSION]);
	struct wire_in objects = msg->objects;
	struct rsvp_object object;

	while (session.dst.family && rsvp_object_next(&objects, &object)) {
		if (object.class == CLASS_FILTER_SPEC || object.class == CLASS_SENDER_TEMPLATE) {
			if (object.ctype != rsvp_sender_ctype(session.kind, session.dst.family))
				refuse(msg, ERROR_UNKNOWN_CTYPE, &object);
		} else if (object.class == CLASS_HOP && session.kind == RSVP_KIND_LSP) {
			if (rsvp_hop_read(&object).if_id)
				refuse(msg, ERROR_UNKNOWN_CTYPE, &object);
		}
	}
}

const char *rsvp_message_read(struct rsvp_message *msg, struct wire_in in)
{
	const struct wire_in all = in;
	uint8_t version = wire_get8(&in), type = wire_get8(&in);
	uint16_t checksum = wire_get16(&in);
	uint8_t ttl = wire_get16(&in) >> 8;
	uint16_t len = wire_get16(&in);
	const char *fault;

	if (in.failed || len != all.left || len % 4)
		return "its length is wrong";
	if (version >> 4 != VERSION)
		return "its version is not 1";
	if (checksum && sum_of(all.next, len) != UINT16_MAX)
		return "its checksum is wrong";
	if (!rsvp_type_name(type))
		return "its type is unknown";
	if (!in.left)
		return "it is empty";

	fault = rsvp_objects_read(msg, type == RSVP_BUNDLE ? wire_reader(in.next, 0) : in);
	msg->type = type;
	msg->flags = version & 0x0f;
	msg->send_ttl = ttl;
	msg->all = all;
	msg->objects = in;
	if (!fault)
		kinds_check(msg);
	return fault ?: contents_check(msg);
}

struct wire_in rsvp_bundle_next(struct wire_in *in)
{
	struct wire_in header = *in;
	uint16_t len;

	wire_take(&header, LENGTH_OFFSET);
	len = wire_get16(&header);
	in->failed |= len < RSVP_HEADER_SIZE;
	return wire_take(in, len);
}

bool rsvp_flow_next(struct wire_in *in, struct rsvp_flow *flow)
{
	struct rsvp_object object;
	struct wire_in rest = *in;

	*flow = (struct rsvp_flow){ .flowspec = flow->flowspec };
	for (; rsvp_object_next(&rest, &object); *in = rest) {
		if (!flow->filter.data) {
			if (object.class == CLASS_FLOWSPEC)
				flow->flowspec = object;
			else if (object.class == CLASS_FILTER_SPEC)
				flow->filter = object;
		} else if (object.class == CLASS_FLOWSPEC || object.class == CLASS_FILTER_SPEC) {
			break;
		} else if (object.class == CLASS_LABEL && !flow->label.data) {
			flow->label = object;
		} else if (object.class == CLASS_RECORD_ROUTE && !flow->record.data) {
			flow->record = object;
		}
	}
	return flow->filter.data;
}

void rsvp_header_write(struct wire_out *out, uint8_t type, uint8_t flags, uint8_t ttl)
{
	wire_put8(out, VERSION << 4 | flags);
	wire_put8(out, type);
	wire_put16(out, 0);
	wire_put32(out, (uint32_t)ttl << 24);
}

void rsvp_length_write(struct wire_out *out)
{
	wire_patch(out, LENGTH_OFFSET, sizeof(uint16_t), out->len);
}

void rsvp_checksum_write(struct wire_out *out)
{
	uint16_t checksum = ~sum_of(out->start, out->len);

	wire_patch(out, RSVP_CHECKSUM_OFFSET, sizeof(checksum), checksum ?: UINT16_MAX);
}

size_t rsvp_object_begin(struct wire_out *out, enum rsvp_class class, uint8_t ctype)
{
	size_t start = out->len;

	wire_put32(out, classes[class].number << 8 | ctype);
	return start;
}

void rsvp_object_end(struct wire_out *out, size_t start)
{
	wire_put_zeroes(out, -out->len % 4);
	wire_patch(out, start, sizeof(uint16_t), out->len - start);
}

void rsvp_word_write(struct wire_out *out, enum rsvp_class class, uint32_t word)
{
	size_t start = rsvp_object_begin(out, class, CTYPE_ONLY);

	wire_put32(out, word);
	rsvp_object_end(out, start);
}

void rsvp_object_copy(struct wire_out *out, const struct rsvp_object *object)
{
	wire_put_bytes(out, object->data, object->len);
}

bool rsvp_object_is_opaque(const struct rsvp_object *object)
{
	return object->class == CLASS_POLICY_DATA || object->class == CLASS_USER_ERROR_SPEC ||
	       (object->class == CLASS_UNKNOWN && object->number >= NUMBER_FORWARD);
}

void rsvp_opaque_copy(struct wire_out *out, struct wire_in objects)
{
	struct rsvp_object object;

	while (rsvp_object_next(&objects, &object)) {
		if (rsvp_object_is_opaque(&object))
			rsvp_object_copy(out, &object);
	}
}
