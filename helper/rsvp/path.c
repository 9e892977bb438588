// SPDX-License-Identifier: GPL-2.0
/*
 * Path and PathTear (RFC 2209, RFC 3209 section 4, RFC 3270 section 5.3). A Path is first turned
 * into a plan, which changes nothing, so one that is refused leaves the state as it was.
 */
#include <sys/socket.h>

#include "rsvp/reservation.h"

/* What is kept of a Path, the first of each class alone. compose.c has the order on the wire. */
static const uint8_t kept_classes[] = {
	CLASS_EXPLICIT_ROUTE, CLASS_LABEL_REQUEST, CLASS_SESSION_ATTRIBUTE,
	CLASS_DIFFSERV,	      CLASS_CLASSTYPE,	   CLASS_SENDER_TSPEC,
	CLASS_ADSPEC,	      CLASS_RECORD_ROUTE,
};

/*
 * Under the override option a Path without DIFFSERV asks for an LSP that is not Diff-Serv. Its EXP
 * then means nothing and its packets get the default treatment, which is what an L-LSP for DF does.
 */
static struct rsvp_error plan_context(const struct router *router, const struct rsvp_message *path,
				      bool override, struct rsvp_plan *plan)
{
	const struct rsvp_object *diffserv = &path->first[CLASS_DIFFSERV];
	enum context_error error = rsvp_diffserv_read(diffserv, &plan->context);

	plan->overridden = override && !diffserv->data;
	if (plan->overridden)
		plan->context = (struct context_spec){ CONTEXT_L_LSP, MPLSDS_PSC_DF };
	error = error ?: context_check(router, &plan->context);
	if (error && plan->overridden)
		return RSVP_ERROR(ERROR_TRAFFIC, TRAFFIC_UNSUPPORTED_SERVICE);
	return error ? RSVP_ERROR(ERROR_DIFFSERV, error) : RSVP_OK;
}

static bool way_moves(const struct rsvp_lsp *lsp, const struct rsvp_plan *plan)
{
	const struct rsvp_neighbor *next = lsp->down.out.neighbor;

	return !next || next->dev != plan->dev || !addr_equal(&lsp->way.via, &plan->way.via);
}

/*
 * When routing moves the next hop of an LSP that is up, the LSP stays, and its head end is asked
 * for another (RFC 4736). That is make-before-break from end to end, which a repair here is not:
 * where the two branches meet again, the old one would be cut off at once.
 */
static void plan_stay(const struct rsvp_lsp *lsp, const struct rsvp_message *path,
		      struct rsvp_plan *plan)
{
	struct rsvp_message old;

	if (!lsp || lsp->out_label == LABEL_NONE || !way_moves(lsp, plan))
		return;
	rsvp_side_read(&lsp->up, &old);
	plan->stays = rsvp_objects_equal(&old.first[CLASS_EXPLICIT_ROUTE],
					 &path->first[CLASS_EXPLICIT_ROUTE]);
	if (plan->stays) {
		plan->dev = lsp->down.out.neighbor->dev;
		plan->way = lsp->way;
	}
}

/* RFC 3209 section 4.7.4. A link that the head end chose, and that we know nothing of, passes. */
static bool link_suits(const struct router *router, const struct rsvp_message *path,
		       const struct rsvp_plan *plan)
{
	struct rsvp_attribute attribute;

	rsvp_attribute_read(&path->first[CLASS_SESSION_ATTRIBUTE], &attribute);
	return policy_link_suits(router, plan->dev->ifindex, &attribute.affinities) ||
	       (!plan->way.prepend && !policy_of_link(router, plan->dev->ifindex));
}

static struct rsvp_error plan_try(struct rsvp *rsvp, const struct rsvp_session *session,
				  const struct rsvp_sender *sender, const struct rsvp_message *path,
				  const struct rsvp_dev *from, const struct rsvp_lsp *lsp,
				  struct rsvp_plan *plan)
{
	struct rsvp_error error;

