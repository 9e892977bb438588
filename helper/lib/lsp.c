// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/lsp.h"

void lsp_init(struct lsp *lsp)
{
	memset(lsp, 0, offsetof(struct lsp, nexthops));
}

struct lsp_nexthop *lsp_add_nexthop(struct lsp *lsp)
{
	if (lsp->nexthop_count == ARRAY_SIZE(lsp->nexthops))
		return NULL;
	lsp->nexthops[lsp->nexthop_count] = (struct lsp_nexthop){ .first_push = lsp->push_count };
	return &lsp->nexthops[lsp->nexthop_count++];
}

struct lsp_label *lsp_add_push(struct lsp *lsp)
{
	if (lsp->push_count == ARRAY_SIZE(lsp->pushes))
		return NULL;
	lsp->nexthops[lsp->nexthop_count - 1].push_count++;
	lsp->pushes[lsp->push_count] = (struct lsp_label){};
	return &lsp->pushes[lsp->push_count++];
}

unsigned int lsp_count_state(const struct lsp *lsp, uint8_t state)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < lsp->nexthop_count; i++)
		count += lsp->nexthops[i].state == state;
	return count;
}

void lsp_remove_state(struct lsp *lsp, uint8_t state)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < lsp->nexthop_count; i++)
		if (lsp->nexthops[i].state != state)
			lsp->nexthops[kept++] = lsp->nexthops[i];
	lsp->nexthop_count = kept;
}
