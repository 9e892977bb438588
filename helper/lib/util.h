/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel has and the C library lacks. */
#ifndef MPLSDS_LIB_UTIL_H
#define MPLSDS_LIB_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define BIT(n) (1U << (n))

#define __aligned(bytes) __attribute__((aligned(bytes)))
#define __printf(string, first) __attribute__((format(printf, string, first)))

#endif /* MPLSDS_LIB_UTIL_H */
