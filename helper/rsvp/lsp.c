// SPDX-License-Identifier: GPL-2.0
/* The table of LSPs, and how one begins and ends. */
#include <sys/param.h>

#include "lib/text.h"
#include "rsvp/reservation.h"

#define FNV_PRIME 0x100000001b3ULL

uint32_t rsvp_session_hash(const struct rsvp *rsvp, const struct rsvp_session *session)
{
	const uint8_t *byte = (const uint8_t *)session;
	uint64_t hash = rsvp->sessions.salt;
	size_t i;

	for (i = 0; i < sizeof(*session); i++)
		hash = (hash ^ byte[i]) * FNV_PRIME;
	return hash ^ hash >> 32;
}

struct rsvp_lsp *rsvp_session_next(const struct rsvp *rsvp, const struct rsvp_session *session,
				   const struct rsvp_lsp *prev)
{
	struct index_entry *entry = prev ? index_next(&prev->entry) :
					   index_find(&rsvp->sessions,
						      rsvp_session_hash(rsvp, session));

	for (; entry; entry = index_next(entry)) {
		struct rsvp_lsp *lsp = container_of(entry, struct rsvp_lsp, entry);

		if (!memcmp(&lsp->session, session, sizeof(*session)))
			return lsp;
	}
	return NULL;
}

struct rsvp_lsp *rsvp_lsp_find(const struct rsvp *rsvp, const struct rsvp_session *session,
			       const struct rsvp_sender *sender)
{
	struct rsvp_lsp *lsp = NULL;

	do
		lsp = rsvp_session_next(rsvp, session, lsp);
	while (lsp && memcmp(&lsp->sender, sender, sizeof(*sender)) != 0);
	return lsp;
}

struct rsvp_lsp *rsvp_lsp_named(const struct rsvp *rsvp, const struct rsvp_message *msg,
				const struct rsvp_object *sender)
{
	struct rsvp_session session = rsvp_session_read(&msg->first[CLASS_SESSION]);
	struct rsvp_sender key = rsvp_sender_read(sender);

	return sender->data ? rsvp_lsp_find(rsvp, &session, &key) : NULL;
}

bool rsvp_lsp_is_named(const struct rsvp_lsp *lsp, const struct rsvp_object *sender)
{
	struct rsvp_sender key = rsvp_sender_read(sender);

	return !sender->data || !memcmp(&lsp->sender, &key, sizeof(key));
}

static uint32_t slot_take(struct rsvp_slots *slots)
{
	if (slots->vacant_count)
		return slots->vacant[--slots->vacant_count];
	if (slots->count == slots->size) {
		slots->size = 2 * slots->size ?: 16;
		slots->lsps = xresize(slots->lsps, slots->size, sizeof(struct rsvp_lsp *));
		slots->vacant = xresize(slots->vacant, slots->size, sizeof(*slots->vacant));
	}
	return slots->count++;
}

static void slot_vacate(struct rsvp_slots *slots, uint32_t slot)
{
	slots->lsps[slot] = NULL;
	slots->vacant[slots->vacant_count++] = slot;
	if (slots->vacant_count < slots->count)
		return;
	free(slots->lsps);
	free(slots->vacant);
	*slots = (struct rsvp_slots){};
}

struct rsvp_error rsvp_lsp_create(struct rsvp *rsvp, const struct rsvp_session *session,
				  const struct rsvp_sender *sender, struct rsvp_lsp **made)
{
	struct rsvp_lsp *lsp = NULL;
	unsigned int senders = 0;

	while ((lsp = rsvp_session_next(rsvp, session, lsp)))
		senders++;
	if (senders == RSVP_MAX_SENDERS)
		return RSVP_ERROR(ERROR_SYSTEM, SYSTEM_SENDER_LIMIT);

	lsp = xalloc(session->kind == RSVP_KIND_LSP ? sizeof(*lsp) :
						      sizeof(struct rsvp_reservation));
	rsvp->reservations += session->kind != RSVP_KIND_LSP;
	lsp->rsvp = rsvp;
	lsp->session = *session;
	lsp->sender = *sender;
	lsp->since = rsvp_now(rsvp);
	lsp->up.out.type = RSVP_RESV;
	lsp->down.out.type = RSVP_PATH;
	lsp->label.key = LABEL_NONE;
	lsp->out_label = LABEL_NONE;
	lsp->old_label = LABEL_NONE;
	lsp->review = rsvp->review;
	lsp->slot = slot_take(&rsvp->slots);
	rsvp->slots.lsps[lsp->slot] = lsp;
	index_add(&rsvp->sessions, &lsp->entry, rsvp_session_hash(rsvp, session));
	*made = lsp;
	return RSVP_OK;
}

