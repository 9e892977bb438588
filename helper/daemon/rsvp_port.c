// SPDX-License-Identifier: GPL-2.0
/*
 * Each device has raw sockets of its own, so the kernel takes Router Alert packets out of the
 * forwarding path there and nowhere else, and a flood fills no other device's queue.
 *
 * It takes them only once it has found them a route, and an explicit route needs none. So a packet
 * socket also sees RSVP with Router Alert, and a packet is taken from there if the kernel, when
 * asked, says that it has no way on. An edge device has no such tap: hosts signal no LSP, and what
 * the kernel refuses them stays refused.
 */
#include <errno.h>
#include <linux/rtnetlink.h>

#include "daemon/rsvp.h"
#include "lib/text.h"

/* For a neighbour that signals tens of thousands of LSPs at once. It is used only as it fills. */
#define RECEIVE_BUFFER (64 << 20)
#define PACKETS_PER_TURN 256
#define EDGE_RECEIVE_BUFFER (2 << 20)
#define EDGE_PACKETS_PER_TURN 32

static const struct rsvp_listener sockets[] = {
	{ AF_INET, RSVP_LISTEN_ALERT },	 { AF_INET6, RSVP_LISTEN_LOCAL },
	{ AF_INET6, RSVP_LISTEN_ALERT }, { AF_INET, RSVP_LISTEN_TAP },
	{ AF_INET6, RSVP_LISTEN_TAP },
};

struct listener {
	struct watch watch;
	struct rsvp_listener socket;
	unsigned int share;
};

struct rsvp_port {
	LIST_ENTRY(rsvp_port) list;
	char dev[IFNAMSIZ];
	int ifindex;
	bool fenced;
	struct listener listeners[ARRAY_SIZE(sockets)];
};

static int ignore_route(const struct nlmsghdr *nlh, void *data)
{
	return 0;
}

/*
 * For want of a route, of forwarding on the device, or of a route back that rp_filter likes, or
 * because the route is a blackhole (EINVAL) or prohibited (EACCES).
 */
static bool kernel_drops(struct daemon *d, const struct rsvp_packet *packet)
{
	struct nlmsghdr *nlh = netlink_begin(&d->rtnl, RTM_GETROUTE, 0);
	struct rtmsg *rtm = mnl_nlmsg_put_extra_header(nlh, sizeof(*rtm));
	unsigned int size = addr_size(packet->dst.family);
	struct error err;

	*rtm = (struct rtmsg){ packet->dst.family, .rtm_dst_len = 8 * size,
			       .rtm_src_len = 8 * size };
	mnl_attr_put(nlh, RTA_DST, size, packet->dst.bytes);
	mnl_attr_put(nlh, RTA_SRC, size, packet->src.bytes);
	mnl_attr_put_u32(nlh, RTA_IIF, packet->ifindex);
	return netlink_talk(&d->rtnl, ignore_route, NULL, &err) &&
	       (err.code == ENETUNREACH || err.code == EHOSTUNREACH || err.code == EXDEV ||
		err.code == EINVAL || err.code == EACCES);
}

static void on_packets(struct watch *watch)
{
	struct listener *listener = container_of(watch, struct listener, watch);
	struct daemon *d = watch->daemon;
	struct rsvp_packet packet;

	for (unsigned int i = 0; i < listener->share; i++) {
		int got = rsvp_listener_read(&listener->socket, &packet);

		if (got < 0)
			return;
		if (got && (listener->socket.kind != RSVP_LISTEN_TAP || kernel_drops(d, &packet)))
			rsvp_receive(d->rsvp->protocol, &packet);
	}
}

static void listener_close(struct listener *listener)
{
	if (!listener->watch.event)
		return;
	watch_stop(&listener->watch);
	close(listener->socket.fd);
}

/* Returns -1 if RSVP cannot do without it. */
static int listener_refused(struct daemon *d, const char *dev, const struct rsvp_listener *socket,
			    struct error *err)
{
	const char *cause = strerror(errno);

	if (socket->kind == RSVP_LISTEN_TAP)
		daemon_warn(d,
			    "warning: LSPs that come in on %s need a route to their egress: %s: %s",
			    QUOTED(dev), "cannot open a packet socket", cause);
	else if (socket->family == AF_INET || errno != EAFNOSUPPORT)
		return error_refused(err, errno, "cannot listen for RSVP: %s", cause);
	return 0;
}

static void port_fence(struct daemon *d, struct rsvp_port *port, bool wanted)
{
	struct error err;

	if (port->fenced && !wanted) {
		rsvp_fence_del(d->rsvp, port->ifindex);
	} else if (!port->fenced && wanted && rsvp_fence_add(d->rsvp, port->ifindex, &err)) {
		daemon_warn(d, "warning: hosts on %s can send RSVP past this router: nftables: %s",
			    QUOTED(port->dev), err.text);
		return;
	}
	port->fenced = wanted;
}

/* A socket that is open stays so, with what waits in it. */
static int port_listen(struct daemon *d, struct rsvp_port *port, bool edge, struct error *err)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(sockets); i++) {
		struct listener *listener = &port->listeners[i];

		if (edge && sockets[i].kind == RSVP_LISTEN_TAP) {
			listener_close(listener);
			continue;
		}
		if (!listener->watch.event) {
			listener->socket = sockets[i];
			listener->socket.ifindex = port->ifindex;
			if (rsvp_listener_open(&listener->socket)) {
				if (listener_refused(d, port->dev, &sockets[i], err))
					return -1;
				continue;
			}
		}
		listener->share = edge ? EDGE_PACKETS_PER_TURN : PACKETS_PER_TURN;
		socket_set_buffer(listener->socket.fd, SO_RCVBUF,
				  edge ? EDGE_RECEIVE_BUFFER : RECEIVE_BUFFER);
		watch_start(d, &listener->watch, listener->socket.fd, EV_READ, on_packets);
	}
	port_fence(d, port, edge);
	return 0;
}

void rsvp_port_close(struct daemon *d, const char *dev)
{
	struct rsvp_port *port, *next;

	for (port = LIST_FIRST(&d->rsvp->ports); port; port = next) {
		next = LIST_NEXT(port, list);
		if (dev && strcmp(port->dev, dev) != 0)
			continue;
		for (unsigned int i = 0; i < ARRAY_SIZE(sockets); i++)
			listener_close(&port->listeners[i]);
		port_fence(d, port, false);
		LIST_REMOVE(port, list);
		free(port);
	}
}

int rsvp_port_open(struct daemon *d, const char *dev, bool edge, struct error *err)
{
	const struct link *link = link_find_name(&d->router, dev);
	struct rsvp_port *port = LIST_FIRST(&d->rsvp->ports);

	while (port && strcmp(port->dev, dev) != 0)
		port = LIST_NEXT(port, list);
	if (port && link && port->ifindex == link->state.ifindex)
		return port_listen(d, port, edge, err);
	rsvp_port_close(d, dev);
	if (!link)
		return 0;

	port = xalloc(sizeof(*port));
	memcpy(port->dev, link->state.name, sizeof(port->dev));
	port->ifindex = link->state.ifindex;
	LIST_INSERT_HEAD(&d->rsvp->ports, port, list);
	if (!port_listen(d, port, edge, err))
		return 1;
	rsvp_port_close(d, dev);
	return -1;
}
