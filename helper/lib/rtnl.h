/* SPDX-License-Identifier: GPL-2.0 */
/* The requests of rtnetlink that more than one object needs. @nl is open for NETLINK_ROUTE. */
#ifndef MPLSDS_LIB_RTNL_H
#define MPLSDS_LIB_RTNL_H

#include <linux/rtnetlink.h>
#include <net/if.h>

#include "lib/netlink.h"

struct rtnl_link {
	char name[IFNAMSIZ];
	int index;
	uint32_t mtu;
};

/* Finds a device by @link's index, or by its name if that is 0, and fills in the rest. */
int rtnl_link_get(struct netlink *nl, struct rtnl_link *link, struct error *err);

/* As netlink_begin(), for a qdisc or a class. @kind may be NULL. */
struct nlmsghdr *rtnl_tc_begin(struct netlink *nl, uint16_t type, uint16_t flags,
			       const struct tcmsg *tcm, const char *kind);

#endif /* MPLSDS_LIB_RTNL_H */
