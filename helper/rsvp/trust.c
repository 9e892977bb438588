// SPDX-License-Identifier: GPL-2.0
/* Which messages a device takes (RFC 4804 section 8), and whose they are. */
#include "rsvp/reservation.h"

static bool is_of_lsp(const struct rsvp_input *in)
{
	const struct rsvp_object *first = in->msg.first;

	return (in->session.dst.family && in->session.kind == RSVP_KIND_LSP) ||
	       first[CLASS_LABEL_REQUEST].data || first[CLASS_LABEL].data;
}

static bool has_if_id(const struct rsvp_input *in)
{
	return rsvp_hop_read(&in->msg.first[CLASS_HOP]).if_id;
}

/* A Path and its tear have the sender's address as their source, unless they are in a Bundle. */
static bool is_from_its_hop(const struct rsvp_input *in)
{
	const struct rsvp_sender sender = rsvp_sender_read(&in->msg.first[CLASS_SENDER_TEMPLATE]);
	bool path = in->msg.type == RSVP_PATH || in->msg.type == RSVP_PATH_TEAR;

	return rsvp_dev_leads_to(in->dev, &in->from) &&
	       (addr_equal(&in->src, &in->from) || (path && addr_equal(&in->src, &sender.addr)));
}

bool rsvp_input_is_welcome(struct rsvp_input *in)
{
	bool edge = in->dev->config.edge;

	if (in->rsvp->host)
		return rsvp_host_wants(in);
	if ((edge || in->session.kind != RSVP_KIND_LSP) && !rsvp_dev_charge(in->dev))
		rsvp_drop(in, COUNT_OVER_RATE, "the device has had too many messages");
	else if (edge && is_of_lsp(in))
		rsvp_drop(in, COUNT_UNTRUSTED, "an edge device takes no LSP signaling");
	else if (edge && has_if_id(in))
		rsvp_drop(in, COUNT_UNTRUSTED, "an edge device takes nothing from an Aggregator");
	else if (edge && in->size > RSVP_MAX_EDGE_SIZE)
		rsvp_drop(in, COUNT_UNTRUSTED, "an edge device takes nothing that large");
	else if (edge && !is_from_its_hop(in))
		rsvp_drop(in, COUNT_UNTRUSTED, "it does not come from the hop that it names");
	else
		return true;
	return false;
}

/*
 * The two ends of a tunnel of one hop may use the same addresses for the tunnel and for what it
 * carries. An Ack could then be for either, so one neighbour serves both.
 */
static struct rsvp_neighbor *adjacent_find(const struct rsvp_dev *dev, const struct addr *addr,
					   const struct addr *local)
{
	struct rsvp_neighbor *neighbor = rsvp_neighbor_find(dev, addr, local);

	return neighbor && !dev->config.edge && addr_equal(&neighbor->local, local) ? neighbor :
										      NULL;
}

struct rsvp_dev *rsvp_input_home(const struct rsvp_input *in)
{
	struct rsvp_dev *dev = in->dev, *routed = in->rsvp->routed;
	struct addr usual;

	if (dev->config.edge || is_of_lsp(in) || adjacent_find(dev, &in->from, &in->to) ||
	    !router_has_addr(in->rsvp->router, &in->to))
		return dev;
	if (has_if_id(in))
		return routed;
	if (in->msg.type == RSVP_PATH || in->msg.type == RSVP_PATH_TEAR)
		return dev;
	if (rsvp_neighbor_find(routed, &in->from, &in->to))
		return routed;
	/* One that we have forgotten, or that answers from another address. */
	usual = rsvp_dev_addr(dev, &in->from);
	if (addr_equal(&usual, &in->to) || rsvp_dev_reaches(dev, &in->from) ||
	    rsvp_neighbor_find(dev, &in->from, NULL))
		return dev;
	return routed;
}

struct rsvp_neighbor *rsvp_remote_get(struct rsvp *rsvp, const struct addr *addr,
				      const struct addr *local)
{
	return adjacent_find(rsvp_dev_out(rsvp->routed, addr), addr, local) ?:
		       rsvp_neighbor_get(rsvp->routed, addr, local);
}
