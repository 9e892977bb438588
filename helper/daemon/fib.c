// SPDX-License-Identifier: GPL-2.0
/*
 * The daemon's routing table, and the rules that put it before main. A copy is kept, since the
 * kernel drops routes silently when the head end's device goes down, and others may delete them.
 */
#include <errno.h>
#include <linux/fib_rules.h>
#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>

#include "daemon/kernel.h"
#include "lib/attr.h"
#include "lib/lsp.h"
#include "lib/map.h"
#include "lib/rtnl.h"

/* Far from those in common use, so that "replace" does not hit somebody else's route. */
#define FIRST_METRIC 3270000
#define METRICS 65521

/**
 * struct fib_route - an entry of the table
 * @prefix: the key
 * @kept: an earlier run made it, and the router has not asked for it
 * @seen: it has been written or heard of since the last dump began
 * @label: pushed into the head end, or LABEL_NONE to throw
 * @hh: in &fib.routes
 */
struct fib_route {
	struct prefix prefix;
	bool kept;
	bool seen;
	uint32_t label;
	UT_hash_handle hh;
};

/* @head is the index of the head end's device, and 0 until the daemon has started. */
struct fib {
	struct fib_route *routes;
	int head;
};

static const uint8_t families[] = { AF_INET, AF_INET6 };

/*
 * IPv4 hashes a route's next hop by device and metric, but not by label. With one metric for all,
 * each new route would be compared with every other.
 */
static uint32_t metric_of(const struct prefix *prefix)
{
	uint32_t sum = prefix->len;

	for (unsigned int i = 0; i < addr_size(prefix->addr.family); i++)
		sum = (sum << 8 | prefix->addr.bytes[i]) % METRICS;
	return FIRST_METRIC + sum;
}

static struct fib *fib_of(struct daemon *d)
{
	if (!d->fib)
		d->fib = xalloc(sizeof(*d->fib));
	return d->fib;
}

static struct fib_route *find(struct daemon *d, const struct prefix *prefix, bool create)
{
	struct fib *fib = fib_of(d);
	struct fib_route *route;

	HASH_FIND(hh, fib->routes, prefix, sizeof(*prefix), route);
	if (route || !create)
		return route;
	route = xalloc(sizeof(*route));
	route->prefix = *prefix;
	HASH_ADD(hh, fib->routes, prefix, sizeof(*prefix), route);
	return route;
}

static void route_refused(struct daemon *d, const struct nlmsghdr *request, const struct error *err)
{
	struct kernel_route route;

	if (request->nlmsg_type == RTM_NEWROUTE && route_decode(d, request, &route))
		router_log_limited(&d->router, "cannot route %s into its LSP: %s",
				   PREFIX_TEXT(&route.prefix), err->text);
}

static struct rtmsg *begin_route(struct daemon *d, uint16_t type, const struct prefix *prefix,
				 struct nlmsghdr **nlh)
{
	struct rtmsg *rtm;

	*nlh = batch_begin(d, BATCH_ROUTE, type, route_refused);
	rtm = mnl_nlmsg_put_extra_header(*nlh, sizeof(*rtm));
	rtm->rtm_family = prefix->addr.family;
	rtm->rtm_dst_len = prefix->len;
	rtm->rtm_protocol = OWNER_DAEMON;
	mnl_attr_put(*nlh, RTA_DST, addr_size(prefix->addr.family), prefix->addr.bytes);
	mnl_attr_put_u32(*nlh, RTA_TABLE, FIB_TABLE);
	mnl_attr_put_u32(*nlh, RTA_PRIORITY, metric_of(prefix));
	return rtm;
}

static void write_route(struct daemon *d, struct fib_route *route)
{
	struct nlmsghdr *nlh;
	struct rtmsg *rtm = begin_route(d, RTM_NEWROUTE, &route->prefix, &nlh);
	struct nlattr *encap;

	route->seen = true;
	nlh->nlmsg_flags |= NLM_F_CREATE | NLM_F_REPLACE;
	rtm->rtm_type = route->label == LABEL_NONE ? RTN_THROW : RTN_UNICAST;
	if (route->label == LABEL_NONE)
		return;
	mnl_attr_put_u32(nlh, RTA_OIF, d->fib->head);
	mnl_attr_put_u16(nlh, RTA_ENCAP_TYPE, LWTUNNEL_ENCAP_MPLS);
	encap = mnl_attr_nest_start(nlh, RTA_ENCAP);
	mnl_attr_put_u32(nlh, MPLS_IPTUNNEL_DST,
			 htonl(route->label << MPLS_LS_LABEL_SHIFT | MPLS_LS_S_MASK));
	mnl_attr_nest_end(nlh, encap);
}

static void forget_route(struct fib *fib, struct fib_route *route)
{
	HASH_DEL(fib->routes, route);
	free(route);
}

static void delete_route(struct daemon *d, struct fib_route *route)
{
	struct nlmsghdr *nlh;

	begin_route(d, RTM_DELROUTE, &route->prefix, &nlh);
	forget_route(d->fib, route);
}

void fib_route_set(struct router *router, const struct prefix *prefix, uint32_t label)
{
	struct fib_route *route = find(daemon_of(router), prefix, true);

	route->kept = false;
	route->label = label;
	write_route(daemon_of(router), route);
}

void fib_route_del(struct router *router, const struct prefix *prefix)
{
	struct fib_route *route = find(daemon_of(router), prefix, false);

	if (route)
		delete_route(daemon_of(router), route);
}

