/* SPDX-License-Identifier: GPL-2.0 */
/* LDP's messages as values, and their codec. Bare section numbers in ldp/ are RFC 5036's. */
#ifndef MPLSDS_LDP_MESSAGE_H
#define MPLSDS_LDP_MESSAGE_H

#include "ldp/cr_tlv.h"
#include "ldp/range.h"
#include "te/context.h"

#define LDP_VERSION 1
#define LDP_HEADER_SIZE 10
/* The PDU Length field counts neither itself nor the version. */
#define LDP_LENGTH_OFFSET 4
#define LDP_MIN_PDU_LENGTH 14
#define LDP_MAX_PDU_LENGTH 4096
/* Of the unknown TLVs that ask to be passed on with a message. */
#define LDP_MAX_OPAQUE 128

#define LDP_U_BIT 0x8000
#define LDP_F_BIT 0x4000
#define LDP_TLV_TYPE_MASK 0x3fff
/* Section 3.6.2. The value of such a TLV begins with an Experiment ID. */
#define LDP_FIRST_EXPERIMENTAL_TLV 0x3f00
#define LDP_EXPERIMENT_ID 3270

/* Section 3.7, and RFC 5561 */
enum ldp_msg_type {
	LDP_NOTIFICATION = 0x0001,
	LDP_HELLO = 0x0100,
	LDP_INITIALIZATION = 0x0200,
	LDP_KEEPALIVE = 0x0201,
	LDP_CAPABILITY = 0x0202,
	LDP_ADDRESS = 0x0300,
	LDP_ADDRESS_WITHDRAW = 0x0301,
	LDP_MAPPING = 0x0400,
	LDP_REQUEST = 0x0401,
	LDP_WITHDRAW = 0x0402,
	LDP_RELEASE = 0x0403,
	LDP_ABORT = 0x0404,
	LDP_RE_REQUEST = 0x0406, /* draft-wu-mpls-diff-ext-00 section 3.2.2 */
};

/* The TLVs that this router knows, in the order in which they are sent. */
enum ldp_tlv {
	LDP_TLV_FEC,
	LDP_TLV_ADDRESSES,
	LDP_TLV_LABEL,
	LDP_TLV_HELLO,
	LDP_TLV_SESSION,
	LDP_TLV_ATM_SESSION,
	LDP_TLV_FR_SESSION,
	LDP_TLV_STATUS,
	LDP_TLV_REQUEST_ID,
	LDP_TLV_LSPID,
	LDP_TLV_ROUTE,
	LDP_TLV_TRAFFIC,
	LDP_TLV_PINNING,
	LDP_TLV_RESOURCE_CLASS,
	LDP_TLV_PREEMPTION,
	LDP_TLV_HOP_COUNT,
	LDP_TLV_PATH,
	LDP_TLV_DIFFSERV,
	LDP_TLV_CLASS_TYPE,
	LDP_TLV_TRANSPORT4,
	LDP_TLV_TRANSPORT6,
	LDP_TLV_SEQUENCE,
	LDP_TLV_DUAL_STACK,
	LDP_TLV_DYNAMIC_CAPABILITY,
	LDP_TLV_ANY_NOTIFICATION,
	LDP_TLV_RETURNED_TLVS,
	LDP_TLV_EXTENDED_STATUS,
	LDP_TLV_RETURNED_PDU,
	LDP_TLV_RETURNED_MESSAGE,
	LDP_TLV_ORIGIN,
	LDP_TLV_COUNT
};

/* The CR-TLVs of RFC 3212 section 4. */
#define LDP_CR_TLVS (BIT(LDP_TLV_PREEMPTION + 1) - BIT(LDP_TLV_LSPID))

