// SPDX-License-Identifier: GPL-2.0
/* Opening a session: matching a connection with a peer, and agreeing on its parameters. */
#include "ldp/fec.h"

/* Connections from addresses that no Hello has named. */
#define MAX_UNKNOWN_CONNECTIONS 64
/* Section 3.5.3: up to this, Max PDU Length means the default. */
#define MAX_PDU_UNSET 255

void ldp_session_follow_terms(struct ldp_session *session)
{
	const struct ldp_terms *agreed = &session->peer->terms;
	uint8_t family = session->ends.remote.family;
	/* RFC 7552 section 7 */
	uint8_t families = agreed->dual_stack ? LDP_DUAL_STACK : ldp_family_bit(family);

	if (session->gtsm != agreed->gtsm[family == AF_INET6]) {
		session->gtsm = !session->gtsm;
		session->ldp->ops->gtsm(session->socket, session->gtsm);
	}
	session->addresses_owed |= families != session->families;
	session->families = families;
	if (session->state == LDP_OPERATIONAL) {
		ldp_wake(session);
		ldp_sweep(session->ldp);
	}
}

static void session_bind(struct ldp_session *session, struct ldp_peer *peer)
{
	session->peer = peer;
	session->id = peer->id;
	session->space = peer->space;
	session->proposed_on_demand = peer->terms.on_demand;
	session->wu_1998 = peer->terms.wu_1998;
	session->keepalive_time = session->ldp->config.keepalive;
	peer->session = session;
}

void ldp_session_connect(struct ldp_peer *peer)
{
	const struct ldp_terms *agreed = &peer->terms;
	struct ldp *ldp = peer->ldp;
	struct ldp_ends ends = {
		.local = *ldp_transport(ldp, agreed->family),
		.remote = agreed->transport[agreed->family == AF_INET6],
	};
	struct ldp_session *session = ldp_session_create(ldp, &ends, true);
	const char *failure = "";

	session_bind(session, peer);
	session->socket = ldp->ops->connect(ldp->driver, session, &ends, &agreed->key, &failure);
	if (session->socket)
		ldp_session_follow_terms(session);
	else
		ldp_session_lost(session, failure);
}

/*
 * An address has one connection that waits, or one for each of its label spaces. Strangers cannot
 * crowd a peer's out.
 */
struct ldp_session *ldp_session_accept(struct ldp *ldp, void *socket, const struct ldp_ends *ends)
{
	struct ldp_session *session, *oldest = NULL, *same = NULL;
	unsigned int unknown = 0, waiting = 0;

	TAILQ_FOREACH(session, &ldp->opening, list) {
		if (session->peer)
			continue;
		if (addr_equal(&session->ends.remote, &ends->remote))
			same = waiting++ ? same : session;
		else if (!ldp_peer_of_transport(ldp, &session->ends.remote) && !unknown++)
			oldest = session;
	}
	if (waiting < ldp_peers_at(ldp, &ends->remote))
		same = NULL;
	if (same || unknown >= MAX_UNKNOWN_CONNECTIONS) {
		ldp->counters[LDP_COUNT_NO_HELLO]++;
		ldp_session_close(same ?: oldest, LDP_NO_HELLO);
	}
	session = ldp_session_create(ldp, ends, false);
	session->socket = socket;
	return session;
}

void ldp_sessions_match(struct ldp *ldp)
{
	struct ldp_session *session;

	TAILQ_FOREACH(session, &ldp->opening, list) {
		if (session->unmatched)
			ldp_resume(session);
	}
}

void ldp_session_probe(struct ldp_session *session)
{
	if (session && session->state == LDP_OPERATIONAL)
		ldp_keepalive_send(session);
}

static bool session_refuse(struct ldp_session *session, struct ldp_peer *peer,
			   enum ldp_counter counter, const char *reason)
{
	if (!peer->session)
		snprintf(peer->error, sizeof(peer->error), "connection refused: %s", reason);
	session->ldp->counters[counter]++;
	ldp_session_lost(session, reason);
	return false;
}

/*
 * Section 2.5.3. The peer may have heard this router before this router hears the peer, so a
 * connection waits for its adjacency. Having come before that, it was not held to a key or a TTL.
 */
