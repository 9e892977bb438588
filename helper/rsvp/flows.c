// SPDX-License-Identifier: GPL-2.0
/* Which packets a reservation is for (RFC 4804 section 6), and "reservation show". */
#include "rsvp/reservation.h"

static const char *const kind_names[RSVP_KINDS] = {
	[RSVP_KIND_PORTS] = "flow",
	[RSVP_KIND_IPSEC] = "ipsec",
	[RSVP_KIND_AGGREGATE] = "aggregate",
	[RSVP_KIND_GENERIC] = "generic-aggregate",
};

static bool is_routable(const struct addr *addr)
{
	return rsvp_addr_is_unicast(addr) && !addr_is_link_local_v6(addr);
}

const char *rsvp_flow_fault(const struct rsvp_session *session, const struct rsvp_sender *sender)
{
	if (rsvp_addr_is_multicast(&session->dst))
		return MULTICAST_TEXT;
	if (!is_routable(&session->dst) || !is_routable(&sender->addr))
		return "an address is not a routable unicast one";
	if (session->dst.family != sender->addr.family)
		return "the two addresses are of different families";
	if (addr_equal(&session->dst, &sender->addr))
		return "the sender is the receiver";
	if (session->kind == RSVP_KIND_PORTS && !session->protocol)
		return "the protocol is 0";
	/* RFC 2205 section 3.2 */
	if (session->kind == RSVP_KIND_PORTS && flow_has_ports(session->protocol) && !session->port)
		return "there is no destination port";
	if (session->kind == RSVP_KIND_PORTS && !flow_has_ports(session->protocol) &&
	    (session->port || sender->port))
		return "the protocol has no ports";
	if (session->kind == RSVP_KIND_IPSEC && !flow_has_spi(session->protocol))
		return "the protocol is neither ESP nor AH";
	if (session->kind == RSVP_KIND_IPSEC && !sender->spi)
		return "the SPI is 0";
	if (session->phbid & (BIT(PHBID_DSCP_SHIFT) - 1) & ~PHBID_SET)
		return "the PHB has no DSCP";
	return NULL;
}

/* A wildcard takes every SPI (RFC 2207 section 4.2.2), but an aggregate is always one sender's. */
struct flow_key rsvp_flow_key(const struct rsvp_session *session, const struct rsvp_sender *sender,
			      bool wildcard)
{
	struct flow_key key = { .dst = session->dst, .protocol = session->protocol };

	if (session->kind == RSVP_KIND_AGGREGATE || session->kind == RSVP_KIND_GENERIC) {
		key.kind = FLOW_DSCP;
		key.dscp = flow_dscp(session->phbid >> PHBID_DSCP_SHIFT);
		key.src = sender->addr;
		return key;
	}
	key.kind = session->kind == RSVP_KIND_IPSEC && !wildcard ? FLOW_SPI : FLOW_PORTS;
	if (flow_has_ports(key.protocol))
		key.dport = session->port;
	if (wildcard)
		return key;
	key.src = sender->addr;
	key.spi = sender->spi;
	if (flow_has_ports(key.protocol))
		key.sport = sender->port;
	return key;
}

void rsvp_print_flow(struct printer *pr, const struct rsvp_lsp *lsp)
{
	const struct rsvp_session *session = &lsp->session;
	bool ports = session->kind == RSVP_KIND_PORTS;

	print_string(pr, "protocol", NULL, "rsvp");
	print_string(pr, "kind", "reservation", kind_names[session->kind]);
	print_string(pr, "from", "from", ADDR_TEXT(&lsp->sender.addr));
	if (ports)
		print_number(pr, "source_port", "port", lsp->sender.port);
	print_string(pr, "to", "to", ADDR_TEXT(&session->dst));
	if (session->kind != RSVP_KIND_AGGREGATE)
		print_number(pr, "port", ports ? "port" : "virtual-port", session->port);
	if (session->kind == RSVP_KIND_GENERIC)
		print_string(pr, "extended_port", NULL, ADDR_TEXT(&session->extended_id));
	if (session->protocol)
		print_number(pr, "ip_protocol", "protocol", session->protocol);
	else
		print_number(pr, "dscp", "dscp", session->phbid >> PHBID_DSCP_SHIFT);
	if (session->kind == RSVP_KIND_IPSEC)
		print_mask(pr, "spi", "spi", lsp->sender.spi);
}

