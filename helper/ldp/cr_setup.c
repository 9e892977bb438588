// SPDX-License-Identifier: GPL-2.0
/* Request and Mapping (sections 3.2, 3.3 and 4.3.2; RFC 3270 section 6.4.2). */
#include <sys/param.h>

#include "ldp/cr.h"

uint32_t cr_null_label(const struct cr_lsp *lsp)
{
	if (lsp->way.session || (lsp->up.session && ldp_is_circuit(lsp->up.session)))
		return LABEL_NONE;
	return router_null_label(lsp->ldp->router, lsp->context,
				 cr_route_end(cr_route_of(lsp)).prefix.addr.family);
}

void cr_lsp_install(struct cr_lsp *lsp)
{
	struct nexthop hop = { .ifindex = lsp->way.ifindex, .via = lsp->way.via };
	const struct forwarding entry = {
		.label = lsp->up.label,
		.context = lsp->context,
		.model = lsp->ldp->router->config.model,
		.count = !!lsp->way.session,
		.hops = &hop,
	};

	nexthop_set_label(&hop, lsp->down.label, lsp->context);
	if (lsp->way.session)
		hop.switches = ldp_attrs_switches(lsp->way.session, lsp->down.attrs);
	lsp->model = entry.model;
	forward_set(lsp->ldp->router, &entry);
}

static struct cr_fault labels_lack(const struct cr_lsp *lsp)
{
	lsp->up.session->told_starved = true;
	return cr_fault(lsp, LDP_NO_LABELS, 0);
}

/*
 * The label comes before the bandwidth, which may have to be taken from others. The Traffic
 * Parameters go back if they could be negotiated, or if they came back.
 */
static struct cr_fault request_answer(struct cr_lsp *lsp, bool traffic_came)
{
	uint32_t label = cr_null_label(lsp);
	struct cr_fault fault;

	if (label == LABEL_NONE)
		label = ldp_label_alloc(lsp->up.session);
	if (label == LABEL_NONE)
		return labels_lack(lsp);
	fault = lsp->way.session ? cr_reserve(lsp) : CR_OK;
	if (fault.status) {
		label_free(lsp->ldp->router, label);
		return fault;
	}
	cr_side_set_label(&lsp->up, label);
	if (cr_has_own_label(lsp))
		cr_lsp_install(lsp);
	cr_mapping_send(lsp, traffic_came || lsp->params.traffic.flags);
	return CR_OK;
}

struct cr_fault cr_lsp_start(struct cr_lsp *lsp)
{
	struct cr_fault fault;
	struct cr_way way;

	fault = cr_way_find(lsp, &way);
	if (fault.status)
		return fault;
	lsp->way = way;
	fault = cr_policy_check(lsp, way.ifindex);
	if (fault.status)
		return fault;
	if (!way.session)
		return request_answer(lsp, false);
	/* The routers downstream would preempt for nothing. */
	if (!lsp->head && ldp_has_famine(lsp->up.session))
		return labels_lack(lsp);
	/* RFC 5036 section 3.5.8.1 */
	if (way.session->peer_starved)
		return (struct cr_fault){ LDP_NO_LABELS, 0, way.session->id.lsr };
	if (!cr_request_fits(lsp))
		return cr_fault(lsp, LDP_BAD_ROUTE, CR_TOO_LARGE);
	fault = cr_admit(lsp);
	if (!fault.status)
		cr_side_attach(&lsp->down, way.session);
	return fault;
}

/*
 * RFC 3214 section 3.1: an LSP is not modified while it is being set up. One from another peer may
 * only seem to be, since its Abort takes another path than this Request.
 */
static bool may_modify(const struct cr_lsp *lsp)
{
	const struct cr_lsp *sibling;

	TAILQ_FOREACH(sibling, &lsp->group->lsps, siblings) {
		if (sibling != lsp && sibling->up.session == lsp->up.session &&
		    cr_is_pending(sibling))
			return false;
	}
	return true;
}

