/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of LSPs. Only helper/rsvp/ includes this.
 *
 * An LSP has two sides. From upstream it gets a Path and sends back a Resv; downstream it sends a
 * Path and gets a Resv. What it gets is kept as the objects that came, and what it sends is made
 * from those when its turn comes, so a queue holds no bytes and never an outdated message. A head
 * end makes up the Path that it would have got, and an egress the Resv; the rest is the same code.
 *
 * A reservation is the same state without labels, so it too is a &struct rsvp_lsp here.
 * reservation.h has what differs.
 */
#ifndef MPLSDS_RSVP_STATE_H
#define MPLSDS_RSVP_STATE_H

#include "rsvp/peer.h"

/**
 * struct rsvp_side - what an LSP has to do with one neighbour
 * @out: the Path or Resv that we send. Its neighbour is NULL where the LSP ends.
 * @their_id: the Message_Identifier of @state, if it is listed
 * @state: the objects that we keep of the neighbour's message, or NULL
 * @expires: when @state does, or 0
 * @their_epoch: of @their_id
 * @their_period: the refresh period that came with @state
 * @period: the one that we last announced
 * @len: of @state
 * @life: the neighbour's, when we last knew it to have this state
 * @sync: likewise
 * @restarts: the neighbour's, when it last refreshed @state
 */
struct rsvp_side {
	struct rsvp_outgoing out;
	struct index_entry their_id;
	uint8_t *state;
	uint64_t expires;
	uint32_t their_epoch;
	uint32_t their_period;
	uint32_t period;
	uint16_t len;
	uint16_t life;
	uint16_t sync;
	uint16_t restarts;
};

/* The next hop. The explicit route goes on from byte @skip, with @via put before it if @prepend. */
struct rsvp_way {
	struct addr via;
	bool prepend;
	uint16_t skip;
};

/* What an LSP repeats as Notify errors, for as long as it holds. */
enum {
	NOTICE_PATH_RRO = BIT(0),
	NOTICE_RESV_RRO = BIT(1),
	NOTICE_BETTER_PATH = BIT(2),
};

/**
 * struct rsvp_lsp - one sender of one session
 * @up: has the path state
 * @down: has the reservation state
 * @entry: in &rsvp.sessions
 * @label: its key is the label that we gave, with its space, or LABEL_NONE; listed unless that is
 *	a null label
 * @timer: for either side's expiry, and @chores
 * @rsvp: the router's
 * @head: at the head end
 * @old_next: the next hop before a move, which forwards for it until the new one answers
 * @context: of both labels
 * @claim: its bandwidth on the way out, or NULL
 * @since: when it was made
 * @chores: when to let @old_label go and repeat @notices, or 0
 * @slot: in &rsvp.slots
 * @handle: the previous hop's logical interface handle
 * @out_label: the next hop's, or LABEL_NONE
 * @old_label: one that we gave before @label and still forward, or LABEL_NONE
 * @session: the key
 * @sender: the rest of it
 * @way: unless it is the egress
 * @error: the last that passed
 * @review: &rsvp.review, when it was last checked against routes and configuration
 * @ttl: of its Path
 * @model: as installed
 * @notices: see above
 * @label_sent: a Resv has gone out with @label
 * @egress: it ends here
 * @shared: the style is SE or WF
 * @wildcard: it is WF
 * @plain: it has fallen back, and must not send DIFFSERV
 * @overridden: it is not a Diff-Serv LSP, by the override option
 */
struct rsvp_lsp {
	struct rsvp_side up;
	struct rsvp_side down;
	struct index_entry entry;
	struct index_entry label;
	struct timer timer;
	struct rsvp *rsvp;
	struct tunnel_lsp *head;
	struct rsvp_neighbor *old_next;
	struct context *context;
	struct claim *claim;
	uint64_t since;
	uint64_t chores;
	uint32_t slot;
	uint32_t handle;
	uint32_t out_label;
	uint32_t old_label;
	struct rsvp_session session;
	struct rsvp_sender sender;
	struct rsvp_way way;
	struct rsvp_error_spec error;
	uint16_t review;
	uint8_t ttl;
	uint8_t model;
	uint8_t notices;
	bool label_sent;
	bool egress;
	bool shared;
	bool wildcard;
	bool plain;
	bool overridden;
};

