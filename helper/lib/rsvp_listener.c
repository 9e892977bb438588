// SPDX-License-Identifier: GPL-2.0
/*
 * Every socket here gives whole IP packets, but for IPv6's local one, which gives the message alone
 * and tells the rest in control messages.
 */
#include <errno.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <unistd.h>

#include "lib/rsvp_socket.h"
#include "lib/socket.h"
#include "te/wire.h"

#ifndef IPV6_ROUTER_ALERT_ISOLATE
#define IPV6_ROUTER_ALERT_ISOLATE 30
#endif

#define OPTIONS_UNIT 8
#define OPTIONS_MAX 2048
#define FILTER_MAX 16

static bool has_ipv4_alert(struct wire_in options)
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

static bool decode_ipv4(const struct iphdr *ip, size_t len, bool tap, struct rsvp_packet *packet)
{
	size_t header = ip->ihl * sizeof(uint32_t), total = ntohs(ip->tot_len);

	if (header < sizeof(*ip) || total < header || total > len || ip->version != IPVERSION)
		return false;
	packet->src = addr_make(AF_INET, &ip->saddr);
	packet->dst = addr_make(AF_INET, &ip->daddr);
	packet->ttl = ip->ttl;
	packet->router_alert = has_ipv4_alert(wire_reader(ip + 1, header - sizeof(*ip)));
	packet->data = (const uint8_t *)ip + header;
	packet->len = total - header;
	return !tap || (packet->router_alert && checksum_is_right(wire_reader(ip, header)));
}

/* Takes a hop-by-hop header. */
static bool take_ipv6_alert(struct wire_in *in)
{
	struct wire_in options;

	wire_get8(in);
	options = wire_take(in, (wire_get8(in) + 1) * OPTIONS_UNIT - 2);
	while (options.left) {
		uint8_t type = wire_get8(&options);
		struct wire_in value;

		if (type == IP6OPT_PAD1)
			continue;
		value = wire_take(&options, wire_get8(&options));
		if (type == IP6OPT_ROUTER_ALERT)
			return wire_get16(&value) == RSVP_IPV6_ALERT && wire_is_done(&value);
	}
	return false;
}

/* The socket's filter has seen to it that RSVP follows a hop-by-hop header. */
static bool decode_ipv6(const struct ip6_hdr *ip, size_t len, struct rsvp_packet *packet)
{
	struct wire_in payload = wire_reader(ip + 1, ntohs(ip->ip6_plen));

	if (len < sizeof(*ip) + payload.left || ip->ip6_vfc >> 4 != 6)
		return false;
	packet->src = addr_make(AF_INET6, &ip->ip6_src);
	packet->dst = addr_make(AF_INET6, &ip->ip6_dst);
	packet->ttl = ip->ip6_hlim;
	packet->router_alert = take_ipv6_alert(&payload);
	packet->data = payload.next;
	packet->len = payload.left;
	return packet->router_alert;
}

static void decode_control(const struct cmsghdr *cmsg, struct rsvp_packet *packet)
{
	struct wire_in data = wire_reader(CMSG_DATA(cmsg), cmsg->cmsg_len - CMSG_LEN(0));
	bool ipv6 = cmsg->cmsg_level == IPPROTO_IPV6;
	int hops;

	if (ipv6 && cmsg->cmsg_type == IPV6_HOPOPTS) {
		packet->router_alert = take_ipv6_alert(&data);
	} else if (ipv6 && cmsg->cmsg_type == IPV6_HOPLIMIT) {
		wire_get_bytes(&data, &hops, sizeof(hops));
		packet->ttl = hops;
	} else if (cmsg->cmsg_type == (ipv6 ? IPV6_PKTINFO : IP_PKTINFO)) {
		if (ipv6)
			packet->dst = wire_get_addr(&data, AF_INET6);
		wire_get_bytes(&data, &packet->ifindex, sizeof(packet->ifindex));
	}
}

int rsvp_listener_read(const struct rsvp_listener *listener, struct rsvp_packet *packet)
{
	static uint8_t buffer[sizeof(struct ip6_hdr) + IP_MAXPACKET] __aligned(sizeof(uint32_t));
	char control[3 * CMSG_SPACE(sizeof(struct in6_pktinfo)) + OPTIONS_MAX] __aligned(8);
	struct iovec iov = { buffer, sizeof(buffer) };
	struct sockaddr_in6 from;
	struct msghdr msg = {
		.msg_name = &from,
		.msg_namelen = sizeof(from),
		.msg_iov = &iov,
		.msg_iovlen = 1,
		.msg_control = control,
		.msg_controllen = sizeof(control),
	};
	ssize_t len = recvmsg(listener->fd, &msg, 0);

	if (len < 0)
		return -1;
	*packet = (struct rsvp_packet){ .ifindex = listener->ifindex, .data = buffer, .len = len };
	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(&msg); cmsg; cmsg = CMSG_NXTHDR(&msg, cmsg))
		decode_control(cmsg, packet);
	if (listener->family == AF_INET)
		return decode_ipv4((const void *)buffer, len, listener->kind == RSVP_LISTEN_TAP,
				   packet);
	if (listener->kind != RSVP_LISTEN_LOCAL)
		return decode_ipv6((const void *)buffer, len, packet);
	packet->src = addr_make(AF_INET6, &from.sin6_addr);
	return 1;
}

