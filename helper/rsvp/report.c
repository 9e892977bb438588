// SPDX-License-Identifier: GPL-2.0
/* PathErr, ResvErr and ResvConf, which change no state on their way (RFC 2205 section 3.1.7 on). */
#include <sys/param.h>

#include "lib/text.h"
#include "rsvp/reservation.h"
#include "rsvp/subobject.h"

/* RFC 3209 section 4.4.3 */
#define NOTICE_INTERVAL SECONDS(15)

/* The router names itself in the session's family if it can. */
static struct rsvp_error_spec our_error(const struct rsvp *rsvp, const struct rsvp_session *session,
					struct rsvp_error error)
{
	struct addr own = router_addr(rsvp->router, session->dst.family);

	if (!own.family)
		own = rsvp->router->config.id;
	return (struct rsvp_error_spec){ own.family ? own : addr_from_v4(0), 0, error };
}

static enum rsvp_counter counter_of(struct rsvp_error error)
{
	if (error.code == ERROR_UNKNOWN_CLASS || error.code == ERROR_UNKNOWN_CTYPE)
		return COUNT_UNKNOWN_OBJECT;
	if (error.code == ERROR_NO_PATH || error.code == ERROR_NO_SENDER)
		return COUNT_NO_STATE;
	if (error.code == ERROR_ROUTING && error.value == ROUTING_LOOP)
		return COUNT_LOOP;
	return error.code == ERROR_SYSTEM && error.value < SYSTEM_MULTICAST ? COUNT_OVER_LIMIT :
									      COUNT_REFUSED;
}

static void refusal_send(struct rsvp_input *in, uint8_t type, struct rsvp_error error,
			 const struct wire_out *out)
{
	const struct rsvp_envelope envelope = { .type = type };
	enum rsvp_counter counter = counter_of(error);

	in->dev->counters[counter]++;
	/* It may be for another program on the host. */
	if (counter == COUNT_NO_STATE && in->rsvp->host)
		return;
	/* One Resv can draw an error for each sender that it names. */
	if (in->answered && in->dev->config.edge && !rsvp_dev_charge(in->dev))
		return;
	in->answered = true;
	/* A Resv that crosses a PathTear is nobody's fault. */
	if (counter != COUNT_NO_STATE)
		router_log_limited(in->rsvp->router, "refused an RSVP %s from %s on %s: %s",
				   rsvp_type_name(in->msg.type), ADDR_TEXT(&in->from),
				   QUOTED(in->dev->config.name), RSVP_ERROR_TEXT(error));
	if (in->neighbor)
		rsvp_post(in->neighbor, &envelope, out);
	else
		rsvp_reply(in, &envelope, out);
}

static struct addr local_of(const struct rsvp_input *in)
{
	return in->home->routed ? in->to : rsvp_dev_addr(in->dev, &in->from);
}

/* The objects are copied as they came, since we may not know their C-Types. */
void rsvp_path_refuse(struct rsvp_input *in, struct rsvp_error error, size_t skip)
{
	const struct rsvp_error_spec spec = our_error(in->rsvp, &in->session, error);
	const struct rsvp_object *first = in->msg.first;
	struct rsvp_hop hop = rsvp_hop_read(&first[CLASS_HOP]);
	struct wire_out out = rsvp_draft(in->rsvp);

	rsvp_object_copy(&out, &first[CLASS_SESSION]);
	/* RFC 4804 section 4.4 */
	if (hop.if_id && in->session.kind != RSVP_KIND_LSP) {
		hop.addr = local_of(in);
		rsvp_hop_write(&out, &hop);
	}
	rsvp_error_spec_write(&out, &spec);
	/* RFC 3209 section 4.3.6 */
	if (error.code == ERROR_ROUTING && error.value == ROUTING_BAD_ERO &&
	    rsvp_subobjects_are_valid(&first[CLASS_EXPLICIT_ROUTE]))
		rsvp_explicit_write(&out, NULL, &first[CLASS_EXPLICIT_ROUTE], skip);
	rsvp_object_copy(&out, &first[CLASS_SENDER_TEMPLATE]);
	rsvp_object_copy(&out, &in->tspec);
	refusal_send(in, RSVP_PATH_ERR, error, &out);
}

