// SPDX-License-Identifier: GPL-2.0
/* CLASSTYPE, the MPLS Tspec and admission, byte for byte: RFC 4124 and the two drafts. */
#include "rsvp_script.h"

#define CT(n) "4201 0000000" #n "|"
#define EF_LSP "4102 0000b800|"
#define PRIORITY(hex) "cf07 " hex " 04 00|"
#define SPEC_PATH SESSION HOP_UP TIME ERO REQUEST "%s" SENDER "0c03 %s|"
#define SPEC_RESV \
	"0107 c613ff03 0000 %04x c613ff01|" HOP_DOWN TIME SE "0903 %s|" FILTER "1001 00000063|"

/* Section 2.1 of the flowspec draft: EF by a token bucket of 125,000, and AF1 at 250,000. */
#define EXAMPLE                                                                      \
	"01000002 01000006 b800 01 05 47f42400 447a0000 7f800000 00000014 000005dc " \
	"01000002 2802 02 01 48742400"
#define ONE(subobject) "01000001 " subobject
#define EF_AT(rate) "01000002 b800 02 01 " rate
#define DF_AT(rate) "01000002 0000 02 01 " rate
#define EF_1 EF_AT("47f42400")

static struct te_dev_conf conf;

static struct router *router(void)
{
	return &script_net->sim->nodes[1].router;
}

static void limit(uint64_t bandwidth)
{
	strcpy(conf.dev, "eth1");
	conf.bandwidth = bandwidth;
	policy_dev_set(router(), &conf);
	conf = (struct te_dev_conf){};
}

static uint64_t reserved(unsigned int pool)
{
	return admission_reserved(router(), RNET_IFINDEX(1), pool, PRIORITY_LOWEST);
}

/* The code and value of the next such message, whose third or second object is ERROR_SPEC. */
static uint32_t error_in(unsigned int peer, unsigned int type)
{
	const struct rsvp_packet *packet = script_take(peer, type);

	assert_non_null(packet);
	return script_field(packet, type == RSVP_PATH_ERR ? 33 : 45, 3);
}

static void only_the_first_classtype_goes_on(void **state)
{
	script_say(UP, RSVP_PATH, PATH_WITH("4201 fffffffd|" EF_LSP CT(0)));
	script_expect(DOWN, RSVP_PATH, PATH_ON_WITH(EF_LSP CT(5)));
	script_say(DOWN, RSVP_RESV, RESV CT(5));
	script_expect(UP, RSVP_RESV, RESV_ON);
	assert_int_equal(reserved(POOL_CLASS_TYPE + 5), MBIT(1));
	assert_int_equal(reserved(POOL_PSC + MPLSDS_PSC_EF), MBIT(1));
	assert_contains(script_sessions(), "class-type 5");
	script_say(UP, RSVP_PATH_TEAR, PATH_TEAR);
	assert_int_equal(reserved(POOL_LINK), 0);

	script_say(UP, RSVP_PATH, SESSION_HERE HOP_UP TIME REQUEST CT(1) SENDER TSPEC);
	script_expect(UP, RSVP_RESV,
		      SESSION_HERE OUR_HOP_UP TIME FF FLOWSPEC FILTER LABEL("00000003"));
}

static void classtype_errors(void **state)
{
	static const struct {
		const char *path;
		uint32_t error;
	} cases[] = {
		{ SESSION HOP_UP TIME CT(1) SENDER TSPEC, 0x1c0001 },
		{ "0101 c613ff03 11000007|" HOP_UP TIME REQUEST CT(1) SENDER TSPEC, 0x1c0001 },
		{ PATH_WITH(PRIORITY("0303") CT(2)), 0x1c0002 },
		{ PATH_WITH(CT(0)), 0x1c0003 },
		{ PATH_WITH(PRIORITY("0403") CT(1)), 0x1c0004 },
		{ PATH_WITH(PRIORITY("0302") CT(1)), 0x1c0005 },
		{ PATH_WITH(PRIORITY("0707") CT(1)), 0x1c0006 },
		{ PATH_WITH(PRIORITY("0303")), 0x1c0006 },
		{ PATH_WITH(PRIORITY("0303") "4102 00002802|" CT(1)), 0x1c0007 },
		{ PATH_WITH(PRIORITY("0303") "4101 00000002 00000000 0005b800|" CT(1)), 0x1c0008 },
		{ PATH_WITH("4202 00000001|"), 0x0e4202 },
	};

	/* Without TE-Classes, a link that has limits knows the Class-Types that have one. */
	limit(MBIT(10));
	script_say(UP, RSVP_PATH, PATH_WITH(CT(1)));
	script_expect(UP, RSVP_PATH_ERR, SESSION OUR_ERROR("1c 0002") SENDER TSPEC);

	policy_class_set(router(), 0, &(struct te_class_conf){ true, 0, 7 });
	policy_class_set(router(), 7, &(struct te_class_conf){ true, 1, 3, BIT(MPLSDS_PSC_EF) });
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct rsvp_packet *packet;

		script_say(UP, RSVP_PATH, "%s", cases[i].path);
		packet = script_take(UP, RSVP_PATH_ERR);
		assert_non_null(packet);
		assert_int_equal(script_field(packet, 17 + script_field(packet, 8, 2), 3),
				 cases[i].error);
		assert_string_equal(script_sessions(), "");
	}
	script_say(UP, RSVP_PATH, PATH_WITH(PRIORITY("0303") EF_LSP CT(1)));
	assert_non_null(script_take(DOWN, RSVP_PATH));
	policy_class_set(router(), 7, &(struct te_class_conf){});
	script_run(5);
	assert_int_equal(error_in(UP, RSVP_PATH_ERR), 0x1c0002);
}

