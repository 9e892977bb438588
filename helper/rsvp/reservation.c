// SPDX-License-Identifier: GPL-2.0
/* Where a reservation's Path goes: RFC 2205 section 3.1.3, RFC 4804 sections 4.2, 4.4 and 4.9. */
#include "rsvp/reservation.h"
#include "te/route.h"

#define LABEL_SIZE 4

/*
 * RFC 4804 section 4.4. An interface ID is the Aggregator's own business, so a tunnel that we do
 * not know is a fault only from one that is known to go by tunnel IDs.
 */
static struct rsvp_error tunnel_check(const struct rsvp_input *in, const struct rsvp_hop *hop)
{
	const struct rsvp_error unknown = RSVP_ERROR(ERROR_ROUTING, ROUTING_UNKNOWN_INTERFACE);
	const struct rsvp_interface interface = rsvp_interface_read(hop->tlvs);
	const struct rsvp_session session = {
		.dst = in->to,
		.extended_id = in->to.family == AF_INET ? interface.router : hop->addr,
		.tunnel_id = interface.id,
	};
	const struct rsvp_lsp *tunnel = rsvp_session_next(in->rsvp, &session, NULL);

	if (!router_has_addr(in->rsvp->router, &in->to) ||
	    (interface.router.family && router_has_addr(in->rsvp->router, &interface.router)))
		return unknown;
	if (!interface.router.family || interface.id > UINT16_MAX)
		return RSVP_OK;
	if (!tunnel)
		return in->neighbor->names_tunnels ? unknown : RSVP_OK;
	if (!addr_equal(&hop->addr, &tunnel->sender.addr) &&
	    !addr_equal(&hop->addr, &interface.router))
		return unknown;
	in->neighbor->names_tunnels = true;
	return RSVP_OK;
}

/* A host speaks only for senders behind its link, and for none that another speaks for. */
static bool is_takeover(const struct rsvp_input *in, const struct rsvp_sender *sender,
			const struct rsvp_lsp *lsp)
{
	return in->dev->config.edge && (!rsvp_dev_leads_to(in->dev, &sender->addr) ||
					(lsp && lsp->up.out.neighbor != in->neighbor));
}

/* RFC 2205 section 3.2, rule 3. rsvp_flow_fault() leaves no way to break the first two. */
static bool has_port_conflict(const struct rsvp_input *in, const struct rsvp_sender *sender)
{
	const struct rsvp_lsp *other = NULL;

	while ((other = rsvp_session_next(in->rsvp, &in->session, other))) {
		if (addr_equal(&other->sender.addr, &sender->addr) &&
		    !other->sender.port != !sender->port)
			return true;
	}
	return false;
}

struct rsvp_error rsvp_reservation_check(const struct rsvp_input *in, const struct rsvp_lsp *lsp)
{
	const struct rsvp_object *first = in->msg.first;
	const struct rsvp_sender sender = rsvp_sender_read(&first[CLASS_SENDER_TEMPLATE]);
	const struct rsvp_hop hop = rsvp_hop_read(&first[CLASS_HOP]);
	struct intserv_spec tspec;
	struct rsvp_error error = intserv_read(&first[CLASS_SENDER_TSPEC], &tspec);

	if (rsvp_flow_fault(&in->session, &sender))
		return RSVP_ERROR(ERROR_SYSTEM, SYSTEM_NO_FLOW);
	if (error.code)
		return error;
	if (tspec.service == SERVICE_NULL)
		return RSVP_ERROR(ERROR_TRAFFIC, TRAFFIC_UNSUPPORTED_SERVICE);
	if (!tspec.rate)
		return RSVP_ERROR(ERROR_TRAFFIC, TRAFFIC_BAD_TSPEC);
	if (is_takeover(in, &sender, lsp))
		return (struct rsvp_error){ ERROR_POLICY, POLICY_REJECTED, DETAIL_NOT_YOURS };
	if (has_port_conflict(in, &sender))
		return RSVP_ERROR(ERROR_SENDER_PORTS, 0);
	return hop.if_id ? tunnel_check(in, &hop) : RSVP_OK;
}

/* A short prefix of an aggregate does not draw in what lies on this side of the tunnel. */
static bool wants_tunnel(struct rsvp *rsvp, const struct addr *dst)
{
	int len = aggregates_reach(rsvp->router, dst);
	const struct route *route;
	const struct rsvp_dev *dev;

	if (len < 0 || router_has_addr(rsvp->router, dst))
		return false;
	route = rsvp_route_consult(rsvp, dst);
	if (!route || !route->count || route->prefix.len <= len)
		return true;
	dev = rsvp_dev_on(rsvp, route->hops->ifindex);
	return route->hops->via.family && !(dev && dev->config.edge);
}

struct rsvp_error rsvp_reservation_plan(struct rsvp *rsvp, const struct rsvp_session *session,
					const struct rsvp_sender *sender,
					const struct rsvp_message *path, const struct rsvp_lsp *lsp,
					struct rsvp_plan *plan)
{
	bool ours = lsp && !lsp->up.out.neighbor;
	struct rsvp_error error;

