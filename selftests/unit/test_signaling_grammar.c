// SPDX-License-Identifier: GPL-2.0
/* The objects of the daemon: lines are parsed one onto another, as "set" does, and printed. */
#include <stdlib.h>
#include <unistd.h>

#include "harness.h"
#include "lib/fec_conf.h"
#include "lib/ldp_conf.h"
#include "lib/router_conf.h"
#include "lib/rsvp_conf.h"
#include "lib/te_conf.h"
#include "lib/tunnel_conf.h"

static union {
	struct router_conf router;
	struct rsvp_conf rsvp;
	struct ldp_conf ldp;
	struct fec_conf fec;
	struct te_dev_conf te;
	struct te_class_conf class;
	struct tunnel_conf tunnel;
} conf;

static int parse_and_print(struct parser *p, struct printer *pr)
{
	uint8_t index;

	if (parser_accept(p, "router")) {
		if (router_conf_parse(p, &conf.router))
			return -1;
		router_conf_print(pr, &conf.router);
	} else if (parser_accept(p, "rsvp")) {
		if (rsvp_conf_parse(p, "/etc", &conf.rsvp))
			return -1;
		rsvp_conf_print(pr, &conf.rsvp);
	} else if (parser_accept(p, "ldp")) {
		if (ldp_conf_parse(p, "/etc", &conf.ldp))
			return -1;
		ldp_conf_print(pr, &conf.ldp);
	} else if (parser_accept(p, "fec")) {
		if (fec_conf_parse(p, &conf.fec))
			return -1;
		fec_conf_print(pr, &conf.fec);
	} else if (parser_accept(p, "te")) {
		if (te_dev_parse(p, &conf.te) || te_dev_check(&conf.te, p->err))
			return -1;
		te_dev_print(pr, &conf.te);
	} else if (parser_accept(p, "class")) {
		if (te_class_parse(p, &index, &conf.class))
			return -1;
		te_class_print(pr, index, &conf.class);
	} else {
		if ((parser_accept(p, "add") && tunnel_conf_begin(p, &conf.tunnel)) ||
		    tunnel_conf_parse(p, &conf.tunnel) || tunnel_conf_check(&conf.tunnel, p->err))
			return -1;
		tunnel_conf_print(pr, &conf.tunnel);
	}
	return 0;
}

/* A line that starts with no object changes the tunnel. A mistake gives "!" and the message. */
static const char *echo(const char *line)
{
	struct printer pr = { .detail = PRINT_CONFIG, .oneline = true };
	struct error err;
	struct parser p;

	parser_from_line(&p, line, &err);
	capture_begin(&pr);
	if (parse_and_print(&p, &pr))
		fprintf(pr.out, "!%s", err.kind == ERROR_HELP ? "help" : err.text);
	return capture_end(&pr);
}

static void gives(const char *line, const char *printed)
{
	assert_string_equal(echo(line), printed);
}

static void refused(const char *line, const char *message)
{
	const char *result = echo(line);

	assert_int_equal(*result, '!');
	assert_contains(result, message);
}

static int clear(void **state)
{
	memset(&conf, 0, sizeof(conf));
	return 0;
}

static void routers(void **state)
{
	gives("router hold 5 null explicit psc AF1,be model pipe labels 0x10-1048575 id 198.18.0.1",
	      "id 198.18.0.1 labels 16-1048575 model pipe psc df,af1 null explicit hold 5");
	gives("router psc all labels 20-20",
	      "id 198.18.0.1 labels 20-20 model pipe null explicit hold 5");
	refused("router id 2001:db8::1",
		"invalid ADDR \"2001:db8::1\"; expected a router's unicast");
	refused("router id 0.0.0.0", "invalid ADDR");
	refused("router id 127.0.0.1", "invalid ADDR");
	refused("router id 224.0.0.5", "invalid ADDR");
	refused("router id", "ADDR is missing after \"id\"");
	refused("router labels 16", "invalid range \"16\"; expected MIN-MAX");
	refused("router labels 15-99", "invalid LABEL \"15\" in \"15-99\"");
	refused("router labels 16-1048576", "invalid LABEL \"1048576\"");
	refused("router labels 99-16", "expected 16-99");
	refused("router null php", "\"php\"; expected implicit, explicit or none");
	refused("router hold 0", "invalid SECONDS \"0\"");
}

static void rsvp_devices(void **state)
{
	gives("rsvp no-reduction override key-file k hello off refresh 5 dev e",
	      "dev e refresh 5 hello off key-file /etc/k override no-reduction");
	gives("rsvp dev e hello 1 key-file '/a b' reduction",
	      "dev e refresh 5 hello 1 key-file \"/a b\" override");
	gives("rsvp dev e key-file none no-override", "dev e refresh 5 hello 1");
	refused("rsvp refresh 5", "expected dev DEV");
	refused("rsvp dev e hello 0", "expected a number from 1 to 86400, or off");
	refused("rsvp dev e override no-override", "only one of override or no-override");
	refused("rsvp dev e key-file ''", "invalid FILE");
}

