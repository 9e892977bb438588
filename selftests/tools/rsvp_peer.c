// SPDX-License-Identifier: GPL-2.0
/*
 * rsvp_peer COUNT { reduction | no-reduction }
 *
 * Both neighbours of a transit router, sharing no code with the daemon: the previous hop 198.18.0.2
 * on eth0, and the next hop 198.18.1.2 on eth1. It sends the Paths of COUNT EF L-LSPs in one burst,
 * answers those that the router passes on, and then refreshes both sides. It repeats no message,
 * and ends at an error, a tear, a Nack or a new Hello instance.
 *
 * When every LSP has its Resv, and after each refresh period from then on, it prints four numbers:
 * the time since the first Path, the Paths and Resvs that the router has repeated or refreshed, the
 * longest wait for a Hello's Ack, and the longest time between the router's own Hellos. Times are
 * in microseconds.
 */
#include <net/if.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "rsvp_send.h"

/* Class-Num and C-Type */
enum object {
	SESSION = 0x0107,
	HOP = 0x0301,
	TIME_VALUES = 0x0501,
	STYLE = 0x0801,
	FLOWSPEC = 0x0902,
	FILTER_SPEC = 0x0a07,
	SENDER_TEMPLATE = 0x0b07,
	SENDER_TSPEC = 0x0c02,
	ADSPEC = 0x0d02,
	LABEL = 0x1001,
	LABEL_REQUEST = 0x1301,
	EXPLICIT_ROUTE = 0x1401,
	RECORD_ROUTE = 0x1501,
	HELLO_REQUEST = 0x1601,
	HELLO_ACK,
	MESSAGE_ID = 0x1701,
	MESSAGE_ID_ACK = 0x1801,
	MESSAGE_ID_NACK,
	MESSAGE_ID_LIST = 0x1901,
	DIFFSERV_L_LSP = 0x4102,
	SESSION_ATTRIBUTE = 0xcf07,
};

#define MAX_LSPS 100000
#define TUNNELS_PER_HEAD 1000
#define FIRST_HEAD 0xc6130001 /* 198.19.0.1 */
#define EGRESS 0xc6130101
#define FAR_HOP 0xc6130201
#define FAR_HOPS 2 /* beyond each neighbour */
#define FIRST_LABEL 16
#define EPOCH 1
#define INSTANCE 1
#define ACK_DESIRED 0x01000000
#define RATE 0x47f42400 /* 125,000 as a float */
#define MAX_ACKS 100
#define MAX_IDS 350
#define PERIOD 30000000L

/* @seen has the LSPs that the router has told this neighbour of. */
struct neighbor {
	uint32_t addr, router, instance, epoch, handle, acks[MAX_ACKS];
	int ifindex, ack_count;
	long hello_sent, hello_heard;
	bool waiting, seen[MAX_LSPS];
};

static struct neighbor previous = { .addr = 0xc6120002, .router = 0xc6120001 };
static struct neighbor next = { .addr = 0xc6120102, .router = 0xc6120101 };

static long count, reserved, refreshes, longest_wait, longest_gap;
static uint8_t out[ETH_DATA_LEN];
static size_t out_len = HEADER, object_start;
static bool reduction;
static int fd;

/* Adds to the last object of the message in @out. */
static void extend(size_t len)
{
	out_len += len;
	put(out + object_start, "2", (uint32_t)(out_len - object_start));
}

static void begin(enum object kind)
{
	object_start = out_len;
	extend(put(out + out_len, "22", 0, kind));
}

#define MORE(...) extend(put(out + out_len, __VA_ARGS__))
#define OBJECT(kind, ...) (begin(kind), MORE(__VA_ARGS__))

static void transmit(const struct neighbor *from, enum message type, uint32_t src, uint32_t dst)
{
	rsvp_send(fd, from->ifindex, reduction, type, src, dst, out, out_len);
	out_len = HEADER;
}

static void tell(const struct neighbor *from, enum message type)
{
	transmit(from, type, from->addr, from->router);
}

static uint32_t head_of(uint32_t lsp)
{
	return FIRST_HEAD + lsp / TUNNELS_PER_HEAD;
}