static const char *role_of(const struct rsvp_lsp *lsp, const struct rsvp_message *path)
{
	if (rsvp_is_aggregated(lsp))
		return lsp->egress ? "proxy" : "aggregator";
	if (!lsp->up.out.neighbor)
		return reservation_of(lsp)->returning ? "return-proxy" : "sender";
	if (path->first[CLASS_HOP].data)
		return "deaggregator";
	return lsp->egress ? "receiver" : "transit";
}

static void print_grant(struct printer *pr, const struct rsvp_reservation *reservation)
{
	const struct rsvp_need *need = &reservation->need;
	const struct rsvp_lsp *lsp = &reservation->lsp;
	const char *style = lsp->shared ? "se" : "ff";

	print_rate(pr, "bandwidth", "bandwidth", need->policer.rate);
	print_size(pr, "burst", "burst", need->policer.burst);
	print_string(pr, "service", "service",
		     intserv_service_name(need->services == BIT(TUNNEL_GUARANTEED) ?
						  SERVICE_GUARANTEED :
						  SERVICE_CONTROLLED_LOAD));
	print_string(pr, "style", "style", lsp->wildcard ? "wf" : style);
	print_number(pr, "priority", need->priority ? "priority" : NULL, need->priority);
	if (reservation->rider.flow && rider_phb(&reservation->rider) != FLOW_KEEP_PHB)
		print_string(pr, "phb", "phb", phb_table[rider_phb(&reservation->rider)].name);
}

static void print_reservation(struct printer *pr, const struct rsvp_lsp *lsp)
{
	const struct rsvp_reservation *reservation = reservation_of(lsp);
	const struct aggregate *aggregate = aggregate_at(lsp->rsvp->router, reservation->place);
	struct intserv_spec tspec;
	struct rsvp_message path;
	uint64_t offered;

	rsvp_side_read(&lsp->up, &path);
	intserv_read(&path.first[CLASS_SENDER_TSPEC], &tspec);
	rate_from_float(tspec.rate, &offered);

	print_record_begin(pr);
	rsvp_print_flow(pr, lsp);
	print_string(pr, "role", "", role_of(lsp, &path));
	print_string(pr, "state", "state", lsp->down.state ? "reserved" : "path");
	if (aggregate)
		print_string(pr, "tunnel", "tunnel", aggregate->config.tunnel);
	rsvp_print_age(pr, lsp);
	print_break(pr);
	print_rate(pr, "offered", "offered", offered);
	if (lsp->down.state && reservation->need.services)
		print_grant(pr, reservation);
	rsvp_print_sides(pr, lsp);
	print_record_end(pr);
}

bool rsvp_print_reservations(struct rsvp *rsvp, struct printer *pr, const char *tunnel,
			     uint64_t *cursor, unsigned int budget)
{
	const struct aggregate *aggregate = tunnel ? aggregate_find(rsvp->router, tunnel) : NULL;

	if (tunnel && !aggregate)
		return false;
	for (; budget && *cursor < rsvp->slots.count; ++*cursor) {
		const struct rsvp_lsp *lsp = rsvp->slots.lsps[*cursor];

		if (lsp && rsvp_is_reservation(lsp) &&
		    (!aggregate || reservation_of(lsp)->place == aggregate->place)) {
			print_reservation(pr, lsp);
			budget--;
		}
	}
	return *cursor < rsvp->slots.count;
}
