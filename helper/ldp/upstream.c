// SPDX-License-Identifier: GPL-2.0
/* What upstream peers say about this router's labels: Request, Abort and Release. */
#include <sys/param.h>

#include "ldp/fec.h"

/* RFC 3270 section 6.4.2: a refusal for any other reason than the context returns the context. */
static void refusal_send(struct ldp_session *session, uint32_t status, uint16_t type, uint32_t id,
			 const struct context *context)
{
	struct ldp_msg request = { .type = type, .id = id };
	struct ldp_msg msg = { .type = LDP_NOTIFICATION };

	ldp_msg_set_status(&msg, status, &request);
	if (!ldp_status_is_diffserv(status))
		ldp_msg_set_context(&msg, context);
	ldp_send(session, &msg);
	session->ldp->counters[LDP_COUNT_LOOP] += status == LDP_LOOP_DETECTED;
}

void ldp_advert_refuse(struct ldp_advert *advert, uint32_t status)
{
	refusal_send(advert->session, status, LDP_REQUEST, advert->request_id, advert->context);
	advert->session->told_starved |= status == LDP_NO_LABELS && advert->wanted <= advert->rate;
	advert->pending = false;
	advert->asked = false;
}

void ldp_advert_deny(struct ldp_advert *advert)
{
	if (advert->state == LDP_ADVERT_NEW)
		ldp_advert_refuse(advert, LDP_NO_LABELS);
	else
		refusal_send(advert->session, LDP_NO_LABELS, LDP_RE_REQUEST, advert->re_request_id,
			     advert->context);
	advert->wanted = advert->rate;
	advert->re_request_id = 0;
}

/* If every next hop has refused a context, the reason to pass upstream. */
static uint32_t downstream_refusal(const struct ldp_plan *plan, const struct context *context)
{
	bool l_lsp = context->spec.type == CONTEXT_L_LSP;
	uint32_t status = LDP_OK;
	unsigned int i;

	for (i = 0; i < plan->hop_count; i++) {
		const struct ldp_binding *binding;

		if (!plan->next[i])
			continue;
		binding = ldp_binding_find(plan->fec, plan->next[i], context);
		if (!ldp_session_takes(plan->next[i], context))
			status = LDP_DIFFSERV_STATUS +
				 (l_lsp ? CONTEXT_UNSUPPORTED_PSC : CONTEXT_UNSUPPORTED_PHB);
		else if (binding && binding->request &&
			 binding->request->state == LDP_REQUEST_REFUSED)
			status = binding->request->status;
		else
			return LDP_OK;
	}
	if (!status || status == LDP_LOOP_DETECTED || ldp_status_is_diffserv(status))
		return status;
	return LDP_NO_ROUTE;
}

/* LRq.2 and LRq.3, for as long as the request waits. */
uint32_t ldp_advert_obstacle(const struct ldp_plan *plan, const struct ldp_advert *advert)
{
	const struct ldp_want *want = ldp_plan_want(plan, advert->context);
	enum context_error error;

	if (!plan->want_count)
		return LDP_NO_ROUTE;
	/* A router may have several sessions, one for each label space. */
	for (unsigned int i = 0; i < plan->hop_count; i++) {
		if (plan->next[i] && plan->next[i]->id.lsr == advert->session->id.lsr)
			return LDP_LOOP_DETECTED;
	}
	if (!want) {
		error = context_check(plan->ldp->router, context_spec(advert->context));
		return LDP_DIFFSERV_STATUS + (error ?: CONTEXT_ALLOCATION_FAILURE);
	}
	return want->viable || !want->context ? LDP_OK : downstream_refusal(plan, want->context);
}

/*
 * LRq.6 to LRq.8. On demand each request has a record, since a peer that does not merge makes
 * several, and releases each. Returns a status if there is no room.
 */
