// SPDX-License-Identifier: GPL-2.0
/* The kernel's links and addresses, passed on to the router and to the items that name them. */
#include "daemon/kernel.h"
#include "lib/attr.h"
#include "lib/link_conf.h"
#include "lib/text.h"

#define IFF_WORKING (IFF_UP | IFF_RUNNING)

/* A link, with no address, or one of its addresses. */
struct heard {
	struct heard_key {
		int ifindex;
		struct link_addr addr;
	} key;
	bool fresh;
	struct device device;
	UT_hash_handle hh;
};

static struct heard *find(const struct daemon *d, int ifindex, const struct link_addr *addr)
{
	struct heard_key key;
	struct heard *heard;

	memset(&key, 0, sizeof(key));
	key.ifindex = ifindex;
	if (addr)
		key.addr = *addr;
	HASH_FIND(hh, d->devices, &key, sizeof(key), heard);
	return heard;
}

static struct heard *note(struct daemon *d, int ifindex, const struct link_addr *addr)
{
	struct heard *heard = find(d, ifindex, addr);

	if (!heard) {
		heard = xalloc(sizeof(*heard));
		heard->key.ifindex = ifindex;
		if (addr)
			heard->key.addr = *addr;
		HASH_ADD(hh, d->devices, key, sizeof(heard->key), heard);
	}
	heard->fresh = true;
	return heard;
}

static void drop_link(struct daemon *d, int ifindex)
{
	const struct link *link = link_find(&d->router, ifindex);
	struct link_state last;

	if (!link)
		return;
	last = link->state;
	link_remove(&d->router, ifindex);
	config_dev_changed(d, last.name);
}

static void forget(struct daemon *d, struct heard *heard)
{
	if (!heard)
		return;
	if (heard->key.addr.addr.family)
		link_addr_remove(&d->router, heard->key.ifindex, &heard->key.addr);
	else
		drop_link(d, heard->key.ifindex);
	HASH_DEL(d->devices, heard);
	free(heard);
}

void device_sweep(struct daemon *d, bool forget_stale)
{
	struct heard *heard, *next;

	for (heard = d->devices; heard; heard = next) {
		next = heard->hh.next;
		if (!heard->fresh && forget_stale)
			forget(d, heard);
		else
			heard->fresh = false;
	}
}

void device_close(struct daemon *d)
{
	struct heard *heard = d->devices, *next;

	HASH_CLEAR(hh, d->devices);
	for (; heard; heard = next) {
		next = heard->hh.next;
		free(heard);
	}
}

static void set_link(struct daemon *d, const struct link_state *state)
{
	const struct link *link = link_find(&d->router, state->ifindex);
	struct link_state old = link ? link->state : (struct link_state){};
	bool named = strcmp(old.name, state->name) != 0;

	/* The news that another link has lost the name may have been missed. */
	link = named ? link_find_name(&d->router, state->name) : NULL;
	if (link)
		drop_link(d, link->state.ifindex);
	link_set(&d->router, state);
	if (named && *old.name)
		config_dev_changed(d, old.name);
	if (named)
		config_dev_changed(d, state->name);
}

