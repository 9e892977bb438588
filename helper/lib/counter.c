// SPDX-License-Identifier: GPL-2.0
#include "lib/attr.h"
#include "lib/counter.h"

const struct nlattr *counter_decode_next(const struct nlmsghdr *nlh, const struct nlattr *prev,
					 struct counter *counter)
{
	const struct nlattr *nest = attr_next(nlh, GENL_HDRLEN, MPLSDS_A_STATS_COUNTER, prev);
	const struct nlattr *tb[MPLSDS_A_COUNTER_MAX + 1];

	attr_parse_nest(nest, tb, MPLSDS_A_COUNTER_MAX);
	attr_copy_string(tb[MPLSDS_A_COUNTER_NAME], counter->name, sizeof(counter->name));
	counter->drop = tb[MPLSDS_A_COUNTER_DROP];
	counter->packets = attr_u64(tb[MPLSDS_A_COUNTER_VALUE]);
	return nest;
}

void counter_print(struct printer *pr, const struct counter *counter)
{
	print_string(pr, "counter", counter->drop ? "drop" : "event", counter->name);
	print_flag(pr, "drop", NULL, counter->drop);
	print_number(pr, "packets", "packets", counter->packets);
}