	if (session->kind != RSVP_KIND_LSP)
		return rsvp_reservation_plan(rsvp, session, sender, path, lsp, plan);
	error = plan_context(rsvp->router, path, from && from->config.override, plan);
	if (!error.code)
		error = rsvp_way_find(rsvp, session, &path->first[CLASS_EXPLICIT_ROUTE], lsp, plan);
	if (error.code)
		return error;
	if (!plan->egress)
		plan_stay(lsp, path, plan);
	if ((from && from->config.edge) || (!plan->egress && plan->dev->config.edge)) {
		plan->why = "its link is an edge device, which takes no LSP";
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_NO_ROUTE);
	}
	error = rsvp_range_check(path, plan, from);
	if (error.code)
		return error;
	if (!plan->egress) {
		if (!link_suits(rsvp->router, path, plan)) {
			plan->why = "the link is not in a resource class that it asks for";
			return RSVP_ERROR(ERROR_ROUTING, ROUTING_NO_ROUTE);
		}
		error = rsvp_dialect_check(plan->dev, path);
		if (error.code)
			return error;
	} else if (!from) {
		plan->why = "the destination is this router";
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_LOOP);
	} else if (rsvp_payload(path) == AF_UNSPEC) {
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_BAD_L3PID);
	}
	return rsvp_bandwidth_check(rsvp, session, path, from, lsp, plan);
}

/* @from is NULL at the head end, and @lsp for a new one. */
static struct rsvp_error plan_make(struct rsvp *rsvp, const struct rsvp_session *session,
				   const struct rsvp_sender *sender,
				   const struct rsvp_message *path, const struct rsvp_dev *from,
				   const struct rsvp_lsp *lsp, struct rsvp_plan *plan)
{
	struct rsvp_error error = plan_try(rsvp, session, sender, path, from, lsp, plan);

	/* Another link may have the resource class, the Class-Type or the room. */
	for (unsigned int turn = 1; error.code && turn < plan->choices; turn++) {
		*plan = (struct rsvp_plan){ .turn = turn };
		error = plan_try(rsvp, session, sender, path, from, lsp, plan);
	}
	return error;
}

static struct rsvp_error lsp_steer(struct rsvp_lsp *lsp, const struct rsvp_plan *plan)
{
	bool moves = way_moves(lsp, plan);
	struct rsvp_neighbor *next;

	rsvp_notice_set(lsp, NOTICE_BETTER_PATH, plan->stays);
	if (moves) {
		next = rsvp_neighbor_get(plan->dev, &plan->way.via, NULL);
		if (!next)
			return RSVP_ERROR(ERROR_SYSTEM, SYSTEM_NEIGHBOR_LIMIT);
		/* The kernel goes on with the old branch until the new one answers. */
		if (lsp->out_label != LABEL_NONE) {
			lsp->old_next = lsp->down.out.neighbor;
			rsvp_neighbor_hold(lsp->old_next);
		} else {
			rsvp_path_tear_send(lsp, NULL);
		}
		rsvp_side_face(&lsp->down, next);
		lsp->out_label = LABEL_NONE;
	}
	if (moves || lsp->way.prepend != plan->way.prepend || lsp->way.skip != plan->way.skip)
		rsvp_outgoing_trigger(&lsp->down.out);
	lsp->way = plan->way;
	return RSVP_OK;
}

/* The Path may have changed what the reservation in place amounts to. */
static struct rsvp_error reservation_review(struct rsvp_lsp *lsp)
{
	struct rsvp_message resv;

	if (lsp->out_label == LABEL_NONE)
		return RSVP_OK;
	rsvp_side_read(&lsp->down, &resv);
	return rsvp_reserve(lsp, &resv.first[CLASS_FLOWSPEC]);
}

static struct rsvp_error plan_apply(struct rsvp_lsp *lsp, const struct rsvp_plan *plan)
{
	struct context *old = lsp->context, *context;
	struct router *router = lsp->rsvp->router;
	enum context_error refusal;
	struct rsvp_error error;

	if (rsvp_is_reservation(lsp))
		return rsvp_reservation_apply(lsp, plan);
	/* The destination's address has come to this router, or left it. */
	if (plan->egress ? !!lsp->down.out.neighbor : lsp->egress)
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_NO_ROUTE);
	/* The sweep has yet to come by, and nothing more may be installed towards that hop. */
	if (rsvp_side_is_lost(&lsp->down))
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_NO_ROUTE);
	refusal = context_get(router, &plan->context, &context);
	if (refusal)
		return RSVP_ERROR(ERROR_DIFFSERV, refusal);
	lsp->context = context;
	lsp->egress = plan->egress;
	lsp->overridden = plan->overridden;

	if (lsp->egress) {
		error = rsvp_resv_originate(lsp, context != old);
	} else {
		error = lsp_steer(lsp, plan);
		if (!error.code)
			error = reservation_review(lsp);
		if (!error.code)
			error = rsvp_bind(lsp, context != old);
	}
	/* Nothing that is installed may have the old context. */
	if (context != old) {
		if (error.code || (!lsp->egress && lsp->out_label == LABEL_NONE))
			rsvp_resv_delete(lsp, NULL);
		rsvp_old_label_free(lsp);
	}
	/* No other label can be installed until a new next hop answers. */
	if (!error.code && !lsp->egress && lsp->out_label == LABEL_NONE &&
	    rsvp_label_is_misplaced(lsp))
		rsvp_resv_delete(lsp, NULL);
	context_put(router, old);
	return error;
}