/* Section 3.9; RFC 5561, 7552, 3270 and 3212. The status data alone, without the E and F bits. */
enum ldp_status {
	LDP_OK,
	LDP_BAD_IDENTIFIER = 0x01,
	LDP_BAD_VERSION = 0x02,
	LDP_BAD_PDU_LENGTH = 0x03,
	LDP_UNKNOWN_MESSAGE = 0x04,
	LDP_BAD_MESSAGE_LENGTH = 0x05,
	LDP_UNKNOWN_TLV = 0x06,
	LDP_BAD_TLV_LENGTH = 0x07,
	LDP_MALFORMED_TLV = 0x08,
	LDP_HOLD_EXPIRED = 0x09,
	LDP_SHUTDOWN = 0x0a,
	LDP_LOOP_DETECTED = 0x0b,
	LDP_UNKNOWN_FEC = 0x0c,
	LDP_NO_ROUTE = 0x0d,
	LDP_NO_LABELS = 0x0e,
	LDP_LABELS_AVAILABLE = 0x0f,
	LDP_NO_HELLO = 0x10,
	LDP_BAD_ADVERTISEMENT = 0x11,
	LDP_BAD_MAX_PDU = 0x12,
	LDP_BAD_LABEL_RANGE = 0x13,
	LDP_KEEPALIVE_EXPIRED = 0x14,
	LDP_REQUEST_ABORTED = 0x15,
	LDP_MISSING_PARAMETERS = 0x16,
	LDP_UNSUPPORTED_FAMILY = 0x17,
	LDP_BAD_KEEPALIVE = 0x18,
	LDP_INTERNAL_ERROR = 0x19,
	LDP_UNSUPPORTED_CAPABILITY = 0x2e,
	LDP_END_OF_LIB = 0x2f,
	LDP_TRANSPORT_MISMATCH = 0x32,
	LDP_DUAL_STACK_NONCOMPLIANCE = 0x33,
	LDP_DIFFSERV_STATUS = 0x01000000, /* plus an &enum context_error */
	LDP_BAD_ROUTE = 0x04000001,
	LDP_BAD_STRICT_NODE = 0x04000002,
	LDP_BAD_LOOSE_NODE = 0x04000003,
	LDP_BAD_INITIAL_HOP = 0x04000004,
	LDP_NO_RESOURCES = 0x04000005,
	LDP_BAD_TRAFFIC = 0x04000006,
	LDP_PREEMPTED = 0x04000007,
	LDP_CANNOT_MODIFY = 0x04000008,
	/* Private: the three of draft-ietf-mpls-diff-te-ext-01 section 3.4, and one of our own. */
	LDP_UNEXPECTED_CLASS_TYPE = 0x3f000001,
	LDP_UNSUPPORTED_CLASS_TYPE = 0x3f000002,
	LDP_INVALID_CLASS_TYPE = 0x3f000003,
	LDP_REROUTE = 0x3f000004,
};

#define LDP_STATUS_FATAL BIT(31)
#define LDP_STATUS_FORWARD BIT(30)
#define LDP_STATUS_MASK (BIT(30) - 1)

/* Sections 3.5.2 and 3.5.3; RFC 6720 section 2.1; RFC 7552 section 6.1.1; RFC 3270 section 6.1 */
#define LDP_HELLO_TARGETED 0x8000
#define LDP_HELLO_REQUEST 0x4000
#define LDP_HELLO_GTSM 0x2000
#define LDP_SESSION_ON_DEMAND 0x80
#define LDP_SESSION_LOOP_DETECTION 0x40
#define LDP_PREFERENCE_SHIFT 28
#define LDP_DIFFSERV_L_LSP 0x80

/* Section 3.4.2. Either counts as LDP_TLV_LABEL. */
#define LDP_ATM_LABEL_TLV 0x0201
#define LDP_FR_LABEL_TLV 0x0202

/* draft-wu-mpls-diff-ext-00 section 3.2. It gives the COS TLV no number. */
#define LDP_COS_TLV 0x0102
#define LDP_FEC_REQUEST_TLV 0x0701

/* IANA's address family numbers */
#define LDP_AFI_IPV4 1
#define LDP_AFI_IPV6 2

enum ldp_element_type {
	LDP_FEC_WILDCARD = 1,
	LDP_FEC_PREFIX = 2,
	LDP_FEC_CR_LSP = 4,
	LDP_FEC_TYPED_WILDCARD = 5, /* RFC 5918: all prefixes of the family of @prefix */
};

struct ldp_element {
	uint8_t type;
	struct prefix prefix;
};

struct ldp_id {
	uint32_t lsr;
	uint16_t space;
};

struct ldp_header {
	uint16_t length;
	struct ldp_id id;
};

/**
 * struct ldp_msg - a message. One that was read points into its PDU.
 * @type: an &enum ldp_msg_type
 * @wu_1998: it is in that dialect, whose COS TLV counts as the Diff-Serv TLV
 * @id: the message ID
 * @tlvs: a bit for each &enum ldp_tlv that it has; the other fields are zero
 * @element: the FEC, when writing; when read, only that of a CR-LSP
 * @elements: the FEC, when read: for ldp_element_next()
 * @label: its value
 * @request_id: Label Request Message ID
 * @label_form: an &enum ldp_label_form
 * @hop_count: 0 is unknown
 * @path: LSR ids
 * @rate: in a COS TLV for EF, in bytes per second
 * @requests: of a Re-request that was read: for ldp_fec_request_next()
 * @context: the first Diff-Serv TLV
 * @context_error: an &enum context_error: what is wrong with that
 * @family: of @addresses
 * @cr: the TLVs of a CR-LSP that have a fixed size
 * @route: the ER-Hops, for cr_hop_read()
 * @addresses: one after the other
 * @status: the Status TLV
 * @extended: Extended Status
 * @origin: the LSR id of the router that the status comes from
 * @returned: Returned TLVs
 * @hello: Common Hello Parameters
 * @transport: the addresses, IPv4 first
 * @sequence: Configuration Sequence Number
 * @preference: 4 or 6, of the Dual-Stack capability
 * @session: Common Session Parameters
 * @range: ATM or Frame Relay Session Parameters, for ldp_range_agree()
 * @culprit: the TLV that reading stopped at, if the peer is to be shown it
 * @opaque_size: of @opaque
 * @opaque: unknown TLVs with the U and F bits
 */
