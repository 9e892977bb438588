// SPDX-License-Identifier: GPL-2.0
/* The RFCs' summaries of TLVs, messages and status codes. */
#include <stdio.h>

#include "ldp/message.h"

/* Section 3.8 */
const struct ldp_tlv_info ldp_tlvs[LDP_TLV_COUNT] = {
	[LDP_TLV_FEC] = { 0x0100 },
	[LDP_TLV_ADDRESSES] = { 0x0101 },
	[LDP_TLV_HOP_COUNT] = { 0x0103, 1 },
	[LDP_TLV_PATH] = { 0x0104 },
	[LDP_TLV_LABEL] = { 0x0200, 4 },
	[LDP_TLV_STATUS] = { 0x0300, 10 },
	[LDP_TLV_EXTENDED_STATUS] = { 0x0301, 4 },
	[LDP_TLV_RETURNED_PDU] = { 0x0302 },
	[LDP_TLV_RETURNED_MESSAGE] = { 0x0303 },
	[LDP_TLV_HELLO] = { 0x0400, 4 },
	[LDP_TLV_TRANSPORT4] = { 0x0401, 4 },
	[LDP_TLV_SEQUENCE] = { 0x0402, 4 },
	[LDP_TLV_TRANSPORT6] = { 0x0403, 16 },
	[LDP_TLV_SESSION] = { 0x0500, 14 },
	[LDP_TLV_ATM_SESSION] = { 0x0501 },
	[LDP_TLV_FR_SESSION] = { 0x0502 },
	[LDP_TLV_REQUEST_ID] = { 0x0600, 4 },
	/* RFC 5561 sections 8 and 9, and RFC 5919's Unrecognized Notification capability */
	[LDP_TLV_RETURNED_TLVS] = { LDP_U_BIT | 0x0304 },
	[LDP_TLV_DYNAMIC_CAPABILITY] = { LDP_U_BIT | 0x0506 },
	[LDP_TLV_ANY_NOTIFICATION] = { LDP_U_BIT | 0x0603 },
	/* RFC 7552 section 6.1.1 */
	[LDP_TLV_DUAL_STACK] = { LDP_U_BIT | 0x0701, 4 },
	/* RFC 3270 section 6.1 */
	[LDP_TLV_DIFFSERV] = { 0x0901 },
	/* RFC 3212 section 5.1. Its text gives the LSPID 4 bytes, and its figure 8. */
	[LDP_TLV_ROUTE] = { 0x0800 },
	[LDP_TLV_TRAFFIC] = { 0x0810, 24 },
	[LDP_TLV_PREEMPTION] = { 0x0820, 4 },
	[LDP_TLV_LSPID] = { 0x0821, 8 },
	[LDP_TLV_RESOURCE_CLASS] = { 0x0822, 4 },
	[LDP_TLV_PINNING] = { 0x0823, 4 },
	/* Experimental: docs/cr-ldp.md */
	[LDP_TLV_CLASS_TYPE] = { 0x3f01, 4 },
	[LDP_TLV_ORIGIN] = { LDP_U_BIT | LDP_F_BIT | 0x3f02, 4 },
};

/* Section 3.5. The most frequent come first. */
const struct ldp_msg_info ldp_msgs[LDP_MSG_KINDS] = {
	{ LDP_MAPPING, BIT(LDP_TLV_FEC) | BIT(LDP_TLV_LABEL), "mapping" },
	{ LDP_REQUEST, BIT(LDP_TLV_FEC), "request" },
	{ LDP_WITHDRAW, BIT(LDP_TLV_FEC), "withdraw" },
	{ LDP_RELEASE, BIT(LDP_TLV_FEC), "release" },
	{ LDP_ABORT, BIT(LDP_TLV_FEC) | BIT(LDP_TLV_REQUEST_ID), "abort" },
	{ LDP_NOTIFICATION, BIT(LDP_TLV_STATUS), "notification" },
	{ LDP_ADDRESS, BIT(LDP_TLV_ADDRESSES), "address" },
	{ LDP_ADDRESS_WITHDRAW, BIT(LDP_TLV_ADDRESSES), "address_withdraw" },
	{ LDP_KEEPALIVE, 0, "keepalive" },
	{ LDP_INITIALIZATION, BIT(LDP_TLV_SESSION), "initialization" },
	{ LDP_CAPABILITY, 0, "capability" },
	{ LDP_HELLO, BIT(LDP_TLV_HELLO), "hello" },
	{ LDP_RE_REQUEST, 0, "re_request" },
};

