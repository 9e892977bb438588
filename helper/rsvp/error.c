// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "rsvp/error.h"
#include "rsvp/message.h"
#include "te/admission.h"

#define OTHER (-1)

/* The first match counts. */
static const struct {
	uint8_t code;
	int value;
	const char *text;
} texts[] = {
	{ ERROR_ADMISSION, ADMISSION_BANDWIDTH, "the bandwidth is not available" },
	{ ERROR_ADMISSION, ADMISSION_AGGREGATE, "the bandwidth of a class is not available" },
	{ ERROR_ADMISSION, OTHER, "admission control failure" },
	{ ERROR_POLICY, POLICY_PREEMPTED, "preempted" },
	{ ERROR_POLICY, OTHER, "refused by policy" },
	{ ERROR_NO_PATH, 0, "no path state for the session" },
	{ ERROR_NO_SENDER, 0, "no path state for the sender" },
	{ ERROR_STYLE_CONFLICT, OTHER, "conflicting reservation style" },
	{ ERROR_UNKNOWN_STYLE, 0, "unknown reservation style" },
	{ ERROR_SENDER_PORTS, 0, "the sender has Paths both with and without a port" },
	{ ERROR_PREEMPTED, OTHER, "preempted" },
	{ ERROR_TRAFFIC, TRAFFIC_UNSUPPORTED_SERVICE, "unsupported service" },
	{ ERROR_TRAFFIC, TRAFFIC_BAD_FLOWSPEC, "bad FLOWSPEC" },
	{ ERROR_TRAFFIC, TRAFFIC_BAD_TSPEC, "bad SENDER_TSPEC" },
	{ ERROR_TRAFFIC, TRAFFIC_BAD_ADSPEC, "bad ADSPEC" },
	{ ERROR_TRAFFIC, OTHER, "traffic control error" },
	{ ERROR_TRAFFIC_SYSTEM, OTHER, "traffic control system error" },
	{ ERROR_SYSTEM, SYSTEM_LSP_LIMIT, "too many LSPs" },
	{ ERROR_SYSTEM, SYSTEM_SENDER_LIMIT, "too many senders in the session" },
	{ ERROR_SYSTEM, SYSTEM_SIZE_LIMIT, "the message is too large to keep" },
	{ ERROR_SYSTEM, SYSTEM_NEIGHBOR_LIMIT, "too many neighbours on the link" },
	{ ERROR_SYSTEM, SYSTEM_RESERVATION_LIMIT, "too many reservations" },
	{ ERROR_SYSTEM, SYSTEM_MULTICAST, MULTICAST_TEXT },
	{ ERROR_SYSTEM, SYSTEM_NO_FLOW, "the session and the sender name no flow" },
	{ ERROR_SYSTEM, OTHER, "RSVP system error" },
	{ ERROR_ROUTING, ROUTING_BAD_ERO, "bad explicit route" },
	{ ERROR_ROUTING, ROUTING_BAD_STRICT, "a strict hop is not an RSVP neighbour" },
	{ ERROR_ROUTING, ROUTING_BAD_LOOSE, "no route to a loose hop" },
	{ ERROR_ROUTING, ROUTING_BAD_INITIAL, "a strict hop is not the next router" },
	{ ERROR_ROUTING, ROUTING_NO_ROUTE, "no route, link or neighbour towards the destination" },
	{ ERROR_ROUTING, ROUTING_BAD_LABEL, "unacceptable label" },
	{ ERROR_ROUTING, ROUTING_LOOP, "routing loop" },
	{ ERROR_ROUTING, ROUTING_NOT_RSVP, "a router without RSVP is in the path" },
	{ ERROR_ROUTING, ROUTING_NO_LABEL, "label allocation failure" },
	{ ERROR_ROUTING, ROUTING_BAD_L3PID, "unsupported payload protocol" },
	{ ERROR_ROUTING, ROUTING_UNKNOWN_INTERFACE,
	  "the tunnel does not run from that Aggregator to this router" },
	{ ERROR_ROUTING, OTHER, "routing problem" },
	{ ERROR_NOTIFY, NOTIFY_RRO_TOO_LARGE, "the recorded route is too large for the MTU" },
	{ ERROR_NOTIFY, NOTIFY_RRO, "the recorded route is too large for the way back" },
	{ ERROR_NOTIFY, NOTIFY_REPAIRED, "repaired locally" },
	{ ERROR_NOTIFY, NOTIFY_BETTER_PATH, "there is a better path" },
	{ ERROR_NOTIFY, OTHER, "notification" },
	{ ERROR_REROUTE, OTHER, "asked to take another path" },
	{ ERROR_PROXY, OTHER, "the receiver's proxy could not reserve" },
};

/* In the order of &enum rsvp_detail. */
static const char *const details[DETAIL_END - DETAIL_TUNNEL_FULL] = {
	"the tunnel is full",
	"no tunnel to the destination is up",
	"no tunnel takes that service and priority",
	"the same packets are reserved already, and the two cannot add up",
	"the sender is behind another link or neighbour",
	MULTICAST_TEXT,
	"a label-controlled link takes only L-LSPs",
	"the two ends of a link have no label in common",
};

static const char *object_name(unsigned int number)
{
	if (number == rsvp_class_number(CLASS_DIFFSERV))
		return "DIFFSERV object";
	if (number == rsvp_class_number(CLASS_SENDER_TSPEC))
		return "kind of SENDER_TSPEC";
	return number == rsvp_class_number(CLASS_CLASSTYPE) ? "CLASSTYPE object" : "object";
}

const char *rsvp_error_format(struct rsvp_error_text *text, struct rsvp_error error)
{
	const char *name = "error";
	unsigned int i;

	if (error.detail >= DETAIL_TUNNEL_FULL && error.detail < DETAIL_END)
		return details[error.detail - DETAIL_TUNNEL_FULL];
	if (error.code == ERROR_DIFFSERV)
		return context_error_text(error.value);
	if (error.code == ERROR_DIFFSERV_TE)
		return class_error_text(error.value);
	if (error.code == ERROR_ADMISSION && error.detail)
		return shortage_format(text->bytes, error.detail);
	if (error.code == ERROR_POLICY && error.detail)
		return claim_loss_text(error.detail);
	if (error.code == ERROR_UNKNOWN_CLASS || error.code == ERROR_UNKNOWN_CTYPE) {
		snprintf(text->bytes, sizeof(text->bytes), "unknown %s (class %u, C-Type %u)",
			 object_name(error.value >> 8), error.value >> 8, error.value & UINT8_MAX);
		return text->bytes;
	}
	for (i = 0; i < ARRAY_SIZE(texts); i++) {
		if (texts[i].code != error.code)
			continue;
		if (texts[i].value == error.value)
			return texts[i].text;
		if (texts[i].value == OTHER)
			name = texts[i].text;
	}
	snprintf(text->bytes, sizeof(text->bytes), "%s (code %u, value %u)", name, error.code,
		 error.value);
	return text->bytes;
}
