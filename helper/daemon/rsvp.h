/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP-TE in the daemon. */
#ifndef MPLSDS_DAEMON_RSVP_H
#define MPLSDS_DAEMON_RSVP_H

#include "daemon/request.h"
#include "lib/rsvp_socket.h"

struct rsvp_service {
	struct rsvp *protocol;
	struct rsvp_sender *sender;
	bool winding_down;
	struct netlink fence; /* open while it has @fenced links */
	unsigned int fenced;

	LIST_HEAD(, rsvp_port) ports;
};

/* rsvp_port.c */
/* Listens on the device of this name, or on none if that is missing. Returns 1 if that is new. */
int rsvp_port_open(struct daemon *d, const char *dev, bool edge, struct error *err);
/* With NULL, closes them all. */
void rsvp_port_close(struct daemon *d, const char *dev);

/* rsvp_fence.c */
/* The kernel forwards no RSVP that comes in by the link, which is not fenced yet. */
int rsvp_fence_add(struct rsvp_service *rsvp, int ifindex, struct error *err);
void rsvp_fence_del(struct rsvp_service *rsvp, int ifindex);

#endif /* MPLSDS_DAEMON_RSVP_H */
