// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "harness.h"
#include "lib/units.h"

struct sample {
	const char *word;
	uint64_t value;
	int result;
};

static void check(int (*parse)(const char *, uint64_t *), const struct sample *sample)
{
	for (; sample->word; sample++) {
		uint64_t value = 0;
		int result = parse(sample->word, &value);

		if (result != sample->result || (!result && value != sample->value))
			fail_msg("\"%s\" gives %d and %ju", sample->word, result, (uintmax_t)value);
	}
}

static void numbers(void **state)
{
	static const struct sample samples[] = { { "0", 0 },
						 { "010", 10 },
						 { "0x2E", 46 },
						 { "18446744073709551615", UINT64_MAX },
						 { "18446744073709551616", .result = -ERANGE },
						 { "0x10000000000000000", .result = -ERANGE },
						 { "", .result = -EINVAL },
						 { "0x", .result = -EINVAL },
						 { "-1", .result = -EINVAL },
						 { " 1", .result = -EINVAL },
						 { "1f", .result = -EINVAL },
						 {} };

	check(units_parse_number, samples);
}

static void rates(void **state)
{
	static const struct sample samples[] = { { "8000", 1000 },
						 { "8000bit", 1000 },
						 { "8007bit", 1000 },
						 { "64kbit", 8000 },
						 { "10Mbit", 1250000 },
						 { "10MBIT", 1250000 },
						 { "0.3gbit", 37500000 },
						 { ".5mbit", 62500 },
						 { "1.5e3kbit", 187500 },
						 { "1E+6", 125000 },
						 { "10tbit", 1250000000000 },
						 { "1kibit", 128 },
						 { "1.5Mibit", 196608 },
						 { "100bps", 100 },
						 { "1mbps", 1000000 },
						 { "1GiBps", 1073741824 },
						 { "0.9999999999999999999999999999kbit", 124 },
						 { "0", 0 },
						 { "7bit", .result = -ERANGE },
						 { "0.0001kbit", .result = -ERANGE },
						 { "18446745tbit", .result = -ERANGE },
						 { "18446744073709551616", .result = -ERANGE },
						 { "1e99", .result = -ERANGE },
						 { "", .result = -EINVAL },
						 { ".", .result = -EINVAL },
						 { "mbit", .result = -EINVAL },
						 { "10m", .result = -EINVAL },
						 { "1,5mbit", .result = -EINVAL },
						 { "1.2.3", .result = -EINVAL },
						 { "-1mbit", .result = -EINVAL },
						 { "1e", .result = -EINVAL },
						 { "inf", .result = -EINVAL },
						 {} };

	check(units_parse_rate, samples);
}

static void sizes(void **state)
{
	static const struct sample samples[] = { { "1500", 1500 },
						 { "1500b", 1500 },
						 { "64k", 65536 },
						 { "64KB", 65536 },
						 { "64KiB", 65536 },
						 { "1.5mb", 1572864 },
						 { "2g", 2147483648 },
						 { "8kbit", 1024 },
						 { "0.5", .result = -ERANGE },
						 { "99999999999gb", .result = -ERANGE },
						 { "1mbps", .result = -EINVAL },
						 {} };

	check(units_parse_size, samples);
}

static void printed_in_the_largest_exact_unit(void **state)
{
	char buf[UNITS_SIZE];

	assert_string_equal(units_format_rate(buf, 1250000), "10Mbit");
	assert_string_equal(units_format_rate(buf, 187500), "1500Kbit");
	assert_string_equal(units_format_rate(buf, 131072), "1Mibit");
	assert_string_equal(units_format_rate(buf, 1250001), "10000008bit");
	assert_string_equal(units_format_size(buf, 0), "0b");
	assert_string_equal(units_format_size(buf, 1500), "1500b");
	assert_string_equal(units_format_size(buf, 65536), "64Kb");
}

static void printed_values_load_exactly(void **state)
{
	char buf[UNITS_SIZE];
	uint64_t seed = 1, back;

	for (int i = 0; i < 20000; i++) {
		uint64_t value = random_below(&seed, 1 << 20);

		for (uint64_t n = random_below(&seed, 5); n; n--)
			value *= i % 2 ? 1000 : 1024;
		assert_int_equal(units_parse_rate(units_format_rate(buf, value), &back), 0);
		assert_int_equal(back, value);
		assert_int_equal(units_parse_size(units_format_size(buf, value), &back), 0);
		assert_int_equal(back, value);
	}
}

int main(void)
{
	static const struct CMUnitTest units[] = {
		cmocka_unit_test(numbers),
		cmocka_unit_test(rates),
		cmocka_unit_test(sizes),
		cmocka_unit_test(printed_in_the_largest_exact_unit),
		cmocka_unit_test(printed_values_load_exactly),
	};

	return cmocka_run_group_tests(units, NULL, NULL);
}
