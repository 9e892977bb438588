/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The label information base.
 *
 * Appendix A gives a procedure for each event. Here an event only records what happened, and
 * ldp_fec_update() then works out from the route, the settings and the records what should be so
 * for that FEC: which labels are kept, asked for, advertised and installed. Mappings, Withdraws and
 * Requests are not written at once. The record joins its session's queue, and becomes a message
 * when the socket has room, so a change that is undone before then costs nothing.
 *
 * Every record holds its context. NULL is the plain E-LSP.
 */
#ifndef MPLSDS_LDP_FEC_H
#define MPLSDS_LDP_FEC_H

#include "ldp/session.h"
#include "te/dialect.h"
#include "te/ftn.h"
#include "te/route.h"

/* Of one FEC. Also the most bindings, or requests, that one peer can have for it. */
#define LDP_MAX_CONTEXTS 32
/* A.1.14: how long a withdrawn label is kept for a peer that does not release it. */
#define LDP_RELEASE_TIME SECONDS(120)

/* What travels along an LSP with its Mapping or Request: the path vector, then opaque TLVs. */
struct ldp_attrs {
	uint16_t path_size;
	uint8_t opaque_size;
	uint8_t hop_count;
	uint8_t counted;
	uint8_t data[];
};

/**
 * struct ldp_binding - a peer's label for a FEC and context, or the wish for one
 * @fec: whose it is
 * @session: who gave it
 * @context: its Diff-Serv context
 * @attrs: as received, or NULL
 * @request: while one is under way, or NULL. With @label it is a Re-request.
 * @rate: of EF, that the peer has agreed to
 * @list: in &ldp_fec.bindings
 * @label: or LABEL_NONE
 * @request_id: of the last request, which answers and updates repeat in place of the context; or 0
 * @announced: it came with a Diff-Serv TLV, and so not only because this router asked
 */
struct ldp_binding {
	struct ldp_fec *fec;
	struct ldp_session *session;
	struct context *context;
	struct ldp_attrs *attrs;
	struct ldp_request *request;
	uint64_t rate;

	SLIST_ENTRY(ldp_binding) list;
	uint32_t label;
	uint32_t request_id;
	bool announced;
};

enum ldp_request_state {
	LDP_REQUEST_OWED,
	LDP_REQUEST_SENT,
	LDP_REQUEST_ABORTING,
	LDP_REQUEST_REFUSED, /* with @status; it is made again when @timer has run */
};

struct ldp_request {
	struct ldp_binding *binding;
	enum ldp_request_state state;
	uint32_t id;
	uint32_t status;
	uint64_t rate;
	struct timer timer;

	TAILQ_ENTRY(ldp_request) queue;
	UT_hash_handle hh;
};

/* Next hops as they were installed. */
struct ldp_hops {
	struct nexthop *items;
	unsigned int count;
};

/**
 * struct ldp_lsp - this router's label for a FEC and context, which all upstream peers merge into.
 *	On a label-controlled link each request has one of its own (RFC 3035 section 8.3).
 * @fec: whose it is
 * @context: its Diff-Serv context
 * @attrs: to be sent with it, or NULL
 * @hops: in the ILM
 * @label: a null label, or one of its own, with its space
 * @users: the adverts that have it
 * @model: in the ILM
 * @installed: it is in the ILM
 * @retired: it is being withdrawn, and is kept from reuse until it is released
 * @list: in &ldp_fec.lsps
 * @hh: in &ldp.lsps, unless it is a null label
 */
struct ldp_lsp {
	struct ldp_fec *fec;
	struct context *context;
	struct ldp_attrs *attrs;
	struct ldp_hops hops;
	uint32_t label;
	uint32_t users;
	uint8_t model;
	bool installed;
	bool retired;

	SLIST_ENTRY(ldp_lsp) list;
	UT_hash_handle hh;
};

enum ldp_advert_state {
	LDP_ADVERT_NEW, /* the peer has not been sent the label */
	LDP_ADVERT_HELD,
	LDP_ADVERT_RELEASED,
	LDP_ADVERT_WITHDRAWING,
	LDP_ADVERT_WITHDRAWN,
};

/**
 * struct ldp_advert - a label as one upstream peer has it, or that peer's request for one
 * @fec: whose it is
 * @session: the peer
 * @context: its Diff-Serv context
 * @lsp: NULL while a request waits for it
 * @attrs: of the request, or NULL
 * @list: in &ldp_fec.adverts
 * @queue: in &ldp_session.owed_adverts, while @queued
 * @timer: ends the wait for a Release, or offers a released context again
 * @rate: of EF, that the peer has been granted
 * @wanted: what it has asked for, which it waits for while that is more
 * @request_id: while @asked
 * @re_request_id: of a Re-request that has not been answered, or 0
 * @state: an &enum ldp_advert_state
 * @queued: a message is owed
 * @asked: the peer has requested it, and not released it
 * @pending: that request has not been answered
 * @unsolicited: the peer is to have it whether it asks or not
 * @announced: it has been sent so
 * @requested: a Request made it, so it counts against the peer's limits
 * @rated: that had a rate, so the label is given only in answer
 */