/* Every LSP, in a place that it keeps, so that a walk can be taken up later. */
struct rsvp_slots {
	struct rsvp_lsp **lsps;
	uint32_t *vacant;
	uint32_t vacant_count;
	uint32_t count; /* vacant ones included */
	uint32_t size;
};

struct rsvp {
	struct router *router;
	struct protocol protocol;
	struct signaling signaling;
	rsvp_send_fn *send;
	void *driver;
	bool stopping;
	bool host; /* it is a &struct rsvp_host's */

	struct rsvp_dev *devs;
	struct rsvp_dev *routed;
	struct index calls;    /* by the same hash */
	uint32_t reservations; /* among @sessions */
	uint32_t last_share;
	struct index sessions; /* LSPs, by a hash of the session */
	struct index labels;
	struct rsvp_slots slots;

	struct timer sweep;
	struct timer settle;
	uint32_t sweep_next;
	uint32_t sweep_left;
	uint32_t sweep_size;
	uint16_t review;
	/* A bit for each /16 in which a route has been looked up since the last review began. */
	uint8_t consulted[(UINT16_MAX + 1) / 8];

	uint32_t epoch;
	uint32_t last_id;
	size_t note_bytes;
	uint64_t start_time;
	uint64_t start_seconds;
	uint64_t sequence;
	uint32_t cookie_salt;

	uint8_t draft[RSVP_MAX_MESSAGE_SIZE];
	uint8_t packet[RSVP_MAX_MESSAGE_SIZE];
};

/*
 * What a Path asks of this router. With @stays, routing has found another way than the one here.
 * Of @choices equal next hops, each @turn picks another. @why may say more of an error than its
 * code does. A reservation that goes by a tunnel has an @aggregate in place of @dev.
 */
struct rsvp_plan {
	struct context_spec context;
	bool overridden;
	bool egress;
	bool stays;
	struct rsvp_dev *dev;
	struct aggregate *aggregate;
	struct rsvp_way way;
	unsigned int turn;
	unsigned int choices;
	const char *why;
};

/* Labels in the space of link @ifindex, or with 0 in the router's. None if @min is above @max. */
struct rsvp_range {
	int ifindex;
	uint32_t min;
	uint32_t max;
};

static inline uint64_t rsvp_now(const struct rsvp *rsvp)
{
	return rsvp->router->clock.now;
}

static inline struct rsvp_lsp *rsvp_side_lsp(struct rsvp_side *side)
{
	return side->out.type == RSVP_PATH ? container_of(side, struct rsvp_lsp, down) :
					     container_of(side, struct rsvp_lsp, up);
}

static inline bool rsvp_is_reservation(const struct rsvp_lsp *lsp)
{
	return lsp->session.kind != RSVP_KIND_LSP;
}

static inline uint8_t rsvp_style(const struct rsvp_lsp *lsp)
{
	if (lsp->wildcard)
		return STYLE_WF;
	return lsp->shared ? STYLE_SE : STYLE_FF;
}

/* lsp.c */
uint32_t rsvp_session_hash(const struct rsvp *rsvp, const struct rsvp_session *session);
/* An absent @sender, as in the WF style, names every one. */
bool rsvp_lsp_is_named(const struct rsvp_lsp *lsp, const struct rsvp_object *sender);
/* The LSP of @session after @prev, or its first if that is NULL. */
struct rsvp_lsp *rsvp_session_next(const struct rsvp *rsvp, const struct rsvp_session *session,
				   const struct rsvp_lsp *prev);
struct rsvp_lsp *rsvp_lsp_find(const struct rsvp *rsvp, const struct rsvp_session *session,
			       const struct rsvp_sender *sender);
