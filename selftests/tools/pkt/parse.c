// SPDX-License-Identifier: GPL-2.0
/* The table's words, read and written. main.c describes them. */
#include <arpa/inet.h>
#include <err.h>
#include <limits.h>
#include <netinet/ether.h>
#include <stdlib.h>
#include <string.h>

#include "pkt.h"

static const char *const field_names[F_COUNT] = {
	[F_IP] = "ip",
	[F_DSCP] = "dscp",
	[F_ECN] = "ecn",
	[F_TTL] = "ttl",
	[F_DF] = "df",
	[F_MF] = "mf",
	[F_FRAG] = "frag",
	[F_LEN] = "len",
	[F_PROTO] = "proto",
	[F_SPORT] = "sport",
	[F_DPORT] = "dport",
	[F_TYPE] = "type",
	[F_CODE] = "code",
	[F_MTU] = "mtu",
	[F_DMAC] = "dmac",
	[F_ETHERTYPE] = "ethertype",
	[F_IIF] = "iif",
	[F_NET] = "net",
	[F_CUT] = "cut",
	[F_FLOWS] = "flows",
	[F_RATE] = "rate",
	[F_GSO] = "gso",
	[F_PRIORITY] = "priority",
	[F_WAIT] = "wait",
	[F_ORDERED] = "ordered",
};

static const struct {
	enum field field;
	const char *name;
	long value;
} value_names[] = {
	{ F_IP, "both", IP_BOTH },
	{ F_DSCP, "df", 0 },  /* RFC 2474 */
	{ F_DSCP, "ef", 46 }, /* RFC 3246 */
	{ F_DSCP, "va", 44 }, /* RFC 5865 */
	{ F_DSCP, "le", 1 },  /* RFC 8622 */
	{ F_PROTO, "icmp", IPPROTO_ICMP },
	{ F_PROTO, "tcp", IPPROTO_TCP },
	{ F_PROTO, "udp", IPPROTO_UDP },
};

void headers_init(struct headers *hdr)
{
	for (int i = 0; i < F_COUNT; i++)
		hdr->field[i] = UNSET;
	hdr->vlan.depth = 0;
	hdr->mpls.depth = 0;
	hdr->ext.depth = 0;
	hdr->src.version = UNSET;
	hdr->dst.version = UNSET;
}

static void stack_print(FILE *out, const char *key, const struct stack *stack, int parts)
{
	for (int i = 0; i < stack->depth; i++) {
		fprintf(out, i ? "," : " %s=", key);
		for (int part = 0; part < parts; part++) {
			int value = stack->entry[i][part];

			fprintf(out, value < 0 ? "%s*" : "%s%d", part ? ":" : "", value);
		}
	}
}

static void address_print(FILE *out, const char *key, const struct address *addr)
{
	int family = addr->version == 6 ? AF_INET6 : AF_INET;
	char text[INET6_ADDRSTRLEN];

	if (addr->version > 0)
		fprintf(out, " %s=%s", key, inet_ntop(family, addr->bytes, text, sizeof(text)));
}

void headers_print(FILE *out, const struct headers *hdr)
{
	stack_print(out, "vlan", &hdr->vlan, TAG_TPID);
	stack_print(out, "mpls", &hdr->mpls, LSE_BOTTOM);
	for (int i = 0; i < F_HEADER_COUNT; i++) {
		bool hex = i == F_DMAC || i == F_ETHERTYPE;

		if (hdr->field[i] >= 0)
			fprintf(out, hex ? " %s=%#lx" : " %s=%ld", field_names[i], hdr->field[i]);
	}
	address_print(out, "src", &hdr->src);
	address_print(out, "dst", &hdr->dst);
	stack_print(out, "ext", &hdr->ext, LSE_BOTTOM);
}

static long parse_number(const char *text)
{
	char *end;
	long value;

	if (!strcmp(text, "*"))
		return ANY;
	value = strtol(text, &end, 0);
	if (end == text || *end || value < 0)
		errx(2, "\"%s\" is not a number", text);
	return value;
}

static long parse_mac(const char *text)
{
	const struct ether_addr *mac = ether_aton(text);
	long value = 0;

	if (!mac)
		errx(2, "\"%s\" is not a MAC address", text);
	for (int i = 0; i < ETH_ALEN; i++)
		value = value << 8 | mac->ether_addr_octet[i];
	return value;
}

static long parse_field(enum field field, const char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(value_names); i++)
		if (value_names[i].field == field && !strcmp(value_names[i].name, text))
			return value_names[i].value;

	/* RFC 2474 section 4.2.2.1 and RFC 2597 section 6 */
	if (field == F_DSCP && !strncmp(text, "cs", 2))
		return parse_number(text + 2) << 3;
	if (field == F_DSCP && !strncmp(text, "af", 2))
		return parse_number(text + 2) / 10 << 3 | parse_number(text + 2) % 10 << 1;
	return field == F_DMAC ? parse_mac(text) : parse_number(text);
}

