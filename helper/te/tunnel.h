/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The tunnels that start at this router. This is the policy: when to signal an LSP, when to move
 * traffic to it, and when to try again. A &struct signaling does the rest.
 */
#ifndef MPLSDS_TE_TUNNEL_H
#define MPLSDS_TE_TUNNEL_H

#include "te/ftn.h"
#include "te/router.h"

/* An LSP ID has 16 bits and is unique at this head end, and a tunnel has up to three LSPs. */
#define TUNNEL_MAX 20000
#define TUNNEL_MAX_HOPS 32
#define TUNNEL_MAX_ROUTES 1024
#define TUNNEL_REASON_SIZE 192

enum tunnel_signal {
	TUNNEL_RSVP,
	TUNNEL_CR_LDP,
	TUNNEL_SIGNALS
};

enum tunnel_service {
	TUNNEL_CONTROLLED_LOAD,
	TUNNEL_GUARANTEED,
	TUNNEL_NULL_SERVICE,
};

struct tunnel_hop {
	struct addr addr;
	bool loose;
};

/**
 * struct tunnel_request - what is signaled; a change takes a new LSP
 * @bandwidth: bytes per second
 * @shares: its parts by PSC, which add up to it; or all 0. Only RSVP signals these.
 * @resource_class: it takes only links that have one of these bits; with none, any
 * @to: the egress
 * @context: a signaled map by value
 * @signal: an &enum tunnel_signal
 * @service: an &enum tunnel_service
 * @class_type: below TE_CLASS_TYPES
 * @setup: priority, 0 the highest
 * @hold: priority
 * @pinned: it keeps its path when routing finds another
 * @negotiable: it would rather have less bandwidth than be refused. Only CR-LDP signals this.
 * @hop_count: in @hops
 * @hops: the explicit route, if any; the rest is zero
 */
struct tunnel_request {
	uint64_t bandwidth;
	uint64_t shares[MPLSDS_PSC_COUNT];
	uint32_t resource_class;
	struct addr to;
	struct context_spec context;
	uint8_t signal;
	uint8_t service;
	uint8_t class_type;
	uint8_t setup;
	uint8_t hold;
	bool pinned;
	bool negotiable;
	uint8_t hop_count;
	struct tunnel_hop hops[TUNNEL_MAX_HOPS];
};

/**
 * struct tunnel_config - "tunnel add"
 * @name: the key, and the session's name
 * @request: see there
 * @model: an &enum mplsds_model
 * @fallback: if a router does not know Diff-Serv, try a plain E-LSP (RFC 3270 section 5.4)
 * @police: drop what exceeds the bandwidth of the LSP that is up
 * @pscs: "for": a bit for each PSC, or 0
 * @route_count: in @routes
 * @routes: the prefixes that it carries, each once
 */
struct tunnel_config {
	char name[MPLSDS_NAME_SIZE];
	struct tunnel_request request;
	uint8_t model;
	bool fallback;
	bool police;
	uint16_t pscs;
	unsigned int route_count;
	struct prefix *routes;
};

/**
 * struct tunnel_lsp - one attempt at a tunnel
 * @tunnel: its tunnel, whose id it shares with the others, and so their bandwidth
 * @id: the LSP ID
 * @request: as it was then, less what a fall-back has left out
 * @granted: its bandwidth, which a protocol that negotiates may lower before tunnel_lsp_up()
 * @context: for that
 * @hop: the way out, once it is up
 * @label: as the neighbour gave it, implicit null included
 * @sole_family: of the only payload that its egress takes, having given explicit null; or 0. The
 *	protocol sets it before tunnel_lsp_up().
 * @switches: for @hop, set likewise
 * @state: the protocol's own
 */
struct tunnel_lsp {
	struct tunnel *tunnel;
	uint16_t id;
	struct tunnel_request request;
	uint64_t granted;
	struct context *context;
	struct nexthop hop;
	uint32_t label;
	uint8_t sole_family;
	uint8_t switches;
	void *state;
};

enum tunnel_failure {
	TUNNEL_REFUSED,	    /* try again after a while */
	TUNNEL_NO_WAY_OUT,  /* no route, link or room here: try again when things change */
	TUNNEL_NO_DIFFSERV, /* a router does not know the object */
	TUNNEL_NO_SHARES,   /* a router does not know bandwidth by PSC */
};

/**
 * struct signaling - a protocol that sets tunnels up
 * @setup: start signaling. It may call tunnel_lsp_down() before it returns.
 * @teardown: stop, and forget the LSP
 */
