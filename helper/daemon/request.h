/* SPDX-License-Identifier: GPL-2.0 */
/* A client's command, from its words to its last record. */
#ifndef MPLSDS_DAEMON_REQUEST_H
#define MPLSDS_DAEMON_REQUEST_H

#include "daemon/daemon.h"

/* How many records of a long answer to print at a time. */
#define REQUEST_RECORDS 64

/**
 * struct request - a command that is being answered
 * @daemon: the daemon
 * @printer: as the client's options want it
 * @admin: the client has CAP_NET_ADMIN
 * @dir: its working directory, while the words are parsed
 * @list: prints some more records, and returns whether there may be others; or NULL
 * @cursor: for @list, from 0
 * @kind: for a list of items: in kinds[]
 * @next: and the key of the next one
 * @open: for a list whose records are long: one is half printed
 * @inner: the cursor within that
 * @single: it is the only one
 */
struct request {
	struct daemon *daemon;
	struct printer printer;
	bool admin;
	const char *dir;
	bool (*list)(struct request *request);
	uint64_t cursor;
	unsigned int kind;
	char next[ITEM_KEY_SIZE];
	bool open;
	uint64_t inner;
	bool single;
};

/**
 * struct query - a command that is not about items. To add one, give it a row in queries[].
 * @word: its first word
 * @run: what the word does by itself, for an administrator alone; or NULL
 * @list: otherwise, the &request.list of "WORD show"
 * @key: parses the words that may follow that into &request.next; or NULL
 */
struct query {
	const char *word;
	int (*run)(struct daemon *d, struct error *err);
	bool (*list)(struct request *request);
	int (*key)(struct parser *p, char *key);
};

extern const struct query session_query, reservation_query, binding_query, ldp_stats_query;

/* Runs a command. If it succeeds, request_continue() follows for as long as @list is set. */
int request_run(struct request *request, struct parser *p);
void request_continue(struct request *request);

/* For &kind.show. This parses the rest of the line, and returns NULL with the error set. */
struct item *request_find_item(struct request *request, const struct kind *kind, struct parser *p);
int request_begin_list(struct request *request, bool (*list)(struct request *request));

#endif /* MPLSDS_DAEMON_REQUEST_H */
