/* SPDX-License-Identifier: GPL-2.0 */
/* The objects of a fixed form. A reader takes an object that rsvp_message_read() has passed. */
#ifndef MPLSDS_RSVP_OBJECT_H
#define MPLSDS_RSVP_OBJECT_H

#include "rsvp/message.h"
#include "rsvp/rsvp.h"
#include "te/policy.h"

/* RFC 2205 appendix A.7 */
#define STYLE_MASK 0x1f
#define STYLE_FF 0x0a
#define STYLE_WF 0x11
#define STYLE_SE 0x12

/* RFC 3140 */
#define PHBID_DSCP_SHIFT 10
#define PHBID_SET 0x02

/* RFC 3209 section 4.7.1 */
#define ATTRIBUTE_RECORD_LABELS 0x02
#define ATTRIBUTE_SE_STYLE 0x04

/* RFC 2961 section 4.2 */
#define MESSAGE_ID_ACK_DESIRED 0x01
#define MESSAGE_ID_EPOCH_MASK 0xffffff
#define MESSAGE_ID_SIZE 12

/* RFC 2205 appendix A.5 */
#define ERROR_FLAG_IN_PLACE 0x01

/**
 * struct rsvp_session - like the next, it has no padding, so it is hashed and compared as bytes
 * @dst: no address if the C-Type is unknown
 * @extended_id: the Extended Tunnel ID, or the Extended vDstPort
 * @tunnel_id: of an LSP
 * @port: of a reservation: its DstPort, or its vDstPort
 * @phbid: of an aggregate of either kind; a DSCP is the upper six bits
 * @kind: an &enum rsvp_kind. What that does not use is zero.
 * @protocol: the IP protocol
 */
struct rsvp_session {
	struct addr dst;
	struct addr extended_id;
	union {
		uint16_t tunnel_id;
		uint16_t port;
	};
	uint16_t phbid;
	uint8_t kind;
	uint8_t protocol;
};

struct rsvp_sender {
	struct addr addr;
	uint8_t ctype;
	union {
		uint16_t lsp_id;
		uint16_t port;
	};
	uint32_t spi;
};

/* With @if_id it has @tlvs, which say what the data goes by (RFC 3473 section 8.1.1). */
struct rsvp_hop {
	struct addr addr;
	uint32_t handle;
	bool if_id;
	struct wire_in tlvs;
};

/* The IF_INDEX TLV of RFC 3471 section 9.1.1. */
struct rsvp_interface {
	struct addr router;
	uint32_t id;
};

struct rsvp_error_spec {
	struct addr node;
	uint8_t flags;
	struct rsvp_error error;
};

/* @name is the peer's: any bytes but NUL. */
struct rsvp_attribute {
	struct affinities affinities;
	uint8_t setup;
	uint8_t hold;
	uint8_t flags;
	char name[UINT8_MAX + 1];
};

/**
 * struct rsvp_label_request - RFC 3209 section 4.2
 * @l3pid: the payload's Ethertype
 * @ctype: says whether it has a range, and of what
 * @dlci_bits: 10 or 23; 0 for any other length, and without a Frame Relay range
 * @min: the lowest DLCI, or the lowest VPI and VCI as in a LABEL
 * @max: the highest
 */
struct rsvp_label_request {
	uint16_t l3pid;
	uint8_t ctype;
	uint8_t dlci_bits;
	uint32_t min;
	uint32_t max;
};

struct rsvp_message_id {
	uint8_t flags;
	uint32_t epoch;
	uint32_t id;
};

/* The first word of the body, or 0 for an absent object. */
uint32_t rsvp_word_read(const struct rsvp_object *object);

/* For one of a known C-Type: false if it has addresses, and not the size that they give it. */
bool rsvp_object_fits(const struct rsvp_object *object);

struct rsvp_session rsvp_session_read(const struct rsvp_object *object);
void rsvp_session_write(struct wire_out *out, const struct rsvp_session *session);

/* SENDER_TEMPLATE or FILTER_SPEC */
uint8_t rsvp_sender_ctype(uint8_t kind, uint8_t family);
struct rsvp_sender rsvp_sender_read(const struct rsvp_object *object);
void rsvp_sender_write(struct wire_out *out, enum rsvp_class class,
		       const struct rsvp_sender *sender);

/* One that is absent, or of an unknown C-Type, has no address. */
struct rsvp_hop rsvp_hop_read(const struct rsvp_object *object);
void rsvp_hop_write(struct wire_out *out, const struct rsvp_hop *hop);
/* No address if the TLVs have none. */
struct rsvp_interface rsvp_interface_read(struct wire_in tlvs);
void rsvp_interface_write(struct wire_out *tlvs, const struct rsvp_interface *interface);

struct addr rsvp_confirm_read(const struct rsvp_object *object);
void rsvp_confirm_write(struct wire_out *out, const struct addr *receiver);

/* The first preemption priority (RFC 3181) in any POLICY_DATA, or -1. */
int rsvp_priority_read(struct wire_in objects);
void rsvp_priority_write(struct wire_out *out, uint16_t priority);

/* ERROR_SPEC, and for an error with a detail, USER_ERROR_SPEC (RFC 5284). */
struct rsvp_error_spec rsvp_error_spec_read(const struct rsvp_message *msg);
void rsvp_error_spec_write(struct wire_out *out, const struct rsvp_error_spec *spec);

/* An absent one reads as the lowest priority, with no flag or name. */
bool rsvp_attribute_read(const struct rsvp_object *object, struct rsvp_attribute *attribute);
void rsvp_attribute_write(struct wire_out *out, const struct rsvp_attribute *attribute);

/* The merge bit is always written, and never read: each sender gets a label of its own. */
struct rsvp_label_request rsvp_label_request_read(const struct rsvp_object *object);
void rsvp_label_request_write(struct wire_out *out, const struct rsvp_label_request *request);

/* MESSAGE_ID, MESSAGE_ID_ACK or MESSAGE_ID_NACK */
struct rsvp_message_id rsvp_message_id_read(const struct rsvp_object *object);
void rsvp_message_id_write(struct wire_out *out, enum rsvp_class class, uint8_t ctype,
			   const struct rsvp_message_id *id);

/* An absent one reads as the preconfigured mapping, which is written as the empty map. */
enum context_error rsvp_diffserv_read(const struct rsvp_object *object, struct context_spec *spec);
void rsvp_diffserv_write(struct wire_out *out, const struct context_spec *spec);

#endif /* MPLSDS_RSVP_OBJECT_H */
