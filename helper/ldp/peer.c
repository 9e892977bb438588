// SPDX-License-Identifier: GPL-2.0
/* From a peer's adjacencies to its session: which transport, who connects, and when. */
#include "ldp/fec.h"

/* Section 2.5.3, after a rejected Initialization. */
#define REJECTED_MIN SECONDS(15)
#define REJECTED_MAX SECONDS(120)
/* After any other failure. */
#define RETRY_MIN SECONDS(1)
#define RETRY_MAX SECONDS(8)
/* Lets this router's Hello get there first. */
#define CONNECT_DELAY 110

struct ldp_peer *ldp_peer_find(const struct ldp *ldp, const struct ldp_id *id)
{
	struct ldp_peer *peer;

	TAILQ_FOREACH(peer, &ldp->peers, list) {
		if (ldp_id_equal(&peer->id, id))
			break;
	}
	return peer;
}

struct ldp_peer *ldp_peer_of_transport(const struct ldp *ldp, const struct addr *addr)
{
	struct ldp_peer *peer;

	TAILQ_FOREACH(peer, &ldp->peers, list) {
		if (addr_equal(&peer->terms.transport[addr->family == AF_INET6], addr))
			break;
	}
	return peer;
}

unsigned int ldp_peers_at(const struct ldp *ldp, const struct addr *addr)
{
	const struct ldp_peer *peer;
	unsigned int count = 0;

	TAILQ_FOREACH(peer, &ldp->peers, list)
		count += addr_equal(&peer->terms.transport[addr->family == AF_INET6], addr);
	return count;
}

struct ldp_peer *ldp_peer_create(struct ldp *ldp, const struct ldp_id *id,
				 const struct ldp_space *space)
{
	struct ldp_peer *peer = xalloc(sizeof(*peer));

	peer->ldp = ldp;
	peer->id = *id;
	peer->space = *space;
	TAILQ_INSERT_TAIL(&ldp->peers, peer, list);
	ldp->peer_count++;
	return peer;
}

/* Section 2.5.2: the higher address connects. This says whether the peer is the one that waits. */
bool ldp_peer_is_passive(const struct ldp_peer *peer)
{
	uint8_t family = peer->terms.family;

	return family &&
	       memcmp(ldp_transport(peer->ldp, family), &peer->terms.transport[family == AF_INET6],
		      sizeof(struct addr)) > 0;
}

static void peer_connect(struct timer *timer)
{
	struct ldp_peer *peer = container_of(timer, struct ldp_peer, retry);

	if (!peer->session && ldp_peer_is_passive(peer))
		ldp_session_connect(peer);
}

void ldp_peer_retry(struct ldp_peer *peer, bool rejected)
{
	uint64_t min = rejected ? REJECTED_MIN : RETRY_MIN,
		 max = rejected ? REJECTED_MAX : RETRY_MAX;
	uint64_t delay = 2 * peer->backoff;

	peer->backoff = delay < min ? min : delay > max ? max : delay;
	timer_start(&peer->ldp->router->clock, &peer->retry, peer->backoff, peer_connect);
}

/* The wait after a rejection is not cut short. */
void ldp_peer_retry_now(struct ldp_peer *peer)
{
	struct clock *clock = &peer->ldp->router->clock;

	if (peer->backoff < REJECTED_MIN &&
	    (!timer_is_running(&peer->retry) || peer->retry.due > clock->now + CONNECT_DELAY))
		timer_start(clock, &peer->retry, CONNECT_DELAY, peer_connect);
}

/* RFC 7552 section 6.1.1 */
static uint8_t terms_family(const struct ldp_terms *agreed, bool prefer_ipv4)
{
	const struct addr *preferred = &agreed->transport[!prefer_ipv4];

	if (agreed->noncompliant)
		return 0;
	if (preferred->family || agreed->dual_stack)
		return preferred->family;
	return agreed->transport[prefer_ipv4].family;
}

/* RFC 7552 section 6.2: the session outlives the adjacencies of the other family. */
static bool stays_dual_stack(const struct ldp_peer *peer, const struct ldp_terms *agreed)
{
	return peer->terms.dual_offered &&
	       agreed->transport[!peer->ldp->config.prefer_ipv4].family &&
	       ldp_has_both_families(peer->ldp);
}

/*
 * GTSM is for peers on a link: over IPv4 if both offer it (RFC 6720 section 2.3), over IPv6 always
 * (RFC 7552 section 9). A targeted adjacency besides does not lift it (RFC 6720 section 3).
 */
static struct ldp_terms terms_of(const struct ldp_peer *peer)
{
	const struct ldp_adjacency *adjacency;
	const struct ldp_key *key = NULL;
	struct ldp_terms agreed = {};
	uint8_t families = 0, silent = 0;

