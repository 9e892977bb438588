// SPDX-License-Identifier: GPL-2.0
/*
 * What a reservation's Resv gets: a claim on its link, or a ride in a tunnel (RFC 4804 section
 * 4.6). On a link it has Class-Type 0 and the lowest priority, so that no host preempts an LSP.
 */
#include <linux/if_ether.h>
#include <sys/param.h>

#include "rsvp/reservation.h"

/* A bucket is cut to one second of its rate, unless it is no larger than this. */
#define BURST_ALWAYS_ALLOWED 65536

static const struct rsvp_error ride_errors[] = {
	[RIDE_FULL] = { ERROR_ADMISSION, ADMISSION_BANDWIDTH, DETAIL_TUNNEL_FULL },
	[RIDE_CONFLICT] = { ERROR_POLICY, POLICY_REJECTED, DETAIL_FLOW_TAKEN },
	[RIDE_NO_LABEL] = { ERROR_ROUTING, ROUTING_NO_LABEL },
};

static const struct rsvp_error no_tunnel = { ERROR_POLICY, POLICY_REJECTED, DETAIL_NO_TUNNEL };
static const struct rsvp_error tunnel_down = { ERROR_ROUTING, ROUTING_NO_ROUTE,
					       DETAIL_TUNNEL_DOWN };

/* One that has lost its tunnel's bandwidth may find another's. */
static void on_lost(struct claim **slot, enum claim_loss loss)
{
	struct rsvp_lsp *lsp = container_of(slot, struct rsvp_lsp, claim);

	if (rsvp_is_aggregated(lsp)) {
		rsvp_path_review(lsp);
		return;
	}
	rsvp_resv_err_send(lsp, (struct rsvp_error){ ERROR_POLICY, POLICY_PREEMPTED, loss });
	rsvp_resv_delete(lsp, NULL);
}

static const struct claim_ops claim_ops = { .lost = on_lost, .print = rsvp_print_claim };

struct rsvp_error rsvp_need_check(const struct rsvp_object *flowspec)
{
	struct intserv_spec spec;
	struct rsvp_error error = intserv_read(flowspec, &spec);

	if (!error.code && spec.service == SERVICE_NULL)
		return RSVP_ERROR(ERROR_TRAFFIC, TRAFFIC_UNSUPPORTED_SERVICE);
	if (!error.code && !spec.rate)
		return RSVP_ERROR(ERROR_TRAFFIC, TRAFFIC_BAD_FLOWSPEC);
	return error;
}

/*
 * RFC 2205 section 2.2: a distinct reservation gets no more than its sender sends. But the
 * Guaranteed service is given at R, where the receiver asks for more than r to have less delay.
 */
static struct rsvp_need need_of(const struct rsvp_lsp *lsp, struct wire_in objects, uint8_t style)
{
	int priority = rsvp_priority_read(objects);
	struct rsvp_need need = { .style = style };
	struct intserv_spec spec, tspec;
	struct rsvp_message path, resv;
	bool guaranteed;
	uint64_t burst;
	float rate;

	rsvp_side_read(&lsp->up, &path);
	rsvp_objects_read(&resv, objects);
	intserv_read(&path.first[CLASS_SENDER_TSPEC], &tspec);
	intserv_read(&resv.first[CLASS_FLOWSPEC], &spec);
	guaranteed = spec.service == SERVICE_GUARANTEED;
	rate = style == STYLE_FF ? MIN(spec.rate, tspec.rate) : spec.rate;
	rate_from_float(guaranteed && spec.reserved > spec.rate ? spec.reserved : rate,
			&need.policer.rate);
	burst = MAX((uint64_t)spec.bucket, MIN(spec.max_size ?: ETH_DATA_LEN, ETH_DATA_LEN));
	burst = MIN(burst, MAX(need.policer.rate, BURST_ALWAYS_ALLOWED));
	need.policer.burst = MIN(burst, MPLSDS_MAX_BURST);
	need.services = BIT(guaranteed ? TUNNEL_GUARANTEED : TUNNEL_CONTROLLED_LOAD);
	if (priority < 0)
		priority = rsvp_priority_read(path.objects);
	need.priority = MAX(priority, 0);
	return need;
}

