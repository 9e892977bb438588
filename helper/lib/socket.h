/* SPDX-License-Identifier: GPL-2.0 */
/* What sockets of every kind need. */
#ifndef MPLSDS_LIB_SOCKET_H
#define MPLSDS_LIB_SOCKET_H

#include <sys/socket.h>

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
