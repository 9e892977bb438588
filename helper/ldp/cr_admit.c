// SPDX-License-Identifier: GPL-2.0
/*
 * A CR-LSP's bandwidth (section 4.3.2). The Request reserves what is free. What has to be taken
 * from others waits for the Mapping, so that none is preempted for an LSP that fails further on.
 */
#include <sys/param.h>

#include "ldp/cr.h"

static void claim_lost(struct claim **slot, enum claim_loss loss)
{
	struct cr_lsp *lsp = container_of(slot, struct cr_lsp, claim);

	lsp->ldp->counters[LDP_COUNT_CR_PREEMPTED]++;
	cr_lsp_fail(lsp, cr_fault(lsp, LDP_PREEMPTED, loss));
}

uint64_t cr_rate(const struct cr_lsp *lsp)
{
	uint64_t rate;

	cr_traffic_rate(&lsp->params.traffic, &rate);
	return rate;
}

/* RFC 3214 section 3.1: only the difference is reserved for a modification. */
static struct claim_request request_of(const struct cr_lsp *lsp, int ifindex)
{
	static const struct claim_ops ops = { claim_lost, cr_claim_print };
	struct claim_request request = {
		.ops = &ops,
		.ifindex = ifindex,
		.demand = { .class_type = lsp->params.class_type,
			    .setup = lsp->params.setup,
			    .hold = lsp->params.hold },
	};
	const struct cr_lsp *sibling;

	demand_set_rate(&request.demand, cr_rate(lsp), context_spec(lsp->context));
	TAILQ_FOREACH(sibling, &lsp->group->lsps, siblings) {
		if (sibling != lsp && claim_is_on(sibling->claim, ifindex))
			request.partner = sibling->claim;
	}
	return request;
}

struct cr_fault cr_policy_check(const struct cr_lsp *lsp, int ifindex)
{
	struct claim_request request = request_of(lsp, ifindex);
	const struct context_spec *context = context_spec(lsp->context);
	enum context_error refusal = context_check(lsp->ldp->router, context);
	enum class_error error;

	if (refusal)
		return cr_fault(lsp, LDP_DIFFSERV_STATUS + refusal, 0);
	request.demand.setup = lsp->params.setup;
	error = policy_check(lsp->ldp->router, ifindex, &request.demand, context);
	return error ? cr_fault(lsp, LDP_UNSUPPORTED_CLASS_TYPE, error) : CR_OK;
}

uint64_t cr_link_merit(const struct cr_lsp *lsp, int ifindex)
{
	struct claim_request request = request_of(lsp, ifindex);
	const struct router *router = lsp->ldp->router;

	if (cr_policy_check(lsp, ifindex).status)
		return 0;
	if (claim_try(router, NULL, &request))
		return claim_room(router, NULL, &request);
	request.demand.setup = PRIORITY_LOWEST;
	return claim_try(router, NULL, &request) ? CR_BEST_MERIT - 1 : CR_BEST_MERIT;
}

/* Returns whether the rate was lowered to @room. A peak that equalled it still does, if it may. */
static bool negotiate(struct cr_traffic *traffic, uint64_t room)
{
	if (!room || !(traffic->flags & CR_NEGOTIATE_CDR))
		return false;
	if (traffic->flags & CR_NEGOTIATE_PDR && traffic->pdr == traffic->cdr)
		traffic->pdr = rate_to_float(room);
	traffic->cdr = rate_to_float(room);
	return true;
}

struct cr_fault cr_admit(struct cr_lsp *lsp)
{
	struct claim_request request = request_of(lsp, lsp->way.ifindex);
	struct router *router = lsp->ldp->router;
	unsigned int pool = claim_try(router, NULL, &request);

	if (pool && !negotiate(&lsp->params.traffic, claim_room(router, NULL, &request)))
		return cr_fault(lsp, LDP_NO_RESOURCES, pool);
	request = request_of(lsp, lsp->way.ifindex);
	request.demand.setup = PRIORITY_LOWEST;
	return claim_try(router, NULL, &request) ? CR_OK : cr_reserve(lsp);
}

struct cr_fault cr_reserve(struct cr_lsp *lsp)
{
	const struct claim_request request = request_of(lsp, lsp->way.ifindex);
	unsigned int pool = claim_set(lsp->ldp->router, &lsp->claim, &request);

	return pool ? cr_fault(lsp, LDP_NO_RESOURCES, pool) : CR_OK;
}
