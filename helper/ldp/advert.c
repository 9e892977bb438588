// SPDX-License-Identifier: GPL-2.0
/*
 * The labels that this router gives to its peers.
 *
 * A peer that does not know the Diff-Serv TLV should ignore the Mapping (RFC 3270 section 6.5). FRR
 * complains, but takes the label in place of the plain one, and would send all of its traffic on an
 * EF L-LSP. So until a peer has shown that it knows the TLV, each Mapping or Withdraw of a context
 * is followed at once by the plain Mapping again: the last word is always the plain label, without
 * waiting for any complaint. Such a peer also releases each label that it replaces, and those
 * Releases cross the repeats. So an unsolicited label is withdrawn even if it seems to be released.
 */
#include "ldp/fec.h"

/* Section 3.5.7.1.4: a peer cannot ask for a context that it does not know of. */
#define REOFFER_TIME SECONDS(60)
/* A peer that has yet to release this many labels of a FEC is offered no more of their kind. */
#define MAX_WITHDRAWN_PLAIN 4
#define MAX_WITHDRAWN_CONTEXTS (2 * LDP_MAX_CONTEXTS)

static struct clock *advert_clock(const struct ldp_advert *advert)
{
	return &advert->session->ldp->router->clock;
}

struct ldp_advert *ldp_advert_create(struct ldp_fec *fec, struct ldp_session *session,
				     struct context *context)
{
	struct ldp_advert *advert = xalloc(sizeof(*advert));

	advert->fec = fec;
	advert->session = session;
	advert->context = context_hold(context);
	SLIST_INSERT_HEAD(&fec->adverts, advert, list);
	session->advert_count++;
	ldp_records_grew(session);
	return advert;
}

void ldp_advert_queue(struct ldp_advert *advert)
{
	if (advert->queued)
		return;
	advert->queued = true;
	TAILQ_INSERT_TAIL(&advert->session->owed_adverts, advert, queue);
	ldp_wake(advert->session);
}

static void advert_dequeue(struct ldp_advert *advert)
{
	if (advert->queued)
		TAILQ_REMOVE(&advert->session->owed_adverts, advert, queue);
	advert->queued = false;
}

/* Takes back a label that the peer has not been sent, or has finished with. */
static void advert_detach(struct ldp_advert *advert)
{
	advert_dequeue(advert);
	if (advert->lsp)
		ldp_lsp_put(advert->session->ldp, advert->lsp);
	advert->lsp = NULL;
}

void ldp_advert_free(struct ldp_advert *advert)
{
	advert_detach(advert);
	timer_stop(advert_clock(advert), &advert->timer);
	SLIST_REMOVE(&advert->fec->adverts, advert, ldp_advert, list);
	advert->session->advert_count--;
	if (advert->requested) {
		advert->session->requested_count--;
		ldp_map_unuse(advert->session, advert->context);
	}
	context_put(advert->session->ldp->router, advert->context);
	free(advert->attrs);
	free(advert);
}

static void advert_timeout(struct timer *timer)
{
	struct ldp_advert *advert = container_of(timer, struct ldp_advert, timer);
	struct ldp *ldp = advert->session->ldp;
	struct ldp_fec *fec = advert->fec;

	if (advert->state == LDP_ADVERT_WITHDRAWN) {
		ldp_advert_free(advert);
		ldp_fec_update(ldp, fec);
	} else {
		ldp_advert_queue(advert);
	}
}

/*
 * RFC 3270 section 6.4: the context goes in an unsolicited Mapping, and never in the answer to
 * *@request_id. The 1998 draft has it in both.
 */
static void mapping_send(struct ldp_advert *advert, const uint32_t *request_id)
{
	struct ldp_msg msg = ldp_label_msg(LDP_MAPPING, &advert->fec->prefix,
					   ldp_advert_label(advert));

	if (request_id) {
		msg.tlvs |= BIT(LDP_TLV_REQUEST_ID);
		msg.request_id = *request_id;
	}
	if (!request_id || advert->session->wu_1998)
		ldp_msg_set_context(&msg, advert->context);
	msg.rate = advert->rate;
	ldp_msg_set_attrs(&msg, advert->lsp->attrs);
	ldp_send(advert->session, &msg);
}

