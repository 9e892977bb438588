// SPDX-License-Identifier: GPL-2.0
/*
 * noise DEVICE MAC SEED COUNT LABEL...
 *
 * Send COUNT random frames to MAC. Most have a stack of the given labels over IP that is nearly
 * sound, so that they get far. They are for 198.19.N.1 or 2001:db8:19:N::1, where N is below 8.
 */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netinet/ether.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <string.h>

#include "random.h"

#define MAX_DEPTH 36
#define MAX_PAYLOAD 1350
#define NETS 8

static char **labels;
static int label_count;

static uint8_t random_ttl(void)
{
	return one_in(8) ? below(3) : below(256);
}

static uint8_t random_protocol(void)
{
	static const uint8_t usual[] = { IPPROTO_UDP,	 IPPROTO_TCP,	   IPPROTO_ICMP,
					 IPPROTO_ICMPV6, IPPROTO_FRAGMENT, IPPROTO_HOPOPTS };

	return one_in(8) ? below(256) : usual[below(sizeof(usual))];
}

static size_t put_stack(uint32_t *stack)
{
	int depth = 1 + below(one_in(16) ? MAX_DEPTH : one_in(2) ? 3 : 1);

	for (int i = 0; i < depth; i++) {
		uint32_t label = strtoul(labels[below(label_count)], NULL, 0);
		bool bottom = i == depth - 1 && !one_in(32);

		if (one_in(16))
			label = below(one_in(2) ? 16 : 1 << 20);
		stack[i] = htonl(label << 12 | below(8) << 9 | bottom << 8 | random_ttl());
	}
	return depth * sizeof(*stack);
}

/* What the next two leave alone stays random: the DS field, options and extension headers. */
static void put_ipv4(void *buf, size_t len)
{
	struct iphdr *ip = buf;
	uint16_t words[30];
	uint32_t sum = 0;

	ip->version = 4;
	ip->ihl = one_in(8) ? below(16) : 5;
	ip->tot_len = htons(one_in(16) ? below(2 * len + 1) : len);
	if (!one_in(8))
		ip->frag_off &= htons(IP_DF);
	ip->ttl = random_ttl();
	ip->protocol = random_protocol();
	inet_pton(AF_INET, one_in(2) ? "198.18.0.2" : "198.19.99.1", &ip->saddr);
	inet_pton(AF_INET, "198.19.0.1", &ip->daddr);
	ip->daddr |= htonl(below(NETS) << 8);

	ip->check = 0;
	memcpy(words, buf, sizeof(words));
	for (int i = 0; i < ip->ihl * 2; i++)
		sum += words[i];
	ip->check = ~(sum % 0xffff);
}

static void put_ipv6(void *buf, size_t len)
{
	struct ip6_hdr *ip = buf;

	ip->ip6_vfc = 6 << 4 | below(16);
	ip->ip6_plen = htons(one_in(16) ? below(2 * len + 1) : len - sizeof(*ip));
	ip->ip6_nxt = random_protocol();
	ip->ip6_hlim = random_ttl();
	inet_pton(AF_INET6, one_in(2) ? "2001:db8::2" : "2001:db8:19:99::1", &ip->ip6_src);
	inet_pton(AF_INET6, "2001:db8:19::1", &ip->ip6_dst);
	ip->ip6_dst.s6_addr[7] = below(NETS);
}

/* Returns the frame's length, and sets its ethertype. */
static size_t put_frame(uint32_t *buf, uint16_t *type)
{
	size_t len = one_in(4) ? MAX_PAYLOAD - below(MAX_PAYLOAD / 4) : 16 + below(112);
	size_t start = one_in(4) ? 0 : put_stack(buf);
	uint32_t *payload = buf + start / sizeof(*buf);
	bool v6 = one_in(2);

	for (size_t i = 0; i < len / sizeof(*buf) + 16; i++)
		payload[i] = random() << 1 ^ random();
	if (!one_in(16))
		(v6 ? put_ipv6 : put_ipv4)(payload, len);
	*type = htons(start ? ETH_P_MPLS_UC : v6 ? ETH_P_IPV6 : ETH_P_IP);
	return 1 + (one_in(16) ? below(start + 8) : start + len - !!len);
}

int main(int argc, char **argv)
{
	struct sockaddr_ll to = { .sll_family = AF_PACKET, .sll_halen = ETH_ALEN };
	static uint32_t buf[MAX_DEPTH + MAX_PAYLOAD];
	int fd = socket(AF_PACKET, SOCK_DGRAM, 0);

	if (argc < 6 || !ether_aton_r(argv[2], (struct ether_addr *)to.sll_addr))
		errx(2, "usage: noise DEVICE MAC SEED COUNT LABEL...");
	to.sll_ifindex = if_nametoindex(argv[1]);
	if (fd < 0 || !to.sll_ifindex)
		err(2, "%s", argv[1]);
	srandom(strtoul(argv[3], NULL, 0));
	labels = argv + 5;
	label_count = argc - 5;

	for (long count = strtol(argv[4], NULL, 0); count > 0; count--) {
		size_t len = put_frame(buf, &to.sll_protocol);

		while (sendto(fd, buf, len, 0, (struct sockaddr *)&to, sizeof(to)) < 0)
			if (errno != ENOBUFS)
				err(2, "sending");
	}
	return 0;
}
