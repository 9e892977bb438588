// SPDX-License-Identifier: GPL-2.0
/* The rtnetlink link kind: a link's settings, checked and reported. */
#include <linux/module.h>
#include <linux/mpls.h>

#include "device.h"

#define LABEL_MAX (MPLS_LS_LABEL_MASK >> MPLS_LS_LABEL_SHIFT)

static const struct nla_policy link_policy[IFLA_MPLSDS_LINK_MAX + 1] = {
	[IFLA_MPLSDS_LINK_UNSPEC] = { .strict_start_type = IFLA_MPLSDS_LINK_TYPE },
	[IFLA_MPLSDS_LINK_TYPE] = NLA_POLICY_RANGE(NLA_U8, MPLSDS_LINK_ATM, MPLSDS_LINK_FR),
	[IFLA_MPLSDS_LINK_LOCAL] = { .type = NLA_BINARY, .len = sizeof(struct in6_addr) },
	[IFLA_MPLSDS_LINK_LOCAL_PORT] = NLA_POLICY_MIN(NLA_U16, 1),
	[IFLA_MPLSDS_LINK_REMOTE] = { .type = NLA_BINARY, .len = sizeof(struct in6_addr) },
	[IFLA_MPLSDS_LINK_REMOTE_PORT] = NLA_POLICY_MIN(NLA_U16, 1),
	[IFLA_MPLSDS_LINK_VC] = { .type = NLA_U32 },
	[IFLA_MPLSDS_LINK_LABEL_MIN] = { .type = NLA_U32 },
	[IFLA_MPLSDS_LINK_LABEL_MAX] = { .type = NLA_U32 },
	[IFLA_MPLSDS_LINK_SWITCH] = { .type = NLA_FLAG },
	[IFLA_MPLSDS_LINK_DLCI_BITS] = { .type = NLA_U8 },
	[IFLA_MPLSDS_LINK_ENCAP] = NLA_POLICY_MAX(NLA_U8, MPLSDS_LINK_ENCAP_CISCO),
};

static int parse_endpoint(struct endpoint *end, const struct nlattr *addr,
			  const struct nlattr *port, struct netlink_ext_ack *extack)
{
	bool usable = false;

	end->port = nla_get_be16(port);
	if (nla_len(addr) == sizeof(struct in_addr)) {
		__be32 ipv4 = nla_get_in_addr(addr);

		ipv6_addr_set_v4mapped(ipv4, &end->addr);
		usable = !ipv4_is_multicast(ipv4) && !ipv4_is_lbcast(ipv4);
	} else if (nla_len(addr) == sizeof(struct in6_addr)) {
		end->addr = nla_get_in6_addr(addr);
		usable = !(ipv6_addr_type(&end->addr) &
			   (IPV6_ADDR_MULTICAST | IPV6_ADDR_LINKLOCAL | IPV6_ADDR_MAPPED));
	}
	if (usable)
		return 0;
	NL_SET_ERR_MSG_ATTR(extack, addr, "not a unicast IPv4 or IPv6 address, or link-local");
	return -EINVAL;
}

static int parse_endpoints(struct link *link, struct nlattr **data, struct netlink_ext_ack *extack)
{
	const struct nlattr *local = data[IFLA_MPLSDS_LINK_LOCAL];
	const struct nlattr *remote = data[IFLA_MPLSDS_LINK_REMOTE];

	if (parse_endpoint(&link->local, local, data[IFLA_MPLSDS_LINK_LOCAL_PORT], extack) ||
	    parse_endpoint(&link->remote, remote, data[IFLA_MPLSDS_LINK_REMOTE_PORT], extack))
		return -EINVAL;
	if (nla_len(local) != nla_len(remote) ||
	    !memchr_inv(nla_data(remote), 0, nla_len(remote))) {
		NL_SET_ERR_MSG_ATTR(extack, remote,
				    "the remote must be a host of the local family");
		return -EINVAL;
	}
	return 0;
}

