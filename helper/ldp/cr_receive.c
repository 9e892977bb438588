// SPDX-License-Identifier: GPL-2.0
/* The messages that end a CR-LSP, and what they say of the reason. */
#include "ldp/cr.h"

static void peer_supports(struct ldp_session *session)
{
	if (session->cr.supported)
		return;
	session->cr.supported = true;
	session->cr.unsupported = false;
	timer_stop(&session->ldp->router->clock, &session->cr.probe);
	ldp_wake(session);
}

static void peer_lacks(struct ldp_session *session)
{
	router_log_limited(session->ldp->router, "ldp: %s does not know CR-LDP",
			   LDP_ID_TEXT(&session->id));
	session->cr.unsupported = true;
	/* FRR reads what it has received since only when more comes. */
	ldp_keepalive_send(session);
	cr_sweep(session->ldp);
}

/* A cause is believed only from a router that also says who it is. */
static struct cr_fault fault_of(const struct ldp_msg *msg)
{
	struct cr_fault fault = { msg->status.code & LDP_STATUS_MASK, msg->extended, msg->origin };

	if (!fault.origin && fault.detail >= CR_FIRST_CAUSE)
		fault.detail = 0;
	return fault;
}

static void lsp_withdrawn(struct cr_lsp *lsp, const struct ldp_msg *msg)
{
	cr_side_detach(&lsp->down);
	cr_lsp_fail(lsp, fault_of(msg));
}

/* Without a label, a Withdraw or a Release is of every label of the LSPID. */
static void label_end(struct ldp_session *session, const struct ldp_msg *msg)
{
	bool up = msg->type == LDP_RELEASE;
	struct cr_lsp *lsp;

	while ((lsp = cr_lsp_of_label(session, up, msg))) {
		if (up)
			cr_lsp_delete(lsp);
		else
			lsp_withdrawn(lsp, msg);
		if (ldp_has(msg, LDP_TLV_LABEL))
			break;
	}
	if (!up)
		cr_release_reply(session, msg, LDP_OK);
}

/* RFC 5036 A.1.3. A Request that has been answered is not aborted. */
static void abort_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	struct cr_lsp *lsp = cr_lsp_of_request(session, true, msg->request_id);
	struct ldp_msg reply = {
		.type = LDP_NOTIFICATION,
		.tlvs = BIT(LDP_TLV_REQUEST_ID) | BIT(LDP_TLV_LSPID),
		.request_id = msg->request_id,
	};

	if (!lsp)
		return;
	reply.cr.id = lsp->params.id;
	ldp_msg_set_status(&reply, LDP_REQUEST_ABORTED, msg);
	ldp_send(session, &reply);
	cr_lsp_delete(lsp);
}

void cr_message_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	peer_supports(session);
	if (msg->type == LDP_REQUEST)
		cr_request_receive(session, msg);
	else if (msg->type == LDP_MAPPING)
		cr_mapping_receive(session, msg);
	else if (msg->type == LDP_ABORT)
		abort_receive(session, msg);
	else if (ldp_has(msg, LDP_TLV_LABEL) || ldp_has(msg, LDP_TLV_LSPID))
		label_end(session, msg);
	else
		ldp_session_fault(session, LDP_MISSING_PARAMETERS, msg);
}

/* An LSP that turns back has both of its sides on the session, one after the other. */
void cr_wildcard_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	bool up = msg->type == LDP_RELEASE;
	struct cr_side *side, *next;

	for (side = TAILQ_FIRST(&session->cr.sides); side; side = next) {
		next = TAILQ_NEXT(side, list);
		if (side->label == LABEL_NONE || cr_side_is_up(side) != up ||
		    (ldp_has(msg, LDP_TLV_LABEL) && msg->label != cr_side_label(side)))
			continue;
		if (next && next->lsp == side->lsp)
			next = TAILQ_NEXT(next, list);
		if (up)
			cr_lsp_delete(side->lsp);
		else
			lsp_withdrawn(side->lsp, msg);
	}
}

