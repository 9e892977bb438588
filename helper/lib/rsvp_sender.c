// SPDX-License-Identifier: GPL-2.0
/*
 * A Path goes to the next hop of its explicit route, whatever the route to its destination. With
 * the header included, the kernel routes by the address given to sendmsg() and not by the header.
 * Given a device, and in IPv4 MSG_DONTROUTE, it looks for that address on the link. It does not
 * fragment such packets.
 */
#include <errno.h>
#include <linux/pkt_sched.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <sys/param.h>
#include <unistd.h>

#include "lib/alloc.h"
#include "lib/rsvp_socket.h"
#include "lib/socket.h"
#include "te/wire.h"

#define QUEUE_PACKETS 256
#define QUEUE_BYTES (4UL * IP_MAXPACKET)
/* Also holds what waits for ARP, so that one dead neighbour does not stop the others. */
#define SEND_BUFFER (32 << 20)
#define FRAGMENT_UNIT 8

static const uint8_t ipv4_alert[] = { IPOPT_RA, 4, 0, 0 };
/* All of a hop-by-hop header but its first byte. */
static const uint8_t ipv6_alert[] = {
	0, IP6OPT_ROUTER_ALERT, 2, 0, RSVP_IPV6_ALERT, IP6OPT_PADN, 0
};

struct envelope {
	struct addr to;
	int flags;
	union socket_name name;
	struct iovec iov;
	char control[CMSG_SPACE(sizeof(struct in6_pktinfo))] __aligned(sizeof(size_t));
};

/* @fd6 is -1 on a kernel without IPv6. */
struct rsvp_sender {
	const struct rsvp_sender_ops *ops;
	void *owner;
	int fd4, fd6;
	uint16_t last_id;
	unsigned int count;
	size_t used;
	struct mmsghdr messages[QUEUE_PACKETS];
	struct envelope envelopes[QUEUE_PACKETS];
	uint8_t bytes[QUEUE_BYTES];
};

/* A part of a message, or all of it. */
struct fragment {
	size_t offset;
	size_t len;
	uint16_t id;
	bool more;
};

int rsvp_socket_refused(struct error *err)
{
	return error_refused(err, errno, "cannot open a raw socket: %s",
			     errno == EPERM ? "this needs root, or CAP_NET_RAW" : strerror(errno));
}

static int open_socket(int family)
{
	int fd = socket(family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_RAW);

	if (fd < 0)
		return -1;
	socket_set(fd, SOL_SOCKET, SO_PRIORITY, TC_PRIO_CONTROL);
	socket_set_buffer(fd, SO_SNDBUF, SEND_BUFFER);
	return fd;
}

struct rsvp_sender *rsvp_sender_open(const struct rsvp_sender_ops *ops, void *owner,
				     struct error *err)
{
	struct rsvp_sender *sender;
	int fd = open_socket(AF_INET);

	if (fd < 0) {
		rsvp_socket_refused(err);
		return NULL;
	}
	sender = xalloc(sizeof(*sender));
	sender->ops = ops;
	sender->owner = owner;
	sender->fd4 = fd;
	sender->fd6 = open_socket(AF_INET6);
	return sender;
}

void rsvp_sender_close(struct rsvp_sender *sender)
{
	close(sender->fd4);
	if (sender->fd6 >= 0)
		close(sender->fd6);
	free(sender);
}

/* How many from @first on can go in one call. */
static unsigned int run_length(const struct rsvp_sender *sender, unsigned int first)
{
	const struct envelope *run = &sender->envelopes[first];
	unsigned int n = 1;

	while (first + n < sender->count && run[n].to.family == run->to.family &&
	       run[n].flags == run->flags)
		n++;
	return n;
}

void rsvp_sender_flush(struct rsvp_sender *sender)
{
	for (unsigned int i = 0; i < sender->count;) {
		const struct envelope *envelope = &sender->envelopes[i];
		int sent = sendmmsg(envelope->to.family == AF_INET ? sender->fd4 : sender->fd6,
				    sender->messages + i, run_length(sender, i), envelope->flags);

		if (sent <= 0)
			sender->ops->failed(sender->owner, &envelope->to, strerror(errno));
		i += MAX(sent, 1);
	}
	sender->count = 0;
	sender->used = 0;
}

static void set_control(struct msghdr *msg, int level, int type, const void *data, size_t size)
{
	struct cmsghdr *cmsg = msg->msg_control;

	*cmsg = (struct cmsghdr){ .cmsg_len = CMSG_LEN(size),
				  .cmsg_level = level,
				  .cmsg_type = type };
	memcpy(CMSG_DATA(cmsg), data, size);
	msg->msg_controllen = CMSG_SPACE(size);
}