/* Adds a step that drops the packet unless the test of that field comes out as @wanted. */
static void need(struct sock_fprog *filter, uint16_t size, int offset, uint16_t test,
		 uint32_t value, bool wanted)
{
	const struct sock_filter step[] = {
		BPF_STMT(BPF_LD | size | BPF_ABS, offset),
		BPF_JUMP(BPF_JMP | test | BPF_K, value, wanted, !wanted),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};

	memcpy(filter->filter + filter->len, step, sizeof(step));
	filter->len += ARRAY_SIZE(step);
}

/* Passes whole RSVP packets with options; at a tap, those for its device and not a VLAN on it. */
static int attach_filter(const struct rsvp_listener *listener)
{
	struct sock_filter code[FILTER_MAX];
	struct sock_fprog filter = { 0, code };

	if (listener->family == AF_INET) {
		need(&filter, BPF_B, offsetof(struct iphdr, protocol), BPF_JEQ, IPPROTO_RSVP, true);
		need(&filter, BPF_B, 0, BPF_JGT, IPVERSION << 4 | sizeof(struct iphdr) / 4, true);
		need(&filter, BPF_H, offsetof(struct iphdr, frag_off), BPF_JSET, IP_MF | IP_OFFMASK,
		     false);
	} else {
		need(&filter, BPF_B, SKF_NET_OFF + (int)offsetof(struct ip6_hdr, ip6_nxt), BPF_JEQ,
		     IPPROTO_HOPOPTS, true);
		need(&filter, BPF_B, SKF_NET_OFF + (int)sizeof(struct ip6_hdr), BPF_JEQ,
		     IPPROTO_RSVP, true);
	}
	if (listener->kind == RSVP_LISTEN_TAP) {
		need(&filter, BPF_W, SKF_AD_OFF + SKF_AD_PKTTYPE, BPF_JEQ, PACKET_HOST, true);
		need(&filter, BPF_W, SKF_AD_OFF + SKF_AD_IFINDEX, BPF_JEQ, listener->ifindex, true);
	}
	code[filter.len++] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, UINT32_MAX);
	return setsockopt(listener->fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter));
}

static int set_up_tap(const struct rsvp_listener *listener)
{
	uint16_t type = listener->family == AF_INET ? ETH_P_IP : ETH_P_IPV6;
	const struct sockaddr_ll address = { AF_PACKET, htons(type), listener->ifindex };

	return attach_filter(listener) ?:
		       bind(listener->fd, (const struct sockaddr *)&address, sizeof(address));
}

static int set_up_raw(const struct rsvp_listener *listener)
{
	bool alert = listener->kind == RSVP_LISTEN_ALERT, ipv4 = listener->family == AF_INET;
	int fd = listener->fd;
	char byte;

	if (socket_set(fd, SOL_SOCKET, SO_BINDTOIFINDEX, listener->ifindex) ||
	    (alert && !ipv4 && attach_filter(listener)))
		return -1;
	/* Until now it heard every device. */
	while (recv(fd, &byte, sizeof(byte), 0) >= 0)
		continue;
	if (ipv4)
		return alert ? socket_set(fd, IPPROTO_IP, IP_ROUTER_ALERT, true) :
			       socket_set(fd, IPPROTO_IP, IP_PKTINFO, true);
	/* Without isolation it would take the packets of every network namespace. */
	if (alert)
		return socket_set(fd, IPPROTO_IPV6, IPV6_ROUTER_ALERT_ISOLATE, true) ?:
			       socket_set(fd, IPPROTO_IPV6, IPV6_ROUTER_ALERT, RSVP_IPV6_ALERT);
	return socket_set(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, true)	     ?:
		       socket_set(fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, true) ?:
		       socket_set(fd, IPPROTO_IPV6, IPV6_RECVHOPOPTS, true);
}

int rsvp_listener_open(struct rsvp_listener *listener)
{
	const int flags = SOCK_NONBLOCK | SOCK_CLOEXEC;
	bool tap = listener->kind == RSVP_LISTEN_TAP;
	int protocol = IPPROTO_RSVP, code;

	/* IPv6 gives Router Alert to no other. */
	if (listener->family == AF_INET6 && listener->kind == RSVP_LISTEN_ALERT)
		protocol = IPPROTO_RAW;
	listener->fd = tap ? socket(AF_PACKET, SOCK_DGRAM | flags, 0) :
			     socket(listener->family, SOCK_RAW | flags, protocol);
	if (listener->fd < 0)
		return -1;
	if (!(tap ? set_up_tap(listener) : set_up_raw(listener)))
		return 0;
	code = errno;
	close(listener->fd);
	errno = code;
	return -1;
}