static void mappings_send(struct ldp_advert *advert)
{
	bool answer = advert->pending || !advert->unsolicited;

	if (answer)
		mapping_send(advert, &advert->request_id);
	if (advert->unsolicited && (!answer || advert->context))
		mapping_send(advert, NULL);
	advert->announced |= advert->unsolicited;
	advert->pending = false;
	advert->state = LDP_ADVERT_HELD;
}

void ldp_advert_grant(struct ldp_advert *advert)
{
	advert->rate = advert->wanted;
	if (advert->re_request_id)
		mapping_send(advert, &advert->re_request_id);
	advert->re_request_id = 0;
}

/* A Re-request is answered by the Withdraw, or has been overtaken by the Release. */
static void rate_forget(struct ldp_advert *advert)
{
	advert->rate = 0;
	advert->wanted = 0;
	advert->re_request_id = 0;
}

static void plain_repeat(const struct ldp_advert *after)
{
	struct ldp_advert *plain;

	SLIST_FOREACH(plain, &after->fec->adverts, list) {
		if (plain->session == after->session && !plain->context && plain->unsolicited &&
		    (plain->state == LDP_ADVERT_HELD || plain->state == LDP_ADVERT_RELEASED)) {
			advert_dequeue(plain);
			mappings_send(plain);
			return;
		}
	}
}

void ldp_advert_send(struct ldp_advert *advert)
{
	struct ldp_msg msg;

	advert_dequeue(advert);
	/* The peer has rejected the TLV since, and the sweep is on its way here. */
	if (advert->context && advert->state != LDP_ADVERT_WITHDRAWING && !advert->pending &&
	    advert->session->diffserv == LDP_DIFFSERV_NO)
		return;
	if (advert->state == LDP_ADVERT_WITHDRAWING) {
		msg = ldp_label_msg(LDP_WITHDRAW, &advert->fec->prefix, ldp_advert_label(advert));
		ldp_send(advert->session, &msg);
		advert->state = LDP_ADVERT_WITHDRAWN;
		timer_start(advert_clock(advert), &advert->timer, LDP_RELEASE_TIME, advert_timeout);
	} else {
		timer_stop(advert_clock(advert), &advert->timer);
		mappings_send(advert);
	}
	if (advert->context && advert->session->diffserv != LDP_DIFFSERV_YES)
		plain_repeat(advert);
}

/* A.1.4 */
void ldp_advert_released(struct ldp_advert *advert, uint32_t status)
{
	if (advert->state == LDP_ADVERT_WITHDRAWN || !advert->announced) {
		ldp_advert_free(advert);
		return;
	}
	advert->asked = advert->pending;
	/* After a loop the peer must hear of the next path. */
	if (advert->state != LDP_ADVERT_HELD || status == LDP_LOOP_DETECTED)
		return;
	advert->state = LDP_ADVERT_RELEASED;
	rate_forget(advert);
	if (advert->context)
		timer_start(advert_clock(advert), &advert->timer, REOFFER_TIME, advert_timeout);
}

/* FEC.1 and LMp.19. No context goes without the plain label. */
static bool is_unsolicited(const struct ldp_plan *plan, const struct ldp_want *want,
			   const struct ldp_session *session)
{
	return want && want->announce && want->viable && plan->wants[0].viable &&
	       !session->on_demand &&
	       session->families & ldp_family_bit(plan->fec->prefix.addr.family) &&
	       ldp_session_takes(session, want->context);
}

/* A.2.3 */
void ldp_advert_withdraw(struct ldp_advert *advert)
{
	if (advert->pending)
		ldp_advert_refuse(advert, LDP_NO_ROUTE);
	rate_forget(advert);
	advert->asked = false;
	advert->state = LDP_ADVERT_WITHDRAWING;
	timer_stop(advert_clock(advert), &advert->timer);
	ldp_advert_queue(advert);
}