bool rsvp_path_review(struct rsvp_lsp *lsp)
{
	const struct rsvp_neighbor *previous = lsp->up.out.neighbor;
	struct rsvp_plan plan = {};
	struct rsvp_message path;
	struct rsvp_error error;

	lsp->review = lsp->rsvp->review;
	rsvp_side_read(&lsp->up, &path);
	error = plan_make(lsp->rsvp, &lsp->session, &lsp->sender, &path,
			  previous ? previous->dev : NULL, lsp, &plan);
	if (!error.code)
		error = plan_apply(lsp, &plan);
	if (error.code)
		rsvp_lsp_fail(lsp, error, plan.why);
	return !error.code;
}

/* What is wrong with the message itself, whatever our routes and configuration. */
static struct rsvp_error path_check(const struct rsvp_input *in, const struct rsvp_sender *sender)
{
	const struct rsvp_object *first = in->msg.first;
	struct intserv_adspec adspec;

	if (router_has_addr(in->rsvp->router, &sender->addr) ||
	    rsvp_record_has_loop(in->rsvp, &first[CLASS_RECORD_ROUTE]))
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_LOOP);
	/* RFC 3209 section 4.2.5. A previous hop on the link's subnet has nothing in between. */
	if (in->session.kind == RSVP_KIND_LSP && in->hops_passed &&
	    !rsvp_dev_reaches(in->dev, &in->from))
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_NOT_RSVP);
	if (in->rsvp->stopping)
		return RSVP_ERROR(ERROR_ROUTING, ROUTING_NO_ROUTE);
	return intserv_adspec_read(&first[CLASS_ADSPEC], &adspec);
}

static bool is_previous_hop(const struct rsvp_lsp *lsp, const struct rsvp_input *in)
{
	return lsp->up.out.neighbor == in->neighbor &&
	       lsp->handle == rsvp_hop_read(&in->msg.first[CLASS_HOP]).handle;
}

static struct rsvp_error room_check(const struct rsvp_input *in)
{
	const struct rsvp *rsvp = in->rsvp;

	if (in->session.kind != RSVP_KIND_LSP) {
		if (rsvp->reservations >= RSVP_MAX_RESERVATIONS ||
		    in->home->reservations_in >= rsvp_dev_max_reservations(in->dev))
			return RSVP_ERROR(ERROR_SYSTEM, SYSTEM_RESERVATION_LIMIT);
	} else if (rsvp->sessions.count - rsvp->reservations >= RSVP_MAX_LSPS ||
		   in->dev->lsps_in >= RSVP_MAX_DEV_LSPS) {
		return RSVP_ERROR(ERROR_SYSTEM, SYSTEM_LSP_LIMIT);
	}
	return RSVP_OK;
}