	LIST_FOREACH(adjacency, &peer->adjacencies, of_peer) {
		const struct ldp_source *source = adjacency->source;
		bool v6 = adjacency->transport.family == AF_INET6;

		agreed.transport[v6] = adjacency->transport;
		agreed.on_demand |= source->config.on_demand || source->space.id;
		agreed.wu_1998 |= source->config.wu_1998;
		/* Where keys differ, the choice must not depend on which Hello came first. */
		if (!key || memcmp(&source->config.key, key, sizeof(*key)) > 0)
			key = &source->config.key;
		if (ldp_source_is_targeted(source))
			agreed.targeted = true;
		else
			agreed.gtsm[v6] |= !source->config.no_gtsm && (v6 || adjacency->gtsm);
		families |= ldp_source_families_set(source);
		if (adjacency->dual_stack)
			agreed.dual_stack = true;
		else
			silent |= ldp_family_bit(adjacency->transport.family);
	}
	if (key)
		agreed.key = *key;
	agreed.dual_offered = families == LDP_DUAL_STACK || stays_dual_stack(peer, &agreed);
	agreed.dual_stack &= agreed.dual_offered;
	agreed.noncompliant = silent == LDP_DUAL_STACK;
	agreed.family = terms_family(&agreed, peer->ldp->config.prefer_ipv4);
	return agreed;
}

/* The sessions for a router's other label spaces come from the same address. NULL for none. */
static const struct ldp_key *key_left(const struct ldp *ldp, const struct addr *addr)
{
	const struct ldp_peer *peer;

	TAILQ_FOREACH(peer, &ldp->peers, list) {
		if (peer->terms.key.len &&
		    addr_equal(&peer->terms.transport[addr->family == AF_INET6], addr))
			return &peer->terms.key;
	}
	return NULL;
}

/* Section 2.9: the listener needs a peer's key before the peer's SYN. */
static void keys_update(struct ldp *ldp, const struct ldp_terms *old, const struct ldp_terms *now)
{
	bool rekeyed = memcmp(&old->key, &now->key, sizeof(old->key)) != 0;
	unsigned int v6;

	for (v6 = 0; v6 < 2; v6++) {
		if (!rekeyed && addr_equal(&old->transport[v6], &now->transport[v6]))
			continue;
		if (now->key.len && now->transport[v6].family)
			ldp->ops->listen_key(ldp->driver, &now->transport[v6], &now->key);
		else if (old->key.len && old->transport[v6].family)
			ldp->ops->listen_key(ldp->driver, &old->transport[v6],
					     key_left(ldp, &old->transport[v6]));
	}
}

/* Section 2.5.5, and RFC 7552 sections 6.1.1 and 6.2 */
static void session_review(struct ldp_session *session, const struct ldp_terms *old,
			   uint32_t status)
{
	const struct ldp_terms *agreed = &session->peer->terms;

	if (agreed->noncompliant)
		ldp_session_close(session, LDP_DUAL_STACK_NONCOMPLIANCE);
	else if (!agreed->transport[session->ends.remote.family == AF_INET6].family)
		ldp_session_close(session, status);
	else if (memcmp(&old->key, &agreed->key, sizeof(old->key)) != 0 ||
		 old->on_demand != agreed->on_demand || old->wu_1998 != agreed->wu_1998)
		ldp_session_close(session, LDP_SHUTDOWN);
	else
		ldp_session_follow_terms(session);
}

void ldp_peer_update(struct ldp_peer *peer, uint32_t status)
{
	const struct ldp_terms old = peer->terms;
	struct ldp_adjacency *adjacency;
	struct ldp *ldp = peer->ldp;

	peer->terms = terms_of(peer);
	LIST_FOREACH(adjacency, &peer->adjacencies, of_peer) {
		if (peer->terms.dual_offered != old.dual_offered)
			ldp_source_greet(adjacency->source);
	}
	if (peer->terms.noncompliant && !old.noncompliant)
		router_log_limited(ldp->router,
				   "ldp: %s sends Hellos of both families but is not dual-stack",
				   LDP_ID_TEXT(&peer->id));
	if (peer->session)
		session_review(peer->session, &old, status);
	keys_update(ldp, &old, &peer->terms);

	if (!LIST_EMPTY(&peer->adjacencies)) {
		ldp_peer_retry_now(peer);
		ldp_sessions_match(ldp);
		return;
	}
	timer_stop(&ldp->router->clock, &peer->retry);
	TAILQ_REMOVE(&ldp->peers, peer, list);
	ldp->peer_count--;
	free(peer);
}
