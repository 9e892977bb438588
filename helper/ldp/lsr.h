/* SPDX-License-Identifier: GPL-2.0 */
/* One router's LDP: its settings, its addresses and the peers that it has discovered. */
#ifndef MPLSDS_LDP_LSR_H
#define MPLSDS_LDP_LSR_H

#include "ldp/ldp.h"
#include "ldp/message.h"
#include "lib/alloc.h"
#include "te/tunnel.h"

#define LDP_MAX_PEERS 1024
#define LDP_MAX_ADJACENCIES 4096
/* On one link, or of the routers that only accept_targeted lets in. */
#define LDP_MAX_STRANGERS 256

enum ldp_counter {
	LDP_COUNT_HELLOS,
	LDP_COUNT_HELLO_MALFORMED,
	LDP_COUNT_HELLO_UNWANTED,
	LDP_COUNT_HELLO_MISMATCH,
	LDP_COUNT_HELLO_LIMIT,
	LDP_COUNT_BAD_TTL,
	LDP_COUNT_UNSIGNED,
	LDP_COUNT_NO_HELLO,
	LDP_COUNT_SESSIONS_OPENED,
	LDP_COUNT_SESSIONS_CLOSED,
	LDP_COUNT_BAD_MESSAGE,
	LDP_COUNT_IGNORED,
	LDP_COUNT_BAD_LABEL,
	LDP_COUNT_BAD_CONTEXT,
	LDP_COUNT_BINDING_LIMIT,
	LDP_COUNT_ADDRESS_LIMIT,
	LDP_COUNT_LOOP,
	LDP_COUNT_NO_LABEL,
	LDP_COUNT_CR_REFUSED,
	LDP_COUNT_CR_PREEMPTED,
	LDP_COUNTERS
};

/**
 * struct ldp_space - a label space of this router. All zeroes is the platform-wide one.
 * @labels: of the label-controlled link whose it is
 * @ifindex: of that link
 * @id: in the LDP identifier; 0 with a link if the router has too many spaces
 */
struct ldp_space {
	struct link_labels labels;
	int ifindex;
	uint16_t id;
};

/**
 * struct ldp_source - a device, or the far end of targeted Hellos
 * @ldp: its router
 * @config: its settings
 * @guest: it is not configured, and lasts as long as its adjacency
 * @ifindex: of a device that exists, else 0
 * @space: that its Hellos offer
 * @families: those in which Hellos are sent now
 * @adjacencies: found here
 * @adjacency_count: of them
 * @timer: the next Hello
 * @sent: when the last one went
 * @list: in &ldp.sources
 */
struct ldp_source {
	struct ldp *ldp;
	struct ldp_source_config config;
	bool guest;
	int ifindex;
	struct ldp_space space;
	uint8_t families;
	LIST_HEAD(, ldp_adjacency) adjacencies;
	unsigned int adjacency_count;
	struct timer timer;
	uint64_t sent;

	TAILQ_ENTRY(ldp_source) list;
};

/**
 * struct ldp_adjacency - a peer's Hellos of one family, from one source
 * @source: where they are heard
 * @peer: whose they are
 * @addr: their IP source
 * @transport: their transport address, which all of the peer's of that family share
 * @hold: as negotiated, in seconds
 * @gtsm: they have the G flag
 * @dual_stack: they have that capability
 * @sequence: their configuration sequence number
 * @timer: the hold timer
 * @of_source: in &ldp_source.adjacencies
 * @of_peer: in &ldp_peer.adjacencies
 */
struct ldp_adjacency {
	struct ldp_source *source;
	struct ldp_peer *peer;
	struct addr addr;
	struct addr transport;
	uint16_t hold;
	bool gtsm;
	bool dual_stack;
	uint32_t sequence;
	struct timer timer;

	LIST_ENTRY(ldp_adjacency) of_source;
	LIST_ENTRY(ldp_adjacency) of_peer;
};

