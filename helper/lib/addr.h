/* SPDX-License-Identifier: GPL-2.0 */
/* Addresses and prefixes of either family. Unused bytes are zero, so both serve as hash keys. */
#ifndef MPLSDS_LIB_ADDR_H
#define MPLSDS_LIB_ADDR_H

#include <netinet/in.h>
#include <string.h>

#include "lib/util.h"

#define ADDR_TEXT_SIZE (INET6_ADDRSTRLEN + 4)

/* All zeroes is no address. */
struct addr {
	uint8_t family;
	uint8_t bytes[16];
};

struct prefix {
	struct addr addr;
	uint8_t len;
};

struct addr_text {
	char bytes[ADDR_TEXT_SIZE];
};

/* As text, in a buffer that lasts to the end of the block. */
#define ADDR_TEXT(addr) addr_format(((struct addr_text){}).bytes, addr)
#define PREFIX_TEXT(prefix) prefix_format(((struct addr_text){}).bytes, prefix)

/* In bytes. */
static inline unsigned int addr_size(uint8_t family)
{
	return family == AF_INET ? 4 : family == AF_INET6 ? 16 : 0;
}

static inline bool addr_equal(const struct addr *a, const struct addr *b)
{
	return !memcmp(a, b, sizeof(*a));
}

static inline bool addr_is_multicast(const struct addr *addr)
{
	return addr->family == AF_INET ? addr->bytes[0] >> 4 == 0xe : addr->bytes[0] == 0xff;
}

static inline bool addr_bit(const struct addr *addr, unsigned int bit)
{
	return addr->bytes[bit / 8] & 0x80 >> bit % 8;
}

/* @bytes are in network order. */
struct addr addr_make(uint8_t family, const void *bytes);
/* To and from a number in host order. */
struct addr addr_from_v4(uint32_t value);
uint32_t addr_to_v4(const struct addr *addr);
/* How many leading bits two addresses of one family share. */
unsigned int addr_common_bits(const struct addr *a, const struct addr *b);

/* Clears the bits past @len, which is cut to the family's size. */
struct prefix prefix_make(const struct addr *addr, unsigned int len);
struct prefix prefix_of_host(const struct addr *addr);
bool prefix_contains(const struct prefix *prefix, const struct addr *addr);
/* Whether @inner is @outer or lies inside it. */
bool prefix_covers(const struct prefix *outer, const struct prefix *inner);

/* These return @buf, of ADDR_TEXT_SIZE. */
char *addr_format(char *buf, const struct addr *addr);
char *prefix_format(char *buf, const struct prefix *prefix);

bool addr_parse(const char *text, struct addr *addr);
/* An address alone is a host prefix. Bits set past the length are a mistake. */
bool prefix_parse(const char *text, struct prefix *prefix);

#endif /* MPLSDS_LIB_ADDR_H */
