// SPDX-License-Identifier: GPL-2.0
/* The life of a session: the state machine of section 2.5.4, and its timers. */
#include "ldp/fec.h"

#define OPEN_TIME SECONDS(15)

enum event {
	EVENT_CONNECTED,
	EVENT_INITIALIZATION,
	EVENT_KEEPALIVE,
	EVENT_FATAL,
	EVENT_OTHER,
	EVENT_TIMEOUT,
	EVENTS
};

/* Returns LDP_OK, or the status with which to close. @msg is NULL if the event is not a message. */
typedef uint32_t action_fn(struct ldp_session *session, const struct ldp_msg *msg);

static timer_fn hold_expired;

static void session_move(struct ldp_session *session, struct ldp_sessions *to)
{
	struct ldp *ldp = session->ldp;

	if (session->state == LDP_OPERATIONAL)
		TAILQ_REMOVE(&ldp->operational, session, list);
	else
		TAILQ_REMOVE(&ldp->opening, session, list);
	TAILQ_INSERT_TAIL(to, session, list);
}

void ldp_sessions_reap(struct ldp *ldp)
{
	struct ldp_session *session, *next;

	for (session = TAILQ_FIRST(&ldp->closed); session; session = next) {
		next = TAILQ_NEXT(session, list);
		if (session->binding_count || session->advert_count || session->cr.count)
			continue;
		TAILQ_REMOVE(&ldp->closed, session, list);
		ldp_addresses_free(session);
		free(session->in.data);
		free(session->out.data);
		free(session);
	}
}

static void reap(struct timer *timer)
{
	ldp_sessions_reap(container_of(timer, struct ldp, reaper));
}

/* @how and @why make the reason. @notified: a notification went one way or the other. */
static void session_end(struct ldp_session *session, const char *how, const char *why,
			bool notified)
{
	bool was_up = session->state == LDP_OPERATIONAL;
	struct ldp_peer *peer = session->peer;
	struct ldp *ldp = session->ldp;
	struct clock *clock = &ldp->router->clock;
	size_t left = ldp_buffer_len(&session->out);

	if (peer)
		router_log_limited(ldp->router, "ldp: session with %s %s: %s%s",
				   LDP_ID_TEXT(&peer->id), was_up ? "is down" : "failed", how, why);
	else
		router_log_limited(ldp->router, "ldp: connection from %s closed: %s%s",
				   ADDR_TEXT(&session->ends.remote), how, why);
	if (session->socket)
		ldp->ops->close(session->socket,
				left ? session->out.data + session->out.start : NULL, left);
	session_move(session, &ldp->closed);
	session->state = LDP_CLOSED;
	session->socket = NULL;
	session->peer = NULL;
	timer_stop(clock, &session->hold);
	timer_stop(clock, &session->keepalive);
	timer_stop(clock, &session->resume);
	timer_stop(clock, &session->famine);
	timer_stop(clock, &session->cr.probe);
	timer_start(clock, &ldp->reaper, 0, reap);
	if (was_up) {
		ldp->counters[LDP_COUNT_SESSIONS_CLOSED]++;
		ldp_sweep(ldp);
	}
	if (!peer)
		return;

	snprintf(peer->error, sizeof(peer->error), "%s%s", how, why);
	peer->session = NULL;
	if (was_up && clock->now - session->since > OPEN_TIME)
		peer->backoff = 0;
	ldp_peer_retry(peer, notified && !was_up);
	ldp_sessions_match(ldp);
}

static void session_fail(struct ldp_session *session, uint32_t status, const struct ldp_msg *cause)
{
	bool connected = session->state != LDP_CONNECTING;

	if (connected)
		ldp_notify(session, status, cause);
	session_end(session, connected ? "sent " : "", LDP_STATUS_TEXT(status), connected);
}

void ldp_session_close(struct ldp_session *session, uint32_t status)
{
	session_fail(session, status, NULL);
}

void ldp_session_lost(struct ldp_session *session, const char *reason)
{
	session_end(session, "", reason, false);
}

void ldp_sessions_close(struct ldp *ldp)
{
	while (!TAILQ_EMPTY(&ldp->opening))
		ldp_session_close(TAILQ_FIRST(&ldp->opening), LDP_SHUTDOWN);
	while (!TAILQ_EMPTY(&ldp->operational))
		ldp_session_close(TAILQ_FIRST(&ldp->operational), LDP_SHUTDOWN);
}

void ldp_keepalive_send(struct ldp_session *session)
{
	struct ldp_msg msg = { .type = LDP_KEEPALIVE };

	/* Whatever still waits to be sent will do as well. */
	if (session->state != LDP_OPERATIONAL || !ldp_buffer_len(&session->out))
		ldp_send(session, &msg);
}