/* A ResvErr only goes downstream, and the head end would wait for an answer in vain. */
static void head_end_tell(const struct rsvp_input *in, struct rsvp_lsp *lsp,
			  struct rsvp_error error)
{
	char why[TUNNEL_REASON_SIZE];

	if (!lsp->head) {
		rsvp_path_err_send(lsp, error);
		return;
	}
	if (error.code == ERROR_ADMISSION) {
		rsvp_lsp_fail(lsp, error, NULL);
		return;
	}
	snprintf(why, sizeof(why), "the Resv from %s was refused: %s", ADDR_TEXT(&in->from),
		 RSVP_ERROR_TEXT(error));
	rsvp_head_down(lsp, TUNNEL_REFUSED, &in->rsvp->router->config.id, why);
}

/* An LSP that has moved keeps the state of its old next hop, but nothing of the new one. */
static bool is_in_place(const struct rsvp_lsp *lsp)
{
	return lsp->down.state && (rsvp_is_reservation(lsp) || lsp->out_label != LABEL_NONE);
}

void rsvp_resv_refuse(struct rsvp_input *in, const struct rsvp_flow *flow, struct rsvp_error error)
{
	struct rsvp_lsp *lsp = rsvp_lsp_named(in->rsvp, &in->msg, &flow->filter);
	struct rsvp_error_spec spec = our_error(in->rsvp, &in->session, error);
	struct rsvp_hop hop = rsvp_hop_read(&in->msg.first[CLASS_HOP]);
	struct wire_out out = rsvp_draft(in->rsvp);
	const struct rsvp_lsp *other = NULL;

	while ((other = rsvp_session_next(in->rsvp, &in->session, other))) {
		if ((other == lsp || other->wildcard) && is_in_place(other) && in->neighbor &&
		    other->down.out.neighbor == in->neighbor)
			spec.flags = ERROR_FLAG_IN_PLACE;
	}
	if (!hop.if_id || in->session.kind == RSVP_KIND_LSP)
		hop = (struct rsvp_hop){ .handle = in->dev->ifindex };
	hop.addr = local_of(in);
	rsvp_object_copy(&out, &in->msg.first[CLASS_SESSION]);
	rsvp_hop_write(&out, &hop);
	rsvp_error_spec_write(&out, &spec);
	rsvp_object_copy(&out, &in->msg.first[CLASS_STYLE]);
	rsvp_object_copy(&out, &flow->flowspec);
	rsvp_object_copy(&out, &flow->filter);
	refusal_send(in, RSVP_RESV_ERR, error, &out);
	if (lsp && !rsvp_is_reservation(lsp) && !is_in_place(lsp) && in->neighbor &&
	    rsvp_is_next_hop(lsp, in))
		head_end_tell(in, lsp, error);
}

/* Writes the ERROR_SPEC, and the opaque objects, of @relayed; or if that is NULL, @spec. */
static void error_write(struct wire_out *out, const struct rsvp_message *relayed,
			const struct rsvp_error_spec *spec)
{
	if (relayed) {
		rsvp_object_copy(out, &relayed->first[CLASS_ERROR_SPEC]);
		rsvp_opaque_copy(out, relayed->objects);
	} else {
		rsvp_error_spec_write(out, spec);
	}
}

/* Of &rsvp_lsp.error, which came in @relayed unless that is NULL. */
static void report_upstream(struct rsvp_lsp *lsp, const struct rsvp_message *relayed)
{
	const struct rsvp_envelope envelope = { .type = RSVP_PATH_ERR };
	struct wire_out out = rsvp_draft(lsp->rsvp);
	struct rsvp_message path;

	if (!lsp->up.out.neighbor) {
		rsvp_end_report(lsp, RSVP_PATH_ERR, &lsp->error);
		return;
	}
	rsvp_side_read(&lsp->up, &path);
	rsvp_session_write(&out, &lsp->session);
	if (path.first[CLASS_HOP].data)
		rsvp_hop_up_write(&out, lsp);
	error_write(&out, relayed, &lsp->error);
	if (relayed)
		rsvp_object_copy(&out, &relayed->first[CLASS_EXPLICIT_ROUTE]);
	rsvp_sender_write(&out, CLASS_SENDER_TEMPLATE, &lsp->sender);
	rsvp_tspec_write(&out, lsp->up.out.neighbor->dev, &path);
	rsvp_post(lsp->up.out.neighbor, &envelope, &out);
}