struct signaling {
	void (*setup)(struct signaling *signaling, struct tunnel_lsp *lsp);
	void (*teardown)(struct signaling *signaling, struct tunnel_lsp *lsp);
};

/**
 * struct tunnel - for others to read, not to write
 * @config: with routes of its own
 * @id: the tunnel ID
 * @current: the LSP that carries the traffic, or NULL if the tunnel is down
 * @pending: the one being signaled, or NULL
 * @retiring: the one before @current, while the last packets leave it, or NULL
 * @size: the bandwidth that it asks for in place of the configured one, or 0
 * @since: when it last went up or down
 * @failures: attempts since an LSP last stayed up
 * @plain: it has fallen back to a plain E-LSP
 * @summed: it has fallen back to one rate for all PSCs
 * @policed: it has a policer, whose id is its own
 * @reason: the last failure, in words, or ""
 * @reason_router: who found it, or no address
 * @reason_time: when
 * @loss: while it is down, the failure that ended its last LSP, or ""
 * @loss_router: who found that
 * @timer: the next attempt, or the end of @pending's time
 *
 * The other fields are private.
 */
struct tunnel {
	struct tunnel_config config;
	uint16_t id;
	struct tunnel_lsp *current;
	struct tunnel_lsp *pending;
	struct tunnel_lsp *retiring;
	uint64_t size;
	uint64_t since;
	unsigned int failures;
	bool plain;
	bool summed;
	bool policed;
	char reason[TUNNEL_REASON_SIZE];
	struct addr reason_router;
	uint64_t reason_time;
	char loss[TUNNEL_REASON_SIZE];
	struct addr loss_router;
	struct timer timer;

	struct tunnels *all;
	struct timer drain;
	struct nexthop hop;
	struct nexthop other_hop;
	uint8_t sole_family;
	struct ftn_offer *offers;
	bool stranded;
	UT_hash_handle hh;
};

struct id_pool {
	uint8_t used[(UINT16_MAX + 1) / 8];
	uint16_t last;
};

/* @by_name, followed by hh.next, lists them in the order made. */
struct tunnels {
	struct router *router;
	struct signaling *signalings[TUNNEL_SIGNALS];
	struct tunnel *by_name;

	struct protocol protocol;
	struct timer wake;
	uint64_t woken;
	struct id_pool tunnel_ids;
	struct id_pool lsp_ids;
};

/* The caller then sets &tunnels.signalings, for every protocol that a tunnel may name. */
void tunnels_init(struct tunnels *all, struct router *router);
/* These two delete every tunnel, so the protocols must still be there. */
void tunnels_clear(struct tunnels *all);
void tunnels_destroy(struct tunnels *all);
/* Something has changed that may let tunnels with TUNNEL_NO_WAY_OUT come up. */
void tunnels_wake(struct tunnels *all);
/* Whether the link has an LSP that a change of its tunnel is about to replace. Walks them all. */
bool tunnels_are_changing(const struct tunnels *all, int ifindex);

struct tunnel *tunnel_find(const struct tunnels *all, const char *name);
/*
 * Makes the tunnel, or changes it: not at all if @config is the same, and otherwise
 * make-before-break. Returns NULL if there are TUNNEL_MAX others.
 */
struct tunnel *tunnel_set(struct tunnels *all, const struct tunnel_config *config);
void tunnel_delete(struct tunnel *tunnel);
/* Sets @size, make-before-break. Bandwidth by PSC keeps its proportions. */
void tunnel_resize(struct tunnel *tunnel, uint64_t size);
/* How a packet of that family enters a tunnel that is up. */
const struct nexthop *tunnel_nexthop(const struct tunnel *tunnel, uint8_t family);

/*
 * For the protocol. None of these calls it back.
 *
 * tunnel_lsp_up() may be called again when the label or the neighbour changes.
 * tunnel_lsp_down() frees the LSP, which the protocol has torn down and forgotten. In @reason,
 * foreign text is quoted already; @where may be NULL.
 * tunnel_lsp_reroute() asks for another LSP, since there is a better path, unless it is pinned.
 */
void tunnel_lsp_up(struct tunnel_lsp *lsp, int ifindex, const struct addr *via, uint32_t label);
void tunnel_lsp_down(struct tunnel_lsp *lsp, enum tunnel_failure failure, const struct addr *where,
		     const char *reason);
void tunnel_lsp_reroute(struct tunnel_lsp *lsp);

#endif /* MPLSDS_TE_TUNNEL_H */