static uint32_t request_record(struct ldp_fec *fec, struct ldp_session *session,
			       const struct ldp_msg *msg, struct context *context)
{
	struct ldp_advert *advert, *found = NULL;
	unsigned int count = 0;

	SLIST_FOREACH(advert, &fec->adverts, list) {
		if (advert->session != session)
			continue;
		if (advert->pending && advert->request_id == msg->id)
			return LDP_OK;
		count++;
		if (advert->context == context && advert->unsolicited && !advert->pending &&
		    advert->state < LDP_ADVERT_WITHDRAWING && !msg->rate)
			found = advert;
		/* A conservative peer that needs the FEC again needs its contexts too. */
		if (!context && advert->context && advert->state == LDP_ADVERT_RELEASED)
			ldp_advert_queue(advert);
	}
	if (!found && (count >= 2 * LDP_MAX_CONTEXTS || !ldp_map_fits(session, context) ||
		       session->requested_count >= session->ldp->config.max_bindings)) {
		session->ldp->counters[LDP_COUNT_BINDING_LIMIT]++;
		return context ? LDP_DIFFSERV_STATUS + CONTEXT_ALLOCATION_FAILURE : LDP_NO_ROUTE;
	}

	advert = found;
	if (!advert) {
		advert = ldp_advert_create(fec, session, context);
		advert->requested = true;
		advert->rated = msg->rate;
		advert->wanted = msg->rate;
		session->requested_count++;
		ldp_map_use(session, context);
	}
	advert->asked = true;
	advert->pending = true;
	advert->request_id = msg->id;
	free(advert->attrs);
	advert->attrs = ldp_attrs_keep(msg, session->ldp->config.loop_detection);
	return LDP_OK;
}

/* A.1.1 */
void ldp_request_receive(struct ldp_session *session, const struct ldp_msg *msg,
			 const struct prefix *prefix)
{
	struct ldp *ldp = session->ldp;
	struct context *context;
	enum context_error error = ldp_context_get(session, msg, &context);
	struct ldp_fec *fec;
	uint32_t status;

	if (error) {
		ldp->counters[LDP_COUNT_BAD_CONTEXT]++;
		status = LDP_DIFFSERV_STATUS + error;
	} else if (msg->tlvs & LDP_CR_TLVS) {
		/* RFC 3212 section 4.10 leaves other FECs to "certain applications". */
		status = LDP_UNKNOWN_FEC;
	} else if (ldp_has(msg, LDP_TLV_CLASS_TYPE)) {
		status = LDP_UNEXPECTED_CLASS_TYPE;
	} else if (ldp_attrs_looped(session, msg)) {
		status = LDP_LOOP_DETECTED;
	} else if (!ldp_prefix_is_valid(prefix)) {
		status = LDP_NO_ROUTE;
	} else {
		fec = ldp_fec_get(ldp, prefix);
		status = request_record(fec, session, msg, context);
		ldp_fec_update(ldp, fec);
	}
	if (status)
		refusal_send(session, status, msg->type, msg->id, context);
	context_put(ldp->router, context);
}

/* draft-wu-mpls-diff-ext-00 section 3.2.2. The rate is that of all the peer's requests. */
void ldp_re_request_receive(struct ldp_session *session, const struct ldp_msg *msg,
			    const struct prefix *prefix)
{
	struct ldp_fec *fec = ldp_fec_find(session->ldp, prefix);
	struct ldp_advert *advert, *first = NULL;
	uint64_t left = msg->rate;

	for (advert = fec && !msg->context_error ? SLIST_FIRST(&fec->adverts) : NULL; advert;
	     advert = SLIST_NEXT(advert, list)) {
		if (advert->session != session || advert->state != LDP_ADVERT_HELD ||
		    memcmp(context_spec(advert->context), &msg->context, sizeof(msg->context)) != 0)
			continue;
		advert->rate = MIN(advert->rate, left);
		advert->wanted = advert->rate;
		advert->re_request_id = 0;
		left -= advert->rate;
		first = first ?: advert;
	}
	if (!first) {
		refusal_send(session, LDP_NO_LABELS, msg->type, msg->id, NULL);
		return;
	}
	first->wanted += left;
	first->re_request_id = msg->id;
	if (!left)
		ldp_advert_grant(first);
	ldp_fec_update(session->ldp, fec);
}