/* The LSP that a message names by @sender, a SENDER_TEMPLATE or FILTER_SPEC, if present. */
struct rsvp_lsp *rsvp_lsp_named(const struct rsvp *rsvp, const struct rsvp_message *msg,
				const struct rsvp_object *sender);
struct rsvp_error rsvp_lsp_create(struct rsvp *rsvp, const struct rsvp_session *session,
				  const struct rsvp_sender *sender, struct rsvp_lsp **made);
/* Tears it downstream, passing on the opaque objects of @tear unless that is NULL. */
void rsvp_lsp_delete(struct rsvp_lsp *lsp, const struct rsvp_message *tear);
/* Deletes it, and tells its head end. @why is for our own tunnel or log, and may be NULL. */
void rsvp_lsp_fail(struct rsvp_lsp *lsp, struct rsvp_error error, const char *why);
/* After a change of an expiry time or of @chores. */
void rsvp_lsp_schedule(struct rsvp_lsp *lsp);

/* side.c */
/* Turns it to another neighbour, or to none. Its state stays. */
void rsvp_side_face(struct rsvp_side *side, struct rsvp_neighbor *neighbor);
bool rsvp_side_is_lost(const struct rsvp_side *side);
bool rsvp_side_holds(const struct rsvp_side *side, const struct wire_out *objects);
void rsvp_side_store(struct rsvp_side *side, const struct wire_out *objects);
void rsvp_side_forget(struct rsvp_side *side);
void rsvp_side_forget_id(struct rsvp_side *side);
void rsvp_side_read(const struct rsvp_side *side, struct rsvp_message *msg);
/* Whether the message is older than the state; if so, it is marked and counted. */
bool rsvp_side_is_newer(const struct rsvp_side *side, struct rsvp_input *in);
/* Whether the message has the identifier of the state, and so changes nothing. */
bool rsvp_side_has_id(const struct rsvp_side *side, const struct rsvp_input *in);
/* Whether a message now comes too soon to be a periodic refresh. */
bool rsvp_side_is_fresh(struct rsvp_side *side);
void rsvp_side_refresh(struct rsvp_side *side, const struct rsvp_input *in);
/* Keeps the state for another lifetime, as it is. */
void rsvp_side_keep(struct rsvp_side *side);
/* A Path has gone out. If the label in use may be no good, a Resv must answer it soon. */
void rsvp_resv_await(struct rsvp_lsp *lsp);
void rsvp_srefresh_receive(struct rsvp_input *in);

/* binding.c */
/* Gives a reserved LSP the label that it should have. With @changed it is installed regardless. */
struct rsvp_error rsvp_bind(struct rsvp_lsp *lsp, bool changed);
/* Whether it has given a label that its previous hop's link, or its Path, no longer allows. */
bool rsvp_label_is_misplaced(const struct rsvp_lsp *lsp);
void rsvp_unbind(struct rsvp_lsp *lsp);
void rsvp_old_label_free(struct rsvp_lsp *lsp);
/* A Resv has named the label, so the time of the old one starts to run out. */
void rsvp_label_sent(struct rsvp_lsp *lsp);
/* From its LABEL_REQUEST: AF_INET, AF_INET6, AF_MPLS or AF_UNSPEC. */
uint8_t rsvp_payload(const struct rsvp_message *path);

/* range.c */
/* For a @plan that has its context and its way. @from is NULL at the head end. */
struct rsvp_error rsvp_range_check(const struct rsvp_message *path, const struct rsvp_plan *plan,
				   const struct rsvp_dev *from);
/* The labels that may answer a Path that came in by @dev. */
struct rsvp_range rsvp_range_in(const struct rsvp_dev *dev, const struct rsvp_message *path);
/* Whether a Resv that comes in by @dev may have @label. Any may, unless it is label controlled. */
bool rsvp_range_allows(const struct rsvp_dev *dev, uint32_t label);
/* The LABEL_REQUEST that takes @path on by @dev. */
void rsvp_range_write(struct wire_out *out, const struct rsvp_dev *dev,
		      const struct rsvp_message *path);