/*
 * The senders of a shared reservation have one claim between them, and one token bucket. But an
 * aggregate's flow may be the sum of several, so there each sender has the whole.
 */
static bool is_shared(const struct ride *ride, const struct rsvp_need *need)
{
	return need->style != STYLE_FF && ride->key.kind != FLOW_DSCP;
}

static struct ride ride_of(const struct rsvp_lsp *lsp, const struct rsvp_need *need)
{
	struct ride ride = {
		.key = rsvp_flow_key(&lsp->session, &lsp->sender, need->style == STYLE_WF),
		.policer = need->policer,
		.services = need->services,
		.priority = need->priority,
		.egress = lsp->way.via,
		.ops = &claim_ops,
	};
	const struct rsvp_lsp *other = NULL;

	while (is_shared(&ride, need) &&
	       (other = rsvp_session_next(lsp->rsvp, &lsp->session, other))) {
		const struct rider *rider = &reservation_of(other)->rider;

		if (!other->shared || !rider->flow)
			continue;
		ride.share = rider->share;
		if (other != lsp)
			ride.partner = other->claim;
	}
	return ride;
}

static struct aggregate *final_choice(const struct rsvp_lsp *lsp, const struct rsvp_need *need)
{
	const struct ride ride = ride_of(lsp, need);

	return aggregate_choose(lsp->rsvp->router, &ride, &reservation_of(lsp)->rider, lsp->claim);
}

/* By what the Path offers. The receiver may yet ask for another service, or name a priority. */
static struct aggregate *tentative_choice(const struct router *router, struct ride *ride,
					  const struct rsvp_message *path,
					  const struct rsvp_lsp *lsp)
{
	const struct rider *rider = lsp ? &reservation_of(lsp)->rider : NULL;
	int priority = rsvp_priority_read(path->objects);
	struct aggregate *aggregate;
	struct intserv_spec tspec;

	intserv_read(&path->first[CLASS_SENDER_TSPEC], &tspec);
	rate_from_float(tspec.rate, &ride->policer.rate);
	ride->services = rsvp_services_offered(path);
	ride->priority = MAX(priority, 0);
	if (lsp)
		ride->egress = lsp->way.via;
	aggregate = aggregate_choose(router, ride, rider, lsp ? lsp->claim : NULL);
	ride->services = AGGREGATE_SERVICES;
	ride->any_priority = true;
	return aggregate ?: aggregate_choose(router, ride, rider, lsp ? lsp->claim : NULL);
}

struct rsvp_error rsvp_tunnel_choose(struct rsvp *rsvp, const struct rsvp_session *session,
				     const struct rsvp_sender *sender,
				     const struct rsvp_message *path, const struct rsvp_lsp *lsp,
				     struct aggregate **aggregate)
{
	const struct rsvp_need *need = lsp && !lsp->egress ? &reservation_of(lsp)->need : NULL;
	struct ride ride = { .key = rsvp_flow_key(session, sender, false) };

	*aggregate = need && need->services ? final_choice(lsp, need) : NULL;
	if (!*aggregate && !(need && lsp->down.state))
		*aggregate = tentative_choice(rsvp->router, &ride, path, lsp);
	if (*aggregate)
		return RSVP_OK;
	return aggregates_services(rsvp->router, &session->dst) ? no_tunnel : tunnel_down;
}

