// SPDX-License-Identifier: GPL-2.0
/*
 * The label spaces that this router gives labels from (section 2.2.1). A session on a
 * label-controlled link has that link's, and runs out of labels by itself. All others share the
 * router's.
 */
#include "ldp/fec.h"

#define FAMINE_TIME SECONDS(2)

/* Labels are given in turn, so the first to come up again ends the search. */
static uint32_t part_take(const struct ldp_session *session, const struct ldp_range_part *part)
{
	struct router *router = session->ldp->router;
	uint32_t label, first = LABEL_NONE;

	for (;;) {
		label = label_alloc_on(router, session->space.ifindex, part->min, part->max);
		if (label == LABEL_NONE ||
		    ldp_range_allows(&session->range, label_value(label), true))
			return label;
		label_free(router, label);
		if (label == first)
			return LABEL_NONE;
		if (first == LABEL_NONE)
			first = label;
	}
}

static uint32_t link_label_take(const struct ldp_session *session)
{
	uint32_t label = LABEL_NONE;

	for (unsigned int i = 0; i < session->range.count && label == LABEL_NONE; i++)
		label = part_take(session, &session->range.parts[i]);
	return label;
}

/* Takes a label that was tried for. If there was none, @famine runs again. */
static bool famine_is_over(struct ldp *ldp, uint32_t label, struct timer *famine, timer_fn *again)
{
	if (label == LABEL_NONE) {
		timer_start(&ldp->router->clock, famine, FAMINE_TIME, again);
		return false;
	}
	label_free(ldp->router, label);
	ldp_sweep(ldp);
	return true;
}

/* A.1.13 */
static void plenty_tell(struct ldp_session *session)
{
	if (session->told_starved)
		ldp_notify(session, LDP_LABELS_AVAILABLE, NULL);
	session->told_starved = false;
}

static void router_famine_due(struct timer *timer)
{
	struct ldp *ldp = container_of(timer, struct ldp, famine);
	struct ldp_session *session;

	if (!famine_is_over(ldp, label_alloc(ldp->router), timer, router_famine_due))
		return;
	TAILQ_FOREACH(session, &ldp->operational, list) {
		if (!ldp_is_circuit(session))
			plenty_tell(session);
	}
}

static void link_famine_due(struct timer *timer)
{
	struct ldp_session *session = container_of(timer, struct ldp_session, famine);

	if (famine_is_over(session->ldp, link_label_take(session), timer, link_famine_due))
		plenty_tell(session);
}

void ldp_famine_start(struct ldp_session *session)
{
	struct ldp *ldp = session->ldp;

	if (!ldp_is_circuit(session))
		timer_start(&ldp->router->clock, &ldp->famine, FAMINE_TIME, router_famine_due);
	else if (session->state != LDP_CLOSED)
		timer_start(&ldp->router->clock, &session->famine, FAMINE_TIME, link_famine_due);
}

bool ldp_has_famine(const struct ldp_session *session)
{
	return timer_is_running(ldp_is_circuit(session) ? &session->famine : &session->ldp->famine);
}

/* To search a full range is slow, so it is not done for each FEC. */
uint32_t ldp_label_alloc(struct ldp_session *session)
{
	bool circuit = ldp_is_circuit(session), famine = ldp_has_famine(session);
	struct ldp *ldp = session->ldp;
	uint32_t label = LABEL_NONE;

	if (!famine)
		label = circuit ? link_label_take(session) : label_alloc(ldp->router);
	if (label != LABEL_NONE)
		return label;
	ldp->counters[LDP_COUNT_NO_LABEL]++;
	if (!famine) {
		router_log_limited(ldp->router, "ldp: no free label%s%s", circuit ? " on " : "",
				   circuit ? link_name(ldp->router, session->space.ifindex) : "");
		ldp_famine_start(session);
	}
	return label;
}

struct ldp_space ldp_space_of(struct router *router, const struct link *link)
{
	uint32_t base;

	if (!link || !link->state.labels.min)
		return (struct ldp_space){};
	base = label_on(router, link->state.ifindex, 0);
	return (struct ldp_space){
		.labels = link->state.labels,
		.ifindex = link->state.ifindex,
		.id = base == LABEL_NONE ? 0 : base / LABEL_COUNT,
	};
}

bool ldp_link_is_circuit(const struct ldp *ldp, int ifindex)
{
	const struct link *link = link_find(ldp->router, ifindex);

	return link && link->state.labels.min;
}
