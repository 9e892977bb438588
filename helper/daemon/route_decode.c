// SPDX-License-Identifier: GPL-2.0
/* Reads a route's next hops, in each of the ways that rtnetlink has to give them. */
#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/nexthop.h>

#include "daemon/kernel.h"
#include "lib/attr.h"

/**
 * struct nexthop_object - what "ip nexthop" makes
 * @id: the key
 * @used: a route has had it since the last dump
 * @usable: @hop is one
 * @hop: unless it is a group
 * @count: of @members
 * @hh: in &daemon.nexthop_objects
 * @members: of a group
 */
struct nexthop_object {
	uint32_t id;
	bool used;
	bool usable;
	struct nexthop hop;
	unsigned int count;
	UT_hash_handle hh;
	struct nexthop_grp members[];
};

static void read_gateway(const struct nlattr *attr, size_t skip, struct nexthop *hop)
{
	size_t len = attr ? mnl_attr_get_payload_len(attr) - skip : 0;
	uint8_t family = len == addr_size(AF_INET) ? AF_INET : AF_INET6;

	if (len == addr_size(family))
		hop->via = addr_make(family, (const char *)mnl_attr_get_payload(attr) + skip);
}

/* Returns false for an encapsulation that an LSP's next hop cannot have. */
static bool read_encap(const struct nlattr *type, const struct nlattr *encap, struct nexthop *hop)
{
	const struct nlattr *stack = attr_next_in(encap, MPLS_IPTUNNEL_DST, NULL);
	const uint32_t *entries;
	uint16_t kind;
	size_t count;

	if (!attr_copy(type, &kind, sizeof(kind)))
		return true;
	if (kind != LWTUNNEL_ENCAP_MPLS || !stack)
		return false;
	entries = mnl_attr_get_payload(stack);
	count = mnl_attr_get_payload_len(stack) / sizeof(*entries);
	if (count > NEXTHOP_MAX_LABELS)
		return false;
	while (count--)
		hop->labels[hop->label_count++] = ntohl(entries[count]) >> MPLS_LS_LABEL_SHIFT;
	return true;
}

static struct nexthop_object *object_find(const struct daemon *d, uint32_t id)
{
	struct nexthop_object *object;

	HASH_FIND(hh, d->nexthop_objects, &id, sizeof(id), object);
	return object;
}

static void object_free(struct daemon *d, struct nexthop_object *object)
{
	HASH_DEL(d->nexthop_objects, object);
	free(object);
}

void nexthop_objects_clear(struct daemon *d)
{
	struct nexthop_object *object = d->nexthop_objects, *next;

	HASH_CLEAR(hh, d->nexthop_objects);
	for (; object; object = next) {
		next = object->hh.next;
		free(object);
	}
}

void nexthop_object_heard(struct daemon *d, const struct nlmsghdr *nlh, bool dumped)
{
	const struct nlattr *tb[NHA_MAX + 1];
	struct nexthop_object *object;
	size_t size;

	attr_parse(nlh, sizeof(struct nhmsg), tb, NHA_MAX);
	object = object_find(d, attr_u32(tb[NHA_ID]));
	if (object && object->used && !dumped)
		mirror_resync(d);
	if (object)
		object_free(d, object);
	if (nlh->nlmsg_type == RTM_DELNEXTHOP)
		return;

	size = tb[NHA_GROUP] ? mnl_attr_get_payload_len(tb[NHA_GROUP]) : 0;
	object = xalloc(sizeof(*object) + size);
	object->id = attr_u32(tb[NHA_ID]);
	object->count = size / sizeof(*object->members);
	attr_copy(tb[NHA_GROUP], object->members, size);
	object->hop.ifindex = attr_u32(tb[NHA_OIF]);
	read_gateway(tb[NHA_GATEWAY], 0, &object->hop);
	object->usable = object->hop.ifindex &&
			 read_encap(tb[NHA_ENCAP_TYPE], tb[NHA_ENCAP], &object->hop);
	HASH_ADD(hh, d->nexthop_objects, id, sizeof(object->id), object);
}

