// SPDX-License-Identifier: GPL-2.0
/*
 * Sessions. Each turn of the loop gives a connection one read and a few writes. A connection is
 * written only from its watch, never from inside the router, and after the kernel has had every
 * change: a label is installed before it is advertised.
 */
#include <errno.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>

#include "daemon/kernel.h"
#include "daemon/ldp.h"

#define READ_SIZE 65536
#define WRITES_PER_TURN 4
#define ACCEPTS_PER_TURN 16
#define SAVED_SYN_SIZE 256
#define TCP_OPTION_MD5 19

struct ldp_connection {
	struct watch watch;
	struct daemon *daemon;
	struct ldp_session *session;
	int fd;
	uint8_t family;
	bool connecting;
	bool writing;
};

static watch_fn connection_ready;

static int option_on(int fd, int level, int option)
{
	int on = 1;

	return setsockopt(fd, level, option, &on, sizeof(on));
}

int ldp_tcp_prepare(int fd, uint8_t family)
{
	return option_on(fd, SOL_SOCKET, SO_REUSEADDR) || option_on(fd, IPPROTO_TCP, TCP_NODELAY) ||
	       option_on(fd, IPPROTO_TCP, TCP_SAVE_SYN);
}

/* RFC 2385. With NULL the key is taken away. */
static int key_set(int fd, const struct addr *remote, const struct ldp_key *key)
{
	struct tcp_md5sig md5 = { socket_name(remote, 0).storage };
	int ret;

	if (key) {
		md5.tcpm_keylen = key->len;
		memcpy(md5.tcpm_key, key->secret, key->len);
	}
	ret = setsockopt(fd, IPPROTO_TCP, TCP_MD5SIG, &md5, sizeof(md5));
	explicit_bzero(&md5, sizeof(md5));
	return ret;
}

void ldp_tcp_listen_key(void *driver, const struct addr *remote, const struct ldp_key *key)
{
	struct daemon *d = driver;
	const struct ldp_listener *listener = &d->ldp->sessions[remote->family == AF_INET6];

	if (listener->watch.event && key_set(listener->fd, remote, key) && key) {
		const char *cause = errno == ENOMEM ? "raise net.core.optmem_max" : strerror(errno);

		router_log_limited(&d->router, "ldp: cannot set the key for %s: %s",
				   ADDR_TEXT(remote), cause);
	}
}

static void connection_watch(struct ldp_connection *connection, bool reading)
{
	short what = (reading ? EV_READ : 0) | (connection->writing ? EV_WRITE : 0);

	if (what)
		watch_start(connection->daemon, &connection->watch, connection->fd, what,
			    connection_ready);
	else
		watch_stop(&connection->watch);
}

void ldp_tcp_wake(void *socket)
{
	struct ldp_connection *connection = socket;

	connection->writing = true;
	if (connection != connection->daemon->ldp->serving)
		connection_watch(connection, true);
}

void ldp_tcp_gtsm(void *socket, bool on)
{
	static const struct ldp_option min_ttl = { IP_MINTTL, IPV6_MINHOPCOUNT };
	const struct ldp_connection *connection = socket;

	ldp_socket_option(connection->fd, connection->family, min_ttl, on ? LDP_GTSM_TTL : 0);
}

void ldp_tcp_close(void *socket, const void *data, size_t len)
{
	struct ldp_connection *connection = socket;
	struct ldp_service *ldp = connection->daemon->ldp;

	if (len)
		send(connection->fd, data, len, MSG_NOSIGNAL);
	/* Unread input would make a reset of the close, which may overtake those bytes. */
	recv(connection->fd, NULL, INT32_MAX, MSG_TRUNC);
	watch_stop(&connection->watch);
	close(connection->fd);
	if (ldp->serving == connection)
		ldp->serving = NULL;
	free(connection);
}

static void connection_finish(struct ldp_connection *connection)
{
	socklen_t size = sizeof(int);
	int code = 0;

	getsockopt(connection->fd, SOL_SOCKET, SO_ERROR, &code, &size);
	connection->connecting = false;
	if (code)
		ldp_session_lost(connection->session, strerror(code));
	else
		ldp_session_connected(connection->session);
}

static void connection_read(struct ldp_connection *connection)
{
	static uint8_t buffer[READ_SIZE];
	ssize_t len = recv(connection->fd, buffer, sizeof(buffer), 0);

	if (len > 0)
		ldp_session_input(connection->session, buffer, len);
	else if (!len || errno != EAGAIN)
		ldp_session_lost(connection->session,
				 len ? strerror(errno) : "the peer closed the connection");
}

