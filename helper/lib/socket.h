/* SPDX-License-Identifier: GPL-2.0 */
/* What sockets of every kind need. */
#ifndef MPLSDS_LIB_SOCKET_H
#define MPLSDS_LIB_SOCKET_H

#include <sys/socket.h>

#include "lib/addr.h"

union socket_name {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
	struct sockaddr_storage storage;
};

static inline union socket_name socket_name(const struct addr *addr, uint16_t port)
{
	union socket_name name = { .storage.ss_family = addr->family };

	name.v4.sin_port = htons(port);
	memcpy(addr->family == AF_INET ? (void *)&name.v4.sin_addr : &name.v6.sin6_addr,
	       addr->bytes, addr_size(addr->family));
	return name;
}

static inline struct addr socket_name_addr(const union socket_name *name)
{
	if (name->any.sa_family == AF_INET)
		return addr_make(AF_INET, &name->v4.sin_addr);
	return addr_make(AF_INET6, &name->v6.sin6_addr);
}

/* Sets SO_RCVBUF or SO_SNDBUF, past the system's limit if the process may. */
static inline void socket_set_buffer(int fd, int option, int size)
{
	int forced = option == SO_RCVBUF ? SO_RCVBUFFORCE : SO_SNDBUFFORCE;

	if (setsockopt(fd, SOL_SOCKET, forced, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, option, &size, sizeof(size));
}

static inline int socket_set(int fd, int level, int option, int value)
{
	return setsockopt(fd, level, option, &value, sizeof(value));
}

#endif /* MPLSDS_LIB_SOCKET_H */
