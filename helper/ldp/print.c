// SPDX-License-Identifier: GPL-2.0
/* What an operator sees of the peers and of the router as a whole. */
#include "ldp/fec.h"
#include "lib/context_conf.h"

static const char *const counter_names[LDP_COUNTERS] = {
	[LDP_COUNT_HELLOS] = "hellos",
	[LDP_COUNT_HELLO_MALFORMED] = "hello_malformed",
	[LDP_COUNT_HELLO_UNWANTED] = "hello_unwanted",
	[LDP_COUNT_HELLO_MISMATCH] = "hello_mismatch",
	[LDP_COUNT_HELLO_LIMIT] = "hello_limit",
	[LDP_COUNT_BAD_TTL] = "bad_ttl",
	[LDP_COUNT_UNSIGNED] = "unsigned",
	[LDP_COUNT_NO_HELLO] = "no_hello",
	[LDP_COUNT_SESSIONS_OPENED] = "sessions_opened",
	[LDP_COUNT_SESSIONS_CLOSED] = "sessions_closed",
	[LDP_COUNT_BAD_MESSAGE] = "bad_message",
	[LDP_COUNT_IGNORED] = "ignored",
	[LDP_COUNT_BAD_LABEL] = "bad_label",
	[LDP_COUNT_BAD_CONTEXT] = "bad_context",
	[LDP_COUNT_BINDING_LIMIT] = "binding_limit",
	[LDP_COUNT_ADDRESS_LIMIT] = "address_limit",
	[LDP_COUNT_LOOP] = "loop",
	[LDP_COUNT_NO_LABEL] = "no_label",
	[LDP_COUNT_CR_REFUSED] = "cr_refused",
	[LDP_COUNT_CR_PREEMPTED] = "cr_preempted",
};

static const char *const state_names[] = {
	[LDP_CONNECTING] = "connecting", [LDP_INITIALIZED] = "initialized",
	[LDP_OPENSENT] = "opensent",	 [LDP_OPENREC] = "openrec",
	[LDP_OPERATIONAL] = "up",	 [LDP_CLOSED] = "down",
};

static const char *const diffserv_names[] = {
	[LDP_DIFFSERV_UNKNOWN] = "unknown",
	[LDP_DIFFSERV_YES] = "supported",
	[LDP_DIFFSERV_NO] = "unsupported",
};

static const char *const family_names[] = { "none", "ipv4", "ipv6", "both" };

void ldp_print_state(struct ldp *ldp, struct printer *pr)
{
	const struct ldp_session *session;
	size_t sessions = 0, bindings = 0;
	unsigned int i;

	TAILQ_FOREACH(session, &ldp->operational, list) {
		sessions++;
		bindings += session->binding_count;
	}
	print_number(pr, "peers", "peers", ldp->peer_count);
	print_number(pr, "sessions", "sessions", sessions);
	print_number(pr, "fecs", "fecs", ldp->fec_count);
	print_number(pr, "bindings", "bindings", bindings);
	print_number(pr, "labels", "labels", HASH_COUNT(ldp->lsps));
	print_number(pr, "cr_lsps", "cr-lsps", ldp->cr.count);
	for (i = 0; i < LDP_COUNTERS; i++) {
		print_break(pr);
		print_number(pr, counter_names[i], counter_names[i], ldp->counters[i]);
	}
}

/* Why a source sends no Hellos. */
static const char *idle_reason(const struct ldp_source *source)
{
	const struct link *link = link_find(source->ldp->router, source->ifindex);

	if (!source->ldp->id.lsr)
		return "the router has no id";
	if (!ldp_source_is_targeted(source) && !link)
		return "there is no such device";
	if (link && !link->state.up)
		return "the link is down";
	if (source->space.ifindex && !source->space.id)
		return "the router has too many label spaces";
	return "there is no IPv6 transport address";
}

void ldp_print_source(struct ldp *ldp, struct printer *pr, const struct ldp_source_config *key)
{
	const struct ldp_source *source = ldp_source_find(ldp, key);

	if (!source)
		return;
	print_string(pr, "state", "state", source->families ? "up" : "down");
	if (source->families)
		print_string(pr, "hellos", "hellos", family_names[source->families]);
	else
		print_string(pr, "reason", "reason", idle_reason(source));
	print_number(pr, "adjacencies", "adjacencies", source->adjacency_count);
}

static void print_messages(struct printer *pr, const char *key, const uint64_t *counts)
{
	unsigned int i;

	print_break(pr);
	print_string(pr, NULL, "", key);
	print_object_begin(pr, key);
	for (i = 0; i < LDP_MSG_KINDS; i++)
		print_number(pr, ldp_msgs[i].name, counts[i] ? ldp_msgs[i].name : NULL, counts[i]);
	print_object_end(pr);
}

