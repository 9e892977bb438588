// SPDX-License-Identifier: GPL-2.0
/*
 * The rate of a FEC's L-LSP for EF (draft-wu-mpls-diff-ext-00 section 2.3): the sum of what the
 * upstream peers have been granted, and of this router's own. Each next hop's link must have room
 * for it, and a next hop that speaks the dialect must agree to it.
 *
 * Increases are tried one at a time, on top of that sum. So a refusal is known to be the
 * newcomer's, and the others keep what they had.
 */
#include <sys/param.h>

#include "ldp/fec.h"

/* The bandwidth towards one next hop. */
struct ldp_leg {
	struct ldp_merge *merge;
	struct claim *claim;
	int ifindex;
	struct addr via;
	bool kept;

	SLIST_ENTRY(ldp_leg) list;
};

/* It exists while it has legs. */
struct ldp_merge {
	struct ldp_fec *fec;
	struct ldp *ldp;

	SLIST_HEAD(, ldp_leg) legs;
	UT_hash_handle hh;
};

/* What a next hop says to a rate. Of several, the last in this order counts. */
enum verdict {
	VERDICT_YES,
	VERDICT_WAIT,
	VERDICT_NO,
	VERDICT_NOTHING, /* nor does it hold what has been granted */
};

static void leg_lost(struct claim **slot, enum claim_loss loss)
{
	const struct ldp_merge *merge = container_of(slot, struct ldp_leg, claim)->merge;

	ldp_fec_update(merge->ldp, merge->fec);
}

static void leg_print(struct claim *const *slot, struct printer *pr)
{
	const struct ldp_leg *leg = container_of(slot, const struct ldp_leg, claim);

	print_string(pr, "protocol", NULL, "ldp");
	print_string(pr, "prefix", "fec", PREFIX_TEXT(&leg->merge->fec->prefix));
}

static struct ldp_merge *merge_find(const struct ldp_plan *plan)
{
	struct ldp_merge *merge;

	HASH_FIND_PTR(plan->ldp->merges, &plan->fec, merge);
	return merge;
}

static struct ldp_leg *leg_get(const struct ldp_plan *plan, const struct nexthop *hop)
{
	struct ldp_merge *merge = merge_find(plan);
	struct ldp_leg *leg;

	if (!merge) {
		merge = xalloc(sizeof(*merge));
		merge->fec = plan->fec;
		merge->ldp = plan->ldp;
		HASH_ADD_PTR(plan->ldp->merges, fec, merge);
	}
	SLIST_FOREACH(leg, &merge->legs, list) {
		if (leg->ifindex == hop->ifindex && addr_equal(&leg->via, &hop->via))
			return leg;
	}
	leg = xalloc(sizeof(*leg));
	*leg = (struct ldp_leg){ merge, .ifindex = hop->ifindex, .via = hop->via };
	SLIST_INSERT_HEAD(&merge->legs, leg, list);
	return leg;
}

/* It preempts nothing, and nothing preempts it. */
static enum verdict leg_reserve(const struct ldp_plan *plan, const struct nexthop *hop,
				uint64_t rate)
{
	static const struct claim_ops ops = { leg_lost, leg_print };
	struct claim_request request = {
		.ops = &ops,
		.ifindex = hop->ifindex,
		.demand = { rate, .shares[MPLSDS_PSC_EF] = rate, .setup = PRIORITY_LOWEST },
	};
	struct ldp_leg *leg;

	if (!rate)
		return VERDICT_YES;
	leg = leg_get(plan, hop);
	leg->kept = true;
	if (rate <= DEMAND_MAX_RATE && !claim_set(plan->ldp->router, &leg->claim, &request))
		return VERDICT_YES;
	return leg->claim ? VERDICT_NO : VERDICT_NOTHING;
}

/* Lets go of those that have not been reserved since the last call. */
static void legs_sweep(const struct ldp_plan *plan)
{
	struct ldp_merge *merge = merge_find(plan);
	struct ldp_leg **link, *leg;

	if (!merge)
		return;
	for (link = &SLIST_FIRST(&merge->legs); *link;) {
		leg = *link;
		if (leg->kept) {
			leg->kept = false;
			link = &SLIST_NEXT(leg, list);
			continue;
		}
		*link = SLIST_NEXT(leg, list);
		claim_release(plan->ldp->router, &leg->claim);
		free(leg);
	}
	if (!SLIST_EMPTY(&merge->legs))
		return;
	HASH_DEL(plan->ldp->merges, merge);
	free(merge);
}

static bool request_is(const struct ldp_binding *binding, enum ldp_request_state state)
{
	return binding->request && binding->request->state == state;
}

/* Whether a request may be made now, in place of any that there is. */
static bool may_ask(const struct ldp_binding *binding)
{
	return !request_is(binding, LDP_REQUEST_SENT) && !request_is(binding, LDP_REQUEST_ABORTING);
}

/* Beyond a peer that speaks RFC 3270, no rate is known. */
static void binding_ask(struct ldp_binding *binding, uint64_t rate)
{
	bool wu_1998 = binding->session->wu_1998;

	if (!wu_1998)
		binding->rate = rate;
	if (!may_ask(binding))
		return;
	if (binding->label == LABEL_NONE || binding->rate != rate)
		ldp_request_make(binding, wu_1998 ? rate : 0);
	else
		ldp_request_end(binding);
}

