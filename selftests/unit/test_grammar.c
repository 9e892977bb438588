// SPDX-License-Identifier: GPL-2.0
/* A line is parsed, encoded for netlink, decoded and printed, as if the kernel had echoed it. */
#include <string.h>

#include "harness.h"
#include "lib/attr.h"
#include "lib/client.h"
#include "lib/dev.h"
#include "lib/lsp.h"
#include "lib/map.h"
#include "lib/meter.h"
#include "lib/reader.h"

static struct client client;

static int echo_object(struct parser *p, struct nlmsghdr *nlh, struct printer *pr)
{
	static struct lsp lsp;
	struct meter meter;
	struct map map;
	struct dev dev;

	if (parser_accept(p, "map")) {
		if (map_parse(p, &map))
			return -1;
		map_encode(nlh, &map);
		map_decode(nlh, memset(&map, 0xff, sizeof(map)));
		map_print(pr, &map);
	} else if (parser_accept(p, "dev")) {
		if (dev_parse(p, &dev))
			return -1;
		dev_encode(nlh, &dev);
		dev_decode(nlh, memset(&dev, 0xff, sizeof(dev)));
		dev_print(pr, &dev);
	} else if (parser_accept(p, "meter")) {
		if (meter_parse(p, &meter))
			return -1;
		meter_encode(nlh, &meter);
		meter_decode(nlh, memset(&meter, 0xff, sizeof(meter)));
		meter_print(pr, &meter);
	} else {
		assert_true(parser_accept(p, "lsp"));
		if (lsp_parse(p, &lsp))
			return -1;
		lsp_encode(nlh, &lsp);
		assert_int_equal(lsp_decode(nlh, memset(&lsp, 0xff, sizeof(lsp)), p->err), 0);
		lsp_print(pr, &lsp);
	}
	return 0;
}

/* @line is an object and what follows its "set" or "add". A mistake gives "!" and the message. */
static const char *echo(const char *line)
{
	struct printer pr = { .detail = PRINT_CONFIG, .oneline = true };
	struct error err;
	struct parser p;

	parser_from_line(&p, line, &err);
	capture_begin(&pr);
	print_string(&pr, NULL, "", p.words[0]);
	if (echo_object(&p, client_begin(&client, 0, 0), &pr)) {
		parser_explain(&p);
		fprintf(pr.out, "!%s", err.kind == ERROR_HELP ? "help" : err.text);
	}
	return capture_end(&pr);
}

static void same(const char *line)
{
	assert_string_equal(echo(line), line);
}

static void means(const char *line, const char *printed)
{
	assert_string_equal(echo(line), printed);
	same(printed);
}

static void refused(const char *line, const char *message)
{
	const char *result = echo(line);

	assert_contains(result, "!");
	assert_contains(result, message);
}

static size_t request_size(const char *line)
{
	assert_null(strchr(echo(line), '!'));
	return ((const struct nlmsghdr *)client.nl.request)->nlmsg_len;
}

static void maps(void **state)
{
	means("map m 0:BE 1:cs0 2:AF11 3:af11/CE 7:Ef", "map m 0:df 1:df 2:af11 3:af11/ce 7:ef");
	refused("map m", "EXP:PHB[/ce] is missing after \"m\"");
	refused("map m 8:ef", "invalid EXP \"8\" in \"8:ef\"; expected a number from 0 to 7");
	refused("map m 1:af14", "invalid PHB \"af14\" in \"1:af14\"; expected df, ef, va");
	refused("map m 1:ef/ect", "unknown suffix \"/ect\"; expected /ce");
	refused("map m 1:ef 1:df", "the EXP of \"1:df\" is given twice");
	refused("map m 1:ef 2", "invalid entry \"2\"; expected EXP:PHB[/ce]");
	refused("map a/b 1:ef", "invalid NAME \"a/b\"");
	same("map 0123456789012345678901234567890 1:ef");
	refused("map 01234567890123456789012345678901 1:ef", "invalid NAME");
}

static void devices(void **state)
{
	means("dev e meter x pcp EF:5 df:5 dscp 0x2e:df af11:ef 63:le model pipe map m edge",
	      "dev e edge map m model pipe dscp 46:df 10:ef 63:le pcp ef:5 df:5 meter x");
	same("dev \"#\\\"\\x1b\\xff\" core map default model uniform");
	refused("dev e cor", "unknown keyword \"cor\"; expected core, edge, off, map, model,");
	refused("dev e core edge", "\"edge\" is one too many; give only one of core, edge or off");
	refused("dev e map a map a", "\"map\" is given twice");
	refused("dev e model",
		"MODEL is missing after \"model\"; expected short-pipe, pipe or uni");
	refused("dev e dscp 64:ef", "invalid DSCP \"64\"");
	refused("dev e dscp 46:ef ef:df", "the DSCP of \"ef:df\" is given twice");
	refused("dev e dscp 1:ef/ce", "invalid PHB \"ef/ce\"");
	refused("dev e pcp ef:8", "invalid PCP \"8\"");
	refused("dev e pcp ef:1 ef:2", "the PHB of \"ef:2\" is given twice");
	refused("dev 0123456789012345 core", "invalid DEV");
}