/**
 * struct ldp_terms - what a peer's adjacencies add up to
 * @transport: its addresses, IPv4 first
 * @family: of the transport that a new session would have, or 0 if there can be none
 * @dual_offered: this router is dual-stack for it
 * @dual_stack: both routers are, for each other
 * @noncompliant: it speaks both families without saying so (RFC 7552 section 6.1.1)
 * @targeted: it has such an adjacency
 * @on_demand: this router proposes it
 * @wu_1998: this router speaks that dialect
 * @gtsm: by family, whether it is enforced
 * @key: for TCP MD5
 */
struct ldp_terms {
	struct addr transport[2];
	uint8_t family;
	bool dual_offered;
	bool dual_stack;
	bool noncompliant;
	bool targeted;
	bool on_demand;
	bool wu_1998;
	bool gtsm[2];
	struct ldp_key key;
};

/**
 * struct ldp_peer - a label space of another router, for as long as it has an adjacency
 * @ldp: this router
 * @id: its LDP identifier
 * @space: this router's, on all of its adjacencies
 * @adjacencies: at least one
 * @terms: see there
 * @session: the one that is open or opening, or NULL
 * @retry: while it runs, the active side does not connect
 * @backoff: its last delay
 * @error: why the last session ended, or ""
 * @list: in &ldp.peers
 */
struct ldp_peer {
	struct ldp *ldp;
	struct ldp_id id;
	struct ldp_space space;
	LIST_HEAD(, ldp_adjacency) adjacencies;
	struct ldp_terms terms;
	struct ldp_session *session;
	struct timer retry;
	uint64_t backoff;
	char error[96];

	TAILQ_ENTRY(ldp_peer) list;
};

/* Sorted, with no two alike. */
struct ldp_prefixes {
	struct prefix *items;
	size_t count;
};

/**
 * struct ldp_sweep - a visit to every FEC, a slice at a time
 * @timer: the next slice; it runs until the sweep is over
 * @started: passes begun
 * @wanted: the pass that must be completed
 * @passing: the last of those is not over
 * @next: the FEC to visit next, or NULL
 * @scan: meanwhile, the routes are searched for new FECs
 * @scanned: the last route looked at, or all zeroes
 */
struct ldp_sweep {
	struct timer timer;
	uint64_t started;
	uint64_t wanted;
	bool passing;
	struct ldp_fec *next;
	bool scan;
	struct prefix scanned;
};

TAILQ_HEAD(cr_lsps, cr_lsp);

/**
 * struct cr_table - the CR-LSPs
 * @signaling: for the tunnels
 * @tunnels: those that have used it, or NULL
 * @lsps: in the order made
 * @count: of @lsps
 * @serial: of the last one made
 * @shown: where "session show" has got to
 * @groups: by LSPID
 * @sides: by session, and Request or label
 * @sweep: the next slice of a visit to every LSP
 * @next: the LSP to visit next, or NULL
 * @again: another visit follows this one
 * @settle: lets routes settle before a visit
 */
struct cr_table {
	struct signaling signaling;
	struct tunnels *tunnels;
	struct cr_lsps lsps;
	size_t count;
	uint64_t serial;
	struct cr_lsp *shown;
	struct cr_group *groups;
	struct cr_side *sides;
	struct timer sweep;
	struct cr_lsp *next;
	bool again;
	struct timer settle;
};

TAILQ_HEAD(ldp_sessions, ldp_session);
TAILQ_HEAD(ldp_fecs, ldp_fec);

struct ldp {
	struct router *router;
	const struct ldp_ops *ops;
	void *driver;
	struct protocol protocol;
	struct ldp_config config;
	struct ldp_id id; /* of the platform-wide label space */
	bool running;	  /* it has an id, and somewhere to hear Hellos */
	uint32_t sequence;
	uint32_t msg_id;
	uint64_t counters[LDP_COUNTERS];

	TAILQ_HEAD(, ldp_source) sources;
	TAILQ_HEAD(, ldp_peer) peers;
	unsigned int peer_count;
	unsigned int adjacency_count;
	unsigned int guest_count;

	struct ldp_sessions opening, operational, closed;
	struct timer reaper;

	struct ldp_prefixes addresses; /* as host prefixes */
	struct ldp_prefixes own;       /* the FECs that end here without a route */
	struct timer readdress;

