/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One router, as the protocols see it. Nothing in te/, rsvp/ or ldp/ does I/O or reads a clock.
 * Whoever drives a router, the daemon or a simulation, sets the time and feeds it links, routes
 * and messages; it answers through &struct router_ops and the protocols' own callbacks. No
 * callback may call back into the router.
 */
#ifndef MPLSDS_TE_ROUTER_H
#define MPLSDS_TE_ROUTER_H

#include <sys/queue.h>

#include "te/admission.h"
#include "te/flow.h"
#include "te/forward.h"
#include "te/label.h"
#include "te/link.h"
#include "te/timer.h"
#include "te/trie.h"

#define FTN_PAGE_LABELS 2048

enum log_level {
	LOG_LEVEL_ERROR, /* this router's fault, or its configuration's */
	LOG_LEVEL_NOTICE,
	LOG_LEVEL_DEBUG,
};

/* What an egress asks the hop before it to send, where the model and the context allow. */
enum router_null {
	ROUTER_NULL_IMPLICIT,
	ROUTER_NULL_EXPLICIT,
	ROUTER_NULL_NONE, /* a label of its own */
};

/* "router set". The default labels are clear of those that FRR and BIRD take by default. */
struct router_config {
	struct addr id;	 /* IPv4; no protocol runs without one */
	struct addr id6; /* see router_addr() */
	uint32_t label_min;
	uint32_t label_max;
	uint32_t pscs; /* a bit for each PSC that is supported */
	uint8_t model;
	uint8_t null;
};

extern const struct router_config router_config_default;

/**
 * struct router_ops - what a router asks of its driver
 * @lsp_set: install or replace an LSP
 * @lsp_del: delete it
 * @map_add: make a signaled map, before any LSP has it
 * @map_del: delete it
 * @policer_set: make or change a policer, before any next hop has it. It may be as it was.
 * @policer_del: delete it, once none has
 * @route_set: in the daemon's table, push the label into the head end, or with LABEL_NONE throw.
 *	This replaces any entry for the prefix.
 * @route_del: delete that entry
 * @flow_set: steer a flow into a local LSP, or replace the entry that has its key
 * @flow_del: delete that entry
 * @map_get: say what the preconfigured mapping on a link is, as if it were a signaled one
 * @reserved_changed: the reservations on a link with &te_dev_conf.adjust are changing
 * @log: one line, in which foreign text is quoted already
 *
 * The driver may hold changes back to batch them, but makes them in order, and before it sends any
 * message that a protocol gave it later. It reports an LSP that failed by router_label_lost().
 */
struct router_ops {
	void (*lsp_set)(struct router *router, const struct forwarding *entry);
	void (*lsp_del)(struct router *router, uint32_t label);
	void (*map_add)(struct router *router, const struct context_spec *map);
	void (*map_del)(struct router *router, const struct context_spec *map);
	void (*policer_set)(struct router *router, uint16_t id, const struct policer *policer);
	void (*policer_del)(struct router *router, uint16_t id);
	void (*route_set)(struct router *router, const struct prefix *prefix, uint32_t label);
	void (*route_del)(struct router *router, const struct prefix *prefix);
	void (*flow_set)(struct router *router, const struct flow_entry *entry);
	void (*flow_del)(struct router *router, const struct flow_key *key);
	void (*map_get)(struct router *router, int ifindex, struct context_spec *map);
	void (*reserved_changed)(struct router *router, int ifindex);
	void (*log)(struct router *router, enum log_level level, const char *line);
};

struct protocol;

/**
 * struct protocol_ops - what a router tells each protocol, after the change
 * @link_changed: a link came, went or changed, or one of its addresses did
 * @route_changed: likewise the route of a prefix
 * @config_changed: &router.config did
 * @policy_changed: what te/policy.h says may have, so an LSP may no longer pass its checks. NULL
 *	for one that does not care.
 * @label_lost: the kernel would not install the LSP of a label, or another program has taken the
 *	label. If it is the protocol's, that gives it up. This is rare, and may take a search.
 *	NULL for one that has no labels.
 */
struct protocol_ops {
	void (*link_changed)(struct protocol *protocol, const struct link *link);
	void (*route_changed)(struct protocol *protocol, const struct prefix *prefix);
	void (*config_changed)(struct protocol *protocol, const struct router_config *old);
	void (*policy_changed)(struct protocol *protocol);
	void (*label_lost)(struct protocol *protocol, uint32_t label);
};

/* A protocol puts this in &router.protocols, and takes it out before the router is destroyed. */
struct protocol {
	LIST_ENTRY(protocol) list;
	const struct protocol_ops *ops;
};

/* See te/rider.h. */
struct aggregation {
	struct aggregate *by_name;
	struct aggregate *by_place;
	struct steered *flows;
	struct timer announce;
	int last_place;
};

/* The driver sets @clock.now and @verbose, and calls clock_run(). Protocols read the rest. */
struct router {
	const struct router_ops *ops;
	struct router_config config;
	struct clock clock;
	bool verbose;

	LIST_HEAD(, protocol) protocols;
	struct link *links;
	struct trie prefixes;
	struct labels labels;
	struct context *contexts;
	unsigned int map_count;
	struct policy policy;
	struct admission admission;
	struct aggregation aggregation;
	LIST_HEAD(, ftn) watched_ftns;
	struct ftn **ftn_pages[LABEL_COUNT / FTN_PAGE_LABELS]; /* head ends by label */
	struct timer ftn_retry;
	bool ftn_famine; /* no label was free, so none is looked for until @ftn_retry */

	uint64_t random;
	uint64_t log_window;
	unsigned int log_lines;
};

/* @seed differs at each start of a real router: protocols take their epochs from it. */
void router_init(struct router *router, const struct router_ops *ops, uint64_t now, uint64_t seed);
void router_destroy(struct router *router);
void router_configure(struct router *router, const struct router_config *config);
void router_label_lost(struct router *router, uint32_t label);

/*
 * What the egress of an LSP advertises: implicit or explicit null, or LABEL_NONE if it needs a
 * label of its own. Pipe has no penultimate hop popping, and explicit null no context.
 */
uint32_t router_null_label(const struct router *router, const struct context *context,
			   uint8_t family);

/*
 * The router's own address in a family: its id or its id6; without that, a loopback device's
 * global address; or none.
 */
struct addr router_addr(const struct router *router, uint8_t family);

/* Not for keys. */
uint32_t router_random(struct router *router);
/* From @min to @max, both included. */
uint32_t router_random_between(struct router *router, uint32_t min, uint32_t max);

__printf(3, 4) void router_log(struct router *router, enum log_level level, const char *format,
			       ...);
/* A notice that a peer can cause at will. Only a few a second are passed on. */
__printf(2, 3) void router_log_limited(struct router *router, const char *format, ...);

#endif /* MPLSDS_TE_ROUTER_H */
