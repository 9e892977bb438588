// SPDX-License-Identifier: GPL-2.0
/*
 * Resv and ResvTear (RFC 2209, RFC 3209 section 4.1). Each sender in a message is taken alone. One
 * that an SE Resv leaves out is not torn but times out, as some routers send a Resv for each.
 * A WF message, which only reservations have, is taken as if it named each sender of the session.
 */
#include <sys/socket.h>

#include "rsvp/reservation.h"

/* Bounds the errors that one message can draw. */
#define MAX_FLOWS (4 * RSVP_MAX_SENDERS)

/* A reserved LSP of the session, whose style is then that of all. */
static const struct rsvp_lsp *first_reserved(const struct rsvp_lsp *lsp,
					     const struct rsvp_lsp *without)
{
	const struct rsvp_lsp *other = NULL;

	do
		other = rsvp_session_next(lsp->rsvp, &lsp->session, other);
	while (other && (!other->down.state || other == without));
	return other;
}

struct rsvp_error rsvp_style_check(const struct rsvp_lsp *lsp, uint8_t style,
				   const struct rsvp_lsp *without)
{
	const struct rsvp_lsp *reserved = first_reserved(lsp, without);

	if (reserved && rsvp_style(reserved) != style)
		return RSVP_ERROR(ERROR_STYLE_CONFLICT, rsvp_style(reserved));
	return RSVP_OK;
}

struct rsvp_error rsvp_resv_originate(struct rsvp_lsp *lsp, bool changed)
{
	const struct rsvp_lsp *reserved = first_reserved(lsp, NULL);
	struct wire_out out = rsvp_draft(lsp->rsvp);
	struct rsvp_attribute attribute;
	struct rsvp_message path;
	struct rsvp_error error;

	rsvp_side_read(&lsp->up, &path);
	rsvp_attribute_read(&path.first[CLASS_SESSION_ATTRIBUTE], &attribute);
	rsvp_flowspec_answer(&out, &path);

	lsp->shared = reserved ? reserved->shared : attribute.flags & ATTRIBUTE_SE_STYLE;
	rsvp_side_store(&lsp->down, &out);
	error = rsvp_bind(lsp, changed);
	if (lsp->label.key == LABEL_NONE)
		rsvp_side_forget(&lsp->down);
	return error;
}

void rsvp_resv_delete(struct rsvp_lsp *lsp, const struct rsvp_message *tear)
{
	rsvp_resv_tear_send(lsp, tear);
	rsvp_resv_withdraw(lsp);
	rsvp_unbind(lsp);
	rsvp_side_forget(&lsp->down);
	lsp->notices &= ~NOTICE_RESV_RRO;
	if (rsvp_is_reservation(lsp)) {
		rsvp_return_update(lsp, false);
		rsvp_call_resv_changed(lsp);
	}
}

/* RFC 3209 section 4.1.1.2 */
static bool label_is_acceptable(const struct rsvp_lsp *lsp, const struct rsvp_object *object)
{
	uint32_t label = rsvp_word_read(object);
	struct rsvp_message path;

	if (!rsvp_range_allows(lsp->down.out.neighbor->dev, label))
		return false;
	if (!object->data || label >= MPLS_LABEL_FIRST_UNRESERVED)
		return object->data && label < LABEL_COUNT;
	rsvp_side_read(&lsp->up, &path);
	return rsvp_payload(&path) != AF_UNSPEC &&
	       (label == MPLS_LABEL_IPV4NULL || label == MPLS_LABEL_IPV6NULL ||
		label == MPLS_LABEL_IMPLNULL);
}

/* A Deaggregator that the Path has left may still be answering, but for another tunnel. */
static bool names_its_tunnel(const struct rsvp_lsp *lsp, const struct rsvp_input *in)
{
	const struct rsvp_hop hop = rsvp_hop_read(&in->msg.first[CLASS_HOP]);

	return rsvp_interface_read(hop.tlvs).id == reservation_of(lsp)->interface;
}

/* The first answer may come from another address of the router that the Path was sent to. */
bool rsvp_is_next_hop(const struct rsvp_lsp *lsp, const struct rsvp_input *in)
{
	const struct rsvp_neighbor *next = lsp->down.out.neighbor;

	if (next == in->neighbor)
		return true;
	return next && next->dev == in->home && !lsp->down.state &&
	       next->addr.family == in->from.family &&
	       (!rsvp_is_aggregated(lsp) || names_its_tunnel(lsp, in));
}