/* bandwidth.c */
/* Checks the Tspec, the Class-Type and the room, for a @plan that has its way. */
struct rsvp_error rsvp_bandwidth_check(struct rsvp *rsvp, const struct rsvp_session *session,
				       const struct rsvp_message *path, const struct rsvp_dev *from,
				       const struct rsvp_lsp *lsp, const struct rsvp_plan *plan);
/* One that is @merged for several senders may have classes that @lsp does not carry. */
struct rsvp_error rsvp_flowspec_check(const struct rsvp_lsp *lsp,
				      const struct rsvp_object *flowspec, bool merged);
/* The claim on that link of another sender of the session, if the style is a shared one. */
struct claim *rsvp_partner_find(const struct rsvp *rsvp, const struct rsvp_session *session,
				const struct rsvp_lsp *lsp, int ifindex);
/* What its Path asks for, and how much of that a flowspec gives it. */
struct demand rsvp_asked(const struct rsvp_lsp *lsp);
struct demand rsvp_granted(const struct rsvp_lsp *lsp, const struct rsvp_object *flowspec);
/* Copies a flowspec, less the aggregates of other LSPs, which the previous hop may not know. */
void rsvp_flowspec_keep(struct wire_out *out, const struct rsvp_lsp *lsp,
			const struct rsvp_object *flowspec);
/* After an error it has what it had. */
struct rsvp_error rsvp_reserve(struct rsvp_lsp *lsp, const struct rsvp_object *flowspec);

/* flowspec.c */
void rsvp_flowspec_answer(struct wire_out *out, const struct rsvp_message *path);
/* One that covers the reservations of all @lsps. */
void rsvp_flowspec_merge(struct wire_out *out, struct rsvp_lsp *const *lsps, unsigned int count);

/* dialect.c */
/* Gives a Path the objects of RFC 3270, or any message a refusal. */
void rsvp_dialect_receive(struct rsvp_input *in);
/* Whether the Path can be sent on @dev. */
struct rsvp_error rsvp_dialect_check(const struct rsvp_dev *dev, const struct rsvp_message *path);
/* Its SENDER_TSPEC, as it is said on @dev. */
void rsvp_tspec_write(struct wire_out *out, const struct rsvp_dev *dev,
		      const struct rsvp_message *path);
/* Gives a Resv's flowspec the rate that the dialect could not carry. */
void rsvp_dialect_restore(struct rsvp_input *in, const struct rsvp_lsp *lsp,
			  struct rsvp_object *flowspec);

/* explicit.c */
/* Sets @egress, or @dev and @way. Among equal next hops it keeps to that of @lsp, if not NULL. */
struct rsvp_error rsvp_way_find(struct rsvp *rsvp, const struct rsvp_session *session,
				const struct rsvp_object *ero, const struct rsvp_lsp *lsp,
				struct rsvp_plan *plan);
/* route_lookup(), for a choice that is to be reviewed when the answer may have changed. */
const struct route *rsvp_route_consult(struct rsvp *rsvp, const struct addr *addr);
/* False if no route to @prefix can change any of those answers. */
bool rsvp_route_matters(const struct rsvp *rsvp, const struct prefix *prefix);
bool rsvp_record_has_loop(const struct rsvp *rsvp, const struct rsvp_object *rro);

/* path.c */
void rsvp_path_receive(struct rsvp_input *in);
void rsvp_path_tear_receive(struct rsvp_input *in);
/* Acts on the path state, by today's routes and configuration. False if the LSP has failed. */
bool rsvp_path_review(struct rsvp_lsp *lsp);

/* resv.c */
void rsvp_resv_receive(struct rsvp_input *in);
void rsvp_resv_tear_receive(struct rsvp_input *in);
bool rsvp_is_next_hop(const struct rsvp_lsp *lsp, const struct rsvp_input *in);
/* Whether the session's reservations, other than that of @without, have another style. */
struct rsvp_error rsvp_style_check(const struct rsvp_lsp *lsp, uint8_t style,
				   const struct rsvp_lsp *without);
