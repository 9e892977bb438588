/* SPDX-License-Identifier: GPL-2.0 */
/*
 * CR-LDP (RFC 3212, RFC 3214), on LDP's sessions.
 *
 * A CR-LSP never merges and is never repaired in place: each Request makes one &struct cr_lsp,
 * with a side towards the head end and a side towards the egress, and whatever goes wrong ends it.
 * A modification is a second one with the same LSPID, which shares the first one's bandwidth.
 *
 * An LSP is forgotten as soon as it is aborted or released. A Mapping that comes too late then
 * matches nothing, and is released for that reason. Only a withdrawn label has to be waited for.
 */
#ifndef MPLSDS_LDP_CR_H
#define MPLSDS_LDP_CR_H

#include "ldp/fec.h"

#define CR_MAX_LSPS 131072
#define CR_MAX_PEER_LSPS 65536
/* With one LSPID. This also ends a loop through routers that drop path vectors. */
#define CR_MAX_SIBLINGS 8
#define CR_MAX_ROUTE_SIZE 1024
#define CR_BEST_MERIT (DEMAND_MAX_RATE + 1)

/*
 * What the Extended Status TLV adds. Below these it is a pool with Resource Unavailable, an &enum
 * class_error with Unsupported Class-Type, and an &enum claim_loss with LSP Preempted.
 */
enum cr_cause {
	CR_FIRST_CAUSE = 0x100,
	CR_NO_SESSION = CR_FIRST_CAUSE,
	CR_SESSION_LOST,
	CR_LINK_DOWN,
	CR_WRONG_RESOURCE_CLASS,
	CR_NOT_SUPPORTED,
	CR_DIFFSERV_UNKNOWN,
	CR_CLASS_TYPE_UNKNOWN,
	CR_UNSUPPORTED_HOP,
	CR_ENDS_AT_HEAD,
	CR_LABEL_LOST,
	CR_LIMIT,
	CR_TOO_LARGE,
	CR_BAD_MAPPING,
	CR_L_LSPS_ONLY,
	CR_CAUSE_END
};

/* Why an LSP ends. @origin is an LSR id, or 0 if it is not known. All zeroes is no fault. */
struct cr_fault {
	uint32_t status;
	uint32_t detail;
	uint32_t origin;
};

/* A Request's ID, or a label, on a session. It has no padding. */
struct cr_key {
	struct ldp_session *session;
	uint32_t value;
	uint16_t up;
	uint16_t is_label;
};

/**
 * struct cr_side - an LSP, as one neighbour knows it
 * @session: the neighbour, or NULL.
 * @key: the Request until there is a label, and then that. It has a session while it is in use.
 * @lsp: whose it is
 * @attrs: of the neighbour's Request or Mapping, or NULL
 * @request_id: the Request's message ID; downstream, 0 while it is owed
 * @label: or LABEL_NONE. This router's own has its space.
 * @list: in &cr_peer.sides
 * @hh: in &cr_table.sides
 */
struct cr_side {
	struct ldp_session *session;
	struct cr_key key;
	struct cr_lsp *lsp;
	struct ldp_attrs *attrs;
	uint32_t request_id;
	uint32_t label;

	TAILQ_ENTRY(cr_side) list;
	UT_hash_handle hh;
};

/**
 * struct cr_way - where a Request goes next
 * @session: the neighbour, or NULL at the egress
 * @ifindex: the link
 * @via: the neighbour's address there
 * @skip: the bytes of the explicit route that are not passed on
 * @prepend: the neighbour is put before the rest
 */
struct cr_way {
	struct ldp_session *session;
	int ifindex;
	struct addr via;
	uint16_t skip;
	bool prepend;
};

/* The LSPs with one LSPID, oldest first. */
struct cr_group {
	uint64_t key;
	unsigned int count;

	TAILQ_HEAD(, cr_lsp) lsps;
	UT_hash_handle hh;
};