static void meters(void **state)
{
	means("meter m red drop ebs 0 cbs 64k cir 1.5MBIT yellow AF12",
	      "meter m cir 1500Kbit cbs 64Kb ebs 0b blind yellow af12 red drop");
	same("meter m cir 8bit cbs 1b pir 10Tbit pbs 2Gb aware yellow ecn red demote");
	refused("meter none", "\"none\" cannot name a meter");
	refused("meter m cir 0", "RATE \"0\" is out of range; expected 8bit to 10Tbit");
	refused("meter m cir 10.001tbit", "out of range");
	refused("meter m cir 10mb", "invalid RATE \"10mb\"");
	refused("meter m cbs 2147483649", "SIZE \"2147483649\" is out of range");
	refused("meter m ebs 1 pir 8", "give \"ebs\" for one rate");
	refused("meter m aware blind", "give only one of aware or blind");
	refused("meter m red af1", "invalid ACTION \"af1\"; expected pass, drop, demote, ecn or a");
}

static void set_sends_only_what_is_named(void **state)
{
	size_t key = NLMSG_HDRLEN + GENL_HDRLEN + 8;

	assert_int_equal(request_size("dev e"), key);
	assert_int_equal(request_size("dev e off"), key + 8);
	assert_int_equal(request_size("dev e dscp none pcp none meter none"), key + 4 + 4 + 8);
	assert_int_equal(request_size("meter m"), key);
	assert_int_equal(request_size("meter m blind"), key + 8);
}

static void lsps(void **state)
{
	same("lsp 16 l-lsp af1 model pipe ttl uniform pop");
	same("lsp 1048575 e-lsp map m model uniform pop vrf red");
	same("lsp 100 model short-pipe pop via fe80::1 dev e");
	means("lsp 100 nexthop for af1,EF weight 3 dev e via 192.0.2.1 meter x local",
	      "lsp 100 model short-pipe local meter x nexthop via 192.0.2.1 dev e weight 3 for ef,af1");
	means("lsp 100 map m pop dev dev", "lsp 100 e-lsp map m model short-pipe pop dev dev");
}

static void a_keyword_belongs_to_the_nearest_label(void **state)
{
	means("lsp 100 nexthop dev e l-lsp ef as 0",
	      "lsp 100 l-lsp ef model short-pipe nexthop dev e as 0");
	means("lsp 100 nexthop dev e as 200 l-lsp ef model pipe ttl pipe",
	      "lsp 100 model pipe ttl pipe nexthop dev e as 200 l-lsp ef");
	means("lsp 100 nexthop dev e push 31 ttl pipe push 32 model pipe e-lsp map m as 20 e-lsp",
	      "lsp 100 model short-pipe nexthop dev e as 20 e-lsp push 31 model short-pipe ttl pipe push 32 e-lsp map m model pipe");
	means("lsp 100 nexthop dev e push 31 nexthop dev f push 32 model uniform",
	      "lsp 100 model short-pipe nexthop dev e push 31 model short-pipe nexthop dev f push 32 model uniform");
}

