// SPDX-License-Identifier: GPL-2.0
/*
 * transfer NETNS_PREFIX <TABLE
 *
 * Send data between real sockets, in writes that the kernel makes GSO packets of, and see that it
 * all arrives intact. The exit status is 1 if it does not. Each line of the table is
 *
 *	FROM_NETNS TO_NETNS ADDRESS DSCP KIND [NETNS/DEVICE=STACK=SIZE]...
 *
 * KIND is one of
 *
 *	udp	with UDP_SEGMENT
 *	tcp	of which no segment may be lost, lest retransmission hide a fault
 *	pmtu	TCP that may lose segments
 *	gtsm	TCP whose ends both send TTL 255 and take nothing less (RFC 5082)
 *
 * All data that a named device receives must have the STACK: "LABEL:EXP,..." or "ip". SIZE is "cut"
 * if every packet must fit the device's MTU, "whole" if some must be aggregates, "some" if that
 * need hold for only one line of the table, or "any".
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/tcp.h>
#include <netdb.h>
#include <netinet/udp.h>
#include <poll.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "transfer.h"

#define PATIENCE_SECONDS 20
/* With its UDP and IPv6 headers, this is 1,500 bytes. */
#define DATAGRAM 1452
#define WRITE (12 * DATAGRAM)
#define TOTAL (3 * WRITE)

struct transfer {
	const char *from;
	const char *to;
	const char *kind;
	struct addrinfo *addr;
	int dscp;
	int sender;
	int listener;
	int receiver;
	time_t deadline;
};

static const char *prefix;
static char data[TOTAL];

void enter(const char *netns)
{
	char *path;
	int fd;

	if (asprintf(&path, "/run/netns/%s%s", prefix, netns) < 0)
		err(2, "asprintf");
	fd = open(path, O_RDONLY);
	if (setns(fd, CLONE_NEWNET))
		err(2, "%s", netns);
	close(fd);
	free(path);
}

void must_set(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		err(2, "option %d of level %d", name, level);
}

static bool is_kind(const struct transfer *t, const char *kind)
{
	return !strcmp(t->kind, kind);
}

static int open_end(const struct transfer *t, const char *netns)
{
	bool v6 = t->addr->ai_family == AF_INET6;
	int level = v6 ? SOL_IPV6 : SOL_IP;
	int fd;

	enter(netns);
	fd = socket(t->addr->ai_family,
		    (is_kind(t, "udp") ? SOCK_DGRAM : SOCK_STREAM) | SOCK_NONBLOCK, 0);
	must_set(fd, level, v6 ? IPV6_TCLASS : IP_TOS, t->dscp << 2);
	must_set(fd, SOL_SOCKET, SO_SNDBUFFORCE, 8 * TOTAL);
	must_set(fd, SOL_SOCKET, SO_RCVBUFFORCE, 8 * TOTAL);
	if (is_kind(t, "udp"))
		must_set(fd, SOL_UDP, UDP_SEGMENT, DATAGRAM);
	if (is_kind(t, "gtsm")) {
		must_set(fd, level, v6 ? IPV6_UNICAST_HOPS : IP_TTL, 255);
		must_set(fd, level, v6 ? IPV6_MINHOPCOUNT : IP_MINTTL, 255);
	}
	return fd;
}

static bool await(const struct transfer *t, int fd)
{
	struct pollfd pfd = { fd, POLLIN, 0 };

	return poll(&pfd, 1, t->deadline > time(NULL) ? PATIENCE_SECONDS * 1000 : 0) == 1;
}

static const char *connect_ends(struct transfer *t)
{
	struct sockaddr *addr = t->addr->ai_addr;
	socklen_t len = t->addr->ai_addrlen;

	t->listener = open_end(t, t->to);
	t->sender = open_end(t, t->from);
	if (bind(t->listener, addr, len) || getsockname(t->listener, addr, &len) ||
	    (!is_kind(t, "udp") && listen(t->listener, 1)) ||
	    (connect(t->sender, addr, len) && errno != EINPROGRESS))
		err(2, "connecting");

	if (is_kind(t, "udp"))
		t->receiver = dup(t->listener);
	else
		t->receiver = await(t, t->listener) ? accept(t->listener, NULL, NULL) : -1;
	return t->receiver < 0 ? "no connection" : NULL;
}

