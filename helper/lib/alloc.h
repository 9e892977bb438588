/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Allocation that cannot fail. What peers can make the daemon hold is bounded by stated limits, and
 * forwarding outlives the daemon, so running out of memory ends it rather than leave a protocol
 * half way through a step.
 */
#ifndef MPLSDS_LIB_ALLOC_H
#define MPLSDS_LIB_ALLOC_H

#include <stdlib.h>
#include <string.h>

#include "lib/util.h"

#define container_of(ptr, type, member) ((type *)(((char *)(ptr)) - offsetof(type, member)))

/* Zeroed. */
static inline void *xalloc(size_t size)
{
	void *memory = calloc(1, size ?: 1);

	if (!memory)
		abort();
	return memory;
}

static inline void *xresize(void *memory, size_t count, size_t size)
{
	memory = reallocarray(memory, count ?: 1, size);
	if (!memory)
		abort();
	return memory;
}

/* NULL if @size is 0. */
static inline void *xcopy(const void *memory, size_t size)
{
	return size ? memcpy(xalloc(size), memory, size) : NULL;
}

#endif /* MPLSDS_LIB_ALLOC_H */
