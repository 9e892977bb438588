// SPDX-License-Identifier: GPL-2.0
/*
 * link_peer ADDR PORT LINK_PORT [DEV] <SCRIPT
 *
 * Be the far end, at PORT, of the ATM or Frame Relay link at LINK_PORT of the same local address.
 * Each line of the script is steps with ";" between them:
 *
 *	wire HEX		send a datagram
 *	burst SIZE HEX		send datagrams of SIZE bytes in one buffer
 *	pdu HEADER HEX [CELLS]	add AAL5's CRC, and send the cells with this header. CELLS picks and
 *				orders them, as in 0,2c,1; a c sets CLP.
 *	packet TYPE HEX		send a packet of this EtherType out of DEV
 *	cells COUNT HEADER	send random cells, on the 512 VCs from this one
 *	starts COUNT HEADER	send a cell of zeroes on each of so many VCs, quickly, in bursts
 *	frames COUNT HEX	send random datagrams, half of which begin so
 *
 * For each line it prints one, with what came of it: "TYPE:HEX" for each packet that DEV received,
 * and then "HEX" for each datagram. Dots in HEX are ignored.
 */
#include <err.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/udp.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

#include "random.h"

#define PAYLOAD 48
#define CELL (5 + PAYLOAD)
#define CELL_CLP 1
#define CELL_LAST 2
#define NEXT_VC 16
#define BURST 64
#define MAX_BYTES 16384
/* The most times that one step makes a packet cross lo or a link. */
#define MAX_HOPS 6

static int wire_fd, sentinel_fd, dev_fd = -1, ifindex;
static uint8_t bytes[MAX_BYTES];

static const char *word(void)
{
	const char *next = strtok(NULL, " \t\n");

	if (!next)
		errx(2, "a step is cut short");
	return next;
}

static size_t read_hex(void)
{
	size_t len = 0;

	for (const char *s = word(); *(s += strspn(s, ".")); s += 2) {
		char digits[3] = { s[0], s[1] }, *end;

		bytes[len++] = strtoul(digits, &end, 16);
		if (end != digits + 2 || len + sizeof(uint32_t) == MAX_BYTES)
			errx(2, "bad or too many digits at %.20s", s);
	}
	return len;
}

/* Most significant bit first, as the ITU-T recommendations define both CRCs. */
static uint32_t divide(uint32_t rest, uint32_t generator, const uint8_t *data, size_t len)
{
	for (size_t bit = 0; bit < 8 * len; bit++) {
		bool out = (rest >> 31 ^ data[bit / 8] >> (7 - bit % 8)) & 1;

		rest = rest << 1 ^ (out ? generator : 0);
	}
	return rest;
}

static void put32(uint8_t *to, uint32_t value)
{
	value = htonl(value);
	memcpy(to, &value, sizeof(value));
}

static void send_wire(const uint8_t *data, size_t len)
{
	if (send(wire_fd, data, len, 0) < 0)
		err(2, "send");
}

static void put_header(uint8_t *cell, uint32_t header)
{
	put32(cell, header);
	cell[4] = divide(0, 0x07000000, cell, 4) >> 24 ^ 0x55;
}

static void send_cell(uint32_t header, const uint8_t *payload)
{
	uint8_t cell[CELL];

	put_header(cell, header);
	memcpy(cell + 5, payload, PAYLOAD);
	send_wire(cell, CELL);
}

static void send_pdu(void)
{
	uint32_t header = strtoul(word(), NULL, 16);
	size_t len = read_hex(), last = len / PAYLOAD, i;
	char *pick = strtok(NULL, " \t\n");

	if ((len + sizeof(uint32_t)) % PAYLOAD)
		errx(2, "%zu bytes and a CRC do not fill their cells", len);
	put32(bytes + len, ~divide(~0U, 0x04c11db7, bytes, len));
	for (i = 0; !pick && i <= last; i++)
		send_cell(header | (i == last ? CELL_LAST : 0), bytes + i * PAYLOAD);
	for (; pick && *pick; pick += strspn(pick, "c,")) {
		i = strtoul(pick, &pick, 10);
		if (i > last || !strchr("c,", *pick))
			errx(2, "no such cell");
		send_cell(header | (i == last ? CELL_LAST : 0) | (*pick == 'c' ? CELL_CLP : 0),
			  bytes + i * PAYLOAD);
	}
}

static void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		err(2, "socket option %d", name);
}

static void send_split(size_t len, int size)
{
	set_option(wire_fd, SOL_UDP, UDP_SEGMENT, size);
	send_wire(bytes, len);
	set_option(wire_fd, SOL_UDP, UDP_SEGMENT, 0);
}

static void send_burst(void)
{
	int size = atoi(word());

	send_split(read_hex(), size);
}

static void send_starts(void)
{
	int count = atoi(word());
	uint32_t header = strtoul(word(), NULL, 16);
	size_t len;

	memset(bytes, 0, sizeof(bytes));
	while (count) {
		for (len = 0; count && len < BURST * CELL; len += CELL, header += NEXT_VC, count--)
			put_header(bytes + len, header);
		send_split(len, CELL);
	}
}

