/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel has and the C library lacks. */
#ifndef MPLSDS_LIB_UTIL_H
#define MPLSDS_LIB_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define BIT(n) (1U << (n))

#define __printf(string, first) __attribute__((format(printf, string, first)))

#endif /* MPLSDS_LIB_UTIL_H */
