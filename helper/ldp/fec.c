// SPDX-License-Identifier: GPL-2.0
/* Updating a FEC, and the sweep that takes a change of wide effect through them all in slices. */
#include "ldp/cr.h"

#define SLICE 2048
/* Not 0, so that the driver gets its turn between two slices. */
#define SLICE_GAP 1

void ldp_fec_update(struct ldp *ldp, struct ldp_fec *fec)
{
	struct ldp_plan plan;

	ldp_bindings_expire(ldp, fec);
	ldp_adverts_expire(fec);
	for (;;) {
		ldp_plan_make(&plan, ldp, fec);
		ldp_lsps_retire(&plan);
		if (!ldp_merge_update(&plan) && !ldp_adverts_update(&plan))
			break;
		ldp_plan_free(&plan);
	}
	ldp_lsps_install(&plan);
	ldp_bindings_update(&plan);
	ldp_requests_update(&plan);
	ldp_plan_free(&plan);
	if (!plan.selected && SLIST_EMPTY(&fec->bindings) && SLIST_EMPTY(&fec->adverts))
		ldp_fec_free(ldp, fec);
}

void ldp_prefix_update(struct ldp *ldp, const struct prefix *prefix)
{
	struct ldp_fec *fec = ldp_prefix_is_selected(ldp, prefix) ? ldp_fec_get(ldp, prefix) :
								    ldp_fec_find(ldp, prefix);

	if (fec)
		ldp_fec_update(ldp, fec);
}

void ldp_wildcard_start(struct ldp_session *session, const struct ldp_msg *msg,
			const struct ldp_element *element)
{
	session->wildcard = (struct ldp_wildcard){
		.type = msg->type,
		.family = element->prefix.addr.family,
		.label = ldp_has(msg, LDP_TLV_LABEL) ? msg->label : LABEL_NONE,
		.pass = ldp_sweep(session->ldp),
	};
	if (element->type == LDP_FEC_WILDCARD)
		cr_wildcard_receive(session, msg);
}

bool ldp_wildcard_covers(const struct ldp_session *session, uint16_t type,
			 const struct ldp_fec *fec, uint32_t label)
{
	const struct ldp_wildcard *wildcard = &session->wildcard;

	return wildcard->type == type &&
	       (!wildcard->family || wildcard->family == fec->prefix.addr.family) &&
	       (wildcard->label == LABEL_NONE || wildcard->label == label);
}

/* A.1.5: a label is out of use before it is released. The peer was not read meanwhile. */
static void wildcard_end(struct ldp_session *session)
{
	struct ldp_wildcard *wildcard = &session->wildcard;
	struct prefix all = { .addr.family = wildcard->family };
	struct ldp_msg release = ldp_label_msg(LDP_RELEASE, &all, wildcard->label);

	release.element.type = wildcard->family ? LDP_FEC_TYPED_WILDCARD : LDP_FEC_WILDCARD;
	if (wildcard->type == LDP_WITHDRAW)
		ldp_send(session, &release);
	wildcard->type = 0;
	ldp_session_heard(session);
	ldp_resume(session);
}

static void pass_done(struct ldp *ldp)
{
	struct ldp_session *session;

	TAILQ_FOREACH(session, &ldp->operational, list) {
		if (session->wildcard.type && session->wildcard.pass <= ldp->sweep.started)
			wildcard_end(session);
	}
	ldp_sessions_reap(ldp);
}

static void routes_scan(struct ldp *ldp)
{
	struct ldp_sweep *sweep = &ldp->sweep;
	const struct route *route;
	unsigned int budget;

	for (budget = SLICE; budget && sweep->scan; budget--) {
		route = route_after(ldp->router, &sweep->scanned);
		sweep->scan = route;
		if (route) {
			sweep->scanned = route->prefix;
			ldp_prefix_update(ldp, &sweep->scanned);
		}
	}
}

static void fecs_visit(struct ldp *ldp)
{
	struct ldp_sweep *sweep = &ldp->sweep;
	unsigned int budget;
	struct ldp_fec *fec;

	if (!sweep->passing) {
		sweep->passing = true;
		sweep->started++;
		sweep->next = TAILQ_FIRST(&ldp->fecs);
	}
	for (budget = SLICE; budget && sweep->next; budget--) {
		fec = sweep->next;
		sweep->next = TAILQ_NEXT(fec, list);
		ldp_fec_update(ldp, fec);
	}
	if (!sweep->next) {
		sweep->passing = false;
		pass_done(ldp);
	}
}

static void sweep_slice(struct timer *timer)
{
	struct ldp *ldp = container_of(timer, struct ldp, sweep.timer);
	struct ldp_sweep *sweep = &ldp->sweep;

	routes_scan(ldp);
	if (sweep->passing || sweep->started < sweep->wanted)
		fecs_visit(ldp);
	if (sweep->scan || sweep->passing || sweep->started < sweep->wanted)
		timer_start(&ldp->router->clock, timer, SLICE_GAP, sweep_slice);
}

uint64_t ldp_sweep(struct ldp *ldp)
{
	if (!timer_is_running(&ldp->sweep.timer))
		timer_start(&ldp->router->clock, &ldp->sweep.timer, SLICE_GAP, sweep_slice);
	cr_sweep(ldp);
	ldp->sweep.wanted = ldp->sweep.started + 1;
	return ldp->sweep.wanted;
}

void ldp_sweep_routes(struct ldp *ldp)
{
	ldp->sweep.scan = true;
	ldp->sweep.scanned = (struct prefix){};
	ldp_sweep(ldp);
}
