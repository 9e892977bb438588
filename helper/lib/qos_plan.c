// SPDX-License-Identifier: GPL-2.0
/*
 * From the rates that a user named to every number in the tree.
 *
 * HTB lets a class send up to its rate whatever its parent has left, so the rates must add up to
 * the link's. Beyond its rate a class borrows: by priority, and among equals by quantum.
 */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "lib/qos.h"
#include "lib/units.h"

#define TICKS_PER_SECOND 15625000ULL
#define USEC_PER_SECOND 1000000ULL

/* An Ethernet header with a tag, on top of the MTU. */
#define LINK_HEADER 18
/* An aggregate from GRO or GSO, with the headers of all its segments. */
#define AGGREGATE (70 * 1024ULL)
/* gred keeps a threshold times 2^weight_log in 31 bits. */
#define MAX_QUEUE (16ULL << 20)
#define MAX_WEIGHT_LOG 6
/* And 255 times the idle period in 32. */
#define MAX_IDLE_LOG 23

enum {
	PRIO_EXPEDITED,
	PRIO_CONTROL,
	PRIO_NORMAL,
	PRIO_LOW,
	PRIO_LAST,
};

/**
 * struct policy - how a PSC is treated
 * @percent: its default share of the link; they add up to 100
 * @reserve: the part of that, in percent of the link, that named classes cannot take from it
 * @prio: its turn
 * @queue_ms: its queue, as a time at its rate
 */
static const struct policy {
	uint8_t percent;
	uint8_t reserve;
	uint8_t prio;
	uint8_t queue_ms;
} policies[MPLSDS_PSC_COUNT] = {
	[MPLSDS_PSC_EF] = { 20, 0, PRIO_EXPEDITED, 10 },
	[MPLSDS_PSC_VA] = { 5, 0, PRIO_EXPEDITED, 10 },
	[MPLSDS_PSC_CS7] = { 1, 0, PRIO_CONTROL, 100 },
	[MPLSDS_PSC_CS6] = { 4, 1, PRIO_CONTROL, 100 },
	[MPLSDS_PSC_CS5] = { 2, 0, PRIO_NORMAL, 100 },
	[MPLSDS_PSC_CS4] = { 2, 0, PRIO_NORMAL, 100 },
	[MPLSDS_PSC_CS3] = { 2, 0, PRIO_NORMAL, 100 },
	[MPLSDS_PSC_CS2] = { 2, 0, PRIO_NORMAL, 100 },
	[MPLSDS_PSC_AF4] = { 10, 0, PRIO_NORMAL, 50 },
	[MPLSDS_PSC_AF3] = { 10, 0, PRIO_NORMAL, 50 },
	[MPLSDS_PSC_AF2] = { 10, 0, PRIO_NORMAL, 50 },
	[MPLSDS_PSC_AF1] = { 10, 0, PRIO_NORMAL, 50 },
	[MPLSDS_PSC_DF] = { 20, 1, PRIO_NORMAL, 100 },
	[MPLSDS_PSC_CS1] = { 1, 0, PRIO_LOW, 100 },
	[MPLSDS_PSC_LE] = { 1, 0, PRIO_LAST, 100 },
};

static uint64_t clamp(uint64_t value, uint64_t low, uint64_t high)
{
	return MIN(MAX(value, low), high);
}

static uint32_t log2_floor(uint64_t value)
{
	return value ? 63 - __builtin_clzll(value) : 0;
}

static uint64_t bytes_in(uint64_t rate, unsigned int ms)
{
	return rate * ms / 1000;
}

static uint64_t percent_of(uint64_t rate, unsigned int percent)
{
	return rate * percent / 100;
}

void qos_merge(struct qos *qos, const struct qos *change)
{
	memcpy(qos->dev, change->dev, sizeof(qos->dev));
	if (change->rate)
		qos->rate = change->rate;
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		const struct qos_share *named = &change->classes[psc];

		if (named->rate || change->reset & BIT(psc))
			qos->classes[psc].rate = named->rate;
		if (named->ceil || change->reset & BIT(psc))
			qos->classes[psc].ceil = named->ceil;
	}
}

static uint64_t named_total(const struct qos *qos)
{
	uint64_t total = 0;

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		total += qos->classes[psc].rate;
	return total;
}

