/* SPDX-License-Identifier: GPL-2.0 */
/* Error codes and values: RFC 2205 appendix B, RFC 3209 section 4.5, RFC 3270 section 5.5. */
#ifndef MPLSDS_RSVP_ERROR_H
#define MPLSDS_RSVP_ERROR_H

#include "lib/util.h"

/* What a sender is told beyond the code. They are above every pool. */
enum rsvp_detail {
	DETAIL_TUNNEL_FULL = 0xf0,
	DETAIL_TUNNEL_DOWN,
	DETAIL_NO_TUNNEL,
	DETAIL_FLOW_TAKEN,
	DETAIL_NOT_YOURS,
	DETAIL_MULTICAST,
	DETAIL_NOT_L_LSP,
	DETAIL_NO_COMMON_LABEL,
	DETAIL_END
};

/*
 * Code 0 is no error. @detail is the pool that was short, an &enum claim_loss, an
 * &enum rsvp_detail, or 0.
 */
struct rsvp_error {
	uint8_t code;
	uint16_t value;
	uint8_t detail;
};

#define RSVP_ERROR(code, value) ((struct rsvp_error){ (code), (value) })
#define RSVP_OK RSVP_ERROR(0, 0)
#define MULTICAST_TEXT "multicast sessions are not supported"

enum {
	ERROR_ADMISSION = 1,
	ERROR_POLICY = 2,
	ERROR_NO_PATH = 3,
	ERROR_NO_SENDER = 4,
	ERROR_STYLE_CONFLICT = 5,
	ERROR_UNKNOWN_STYLE = 6,
	ERROR_SENDER_PORTS = 8,
	ERROR_PREEMPTED = 12,
	ERROR_UNKNOWN_CLASS = 13,
	ERROR_UNKNOWN_CTYPE = 14,
	ERROR_TRAFFIC = 21,
	ERROR_TRAFFIC_SYSTEM = 22,
	ERROR_SYSTEM = 23,
	ERROR_ROUTING = 24,
	ERROR_NOTIFY = 25,
	ERROR_DIFFSERV = 27,	/* the value is an &enum context_error */
	ERROR_DIFFSERV_TE = 28, /* the value is an &enum class_error */
	ERROR_REROUTE = 34,
	ERROR_PROXY = 36, /* RFC 5946; the value is PROXY_RESV_ERR and the ResvErr's code */
};

enum {
	ADMISSION_BANDWIDTH = 2,
	ADMISSION_AGGREGATE =
		0x0fff,	     /* the draft's "failure for an OA", which never got a number */
	POLICY_REJECTED = 3, /* RFC 2750 */
	POLICY_PREEMPTED = 5,
	PROXY_RESV_ERR = 0x0100,
};

enum {
	TRAFFIC_UNSUPPORTED_SERVICE = 2,
	TRAFFIC_BAD_FLOWSPEC = 3,
	TRAFFIC_BAD_TSPEC = 4,
	TRAFFIC_BAD_ADSPEC = 5,
};

/* RFC 2205 leaves these to the implementation. */
enum {
	SYSTEM_LSP_LIMIT = 0x3271,
	SYSTEM_SENDER_LIMIT,
	SYSTEM_SIZE_LIMIT,
	SYSTEM_NEIGHBOR_LIMIT,
	SYSTEM_RESERVATION_LIMIT,
	/* These are no limits. */
	SYSTEM_MULTICAST = 0x4804,
	SYSTEM_NO_FLOW,
};

enum {
	ROUTING_BAD_ERO = 1,
	ROUTING_BAD_STRICT,
	ROUTING_BAD_LOOSE,
	ROUTING_BAD_INITIAL,
	ROUTING_NO_ROUTE,
	ROUTING_BAD_LABEL,
	ROUTING_LOOP,
	ROUTING_NOT_RSVP,
	ROUTING_NO_LABEL,
	ROUTING_BAD_L3PID,
	ROUTING_UNKNOWN_INTERFACE = 16, /* RFC 3477 */
};

/* The last three are RFC 4736's. */
enum {
	NOTIFY_RRO_TOO_LARGE = 1,
	NOTIFY_RRO = 2,
	NOTIFY_REPAIRED = 3,
	NOTIFY_BETTER_PATH = 6,
	NOTIFY_LINK_MAINTENANCE = 7,
	NOTIFY_NODE_MAINTENANCE = 8,
};

struct rsvp_error_text {
	char bytes[128];
};

/* In words, in a buffer that lasts to the end of the block. */
#define RSVP_ERROR_TEXT(error) rsvp_error_format(&(struct rsvp_error_text){}, error)

const char *rsvp_error_format(struct rsvp_error_text *text, struct rsvp_error error);

#endif /* MPLSDS_RSVP_ERROR_H */
