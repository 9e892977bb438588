// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/attr.h"

struct span {
	const char *start;
	const char *end;
};

static struct span message_span(const struct nlmsghdr *nlh, size_t header)
{
	const char *base = (const char *)nlh;

	return (struct span){ base + MNL_NLMSG_HDRLEN + MNL_ALIGN(header), base + nlh->nlmsg_len };
}

static struct span nest_span(const struct nlattr *nest)
{
	const char *base = (const char *)nest;

	return nest ? (struct span){ base + MNL_ATTR_HDRLEN, base + nest->nla_len } :
		      (struct span){};
}

static const struct nlattr *step(struct span span, const struct nlattr *prev)
{
	const struct nlattr *attr = prev ? mnl_attr_next(prev) : (const void *)span.start;

	return attr && mnl_attr_ok(attr, span.end - (const char *)attr) ? attr : NULL;
}

static void fill(struct span span, const struct nlattr **tb, uint16_t max)
{
	const struct nlattr *attr = NULL;

	for (unsigned int type = 0; type <= max; type++)
		tb[type] = NULL;
	while ((attr = step(span, attr)))
		if (mnl_attr_get_type(attr) <= max)
			tb[mnl_attr_get_type(attr)] = attr;
}

static const struct nlattr *find(struct span span, uint16_t type, const struct nlattr *attr)
{
	do {
		attr = step(span, attr);
	} while (attr && mnl_attr_get_type(attr) != type);
	return attr;
}

void attr_parse(const struct nlmsghdr *nlh, size_t header, const struct nlattr **tb, uint16_t max)
{
	fill(message_span(nlh, header), tb, max);
}

void attr_parse_nest(const struct nlattr *nest, const struct nlattr **tb, uint16_t max)
{
	fill(nest_span(nest), tb, max);
}

const struct nlattr *attr_next(const struct nlmsghdr *nlh, size_t header, uint16_t type,
			       const struct nlattr *prev)
{
	return find(message_span(nlh, header), type, prev);
}

const struct nlattr *attr_next_in(const struct nlattr *nest, uint16_t type,
				  const struct nlattr *prev)
{
	return find(nest_span(nest), type, prev);
}

bool attr_copy(const struct nlattr *attr, void *value, size_t size)
{
	if (!attr || mnl_attr_get_payload_len(attr) != size) {
		memset(value, 0, size);
		return false;
	}
	memcpy(value, mnl_attr_get_payload(attr), size);
	return true;
}

uint8_t attr_u8(const struct nlattr *attr)
{
	uint8_t value;

	attr_copy(attr, &value, sizeof(value));
	return value;
}

uint32_t attr_u32(const struct nlattr *attr)
{
	uint32_t value;

	attr_copy(attr, &value, sizeof(value));
	return value;
}

uint64_t attr_u64(const struct nlattr *attr)
{
	uint64_t value;

	attr_copy(attr, &value, sizeof(value));
	return value;
}

const char *attr_string(const struct nlattr *attr)
{
	if (!attr || !memchr(mnl_attr_get_payload(attr), 0, mnl_attr_get_payload_len(attr)))
		return "";
	return mnl_attr_get_str(attr);
}

void attr_copy_string(const struct nlattr *attr, char *buf, size_t size)
{
	const char *string = attr_string(attr);
	size_t len = strnlen(string, size - 1);

	memcpy(buf, string, len);
	buf[len] = '\0';
}

void attr_put_flag(struct nlmsghdr *nlh, uint16_t type)
{
	mnl_attr_put(nlh, type, 0, "");
}
