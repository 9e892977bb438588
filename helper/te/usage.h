/* SPDX-License-Identifier: GPL-2.0 */
/* "te show": what is reserved on a link, and by whom. */
#ifndef MPLSDS_TE_USAGE_H
#define MPLSDS_TE_USAGE_H

#include "te/router.h"

/* Fields for an open record. The link has limits. */
void usage_print_pools(const struct router *router, int ifindex, struct printer *pr);
/*
 * Objects for an open array: up to @budget claims from *@cursor, which starts at 0. Returns whether
 * there may be more. Claims may come and go between calls; one that stays is printed once.
 */
bool usage_print_claims(struct router *router, int ifindex, struct printer *pr, uint64_t *cursor,
			unsigned int budget);

#endif /* MPLSDS_TE_USAGE_H */