static void report_downstream(struct rsvp_lsp *lsp, uint8_t type,
			      const struct rsvp_message *relayed, struct rsvp_error error)
{
	const struct rsvp_error_spec spec = our_error(lsp->rsvp, &lsp->session, error);
	struct rsvp_neighbor *next = lsp->down.out.neighbor;
	struct rsvp_envelope envelope = { .type = type };
	struct wire_out out = rsvp_draft(lsp->rsvp);
	const struct rsvp_object *confirm;
	struct rsvp_message resv;

	if (!next || !lsp->down.state)
		return;
	rsvp_side_read(&lsp->down, &resv);
	rsvp_session_write(&out, &lsp->session);
	if (type == RSVP_RESV_ERR)
		rsvp_hop_down_write(&out, lsp, next);
	error_write(&out, relayed, &spec);
	if (type == RSVP_RESV_CONF) {
		confirm = &(relayed ?: &resv)->first[CLASS_RESV_CONFIRM];
		envelope.dst = rsvp_confirm_read(confirm);
		if (!rsvp_addr_is_unicast(&envelope.dst) ||
		    envelope.dst.family != lsp->session.dst.family)
			return;
		/* RFC 4804 section 4.2: it crosses a tunnel as the Path does. */
		if (rsvp_is_aggregated(lsp))
			envelope.dst = (struct addr){};
		rsvp_object_copy(&out, confirm);
	}
	rsvp_descriptor_write(&out, lsp);
	rsvp_post(next, &envelope, &out);
}

void rsvp_path_err_send(struct rsvp_lsp *lsp, struct rsvp_error error)
{
	lsp->error = our_error(lsp->rsvp, &lsp->session, error);
	report_upstream(lsp, NULL);
}

void rsvp_path_err_in_place(struct rsvp_lsp *lsp, struct rsvp_error error)
{
	lsp->error = our_error(lsp->rsvp, &lsp->session, error);
	lsp->error.flags = ERROR_FLAG_IN_PLACE;
	report_upstream(lsp, NULL);
}

void rsvp_resv_err_send(struct rsvp_lsp *lsp, struct rsvp_error error)
{
	lsp->error = our_error(lsp->rsvp, &lsp->session, error);
	report_downstream(lsp, RSVP_RESV_ERR, NULL, error);
}

void rsvp_resv_conf_send(struct rsvp_lsp *lsp)
{
	report_downstream(lsp, RSVP_RESV_CONF, NULL, RSVP_OK);
}

void rsvp_notices_send(struct rsvp_lsp *lsp, uint8_t notices)
{
	uint32_t period = MAX(lsp->up.period, lsp->down.period);

	if (notices & NOTICE_PATH_RRO)
		rsvp_path_err_send(lsp, RSVP_ERROR(ERROR_NOTIFY, NOTIFY_RRO_TOO_LARGE));
	if (notices & NOTICE_RESV_RRO && lsp->egress)
		rsvp_path_err_send(lsp, RSVP_ERROR(ERROR_NOTIFY, NOTIFY_RRO));
	else if (notices & NOTICE_RESV_RRO)
		report_downstream(lsp, RSVP_RESV_ERR, NULL,
				  RSVP_ERROR(ERROR_NOTIFY, NOTIFY_RRO_TOO_LARGE));
	if (notices & NOTICE_BETTER_PATH && lsp->head)
		tunnel_lsp_reroute(lsp->head);
	else if (notices & NOTICE_BETTER_PATH)
		rsvp_path_err_send(lsp, RSVP_ERROR(ERROR_NOTIFY, NOTIFY_BETTER_PATH));

	if (notices && !lsp->chores) {
		lsp->chores = rsvp_now(lsp->rsvp) + MAX(NOTICE_INTERVAL, period);
		rsvp_lsp_schedule(lsp);
	}
}

void rsvp_notice_set(struct rsvp_lsp *lsp, uint8_t notice, bool holds)
{
	if (!holds) {
		lsp->notices &= ~notice;
	} else if (!(lsp->notices & notice)) {
		lsp->notices |= notice;
		rsvp_notices_send(lsp, notice);
	}
}

