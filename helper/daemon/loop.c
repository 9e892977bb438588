// SPDX-License-Identifier: GPL-2.0
/*
 * A turn of the loop gives every ready file a bounded share, fires a bounded number of timers, and
 * then sends what came of it all. So no source of work can starve another.
 */
#include "daemon/daemon.h"

#define TIMERS_PER_TURN 1024
/* A clean stop may take this long, and a millisecond for each label. */
#define STOP_TIME SECONDS(2)
#define STOP_TIME_MAX SECONDS(20)

uint64_t loop_now(void)
{
	return program_now();
}

static void on_event(evutil_socket_t fd, short what, void *data)
{
	struct watch *watch = data;

	watch->daemon->router.clock.now = loop_now();
	watch->ready(watch);
}

void watch_start(struct daemon *d, struct watch *watch, int fd, short what, watch_fn *ready)
{
	watch->ready = ready;
	what |= EV_PERSIST;
	if (watch->event && event_get_fd(watch->event) == fd &&
	    event_get_events(watch->event) == what)
		return;
	watch_stop(watch);
	watch->daemon = d;
	watch->event = event_new(d->events, fd, what, on_event, watch);
	if (!watch->event || event_add(watch->event, NULL))
		abort();
}

void watch_stop(struct watch *watch)
{
	if (watch->event)
		event_free(watch->event);
	watch->event = NULL;
}

static void on_alarm(evutil_socket_t fd, short what, void *data)
{
}

static void do_due_work(struct daemon *d)
{
	d->router.clock.now = loop_now();
	clock_run(&d->router.clock, TIMERS_PER_TURN);
	services_send(d);
}

/* Handles what happens next, but waits no longer than @deadline or the first timer. */
static void await_events(struct daemon *d, struct event *alarm, uint64_t deadline)
{
	const struct clock *clock = &d->router.clock;
	uint64_t next = clock_next(clock) < deadline ? clock_next(clock) : deadline;
	uint64_t wait = next > clock->now ? next - clock->now : 0;

	if (next != TIME_NEVER)
		event_add(alarm, &(struct timeval){ wait / 1000, wait % 1000 * 1000 });
	event_base_loop(d->events, EVLOOP_ONCE);
}

void loop_run(struct daemon *d)
{
	struct event *alarm = evtimer_new(d->events, on_alarm, NULL);
	uint64_t patience, deadline;

	if (!alarm)
		abort();
	for (do_due_work(d); !d->stopping; do_due_work(d))
		await_events(d, alarm, TIME_NEVER);

	patience = STOP_TIME + d->router.labels.signaled;
	deadline = loop_now() + (patience < STOP_TIME_MAX ? patience : STOP_TIME_MAX);
	while (!d->status && !services_wind_down(d) && loop_now() < deadline) {
		do_due_work(d);
		if (!services_wind_down(d))
			await_events(d, alarm, deadline);
	}
	event_free(alarm);
}
