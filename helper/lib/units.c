// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "lib/text.h"
#include "lib/units.h"

#define DIGITS "0123456789"
#define KILO 1000ULL
#define MEGA (KILO * KILO)
#define GIGA (KILO * MEGA)
#define TERA (KILO * GIGA)

struct unit {
	const char *name;
	uint64_t bits;
	bool printed;
};

/* A value is printed in the first unit that divides it. */
static const struct unit rate_units[] = { { "Tbit", TERA, true },
					  { "Gbit", GIGA, true },
					  { "Mbit", MEGA, true },
					  { "Kbit", KILO, true },
					  { "Tibit", 1ULL << 40, true },
					  { "Gibit", 1ULL << 30, true },
					  { "Mibit", 1ULL << 20, true },
					  { "Kibit", 1ULL << 10, true },
					  { "bit", 1, true },
					  { "", 1 },
					  { "Tbps", 8 * TERA },
					  { "Gbps", 8 * GIGA },
					  { "Mbps", 8 * MEGA },
					  { "Kbps", 8 * KILO },
					  { "Tibps", 8ULL << 40 },
					  { "Gibps", 8ULL << 30 },
					  { "Mibps", 8ULL << 20 },
					  { "Kibps", 8ULL << 10 },
					  { "bps", 8 },
					  {} };

/* In tc, the prefixes of a size are binary however they are spelt. */
static const struct unit size_units[] = { { "Gb", 8ULL << 30, true },
					  { "Mb", 8ULL << 20, true },
					  { "Kb", 8ULL << 10, true },
					  { "b", 8, true },
					  { "", 8 },
					  { "G", 8ULL << 30 },
					  { "M", 8ULL << 20 },
					  { "K", 8ULL << 10 },
					  { "GiB", 8ULL << 30 },
					  { "MiB", 8ULL << 20 },
					  { "KiB", 8ULL << 10 },
					  { "Gbit", 1ULL << 30 },
					  { "Mbit", 1ULL << 20 },
					  { "Kbit", 1ULL << 10 },
					  {} };

/* Returns false on overflow. */
static bool multiply_add(uint64_t *value, uint64_t factor, uint64_t addend)
{
	return !__builtin_mul_overflow(*value, factor, value) &&
	       !__builtin_add_overflow(*value, addend, value);
}

/* Decimal, or hexadecimal after 0x. A leading zero does not mean octal. */
int units_parse_number(const char *word, uint64_t *number)
{
	bool fits = true;
	int base = 10;

	if (word[0] == '0' && (word[1] == 'x' || word[1] == 'X')) {
		base = 16;
		word += 2;
	}
	*number = 0;
	do {
		int digit = text_digit(*word);

		if (digit < 0 || digit >= base)
			return -EINVAL;
		fits = fits && multiply_add(number, base, digit);
	} while (*++word);
	return fits ? 0 : -ERANGE;
}

/* A decimal number as it was written: floating point would not give 0.3Gbit exactly. */
struct decimal {
	const char *text;
	long whole; /* digits before the written point */
	long digits;
	long point; /* digits before the point, once the exponent has moved it */
};

/* Returns what follows the number. */
static const char *decimal_scan(struct decimal *d, const char *s)
{
	long exponent = 0;

	d->text = s;
	d->whole = strspn(s, DIGITS);
	d->digits = d->whole;
	s += d->whole;
	if (*s == '.') {
		d->digits += strspn(s + 1, DIGITS);
		s = d->text + d->digits + 1;
	}
	if (*s == 'e' || *s == 'E') {
		const char *e = s + 1 + (s[1] == '+');

		for (; *e >= '0' && *e <= '9' && exponent < 100; s = ++e)
			exponent = exponent * 10 + *e - '0';
	}
	d->point = d->whole + exponent;
	return s;
}

static unsigned int decimal_digit(const struct decimal *d, long i)
{
	return i < d->digits ? d->text[i + (i >= d->whole)] - '0' : 0;
}

static int parse_scaled(const char *word, const struct unit *unit, uint64_t *bytes)
{
	uint64_t bits = 0, fraction = 0;
	bool nonzero = false;
	struct decimal d;
	const char *suffix = decimal_scan(&d, word);

	while (unit->name && strcasecmp(unit->name, suffix) != 0)
		unit++;
	if (!d.digits || !unit->name)
		return -EINVAL;

	for (long i = 0; i < d.digits; i++)
		nonzero |= decimal_digit(&d, i) != 0;
	for (long i = d.digits - 1; i >= d.point; i--)
		fraction = (fraction + decimal_digit(&d, i) * unit->bits) / 10;
	for (long i = 0; i < d.point; i++)
		if (!multiply_add(&bits, 10, decimal_digit(&d, i)))
			return -ERANGE;
	if (!multiply_add(&bits, unit->bits, fraction) || (nonzero && bits < 8))
		return -ERANGE;

	*bytes = bits / 8;
	return 0;
}

static char *format_scaled(char *buf, const struct unit *unit, uint64_t bytes)
{
	uint64_t bits = bytes > UINT64_MAX / 8 ? UINT64_MAX / 8 * 8 : bytes * 8;

	while (unit[1].printed && (!bits || bits % unit->bits))
		unit++;
	snprintf(buf, UNITS_SIZE, "%ju%s", (uintmax_t)(bits / unit->bits), unit->name);
	return buf;
}

int units_parse_rate(const char *word, uint64_t *rate)
{
	return parse_scaled(word, rate_units, rate);
}

int units_parse_size(const char *word, uint64_t *size)
{
	return parse_scaled(word, size_units, size);
}

char *units_format_rate(char *buf, uint64_t rate)
{
	return format_scaled(buf, rate_units, rate);
}

char *units_format_size(char *buf, uint64_t size)
{
	return format_scaled(buf, size_units, size);
}

struct units_words units_spell_rate(uint64_t rate)
{
	struct units_words words;

	units_format_rate(words.text, rate);
	return words;
}
