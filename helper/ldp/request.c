// SPDX-License-Identifier: GPL-2.0
/* The Label Requests that this router makes. It merges, so a next hop gets one for each context. */
#include <sys/param.h>

#include "ldp/fec.h"

/* A.1.10. Routes settle soon; settings do not. */
#define RETRY_ROUTE SECONDS(5)
#define RETRY_OTHER SECONDS(30)
/* Section 3.5.9.1 */
#define ABORT_TIME SECONDS(180)

/* FEC.4, NH.13 and LRq.10 */
bool ldp_request_is_wanted(const struct ldp_plan *plan, const struct ldp_session *session,
			   const struct context *context)
{
	const struct ldp_want *want = ldp_plan_want(plan, context);

	if (!want || !ldp_plan_is_next_hop(plan, session) || !ldp_session_takes(session, context))
		return false;
	if (!context)
		return session->on_demand || session->discarded;
	return want->asked || (want->ruled && session->proposed_on_demand);
}

static struct clock *request_clock(const struct ldp_request *request)
{
	return &request->binding->session->ldp->router->clock;
}

/* Takes the request out of whatever its state has it in. */
static void request_unlink(struct ldp_request *request)
{
	struct ldp_session *session = request->binding->session;

	if (request->state == LDP_REQUEST_OWED)
		TAILQ_REMOVE(&session->owed_requests, request, queue);
	else if (request->state != LDP_REQUEST_REFUSED)
		HASH_DEL(session->requests, request);
	timer_stop(request_clock(request), &request->timer);
}

void ldp_request_end(struct ldp_binding *binding)
{
	if (!binding->request)
		return;
	request_unlink(binding->request);
	free(binding->request);
	binding->request = NULL;
}

/* A.1.15. The update makes it again if it is still wanted. */
static void request_expired(struct timer *timer)
{
	struct ldp_binding *binding = container_of(timer, struct ldp_request, timer)->binding;

	ldp_request_end(binding);
	ldp_fec_update(binding->session->ldp, binding->fec);
}

/* NH.8. The request is remembered until it is answered, since a Mapping may be on its way. */
void ldp_request_cancel(struct ldp_binding *binding)
{
	struct ldp_request *request = binding->request;
	struct ldp_msg msg;

	if (!request || request->state == LDP_REQUEST_ABORTING)
		return;
	if (request->state != LDP_REQUEST_SENT) {
		ldp_request_end(binding);
		return;
	}
	msg = ldp_label_msg(LDP_ABORT, &binding->fec->prefix, LABEL_NONE);
	msg.tlvs |= BIT(LDP_TLV_REQUEST_ID);
	msg.request_id = request->id;
	ldp_send(binding->session, &msg);
	request->state = LDP_REQUEST_ABORTING;
	timer_start(request_clock(request), &request->timer, ABORT_TIME, request_expired);
}

void ldp_request_refused(struct ldp_binding *binding, uint32_t status)
{
	bool routing = status == LDP_NO_ROUTE || status == LDP_LOOP_DETECTED;
	struct ldp_request *request = binding->request;

	if (!request)
		return;
	request_unlink(request);
	request->state = LDP_REQUEST_REFUSED;
	request->status = status;
	if (binding->label == LABEL_NONE)
		binding->request_id = 0;
	timer_start(request_clock(request), &request->timer, routing ? RETRY_ROUTE : RETRY_OTHER,
		    request_expired);
}

struct ldp_request *ldp_request_find(const struct ldp_session *session, uint32_t id)
{
	struct ldp_request *request;

	HASH_FIND(hh, session->requests, &id, sizeof(id), request);
	return request;
}

static struct ldp_request *request_named(const struct ldp_session *session,
					 const struct ldp_msg *msg)
{
	return ldp_request_find(session, ldp_has(msg, LDP_TLV_REQUEST_ID) ? msg->request_id :
									    msg->status.msg_id);
}

bool ldp_refuses_rate(const struct ldp_session *session, const struct ldp_msg *msg)
{
	const struct ldp_request *request = request_named(session, msg);

	/* A refusal can cross the end of its request, and no Resources Available would follow. */
	if (!request)
		return session->wu_1998 && msg->status.msg_id;
	return request->rate || request->binding->label != LABEL_NONE;
}

/* A Mapping of the label that is held may be a mere update, and no answer to a Re-request. */
void ldp_request_mapped(struct ldp_binding *binding, const struct ldp_msg *msg)
{
	const struct ldp_request *request = binding->request;
	bool answers;

	if (!request)
		return;
	answers = request->state == LDP_REQUEST_SENT &&
		  (ldp_has(msg, LDP_TLV_REQUEST_ID) ?
			   msg->request_id == request->id :
			   rate_to_float(msg->rate) == rate_to_float(request->rate));
	if (answers)
		binding->rate = request->rate;
	if (answers || binding->label != msg->label)
		ldp_request_end(binding);
}

