// SPDX-License-Identifier: GPL-2.0
/*
 * The file's LSPs. One that lacks some of its devices is installed with the next hops that it has.
 * A value is the netlink message, which is far smaller than a &struct lsp.
 */
#include "daemon/kernel.h"
#include "lib/link_conf.h"
#include "lib/lsp.h"
#include "lib/text.h"

static void decode(const struct item *item, struct lsp *lsp)
{
	struct error err;

	lsp_decode(item->value, lsp, &err);
}

static void make_key(char *key, uint32_t label, const struct lsp_from *from)
{
	snprintf(key, ITEM_KEY_SIZE, "%u%s%s", label, *from->dev ? " from " : "", from->dev);
}

static int parse_key(struct parser *p, char *key)
{
	struct lsp_from from;
	uint32_t label;

	if (lsp_key_parse(p, &label, &from))
		return -1;
	make_key(key, label, &from);
	return 0;
}

static int parse_lsp(struct parser *p, struct draft *draft)
{
	struct nlmsghdr *nlh = static_begin();
	char key[ITEM_KEY_SIZE];
	struct lsp lsp;

	if (lsp_parse(p, &lsp) || lsp_complete(&lsp, p->err))
		return -1;
	make_key(key, lsp.in.value, &lsp.from);
	lsp_encode(nlh, &lsp);
	draft_key(draft, key);
	draft_value(draft, nlh, nlh->nlmsg_len);
	return 0;
}

static int check_target(const struct scope *scope, const struct lsp_nexthop *nh, struct error *err)
{
	const struct device *device = *nh->dev ? device_find(scope->daemon, nh->dev) : NULL;

	if (nh->vrf && device && !device->vrf)
		return error_usage(err, "%s follows \"vrf\"; expected a VRF", QUOTED(nh->dev));
	if (nh->vrf || !*nh->dev)
		return 0;
	if (device && !nh->family && !(device->flags & IFF_POINTOPOINT))
		return error_usage(err, "%s is not point-to-point; expected via ADDR",
				   QUOTED(nh->dev));
	if (device && nh->family == AF_INET6 && !device->ipv6)
		return error_usage(err, "%s has no IPv6; expected an IPv4 ADDR", QUOTED(nh->dev));
	return device_check_link(scope->daemon, nh->dev, err);
}

/* As the file will make the device, or else as it is. NULL if that is not known. */
static const struct link_labels *labels_of(const struct scope *scope, const char *dev)
{
	const struct item *item = config_find(scope->config, &link_kind, dev);
	const struct link *link;

	if (item)
		return &((const struct link_conf *)item->value)->labels;
	link = scope->daemon && *dev ? link_find_name(&scope->daemon->router, dev) : NULL;
	return link ? &link->state.labels : NULL;
}

static int check_from(const struct scope *scope, const struct lsp *lsp, struct error *err)
{
	const struct link_labels *link = labels_of(scope, lsp->from.dev);

	if (!*lsp->from.dev)
		return 0;
	if (link && link->min)
		return lsp_check_circuit(&lsp->in, lsp->from.dev, link, err);
	return device_check_link(scope->daemon, lsp->from.dev, err);
}

static int check_circuit(const struct scope *scope, const struct lsp *lsp,
			 const struct lsp_nexthop *nh, struct error *err)
{
	const struct link_labels *link = labels_of(scope, nh->dev);
	const struct lsp_label *outermost = nh->swaps ? &nh->as : NULL;

	if (nh->push_count)
		outermost = &lsp->pushes[nh->first_push + nh->push_count - 1];
	if (nh->hops > 1 && (!outermost || (link && !link->min)))
		return error_usage(err,
				   "%s has \"hops\"; expected a label on a label-controlled link",
				   QUOTED(nh->dev));
	return outermost && link && link->min ? lsp_check_circuit(outermost, nh->dev, link, err) :
						0;
}

