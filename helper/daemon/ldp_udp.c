// SPDX-License-Identifier: GPL-2.0
/* Hellos. */
#include <errno.h>

#include "daemon/ldp.h"
#include "lib/text.h"

#define PACKETS_PER_TURN 64
/* More than the longest PDU. */
#define BUFFER_SIZE 8192

/* A socket may join only a few groups, and every socket hears them all. So each has its own. */
struct ldp_group {
	int ifindex;
	uint8_t family;
	int fd;

	LIST_ENTRY(ldp_group) list;
};

union control {
	struct cmsghdr align;
	uint8_t bytes[CMSG_SPACE(sizeof(struct in6_pktinfo)) + CMSG_SPACE(sizeof(int))];
};

int ldp_udp_prepare(int fd, uint8_t family)
{
	static const struct ldp_option info = { IP_PKTINFO, IPV6_RECVPKTINFO };
	static const struct ldp_option ttl = { IP_RECVTTL, IPV6_RECVHOPLIMIT };
	static const struct ldp_option loop = { IP_MULTICAST_LOOP, IPV6_MULTICAST_LOOP };

	return ldp_socket_option(fd, family, info, true) ||
	       ldp_socket_option(fd, family, ttl, true) ||
	       ldp_socket_option(fd, family, loop, false);
}

static void control_read(struct msghdr *msg, struct ldp_packet *packet)
{
	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(msg); cmsg; cmsg = CMSG_NXTHDR(msg, cmsg)) {
		const void *data = CMSG_DATA(cmsg);
		const struct in6_pktinfo *v6 = data;
		const struct in_pktinfo *v4 = data;
		bool ip = cmsg->cmsg_level == IPPROTO_IP;

		if (cmsg->cmsg_type == (ip ? IP_TTL : IPV6_HOPLIMIT)) {
			packet->ttl = *(const int *)data;
		} else if (ip && cmsg->cmsg_type == IP_PKTINFO) {
			packet->ifindex = v4->ipi_ifindex;
			packet->dst = addr_make(AF_INET, &v4->ipi_addr);
		} else if (!ip && cmsg->cmsg_type == IPV6_PKTINFO) {
			packet->ifindex = v6->ipi6_ifindex;
			packet->dst = addr_make(AF_INET6, &v6->ipi6_addr);
		}
	}
}

void ldp_udp_ready(struct watch *watch)
{
	const struct ldp_listener *listener = container_of(watch, struct ldp_listener, watch);
	uint8_t buffer[BUFFER_SIZE];

	for (int i = 0; i < PACKETS_PER_TURN; i++) {
		struct iovec iov = { buffer, sizeof(buffer) };
		struct ldp_packet packet = { .data = buffer };
		union socket_name from;
		union control control;
		struct msghdr msg = { &from, sizeof(from), &iov, 1, &control, sizeof(control) };
		ssize_t len = recvmsg(listener->fd, &msg, 0);

		if (len < 0)
			return;
		packet.len = len;
		packet.src = socket_name_addr(&from);
		control_read(&msg, &packet);
		ldp_hello_receive(watch->daemon->ldp->protocol, &packet);
	}
}

static void control_put(struct msghdr *msg, int level, int type, const void *data, size_t size)
{
	struct cmsghdr *cmsg = (void *)((uint8_t *)msg->msg_control + msg->msg_controllen);

	*cmsg = (struct cmsghdr){ CMSG_LEN(size), level, type };
	memcpy(CMSG_DATA(cmsg), data, size);
	msg->msg_controllen += CMSG_SPACE(size);
}

void ldp_udp_send(void *driver, const struct ldp_packet *packet)
{
	struct daemon *d = driver;
	const struct ldp_listener *listener = &d->ldp->hellos[packet->dst.family == AF_INET6];
	union socket_name to = socket_name(&packet->dst, LDP_PORT);
	union socket_name from = socket_name(&packet->src, 0);
	struct in6_pktinfo v6 = { from.v6.sin6_addr, packet->ifindex };
	struct in_pktinfo v4 = { packet->ifindex, from.v4.sin_addr };
	struct iovec iov = { (void *)packet->data, packet->len };
	union control control = { .bytes = {} };
	struct msghdr msg = { &to, sizeof(to), &iov, 1, &control };
	int ttl = packet->ttl;

	if (!listener->watch.event)
		return;
	if (listener->family == AF_INET) {
		control_put(&msg, IPPROTO_IP, IP_PKTINFO, &v4, sizeof(v4));
		control_put(&msg, IPPROTO_IP, IP_TTL, &ttl, sizeof(ttl));
	} else {
		control_put(&msg, IPPROTO_IPV6, IPV6_PKTINFO, &v6, sizeof(v6));
		control_put(&msg, IPPROTO_IPV6, IPV6_HOPLIMIT, &ttl, sizeof(ttl));
	}
	if (sendmsg(listener->fd, &msg, 0) < 0) {
		const char *cause = strerror(errno);

		router_log(&d->router, LOG_LEVEL_DEBUG,
			   "ldp: cannot send a Hello from %s to %s: %s", ADDR_TEXT(&packet->src),
			   ADDR_TEXT(&packet->dst), cause);
	}
}

static void group_leave(struct ldp_service *ldp, int ifindex, uint8_t family)
{
	struct ldp_group *group = LIST_FIRST(&ldp->groups);

	while (group && (group->ifindex != ifindex || group->family != family))
		group = LIST_NEXT(group, list);
	if (!group)
		return;
	LIST_REMOVE(group, list);
	close(group->fd);
	free(group);
}

void ldp_udp_join(void *driver, int ifindex, const struct addr *addr, bool on)
{
	struct group_req request = { ifindex, socket_name(addr, 0).storage };
	int level = addr->family == AF_INET ? IPPROTO_IP : IPPROTO_IPV6, fd;
	struct daemon *d = driver;
	struct ldp_group *group;

	if (!on) {
		group_leave(d->ldp, ifindex, addr->family);
		return;
	}
	fd = ldp_socket(addr->family, SOCK_DGRAM);
	if (fd < 0 || setsockopt(fd, level, MCAST_JOIN_GROUP, &request, sizeof(request))) {
		const char *cause = strerror(errno);

		router_log(&d->router, LOG_LEVEL_ERROR, "ldp: cannot hear %s on %s: %s",
			   ADDR_TEXT(addr), QUOTED(link_name(&d->router, ifindex)), cause);
	}
	if (fd < 0)
		return;
	group = xalloc(sizeof(*group));
	*group = (struct ldp_group){ ifindex, addr->family, fd };
	LIST_INSERT_HEAD(&d->ldp->groups, group, list);
}