static int refuse_total(const struct qos *qos, const char *fault, struct error *err)
{
	const char *separator = " (";

	error_refused(err, ERANGE, "the classes' rates add up to %s",
		      units_spell_rate(named_total(qos)).text);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (!qos->classes[psc].rate)
			continue;
		error_append(err, "%s%s %s", separator, psc_table[psc].name,
			     units_spell_rate(qos->classes[psc].rate).text);
		separator = ", ";
	}
	return error_append(err, "), which %s the link's %s", fault,
			    units_spell_rate(qos->rate).text);
}

static int check(const struct qos *qos, struct error *err)
{
	uint64_t total = named_total(qos);

	if (!qos->rate)
		return error_refused(err, EINVAL, "a new tree needs the link's rate: rate RATE");
	if (qos->rate < QOS_MIN_RATE)
		return error_refused(err, ERANGE, "the link's rate must be at least %s",
				     units_spell_rate(QOS_MIN_RATE).text);
	if (total > qos->rate)
		return refuse_total(qos, "is more than", err);
	if (!qos->classes[MPLSDS_PSC_DF].rate &&
	    qos->rate - total < percent_of(qos->rate, policies[MPLSDS_PSC_DF].reserve))
		return refuse_total(qos, "leaves df less than 1% of", err);

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		const struct qos_share *named = &qos->classes[psc];

		if (named->ceil > qos->rate)
			return error_refused(err, ERANGE,
					     "class %s: ceil %s is above the link's %s",
					     psc_table[psc].name,
					     units_spell_rate(named->ceil).text,
					     units_spell_rate(qos->rate).text);
		if (named->ceil && named->ceil < named->rate)
			return error_refused(err, ERANGE, "class %s: ceil %s is below its rate, %s",
					     psc_table[psc].name,
					     units_spell_rate(named->ceil).text,
					     units_spell_rate(named->rate).text);
	}
	return 0;
}

/* Classes without a rate keep their default shares if those fit, and otherwise shrink alike. */
static uint64_t default_rate(const struct qos *qos, const struct policy *policy)
{
	uint64_t taken = named_total(qos), rate = percent_of(qos->rate, policy->reserve);
	unsigned int weights = 0;

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (qos->classes[psc].rate)
			continue;
		taken += percent_of(qos->rate, policies[psc].reserve);
		weights += policies[psc].percent - policies[psc].reserve;
	}
	if (weights && taken < qos->rate)
		rate += (qos->rate - taken) * (policy->percent - policy->reserve) / weights;
	/* HTB takes no rate of 0. */
	return clamp(rate, 1, percent_of(qos->rate, policy->percent));
}

/* EF and VA go first, so they must be limited (RFC 3246 section 2.10). */
static uint64_t default_ceil(const struct qos *qos, unsigned int psc)
{
	if (policies[psc].prio != PRIO_EXPEDITED)
		return qos->rate;
	return qos->classes[psc].rate ?: percent_of(qos->rate, policies[psc].percent);
}

/*
 * A burst makes up for a late timer: 10 ms, down to 1 ms at rates where that is a lot of bytes. It
 * need not hold a packet, since HTB sends one of any size on credit.
 */
static uint32_t burst_ticks(uint64_t rate, uint64_t least)
{
	uint64_t bytes = MAX(MIN(bytes_in(rate, 10), AGGREGATE), bytes_in(rate, 1));

	return MIN(MAX(bytes, MAX(least, 1)) * TICKS_PER_SECOND / rate, TICKS_PER_SECOND);
}

static struct qos_share configured_share(const struct qos *qos, unsigned int psc)
{
	const struct qos_share *named = &qos->classes[psc];
	uint64_t ceil = named->ceil ?: default_ceil(qos, psc);

	return (struct qos_share){ named->rate ?: MIN(default_rate(qos, &policies[psc]), ceil),
				   ceil };
}

static void plan_class(const struct qos *qos, unsigned int psc, uint64_t frame,
		       struct qos_share share, struct qos_class *class)
{
	const struct qos_share *named = &qos->classes[psc];
	const struct policy *policy = &policies[psc];
	/* Urgent packets that arrive together leave together. */
	uint64_t burst = policy->prio <= PRIO_CONTROL ? 2 * frame : 0;
	/* The quanta of one round, in all. */
	uint64_t round = clamp(bytes_in(qos->rate, 10), 20 * frame, 100 * AGGREGATE);

	class->ceil = share.ceil;
	class->rate = share.rate;
	class->burst = burst_ticks(class->rate, burst);
	class->ceil_burst = burst_ticks(class->ceil, burst);
	class->prio = policy->prio;
	class->quantum = roundup(MAX(round * class->rate / qos->rate, frame), 4) |
			 (named->rate ? QOS_NAMED_RATE : 0) | (named->ceil ? QOS_NAMED_CEIL : 0);
}