/* What is printed is a line that gives the same again. */
static void round_trip(const char *object, const char *words)
{
	char line[256];

	clear(NULL);
	snprintf(line, sizeof(line), "%s %s", object, words);
	gives(line, words);
}

static void dialects(void **state)
{
	round_trip("rsvp", "dev e refresh 5 hello 1 dialect wu-1998");
	gives("rsvp dev e hello 2", "dev e refresh 5 hello 2 dialect wu-1998");
	gives("rsvp dev e dialect none", "dev e refresh 5 hello 2");
	refused("rsvp dev e dialect wu", "\"wu\"; expected none or wu-1998");
	refused("rsvp dev e dialect", "missing");

	round_trip("ldp", "dev e advertise on-demand family auto dialect wu-1998");
	gives("ldp dev e no-gtsm", "dev e advertise on-demand family auto no-gtsm dialect wu-1998");
	gives("ldp dev e gtsm dialect none", "dev e advertise on-demand family auto");
	clear(NULL);
	refused("ldp dialect wu-1998", "\"dialect\" is for a device");
	refused("ldp peer 198.18.0.1 dialect wu-1998", "\"dialect\" is for a device");
}

static void fec_bandwidth(void **state)
{
	char key[FEC_CONF_KEY_SIZE];

	round_trip("fec", "198.19.0.0/16 l-lsp ef bandwidth 1500Kbit");
	assert_string_equal(fec_conf_key(&conf.fec, key), "198.19.0.0/16 l-lsp ef");
	gives("fec all bandwidth 0 l-lsp ef", "all l-lsp ef");
	refused("fec all l-lsp af1 bandwidth 1mbit", "expected l-lsp ef");
	refused("fec all e-lsp bandwidth 1mbit", "expected l-lsp ef");
	refused("fec all l-lsp ef bandwidth fast", "invalid RATE");
}

static void te_devices(void **state)
{
	gives("te resource-class 5 adjust psc AF1:0 ef:2mbit bc 7:0 1:3mbit bandwidth 10mbit dev e",
	      "dev e bandwidth 10Mbit constraints mam bc 1:3Mbit 7:0bit psc ef:2Mbit af1:0bit adjust resource-class 0x5");
	gives("te dev e bc 7:none 2:1mbit psc none no-adjust resource-class 0 constraints rdm",
	      "dev e bandwidth 10Mbit constraints rdm bc 1:3Mbit 2:1Mbit");
	gives("te dev e bandwidth 0 bc none resource-class 0xffffffff",
	      "dev e bandwidth 0bit constraints rdm resource-class 0xffffffff");
	refused("te bandwidth 1mbit", "expected dev DEV");
	refused("te dev e bandwidth -1mbit", "invalid RATE");
	refused("te dev e bandwidth nan", "invalid RATE");
	refused("te dev e bandwidth 11tbit", "expected 0, or 8bit to 10Tbit");
	refused("te dev e constraints mar", "expected mam or rdm");
	refused("te dev e bc", "CT:RATE is missing");
	refused("te dev e bc 1mbit", "expected CT:RATE");
	refused("te dev e bc 8:1mbit", "invalid CT \"8\" in \"8:1mbit\"");
	refused("te dev e bc 1:", "invalid RATE \"\" in \"1:\"");
	refused("te dev e bc 1:none 0x1:0", "CT \"0x1\" is given twice");
	refused("te dev e psc df:0 be:0", "PSC \"be\" is given twice");
	refused("te dev e psc af11:0", "invalid PSC");
	refused("te dev e resource-class 0x100000000", "invalid MASK");
}

/* RFC 4124 section 4.1.1 */
static void te_constraints_keep_their_model(void **state)
{
	gives("te dev e bandwidth 8kbit bc 0:1kbit 1:8kbit 3:8kbit",
	      "dev e bandwidth 8Kbit constraints mam bc 0:1Kbit 1:8Kbit 3:8Kbit");
	refused("te dev e bc 3:8008",
		"bc 3:8008bit is above the bandwidth; expected at most 8Kbit");
	refused("te dev e bc 3:8kbit constraints rdm", "under rdm, expected 0:8Kbit");
	assert_contains(echo("te dev e bc 0:8kbit"), "rdm bc 0:8Kbit 1:8Kbit 3:8Kbit");
	refused("te dev e bc 1:7kbit", "bc 3:8Kbit is above bc 1");
	refused("te dev e bc none psc ef:9kbit", "psc ef:9Kbit is above the bandwidth");
	conf.te.bandwidth = TE_NO_BANDWIDTH;
	refused("te dev e", "expected bandwidth RATE");
}