static void print_range(struct printer *pr, const struct ldp_session *session)
{
	const struct ldp_range *range = &session->range;

	print_break(pr);
	print_string(pr, "link_type", "link",
		     session->space.labels.type == MPLSDS_LINK_ATM ? "atm" : "fr");
	print_number(pr, "local_label_space", "local-space", session->space.id);
	print_flag(pr, "unidirectional", "unidirectional", range->one_way);
	print_array_begin(pr, "label_ranges");
	for (unsigned int i = 0; i < range->count; i++) {
		print_object_begin(pr, "");
		print_number(pr, "min", "labels", range->parts[i].min);
		print_glue(pr, "-");
		print_number(pr, "max", "", range->parts[i].max);
		print_object_end(pr);
	}
	print_array_end(pr);
}

static void print_session(struct printer *pr, const struct ldp_session *session)
{
	print_number(pr, "age", "age",
		     (session->ldp->router->clock.now - session->since) / SECONDS(1));
	print_glue(pr, "");
	print_string(pr, NULL, "", "s");
	print_string(pr, "diffserv", "diffserv", diffserv_names[session->diffserv]);
	if (session->cr.supported || session->cr.unsupported)
		print_string(pr, "cr_ldp", "cr-ldp",
			     session->cr.supported ? "supported" : "unsupported");
	print_break(pr);
	print_string(pr, "transport", "transport", ADDR_TEXT(&session->ends.remote));
	print_string(pr, "role", "", session->active ? "active" : "passive");
	print_flag(pr, "md5", "md5", session->peer->terms.key.len);
	print_flag(pr, "gtsm", "gtsm", session->gtsm);
	print_string(pr, "family", "family", family_names[session->families]);
	print_string(pr, "advertise", "advertise",
		     session->on_demand ? "on-demand" : "unsolicited");
	dialect_print(pr, session->wu_1998);
	print_number(pr, "keepalive", "keepalive", session->keepalive_time);
	if (ldp_is_circuit(session))
		print_range(pr, session);
	print_break(pr);
	print_number(pr, "addresses", "addresses", HASH_COUNT(session->addresses));
	print_number(pr, "bindings", "bindings", session->binding_count);
	print_number(pr, "advertised", "advertised", session->advert_count);
	if (session->last_status)
		print_string(pr, "last_status", "last-status",
			     LDP_STATUS_TEXT(session->last_status));
	if (pr->detail < PRINT_COUNTERS)
		return;
	print_messages(pr, "received", session->received);
	print_messages(pr, "sent", session->sent);
}

static void print_adjacencies(struct printer *pr, const struct ldp_peer *peer)
{
	const struct ldp_adjacency *adjacency;

	print_array_begin(pr, "adjacencies");
	LIST_FOREACH(adjacency, &peer->adjacencies, of_peer) {
		bool targeted = ldp_source_is_targeted(adjacency->source);

		print_break(pr);
		print_object_begin(pr, "");
		print_string(pr, "address", "hellos", ADDR_TEXT(&adjacency->addr));
		if (!targeted)
			print_string(pr, "dev", "dev", adjacency->source->config.name);
		print_flag(pr, "targeted", "targeted", targeted);
		print_number(pr, "hold", "hold", adjacency->hold);
		print_object_end(pr);
	}
	print_array_end(pr);
}

static const char *down_reason(const struct ldp_peer *peer)
{
	if (peer->terms.noncompliant)
		return "it sends Hellos of both families but is not dual-stack";
	if (!peer->terms.family)
		return "no Hello in the preferred family";
	if (*peer->error)
		return peer->error;
	return ldp_peer_is_passive(peer) ? "connecting" : "waiting for it to connect";
}

void ldp_print_neighbors(struct ldp *ldp, struct printer *pr)
{
	const struct ldp_peer *peer;

	TAILQ_FOREACH(peer, &ldp->peers, list) {
		enum ldp_state state = peer->session ? peer->session->state : LDP_CLOSED;
		struct addr lsr = addr_from_v4(peer->id.lsr);

		print_record_begin(pr);
		print_string(pr, "protocol", "", "ldp");
		print_string(pr, "address", "", ADDR_TEXT(&lsr));
		print_glue(pr, ":");
		print_number(pr, "label_space", "", peer->id.space);
		print_string(pr, "state", "state", state_names[state]);
		if (state == LDP_OPERATIONAL)
			print_session(pr, peer->session);
		else
			print_string(pr, "reason", "reason", down_reason(peer));
		print_adjacencies(pr, peer);
		if (*peer->error && state == LDP_OPERATIONAL) {
			print_break(pr);
			print_string(pr, "last_error", "last-error", peer->error);
		}
		print_record_end(pr);
	}
}
