// SPDX-License-Identifier: GPL-2.0
/*
 * Each device has a raw socket of its own, so the kernel takes Router Alert packets out of the
 * forwarding path there and nowhere else.
 *
 * It does that only once it has found them a route, and an explicit route needs none. So a packet
 * socket also sees RSVP with IP options, and a packet is taken from there if the kernel, when
 * asked, says that it has no way on.
 */
#include <errno.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/rtnetlink.h>
#include <netinet/ip.h>

#include "daemon/rsvp.h"
#include "lib/text.h"

/* For a neighbour that signals tens of thousands of LSPs at once. It is used only as it fills. */
#define RECEIVE_BUFFER (64 << 20)
#define PACKETS_PER_TURN 256

struct listener {
	struct watch watch;
	int fd;
	int ifindex;
	bool tap;
};

struct rsvp_port {
	LIST_ENTRY(rsvp_port) list;
	char dev[IFNAMSIZ];
	struct listener raw;
	struct listener tap;
};

static bool has_router_alert(struct wire_in options)
{
	while (options.left) {
		uint8_t type = wire_get8(&options);

		if (type == IPOPT_RA || type == IPOPT_END)
			return type == IPOPT_RA;
		if (type != IPOPT_NOP)
			wire_take(&options, wire_get8(&options) - 2);
	}
	return false;
}

static bool checksum_is_right(struct wire_in header)
{
	uint32_t sum = 0;

	while (header.left)
		sum += wire_get16(&header);
	return sum % UINT16_MAX == 0;
}

static bool decode(const struct iphdr *ip, size_t len, struct rsvp_packet *packet)
{
	const uint8_t *bytes = (const uint8_t *)ip;
	size_t header = ip->ihl * sizeof(uint32_t), total = ntohs(ip->tot_len);

	if (header < sizeof(*ip) || total < header || total > len || ip->version != IPVERSION)
		return false;
	packet->src = addr_make(AF_INET, &ip->saddr);
	packet->dst = addr_make(AF_INET, &ip->daddr);
	packet->ttl = ip->ttl;
	packet->router_alert = has_router_alert(wire_reader(ip + 1, header - sizeof(*ip)));
	packet->data = bytes + header;
	packet->len = total - header;
	return true;
}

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
	struct error err;

	*rtm = (struct rtmsg){ AF_INET, .rtm_dst_len = 32, .rtm_src_len = 32 };
	mnl_attr_put(nlh, RTA_DST, addr_size(AF_INET), packet->dst.bytes);
	mnl_attr_put(nlh, RTA_SRC, addr_size(AF_INET), packet->src.bytes);
	mnl_attr_put_u32(nlh, RTA_IIF, packet->ifindex);
	return netlink_talk(&d->rtnl, ignore_route, NULL, &err) &&
	       (err.code == ENETUNREACH || err.code == EHOSTUNREACH || err.code == EXDEV ||
		err.code == EINVAL || err.code == EACCES);
}

static void on_packets(struct watch *watch)
{
	static uint8_t buffer[IP_MAXPACKET] __aligned(sizeof(uint32_t));
	struct listener *listener = container_of(watch, struct listener, watch);
	struct rsvp_packet packet = { .ifindex = listener->ifindex };
	struct daemon *d = watch->daemon;

	for (int i = 0; i < PACKETS_PER_TURN; i++) {
		ssize_t len = recv(listener->fd, buffer, sizeof(buffer), 0);

		if (len < 0)
			return;
		if (!decode((const void *)buffer, len, &packet))
			continue;
		if (!listener->tap ||
		    (packet.router_alert &&
		     checksum_is_right(wire_reader(buffer, packet.data - buffer)) &&
		     kernel_drops(d, &packet)))
			rsvp_receive(d->rsvp->protocol, &packet);
	}
}

