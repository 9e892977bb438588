// SPDX-License-Identifier: GPL-2.0
/* One case: send, collect, and count against the WANTs. */
#include <err.h>
#include <net/if.h>
#include <poll.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "pkt.h"

#define USEC_PER_SEC 1000000L
#define MAX_STRAYS_SHOWN 3
/* Packets between two barriers: far fewer than the backlog holds. */
#define BATCH 64

/* How long a wanted packet may take. Once one has not come, the run has failed and hurries. */
static long patience = 10 * USEC_PER_SEC;

struct run {
	struct test_case *tc;
	FILE *report;
	FILE *log;
	uint16_t serial;
	/* Of the last packet that had one; later fragments and ICMP errors have none. */
	struct stamp stamp;
	long total;
	long strays;
	/* For each WANT. Of those with one place, only the first has a descriptor. */
	struct pollfd fds[MAX_WANTS];
	long seen[MAX_WANTS];
	long last_seq[MAX_WANTS];
};

static long now(void)
{
	struct timespec ts;

	clock_gettime(CLOCK_MONOTONIC, &ts);
	return ts.tv_sec * USEC_PER_SEC + ts.tv_nsec / 1000;
}

static bool same_place(const struct spec *a, const struct spec *b)
{
	return !strcmp(a->netns, b->netns) && !strcmp(a->dev ?: "", b->dev ?: "") &&
	       !strcmp(a->vrf ?: "", b->vrf ?: "");
}

static void watch(struct run *run, int index)
{
	struct spec *want = &run->tc->want[index];
	const struct spec *send = run->tc->send;

	if (want->count.min == UNSET)
		want->count = (struct range){ send->count.min, send->count.min };
	if (want->iif) {
		netns_enter(want->netns);
		want->hdr.field[F_IIF] = if_nametoindex(want->iif);
	}

	run->last_seq[index] = -1;
	run->fds[index] = (struct pollfd){ .fd = -1, .events = POLLIN };
	for (int i = 0; i < index; i++)
		if (same_place(&run->tc->want[i], want))
			return;
	run->fds[index].fd = want->socket ? udp_open_receiver(want, send) : tap_watch(want);
}

static void read_stamp(struct run *run, const struct frame *frame)
{
	struct stamp stamp;

	if (frame->payload.len < sizeof(stamp) || frame->quote.data)
		return;
	memcpy(&stamp, frame->payload.data, sizeof(stamp));
	if (stamp.serial == run->serial && stamp.stream < run->tc->sends)
		run->stamp = stamp;
}

/* Count @frame for the first WANT that it fits. If there is none, say why. */
static const char *assign(struct run *run, const struct spec *place, const struct frame *frame)
{
	const struct spec *send = &run->tc->send[run->stamp.stream];
	long seq = run->stamp.seq;

	for (int i = 0; i < run->tc->wants; i++) {
		const struct spec *want = &run->tc->want[i];
		struct headers expected;
		const char *fault;

		if (!same_place(want, place) || run->seen[i] >= want->count.max)
			continue;
		match_expected(&expected, want, send);
		if (!match_headers(&expected, &frame->hdr))
			continue;

		fault = match_content(frame, send, run->stamp);
		if (fault)
			return fault;
		if (want->hdr.field[F_ORDERED] > 0 && seq <= run->last_seq[i])
			return "out of order";
		run->last_seq[i] = seq;
		run->seen[i]++;
		run->total++;
		if (run->log)
			fprintf(run->log, "%ld %d\n", seq % send->hdr.field[F_FLOWS], i);
		return NULL;
	}
	return frame->fault ?: "not wanted";
}

static void judge(struct run *run, const struct spec *place, const struct frame *frame)
{
	const char *fault;

	read_stamp(run, frame);
	fault = assign(run, place, frame);
	if (!fault || run->strays++ >= MAX_STRAYS_SHOWN)
		return;
	fprintf(run->report, "#   got %s/%s", place->netns, place->dev ?: "*");
	headers_print(run->report, &frame->hdr);
	fprintf(run->report, ": %s\n", fault);
}

