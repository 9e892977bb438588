// SPDX-License-Identifier: GPL-2.0
/* From a line of text to a list of attributes, and from that to a message. */
#include <arpa/inet.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "nlreq.h"

/* Adds an attribute whose value is zero, or empty. */
struct node *request_insert(struct request *req, int index, int depth, const struct attr *attr)
{
	struct node *node = &req->node[index];

	if (req->count == MAX_NODES)
		errx(2, "the request is too long");
	memmove(node + 1, node, (req->count++ - index) * sizeof(*node));
	*node = (struct node){ attr, attr->type, depth, kind_size[attr->kind], {} };
	if (attr->kind == NEST)
		node->type |= NLA_F_NESTED;
	return node;
}

void request_copy(struct request *to, const struct request *from)
{
	memcpy(to, from, (const char *)&from->node[from->count] - (const char *)from);
}

/* The attributes that can go into the nest at @index, which is -1 for the message itself. */
const struct attr *request_set_at(const struct request *req, int index)
{
	return index < 0 ? req->command->set : req->node[index].attr->set;
}

static bool parse_string(struct node *node, const char *text)
{
	size_t len = strlen(text);

	if (len >= sizeof(node->data))
		return false;
	for (size_t i = 0; i < len; i++)
		node->data[i] = text[i] == '~' ? '\0' : text[i];
	node->len = len + 1;
	return true;
}

static bool parse_value(struct node *node, const char *text)
{
	char *end;
	uint64_t u64 = strtoull(text, &end, 0);
	uint32_t u32 = u64;
	uint16_t u16 = u64;

	switch (node->attr->kind) {
	case STRING:
		return parse_string(node, text);
	case ADDR4:
		return inet_pton(AF_INET, text, node->data) == 1;
	case ADDR6:
		return inet_pton(AF_INET6, text, node->data) == 1;
	case U8:
		node->data[0] = u64;
		return !*end && u64 <= UINT8_MAX;
	case U16:
		memcpy(node->data, &u16, sizeof(u16));
		return !*end && u64 <= UINT16_MAX;
	case U32:
		memcpy(node->data, &u32, sizeof(u32));
		return !*end && u64 <= UINT32_MAX;
	case U64:
		memcpy(node->data, &u64, sizeof(u64));
		return !*end;
	default:
		return false;
	}
}

static void parse_request(struct request *req, char *words)
{
	const struct attr *sets[MAX_NESTING];
	int depth = 0;
	char *value;

	req->command = command_by_name(strtok(words, " \t"));
	req->count = 0;
	sets[0] = req->command->set;
	while ((value = strtok(NULL, " \t")) && strcmp(value, ">")) {
		const char *name = strsep(&value, "={");
		struct node *node;

		if (depth && !strcmp(name, "}")) {
			depth--;
			continue;
		}
		node = request_insert(req, req->count, depth, attr_by_name(sets[depth], name));
		if (node->attr->kind == NEST)
			sets[++depth] = node->attr->set;
		else if (value && !parse_value(node, value))
			errx(2, "\"%s\" does not suit %s", value, name);
	}
	if (depth)
		errx(2, "a nest is left open in \"%s\"", req->text);
}

/* Reads the next line of standard input. The text is the caller's to free. */
bool request_read(struct request *req)
{
	char *words;
	size_t size;

	req->text = NULL;
	if (getline(&req->text, &size, stdin) < 0)
		return false;
	req->text[strcspn(req->text, "\n")] = '\0';
	words = strdup(req->text);
	if (!words || !words[strspn(words, " \t")])
		errx(2, "a line is empty");
	parse_request(req, words);
	free(words);
	return true;
}

/* Reads them all, and returns how many. */
int requests_read(struct request *reqs)
{
	int count = 0;

	while (request_read(&reqs[count]))
		if (++count == MAX_REQUESTS)
			errx(2, "too many requests");
	if (!count)
		errx(2, "no requests");
	return count;
}

/* The message lasts until the next call. */
struct nlmsghdr *request_build(const struct request *req)
{
	static struct nlmsghdr buf[MAX_NODES * sizeof(struct node) / sizeof(struct nlmsghdr)];
	struct nlmsghdr *nlh = message_start(buf, req->command->id, NLM_F_ACK);
	struct nlattr *open[MAX_NESTING];

	for (const struct node *node = req->node; node < req->node + req->count; node++) {
		open[node->depth] = mnl_nlmsg_get_payload_tail(nlh);
		mnl_attr_put(nlh, node->type, node->len, node->data);
		for (int depth = 0; depth < node->depth; depth++)
			mnl_attr_nest_end(nlh, open[depth]);
	}
	return nlh;
}
