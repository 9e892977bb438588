// SPDX-License-Identifier: GPL-2.0
/*
 * A session's two byte streams.
 *
 * What the tables owe a peer stays in the tables until the output buffer is empty. Only answers,
 * such as Releases and Notifications, pile up there, and once they pass an allowance the peer is
 * not read any more. The allowance grows with the session's share of the tables: if it did not, two
 * routers that withdraw everything at the same moment would each wait for the other to read.
 */
#include "ldp/cr.h"

#define BATCH_SIZE 32768
#define BACKLOG_BASE BIT(20)
#define BACKLOG_PER_RECORD 64
/* Of a TLV that is shown to the peer again. It fits the smallest PDU that can be negotiated. */
#define MAX_RETURNED 192

/* Makes room for @len more bytes, and returns where they go. */
static uint8_t *buffer_reserve(struct ldp_buffer *buffer, size_t len)
{
	size_t used = ldp_buffer_len(buffer);

	if (buffer->size - buffer->end >= len)
		return buffer->data + buffer->end;
	if (used)
		memmove(buffer->data, buffer->data + buffer->start, used);
	buffer->start = 0;
	buffer->end = used;
	if (buffer->size < 2 * used + len) {
		buffer->size = 2 * used + len;
		buffer->data = xresize(buffer->data, buffer->size, 1);
	}
	return buffer->data + used;
}

/* An idle session holds no buffer. */
static void buffer_trim(struct ldp_buffer *buffer)
{
	if (ldp_buffer_len(buffer))
		return;
	free(buffer->data);
	*buffer = (struct ldp_buffer){};
}

void ldp_wake(struct ldp_session *session)
{
	if (session->awake || !session->socket)
		return;
	session->awake = true;
	session->ldp->ops->wake(session->socket);
}

/* Adds @msg to the last PDU of the output, which has @used bytes; to a new one if that is 0. */
static bool message_append(struct ldp_session *session, const struct ldp_msg *msg, size_t used)
{
	struct wire_out out = wire_writer(buffer_reserve(&session->out, session->max_pdu) - used,
					  session->max_pdu);
	const struct ldp_id id = ldp_own_id(session->ldp, &session->space);

	out.len = used;
	if (!used)
		ldp_header_write(&out, &id);
	ldp_msg_write(&out, msg);
	if (out.failed)
		return false;
	ldp_header_finish(&out, 0);
	session->out.end += out.len - used;
	session->pdu_size = out.len;
	return true;
}

void ldp_send(struct ldp_session *session, struct ldp_msg *msg)
{
	if (session->state == LDP_CLOSED)
		return;
	msg->wu_1998 = session->wu_1998;
	msg->label_form = ldp_label_form_of(&session->space.labels);
	/* 0 means no message. */
	msg->id = ++session->ldp->msg_id ?: ++session->ldp->msg_id;
	if (!message_append(session, msg, session->pdu_size) && !message_append(session, msg, 0)) {
		/* Only attributes can outgrow a small PDU. The hop count still finds a loop. */
		msg->tlvs &= ~BIT(LDP_TLV_PATH);
		msg->opaque_size = 0;
		message_append(session, msg, 0);
	}
	session->sent[ldp_msg_kind(msg->type)]++;
	session->sent_diffserv |= msg->type != LDP_NOTIFICATION && !ldp_is_cr(msg) &&
				  ldp_has(msg, LDP_TLV_DIFFSERV);
	/* FRR throws away what follows an unknown FEC in its PDU. */
	if (ldp_is_cr(msg) && !session->cr.supported)
		session->pdu_size = 0;
	ldp_wake(session);
}

void ldp_notify(struct ldp_session *session, uint32_t status, const struct ldp_msg *cause)
{
	struct ldp_msg msg = { .type = LDP_NOTIFICATION };

	ldp_msg_set_status(&msg, status, cause);
	/* RFC 5561 section 8 */
	if (cause && cause->culprit.left && cause->culprit.left <= MAX_RETURNED) {
		msg.tlvs |= BIT(LDP_TLV_RETURNED_TLVS);
		msg.returned = cause->culprit;
	}
	ldp_send(session, &msg);
}

