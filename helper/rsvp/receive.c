// SPDX-License-Identifier: GPL-2.0
/* The one way in: checks that every message must pass, and who handles it then. */
#include "lib/text.h"
#include "rsvp/reservation.h"

static void (*const handlers[RSVP_TYPE_COUNT])(struct rsvp_input *in) = {
	[RSVP_PATH] = rsvp_path_receive,
	[RSVP_RESV] = rsvp_resv_receive,
	[RSVP_PATH_ERR] = rsvp_path_err_receive,
	[RSVP_RESV_ERR] = rsvp_resv_report_receive,
	[RSVP_PATH_TEAR] = rsvp_path_tear_receive,
	[RSVP_RESV_TEAR] = rsvp_resv_tear_receive,
	[RSVP_RESV_CONF] = rsvp_resv_report_receive,
	[RSVP_SREFRESH] = rsvp_srefresh_receive,
	[RSVP_HELLO] = rsvp_hello_receive,
};

void rsvp_drop(struct rsvp_input *in, enum rsvp_counter counter, const char *why)
{
	in->dev->counters[counter]++;
	in->ignored |= counter == COUNT_MALFORMED;
	router_log_limited(in->rsvp->router, "dropped an RSVP %s from %s on %s: %s",
			   rsvp_type_name(in->msg.type) ?: "message", ADDR_TEXT(&in->from),
			   QUOTED(in->dev->config.name), why);
}

/* Only a Path or a Resv is ever answered with an error (RFC 2205 appendix B). */
static void message_refuse(struct rsvp_input *in, struct rsvp_error error)
{
	struct wire_in objects = in->msg.objects;
	struct rsvp_flow flow = {};

	if (in->msg.type == RSVP_PATH) {
		rsvp_path_refuse(in, error, 0);
	} else if (in->msg.type == RSVP_RESV) {
		rsvp_flow_next(&objects, &flow);
		rsvp_resv_refuse(in, &flow, error);
	} else {
		rsvp_drop(in, error.code == ERROR_SYSTEM ? COUNT_OVER_LIMIT : COUNT_UNKNOWN_OBJECT,
			  RSVP_ERROR_TEXT(error));
	}
}

/* RFC 3270 section 5.3 and RFC 4124 section 6.3 have errors for objects outside an LSP tunnel. */
static struct rsvp_error refusal_of(const struct rsvp_input *in)
{
	bool lsp = in->session.dst.family && in->session.kind == RSVP_KIND_LSP;
	const struct rsvp_message *msg = &in->msg;
	const struct rsvp_object *first = msg->first;

	if (!lsp && rsvp_addr_is_multicast(&in->session.dst))
		return (struct rsvp_error){ ERROR_SYSTEM, SYSTEM_MULTICAST, DETAIL_MULTICAST };
	if (msg->type != RSVP_PATH || (lsp && first[CLASS_LABEL_REQUEST].data))
		return msg->refusal;
	if (first[CLASS_DIFFSERV].data)
		return RSVP_ERROR(ERROR_DIFFSERV, CONTEXT_UNEXPECTED);
	if (first[CLASS_CLASSTYPE].data)
		return RSVP_ERROR(ERROR_DIFFSERV_TE, CLASS_ERROR_UNEXPECTED);
	return msg->refusal;
}

/* A link-local address may be ours on another link. */
static bool is_own(const struct rsvp_input *in)
{
	const struct addr local = rsvp_dev_addr(in->dev, &in->from);

	if (addr_is_link_local_v6(&in->from))
		return addr_equal(&local, &in->from);
	return router_has_addr(in->rsvp->router, &in->from);
}

/* Sets who sent it (RFC 2961 section 4.5), and returns whether it is to be believed. */
static bool message_admit(struct rsvp_input *in)
{
	const struct rsvp_object *hop = &in->msg.first[CLASS_HOP];
	uint8_t family = in->from.family;

	if (hop->data)
		in->from = rsvp_hop_read(hop).addr;
	if (!rsvp_input_is_welcome(in))
		return false;
	if (!rsvp_addr_is_unicast(&in->from) || in->from.family != family || is_own(in)) {
		rsvp_drop(in, COUNT_MALFORMED, "that cannot be a neighbour's address");
		return false;
	}
	in->home = rsvp_input_home(in);
	if (in->msg.type == RSVP_CHALLENGE) {
		rsvp_challenge_receive(in);
		return false;
	}
	if (!rsvp_integrity_is_genuine(in))
		return false;
	in->neighbor = rsvp_neighbor_get(in->home, &in->from, &in->to);
	if (!in->neighbor) {
		message_refuse(in, RSVP_ERROR(ERROR_SYSTEM, SYSTEM_NEIGHBOR_LIMIT));
		return false;
	}
	return rsvp_integrity_is_fresh(in);
}

static void message_handle(struct rsvp_input *in)
{
	const struct rsvp_object *id = &in->msg.first[CLASS_MESSAGE_ID];
	struct rsvp_error refusal;

	in->session = rsvp_session_read(&in->msg.first[CLASS_SESSION]);
	rsvp_dialect_receive(in);
	refusal = refusal_of(in);
	if (!message_admit(in))
		return;
	in->has_id = id->data && id->ctype == CTYPE_ONLY;
	in->id = rsvp_message_id_read(id);
	rsvp_neighbor_heard(in);
	if (in->msg.first[CLASS_MESSAGE_ID_ACK].data)
		rsvp_acks_receive(in);

	if (refusal.code)
		message_refuse(in, refusal);
	else if (handlers[in->msg.type])
		handlers[in->msg.type](in);

	if (in->has_id && in->id.flags & MESSAGE_ID_ACK_DESIRED && !in->ignored)
		rsvp_acknowledge(in->neighbor, CTYPE_ACK, in->id.epoch, in->id.id);
}

static bool message_read(struct rsvp_input *in, struct wire_in bytes)
{
	const char *fault = rsvp_message_read(&in->msg, bytes);

	if (fault)
		rsvp_drop(in, COUNT_MALFORMED, fault);
	else
		in->dev->received[in->msg.type]++;
	return !fault;
}

/* RFC 2961 section 3.4 */
static void bundle_handle(const struct rsvp_input *bundle)
{
	struct wire_in rest = bundle->msg.objects;

	while (rest.left && !rest.failed) {
		struct rsvp_input in = {
			.rsvp = bundle->rsvp,
			.dev = bundle->dev,
			.from = bundle->from,
			.src = bundle->src,
			.to = bundle->to,
			.size = bundle->size,
			.hops_passed = bundle->hops_passed,
		};

		if (!message_read(&in, rsvp_bundle_next(&rest)))
			continue;
		if (in.msg.type == RSVP_BUNDLE)
			rsvp_drop(&in, COUNT_MALFORMED, "it is inside a Bundle");
		else
			message_handle(&in);
	}
}

void rsvp_receive(struct rsvp *rsvp, const struct rsvp_packet *packet)
{
	struct rsvp_input in = {
		.rsvp = rsvp,
		.dev = rsvp_dev_on(rsvp, rsvp->host ? RSVP_HOST_IFINDEX : packet->ifindex),
		.from = packet->src,
		.src = packet->src,
		.to = packet->dst,
		.size = packet->len,
	};

	if (!in.dev || !rsvp->router->config.id.family ||
	    !message_read(&in, wire_reader(packet->data, packet->len)))
		return;
	if (packet->ttl < in.msg.send_ttl)
		in.hops_passed = in.msg.send_ttl - packet->ttl;
	if (in.msg.type == RSVP_BUNDLE)
		bundle_handle(&in);
	else
		message_handle(&in);
}
