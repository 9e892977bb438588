/* SPDX-License-Identifier: GPL-2.0 */
/* A run in which three routers send every kind of message: for tshark, and the fuzzer's seeds. */
#ifndef MPLSDS_UNIT_RSVP_TOUR_H
#define MPLSDS_UNIT_RSVP_TOUR_H

#include "rsvp_net.h"

extern const struct rsvp_key rsvp_tour_key;

/* Routers 0, 1 and 2 in a line, with three tunnels up from end to end. @tap may be NULL. */
struct rnet *rsvp_tour_begin(rnet_tap_fn *tap, void *tap_data);
void rsvp_tour_continue(struct rnet *net);
void rsvp_tour_authenticate(struct rnet *net);

#endif /* MPLSDS_UNIT_RSVP_TOUR_H */
