// SPDX-License-Identifier: GPL-2.0
/*
 * CR-LDP's messages. Requests wait in the table until the socket has room. Each of the others
 * follows from a message that the same peer has sent or read, so they cannot pile up without end.
 *
 * Requests and Mappings always have a path vector. It tells a loop from a modification, and shows
 * the head end its path.
 */
#include "ldp/cr.h"

/* Between Requests to a peer that may not know them. FRR reads on past one only when more comes. */
#define PROBE_TIME SECONDS(1)
#define ROUTE_BUFFER_SIZE (CR_MAX_ROUTE_SIZE + CR_HOP_MAX_SIZE)

static struct ldp_msg message_of(const struct cr_lsp *lsp, uint16_t type)
{
	return (struct ldp_msg){
		.type = type,
		.tlvs = BIT(LDP_TLV_FEC) | BIT(LDP_TLV_LSPID),
		.element.type = LDP_FEC_CR_LSP,
		.cr = lsp->params,
	};
}

/* The route goes in @buffer, of ROUTE_BUFFER_SIZE. */
static struct ldp_msg request_of(const struct cr_lsp *lsp, uint8_t *buffer)
{
	struct wire_out route = wire_writer(buffer, ROUTE_BUFFER_SIZE);
	struct ldp_msg msg = message_of(lsp, LDP_REQUEST);
	const struct cr_way *way = &lsp->way;
	struct addr id = addr_from_v4(way->session->id.lsr);

	/* Section 4.8.1, step 6 */
	if (way->prepend)
		cr_hop_write(&route, ldp_addr_is_global(&way->via) ? &way->via : &id, false);
	wire_put_bytes(&route, lsp->route + way->skip, lsp->route_size - way->skip);
	msg.tlvs |= lsp->tlvs | BIT(LDP_TLV_HOP_COUNT);
	msg.route = wire_reader(buffer, route.len);
	ldp_msg_set_context(&msg, lsp->context);
	return msg;
}

bool cr_request_fits(const struct cr_lsp *lsp)
{
	uint8_t route[ROUTE_BUFFER_SIZE], pdu[LDP_MAX_PDU_LENGTH];
	struct wire_out out = wire_writer(pdu, lsp->way.session->max_pdu);
	const struct ldp_msg msg = request_of(lsp, route);

	ldp_header_write(&out, &lsp->ldp->id);
	ldp_msg_write(&out, &msg);
	return !out.failed;
}

/* Whether the module forwards it as a pure switch, which leaves the TTL alone. */
static bool is_switched(const struct cr_lsp *lsp)
{
	return lsp->up.session->space.labels.pure_switch && lsp->down.session &&
	       ldp_is_circuit(lsp->down.session);
}

/* Sends @msg on from the side that it came by, which is not attached where it starts. */
static void pass_on(struct ldp_msg *msg, const struct cr_side *from, const struct cr_side *to)
{
	struct ldp_attrs *attrs = ldp_attrs_next(to->lsp->ldp, from->attrs, !from->session, true);

	ldp_msg_set_attrs(msg, attrs);
	/* RFC 5036 section 3.4.4.1 */
	if (cr_side_is_up(to) && ldp_is_circuit(to->session) && !is_switched(to->lsp))
		msg->hop_count = 1;
	ldp_send(to->session, msg);
	free(attrs);
}

static void probe_end(struct timer *timer)
{
	ldp_wake(container_of(timer, struct ldp_session, cr.probe));
}

bool cr_request_send(struct ldp_session *session)
{
	struct cr_lsp *lsp = TAILQ_FIRST(&session->cr.owed);
	uint8_t route[ROUTE_BUFFER_SIZE];
	struct ldp_msg msg;

	if (!lsp || session->cr.unsupported || session->peer_starved ||
	    timer_is_running(&session->cr.probe))
		return false;
	msg = request_of(lsp, route);
	pass_on(&msg, &lsp->up, &lsp->down);
	cr_side_set_request(&lsp->down, msg.id);
	if (!session->cr.supported)
		timer_start(&session->ldp->router->clock, &session->cr.probe, PROBE_TIME,
			    probe_end);
	return true;
}

static struct ldp_msg side_message(const struct cr_side *side, uint16_t type)
{
	struct ldp_msg msg = message_of(side->lsp, type);

	msg.tlvs |= BIT(LDP_TLV_REQUEST_ID) | (side->label == LABEL_NONE ? 0 : BIT(LDP_TLV_LABEL));
	msg.request_id = side->request_id;
	msg.label = cr_side_label(side);
	return msg;
}

void cr_mapping_send(const struct cr_lsp *lsp, bool with_traffic)
{
	struct ldp_msg msg = side_message(&lsp->up, LDP_MAPPING);

	msg.tlvs |= with_traffic ? BIT(LDP_TLV_TRAFFIC) : 0;
	pass_on(&msg, &lsp->down, &lsp->up);
}

/* Section 3.4: it is advisory, whatever a peer has put in it, and has the F bit. */
static void fault_add(struct ldp_msg *msg, struct cr_fault fault, uint32_t request_id)
{
	if (!fault.status)
		return;
	msg->tlvs |= BIT(LDP_TLV_STATUS) | (fault.detail ? BIT(LDP_TLV_EXTENDED_STATUS) : 0) |
		     (fault.origin ? BIT(LDP_TLV_ORIGIN) : 0);
	msg->status.code = fault.status | LDP_STATUS_FORWARD;
	msg->status.msg_id = request_id;
	msg->status.msg_type = LDP_REQUEST;
	msg->extended = fault.detail;
	msg->origin = fault.origin;
}

void cr_side_send(const struct cr_side *side, uint16_t type, struct cr_fault fault)
{
	struct ldp_msg msg = side_message(side, type);

	side->session->cr.aborted |= type == LDP_ABORT;
	fault_add(&msg, fault, side->request_id);
	ldp_send(side->session, &msg);
}

void cr_release_reply(struct ldp_session *session, const struct ldp_msg *cause, uint32_t status)
{
	struct ldp_msg msg = {
		.type = LDP_RELEASE,
		.tlvs = cause->tlvs & (BIT(LDP_TLV_FEC) | BIT(LDP_TLV_LABEL) |
				       BIT(LDP_TLV_REQUEST_ID) | BIT(LDP_TLV_LSPID)),
		.element = cause->element,
		.label = cause->label,
		.request_id = cause->request_id,
		.cr = cause->cr,
	};

	if (status) {
		ldp_msg_set_status(&msg, status, cause);
		msg.status.code = status | LDP_STATUS_FORWARD;
	}
	ldp_send(session, &msg);
}

/* RFC 3270 section 6.4.2: a refusal for any other reason than the context returns the context. */
void cr_notify(const struct cr_lsp *lsp, struct cr_fault fault)
{
	struct ldp_msg msg = {
		.type = LDP_NOTIFICATION,
		.tlvs = BIT(LDP_TLV_LSPID),
		.cr = lsp->params,
	};

	fault_add(&msg, fault, lsp->up.request_id);
	if (cr_is_pending(lsp) && !ldp_status_is_diffserv(fault.status))
		ldp_msg_set_context(&msg, lsp->context);
	ldp_send(lsp->up.session, &msg);
}