static int open_raw(int fd, int ifindex)
{
	char byte;
	int on = 1;

	if (setsockopt(fd, SOL_SOCKET, SO_BINDTOIFINDEX, &ifindex, sizeof(ifindex)))
		return -1;
	/* Until now it heard every device. */
	while (recv(fd, &byte, sizeof(byte), 0) >= 0)
		continue;
	return setsockopt(fd, IPPROTO_IP, IP_ROUTER_ALERT, &on, sizeof(on));
}

/* Takes whole RSVP packets with options, sent to this device itself and not to a VLAN on it. */
static int open_tap(int fd, int ifindex)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, offsetof(struct iphdr, protocol)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPPROTO_RSVP, 0, 9),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, 0),
		BPF_JUMP(BPF_JMP | BPF_JGT | BPF_K, IPVERSION << 4 | sizeof(struct iphdr) / 4, 0,
			 7),
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct iphdr, frag_off)),
		BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, IP_MF | IP_OFFMASK, 5, 0),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PKTTYPE),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PACKET_HOST, 0, 3),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_IFINDEX),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ifindex, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, IP_MAXPACKET),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	const struct sockaddr_ll address = { AF_PACKET, htons(ETH_P_IP), ifindex };
	const struct sock_fprog filter = { ARRAY_SIZE(code), code };

	return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)) ?:
		       bind(fd, (const struct sockaddr *)&address, sizeof(address));
}

static int listener_open(struct daemon *d, struct listener *listener, int ifindex, bool tap)
{
	const int flags = SOCK_NONBLOCK | SOCK_CLOEXEC;
	int fd = tap ? socket(AF_PACKET, SOCK_DGRAM | flags, 0) :
		       socket(AF_INET, SOCK_RAW | flags, IPPROTO_RSVP);

	if (fd < 0)
		return -1;
	*listener = (struct listener){ .fd = fd, .ifindex = ifindex, .tap = tap };
	socket_set_buffer(fd, SO_RCVBUF, RECEIVE_BUFFER);
	watch_start(d, &listener->watch, fd, EV_READ, on_packets);
	return tap ? open_tap(fd, ifindex) : open_raw(fd, ifindex);
}

static void listener_close(struct listener *listener)
{
	if (!listener->watch.event)
		return;
	watch_stop(&listener->watch);
	close(listener->fd);
}

void rsvp_port_close(struct daemon *d, const char *dev)
{
	struct rsvp_port *port, *next;

	for (port = LIST_FIRST(&d->rsvp->ports); port; port = next) {
		next = LIST_NEXT(port, list);
		if (dev && strcmp(port->dev, dev) != 0)
			continue;
		listener_close(&port->raw);
		listener_close(&port->tap);
		LIST_REMOVE(port, list);
		free(port);
	}
}

int rsvp_port_open(struct daemon *d, const char *dev, struct error *err)
{
	const struct link *link = link_find_name(&d->router, dev);
	struct rsvp_port *port = LIST_FIRST(&d->rsvp->ports);

	while (port && strcmp(port->dev, dev) != 0)
		port = LIST_NEXT(port, list);
	if (port && link && port->raw.ifindex == link->state.ifindex)
		return 0;
	rsvp_port_close(d, dev);
	if (!link)
		return 0;

	port = xalloc(sizeof(*port));
	memcpy(port->dev, link->state.name, sizeof(port->dev));
	LIST_INSERT_HEAD(&d->rsvp->ports, port, list);
	if (listener_open(d, &port->raw, link->state.ifindex, false)) {
		error_refused(err, errno, "cannot listen for RSVP: %s", strerror(errno));
		rsvp_port_close(d, dev);
		return -1;
	}
	if (listener_open(d, &port->tap, link->state.ifindex, true)) {
		const char *cause = strerror(errno);

		daemon_warn(d,
			    "warning: LSPs that come in on %s need a route to their egress: %s: %s",
			    QUOTED(dev), "cannot open a packet socket", cause);
		listener_close(&port->tap);
	}
	return 1;
}