/**
 * struct cr_lsp - one Request's way through this router
 * @ldp: the router
 * @group: its siblings, and itself
 * @head: at the head end, the tunnel's; else NULL
 * @context: its Diff-Serv context
 * @claim: its bandwidth on the way out, or NULL
 * @up: towards the head end
 * @down: towards the egress
 * @way: as it was chosen
 * @params: of the Request, as they have been negotiated since
 * @tlvs: those of @params and @route that the Request had, as in &ldp_msg.tlvs
 * @route: the ER-Hops, as they came
 * @route_size: in bytes
 * @serial: rises along &cr_table.lsps
 * @since: when it was made
 * @timer: ends the wait for a Release
 * @model: in the ILM
 * @withdrawn: only @up and its label are left
 * @outdated: a new LSP would take another way, or get another kind of label
 * @reported: the head end has been told so
 * @list: in &cr_table.lsps
 * @siblings: in @group
 * @queue: in &cr_peer.owed
 */
struct cr_lsp {
	struct ldp *ldp;
	struct cr_group *group;
	struct tunnel_lsp *head;
	struct context *context;
	struct claim *claim;
	struct cr_side up;
	struct cr_side down;
	struct cr_way way;
	struct cr_params params;
	uint32_t tlvs;
	uint8_t *route;
	size_t route_size;
	uint64_t serial;
	uint64_t since;
	struct timer timer;
	uint8_t model;
	bool withdrawn;
	bool outdated;
	bool reported;

	TAILQ_ENTRY(cr_lsp) list;
	TAILQ_ENTRY(cr_lsp) siblings;
	TAILQ_ENTRY(cr_lsp) queue;
};

#define CR_OK ((struct cr_fault){})

/* One that this router has found. */
static inline struct cr_fault cr_fault(const struct cr_lsp *lsp, uint32_t status, uint32_t detail)
{
	return (struct cr_fault){ status, detail, lsp->ldp->id.lsr };
}

static inline bool cr_side_is_up(const struct cr_side *side)
{
	return side == &side->lsp->up;
}

/* As it is in messages, if there is one. */
static inline uint32_t cr_side_label(const struct cr_side *side)
{
	return label_value(side->label);
}

static inline bool cr_is_pending(const struct cr_lsp *lsp)
{
	return (lsp->head ? lsp->down.label : lsp->up.label) == LABEL_NONE;
}

static inline bool cr_has_own_label(const struct cr_lsp *lsp)
{
	return lsp->up.label != LABEL_NONE && lsp->up.label >= MPLS_LABEL_FIRST_UNRESERVED;
}

static inline struct wire_in cr_route_of(const struct cr_lsp *lsp)
{
	return wire_reader(lsp->route, lsp->route_size);
}

/* cr_table.c */
/* With the parameters and the route of @request, and no sides. */
struct cr_lsp *cr_lsp_create(struct ldp *ldp, const struct ldp_msg *request);
/* Of one that has no sides any more. */
void cr_lsp_free(struct cr_lsp *lsp);
void cr_side_attach(struct cr_side *side, struct ldp_session *session);
/* Does nothing if it is not attached. */
void cr_side_detach(struct cr_side *side);
void cr_side_set_request(struct cr_side *side, uint32_t id);
void cr_side_set_label(struct cr_side *side, uint32_t label);
/* The LSP whose Request, from the peer if @up and else to it, has not been answered; or NULL. */
struct cr_lsp *cr_lsp_of_request(struct ldp_session *session, bool up, uint32_t id);
/* One with that LSPID whose Request the peer has been sent and has not answered, or NULL. */
struct cr_lsp *cr_lsp_waiting(const struct ldp_session *session, const struct cr_id *id);
/* The LSP whose label a message is about, or NULL. @up is as above. */
struct cr_lsp *cr_lsp_of_label(struct ldp_session *session, bool up, const struct ldp_msg *msg);

