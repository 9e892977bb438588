/* SPDX-License-Identifier: GPL-2.0 */
/*
 * End-to-end reservations: RFC 2205, and RFC 4804 where they cross a tunnel. Only helper/rsvp/
 * includes this.
 *
 * They have the LSPs' soft state and messages. What differs is where a Path goes, which may be to
 * the far end of a tunnel, and what a Resv gets: bandwidth and perhaps a flow, but no label.
 * A host's sender and a proxy's return direction make up their Path, as a head end does; a host's
 * receiver and a proxy make up their Resv, as an egress does.
 */
#ifndef MPLSDS_RSVP_RESERVATION_H
#define MPLSDS_RSVP_RESERVATION_H

#include "rsvp/host.h"
#include "rsvp/intserv.h"
#include "rsvp/state.h"
#include "te/rider.h"

#define RSVP_HOST_IFINDEX 1

/* What a Resv asks for, given the Path. @services is 0 until there has been one. */
struct rsvp_need {
	struct policer policer;
	uint16_t priority;
	uint8_t services;
	uint8_t style;
};

/**
 * struct rsvp_reservation - one sender of a session that is no LSP tunnel
 * @lsp: its state. &rsvp_lsp.way has the egress of its tunnel.
 * @rider: its packets' way into the tunnel
 * @need: of the Resv that was last admitted, or that sent the Path to another Deaggregator
 * @call: a host's end of it, or NULL
 * @place: of the aggregate that it is mapped to, tentatively until it has a Resv; or 0
 * @interface: that tunnel, as the Deaggregator is told
 * @returning: a proxy has made it, for the return direction of another
 */
struct rsvp_reservation {
	struct rsvp_lsp lsp;
	struct rider rider;
	struct rsvp_need need;
	struct rsvp_call *call;
	int place;
	uint32_t interface;
	bool returning;
};

#define reservation_of(state) container_of(state, struct rsvp_reservation, lsp)

/* Whether it goes by a tunnel from here. */
static inline bool rsvp_is_aggregated(const struct rsvp_lsp *lsp)
{
	return rsvp_is_reservation(lsp) && reservation_of(lsp)->place;
}

/* reservation.c */
/* What is wrong with a Path itself, or with its coming in by that link. @lsp may be NULL. */
struct rsvp_error rsvp_reservation_check(const struct rsvp_input *in, const struct rsvp_lsp *lsp);
/* These do for a reservation what path.c does for an LSP. @lsp is NULL for a new one. */
struct rsvp_error rsvp_reservation_plan(struct rsvp *rsvp, const struct rsvp_session *session,
					const struct rsvp_sender *sender,
					const struct rsvp_message *path, const struct rsvp_lsp *lsp,
					struct rsvp_plan *plan);
struct rsvp_error rsvp_reservation_apply(struct rsvp_lsp *lsp, const struct rsvp_plan *plan);
void rsvp_reservation_adspec_write(struct wire_out *out, const struct rsvp_lsp *lsp,
				   const struct rsvp_object *adspec);
/* Makes path state of our own from @objects, and acts on it. It may be gone again at once. */
void rsvp_reservation_originate(struct rsvp_lsp *lsp, const struct wire_out *objects);

/* admit.c */
struct rsvp_error rsvp_need_check(const struct rsvp_object *flowspec);
/* The tunnel for a Path, which for a reservation that has a Resv is final. */
struct rsvp_error rsvp_tunnel_choose(struct rsvp *rsvp, const struct rsvp_session *session,
				     const struct rsvp_sender *sender,
				     const struct rsvp_message *path, const struct rsvp_lsp *lsp,
				     struct aggregate **aggregate);
/* Maps it to a tunnel with the same egress, or to none, and tells the Deaggregator. */
void rsvp_tunnel_assign(struct rsvp_lsp *lsp, const struct aggregate *aggregate);
/* Admits @resv, the objects of a Resv, by the tunnel or link that the Path has. */
struct rsvp_error rsvp_admit(struct rsvp_lsp *lsp, struct wire_in resv, uint8_t style);
/*
 * The same for a Resv that has come in, after the final mapping. With *@diverted that has sent the
 * Path elsewhere, the Resv counts for nothing, and @lsp may be gone.
 */
struct rsvp_error rsvp_admit_request(struct rsvp_lsp *lsp, struct wire_in resv, uint8_t style,
				     bool *diverted);
/* Whether it still has what it was last admitted to, and where its Path now goes. */
bool rsvp_is_in_place(const struct rsvp_lsp *lsp);

/* proxy.c */
/* Where the Path ends: makes the Resv of a proxy or of a call, if there is either. */
struct rsvp_error rsvp_answer(struct rsvp_lsp *lsp);
/* Makes or ends the return direction of a reservation that a proxy has answered. */
void rsvp_return_update(const struct rsvp_lsp *lsp, bool wanted);
/* A PathErr, ResvErr or ResvConf has reached the end of its way. */
void rsvp_end_report(struct rsvp_lsp *lsp, uint8_t type, const struct rsvp_error_spec *spec);
/* The flowspec for the Path, in a service among @services, a bit for each &enum tunnel_service. */
struct intserv_spec rsvp_flowspec_for(const struct rsvp_lsp *lsp, uint8_t services);
uint8_t rsvp_services_offered(const struct rsvp_message *path);

/* call.c */
/* Writes the Resv of the call that receives it, and returns its style; or 0 if there is none. */
uint8_t rsvp_call_answer(struct rsvp_lsp *lsp, struct wire_out *out);
/* These do nothing for a reservation without a call. */
void rsvp_call_resv_changed(struct rsvp_lsp *lsp);
void rsvp_call_report(struct rsvp_lsp *lsp, uint8_t type, const struct rsvp_error_spec *spec);
void rsvp_call_path_gone(struct rsvp_lsp *lsp);
bool rsvp_host_wants(const struct rsvp_input *in);

/* host.c */
struct rsvp_session rsvp_request_session(const struct rsvp_request *request);
struct rsvp_sender rsvp_request_sender(const struct rsvp_request *request);
/* The objects of a sender's Path. */
void rsvp_request_path_write(struct wire_out *out, const struct rsvp_request *request);

/* flows.c */
/* NULL, or why they name no flow. */
const char *rsvp_flow_fault(const struct rsvp_session *session, const struct rsvp_sender *sender);
struct flow_key rsvp_flow_key(const struct rsvp_session *session, const struct rsvp_sender *sender,
			      bool wildcard);
void rsvp_print_flow(struct printer *pr, const struct rsvp_lsp *lsp);

#endif /* MPLSDS_RSVP_RESERVATION_H */
