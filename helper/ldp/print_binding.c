// SPDX-License-Identifier: GPL-2.0
/* "binding show": a record for each context of each FEC. */
#include "ldp/fec.h"

static void print_label(struct printer *pr, const char *key, const char *word, uint32_t label)
{
	bool null = label < MPLS_LABEL_FIRST_UNRESERVED;

	print_number(pr, key, null ? NULL : word, label);
	if (null)
		print_string(pr, NULL, word,
			     label == MPLS_LABEL_IMPLNULL ? "implicit-null" : "explicit-null");
}

static void print_peer(struct printer *pr, const char *word, const struct ldp_session *session)
{
	struct addr lsr = addr_from_v4(session->id.lsr);

	print_string(pr, "peer", word, ADDR_TEXT(&lsr));
	if (ldp_is_circuit(session))
		print_string(pr, "dev", "dev",
			     link_name(session->ldp->router, session->space.ifindex));
}

/* The labels that this router has given on label-controlled links, if there are any. */
static void print_circuits(struct printer *pr, const struct ldp_fec *fec,
			   const struct context *context)
{
	const struct ldp_advert *advert;
	unsigned int count = 0;

	SLIST_FOREACH(advert, &fec->adverts, list) {
		if (advert->context != context || advert->state != LDP_ADVERT_HELD ||
		    !ldp_is_circuit(advert->session) || advert->session->state == LDP_CLOSED)
			continue;
		if (!count++)
			print_array_begin(pr, "local");
		print_break(pr);
		print_object_begin(pr, "");
		print_peer(pr, "given-to", advert->session);
		print_number(pr, "label", "label", ldp_advert_label(advert));
		print_number(pr, "hop_count", "hop-count", advert->lsp->attrs->hop_count);
		print_object_end(pr);
	}
	if (count)
		print_array_end(pr);
}

static void print_remote(struct printer *pr, const struct ldp_plan *plan,
			 const struct ldp_binding *binding)
{
	const struct ldp_request *request = binding->request;

	print_break(pr);
	print_object_begin(pr, "");
	print_peer(pr, "peer", binding->session);
	if (binding->label != LABEL_NONE)
		print_label(pr, "label", "label", binding->label);
	print_flag(pr, "in_use", "in-use",
		   ldp_plan_want(plan, binding->context) && ldp_plan_uses(plan, binding));
	if (binding->rate)
		print_rate(pr, "bandwidth", "bandwidth", binding->rate);
	if (binding->attrs && binding->attrs->hop_count)
		print_number(pr, "hop_count", "hop-count", binding->attrs->hop_count);
	if (request && request->state == LDP_REQUEST_REFUSED)
		print_string(pr, "refused", "refused", LDP_STATUS_TEXT(request->status));
	else if (request)
		print_flag(pr, "requested", "requested", true);
	print_object_end(pr);
}

static void print_context(struct printer *pr, const struct ldp_plan *plan,
			  const struct context *context)
{
	const struct ldp_fec *fec = plan->fec;
	const struct ldp_lsp *lsp = ldp_lsp_find(fec, context);
	uint32_t head = fec->head ? ftn_label(&fec->head->offer) : LABEL_NONE;
	const struct ldp_binding *binding;
	char text[CONTEXT_TEXT_SIZE];

	print_record_begin(pr);
	print_string(pr, "prefix", "", PREFIX_TEXT(&fec->prefix));
	print_string(pr, "context", "context", context_format(text, context_spec(context)));
	if (lsp)
		print_label(pr, "local_label", "local-label", lsp->label);
	if (head != LABEL_NONE && ldp_plan_want(plan, context))
		print_number(pr, "head_label", "head-label", head);
	print_flag(pr, "egress", "egress", ldp_plan_ends(plan, context) && plan->want_count);
	print_circuits(pr, fec, context);
	print_array_begin(pr, "remote");
	SLIST_FOREACH(binding, &fec->bindings, list) {
		if (binding->context == context && binding->session->state != LDP_CLOSED)
			print_remote(pr, plan, binding);
	}
	print_array_end(pr);
	print_record_end(pr);
}