/* What is wrong with the message itself, as an &enum ldp_status. */
static uint32_t request_check(const struct cr_lsp *lsp, const struct ldp_msg *msg)
{
	const struct cr_params *params = &lsp->params;
	struct addr ingress = addr_from_v4(params->id.ingress);
	struct ldp *ldp = lsp->ldp;
	uint64_t rate;

	if (ldp_attrs_looped(lsp->up.session, msg) || router_has_addr(ldp->router, &ingress)) {
		ldp->counters[LDP_COUNT_LOOP]++;
		return LDP_LOOP_DETECTED;
	}
	if (params->action > CR_MODIFY || (params->action == CR_MODIFY && !may_modify(lsp)))
		return LDP_CANNOT_MODIFY;
	if (!cr_traffic_rate(&params->traffic, &rate) ||
	    MAX(params->setup, params->hold) > PRIORITY_LOWEST)
		return LDP_BAD_TRAFFIC;
	if (ldp_has(msg, LDP_TLV_CLASS_TYPE) && !params->class_type)
		return LDP_INVALID_CLASS_TYPE;
	/* The FEC is opaque, so only the route can say where to go. */
	return ldp_has(msg, LDP_TLV_ROUTE) ? cr_route_check(msg->route) : LDP_NO_ROUTE;
}

static enum context_error context_take(struct cr_lsp *lsp, const struct ldp_msg *msg)
{
	struct router *router = lsp->ldp->router;
	struct context *context;
	enum context_error error = ldp_context_get(lsp->up.session, msg, &context);

	if (error || !ldp_map_fits(lsp->up.session, context)) {
		context_put(router, context);
		lsp->ldp->counters[LDP_COUNT_BAD_CONTEXT]++;
		return error ?: CONTEXT_ALLOCATION_FAILURE;
	}
	lsp->context = context;
	ldp_map_use(lsp->up.session, context);
	return CONTEXT_OK;
}

static struct cr_fault request_process(struct cr_lsp *lsp, const struct ldp_msg *msg)
{
	enum context_error error = context_take(lsp, msg);
	uint32_t status = error ? LDP_DIFFSERV_STATUS + error : request_check(lsp, msg);
	struct ldp *ldp = lsp->ldp;

	if (status == LDP_NO_ROUTE && ldp_has(msg, LDP_TLV_ROUTE))
		return cr_fault(lsp, status, CR_UNSUPPORTED_HOP);
	if (status)
		return cr_fault(lsp, status, 0);
	if (ldp->cr.count > CR_MAX_LSPS || lsp->group->count > CR_MAX_SIBLINGS ||
	    lsp->up.session->cr.requested > MIN(ldp->config.max_bindings, CR_MAX_PEER_LSPS)) {
		ldp->counters[LDP_COUNT_BINDING_LIMIT]++;
		return cr_fault(lsp, LDP_NO_RESOURCES, CR_LIMIT);
	}
	lsp->up.attrs = ldp_attrs_keep(msg, true);
	return cr_lsp_start(lsp);
}

void cr_request_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	struct cr_fault fault;
	struct cr_lsp *lsp;

	if (!ldp_has(msg, LDP_TLV_LSPID)) {
		ldp_session_fault(session, LDP_MISSING_PARAMETERS, msg);
		return;
	}
	/* RFC 5036 LRq.7 */
	if (cr_lsp_of_request(session, true, msg->id)) {
		session->ldp->counters[LDP_COUNT_IGNORED]++;
		return;
	}
	lsp = cr_lsp_create(session->ldp, msg);
	cr_side_attach(&lsp->up, session);
	cr_side_set_request(&lsp->up, msg->id);
	fault = request_process(lsp, msg);
	if (fault.status) {
		session->ldp->counters[LDP_COUNT_CR_REFUSED]++;
		cr_lsp_fail(lsp, fault);
	}
}

/* Only a rate that is negotiable may come back changed, and only lower. */
static bool traffic_is_agreed(const struct cr_traffic *asked, const struct cr_traffic *given)
{
	uint64_t rate;

	return cr_traffic_rate(given, &rate) &&
	       (given->cdr == asked->cdr ||
		(given->cdr < asked->cdr && asked->flags & CR_NEGOTIATE_CDR));
}