/* A.1.8 to A.1.11 */
void ldp_request_notified(struct ldp_session *session, const struct ldp_msg *msg)
{
	uint32_t status = msg->status.code & LDP_STATUS_MASK;
	struct ldp_request *request = request_named(session, msg);
	struct ldp_binding *binding;

	if (!request)
		return;
	binding = request->binding;
	/* After No Label Resources it is made again, and waits in the queue. */
	if (request->state == LDP_REQUEST_ABORTING ||
	    (status == LDP_NO_LABELS && !ldp_refuses_rate(session, msg)))
		ldp_request_end(binding);
	else
		ldp_request_refused(binding, status);
	ldp_fec_update(session->ldp, binding->fec);
}

/* A.2.2. It carries on the attributes of an upstream request, if there is one. */
static uint32_t first_request_send(struct ldp_binding *binding)
{
	struct ldp_msg msg = ldp_label_msg(LDP_REQUEST, &binding->fec->prefix, LABEL_NONE);
	struct ldp_session *session = binding->session;
	const struct ldp_advert *upstream;
	struct ldp_attrs *attrs;

	SLIST_FOREACH(upstream, &binding->fec->adverts, list) {
		if (upstream->asked && upstream->context == binding->context &&
		    upstream->session != session)
			break;
	}
	attrs = ldp_attrs_next(session->ldp, upstream ? upstream->attrs : NULL, !upstream,
			       session->ldp->config.loop_detection);
	/* RFC 3035 section 8.1 */
	if (ldp_is_circuit(session) && (!attrs || !attrs->hop_count))
		attrs = ldp_attrs_count(attrs, 1);
	ldp_msg_set_attrs(&msg, attrs);
	ldp_msg_set_context(&msg, binding->context);
	/* Wireshark 4.0 calls a PDU malformed that ends with a FEC TLV. A count of 0 is unknown. */
	if (!attrs && !binding->context) {
		msg.tlvs |= BIT(LDP_TLV_HOP_COUNT);
		msg.hop_count = !upstream;
	}
	msg.rate = binding->request->rate;
	ldp_send(session, &msg);
	free(attrs);
	binding->request_id = msg.id;
	return msg.id;
}

/* A lower rate holds at once. One that gets no answer is made again. */
static uint32_t re_request_send(struct ldp_binding *binding)
{
	struct ldp_msg msg = ldp_label_msg(LDP_RE_REQUEST, &binding->fec->prefix, LABEL_NONE);
	struct ldp_request *request = binding->request;

	ldp_msg_set_context(&msg, binding->context);
	msg.rate = request->rate;
	ldp_send(binding->session, &msg);
	binding->rate = MIN(binding->rate, request->rate);
	timer_start(request_clock(request), &request->timer, RETRY_OTHER, request_expired);
	return msg.id;
}

void ldp_request_send(struct ldp_request *request)
{
	struct ldp_binding *binding = request->binding;
	struct ldp_session *session = binding->session;

	request_unlink(request);
	request->state = LDP_REQUEST_SENT;
	request->id = binding->label == LABEL_NONE ? first_request_send(binding) :
						     re_request_send(binding);
	session->sent_request = true;
	HASH_ADD(hh, session->requests, id, sizeof(request->id), request);
}

void ldp_request_make(struct ldp_binding *binding, uint64_t rate)
{
	ldp_request_end(binding);
	binding->request = xalloc(sizeof(*binding->request));
	binding->request->binding = binding;
	binding->request->rate = rate;
	TAILQ_INSERT_TAIL(&binding->session->owed_requests, binding->request, queue);
	ldp_wake(binding->session);
}

static void request_create(struct ldp_fec *fec, struct ldp_session *session,
			   struct context *context)
{
	struct ldp_binding *binding = ldp_binding_create(fec, session, context);

	if (binding)
		ldp_request_make(binding, 0);
}

void ldp_requests_update(const struct ldp_plan *plan)
{
	unsigned int want, hop;

	for (want = 0; want < plan->want_count; want++) {
		struct context *context = plan->wants[want].context;

		for (hop = 0; hop < plan->hop_count; hop++) {
			struct ldp_session *session = plan->next[hop];

			if (session && ldp_request_is_wanted(plan, session, context) &&
			    !ldp_binding_find(plan->fec, session, context))
				request_create(plan->fec, session, context);
		}
	}
}