struct ldp_advert {
	struct ldp_fec *fec;
	struct ldp_session *session;
	struct context *context;
	struct ldp_lsp *lsp;
	struct ldp_attrs *attrs;

	SLIST_ENTRY(ldp_advert) list;
	TAILQ_ENTRY(ldp_advert) queue;
	struct timer timer;
	uint64_t rate;
	uint64_t wanted;
	uint32_t request_id;
	uint32_t re_request_id;
	uint8_t state;
	bool queued : 1;
	bool asked : 1;
	bool pending : 1;
	bool unsolicited : 1;
	bool announced : 1;
	bool requested : 1;
	bool rated : 1;
};

struct ldp_head {
	struct ftn_offer offer;
	struct ldp_hops hops;
};

/* It exists while it has records, or is one of this router's FECs. @serial rises along @list. */
struct ldp_fec {
	struct ldp_fec *chain;
	uint32_t hash;
	struct prefix prefix;
	uint64_t serial;

	TAILQ_ENTRY(ldp_fec) list;

	SLIST_HEAD(, ldp_binding) bindings;
	SLIST_HEAD(, ldp_advert) adverts;
	SLIST_HEAD(, ldp_lsp) lsps;
	struct ldp_head *head;
};

/**
 * struct ldp_want - a context that a FEC should have
 * @context: held by the plan
 * @via: of the next hops' bindings for it, the one with the longest path; or NULL
 * @rate: that "fec add" gives it
 * @announce: it goes to unsolicited peers
 * @ruled: "fec add" names it
 * @asked: an upstream peer has requested it
 * @viable: this router can give a label for it
 */
struct ldp_want {
	struct context *context;
	const struct ldp_binding *via;
	uint64_t rate;
	bool announce;
	bool ruled;
	bool asked;
	bool viable;
};

/**
 * struct ldp_plan - what should be so for a FEC
 * @ldp: the router
 * @fec: the FEC
 * @route: its route, or NULL
 * @routed: it has a next hop, or is this router's own
 * @selected: and the settings make it a FEC
 * @egress: its LSPs end here
 * @edge: its plain E-LSP does, since all that lies ahead is label controlled; or @egress
 * @hop_count: in @next
 * @want_count: in @wants; 0 unless it is a FEC here, by the settings or by a peer's wish
 * @next: for each next hop of @route, its session or NULL
 * @wants: the plain E-LSP first
 */
struct ldp_plan {
	struct ldp *ldp;
	struct ldp_fec *fec;
	const struct route *route;
	bool routed;
	bool selected;
	bool egress;
	bool edge;
	unsigned int hop_count;
	unsigned int want_count;
	struct ldp_session *next[MPLSDS_MAX_NEXTHOPS];
	struct ldp_want wants[LDP_MAX_CONTEXTS];
};

/* fec_table.c */
struct ldp_fec *ldp_fec_find(const struct ldp *ldp, const struct prefix *prefix);
/* Makes it if need be. ldp_fec_update() must follow. */
struct ldp_fec *ldp_fec_get(struct ldp *ldp, const struct prefix *prefix);
void ldp_fec_free(struct ldp *ldp, struct ldp_fec *fec);

/* fec.c */
/* This may free the FEC, and any of its records. */
void ldp_fec_update(struct ldp *ldp, struct ldp_fec *fec);
/* The prefix may have become a FEC, or changed, or ceased to be one. */
void ldp_prefix_update(struct ldp *ldp, const struct prefix *prefix);
/* Has every FEC and CR-LSP updated soon. Returns the number of the pass that will do the FECs. */
uint64_t ldp_sweep(struct ldp *ldp);
/* Likewise, and looks through the routes for new ones. */
void ldp_sweep_routes(struct ldp *ldp);
void ldp_wildcard_start(struct ldp_session *session, const struct ldp_msg *msg,
			const struct ldp_element *element);
bool ldp_wildcard_covers(const struct ldp_session *session, uint16_t type,
			 const struct ldp_fec *fec, uint32_t label);

/* rule.c */
struct ldp_rule {
	struct context_spec spec;
	struct context *context; /* NULL too while the router does not support it */
	uint64_t rate;

	SLIST_ENTRY(ldp_rule) list;
	char name[];
};

struct ldp_rules {
	struct prefix prefix;

	SLIST_HEAD(, ldp_rule) list;
	UT_hash_handle hh;
};