void rsvp_lsp_delete(struct rsvp_lsp *lsp, const struct rsvp_message *tear)
{
	struct rsvp *rsvp = lsp->rsvp;

	if (rsvp_is_reservation(lsp)) {
		rsvp_return_update(lsp, false);
		rsvp_call_path_gone(lsp);
		rsvp->reservations--;
	}
	rsvp_path_tear_send(lsp, tear);
	rsvp_resv_withdraw(lsp);
	rsvp_unbind(lsp);
	context_put(rsvp->router, lsp->context);
	rsvp_side_forget(&lsp->up);
	rsvp_side_forget(&lsp->down);
	rsvp_side_face(&lsp->up, NULL);
	rsvp_side_face(&lsp->down, NULL);
	timer_stop(&rsvp->router->clock, &lsp->timer);
	index_remove(&rsvp->sessions, &lsp->entry);
	slot_vacate(&rsvp->slots, lsp->slot);
	free(lsp);
}

static void lsp_log(const struct rsvp_lsp *lsp, const char *what, const char *why)
{
	struct rsvp_attribute attribute;
	struct rsvp_message path;

	if (rsvp_is_reservation(lsp)) {
		router_log_limited(lsp->rsvp->router, "the reservation from %s to %s %s: %s",
				   ADDR_TEXT(&lsp->sender.addr), ADDR_TEXT(&lsp->session.dst), what,
				   why);
		return;
	}
	rsvp_side_read(&lsp->up, &path);
	rsvp_attribute_read(&path.first[CLASS_SESSION_ATTRIBUTE], &attribute);
	router_log_limited(lsp->rsvp->router, "LSP %s from %s to %s %s: %s", QUOTED(attribute.name),
			   ADDR_TEXT(&lsp->sender.addr), ADDR_TEXT(&lsp->session.dst), what, why);
}

void rsvp_lsp_fail(struct rsvp_lsp *lsp, struct rsvp_error error, const char *why)
{
	const struct addr *id = &lsp->rsvp->router->config.id;
	struct rsvp_error_text text;

	why = why ?: rsvp_error_format(&text, error);
	if (lsp->head) {
		rsvp_head_down(lsp, rsvp_own_failure(error), id->family ? id : NULL, why);
		return;
	}
	if (!lsp->rsvp->stopping)
		lsp_log(lsp, "is given up here", why);
	rsvp_path_err_send(lsp, error);
	rsvp_resv_tear_send(lsp, NULL);
	rsvp_lsp_delete(lsp, NULL);
}

static bool is_due(const struct rsvp_lsp *lsp, uint64_t time)
{
	return time && time <= rsvp_now(lsp->rsvp);
}

static void lsp_due(struct timer *timer)
{
	struct rsvp_lsp *lsp = container_of(timer, struct rsvp_lsp, timer);

	if (is_due(lsp, lsp->up.expires)) {
		rsvp_neighbor_count(lsp->up.out.neighbor, COUNT_TIMEOUT);
		lsp_log(lsp, "has timed out", "the previous hop stopped refreshing it");
		rsvp_resv_tear_send(lsp, NULL);
		rsvp_lsp_delete(lsp, NULL);
		return;
	}
	if (is_due(lsp, lsp->down.expires)) {
		static const char why[] = "the next hop stopped refreshing the reservation";
		const struct rsvp_neighbor *neighbor = lsp->down.out.neighbor;

		rsvp_neighbor_count(neighbor, COUNT_TIMEOUT);
		if (lsp->head) {
			rsvp_head_down(lsp, TUNNEL_REFUSED, &neighbor->addr, why);
			return;
		}
		lsp_log(lsp, "has timed out", why);
		rsvp_resv_delete(lsp, NULL);
	}
	if (is_due(lsp, lsp->chores)) {
		lsp->chores = 0;
		if (lsp->label_sent)
			rsvp_old_label_free(lsp);
		rsvp_notices_send(lsp, lsp->notices);
	}
	rsvp_lsp_schedule(lsp);
}

/* A refresh does not move the timer. It fires early, finds nothing due, and is set again. */
void rsvp_lsp_schedule(struct rsvp_lsp *lsp)
{
	uint64_t up = lsp->up.expires ?: TIME_NEVER, down = lsp->down.expires ?: TIME_NEVER;
	uint64_t chores = lsp->chores ?: TIME_NEVER, due = MIN(MIN(up, down), chores);
	struct clock *clock = &lsp->rsvp->router->clock;

	if (due != TIME_NEVER && (!timer_is_running(&lsp->timer) || due < lsp->timer.due))
		timer_start(clock, &lsp->timer, MAX(due, clock->now) - clock->now, lsp_due);
}
