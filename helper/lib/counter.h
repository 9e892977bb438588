/* SPDX-License-Identifier: GPL-2.0 */
/* A namespace's named counters. The names come from the module, so new ones need nothing here. */
#ifndef MPLSDS_LIB_COUNTER_H
#define MPLSDS_LIB_COUNTER_H

#include <libmnl/libmnl.h>

#include "lib/printer.h"

struct counter {
	char name[64];
	bool drop;
	uint64_t packets;
};

/* Decodes the counter after @prev, which is NULL at first. Returns its attribute, or NULL. */
const struct nlattr *counter_decode_next(const struct nlmsghdr *nlh, const struct nlattr *prev,
					 struct counter *counter);
void counter_print(struct printer *pr, const struct counter *counter);

#endif /* MPLSDS_LIB_COUNTER_H */