/* An advert whose label the peer has. If the label changes, a new advert follows the Withdraw. */
static void sent_update(struct ldp_advert *advert)
{
	if (advert->lsp->retired || (!advert->unsolicited && (advert->announced || !advert->asked)))
		ldp_advert_withdraw(advert);
	else if (advert->pending || (advert->unsolicited && !advert->announced))
		ldp_advert_queue(advert);
}

/* A.2.1 */
static void new_update(const struct ldp_plan *plan, const struct ldp_want *want,
		       struct ldp_advert *advert)
{
	bool due = want && want->viable && advert->wanted <= advert->rate &&
		   (advert->pending || advert->unsolicited);

	if (advert->lsp && (advert->lsp->retired || !due))
		advert_detach(advert);
	if (due && !advert->lsp)
		advert->lsp = ldp_lsp_get(plan, advert);
	if (due && !advert->lsp && advert->pending)
		ldp_advert_refuse(advert, LDP_NO_LABELS);

	if (advert->lsp)
		ldp_advert_queue(advert);
	else if (!advert->pending)
		ldp_advert_free(advert);
}

static unsigned int requests_count(const struct ldp_fec *fec)
{
	const struct ldp_advert *advert;
	unsigned int count = 0;

	SLIST_FOREACH(advert, &fec->adverts, list) {
		/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): one that is freed leaves the list */
		count += advert->asked + !!advert->wanted;
	}
	return count;
}

static void advert_update(const struct ldp_plan *plan, struct ldp_advert *advert)
{
	const struct ldp_want *want = ldp_plan_want(plan, advert->context);
	uint32_t obstacle = advert->pending ? ldp_advert_obstacle(plan, advert) : LDP_OK;

	if (obstacle)
		ldp_advert_refuse(advert, obstacle);
	advert->unsolicited = !advert->rated && is_unsolicited(plan, want, advert->session);
	if (advert->state == LDP_ADVERT_NEW)
		new_update(plan, want, advert);
	else
		sent_update(advert);
}

/* Gives the context to the peers that should have it unasked, and do not. */
static void want_announce(const struct ldp_plan *plan, const struct ldp_want *want)
{
	unsigned int limit = want->context ? MAX_WITHDRAWN_CONTEXTS : MAX_WITHDRAWN_PLAIN;
	uint64_t mark = ++plan->ldp->mark;
	struct ldp_session *session;
	struct ldp_advert *advert;

	TAILQ_FOREACH(session, &plan->ldp->operational, list)
		session->withdrawn = 0;
	SLIST_FOREACH(advert, &plan->fec->adverts, list) {
		/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): one that is freed leaves the list */
		session = advert->session;
		if (advert->state < LDP_ADVERT_WITHDRAWING) {
			if (advert->context == want->context)
				session->mark = mark;
		} else if (!advert->context == !want->context && ++session->withdrawn == limit) {
			session->mark = mark;
		}
	}
	TAILQ_FOREACH(session, &plan->ldp->operational, list) {
		if (session->mark != mark && is_unsolicited(plan, want, session))
			advert_update(plan, ldp_advert_create(plan->fec, session, want->context));
	}
}

bool ldp_adverts_update(const struct ldp_plan *plan)
{
	unsigned int i, asked = requests_count(plan->fec);
	struct ldp_advert *advert, *next;

	/* A Withdraw is queued before the Mapping that replaces it. */
	for (advert = SLIST_FIRST(&plan->fec->adverts); advert; advert = next) {
		next = SLIST_NEXT(advert, list);
		if (advert->state == LDP_ADVERT_HELD || advert->state == LDP_ADVERT_RELEASED)
			advert_update(plan, advert);
	}
	for (advert = SLIST_FIRST(&plan->fec->adverts); advert; advert = next) {
		next = SLIST_NEXT(advert, list);
		if (advert->state == LDP_ADVERT_NEW)
			advert_update(plan, advert);
	}
	/* Labels may have run out at the plain one. */
	for (i = 0; i < plan->want_count && (!i || ldp_lsp_find(plan->fec, NULL)); i++)
		want_announce(plan, &plan->wants[i]);
	return requests_count(plan->fec) != asked;
}
