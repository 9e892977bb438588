// SPDX-License-Identifier: GPL-2.0
/* A host's end of a reservation: the calls and upcalls of RFC 2205 section 3.11.1. */
#include <stdarg.h>

#include "lib/units.h"
#include "rsvp/reservation.h"

#define RETRY_TIME SECONDS(5)

/**
 * struct rsvp_call - see host.h
 * @entry: in &rsvp.calls
 * @rsvp: the host's
 * @request: as it is now
 * @session: of that
 * @sender: likewise; in a receiver's, what is zero matches any
 * @confirmed: a receiver has had its ResvConf, and asks for none until the Resv changes
 * @asked: the flowspec that @confirmed is about
 * @retry: starts a sender
 * @report: the owner's
 * @data: likewise
 * @outcome: as last reported
 */
struct rsvp_call {
	struct index_entry entry;
	struct rsvp *rsvp;
	struct rsvp_request request;
	struct rsvp_session session;
	struct rsvp_sender sender;
	bool confirmed;
	struct intserv_spec asked;
	struct timer retry;
	rsvp_outcome_fn *report;
	void *data;
	struct rsvp_outcome outcome;
};

static const uint8_t styles[] = {
	[RSVP_STYLE_FF] = STYLE_FF,
	[RSVP_STYLE_SE] = STYLE_SE,
	[RSVP_STYLE_WF] = STYLE_WF,
};

/* A sender's call, or a receiver's; with @key, only the call of that sender. */
static struct rsvp_call *call_find(const struct rsvp *rsvp, const struct rsvp_session *session,
				   bool sender, const struct rsvp_sender *key)
{
	struct index_entry *entry = index_find(&rsvp->calls, rsvp_session_hash(rsvp, session));

	for (; entry; entry = index_next(entry)) {
		struct rsvp_call *call = container_of(entry, struct rsvp_call, entry);

		if (call->request.sender == sender &&
		    !memcmp(&call->session, session, sizeof(*session)) &&
		    (!key || !memcmp(&call->sender, key, sizeof(*key))))
			return call;
	}
	return NULL;
}

/* Every program on the host sees every message, and must not answer for another. */
bool rsvp_host_wants(const struct rsvp_input *in)
{
	uint8_t type = in->msg.type;

	if (!in->msg.first[CLASS_SESSION].data)
		return type == RSVP_CHALLENGE || type == RSVP_RESPONSE ||
		       (type != RSVP_HELLO && !in->dev->config.no_reduction);
	return call_find(in->rsvp, &in->session,
			 type == RSVP_RESV || type == RSVP_RESV_TEAR || type == RSVP_PATH_ERR,
			 NULL);
}

static __printf(3, 4) void call_tell(struct rsvp_call *call, struct rsvp_outcome outcome,
				     const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(outcome.text, sizeof(outcome.text), format, args);
	va_end(args);
	if (!strcmp(outcome.text, call->outcome.text))
		return;
	call->outcome = outcome;
	if (call->report)
		call->report(call->data, &call->outcome);
}

static void call_tell_rate(struct rsvp_call *call, const struct rsvp_lsp *lsp, uint8_t state)
{
	struct rsvp_outcome outcome = { state };
	struct intserv_spec spec;
	struct rsvp_message resv;
	char rate[UNITS_SIZE];

	rsvp_side_read(&lsp->down, &resv);
	intserv_read(&resv.first[CLASS_FLOWSPEC], &spec);
	outcome.guaranteed = spec.service == SERVICE_GUARANTEED;
	rate_from_float(spec.reserved > spec.rate ? spec.reserved : spec.rate, &outcome.rate);
	call_tell(call, outcome, "%s %s, %s",
		  state == RSVP_CALL_RESERVED ? "reserved" : "asked for",
		  units_format_rate(rate, outcome.rate), intserv_service_name(spec.service));
}

