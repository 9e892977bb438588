/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reads netlink attributes. One that is absent (NULL) or has the wrong size reads as zero or as
 * empty, and an unknown one is skipped, so that this program works with a newer module.
 */
#ifndef MPLSDS_LIB_ATTR_H
#define MPLSDS_LIB_ATTR_H

#include <libmnl/libmnl.h>
#include <linux/genetlink.h>

#include "lib/util.h"

/* These fill @tb, which has @max + 1 slots. @header is the size of the family's header. */
void attr_parse(const struct nlmsghdr *nlh, size_t header, const struct nlattr **tb, uint16_t max);
void attr_parse_nest(const struct nlattr *nest, const struct nlattr **tb, uint16_t max);

/* These step through a repeated attribute: they return the first of @type after @prev, or NULL. */
const struct nlattr *attr_next(const struct nlmsghdr *nlh, size_t header, uint16_t type,
			       const struct nlattr *prev);
const struct nlattr *attr_next_in(const struct nlattr *nest, uint16_t type,
				  const struct nlattr *prev);

/* Returns whether there was a payload of @size to copy. */
bool attr_copy(const struct nlattr *attr, void *value, size_t size);
uint8_t attr_u8(const struct nlattr *attr);
uint32_t attr_u32(const struct nlattr *attr);
uint64_t attr_u64(const struct nlattr *attr);
const char *attr_string(const struct nlattr *attr);
void attr_copy_string(const struct nlattr *attr, char *buf, size_t size);

/* libmnl has every other way to write one. */
void attr_put_flag(struct nlmsghdr *nlh, uint16_t type);

#endif /* MPLSDS_LIB_ATTR_H */