static void state_begin(const struct neighbor *from, uint32_t lsp)
{
	if (reduction)
		OBJECT(MESSAGE_ID, "44", ACK_DESIRED | EPOCH, lsp + 1);
	OBJECT(SESSION, "444", EGRESS, lsp % TUNNELS_PER_HEAD, head_of(lsp));
	OBJECT(HOP, "44", from->addr, from->handle);
	OBJECT(TIME_VALUES, "4", (uint32_t)(PERIOD / 1000));
}

static void hop_add(uint32_t addr)
{
	MORE("11411", 1, 8, addr, 32, 0);
}

static void bucket_add(enum object kind, int service)
{
	OBJECT(kind, "411211244444", 7, service, 0, 6, 127, 0, 5, RATE, RATE, RATE, 20, 1500);
}

static void path_send(uint32_t lsp)
{
	state_begin(&previous, lsp);
	begin(EXPLICIT_ROUTE);
	hop_add(previous.router);
	hop_add(next.addr);
	for (int i = 1; i < FAR_HOPS; i++)
		hop_add(FAR_HOP + i);
	hop_add(EGRESS);
	OBJECT(LABEL_REQUEST, "4", ETH_P_IP);
	OBJECT(SESSION_ATTRIBUTE, "1111", 7, 7, 0x06, 16);
	extend(sprintf((char *)out + out_len, "tunnel-%09u", lsp));
	OBJECT(DIFFSERV_L_LSP, "4", 0xb800);
	OBJECT(SENDER_TEMPLATE, "44", head_of(lsp), 1);
	bucket_add(SENDER_TSPEC, 1);
	/* Hops, bandwidth, latency and MTU, and an empty fragment for Controlled Load. */
	OBJECT(ADSPEC, "44444444444", 10, 0x01000008, 0x04000001, FAR_HOPS + 1, 0x06000001, RATE,
	       0x08000001, 0, 0x0a000001, 1500, 0x05000000);
	begin(RECORD_ROUTE);
	hop_add(previous.addr);
	for (int i = 1; i < FAR_HOPS; i++)
		hop_add(FAR_HOP + FAR_HOPS + i);
	hop_add(head_of(lsp));
	transmit(&previous, PATH, head_of(lsp), EGRESS);
}

static void resv_send(uint32_t lsp)
{
	state_begin(&next, lsp);
	OBJECT(STYLE, "4", 0x12);
	bucket_add(FLOWSPEC, 5);
	OBJECT(FILTER_SPEC, "44", head_of(lsp), 1);
	OBJECT(LABEL, "4", FIRST_LABEL + lsp);
	begin(RECORD_ROUTE);
	for (int i = 0; i <= FAR_HOPS; i++) {
		hop_add(!i ? next.addr : i < FAR_HOPS ? FAR_HOP + i : EGRESS);
		MORE("11114", 3, 8, 1, 1, FIRST_LABEL + lsp);
	}
	tell(&next, RESV);
}

static void acks_send(struct neighbor *from)
{
	for (int i = 0; i < from->ack_count; i++)
		OBJECT(MESSAGE_ID_ACK, "44", from->epoch, from->acks[i]);
	if (from->ack_count)
		tell(from, ACK);
	from->ack_count = 0;
}

static void summary_send(const struct neighbor *from, uint32_t first, uint32_t end)
{
	OBJECT(MESSAGE_ID_LIST, "4", EPOCH);
	for (uint32_t lsp = first; lsp < end; lsp++)
		MORE("4", lsp + 1);
	tell(from, SREFRESH);
}

/* Goes round the LSPs evenly, once in each period of @elapsed. */
static void refresh(long elapsed)
{
	static long done;

	while (done < elapsed * count / PERIOD) {
		long first = done % count, end = MIN(first + (reduction ? MAX_IDS : 1), count);

		if (reduction) {
			summary_send(&previous, first, end);
			summary_send(&next, first, end);
		} else {
			path_send(first);
			resv_send(first);
		}
		done += end - first;
	}
}

/* A Request is not sent again, so one that gets no answer makes the wait grow. */
static void hello_watch(struct neighbor *from, long interval)
{
	long now = microseconds();

	if (from->hello_heard)
		longest_gap = MAX(longest_gap, now - from->hello_heard);
	if (from->waiting) {
		longest_wait = MAX(longest_wait, now - from->hello_sent);
	} else if (now - from->hello_sent >= interval) {
		OBJECT(HELLO_REQUEST, "44", INSTANCE, from->instance);
		tell(from, HELLO);
		from->hello_sent = now;
		from->waiting = true;
	}
}

