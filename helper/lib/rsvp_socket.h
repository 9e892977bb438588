/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP over IPv4 and IPv6, for the daemon and for a host. No socket here ever blocks. */
#ifndef MPLSDS_LIB_RSVP_SOCKET_H
#define MPLSDS_LIB_RSVP_SOCKET_H

#include "lib/error.h"
#include "rsvp/rsvp.h"

/* The value of IPv6's Router Alert (RFC 2711). */
#define RSVP_IPV6_ALERT 1
/* For a way that is not known: the least that IPv6 allows a link. */
#define RSVP_ROUTED_MTU 1280

/* rsvp_listener.c */

enum rsvp_listen {
	RSVP_LISTEN_LOCAL, /* what is addressed to this machine */
	RSVP_LISTEN_ALERT, /* takes Router Alert out of forwarding; in IPv4, the former too */
	RSVP_LISTEN_TAP,   /* a copy of what has Router Alert, before it is routed */
};

/* The caller sets all but @fd. An @ifindex of 0 is every device, which a tap cannot have. */
struct rsvp_listener {
	uint8_t family;
	enum rsvp_listen kind;
	int ifindex;
	int fd;
};

/* Returns 0, or -1 with errno set. */
int rsvp_listener_open(struct rsvp_listener *listener);
/*
 * Returns 1 for a packet, which lasts until the next call; 0 for something that is none; or -1 if
 * nothing waits.
 */
int rsvp_listener_read(const struct rsvp_listener *listener, struct rsvp_packet *packet);

/* rsvp_sender.c */

/* Says why a raw socket could not be had, from errno. Returns -1. */
int rsvp_socket_refused(struct error *err);

struct rsvp_sender;

/**
 * struct rsvp_sender_ops - what a sender asks of its owner
 * @make_room: the queue is full. This must lead to rsvp_sender_flush().
 * @failed: the kernel would not take a packet
 */
struct rsvp_sender_ops {
	void (*make_room)(void *owner);
	void (*failed)(void *owner, const struct addr *to, const char *cause);
};

struct rsvp_sender *rsvp_sender_open(const struct rsvp_sender_ops *ops, void *owner,
				     struct error *err);
void rsvp_sender_close(struct rsvp_sender *sender);
void rsvp_sender_queue(struct rsvp_sender *sender, const struct rsvp_packet *packet, size_t mtu);
void rsvp_sender_flush(struct rsvp_sender *sender);

#endif /* MPLSDS_LIB_RSVP_SOCKET_H */
