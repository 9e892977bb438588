// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/addr.h"

struct addr addr_make(uint8_t family, const void *bytes)
{
	struct addr addr = { .family = family };

	memcpy(addr.bytes, bytes, addr_size(family));
	return addr;
}

struct addr addr_from_v4(uint32_t value)
{
	value = htonl(value);
	return addr_make(AF_INET, &value);
}

uint32_t addr_to_v4(const struct addr *addr)
{
	uint32_t value;

	memcpy(&value, addr->bytes, sizeof(value));
	return ntohl(value);
}

unsigned int addr_common_bits(const struct addr *a, const struct addr *b)
{
	unsigned int i, size = addr_size(a->family);

	for (i = 0; i < size; i++) {
		if (a->bytes[i] != b->bytes[i])
			return i * 8 + __builtin_clz(a->bytes[i] ^ b->bytes[i]) - 24;
	}
	return size * 8;
}

struct prefix prefix_make(const struct addr *addr, unsigned int len)
{
	unsigned int bits = addr_size(addr->family) * 8;
	struct prefix prefix = { .addr.family = addr->family, .len = len < bits ? len : bits };

	memcpy(prefix.addr.bytes, addr->bytes, (prefix.len + 7) / 8);
	if (prefix.len % 8)
		prefix.addr.bytes[prefix.len / 8] &= 0xff00 >> prefix.len % 8;
	return prefix;
}

struct prefix prefix_of_host(const struct addr *addr)
{
	return prefix_make(addr, UINT8_MAX);
}

bool prefix_contains(const struct prefix *prefix, const struct addr *addr)
{
	return prefix->addr.family == addr->family &&
	       addr_common_bits(&prefix->addr, addr) >= prefix->len;
}

bool prefix_covers(const struct prefix *outer, const struct prefix *inner)
{
	return outer->len <= inner->len && prefix_contains(outer, &inner->addr);
}

char *addr_format(char *buf, const struct addr *addr)
{
	if (!inet_ntop(addr->family, addr->bytes, buf, ADDR_TEXT_SIZE))
		snprintf(buf, ADDR_TEXT_SIZE, "none");
	return buf;
}

char *prefix_format(char *buf, const struct prefix *prefix)
{
	size_t used = strlen(addr_format(buf, &prefix->addr));

	snprintf(buf + used, ADDR_TEXT_SIZE - used, "/%u", prefix->len);
	return buf;
}

bool addr_parse(const char *text, struct addr *addr)
{
	*addr = (struct addr){ .family = strchr(text, ':') ? AF_INET6 : AF_INET };
	return inet_pton(addr->family, text, addr->bytes) == 1;
}

bool prefix_parse(const char *text, struct prefix *prefix)
{
	const char *slash = strchrnul(text, '/');
	char buf[ADDR_TEXT_SIZE] = "";
	unsigned long len;
	struct addr addr;

	if (slash - text >= (ptrdiff_t)sizeof(buf))
		return false;
	memcpy(buf, text, slash - text);
	if (!addr_parse(buf, &addr))
		return false;
	*prefix = prefix_of_host(&addr);
	if (!*slash)
		return true;

	if (!slash[1] || slash[1 + strspn(slash + 1, "0123456789")])
		return false;
	len = strtoul(slash + 1, NULL, 10);
	if (len > prefix->len)
		return false;
	*prefix = prefix_make(&addr, len);
	return addr_equal(&prefix->addr, &addr);
}