static void parse_stack(struct stack *stack, char *text)
{
	stack->depth = strcmp(text, "*") ? 0 : ANY;
	while (stack->depth != ANY && text && *text) {
		char *entry = strsep(&text, ",");

		if (stack->depth == MAX_STACK)
			errx(2, "a stack has more than %d entries", MAX_STACK);
		for (int part = 0; part < ENTRY_PARTS; part++)
			stack->entry[stack->depth][part] =
				entry ? parse_number(strsep(&entry, ":")) : UNSET;
		stack->depth++;
	}
}

static void parse_address(struct address *addr, const char *text)
{
	if (!strcmp(text, "*"))
		addr->version = ANY;
	else if (inet_pton(AF_INET, text, addr->bytes) == 1)
		addr->version = 4;
	else if (inet_pton(AF_INET6, text, addr->bytes) == 1)
		addr->version = 6;
	else
		errx(2, "\"%s\" is not an address", text);
}

static struct range parse_range(char *text)
{
	struct range range;

	range.min = parse_number(strsep(&text, "-"));
	range.max = range.min;
	if (text)
		range.max = *text ? parse_number(text) : LONG_MAX;
	return range;
}

/* The bytes take the place of their digits. */
static struct bytes parse_hex(char *text)
{
	size_t len = text ? strlen(text) : 1;

	if (len % 2 || strspn(text, "0123456789abcdef") != len)
		errx(2, "raw and poke take pairs of hexadecimal digits");
	for (size_t i = 0; i < len / 2; i++)
		text[i] = strtol((char[]){ text[2 * i], text[2 * i + 1], '\0' }, NULL, 16);
	return (struct bytes){ (uint8_t *)text, len / 2 };
}

static enum field find_field(const char *key)
{
	for (int i = 0; i < F_COUNT; i++)
		if (!strcmp(key, field_names[i]))
			return i;
	errx(2, "unknown key \"%s\"", key);
}

static void parse_word(struct spec *spec, char *value)
{
	const char *key = strsep(&value, "=");
	struct headers *hdr = &spec->hdr;

	if (!strcmp(key, "none")) {
		spec->count = (struct range){ 0, 0 };
	} else if (!value) {
		errx(2, "\"%s\" needs a value", key);
	} else if (!strcmp(key, "vlan")) {
		parse_stack(&hdr->vlan, value);
	} else if (!strcmp(key, "mpls")) {
		parse_stack(&hdr->mpls, value);
	} else if (!strcmp(key, "ext")) {
		parse_stack(&hdr->ext, value);
	} else if (!strcmp(key, "src")) {
		parse_address(&hdr->src, value);
	} else if (!strcmp(key, "dst")) {
		parse_address(&hdr->dst, value);
	} else if (!strcmp(key, "count")) {
		spec->count = parse_range(value);
	} else if (!strcmp(key, "total")) {
		spec->total = parse_range(value);
	} else if (!strcmp(key, "raw")) {
		spec->raw = parse_hex(value);
	} else if (!strcmp(key, "poke")) {
		spec->poke_offset = parse_number(strsep(&value, ":"));
		spec->poke = parse_hex(value);
	} else if (!strcmp(key, "vrf")) {
		spec->vrf = value;
	} else if (!strcmp(key, "iif")) {
		spec->iif = value;
	} else if (!strcmp(key, "log")) {
		spec->log = value;
	} else {
		enum field field = find_field(key);

		hdr->field[field] = parse_field(field, value);
	}
}

static void parse_spec(struct spec *spec, char *text)
{
	char *word = strtok(text, " \t");

	if (!word)
		errx(2, "a place is missing");
	*spec = (struct spec){ .count.min = UNSET, .total.min = UNSET };
	headers_init(&spec->hdr);
	spec->netns = strsep(&word, "/");
	spec->dev = word;
	spec->socket = word && !strcmp(word, "socket");
	while ((word = strtok(NULL, " \t")))
		parse_word(spec, word);
}

static int parse_specs(struct spec *specs, int max, char *text, const char *separator)
{
	int count = 0;

	while (text) {
		if (count == max)
			errx(2, "a line has more than %d of \"%s\"", max, separator);
		parse_spec(&specs[count++], strsep(&text, separator));
	}
	return count;
}

void parse_case(char *line, struct test_case *tc)
{
	char *name = strsep(&line, "|");
	char *sends = strsep(&line, ">");
	size_t len = strlen(name);

	if (!line)
		errx(2, "\"%s\" is not NAME | SEND > WANT", name);
	while (len && strchr(" \t", name[len - 1]))
		name[--len] = '\0';
	tc->name = name;
	tc->sends = parse_specs(tc->send, MAX_SENDS, sends, "+");
	tc->wants = parse_specs(tc->want, MAX_WANTS, line, ">");
}