static void the_drafts_example(void **state)
{
	const struct rsvp_packet *packet;

	script_say(UP, RSVP_PATH, SPEC_PATH, "", EXAMPLE);
	packet = script_expect(DOWN, RSVP_PATH,
			       SESSION OUR_HOP_DOWN TIME ERO_ON REQUEST OUR_ATTRIBUTE SENDER
			       "0c03 " EXAMPLE "|" OUR_ADSPEC);
	assert_int_equal(script_field(packet, 84, 4), 48 << 16 | 12 << 8 | 3);
	script_say(DOWN, RSVP_RESV, SPEC_RESV, 7, EXAMPLE);
	script_expect(UP, RSVP_RESV, "%s 0903 %s|%s", SESSION OUR_HOP_UP TIME SE, EXAMPLE,
		      FILTER LABEL("000007d0"));
	assert_int_equal(reserved(POOL_PSC + MPLSDS_PSC_EF), MBIT(1));
	assert_int_equal(reserved(POOL_PSC + MPLSDS_PSC_AF1), MBIT(2));
	assert_int_equal(reserved(POOL_LINK), MBIT(3));

	script_say(UP, RSVP_PATH, SESSION_HERE HOP_UP TIME REQUEST SENDER "0c03 " EXAMPLE "|");
	script_expect(UP, RSVP_RESV, "%s 0903 %s|%s", SESSION_HERE OUR_HOP_UP TIME FF, EXAMPLE,
		      FILTER LABEL("00000003"));
}

static void exp_subobjects_and_the_empty_body(void **state)
{
	static const char exp5[] = ONE("02000002 a000 02 01 47f42400");

	script_say(UP, RSVP_PATH, SPEC_PATH, "", exp5);
	script_say(DOWN, RSVP_RESV, SPEC_RESV, 7, exp5);
	assert_int_equal(reserved(POOL_PSC + MPLSDS_PSC_EF), MBIT(1));
	/* A signaled map in which 5 is AF41. */
	script_say(UP, RSVP_PATH, SPEC_PATH, "4101 00000001 00058800|", exp5);
	assert_int_equal(reserved(POOL_PSC + MPLSDS_PSC_EF), 0);
	assert_int_equal(reserved(POOL_PSC + MPLSDS_PSC_AF4), MBIT(1));

	script_say(UP, RSVP_PATH, SPEC_PATH, EF_LSP, "01000000");
	limit(0);
	script_say(DOWN, RSVP_RESV, SPEC_RESV, 7, "01000000");
	assert_contains(script_sessions(), "state up");
	assert_null(script_take(UP, RSVP_PATH_ERR));
}

