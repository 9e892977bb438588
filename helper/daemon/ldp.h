/* SPDX-License-Identifier: GPL-2.0 */
/* LDP in the daemon. The driver of &struct ldp_ops is the daemon. */
#ifndef MPLSDS_DAEMON_LDP_H
#define MPLSDS_DAEMON_LDP_H

#include <sys/socket.h>

#include "daemon/request.h"
#include "ldp/ldp.h"

/* A socket on LDP's port. It is open while its watch runs. */
struct ldp_listener {
	struct watch watch;
	int fd;
	uint8_t family;
};

/**
 * struct ldp_service - LDP's share of the daemon
 * @protocol: see ldp/
 * @hellos: UDP, IPv4 first. These and @sessions are open only while LDP is configured, so that
 *	another program may have the port otherwise.
 * @sessions: TCP
 * @groups: the multicast groups joined
 * @serving: the connection whose watch is being served, until it is closed
 */
struct ldp_service {
	struct ldp *protocol;
	struct ldp_listener hellos[2];
	struct ldp_listener sessions[2];
	LIST_HEAD(, ldp_group) groups;
	struct ldp_connection *serving;
};

/* An option with a name for each family. */
struct ldp_option {
	int v4;
	int v6;
};

/* ldp_socket.c */
int ldp_socket_option(int fd, uint8_t family, struct ldp_option option, int value);
/* One that does not block, and sends with CS6 and a TTL of 255; or -1. */
int ldp_socket(uint8_t family, int type);
/* Does nothing if the port is open. */
int ldp_port_open(struct daemon *d, struct error *err);
void ldp_port_close(struct daemon *d);

/* ldp_udp.c */
int ldp_udp_prepare(int fd, uint8_t family);
watch_fn ldp_udp_ready;
void ldp_udp_send(void *driver, const struct ldp_packet *packet);
void ldp_udp_join(void *driver, int ifindex, const struct addr *addr, bool on);

/* ldp_tcp.c */
int ldp_tcp_prepare(int fd, uint8_t family);
watch_fn ldp_tcp_accept;
void ldp_tcp_listen_key(void *driver, const struct addr *remote, const struct ldp_key *key);
void *ldp_tcp_connect(void *driver, struct ldp_session *session, const struct ldp_ends *ends,
		      const struct ldp_key *key, const char **failure);
void ldp_tcp_gtsm(void *socket, bool on);
void ldp_tcp_wake(void *socket);
void ldp_tcp_close(void *socket, const void *data, size_t len);

#endif /* MPLSDS_DAEMON_LDP_H */
