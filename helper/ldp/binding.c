// SPDX-License-Identifier: GPL-2.0
/* The labels that peers have given this router: taking them, keeping them and giving them back. */
#include "ldp/fec.h"

struct ldp_binding *ldp_binding_find(const struct ldp_fec *fec, const struct ldp_session *session,
				     const struct context *context)
{
	struct ldp_binding *binding;

	SLIST_FOREACH(binding, &fec->bindings, list) {
		if (binding->session == session && binding->context == context)
			break;
	}
	return binding;
}

struct ldp_binding *ldp_binding_create(struct ldp_fec *fec, struct ldp_session *session,
				       struct context *context)
{
	struct ldp_binding *binding;
	unsigned int contexts = 0;

	SLIST_FOREACH(binding, &fec->bindings, list)
		contexts += binding->session == session && binding->context;
	if (session->binding_count >= session->ldp->config.max_bindings) {
		session->turned_away = true;
		return NULL;
	}
	if (context && contexts == LDP_MAX_CONTEXTS - 1)
		return NULL;

	binding = xalloc(sizeof(*binding));
	binding->fec = fec;
	binding->session = session;
	binding->context = context_hold(context);
	binding->label = LABEL_NONE;
	SLIST_INSERT_HEAD(&fec->bindings, binding, list);
	session->binding_count++;
	ldp_map_use(session, context);
	ldp_records_grew(session);
	return binding;
}

/* The record stays until ldp_bindings_update(), and longer if it has a request. */
static void binding_clear(struct ldp_binding *binding)
{
	if (binding->label != LABEL_NONE)
		ldp_request_end(binding);
	binding->label = LABEL_NONE;
	binding->rate = 0;
	binding->announced = false;
	free(binding->attrs);
	binding->attrs = NULL;
	if (!binding->request)
		binding->request_id = 0;
}

static void release_send(struct ldp_session *session, const struct prefix *prefix, uint32_t label,
			 uint32_t status, const struct ldp_msg *cause)
{
	struct ldp_msg msg = ldp_label_msg(LDP_RELEASE, prefix, label);

	if (status)
		ldp_msg_set_status(&msg, status, cause);
	ldp_send(session, &msg);
}

static void binding_release(struct ldp_binding *binding, uint32_t status)
{
	release_send(binding->session, &binding->fec->prefix, binding->label, status, NULL);
	binding_clear(binding);
}

static bool names_context(const struct ldp_msg *msg, const struct ldp_binding *binding)
{
	return !memcmp(context_spec(binding->context), &msg->context, sizeof(msg->context));
}

/* The 1998 dialect has its TLV in answers too. */
static bool is_cos_of(const struct ldp_msg *msg, const struct ldp_binding *binding)
{
	return msg->wu_1998 && binding->context && names_context(msg, binding);
}

/*
 * The binding that a Mapping answers or updates, or NULL. An answer has no Diff-Serv TLV (RFC 3270
 * section 6.4.2), so only the request's ID, or the label, tells its context. The answer to a
 * Re-request has an ID of its own, and the label that is held.
 */
static struct ldp_binding *mapping_subject(const struct ldp_fec *fec,
					   const struct ldp_session *session,
					   const struct ldp_msg *msg)
{
	struct ldp_binding *binding;

	SLIST_FOREACH(binding, &fec->bindings, list) {
		if (binding->session == session && is_cos_of(msg, binding) &&
		    binding->label == msg->label &&
		    (ldp_has(msg, LDP_TLV_REQUEST_ID) ||
		     (session->on_demand && binding->request_id)))
			break;
		/* Such a peer answers with its plain label. */
		if (binding->session != session || !binding->request_id ||
		    (binding->context && session->diffserv == LDP_DIFFSERV_NO))
			continue;
		if (ldp_has(msg, LDP_TLV_REQUEST_ID)) {
			if (binding->request_id == msg->request_id)
				break;
		} else if (ldp_has(msg, LDP_TLV_DIFFSERV)) {
			if (session->on_demand && binding->request && names_context(msg, binding))
				break;
		} else if (binding->label == msg->label &&
			   msg->label >= MPLS_LABEL_FIRST_UNRESERVED) {
			break;
		}
	}
	return binding;
}

/*
 * An update of a requested label can cross this router's Release. Its context is forgotten by then,
 * and it must not pass for the plain E-LSP.
 */
