// SPDX-License-Identifier: GPL-2.0
/* What an admission and a release cost together, on a link with few LSPs and on one with many. */
#include <stdio.h>
#include <sys/param.h>
#include <time.h>

#include "te/router.h"

#define FEW 500
#define MANY 50000
#define ADMISSIONS 20000
#define ROUNDS 5
#define RATE 1000
#define TARGET 1.10

static struct link_load {
	int ifindex;
	unsigned int count;
	struct claim *claims[MANY];
} few = { 2, FEW }, many = { 3, MANY };

static struct router router;

static uint64_t cpu_time(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

/* Of every Class-Type and priority, and with two classes. */
static void admit(struct link_load *link, unsigned int i)
{
	struct claim_request request = { .ifindex = link->ifindex };

	request.demand = (struct demand){ RATE, {}, i % 8, i / 8 % 8, i / 8 % 8 };
	request.demand.shares[MPLSDS_PSC_DF] = RATE / 2;
	request.demand.shares[MPLSDS_PSC_EF] = RATE / 2;
	if (claim_set(&router, &link->claims[i], &request) ||
	    !TAILQ_EMPTY(&router.admission.lost)) {
		fputs("admission: an LSP was refused or preempted\n", stderr);
		exit(1);
	}
}

/* Until it is exactly full. */
static void fill(struct link_load *link)
{
	struct te_dev_conf conf = { .bandwidth = (uint64_t)link->count * RATE, .rdm = true };
	struct link_state state = { .ifindex = link->ifindex };

	snprintf(state.name, sizeof(state.name), "eth%d", link->ifindex);
	memcpy(conf.dev, state.name, sizeof(conf.dev));
	conf.has_bc = BIT(TE_CLASS_TYPES) - 1;
	for (unsigned int i = 0; i < TE_CLASS_TYPES; i++)
		conf.bc[i] = conf.bandwidth;
	link_set(&router, &state);
	policy_dev_set(&router, &conf);
	for (unsigned int i = 0; i < link->count; i++)
		admit(link, i);
}

static double measure(struct link_load *link)
{
	uint64_t start = cpu_time();

	for (unsigned int n = 0; n < ADMISSIONS; n++) {
		unsigned int i = router_random(&router) % link->count;

		claim_release(&router, &link->claims[i]);
		admit(link, i);
	}
	return (double)(cpu_time() - start) / ADMISSIONS;
}

int main(int argc, char **argv)
{
	double best[2] = { 1e18, 1e18 }, took[2];

	router_init(&router, &(struct router_ops){}, 0, 1);
	fill(&few);
	fill(&many);
	for (unsigned int round = 0; round < ROUNDS; round++) {
		took[0] = measure(&few);
		took[1] = measure(&many);
		best[0] = MIN(best[0], took[0]);
		best[1] = MIN(best[1], took[1]);
	}
	printf("%-14s %6.0f among %d, %6.0f among %d: ratio %.3f, target %.2f %s\n",
	       argc > 1 ? argv[1] : "nanoseconds", best[0], FEW, best[1], MANY, best[1] / best[0],
	       TARGET, best[1] <= TARGET * best[0] ? "met" : "MISSED");
	return 0;
}
