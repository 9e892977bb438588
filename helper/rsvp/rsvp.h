/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP-TE on one router: all that the daemon, or a simulation, needs of it. */
#ifndef MPLSDS_RSVP_RSVP_H
#define MPLSDS_RSVP_RSVP_H

#include "lib/printer.h"
#include "te/tunnel.h"

#define RSVP_DEFAULT_REFRESH 30
#define RSVP_DEFAULT_HELLO 3
#define RSVP_MAX_KEY_SIZE 80
#define RSVP_MAX_KEYS 4

/* What peers can make a router hold. */
#define RSVP_MAX_LSPS 131072
#define RSVP_MAX_DEV_LSPS 100000 /* that come in by one link */
#define RSVP_MAX_PERIOD 3600	 /* seconds; a longer refresh period counts as this */
#define RSVP_MAX_SENDERS 16	 /* in a session */
#define RSVP_MAX_NEIGHBORS 256	 /* on a link */
#define RSVP_MAX_STATE_SIZE 2048 /* bytes kept of an LSP's Path, and again of its Resv */

struct rsvp;

/* RFC 2747, with HMAC-MD5. The id has 48 bits. */
struct rsvp_key {
	uint64_t id;
	uint8_t len;
	uint8_t secret[RSVP_MAX_KEY_SIZE];
};

/**
 * struct rsvp_dev_config - "rsvp set dev"
 * @name: of a device that need not exist
 * @refresh: seconds
 * @hello: seconds, or 0 to send none
 * @override: the override option of RFC 3270 section 5.3
 * @no_reduction: do not offer refresh reduction
 * @key_count: in @keys. The first signs, and any is accepted; with none there is no authentication.
 * @keys: see there
 */
struct rsvp_dev_config {
	char name[IFNAMSIZ];
	uint32_t refresh;
	uint32_t hello;
	bool override;
	bool no_reduction;
	unsigned int key_count;
	struct rsvp_key keys[RSVP_MAX_KEYS];
};

/**
 * struct rsvp_packet - a message, and what IP says of it
 * @ifindex: its link
 * @src: the IP source
 * @dst: the IP destination
 * @via: when sending, the neighbour to hand it to, whatever the route to @dst
 * @ttl: the IP TTL
 * @router_alert: it has that option
 * @data: from the common header on
 * @len: of @data
 */
struct rsvp_packet {
	int ifindex;
	struct addr src;
	struct addr dst;
	struct addr via;
	uint8_t ttl;
	bool router_alert;
	const uint8_t *data;
	size_t len;
};

/* The packet lasts only for the call, and may be lost. */
typedef void rsvp_send_fn(void *driver, const struct rsvp_packet *packet);

/* @epoch is the time of day in seconds, so that sequence numbers rise across a restart. */
struct rsvp *rsvp_create(struct router *router, rsvp_send_fn *send, void *driver, uint64_t epoch);
/*
 * For a clean stop, once the tunnels are gone: tears down every LSP at a pace that the neighbours
 * can take. Go on running the clock and receiving until the second is true, or patience ends.
 */
void rsvp_stop(struct rsvp *rsvp);
bool rsvp_has_stopped(const struct rsvp *rsvp);
/* Tears down what it holds. The tunnels are gone by then. */
void rsvp_destroy(struct rsvp *rsvp);
/* For &tunnels.signalings. */
struct signaling *rsvp_signaling(struct rsvp *rsvp);

/* A change that need not disturb the device's LSPs does not. Call tunnels_wake() afterwards. */
void rsvp_dev_set(struct rsvp *rsvp, const struct rsvp_dev_config *config);
void rsvp_dev_del(struct rsvp *rsvp, const char *name);

void rsvp_receive(struct rsvp *rsvp, const struct rsvp_packet *packet);

/*
 * Records for "session show": up to @budget of them from *@cursor, which starts at 0. Returns
 * whether there may be more. State may come and go between calls.
 */
bool rsvp_print_sessions(struct rsvp *rsvp, struct printer *pr, uint64_t *cursor,
			 unsigned int budget);
/* Records for "neighbor show". */
void rsvp_print_neighbors(struct rsvp *rsvp, struct printer *pr);
/* Fields for the open record of "rsvp show": the device's state and counters. */
void rsvp_print_dev(struct rsvp *rsvp, struct printer *pr, const char *name);
/* Fields for the open record of "tunnel show": the path that the LSP has recorded. */
void rsvp_print_tunnel_lsp(struct rsvp *rsvp, struct printer *pr, const struct tunnel_lsp *lsp);

#endif /* MPLSDS_RSVP_RSVP_H */
