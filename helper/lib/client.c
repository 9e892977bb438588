// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "lib/attr.h"
#include "lib/client.h"
#include "mplsds.h"

static_assert(MPLSDS_MAX_MESSAGE <= NETLINK_BUFFER_SIZE, "a reply must fit the buffer");

static struct nlmsghdr *begin(struct netlink *nl, uint16_t family, uint8_t cmd, uint16_t flags)
{
	struct nlmsghdr *nlh = netlink_begin(nl, family, flags);
	struct genlmsghdr *genl = mnl_nlmsg_put_extra_header(nlh, sizeof(*genl));

	genl->cmd = cmd;
	genl->version = MPLSDS_FAMILY_VERSION;
	return nlh;
}

static uint8_t command_of(const struct nlmsghdr *nlh, uint16_t family)
{
	const struct genlmsghdr *genl = mnl_nlmsg_get_payload(nlh);

	if (nlh->nlmsg_type != family || mnl_nlmsg_get_payload_len(nlh) < sizeof(*genl))
		return 0;
	return genl->cmd;
}

static uint16_t family_in(const struct nlmsghdr *nlh)
{
	uint16_t family;

	attr_copy(attr_next(nlh, GENL_HDRLEN, CTRL_ATTR_FAMILY_ID, NULL), &family, sizeof(family));
	return family;
}

static int read_family(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *groups = attr_next(nlh, GENL_HDRLEN, CTRL_ATTR_MCAST_GROUPS, NULL);
	const struct nlattr *tb[CTRL_ATTR_MCAST_GRP_MAX + 1];
	struct client *client = data;
	const struct nlattr *group;

	client->family = family_in(nlh);
	for (uint16_t i = 1; (group = attr_next_in(groups, i, NULL)); i++) {
		attr_parse_nest(group, tb, CTRL_ATTR_MCAST_GRP_MAX);
		if (!strcmp(attr_string(tb[CTRL_ATTR_MCAST_GRP_NAME]), MPLSDS_MCGRP_MONITOR))
			client->monitor_group = attr_u32(tb[CTRL_ATTR_MCAST_GRP_ID]);
	}
	return 0;
}

/* The buffer may hold the first request already, so the look-up has a socket of its own. */
static int find_family(struct client *client, struct error *err)
{
	struct netlink *nl = calloc(1, sizeof(*nl));
	int ret;

	if (!nl)
		return error_refused(err, ENOMEM, "out of memory");
	mnl_attr_put_strz(begin(nl, GENL_ID_CTRL, CTRL_CMD_GETFAMILY, 0), CTRL_ATTR_FAMILY_NAME,
			  MPLSDS_FAMILY_NAME);
	ret = netlink_open(nl, NETLINK_GENERIC, err);
	if (!ret)
		ret = netlink_talk(nl, read_family, client, err);
	netlink_close(nl);
	free(nl);

	if (ret && err->code == ENOENT) {
		error_refused(err, ENOENT, "the mplsds module is not loaded; as root, run ");
		error_append(err,
			     "\"modprobe mplsds\", or \"insmod mplsds.ko\" where it was built");
	}
	return ret;
}

int client_open(struct client *client, struct error *err)
{
	if (client->nl.socket)
		return 0;
	if (find_family(client, err))
		return -1;
	return netlink_open(&client->nl, NETLINK_GENERIC, err);
}

void client_close(struct client *client)
{
	netlink_close(&client->nl);
}

struct nlmsghdr *client_begin(struct client *client, uint8_t cmd, uint16_t flags)
{
	return begin(&client->nl, 0, cmd, flags);
}

int client_talk(struct client *client, netlink_cb *cb, void *data, struct error *err)
{
	struct nlmsghdr *request = (void *)client->nl.request;

	if (client_open(client, err))
		return -1;
	request->nlmsg_type = client->family;
	return netlink_talk(&client->nl, cb, data, err);
}

int client_subscribe(struct client *client, struct error *err)
{
	/* The controller's group has the controller's number. */
	if (client_open(client, err) || netlink_join(&client->nl, GENL_ID_CTRL, err))
		return -1;
	return netlink_join(&client->nl, client->monitor_group, err);
}

uint8_t client_command(const struct client *client, const struct nlmsghdr *nlh)
{
	return command_of(nlh, client->family);
}

bool client_is_farewell(const struct client *client, const struct nlmsghdr *nlh)
{
	return command_of(nlh, GENL_ID_CTRL) == CTRL_CMD_DELFAMILY &&
	       family_in(nlh) == client->family;
}