static void te_classes(void **state)
{
	gives("class 7 psc va,ef priority 0 class-type 7", "7 class-type 7 priority 0 psc ef,va");
	gives("class 0 class-type 0 priority 7", "0 class-type 0 priority 7");
	refused("class help", "help");
	refused("class 8 class-type 0 priority 0", "invalid INDEX");
	refused("class 0 class-type 8 priority 0", "invalid CT");
	refused("class 0 class-type 0 priority 8", "invalid PRIORITY");
	refused("class 0 class-type 0", "expected class-type CT priority PRIORITY");
	refused("class 0 priority 0", "expected class-type CT priority PRIORITY");
	refused("class 0 class-type 0 priority 0 psc ef,ef", "given twice");
}

static void tunnel_bandwidth(void **state)
{
	gives("add t bandwidth af1:3mbit EF:1mbit police class-type 2 to 198.18.0.9",
	      "to 198.18.0.9 e-lsp model short-pipe bandwidth ef:1Mbit af1:3Mbit class-type 2 police");
	assert_int_equal(conf.tunnel.bandwidth, 500000);
	gives("bandwidth df:8 no-police class-type 0",
	      "to 198.18.0.9 e-lsp model short-pipe bandwidth df:8bit");
	gives("resource-class 0x30 pinned negotiable bandwidth 1mbit signal cr-ldp",
	      "to 198.18.0.9 signal cr-ldp e-lsp model short-pipe bandwidth 1Mbit negotiable pinned resource-class 0x30");
	gives("signal rsvp no-negotiable no-pinned resource-class 0 bandwidth 0",
	      "to 198.18.0.9 e-lsp model short-pipe");

	refused("add t bandwidth ef:1mbit ef:1mbit", "PSC \"ef\" is given twice");
	refused("add t bandwidth ef:0", "out of range");
	refused("add t bandwidth ef:none", "invalid RATE");
	refused("add t bandwidth ef:6tbit df:6tbit", "add up to too much");
	refused("add t bandwidth df:8 ef:8 va:8 le:8 cs1:8 cs2:8 cs3:8 cs4:8 cs5:8", "at most 8");
	refused("add t class-type 8", "invalid CT");
	refused("add t to 198.18.0.9 police", "expected bandwidth RATE, or no-police");
	refused("add t to 198.18.0.9 negotiable", "expected signal cr-ldp");
	refused("add t to 198.18.0.9 signal cr-ldp bandwidth ef:8", "expected signal rsvp");
	refused("add t to 198.18.0.9 l-lsp ef bandwidth ef:8 df:8", "the L-LSP lacks df");
	refused("add t to 198.18.0.9 for ef bandwidth af1:8", "\"for\" lacks af1");
}

static void tunnels(void **state)
{
	gives("add t to 198.18.0.9", "to 198.18.0.9 e-lsp model short-pipe");
	gives("path 198.18.1.2,198.18.3.2/loose signal rsvp",
	      "to 198.18.0.9 e-lsp model short-pipe path 198.18.1.2,198.18.3.2/loose");
	gives("route 198.19.0.1 path none model pipe route 2001:db8::/32",
	      "to 198.18.0.9 e-lsp model pipe route 198.19.0.1/32 route 2001:db8::/32");
	gives("for ef,af1 priority 4 0 route none bandwidth 10MBIT map m",
	      "to 198.18.0.9 e-lsp map m model pipe bandwidth 10Mbit priority 4 0 for ef,af1");
	assert_contains(echo("fallback service guaranteed"), "af1 service guaranteed fallback");
	gives("l-lsp ef for all path none route 0.0.0.0/0 bandwidth 0 service null no-fallback",
	      "to 198.18.0.9 l-lsp ef model pipe priority 4 0 route 0.0.0.0/0 service null");
	gives("map m e-lsp route none priority 7 7 service controlled-load",
	      "to 198.18.0.9 e-lsp map m model pipe");
	gives("e-lsp", "to 198.18.0.9 e-lsp model pipe");
	gives("map default", "to 198.18.0.9 e-lsp model pipe");
	gives("l-lsp df for af1", "to 198.18.0.9 l-lsp df model pipe for af1");
}

