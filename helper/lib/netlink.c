// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <string.h>

#include "lib/attr.h"
#include "lib/netlink.h"
#include "lib/text.h"

/* For notifications. The kernel grants no more than net.core.rmem_max. */
#define LISTEN_BUFFER_SIZE (1 << 20)

static int fail(struct error *err, const char *action)
{
	return error_refused(err, errno, "cannot %s netlink: %s", action, strerror(errno));
}

int netlink_open(struct netlink *nl, int protocol, struct error *err)
{
	int on = 1;

	nl->socket = mnl_socket_open2(protocol, SOCK_CLOEXEC);
	if (!nl->socket)
		return fail(err, "open");
	if (mnl_socket_setsockopt(nl->socket, NETLINK_CAP_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(nl->socket, NETLINK_EXT_ACK, &on, sizeof(on)) ||
	    mnl_socket_bind(nl->socket, 0, MNL_SOCKET_AUTOPID)) {
		fail(err, "set up");
		netlink_close(nl);
		return -1;
	}
	return 0;
}

void netlink_close(struct netlink *nl)
{
	if (nl->socket)
		mnl_socket_close(nl->socket);
	nl->socket = NULL;
}

struct nlmsghdr *netlink_begin(struct netlink *nl, uint16_t type, uint16_t flags)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(nl->request);

	nlh->nlmsg_type = type;
	nlh->nlmsg_flags = NLM_F_REQUEST | flags;
	return nlh;
}

/* The attribute of the request at @offset, if it reads as a name. */
static const char *blamed_name(const struct nlmsghdr *nlh, uint32_t offset)
{
	const struct nlattr *attr;
	const char *name;

	if (offset < MNL_NLMSG_HDRLEN || offset >= nlh->nlmsg_len || offset % MNL_ALIGNTO)
		return NULL;
	attr = (const void *)((const char *)nlh + offset);
	if (!mnl_attr_ok(attr, nlh->nlmsg_len - offset))
		return NULL;
	name = attr_string(attr);
	if (!*name || strlen(name) + 1 != mnl_attr_get_payload_len(attr))
		return NULL;
	for (const char *s = name; *s; s++)
		if ((unsigned char)*s < ' ')
			return NULL;
	return name;
}

int netlink_verdict(const struct nlmsghdr *request, const struct nlmsghdr *nlh, struct error *err)
{
	size_t header = nlh->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);
	const struct nlattr *tb[NLMSGERR_ATTR_MAX + 1] = {};
	const char *text, *name;
	int code;

	if (mnl_nlmsg_get_payload_len(nlh) < header)
		return error_refused(err, EBADMSG, "the kernel's answer is cut short");
	code = -*(const int *)mnl_nlmsg_get_payload(nlh);
	if (code <= 0)
		return 0;
	if (code == EPERM)
		return error_refused(err, code, "not permitted: this needs root, or CAP_NET_ADMIN");

	if (nlh->nlmsg_flags & NLM_F_ACK_TLVS)
		attr_parse(nlh, header, tb, NLMSGERR_ATTR_MAX);
	text = attr_string(tb[NLMSGERR_ATTR_MSG]);
	error_refused(err, code, "%s", *text ? text : strerror(code));
	/* The kernel's words may include a device's name. */
	for (char *s = err->text; *s; s++)
		if (*s < ' ' || *s > '~')
			*s = '?';

	/* One request can name many devices and maps. */
	name = blamed_name(request, attr_u32(tb[NLMSGERR_ATTR_OFFS]));
	if (name && (code == ENODEV || code == ENOENT))
		error_append(err, ": %s", QUOTED(name));
	return -1;
}

static int receive(struct netlink *nl, struct error *err)
{
	ssize_t len;

	do {
		len = mnl_socket_recvfrom(nl->socket, nl->reply, sizeof(nl->reply));
	} while (len < 0 && errno == EINTR);
	return len < 0 ? fail(err, "read from") : (int)len;
}

int netlink_talk(struct netlink *nl, netlink_cb *cb, void *data, struct error *err)
{
	struct nlmsghdr *request = (void *)nl->request;
	int ret = 0;

	/*
	 * The kernel has acted by the time that the write returns, and always answers a refusal. So
	 * where no reply is wanted silence is success, and a batch is spared a message per line.
	 */
	if (cb)
		request->nlmsg_flags |= NLM_F_ACK;
	request->nlmsg_seq = ++nl->seq;
	if (mnl_socket_sendto(nl->socket, request, request->nlmsg_len) < 0)
		return fail(err, "write to");

	/* A dump is read to its end even if @cb fails, or the next one would be refused. */
	while (cb || netlink_pending(nl)) {
		const struct nlmsghdr *nlh = (const void *)nl->reply;
		int len = receive(nl, err);

		if (len < 0)
			return -1;
		for (; mnl_nlmsg_ok(nlh, len); nlh = mnl_nlmsg_next(nlh, &len)) {
			if (nlh->nlmsg_seq != nl->seq)
				continue;
			if (nlh->nlmsg_type == NLMSG_ERROR || nlh->nlmsg_type == NLMSG_DONE)
				return ret ? ret : netlink_verdict(request, nlh, err);
			if (cb && !ret && nlh->nlmsg_type >= NLMSG_MIN_TYPE)
				ret = cb(nlh, data);
		}
	}
	return 0;
}

int netlink_join(struct netlink *nl, uint32_t group, struct error *err)
{
	int size = LISTEN_BUFFER_SIZE;

	if (setsockopt(mnl_socket_get_fd(nl->socket), SOL_SOCKET, SO_RCVBUF, &size, sizeof(size)) ||
	    mnl_socket_setsockopt(nl->socket, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group)))
		return fail(err, "listen to");
	return 0;
}

int netlink_listen(struct netlink *nl, netlink_cb *cb, void *data, struct error *err)
{
	const struct nlmsghdr *nlh = (const void *)nl->reply;
	int len = receive(nl, err);

	if (len < 0)
		return -1;
	for (; mnl_nlmsg_ok(nlh, len); nlh = mnl_nlmsg_next(nlh, &len))
		if (cb(nlh, data))
			return -1;
	return 0;
}

bool netlink_pending(const struct netlink *nl)
{
	struct pollfd fd = { .fd = mnl_socket_get_fd(nl->socket), .events = POLLIN };
	int ready;

	do {
		ready = poll(&fd, 1, 0);
	} while (ready < 0 && errno == EINTR);
	return ready != 0;
}
