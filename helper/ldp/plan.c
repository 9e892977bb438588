// SPDX-License-Identifier: GPL-2.0
/*
 * Which LSPs a FEC should have here.
 *
 * The plain E-LSP follows the control mode (section 2.6.1). Any other context is always ordered: it
 * gets a label only at the egress, or where a next hop has given one for the very same context. So
 * LSPs merge only with their like (RFC 3270 sections 3.6 and 4.6), and where a router on the way
 * lacks a context, the head end knows, and sends those classes by another LSP.
 *
 * No E-LSP crosses a label-controlled link, so the plain one ends at the router before it.
 */
#include "ldp/fec.h"

bool ldp_plan_is_next_hop(const struct ldp_plan *plan, const struct ldp_session *session)
{
	unsigned int i;

	for (i = 0; i < plan->hop_count; i++) {
		if (plan->next[i] == session)
			return true;
	}
	return false;
}

bool ldp_plan_uses(const struct ldp_plan *plan, const struct ldp_binding *binding)
{
	return binding->label != LABEL_NONE && ldp_plan_is_next_hop(plan, binding->session);
}

static unsigned int want_index(const struct ldp_plan *plan, const struct context *context)
{
	unsigned int i = 0;

	while (i < plan->want_count && plan->wants[i].context != context)
		i++;
	return i;
}

const struct ldp_want *ldp_plan_want(const struct ldp_plan *plan, const struct context *context)
{
	unsigned int i = want_index(plan, context);

	return i < plan->want_count ? &plan->wants[i] : NULL;
}

/* NULL if the FEC has too many contexts, or the router does not support this one any more. */
static struct ldp_want *want_add(struct ldp_plan *plan, struct context *context)
{
	unsigned int i = want_index(plan, context);

	if (i == LDP_MAX_CONTEXTS || context_check(plan->ldp->router, context_spec(context)))
		return NULL;
	if (i == plan->want_count)
		plan->wants[plan->want_count++] = (struct ldp_want){ context_hold(context) };
	return &plan->wants[i];
}

/* Section 2.6.1.2 says who is an egress. */
static void plan_route(struct ldp_plan *plan)
{
	const struct prefix *prefix = &plan->fec->prefix;
	bool ahead = false, shim_ahead = false;
	unsigned int i;

	plan->routed = ldp_prefix_is_own(plan->ldp, prefix);
	if (!plan->routed)
		plan->route = route_find(plan->ldp->router, prefix);
	if (plan->route) {
		plan->hop_count = plan->route->count;
		plan->routed = plan->hop_count;
	}
	for (i = 0; plan->route && i < plan->hop_count; i++) {
		const struct nexthop *hop = &plan->route->hops[i];
		bool inside = false;

		plan->next[i] = ldp_session_of_hop(plan->ldp, hop, prefix->addr.family, &inside);
		ahead |= inside;
		shim_ahead |= inside && !ldp_link_is_circuit(plan->ldp, hop->ifindex);
	}
	plan->egress = plan->routed && !ahead;
	plan->edge = plan->routed && !shim_ahead;
}

/* Whether another router has made a FEC of it: so "fec add" on one router is enough. */
static bool is_signaled(const struct ldp_plan *plan)
{
	const struct ldp_binding *binding;
	const struct ldp_advert *advert;

	if (plan->ldp->config.filter != LDP_FILTER_HOSTS)
		return false;
	SLIST_FOREACH(binding, &plan->fec->bindings, list) {
		if (binding->announced && ldp_plan_uses(plan, binding))
			return true;
	}
	SLIST_FOREACH(advert, &plan->fec->adverts, list) {
		if (advert->asked && (advert->context || advert->session->on_demand))
			return true;
	}
	return false;
}

/* A rule acts at the egress, and at a head end that gets its labels on demand. */
static void plan_rules(struct ldp_plan *plan, const struct ldp_rules *rules)
{
	const struct ldp_rule *rule;
	bool acts = plan->egress;
	struct ldp_want *want;
	unsigned int i;

	for (i = 0; i < plan->hop_count; i++)
		acts |= plan->next[i] && plan->next[i]->proposed_on_demand;
	if (!rules || !acts)
		return;
	SLIST_FOREACH(rule, &rules->list, list) {
		want = want_add(plan, rule->context);
		if (want) {
			/* A prefix's own rule comes first. */
			want->rate = want->ruled ? want->rate : rule->rate;
			want->ruled = true;
			want->announce = true;
		}
	}
}

static unsigned int path_length(const struct ldp_binding *binding)
{
	return binding->attrs ? binding->attrs->hop_count + binding->attrs->path_size : 0;
}

static void plan_requests(struct ldp_plan *plan, bool pending)
{
	const struct ldp_advert *advert;
	struct ldp_want *want;

	SLIST_FOREACH(advert, &plan->fec->adverts, list) {
		want = advert->asked && advert->pending == pending ?
			       want_add(plan, advert->context) :
			       NULL;
		if (want)
			want->asked = true;
	}
}

/* New requests come last, so that at the limit they displace nothing. */
static void plan_wants(struct ldp_plan *plan)
{
	const struct ldp_binding *binding;
	struct ldp_want *want;

	plan->wants[plan->want_count++] = (struct ldp_want){ .announce = true };
	plan_rules(plan, ldp_rules_find(plan->ldp, &plan->fec->prefix));
	plan_rules(plan, ldp_rules_find(plan->ldp, NULL));
	plan_requests(plan, false);
	SLIST_FOREACH(binding, &plan->fec->bindings, list) {
		want = binding->announced && ldp_plan_uses(plan, binding) ?
			       want_add(plan, binding->context) :
			       NULL;
		if (want)
			want->announce = true;
	}
	plan_requests(plan, true);

	SLIST_FOREACH(binding, &plan->fec->bindings, list) {
		want = plan->wants + want_index(plan, binding->context);
		if (want < plan->wants + plan->want_count && ldp_plan_uses(plan, binding) &&
		    (!want->via || path_length(binding) > path_length(want->via)))
			want->via = binding;
	}
	for (want = plan->wants; want < plan->wants + plan->want_count; want++)
		want->viable = ldp_plan_ends(plan, want->context) || want->via ||
			       (!want->context && !plan->ldp->config.ordered);
}

void ldp_plan_make(struct ldp_plan *plan, struct ldp *ldp, struct ldp_fec *fec)
{
	/* The arrays are large, and most FECs of a large table use neither. */
	memset(plan, 0, offsetof(struct ldp_plan, next));
	plan->ldp = ldp;
	plan->fec = fec;
	if (ldp->running)
		plan_route(plan);
	if (!plan->routed)
		return;
	plan->selected = ldp_prefix_is_selected(ldp, &fec->prefix);
	if (plan->selected || is_signaled(plan))
		plan_wants(plan);
}

void ldp_plan_free(struct ldp_plan *plan)
{
	while (plan->want_count)
		context_put(plan->ldp->router, plan->wants[--plan->want_count].context);
}