/* Section 3.5.5.1: addresses go before labels. A wildcard Release must not catch new Mappings. */
static void output_fill(struct ldp_session *session)
{
	if (session->addresses_owed)
		ldp_addresses_send(session);
	while (ldp_buffer_len(&session->out) < BATCH_SIZE && !session->wildcard.type) {
		struct ldp_request *request = TAILQ_FIRST(&session->owed_requests);
		struct ldp_advert *advert = TAILQ_FIRST(&session->owed_adverts);

		/* Section 3.5.8.1 */
		if (session->peer_starved)
			request = NULL;
		if (!cr_request_send(session) && !request && !advert)
			break;
		if (advert)
			ldp_advert_send(advert);
		if (request)
			ldp_request_send(request);
	}
}

size_t ldp_session_output(struct ldp_session *session, const void **data)
{
	struct ldp_buffer *out = &session->out;

	session->awake = true;
	if (!ldp_buffer_len(out) && session->state == LDP_OPERATIONAL)
		output_fill(session);
	session->pdu_size = 0;
	buffer_trim(out);
	session->awake = ldp_buffer_len(out);
	*data = out->data ? out->data + out->start : NULL;
	return ldp_buffer_len(out);
}

void ldp_session_sent(struct ldp_session *session, size_t len)
{
	session->out.start += len;
}

static bool input_is_held(const struct ldp_session *session)
{
	return session->state == LDP_CLOSED || session->unmatched || session->wildcard.type;
}

bool ldp_session_wants_input(const struct ldp_session *session)
{
	return !input_is_held(session) && session->state != LDP_CONNECTING &&
	       ldp_buffer_len(&session->out) <
		       BACKLOG_BASE + BACKLOG_PER_RECORD * session->most_records;
}

/* Takes the header of the next PDU, if all of the PDU is there and may be read. */
static bool pdu_begin(struct ldp_session *session)
{
	struct ldp_buffer *buffer = &session->in;
	struct ldp_header header;
	struct wire_in in;
	uint32_t status;

	if (ldp_buffer_len(buffer) < LDP_HEADER_SIZE)
		return false;
	in = wire_reader(buffer->data + buffer->start, LDP_HEADER_SIZE);
	status = ldp_header_read(&in, session->max_pdu, &header);
	if (status) {
		ldp_session_fault(session, status, NULL);
		return false;
	}
	if (ldp_buffer_len(buffer) - LDP_LENGTH_OFFSET < header.length ||
	    !ldp_session_admit(session, &header))
		return false;
	buffer->start += LDP_HEADER_SIZE;
	session->pdu_left = header.length + LDP_LENGTH_OFFSET - LDP_HEADER_SIZE;
	return true;
}

static void input_process(struct ldp_session *session)
{
	struct ldp_buffer *buffer = &session->in;
	struct ldp_msg msg;
	struct wire_in pdu;
	uint32_t status;

	while (!input_is_held(session) && (session->pdu_left || pdu_begin(session))) {
		pdu = wire_reader(buffer->data + buffer->start, session->pdu_left);
		status = ldp_msg_read(&pdu, session->wu_1998, &msg);
		buffer->start += session->pdu_left - pdu.left;
		session->pdu_left = pdu.left;
		ldp_session_receive(session, &msg, status);
	}
	buffer_trim(buffer);
}

void ldp_session_input(struct ldp_session *session, const void *data, size_t len)
{
	if (!len)
		return;
	memcpy(buffer_reserve(&session->in, len), data, len);
	session->in.end += len;
	input_process(session);
}

static void resume(struct timer *timer)
{
	struct ldp_session *session = container_of(timer, struct ldp_session, resume);

	session->unmatched = false;
	input_process(session);
	session->awake = false;
	ldp_wake(session);
}

void ldp_resume(struct ldp_session *session)
{
	timer_start(&session->ldp->router->clock, &session->resume, 0, resume);
}
