// SPDX-License-Identifier: GPL-2.0
/*
 * ldp_peer DEV ADDR ID ROUTER_ID
 *
 * The active side of an LDP session (RFC 5036), which shares no code with the daemon. ADDR is its
 * address on DEV. Each line of standard input is a command, and gets one line in answer: "ok", a
 * number, or "closed STATUS" with the last status that the router sent.
 *
 *	hello			send link Hellos from now on, offering GTSM
 *	ttl N			of its TCP segments: 255 at first
 *	connect			make a new connection
 *	open			initialize the session
 *	map COUNT FIRST		give labels for the host routes from FIRST on
 *	learn COUNT FIRST	likewise; the microseconds until the router has dealt with them
 *	forward COUNT FIRST	likewise; the microseconds until it swaps its own labels for them
 *	flood BYTES		send Withdraws, reading nothing; how many were taken before a stall
 *	await COUNT TYPE	until the router has sent so many in all; how many it has
 */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <poll.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "peer.h"

enum message {
	NOTIFICATION = 1,
	HELLO = 0x100,
	INIT = 0x200,
	KEEPALIVE,
	ADDRESS = 0x300,
	MAPPING = 0x400,
	WITHDRAW = 0x402,
	RELEASE,
	TYPES
};

#define PORT 646
#define HEADER 10
#define MAPPINGS_PER_PDU 145
#define FIRST_LABEL 16
#define STALL_MS 2000
#define ENDPOINT_SIZE sizeof(struct sockaddr_in)

static uint32_t addr, id, router_id, status;
static int ifindex, fd = -1, ttl = 255;
static uint8_t in[1 << 17], out[4096];
static size_t in_len, out_len;
static long received[TYPES];
/* The router's labels for host routes, by the low half of the address. */
static uint32_t labels[1 << 16];
static jmp_buf closed;

static uint32_t parse_addr(const char *text)
{
	struct in_addr parsed;

	if (!inet_pton(AF_INET, text, &parsed))
		errx(2, "\"%s\" is not an IPv4 address", text);
	return ntohl(parsed.s_addr);
}

/* It lasts until the next call. */
static const struct sockaddr *endpoint(uint32_t host, uint16_t port)
{
	static struct sockaddr_in where = { .sin_family = AF_INET };

	where.sin_addr.s_addr = htonl(host);
	where.sin_port = htons(port);
	return (void *)&where;
}

/* Where the next message's TLVs go. */
static uint8_t *tlvs(void)
{
	return out + (out_len ?: HEADER) + 8;
}

/* Adds a message, whose @len bytes of TLVs are in place, to the PDU in @out. */
static void add(int type, int len)
{
	static uint32_t serial;

	put(tlvs() - 8, "224", type, 4 + len, ++serial);
	out_len = tlvs() + len - out;
}

/* Puts the FEC TLV of a host route first among them. */
static size_t put_fec(uint32_t host)
{
	return put(tlvs(), "221214", 0x100, 8, 2, 1, 32, host);
}

/* Completes the PDU, and returns its size. */
static size_t finish(void)
{
	int len = out_len;

	put(out, "2242", 1, len - 4, id, 0);
	out_len = 0;
	return len;
}

static void note(const uint8_t *msg)
{
	uint32_t type = get(msg, 2);

	if (type < TYPES)
		received[type]++;
	if (type == NOTIFICATION)
		status = get(msg + 12, 4);
	if (type == MAPPING && msg[15] == 32)
		labels[get(msg + 18, 2)] = get(msg + 24, 4);
}

static void receive(void)
{
	ssize_t got = recv(fd, in + in_len, sizeof(in) - in_len, 0);
	uint8_t *pdu = in, *end = in + in_len + got, *next;

	if (got <= 0)
		longjmp(closed, 1);
	for (; end - pdu >= HEADER && (next = pdu + 4 + get(pdu + 2, 2)) <= end; pdu = next)
		for (uint8_t *msg = pdu + HEADER; msg < next; msg += 4 + get(msg + 2, 2))
			note(msg);
	in_len = end - pdu;
	memmove(in, pdu, in_len);
}

static void flush(void)
{
	if (send(fd, out, finish(), MSG_NOSIGNAL) < 0)
		longjmp(closed, 1);
}

static long await(int type, long count)
{
	while (received[type] < count)
		receive();
	return received[type];
}

static void hellos_start(void)
{
	struct ip_mreqn from = { .imr_address.s_addr = htonl(addr), .imr_ifindex = ifindex };
	int udp;

	if (fork())
		return;
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	close(fd);
	udp = socket(AF_INET, SOCK_DGRAM, 0);
	if (setsockopt(udp, IPPROTO_IP, IP_MULTICAST_IF, &from, sizeof(from)))
		err(2, "Hellos");
	add(HELLO, put(tlvs(), "2222224", 0x400, 4, 15, 0x2000, 0x401, 4, id));
	for (size_t len = finish();; sleep(1))
		sendto(udp, out, len, 0, endpoint(INADDR_ALLRTRS_GROUP, PORT), ENDPOINT_SIZE);
}

static void ttl_set(int value)
{
	ttl = value;
	if (fd >= 0 && setsockopt(fd, IPPROTO_IP, IP_TTL, &ttl, sizeof(ttl)))
		err(2, "TTL");
}