void rsvp_tunnel_assign(struct rsvp_lsp *lsp, const struct aggregate *aggregate)
{
	struct rsvp_reservation *reservation = reservation_of(lsp);
	const struct tunnel *tunnel = aggregate ? aggregate->tunnel : NULL;
	/* Above 16 bits, the Deaggregator does not look for an RSVP session of that ID. */
	uint32_t interface = tunnel ? tunnel->current->request.signal << 16 | tunnel->id : 0;

	if (reservation->interface != interface && lsp->down.out.neighbor)
		rsvp_outgoing_trigger(&lsp->down.out);
	reservation->interface = interface;
	reservation->place = aggregate ? aggregate->place : 0;
}

bool rsvp_is_in_place(const struct rsvp_lsp *lsp)
{
	const struct rsvp_reservation *reservation = reservation_of(lsp);

	if (reservation->place)
		return reservation->rider.flow && claim_is_on(lsp->claim, reservation->place);
	return claim_is_on(lsp->claim, lsp->down.out.neighbor->dev->ifindex);
}

static struct rsvp_error link_admit(struct rsvp_lsp *lsp, const struct rsvp_need *need)
{
	int ifindex = lsp->down.out.neighbor->dev->ifindex;
	struct claim_request request = {
		.ops = &claim_ops,
		.ifindex = ifindex,
		.demand = { need->policer.rate, .setup = PRIORITY_LOWEST, .hold = PRIORITY_LOWEST },
	};
	unsigned int pool;

	if (need->style != STYLE_FF)
		request.partner = rsvp_partner_find(lsp->rsvp, &lsp->session, lsp, ifindex);
	pool = claim_set(lsp->rsvp->router, &lsp->claim, &request);
	return pool ? (struct rsvp_error){ ERROR_ADMISSION, ADMISSION_BANDWIDTH, pool } : RSVP_OK;
}

static struct rsvp_error tunnel_admit(struct rsvp_lsp *lsp, struct aggregate *aggregate,
				      const struct rsvp_need *need)
{
	struct ride ride = ride_of(lsp, need);
	struct rsvp *rsvp = lsp->rsvp;

	if (!aggregate_allows(aggregate, &ride))
		return no_tunnel;
	if (is_shared(&ride, need) && !ride.share) {
		rsvp->last_share = rsvp->last_share + 1 ?: 1;
		ride.share = rsvp->last_share;
	}
	return ride_errors[rider_board(aggregate, &ride, &reservation_of(lsp)->rider, &lsp->claim)];
}

static struct rsvp_error need_admit(struct rsvp_lsp *lsp, struct aggregate *aggregate,
				    const struct rsvp_need *need)
{
	struct rsvp_error error = aggregate ? tunnel_admit(lsp, aggregate, need) :
					      link_admit(lsp, need);

	if (!error.code)
		reservation_of(lsp)->need = *need;
	return error;
}

struct rsvp_error rsvp_admit(struct rsvp_lsp *lsp, struct wire_in resv, uint8_t style)
{
	const struct rsvp_need need = need_of(lsp, resv, style);

	return need_admit(lsp, aggregate_at(lsp->rsvp->router, reservation_of(lsp)->place), &need);
}

struct rsvp_error rsvp_admit_request(struct rsvp_lsp *lsp, struct wire_in resv, uint8_t style,
				     bool *diverted)
{
	const struct rsvp_need need = need_of(lsp, resv, style);
	struct aggregate *aggregate;
	struct rsvp_error error;

	if (!rsvp_is_aggregated(lsp))
		return need_admit(lsp, NULL, &need);
	aggregate = final_choice(lsp, &need);
	if (!aggregate)
		return aggregates_services(lsp->rsvp->router, &lsp->session.dst) ? no_tunnel :
										   tunnel_down;
	if (aggregate->config.proxy ||
	    !addr_equal(&aggregate->tunnel->current->request.to, &lsp->way.via)) {
		*diverted = true;
		reservation_of(lsp)->need = need;
		rsvp_path_review(lsp);
		return RSVP_OK;
	}
	error = need_admit(lsp, aggregate, &need);
	if (!error.code)
		rsvp_tunnel_assign(lsp, aggregate);
	return error;
}