/* A.1.3. A request that has been answered is not aborted. */
void ldp_abort_receive(struct ldp_session *session, const struct ldp_msg *msg,
		       const struct prefix *prefix)
{
	struct ldp_msg reply = { .type = LDP_NOTIFICATION, .tlvs = BIT(LDP_TLV_REQUEST_ID) };
	struct ldp_fec *fec = ldp_fec_find(session->ldp, prefix);
	struct ldp_advert *advert = fec ? SLIST_FIRST(&fec->adverts) : NULL;

	while (advert && (advert->session != session || !advert->pending ||
			  advert->request_id != msg->request_id))
		advert = SLIST_NEXT(advert, list);
	if (!advert)
		return;
	ldp_msg_set_status(&reply, LDP_REQUEST_ABORTED, msg);
	reply.request_id = msg->request_id;
	ldp_send(session, &reply);
	advert->pending = false;
	advert->asked = false;
	ldp_fec_update(session->ldp, fec);
}

/* A label may have been withdrawn and advertised again; the Release answers the Withdraw first. */
static struct ldp_advert *advert_of_label(const struct ldp_fec *fec,
					  const struct ldp_session *session, uint32_t label)
{
	struct ldp_advert *advert, *found = NULL;

	SLIST_FOREACH(advert, &fec->adverts, list) {
		if (advert->session != session || advert->state == LDP_ADVERT_NEW ||
		    ldp_advert_label(advert) != label)
			continue;
		if (advert->state == LDP_ADVERT_WITHDRAWN)
			return advert;
		found = advert;
	}
	return found;
}

void ldp_release_receive(struct ldp_session *session, const struct ldp_msg *msg,
			 const struct ldp_element *element)
{
	uint32_t status = msg->status.code & LDP_STATUS_MASK;
	struct ldp_advert *advert, *next;
	struct ldp_fec *fec;

	if (element->type != LDP_FEC_PREFIX) {
		ldp_wildcard_start(session, msg, element);
		return;
	}
	fec = ldp_fec_find(session->ldp, &element->prefix);
	if (!fec)
		return;
	if (status && status != LDP_LOOP_DETECTED && status != session->last_status) {
		router_log_limited(session->ldp->router, "ldp: %s refuses a label for %s: %s",
				   LDP_ID_TEXT(&session->id), PREFIX_TEXT(&fec->prefix),
				   LDP_STATUS_TEXT(status));
		session->last_status = status;
	}

	if (ldp_has(msg, LDP_TLV_LABEL)) {
		advert = advert_of_label(fec, session, msg->label);
		if (advert)
			ldp_advert_released(advert, status);
	} else {
		for (advert = SLIST_FIRST(&fec->adverts); advert; advert = next) {
			next = SLIST_NEXT(advert, list);
			if (advert->session == session && advert->state != LDP_ADVERT_NEW)
				ldp_advert_released(advert, status);
		}
	}
	ldp_fec_update(session->ldp, fec);
}

void ldp_adverts_expire(struct ldp_fec *fec)
{
	struct ldp_advert *advert, *next;

	for (advert = SLIST_FIRST(&fec->adverts); advert; advert = next) {
		next = SLIST_NEXT(advert, list);
		if (advert->session->state == LDP_CLOSED)
			ldp_advert_free(advert);
		else if (advert->state != LDP_ADVERT_NEW &&
			 ldp_wildcard_covers(advert->session, LDP_RELEASE, fec,
					     ldp_advert_label(advert)))
			ldp_advert_released(advert, LDP_OK);
	}
}
