// SPDX-License-Identifier: GPL-2.0
/* What follows "link add" is parsed and printed again. */
#include "harness.h"
#include "lib/link_conf.h"

#define ENDS "local 192.0.2.1:1 remote 192.0.2.2:65535"
#define ATM "l type atm " ENDS
#define FR "l type fr " ENDS

/* A mistake gives "!" and the message. */
static const char *echo(const char *line)
{
	struct printer pr = { .detail = PRINT_CONFIG, .oneline = true };
	struct link_conf link;
	struct error err;
	struct parser p;

	parser_from_line(&p, line, &err);
	capture_begin(&pr);
	if (link_conf_parse(&p, &link))
		fprintf(pr.out, "!%s", err.text);
	else
		link_conf_print(&pr, &link);
	return capture_end(&pr);
}

static void means(const char *line, const char *printed)
{
	assert_string_equal(echo(line), printed);
	assert_string_equal(echo(printed), printed);
}

static void has(const char *line, const char *part)
{
	assert_contains(echo(line), part);
}

static void defaults_are_filled_in(void **state)
{
	means(ATM, ATM " control 0/32 labels 33-65535 mtu 1500");
	means(FR, FR " control 16 labels 17-1007 dlci-bits 10 encap ietf mtu 1500");
	means("l pvc 100 mtu 68 " ENDS " type atm", ATM " pvc 0/100 mtu 68");
	means("l pvc 8388607 encap cisco " ENDS " dlci-bits 23 type fr",
	      FR " pvc 8388607 dlci-bits 23 encap cisco mtu 1500");
}

static void labels_avoid_the_control_vc(void **state)
{
	has(ATM " control 100", " labels 101-65535 ");
	has(ATM " control 1/100", " labels 33-65535 ");
	has(ATM " control 65535", " labels 33-65534 ");
	has(FR " control 1007", " labels 16-1006 ");
	has(FR " control 1023", " labels 16-1007 ");
	has(FR " dlci-bits 23", " labels 17-1048575 ");
	has(FR " labels 17-1023 switch", " labels 17-1023 switch ");
	has(FR " labels 16-100", "!labels 16-100 include the control VC");
	has(FR " labels 17-1024", "!the link cannot carry labels 17-1024");
	has(ATM " labels 32-100 control 200", "expected a range within 33-65535");
	has(ATM " labels 33-65536", "expected a range within 33-65535");
}

static void vcs_must_fit(void **state)
{
	has(ATM " pvc 255/65535", " pvc 255/65535 ");
	has(ATM " pvc 256/100", "!invalid VPI \"256\" in \"256/100\"");
	has(ATM " pvc 0/31", "!invalid VCI \"31\"");
	has(ATM " pvc 65536", "!invalid VCI");
	has(ATM " pvc", "!VC is missing");
	has(FR " pvc 15", "!invalid DLCI \"15\"; expected a number from 16 to 1023");
	has(FR " pvc 1024", "!invalid DLCI");
	has(FR " pvc 0/100", "!invalid DLCI");
}

static void endpoints(void **state)
{
	has("l type fr local [::]:1 remote [2001:DB8::2]:2",
	    "local [::]:1 remote [2001:db8::2]:2 ");
	has("l type fr local 0.0.0.0:1 remote [::1]:2", "!the ends differ in family");
	has("l remote 0.0.0.0:1", "!invalid ADDR \"0.0.0.0\"");
	has("l remote 224.0.0.1:1", "!invalid ADDR ");
	has("l local [fe80::1]:1", "!invalid ADDR ");
	has("l local [::ffff:192.0.2.1]:1", "!invalid ADDR ");
	has("l local 192.0.2.1:0", "!invalid PORT");
	has("l local 192.0.2.1", "!invalid ADDR:PORT");
	has("l local ::1:1", "!invalid ADDR:PORT");
	has("l local [192.0.2.1]:1", "!invalid ADDR:PORT");
	has("l local :1", "!invalid ADDR:PORT");
	has("l local [:1", "!invalid ADDR:PORT");
}

static void keywords_must_agree(void **state)
{
	has("l " ENDS, "!\"type\" is missing");
	has("l type atm local 192.0.2.1:1", "!\"remote\" is missing");
	has(ATM " pvc 100 switch", "!\"switch\" is for a label-controlled link");
	has(ATM " pvc 100 labels 200-300", "!\"labels\" is for a label-controlled link");
	has(ATM " pvc 100 control 200", "give only one of pvc or control");
	has(ATM " encap cisco", "!\"encap\" is for Frame Relay");
	has(ATM " dlci-bits 10", "!\"dlci-bits\" is for Frame Relay");
	has(ATM " mtu 9181", "!invalid MTU");
	has("l%d type atm " ENDS, "!no link can be called");
}

int main(void)
{
	static const struct CMUnitTest link_grammar[] = {
		cmocka_unit_test(defaults_are_filled_in),
		cmocka_unit_test(labels_avoid_the_control_vc),
		cmocka_unit_test(vcs_must_fit),
		cmocka_unit_test(endpoints),
		cmocka_unit_test(keywords_must_agree),
	};

	return cmocka_run_group_tests(link_grammar, NULL, NULL);
}