/* RFC 2961 section 4.8. Returns whether the error was that one, which concerns only us. */
static bool id_was_refused(struct rsvp_input *in, struct rsvp_error error)
{
	if (error.code != ERROR_UNKNOWN_CLASS ||
	    error.value >> 8 != rsvp_class_number(CLASS_MESSAGE_ID))
		return false;
	in->neighbor->reduction = false;
	rsvp_neighbor_resync(in->neighbor);
	return true;
}

void rsvp_path_err_receive(struct rsvp_input *in)
{
	const struct rsvp_object *first = in->msg.first;
	struct rsvp_lsp *lsp = rsvp_lsp_named(in->rsvp, &in->msg, &first[CLASS_SENDER_TEMPLATE]);
	struct rsvp_error_spec spec = rsvp_error_spec_read(&in->msg);

	/* It has no RSVP_HOP, and may come from any address of the next hop. */
	if (!lsp || !lsp->down.out.neighbor || lsp->down.out.neighbor->dev != in->home) {
		in->dev->counters[COUNT_NO_STATE]++;
		return;
	}
	if (rsvp_side_is_newer(&lsp->down, in) || id_was_refused(in, spec.error))
		return;
	lsp->error = spec;
	if (lsp->head)
		rsvp_head_error(lsp, &spec);
	else
		report_upstream(lsp, &in->msg);
}

/* Whether a ResvConf is for less than is asked for now, and so answers an earlier Resv. */
static bool confirms_less(const struct rsvp_input *in, const struct rsvp_lsp *lsp)
{
	struct intserv_spec confirmed, asked;
	struct rsvp_message resv;

	rsvp_side_read(&lsp->down, &resv);
	intserv_read(&resv.first[CLASS_FLOWSPEC], &asked);
	intserv_read(&in->msg.first[CLASS_FLOWSPEC], &confirmed);
	return confirmed.rate < asked.rate || confirmed.reserved < asked.reserved;
}

/* Returns whether @lsp, which may be NULL, is one that it can be about. */
static bool report_take(struct rsvp_input *in, struct rsvp_lsp *lsp,
			const struct rsvp_error_spec *spec)
{
	if (!lsp || !lsp->up.out.neighbor || lsp->up.out.neighbor->dev != in->home ||
	    !lsp->down.state)
		return false;
	if (rsvp_side_is_newer(&lsp->up, in))
		return true;
	if (in->msg.type == RSVP_RESV_ERR)
		lsp->error = *spec;
	else if (rsvp_is_reservation(lsp) && confirms_less(in, lsp))
		return true;
	if (!lsp->egress)
		report_downstream(lsp, in->msg.type, &in->msg, RSVP_OK);
	else if (rsvp_is_reservation(lsp))
		rsvp_end_report(lsp, in->msg.type, spec);
	else if (spec->error.code == ERROR_NOTIFY && spec->error.value == NOTIFY_RRO_TOO_LARGE)
		rsvp_path_err_send(lsp, RSVP_ERROR(ERROR_NOTIFY, NOTIFY_RRO));
	return true;
}

void rsvp_resv_report_receive(struct rsvp_input *in)
{
	struct rsvp_error_spec spec = rsvp_error_spec_read(&in->msg);
	struct wire_in objects = in->msg.objects;
	struct rsvp_lsp *lsp = NULL;
	struct rsvp_flow flow = {};
	unsigned int count;

	if (id_was_refused(in, spec.error))
		return;
	/* There is one receiver, so any sender's way leads to it. */
	if ((rsvp_word_read(&in->msg.first[CLASS_STYLE]) & STYLE_MASK) == STYLE_WF) {
		while ((lsp = rsvp_session_next(in->rsvp, &in->session, lsp))) {
			if (lsp->wildcard && report_take(in, lsp, &spec))
				return;
		}
		in->dev->counters[COUNT_NO_STATE]++;
		return;
	}
	for (count = 0; count < RSVP_MAX_SENDERS && rsvp_flow_next(&objects, &flow); count++) {
		if (!report_take(in, rsvp_lsp_named(in->rsvp, &in->msg, &flow.filter), &spec))
			in->dev->counters[COUNT_NO_STATE]++;
	}
}
