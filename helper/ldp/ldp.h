/* SPDX-License-Identifier: GPL-2.0 */
/* LDP on one router: all that the daemon, or a simulation, needs of it. */
#ifndef MPLSDS_LDP_LDP_H
#define MPLSDS_LDP_LDP_H

#include "ldp/config.h"
#include "lib/printer.h"
#include "te/tunnel.h"

#define LDP_PORT 646
#define LDP_GTSM_TTL 255

struct ldp;
struct ldp_session;

/**
 * struct ldp_packet - a Hello, and what IP says of it
 * @ifindex: its link; 0 when sending a targeted one
 * @src: the IP source
 * @dst: the IP destination
 * @ttl: the IP TTL
 * @data: from the PDU header on
 * @len: of @data
 */
struct ldp_packet {
	int ifindex;
	struct addr src;
	struct addr dst;
	uint8_t ttl;
	const uint8_t *data;
	size_t len;
};

/**
 * struct ldp_ends - a TCP connection
 * @local: this router's address
 * @remote: the peer's
 * @ttl: of the SYN, if the peer sent it and the kernel kept it; else 0
 * @is_signed: that SYN had a valid MD5 signature
 */
struct ldp_ends {
	struct addr local;
	struct addr remote;
	uint8_t ttl;
	bool is_signed;
};

/**
 * struct ldp_ops - what LDP asks of its driver. A socket is whatever the driver likes but NULL.
 * @hello: send one; it lasts only for the call, and may be lost
 * @join: hear a multicast group on a link, or stop
 * @listen_key: connections from @remote are to be signed with @key, or with NULL not at all
 * @connect: start to connect, signing with @key unless it is empty. Returns a socket, and later
 *	calls ldp_session_connected() or ldp_session_lost(); or returns NULL and says why.
 * @gtsm: drop the segments that arrive with a TTL below 255, or stop. All are sent with 255.
 * @wake: there is output, or input is wanted again
 * @close: send what fits of these last bytes without waiting, close, and forget the session. This
 *	may come during any call into the router.
 */
struct ldp_ops {
	void (*hello)(void *driver, const struct ldp_packet *packet);
	void (*join)(void *driver, int ifindex, const struct addr *group, bool on);
	void (*listen_key)(void *driver, const struct addr *remote, const struct ldp_key *key);
	void *(*connect)(void *driver, struct ldp_session *session, const struct ldp_ends *ends,
			 const struct ldp_key *key, const char **failure);
	void (*gtsm)(void *socket, bool on);
	void (*wake)(void *socket);
	void (*close)(void *socket, const void *data, size_t len);
};

struct ldp *ldp_create(struct router *router, const struct ldp_ops *ops, void *driver);
/* Shuts the sessions down, and removes its LSPs. The tunnels that it signals are gone by then. */
void ldp_destroy(struct ldp *ldp);
/* For &tunnels.signalings[TUNNEL_CR_LDP]. */
struct signaling *ldp_signaling(struct ldp *ldp);

/* A change that need not disturb a session does not. */
void ldp_configure(struct ldp *ldp, const struct ldp_config *config);
/* Returns whether it is new. */
bool ldp_source_set(struct ldp *ldp, const struct ldp_source_config *config);
/* Only the name and the address of @key matter. */
void ldp_source_del(struct ldp *ldp, const struct ldp_source_config *key);
/* Whether the settings give it anywhere to hear Hellos. */
bool ldp_is_configured(const struct ldp *ldp);
/* "fec add". A prefix of all zeroes is "all". @name tells a prefix's rules apart. */
void ldp_rule_set(struct ldp *ldp, const struct prefix *prefix, const char *name,
		  const struct context_spec *spec, uint64_t rate);
void ldp_rule_del(struct ldp *ldp, const struct prefix *prefix, const char *name);

void ldp_hello_receive(struct ldp *ldp, const struct ldp_packet *packet);

/* A peer has connected. Input is wanted from the start. */
struct ldp_session *ldp_session_accept(struct ldp *ldp, void *socket, const struct ldp_ends *ends);
void ldp_session_connected(struct ldp_session *session);
/* The connection has failed or ended. &ldp_ops.close follows. */
void ldp_session_lost(struct ldp_session *session, const char *reason);

/* Ask again after input, after output, and when woken. Memory is bounded only if this is obeyed. */
bool ldp_session_wants_input(const struct ldp_session *session);
void ldp_session_input(struct ldp_session *session, const void *data, size_t len);
/*
 * Call this while the socket has room, until it returns 0: only then is there another wake. It
 * makes the next messages from the tables. The bytes last until the next call into the router.
 */
size_t ldp_session_output(struct ldp_session *session, const void **data);
void ldp_session_sent(struct ldp_session *session, size_t len);

/*
 * Records for "binding show": those of up to @budget FECs from *@cursor, which starts at 0. Returns
 * whether there may be more. State may come and go between calls.
 */
bool ldp_print_bindings(struct ldp *ldp, struct printer *pr, uint64_t *cursor, unsigned int budget);
void ldp_print_prefix(struct ldp *ldp, struct printer *pr, const struct prefix *prefix);
/* Records for "session show", as ldp_print_bindings() gives its own. */
bool ldp_print_cr_lsps(struct ldp *ldp, struct printer *pr, uint64_t *cursor, unsigned int budget);
/* Fields for "tunnel show", of an LSP that CR-LDP signals. */
void ldp_print_tunnel_lsp(struct ldp *ldp, struct printer *pr, const struct tunnel_lsp *lsp);
/* Records for "neighbor show". */
void ldp_print_neighbors(struct ldp *ldp, struct printer *pr);
/* Fields for the open records of "ldp stats", "ldp show" and "fec show". */
void ldp_print_state(struct ldp *ldp, struct printer *pr);
void ldp_print_source(struct ldp *ldp, struct printer *pr, const struct ldp_source_config *key);
void ldp_print_rule(struct ldp *ldp, struct printer *pr, const struct prefix *prefix,
		    const struct context_spec *spec);

#endif /* MPLSDS_LDP_LDP_H */