static struct rsvp_error flow_check(const struct rsvp_lsp *lsp, const struct rsvp_flow *flow,
				    uint8_t style, bool merged)
{
	struct rsvp_error error = rsvp_style_check(lsp, style, NULL);

	if (error.code)
		return error;
	if (rsvp_is_reservation(lsp))
		return rsvp_need_check(&flow->flowspec);
	if (!label_is_acceptable(lsp, &flow->label))
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_BAD_LABEL);
	return rsvp_flowspec_check(lsp, &flow->flowspec, merged);
}

static void flow_adopt(struct rsvp_input *in, struct rsvp_lsp *lsp, uint32_t label,
		       const struct wire_out *kept)
{
	bool changed = !rsvp_side_holds(&lsp->down, kept), relabeled = lsp->out_label != label;
	struct rsvp_error error = RSVP_OK;

	if (lsp->down.out.neighbor != in->neighbor) {
		rsvp_side_face(&lsp->down, in->neighbor);
		rsvp_outgoing_trigger(&lsp->down.out);
	}
	if (!lsp->down.state && !lsp->down.out.id.listed)
		rsvp_outgoing_arrived(&lsp->down.out);
	if (changed)
		rsvp_side_store(&lsp->down, kept);
	rsvp_side_refresh(&lsp->down, in);
	lsp->out_label = label;
	if (relabeled || (lsp->head && changed))
		error = rsvp_bind(lsp, true);
	if (error.code) {
		rsvp_lsp_fail(lsp, error, NULL);
		return;
	}
	rsvp_old_branch_tear(lsp);
	if (changed)
		rsvp_resv_trigger(lsp);
	if (changed && rsvp_is_reservation(lsp))
		rsvp_call_resv_changed(lsp);
	if (!lsp->up.out.neighbor && in->msg.first[CLASS_RESV_CONFIRM].data)
		rsvp_resv_conf_send(lsp);
}

static bool names_several(struct wire_in objects)
{
	struct rsvp_flow flow = {};

	rsvp_flow_next(&objects, &flow);
	return rsvp_flow_next(&objects, &flow);
}

static struct rsvp_error flow_admit(struct rsvp_input *in, struct rsvp_lsp *lsp,
				    const struct rsvp_flow *flow, uint8_t style)
{
	uint8_t buffer[RSVP_MAX_STATE_SIZE];
	struct wire_out kept = wire_writer(buffer, sizeof(buffer));
	bool tunnel = !rsvp_is_reservation(lsp), diverted = false;
	bool merged = style == STYLE_SE && names_several(in->msg.objects);
	struct rsvp_error error = flow_check(lsp, flow, style, merged);
	struct rsvp_object flowspec = flow->flowspec;

	if (error.code)
		return error;
	rsvp_dialect_restore(in, lsp, &flowspec);
	rsvp_flowspec_keep(&kept, lsp, &flowspec);
	if (tunnel)
		rsvp_object_copy(&kept, &flow->record);
	rsvp_object_copy(&kept, &in->msg.first[CLASS_RESV_CONFIRM]);
	rsvp_opaque_copy(&kept, in->msg.objects);
	if (kept.failed)
		return RSVP_ERROR(ERROR_SYSTEM, SYSTEM_SIZE_LIMIT);
	error = tunnel ? rsvp_reserve(lsp, &flowspec) :
			 rsvp_admit_request(lsp, wire_reader(buffer, kept.len), style, &diverted);
	if (error.code || diverted)
		return error;
	lsp->shared = style != STYLE_FF;
	lsp->wildcard = style == STYLE_WF;
	flow_adopt(in, lsp, tunnel ? rsvp_word_read(&flow->label) : LABEL_NONE, &kept);
	return RSVP_OK;
}

/* @lsp may be NULL. */
static struct rsvp_error flow_receive(struct rsvp_input *in, struct rsvp_lsp *lsp,
				      const struct rsvp_flow *flow, uint8_t style)
{
	struct rsvp_error error;

	if (!lsp && !rsvp_session_next(in->rsvp, &in->session, NULL))
		return RSVP_ERROR(ERROR_NO_PATH, 0);
	if (!lsp || !rsvp_is_next_hop(lsp, in))
		return RSVP_ERROR(ERROR_NO_SENDER, 0);
	if (rsvp_side_is_newer(&lsp->down, in))
		return RSVP_OK;
	if (rsvp_record_has_loop(in->rsvp, &flow->record)) {
		rsvp_drop(in, COUNT_LOOP, "its recorded route has been here before");
		return RSVP_OK;
	}
	error = flow_admit(in, lsp, flow, style);
	/* RFC 2205 section 2.5: a failed increase leaves the reservation in place. */
	if (error.code && error.code != ERROR_STYLE_CONFLICT && lsp->down.state &&
	    (rsvp_is_reservation(lsp) || lsp->out_label == rsvp_word_read(&flow->label)))
		rsvp_side_keep(&lsp->down);
	return error;
}

