/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The arithmetic of the three-colour markers, RFC 2697 and RFC 2698. It reads no clock and takes
 * no lock, and a unit test builds it in user space.
 *
 * Tokens are kept in billionths of a byte. A rate in bytes per second times a time in nanoseconds
 * is then a whole number of them: nothing is rounded at any rate, and a packet costs no division.
 */
#ifndef MPLSDS_TCM_H
#define MPLSDS_TCM_H

#include <linux/types.h>

#define TCM_SCALE 1000000000LL
/* More than two buckets of MPLSDS_MAX_BURST can lack, and safe to add to either. */
#define TCM_PLENTY (3LL << 61)

enum tcm_colour {
	TCM_GREEN,
	TCM_YELLOW,
	TCM_RED,
	TCM_COLOURS
};

/**
 * struct tcm_params - a traffic profile
 * @cir: committed rate, bytes per second
 * @pir: peak rate; 0 makes the marker single-rate
 * @cbs: committed burst size, bytes
 * @xbs: the size of the other bucket: EBS if single-rate, else PBS
 */
struct tcm_params {
	__u64 cir;
	__u64 pir;
	__u32 cbs;
	__u32 xbs;
};

/**
 * struct tcm - a marker
 * @params: its profile
 * @tc: tokens in the committed bucket
 * @tx: tokens in the other: Te or Tp
 * @time: when the buckets were last filled, in nanoseconds
 */
struct tcm {
	struct tcm_params params;
	__s64 tc;
	__s64 tx;
	__u64 time;
};

/* Both buckets start full. */
static inline void tcm_init(struct tcm *tcm, const struct tcm_params *params, __u64 now)
{
	tcm->params = *params;
	tcm->tc = params->cbs * TCM_SCALE;
	tcm->tx = params->xbs * TCM_SCALE;
	tcm->time = now;
}

static inline __s64 tcm_earned(__u64 rate, __u64 elapsed)
{
	__u64 tokens;

	if (__builtin_mul_overflow(rate, elapsed, &tokens) || tokens > TCM_PLENTY)
		return TCM_PLENTY;
	return (__s64)tokens;
}

/* Returns what overflows the bucket. */
static inline __s64 tcm_pour(__s64 *bucket, __u32 size, __s64 tokens)
{
	__s64 room = size * TCM_SCALE - *bucket;
	__s64 taken = tokens < room ? tokens : room;

	*bucket += taken;
	return tokens - taken;
}

/**
 * tcm_mark() - colour a packet (section 3 of either RFC)
 * @tcm: the marker
 * @now: nanoseconds, never less than before
 * @colour: the packet's colour so far; green for a colour-blind marker
 * @need: the bytes that a bucket must hold
 * @cost: the bytes taken from it
 *
 * @need and @cost are both the packet's size. An aggregate from GRO or GSO can be larger than any
 * burst, so it needs the size of one segment and costs that of all: the bucket goes into debt, and
 * the rate holds.
 *
 * Return: the packet's colour.
 */
static inline enum tcm_colour tcm_mark(struct tcm *tcm, __u64 now, enum tcm_colour colour,
				       __u32 need, __u32 cost)
{
	const struct tcm_params *p = &tcm->params;
	__u64 elapsed = now - tcm->time;
	__s64 spill;

	tcm->time = now;
	spill = tcm_pour(&tcm->tc, p->cbs, tcm_earned(p->cir, elapsed));
	tcm_pour(&tcm->tx, p->xbs, p->pir ? tcm_earned(p->pir, elapsed) : spill);

	if (colour == TCM_RED || (p->pir && tcm->tx < need * TCM_SCALE))
		return TCM_RED;
	if (colour == TCM_GREEN && tcm->tc >= need * TCM_SCALE) {
		tcm->tc -= cost * TCM_SCALE;
		if (p->pir)
			tcm->tx -= cost * TCM_SCALE;
		return TCM_GREEN;
	}
	if (tcm->tx < need * TCM_SCALE)
		return TCM_RED;
	tcm->tx -= cost * TCM_SCALE;
	return TCM_YELLOW;
}

#endif /* MPLSDS_TCM_H */