static void connection_write(struct ldp_connection *connection)
{
	const void *data;
	ssize_t sent;
	size_t len;

	for (int i = 0; i < WRITES_PER_TURN; i++) {
		len = ldp_session_output(connection->session, &data);
		connection->writing = len;
		if (!len)
			return;
		sent = send(connection->fd, data, len, MSG_NOSIGNAL);
		if (sent < 0) {
			if (errno != EAGAIN)
				ldp_session_lost(connection->session, strerror(errno));
			return;
		}
		ldp_session_sent(connection->session, sent);
	}
}

/* Any step may close the connection, and then @serving is NULL. */
static void connection_ready(struct watch *watch)
{
	struct daemon *d = watch->daemon;
	struct ldp_service *ldp = d->ldp;

	ldp->serving = container_of(watch, struct ldp_connection, watch);
	if (ldp->serving->connecting)
		connection_finish(ldp->serving);
	else if (ldp_session_wants_input(ldp->serving->session))
		connection_read(ldp->serving);
	if (ldp->serving && ldp->serving->writing)
		batch_flush(d);
	if (ldp->serving && ldp->serving->writing)
		connection_write(ldp->serving);
	if (ldp->serving)
		connection_watch(ldp->serving, ldp_session_wants_input(ldp->serving->session));
	ldp->serving = NULL;
}

static struct ldp_connection *connection_create(struct daemon *d, int fd, uint8_t family,
						bool connecting)
{
	struct ldp_connection *connection = xalloc(sizeof(*connection));

	connection->daemon = d;
	connection->fd = fd;
	connection->family = family;
	connection->connecting = connecting;
	connection->writing = connecting;
	connection_watch(connection, !connecting);
	return connection;
}

void *ldp_tcp_connect(void *driver, struct ldp_session *session, const struct ldp_ends *ends,
		      const struct ldp_key *key, const char **failure)
{
	union socket_name remote = socket_name(&ends->remote, LDP_PORT);
	union socket_name local = socket_name(&ends->local, 0);
	int fd = ldp_socket(ends->remote.family, SOCK_STREAM);
	struct ldp_connection *connection;

	if (fd < 0 || option_on(fd, IPPROTO_TCP, TCP_NODELAY) ||
	    (key->len && key_set(fd, &ends->remote, key)) || bind(fd, &local.any, sizeof(local)) ||
	    (connect(fd, &remote.any, sizeof(remote)) && errno != EINPROGRESS)) {
		*failure = errno == EADDRNOTAVAIL ?
				   "no device has this router's transport address" :
				   strerror(errno);
		if (fd >= 0)
			close(fd);
		return NULL;
	}
	connection = connection_create(driver, fd, ends->remote.family, true);
	connection->session = session;
	return connection;
}

static bool has_md5_option(struct wire_in options)
{
	while (options.left) {
		uint8_t kind = wire_get8(&options);

		if (kind == TCP_OPTION_MD5 || kind == TCPOPT_EOL)
			return kind == TCP_OPTION_MD5;
		if (kind != TCPOPT_NOP)
			wire_take(&options, wire_get8(&options) - 2);
	}
	return false;
}

/* The kernel has checked any signature. Under a SYN flood it keeps no SYN, and nothing is known. */
static void syn_inspect(int fd, struct ldp_ends *ends)
{
	union {
		struct iphdr v4;
		struct ip6_hdr v6;
		uint8_t bytes[SAVED_SYN_SIZE];
	} syn;
	bool v4 = ends->remote.family == AF_INET;
	socklen_t size = sizeof(syn);
	struct wire_in in;

	if (getsockopt(fd, IPPROTO_TCP, TCP_SAVED_SYN, &syn, &size) || size < sizeof(syn.v6))
		return;
	ends->ttl = v4 ? syn.v4.ttl : syn.v6.ip6_hlim;
	in = wire_reader(syn.bytes, size);
	wire_take(&in,
		  (v4 ? syn.v4.ihl * sizeof(uint32_t) : sizeof(syn.v6)) + sizeof(struct tcphdr));
	ends->is_signed = (v4 || syn.v6.ip6_nxt == IPPROTO_TCP) && has_md5_option(in);
}

void ldp_tcp_accept(struct watch *watch)
{
	const struct ldp_listener *listener = container_of(watch, struct ldp_listener, watch);
	struct daemon *d = watch->daemon;

	for (int i = 0; i < ACCEPTS_PER_TURN; i++) {
		union socket_name local = {}, remote = {};
		socklen_t size = sizeof(remote);
		int fd = accept4(listener->fd, &remote.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
		struct ldp_connection *connection;
		struct ldp_ends ends;

		if (fd < 0)
			return;
		getsockname(fd, &local.any, &size);
		ends = (struct ldp_ends){ socket_name_addr(&local), socket_name_addr(&remote) };
		syn_inspect(fd, &ends);
		connection = connection_create(d, fd, listener->family, false);
		connection->session = ldp_session_accept(d->ldp->protocol, connection, &ends);
	}
}
