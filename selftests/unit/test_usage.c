// SPDX-License-Identifier: GPL-2.0
/* "te show": its lines, and a listing of claims that come and go meanwhile. */
#include "harness.h"
#include "sim.h"
#include "te/usage.h"

#define LINK 2
#define CLAIMS 50000
#define BUDGET 64

static struct sim *sim;
static struct router *router;
static struct claim *claims[CLAIMS];
/* By reader, how often each was printed. */
static uint8_t printed[2][CLAIMS];
static unsigned int reader, printed_now, last;

static void print_owner(struct claim *const *slot, struct printer *pr)
{
	printed[reader][slot - claims]++;
	printed_now++;
	last = slot - claims;
	print_number(pr, "owner", "", slot - claims);
}

static void admit(unsigned int i, struct demand demand)
{
	static const struct claim_ops ops = { .print = print_owner };

	demand.setup = demand.hold;
	assert_int_equal(claim_set(router, &claims[i],
				   &(struct claim_request){ &ops, LINK, demand }),
			 0);
}

static int start(void **state)
{
	sim = sim_create(2, 1);
	sim_connect(sim, 0, 1, 1);
	sim_start(&sim->nodes[0]);
	router = &sim->nodes[0].router;
	memset(printed, 0, sizeof(printed));
	return 0;
}

static int finish(void **state)
{
	for (unsigned int i = 0; i < CLAIMS; i++)
		claim_release(router, &claims[i]);
	sim_destroy(sim);
	return 0;
}

/* Under Russian Dolls, Class-Type 0 shares its constraint with 1 (RFC 4127 section 4). */
static void lines_on_a_terminal(void **state)
{
	static const char *const lines[] = {
		"[####################] link reserved 10Mbit unreserved 0bit",
		"[####################] class-type 0 reserved 9Mbit unreserved 0bit",
		"[....................] class-type 0 priority 0 reserved 0bit unreserved 10Mbit",
		"[....................] class-type 0 priority 2 reserved 0bit unreserved 9Mbit",
		"[####################] class-type 0 priority 7 reserved 9Mbit unreserved 0bit",
		"[####################] class-type 1 reserved 1Mbit unreserved 0bit",
		"[....................] class-type 1 priority 0 reserved 0bit unreserved 4Mbit",
		"[#####...............] class-type 1 priority 2 reserved 1Mbit unreserved 3Mbit",
		"[####################] class-type 1 priority 7 reserved 1Mbit unreserved 0bit",
		"[#####...............] te-class 3 class-type 1 priority 2 reserved 1Mbit unreserved 3Mbit",
		"[####################] psc ef reserved 1Mbit unreserved 0bit",
		"lsp 1 bandwidth 1Mbit psc ef:1Mbit class-type 1 priority 2 2",
		"lsp 0 bandwidth 9Mbit class-type 0 priority 7 7",
	};
	struct te_dev_conf conf = {
		"eth0", MBIT(10), { [1] = MBIT(4) }, .has_bc = BIT(1), .rdm = true
	};
	struct printer pr = { .terminal = true };
	char wanted[2048], *end = wanted;
	uint64_t cursor = 0;

	policy_dev_set(router, &conf);
	policy_class_set(router, 3, &(struct te_class_conf){ true, 1, 2 });
	admit(0, (struct demand){ MBIT(9), .hold = 7 });
	admit(1, (struct demand){
			 MBIT(1), { [MPLSDS_PSC_EF] = MBIT(1) }, .class_type = 1, .hold = 2 });

	capture_begin(&pr);
	usage_print_pools(router, LINK, &pr);
	assert_false(usage_print_claims(router, LINK, &pr, &cursor, BUDGET));
	for (unsigned int i = 0; i < ARRAY_SIZE(lines); i++)
		end += sprintf(end, "\n\t%s", lines[i]);
	assert_string_equal(capture_end(&pr), wanted);
}

/* The even claims stay. Odd ones go and come, most often right where the reader is. */
static void each_claim_that_stays_is_listed_once(void **state)
{
	struct printer pr = { .out = fopen("/dev/null", "w") };
	uint64_t cursors[2] = {}, seed = 1;
	bool more[2] = { true, true };

	for (unsigned int i = 0; i < CLAIMS; i++)
		admit(i, (struct demand){ 1, .hold = i / 1000 % 3 * 3 });
	while (more[0] || more[1]) {
		reader = more[0] ? more[1] && !random_below(&seed, 8) : 1;
		printed_now = 0;
		more[reader] = usage_print_claims(router, LINK, &pr, &cursors[reader],
						  BUDGET - random_below(&seed, 2));
		assert_in_range(printed_now, more[reader], BUDGET);
		if (last % 2)
			claim_release(router, &claims[last]);
		last = random_below(&seed, CLAIMS) | 1;
		admit(last, (struct demand){ 2, .hold = random_below(&seed, TE_PRIORITIES) });
	}
	fclose(pr.out);
	for (unsigned int i = 0; i < CLAIMS; i += 2)
		assert_true(printed[0][i] == 1 && printed[1][i] == 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(lines_on_a_terminal, start, finish),
		cmocka_unit_test_setup_teardown(each_claim_that_stays_is_listed_once, start,
						finish),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
