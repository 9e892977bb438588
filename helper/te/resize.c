// SPDX-License-Identifier: GPL-2.0
/* A tunnel that follows its reservations (RFC 4804 sections 4.6 and 8). */
#include <sys/param.h>

#include "lib/alloc.h"
#include "te/rider.h"

/* Percentages: of the size, at which it changes; and of the demand, to which it then goes. */
#define GROW_ABOVE 80
#define SHRINK_BELOW 50
#define NEW_SIZE 150
/* How many intervals it is too large before it shrinks. */
#define SHRINK_PATIENCE 3
/* Less growth than this fraction is not worth an LSP. */
#define LEAST_STEP 16
/* Lets a burst of requests be seen as a whole. */
#define WAKE_DELAY 100

static uint64_t interval_of(const struct aggregate *aggregate)
{
	return SECONDS(aggregate->config.resize_interval ?: AGGREGATE_DEFAULT_INTERVAL);
}

static uint64_t size_clamp(const struct aggregate *aggregate, uint64_t size)
{
	return MIN(MAX(size, aggregate->config.resize_min), aggregate->config.resize_max);
}

/* The size that holds what is reserved, and @more for @psc. Classes keep their proportions. */
static uint64_t size_needed(const struct aggregate *aggregate, uint8_t psc, uint64_t more)
{
	const struct tunnel_request *request = &aggregate->tunnel->config.request;
	double size = aggregate_reserved(aggregate) + more, load;

	for (unsigned int i = 0; i < MPLSDS_PSC_COUNT; i++) {
		if (!request->shares[i])
			continue;
		load = admission_reserved(aggregate->router, aggregate->place, POOL_PSC + i,
					  PRIORITY_LOWEST);
		size = MAX(size,
			   (load + (i == psc) * more) * request->bandwidth / request->shares[i]);
	}
	return MIN(size, DEMAND_MAX_RATE);
}

static uint64_t demand_of(const struct aggregate *aggregate)
{
	uint64_t needed = size_needed(aggregate, 0, 0);

	return MAX(needed, aggregate->missed);
}

static bool is_tight(const struct aggregate *aggregate)
{
	return demand_of(aggregate) * 100 > aggregate_capacity(aggregate) * GROW_ABOVE;
}

static uint64_t size_wanted(struct aggregate *aggregate)
{
	uint64_t size = aggregate_capacity(aggregate), demand = demand_of(aggregate);
	uint64_t ample = demand * NEW_SIZE / 100, now = aggregate->router->clock.now;
	uint64_t denied = aggregate->tunnel->size - size;

	if (demand * 100 >= size * SHRINK_BELOW)
		aggregate->slack_since = 0;
	else if (!aggregate->slack_since)
		aggregate->slack_since = now;
	else if (now >= aggregate->slack_since + SHRINK_PATIENCE * interval_of(aggregate))
		return ample;
	if (!is_tight(aggregate))
		return size;
	if (!denied)
		return ample;
	/* The network has not given what was asked for, but may have half of it. */
	return denied / 2 > size / LEAST_STEP ? MIN(ample, size + denied / 2) : size;
}

static void resize_due(struct timer *timer)
{
	struct aggregate *aggregate = container_of(timer, struct aggregate, resize);
	uint64_t size = size_clamp(aggregate, aggregate->up ? size_wanted(aggregate) : 0);
	struct clock *clock = &aggregate->router->clock;

	if (size <= aggregate_capacity(aggregate))
		aggregate->missed = 0;
	if (size != aggregate->tunnel->size) {
		aggregate->resizes++;
		aggregate->resized = clock->now;
		aggregate->slack_since = 0;
		tunnel_resize(aggregate->tunnel, size);
		admission_enforce(aggregate->router, aggregate->place);
	}
	timer_start(clock, timer, interval_of(aggregate), resize_due);
}

void resize_start(struct aggregate *aggregate)
{
	struct clock *clock = &aggregate->router->clock;
	struct tunnel *tunnel = aggregate->tunnel;
	uint64_t size;

	if (tunnel && aggregate->config.resize_max) {
		size = tunnel->size ?: tunnel->config.request.bandwidth;
		tunnel_resize(tunnel, size_clamp(aggregate, size));
		timer_start(clock, &aggregate->resize, interval_of(aggregate), resize_due);
		return;
	}
	timer_stop(clock, &aggregate->resize);
	if (tunnel)
		tunnel_resize(tunnel, 0);
}

void resize_wake(struct aggregate *aggregate)
{
	uint64_t earliest = aggregate->resized ? aggregate->resized + interval_of(aggregate) : 0;
	struct clock *clock = &aggregate->router->clock;
	uint64_t due = MAX(earliest, clock->now + WAKE_DELAY);

	if (timer_is_running(&aggregate->resize) && due < aggregate->resize.due &&
	    is_tight(aggregate))
		timer_start(clock, &aggregate->resize, due - clock->now, resize_due);
}

void resize_missed(struct aggregate *aggregate, uint8_t psc, uint64_t more)
{
	uint64_t size = size_needed(aggregate, psc, more);

	if (size > aggregate->config.resize_max)
		return;
	aggregate->missed = MAX(aggregate->missed, size);
	resize_wake(aggregate);
}