static bool session_match(struct ldp_session *session, const struct ldp_id *id)
{
	struct ldp_peer *peer = ldp_peer_find(session->ldp, id);
	const struct ldp_ends *ends = &session->ends;
	bool v6 = ends->remote.family == AF_INET6;

	session->unmatched = true;
	if (!peer || peer->terms.family != ends->remote.family || ldp_peer_is_passive(peer) ||
	    !addr_equal(&peer->terms.transport[v6], &ends->remote) ||
	    !addr_equal(ldp_transport(session->ldp, ends->remote.family), &ends->local))
		return false;
	if (!ends->ttl && (peer->terms.key.len || peer->terms.gtsm[v6]))
		return session_refuse(session, peer,
				      peer->terms.key.len ? LDP_COUNT_UNSIGNED : LDP_COUNT_BAD_TTL,
				      "it came by a SYN cookie, so its SYN cannot be checked");
	if (peer->terms.key.len && !ends->is_signed)
		return session_refuse(session, peer, LDP_COUNT_UNSIGNED, "it is not signed");
	if (peer->terms.gtsm[v6] && ends->ttl != LDP_GTSM_TTL)
		return session_refuse(session, peer, LDP_COUNT_BAD_TTL,
				      "its TTL is not 255 (GTSM)");
	if (peer->session) {
		ldp_session_probe(peer->session);
		return false;
	}
	session->unmatched = false;
	session_bind(session, peer);
	ldp_session_follow_terms(session);
	return true;
}

bool ldp_session_admit(struct ldp_session *session, const struct ldp_header *header)
{
	if (!session->peer)
		return session_match(session, &header->id);
	if (!ldp_id_equal(&session->id, &header->id)) {
		ldp_session_fault(session, LDP_BAD_IDENTIFIER, NULL);
		return false;
	}
	if (session->state == LDP_OPERATIONAL)
		ldp_session_heard(session);
	return true;
}

/* The session parameters for its kind of link, as in &ldp_msg.tlvs. */
static uint32_t range_tlv(const struct ldp_session *session)
{
	if (!ldp_is_circuit(session))
		return 0;
	return BIT(session->space.labels.type == MPLSDS_LINK_ATM ? LDP_TLV_ATM_SESSION :
								   LDP_TLV_FR_SESSION);
}

static uint32_t range_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	uint32_t tlvs = msg->tlvs & (BIT(LDP_TLV_ATM_SESSION) | BIT(LDP_TLV_FR_SESSION));

	if (tlvs != range_tlv(session))
		return LDP_BAD_LABEL_RANGE;
	session->range.odd = session->ldp->id.lsr > session->id.lsr;
	return tlvs ? ldp_range_agree(msg->range, &session->space.labels, &session->range) : LDP_OK;
}

/* Section 3.5.3, and RFC 5561 section 6 */
void ldp_init_send(struct ldp_session *session)
{
	const struct ldp_config *config = &session->ldp->config;
	struct ldp_msg msg = {
		.type = LDP_INITIALIZATION,
		.tlvs = BIT(LDP_TLV_SESSION) | BIT(LDP_TLV_DYNAMIC_CAPABILITY) |
			BIT(LDP_TLV_ANY_NOTIFICATION),
		.session.version = LDP_VERSION,
		.session.keepalive = session->keepalive_time,
		.session.max_pdu = LDP_MAX_PDU_LENGTH,
		.session.receiver = session->id,
	};
	uint8_t range[LDP_RANGE_SIZE];
	struct wire_out out = wire_writer(range, sizeof(range));

	if (ldp_is_circuit(session)) {
		ldp_range_write(&out, &session->space.labels);
		msg.tlvs |= range_tlv(session);
		msg.range = wire_reader(range, out.len);
	}
	if (session->proposed_on_demand)
		msg.session.flags |= LDP_SESSION_ON_DEMAND;
	if (config->loop_detection) {
		msg.session.flags |= LDP_SESSION_LOOP_DETECTION;
		msg.session.path_limit = config->max_hops;
	}
	ldp_send(session, &msg);
}

uint32_t ldp_init_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	struct ldp *ldp = session->ldp;
	const struct ldp_id own = ldp_own_id(ldp, &session->space);
	uint32_t status;

	if (msg->session.version != LDP_VERSION)
		return LDP_BAD_VERSION;
	if (!ldp_id_equal(&msg->session.receiver, &own))
		return LDP_NO_HELLO;
	if (!msg->session.keepalive)
		return LDP_BAD_KEEPALIVE;
	status = range_receive(session, msg);
	if (status)
		return status;

	if (msg->session.keepalive < session->keepalive_time)
		session->keepalive_time = msg->session.keepalive;
	if (msg->session.max_pdu > MAX_PDU_UNSET && msg->session.max_pdu < session->max_pdu)
		session->max_pdu = msg->session.max_pdu;
	session->on_demand = ldp_is_circuit(session) ||
			     (session->proposed_on_demand &&
			      msg->session.flags & LDP_SESSION_ON_DEMAND);
	if (ldp->config.loop_detection && msg->session.path_limit != ldp->config.max_hops)
		router_log_limited(ldp->router, "ldp: %s has a path vector limit of %u, not %u",
				   LDP_ID_TEXT(&session->id), msg->session.path_limit,
				   ldp->config.max_hops);
	return LDP_OK;
}