static bool is_first_of_context(const struct ldp_binding *binding)
{
	const struct ldp_binding *first = SLIST_FIRST(&binding->fec->bindings);

	while (first->context != binding->context)
		first = SLIST_NEXT(first, list);
	return first == binding;
}

static void print_fec(struct ldp *ldp, struct printer *pr, struct ldp_fec *fec)
{
	const struct ldp_binding *binding;
	struct ldp_plan plan;
	unsigned int i;

	ldp_plan_make(&plan, ldp, fec);
	for (i = 0; i < plan.want_count; i++)
		print_context(pr, &plan, plan.wants[i].context);
	SLIST_FOREACH(binding, &fec->bindings, list) {
		if (!ldp_plan_want(&plan, binding->context) && is_first_of_context(binding))
			print_context(pr, &plan, binding->context);
	}
	ldp_plan_free(&plan);
}

void ldp_print_prefix(struct ldp *ldp, struct printer *pr, const struct prefix *prefix)
{
	struct ldp_fec *fec = ldp_fec_find(ldp, prefix);

	if (fec)
		print_fec(ldp, pr, fec);
}

/* The cursor is the last serial shown. Only readers that overtake each other cause a search. */
bool ldp_print_bindings(struct ldp *ldp, struct printer *pr, uint64_t *cursor, unsigned int budget)
{
	struct ldp_fec *fec = *cursor && ldp->shown ? ldp->shown : TAILQ_FIRST(&ldp->fecs);

	while (fec && fec->serial > *cursor && TAILQ_PREV(fec, ldp_fecs, list))
		fec = TAILQ_PREV(fec, ldp_fecs, list);
	while (fec && fec->serial <= *cursor)
		fec = TAILQ_NEXT(fec, list);
	for (; fec && budget; fec = TAILQ_NEXT(fec, list), budget--) {
		print_fec(ldp, pr, fec);
		*cursor = fec->serial;
		ldp->shown = fec;
	}
	return fec;
}

static bool rate_is_refused(const struct ldp_plan *plan, const struct context *context)
{
	for (unsigned int i = 0; i < plan->hop_count; i++) {
		const struct ldp_binding *binding = ldp_binding_find(plan->fec, plan->next[i],
								     context);
		const struct ldp_request *request = binding ? binding->request : NULL;

		if (request && request->state == LDP_REQUEST_REFUSED &&
		    request->status == LDP_NO_LABELS)
			return true;
	}
	return false;
}

/* Why a rule builds no LSP for the plan's FEC, or NULL. */
static const char *rule_obstacle(const struct ldp_plan *plan, const struct context_spec *spec)
{
	const struct ldp_want *want = plan->wants, *end = want + plan->want_count;

	if (!plan->want_count)
		return "there is no route for exactly this prefix";
	while (want < end && memcmp(context_spec(want->context), spec, sizeof(*spec)) != 0)
		want++;
	if (want == end)
		return "this router is not the egress, and its next hop is not on demand";
	if (want->rate && rate_is_refused(plan, want->context))
		return "a link on the way has no room for the bandwidth";
	if (!want->viable && plan->edge && spec->type != CONTEXT_L_LSP)
		return "a label-controlled link takes only L-LSPs";
	if (!want->viable)
		return "the next hop has given no label";
	if (want->via && want->via->rate < want->rate)
		return "the next hop has not agreed to the bandwidth";
	return NULL;
}

void ldp_print_rule(struct ldp *ldp, struct printer *pr, const struct prefix *prefix,
		    const struct context_spec *spec)
{
	enum context_error error = context_check(ldp->router, spec);
	struct ldp_fec bare = { .prefix = *prefix };
	const char *reason = NULL;
	struct ldp_plan plan;

	if (error || !ldp->running) {
		reason = error ? context_error_text(error) : "LDP is not running";
	} else if (prefix->addr.family) {
		ldp_plan_make(&plan, ldp, ldp_fec_find(ldp, prefix) ?: &bare);
		reason = rule_obstacle(&plan, spec);
		ldp_plan_free(&plan);
	}
	print_string(pr, "state", "state", reason ? "down" : "up");
	if (reason)
		print_string(pr, "reason", "reason", reason);
}