/* Section 3.9, RFC 5561 section 8 and RFC 7552 section 10 */
static const struct {
	bool fatal;
	const char *text;
} statuses[] = {
	[LDP_BAD_IDENTIFIER] = { true, "bad LDP identifier" },
	[LDP_BAD_VERSION] = { true, "bad protocol version" },
	[LDP_BAD_PDU_LENGTH] = { true, "bad PDU length" },
	[LDP_UNKNOWN_MESSAGE] = { false, "unknown message type" },
	[LDP_BAD_MESSAGE_LENGTH] = { true, "bad message length" },
	[LDP_UNKNOWN_TLV] = { false, "unknown TLV" },
	[LDP_BAD_TLV_LENGTH] = { true, "bad TLV length" },
	[LDP_MALFORMED_TLV] = { true, "malformed TLV value" },
	[LDP_HOLD_EXPIRED] = { true, "hold timer expired" },
	[LDP_SHUTDOWN] = { true, "shutdown" },
	[LDP_LOOP_DETECTED] = { false, "loop detected" },
	[LDP_UNKNOWN_FEC] = { false, "unknown FEC" },
	[LDP_NO_ROUTE] = { false, "no route" },
	[LDP_NO_LABELS] = { false, "no label resources" },
	[LDP_LABELS_AVAILABLE] = { false, "label resources available" },
	[LDP_NO_HELLO] = { true, "no Hello adjacency" },
	[LDP_BAD_ADVERTISEMENT] = { true, "advertisement mode rejected" },
	[LDP_BAD_MAX_PDU] = { true, "maximum PDU length rejected" },
	[LDP_BAD_LABEL_RANGE] = { true, "label range rejected" },
	[LDP_KEEPALIVE_EXPIRED] = { true, "KeepAlive timer expired" },
	[LDP_REQUEST_ABORTED] = { false, "label request aborted" },
	[LDP_MISSING_PARAMETERS] = { false, "missing message parameters" },
	[LDP_UNSUPPORTED_FAMILY] = { false, "unsupported address family" },
	[LDP_BAD_KEEPALIVE] = { true, "KeepAlive time rejected" },
	[LDP_INTERNAL_ERROR] = { true, "internal error" },
	[LDP_UNSUPPORTED_CAPABILITY] = { false, "unsupported capability" },
	[LDP_END_OF_LIB] = { false, "end of LIB" },
	[LDP_TRANSPORT_MISMATCH] = { true, "transport connection mismatch" },
	[LDP_DUAL_STACK_NONCOMPLIANCE] = { true, "dual-stack noncompliance" },
};

/* RFC 3212 section 5.3, and the private ones. None is fatal. */
static const struct {
	uint32_t status;
	const char *text;
} cr_statuses[] = {
	{ LDP_BAD_ROUTE, "bad explicit route" },
	{ LDP_BAD_STRICT_NODE, "bad strict node" },
	{ LDP_BAD_LOOSE_NODE, "bad loose node" },
	{ LDP_BAD_INITIAL_HOP, "bad initial hop" },
	{ LDP_NO_RESOURCES, "resource unavailable" },
	{ LDP_BAD_TRAFFIC, "traffic parameters unavailable" },
	{ LDP_PREEMPTED, "preempted" },
	{ LDP_CANNOT_MODIFY, "modify request not supported" },
	{ LDP_UNEXPECTED_CLASS_TYPE, "unexpected Class Type TLV" },
	{ LDP_UNSUPPORTED_CLASS_TYPE, "unsupported Class-Type" },
	{ LDP_INVALID_CLASS_TYPE, "invalid Class-Type value" },
	{ LDP_REROUTE, "reroute requested" },
};

int ldp_msg_kind(uint16_t type)
{
	int kind;

	for (kind = 0; kind < LDP_MSG_KINDS; kind++) {
		if (ldp_msgs[kind].type == type)
			return kind;
	}
	return -1;
}

bool ldp_status_is_fatal(uint32_t status)
{
	return status < ARRAY_SIZE(statuses) && statuses[status].fatal;
}

bool ldp_status_is_diffserv(uint32_t status)
{
	return status > LDP_DIFFSERV_STATUS &&
	       status <= LDP_DIFFSERV_STATUS + CONTEXT_ALLOCATION_FAILURE;
}

const char *ldp_status_text(char *buf, uint32_t status)
{
	if (ldp_status_is_diffserv(status))
		return context_error_text(status - LDP_DIFFSERV_STATUS);
	if (status < ARRAY_SIZE(statuses) && statuses[status].text)
		return statuses[status].text;
	for (size_t i = 0; i < ARRAY_SIZE(cr_statuses); i++) {
		if (cr_statuses[i].status == status)
			return cr_statuses[i].text;
	}
	snprintf(buf, LDP_STATUS_TEXT_SIZE, "status 0x%08x", status);
	return buf;
}
