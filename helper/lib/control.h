/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How the command talks to the daemon of its network namespace: over a SOCK_SEQPACKET socket that
 * is named after the namespace, in a directory where no ordinary user can put one.
 *
 * A request is one packet: &struct control_request, the working directory and the words of the
 * line, each with its NUL. An answer is packets that start with an &enum control_reply.
 *
 * A client proves CAP_NET_ADMIN with a ticket. It sends the single byte CONTROL_TICKET_PLEASE, is
 * answered with a &struct control_ticket, and sends that to the route netlink port in it. The
 * kernel allows that only with the capability, in the user namespace that owns the network
 * namespace. So it is judged as for the module, with no pid involved, and no descriptor taken from
 * a stranger.
 */
#ifndef MPLSDS_LIB_CONTROL_H
#define MPLSDS_LIB_CONTROL_H

#include <limits.h>
#include <sys/un.h>

#include "lib/parser.h"
#include "lib/printer.h"
#include "lib/reader.h"

#define CONTROL_DIR "/run/mplsds"
#define CONTROL_VERSION 1
#define CONTROL_MAX_REPLY 32768
#define CONTROL_TICKET_PLEASE 0

struct control_ticket {
	uint32_t port;
	uint8_t secret[16];
};

struct control_request {
	uint8_t version;
	uint8_t json;
	uint8_t pretty; /* JSON is to be indented; text goes to a terminal */
	uint8_t counters;
	char strings[PATH_MAX + READER_MAX_LINE + 1];
};

/* Text follows each. The last three end the answer. */
enum control_reply {
	CONTROL_OUTPUT,
	CONTROL_NOTE, /* a line for standard error */
	CONTROL_DONE,
	CONTROL_USAGE,
	CONTROL_REFUSED,
};

/* A client. All zeroes is a closed one. */
struct control {
	bool open;
	int fd;
};

/* This namespace's socket. Refuses a directory that an ordinary user could have filled. */
int control_address(struct sockaddr_un *address, struct error *err);
/* Whether this process could hand in a ticket. */
bool control_has_privilege(void);

/* Does nothing if it is open. With no daemon, the error is ESRCH. */
int control_open(struct control *control, struct error *err);
void control_close(struct control *control);
/* Has the daemon run all the words of @p, and print as @pr would. Its notes go to @notes. */
int control_talk(struct control *control, const struct parser *p, const struct printer *pr,
		 FILE *notes);

#endif /* MPLSDS_LIB_CONTROL_H */
