// SPDX-License-Identifier: GPL-2.0
/* draft-wu-mpls-diff-ext-00 section 3.1 byte for byte, and tunnels that cross it and RFC 3270. */
#include "rsvp_script.h"

/* 125,000 bytes a second */
#define WU_EF "0c03 47f42400|"
#define WU_AF(class) "0c04 0000000" #class "|"
#define EF_LSP "4102 0000b800|"
#define AF2_LSP "4102 00004802|"
#define MPLS_TSPEC "0c03 01000001 01000002 b800 02 01 47f42400|"
#define NO_BUCKET "7f000005 00000000 447a0000 00000000 00000014 000005dc"
#define NO_TSPEC "0c02 00000007 01000006 " NO_BUCKET "|"
#define NO_FLOWSPEC "0902 00000007 05000006 " NO_BUCKET "|"

#define PATH_OF(more, tspec) SESSION HOP_UP TIME ERO REQUEST more SENDER tspec
#define PATH_ON_OF(more, tspec) \
	SESSION OUR_HOP_DOWN TIME ERO_ON REQUEST OUR_ATTRIBUTE more SENDER tspec OUR_ADSPEC

#define UP_WIRE BIT(0)
#define DOWN_WIRE BIT(1)

static void speak(uint32_t wires)
{
	script_net->routers[1].dialects = wires;
	rnet_configure(script_net, 1);
}

static uint64_t reserved(struct rnet *net, unsigned int router, uint8_t psc)
{
	return admission_reserved(&net->sim->nodes[router].router, RNET_IFINDEX(router),
				  POOL_PSC + psc, PRIORITY_LOWEST);
}

static void limit(struct rnet *net, unsigned int router, uint64_t ef)
{
	struct te_dev_conf conf = { .bandwidth = MBIT(100),
				    .psc[MPLSDS_PSC_EF] = ef,
				    .has_psc = BIT(MPLSDS_PSC_EF) };

	snprintf(conf.dev, sizeof(conf.dev), "eth%u", router);
	policy_dev_set(&net->sim->nodes[router].router, &conf);
}

static uint8_t installed_psc(void)
{
	return sim_lsp(&script_net->sim->nodes[1], 2000)->entry.context->spec.psc;
}

static void ef_leaves_the_dialect(void **state)
{
	speak(UP_WIRE);
	script_say(UP, RSVP_PATH, PATH_OF("", WU_EF));
	script_expect(DOWN, RSVP_PATH, PATH_ON_OF(EF_LSP, TSPEC));
	script_say(DOWN, RSVP_RESV, RESV);
	script_expect(UP, RSVP_RESV, RESV_ON);
	assert_int_equal(installed_psc(), MPLSDS_PSC_EF);
	assert_int_equal(reserved(script_net, 1, MPLSDS_PSC_EF), MBIT(1));

	script_say(DOWN, RSVP_PATH_ERR, SESSION "0601 c613ff03 00 18 0005|" SENDER TSPEC);
	script_expect(UP, RSVP_PATH_ERR, SESSION "0601 c613ff03 00 18 0005|" SENDER WU_EF);
	script_say(UP, RSVP_PATH_TEAR, PATH_TEAR WU_EF);
	script_expect(DOWN, RSVP_PATH_TEAR, PATH_TEAR_ON);
	assert_int_equal(reserved(script_net, 1, MPLSDS_PSC_EF), 0);
}

static void ef_enters_the_dialect(void **state)
{
	speak(DOWN_WIRE);
	script_say(UP, RSVP_PATH, PATH_OF(EF_LSP, TSPEC));
	script_expect(DOWN, RSVP_PATH, PATH_ON_OF("", WU_EF));
	script_say(DOWN, RSVP_RESV, RESV);
	script_expect(UP, RSVP_RESV, RESV_ON);
	script_say(UP, RSVP_PATH_TEAR, PATH_TEAR);
	script_expect(DOWN, RSVP_PATH_TEAR, SESSION OUR_HOP_DOWN SENDER WU_EF);
}

static void af_leaves_the_dialect(void **state)
{
	speak(UP_WIRE);
	script_say(UP, RSVP_PATH, PATH_OF("", WU_AF(2)));
	script_expect(DOWN, RSVP_PATH, PATH_ON_OF(AF2_LSP, NO_TSPEC));
	script_say(DOWN, RSVP_RESV, SESSION HOP_DOWN TIME SE NO_FLOWSPEC FILTER LABEL("00000063"));
	assert_int_equal(installed_psc(), MPLSDS_PSC_AF2);
}

static void af_enters_the_dialect_and_keeps_its_rate(void **state)
{
	speak(DOWN_WIRE);
	script_say(UP, RSVP_PATH, PATH_OF(AF2_LSP, TSPEC));
	script_expect(DOWN, RSVP_PATH, PATH_ON_OF("", WU_AF(2)));
	script_say(DOWN, RSVP_RESV, SESSION HOP_DOWN TIME SE NO_FLOWSPEC FILTER LABEL("00000063"));
	script_expect(UP, RSVP_RESV, RESV_ON);
	assert_int_equal(reserved(script_net, 1, MPLSDS_PSC_AF2), MBIT(1));
}

static void a_plain_e_lsp_is_the_same_in_both(void **state)
{
	speak(UP_WIRE | DOWN_WIRE);
	script_say(UP, RSVP_PATH, PATH);
	script_expect(DOWN, RSVP_PATH, PATH_ON);
}

