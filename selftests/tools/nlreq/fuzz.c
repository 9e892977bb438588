// SPDX-License-Identifier: GPL-2.0
/* Random changes to sound requests. Most keep the framing, and so get past the policies. */
#include <linux/genetlink.h>
#include <stdlib.h>
#include <string.h>

#include "../random.h"
#include "nlreq.h"

#define MAX_FAULTS 10

static struct request seeds[MAX_REQUESTS], req;
static int seed_count;

/* The index after all that the attribute at @index holds. */
static int end_of(int index)
{
	int end = index + 1;

	while (end < req.count && req.node[end].depth > req.node[index].depth)
		end++;
	return end;
}

/* Some other request's value for the same kind of attribute, such as the name of a real device. */
static void borrow_value(struct node *node)
{
	for (int tries = 0; tries < 100; tries++) {
		const struct request *from = &seeds[below(seed_count)];
		const struct node *other = &from->node[below(from->count ?: 1)];

		if (other->attr && other->attr->kind == node->attr->kind) {
			node->len = other->len;
			memcpy(node->data, other->data, sizeof(node->data));
			return;
		}
	}
}

static void change_value(struct node *node)
{
	if (one_in(2) || !node->len)
		borrow_value(node);
	else
		node->data[one_in(2) ? 0 : below(node->len)] = below(one_in(2) ? 4 : 256);
}

static void add_attribute(int index)
{
	const struct attr *set = request_set_at(&req, index);
	int count = 0;

	if (!set)
		return;
	while (set[count].name)
		count++;
	change_value(request_insert(&req, index + 1, index < 0 ? 0 : req.node[index].depth + 1,
				    &set[below(count)]));
}

/* Moves the attributes from @from onwards to @to. */
static void move_tail(int from, int to)
{
	if (req.count + to - from > MAX_NODES / 2)
		return;
	memmove(&req.node[to], &req.node[from], (req.count - from) * sizeof(*req.node));
	req.count += to - from;
}

static void mutate(void)
{
	int index = below(req.count ?: 1);

	switch (req.count ? below(6) : 0) {
	case 0:
		add_attribute(req.count && req.node[index].attr->kind == NEST ? index : -1);
		break;
	case 1: /* drop it */
		move_tail(end_of(index), index);
		break;
	case 2: /* repeat it, now and then past a limit */
		for (int n = one_in(8) ? below(80) : 1; n > 0; n--)
			move_tail(index, end_of(index));
		break;
	default:
		change_value(&req.node[index]);
	}
}

static void damage(struct nlmsghdr *nlh)
{
	struct genlmsghdr *genl = mnl_nlmsg_get_payload(nlh);
	size_t len = mnl_nlmsg_get_payload_len(nlh) - GENL_HDRLEN;

	if (!len || one_in(3))
		genl->cmd = below(MPLSDS_CMD_MAX + 3);
	else if (one_in(2))
		((uint8_t *)(genl + 1))[below(len)] = below(256);
	else
		nlh->nlmsg_len -= below(len);
}

int run_fuzz(unsigned int seed, long count)
{
	long accepted = 0;
	int faults = 0;

	srandom(seed);
	seed_count = requests_read(seeds);
	for (long i = 0; i < count && faults < MAX_FAULTS; i++) {
		struct nlmsghdr *nlh;
		struct answer answer;
		const char *fault;

		request_copy(&req, &seeds[below(seed_count)]);
		for (int n = below(4); n > 0; n--)
			mutate();
		nlh = request_build(&req);
		if (one_in(8))
			damage(nlh);

		fault = judge(nlh, &answer);
		accepted += !answer.error;
		if (fault) {
			printf("message %ld of seed %u, made from: ", i, seed);
			complain(&req, &answer, fault);
			faults++;
		}
	}
	printf("%ld accepted, %ld refused\n", accepted, count - accepted);
	return faults + (!accepted || accepted == count);
}