static void wildcard_receive(struct rsvp_input *in)
{
	const struct rsvp_flow flow = { .flowspec = in->msg.first[CLASS_FLOWSPEC] };
	struct rsvp_lsp *lsp = rsvp_session_next(in->rsvp, &in->session, NULL), *next;
	struct rsvp_error error = RSVP_ERROR(lsp ? ERROR_NO_SENDER : ERROR_NO_PATH, 0), own;

	if (!flow.flowspec.data || in->msg.first[CLASS_FILTER_SPEC].data) {
		rsvp_drop(in, COUNT_MALFORMED, "its flow descriptor is not of its style");
		return;
	}
	for (; lsp; lsp = next) {
		next = rsvp_session_next(in->rsvp, &in->session, lsp);
		if (!rsvp_is_next_hop(lsp, in))
			continue;
		own = flow_receive(in, lsp, &flow, STYLE_WF);
		if (own.code || error.code == ERROR_NO_SENDER)
			error = own;
	}
	if (error.code)
		rsvp_resv_refuse(in, &flow, error);
}

void rsvp_resv_receive(struct rsvp_input *in)
{
	uint32_t style = rsvp_word_read(&in->msg.first[CLASS_STYLE]) & STYLE_MASK;
	struct wire_in objects = in->msg.objects;
	struct rsvp_flow flow = {};
	struct rsvp_error error;
	unsigned int count = 0;

	if (style == STYLE_WF && in->session.kind != RSVP_KIND_LSP) {
		wildcard_receive(in);
		return;
	}
	if (style != STYLE_FF && style != STYLE_SE) {
		rsvp_flow_next(&objects, &flow);
		rsvp_resv_refuse(in, &flow, RSVP_ERROR(ERROR_UNKNOWN_STYLE, 0));
		return;
	}
	while (rsvp_flow_next(&objects, &flow)) {
		if (++count > MAX_FLOWS) {
			rsvp_resv_refuse(in, &flow, RSVP_ERROR(ERROR_SYSTEM, SYSTEM_SENDER_LIMIT));
			return;
		}
		error = flow_receive(in, rsvp_lsp_named(in->rsvp, &in->msg, &flow.filter), &flow,
				     style);
		if (error.code)
			rsvp_resv_refuse(in, &flow, error);
	}
	if (!count)
		rsvp_drop(in, COUNT_MALFORMED, "it names no sender");
}

/* Returns whether @lsp, which may be NULL, had a reservation from that neighbour. */
static bool flow_tear(struct rsvp_input *in, struct rsvp_lsp *lsp, uint32_t style)
{
	if (!lsp || lsp->down.out.neighbor != in->neighbor || !lsp->down.state ||
	    style != rsvp_style(lsp))
		return false;
	if (rsvp_side_is_newer(&lsp->down, in))
		return true;
	if (lsp->head)
		rsvp_head_down(lsp, TUNNEL_REFUSED, &in->from, "the reservation was torn down");
	else
		rsvp_resv_delete(lsp, &in->msg);
	return true;
}

/* RFC 2205 section 3.1.6 */
void rsvp_resv_tear_receive(struct rsvp_input *in)
{
	uint32_t style = rsvp_word_read(&in->msg.first[CLASS_STYLE]) & STYLE_MASK;
	struct wire_in objects = in->msg.objects;
	struct rsvp_lsp *lsp = NULL;
	struct rsvp_flow flow = {};
	bool found = false;

	if (style == STYLE_WF) {
		while ((lsp = rsvp_session_next(in->rsvp, &in->session, lsp)))
			found |= flow_tear(in, lsp, style);
		in->dev->counters[COUNT_NO_STATE] += !found;
		return;
	}
	while (rsvp_flow_next(&objects, &flow)) {
		if (!flow_tear(in, rsvp_lsp_named(in->rsvp, &in->msg, &flow.filter), style))
			in->dev->counters[COUNT_NO_STATE]++;
	}
}