static bool mapping_is_stale(const struct ldp_session *session, const struct ldp_msg *msg)
{
	return ldp_has(msg, LDP_TLV_REQUEST_ID) &&
	       (!ldp_has(msg, LDP_TLV_DIFFSERV) || msg->wu_1998) && session->sent_request &&
	       session->diffserv != LDP_DIFFSERV_NO;
}

/* Finds or makes the binding of an unsolicited Mapping. Returns a status if it cannot. */
static uint32_t mapping_bind(struct ldp_fec *fec, struct ldp_session *session,
			     const struct ldp_msg *msg, struct ldp_binding **binding)
{
	struct ldp *ldp = session->ldp;
	struct context *context;
	enum context_error error = ldp_context_get(session, msg, &context);

	if (error) {
		ldp->counters[LDP_COUNT_BAD_CONTEXT]++;
		return LDP_DIFFSERV_STATUS + error;
	}
	*binding = ldp_binding_find(fec, session, context);
	if (!*binding && ldp_map_fits(session, context))
		*binding = ldp_binding_create(fec, session, context);
	context_put(ldp->router, context);
	if (*binding)
		return LDP_OK;

	if (!session->discarded)
		router_log_limited(ldp->router, "ldp: %s has sent more bindings than are kept",
				   LDP_ID_TEXT(&session->id));
	ldp->counters[LDP_COUNT_BINDING_LIMIT]++;
	session->discarded = true;
	return session->binding_count < ldp->config.max_bindings ?
		       LDP_DIFFSERV_STATUS + CONTEXT_ALLOCATION_FAILURE :
		       LDP_NO_LABELS;
}

/* LMp.4 to LMp.8, and RFC 3270 section 6.4. A label that was held under that number goes too. */
static void mapping_reject(struct ldp_fec *fec, struct ldp_session *session,
			   const struct ldp_msg *msg, struct ldp_binding *binding, uint32_t status)
{
	release_send(session, &fec->prefix, msg->label, status, msg);
	if (binding && binding->label == msg->label)
		binding_clear(binding);
	if (binding && binding->label == LABEL_NONE)
		ldp_request_refused(binding, status ?: LDP_MALFORMED_TLV);
}

/* A real label has one meaning for a FEC: the last that the peer has given it. */
static void label_reclaim(struct ldp_binding *binding)
{
	struct ldp_binding *other;

	if (binding->label < MPLS_LABEL_FIRST_UNRESERVED)
		return;
	SLIST_FOREACH(other, &binding->fec->bindings, list) {
		if (other != binding && other->session == binding->session &&
		    other->label == binding->label)
			binding_clear(other);
	}
}

/* LMp.9 to LMp.16. One context's label never replaces another's. */
static void mapping_accept(struct ldp_binding *binding, const struct ldp_msg *msg, bool asked)
{
	if (binding->label != LABEL_NONE && binding->label != msg->label) {
		release_send(binding->session, &binding->fec->prefix, binding->label, LDP_OK, NULL);
		binding->rate = 0;
	}
	ldp_request_mapped(binding, msg);
	binding->label = msg->label;
	/* A peer that ignores a Request's TLV answers with its plain label, which stays so. */
	if (!ldp_has(msg, LDP_TLV_REQUEST_ID))
		label_reclaim(binding);
	binding->announced |= !asked && ldp_has(msg, LDP_TLV_DIFFSERV);
	free(binding->attrs);
	binding->attrs = ldp_attrs_keep(msg, binding->session->ldp->config.loop_detection);
}

static void mapping_process(struct ldp_fec *fec, struct ldp_session *session,
			    const struct ldp_msg *msg)
{
	struct ldp_binding *binding = mapping_subject(fec, session, msg);
	uint64_t *counters = session->ldp->counters;
	bool usable = ldp_label_is_usable(session, msg->label);
	uint32_t status = LDP_OK;
	bool asked = binding;

	if (!binding && mapping_is_stale(session, msg)) {
		counters[LDP_COUNT_IGNORED]++;
		return;
	}
	if (!binding) {
		status = mapping_bind(fec, session, msg, &binding);
	} else if (ldp_has(msg, LDP_TLV_DIFFSERV) && !is_cos_of(msg, binding)) {
		counters[LDP_COUNT_BAD_CONTEXT]++;
		status = LDP_DIFFSERV_STATUS + CONTEXT_UNEXPECTED;
	}
	if (!status && ldp_attrs_looped(session, msg)) {
		counters[LDP_COUNT_LOOP]++;
		status = LDP_LOOP_DETECTED;
	}
	counters[LDP_COUNT_BAD_LABEL] += !usable;
	if (status || !usable)
		mapping_reject(fec, session, msg, binding, status);
	else
		mapping_accept(binding, msg, asked);
}