static void hello_receive(struct neighbor *at, enum object kind, uint32_t instance)
{
	if (at->instance && at->instance != instance)
		errx(1, "the router's Hello instance has changed");
	at->instance = instance;
	hello_watch(at, LONG_MAX);
	if (kind == HELLO_ACK) {
		at->waiting = false;
		return;
	}
	at->hello_heard = microseconds();
	OBJECT(HELLO_ACK, "44", INSTANCE, instance);
	tell(at, HELLO);
}

static void state_receive(struct neighbor *at, uint32_t lsp)
{
	if (lsp >= count)
		errx(1, "the router names a session that it was not told of");
	if (at->seen[lsp])
		refreshes++;
	else if (at == &next)
		resv_send(lsp);
	else
		reserved++;
	at->seen[lsp] = true;
}

static void message_receive(struct neighbor *at, const uint8_t *msg, const uint8_t *end)
{
	const int type = msg[1], state = at == &next ? PATH : RESV;
	uint32_t len, lsp = UINT32_MAX;

	if (type != state && type != ACK && type != SREFRESH && type != HELLO)
		errx(1, "the router sent a message of type %d", type);
	for (const uint8_t *p = msg + HEADER; p < end; p += len) {
		enum object kind = get(p + 2, 2);

		len = get(p, 2);
		if (len < 4 || len > end - p || kind == MESSAGE_ID_NACK)
			errx(1, "the router sent a Nack, or a malformed object");
		if (kind == SESSION) {
			lsp = (get(p + 12, 4) - FIRST_HEAD) * TUNNELS_PER_HEAD + get(p + 10, 2);
		} else if (kind == HOP) {
			at->handle = get(p + 8, 4);
		} else if (kind == MESSAGE_ID) {
			at->epoch = get(p + 5, 3);
			at->acks[at->ack_count++] = get(p + 8, 4);
			if (at->ack_count == MAX_ACKS)
				acks_send(at);
		} else if (kind == MESSAGE_ID_LIST) {
			refreshes += len / 4 - 2;
		} else if (kind == HELLO_REQUEST || kind == HELLO_ACK) {
			hello_receive(at, kind, get(p + 4, 4));
		}
	}
	if (type == state)
		state_receive(at, lsp);
}

/* Sleeps for @pause, and then deals with all that has come. */
static void turn(long pause, long hello_interval)
{
	uint8_t in[2 * ETH_DATA_LEN];
	struct sockaddr_ll from;
	socklen_t size = sizeof(from);
	ssize_t len;

	usleep(pause);
	while ((len = recvfrom(fd, in, ETH_DATA_LEN, MSG_DONTWAIT, (void *)&from, &size)) > 0)
		if (in[9] == IPPROTO_RSVP)
			message_receive(from.sll_ifindex == next.ifindex ? &next : &previous,
					in + (in[0] & 0x0f) * 4, in + len);
	acks_send(&previous);
	acks_send(&next);
	hello_watch(&previous, hello_interval);
	hello_watch(&next, hello_interval);
}

int main(int argc, char **argv)
{
	int buffer = 64 << 20;
	long start, up;

	count = argc == 3 ? atol(argv[1]) : 0;
	reduction = count && !strcmp(argv[2], "reduction");
	if (count < 1 || count > MAX_LSPS || (!reduction && strcmp(argv[2], "no-reduction")))
		errx(2, "usage: rsvp_peer 1..%d { reduction | no-reduction }", MAX_LSPS);
	previous.ifindex = if_nametoindex("eth0");
	next.ifindex = if_nametoindex("eth1");
	fd = socket(AF_PACKET, SOCK_DGRAM, htons(ETH_P_IP));
	if (!previous.ifindex || !next.ifindex || fd < 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &buffer, sizeof(buffer)))
		err(2, "cannot listen on eth0 and eth1");
	setlinebuf(stdout);

	while (!previous.instance || !next.instance)
		turn(1000, 100000);
	start = microseconds();
	for (long lsp = 0; lsp < count; lsp++)
		path_send(lsp);
	while (reserved < count)
		turn(1000, 100000);

	up = microseconds();
	for (long due = up;; due += PERIOD) {
		while (microseconds() < due) {
			turn(10000, 3000000);
			refresh(microseconds() - up - PERIOD / 2);
		}
		printf("%ld %ld %ld %ld\n", microseconds() - start, refreshes, longest_wait,
		       longest_gap);
	}
}