/* At the egress. */
struct rsvp_error rsvp_resv_originate(struct rsvp_lsp *lsp, bool changed);
/* Ends the reservation and tears it upstream, as rsvp_lsp_delete() does downstream. */
void rsvp_resv_delete(struct rsvp_lsp *lsp, const struct rsvp_message *tear);

/* compose.c */
/* The RSVP_HOP of a message to @next, and of one to the previous hop. */
void rsvp_hop_down_write(struct wire_out *out, const struct rsvp_lsp *lsp,
			 const struct rsvp_neighbor *next);
void rsvp_hop_up_write(struct wire_out *out, const struct rsvp_lsp *lsp);
/* STYLE, the flowspec of the reservation state, and the FILTER_SPEC if the style has one. */
void rsvp_descriptor_write(struct wire_out *out, const struct rsvp_lsp *lsp);
/* Sends the side's Path or Resv, now. */
void rsvp_side_transmit(struct rsvp_side *side, uint32_t id);
/* The LSP's Resv has changed, or with the second, is no longer to name it. */
void rsvp_resv_trigger(struct rsvp_lsp *lsp);
void rsvp_resv_withdraw(struct rsvp_lsp *lsp);
void rsvp_path_tear_send(struct rsvp_lsp *lsp, const struct rsvp_message *tear);
/* Lets &rsvp_lsp.old_next go, if there is one. */
void rsvp_old_branch_tear(struct rsvp_lsp *lsp);
void rsvp_resv_tear_send(struct rsvp_lsp *lsp, const struct rsvp_message *tear);

/* report.c */
/* Answers a Path. For a bad explicit route, @skip is where in it the fault lies. */
void rsvp_path_refuse(struct rsvp_input *in, struct rsvp_error error, size_t skip);
/* Answers one flow of a Resv. */
void rsvp_resv_refuse(struct rsvp_input *in, const struct rsvp_flow *flow, struct rsvp_error error);
void rsvp_path_err_send(struct rsvp_lsp *lsp, struct rsvp_error error);
void rsvp_resv_err_send(struct rsvp_lsp *lsp, struct rsvp_error error);
/* Tells the sender of a change that was refused, and that the old reservation stays. */
void rsvp_path_err_in_place(struct rsvp_lsp *lsp, struct rsvp_error error);
void rsvp_resv_conf_send(struct rsvp_lsp *lsp);
void rsvp_notice_set(struct rsvp_lsp *lsp, uint8_t notice, bool holds);
void rsvp_notices_send(struct rsvp_lsp *lsp, uint8_t notices);
void rsvp_path_err_receive(struct rsvp_input *in);
/* ResvErr or ResvConf */
void rsvp_resv_report_receive(struct rsvp_input *in);

/* head.c */
extern const struct signaling rsvp_head_signaling;
/* Deletes the LSP, and tells its tunnel. */
void rsvp_head_down(struct rsvp_lsp *lsp, enum tunnel_failure failure, const struct addr *where,
		    const char *reason);
/* What an error that the head end finds itself means to the tunnel. */
enum tunnel_failure rsvp_own_failure(struct rsvp_error error);
void rsvp_head_error(struct rsvp_lsp *lsp, const struct rsvp_error_spec *spec);

/* print.c */
void rsvp_print_age(struct printer *pr, const struct rsvp_lsp *lsp);
/* Its neighbours, and its last error. */
void rsvp_print_sides(struct printer *pr, const struct rsvp_lsp *lsp);
void rsvp_print_claim(struct claim *const *slot, struct printer *pr);

/* sweep.c */
/* Soon, looks at every LSP for a neighbour that was lost or needs its state again. */
void rsvp_sweep(struct rsvp *rsvp);
/* The same, and with rsvp_path_review(). */
void rsvp_review(struct rsvp *rsvp);
void rsvp_sweep_finish(struct rsvp *rsvp);

#endif /* MPLSDS_RSVP_STATE_H */