static int parse_atm(struct link *link, struct nlattr **data, struct netlink_ext_ack *extack)
{
	if (data[IFLA_MPLSDS_LINK_DLCI_BITS] || data[IFLA_MPLSDS_LINK_ENCAP]) {
		NL_SET_ERR_MSG(extack, "only Frame Relay has a DLCI length and an encapsulation");
		return -EINVAL;
	}
	if (link->vc >> MPLSDS_LINK_VPI_SHIFT > MPLSDS_LINK_MAX_VPI ||
	    (link->vc & MPLSDS_LINK_MAX_VCI) < MPLSDS_LINK_MIN_VCI) {
		NL_SET_ERR_MSG_ATTR(extack, data[IFLA_MPLSDS_LINK_VC], "VPI or VCI out of range");
		return -ERANGE;
	}
	return 0;
}

static int parse_fr(struct link *link, struct nlattr **data, struct netlink_ext_ack *extack)
{
	const struct nlattr *bits = data[IFLA_MPLSDS_LINK_DLCI_BITS];

	if (data[IFLA_MPLSDS_LINK_ENCAP])
		link->encap = nla_get_u8(data[IFLA_MPLSDS_LINK_ENCAP]);
	link->dlci_bits = bits ? nla_get_u8(bits) : MPLSDS_LINK_DLCI_SHORT;
	if (link->dlci_bits != MPLSDS_LINK_DLCI_SHORT && link->dlci_bits != MPLSDS_LINK_DLCI_LONG) {
		NL_SET_ERR_MSG_ATTR(extack, bits, "a DLCI has 10 or 23 bits");
		return -EINVAL;
	}
	if (link->vc < MPLSDS_LINK_MIN_DLCI || link->vc >> link->dlci_bits) {
		NL_SET_ERR_MSG_ATTR(extack, data[IFLA_MPLSDS_LINK_VC], "DLCI out of range");
		return -ERANGE;
	}
	return 0;
}

static int parse_labels(struct link *link, struct nlattr **data, struct netlink_ext_ack *extack)
{
	const struct nlattr *first = data[IFLA_MPLSDS_LINK_LABEL_MIN];
	const struct nlattr *last = data[IFLA_MPLSDS_LINK_LABEL_MAX];
	u32 lowest = MPLSDS_LINK_MIN_VCI + 1, highest = MPLSDS_LINK_MAX_VCI;
	struct link_labels *labels = &link->labels;

	labels->pure_switch = nla_get_flag(data[IFLA_MPLSDS_LINK_SWITCH]);
	if (!first && !last && !labels->pure_switch)
		return 0;
	if (!first || !last) {
		NL_SET_ERR_MSG(extack, "a label-controlled link needs both ends of its range");
		return -EINVAL;
	}

	if (link->type == MPLSDS_LINK_FR) {
		lowest = MPLSDS_LINK_MIN_DLCI;
		highest = min_t(u32, BIT(link->dlci_bits) - 1, LABEL_MAX);
	}
	labels->min = nla_get_u32(first);
	labels->max = nla_get_u32(last);
	if (labels->min < lowest || labels->min > labels->max || labels->max > highest) {
		NL_SET_ERR_MSG_ATTR(extack, first, "the link cannot carry this range of labels");
		return -ERANGE;
	}
	if (link_has_label(link, link->vc)) {
		NL_SET_ERR_MSG_ATTR(extack, first, "the range of labels includes the control VC");
		return -EINVAL;
	}
	return 0;
}

static int link_parse(struct link *link, struct nlattr **data, struct netlink_ext_ack *extack)
{
	int i, err;

	for (i = IFLA_MPLSDS_LINK_TYPE; i <= IFLA_MPLSDS_LINK_VC; i++) {
		if (!data || !data[i]) {
			NL_SET_ERR_MSG(extack, "a link needs a type, two endpoints and a VC");
			return -EINVAL;
		}
	}
	link->type = nla_get_u8(data[IFLA_MPLSDS_LINK_TYPE]);
	link->vc = nla_get_u32(data[IFLA_MPLSDS_LINK_VC]);
	if (link->type == MPLSDS_LINK_ATM)
		err = parse_atm(link, data, extack);
	else
		err = parse_fr(link, data, extack);
	return err ?: parse_labels(link, data, extack) ?: parse_endpoints(link, data, extack);
}

static int link_new(struct net *src_net, struct net_device *dev, struct nlattr *tb[],
		    struct nlattr *data[], struct netlink_ext_ack *extack)
{
	int err = link_parse(netdev_priv(dev), data, extack);

