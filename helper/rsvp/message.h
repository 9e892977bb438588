/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP messages as lists of objects (RFC 2205 section 3.1). Nothing here knows of any state. */
#ifndef MPLSDS_RSVP_MESSAGE_H
#define MPLSDS_RSVP_MESSAGE_H

#include "rsvp/error.h"
#include "te/wire.h"

#define RSVP_HEADER_SIZE 8
#define RSVP_CHECKSUM_OFFSET 2
#define RSVP_OBJECT_HEADER_SIZE 4
/* IP headers with Router Alert, and what IPv4's leaves of a datagram. */
#define RSVP_IP_HEADER_SIZE 24
#define RSVP_IPV6_HEADER_SIZE 48
#define RSVP_MAX_MESSAGE_SIZE 65508

#define RSVP_FLAG_REDUCTION 0x01

enum rsvp_type {
	RSVP_PATH = 1,
	RSVP_RESV = 2,
	RSVP_PATH_ERR = 3,
	RSVP_RESV_ERR = 4,
	RSVP_PATH_TEAR = 5,
	RSVP_RESV_TEAR = 6,
	RSVP_RESV_CONF = 7,
	RSVP_BUNDLE = 12,
	RSVP_ACK = 13,
	RSVP_SREFRESH = 15,
	RSVP_HELLO = 20,
	/* RFC 2747 has 11 and 12, which were taken. These are the registered numbers. */
	RSVP_CHALLENGE = 25,
	RSVP_RESPONSE = 26,
	RSVP_TYPE_COUNT
};

/* The classes that we know, numbered densely. message.c has their numbers on the wire. */
enum rsvp_class {
	CLASS_UNKNOWN,
	CLASS_SESSION,
	CLASS_HOP,
	CLASS_INTEGRITY,
	CLASS_TIME_VALUES,
	CLASS_ERROR_SPEC,
	CLASS_SCOPE,
	CLASS_STYLE,
	CLASS_FLOWSPEC,
	CLASS_FILTER_SPEC,
	CLASS_SENDER_TEMPLATE,
	CLASS_SENDER_TSPEC,
	CLASS_ADSPEC,
	CLASS_POLICY_DATA,
	CLASS_RESV_CONFIRM,
	CLASS_LABEL,
	CLASS_LABEL_REQUEST,
	CLASS_EXPLICIT_ROUTE,
	CLASS_RECORD_ROUTE,
	CLASS_HELLO,
	CLASS_MESSAGE_ID,
	CLASS_MESSAGE_ID_ACK,
	CLASS_MESSAGE_ID_LIST,
	CLASS_CHALLENGE,
	CLASS_DIFFSERV,
	CLASS_CLASSTYPE,
	CLASS_USER_ERROR_SPEC,
	CLASS_SESSION_ATTRIBUTE,
	CLASS_COUNT
};

/* C-Types. A class that is not named here has CTYPE_ONLY. */
enum {
	CTYPE_ONLY = 1,
	CTYPE_IPV4 = 1,
	CTYPE_IPV6 = 2,
	/* Each of these is followed by its IPv6 form. */
	CTYPE_IPV4_IF_ID = 3,
	CTYPE_GPI_SESSION_IPV4 = 3,
	CTYPE_GPI_SENDER_IPV4 = 4,
	CTYPE_TUNNEL_IPV4 = 7,
	CTYPE_AGGREGATE_IPV4 = 9,
	CTYPE_GENERIC_IPV4 = 17,
	CTYPE_INTSERV = 2,
	CTYPE_MPLS = 3,
	CTYPE_WU_EF = 3, /* where that dialect is spoken */
	CTYPE_WU_AF = 4,
	CTYPE_NO_RANGE = 1,
	CTYPE_ATM_RANGE = 2,
	CTYPE_FR_RANGE = 3,
	CTYPE_HELLO_REQUEST = 1,
	CTYPE_HELLO_ACK = 2,
	CTYPE_ACK = 1,
	CTYPE_NACK = 2,
	CTYPE_E_LSP = 1,
	CTYPE_L_LSP = 2,
	CTYPE_ATTRIBUTE_AFFINITIES = 1,
	CTYPE_ATTRIBUTE = 7,
};

/* An object in somebody else's buffer, header included. All zeroes is an absent one. */
struct rsvp_object {
	const uint8_t *data;
	uint16_t len;
	uint8_t class; /* an &enum rsvp_class */
	uint8_t number;
	uint8_t ctype;
};

/**
 * struct rsvp_message - a well-formed message
 * @type: an &enum rsvp_type
 * @flags: of the common header
 * @send_ttl: likewise
 * @all: the whole of it
 * @objects: what follows the header; in a Bundle, messages
 * @first: the first object of each class
 * @refusal: for the first object that RFC 2205 section 3.10 has us reject, if any. Without one,
 *	the objects that count have a known C-Type and its size.
 */
struct rsvp_message {
	uint8_t type;
	uint8_t flags;
	uint8_t send_ttl;
	struct wire_in all;
	struct wire_in objects;
	struct rsvp_object first[CLASS_COUNT];
	struct rsvp_error refusal;
};

/* One sender's part of a flow descriptor list (RFC 3209 section 3.2). */
struct rsvp_flow {
	struct rsvp_object flowspec;
	struct rsvp_object filter;
	struct rsvp_object label;
	struct rsvp_object record;
};

/* Returns NULL, or what is wrong with it. */
const char *rsvp_message_read(struct rsvp_message *msg, struct wire_in in);
/* The same for objects alone, such as those kept as state. */
const char *rsvp_objects_read(struct rsvp_message *msg, struct wire_in in);
/* Takes the next message of a Bundle. */
struct wire_in rsvp_bundle_next(struct wire_in *in);
/* NULL for a type that we do not know. */
const char *rsvp_type_name(unsigned int type);

/* False at the end, and at a bad length, which sets @in->failed. */
bool rsvp_object_next(struct wire_in *in, struct rsvp_object *object);
/* @flow starts as all zeroes, and is passed again: a FLOWSPEC holds until the next. */
bool rsvp_flow_next(struct wire_in *in, struct rsvp_flow *flow);
struct wire_in rsvp_body(const struct rsvp_object *object);
uint8_t rsvp_class_number(enum rsvp_class class);
bool rsvp_objects_equal(const struct rsvp_object *a, const struct rsvp_object *b);

void rsvp_header_write(struct wire_out *out, uint8_t type, uint8_t flags, uint8_t ttl);
/* Sets the length; and then, after any digest, the checksum. */
void rsvp_length_write(struct wire_out *out);
void rsvp_checksum_write(struct wire_out *out);

/* The first returns what the second needs. */
size_t rsvp_object_begin(struct wire_out *out, enum rsvp_class class, uint8_t ctype);
void rsvp_object_end(struct wire_out *out, size_t start);
/* An object whose body is one word. */
void rsvp_word_write(struct wire_out *out, enum rsvp_class class, uint32_t word);
/* Does nothing for an absent one. */
void rsvp_object_copy(struct wire_out *out, const struct rsvp_object *object);
/* Copies what a router passes on unexamined: POLICY_DATA, and classes 11bbbbbb. */
void rsvp_opaque_copy(struct wire_out *out, struct wire_in objects);
bool rsvp_object_is_opaque(const struct rsvp_object *object);

#endif /* MPLSDS_RSVP_MESSAGE_H */
