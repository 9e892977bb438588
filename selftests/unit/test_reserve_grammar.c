// SPDX-License-Identifier: GPL-2.0
/* The lines of "aggregate" and of "reserve". */
#include "harness.h"
#include "lib/aggregate_conf.h"
#include "lib/reserve_conf.h"

static struct aggregate_conf aggregate;
static struct reserve_conf reserve;

/* Parses one line onto another, as "set" does. A mistake gives "!" and the message. */
static const char *echo(const char *line)
{
	struct printer pr = { .detail = PRINT_CONFIG, .oneline = true };
	struct error err;
	struct parser p;

	parser_from_line(&p, line, &err);
	capture_begin(&pr);
	if (aggregate_conf_parse(&p, &aggregate))
		fprintf(pr.out, "!%s", err.text);
	else
		aggregate_conf_print(&pr, &aggregate);
	return capture_end(&pr);
}

static void aggregates(void **state)
{
	assert_string_equal(echo("tunnel t"), "tunnel t");
	assert_string_equal(echo("proxy prefix ::/0 service guaranteed prefix 198.19.0.1 tunnel t"),
			    "tunnel t service guaranteed prefix ::/0 prefix 198.19.0.1/32 proxy");
	assert_string_equal(echo("tunnel t service any prefix none proxy both priority 0 65535"),
			    "tunnel t priority 0 65535 proxy both");
	assert_string_equal(echo("tunnel t priority any no-proxy interval 60 resize 1mbit 1gbit"),
			    "tunnel t resize 1Mbit 1Gbit interval 60");
	assert_string_equal(echo("tunnel t resize off"), "tunnel t interval 60");
}

static void aggregate_mistakes(void **state)
{
	assert_contains(echo("proxy"), "expected tunnel NAME");
	assert_contains(echo("tunnel t service null"), "any, controlled-load or guaranteed");
	assert_contains(echo("tunnel t prefix 233.252.0.0/24"), "is multicast");
	assert_contains(echo("tunnel t prefix ff0e::/16"), "is multicast");
	assert_contains(echo("tunnel t prefix ::/0 prefix ::/0"), "given twice");
	assert_contains(echo("tunnel t priority 2 1"), "MIN \"2\" is above MAX \"1\"");
	assert_contains(echo("tunnel t priority 0 65536"), "invalid MAX");
	assert_contains(echo("tunnel t resize 2mbit 1mbit"), "above MAX \"1mbit\"");
	assert_contains(echo("tunnel t resize 0 1mbit"), "out of range");
	assert_contains(echo("tunnel t resize 1mbit"), "RATE is missing");
	assert_contains(echo("tunnel t proxy no-proxy"), "only one of proxy or no-proxy");
}

/* Returns the mistake, or "". */
static const char *parse(const char *line)
{
	static struct error err;
	struct parser p;

	parser_from_line(&p, line, &err);
	return reserve_conf_parse(&p, parser_accept(&p, "send"), &reserve) ? err.text : "";
}

static void is_kind(const char *line, enum rsvp_kind kind, int protocol, int port)
{
	assert_string_equal(parse(line), "");
	assert_int_equal(reserve.request.kind, kind);
	assert_int_equal(reserve.request.protocol, protocol);
	assert_int_equal(reserve.request.dst_port, port);
}

static void the_words_choose_the_kind(void **state)
{
	is_kind("send to ::2 sport 1 dport 2 rate 8kbit", RSVP_KIND_PORTS, IPPROTO_UDP, 2);
	is_kind("from ::1 proto tcp dport 80", RSVP_KIND_PORTS, IPPROTO_TCP, 80);
	is_kind("send to ::2 proto 47 rate 8kbit", RSVP_KIND_PORTS, IPPROTO_GRE, 0);
	is_kind("to ::2 spi 0xffffffff", RSVP_KIND_IPSEC, IPPROTO_ESP, 8192);
	assert_int_equal(reserve.request.spi, UINT32_MAX);
	is_kind("to ::2 proto ah vport 9000", RSVP_KIND_IPSEC, IPPROTO_AH, 9000);
	is_kind("to ::2 dscp ef", RSVP_KIND_AGGREGATE, 0, 0);
	assert_int_equal(reserve.request.dscp, 46);
	is_kind("to ::2 dscp 46 vport 7", RSVP_KIND_GENERIC, 0, 7);
	is_kind("to ::2 dscp ef ext-vport ::1", RSVP_KIND_GENERIC, 0, 0);
}

static void reserve_mistakes(void **state)
{
	assert_contains(parse("send to ::2 dscp ef"), "\"rate RATE\" is missing");
	assert_contains(parse("send from ::1 dscp ef rate 8kbit"), "\"to ADDR\" is missing");
	assert_contains(parse("send to ::2 proto esp rate 8kbit"), "\"spi SPI\" is missing");
	assert_contains(parse("send to ::2 dscp ef rate 8kbit confirm"), "for the receiver");
	assert_contains(parse("to ::2 sport 1"), "\"dport PORT\" is missing");
	assert_contains(parse("to ::2 dport 1 vport 1"), "has no \"vport\"");
	assert_contains(parse("to ::2 proto 47 dport 1"), "without ports has no \"dport\"");
	assert_contains(parse("to ::2 spi 1 dport 1"), "IPsec flow has no \"dport\"");
	assert_contains(parse("to ::2 dport 0"), "invalid PORT");
	assert_contains(parse("to nowhere dport 1"), "invalid ADDR");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(aggregates),
		cmocka_unit_test(aggregate_mistakes),
		cmocka_unit_test(the_words_choose_the_kind),
		cmocka_unit_test(reserve_mistakes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
