/* SPDX-License-Identifier: GPL-2.0 */
/* A session: from the TCP connection until the last of its bindings has been cleared away. */
#ifndef MPLSDS_LDP_SESSION_H
#define MPLSDS_LDP_SESSION_H

#include "ldp/lsr.h"

#define LDP_MAX_PEER_ADDRESSES 16384

/* Section 2.5.4, whose NON EXISTENT is the first and the last. */
enum ldp_state {
	LDP_CONNECTING,
	LDP_INITIALIZED,
	LDP_OPENSENT,
	LDP_OPENREC,
	LDP_OPERATIONAL,
	LDP_CLOSED,
};

/* What is known of the peer's support for the Diff-Serv TLV. */
enum ldp_diffserv {
	LDP_DIFFSERV_UNKNOWN,
	LDP_DIFFSERV_YES,
	LDP_DIFFSERV_NO,
};

/* The bytes from @start to @end. */
struct ldp_buffer {
	uint8_t *data;
	size_t start;
	size_t end;
	size_t size;
};

/* A Withdraw or a Release of many FECs. Input waits until sweep number @pass has applied it. */
struct ldp_wildcard {
	uint16_t type; /* 0 if there is none */
	uint8_t family;
	uint32_t label;
	uint64_t pass;
};

struct ldp_peer_addr {
	struct addr addr;
	UT_hash_handle hh;
};

/**
 * struct cr_peer - CR-LDP on a session. Nothing announces it, so it is found by trying.
 * @supported: the peer has shown that it knows CR-LDP
 * @unsupported: or that it does not
 * @aborted: it may yet answer a Request that has been forgotten
 * @probe: until one of those, the pause after a Request
 * @owed: the LSPs whose Requests have yet to be sent
 * @sides: of all LSPs, that face it
 * @count: of @sides
 * @requested: those of them that its Requests have made
 */
struct cr_peer {
	bool supported;
	bool unsupported;
	bool aborted;
	struct timer probe;

	TAILQ_HEAD(, cr_lsp) owed;
	TAILQ_HEAD(, cr_side) sides;
	size_t count;
	size_t requested;
};

struct ldp_session {
	struct ldp *ldp;
	struct ldp_peer *peer; /* on the passive side, only from its Initialization on */
	struct ldp_id id;
	struct ldp_space space; /* this router's */
	void *socket;
	struct ldp_ends ends;
	enum ldp_state state;
	bool active;
	uint64_t since;
	struct timer hold;
	struct timer keepalive;
	struct timer famine; /* as &ldp.famine, for a link's own space */

	TAILQ_ENTRY(ldp_session) list;

	/* As negotiated. */
	uint16_t keepalive_time;
	uint16_t max_pdu;
	uint8_t families;
	bool proposed_on_demand;
	bool on_demand;
	bool wu_1998;
	bool gtsm;
	struct ldp_range range;

	/* The stream. */
	struct ldp_buffer in, out;
	size_t pdu_left; /* of the PDU being read, whose header is gone from @in */
	size_t pdu_size; /* of the last one in @out, or 0 if it takes no more messages */
	bool awake;
	bool unmatched; /* its first PDU waits for an adjacency, or for another session to end */
	struct timer resume;
	uint64_t received[LDP_MSG_KINDS];
	uint64_t sent[LDP_MSG_KINDS];

	struct ldp_peer_addr *addresses;
	struct ldp_prefixes told; /* this router's addresses, as the peer has them */

	TAILQ_HEAD(, ldp_advert) owed_adverts;
	TAILQ_HEAD(, ldp_request) owed_requests;
	struct ldp_request *requests; /* that await an answer, by message ID */
	struct ldp_wildcard wildcard;
	size_t binding_count;
	size_t advert_count;
	size_t requested_count; /* the adverts that its Requests have made */
	size_t most_records;
	struct ldp_map_use *maps;
	uint64_t mark;
	unsigned int withdrawn; /* of the FEC in hand */

	struct cr_peer cr;