/* A refusal says more than the tear that follows it. */
static void call_tell_end(struct rsvp_call *call, const char *what)
{
	if (call->outcome.state != RSVP_CALL_REFUSED || call->outcome.in_place)
		call_tell(call, (struct rsvp_outcome){ RSVP_CALL_ENDED }, "ended: %s", what);
}

static bool call_receives(const struct rsvp_call *call, const struct rsvp_sender *sender)
{
	const struct rsvp_sender *wanted = &call->sender;

	return call->request.style == RSVP_STYLE_WF ||
	       ((!wanted->addr.family || addr_equal(&wanted->addr, &sender->addr)) &&
		(!wanted->port || wanted->port == sender->port) &&
		(!wanted->spi || wanted->spi == sender->spi));
}

uint8_t rsvp_call_answer(struct rsvp_lsp *lsp, struct wire_out *out)
{
	struct rsvp_call *call = call_find(lsp->rsvp, &lsp->session, false, NULL);
	const struct rsvp_request *request;
	struct intserv_spec spec;

	if (!call || !call_receives(call, &lsp->sender))
		return 0;
	request = &call->request;
	spec = rsvp_flowspec_for(lsp,
				 request->guaranteed ? BIT(TUNNEL_GUARANTEED) : AGGREGATE_SERVICES);
	if (request->rate) {
		spec.rate = rate_to_float(request->rate);
		spec.reserved = spec.rate;
		spec.peak = spec.peak > spec.rate ? spec.peak : spec.rate;
	}
	if (request->burst)
		spec.bucket = request->burst;
	if (!reservation_of(lsp)->call || spec.rate != call->asked.rate ||
	    spec.service != call->asked.service)
		call->confirmed = false;
	call->asked = spec;
	reservation_of(lsp)->call = call;
	intserv_write(out, CLASS_FLOWSPEC, &spec);
	if (request->confirm && !call->confirmed)
		rsvp_confirm_write(out, &lsp->session.dst);
	if (request->has_priority)
		rsvp_priority_write(out, request->priority);
	return styles[request->style];
}

void rsvp_call_resv_changed(struct rsvp_lsp *lsp)
{
	struct rsvp_call *call = reservation_of(lsp)->call;

	if (!call)
		return;
	if (!lsp->down.state)
		call_tell_end(call, "the reservation was torn down, or timed out");
	else
		call_tell_rate(call, lsp,
			       call->request.sender || call->confirmed ? RSVP_CALL_RESERVED :
									 RSVP_CALL_REQUESTED);
}

static void receiver_answer(struct rsvp *rsvp, const struct rsvp_session *session)
{
	struct rsvp_lsp *lsp = NULL;

	while ((lsp = rsvp_session_next(rsvp, session, lsp))) {
		if (lsp->egress && !rsvp_is_aggregated(lsp))
			rsvp_answer(lsp);
	}
}

void rsvp_call_report(struct rsvp_lsp *lsp, uint8_t type, const struct rsvp_error_spec *spec)
{
	const struct rsvp_outcome refusal = {
		.state = RSVP_CALL_REFUSED,
		.in_place = spec->flags & ERROR_FLAG_IN_PLACE,
		.code = spec->error.code,
		.value = spec->error.value,
		.node = spec->node,
	};
	struct rsvp_call *call = reservation_of(lsp)->call;

	if (!call || spec->error.code == ERROR_NOTIFY ||
	    (type == RSVP_RESV_CONF && (call->confirmed || !call->request.confirm)))
		return;
	/* After an error, only a ResvConf can say that all is well again. */
	call->confirmed = type == RSVP_RESV_CONF;
	if (!call->request.sender)
		receiver_answer(call->rsvp, &call->session);
	if (type != RSVP_RESV_CONF)
		call_tell(call, refusal, "refused by %s: %s%s", ADDR_TEXT(&spec->node),
			  RSVP_ERROR_TEXT(spec->error),
			  refusal.in_place ? "; the earlier reservation stays" : "");
	/* Likewise a sender takes only another Resv for a sign of that. */
	if (call->request.sender && !refusal.in_place && lsp->down.state)
		rsvp_resv_delete(lsp, NULL);
}