/* Takes a Path that is new or different. @lsp is NULL for a new one. */
static void path_adopt(struct rsvp_input *in, struct rsvp_lsp *lsp, const struct wire_out *kept)
{
	struct rsvp_sender sender = rsvp_sender_read(&in->msg.first[CLASS_SENDER_TEMPLATE]);
	struct rsvp_error error = path_check(in, &sender);
	struct rsvp_plan plan = {};

	if (!error.code && (kept->failed || (lsp && lsp->head)))
		error = kept->failed ? RSVP_ERROR(ERROR_SYSTEM, SYSTEM_SIZE_LIMIT) :
				       RSVP_ERROR(ERROR_ROUTING, ROUTING_LOOP);
	if (!error.code && in->session.kind != RSVP_KIND_LSP)
		error = rsvp_reservation_check(in, lsp);
	/* A proxy's Path gives way to the real sender's. */
	if (!error.code && lsp && !lsp->up.out.neighbor) {
		rsvp_lsp_delete(lsp, NULL);
		lsp = NULL;
	}
	if (!error.code)
		error = plan_make(in->rsvp, &in->session, &sender, &in->msg, in->dev, lsp, &plan);
	/* Without a recorded route, the TTL is what ends a loop. */
	if (!error.code && !plan.egress && in->msg.send_ttl <= 1)
		error = RSVP_ERROR(ERROR_ROUTING, ROUTING_LOOP);
	if (!error.code && !lsp)
		error = room_check(in);
	if (!error.code && !lsp)
		error = rsvp_lsp_create(in->rsvp, &in->session, &sender, &lsp);
	if (error.code) {
		rsvp_path_refuse(in, error, plan.way.skip);
		return;
	}

	if (!is_previous_hop(lsp, in)) {
		rsvp_resv_withdraw(lsp);
		rsvp_side_face(&lsp->up, in->neighbor);
		lsp->handle = rsvp_hop_read(&in->msg.first[CLASS_HOP]).handle;
	}
	if (lsp->down.out.neighbor && !rsvp_side_holds(&lsp->up, kept))
		rsvp_outgoing_trigger(&lsp->down.out);
	rsvp_side_store(&lsp->up, kept);
	rsvp_side_refresh(&lsp->up, in);
	lsp->ttl = in->msg.send_ttl - 1;
	error = plan_apply(lsp, &plan);
	if (error.code) {
		in->dev->counters[COUNT_REFUSED]++;
		rsvp_lsp_fail(lsp, error, NULL);
	} else {
		rsvp_resv_trigger(lsp);
	}
}

static void path_keep(struct wire_out *kept, const struct rsvp_input *in)
{
	const struct rsvp_object *first = in->msg.first;
	bool if_id = rsvp_hop_read(&first[CLASS_HOP]).if_id;

	if (in->session.kind == RSVP_KIND_LSP) {
		for (unsigned int i = 0; i < ARRAY_SIZE(kept_classes); i++)
			rsvp_object_copy(kept, &first[kept_classes[i]]);
	} else {
		if (if_id)
			rsvp_object_copy(kept, &first[CLASS_HOP]);
		rsvp_object_copy(kept, &first[CLASS_SENDER_TSPEC]);
		/* RFC 2205 section 3.8, but not across a tunnel (RFC 4804 section 4.4). */
		if (in->hops_passed && !if_id)
			intserv_adspec_break(kept, &first[CLASS_ADSPEC]);
		else
			rsvp_object_copy(kept, &first[CLASS_ADSPEC]);
	}
	rsvp_opaque_copy(kept, in->msg.objects);
}

void rsvp_path_receive(struct rsvp_input *in)
{
	const struct rsvp_object *first = in->msg.first;
	struct rsvp_lsp *lsp = rsvp_lsp_named(in->rsvp, &in->msg, &first[CLASS_SENDER_TEMPLATE]);
	uint8_t buffer[RSVP_MAX_STATE_SIZE];
	struct wire_out kept = wire_writer(buffer, sizeof(buffer));
	bool tunnel = in->session.kind == RSVP_KIND_LSP;

	if (tunnel == !first[CLASS_LABEL_REQUEST].data) {
		rsvp_drop(in, COUNT_MALFORMED,
			  tunnel ? "it asks for no label" : "it asks for a label outside a tunnel");
		return;
	}
	if (lsp && rsvp_side_is_newer(&lsp->up, in))
		return;
	if (lsp && rsvp_side_has_id(&lsp->up, in)) {
		rsvp_side_refresh(&lsp->up, in);
		return;
	}
	path_keep(&kept, in);
	if (!lsp || kept.failed || !is_previous_hop(lsp, in) || !rsvp_side_holds(&lsp->up, &kept)) {
		path_adopt(in, lsp, &kept);
		return;
	}
	/* The same again, but not as a periodic refresh: the previous hop may lack our Resv. */
	if (in->has_id || rsvp_side_is_fresh(&lsp->up))
		rsvp_resv_trigger(lsp);
	rsvp_side_refresh(&lsp->up, in);
}

/* RFC 2205 section 3.1.5 */
void rsvp_path_tear_receive(struct rsvp_input *in)
{
	struct rsvp_lsp *lsp = rsvp_lsp_named(in->rsvp, &in->msg,
					      &in->msg.first[CLASS_SENDER_TEMPLATE]);

	if (!lsp || lsp->up.out.neighbor != in->neighbor)
		in->dev->counters[COUNT_NO_STATE]++;
	else if (!rsvp_side_is_newer(&lsp->up, in))
		rsvp_lsp_delete(lsp, &in->msg);
}