	enum ldp_diffserv diffserv;
	bool addresses_owed;
	bool sent_diffserv;
	bool sent_request;
	bool discarded;	      /* labels have been given back, so one that is missing is asked for */
	bool turned_away;     /* a binding has met max_bindings since there was last room */
	bool peer_starved;    /* it has said No Label Resources */
	bool told_starved;    /* this router has */
	uint32_t last_status; /* of its last advisory notification */
};

/* Whether it is for a label-controlled link, where a label is a virtual circuit. */
static inline bool ldp_is_circuit(const struct ldp_session *session)
{
	return session->space.id;
}

/* session.c */
struct ldp_session *ldp_session_create(struct ldp *ldp, const struct ldp_ends *ends, bool active);
/* Sends @status and closes. The memory stays at least until a timer has run. */
void ldp_session_close(struct ldp_session *session, uint32_t status);
void ldp_sessions_close(struct ldp *ldp);
/* Frees the closed sessions that have nothing left in the tables. */
void ldp_sessions_reap(struct ldp *ldp);
/* Restarts the KeepAlive timer. */
void ldp_session_heard(struct ldp_session *session);
void ldp_keepalive_send(struct ldp_session *session);
/* A message, and what the decoder says of it. */
void ldp_session_receive(struct ldp_session *session, const struct ldp_msg *msg, uint32_t status);
/* Answers bad input. @msg is NULL if the fault is in a PDU's header, which is fatal. */
void ldp_session_fault(struct ldp_session *session, uint32_t status, const struct ldp_msg *msg);

/* open.c */
void ldp_session_connect(struct ldp_peer *peer);
/* Lets the connections that wait for an adjacency look again. */
void ldp_sessions_match(struct ldp *ldp);
/* If the peer has restarted, whatever is sent on the old connection resets it. Takes NULL too. */
void ldp_session_probe(struct ldp_session *session);
/* Brings GTSM and the address families into line with the peer's adjacencies. */
void ldp_session_follow_terms(struct ldp_session *session);
/* Whether the PDU may be read now. If not, the session has closed or is unmatched. */
bool ldp_session_admit(struct ldp_session *session, const struct ldp_header *header);
void ldp_init_send(struct ldp_session *session);
/* Returns why the parameters are rejected, or LDP_OK. */
uint32_t ldp_init_receive(struct ldp_session *session, const struct ldp_msg *msg);

/* dispatch.c: any message but a fatal notification, once the session is operational. */
void ldp_dispatch(struct ldp_session *session, const struct ldp_msg *msg);

/* stream.c */
/* Gives @msg its ID and queues it. Does nothing on a closed session. */
void ldp_send(struct ldp_session *session, struct ldp_msg *msg);
/* @cause is the peer's message, or NULL. */
void ldp_notify(struct ldp_session *session, uint32_t status, const struct ldp_msg *cause);
/* Something is owed. */
void ldp_wake(struct ldp_session *session);
/* Takes up the input that has been waiting, soon. */
void ldp_resume(struct ldp_session *session);

static inline size_t ldp_buffer_len(const struct ldp_buffer *buffer)
{
	return buffer->end - buffer->start;
}

/* address.c */
void ldp_addresses_changed(struct ldp *ldp);
void ldp_addresses_send(struct ldp_session *session);
void ldp_addresses_receive(struct ldp_session *session, const struct ldp_msg *msg);
void ldp_addresses_free(struct ldp_session *session);
bool ldp_peer_has_addr(const struct ldp_session *session, const struct addr *addr);
bool ldp_prefix_is_own(const struct ldp *ldp, const struct prefix *prefix);
/*
 * The operational session with the router that @hop leads to, or NULL. Sets *@inside if the hop is
 * in the label switching network all the same.
 */
struct ldp_session *ldp_session_of_hop(const struct ldp *ldp, const struct nexthop *hop,
				       uint8_t family, bool *inside);

#endif /* MPLSDS_LDP_SESSION_H */
