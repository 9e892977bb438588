// SPDX-License-Identifier: GPL-2.0
/* How a CR-LSP ends (sections 3.4, 3.5 and 4.4). */
#include "ldp/cr.h"

/* Lets go of everything but the upstream side and its label. */
static void lsp_vacate(struct cr_lsp *lsp, struct cr_fault fault)
{
	struct router *router = lsp->ldp->router;

	if (lsp->withdrawn)
		return;
	if (cr_has_own_label(lsp))
		forward_del(router, lsp->up.label);
	if (lsp->down.label != LABEL_NONE)
		cr_side_send(&lsp->down, LDP_RELEASE, fault);
	else if (lsp->down.request_id)
		cr_side_send(&lsp->down, LDP_ABORT, CR_OK);
	cr_side_detach(&lsp->down);
	lsp->way = (struct cr_way){};
	claim_release(router, &lsp->claim);
	if (lsp->up.session)
		ldp_map_unuse(lsp->up.session, lsp->context);
	context_put(router, lsp->context);
	lsp->context = NULL;
	lsp->withdrawn = true;
}

void cr_lsp_delete(struct cr_lsp *lsp)
{
	struct router *router = lsp->ldp->router;

	lsp_vacate(lsp, CR_OK);
	if (cr_has_own_label(lsp))
		label_free(router, lsp->up.label);
	cr_side_detach(&lsp->up);
	timer_stop(&router->clock, &lsp->timer);
	cr_lsp_free(lsp);
}

static void release_missed(struct timer *timer)
{
	cr_lsp_delete(container_of(timer, struct cr_lsp, timer));
}

static void fault_log(const struct cr_lsp *lsp, struct cr_fault fault)
{
	struct addr ingress = addr_from_v4(lsp->params.id.ingress);
	char text[TUNNEL_REASON_SIZE];

	router_log_limited(lsp->ldp->router, "ldp: CR-LSP %u from %s is %s here: %s",
			   lsp->params.id.local, ADDR_TEXT(&ingress),
			   cr_is_pending(lsp) ? "refused" : "given up", cr_fault_text(text, fault));
}

void cr_lsp_fail(struct cr_lsp *lsp, struct cr_fault fault)
{
	struct ldp_session *session = lsp->up.session;

	if (lsp->head) {
		cr_head_down(lsp, fault);
		return;
	}
	if (fault.origin == lsp->ldp->id.lsr)
		fault_log(lsp, fault);
	if (!cr_is_pending(lsp)) {
		lsp_vacate(lsp, fault);
		cr_side_send(&lsp->up, LDP_WITHDRAW, fault);
		timer_start(&lsp->ldp->router->clock, &lsp->timer, LDP_RELEASE_TIME,
			    release_missed);
		return;
	}
	cr_notify(lsp, fault);
	/* Another router's lack of labels must not stop the peer from asking this one. */
	if (fault.status == LDP_NO_LABELS && !session->told_starved)
		ldp_notify(session, LDP_LABELS_AVAILABLE, NULL);
	lsp_vacate(lsp, fault);
	cr_lsp_delete(lsp);
}

void cr_lsps_clear(struct ldp *ldp)
{
	struct cr_lsp *lsp, *next;

	for (lsp = TAILQ_FIRST(&ldp->cr.lsps); lsp; lsp = next) {
		next = TAILQ_NEXT(lsp, list);
		cr_lsp_delete(lsp);
	}
}

void cr_label_lost(struct ldp *ldp, uint32_t label)
{
	const struct ldp_msg about = { .label = label_value(label) };
	struct ldp_session *session;

	TAILQ_FOREACH(session, &ldp->operational, list) {
		struct cr_lsp *lsp = cr_lsp_of_label(session, true, &about);

		if (lsp && lsp->up.label == label && !lsp->withdrawn)
			cr_lsp_fail(lsp, cr_fault(lsp, LDP_NO_ROUTE, CR_LABEL_LOST));
	}
}

/*
 * Only the head end may modify an LSP (RFC 3214 section 3.2), and no message asks it to. So this
 * one is private. Once is enough, since a tunnel goes on trying until it has a new LSP.
 */
void cr_lsp_outdate(struct cr_lsp *lsp, uint32_t origin)
{
	lsp->outdated = true;
	if (lsp->reported || cr_is_pending(lsp))
		return;
	lsp->reported = true;
	if (lsp->head)
		tunnel_lsp_reroute(lsp->head);
	else
		cr_notify(lsp, (struct cr_fault){ .status = LDP_REROUTE, .origin = origin });
}
