// SPDX-License-Identifier: GPL-2.0
/*
 * What can touch every CR-LSP at once: a lost session or link, new routes, new settings. Any number
 * of such events cost one more round of the LSPs, a slice at a time.
 */
#include "ldp/cr.h"

#define SLICE 256
#define SLICE_GAP 1
#define SETTLE_TIME 500

static bool label_is_outdated(const struct cr_lsp *lsp)
{
	const struct router_config *config = &lsp->ldp->router->config;
	uint32_t label = lsp->up.label, null = cr_null_label(lsp);

	if (label == LABEL_NONE || label_ifindex(lsp->ldp->router, label))
		return false;
	if (null != LABEL_NONE)
		return label != null;
	return label < config->label_min || label > config->label_max;
}

/* An LSP that works is not given up for a route by which no LSP can be made yet. */
static struct cr_fault way_review(const struct cr_lsp *lsp, bool *moved)
{
	struct cr_fault fault;
	struct cr_way way;

	if (lsp->way.session) {
		fault = cr_way_check(lsp, &lsp->way);
		if (fault.status || lsp->params.pinned)
			return fault;
	}
	fault = cr_way_find(lsp, &way);
	if (fault.status && (!fault.detail || fault.detail == CR_ENDS_AT_HEAD))
		return fault;
	if (fault.status && lsp->way.session)
		return CR_OK;
	/* The address at the end of the route has come to this router, or left it. */
	if (fault.status || !way.session != !lsp->way.session)
		return cr_fault(lsp, LDP_NO_ROUTE, 0);
	*moved = !cr_ways_equal(&way, &lsp->way);
	return CR_OK;
}

static void lsp_review(struct cr_lsp *lsp)
{
	struct cr_fault fault;
	bool moved = false;

	if (lsp->up.session && lsp->up.session->state == LDP_CLOSED) {
		cr_lsp_delete(lsp);
		return;
	}
	if (lsp->withdrawn)
		return;
	fault = way_review(lsp, &moved);
	if (!fault.status)
		fault = cr_policy_check(lsp, lsp->way.ifindex);
	/* The head end of a pinned LSP makes no new one while it has this. */
	if (!fault.status && lsp->params.pinned && label_is_outdated(lsp))
		fault = cr_fault(lsp, LDP_NO_ROUTE, CR_LABEL_LOST);
	if (fault.status) {
		cr_lsp_fail(lsp, fault);
		return;
	}
	if (cr_has_own_label(lsp) && lsp->model != lsp->ldp->router->config.model)
		cr_lsp_install(lsp);
	if (moved || label_is_outdated(lsp))
		cr_lsp_outdate(lsp, lsp->ldp->id.lsr);
}

static void sweep_slice(struct timer *timer)
{
	struct ldp *ldp = container_of(timer, struct ldp, cr.sweep);
	struct cr_table *table = &ldp->cr;
	struct cr_lsp *lsp;

	if (!table->next && table->again) {
		table->next = TAILQ_FIRST(&table->lsps);
		table->again = false;
	}
	for (unsigned int budget = SLICE; budget && table->next; budget--) {
		lsp = table->next;
		table->next = TAILQ_NEXT(lsp, list);
		lsp_review(lsp);
	}
	if (!table->next)
		ldp_sessions_reap(ldp);
	if (table->next || table->again)
		timer_start(&ldp->router->clock, timer, SLICE_GAP, sweep_slice);
}

void cr_sweep(struct ldp *ldp)
{
	if (!ldp->cr.count)
		return;
	ldp->cr.again = true;
	if (!timer_is_running(&ldp->cr.sweep))
		timer_start(&ldp->router->clock, &ldp->cr.sweep, 0, sweep_slice);
}

static void routes_settled(struct timer *timer)
{
	cr_sweep(container_of(timer, struct ldp, cr.settle));
}

void cr_routes_changed(struct ldp *ldp)
{
	if (ldp->cr.count && !timer_is_running(&ldp->cr.settle))
		timer_start(&ldp->router->clock, &ldp->cr.settle, SETTLE_TIME, routes_settled);
}
