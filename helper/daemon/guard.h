/* SPDX-License-Identifier: GPL-2.0 */
/* What keeps the control socket safe from users without privilege. */
#ifndef MPLSDS_DAEMON_GUARD_H
#define MPLSDS_DAEMON_GUARD_H

#include "lib/control.h"

/* Opens the netlink port at which tickets are handed in. Returns it, or -1 with errno set. */
int guard_open(void);
/* Returns 0, or -1 with errno set. */
int guard_issue(int guard, struct control_ticket *ticket);
/* Takes a ticket that has been handed in. Returns false if there is none. */
bool guard_collect(int guard, struct control_ticket *ticket);

/* recv() with MSG_TRUNC, and close(), for a socket that anyone can write to. */
ssize_t guard_recv(int fd, void *buffer, size_t size);
void guard_close(int fd);

#endif /* MPLSDS_DAEMON_GUARD_H */