/* Judge what has arrived, waiting up to time @until if nothing has. */
static void collect(struct run *run, long until)
{
	long left = until - now();
	struct timespec timeout = {};
	struct frame frame;

	if (left > 0)
		timeout = (struct timespec){ left / USEC_PER_SEC, left % USEC_PER_SEC * 1000 };
	if (ppoll(run->fds, run->tc->wants, &timeout, NULL) < 0)
		err(2, "ppoll");

	for (int i = 0; i < run->tc->wants; i++) {
		const struct spec *want = &run->tc->want[i];
		int fd = run->fds[i].fd;

		if (!run->fds[i].revents)
			continue;
		while (want->socket ? udp_receive(fd, run->tc->send, &frame) :
				      tap_receive(fd, &frame))
			judge(run, want, &frame);
	}
}

static void collect_until(struct run *run, long until)
{
	while (now() < until)
		collect(run, until);
}

/* Return the SEND whose turn it is and set @due, from the start; or -1 when all are done. */
static int next_stream(const struct test_case *tc, const long *sent, long *due)
{
	int next = -1;

	for (int i = 0; i < tc->sends; i++) {
		long rate = tc->send[i].hdr.field[F_RATE];
		long time = rate > 0 ? sent[i] * USEC_PER_SEC / rate : 0;

		if (sent[i] >= tc->send[i].count.min)
			continue;
		if (next < 0 || time < *due || (time == *due && sent[i] < sent[next])) {
			next = i;
			*due = time;
		}
	}
	return next;
}

static void send_all(struct run *run)
{
	const struct test_case *tc = run->tc;
	long start, due = 0, writes = 0;
	long sent[MAX_SENDS] = {};
	int fds[MAX_SENDS];
	int i;

	for (i = 0; i < tc->sends; i++)
		fds[i] = tc->send[i].socket ? udp_open_sender(&tc->send[i]) : -1;

	start = now();
	while ((i = next_stream(tc, sent, &due)) >= 0) {
		struct stamp stamp = { run->serial, i, sent[i] };
		const struct spec *send = &tc->send[i];

		collect_until(run, start + due);
		if (send->socket)
			udp_send(fds[i], send, stamp);
		else
			tap_send(send, stamp);
		sent[i] += send->socket ? send->hdr.field[F_GSO] : 1;
		if (++writes % BATCH == 0) {
			netns_barrier();
			collect(run, 0);
		}
	}

	for (i = 0; i < tc->sends; i++)
		if (fds[i] >= 0)
			close(fds[i]);
}

static bool is_waiting(const struct run *run)
{
	if (run->strays)
		return false;
	for (int i = 0; i < run->tc->wants; i++)
		if (run->seen[i] < run->tc->want[i].count.min)
			return true;
	return run->total < run->tc->send->total.min;
}

static void collect_all(struct run *run)
{
	long deadline;

	collect_until(run, now() + given_or(run->tc->send->hdr.field[F_WAIT], 0) * 1000);
	deadline = now() + patience;
	while (is_waiting(run) && now() < deadline)
		collect(run, deadline);
	netns_barrier();
	collect(run, 0);
	if (is_waiting(run))
		patience = USEC_PER_SEC / 20;
}

static bool verdict(const struct run *run)
{
	const struct test_case *tc = run->tc;
	struct range total = tc->send->total;
	bool passed = !run->strays;

	for (int i = 0; i < tc->wants; i++) {
		struct headers expected;

		if (run->seen[i] >= tc->want[i].count.min)
			continue;
		match_expected(&expected, &tc->want[i], tc->send);
		fprintf(run->report, "#  want %s/%s", tc->want[i].netns, tc->want[i].dev ?: "*");
		headers_print(run->report, &expected);
		fprintf(run->report, ": %ld arrived\n", run->seen[i]);
		passed = false;
	}
	if (total.min != UNSET && (run->total < total.min || run->total > total.max)) {
		fprintf(run->report, "#   %ld arrived in all\n", run->total);
		passed = false;
	}
	return passed;
}

/* Return whether the case passes. If not, @report says why. */
bool run_case(struct test_case *tc, FILE *report)
{
	static uint16_t serial;
	struct run run = { .tc = tc, .report = report, .serial = ++serial };

	run.stamp.serial = serial;
	if (tc->send->log) {
		run.log = fopen(tc->send->log, "w");
		if (!run.log)
			err(2, "%s", tc->send->log);
	}
	for (int i = 0; i < tc->wants; i++)
		watch(&run, i);

	send_all(&run);
	collect_all(&run);

	for (int i = 0; i < tc->wants; i++)
		if (tc->want[i].socket && run.fds[i].fd >= 0)
			close(run.fds[i].fd);
	if (run.log)
		fclose(run.log);
	return verdict(&run);
}
