// SPDX-License-Identifier: GPL-2.0
/* What one peer can make the router hold or do, and the order in which labels change hands. */
#include "ldp/lsr.h"
#include "ldp_rig.h"

#define L100 LABEL("00000064")
#define WILDCARD_RELEASE "0403 0009 00000077" FEC_WILDCARD
#define ALLOCATION_FAILURE "01000005"

/* Returns how many labels were withdrawn from up. */
static unsigned int flap(struct rig *rig, const char *context)
{
	char mapping[128];

	snprintf(mapping, sizeof(mapping), FEC_DOWN LABEL("00000065") "%s", context);
	for (int i = 0; i < 100; i++) {
		rig_send(&rig->down, MAPPING, mapping);
		rig_send(&rig->down, WITHDRAW, FEC_DOWN LABEL("00000065"));
	}
	rig_send(&rig->down, MAPPING, mapping);
	return rig_drain(&rig->up, WITHDRAW);
}

static void test_a_peer_that_releases_nothing_is_offered_no_more(void **state)
{
	struct rig *rig = rig_create();

	rig->config.ordered = true;
	rig_opened(rig, false);
	assert_int_equal(flap(rig, ""), 4);
	rig_send(&rig->up, RELEASE, FEC_DOWN);
	rig_expect(&rig->up, MAPPING, FEC_DOWN ANY_LABEL);
	rig_destroy(rig);

	rig = rig_opened(rig_create(), false);
	rig_send(&rig->down, MAPPING, FEC_DOWN L100);
	assert_int_equal(flap(rig, TLV_EF), 64);
	rig_destroy(rig);
}

static void test_requests_count_against_max_bindings(void **state)
{
	struct rig *rig = rig_create();
	uint32_t label;

	rig->config.max_bindings = 1;
	rig_opened(rig, true);
	rig_drain(&rig->up, 0);
	rig_send_id(&rig->up, REQUEST, 1, FEC_OWN TLV_EF);
	rig_expect(&rig->up, MAPPING, FEC_OWN ANY_LABEL REQUEST_ID("00000001"));
	label = rig->up.label;
	rig_send_id(&rig->up, REQUEST, 2, FEC_OWN TLV_AF1);
	rig_expect(&rig->up, NOTIFICATION, STATUS(ALLOCATION_FAILURE, "00000002 0401"));
	assert_int_equal(ldp_test_stat(rig->ldp, "binding_limit"), 1);

	rig_reply(&rig->up, RELEASE, FEC_OWN "0200 0004", label, "");
	rig_send_id(&rig->up, REQUEST, 3, FEC_OWN TLV_AF1);
	rig_expect(&rig->up, MAPPING, FEC_OWN ANY_LABEL REQUEST_ID("00000003"));
	rig_destroy(rig);
}

/* Map number @n gives each of the eight EXPs DF, EF or AF11. */
static void map_send(struct rig_peer *peer, uint16_t type, const char *before, unsigned int n)
{
	static const unsigned int phbids[] = { 0x0000, 0xb800, 0x2800 };
	char tlvs[256];
	int used = snprintf(tlvs, sizeof(tlvs), "%s 0901 0024 00000008", before);

	for (unsigned int exp = 0; exp < 8; exp++, n /= 3)
		used += snprintf(tlvs + used, sizeof(tlvs) - used, "%04x%04x", exp, phbids[n % 3]);
	rig_send(peer, type, tlvs);
}

