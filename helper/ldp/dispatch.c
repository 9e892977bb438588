// SPDX-License-Identifier: GPL-2.0
/* The messages of an operational session. */
#include "ldp/cr.h"

/* RFC 3270 section 6.5. Outside CR-LDP, this router sends no other TLV that a peer may refuse. */
static bool rejects_diffserv(const struct ldp_session *session, const struct ldp_msg *msg)
{
	struct wire_in returned = msg->returned;
	uint16_t about = msg->status.msg_type;
	uint16_t code = session->wu_1998 ? LDP_COS_TLV : ldp_tlvs[LDP_TLV_DIFFSERV].code;

	if (about == LDP_REQUEST && !returned.left && session->cr.aborted &&
	    !ldp_request_find(session, msg->status.msg_id))
		return false;
	return session->sent_diffserv && (!about || about == LDP_MAPPING || about == LDP_REQUEST) &&
	       (!returned.left || (wire_get16(&returned) & LDP_TLV_TYPE_MASK) == code);
}

/* A status that this router does not know is passed over, as its Initialization promises. */
static void notification_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	uint32_t status = msg->status.code & LDP_STATUS_MASK;
	struct ldp *ldp = session->ldp;

	if (status == LDP_END_OF_LIB || cr_notification_receive(session, msg))
		return;
	if (status != session->last_status)
		router_log_limited(ldp->router, "ldp: %s says: %s", LDP_ID_TEXT(&session->id),
				   LDP_STATUS_TEXT(status));
	session->last_status = status;

	if (status == LDP_UNKNOWN_TLV && session->diffserv != LDP_DIFFSERV_NO &&
	    rejects_diffserv(session, msg)) {
		router_log_limited(ldp->router,
				   "ldp: %s does not know the Diff-Serv TLV, and gets plain E-LSPs",
				   LDP_ID_TEXT(&session->id));
		session->diffserv = LDP_DIFFSERV_NO;
		ldp_sweep(ldp);
	}
	/* A.1.9 and A.1.12 */
	if ((status == LDP_NO_LABELS && !ldp_refuses_rate(session, msg)) ||
	    status == LDP_LABELS_AVAILABLE) {
		session->peer_starved = status == LDP_NO_LABELS;
		ldp_wake(session);
	}
	if (status && status != LDP_LABELS_AVAILABLE)
		ldp_request_notified(session, msg);
}

static void label_message_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	struct wire_in elements = msg->elements;
	struct ldp_element element;

	while (ldp_element_next(&elements, &element)) {
		if (msg->type == LDP_MAPPING)
			ldp_mapping_receive(session, msg, &element.prefix);
		else if (msg->type == LDP_REQUEST)
			ldp_request_receive(session, msg, &element.prefix);
		else if (msg->type == LDP_RE_REQUEST)
			ldp_re_request_receive(session, msg, &element.prefix);
		else if (msg->type == LDP_WITHDRAW)
			ldp_withdraw_receive(session, msg, &element);
		else if (msg->type == LDP_RELEASE)
			ldp_release_receive(session, msg, &element);
		else
			ldp_abort_receive(session, msg, &element.prefix);
	}
}

static void fec_requests_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	struct wire_in requests = msg->requests;
	struct ldp_msg one;

	while (ldp_fec_request_next(&requests, msg, &one))
		label_message_receive(session, &one);
}

void ldp_dispatch(struct ldp_session *session, const struct ldp_msg *msg)
{
	if (session->diffserv == LDP_DIFFSERV_UNKNOWN &&
	    (ldp_has(msg, LDP_TLV_DIFFSERV) ||
	     ldp_status_is_diffserv(msg->status.code & LDP_STATUS_MASK)))
		session->diffserv = LDP_DIFFSERV_YES;

	switch (msg->type) {
	case LDP_MAPPING:
	case LDP_REQUEST:
	case LDP_WITHDRAW:
	case LDP_RELEASE:
	case LDP_ABORT:
		if (ldp_is_cr(msg))
			cr_message_receive(session, msg);
		else
			label_message_receive(session, msg);
		break;
	case LDP_RE_REQUEST:
		fec_requests_receive(session, msg);
		break;
	case LDP_ADDRESS:
	case LDP_ADDRESS_WITHDRAW:
		ldp_addresses_receive(session, msg);
		break;
	case LDP_NOTIFICATION:
		notification_receive(session, msg);
		break;
	case LDP_KEEPALIVE:
	case LDP_CAPABILITY: /* none of a peer's changes what this router does */
		break;
	default:
		session->ldp->counters[LDP_COUNT_IGNORED]++;
	}
}