/* A.1.2 */
void ldp_mapping_receive(struct ldp_session *session, const struct ldp_msg *msg,
			 const struct prefix *prefix)
{
	struct ldp_fec *fec;

	if (!ldp_prefix_is_valid(prefix)) {
		session->ldp->counters[LDP_COUNT_IGNORED]++;
		return;
	}
	fec = ldp_fec_get(session->ldp, prefix);
	mapping_process(fec, session, msg);
	ldp_fec_update(session->ldp, fec);
}

/* A.1.5. Without a label, all of the FEC's contexts go (section 3.5.10.1). */
void ldp_withdraw_receive(struct ldp_session *session, const struct ldp_msg *msg,
			  const struct ldp_element *element)
{
	uint32_t label = ldp_has(msg, LDP_TLV_LABEL) ? msg->label : LABEL_NONE;
	struct ldp_msg release = ldp_label_msg(LDP_RELEASE, &element->prefix, label);
	struct ldp_binding *binding;
	struct ldp_fec *fec;

	if (element->type != LDP_FEC_PREFIX) {
		ldp_wildcard_start(session, msg, element);
		return;
	}
	ldp_send(session, &release);
	fec = ldp_fec_find(session->ldp, &element->prefix);
	if (!fec)
		return;
	SLIST_FOREACH(binding, &fec->bindings, list) {
		if (binding->session == session && (label == LABEL_NONE || label == binding->label))
			binding_clear(binding);
	}
	ldp_fec_update(session->ldp, fec);
}

void ldp_bindings_expire(struct ldp *ldp, struct ldp_fec *fec)
{
	struct ldp_binding *binding;
	enum context_error error;

	SLIST_FOREACH(binding, &fec->bindings, list) {
		const struct ldp_session *session = binding->session;
		bool closed = session->state == LDP_CLOSED;

		if (closed || (binding->context && session->diffserv == LDP_DIFFSERV_NO))
			ldp_request_end(binding);
		if (closed || ldp_wildcard_covers(session, LDP_WITHDRAW, fec, binding->label))
			binding_clear(binding);
		if (!binding->context || binding->label == LABEL_NONE)
			continue;
		error = context_check(ldp->router, &binding->context->spec);
		if (error)
			binding_release(binding, LDP_DIFFSERV_STATUS + error);
	}
}

/*
 * Section 2.6.2. A label that this router has only for another's sake is given back in either mode
 * (LRl.9). Otherwise two routers could keep an LSP up for each other.
 */
static bool binding_is_kept(const struct ldp_plan *plan, const struct ldp_binding *binding)
{
	const struct ldp_session *session = binding->session;
	bool next_hop = ldp_plan_is_next_hop(plan, session);

	if (binding->context && !binding->announced)
		return ldp_request_is_wanted(plan, session, binding->context);
	if (next_hop)
		return !session->on_demand || plan->want_count;
	return !plan->ldp->config.conservative && (!session->on_demand || plan->selected);
}

void ldp_bindings_update(const struct ldp_plan *plan)
{
	struct ldp_binding *binding, *next;

	for (binding = SLIST_FIRST(&plan->fec->bindings); binding; binding = next) {
		struct ldp_session *session = binding->session;

		next = SLIST_NEXT(binding, list);
		if (binding->label != LABEL_NONE && !binding_is_kept(plan, binding)) {
			session->discarded |= !binding->context || binding->announced;
			binding_release(binding, LDP_OK);
		}
		if (binding->label == LABEL_NONE && binding->request &&
		    !ldp_request_is_wanted(plan, session, binding->context))
			ldp_request_cancel(binding);
		if (binding->label != LABEL_NONE || binding->request)
			continue;
		SLIST_REMOVE(&plan->fec->bindings, binding, ldp_binding, list);
		/* What was turned away at the limit can now be asked for. */
		if (--session->binding_count < plan->ldp->config.max_bindings &&
		    session->turned_away) {
			session->turned_away = false;
			ldp_sweep(plan->ldp);
		}
		ldp_map_unuse(session, binding->context);
		context_put(plan->ldp->router, binding->context);
		free(binding);
	}
}
