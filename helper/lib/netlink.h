/* SPDX-License-Identifier: GPL-2.0 */
/* A blocking netlink client for any protocol, with one request at a time. */
#ifndef MPLSDS_LIB_NETLINK_H
#define MPLSDS_LIB_NETLINK_H

#include <libmnl/libmnl.h>

#include "lib/error.h"

/* The most that the kernel puts in one datagram of a dump. No request is longer either. */
#define NETLINK_BUFFER_SIZE 32768

/* Takes one message. Returns 0, or -1 to fail the request with the error that it has set. */
typedef int netlink_cb(const struct nlmsghdr *nlh, void *data);

/* All zeroes is a closed one. */
struct netlink {
	struct mnl_socket *socket;
	uint32_t seq;
	char request[NETLINK_BUFFER_SIZE] __aligned(MNL_ALIGNTO);
	char reply[NETLINK_BUFFER_SIZE] __aligned(MNL_ALIGNTO);
};

int netlink_open(struct netlink *nl, int protocol, struct error *err);
void netlink_close(struct netlink *nl);

/* Starts the request, also while closed. @flags are those beside NLM_F_REQUEST and NLM_F_ACK. */
struct nlmsghdr *netlink_begin(struct netlink *nl, uint16_t type, uint16_t flags);

/*
 * Sends it, and passes each reply to @cb, which may be NULL and may not use @nl. A refusal leaves
 * its errno in @err, with the kernel's own words if there are any.
 */
int netlink_talk(struct netlink *nl, netlink_cb *cb, void *data, struct error *err);

/* Reads the NLMSG_ERROR or NLMSG_DONE that ends @request, as netlink_talk() does. */
int netlink_verdict(const struct nlmsghdr *request, const struct nlmsghdr *nlh, struct error *err);

int netlink_join(struct netlink *nl, uint32_t group, struct error *err);

/*
 * Waits for notifications and passes them to @cb. After an overrun the error is ENOBUFS, and the
 * kernel goes on dropping them, with no further error, until none is pending.
 */
int netlink_listen(struct netlink *nl, netlink_cb *cb, void *data, struct error *err);
bool netlink_pending(const struct netlink *nl);

#endif /* MPLSDS_LIB_NETLINK_H */