static void tunnels_that_cannot_work(void **state)
{
	refused("add help", "help");
	refused("add t", "\"t\" leads nowhere; expected to ADDR");
	refused("add t to fe80::1", "global IPv6");
	refused("add t to 2001:db8::1 path 198.18.1.2", "egress's family; expected IPv6");
	refused("add t to 198.18.0.9 l-lsp ef for ef,af1",
		"cannot be \"for\" af1; expected for ef");
	refused("add t to 198.18.0.9 service null bandwidth 1mbit", "expected bandwidth 0");
	refused("add t l-lsp ef map m", "a map is for e-lsp");
	refused("add t map m l-lsp ef", "a map is for e-lsp");
	refused("add t map mplsdsd.a", "kept for a signaled map");
	refused("add t priority 2 3", "SETUP priority 2 is above HOLD priority 3; expected 3 to 7");
	refused("add t priority 8 0", "invalid SETUP \"8\"");
	refused("add t priority 3", "HOLD is missing");
	refused("add t signal ldp", "\"ldp\"; expected rsvp or cr-ldp");
	refused("add t path 198.18.1.2,", "invalid ADDR \"\" in \"198.18.1.2,\"");
	refused("add t path 198.18.1.2/24", "invalid HOP");
	refused("add t path 198.18.1.2,198.18.1.2/loose", "given twice");
	refused("add t route 198.19.0.1/24", "no bit set past the length");
	refused("add t route 198.19.0.1 route 198.19.0.1/32", "given twice");
	refused("add t bandwidth fast", "invalid RATE \"fast\"");
}

static void tunnel_limits(void **state)
{
	static char line[32768];
	int len = sprintf(line, "add t to 198.18.0.9");

	for (int i = 0; i < TUNNEL_CONF_MAX_ROUTES; i++)
		len += sprintf(line + len, " route 198.19.%d.%d", i / 256, i % 256);
	assert_contains(echo(line), "route 198.19.3.255/32");
	sprintf(line + len, " route 198.19.4.0");
	refused(line, "a tunnel has at most 1024");

	len = sprintf(line, "add t to 198.18.0.9 path 198.18.1.1");
	for (int i = 2; i <= TUNNEL_CONF_MAX_HOPS; i++)
		len += sprintf(line + len, ",198.18.1.%d", i);
	assert_contains(echo(line), ",198.18.1.32");
	sprintf(line + len, ",198.18.1.33");
	refused(line, "a path has at most 32");
}

/* "ID=SECRET;" for each key, or the message, which must not have the word "sesame". */
static const char *keys_in(const char *text, size_t len)
{
	char path[] = "/tmp/mplsds-keys-XXXXXX";
	struct printer pr = {};
	struct key_file file;
	struct error err;
	int fd = mkstemp(path), ret;

	assert_int_equal(write(fd, text, len), len);
	close(fd);
	ret = key_file_read(path, &file, &err);
	unlink(path);

	capture_begin(&pr);
	if (ret) {
		assert_null(strstr(err.text, "sesame"));
		fputs(err.text, pr.out);
	}
	for (unsigned int i = 0; !ret && i < file.count; i++)
		fprintf(pr.out, "%ju=%.*s;", (uintmax_t)file.keys[i].id, file.keys[i].len,
			file.keys[i].secret);
	return capture_end(&pr);
}

#define KEYS(text) keys_in(text, sizeof(text) - 1)

static void key_files(void **state)
{
	struct key_file file;
	struct error err;
	char large[5000];

	assert_string_equal(KEYS("open sesame"), "1=open sesame;");
	assert_string_equal(KEYS("12345\n"), "1=12345;");
	assert_string_equal(KEYS("\xef\xbb\xbf\r\n #sesame \t\r\n"), "1=#sesame;");
	assert_string_equal(KEYS("281474976710655 a b\n\n0\tc"), "281474976710655=a b;0=c;");
	assert_contains(KEYS("\n "), "is empty");
	assert_contains(KEYS("sesame\n2 sesame"), "expected ID SECRET on each");
	assert_contains(KEYS("2 sesame\nsesame"), "expected ID SECRET on each");
	assert_contains(KEYS("2 sesame\n2 sesame"), "an ID twice");
	assert_contains(KEYS("281474976710656 sesame"), "48 bits");
	assert_contains(KEYS("1 a\n2 b\n3 c\n4 d\n5 sesame"), "at most 4");
	assert_contains(KEYS("s\0e\0"), "UTF-16");

	memset(large, 'x', sizeof(large));
	assert_int_equal(strlen(keys_in(large, 80)), strlen("1=;") + 80);
	assert_contains(keys_in(large, 81), "at most 80 bytes");
	assert_contains(keys_in(large, sizeof(large)), "too large");
	assert_int_equal(key_file_read("/tmp", &file, &err), -1);
	assert_contains(err.text, "not a regular file");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(routers, clear),
		cmocka_unit_test_setup(rsvp_devices, clear),
		cmocka_unit_test(dialects),
		cmocka_unit_test(fec_bandwidth),
		cmocka_unit_test_setup(te_devices, clear),
		cmocka_unit_test_setup(te_constraints_keep_their_model, clear),
		cmocka_unit_test(te_classes),
		cmocka_unit_test(tunnel_bandwidth),
		cmocka_unit_test(tunnels),
		cmocka_unit_test(tunnels_that_cannot_work),
		cmocka_unit_test(tunnel_limits),
		cmocka_unit_test(key_files),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
