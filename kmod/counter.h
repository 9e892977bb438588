/* SPDX-License-Identifier: GPL-2.0 */
/* Per-CPU counts of packets and bytes. The writer has bottom halves disabled. */
#ifndef MPLSDS_COUNTER_H
#define MPLSDS_COUNTER_H

#include <linux/percpu.h>
#include <linux/u64_stats_sync.h>

struct counter {
	u64_stats_t packets;
	u64_stats_t bytes;
	struct u64_stats_sync syncp;
};

struct counter_sum {
	u64 packets;
	u64 bytes;
};

static inline struct counter __percpu *counters_alloc(unsigned int count)
{
	struct counter __percpu *c;
	unsigned int cpu, i;

	c = __alloc_percpu_gfp(count * sizeof(struct counter), __alignof__(struct counter),
			       GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	/* Only 32-bit machines have a sequence count to set up. */
	for (i = 0; BITS_PER_LONG < 64 && c && i < count; i++) {
		for_each_possible_cpu(cpu)
			u64_stats_init(&per_cpu_ptr(c + i, cpu)->syncp);
	}
	return c;
}

static inline void counter_add(struct counter __percpu *counter, unsigned int packets,
			       unsigned int bytes)
{
	struct counter *c = this_cpu_ptr(counter);

	u64_stats_update_begin(&c->syncp);
	u64_stats_add(&c->packets, packets);
	u64_stats_add(&c->bytes, bytes);
	u64_stats_update_end(&c->syncp);
}

static inline struct counter_sum counter_read(const struct counter __percpu *counter)
{
	struct counter_sum sum = {};
	unsigned int cpu, start;
	u64 packets, bytes;

	for_each_possible_cpu(cpu) {
		const struct counter *c = per_cpu_ptr(counter, cpu);

		do {
			start = u64_stats_fetch_begin(&c->syncp);
			packets = u64_stats_read(&c->packets);
			bytes = u64_stats_read(&c->bytes);
		} while (u64_stats_fetch_retry(&c->syncp, start));
		sum.packets += packets;
		sum.bytes += bytes;
	}
	return sum;
}

#endif /* MPLSDS_COUNTER_H */