void device_link_heard(struct daemon *d, const struct nlmsghdr *nlh, bool dumped)
{
	const struct ifinfomsg *ifi = mnl_nlmsg_get_payload(nlh);
	struct link_state state = { .ifindex = ifi->ifi_index };
	const struct nlattr *tb[IFLA_MAX + 1];
	struct link_conf link;
	struct device *device;
	const char *kind, *master;
	bool in_vrf;

	/* A bridge speaks of its ports with the same messages. */
	if (ifi->ifi_family != AF_UNSPEC)
		return;
	if (nlh->nlmsg_type == RTM_DELLINK) {
		forget(d, find(d, state.ifindex, NULL));
		mirror_resync(d);
		return;
	}

	attr_parse(nlh, sizeof(*ifi), tb, IFLA_MAX);
	if (!tb[IFLA_MTU])
		return;
	attr_copy_string(tb[IFLA_IFNAME], state.name, sizeof(state.name));
	state.mtu = attr_u32(tb[IFLA_MTU]);
	state.up = (ifi->ifi_flags & IFF_WORKING) == IFF_WORKING;
	state.loopback = ifi->ifi_flags & IFF_LOOPBACK;
	if (link_conf_decode(nlh, &link))
		state.labels = link.labels;
	kind = attr_string(attr_next_in(tb[IFLA_LINKINFO], IFLA_INFO_KIND, NULL));
	master = attr_string(attr_next_in(tb[IFLA_LINKINFO], IFLA_INFO_SLAVE_KIND, NULL));
	in_vrf = !strcmp(kind, "vrf") || !strcmp(master, "vrf");

	device = &note(d, state.ifindex, NULL)->device;
	if (!dumped && ((device->flags ^ ifi->ifi_flags) & IFF_WORKING || device->in_vrf != in_vrf))
		mirror_resync(d);
	*device = (struct device){
		.flags = ifi->ifi_flags,
		.vlan = !strcmp(kind, "vlan"),
		.vrf = !strcmp(kind, "vrf"),
		.in_vrf = in_vrf,
		.ipv6 = attr_next_in(tb[IFLA_AF_SPEC], AF_INET6, NULL),
	};
	set_link(d, &state);
}

void device_addr_heard(struct daemon *d, const struct nlmsghdr *nlh, bool dumped)
{
	const struct ifaddrmsg *ifa = mnl_nlmsg_get_payload(nlh);
	struct addr peer = { .family = ifa->ifa_family };
	unsigned int size = addr_size(ifa->ifa_family);
	const struct nlattr *tb[IFA_LOCAL + 1];
	const struct heard *link = find(d, ifa->ifa_index, NULL);
	struct link_addr addr = { peer };

	attr_parse(nlh, sizeof(*ifa), tb, IFA_LOCAL);
	if (!size || !attr_copy(tb[IFA_ADDRESS], peer.bytes, size) ||
	    !attr_copy(tb[IFA_LOCAL] ?: tb[IFA_ADDRESS], addr.addr.bytes, size))
		return;
	addr.subnet = prefix_make(&peer, ifa->ifa_prefixlen);

	if (nlh->nlmsg_type == RTM_DELADDR || ifa->ifa_flags & IFA_F_TENTATIVE ||
	    (link && link->device.in_vrf)) {
		forget(d, find(d, ifa->ifa_index, &addr));
	} else {
		note(d, ifa->ifa_index, &addr);
		link_addr_add(&d->router, ifa->ifa_index, &addr);
	}
	/* An IPv4 address takes routes with it, and brings next hops back to life. */
	if (!dumped && ifa->ifa_family == AF_INET)
		mirror_resync(d);
}

const struct device *device_find(const struct daemon *d, const char *name)
{
	const struct link *link = d ? link_find_name(&d->router, name) : NULL;

	return link ? &find(d, link->state.ifindex, NULL)->device : NULL;
}

int device_check_link(const struct daemon *d, const char *name, struct error *err)
{
	const struct device *device = device_find(d, name);

	if (strpbrk(name, "/: \t\n\v\f\r") || !strcmp(name, ".") || !strcmp(name, ".."))
		return error_usage(err, "no device can be called %s; expected %s", QUOTED(name),
				   "a name without slash, colon or space");
	if (!strcmp(name, "lo") || !strcmp(name, MPLSDS_HEAD_DEV) ||
	    (device && (device->vrf || device->flags & IFF_LOOPBACK)))
		return error_usage(err, "%s is not a link; expected a device other than %s",
				   QUOTED(name), "lo, a VRF or " MPLSDS_HEAD_DEV);
	return 0;
}

bool device_has_addr(const struct daemon *d, const struct addr *addr)
{
	for (const struct heard *heard = d ? d->devices : NULL; heard; heard = heard->hh.next)
		if (addr_equal(&heard->key.addr.addr, addr))
			return true;
	return false;
}