	/* What has come out of a tunnel does not enter another. */
	if (ours || rsvp_hop_read(&path->first[CLASS_HOP]).if_id ||
	    !wants_tunnel(rsvp, &session->dst)) {
		error = rsvp_way_find(rsvp, session, &(struct rsvp_object){}, lsp, plan);
		return ours && plan->egress ? RSVP_ERROR(ERROR_ROUTING, ROUTING_LOOP) : error;
	}
	error = rsvp_tunnel_choose(rsvp, session, sender, path, lsp, &plan->aggregate);
	if (error.code)
		return error;
	plan->way.via = plan->aggregate->tunnel->current->request.to;
	plan->egress = plan->aggregate->config.proxy;
	return RSVP_OK;
}

static bool way_is_same(const struct rsvp_lsp *lsp, const struct rsvp_plan *plan,
			const struct addr *local)
{
	const struct rsvp_neighbor *next = lsp->down.out.neighbor;

	if (lsp->egress != plan->egress || rsvp_is_aggregated(lsp) != !!plan->aggregate)
		return false;
	if (plan->egress)
		return true;
	return next && addr_equal(&lsp->way.via, &plan->way.via) &&
	       (plan->aggregate ? addr_equal(&next->local, local) : next->dev == plan->dev);
}

/* The reservation was the old next hop's, so it ends, and the new one is asked for its own. */
static struct rsvp_error way_change(struct rsvp_lsp *lsp, const struct rsvp_plan *plan,
				    const struct addr *local)
{
	struct rsvp_neighbor *next = NULL;

	if (!plan->egress) {
		if (plan->aggregate && !local->family)
			return RSVP_ERROR(ERROR_ROUTING, ROUTING_NO_ROUTE);
		next = plan->aggregate ? rsvp_remote_get(lsp->rsvp, &plan->way.via, local) :
					 rsvp_neighbor_get(plan->dev, &plan->way.via, NULL);
		if (!next)
			return RSVP_ERROR(ERROR_SYSTEM, SYSTEM_NEIGHBOR_LIMIT);
	}
	if (lsp->down.state)
		rsvp_resv_delete(lsp, NULL);
	rsvp_path_tear_send(lsp, NULL);
	rsvp_side_face(&lsp->down, next);
	if (next)
		rsvp_outgoing_trigger(&lsp->down.out);
	lsp->egress = plan->egress;
	return RSVP_OK;
}

struct rsvp_error rsvp_reservation_apply(struct rsvp_lsp *lsp, const struct rsvp_plan *plan)
{
	const struct addr local = router_addr(lsp->rsvp->router, plan->way.via.family);
	struct rsvp_error error = RSVP_OK;

	if (!way_is_same(lsp, plan, &local))
		error = way_change(lsp, plan, &local);
	if (error.code)
		return error;
	lsp->way = plan->way;
	rsvp_tunnel_assign(lsp, plan->aggregate);
	if (lsp->egress)
		return rsvp_answer(lsp);
	if (!lsp->down.state)
		return RSVP_OK;
	error = rsvp_admit(lsp, wire_reader(lsp->down.state, lsp->down.len), rsvp_style(lsp));
	if (!error.code || !rsvp_is_in_place(lsp))
		return error;
	/* The receiver's next refresh is then a whole Resv, which is admitted or answered. */
	rsvp_side_forget_id(&lsp->down);
	return RSVP_OK;
}

/* A tunnel is one hop, as wide as it can grow, and lacks the services that no tunnel takes. */
static struct intserv_hop tunnel_as_hop(const struct aggregate *aggregate, const struct addr *dst)
{
	const struct nexthop *way = tunnel_nexthop(aggregate->tunnel, dst->family);
	const struct link *link = link_find(aggregate->router, way->ifindex);
	uint8_t services = aggregates_services(aggregate->router, dst);
	struct intserv_hop hop = {
		.mtu = link ? link->state.mtu - LABEL_SIZE * way->label_count : UINT32_MAX,
		.bandwidth = aggregate->config.resize_max ?: aggregate_capacity(aggregate),
	};

	if (!(services & BIT(TUNNEL_GUARANTEED)))
		hop.lacks |= BIT(SERVICE_GUARANTEED);
	if (!(services & BIT(TUNNEL_CONTROLLED_LOAD)))
		hop.lacks |= BIT(SERVICE_CONTROLLED_LOAD);
	return hop;
}

void rsvp_reservation_adspec_write(struct wire_out *out, const struct rsvp_lsp *lsp,
				   const struct rsvp_object *adspec)
{
	const struct router *router = lsp->rsvp->router;
	const struct aggregate *aggregate = aggregate_at(router, reservation_of(lsp)->place);
	const struct rsvp_dev *dev = lsp->down.out.neighbor->dev;
	const struct te_dev_conf *conf = policy_of_link(router, dev->ifindex);
	struct intserv_hop hop = { .mtu = dev->mtu, .bandwidth = conf ? conf->bandwidth : 0 };

	if (aggregate && aggregate->up)
		hop = tunnel_as_hop(aggregate, &lsp->session.dst);
	hop.lacks |= BIT(SERVICE_NULL);
	intserv_adspec_compose(out, adspec, &hop);
}

void rsvp_reservation_originate(struct rsvp_lsp *lsp, const struct wire_out *objects)
{
	if (rsvp_side_holds(&lsp->up, objects))
		return;
	rsvp_side_store(&lsp->up, objects);
	lsp->ttl = RSVP_TTL;
	if (lsp->down.out.neighbor)
		rsvp_outgoing_trigger(&lsp->down.out);
	rsvp_path_review(lsp);
}
