/* SPDX-License-Identifier: GPL-2.0 */
/* Choices that srandom() makes repeatable. */
#ifndef RANDOM_H
#define RANDOM_H

#include <stdbool.h>
#include <stdlib.h>

static inline unsigned int below(unsigned int limit)
{
	return random() % limit;
}

static inline bool one_in(unsigned int count)
{
	return !below(count);
}

#endif /* RANDOM_H */