static void refusals(void **state)
{
	static const struct {
		uint32_t wires;
		const char *more;
		const char *tspec;
		const char *error;
	} cases[] = {
		{ UP_WIRE, "", WU_AF(0), "1b 0004" },
		{ UP_WIRE, "", WU_AF(5), "1b 0004" },
		{ UP_WIRE, "", "0c04 01000001|", "1b 0004" },
		{ UP_WIRE, "", "0c04|", "15 0004" },
		{ UP_WIRE, "", "0c04 00000001 00000000|", "15 0004" },
		{ UP_WIRE, "", "0c03|", "15 0004" },
		{ UP_WIRE, "", "0c03 bf800000|", "15 0004" },
		{ UP_WIRE, "", "0c03 7fc00000|", "15 0004" },
		{ UP_WIRE, "", "0c03 7f800000|", "15 0004" },
		{ UP_WIRE, "", MPLS_TSPEC, "0e 0c03" },
		{ UP_WIRE, EF_LSP, TSPEC, "0d 4102" },
		{ DOWN_WIRE, "", WU_AF(1), "0e 0c04" },
		{ DOWN_WIRE, EF_LSP, MPLS_TSPEC, "0e 0c03" },
		{ DOWN_WIRE, "4102 00000000|", TSPEC, "1b 0004" },
		{ DOWN_WIRE, "4101 00000001 0005b800|", TSPEC, "1b 0002" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		speak(cases[i].wires);
		script_say(UP, RSVP_PATH, PATH_OF("%s", "%s"), cases[i].more, cases[i].tspec);
		script_expect(UP, RSVP_PATH_ERR, SESSION OUR_ERROR("%s") SENDER "%s",
			      cases[i].error, cases[i].tspec);
		script_expect_nothing();
		assert_string_equal(script_sessions(), "");
	}
}

static void ef_is_held_to_its_limit(void **state)
{
	speak(UP_WIRE);
	limit(script_net, 1, MBIT(1) - 1);
	script_say(UP, RSVP_PATH, PATH_OF("", WU_EF));
	/* Admission Control Failure, for bandwidth. */
	assert_int_equal(script_field(script_take(UP, RSVP_PATH_ERR), 33, 3), 0x010002);
	script_expect_nothing();
}

static void a_change_of_dialect_is_signaled(void **state)
{
	script_say(UP, RSVP_PATH, PATH_OF(EF_LSP, TSPEC));
	script_expect(DOWN, RSVP_PATH, PATH_ON_OF(EF_LSP, TSPEC));
	speak(DOWN_WIRE);
	script_run(100);
	script_expect(DOWN, RSVP_PATH, PATH_ON_OF("", WU_EF));
}

/* Four routers in a line, with the dialect on those wires. */
static struct rnet *line_of(uint32_t wires)
{
	struct rnet *net = rnet_create("01 12 23", 1);

	for (unsigned int i = 0; i < 4; i++)
		net->routers[i].dialects = wires;
	rnet_start_all(net);
	return net;
}

static struct tunnel *l_lsp(struct rnet *net, const char *name, uint8_t psc, uint64_t rate,
			    bool by_psc)
{
	struct tunnel_config config = rnet_tunnel(name, 3);
	struct tunnel *tunnel;

	config.request.context = (struct context_spec){ CONTEXT_L_LSP, psc };
	config.request.bandwidth = rate;
	config.request.shares[psc] = by_psc ? rate : 0;
	tunnel = rnet_set(net, 0, &config);
	sim_run(net->sim, SECONDS(3));
	return tunnel;
}

static void tunnels_cross_any_mix(void **state)
{
	for (uint32_t wires = 1; wires < 8; wires++) {
		struct rnet *net = line_of(wires);

		l_lsp(net, "voice", MPLSDS_PSC_EF, MBIT(2), true);
		l_lsp(net, "gold", MPLSDS_PSC_AF4, MBIT(3), false);
		sim_run(net->sim, SECONDS(200));
		assert_string_equal(rnet_path(net, 0, 3, MPLSDS_PSC_EF), "0123");
		assert_string_equal(rnet_path(net, 0, 3, MPLSDS_PSC_AF4), "0123");
		/* AF has its rate up to the first link of the dialect, and on that. */
		for (unsigned int i = 0; i < 3; i++) {
			assert_int_equal(reserved(net, i, MPLSDS_PSC_EF), MBIT(2));
			assert_int_equal(reserved(net, i, MPLSDS_PSC_AF4),
					 wires & (BIT(i) - 1) ? 0 : MBIT(3));
		}
		rnet_destroy(net);
	}
}

static void a_refused_increase_leaves_the_tunnel(void **state)
{
	struct rnet *net = line_of(BIT(1) | BIT(2));

	limit(net, 2, MBIT(2));
	l_lsp(net, "voice", MPLSDS_PSC_EF, MBIT(2), false);
	l_lsp(net, "voice", MPLSDS_PSC_EF, MBIT(3), false);
	assert_string_equal(rnet_path(net, 0, 3, MPLSDS_PSC_EF), "0123");
	for (unsigned int i = 0; i < 3; i++)
		assert_int_equal(reserved(net, i, MPLSDS_PSC_EF), MBIT(2));
	assert_contains(l_lsp(net, "bulk", MPLSDS_PSC_DF, 0, false)->reason, "PSC");
	rnet_destroy(net);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		SCRIPT_TEST(ef_leaves_the_dialect),
		SCRIPT_TEST(ef_enters_the_dialect),
		SCRIPT_TEST(af_leaves_the_dialect),
		SCRIPT_TEST(af_enters_the_dialect_and_keeps_its_rate),
		SCRIPT_TEST(a_plain_e_lsp_is_the_same_in_both),
		SCRIPT_TEST(refusals),
		SCRIPT_TEST(ef_is_held_to_its_limit),
		SCRIPT_TEST(a_change_of_dialect_is_signaled),
		cmocka_unit_test(tunnels_cross_any_mix),
		cmocka_unit_test(a_refused_increase_leaves_the_tunnel),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
