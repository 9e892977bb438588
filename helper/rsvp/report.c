// SPDX-License-Identifier: GPL-2.0
/* PathErr, ResvErr and ResvConf, which change no state on their way (RFC 2205 section 3.1.7 on). */
#include <sys/param.h>

#include "lib/text.h"
#include "rsvp/state.h"
#include "rsvp/subobject.h"

/* RFC 3209 section 4.4.3 */
#define NOTICE_INTERVAL SECONDS(15)
#define FLAG_IN_PLACE 0x01

static struct rsvp_error_spec our_error(const struct rsvp *rsvp, struct rsvp_error error)
{
	const struct addr *id = &rsvp->router->config.id;

	return (struct rsvp_error_spec){ id->family ? *id : addr_from_v4(0), 0, error };
}

static enum rsvp_counter counter_of(struct rsvp_error error)
{
	if (error.code == ERROR_UNKNOWN_CLASS || error.code == ERROR_UNKNOWN_CTYPE)
		return COUNT_UNKNOWN_OBJECT;
	if (error.code == ERROR_NO_PATH || error.code == ERROR_NO_SENDER)
		return COUNT_NO_STATE;
	if (error.code == ERROR_ROUTING && error.value == ROUTING_LOOP)
		return COUNT_LOOP;
	return error.code == ERROR_SYSTEM ? COUNT_OVER_LIMIT : COUNT_REFUSED;
}

static void refusal_send(const struct rsvp_input *in, uint8_t type, struct rsvp_error error,
			 const struct wire_out *out)
{
	const struct rsvp_envelope envelope = { .type = type };
	enum rsvp_counter counter = counter_of(error);

	in->dev->counters[counter]++;
	/* A Resv that crosses a PathTear is nobody's fault. */
	if (counter != COUNT_NO_STATE)
		router_log_limited(in->rsvp->router, "refused an RSVP %s from %s on %s: %s",
				   rsvp_type_name(in->msg.type), ADDR_TEXT(&in->from),
				   QUOTED(in->dev->config.name), RSVP_ERROR_TEXT(error));
	if (in->neighbor)
		rsvp_post(in->neighbor, &envelope, out);
	else
		rsvp_transmit(in->dev, &in->from, &envelope, out);
}

