/* SPDX-License-Identifier: GPL-2.0 */
/* A run in which three routers send every kind of message: for tshark, and the fuzzer's seeds. */
#ifndef MPLSDS_UNIT_RSVP_TOUR_H
#define MPLSDS_UNIT_RSVP_TOUR_H

#include "rsvp_calls.h"

extern const struct rsvp_key rsvp_tour_key;

/* Routers 0, 1 and 2 in a line, with three tunnels up from end to end. @tap may be NULL. */
struct rnet *rsvp_tour_begin(rnet_tap_fn *tap, void *tap_data);
void rsvp_tour_continue(struct rnet *net);
void rsvp_tour_authenticate(struct rnet *net);

/* On calls_net(): RFC 4804 section 4.10, then every kind, style and family, a refusal and tears. */
void rsvp_tour_aggregation(rnet_tap_fn *tap, void *tap_data);

#endif /* MPLSDS_UNIT_RSVP_TOUR_H */
