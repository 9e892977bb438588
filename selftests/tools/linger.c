// SPDX-License-Identifier: GPL-2.0
/*
 * linger PATH
 *
 * Send the control socket at PATH a TCP socket on loopback that takes 900 s to close, and after it
 * the socket's peer, which never reads.
 */
#include <arpa/inet.h>
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

static void send_descriptor(int control, int fd)
{
	union {
		struct cmsghdr cmsg;
		char bytes[CMSG_SPACE(sizeof(int))];
	} room = { .cmsg = { CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS } };
	struct iovec iov = { "?", 1 };
	struct msghdr msg = { NULL, 0, &iov, 1, &room, sizeof(room), 0 };

	memcpy(CMSG_DATA(&room.cmsg), &fd, sizeof(fd));
	if (sendmsg(control, &msg, 0) < 0)
		err(1, "sendmsg");
}

int main(int argc, char **argv)
{
	struct sockaddr_in local = { AF_INET, 0, { htonl(INADDR_LOOPBACK) }, {} };
	int listener = socket(AF_INET, SOCK_STREAM, 0), tcp = socket(AF_INET, SOCK_STREAM, 0);
	int control = socket(AF_UNIX, SOCK_SEQPACKET, 0);
	struct sockaddr_un path = { AF_UNIX, "" };
	struct linger linger = { 1, 900 };
	socklen_t size = sizeof(local);
	static char data[65536];

	if (argc != 2)
		errx(2, "usage: linger PATH");
	snprintf(path.sun_path, sizeof(path.sun_path), "%s", argv[1]);
	if (bind(listener, (struct sockaddr *)&local, size) || listen(listener, 1) ||
	    getsockname(listener, (struct sockaddr *)&local, &size) ||
	    connect(tcp, (struct sockaddr *)&local, size) ||
	    setsockopt(tcp, SOL_SOCKET, SO_LINGER, &linger, sizeof(linger)) ||
	    connect(control, (struct sockaddr *)&path, sizeof(path)))
		err(1, "connecting");

	while (send(tcp, data, sizeof(data), MSG_DONTWAIT) > 0)
		continue;
	send_descriptor(control, tcp);
	send_descriptor(control, listener);
	return 0;
}