static void add_hop(struct kernel_route *route, const struct nexthop *hop, unsigned int weight)
{
	if (route->count == ARRAY_SIZE(route->hops))
		return;
	route->hops[route->count] = *hop;
	route->hops[route->count++].weight = weight;
}

static struct nexthop_object *add_object(struct daemon *d, struct kernel_route *route, uint32_t id,
					 unsigned int weight)
{
	struct nexthop_object *object = object_find(d, id);

	if (object)
		object->used = true;
	if (object && object->usable)
		add_hop(route, &object->hop, weight);
	return object;
}

static void add_inline(struct kernel_route *route, const struct nlattr **tb, int ifindex,
		       unsigned int weight)
{
	struct nexthop hop = { .ifindex = ifindex };

	read_gateway(tb[RTA_GATEWAY], 0, &hop);
	read_gateway(tb[RTA_VIA], sizeof(struct rtvia), &hop);
	if (ifindex && read_encap(tb[RTA_ENCAP_TYPE], tb[RTA_ENCAP], &hop))
		add_hop(route, &hop, weight);
}

static int keep_attr(const struct nlattr *attr, void *tb)
{
	if (mnl_attr_get_type(attr) <= RTA_MAX)
		((const struct nlattr **)tb)[mnl_attr_get_type(attr)] = attr;
	return MNL_CB_OK;
}

static void add_multipath(struct kernel_route *route, const struct nlattr *attr)
{
	struct rtnexthop *nh = mnl_attr_get_payload(attr);
	int left = mnl_attr_get_payload_len(attr);

	for (; left >= (int)sizeof(*nh) && RTNH_OK(nh, left); nh = RTNH_NEXT(nh)) {
		const struct nlattr *tb[RTA_MAX + 1] = {};

		mnl_attr_parse_payload(RTNH_DATA(nh), nh->rtnh_len - sizeof(*nh), keep_attr, tb);
		if (!(nh->rtnh_flags & RTNH_F_DEAD))
			add_inline(route, tb, nh->rtnh_ifindex, nh->rtnh_hops + 1);
		left -= RTNH_ALIGN(nh->rtnh_len);
	}
}

bool route_decode(struct daemon *d, const struct nlmsghdr *nlh, struct kernel_route *route)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(nlh);
	struct addr dst = { .family = rtm->rtm_family };
	const struct nexthop_object *group;
	const struct nlattr *tb[RTA_MAX + 1];

	if (!addr_size(dst.family) || rtm->rtm_tos || rtm->rtm_src_len ||
	    rtm->rtm_flags & RTM_F_CLONED ||
	    (rtm->rtm_flags & RTNH_F_DEAD && nlh->nlmsg_type == RTM_NEWROUTE))
		return false;
	attr_parse(nlh, sizeof(*rtm), tb, RTA_MAX);
	route->table = tb[RTA_TABLE] ? attr_u32(tb[RTA_TABLE]) : rtm->rtm_table;
	if (route->table != RT_TABLE_MAIN && route->table != FIB_TABLE)
		return false;
	attr_copy(tb[RTA_DST], dst.bytes, addr_size(dst.family));
	route->prefix = prefix_make(&dst, rtm->rtm_dst_len);
	route->metric = attr_u32(tb[RTA_PRIORITY]);
	route->protocol = rtm->rtm_protocol;
	route->count = 0;
	if (rtm->rtm_type != RTN_UNICAST)
		return true;

	group = tb[RTA_NH_ID] ? add_object(d, route, attr_u32(tb[RTA_NH_ID]), 1) : NULL;
	for (unsigned int i = 0; group && i < group->count; i++)
		add_object(d, route, group->members[i].id, group->members[i].weight + 1);
	if (!group && tb[RTA_MULTIPATH])
		add_multipath(route, tb[RTA_MULTIPATH]);
	else if (!group)
		add_inline(route, tb, attr_u32(tb[RTA_OIF]), 1);
	return true;
}
