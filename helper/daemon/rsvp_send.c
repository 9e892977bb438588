// SPDX-License-Identifier: GPL-2.0
/*
 * A Path goes to the next hop of its explicit route, whatever the route to its destination. With
 * IP_HDRINCL the kernel routes by the address given to sendmsg() and not by the header, and with
 * MSG_DONTROUTE and a device it takes that address to be on the link. It does not fragment then.
 */
#include <errno.h>
#include <linux/pkt_sched.h>
#include <netinet/ip.h>
#include <sys/param.h>

#include "daemon/rsvp.h"

#define QUEUE_PACKETS 256
#define QUEUE_BYTES (4UL * IP_MAXPACKET)
/* Also holds what waits for ARP, so that one dead neighbour does not stop the others. */
#define SEND_BUFFER (32 << 20)
#define FRAGMENT_UNIT 8

struct envelope {
	struct sockaddr_in via;
	struct iovec iov;
	char control[CMSG_SPACE(sizeof(struct in_pktinfo))] __aligned(sizeof(size_t));
};

struct rsvp_sender {
	struct daemon *daemon;
	int fd;
	uint16_t last_id;
	unsigned int count;
	size_t used;
	struct mmsghdr messages[QUEUE_PACKETS];
	struct envelope envelopes[QUEUE_PACKETS];
	uint8_t bytes[QUEUE_BYTES];
};

struct rsvp_sender *rsvp_sender_open(struct daemon *d, struct error *err)
{
	int fd = socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_RAW);
	int priority = TC_PRIO_CONTROL;
	struct rsvp_sender *sender;

	if (fd < 0) {
		error_refused(err, errno, "cannot open a raw socket: %s",
			      errno == EPERM ? "this needs root, or CAP_NET_RAW" : strerror(errno));
		return NULL;
	}
	setsockopt(fd, SOL_SOCKET, SO_PRIORITY, &priority, sizeof(priority));
	socket_set_buffer(fd, SO_SNDBUF, SEND_BUFFER);
	sender = xalloc(sizeof(*sender));
	sender->daemon = d;
	sender->fd = fd;
	return sender;
}

void rsvp_sender_close(struct rsvp_sender *sender)
{
	close(sender->fd);
	free(sender);
}

void rsvp_sender_flush(struct rsvp_sender *sender)
{
	for (unsigned int i = 0; i < sender->count;) {
		int sent = sendmmsg(sender->fd, sender->messages + i, sender->count - i,
				    MSG_DONTROUTE);

		if (sent <= 0) {
			const char *cause = strerror(errno);
			struct addr via = addr_make(AF_INET, &sender->envelopes[i].via.sin_addr);

			router_log_limited(&sender->daemon->router, "cannot send RSVP to %s: %s",
					   ADDR_TEXT(&via), cause);
		}
		i += MAX(sent, 1);
	}
	sender->count = 0;
	sender->used = 0;
}

/* Queues a datagram of @size, and returns a writer of it. */
static struct wire_out enqueue(struct rsvp_sender *sender, const struct rsvp_packet *packet,
			       size_t size)
{
	const struct addr *via = packet->via.family ? &packet->via : &packet->dst;
	const struct in_pktinfo info = { .ipi_ifindex = packet->ifindex };
	struct envelope *envelope;
	struct cmsghdr *cmsg;

	if (sender->count == QUEUE_PACKETS || sender->used + size > QUEUE_BYTES)
		services_send(sender->daemon);

	envelope = &sender->envelopes[sender->count];
	envelope->via = (struct sockaddr_in){ AF_INET, .sin_addr.s_addr = htonl(addr_to_v4(via)) };
	envelope->iov = (struct iovec){ sender->bytes + sender->used, size };
	cmsg = (void *)envelope->control;
	*cmsg = (struct cmsghdr){ CMSG_LEN(sizeof(info)), IPPROTO_IP, IP_PKTINFO };
	memcpy(CMSG_DATA(cmsg), &info, sizeof(info));
	sender->messages[sender->count++].msg_hdr = (struct msghdr){
		.msg_name = &envelope->via,
		.msg_namelen = sizeof(envelope->via),
		.msg_iov = &envelope->iov,
		.msg_iovlen = 1,
		.msg_control = envelope->control,
		.msg_controllen = sizeof(envelope->control),
	};
	sender->used += size;
	return wire_writer(envelope->iov.iov_base, size);
}

void rsvp_sender_queue(void *driver, const struct rsvp_packet *packet)
{
	static const uint8_t router_alert[] = { IPOPT_RA, 4, 0, 0 };
	size_t header = sizeof(struct iphdr) + (packet->router_alert ? sizeof(router_alert) : 0);
	struct rsvp_sender *sender = driver;
	const struct link *link = link_find(&sender->daemon->router, packet->ifindex);
	size_t room, len;

	if (!link || !link->state.up || link->state.mtu < header + FRAGMENT_UNIT ||
	    packet->dst.family != AF_INET || header + packet->len > IP_MAXPACKET)
		return;
	room = link->state.mtu - header;
	/* The kernel would give each fragment another id in place of 0. */
	sender->last_id = sender->last_id % UINT16_MAX + 1;

	for (size_t offset = 0; offset < packet->len; offset += len) {
		bool more = packet->len - offset > room;
		struct wire_out out;

		len = more ? room - room % FRAGMENT_UNIT : packet->len - offset;
		out = enqueue(sender, packet, header + len);
		wire_put8(&out, IPVERSION << 4 | header / 4);
		wire_put8(&out, IPTOS_CLASS_CS6);
		wire_put16(&out, header + len);
		wire_put16(&out, sender->last_id);
		wire_put16(&out, (more ? IP_MF : 0) | offset / FRAGMENT_UNIT);
		wire_put8(&out, packet->ttl);
		wire_put8(&out, IPPROTO_RSVP);
		wire_put16(&out, 0);
		wire_put32(&out, addr_to_v4(&packet->src));
		wire_put32(&out, addr_to_v4(&packet->dst));
		wire_put_bytes(&out, router_alert, header - sizeof(struct iphdr));
		wire_put_bytes(&out, packet->data + offset, len);
	}
}