struct ldp_msg {
	uint16_t type;
	bool wu_1998;
	uint32_t id;
	uint32_t tlvs;
	struct ldp_element element;
	struct wire_in elements;
	uint32_t label;
	uint32_t request_id;
	uint8_t label_form;
	uint8_t hop_count;
	struct wire_in path;
	uint64_t rate;
	struct wire_in requests;
	struct context_spec context;
	uint8_t context_error;
	uint8_t family;
	struct cr_params cr;
	struct wire_in route;
	struct wire_in addresses;
	struct {
		uint32_t code; /* with its E and F bits */
		uint32_t msg_id;
		uint16_t msg_type;
	} status;
	uint32_t extended;
	uint32_t origin;
	struct wire_in returned;
	struct {
		uint16_t hold;
		uint16_t flags;
	} hello;
	struct addr transport[2];
	uint32_t sequence;
	uint8_t preference;
	struct {
		uint16_t version;
		uint16_t keepalive;
		uint8_t flags;
		uint8_t path_limit;
		uint16_t max_pdu;
		struct ldp_id receiver;
	} session;
	struct wire_in range;
	struct wire_in culprit;
	uint8_t opaque_size;
	uint8_t opaque[LDP_MAX_OPAQUE];
};

static inline bool ldp_has(const struct ldp_msg *msg, enum ldp_tlv tlv)
{
	return msg->tlvs & BIT(tlv);
}

static inline bool ldp_is_cr(const struct ldp_msg *msg)
{
	return msg->element.type == LDP_FEC_CR_LSP;
}

static inline bool ldp_id_equal(const struct ldp_id *a, const struct ldp_id *b)
{
	return a->lsr == b->lsr && a->space == b->space;
}

/* tables.c */

/* @code has the U and F bits as they are sent. @size, less any Experiment ID, is 0 if it varies. */
struct ldp_tlv_info {
	uint16_t code;
	uint16_t size;
};

struct ldp_msg_info {
	uint16_t type;
	uint32_t mandatory;
	const char *name;
};

#define LDP_MSG_KINDS 13
#define LDP_STATUS_TEXT_SIZE ADDR_TEXT_SIZE
#define LDP_STATUS_TEXT(status) ldp_status_text(((struct addr_text){}).bytes, status)

extern const struct ldp_tlv_info ldp_tlvs[LDP_TLV_COUNT];
extern const struct ldp_msg_info ldp_msgs[LDP_MSG_KINDS];

static inline bool ldp_tlv_is_experimental(uint16_t code)
{
	return (code & LDP_TLV_TYPE_MASK) >= LDP_FIRST_EXPERIMENTAL_TLV;
}

/* The index in ldp_msgs[], or -1. */
int ldp_msg_kind(uint16_t type);
bool ldp_status_is_fatal(uint32_t status);
bool ldp_status_is_diffserv(uint32_t status);
const char *ldp_status_text(char *buf, uint32_t status);

/* decode.c. These return an &enum ldp_status. */

/* Reads LDP_HEADER_SIZE bytes. */
uint32_t ldp_header_read(struct wire_in *in, size_t max_length, struct ldp_header *header);
/*
 * Reads the next message of a PDU. After an error that is not fatal, the one after it can be read.
 * An unknown message with the U bit is no error, and keeps that bit in its type.
 */
uint32_t ldp_msg_read(struct wire_in *pdu, bool wu_1998, struct ldp_msg *msg);
/* Takes the next of a copy of &ldp_msg.requests, as a message like @whole, or returns false. */
bool ldp_fec_request_next(struct wire_in *requests, const struct ldp_msg *whole,
			  struct ldp_msg *msg);
/* Takes the next of a copy of &ldp_msg.elements, or returns false. */
bool ldp_element_next(struct wire_in *elements, struct ldp_element *element);

/* encode.c */

void ldp_header_write(struct wire_out *out, const struct ldp_id *id);
/* Makes the PDU that begins at @start end where @out does. */
void ldp_header_finish(struct wire_out *out, size_t start);
void ldp_msg_write(struct wire_out *out, const struct ldp_msg *msg);
/* Adds a Status TLV that refers to the peer's message @cause, which may be NULL. */
void ldp_msg_set_status(struct ldp_msg *msg, uint32_t status, const struct ldp_msg *cause);
/* Adds a Diff-Serv TLV, unless it is the preconfigured mapping. */
void ldp_msg_set_context(struct ldp_msg *msg, const struct context *context);
/* A message about a prefix, with a Label TLV unless @label is LABEL_NONE. */
struct ldp_msg ldp_label_msg(uint16_t type, const struct prefix *prefix, uint32_t label);

/* cos_tlv.c */
uint32_t cos_value_read(struct wire_in in, struct ldp_msg *msg);
/* Whether the context of @msg goes in a COS TLV. */
bool cos_is_used(const struct ldp_msg *msg);
void cos_value_write(struct wire_out *out, const struct ldp_msg *msg);

/* cr_tlv.c: the values of &ldp_msg.cr, whose sizes have been checked */
void cr_value_read(enum ldp_tlv tlv, struct wire_in in, struct cr_params *params);
void cr_value_write(struct wire_out *out, enum ldp_tlv tlv, const struct cr_params *params);

#endif /* MPLSDS_LDP_MESSAGE_H */
