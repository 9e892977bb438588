// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "lib/attr.h"
#include "lib/rtnl.h"
#include "lib/text.h"

static int read_link(const struct nlmsghdr *nlh, void *data)
{
	const struct ifinfomsg *ifi = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *tb[IFLA_MTU + 1];
	struct rtnl_link *link = data;

	attr_parse(nlh, sizeof(*ifi), tb, IFLA_MTU);
	attr_copy_string(tb[IFLA_IFNAME], link->name, sizeof(link->name));
	link->index = ifi->ifi_index;
	link->mtu = attr_u32(tb[IFLA_MTU]);
	return 0;
}

int rtnl_link_get(struct netlink *nl, struct rtnl_link *link, struct error *err)
{
	struct nlmsghdr *nlh = netlink_begin(nl, RTM_GETLINK, 0);
	struct ifinfomsg *ifi = mnl_nlmsg_put_extra_header(nlh, sizeof(*ifi));

	ifi->ifi_index = link->index;
	if (!link->index)
		mnl_attr_put_strz(nlh, IFLA_IFNAME, link->name);
	if (!netlink_talk(nl, read_link, link, err))
		return 0;
	if (err->code == ENODEV && !link->index)
		error_refused(err, ENODEV, "no such device: %s", QUOTED(link->name));
	return -1;
}

struct nlmsghdr *rtnl_tc_begin(struct netlink *nl, uint16_t type, uint16_t flags,
			       const struct tcmsg *tcm, const char *kind)
{
	struct nlmsghdr *nlh = netlink_begin(nl, type, flags);
	struct tcmsg *header = mnl_nlmsg_put_extra_header(nlh, sizeof(*header));

	*header = *tcm;
	if (kind)
		mnl_attr_put_strz(nlh, TCA_KIND, kind);
	return nlh;
}