static int check_lsp(const struct scope *scope, struct item *item, struct error *err)
{
	struct lsp lsp;

	decode(item, &lsp);
	if (check_from(scope, &lsp, err))
		return -1;
	for (unsigned int i = 0; i < lsp.nexthop_count; i++)
		if (check_target(scope, &lsp.nexthops[i], err) ||
		    check_circuit(scope, &lsp, &lsp.nexthops[i], err) ||
		    scope_check_name(scope, &map_kind, lsp.nexthops[i].as.map, err) ||
		    scope_check_name(scope, &meter_kind, lsp.nexthops[i].meter, err))
			return -1;
	for (unsigned int i = 0; i < lsp.push_count; i++)
		if (scope_check_name(scope, &map_kind, lsp.pushes[i].map, err))
			return -1;
	return scope_check_name(scope, &map_kind, lsp.in.map, err) ?:
		       scope_check_name(scope, &meter_kind, lsp.meter, err);
}

static void recode(const struct nlmsghdr *answer, struct nlmsghdr *nlh)
{
	struct error err;
	struct lsp lsp;

	if (lsp_decode(answer, &lsp, &err) || lsp_count_state(&lsp, MPLSDS_STATE_DEV_GONE))
		return;
	lsp_encode(nlh, &lsp);
}

static const struct static_ops ops = { MPLSDS_CMD_LSP_GET, MPLSDS_CMD_LSP_REPLACE,
				       MPLSDS_CMD_LSP_DEL, recode, MPLSDS_A_LSP_FROM_IFNAME };

/* Leaves out the next hops that cannot be installed, and returns whether there were any. */
static bool decode_possible(struct daemon *d, const struct item *item, struct lsp *lsp)
{
	unsigned int wanted;

	decode(item, lsp);
	if (*lsp->from.dev && !link_find_name(&d->router, lsp->from.dev)) {
		lsp->nexthop_count = 0;
		return true;
	}
	wanted = lsp->nexthop_count;
	for (struct lsp_nexthop *nh = lsp->nexthops; nh < lsp->nexthops + wanted; nh++)
		if (*nh->dev && !link_find_name(&d->router, nh->dev))
			nh->state = MPLSDS_STATE_DEV_GONE;
	lsp_remove_state(lsp, MPLSDS_STATE_DEV_GONE);
	return lsp->nexthop_count < wanted;
}

/* While the LSP waited, its label may have been signaled. */
static void remove_lsp(struct daemon *d, const struct item *item)
{
	const struct link *from;
	struct lsp lsp;
	uint32_t label;

	decode(item, &lsp);
	from = *lsp.from.dev ? link_find_name(&d->router, lsp.from.dev) : NULL;
	if (*lsp.from.dev && !from)
		return;
	label = label_on(&d->router, from ? from->state.ifindex : 0, lsp.in.value);
	if (!label_is_held(&d->router, label, LABEL_SIGNALED))
		static_remove(d, &ops, item, item->value);
}

static int apply_lsp(struct daemon *d, const struct item *item, struct error *err)
{
	struct nlmsghdr *nlh = static_begin();
	struct lsp lsp;

	decode_possible(d, item, &lsp);
	if (!lsp.nexthop_count) {
		remove_lsp(d, item);
		return 0;
	}
	lsp_encode(nlh, &lsp);
	return static_ensure(d, &ops, nlh, err);
}

static void print_lsp(struct daemon *d, const struct item *item, struct printer *pr)
{
	struct lsp lsp;

	decode(item, &lsp);
	lsp_print(pr, &lsp);
}

static bool names_dev(const struct item *item, const char *dev)
{
	struct lsp lsp;

	decode(item, &lsp);
	for (unsigned int i = 0; i < lsp.nexthop_count; i++)
		if (!strcmp(lsp.nexthops[i].dev, dev))
			return true;
	return !strcmp(lsp.from.dev, dev);
}

static bool waits(struct daemon *d, const struct item *item)
{
	struct lsp lsp;

	return decode_possible(d, item, &lsp);
}

const struct kind lsp_kind = {
	.word = "lsp",
	.verbs = BIT(VERB_ADD) | BIT(VERB_REPLACE),
	.dataplane = true,
	.key = parse_key,
	.parse = parse_lsp,
	.check = check_lsp,
	.apply = apply_lsp,
	.remove = remove_lsp,
	.print = print_lsp,
	.names_dev = names_dev,
	.waits = waits,
};
