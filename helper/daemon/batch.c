// SPDX-License-Identifier: GPL-2.0
/*
 * Changes go to the kernel many to a write, and only a refusal is answered.
 *
 * A head end is an LSP, on one socket, and a route, on another. To keep from writing at each turn
 * between them, installations move ahead of routes and deletions behind. That is safe: a route
 * still finds its LSP there, and an LSP still goes after its route. An installation never moves
 * ahead of a deletion, which may be of the same label or map.
 */
#include <errno.h>

#include "daemon/kernel.h"
#include "lib/attr.h"

/* The refusals of a whole queue must fit the socket, even at the system's default size. */
#define QUEUE_MESSAGES 128
#define RECEIVE_BUFFER (1 << 20)
#define QUEUE_BYTES (2 * NETLINK_BUFFER_SIZE)

/* A message's sequence number is its place in the queue. */
struct queue {
	struct netlink *nl;
	unsigned int count;
	struct nlmsghdr *messages[QUEUE_MESSAGES];

	void (*refused[QUEUE_MESSAGES])(struct daemon *d, const struct nlmsghdr *request,
					const struct error *err);
	char bytes[QUEUE_BYTES] __aligned(MNL_ALIGNTO);
};

struct batch {
	struct netlink generic;
	struct netlink route;
	struct queue queues[BATCH_PHASES];
};

int batch_open(struct daemon *d, struct error *err)
{
	struct batch *batch = xalloc(sizeof(*batch));

	d->batch = batch;
	if (netlink_open(&batch->generic, NETLINK_GENERIC, err) ||
	    netlink_open(&batch->route, NETLINK_ROUTE, err))
		return -1;
	for (unsigned int phase = 0; phase < BATCH_PHASES; phase++) {
		struct netlink *nl = phase == BATCH_ROUTE ? &batch->route : &batch->generic;

		batch->queues[phase].nl = nl;
		socket_set_buffer(mnl_socket_get_fd(nl->socket), SO_RCVBUF, RECEIVE_BUFFER);
	}
	return 0;
}

void batch_close(struct daemon *d)
{
	if (!d->batch)
		return;
	netlink_close(&d->batch->generic);
	netlink_close(&d->batch->route);
	free(d->batch);
}

static size_t queue_size(const struct queue *queue)
{
	const struct nlmsghdr *last = queue->count ? queue->messages[queue->count - 1] : NULL;

	return last ? (const char *)last - queue->bytes + last->nlmsg_len : 0;
}

struct verdicts {
	struct daemon *daemon;
	const struct queue *queue;
};

static int read_refusal(const struct nlmsghdr *nlh, void *data)
{
	const struct verdicts *v = data;
	uint32_t i = nlh->nlmsg_seq;
	struct error err;

	if (nlh->nlmsg_type == NLMSG_ERROR && i < v->queue->count &&
	    netlink_verdict(v->queue->messages[i], nlh, &err))
		v->queue->refused[i](v->daemon, v->queue->messages[i], &err);
	return 0;
}

/* The kernel has acted on every message by the time that the write returns. */
static void queue_flush(struct daemon *d, struct queue *queue)
{
	struct verdicts verdicts = { d, queue };
	struct error err;

	if (!queue->count)
		return;
	if (mnl_socket_sendto(queue->nl->socket, queue->bytes, queue_size(queue)) < 0) {
		error_refused(&err, errno, "cannot write to netlink: %s", strerror(errno));
		for (unsigned int i = 0; i < queue->count; i++)
			queue->refused[i](d, queue->messages[i], &err);
	}
	while (netlink_pending(queue->nl))
		if (netlink_listen(queue->nl, read_refusal, &verdicts, &err))
			daemon_fail(d, &err);
	queue->count = 0;
}

void batch_flush(struct daemon *d)
{
	for (unsigned int phase = 0; phase < BATCH_PHASES; phase++)
		queue_flush(d, &d->batch->queues[phase]);
}

struct nlmsghdr *batch_begin(struct daemon *d, enum batch_phase phase, uint16_t type,
			     batch_refused_fn *refused)
{
	struct queue *queue = &d->batch->queues[phase];
	struct genlmsghdr *genl;
	struct nlmsghdr *nlh;

	if (queue->count == QUEUE_MESSAGES ||
	    queue_size(queue) > QUEUE_BYTES - NETLINK_BUFFER_SIZE ||
	    (phase == BATCH_INSTALL && d->batch->queues[BATCH_DELETE].count))
		batch_flush(d);

	nlh = mnl_nlmsg_put_header(queue->bytes + queue_size(queue));
	nlh->nlmsg_type = phase == BATCH_ROUTE ? type : d->client.family;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	nlh->nlmsg_seq = queue->count;
	queue->messages[queue->count] = nlh;
	queue->refused[queue->count++] = refused;
	if (phase != BATCH_ROUTE) {
		genl = mnl_nlmsg_put_extra_header(nlh, sizeof(*genl));
		genl->cmd = type;
		genl->version = MPLSDS_FAMILY_VERSION;
	}
	return nlh;
}
