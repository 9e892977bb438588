// SPDX-License-Identifier: GPL-2.0
/*
 * A client can attach descriptors to what it sends. They are never taken, but the kernel then
 * releases them in this process, and a TCP socket with SO_LINGER makes that sleep for as long as
 * the sender likes. Only a signal ends the sleep, so one keeps coming while it could begin.
 */
#include <errno.h>
#include <linux/netlink.h>
#include <signal.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "daemon/guard.h"

#define LINGER_MICROSECONDS 2000

static void on_alarm(int signal)
{
}

int guard_open(void)
{
	const struct sigaction action = { .sa_handler = on_alarm, .sa_flags = SA_RESTART };
	const struct sockaddr_nl any = { .nl_family = AF_NETLINK };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);

	sigaction(SIGALRM, &action, NULL);
	if (fd < 0 || !bind(fd, (const struct sockaddr *)&any, sizeof(any)))
		return fd;
	close(fd);
	return -1;
}

int guard_issue(int guard, struct control_ticket *ticket)
{
	struct sockaddr_nl own = {};
	socklen_t size = sizeof(own);

	if (getsockname(guard, (struct sockaddr *)&own, &size) ||
	    getrandom(ticket->secret, sizeof(ticket->secret), GRND_INSECURE) < 0)
		return -1;
	ticket->port = own.nl_pid;
	return 0;
}

bool guard_collect(int guard, struct control_ticket *ticket)
{
	struct sockaddr_nl from = {};
	socklen_t size = sizeof(from);
	ssize_t len;

	do
		len = recvfrom(guard, ticket, sizeof(*ticket), 0, (struct sockaddr *)&from, &size);
	while (len >= 0 && (len != sizeof(*ticket) || !from.nl_pid));
	return len >= 0;
}

static void set_alarm(suseconds_t interval)
{
	int code = errno;

	setitimer(ITIMER_REAL, &(struct itimerval){ { 0, interval }, { 0, interval } }, NULL);
	errno = code;
}

ssize_t guard_recv(int fd, void *buffer, size_t size)
{
	ssize_t len;

	set_alarm(LINGER_MICROSECONDS);
	len = recv(fd, buffer, size, MSG_TRUNC);
	set_alarm(0);
	return len;
}

void guard_close(int fd)
{
	set_alarm(LINGER_MICROSECONDS);
	close(fd);
	set_alarm(0);
}