	if (err)
		return err;
	/* The core checks an MTU only when it changes. */
	if (dev->mtu < dev->min_mtu || dev->mtu > dev->max_mtu) {
		NL_SET_ERR_MSG_ATTR(extack, tb[IFLA_MTU], "MTU out of range");
		return -EINVAL;
	}
	err = register_netdevice(dev);
	if (err == -EADDRINUSE)
		NL_SET_ERR_MSG(extack, "the local address and port are in use");
	return err;
}

static size_t link_info_size(const struct net_device *dev)
{
	return IFLA_MPLSDS_LINK_MAX * nla_total_size(sizeof(struct in6_addr));
}

static int put_endpoint(struct sk_buff *skb, const struct endpoint *end, int addr, int port)
{
	if (nla_put_be16(skb, port, end->port))
		return -EMSGSIZE;
	if (ipv6_addr_v4mapped(&end->addr))
		return nla_put_in_addr(skb, addr, end->addr.s6_addr32[3]);
	return nla_put_in6_addr(skb, addr, &end->addr);
}

static int link_fill_info(struct sk_buff *skb, const struct net_device *dev)
{
	const struct link *link = netdev_priv(dev);
	const struct link_labels *labels = &link->labels;

	if (nla_put_u8(skb, IFLA_MPLSDS_LINK_TYPE, link->type) ||
	    put_endpoint(skb, &link->local, IFLA_MPLSDS_LINK_LOCAL, IFLA_MPLSDS_LINK_LOCAL_PORT) ||
	    put_endpoint(skb, &link->remote, IFLA_MPLSDS_LINK_REMOTE,
			 IFLA_MPLSDS_LINK_REMOTE_PORT) ||
	    nla_put_u32(skb, IFLA_MPLSDS_LINK_VC, link->vc))
		return -EMSGSIZE;
	if (labels->min && (nla_put_u32(skb, IFLA_MPLSDS_LINK_LABEL_MIN, labels->min) ||
			    nla_put_u32(skb, IFLA_MPLSDS_LINK_LABEL_MAX, labels->max)))
		return -EMSGSIZE;
	if (labels->pure_switch && nla_put_flag(skb, IFLA_MPLSDS_LINK_SWITCH))
		return -EMSGSIZE;
	if (link->type == MPLSDS_LINK_FR &&
	    (nla_put_u8(skb, IFLA_MPLSDS_LINK_DLCI_BITS, link->dlci_bits) ||
	     nla_put_u8(skb, IFLA_MPLSDS_LINK_ENCAP, link->encap)))
		return -EMSGSIZE;
	return 0;
}

static size_t link_xstats_size(const struct net_device *dev)
{
	return nla_total_size(MPLSDS_LINK_DROP_COUNT * sizeof(u64));
}

static int link_fill_xstats(struct sk_buff *skb, const struct net_device *dev)
{
	const struct link *link = netdev_priv(dev);
	u64 drops[MPLSDS_LINK_DROP_COUNT];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(drops); i++)
		drops[i] = (unsigned long)atomic_long_read(&link->drops[i]);
	return nla_put(skb, IFLA_INFO_XSTATS, sizeof(drops), drops);
}

static struct rtnl_link_ops link_ops __read_mostly = {
	.kind = MPLSDS_LINK_KIND,
	.priv_size = sizeof(struct link),
	.setup = link_setup,
	.maxtype = IFLA_MPLSDS_LINK_MAX,
	.policy = link_policy,
	.newlink = link_new,
	.get_size = link_info_size,
	.fill_info = link_fill_info,
	.get_xstats_size = link_xstats_size,
	.fill_xstats = link_fill_xstats,
};

static int __init mplsds_link_init(void)
{
	return rtnl_link_register(&link_ops);
}

static void __exit mplsds_link_exit(void)
{
	rtnl_link_unregister(&link_ops);
}

module_init(mplsds_link_init);
module_exit(mplsds_link_exit);

MODULE_DESCRIPTION("ATM and Frame Relay links over UDP, for mplsds");
MODULE_LICENSE("GPL");
MODULE_ALIAS_RTNL_LINK(MPLSDS_LINK_KIND);
