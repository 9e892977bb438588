// SPDX-License-Identifier: GPL-2.0
#include <json.h>
#include <string.h>

#include "harness.h"
#include "lib/lsp.h"
#include "lib/text.h"

static struct lsp lsp;

static void load(const char *line)
{
	struct error err;
	struct parser p;

	parser_from_line(&p, line, &err);
	assert_int_equal(lsp_parse(&p, &lsp), 0);
}

static const char *show(struct printer pr, int times, bool failed)
{
	capture_begin(&pr);
	print_list_begin(&pr);
	while (times--) {
		print_record_begin(&pr);
		lsp_print(&pr, &lsp);
		print_record_end(&pr);
	}
	print_list_end(&pr, failed);
	return capture_end(&pr);
}

static const char *text(enum print_detail detail)
{
	return show((struct printer){ .detail = detail }, 1, false);
}

static const char *json(enum print_detail detail)
{
	return show((struct printer){ .json = true, .detail = detail }, 1, false);
}

static struct json_object *parse_strictly(const char *string)
{
	struct json_tokener *tokener = json_tokener_new();
	struct json_object *object;

	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
	object = json_tokener_parse_ex(tokener, string, strlen(string));
	json_tokener_free(tokener);
	assert_non_null(object);
	return object;
}

static void a_list_is_whole_or_absent(void **state)
{
	struct printer pr = { .json = true, .detail = PRINT_KEY };

	load("100 pop");
	assert_string_equal(show(pr, 0, false), "[]\n");
	assert_string_equal(show(pr, 0, true), "");
	assert_string_equal(show(pr, 2, true), "[{\"label\":100},{\"label\":100}]\n");
	pr.pretty = true;
	assert_string_equal(show(pr, 0, false), "[]\n");
	assert_string_equal(show(pr, 1, false), "[\n    {\n        \"label\": 100\n    }\n]\n");
}

static void text_says_why_an_lsp_is_down(void **state)
{
	load("100 nexthop dev a as 200 nexthop dev b");
	lsp.nexthops[0].carries = BIT(MPLSDS_PSC_EF) | BIT(MPLSDS_PSC_AF4);
	lsp.nexthops[1].state = MPLSDS_STATE_NO_CARRIER;
	assert_string_equal(text(PRINT_STATE),
			    "100 model short-pipe state up\n"
			    "\tnexthop dev a as 200 state up carries ef,af4\n"
			    "\tnexthop dev b state down reason \"device b has no carrier\"\n");
	lsp.nexthops[0].state = MPLSDS_STATE_DEV_DOWN;
	assert_contains(text(PRINT_STATE), "state down reason \"every next hop is down\"\n");

	load("100 pop vrf red");
	lsp.nexthops[0].state = MPLSDS_STATE_DEV_GONE;
	assert_contains(text(PRINT_STATE), "pop vrf red state down reason \"VRF red was deleted");
}

static void values_of_a_newer_module_are_unknown(void **state)
{
	load("100 l-lsp ef nexthop dev a");
	lsp.in.psc = 200;
	lsp.in.model = 200;
	lsp.nexthops[0].state = 200;
	lsp.nexthops[0].pscs = BIT(31);
	assert_contains(text(PRINT_STATE), "l-lsp unknown model unknown nexthop dev a for unknown");
	assert_contains(text(PRINT_STATE), "device a cannot be used");
}

static void json_keys(void **state)
{
	static const char *const parts[] = {
		"[{'label':100,'type':'e-lsp','map':'m','model':'short-pipe','ttl':'pipe',",
		"'local':false,'meter':'x','nexthops':[{'via':'::1','dev':'a','ifindex':7,",
		"'weight':1,'for':['ef'],'backup':false,",
		"'as':{'label':20,'type':'l-lsp','psc':'ef'},",
		"'push':[{'label':30,'model':'short-pipe'}],",
		"'state':'down','reason':'device a is down','carries':[]}],",
		"'state':'down','reason':'device a is down',",
		"'packets':0,'bytes':18446744073709551615,'drops':0}]\n",
	};
	char wanted[512], *s = wanted;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		s = stpcpy(s, parts[i]);
	while ((s = strchr(wanted, '\'')))
		*s = '"';

	load("100 map m ttl pipe meter x nexthop via ::1 dev a for ef as 20 l-lsp ef push 30");
	lsp.nexthops[0].ifindex = 7;
	lsp.nexthops[0].state = MPLSDS_STATE_DEV_DOWN;
	lsp.bytes = UINT64_MAX;
	assert_string_equal(json(PRINT_COUNTERS), wanted);
}

static void awkward_characters(void **state)
{
	load("100 pop dev '\u00e9\"\\\x1b\xc2\x9b\xff\xed\xa0\x80'");
	assert_contains(text(PRINT_CONFIG),
			"dev \"\u00e9\\\"\\\\\\x1b\\xc2\\x9b\\xff\\xed\\xa0\\x80\"\n");
	assert_contains(json(PRINT_CONFIG),
			"\"\u00e9\\\"\\\\\\u001b\\u009b\\ufffd\\ufffd\\ufffd\\ufffd\"");
}

static void any_device_name_is_safe(void **state)
{
	uint64_t seed = 4;

	load("100 nexthop dev a");
	lsp.nexthops[0].state = MPLSDS_STATE_DEV_GONE;
	for (int i = 0; i < 3000; i++) {
		struct printer pr = { .json = true, .pretty = i % 2, .detail = PRINT_STATE };

		for (int j = 0; j < IFNAMSIZ - 1; j++)
			lsp.nexthops[0].dev[j] = 1 + random_below(&seed, 255);
		json_object_put(parse_strictly(show(pr, 2, false)));
		for (const char *s = text(PRINT_STATE); s[1]; s++)
			assert_true((unsigned char)*s >= ' ' && *s != 0x7f);
	}
}

static void a_long_word_is_cut_short(void **state)
{
	char word[1000] = "";

	memset(word, 0xff, sizeof(word) - 1);
	assert_contains(QUOTED(word), "\\xff...\"");
	memset(word, 'a', sizeof(word) - 1);
	assert_contains(QUOTED(word), "a...\"");
}

int main(void)
{
	static const struct CMUnitTest printer[] = {
		cmocka_unit_test(a_list_is_whole_or_absent),
		cmocka_unit_test(text_says_why_an_lsp_is_down),
		cmocka_unit_test(values_of_a_newer_module_are_unknown),
		cmocka_unit_test(json_keys),
		cmocka_unit_test(awkward_characters),
		cmocka_unit_test(any_device_name_is_safe),
		cmocka_unit_test(a_long_word_is_cut_short),
	};

	return cmocka_run_group_tests(printer, NULL, NULL);
}