static void test_one_peer_cannot_take_every_map(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);
	char fec[64];

	for (unsigned int i = 0; i < 256; i++) {
		snprintf(fec, sizeof(fec), "0100 0008 02 0001 20 c61309%02x" L100, i);
		map_send(&rig->down, MAPPING, fec, i);
	}
	map_send(&rig->down, MAPPING, FEC_UP L100, 0);
	rig_expect_nothing(&rig->down);
	map_send(&rig->down, MAPPING, FEC_OWN L100, 256);
	rig_expect(&rig->down, RELEASE, FEC_OWN L100 RELEASE_STATUS(ALLOCATION_FAILURE));
	map_send(&rig->down, REQUEST, FEC_OWN, 256);
	rig_expect(&rig->down, NOTIFICATION, STATUS(ALLOCATION_FAILURE, "00000077 0401"));
	map_send(&rig->up, MAPPING, FEC_OWN L100, 256);
	rig_expect_nothing(&rig->up);

	rig_send(&rig->down, WITHDRAW, FEC_UNROUTED);
	rig_drain(&rig->down, 0);
	map_send(&rig->down, MAPPING, FEC_OWN L100, 256);
	assert_int_equal(rig_drain(&rig->down, RELEASE), 0);
	rig_destroy(rig);
}

static uint32_t label_out(struct rig *rig, uint8_t psc)
{
	struct addr down = sim_id(2, AF_INET);

	return sim_trace(rig->node, &down, psc).labels[0];
}

/* A.1.5 */
static void test_a_wildcard_is_released_only_when_out_of_use(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);
	uint8_t bytes[RIG_MAX_BYTES];
	const void *data;

	rig_send(&rig->down, MAPPING, FEC_DOWN L100);
	ldp_session_input(rig->down.session, bytes,
			  rig_pdu(bytes, &rig->down, WITHDRAW, 1, FEC_WILDCARD));
	assert_int_equal(label_out(rig, MPLSDS_PSC_DF), 100);
	assert_int_equal(ldp_session_output(rig->down.session, &data), 0);
	rig_run(rig, 10);
	assert_int_equal(label_out(rig, MPLSDS_PSC_DF), LABEL_NONE);
	rig_expect(&rig->down, RELEASE, FEC_WILDCARD);
	rig_destroy(rig);
}

static void test_a_label_has_one_context(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);

	rig_send(&rig->down, MAPPING, FEC_DOWN L100);
	rig_send(&rig->down, MAPPING, FEC_DOWN L100 TLV_EF);
	assert_int_equal(label_out(rig, MPLSDS_PSC_EF), 100);
	assert_int_equal(label_out(rig, MPLSDS_PSC_DF), LABEL_NONE);
	assert_int_equal(rig_drain(&rig->down, RELEASE), 0);
	rig_destroy(rig);
}

static void test_a_withdraw_at_the_limit_visits_no_other_fec(void **state)
{
	struct rig *rig = rig_create();
	uint64_t sweeps;

	rig->config.max_bindings = 1;
	rig_opened(rig, false);
	sweeps = rig->ldp->sweep.started;
	rig_send(&rig->down, MAPPING, FEC_DOWN L100);
	rig_send(&rig->down, WITHDRAW, FEC_DOWN L100);
	assert_int_equal(rig->ldp->sweep.started, sweeps);
	rig_destroy(rig);
}

/* Each wildcard takes a millisecond here, and the KeepAlive time is 180 s. */
static void test_time_spent_on_wildcards_is_not_silence(void **state)
{
	struct rig *rig = rig_opened(rig_create(), false);
	uint8_t bytes[RIG_MAX_BYTES];
	size_t len = rig_hex(bytes, "0001 051a c613ff03 0000");

	for (int i = 0; i < 100; i++)
		len += rig_hex(bytes + len, WILDCARD_RELEASE);
	rig_input(&rig->down, bytes, len);
	rig_run(rig, SECONDS(180));
	assert_non_null(rig->down.session);
	rig_run(rig, SECONDS(1));
	assert_null(rig->down.session);
	rig_destroy(rig);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_peer_that_releases_nothing_is_offered_no_more),
		cmocka_unit_test(test_requests_count_against_max_bindings),
		cmocka_unit_test(test_one_peer_cannot_take_every_map),
		cmocka_unit_test(test_a_wildcard_is_released_only_when_out_of_use),
		cmocka_unit_test(test_a_label_has_one_context),
		cmocka_unit_test(test_a_withdraw_at_the_limit_visits_no_other_fec),
		cmocka_unit_test(test_time_spent_on_wildcards_is_not_silence),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