/* Section 2.5.6 */
static void keepalive_due(struct timer *timer)
{
	struct ldp_session *session = container_of(timer, struct ldp_session, keepalive);

	ldp_keepalive_send(session);
	timer_start(&session->ldp->router->clock, timer, SECONDS(session->keepalive_time) / 3,
		    keepalive_due);
}

void ldp_session_heard(struct ldp_session *session)
{
	timer_start(&session->ldp->router->clock, &session->hold, SECONDS(session->keepalive_time),
		    hold_expired);
}

static uint32_t send_init(struct ldp_session *session, const struct ldp_msg *msg)
{
	ldp_init_send(session);
	return LDP_OK;
}

static uint32_t accept_init(struct ldp_session *session, const struct ldp_msg *msg)
{
	uint32_t status = ldp_init_receive(session, msg);

	if (status)
		return status;
	if (!session->active)
		ldp_init_send(session);
	ldp_keepalive_send(session);
	return LDP_OK;
}

static uint32_t become_operational(struct ldp_session *session, const struct ldp_msg *msg)
{
	struct ldp *ldp = session->ldp;

	session_move(session, &ldp->operational);
	session->since = ldp->router->clock.now;
	session->addresses_owed = true;
	ldp->counters[LDP_COUNT_SESSIONS_OPENED]++;
	router_log_limited(ldp->router, "ldp: session with %s is up", LDP_ID_TEXT(&session->id));
	ldp_session_heard(session);
	timer_start(&ldp->router->clock, &session->keepalive, SECONDS(session->keepalive_time) / 3,
		    keepalive_due);
	ldp_wake(session);
	ldp_sweep(ldp);
	return LDP_OK;
}

static uint32_t dispatch(struct ldp_session *session, const struct ldp_msg *msg)
{
	ldp_dispatch(session, msg);
	return LDP_OK;
}

/* Section 3.5.1.1. Only a Shutdown is answered. */
static uint32_t obey_fatal(struct ldp_session *session, const struct ldp_msg *msg)
{
	uint32_t status = msg->status.code & LDP_STATUS_MASK;

	if (status == LDP_SHUTDOWN)
		ldp_notify(session, LDP_SHUTDOWN, NULL);
	session_end(session, "received ", LDP_STATUS_TEXT(status), true);
	return LDP_OK;
}

static uint32_t nak(struct ldp_session *session, const struct ldp_msg *msg)
{
	return LDP_SHUTDOWN;
}

static uint32_t no_answer(struct ldp_session *session, const struct ldp_msg *msg)
{
	ldp_session_lost(session,
			 "no answer to TCP; do the keys agree, and is there a route back?");
	return LDP_OK;
}

static uint32_t time_out(struct ldp_session *session, const struct ldp_msg *msg)
{
	if (session->peer)
		return LDP_KEEPALIVE_EXPIRED;
	session->ldp->counters[LDP_COUNT_NO_HELLO]++;
	return LDP_NO_HELLO;
}

/* Section 2.5.4. The active side passes through INITIALIZED at once. */
static const struct transition {
	action_fn *action;
	enum ldp_state next;
} transitions[LDP_CLOSED][EVENTS] = {
	[LDP_CONNECTING][EVENT_CONNECTED] = { send_init, LDP_OPENSENT },
	[LDP_CONNECTING][EVENT_TIMEOUT] = { no_answer, LDP_CLOSED },

	[LDP_INITIALIZED][EVENT_INITIALIZATION] = { accept_init, LDP_OPENREC },
	[LDP_INITIALIZED][EVENT_KEEPALIVE] = { nak, LDP_CLOSED },
	[LDP_INITIALIZED][EVENT_FATAL] = { obey_fatal, LDP_CLOSED },
	[LDP_INITIALIZED][EVENT_OTHER] = { nak, LDP_CLOSED },
	[LDP_INITIALIZED][EVENT_TIMEOUT] = { time_out, LDP_CLOSED },

	[LDP_OPENSENT][EVENT_INITIALIZATION] = { accept_init, LDP_OPENREC },
	[LDP_OPENSENT][EVENT_KEEPALIVE] = { nak, LDP_CLOSED },
	[LDP_OPENSENT][EVENT_FATAL] = { obey_fatal, LDP_CLOSED },
	[LDP_OPENSENT][EVENT_OTHER] = { nak, LDP_CLOSED },
	[LDP_OPENSENT][EVENT_TIMEOUT] = { time_out, LDP_CLOSED },

	[LDP_OPENREC][EVENT_INITIALIZATION] = { nak, LDP_CLOSED },
	[LDP_OPENREC][EVENT_KEEPALIVE] = { become_operational, LDP_OPERATIONAL },
	[LDP_OPENREC][EVENT_FATAL] = { obey_fatal, LDP_CLOSED },
	[LDP_OPENREC][EVENT_OTHER] = { nak, LDP_CLOSED },
	[LDP_OPENREC][EVENT_TIMEOUT] = { time_out, LDP_CLOSED },

	[LDP_OPERATIONAL][EVENT_INITIALIZATION] = { dispatch, LDP_OPERATIONAL },
	[LDP_OPERATIONAL][EVENT_KEEPALIVE] = { dispatch, LDP_OPERATIONAL },
	[LDP_OPERATIONAL][EVENT_FATAL] = { obey_fatal, LDP_CLOSED },
	[LDP_OPERATIONAL][EVENT_OTHER] = { dispatch, LDP_OPERATIONAL },
	[LDP_OPERATIONAL][EVENT_TIMEOUT] = { time_out, LDP_CLOSED },
};