static void mistakes_in_an_lsp(void **state)
{
	refused("lsp 15 pop", "invalid LABEL \"15\"; expected a number from 16 to 1048575");
	refused("lsp 100", "expected \"nexthop\" or \"pop\"");
	refused("lsp 100 via 192.0.2.1", "\"via\" belongs after \"nexthop\" or \"pop\"");
	refused("lsp 100 pop as 200", "\"as\" belongs after \"nexthop\"");
	refused("lsp 100 nexthop vrf red", "\"vrf\" belongs after \"pop\"");
	refused("lsp 100 pop nexthop dev e", "\"nexthop\" is one too many");
	refused("lsp 100 nexthop dev e pop", "\"pop\" is one too many");
	refused("lsp 100 nexthop as 16 nexthop dev e", "next hop 1 lacks \"dev DEV\"");
	refused("lsp 100 pop via ::1", "lacks \"dev DEV\"");
	refused("lsp 100 pop via ::1 vrf red", "\"via\" does not go with \"vrf\"");
	refused("lsp 100 pop dev e vrf red", "give only one of dev or vrf");
	refused("lsp 100 pop via 192.0.2", "invalid ADDR \"192.0.2\"");
	refused("lsp 100 l-lsp af11 pop", "invalid PSC \"af11\"");
	refused("lsp 100 l-lsp ef map m pop", "a map is for e-lsp");
	refused("lsp 100 e-lsp l-lsp ef pop", "give only one of e-lsp or l-lsp");
	refused("lsp 100 model pipe nexthop dev e as 16 model pipe", "\"model\" is given twice");
	refused("lsp 100 nexthop dev e as 16 as 17", "\"as\" is given twice");
	refused("lsp 100 nexthop dev e as 1048576", "invalid OUTLABEL");
	refused("lsp 100 nexthop dev e weight 0", "invalid WEIGHT");
	refused("lsp 100 nexthop dev e for ef,", "invalid PSC \"\" in \"ef,\"");
	refused("lsp 100 nexthop dev e for df,be", "PSC \"be\" is given twice");
	refused("lsp 100 ttl short-pipe pop", "expected uniform or pipe");
}

static const char *large_lsp(int nexthops, int labels, const char *tail)
{
	static char line[2 * READER_MAX_LINE];
	const char *map = "e-lsp map 0123456789012345678901234567890";
	char *s = line + sprintf(line, "lsp 1048575 %s model short-pipe ttl uniform", map);

	while (nexthops--) {
		s = stpcpy(s, " nexthop via 2001:db8:ffff:ffff:ffff:ffff:ffff:ffff dev \"");
		for (int i = 1; i < IFNAMSIZ; i++)
			s = stpcpy(s, "\\xff");
		s = stpcpy(s, "\" weight 65535 for ");
		s = stpcpy(s, "df,ef,va,le,cs1,cs2,cs3,cs4,cs5,cs6,cs7,af1,af2,af3,af4");
		for (int i = 0; i < labels; i++)
			s += sprintf(s, " push 1048575 %s model uniform ttl uniform", map);
	}
	stpcpy(s, tail);
	return line;
}

static void the_limits_of_an_lsp(void **state)
{
	int labels = MPLSDS_MAX_LSP_LABELS / MPLSDS_MAX_NEXTHOPS;

	same(large_lsp(MPLSDS_MAX_NEXTHOPS, labels, ""));
	assert_true(request_size(large_lsp(MPLSDS_MAX_NEXTHOPS, labels, "")) < NETLINK_BUFFER_SIZE);
	refused(large_lsp(MPLSDS_MAX_NEXTHOPS, labels, " as 16"), "\"as\" is one too many");
	refused(large_lsp(MPLSDS_MAX_NEXTHOPS + 1, 0, ""), "an LSP has at most 64");
	same(large_lsp(1, MPLSDS_MAX_NEXTHOP_LABELS, ""));
	refused(large_lsp(1, MPLSDS_MAX_NEXTHOP_LABELS + 1, ""), "\"push\" is one too many");
}

static void help_is_also_a_name(void **state)
{
	refused("map help", "!help");
	refused("map m 0:df help", "!help");
	refused("dev e model help", "!help");
	refused("lsp 100 nexthop help", "!help");
	same("map help 0:df");
	same("lsp 100 model pipe pop dev help");
	means("dev -- help", "dev help off map default model short-pipe");
	same("dev -- off map default model short-pipe");
}

static void lookalikes_are_named(void **state)
{
	refused("lsp 100 e\u2013lsp pop", "holds a typographic dash");
	refused("lsp 100 e\x96lsp pop", "holds a typographic dash");
	refused("lsp 100\u00a0pop", "\"100\\xc2\\xa0pop\" holds a no-break space");
	refused("lsp 100\xa0pop", "holds a no-break space");
	refused("map \u201cm\u201d 0:df", "holds a typographic quote");
}

int main(void)
{
	static const struct CMUnitTest grammar[] = {
		cmocka_unit_test(maps),
		cmocka_unit_test(devices),
		cmocka_unit_test(meters),
		cmocka_unit_test(set_sends_only_what_is_named),
		cmocka_unit_test(lsps),
		cmocka_unit_test(a_keyword_belongs_to_the_nearest_label),
		cmocka_unit_test(mistakes_in_an_lsp),
		cmocka_unit_test(the_limits_of_an_lsp),
		cmocka_unit_test(help_is_also_a_name),
		cmocka_unit_test(lookalikes_are_named),
	};

	return cmocka_run_group_tests(grammar, NULL, NULL);
}