/* Those of a prefix, or with NULL those for all. */
struct ldp_rules *ldp_rules_find(const struct ldp *ldp, const struct prefix *prefix);
/* After a change of the classes that the router supports. */
void ldp_rules_update(struct ldp *ldp);
void ldp_rules_free(struct ldp *ldp);
/* Whether the settings make it a FEC, if it has a route. */
bool ldp_prefix_is_selected(const struct ldp *ldp, const struct prefix *prefix);

/* plan.c */
void ldp_plan_make(struct ldp_plan *plan, struct ldp *ldp, struct ldp_fec *fec);
void ldp_plan_free(struct ldp_plan *plan);
const struct ldp_want *ldp_plan_want(const struct ldp_plan *plan, const struct context *context);
bool ldp_plan_is_next_hop(const struct ldp_plan *plan, const struct ldp_session *session);
/* Whether the binding has a label, from a next hop. */
bool ldp_plan_uses(const struct ldp_plan *plan, const struct ldp_binding *binding);

static inline bool ldp_plan_ends(const struct ldp_plan *plan, const struct context *context)
{
	return context ? plan->egress : plan->edge;
}

/* attrs.c */
bool ldp_attrs_looped(const struct ldp_session *session, const struct ldp_msg *msg);
/* These two return memory to be freed, or NULL for no attributes. A path needs @detecting. */
struct ldp_attrs *ldp_attrs_keep(const struct ldp_msg *msg, bool detecting);
/* What to pass on, having received @from. With @origin the message starts at this router. */
struct ldp_attrs *ldp_attrs_next(const struct ldp *ldp, const struct ldp_attrs *from, bool origin,
				 bool detecting);
/* Gives @attrs, which it takes over and which may be NULL, this hop count. */
struct ldp_attrs *ldp_attrs_count(struct ldp_attrs *attrs, uint8_t hop_count);
/* For &nexthop.switches, from a session's Mapping. */
uint8_t ldp_attrs_switches(const struct ldp_session *session, const struct ldp_attrs *attrs);
/* The count that a pure switch advertises, having been given @hop_count. */
uint8_t ldp_hop_count_next(uint8_t hop_count);
bool ldp_attrs_equal(const struct ldp_attrs *a, const struct ldp_attrs *b);
void ldp_msg_set_attrs(struct ldp_msg *msg, const struct ldp_attrs *attrs);

/* Notes that a session has one more binding, advert or CR-LSP. The last has longer messages. */
static inline void ldp_records_grew(struct ldp_session *session)
{
	size_t records = session->binding_count + session->advert_count + 2 * session->cr.count;

	if (records > session->most_records)
		session->most_records = records;
}

/* RFC 3270 sections 8 and 9: a label-controlled link has L-LSPs only. */
static inline bool ldp_link_takes(const struct ldp_session *session, const struct context *context)
{
	return !ldp_is_circuit(session) || context_spec(context)->type == CONTEXT_L_LSP;
}

/* Whether the peer can be told of the context, for all that is known. */
static inline bool ldp_session_takes(const struct ldp_session *session,
				     const struct context *context)
{
	if (!ldp_link_takes(session, context))
		return false;
	return !context || (session->diffserv != LDP_DIFFSERV_NO &&
			    !(session->wu_1998 && dialect_check(&context->spec)));
}

static inline bool ldp_label_is_usable(const struct ldp_session *session, uint32_t label)
{
	if (ldp_is_circuit(session))
		return ldp_range_allows(&session->range, label, false);
	return label >= MPLS_LABEL_FIRST_UNRESERVED || label == MPLS_LABEL_IMPLNULL ||
	       label == MPLS_LABEL_IPV4NULL || label == MPLS_LABEL_IPV6NULL;
}

/* As context_get(), for what a peer's message names. */
static inline enum context_error ldp_context_get(const struct ldp_session *session,
						 const struct ldp_msg *msg,
						 struct context **context)
{
	*context = NULL;
	if (msg->context_error)
		return msg->context_error;
	if (ldp_is_circuit(session) && msg->context.type != CONTEXT_L_LSP)
		return CONTEXT_UNSUPPORTED_PHB;
	return context_get(session->ldp->router, &msg->context, context);
}

/* map_use.c. These take any context, and count only signaled maps. */
bool ldp_map_fits(const struct ldp_session *session, const struct context *context);
void ldp_map_use(struct ldp_session *session, const struct context *context);
void ldp_map_unuse(struct ldp_session *session, const struct context *context);

/* binding.c */
struct ldp_binding *ldp_binding_find(const struct ldp_fec *fec, const struct ldp_session *session,
				     const struct context *context);
/* NULL at a limit. */
struct ldp_binding *ldp_binding_create(struct ldp_fec *fec, struct ldp_session *session,
				       struct context *context);
void ldp_mapping_receive(struct ldp_session *session, const struct ldp_msg *msg,
			 const struct prefix *prefix);