/* Why the label is to be released at once, as an &enum ldp_status. */
static uint32_t mapping_check(const struct cr_lsp *lsp, const struct ldp_msg *msg)
{
	uint64_t *counters = lsp->ldp->counters;

	if (ldp_has(msg, LDP_TLV_DIFFSERV)) {
		counters[LDP_COUNT_BAD_CONTEXT]++;
		return LDP_DIFFSERV_STATUS + CONTEXT_UNEXPECTED;
	}
	if (!ldp_label_is_usable(lsp->down.session, msg->label)) {
		counters[LDP_COUNT_BAD_LABEL]++;
		return LDP_MALFORMED_TLV;
	}
	if (ldp_attrs_looped(lsp->down.session, msg)) {
		counters[LDP_COUNT_LOOP]++;
		return LDP_LOOP_DETECTED;
	}
	if (ldp_has(msg, LDP_TLV_TRAFFIC) &&
	    !traffic_is_agreed(&lsp->params.traffic, &msg->cr.traffic))
		return LDP_BAD_TRAFFIC;
	return LDP_OK;
}

static void head_up(struct cr_lsp *lsp)
{
	struct tunnel_lsp *head = lsp->head;

	if (lsp->params.traffic.cdr < rate_to_float(head->request.bandwidth))
		head->granted = cr_rate(lsp);
	head->switches = ldp_attrs_switches(lsp->down.session, lsp->down.attrs);
	tunnel_lsp_up(head, lsp->way.ifindex, &lsp->way.via, lsp->down.label);
}

static struct cr_fault mapping_accept(struct cr_lsp *lsp, const struct ldp_msg *msg)
{
	struct cr_fault fault;

	lsp->down.attrs = ldp_attrs_keep(msg, true);
	if (ldp_has(msg, LDP_TLV_TRAFFIC))
		lsp->params.traffic = msg->cr.traffic;
	/* The sweep may have yet to come by. */
	fault = cr_way_check(lsp, &lsp->way);
	if (fault.status)
		return fault;
	if (!lsp->head)
		return request_answer(lsp, ldp_has(msg, LDP_TLV_TRAFFIC));
	fault = cr_reserve(lsp);
	if (!fault.status)
		head_up(lsp);
	return fault;
}

/* RFC 3035 section 8.2: on a label-controlled link the hop count sets the TTL, and can change. */
static void hop_count_update(struct cr_lsp *lsp, const struct ldp_msg *msg)
{
	lsp->down.attrs = ldp_attrs_count(lsp->down.attrs, msg->hop_count);
	if (ldp_attrs_looped(lsp->down.session, msg)) {
		lsp->ldp->counters[LDP_COUNT_LOOP]++;
		cr_lsp_fail(lsp, cr_fault(lsp, LDP_LOOP_DETECTED, 0));
	} else if (lsp->head) {
		head_up(lsp);
	} else {
		cr_lsp_install(lsp);
		cr_mapping_send(lsp, false);
	}
}

/* A Mapping that answers no Request is an update if it repeats a label. */
static void mapping_repeated(struct ldp_session *session, const struct ldp_msg *msg)
{
	struct cr_lsp *lsp = cr_lsp_of_label(session, false, msg);

	if (lsp && ldp_is_circuit(session) &&
	    msg->hop_count != (lsp->down.attrs ? lsp->down.attrs->hop_count : 0)) {
		hop_count_update(lsp, msg);
		return;
	}
	if (!lsp)
		cr_release_reply(session, msg, LDP_OK);
	session->ldp->counters[LDP_COUNT_IGNORED]++;
}

void cr_mapping_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	struct cr_lsp *lsp = cr_lsp_of_request(session, false, msg->request_id);
	struct cr_fault fault;
	uint32_t status;

	if (!lsp) {
		mapping_repeated(session, msg);
		return;
	}
	status = mapping_check(lsp, msg);
	if (status) {
		cr_release_reply(session, msg, status);
		cr_side_detach(&lsp->down);
		fault = status == LDP_LOOP_DETECTED ?
				cr_fault(lsp, status, 0) :
				cr_fault(lsp, LDP_REQUEST_ABORTED, CR_BAD_MAPPING);
	} else {
		cr_side_set_label(&lsp->down, msg->label);
		fault = mapping_accept(lsp, msg);
	}
	if (fault.status) {
		session->ldp->counters[LDP_COUNT_CR_REFUSED]++;
		cr_lsp_fail(lsp, fault);
	} else if (lsp->outdated) {
		cr_lsp_outdate(lsp, session->ldp->id.lsr);
	}
}