/* Before 6.11, a device without checksum offload takes no UDP GSO. */
static bool write_all(const struct transfer *t)
{
	ssize_t size = WRITE;

	for (int done = 0; done < TOTAL; done += size) {
		if (write(t->sender, data + done, size) == size)
			continue;
		if (errno != EIO)
			return false;
		must_set(t->sender, SOL_UDP, UDP_SEGMENT, 0);
		size = DATAGRAM;
		if (write(t->sender, data + done, size) != size)
			return false;
	}
	return true;
}

static const char *move_data(const struct transfer *t)
{
	static char got[TOTAL];
	ssize_t len;

	if (!write_all(t))
		return "a write failed";
	for (int done = 0; done < TOTAL; done += len) {
		len = await(t, t->receiver) ? read(t->receiver, got + done, TOTAL - done) : 0;
		if (len <= 0)
			return "data is missing";
		if (is_kind(t, "udp") && len != DATAGRAM)
			return "a datagram has another size";
	}
	return memcmp(got, data, TOTAL) ? "the data has changed" : NULL;
}

static struct tcp_info info_of(int fd)
{
	struct tcp_info info;
	socklen_t len = sizeof(info);

	if (getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &len))
		err(2, "TCP_INFO");
	return info;
}

/* A slow machine retransmits without loss, so this counts arrivals. */
static const char *count_segments(const struct transfer *t)
{
	unsigned int sent = info_of(t->sender).tcpi_data_segs_out;

	while (info_of(t->receiver).tcpi_data_segs_in < sent) {
		if (time(NULL) > t->deadline)
			return "segments were lost";
		poll(NULL, 0, 10);
	}
	return NULL;
}

static char *next_word(void)
{
	char *word = strtok(NULL, " \t\n");

	if (!word)
		errx(2, "a line is too short");
	return word;
}

static bool run_line(char *line)
{
	struct addrinfo hints = { .ai_flags = AI_NUMERICHOST };
	struct transfer t = { .deadline = time(NULL) + PATIENCE_SECONDS };
	const char *fault;
	char *word;

	t.from = strtok(line, " \t");
	t.to = next_word();
	if (getaddrinfo(next_word(), NULL, &hints, &t.addr))
		errx(2, "bad address");
	t.dscp = strtol(next_word(), NULL, 0);
	t.kind = next_word();
	while ((word = strtok(NULL, " \t\n")))
		watch_start(word);

	fault = connect_ends(&t) ?: move_data(&t);
	if (!fault && is_kind(&t, "tcp"))
		fault = count_segments(&t);
	if (fault)
		printf("  %s\n", fault);
	close(t.sender);
	close(t.receiver);
	close(t.listener);
	freeaddrinfo(t.addr);
	return !watches_judge() && !fault;
}

/* On one CPU, nothing is reordered. */
static void pin(void)
{
	cpu_set_t one = {};

	CPU_SET(sched_getcpu(), &one);
	if (sched_setaffinity(0, sizeof(one), &one))
		err(2, "cannot stay on one CPU");
}

int main(int argc, char **argv)
{
	char line[LINE_MAX];
	int lines = 0;

	if (argc != 2)
		errx(2, "usage: transfer NETNS_PREFIX <TABLE");
	prefix = argv[1];
	pin();
	for (int i = 0; i < TOTAL; i++)
		data[i] = random();

	for (; fgets(line, sizeof(line), stdin); lines++) {
		char words[LINE_MAX];

		if (!run_line(strcpy(words, line))) {
			printf("in: %s", line);
			return 1;
		}
	}
	return !lines || watches_finish();
}