static void sender_start(struct timer *timer)
{
	struct rsvp_call *call = container_of(timer, struct rsvp_call, retry);
	struct rsvp_lsp *lsp = rsvp_lsp_find(call->rsvp, &call->session, &call->sender);
	struct wire_out out = rsvp_draft(call->rsvp);
	struct rsvp_error error = RSVP_OK;

	if (!lsp)
		error = rsvp_lsp_create(call->rsvp, &call->session, &call->sender, &lsp);
	else if (reservation_of(lsp)->call != call)
		error = RSVP_ERROR(ERROR_ROUTING, ROUTING_LOOP);
	if (error.code) {
		call_tell(call,
			  (struct rsvp_outcome){ RSVP_CALL_REFUSED, .code = error.code,
						 .value = error.value },
			  "refused here: %s", RSVP_ERROR_TEXT(error));
		timer_start(&call->rsvp->router->clock, timer, RETRY_TIME, sender_start);
		return;
	}
	reservation_of(lsp)->call = call;
	rsvp_request_path_write(&out, &call->request);
	rsvp_reservation_originate(lsp, &out);
}

void rsvp_call_path_gone(struct rsvp_lsp *lsp)
{
	struct rsvp_call *call = reservation_of(lsp)->call;
	const struct rsvp_lsp *other = NULL;

	if (!call)
		return;
	reservation_of(lsp)->call = NULL;
	if (call->request.sender) {
		timer_start(&call->rsvp->router->clock, &call->retry, RETRY_TIME, sender_start);
		return;
	}
	while ((other = rsvp_session_next(lsp->rsvp, &lsp->session, other))) {
		if (reservation_of(other)->call == call)
			return;
	}
	call_tell_end(call, "the sender's Path was torn down, or timed out");
}

static void call_start(struct rsvp_call *call)
{
	if (call->request.sender)
		timer_start(&call->rsvp->router->clock, &call->retry, 0, sender_start);
	else
		receiver_answer(call->rsvp, &call->session);
}

struct rsvp_call *rsvp_call_open(struct rsvp *rsvp, const struct rsvp_request *request,
				 rsvp_outcome_fn *report, void *data)
{
	const struct rsvp_session session = rsvp_request_session(request);
	const struct rsvp_sender sender = rsvp_request_sender(request);
	struct rsvp_call *call;

	if (call_find(rsvp, &session, request->sender, request->sender ? &sender : NULL))
		return NULL;
	call = xalloc(sizeof(*call));
	call->rsvp = rsvp;
	call->request = *request;
	call->session = session;
	call->sender = sender;
	index_add(&rsvp->calls, &call->entry, rsvp_session_hash(rsvp, &session));
	call_tell(call, (struct rsvp_outcome){ RSVP_CALL_WAITING }, "waiting for the %s",
		  request->sender ? "receiver" : "sender");
	call->report = report;
	call->data = data;
	call_start(call);
	return call;
}

void rsvp_call_set_rate(struct rsvp_call *call, uint64_t rate)
{
	call->request.rate = rate;
	call_start(call);
}

const struct rsvp_outcome *rsvp_call_outcome(const struct rsvp_call *call)
{
	return &call->outcome;
}

void rsvp_call_close(struct rsvp_call *call)
{
	struct rsvp_lsp *lsp, *next;

	index_remove(&call->rsvp->calls, &call->entry);
	timer_stop(&call->rsvp->router->clock, &call->retry);
	for (lsp = rsvp_session_next(call->rsvp, &call->session, NULL); lsp; lsp = next) {
		next = rsvp_session_next(call->rsvp, &call->session, lsp);
		if (reservation_of(lsp)->call != call)
			continue;
		reservation_of(lsp)->call = NULL;
		if (call->request.sender)
			rsvp_lsp_delete(lsp, NULL);
		else
			rsvp_resv_delete(lsp, NULL);
	}
	free(call);
}