	struct ldp_fecs fecs;
	size_t fec_count;
	struct ldp_fec **buckets;
	size_t bucket_count;
	struct ldp_fec *shown; /* where "binding show" has got to */
	uint64_t fec_serial;
	uint64_t hash_key[3];
	struct ldp_sweep sweep;
	struct ldp_rules *rules;
	struct ldp_merge *merges; /* by FEC */
	struct ldp_lsp *lsps;	  /* by label */
	struct timer famine;	  /* while it runs, no platform-wide label is asked for */
	uint64_t mark;

	struct cr_table cr;
};

static inline uint8_t ldp_family_bit(uint8_t family)
{
	return family == AF_INET6 ? LDP_IPV6 : LDP_IPV4;
}

static inline bool ldp_addr_is_link_local(const struct addr *addr)
{
	return addr->family == AF_INET6 && addr->bytes[0] == 0xfe &&
	       (addr->bytes[1] & 0xc0) == 0x80;
}

/* This router's transport address, which may be none. */
static inline const struct addr *ldp_transport(const struct ldp *ldp, uint8_t family)
{
	return family == AF_INET6 ? &ldp->config.transport6 : &ldp->router->config.id;
}

static inline struct ldp_id ldp_own_id(const struct ldp *ldp, const struct ldp_space *space)
{
	return (struct ldp_id){ ldp->id.lsr, space->id };
}

static inline bool ldp_source_is_targeted(const struct ldp_source *source)
{
	return source->config.target.family;
}

#define LDP_ID_TEXT(id) ldp_id_format(((struct addr_text){}).bytes, id)

/* ldp.c */
char *ldp_id_format(char *buf, const struct ldp_id *id);
/* After any change of settings. */
void ldp_reconfigured(struct ldp *ldp);

/* space.c */
/* The one that Hellos on @link offer. Takes NULL too. */
struct ldp_space ldp_space_of(struct router *router, const struct link *link);
/* Whether a link is label controlled. */
bool ldp_link_is_circuit(const struct ldp *ldp, int ifindex);

/* source.c */
struct addr ldp_hello_group(uint8_t family);
struct ldp_source *ldp_source_find(const struct ldp *ldp, const struct ldp_source_config *key);
struct ldp_source *ldp_source_of_link(const struct ldp *ldp, int ifindex);
struct ldp_source *ldp_source_create(struct ldp *ldp, const struct ldp_source_config *config,
				     bool guest);
void ldp_source_destroy(struct ldp_source *source);
/* Starts and stops its Hellos, as the router, the link and the settings now allow. */
void ldp_source_update(struct ldp_source *source);
/* Those that the settings give it, whatever the state of its link. */
uint8_t ldp_source_families_set(const struct ldp_source *source);
/* Whether the sources have both between them. */
bool ldp_has_both_families(const struct ldp *ldp);
uint16_t ldp_source_hold(const struct ldp_source *source);
/* Sends the next Hello early, so that a new peer need not wait. */
void ldp_source_greet(struct ldp_source *source);

/* adjacency.c */
/* Deletes the source's adjacencies of these families. */
void ldp_adjacencies_drop(struct ldp_source *source, uint8_t families);

/* peer.c */
struct ldp_peer *ldp_peer_find(const struct ldp *ldp, const struct ldp_id *id);
struct ldp_peer *ldp_peer_of_transport(const struct ldp *ldp, const struct addr *addr);
struct ldp_peer *ldp_peer_create(struct ldp *ldp, const struct ldp_id *id,
				 const struct ldp_space *space);
/* How many label spaces the router at a transport address has offered. */
unsigned int ldp_peers_at(const struct ldp *ldp, const struct addr *addr);
/* Its adjacencies have changed; with none it is freed. @status ends a session that must end. */
void ldp_peer_update(struct ldp_peer *peer, uint32_t status);
bool ldp_peer_is_passive(const struct ldp_peer *peer);
/* Its session has ended. @rejected: during initialization, by a notification. */
void ldp_peer_retry(struct ldp_peer *peer, bool rejected);
void ldp_peer_retry_now(struct ldp_peer *peer);

#endif /* MPLSDS_LDP_LSR_H */
