// SPDX-License-Identifier: GPL-2.0
/*
 * rsvp_hosts { COUNT | flood }
 *
 * Both ends of COUNT reservations of 1,000 bytes a second, sharing no code with the daemon: the
 * sender 198.18.0.2 on the device "in", and the receiver 198.18.99.2 on "out". It keeps WINDOW
 * calls in progress, repeats no message, and ends at an error or a tear. When every Path has its
 * Resv, it prints the microseconds since the first, and exits. Its state lasts for hours.
 *
 * With "flood" it is the sender alone, and sends Paths as fast as it can until it is stopped.
 */
#include <net/if.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rsvp_send.h"

/* Class-Num and C-Type */
enum object {
	SESSION = 0x0101,
	HOP = 0x0301,
	TIME_VALUES = 0x0501,
	STYLE = 0x0801,
	FLOWSPEC = 0x0902,
	FILTER_SPEC = 0x0a01,
	SENDER_TEMPLATE = 0x0b01,
	SENDER_TSPEC = 0x0c02,
	ADSPEC = 0x0d02,
};

#define MAX_CALLS 65535
#define WINDOW 256
#define SENDER 0xc6120002
#define RECEIVER 0xc6126302
#define LAST_ROUTER 0xc6126301
#define PORT 10000
#define RATE 0x447a0000	 /* 1,000 as a float */
#define BURST 0x453b8000 /* 3,000 */
#define FIXED_FILTER 0x0a
#define PERIOD_MS 3600000

static uint8_t out[ETH_DATA_LEN];
static size_t out_len = HEADER;
static int fd, in_index, out_index;
static long reserved;

static void object_end(enum object kind, size_t len)
{
	out_len += put(out + out_len, "22", (uint32_t)len + 4, kind) + len;
}

#define OBJECT(kind, ...) object_end(kind, put(out + out_len + 4, __VA_ARGS__))

static void transmit(enum message type, int ifindex, uint32_t src, uint32_t dst)
{
	rsvp_send(fd, ifindex, 0, type, src, dst, out, out_len);
	out_len = HEADER;
}

static void state_begin(uint32_t port, uint32_t hop, uint32_t handle)
{
	OBJECT(SESSION, "4112", RECEIVER, IPPROTO_UDP, 0, port);
	OBJECT(HOP, "44", hop, handle);
	OBJECT(TIME_VALUES, "4", PERIOD_MS);
}

static void bucket_add(enum object kind, int service)
{
	OBJECT(kind, "411211244444", 7, service, 0, 6, 127, 0, 5, RATE, BURST, RATE, 20, 1500);
}

static void path_send(uint32_t port)
{
	state_begin(port, SENDER, 0);
	OBJECT(SENDER_TEMPLATE, "44", SENDER, PORT);
	bucket_add(SENDER_TSPEC, 1);
	/* Hops, bandwidth, latency and MTU, and an empty fragment for Controlled Load. */
	OBJECT(ADSPEC, "44444444444", 10, 0x01000008, 0x04000001, 1, 0x06000001, RATE, 0x08000001,
	       0, 0x0a000001, 1500, 0x05000000);
	transmit(PATH, in_index, SENDER, RECEIVER);
}

static void resv_send(uint32_t port, uint32_t handle)
{
	state_begin(port, RECEIVER, handle);
	OBJECT(STYLE, "4", FIXED_FILTER);
	bucket_add(FLOWSPEC, 5);
	OBJECT(FILTER_SPEC, "44", SENDER, PORT);
	transmit(RESV, out_index, RECEIVER, LAST_ROUTER);
}

static void message_receive(const uint8_t *msg, const uint8_t *end)
{
	static bool seen[RESV + 1][MAX_CALLS + 1];
	uint32_t len, port = 0, handle = 0;
	int type = msg[1];

	if (type == HELLO)
		return;
	if (type != PATH && type != RESV)
		errx(1, "a router sent a message of type %d", type);
	for (const uint8_t *p = msg + HEADER; p < end; p += len) {
		len = get(p, 2);
		if (len < 4 || len > end - p)
			errx(1, "a router sent a malformed object");
		if (get(p + 2, 2) == SESSION)
			port = get(p + 10, 2);
		else if (get(p + 2, 2) == HOP)
			handle = get(p + 8, 4);
	}
	if (seen[type][port])
		return;
	seen[type][port] = true;
	if (type == PATH)
		resv_send(port, handle);
	else
		reserved++;
}

int main(int argc, char **argv)
{
	bool flood = argc == 2 && !strcmp(argv[1], "flood");
	long count = argc == 2 ? atol(argv[1]) : 0, sent = 0, start = microseconds();
	int buffer = 16 << 20;

	if (!flood && (count < 1 || count > MAX_CALLS))
		errx(2, "usage: rsvp_hosts { 1..%d | flood }", MAX_CALLS);
	in_index = if_nametoindex("in");
	out_index = if_nametoindex("out");
	fd = socket(AF_PACKET, SOCK_DGRAM, flood ? 0 : htons(ETH_P_IP));
	if (!in_index || (!flood && !out_index) || fd < 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &buffer, sizeof(buffer)))
		err(2, "cannot listen on in and out");
	while (flood)
		path_send(sent++ % MAX_CALLS + 1);

	while (reserved < count) {
		uint8_t in[2 * ETH_DATA_LEN];
		ssize_t len;

		while (sent < count && sent < reserved + WINDOW)
			path_send(++sent);
		len = recv(fd, in, ETH_DATA_LEN, 0);
		if (len > 0 && in[9] == IPPROTO_RSVP)
			message_receive(in + (in[0] & 0x0f) * 4, in + len);
	}
	printf("%ld\n", microseconds() - start);
	return 0;
}
