/* SPDX-License-Identifier: GPL-2.0 */
/* Timers on a clock that somebody else winds. All times are milliseconds. */
#ifndef MPLSDS_TE_TIMER_H
#define MPLSDS_TE_TIMER_H

#include "lib/util.h"

#define SECONDS(n) (1000 * (uint64_t)(n))
#define TIME_NEVER UINT64_MAX

struct timer;
/* The timer is stopped by then. This may start it again, or free it. */
typedef void timer_fn(struct timer *timer);

/* Lives inside its owner, who stops it before going. All zeroes is a stopped one. */
struct timer {
	uint64_t due;
	timer_fn *fire;
	uint32_t slot; /* in the heap, from 1; 0 while stopped */
};

/* All zeroes is one with no timers. */
struct clock {
	uint64_t now;
	struct timer **heap;
	uint32_t count;
	uint32_t size;
};

static inline bool timer_is_running(const struct timer *timer)
{
	return timer->slot;
}

/* Also restarts one that is running. */
void timer_start(struct clock *clock, struct timer *timer, uint64_t delay, timer_fn *fire);
void timer_stop(struct clock *clock, struct timer *timer);

/* When the first timer is due, or TIME_NEVER. */
uint64_t clock_next(const struct clock *clock);
/* Fires up to @budget of the timers that are due, earliest first. */
void clock_run(struct clock *clock, unsigned int budget);
void clock_destroy(struct clock *clock);

#endif /* MPLSDS_TE_TIMER_H */
