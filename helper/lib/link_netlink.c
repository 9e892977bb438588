// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "lib/attr.h"
#include "lib/link_conf.h"
#include "lib/text.h"

struct visit {
	link_conf_cb *cb;
	void *data;
};

/* For an attribute that grows at its end. */
static void copy_start(const struct nlattr *attr, void *value, size_t size)
{
	size_t len = attr ? mnl_attr_get_payload_len(attr) : 0;

	if (len)
		memcpy(value, mnl_attr_get_payload(attr), len < size ? len : size);
}

static void get_endpoint(const struct nlattr *addr, const struct nlattr *port, struct endpoint *end)
{
	if (attr_copy(addr, end->addr.bytes, addr_size(AF_INET)))
		end->addr.family = AF_INET;
	else if (attr_copy(addr, end->addr.bytes, addr_size(AF_INET6)))
		end->addr.family = AF_INET6;
	attr_copy(port, &end->port, sizeof(end->port));
	end->port = ntohs(end->port);
}

static void get_settings(const struct nlattr *data, struct link_conf *link)
{
	const struct nlattr *tb[IFLA_MPLSDS_LINK_MAX + 1];

	attr_parse_nest(data, tb, IFLA_MPLSDS_LINK_MAX);
	link->labels = (struct link_labels){
		.type = attr_u8(tb[IFLA_MPLSDS_LINK_TYPE]),
		.dlci_bits = attr_u8(tb[IFLA_MPLSDS_LINK_DLCI_BITS]),
		.pure_switch = tb[IFLA_MPLSDS_LINK_SWITCH],
		.min = attr_u32(tb[IFLA_MPLSDS_LINK_LABEL_MIN]),
		.max = attr_u32(tb[IFLA_MPLSDS_LINK_LABEL_MAX]),
	};
	get_endpoint(tb[IFLA_MPLSDS_LINK_LOCAL], tb[IFLA_MPLSDS_LINK_LOCAL_PORT], &link->local);
	get_endpoint(tb[IFLA_MPLSDS_LINK_REMOTE], tb[IFLA_MPLSDS_LINK_REMOTE_PORT], &link->remote);
	link->vc = attr_u32(tb[IFLA_MPLSDS_LINK_VC]);
	link->encap = attr_u8(tb[IFLA_MPLSDS_LINK_ENCAP]);
}

bool link_conf_decode(const struct nlmsghdr *nlh, struct link_conf *link)
{
	const struct nlattr *tb[IFLA_MAX + 1], *info[IFLA_INFO_MAX + 1];
	const struct ifinfomsg *ifi = mnl_nlmsg_get_payload(nlh);
	struct rtnl_link_stats64 stats = {};

	*link = (struct link_conf){};
	attr_parse(nlh, sizeof(*ifi), tb, IFLA_MAX);
	attr_parse_nest(tb[IFLA_LINKINFO], info, IFLA_INFO_MAX);
	if (strcmp(attr_string(info[IFLA_INFO_KIND]), MPLSDS_LINK_KIND) != 0)
		return false;

	attr_copy_string(tb[IFLA_IFNAME], link->name, sizeof(link->name));
	get_settings(info[IFLA_INFO_DATA], link);
	link->mtu = attr_u32(tb[IFLA_MTU]);
	link->ifindex = ifi->ifi_index;
	link->up = ifi->ifi_flags & IFF_UP;
	copy_start(info[IFLA_INFO_XSTATS], link->drops, sizeof(link->drops));
	copy_start(tb[IFLA_STATS64], &stats, sizeof(stats));
	link->rx_packets = stats.rx_packets;
	link->rx_bytes = stats.rx_bytes;
	link->tx_packets = stats.tx_packets;
	link->tx_bytes = stats.tx_bytes;
	return true;
}

static struct nlmsghdr *begin(struct netlink *nl, uint16_t type, uint16_t flags,
			      struct ifinfomsg ifi)
{
	struct nlmsghdr *nlh = netlink_begin(nl, type, flags);

	memcpy(mnl_nlmsg_put_extra_header(nlh, sizeof(ifi)), &ifi, sizeof(ifi));
	return nlh;
}

static int read_one(const struct nlmsghdr *nlh, void *link)
{
	link_conf_decode(nlh, link);
	return 0;
}

int link_conf_get(struct netlink *nl, const char *name, struct link_conf *link, struct error *err)
{
	*link = (struct link_conf){};
	mnl_attr_put_strz(begin(nl, RTM_GETLINK, 0, (struct ifinfomsg){}), IFLA_IFNAME, name);
	if (netlink_talk(nl, read_one, link, err)) {
		if (err->code == ENODEV)
			error_refused(err, ENODEV, "no such device: %s", QUOTED(name));
		return -1;
	}
	if (link->ifindex)
		return 0;
	return error_refused(err, EINVAL, "%s is not an ATM or Frame Relay link", QUOTED(name));
}

