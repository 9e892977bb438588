/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How the command talks to the daemon of its network namespace: over a SOCK_SEQPACKET socket that
 * is named after the namespace, in a directory where no ordinary user can put one.
 *
 * A request is one packet: &struct control_request, the working directory and the words of the
 * line, each with its NUL. An answer is packets that start with an &enum control_reply.
 *
 * A client proves CAP_NET_ADMIN by passing a route netlink socket that is connected to a port other
 * than the kernel's. The kernel allows that only with the capability, in the user namespace that
 * owns the socket's network namespace. So it is judged as for the module, and no pid is involved.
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

struct control_request {
	uint8_t version;
	uint8_t json;
	uint8_t pretty;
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
	bool proved;
	int fd;
};

/* This namespace's socket. Refuses a directory that an ordinary user could have filled. */
int control_address(struct sockaddr_un *address, struct error *err);
/* Whether @proof is such a netlink socket, of the namespace that @own is in. */
bool control_proof_is_valid(int proof, int own);
/* Whether this process could make one. */
bool control_has_privilege(void);

/* Does nothing if it is open. With no daemon, the error is ESRCH. */
int control_open(struct control *control, struct error *err);
void control_close(struct control *control);
/* Has the daemon run all the words of @p, and print as @pr would. Its notes go to @notes. */
int control_talk(struct control *control, const struct parser *p, const struct printer *pr,
		 FILE *notes);

#endif /* MPLSDS_LIB_CONTROL_H */
