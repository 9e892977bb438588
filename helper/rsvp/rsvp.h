/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP on one router: all that the daemon, or a simulation, needs of it. host.h is for hosts. */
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
#define RSVP_MAX_RESERVATIONS 131072
#define RSVP_MAX_FLOW_NEIGHBORS 4096 /* hosts on an edge link; Aggregators and Deaggregators */
#define RSVP_MAX_EDGE_SIZE 2048	     /* bytes in a host's packet */

/* The defaults of &rsvp_dev_config. By default a core device has no limit on the rate. */
#define RSVP_DEFAULT_EDGE_RESERVATIONS 10000
#define RSVP_DEFAULT_CORE_RESERVATIONS 100000
#define RSVP_DEFAULT_EDGE_RATE 2000

struct rsvp;

/* What a session is of. All but the first are reservations (RFC 4804 section 6). */
enum rsvp_kind {
	RSVP_KIND_LSP,
	RSVP_KIND_PORTS,     /* a 5-tuple, RFC 2205 */
	RSVP_KIND_IPSEC,     /* by SPI, RFC 2207 */
	RSVP_KIND_AGGREGATE, /* by DSCP, RFC 3175 */
	RSVP_KIND_GENERIC,   /* by PHB and virtual port, RFC 4860 */
	RSVP_KINDS
};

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
 * @wu_1998: L-LSPs are signaled as in draft-wu-mpls-diff-ext-00
 * @edge: its role is "edge", so it takes no LSP signaling and nothing from an Aggregator
 * @max_reservations: whose Path comes in by it, or 0 for the default
 * @max_rate: messages a second, and as many in a burst, or 0 for the default. On a core device
 *	only those about reservations count.
 * @key_count: in @keys. The first signs, and any is accepted; with none there is no authentication.
 * @keys: see there
 */
struct rsvp_dev_config {
	char name[IFNAMSIZ];
	uint32_t refresh;
	uint32_t hello;
	bool override;
	bool no_reduction;
	bool wu_1998;
	bool edge;
	uint32_t max_reservations;
	uint32_t max_rate;
	unsigned int key_count;
	struct rsvp_key keys[RSVP_MAX_KEYS];
};

/**
 * struct rsvp_packet - a message, and what IP says of it
 * @ifindex: its link. When sending it may be 0, with no @via: the kernel routes the packet. That
 *	is for an Aggregator or a Deaggregator, from an address of ours and without Router Alert;
 *	and for all that a &struct rsvp_host sends.
 * @src: the IP source, IPv4 or IPv6. In a Path or PathTear it may be another node's.
 * @dst: the IP destination, of the same family. Like @src and @via it may be link-local.
 * @via: when sending, the neighbour to hand it to, whatever the route to @dst
 * @ttl: the IP TTL, or hop limit
 * @router_alert: it has that option; in IPv6, a hop-by-hop one with the value 1 (RFC 2711)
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
/* The same for "reservation show". With @tunnel, only those that ride it, or are about to. */
bool rsvp_print_reservations(struct rsvp *rsvp, struct printer *pr, const char *tunnel,
			     uint64_t *cursor, unsigned int budget);
/* Records for "neighbor show". */
void rsvp_print_neighbors(struct rsvp *rsvp, struct printer *pr);
/* Fields for the open record of "rsvp show": the device's state and counters. */
void rsvp_print_dev(struct rsvp *rsvp, struct printer *pr, const char *name);
/* Fields for the open record of "tunnel show": the path that the LSP has recorded. */
void rsvp_print_tunnel_lsp(struct rsvp *rsvp, struct printer *pr, const struct tunnel_lsp *lsp);

#endif /* MPLSDS_RSVP_RSVP_H */
