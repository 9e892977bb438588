/* SPDX-License-Identifier: GPL-2.0 */
/* What the programs that play a signaling neighbour share. */
#ifndef PEER_H
#define PEER_H

#include <stdarg.h>
#include <stdint.h>
#include <time.h>

static inline uint32_t get(const uint8_t *p, int len)
{
	return len ? get(p, len - 1) << 8 | p[len - 1] : 0;
}

static inline long microseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

/* Writes a number for each digit of @widths, in so many bytes. Returns their sum. */
static inline size_t put(uint8_t *to, const char *widths, ...)
{
	size_t len = 0;
	va_list values;

	va_start(values, widths);
	for (; *widths; widths++) {
		uint32_t value = va_arg(values, uint32_t);

		for (int n = *widths - '0'; n--;)
			to[len++] = value >> 8 * n;
	}
	va_end(values);
	return len;
}

#endif /* PEER_H */