void ldp_withdraw_receive(struct ldp_session *session, const struct ldp_msg *msg,
			  const struct ldp_element *element);
/* Forgets the labels that can no longer be used, whatever the plan. */
void ldp_bindings_expire(struct ldp *ldp, struct ldp_fec *fec);
void ldp_bindings_update(const struct ldp_plan *plan);

/* request.c */
bool ldp_request_is_wanted(const struct ldp_plan *plan, const struct ldp_session *session,
			   const struct context *context);
void ldp_requests_update(const struct ldp_plan *plan);
void ldp_request_send(struct ldp_request *request);
/* In place of any that the binding has, which has not been sent. */
void ldp_request_make(struct ldp_binding *binding, uint64_t rate);
/* One that has been sent and not answered, by its message ID; or NULL. */
struct ldp_request *ldp_request_find(const struct ldp_session *session, uint32_t id);
/* Whether a Notification is about a request for a rate, and so says nothing of labels. */
bool ldp_refuses_rate(const struct ldp_session *session, const struct ldp_msg *msg);
/* These four do nothing if the binding has no request. To cancel one is to abort it if need be. */
void ldp_request_mapped(struct ldp_binding *binding, const struct ldp_msg *msg);
void ldp_request_end(struct ldp_binding *binding);
void ldp_request_cancel(struct ldp_binding *binding);
void ldp_request_refused(struct ldp_binding *binding, uint32_t status);
void ldp_request_notified(struct ldp_session *session, const struct ldp_msg *msg);

/* As it is in messages. */
static inline uint32_t ldp_advert_label(const struct ldp_advert *advert)
{
	return label_value(advert->lsp->label);
}

/* advert.c */
struct ldp_advert *ldp_advert_create(struct ldp_fec *fec, struct ldp_session *session,
				     struct context *context);
void ldp_advert_free(struct ldp_advert *advert);
void ldp_advert_queue(struct ldp_advert *advert);
void ldp_advert_send(struct ldp_advert *advert);
/* Answers a Re-request, if there is one. */
void ldp_advert_grant(struct ldp_advert *advert);
void ldp_advert_withdraw(struct ldp_advert *advert);
/* The peer has released it. This may free it. */
void ldp_advert_released(struct ldp_advert *advert, uint32_t status);
/* Returns whether a peer's request has ended, which changes the plan. */
bool ldp_adverts_update(const struct ldp_plan *plan);

/* upstream.c */
void ldp_request_receive(struct ldp_session *session, const struct ldp_msg *msg,
			 const struct prefix *prefix);
void ldp_re_request_receive(struct ldp_session *session, const struct ldp_msg *msg,
			    const struct prefix *prefix);
void ldp_abort_receive(struct ldp_session *session, const struct ldp_msg *msg,
		       const struct prefix *prefix);
void ldp_release_receive(struct ldp_session *session, const struct ldp_msg *msg,
			 const struct ldp_element *element);
void ldp_adverts_expire(struct ldp_fec *fec);
/* Why a pending request cannot be met, or LDP_OK. */
uint32_t ldp_advert_obstacle(const struct ldp_plan *plan, const struct ldp_advert *advert);
void ldp_advert_refuse(struct ldp_advert *advert, uint32_t status);
/* Refuses the rate that it waits for. It keeps what it has. */
void ldp_advert_deny(struct ldp_advert *advert);

/* merge.c */
/* Returns whether a rate has been granted, refused or taken away, which changes the plan. */
bool ldp_merge_update(const struct ldp_plan *plan);

/* space.c */
/* A label for the peer, or LABEL_NONE. If it is &ldp_session.told_starved it hears of new ones. */
uint32_t ldp_label_alloc(struct ldp_session *session);
/* For a while, no label is taken from the session's space. */
void ldp_famine_start(struct ldp_session *session);
bool ldp_has_famine(const struct ldp_session *session);

/* lsp.c */
/* The platform-wide one that is not retired, or NULL. */
struct ldp_lsp *ldp_lsp_find(const struct ldp_fec *fec, const struct context *context);
/* The label for an advert, with one more user; NULL if none is free. */
struct ldp_lsp *ldp_lsp_get(const struct ldp_plan *plan, const struct ldp_advert *advert);
void ldp_lsp_put(struct ldp *ldp, struct ldp_lsp *lsp);
/* Marks the labels that the plan has no place for. */
void ldp_lsps_retire(const struct ldp_plan *plan);
/* Brings the ILM, the FTN and the attributes up to date. */
void ldp_lsps_install(const struct ldp_plan *plan);
/* Returns whether it was the label of a FEC. */
bool ldp_label_lost(struct ldp *ldp, uint32_t label);

#endif /* MPLSDS_LDP_FEC_H */