static int visit_one(const struct nlmsghdr *nlh, void *data)
{
	const struct visit *visit = data;
	struct link_conf link;

	return link_conf_decode(nlh, &link) ? visit->cb(&link, visit->data) : 0;
}

int link_conf_each(struct netlink *nl, link_conf_cb *cb, void *data, struct error *err)
{
	begin(nl, RTM_GETLINK, NLM_F_DUMP, (struct ifinfomsg){});
	return netlink_talk(nl, visit_one, &(struct visit){ cb, data }, err);
}

static void put_endpoint(struct nlmsghdr *nlh, uint16_t addr, uint16_t port,
			 const struct endpoint *end)
{
	mnl_attr_put(nlh, addr, addr_size(end->addr.family), end->addr.bytes);
	mnl_attr_put_u16(nlh, port, htons(end->port));
}

static void put_settings(struct nlmsghdr *nlh, const struct link_conf *link)
{
	const struct link_labels *labels = &link->labels;

	mnl_attr_put_u8(nlh, IFLA_MPLSDS_LINK_TYPE, labels->type);
	put_endpoint(nlh, IFLA_MPLSDS_LINK_LOCAL, IFLA_MPLSDS_LINK_LOCAL_PORT, &link->local);
	put_endpoint(nlh, IFLA_MPLSDS_LINK_REMOTE, IFLA_MPLSDS_LINK_REMOTE_PORT, &link->remote);
	mnl_attr_put_u32(nlh, IFLA_MPLSDS_LINK_VC, link->vc);
	if (labels->min) {
		mnl_attr_put_u32(nlh, IFLA_MPLSDS_LINK_LABEL_MIN, labels->min);
		mnl_attr_put_u32(nlh, IFLA_MPLSDS_LINK_LABEL_MAX, labels->max);
	}
	if (labels->pure_switch)
		attr_put_flag(nlh, IFLA_MPLSDS_LINK_SWITCH);
	if (labels->type == MPLSDS_LINK_FR) {
		mnl_attr_put_u8(nlh, IFLA_MPLSDS_LINK_DLCI_BITS, labels->dlci_bits);
		mnl_attr_put_u8(nlh, IFLA_MPLSDS_LINK_ENCAP, link->encap);
	}
}

int link_conf_add(struct netlink *nl, const struct link_conf *link, struct error *err)
{
	struct nlmsghdr *nlh =
		begin(nl, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL,
		      (struct ifinfomsg){ .ifi_flags = IFF_UP, .ifi_change = IFF_UP });
	struct nlattr *info, *data;

	mnl_attr_put_strz(nlh, IFLA_IFNAME, link->name);
	mnl_attr_put_u32(nlh, IFLA_MTU, link->mtu);
	info = mnl_attr_nest_start(nlh, IFLA_LINKINFO);
	mnl_attr_put_strz(nlh, IFLA_INFO_KIND, MPLSDS_LINK_KIND);
	data = mnl_attr_nest_start(nlh, IFLA_INFO_DATA);
	put_settings(nlh, link);
	mnl_attr_nest_end(nlh, data);
	mnl_attr_nest_end(nlh, info);

	if (!netlink_talk(nl, NULL, NULL, err))
		return 0;
	if (err->code == EEXIST)
		error_refused(err, EEXIST, "a device called %s exists already", QUOTED(link->name));
	if (err->code == EOPNOTSUPP)
		error_refused(err, EOPNOTSUPP, "the module %s is not loaded; run \"modprobe %s\"",
			      MPLSDS_LINK_KIND, MPLSDS_LINK_KIND);
	return -1;
}

int link_conf_set_mtu(struct netlink *nl, int ifindex, uint32_t mtu, struct error *err)
{
	mnl_attr_put_u32(begin(nl, RTM_SETLINK, 0, (struct ifinfomsg){ .ifi_index = ifindex }),
			 IFLA_MTU, mtu);
	return netlink_talk(nl, NULL, NULL, err);
}

int link_conf_del(struct netlink *nl, const char *name, struct error *err)
{
	struct link_conf link;

	if (link_conf_get(nl, name, &link, err))
		return -1;
	begin(nl, RTM_DELLINK, 0, (struct ifinfomsg){ .ifi_index = link.ifindex });
	return netlink_talk(nl, NULL, NULL, err);
}
