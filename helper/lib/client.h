/* SPDX-License-Identifier: GPL-2.0 */
/* The client of the module's generic-netlink family. */
#ifndef MPLSDS_LIB_CLIENT_H
#define MPLSDS_LIB_CLIENT_H

#include "lib/netlink.h"

/* All zeroes is a closed one. */
struct client {
	struct netlink nl;
	uint16_t family;
	uint32_t monitor_group;
};

/* Does nothing if it is open. With the module absent, the error is ENOENT. */
int client_open(struct client *client, struct error *err);
void client_close(struct client *client);

/* As netlink_begin() and netlink_talk(). The first request opens the client. */
struct nlmsghdr *client_begin(struct client *client, uint8_t cmd, uint16_t flags);
int client_talk(struct client *client, netlink_cb *cb, void *data, struct error *err);

/* Asks for notifications, which netlink_listen() then delivers. */
int client_subscribe(struct client *client, struct error *err);

/* The MPLSDS_CMD_ of a message, or 0 if it is not the family's. */
uint8_t client_command(const struct client *client, const struct nlmsghdr *nlh);

/* Whether a notification says that the module has been unloaded. */
bool client_is_farewell(const struct client *client, const struct nlmsghdr *nlh);

#endif /* MPLSDS_LIB_CLIENT_H */