static void bad_profiles_reserve_nothing(void **state)
{
	/* An error of 0 is a malformed object. */
	static const struct {
		const char *context;
		const char *body;
		uint32_t error;
	} cases[] = {
		{ "", "" },
		{ "", "02000000" },
		{ "", "01000002 " EF_1 },
		{ "", "01000000 " EF_1 },
		{ "", ONE("01000003 b800 02 01 47f42400") },
		{ "", ONE("01000002 b800 02 02 47f42400") },
		{ "", ONE("01000003 b800 02 02 47f42400 00000000") },
		{ "", ONE("01000002 b800 01 01 47f42400") },
		{ "", ONE("01000000") },
		{ "", ONE(EF_AT("bf800000")) },
		{ "", ONE(EF_AT("7fc00000")) },
		{ "", ONE(EF_AT("7f800000")) },
		{ "", ONE(EF_AT("5f000000")) },
		{ "", ONE("01000006 b800 01 05 47f42400 7fc00000 47f42400 00000014 000005dc") },
		{ "", "01000002 " EF_AT("56000000") DF_AT("56000000") },
		{ "", "01000002 " EF_1 EF_1 },
		{ "", "01000002 " EF_1 "02000002 a000 02 01 47f42400" },
		{ "", ONE("03000002 b800 02 01 47f42400"), 0x150002 },
		{ "", ONE("01000002 b800 03 01 47f42400"), 0x150002 },
		/* AF3 and EXP 7, which the preconfigured mapping lacks, and an IANA code. */
		{ "", ONE("01000002 6802 02 01 47f42400"), 0x1b0002 },
		{ "", ONE("02000002 e000 02 01 47f42400"), 0x1b0002 },
		{ "", ONE("01000002 0011 02 01 47f42400"), 0x1b0002 },
		{ "4101 00000001 0005b800|", ONE(DF_AT("47f42400")), 0x1b0002 },
		{ EF_LSP, ONE(DF_AT("47f42400")), 0x1b0004 },
		{ EF_LSP, "01000002 " EF_1 DF_AT("00000000"), 0x1b0004 },
		/* CS6, which the router does not support. */
		{ "", ONE("01000002 c000 02 01 47f42400"), 0x1b0004 },
	};
	struct router_config settings = router()->config;

	settings.pscs &= ~BIT(MPLSDS_PSC_CS6);
	router_configure(router(), &settings);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		script_say(UP, RSVP_PATH, SPEC_PATH, cases[i].context, cases[i].body);
		assert_int_equal(error_in(UP, RSVP_PATH_ERR), cases[i].error ?: 0x150004);
		assert_string_equal(script_sessions(), "");

		script_say(UP, RSVP_PATH, SPEC_PATH, cases[i].context, ONE(EF_1));
		script_say(DOWN, RSVP_RESV, SPEC_RESV, 7, cases[i].body);
		assert_int_equal(error_in(DOWN, RSVP_RESV_ERR), cases[i].error ?: 0x150003);
		assert_int_equal(reserved(POOL_LINK), 0);
		script_say(UP, RSVP_PATH_TEAR, PATH_TEAR);
		script_discard();
	}
}

/* 15 Mbit/s of Premium each, with 25 and 35 of Best Effort, on a link that has 20 and 80. */
static void the_drafts_scenario(void **state)
{
	static const char *const bodies[] = {
		"01000002 " EF_AT("49e4e1c0") DF_AT("4a3ebc20"),
		"01000002 " EF_AT("49e4e1c0") DF_AT("4a8583b0"),
	};

	conf.psc[MPLSDS_PSC_EF] = MBIT(20);
	conf.psc[MPLSDS_PSC_DF] = MBIT(80);
	conf.has_psc = BIT(MPLSDS_PSC_EF) | BIT(MPLSDS_PSC_DF);
	limit(MBIT(100));
	for (unsigned int i = 0; i < 2; i++) {
		script_say(UP, RSVP_PATH, "0107 c613ff03 0000 %04x c613ff01|%s 0c03 %s|", i,
			   HOP_UP TIME ERO REQUEST SENDER, bodies[i]);
		script_say(DOWN, RSVP_RESV, SPEC_RESV, i, bodies[i]);
	}
	assert_int_equal(error_in(DOWN, RSVP_RESV_ERR), 0x010fff);
	assert_int_equal(error_in(UP, RSVP_PATH_ERR), 0x010fff);
	assert_int_equal(HASH_COUNT(script_net->sim->nodes[1].lsps), 1);
	assert_int_equal(reserved(POOL_PSC + MPLSDS_PSC_EF), MBIT(15));
	assert_int_equal(reserved(POOL_PSC + MPLSDS_PSC_DF), MBIT(25));

	/* By the sum alone, 50 Mbit/s, it fits. */
	script_say(UP, RSVP_PATH, "%s 0c02 00000007 01000006 7f000005 4abebc20 %s",
		   SESSION HOP_UP TIME ERO REQUEST SENDER, "447a0000 4abebc20 00000014 000005dc|");
	script_say(DOWN, RSVP_RESV, "%s 0902 00000007 05000006 7f000005 4abebc20 %s",
		   SESSION HOP_DOWN TIME SE,
		   "447a0000 4abebc20 00000014 000005dc|" FILTER LABEL("00000063"));
	assert_int_equal(reserved(POOL_LINK), MBIT(90));
}

