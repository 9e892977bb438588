// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/text.h"

#define NOT_UTF8 UINT32_MAX

struct range {
	uint32_t first;
	uint32_t last;
	const char *name;
};

/* Controls, and what breaks, reorders or hides in a line. */
static const struct range unprintable[] = {
	{ 0x00, 0x1f },	    { 0x7f, 0xa0 },	{ 0xad, 0xad },	    { 0x061c, 0x061c },
	{ 0x2000, 0x200f }, { 0x2028, 0x202f }, { 0x205f, 0x206f }, { 0xfeff, 0xfeff },
};

static const char no_break_space[] = "a no-break space; type a plain space";
static const char wide_space[] = "a typographic space; type a plain space";
static const char dash[] = "a typographic dash; type a plain -";
static const char quote[] = "a typographic quote; type a plain \"";
static const char invisible[] = "an invisible character; type it again";

/* Those from 0x80 to 0x9f are Windows-1252. */
static const struct range lookalikes[] = {
	{ 0x1b, 0x1b, "a terminal's escape code; remove it" },
	{ 0x91, 0x94, quote },
	{ 0x96, 0x97, dash },
	{ 0xa0, 0xa0, no_break_space },
	{ 0xad, 0xad, invisible },
	{ 0x2000, 0x200a, wide_space },
	{ 0x200b, 0x200f, invisible },
	{ 0x2010, 0x2015, dash },
	{ 0x2018, 0x201f, quote },
	{ 0x202f, 0x202f, no_break_space },
	{ 0x2060, 0x2060, invisible },
	{ 0x2212, 0x2212, dash },
	{ 0x3000, 0x3000, wide_space },
	{ 0xfeff, 0xfeff, invisible },
};

static const struct range *find_range(const struct range *ranges, size_t count, uint32_t c)
{
	for (size_t i = 0; i < count; i++)
		if (c >= ranges[i].first && c <= ranges[i].last)
			return &ranges[i];
	return NULL;
}

static bool is_printable(uint32_t c)
{
	return c != NOT_UTF8 && !find_range(unprintable, ARRAY_SIZE(unprintable), c);
}

/* Decodes one character (RFC 3629) and returns its length. A stray byte is NOT_UTF8. */
static size_t decode(const char *string, uint32_t *c)
{
	static const uint32_t smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *s = (const unsigned char *)string;
	uint32_t value;
	size_t len;

	*c = s[0] < 0x80 ? s[0] : NOT_UTF8;
	if (s[0] < 0xc0 || s[0] > 0xf4)
		return 1;

	len = 2 + (s[0] >= 0xe0) + (s[0] >= 0xf0);
	value = s[0] & (0x7f >> len);
	for (size_t i = 1; i < len; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 1;
		value = value << 6 | (s[i] & 0x3f);
	}
	if (value < smallest[len] || value > 0x10ffff || (value >= 0xd800 && value <= 0xdfff))
		return 1;
	*c = value;
	return len;
}

bool text_is_plain(const char *string)
{
	const char *s = string;

	while (*s > ' ' && *s < 0x7f && *s != '"' && *s != '\'' && *s != '\\' && *s != '#')
		s++;
	return !*s && s != string;
}

char *text_quote(char *buf, const char *string)
{
	const char *limit = buf + TEXT_QUOTED_SIZE - sizeof("\\x00...\"");
	char *out = buf;

	*out++ = '"';
	while (*string && out <= limit) {
		uint32_t c;
		size_t len = decode(string, &c);

		if (!is_printable(c)) {
			out += sprintf(out, "\\x%02x", (unsigned char)*string++);
			continue;
		}
		if (c == '"' || c == '\\')
			*out++ = '\\';
		out = mempcpy(out, string, len);
		string += len;
	}
	sprintf(out, "%s\"", *string ? "..." : "");
	return buf;
}

void text_write_json(FILE *out, const char *string)
{
	putc_unlocked('"', out);
	while (*string) {
		uint32_t c;
		size_t len = decode(string, &c);

		if (c == '"' || c == '\\')
			putc_unlocked('\\', out);
		if (c >= ' ' && c < 0x7f)
			putc_unlocked(*string, out);
		else if (is_printable(c))
			fwrite(string, 1, len, out);
		else
			fprintf(out, "\\u%04x", c == NOT_UTF8 ? 0xfffd : c);
		string += len;
	}
	putc_unlocked('"', out);
}

const char *text_find_lookalike(const char *string)
{
	while (*string) {
		const struct range *range;
		uint32_t c;
		size_t len = decode(string, &c);

		if (c == NOT_UTF8)
			c = (unsigned char)*string;
		range = find_range(lookalikes, ARRAY_SIZE(lookalikes), c);
		if (range)
			return range->name;
		string += len;
	}
	return NULL;
}

int text_digit(int c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	if (c >= 'a' && c <= 'f')
		return c - 'a' + 10;
	if (c >= 'A' && c <= 'F')
		return c - 'A' + 10;
	return -1;
}