/* The one that has a label or is to ask for one, or NULL. */
static struct ldp_binding *binding_get(const struct ldp_plan *plan, struct ldp_session *session,
				       struct context *context)
{
	struct ldp_binding *binding = ldp_binding_find(plan->fec, session, context);

	if (binding && binding->label != LABEL_NONE)
		return binding;
	if (!session || !ldp_request_is_wanted(plan, session, context))
		return NULL;
	return binding ?: ldp_binding_create(plan->fec, session, context);
}

/* A next hop that has given no label carries nothing, and is no reason to take a rate away. */
static enum verdict refusal(const struct ldp_binding *binding, enum verdict of_link)
{
	return binding->label == LABEL_NONE ? VERDICT_NO : MAX(of_link, VERDICT_NO);
}

/* @granted is the part of @rate that upstream peers have already. */
static enum verdict hop_follow(const struct ldp_plan *plan, unsigned int i, struct context *context,
			       uint64_t rate, uint64_t granted)
{
	struct ldp_binding *binding = binding_get(plan, plan->next[i], context);
	const struct nexthop *hop = &plan->route->hops[i];
	enum verdict verdict;

	if (!binding)
		return plan->egress ? leg_reserve(plan, hop, rate) : VERDICT_YES;
	if (request_is(binding, LDP_REQUEST_REFUSED)) {
		/* It gives no label at any rate, and is no way on. */
		if (binding->label == LABEL_NONE && binding->request->status != LDP_NO_LABELS)
			return VERDICT_YES;
		if (binding->request->rate == rate) {
			verdict = leg_reserve(plan, hop, MIN(binding->rate, rate));
			return refusal(binding,
				       binding->rate < granted ? VERDICT_NOTHING : verdict);
		}
	}
	verdict = leg_reserve(plan, hop, rate);
	if (verdict == VERDICT_YES) {
		binding_ask(binding, rate);
		return binding->label == LABEL_NONE || binding->rate < rate ? VERDICT_WAIT :
									      VERDICT_YES;
	}
	if (verdict == VERDICT_NOTHING && binding->rate) {
		binding_ask(binding, 0);
	} else if (may_ask(binding)) {
		/* As if the next hop had refused, so it is shown, and tried again. */
		ldp_request_make(binding, rate);
		ldp_request_refused(binding, LDP_NO_LABELS);
	}
	return refusal(binding, verdict);
}

/* Returns the sum, and the oldest that waits for more in *@trial. */
static uint64_t adverts_sum(const struct ldp_fec *fec, struct ldp_advert **trial)
{
	struct ldp_advert *advert;
	uint64_t sum = 0;

	SLIST_FOREACH(advert, &fec->adverts, list) {
		if (advert->state == LDP_ADVERT_NEW && !advert->pending)
			continue;
		sum += advert->rate;
		if (advert->wanted > advert->rate)
			*trial = advert;
	}
	return sum;
}

/* Their head ends ask again, and as many as fit are admitted. */
static bool adverts_shed(const struct ldp_fec *fec)
{
	struct ldp_advert *advert;
	bool shed = false;

	SLIST_FOREACH(advert, &fec->adverts, list) {
		if (!advert->rate)
			continue;
		if (advert->state == LDP_ADVERT_NEW)
			advert->rate = 0;
		else
			ldp_advert_withdraw(advert);
		shed = true;
	}
	return shed;
}

static bool binding_has_rate(const struct ldp_binding *binding)
{
	return binding->rate || (binding->request && binding->request->rate);
}

/* Gives back the rates of labels that are not in use. Returns whether another has one. */
static bool bindings_settle(const struct ldp_plan *plan)
{
	struct ldp_binding *binding;
	bool rated = false;

	SLIST_FOREACH(binding, &plan->fec->bindings, list) {
		if (!binding_has_rate(binding))
			continue;
		if (ldp_plan_want(plan, binding->context) &&
		    ldp_plan_is_next_hop(plan, binding->session))
			rated = true;
		else if (binding->label != LABEL_NONE)
			binding_ask(binding, 0);
	}
	return rated;
}

static bool want_follow(const struct ldp_plan *plan, const struct ldp_want *want, bool rated)
{
	enum verdict verdict = VERDICT_YES, own;
	struct ldp_advert *trial = NULL;
	uint64_t granted = adverts_sum(plan->fec, &trial);
	uint64_t rate = granted + (plan->egress ? 0 : want->rate);

	if (trial)
		rate += trial->wanted - trial->rate;
	for (unsigned int i = 0; (rate || rated) && i < plan->hop_count; i++) {
		own = hop_follow(plan, i, want->context, rate, granted);
		verdict = MAX(verdict, own);
	}
	if (!trial)
		return verdict == VERDICT_NOTHING && adverts_shed(plan->fec);
	if (verdict >= VERDICT_NO)
		ldp_advert_deny(trial);
	else if (verdict == VERDICT_YES && want->viable)
		ldp_advert_grant(trial);
	else
		return false;
	return true;
}

bool ldp_merge_update(const struct ldp_plan *plan)
{
	bool rated = bindings_settle(plan), changed = false;

	for (const struct ldp_want *want = plan->wants; want < plan->wants + plan->want_count;
	     want++) {
		if (context_is_ef(context_spec(want->context)))
			changed = want_follow(plan, want, rated);
	}
	legs_sweep(plan);
	return changed;
}