static void full_link_refuses_the_path(void **state)
{
	limit(MBIT(1) - 1);
	script_say(UP, RSVP_PATH, PATH);
	/* RFC 5284, with "the link is full". */
	script_expect(UP, RSVP_PATH_ERR, "%s c201 00000000 46 10 0001 %s|%s",
		      SESSION OUR_ERROR("01 0002"), "746865206c696e6b2069732066756c6c",
		      SENDER TSPEC);
	script_expect_nothing();
	limit(MBIT(1));
	script_establish();
}

static void failed_increase_keeps_the_reservation(void **state)
{
	limit(MBIT(1));
	script_establish();
	/* The Guaranteed service, at twice the sender's rate, for longer than state lasts. */
	for (int i = 0; i < 7; i++) {
		script_say(UP, RSVP_PATH, PATH);
		script_say(DOWN, RSVP_RESV,
			   "%s 0902 0000000a 02000009 %s 82000002 48742400 00000000|%s",
			   SESSION HOP_DOWN TIME SE, BUCKET, FILTER LABEL("00000063"));
		assert_int_equal(script_field(script_take(DOWN, RSVP_RESV_ERR), 44, 4), 0x01010002);
		script_run(SECONDS(30));
	}
	assert_null(script_take(UP, RSVP_PATH_ERR));
	assert_int_equal(reserved(POOL_LINK), MBIT(1));
}

static void nothing_gets_round_a_class_limit(void **state)
{
	conf.has_psc = BIT(MPLSDS_PSC_EF);
	conf.has_bc = BIT(1);
	limit(MBIT(10));
	script_say(UP, RSVP_PATH, PATH);
	script_say(DOWN, RSVP_RESV, SPEC_RESV, 7, ONE(EF_1));
	assert_int_equal(error_in(DOWN, RSVP_RESV_ERR), 0x010fff);
	script_say(DOWN, RSVP_RESV, RESV);
	script_discard();
	/* A change in place that is refused leaves the LSP as it was. */
	script_say(UP, RSVP_PATH, SPEC_PATH, "", ONE(EF_1));
	assert_int_equal(error_in(UP, RSVP_PATH_ERR), 0x010fff);
	script_say(UP, RSVP_PATH, PATH_WITH(CT(1)));
	assert_int_equal(error_in(UP, RSVP_PATH_ERR), 0x010002);
	assert_int_equal(reserved(POOL_CLASS_TYPE), MBIT(1));
}

static void only_shared_explicit_shares(void **state)
{
	limit(MBIT(2));
	script_say(UP, RSVP_PATH, PATH);
	script_say(UP, RSVP_PATH, SESSION HOP_UP TIME ERO REQUEST SENDER2 TSPEC);
	script_say(DOWN, RSVP_RESV, "%s %s %s", SESSION HOP_DOWN TIME, *state ? SE : FF,
		   FLOWSPEC FILTER LABEL("00000063") FILTER2 LABEL("00000064"));
	assert_int_equal(reserved(POOL_LINK), *state ? MBIT(1) : MBIT(2));
}

static void preemption_is_reported(void **state)
{
	limit(MBIT(1));
	script_establish();
	script_say(UP, RSVP_PATH, "0107 c613ff03 0000 0008 c613ff01|%s",
		   HOP_UP TIME ERO REQUEST PRIORITY("0606") SENDER TSPEC);
	assert_null(script_take(UP, RSVP_PATH_ERR));
	script_say(DOWN, RSVP_RESV, "0107 c613ff03 0000 0008 c613ff01|%s",
		   HOP_DOWN TIME SE FLOWSPEC FILTER LABEL("00000064"));
	assert_int_equal(error_in(UP, RSVP_PATH_ERR), 0x020005);
	assert_non_null(script_take(UP, RSVP_RESV_TEAR));
	script_expect(DOWN, RSVP_PATH_TEAR, PATH_TEAR_ON);
	assert_null(sim_lsp(&script_net->sim->nodes[1], 2000));
	assert_non_null(sim_lsp(&script_net->sim->nodes[1], 2001));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCRIPT_TEST(only_the_first_classtype_goes_on),
		SCRIPT_TEST(classtype_errors),
		SCRIPT_TEST(the_drafts_example),
		SCRIPT_TEST(exp_subobjects_and_the_empty_body),
		SCRIPT_TEST(bad_profiles_reserve_nothing),
		SCRIPT_TEST(the_drafts_scenario),
		SCRIPT_TEST(full_link_refuses_the_path),
		SCRIPT_TEST(failed_increase_keeps_the_reservation),
		{ "shared explicit", only_shared_explicit_shares, script_setup, script_teardown,
		  "" },
		{ "fixed filter", only_shared_explicit_shares, script_setup, script_teardown },
		SCRIPT_TEST(nothing_gets_round_a_class_limit),
		SCRIPT_TEST(preemption_is_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
