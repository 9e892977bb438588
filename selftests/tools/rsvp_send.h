/* SPDX-License-Identifier: GPL-2.0 */
/* How the programs that play RSVP's neighbours send a message. */
#ifndef RSVP_SEND_H
#define RSVP_SEND_H

#include <arpa/inet.h>
#include <err.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>

#include "peer.h"

enum message {
	PATH = 1,
	RESV,
	ACK = 13,
	SREFRESH = 15,
	HELLO = 20
};

#define HEADER 8

static inline uint32_t checksum(const uint8_t *data, size_t len)
{
	uint32_t sum = 0;

	for (size_t i = 0; i < len; i += 2)
		sum += data[i] << 8 | data[i + 1];
	return UINT16_MAX - sum % UINT16_MAX;
}

/*
 * Fills in the HEADER that @msg starts with, and sends it from a packet socket to the first end of
 * the link. Only a Path has an address other than the router's, and so Router Alert.
 */
static inline void rsvp_send(int fd, int ifindex, int flags, enum message type, uint32_t src,
			     uint32_t dst, uint8_t *msg, uint32_t len)
{
	struct sockaddr_ll to = { AF_PACKET, htons(ETH_P_IP), ifindex, .sll_halen = ETH_ALEN,
				  .sll_addr = { 2, 0, 0, 0, 0, 1 } };
	uint32_t header = type == PATH ? 24 : 20, ttl = type == HELLO ? 1 : 255;
	uint8_t ip[24];
	struct iovec parts[] = { { ip, header }, { msg, len } };
	struct msghdr hdr = { &to, sizeof(to), .msg_iov = parts, .msg_iovlen = 2 };

	put(ip, "1124112444", 0x40 | header / 4, 0xc0, header + len, 0, ttl, IPPROTO_RSVP, 0, src,
	    dst, 0x94040000);
	put(ip + 10, "2", checksum(ip, header));
	put(msg, "112112", 0x10 | flags, type, 0, ttl, 0, len);
	put(msg + 2, "2", checksum(msg, len));
	if (sendmsg(fd, &hdr, 0) < 0)
		err(1, "send");
}

#endif /* RSVP_SEND_H */
