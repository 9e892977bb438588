// SPDX-License-Identifier: GPL-2.0
/* What LDP's UDP and TCP sockets share, and the port that they listen on. */
#include <errno.h>
#include <netinet/ip.h>
#include <sys/resource.h>

#include "daemon/ldp.h"

int ldp_socket_option(int fd, uint8_t family, struct ldp_option option, int value)
{
	if (family == AF_INET)
		return setsockopt(fd, IPPROTO_IP, option.v4, &value, sizeof(value));
	return setsockopt(fd, IPPROTO_IPV6, option.v6, &value, sizeof(value));
}

static int close_failed(int fd)
{
	int code = errno;

	close(fd);
	errno = code;
	return -1;
}

int ldp_socket(uint8_t family, int type)
{
	static const struct ldp_option class = { IP_TOS, IPV6_TCLASS };
	static const struct ldp_option ttl = { IP_TTL, IPV6_UNICAST_HOPS };
	int fd = socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), on = 1;

	if (fd < 0)
		return -1;
	if (ldp_socket_option(fd, family, class, IPTOS_CLASS_CS6) ||
	    ldp_socket_option(fd, family, ttl, LDP_GTSM_TTL) ||
	    (family == AF_INET6 && setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof(on))))
		return close_failed(fd);
	return fd;
}

static int listener_open(struct daemon *d, struct ldp_listener *listener, uint8_t family, bool tcp)
{
	union socket_name any = socket_name(&(struct addr){ family }, LDP_PORT);
	int fd = ldp_socket(family, tcp ? SOCK_STREAM : SOCK_DGRAM);

	if (fd < 0)
		return family == AF_INET6 && errno == EAFNOSUPPORT ? 0 : -1;
	if ((tcp ? ldp_tcp_prepare : ldp_udp_prepare)(fd, family) ||
	    bind(fd, &any.any, sizeof(any)) || (tcp && listen(fd, SOMAXCONN)))
		return close_failed(fd);
	listener->fd = fd;
	listener->family = family;
	watch_start(d, &listener->watch, fd, EV_READ, tcp ? ldp_tcp_accept : ldp_udp_ready);
	return 0;
}

static void listener_close(struct ldp_listener *listener)
{
	if (listener->watch.event) {
		watch_stop(&listener->watch);
		close(listener->fd);
	}
}

void ldp_port_close(struct daemon *d)
{
	for (unsigned int v6 = 0; v6 < 2; v6++) {
		listener_close(&d->ldp->sessions[v6]);
		listener_close(&d->ldp->hellos[v6]);
	}
}

int ldp_port_open(struct daemon *d, struct error *err)
{
	struct ldp_service *ldp = d->ldp;
	struct rlimit files;

	if (ldp->sessions[0].watch.event)
		return 0;
	/* Each peer and each device takes a file. */
	if (!getrlimit(RLIMIT_NOFILE, &files))
		setrlimit(RLIMIT_NOFILE, &(struct rlimit){ files.rlim_max, files.rlim_max });

	for (unsigned int v6 = 0; v6 < 2; v6++) {
		uint8_t family = v6 ? AF_INET6 : AF_INET;

		if (!listener_open(d, &ldp->sessions[v6], family, true) &&
		    !listener_open(d, &ldp->hellos[v6], family, false))
			continue;
		error_refused(err, errno, "cannot listen on port %d: %s%s", LDP_PORT,
			      strerror(errno),
			      errno == EADDRINUSE ? "; is another LDP daemon running?" : "");
		ldp_port_close(d);
		return -1;
	}
	return 0;
}
