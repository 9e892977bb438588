/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Admission control, for every protocol. An LSP holds bandwidth on its outgoing link by a claim.
 * Claims are kept on links that have no limits too, so that limits can be set at any time.
 */
#ifndef MPLSDS_TE_ADMISSION_H
#define MPLSDS_TE_ADMISSION_H

#include <sys/queue.h>

#include "te/policy.h"
#include "te/timer.h"

struct claim;

enum claim_loss {
	CLAIM_PREEMPTED = 1,
	CLAIM_OVER_LIMIT, /* a limit was lowered */
};

/**
 * struct claim_ops - the owner, who is known by where it keeps its pointer to the claim
 * @lost: the claim is gone, and *@slot is NULL. This is called from a timer, never from an
 *	admission, so the owner may do anything.
 * @print: fields that say which LSP it is, for "te show"
 */
struct claim_ops {
	void (*lost)(struct claim **slot, enum claim_loss loss);
	void (*print)(struct claim *const *slot, struct printer *pr);
};

/**
 * struct claim_request - see claim_set()
 * @ops: the owner's
 * @ifindex: the link; or below 0, the &aggregate.place of a tunnel
 * @demand: see there
 * @partner: a claim to share bandwidth with, and so with all of its partners; or NULL. Together
 *	they count as the largest of them, and none preempts another. The protocol keeps them few.
 */
struct claim_request {
	const struct claim_ops *ops;
	int ifindex;
	struct demand demand;
	struct claim *partner;
};

TAILQ_HEAD(claim_list, claim);

struct admission {
	struct ledger *ledgers;
	struct claim_list lost;
	struct timer notify;
};

/*
 * Makes a claim in *@slot, in place of any that is there, and preempts what it must. Returns
 * POOL_NONE, or a pool that is short, and then nothing has changed. The link is named before any
 * other pool. A demand for nothing always succeeds, and leaves *@slot NULL. A claim that is lost
 * stays so, with no error, since its owner is about to be told why.
 */
unsigned int claim_set(struct router *router, struct claim **slot,
		       const struct claim_request *request);
/* What claim_set() would return, with @own in the slot. */
unsigned int claim_try(const struct router *router, const struct claim *own,
		       const struct claim_request *request);
/* The largest total that it would admit, for a demand that demand_set_rate() has made. */
uint64_t claim_room(const struct router *router, const struct claim *own,
		    const struct claim_request *request);
/* Does nothing if *@slot is NULL. */
void claim_release(struct router *router, struct claim **slot);
/* Whether @claim, which may be NULL, holds bandwidth on that link. */
bool claim_is_on(const struct claim *claim, int ifindex);
const char *claim_loss_text(enum claim_loss loss);

/* What claims with that holding priority, or a higher one, have of a pool. */
uint64_t admission_reserved(const struct router *router, int ifindex, unsigned int pool,
			    unsigned int priority);
/* "Unreserved TE-Class" of RFC 4124 section 11.1; POOL_UNLIMITED on a link without limits. */
uint64_t admission_unreserved(const struct router *router, int ifindex, unsigned int class_type,
			      unsigned int priority);
/* For policy.c and link.c: the link may have new limits. */
void admission_enforce(struct router *router, int ifindex);

#endif /* MPLSDS_TE_ADMISSION_H */