static void delete_kept(struct daemon *d, bool (*wanted)(struct daemon *d, uint32_t label))
{
	struct fib_route *route, *next;

	for (route = fib_of(d)->routes; route; route = next) {
		next = route->hh.next;
		if (route->kept && !wanted(d, route->label))
			delete_route(d, route);
	}
}

static bool is_throw(struct daemon *d, uint32_t label)
{
	return label == LABEL_NONE;
}

static bool is_none(struct daemon *d, uint32_t label)
{
	return false;
}

static bool leads_somewhere(struct daemon *d, uint32_t label)
{
	return label == LABEL_NONE || label_is_held(&d->router, label, LABEL_IN_MODULE);
}

/* A throw entry goes after the route that it makes a hole in. */
void fib_retire(struct daemon *d)
{
	delete_kept(d, is_throw);
	delete_kept(d, is_none);
}

void fib_heard(struct daemon *d, const struct kernel_route *heard, bool deleted)
{
	bool adopt = !fib_of(d)->head;
	struct fib_route *route;

	if (heard->protocol != OWNER_DAEMON || heard->metric != metric_of(&heard->prefix))
		return;
	route = find(d, &heard->prefix, adopt);
	if (!route)
		return;
	route->seen = true;
	if (adopt) {
		route->kept = true;
		route->label = heard->count ? heard->hops[0].labels[0] : LABEL_NONE;
	}
	if (deleted && route->kept)
		forget_route(d->fib, route);
	else if (deleted)
		write_route(d, route);
}

void fib_dump_begin(struct daemon *d)
{
	batch_flush(d);
	for (struct fib_route *route = fib_of(d)->routes; route; route = route->hh.next)
		route->seen = false;
}

static int write_rule(struct daemon *d, uint16_t type, uint8_t family, struct error *err)
{
	struct nlmsghdr *nlh = netlink_begin(&d->rtnl, type,
					     type == RTM_NEWRULE ? NLM_F_CREATE | NLM_F_EXCL : 0);
	struct fib_rule_hdr *rule = mnl_nlmsg_put_extra_header(nlh, sizeof(*rule));

	rule->family = family;
	rule->action = FR_ACT_TO_TBL;
	mnl_attr_put_u32(nlh, FRA_TABLE, FIB_TABLE);
	mnl_attr_put_u32(nlh, FRA_PRIORITY, FIB_RULE_PRIORITY);
	mnl_attr_put_u8(nlh, FRA_PROTOCOL, OWNER_DAEMON);
	if (!netlink_talk(&d->rtnl, NULL, NULL, err) || err->code == EEXIST ||
	    (family == AF_INET6 && (err->code == EAFNOSUPPORT || err->code == EOPNOTSUPP)))
		return 0;
	return error_append(err, " (the policy rule for table %d)", FIB_TABLE);
}

static int add_rules(struct daemon *d, struct error *err)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(families); i++)
		if (write_rule(d, RTM_NEWRULE, families[i], err))
			return -1;
	return 0;
}

static void restore_rules(struct daemon *d)
{
	struct error err;

	if (fib_of(d)->head && add_rules(d, &err))
		router_log_limited(&d->router, "%s", err.text);
}

void fib_remove_rules(struct daemon *d)
{
	struct error err;

	for (unsigned int i = 0; i < ARRAY_SIZE(families); i++)
		write_rule(d, RTM_DELRULE, families[i], &err);
}

void fib_rule_deleted(struct daemon *d, const struct nlmsghdr *nlh)
{
	if (attr_u32(attr_next(nlh, sizeof(struct fib_rule_hdr), FRA_TABLE, NULL)) == FIB_TABLE)
		restore_rules(d);
}

void fib_dump_end(struct daemon *d)
{
	for (struct fib_route *route = fib_of(d)->routes; route; route = route->hh.next)
		if (!route->seen && !route->kept)
			write_route(d, route);
	restore_rules(d);
}

/* The device appears with the namespace's first change, and this one changes nothing. */
static int make_head(struct daemon *d, struct error *err)
{
	struct map map = { MPLSDS_DEFAULT_MAP, { CONTEXT_EXP_COUNT } };

	for (unsigned int exp = 0; exp < CONTEXT_EXP_COUNT; exp++)
		map.exp.entries[exp].code = exp;
	map_encode(client_begin(&d->client, MPLSDS_CMD_MAP_SET, 0), &map);
	return client_talk(&d->client, NULL, NULL, err);
}

int fib_open(struct daemon *d, struct error *err)
{
	struct rtnl_link head = { MPLSDS_HEAD_DEV };
	const struct fib_route *route;

	if (rtnl_link_get(&d->rtnl, &head, err) &&
	    (make_head(d, err) || rtnl_link_get(&d->rtnl, &head, err)))
		return -1;
	fib_of(d)->head = head.index;

	delete_kept(d, leads_somewhere);
	for (route = d->fib->routes; route && route->label == LABEL_NONE;)
		route = route->hh.next;
	if (!route)
		fib_retire(d);
	return add_rules(d, err);
}

void fib_close(struct daemon *d)
{
	struct fib_route *route = fib_of(d)->routes, *next;

	HASH_CLEAR(hh, d->fib->routes);
	for (; route; route = next) {
		next = route->hh.next;
		free(route);
	}
	free(d->fib);
}
