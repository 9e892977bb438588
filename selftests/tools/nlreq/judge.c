// SPDX-License-Identifier: GPL-2.0
/*
 * What holds for every request. A refusal says why, changes nothing and announces nothing. A change
 * is announced once, as a dump then shows it. A reply is as a dump shows it.
 */
#include <err.h>
#include <errno.h>
#include <linux/genetlink.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include "nlreq.h"

/* No attribute begins like these. */
static const char record_start[] = "\xff\xff<", record_end[] = "\xff\xff>";

static uint8_t message_cmd(const struct nlmsghdr *nlh)
{
	return ((const struct genlmsghdr *)mnl_nlmsg_get_payload(nlh))->cmd;
}

/* The command that reads the object which @cmd is a reply or a notification about. */
static const struct command *reader_of(uint8_t cmd)
{
	for (const struct command *command = commands; command->name; command++)
		if (command->id == cmd || command->ntf == cmd)
			return command_by_id(command->get);
	return NULL;
}

static void append(struct records *records, const void *data, size_t len)
{
	records->data = realloc(records->data, records->len + len);
	if (!records->data)
		err(2, "realloc");
	memcpy(records->data + records->len, data, len);
	records->len += len;
}

static int record(const struct nlmsghdr *nlh, void *records)
{
	const struct command *reader = reader_of(message_cmd(nlh));
	const struct nlattr *attr;

	if (!reader)
		return MNL_CB_OK;
	append(records, record_start, sizeof(record_start));
	append(records, &reader->id, 1);
	mnl_attr_for_each(attr, nlh, GENL_HDRLEN) {
		const struct attr *known = attr_by_type(reader->set, mnl_attr_get_type(attr));

		if (!known)
			errx(1, "the kernel sent attribute %d", mnl_attr_get_type(attr));
		if (known->use != COUNTER)
			append(records, attr, attr->nla_len);
	}
	append(records, record_end, sizeof(record_end));
	return MNL_CB_OK;
}

static bool has_record(const struct state *state, const struct records *one)
{
	return one->len && memmem(state->objects.data, state->objects.len, one->data, one->len);
}

static bool has_key(const struct state *state, const struct records *key)
{
	return has_record(state, &(struct records){ key->data, key->len - sizeof(record_end) });
}

void state_read(struct state *state)
{
	struct records *objects = &state->objects;
	struct nlmsghdr buf[2];

	objects->len = 0;
	for (const struct command *command = commands; command->name; command++)
		if (command->id == command->get &&
		    transact(message_start(buf, command->id, NLM_F_DUMP), record, objects).error)
			errx(1, "the dump of %s failed", command->name);
	state->has_head = if_nametoindex(MPLSDS_HEAD_DEV);
}

bool state_equal(const struct state *a, const struct state *b)
{
	return a->has_head == b->has_head && a->objects.len == b->objects.len &&
	       !memcmp(a->objects.data, b->objects.data, a->objects.len);
}

struct heard {
	struct records *last;
	uint8_t cmd;
	int count;
};

static int hear(const struct nlmsghdr *nlh, void *data)
{
	struct heard *heard = data;

	heard->count++;
	heard->cmd = message_cmd(nlh);
	heard->last->len = 0;
	return record(nlh, heard->last);
}

/* Returns how many there were. The kernel's word that one was lost counts as one, with @cmd 0. */
int notifications_drain(struct records *last, uint8_t *cmd)
{
	struct heard heard = { .last = last };
	struct answer answer = {};

	while (answer_read(monitor, MPLSDS_MAX_MESSAGE, hear, &heard, &answer))
		continue;
	*cmd = heard.cmd;
	return heard.count + answer.lost;
}

static const char *judge_change(const struct command *command, const struct records *announced,
				const struct state *before, const struct state *after)
{
	if (!command->get)
		return NULL;
	if (command->takes != KEY) {
		if (!after->has_head)
			return "there is no head-end device";
		return has_record(after, announced) ? NULL : "the notification differs from a dump";
	}
	if (!has_key(before, announced))
		return "the deletion of something else is announced";
	if (has_key(after, announced) && !memmem(announced->data, announced->len,
						 MPLSDS_DEFAULT_MAP, sizeof(MPLSDS_DEFAULT_MAP)))
		return "the object is still there";
	return NULL;
}

/* Sends the request, and returns what is wrong with its outcome, or NULL. */
const char *judge(struct nlmsghdr *nlh, struct answer *answer)
{
	const struct command *command = command_by_id(message_cmd(nlh));
	static struct records reply, announced;
	static struct state before, after;
	struct state spare = before;
	int notifications;
	uint8_t cmd;

	before = after;
	after = spare;
	reply.len = 0;
	if (!before.objects.data)
		state_read(&before);
	*answer = transact(nlh, record, &reply);
	notifications = notifications_drain(&announced, &cmd);
	state_read(&after);

	/* Generic netlink itself refuses a lack of privilege or an unknown command, in no words. */
	if (answer->error && !*answer->message && answer->error != EPERM && command)
		return "the refusal has no message";
	if (!answer->error && !command)
		return "an unknown command is accepted";
	if (!answer->error && command->ntf) {
		if (notifications != 1 || cmd != command->ntf)
			return "the change is not announced once";
		return judge_change(command, &announced, &before, &after);
	}
	if (!state_equal(&before, &after))
		return "something has changed";
	if (notifications)
		return "a change is announced";
	if (!answer->error && command->get && !has_record(&after, &reply))
		return "the reply differs from a dump";
	return NULL;
}

void complain(const struct request *req, const struct answer *answer, const char *fault)
{
	printf("%.200s\n  %s: got %s %s\n", req->text, fault,
	       answer->error ? strerrorname_np(answer->error) : "ok", answer->message);
}