/* The objects are copied as they came, since we may not know their C-Types. */
void rsvp_path_refuse(struct rsvp_input *in, struct rsvp_error error, size_t skip)
{
	const struct rsvp_error_spec spec = our_error(in->rsvp, error);
	const struct rsvp_object *first = in->msg.first;
	struct wire_out out = rsvp_draft(in->rsvp);

	rsvp_object_copy(&out, &first[CLASS_SESSION]);
	rsvp_error_spec_write(&out, &spec);
	/* RFC 3209 section 4.3.6 */
	if (error.code == ERROR_ROUTING && error.value == ROUTING_BAD_ERO &&
	    rsvp_subobjects_are_valid(&first[CLASS_EXPLICIT_ROUTE]))
		rsvp_explicit_write(&out, NULL, &first[CLASS_EXPLICIT_ROUTE], skip);
	rsvp_object_copy(&out, &first[CLASS_SENDER_TEMPLATE]);
	rsvp_object_copy(&out, &first[CLASS_SENDER_TSPEC]);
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

void rsvp_resv_refuse(struct rsvp_input *in, const struct rsvp_flow *flow, struct rsvp_error error)
{
	struct rsvp_lsp *lsp = rsvp_lsp_named(in->rsvp, &in->msg, &flow->filter);
	struct rsvp_error_spec spec = our_error(in->rsvp, error);
	struct addr local = rsvp_dev_addr(in->dev, &in->from);
	struct wire_out out = rsvp_draft(in->rsvp);

	if (lsp && lsp->out_label != LABEL_NONE && in->neighbor &&
	    lsp->down.out.neighbor == in->neighbor)
		spec.flags = FLAG_IN_PLACE;
	rsvp_object_copy(&out, &in->msg.first[CLASS_SESSION]);
	rsvp_hop_write(&out, &local, in->dev->ifindex);
	rsvp_error_spec_write(&out, &spec);
	rsvp_object_copy(&out, &in->msg.first[CLASS_STYLE]);
	rsvp_object_copy(&out, &flow->flowspec);
	rsvp_object_copy(&out, &flow->filter);
	refusal_send(in, RSVP_RESV_ERR, error, &out);
	if (lsp && lsp->out_label == LABEL_NONE && in->neighbor && rsvp_is_next_hop(lsp, in))
		head_end_tell(in, lsp, error);
}

/* Writes the ERROR_SPEC, and the opaque objects, of @relayed; or if that is NULL, our @error. */
static void error_write(struct wire_out *out, const struct rsvp_lsp *lsp,
			const struct rsvp_message *relayed, struct rsvp_error error)
{
	const struct rsvp_error_spec spec = our_error(lsp->rsvp, error);

	if (relayed) {
		rsvp_object_copy(out, &relayed->first[CLASS_ERROR_SPEC]);
		rsvp_opaque_copy(out, relayed->objects);
	} else {
		rsvp_error_spec_write(out, &spec);
	}
}

static void report_upstream(struct rsvp_lsp *lsp, const struct rsvp_message *relayed,
			    struct rsvp_error error)
{
	const struct rsvp_envelope envelope = { .type = RSVP_PATH_ERR };
	struct wire_out out = rsvp_draft(lsp->rsvp);
	struct rsvp_message path;

	rsvp_side_read(&lsp->up, &path);
	rsvp_session_write(&out, &lsp->session);
	error_write(&out, lsp, relayed, error);
	if (relayed)
		rsvp_object_copy(&out, &relayed->first[CLASS_EXPLICIT_ROUTE]);
	rsvp_sender_write(&out, CLASS_SENDER_TEMPLATE, &lsp->sender);
	rsvp_object_copy(&out, &path.first[CLASS_SENDER_TSPEC]);
	rsvp_post(lsp->up.out.neighbor, &envelope, &out);
}

static void report_downstream(struct rsvp_lsp *lsp, uint8_t type,
			      const struct rsvp_message *relayed, struct rsvp_error error)
{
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
		rsvp_hop_write(&out, &next->local, next->dev->ifindex);
	error_write(&out, lsp, relayed, error);
	if (type == RSVP_RESV_CONF) {
		confirm = &(relayed ?: &resv)->first[CLASS_RESV_CONFIRM];
		envelope.dst = addr_from_v4(rsvp_word_read(confirm));
		if (!rsvp_addr_is_unicast(&envelope.dst))
			return;
		rsvp_object_copy(&out, confirm);
	}
	rsvp_word_write(&out, CLASS_STYLE, lsp->shared ? STYLE_SE : STYLE_FF);
	rsvp_object_copy(&out, &resv.first[CLASS_FLOWSPEC]);
	rsvp_sender_write(&out, CLASS_FILTER_SPEC, &lsp->sender);
	rsvp_post(next, &envelope, &out);
}

void rsvp_path_err_send(struct rsvp_lsp *lsp, struct rsvp_error error)
{
	lsp->error = our_error(lsp->rsvp, error);
	report_upstream(lsp, NULL, error);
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
	if (!lsp || !lsp->down.out.neighbor || lsp->down.out.neighbor->dev != in->dev) {
		in->dev->counters[COUNT_NO_STATE]++;
		return;
	}
	if (rsvp_side_is_newer(&lsp->down, in) || id_was_refused(in, spec.error))
		return;
	lsp->error = spec;
	if (lsp->head)
		rsvp_head_error(lsp, &spec);
	else
		report_upstream(lsp, &in->msg, RSVP_OK);
}

void rsvp_resv_report_receive(struct rsvp_input *in)
{
	struct rsvp_error_spec spec = rsvp_error_spec_read(&in->msg);
	struct wire_in objects = in->msg.objects;
	struct rsvp_flow flow = {};
	struct rsvp_lsp *lsp;
	unsigned int count;

	if (id_was_refused(in, spec.error))
		return;
	for (count = 0; count < RSVP_MAX_SENDERS && rsvp_flow_next(&objects, &flow); count++) {
		lsp = rsvp_lsp_named(in->rsvp, &in->msg, &flow.filter);
		if (!lsp || lsp->head || lsp->up.out.neighbor->dev != in->dev || !lsp->down.state) {
			in->dev->counters[COUNT_NO_STATE]++;
			continue;
		}
		if (rsvp_side_is_newer(&lsp->up, in))
			continue;
		if (in->msg.type == RSVP_RESV_ERR)
			lsp->error = spec;
		if (!lsp->egress)
			report_downstream(lsp, in->msg.type, &in->msg, RSVP_OK);
		else if (spec.error.code == ERROR_NOTIFY &&
			 spec.error.value == NOTIFY_RRO_TOO_LARGE)
			rsvp_path_err_send(lsp, RSVP_ERROR(ERROR_NOTIFY, NOTIFY_RRO));
	}
}
