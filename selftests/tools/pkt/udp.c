// SPDX-License-Identifier: GPL-2.0
/* Ordinary UDP sockets, for traffic that starts or ends on a router. */
#include <err.h>
#include <errno.h>
#include <net/if.h>
#include <netinet/udp.h>
#include <string.h>

#include "pkt.h"

#define UDP_HLEN 8

union socket_address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

static union socket_address socket_address(long version, const struct address *addr, long port)
{
	union socket_address sa = { .v6 = { .sin6_port = htons(port) } };

	sa.any.sa_family = version == 6 ? AF_INET6 : AF_INET;
	if (addr && addr->version == 6)
		memcpy(&sa.v6.sin6_addr, addr->bytes, 16);
	else if (addr && addr->version == 4)
		memcpy(&sa.v4.sin_addr, addr->bytes, 4);
	return sa;
}

static int udp_open(const struct spec *spec, long version, const struct address *addr, long port)
{
	union socket_address sa = socket_address(version, addr, port);
	int fd;

	netns_enter(spec->netns);
	fd = socket(sa.any.sa_family, SOCK_DGRAM, 0);
	if (fd < 0)
		err(2, "UDP socket");
	if (spec->vrf && setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE, spec->vrf, strlen(spec->vrf)))
		err(2, "binding to %s", spec->vrf);
	if (bind(fd, &sa.any, sizeof(sa)))
		err(2, "binding to port %ld in %s", port, spec->netns);
	return fd;
}

int udp_open_sender(const struct spec *send)
{
	const long *field = send->hdr.field;
	int fd = udp_open(send, field[F_IP], &send->hdr.src, field[F_SPORT]);
	int discover = field[F_DF] ? IP_PMTUDISC_DO : IP_PMTUDISC_DONT;
	int tos = field[F_DSCP] << 2 | field[F_ECN];

	if (field[F_FLOWS] != 1 || field[F_PROTO] != IPPROTO_UDP || is_opaque(send))
		errx(2, "a socket sends one flow of sound UDP");
	if (field[F_IP] == 6) {
		set_option(fd, SOL_IPV6, IPV6_TCLASS, tos);
		set_option(fd, SOL_IPV6, IPV6_UNICAST_HOPS, field[F_TTL]);
		set_option(fd, SOL_IPV6, IPV6_DONTFRAG, field[F_DF]);
	} else {
		set_option(fd, SOL_IP, IP_TOS, tos);
		set_option(fd, SOL_IP, IP_TTL, field[F_TTL]);
		set_option(fd, SOL_IP, IP_MTU_DISCOVER, discover);
	}
	if (field[F_PRIORITY] != UNSET)
		set_option(fd, SOL_SOCKET, SO_PRIORITY, field[F_PRIORITY]);
	return fd;
}

int udp_open_receiver(const struct spec *want, const struct spec *send)
{
	const long *field = send->hdr.field;
	int fd = udp_open(want, field[F_IP], NULL, field[F_DPORT]);

	if (field[F_IP] == 6) {
		set_option(fd, SOL_IPV6, IPV6_RECVTCLASS, 1);
		set_option(fd, SOL_IPV6, IPV6_RECVHOPLIMIT, 1);
		set_option(fd, SOL_IPV6, IPV6_RECVPKTINFO, 1);
	} else {
		set_option(fd, SOL_IP, IP_RECVTOS, 1);
		set_option(fd, SOL_IP, IP_RECVTTL, 1);
		set_option(fd, SOL_IP, IP_PKTINFO, 1);
	}
	set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_SIZE);
	return fd;
}

/* Send "gso" datagrams in one write, the first of them with @stamp. */
void udp_send(int fd, const struct spec *send, struct stamp stamp)
{
	static uint8_t datagram[MAX_FRAME], buf[MAX_FRAME];
	const long *field = send->hdr.field;
	union socket_address to = socket_address(field[F_IP], &send->hdr.dst, field[F_DPORT]);
	size_t size = 0, len = 0;

	for (long i = 0; i < field[F_GSO]; i++, stamp.seq++, len += size) {
		size = build_transport(datagram, send, stamp) - UDP_HLEN;
		if (len + size > sizeof(buf))
			errx(2, "gso=%ld is too many", field[F_GSO]);
		memcpy(buf + len, datagram + UDP_HLEN, size);
	}
	if (field[F_GSO] > 1)
		set_option(fd, SOL_UDP, UDP_SEGMENT, size);
	/* These two are drops, which are for the WANTs to judge. */
	if (sendto(fd, buf, len, 0, &to.any, sizeof(to)) < 0 && errno != ENOBUFS &&
	    errno != EMSGSIZE)
		err(2, "sending from a socket in %s", send->netns);
}

static void read_control(struct headers *hdr, const struct cmsghdr *cmsg)
{
	union {
		uint8_t byte;
		int value;
		struct in_pktinfo v4;
		struct in6_pktinfo v6;
	} data;
	bool v6 = cmsg->cmsg_level == SOL_IPV6;

	memcpy(&data, CMSG_DATA(cmsg), cmsg->cmsg_len - CMSG_LEN(0));
	if (cmsg->cmsg_type == (v6 ? IPV6_HOPLIMIT : IP_TTL)) {
		hdr->field[F_TTL] = data.value;
	} else if (cmsg->cmsg_type == (v6 ? IPV6_TCLASS : IP_TOS)) {
		hdr->field[F_DSCP] = (v6 ? data.value : data.byte) >> 2;
		hdr->field[F_ECN] = (v6 ? data.value : data.byte) & 3;
	} else if (v6) {
		hdr->field[F_IIF] = data.v6.ipi6_ifindex;
		memcpy(hdr->dst.bytes, &data.v6.ipi6_addr, 16);
	} else {
		hdr->field[F_IIF] = data.v4.ipi_ifindex;
		memcpy(hdr->dst.bytes, &data.v4.ipi_addr, 4);
	}
}

/* Take the next datagram, if there is one. It lasts until the next call. */
bool udp_receive(int fd, const struct spec *send, struct frame *frame)
{
	static uint8_t buf[MAX_FRAME];
	struct iovec iov = { buf, sizeof(buf) };
	long version = send->hdr.field[F_IP];
	struct headers *hdr = &frame->hdr;
	struct cmsghdr control[16];
	union socket_address from;
	struct msghdr msg = { &from, sizeof(from), &iov, 1, control, sizeof(control), 0 };
	ssize_t len = recvmsg(fd, &msg, MSG_DONTWAIT);

	if (len < 0)
		return false;

	*frame = (struct frame){ .payload = { buf, len } };
	headers_init(hdr);
	hdr->field[F_IP] = version;
	hdr->field[F_MF] = 0;
	hdr->field[F_FRAG] = 0;
	hdr->field[F_LEN] = (version == 6 ? 40 : 20) + UDP_HLEN + len;
	hdr->field[F_PROTO] = IPPROTO_UDP;
	hdr->field[F_SPORT] = ntohs(from.v4.sin_port);
	hdr->field[F_DPORT] = send->hdr.field[F_DPORT];
	hdr->src.version = version;
	hdr->dst.version = version;
	if (version == 6)
		memcpy(hdr->src.bytes, &from.v6.sin6_addr, 16);
	else
		memcpy(hdr->src.bytes, &from.v4.sin_addr, 4);
	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(&msg); cmsg; cmsg = CMSG_NXTHDR(&msg, cmsg))
		read_control(hdr, cmsg);
	return true;
}
