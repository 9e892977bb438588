// SPDX-License-Identifier: GPL-2.0
/* One socket for requests, and one in the monitor group. */
#include <err.h>
#include <errno.h>
#include <linux/genetlink.h>
#include <string.h>

#include "nlreq.h"

struct mnl_socket *client, *monitor;
static uint16_t family;
static int group;

struct nlmsghdr *message_start(void *buf, uint8_t cmd, uint16_t flags)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buf);
	struct genlmsghdr *genl = mnl_nlmsg_put_extra_header(nlh, sizeof(*genl));

	nlh->nlmsg_type = family;
	nlh->nlmsg_flags = NLM_F_REQUEST | flags;
	genl->cmd = cmd;
	genl->version = MPLSDS_FAMILY_VERSION;
	return nlh;
}

struct mnl_socket *socket_open(void)
{
	struct mnl_socket *nl = mnl_socket_open2(NETLINK_GENERIC, SOCK_NONBLOCK | SOCK_CLOEXEC);
	int on = 1;

	if (!nl || mnl_socket_bind(nl, 0, MNL_SOCKET_AUTOPID) ||
	    mnl_socket_setsockopt(nl, NETLINK_EXT_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(nl, NETLINK_CAP_ACK, &on, sizeof(on)))
		err(2, "netlink socket");
	return nl;
}

/* Returns false if the kernel has no memory to take the message. */
bool message_send(struct mnl_socket *nl, struct nlmsghdr *nlh)
{
	if (mnl_socket_sendto(nl, nlh, nlh->nlmsg_len) >= 0)
		return true;
	if (errno != ENOBUFS && errno != ENOMEM)
		err(2, "sending");
	return false;
}

/* An acknowledgment and the end of a dump both begin with the error. */
static void read_status(const struct nlmsghdr *nlh, struct answer *a)
{
	size_t size = nlh->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);
	const struct nlattr *attr;

	a->error = -*(int *)mnl_nlmsg_get_payload(nlh);
	mnl_attr_for_each(attr, nlh, size)
		if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_MSG)
			snprintf(a->message, sizeof(a->message), "%s", mnl_attr_get_str(attr));
}

/*
 * Reads once, at most @size bytes, and returns whether more is to come. The kernel has answered by
 * the time that the request is sent, so there is never a wait.
 */
bool answer_read(struct mnl_socket *nl, size_t size, mnl_cb_t reply, void *data, struct answer *a)
{
	static struct nlmsghdr buf[MPLSDS_MAX_MESSAGE / sizeof(struct nlmsghdr)];
	int len = mnl_socket_recvfrom(nl, buf, size);

	if (len < 0 && errno == ENOBUFS) {
		a->lost = true;
		return true;
	}
	if (len < 0 && errno == EAGAIN && (a->lost || nl == monitor))
		return false;
	if (len < 0)
		err(2, "receiving");

	for (struct nlmsghdr *nlh = buf; mnl_nlmsg_ok(nlh, len); nlh = mnl_nlmsg_next(nlh, &len)) {
		if (nlh->nlmsg_type == NLMSG_ERROR || nlh->nlmsg_type == NLMSG_DONE) {
			read_status(nlh, a);
			return false;
		}
		if (nlh->nlmsg_type != NLMSG_NOOP && reply)
			reply(nlh, data);
	}
	return true;
}

struct answer transact(struct nlmsghdr *nlh, mnl_cb_t reply, void *data)
{
	struct answer answer = {};

	if (!message_send(client, nlh))
		return (struct answer){ .error = ENOMEM };
	while (answer_read(client, MPLSDS_MAX_MESSAGE, reply, data, &answer))
		continue;
	return answer;
}

/* The family has one group. */
static int read_family(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *attr, *first, *field;

	(void)data;
	mnl_attr_for_each(attr, nlh, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) == CTRL_ATTR_FAMILY_ID)
			family = mnl_attr_get_u16(attr);
		if (mnl_attr_get_type(attr) != CTRL_ATTR_MCAST_GROUPS)
			continue;
		first = mnl_attr_get_payload(attr);
		mnl_attr_for_each_nested(field, first)
			if (mnl_attr_get_type(field) == CTRL_ATTR_MCAST_GRP_ID)
				group = mnl_attr_get_u32(field);
	}
	return MNL_CB_OK;
}

/* Opens both sockets in the current namespace, in place of any earlier ones. */
void client_open(void)
{
	struct nlmsghdr buf[4];
	struct nlmsghdr *nlh = message_start(buf, CTRL_CMD_GETFAMILY, NLM_F_ACK);

	if (client) {
		mnl_socket_close(client);
		mnl_socket_close(monitor);
	}
	client = socket_open();
	monitor = socket_open();

	nlh->nlmsg_type = GENL_ID_CTRL;
	mnl_attr_put_strz(nlh, CTRL_ATTR_FAMILY_NAME, MPLSDS_FAMILY_NAME);
	if (transact(nlh, read_family, NULL).error)
		errx(2, "the module is not loaded");
	if (mnl_socket_setsockopt(monitor, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group)))
		err(2, "joining the monitor group");
}
