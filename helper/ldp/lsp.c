// SPDX-License-Identifier: GPL-2.0
/* This router's own labels, and the forwarding state of a FEC. */
#include <sys/param.h>

#include "ldp/fec.h"

static bool lsp_is_null(const struct ldp_lsp *lsp)
{
	return lsp->label < MPLS_LABEL_FIRST_UNRESERVED;
}

static bool lsp_is_circuit(const struct ldp_lsp *lsp)
{
	return lsp->label != label_value(lsp->label);
}

/* A Withdraw or a Release names no context, so only the plain E-LSP can have a null label. */
static uint32_t null_label(const struct ldp_plan *plan, const struct context *context)
{
	if (context || !plan->edge)
		return LABEL_NONE;
	return router_null_label(plan->ldp->router, NULL, plan->fec->prefix.addr.family);
}

struct ldp_lsp *ldp_lsp_find(const struct ldp_fec *fec, const struct context *context)
{
	struct ldp_lsp *lsp;

	SLIST_FOREACH(lsp, &fec->lsps, list) {
		if (lsp->context == context && !lsp->retired && !lsp_is_circuit(lsp))
			break;
	}
	return lsp;
}

struct ldp_lsp *ldp_lsp_get(const struct ldp_plan *plan, const struct ldp_advert *advert)
{
	struct context *context = advert->context;
	struct ldp_lsp *lsp = NULL;
	uint32_t label;

	if (!ldp_is_circuit(advert->session))
		lsp = ldp_lsp_find(plan->fec, context);
	if (!lsp) {
		label = null_label(plan, context);
		if (label == LABEL_NONE)
			label = ldp_label_alloc(advert->session);
		if (label == LABEL_NONE)
			return NULL;
		lsp = xalloc(sizeof(*lsp));
		lsp->fec = plan->fec;
		lsp->context = context_hold(context);
		lsp->label = label;
		SLIST_INSERT_HEAD(&plan->fec->lsps, lsp, list);
		if (!lsp_is_null(lsp))
			HASH_ADD(hh, plan->ldp->lsps, label, sizeof(lsp->label), lsp);
	}
	lsp->users++;
	return lsp;
}

static struct ldp_hops hops_copy(const struct nexthop *hops, unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		context_hold(hops[i].context);
	return (struct ldp_hops){ xcopy(hops, count * sizeof(*hops)), count };
}

/* Only once the kernel has been told to stop using their contexts. */
static void hops_free(struct router *router, struct ldp_hops *hops)
{
	while (hops->count)
		context_put(router, hops->items[--hops->count].context);
	free(hops->items);
	hops->items = NULL;
}

static void lsp_uninstall(struct router *router, struct ldp_lsp *lsp)
{
	if (lsp->installed)
		forward_del(router, lsp->label);
	lsp->installed = false;
	hops_free(router, &lsp->hops);
}

void ldp_lsp_put(struct ldp *ldp, struct ldp_lsp *lsp)
{
	if (--lsp->users)
		return;
	lsp_uninstall(ldp->router, lsp);
	if (!lsp_is_null(lsp)) {
		HASH_DEL(ldp->lsps, lsp);
		label_free(ldp->router, lsp->label);
	}
	SLIST_REMOVE(&lsp->fec->lsps, lsp, ldp_lsp, list);
	context_put(ldp->router, lsp->context);
	free(lsp->attrs);
	free(lsp);
}

/* Another label is tried after a pause, in case the kernel refuses them all. */
bool ldp_label_lost(struct ldp *ldp, uint32_t label)
{
	struct ldp_advert *advert;
	struct ldp_lsp *lsp;

	HASH_FIND(hh, ldp->lsps, &label, sizeof(label), lsp);
	if (!lsp)
		return false;
	lsp->retired = true;
	lsp_uninstall(ldp->router, lsp);
	SLIST_FOREACH(advert, &lsp->fec->adverts, list) {
		if (advert->lsp == lsp)
			ldp_famine_start(advert->session);
	}
	ldp_fec_update(ldp, lsp->fec);
	return true;
}

void ldp_lsps_retire(const struct ldp_plan *plan)
{
	const struct ldp_want *want;
	struct ldp_lsp *lsp;

	SLIST_FOREACH(lsp, &plan->fec->lsps, list) {
		want = ldp_plan_want(plan, lsp->context);
		if (!want || !want->viable ||
		    null_label(plan, lsp->context) != (lsp_is_null(lsp) ? lsp->label : LABEL_NONE))
			lsp->retired = true;
	}
}

/* Appends the next hops that have given a label for @context, and returns the new count. */
static unsigned int hops_add(const struct ldp_plan *plan, struct context *context,
			     struct nexthop *hops, unsigned int count)
{
	const struct ldp_binding *binding;
	unsigned int i;

	for (i = 0; i < plan->hop_count && count < MPLSDS_MAX_NEXTHOPS; i++) {
		binding = ldp_binding_find(plan->fec, plan->next[i], context);
		if (!binding || binding->label == LABEL_NONE)
			continue;
		hops[count] = plan->route->hops[i];
		nexthop_set_label(&hops[count], binding->label, context);
		hops[count].switches = ldp_attrs_switches(binding->session, binding->attrs);
		/* A null label has no context, and must not draw other classes. */
		if (context && !hops[count].context)
			hops[count].pscs = context_pscs(&context->spec);
		count++;
	}
	return count;
}