static void send_packet(void)
{
	struct sockaddr_ll to = { AF_PACKET, htons(strtoul(word(), NULL, 16)),
				  .sll_ifindex = ifindex };

	if (sendto(dev_fd, bytes, read_hex(), 0, (struct sockaddr *)&to, sizeof(to)) < 0)
		err(2, "sending a packet");
}

/*
 * Returns when all that was sent has arrived or been dropped. lo and the links share the backlog of
 * this CPU, so each packet has gone a hop further by the time that a sentinel is back.
 */
static void settle(void)
{
	char byte = 0;

	for (int hop = 0; hop < MAX_HOPS; hop++)
		if (send(sentinel_fd, &byte, 1, 0) < 0 || recv(sentinel_fd, &byte, 1, 0) < 0)
			err(2, "the sentinel");
}

static void send_random(bool cells)
{
	int count = atoi(word());
	uint32_t header = cells ? strtoul(word(), NULL, 16) : 0;
	size_t start = cells ? 0 : read_hex();
	uint8_t data[2 * CELL];

	while (count--) {
		for (size_t i = 0; i < sizeof(data); i++)
			data[i] = random();
		if (cells) {
			send_cell(header + below(512 * NEXT_VC), data);
		} else {
			memcpy(data, bytes, one_in(2) && start < CELL ? start : 0);
			send_wire(data, below(one_in(2) ? 16 : sizeof(data)));
		}
		if (count % 256 == 0)
			settle();
	}
}

static void run_step(char *step)
{
	const char *verb = strtok(step, " \t\n") ?: "";

	if (!strcmp(verb, "wire"))
		send_wire(bytes, read_hex());
	else if (!strcmp(verb, "burst"))
		send_burst();
	else if (!strcmp(verb, "pdu"))
		send_pdu();
	else if (!strcmp(verb, "starts"))
		send_starts();
	else if (!strcmp(verb, "packet"))
		send_packet();
	else if (!strcmp(verb, "cells") || !strcmp(verb, "frames"))
		send_random(*verb == 'c');
	else
		errx(2, "unknown step \"%s\"", verb);
}

static void print_arrivals(int fd)
{
	struct sockaddr_ll from = {};
	socklen_t size = sizeof(from);
	ssize_t len;

	while ((len = recvfrom(fd, bytes, sizeof(bytes), MSG_DONTWAIT, (struct sockaddr *)&from,
			       &size)) >= 0) {
		size = sizeof(from);
		if (fd == dev_fd)
			printf("%04x:", ntohs(from.sll_protocol));
		for (ssize_t i = 0; i < len; i++)
			printf("%02x", bytes[i]);
		putchar(' ');
	}
}

/* With no @peer, it is connected to itself. */
static int open_udp(const char *addr, const char *port, const char *peer)
{
	const struct addrinfo hints = { .ai_flags = AI_NUMERICHOST | AI_NUMERICSERV };
	struct addrinfo *own, *other;
	int fd;

	if (getaddrinfo(addr, port, &hints, &own) ||
	    getaddrinfo(addr, peer ?: port, &hints, &other))
		errx(2, "bad address or port");
	fd = socket(own->ai_family, SOCK_DGRAM, 0);
	if (fd < 0 || bind(fd, own->ai_addr, own->ai_addrlen) ||
	    (!peer && getsockname(fd, other->ai_addr, &other->ai_addrlen)) ||
	    connect(fd, other->ai_addr, other->ai_addrlen))
		err(2, "port %s", port);
	set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, 1 << 22);
	freeaddrinfo(own);
	freeaddrinfo(other);
	return fd;
}

static void open_dev(const char *name)
{
	struct sockaddr_ll addr = { .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL) };

	ifindex = if_nametoindex(name);
	addr.sll_ifindex = ifindex;
	dev_fd = socket(AF_PACKET, SOCK_DGRAM, 0);
	if (!ifindex || dev_fd < 0 || bind(dev_fd, (struct sockaddr *)&addr, sizeof(addr)))
		err(2, "%s", name);
	set_option(dev_fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1);
	set_option(dev_fd, SOL_SOCKET, SO_RCVBUFFORCE, 1 << 22);
}

int main(int argc, char **argv)
{
	char *line = NULL;
	cpu_set_t cpus;
	size_t size;

	if (argc != 4 && argc != 5)
		errx(2, "usage: link_peer ADDR PORT LINK_PORT [DEV] <SCRIPT");
	CPU_ZERO(&cpus);
	CPU_SET(sched_getcpu(), &cpus);
	if (sched_setaffinity(0, sizeof(cpus), &cpus))
		err(2, "sched_setaffinity");
	wire_fd = open_udp(argv[1], argv[2], argv[3]);
	sentinel_fd = open_udp(argv[1], "0", NULL);
	if (argc == 5)
		open_dev(argv[4]);

	while (getline(&line, &size, stdin) > 0) {
		for (char *rest = line; rest;)
			run_step(strsep(&rest, ";"));
		settle();
		if (dev_fd >= 0)
			print_arrivals(dev_fd);
		print_arrivals(wire_fd);
		putchar('\n');
	}
	free(line);
	return 0;
}