static void plan_queue(uint64_t link, unsigned int psc, uint64_t frame,
		       const struct qos_class *class, struct qos_queue *queue)
{
	const struct policy *policy = &policies[psc];
	/* A queue drops an aggregate that exceeds it. On a slow link, delay is the greater evil. */
	uint64_t least = policy->prio == PRIO_EXPEDITED ? 8 * frame : AGGREGATE;

	least = MAX(MIN(least, bytes_in(link, 150)), 4 * frame);
	queue->limit = clamp(bytes_in(class->rate, policy->queue_ms), least, MAX_QUEUE);
	if (!qos_is_assured(psc))
		return;

	/* The average trails by 2^weight_log packets: less than the gap between two thresholds. */
	queue->weight_log = clamp(log2_floor(queue->limit / frame / 8), 1, MAX_WEIGHT_LOG);
	/* It halves in about the time that so many would take to leave. */
	queue->idle_log =
		MIN(log2_floor((frame << queue->weight_log) * USEC_PER_SECOND / class->ceil),
		    MAX_IDLE_LOG);
}

/*
 * RFC 2597 section 4. All three look at the one queue. AFx2 and AFx3 cannot fill it beyond the
 * point where AFx1 begins to be dropped, however far the average lags and whatever their size.
 */
struct qos_red qos_red(const struct qos_queue *queue, unsigned int precedence)
{
	/* In quarters of the queue's limit, and in percent. */
	static const struct qos_red shapes[QOS_PRECEDENCES] = {
		{ 4, 6, 8, 2 },
		{ 2, 3, 4, 5 },
		{ 1, 2, 4, 10 },
	};
	const struct qos_red *shape = &shapes[precedence - 1];
	uint64_t limit = queue->limit;

	return (struct qos_red){
		.min = limit * shape->min / 4,
		.max = limit * shape->max / 4,
		.limit = limit * shape->limit / 4,
		.probability = UINT32_MAX / 100 * shape->probability,
	};
}

static void plan_notes(const struct qos *qos, unsigned int psc, uint64_t frame,
		       struct qos_plan *plan)
{
	const struct qos_share *named = &qos->classes[psc];
	const struct qos_class *class = &plan->classes[psc];
	uint64_t reserved = qos->reserved[psc];

	if ((named->rate && named->rate != class->rate) ||
	    (named->ceil && named->ceil != class->ceil))
		plan_class(qos, psc, frame, configured_share(qos, psc), &plan->named[psc]);
	if (reserved)
		plan->reserved[psc] = (struct qos_class){ reserved, reserved,
							  .quantum = AGGREGATE };
}

int qos_plan(const struct qos *qos, uint32_t mtu, struct qos_plan *plan, struct error *err)
{
	uint64_t frame = MIN(mtu, UINT16_MAX) + LINK_HEADER;
	struct qos_share shares[MPLSDS_PSC_COUNT];

	if (check(qos, err))
		return -1;

	*plan = (struct qos_plan){ .link = { .rate = qos->rate, .ceil = qos->rate } };
	plan->link.burst = burst_ticks(qos->rate, 0);
	plan->link.ceil_burst = plan->link.burst;
	/* Unused, but HTB complains of one that it works out itself. */
	plan->link.quantum = AGGREGATE;
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		shares[psc] = configured_share(qos, psc);
	qos_shares_cover(qos, shares);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		plan_class(qos, psc, frame, shares[psc], &plan->classes[psc]);
		plan_notes(qos, psc, frame, plan);
		plan_queue(qos->rate, psc, frame, &plan->classes[psc], &plan->queues[psc]);
	}
	return 0;
}

void qos_settings(const struct qos_tree *tree, struct qos *qos)
{
	*qos = (struct qos){ .rate = tree->plan.link.rate };
	memcpy(qos->dev, tree->link.name, sizeof(qos->dev));
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		const struct qos_class *note = &tree->plan.named[psc];
		const struct qos_class *class = note->rate ? note : &tree->plan.classes[psc];

		qos->reserved[psc] = MIN(tree->plan.reserved[psc].rate, MPLSDS_MAX_RATE);
		qos->classes[psc].rate = class->quantum & QOS_NAMED_RATE ? class->rate : 0;
		qos->classes[psc].ceil = class->quantum & QOS_NAMED_CEIL ? class->ceil : 0;
	}
}