/*
 * All of the FEC's LSPs, for the PHB to choose among (RFC 3270 section 2.4). The module ranks a
 * next hop without a label below any LSP that carries DF, so implicit null is given the classes
 * that the others lack.
 */
static unsigned int hops_all(const struct ldp_plan *plan, struct nexthop *hops)
{
	unsigned int i, plain, count;
	uint32_t taken = 0;

	if (!plan->want_count)
		return 0;
	plain = hops_add(plan, NULL, hops, 0);
	for (i = 1, count = plain; i < plan->want_count; i++) {
		if (plan->wants[i].via)
			taken |= context_pscs(&plan->wants[i].context->spec);
		count = hops_add(plan, plan->wants[i].context, hops, count);
	}
	for (i = 0; i < plain && taken & BIT(MPLSDS_PSC_DF); i++) {
		if (!hops[i].label_count)
			hops[i].pscs = PSC_ALL & ~taken;
	}
	return count;
}

/* With no next hop the label is popped, and the packet routed. */
static void lsp_install(struct router *router, struct ldp_lsp *lsp, const struct nexthop *hops,
			unsigned int count)
{
	struct forwarding entry = {
		.label = lsp->label,
		.context = lsp->context,
		.model = router->config.model,
		.count = count,
		.hops = hops,
	};
	struct ldp_hops old = lsp->hops;

	if (lsp->installed && lsp->model == entry.model &&
	    nexthops_equal(old.items, old.count, hops, count))
		return;
	lsp->installed = true;
	lsp->model = entry.model;
	lsp->hops = hops_copy(hops, count);
	forward_set(router, &entry);
	hops_free(router, &old);
}

/*
 * Section 3.4.4.1, for a label on a label-controlled link. The count starts again at each router
 * that takes its own hop from the TTL, as a pure switch does if any way on needs the shim.
 */
static uint8_t circuit_hop_count(const struct ldp_plan *plan, const struct ldp_lsp *lsp)
{
	struct router *router = plan->ldp->router;
	const struct link *link = link_find(router, label_ifindex(router, lsp->label));
	const struct ldp_binding *binding;
	uint8_t longest = 0;

	if (plan->egress || !link || !link->state.labels.pure_switch)
		return 1;
	SLIST_FOREACH(binding, &plan->fec->bindings, list) {
		if (binding->context != lsp->context || !ldp_plan_uses(plan, binding))
			continue;
		if (!ldp_is_circuit(binding->session))
			return 1;
		if (binding->attrs)
			longest = MAX(longest, binding->attrs->hop_count);
	}
	return ldp_hop_count_next(longest);
}

/* LMp.22 to LMp.27 */
static void lsp_update_attrs(const struct ldp_plan *plan, struct ldp_lsp *lsp)
{
	const struct ldp_binding *via = ldp_plan_want(plan, lsp->context)->via;
	struct ldp_attrs *attrs = ldp_attrs_next(plan->ldp, via ? via->attrs : NULL,
						 ldp_plan_ends(plan, lsp->context),
						 plan->ldp->config.loop_detection);
	struct ldp_advert *advert;
	bool changed;

	if (lsp_is_circuit(lsp))
		attrs = ldp_attrs_count(attrs, circuit_hop_count(plan, lsp));
	changed = !ldp_attrs_equal(attrs, lsp->attrs);
	free(lsp->attrs);
	lsp->attrs = attrs;
	if (!changed)
		return;
	SLIST_FOREACH(advert, &plan->fec->adverts, list) {
		if (advert->lsp == lsp && advert->state == LDP_ADVERT_HELD)
			ldp_advert_queue(advert);
	}
}

static void head_update(struct router *router, struct ldp_fec *fec, const struct nexthop *hops,
			unsigned int count)
{
	struct ldp_head *head = fec->head;
	struct ldp_hops old;

	if (!head && !count)
		return;
	if (!head)
		head = xalloc(sizeof(*head));
	old = head->hops;
	if (head->offer.model == router->config.model &&
	    nexthops_equal(old.items, old.count, hops, count) && fec->head)
		return;

	if (count) {
		head->hops = hops_copy(hops, count);
		head->offer.hops = head->hops.items;
		head->offer.count = count;
		head->offer.model = router->config.model;
		ftn_offer(router, &head->offer, &fec->prefix);
		fec->head = head;
	} else {
		ftn_withdraw(router, &head->offer);
		free(head);
		fec->head = NULL;
	}
	hops_free(router, &old);
}

/* A label that is being withdrawn goes on delivering, by IP, until it is released. */
void ldp_lsps_install(const struct ldp_plan *plan)
{
	struct nexthop all[MPLSDS_MAX_NEXTHOPS], like[MPLSDS_MAX_NEXTHOPS];
	struct router *router = plan->ldp->router;
	unsigned int count = hops_all(plan, all);
	struct ldp_lsp *lsp;

	head_update(router, plan->fec, all, count);
	SLIST_FOREACH(lsp, &plan->fec->lsps, list) {
		if (!lsp->retired)
			lsp_update_attrs(plan, lsp);
		if (lsp_is_null(lsp))
			continue;
		if (lsp->retired && (!plan->routed || !lsp->installed))
			lsp_uninstall(router, lsp);
		else if (lsp->retired)
			lsp_install(router, lsp, NULL, 0);
		else if (lsp->context)
			lsp_install(router, lsp, like, hops_add(plan, lsp->context, like, 0));
		else
			lsp_install(router, lsp, all, plan->wants[0].via ? count : 0);
	}
}