static void session_connect(void)
{
	close(fd);
	fd = socket(AF_INET, SOCK_STREAM, 0);
	in_len = 0;
	status = 0;
	memset(received, 0, sizeof(received));
	ttl_set(ttl);
	if (bind(fd, endpoint(id, 0), ENDPOINT_SIZE) ||
	    connect(fd, endpoint(router_id, PORT), ENDPOINT_SIZE))
		longjmp(closed, 1);
}

static void session_open(void)
{
	add(INIT, put(tlvs(), "222211242", 0x500, 14, 1, 0xffff, 0, 0, 0, router_id, 0));
	flush();
	await(KEEPALIVE, 1);
	add(KEEPALIVE, 0);
	add(ADDRESS, put(tlvs(), "22244", 0x101, 10, 1, addr, id));
	flush();
	await(ADDRESS, 1);
}

static void map(long count, uint32_t first)
{
	for (uint32_t n = 0; n < count; n++) {
		size_t len = put_fec(first + n);

		add(MAPPING, len + put(tlvs() + len, "224", 0x200, 4, FIRST_LABEL + n));
		if ((n + 1) % MAPPINGS_PER_PDU == 0 || n + 1 == count)
			flush();
	}
}

/* Any Withdraw is answered by a Release (A.1.5), after the messages that came before it. */
static long learn(long count, uint32_t first)
{
	long start = microseconds();

	map(count, first);
	add(WITHDRAW, put_fec(id));
	flush();
	await(RELEASE, received[RELEASE] + 1);
	return microseconds() - start;
}

/* Whether a packet with the router's label for @host comes straight back with @label. */
static bool probe(int tap, uint32_t host, uint32_t label)
{
	struct sockaddr_ll to = { AF_PACKET, htons(ETH_P_MPLS_UC), ifindex, .sll_halen = ETH_ALEN,
				  .sll_addr = { 2, 0, 0, 0, 0, 1 } };
	uint32_t entry = labels[host & 0xffff] << 12 | 0x140;
	uint8_t packet[24], top[4];

	/* The IP header has no checksum, so a router that only pops drops it. */
	put(packet, "4112411244", entry, 0x45, 0, 20, 0, 64, IPPROTO_NONE, 0, addr, host);
	sendto(tap, packet, sizeof(packet), 0, (void *)&to, sizeof(to));
	while (recv(tap, top, sizeof(top), MSG_DONTWAIT) > 0)
		if (get(top, 3) >> 4 == label)
			return true;
	return false;
}

/* The last FEC is tried first, and the time ends with the last probe that had to wait. */
static long forward(long count, uint32_t first)
{
	int tap = socket(AF_PACKET, SOCK_DGRAM, htons(ETH_P_MPLS_UC));
	long start = microseconds(), end;

	map(count, first);
	end = microseconds();
	while (count--) {
		while (!probe(tap, first + count, FIRST_LABEL + count)) {
			usleep(1000);
			end = microseconds();
		}
	}
	close(tap);
	return end - start;
}

static long flood(long bytes)
{
	struct pollfd room = { fd, POLLOUT, 0 };
	long count = 0;

	while (bytes > 0 && poll(&room, 1, STALL_MS)) {
		for (int n = 0; n < MAPPINGS_PER_PDU; n++, count++)
			add(WITHDRAW, put_fec(id));
		bytes -= out_len;
		flush();
	}
	return count;
}

/* Returns the answer, or -1 for "ok". */
static long run(const char *line)
{
	char word[16] = "", text[16] = "";
	long count = 0;

	if (sscanf(line, "%15s %ld %15s", word, &count, text) < 1)
		errx(2, "an empty command");
	if (!strcmp(word, "learn"))
		return learn(count, parse_addr(text));
	if (!strcmp(word, "forward"))
		return forward(count, parse_addr(text));
	if (!strcmp(word, "flood"))
		return flood(count);
	if (!strcmp(word, "await"))
		return await(strtoul(text, NULL, 0) % TYPES, count);

	if (!strcmp(word, "hello"))
		hellos_start();
	else if (!strcmp(word, "ttl"))
		ttl_set(count);
	else if (!strcmp(word, "connect"))
		session_connect();
	else if (!strcmp(word, "open"))
		session_open();
	else if (!strcmp(word, "map"))
		map(count, parse_addr(text));
	else
		errx(2, "unknown command \"%s\"", word);
	return -1;
}

int main(int argc, char **argv)
{
	char line[80];

	if (argc != 5)
		errx(2, "usage: ldp_peer DEV ADDR ID ROUTER_ID");
	ifindex = if_nametoindex(argv[1]);
	if (!ifindex)
		err(2, "%s", argv[1]);
	addr = parse_addr(argv[2]);
	id = parse_addr(argv[3]);
	router_id = parse_addr(argv[4]);
	setlinebuf(stdout);

	if (setjmp(closed))
		printf("closed 0x%08x\n", status);
	while (fgets(line, sizeof(line), stdin)) {
		long answer = run(line);

		if (answer < 0)
			puts("ok");
		else
			printf("%ld\n", answer);
	}
	return 0;
}