/* A next hop of the other family cannot be named here, so the route on its device is followed. */
static void address(struct envelope *envelope, struct msghdr *msg, const struct rsvp_packet *packet)
{
	bool foreign = packet->via.family && packet->via.family != packet->dst.family;
	const struct in6_pktinfo info6 = { .ipi6_ifindex = packet->ifindex };
	const struct in_pktinfo info = { .ipi_ifindex = packet->ifindex };

	envelope->to = packet->via.family && !foreign ? packet->via : packet->dst;
	envelope->name = socket_name(&envelope->to, 0);
	envelope->flags = packet->ifindex && !foreign ? MSG_DONTROUTE : 0;
	if (packet->dst.family == AF_INET) {
		set_control(msg, IPPROTO_IP, IP_PKTINFO, &info, sizeof(info));
	} else {
		envelope->name.v6.sin6_scope_id = packet->ifindex;
		set_control(msg, IPPROTO_IPV6, IPV6_PKTINFO, &info6, sizeof(info6));
	}
}

/* Queues a datagram of @size, and returns a writer of it. */
static struct wire_out enqueue(struct rsvp_sender *sender, const struct rsvp_packet *packet,
			       size_t size)
{
	struct envelope *envelope;
	struct msghdr *msg;

	if (sender->count == QUEUE_PACKETS || sender->used + size > QUEUE_BYTES)
		sender->ops->make_room(sender->owner);

	envelope = &sender->envelopes[sender->count];
	envelope->iov = (struct iovec){ sender->bytes + sender->used, size };
	msg = &sender->messages[sender->count++].msg_hdr;
	*msg = (struct msghdr){
		.msg_name = &envelope->name,
		.msg_namelen = sizeof(envelope->name),
		.msg_iov = &envelope->iov,
		.msg_iovlen = 1,
		.msg_control = envelope->control,
	};
	address(envelope, msg, packet);
	sender->used += size;
	return wire_writer(envelope->iov.iov_base, size);
}

static size_t header_size(const struct rsvp_packet *packet, bool split)
{
	if (packet->dst.family == AF_INET)
		return sizeof(struct iphdr) + (packet->router_alert ? sizeof(ipv4_alert) : 0);
	return sizeof(struct ip6_hdr) + (packet->router_alert ? 1 + sizeof(ipv6_alert) : 0) +
	       (split ? sizeof(struct ip6_frag) : 0);
}

static void put_ipv4(struct wire_out *out, const struct rsvp_packet *packet,
		     const struct fragment *part)
{
	wire_put8(out, IPVERSION << 4 | (out->size - part->len) / 4);
	wire_put8(out, IPTOS_CLASS_CS6);
	wire_put16(out, out->size);
	wire_put16(out, part->id);
	wire_put16(out, (part->more ? IP_MF : 0) | part->offset / FRAGMENT_UNIT);
	wire_put8(out, packet->ttl);
	wire_put8(out, IPPROTO_RSVP);
	wire_put16(out, 0);
	wire_put_addr(out, &packet->src);
	wire_put_addr(out, &packet->dst);
	if (packet->router_alert)
		wire_put_bytes(out, ipv4_alert, sizeof(ipv4_alert));
}

static void put_ipv6(struct wire_out *out, const struct rsvp_packet *packet,
		     const struct fragment *part)
{
	uint8_t next = part->len < packet->len ? IPPROTO_FRAGMENT : IPPROTO_RSVP;

	wire_put32(out, 6U << 28 | IPTOS_CLASS_CS6 << 20);
	wire_put16(out, out->size - sizeof(struct ip6_hdr));
	wire_put8(out, packet->router_alert ? IPPROTO_HOPOPTS : next);
	wire_put8(out, packet->ttl);
	wire_put_addr(out, &packet->src);
	wire_put_addr(out, &packet->dst);
	if (packet->router_alert) {
		wire_put8(out, next);
		wire_put_bytes(out, ipv6_alert, sizeof(ipv6_alert));
	}
	if (next == IPPROTO_FRAGMENT) {
		wire_put16(out, IPPROTO_RSVP << 8);
		wire_put16(out, part->offset | part->more);
		wire_put32(out, part->id);
	}
}

void rsvp_sender_queue(struct rsvp_sender *sender, const struct rsvp_packet *packet, size_t mtu)
{
	size_t header = header_size(packet, header_size(packet, false) + packet->len > mtu);
	struct fragment part = {};

	if (mtu < header + FRAGMENT_UNIT || packet->src.family != packet->dst.family ||
	    header + packet->len > IP_MAXPACKET)
		return;
	/* The kernel would give each fragment another id in place of 0. */
	sender->last_id = sender->last_id % UINT16_MAX + 1;
	part.id = sender->last_id;

	for (size_t room = mtu - header; part.offset < packet->len; part.offset += part.len) {
		struct wire_out out;

		part.more = packet->len - part.offset > room;
		part.len = part.more ? room - room % FRAGMENT_UNIT : packet->len - part.offset;
		out = enqueue(sender, packet, header + part.len);
		if (packet->dst.family == AF_INET)
			put_ipv4(&out, packet, &part);
		else
			put_ipv6(&out, packet, &part);
		wire_put_bytes(&out, packet->data + part.offset, part.len);
	}
}
