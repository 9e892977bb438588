/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NLREQ_H
#define NLREQ_H

#include <libmnl/libmnl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "mplsds.h"

#define MAX_NODES 2048
#define MAX_NESTING 4
#define MAX_REQUESTS 64

enum kind {
	FLAG,
	U8,
	U16,
	U32,
	U64,
	STRING,
	ADDR4,
	ADDR6,
	NEST,
};

enum use {
	KEY,
	SETTING,
	REPLY,
	COUNTER,
};

/* An attribute of the family. A set of them ends with one that has no name. */
struct attr {
	const char *name;
	uint16_t type;
	enum kind kind;
	enum use use;
	const struct attr *set;
};

/**
 * struct command - a request of the family
 * @name: as in the header
 * @id: its number
 * @set: its object's attributes
 * @takes: the last use of attribute that it accepts
 * @get: the command that reads its object
 * @ntf: how it is announced; 0 if it changes nothing
 */
struct command {
	const char *name;
	uint8_t id;
	const struct attr *set;
	enum use takes;
	uint8_t get;
	uint8_t ntf;
};

/* An attribute in a request. What a nest holds comes after it, one deeper. */
struct node {
	const struct attr *attr;
	uint16_t type;
	uint8_t depth;
	uint8_t len;
	uint8_t data[48];
};

struct request {
	const struct command *command;
	char *text;
	int count;
	struct node node[MAX_NODES];
};

struct answer {
	int error;
	/* The kernel had no memory for the acknowledgment, so @error is unknown. */
	bool lost;
	char message[256];
};

/* Objects without their counters, in a form that can be compared and searched. */
struct records {
	char *data;
	size_t len;
};

/* All that a request may change. */
struct state {
	struct records objects;
	bool has_head;
};

/* schema.c */
extern const struct command commands[];
extern const uint8_t kind_size[];
const struct command *command_by_name(const char *name);
const struct command *command_by_id(uint8_t id);
const struct attr *attr_by_name(const struct attr *set, const char *name);
const struct attr *attr_by_type(const struct attr *set, uint16_t type);

/* request.c */
bool request_read(struct request *req);
int requests_read(struct request *reqs);
void request_copy(struct request *to, const struct request *from);
struct node *request_insert(struct request *req, int index, int depth, const struct attr *attr);
const struct attr *request_set_at(const struct request *req, int index);
struct nlmsghdr *request_build(const struct request *req);

/* client.c */
extern struct mnl_socket *client, *monitor;
void client_open(void);
struct mnl_socket *socket_open(void);
bool message_send(struct mnl_socket *nl, struct nlmsghdr *nlh);
bool answer_read(struct mnl_socket *nl, size_t size, mnl_cb_t reply, void *data, struct answer *a);
struct answer transact(struct nlmsghdr *nlh, mnl_cb_t reply, void *data);
struct nlmsghdr *message_start(void *buf, uint8_t cmd, uint16_t flags);

/* judge.c */
void state_read(struct state *state);
bool state_equal(const struct state *a, const struct state *b);
int notifications_drain(struct records *last, uint8_t *cmd);
const char *judge(struct nlmsghdr *nlh, struct answer *answer);
void complain(const struct request *req, const struct answer *answer, const char *fault);

/* The modes. Each returns the number of faults that it found. */
int run_strict(void);
int run_fuzz(unsigned int seed, long count);
int run_faults(const char *setup);

#endif /* NLREQ_H */