static void session_event(struct ldp_session *session, enum event event, const struct ldp_msg *msg)
{
	const struct transition *transition = &transitions[session->state][event];
	uint32_t status;

	if (!transition->action)
		return;
	status = transition->action(session, msg);
	if (status)
		session_fail(session, status, msg);
	else
		session->state = transition->next;
}

static void hold_expired(struct timer *timer)
{
	session_event(container_of(timer, struct ldp_session, hold), EVENT_TIMEOUT, NULL);
}

void ldp_session_connected(struct ldp_session *session)
{
	session_event(session, EVENT_CONNECTED, NULL);
}

/* Before the session is operational, even a fault that is not fatal ends it (section 2.5.3). */
void ldp_session_fault(struct ldp_session *session, uint32_t status, const struct ldp_msg *msg)
{
	session->ldp->counters[LDP_COUNT_BAD_MESSAGE]++;
	if (ldp_status_is_fatal(status)) {
		session_fail(session, status, msg);
		return;
	}
	router_log_limited(session->ldp->router, "ldp: message 0x%04x from %s ignored: %s",
			   msg->type, LDP_ID_TEXT(&session->id), LDP_STATUS_TEXT(status));
	ldp_notify(session, status, msg);
	if (session->state != LDP_OPERATIONAL)
		session_event(session, EVENT_OTHER, NULL);
}

/* The status for a message about a label of another kind than the session has agreed on. */
static uint32_t label_form_check(const struct ldp_session *session, const struct ldp_msg *msg)
{
	if (!ldp_has(msg, LDP_TLV_LABEL) || msg->type < LDP_MAPPING ||
	    msg->label_form == ldp_label_form_of(&session->space.labels))
		return LDP_OK;
	return ldp_is_circuit(session) ? LDP_MALFORMED_TLV : LDP_UNKNOWN_TLV;
}

void ldp_session_receive(struct ldp_session *session, const struct ldp_msg *msg, uint32_t status)
{
	int kind = ldp_msg_kind(msg->type);

	if (kind >= 0)
		session->received[kind]++;
	status = status ?: label_form_check(session, msg);
	/* The peer is closing, whatever else its message holds. */
	if (msg->type == LDP_NOTIFICATION && msg->status.code & LDP_STATUS_FATAL)
		session_event(session, EVENT_FATAL, msg);
	else if (status)
		ldp_session_fault(session, status, msg);
	else if (kind < 0) /* It has the U bit (section 3.5.1.2.1). */
		session->ldp->counters[LDP_COUNT_IGNORED]++;
	else if (msg->type == LDP_INITIALIZATION)
		session_event(session, EVENT_INITIALIZATION, msg);
	else
		session_event(session, msg->type == LDP_KEEPALIVE ? EVENT_KEEPALIVE : EVENT_OTHER,
			      msg);
}

struct ldp_session *ldp_session_create(struct ldp *ldp, const struct ldp_ends *ends, bool active)
{
	struct ldp_session *session = xalloc(sizeof(*session));

	session->ldp = ldp;
	session->ends = *ends;
	session->active = active;
	session->state = active ? LDP_CONNECTING : LDP_INITIALIZED;
	session->since = ldp->router->clock.now;
	session->max_pdu = LDP_MAX_PDU_LENGTH;
	TAILQ_INIT(&session->owed_adverts);
	TAILQ_INIT(&session->owed_requests);
	TAILQ_INIT(&session->cr.owed);
	TAILQ_INIT(&session->cr.sides);
	TAILQ_INSERT_TAIL(&ldp->opening, session, list);
	timer_start(&ldp->router->clock, &session->hold, OPEN_TIME, hold_expired);
	return session;
}