/* What the neighbour did not know, if it says Unknown FEC or Unknown TLV; or 0. */
static uint32_t unknown_cause(const struct cr_lsp *lsp, const struct ldp_msg *msg)
{
	uint32_t status = msg->status.code & LDP_STATUS_MASK;
	struct wire_in returned = msg->returned;
	uint16_t type = wire_get16(&returned) & LDP_TLV_TYPE_MASK;

	if (status != LDP_UNKNOWN_TLV)
		return status == LDP_UNKNOWN_FEC ? CR_NOT_SUPPORTED : 0;
	if (type ? type == ldp_tlvs[LDP_TLV_DIFFSERV].code : !!lsp->context)
		return CR_DIFFSERV_UNKNOWN;
	if (type ? type == ldp_tlvs[LDP_TLV_CLASS_TYPE].code : lsp->params.class_type)
		return CR_CLASS_TYPE_UNKNOWN;
	return CR_NOT_SUPPORTED;
}

/* A status without the F bit has not been passed on, so it is the neighbour's own. */
static bool is_own_status(const struct ldp_session *session, const struct ldp_msg *msg)
{
	if (msg->origin)
		return msg->origin == session->id.lsr;
	return !(msg->status.code & LDP_STATUS_FORWARD);
}

static void lsp_refused(struct cr_lsp *lsp, const struct ldp_msg *msg)
{
	struct ldp_session *session = lsp->down.session;
	bool own = !msg->origin && is_own_status(session, msg);
	struct cr_fault fault = fault_of(msg);

	if (own)
		fault.origin = session->id.lsr;
	if (!msg->origin)
		fault.detail = unknown_cause(lsp, msg) ?: fault.detail;
	/* The router before this one is not to take Unknown FEC for this router's own. */
	if (fault.detail == CR_NOT_SUPPORTED)
		fault.status = LDP_NO_ROUTE;
	if (own && fault.detail == CR_NOT_SUPPORTED && !session->cr.supported)
		peer_lacks(session);
	if (lsp->down.label == LABEL_NONE)
		cr_side_detach(&lsp->down);
	cr_lsp_fail(lsp, fault);
}

/*
 * A Notification names the Request. Once that has been answered, it needs the LSPID too. An LSPID
 * alone means the Request that waits, and with "modify" never the LSP that was to be modified.
 */
static struct cr_lsp *notification_subject(struct ldp_session *session, const struct ldp_msg *msg)
{
	uint32_t id = ldp_has(msg, LDP_TLV_REQUEST_ID) ? msg->request_id : msg->status.msg_id;
	const struct ldp_msg about = {
		.tlvs = BIT(LDP_TLV_LSPID) | (id ? BIT(LDP_TLV_REQUEST_ID) : 0),
		.request_id = id,
		.cr.id = msg->cr.id,
	};
	struct cr_lsp *lsp = cr_lsp_of_request(session, false, id);

	if (lsp || !ldp_has(msg, LDP_TLV_LSPID))
		return lsp;
	if (!id) {
		lsp = cr_lsp_waiting(session, &msg->cr.id);
		if (lsp || msg->cr.action == CR_MODIFY)
			return lsp;
	}
	return cr_lsp_of_label(session, false, &about);
}

/* Section 4.3.2.3 */
bool cr_notification_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	uint32_t status = msg->status.code & LDP_STATUS_MASK;
	struct cr_lsp *lsp = notification_subject(session, msg);

	if (!status || status == LDP_LABELS_AVAILABLE || (!lsp && !ldp_has(msg, LDP_TLV_LSPID)))
		return false;
	if (ldp_has(msg, LDP_TLV_LSPID) || msg->status.code & LDP_STATUS_FORWARD)
		peer_supports(session);
	/* RFC 5036 section 3.5.8.1 */
	if (status == LDP_NO_LABELS && is_own_status(session, msg))
		session->peer_starved = true;
	if (lsp && status == LDP_REROUTE)
		cr_lsp_outdate(lsp, msg->origin);
	else if (lsp)
		lsp_refused(lsp, msg);
	return true;
}
