// SPDX-License-Identifier: GPL-2.0
/*
 * Packet sockets. They stay open to the end, as closing one waits for an RCU grace period. Every
 * capture is made into an Ethernet frame with its tags in place, whatever the device.
 */
#include <err.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

#include "pkt.h"

#define TAG_LEN 4

struct port {
	struct port *next;
	char *netns;
	char *dev;
	struct sockaddr_ll addr;
	int send_fd;
	int capture_fd;
};

static struct port *ports;
static FILE *pcap;

void tap_write_pcap(const char *path)
{
	const struct {
		uint32_t magic;
		uint16_t major, minor;
		uint32_t reserved[2], snaplen, linktype;
	} header = { 0xa1b2c3d4, 2, 4, {}, MAX_FRAME, 1 };

	pcap = fopen(path, "w");
	if (!pcap || !fwrite(&header, sizeof(header), 1, pcap))
		err(2, "%s", path);
}

static void pcap_add(const uint8_t *data, size_t len)
{
	uint32_t header[] = { 0, 0, len, len };
	struct timeval now;

	gettimeofday(&now, NULL);
	header[0] = now.tv_sec;
	header[1] = now.tv_usec;
	if (!fwrite(header, sizeof(header), 1, pcap) || !fwrite(data, len, 1, pcap))
		err(2, "writing the capture");
}

/* Without a protocol, the socket only sends. */
static int port_socket(struct port *port, int type, int protocol)
{
	struct sockaddr_ll addr = { .sll_family = AF_PACKET, .sll_protocol = htons(protocol) };
	socklen_t len = sizeof(port->addr);
	int fd;

	netns_enter(port->netns);
	addr.sll_ifindex = if_nametoindex(port->dev);
	if (*port->dev && !addr.sll_ifindex)
		err(2, "%s/%s", port->netns, port->dev);
	fd = socket(AF_PACKET, type, 0);
	if (fd < 0)
		err(2, "packet socket");
	set_option(fd, SOL_PACKET, PACKET_AUXDATA, 1);
	set_option(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1);
	set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_SIZE);
	set_option(fd, SOL_SOCKET, SO_SNDBUFFORCE, BUFFER_SIZE);
	if (bind(fd, (struct sockaddr *)&addr, sizeof(addr)) ||
	    getsockname(fd, (struct sockaddr *)&port->addr, &len))
		err(2, "%s/%s", port->netns, port->dev);
	return fd;
}

static struct port *port_find(const struct spec *spec)
{
	const char *dev = spec->dev ?: "";
	struct port *port;

	for (port = ports; port; port = port->next)
		if (!strcmp(port->netns, spec->netns) && !strcmp(port->dev, dev))
			return port;

	port = malloc(sizeof(*port));
	if (!port)
		err(2, "malloc");
	*port = (struct port){ ports, strdup(spec->netns), strdup(dev), {}, -1, -1 };
	ports = port;
	return port;
}

static bool is_ethernet(const struct sockaddr_ll *addr)
{
	return addr->sll_hatype == ARPHRD_ETHER || addr->sll_hatype == ARPHRD_LOOPBACK;
}

static void set_destination(struct sockaddr_ll *to, long mac)
{
	if (mac == UNSET)
		to->sll_addr[ETH_ALEN - 1] ^= 3;
	else
		for (int i = ETH_ALEN - 1; i >= 0; i--, mac >>= 8)
			to->sll_addr[i] = mac;
}

/* The kernel adds the link's header, with the first ethertype. The tags go after that. */
void tap_send(const struct spec *send, struct stamp stamp)
{
	static uint8_t buf[MAX_FRAME];
	const struct stack *vlan = &send->hdr.vlan;
	const long *field = send->hdr.field;
	unsigned int type = field[F_ETHERTYPE];
	size_t len = vlan->depth * TAG_LEN;
	struct port *port = port_find(send);
	struct sockaddr_ll to;

	if (port->send_fd < 0)
		port->send_fd = port_socket(port, SOCK_DGRAM, 0);
	if (!stamp.seq)
		set_option(port->send_fd, SOL_SOCKET, SO_PRIORITY, given_or(field[F_PRIORITY], 0));

	for (int i = vlan->depth - 1; i >= 0; i--) {
		const int *tag = vlan->entry[i];

		put16(buf + i * TAG_LEN, given_or(tag[TAG_PCP], 0) << 13 | tag[TAG_ID]);
		put16(buf + i * TAG_LEN + 2, type);
		type = given_or(tag[TAG_TPID], ETH_P_8021Q);
	}
	len += build_labelled(buf + len, send, stamp);

	to = port->addr;
	to.sll_protocol = htons(type);
	if (is_ethernet(&to))
		set_destination(&to, field[F_DMAC]);
	/* ENOBUFS is a drop, which is for the WANTs to judge. */
	if (sendto(port->send_fd, buf, len, 0, (struct sockaddr *)&to, sizeof(to)) < 0 &&
	    errno != ENOBUFS)
		err(2, "sending on %s/%s", port->netns, port->dev);
}

/* Return a socket that captures at the place of @want, and holds nothing yet. */
int tap_watch(const struct spec *want)
{
	struct port *port = port_find(want);

	if (port->capture_fd < 0)
		port->capture_fd = port_socket(port, SOCK_RAW, ETH_P_ALL);
	while (recv(port->capture_fd, NULL, 0, MSG_DONTWAIT) >= 0 || errno == ENETDOWN)
		continue;
	return port->capture_fd;
}

/* Return where the frame starts, which is up to ETH_HLEN + TAG_LEN before @data. */
static uint8_t *make_ethernet(uint8_t *data, const struct sockaddr_ll *from,
			      const struct tpacket_auxdata *aux)
{
	if (!is_ethernet(from)) {
		data += aux->tp_net - ETH_HLEN;
		memset(data, 0, 2 * ETH_ALEN);
		put16(data + 2 * ETH_ALEN, ntohs(from->sll_protocol));
	}
	if (aux->tp_status & TP_STATUS_VLAN_VALID) {
		data = memmove(data - TAG_LEN, data, 2 * ETH_ALEN);
		put16(data + 2 * ETH_ALEN, aux->tp_vlan_tpid);
		put16(data + 2 * ETH_ALEN + 2, aux->tp_vlan_tci);
	}
	return data;
}

/* Take the next packet that is not noise, if there is one. It lasts until the next call. */
bool tap_receive(int fd, struct frame *frame)
{
	static uint8_t buf[ETH_HLEN + TAG_LEN + MAX_FRAME];
	uint8_t *data = buf + ETH_HLEN + TAG_LEN;
	struct iovec iov = { data, MAX_FRAME };
	struct tpacket_auxdata aux;
	uint8_t *start;
	ssize_t len;

	do {
		struct cmsghdr control[4];
		struct sockaddr_ll from;
		struct msghdr msg = { &from, sizeof(from), &iov, 1, control, sizeof(control), 0 };

		len = recvmsg(fd, &msg, MSG_DONTWAIT);
		if (len < 0 && errno != EAGAIN && errno != ENETDOWN)
			err(2, "capturing");
		if (len < 0)
			return false;

		memcpy(&aux, CMSG_DATA(control), sizeof(aux));
		start = make_ethernet(data, &from, &aux);
		len += data - start;
		*frame = (struct frame){ .checksum_pending = aux.tp_status &
							     TP_STATUS_CSUMNOTREADY };
		dissect(frame, start, len);
	} while (is_noise(frame));

	if (pcap)
		pcap_add(start, len);
	return true;
}
