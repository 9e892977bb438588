// SPDX-License-Identifier: GPL-2.0
/* The objects of the daemon: lines are parsed one onto another, as "set" does, and printed. */
#include <stdlib.h>
#include <unistd.h>

#include "harness.h"
#include "lib/router_conf.h"
#include "lib/rsvp_conf.h"
#include "lib/tunnel_conf.h"

static union {
	struct router_conf router;
	struct rsvp_conf rsvp;
	struct tunnel_conf tunnel;
} conf;

static int parse_and_print(struct parser *p, struct printer *pr)
{
	if (parser_accept(p, "router")) {
		if (router_conf_parse(p, &conf.router))
			return -1;
		router_conf_print(pr, &conf.router);
	} else if (parser_accept(p, "rsvp")) {
		if (rsvp_conf_parse(p, "/etc", &conf.rsvp))
			return -1;
		rsvp_conf_print(pr, &conf.rsvp);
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
	refused("add t signal cr-ldp", "\"cr-ldp\"; expected rsvp");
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
		cmocka_unit_test(tunnels),
		cmocka_unit_test(tunnels_that_cannot_work),
		cmocka_unit_test(tunnel_limits),
		cmocka_unit_test(key_files),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