/* cr_route.c */
/* Why the ER-Hops cannot be used, as an &enum ldp_status. */
uint32_t cr_route_check(struct wire_in route);
/* Of a route that has passed that check. */
struct cr_hop cr_route_end(struct wire_in route);
/* The way for a new LSP. For one that has a way, that same one while none is better. */
struct cr_fault cr_way_find(const struct cr_lsp *lsp, struct cr_way *way);
bool cr_ways_equal(const struct cr_way *a, const struct cr_way *b);
/* Why the LSP cannot go that way now. */
struct cr_fault cr_way_check(const struct cr_lsp *lsp, const struct cr_way *way);

/* cr_admit.c */
/* Whether the router allows its classes and priorities, on that link. */
struct cr_fault cr_policy_check(const struct cr_lsp *lsp, int ifindex);
/* Best is a link that has the rate free, then one that can preempt, then the one with most room. */
uint64_t cr_link_merit(const struct cr_lsp *lsp, int ifindex);
/* On the Request: this may lower its rates, but preempts nothing. */
struct cr_fault cr_admit(struct cr_lsp *lsp);
/* On the Mapping. */
struct cr_fault cr_reserve(struct cr_lsp *lsp);
uint64_t cr_rate(const struct cr_lsp *lsp);

/* cr_setup.c */
/* Finds a new LSP's way, and passes the Request on or answers it. The caller deals with a fault. */
struct cr_fault cr_lsp_start(struct cr_lsp *lsp);
void cr_request_receive(struct ldp_session *session, const struct ldp_msg *msg);
void cr_mapping_receive(struct ldp_session *session, const struct ldp_msg *msg);
/* What the LSP advertises at its egress, or LABEL_NONE if it needs a label of its own. */
uint32_t cr_null_label(const struct cr_lsp *lsp);
void cr_lsp_install(struct cr_lsp *lsp);

/* cr_end.c */
/* Tells the routers downstream, if there is a side towards them, and frees the LSP. */
void cr_lsp_delete(struct cr_lsp *lsp);
/* Tells those upstream too. The LSP is freed, or is left withdrawn. */
void cr_lsp_fail(struct cr_lsp *lsp, struct cr_fault fault);
void cr_lsps_clear(struct ldp *ldp);
void cr_label_lost(struct ldp *ldp, uint32_t label);
/* Asks the head end for a new LSP, once, and not before this one is up. */
void cr_lsp_outdate(struct cr_lsp *lsp, uint32_t origin);

/* cr_receive.c */
void cr_message_receive(struct ldp_session *session, const struct ldp_msg *msg);
/* Returns whether it was about a CR-LSP. */
bool cr_notification_receive(struct ldp_session *session, const struct ldp_msg *msg);
void cr_wildcard_receive(struct ldp_session *session, const struct ldp_msg *msg);

/* cr_send.c */
/* Sends the session's next Request, if one may go, and returns whether it did. */
bool cr_request_send(struct ldp_session *session);
bool cr_request_fits(const struct cr_lsp *lsp);
void cr_mapping_send(const struct cr_lsp *lsp, bool with_traffic);
/* A Withdraw, a Release or an Abort, with a status if @fault has one. */
void cr_side_send(const struct cr_side *side, uint16_t type, struct cr_fault fault);
/* A Release of the label in the peer's Mapping or Withdraw, with @status unless that is 0. */
void cr_release_reply(struct ldp_session *session, const struct ldp_msg *cause, uint32_t status);
/* A Notification upstream, about the LSP's Request. */
void cr_notify(const struct cr_lsp *lsp, struct cr_fault fault);

/* cr_sweep.c */
/* Has every LSP checked soon against the sessions, links, routes and settings. */
void cr_sweep(struct ldp *ldp);
void cr_routes_changed(struct ldp *ldp);

/* cr_head.c */
extern const struct signaling cr_head_signaling;
/* Frees the LSP, and tells its tunnel why. */
void cr_head_down(struct cr_lsp *lsp, struct cr_fault fault);
void cr_tunnels_wake(struct ldp *ldp);

/* cr_print.c */
/* In @buf of TUNNEL_REASON_SIZE, if need be. */
const char *cr_fault_text(char *buf, struct cr_fault fault);
void cr_claim_print(struct claim *const *slot, struct printer *pr);

#endif /* MPLSDS_LDP_CR_H */
