/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What is reserved on one link, as running sums, so that a decision never looks at the claims.
 * Only helper/te/ includes this.
 */
#ifndef MPLSDS_TE_LEDGER_H
#define MPLSDS_TE_LEDGER_H

#include "te/router.h"

/* [p][pool] is what claims with a holding priority from 0 to p have of the pool. */
struct sums {
	uint64_t of[TE_PRIORITIES][POOL_COUNT];
};

/**
 * struct claim - a demand that has been admitted
 * @list: in its ledger, by @hold; or once lost, in &admission.lost
 * @ledger: NULL once it is lost
 * @partner: the next in a ring of those that share bandwidth, or itself
 * @next_victim: while a preemption is worked out
 * @ops: the owner's
 * @slot: likewise
 * @serial: from 1, rising in its ledger
 * @total: as in &struct demand
 * @pscs: a bit for each PSC that has a share
 * @class_type: as in &struct demand
 * @setup: likewise
 * @hold: likewise
 * @loss: an &enum claim_loss, once it is lost
 * @counted: it is in the ledger's sums
 * @shares: of @pscs, in order
 */
struct claim {
	TAILQ_ENTRY(claim) list;
	struct ledger *ledger;
	struct claim *partner;
	struct claim *next_victim;
	const struct claim_ops *ops;
	struct claim **slot;
	uint64_t serial;
	uint64_t total;
	uint16_t pscs;
	uint8_t class_type;
	uint8_t setup;
	uint8_t hold;
	uint8_t loss;
	bool counted;
	uint64_t shares[];
};

/*
 * It exists while it has claims. @claims are by holding priority, the newest first. @bookmark is
 * where the last listing of them stopped, or NULL.
 */
struct ledger {
	int ifindex;
	unsigned int count;
	struct claim_list claims[TE_PRIORITIES];
	struct claim *bookmark;
	uint64_t serial;
	struct sums sums;
	UT_hash_handle hh;
};

/* NULL while nothing is reserved there. */
struct ledger *ledger_find(const struct router *router, int ifindex);
/* Makes a claim that counts, in the ring of @partner unless that is NULL. */
struct claim *ledger_enter(struct router *router, const struct claim_request *request,
			   struct claim *partner);
/* Takes it out of its ledger, which may go too, but does not free it. */
void ledger_strike(struct router *router, struct claim *claim);
/* Takes it out of the sums, or puts it back. */
void claim_count(struct claim *claim, bool counted);

struct demand claim_demand(const struct claim *claim);
/* Fills in what it takes from each of POOL_COUNT pools. */
void demand_load(const struct demand *demand, uint64_t *load);
/* What the ring of @claim adds to its ledger's sums. @claim may be NULL. */
void ring_sums(const struct claim *claim, struct sums *sums);
bool ring_has(const struct claim *ring, const struct claim *claim);

#endif /* MPLSDS_TE_LEDGER_H */
