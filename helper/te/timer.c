// SPDX-License-Identifier: GPL-2.0
/* A binary heap. Slot 0 is not used, so the children of slot n are 2n and 2n + 1. */
#include "lib/alloc.h"
#include "te/timer.h"

static void heap_place(struct clock *clock, struct timer *timer, uint32_t slot)
{
	clock->heap[slot] = timer;
	timer->slot = slot;
}

/* Puts @timer where it belongs, starting from the vacant @slot. */
static void heap_settle(struct clock *clock, struct timer *timer, uint32_t slot)
{
	struct timer **heap = clock->heap;
	uint32_t child;

	for (; slot > 1 && heap[slot / 2]->due > timer->due; slot /= 2)
		heap_place(clock, heap[slot / 2], slot);
	for (; (child = 2 * slot) <= clock->count; slot = child) {
		if (child < clock->count && heap[child + 1]->due < heap[child]->due)
			child++;
		if (heap[child]->due >= timer->due)
			break;
		heap_place(clock, heap[child], slot);
	}
	heap_place(clock, timer, slot);
}

void timer_start(struct clock *clock, struct timer *timer, uint64_t delay, timer_fn *fire)
{
	timer->due = clock->now + delay;
	timer->fire = fire;
	if (!timer->slot) {
		timer->slot = ++clock->count;
		if (clock->count >= clock->size) {
			clock->size = 2 * clock->count;
			clock->heap = xresize(clock->heap, clock->size, sizeof(struct timer *));
		}
	}
	heap_settle(clock, timer, timer->slot);
}

void timer_stop(struct clock *clock, struct timer *timer)
{
	struct timer *last;

	if (!timer->slot)
		return;
	last = clock->heap[clock->count--];
	if (last != timer)
		heap_settle(clock, last, timer->slot);
	timer->slot = 0;
}

uint64_t clock_next(const struct clock *clock)
{
	return clock->count ? clock->heap[1]->due : TIME_NEVER;
}

void clock_run(struct clock *clock, unsigned int budget)
{
	struct timer *timer;

	while (budget-- && clock_next(clock) <= clock->now) {
		timer = clock->heap[1];
		timer_stop(clock, timer);
		timer->fire(timer);
	}
}

void clock_destroy(struct clock *clock)
{
	free(clock->heap);
}
