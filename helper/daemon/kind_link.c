// SPDX-License-Identifier: GPL-2.0
/* The file's ATM and Frame Relay links. */
#include <errno.h>

#include "daemon/kernel.h"
#include "lib/link_conf.h"
#include "lib/text.h"

static int parse_link(struct parser *p, struct draft *draft)
{
	struct link_conf link;

	if (link_conf_parse(p, &link))
		return -1;
	draft_key(draft, link.name);
	draft_value(draft, &link, sizeof(link));
	return 0;
}

static int check_link(const struct scope *scope, struct item *item, struct error *err)
{
	const struct item *other = config_first(scope->config, &link_kind);
	const struct link_conf *link = item->value;
	struct link_conf old;

	for (; other && other != item; other = other->hh.next)
		if (endpoint_equal(&((const struct link_conf *)other->value)->local, &link->local))
			return error_usage(err, "link %s has the same local end; expected another",
					   QUOTED(other->key));
	if (device_check_link(scope->daemon, link->name, err))
		return -1;
	if (scope->daemon && link_conf_get(&scope->daemon->rtnl, link->name, &old, err))
		return err->code == ENODEV ? 0 : -1;
	return 0;
}

/* In all that a device keeps for life. */
static bool is_same(const struct link_conf *a, const struct link_conf *b)
{
	return a->labels.type == b->labels.type && a->labels.dlci_bits == b->labels.dlci_bits &&
	       a->labels.min == b->labels.min && a->labels.max == b->labels.max &&
	       a->labels.pure_switch == b->labels.pure_switch && a->vc == b->vc &&
	       a->encap == b->encap && endpoint_equal(&a->local, &b->local) &&
	       endpoint_equal(&a->remote, &b->remote);
}

static int apply_link(struct daemon *d, const struct item *item, struct error *err)
{
	const struct link_conf *link = item->value;
	struct link_conf old;
	int ret;

	if (link_conf_get(&d->rtnl, link->name, &old, err))
		ret = link_conf_add(&d->rtnl, link, err);
	else if (!is_same(&old, link))
		ret = link_conf_del(&d->rtnl, link->name, err) ?:
								 link_conf_add(&d->rtnl, link, err);
	else if (old.mtu != link->mtu)
		ret = link_conf_set_mtu(&d->rtnl, old.ifindex, link->mtu, err);
	else
		return 0;
	/* The items that follow must find the device. */
	mirror_poll(d);
	return ret;
}

static void remove_link(struct daemon *d, const struct item *item)
{
	struct error err;

	if (link_conf_del(&d->rtnl, item->key, &err) && err.code != ENODEV)
		daemon_warn(d, "warning: link %s stays: %s", QUOTED(item->key), err.text);
}

void links_prune(struct daemon *d, const struct config *kept)
{
	struct item *item, *next, *wanted;

	for (item = config_first(&d->config, &link_kind); item; item = next) {
		next = item->hh.next;
		wanted = config_find(kept, &link_kind, item->key);
		if (wanted && is_same(wanted->value, item->value))
			continue;
		remove_link(d, item);
		config_take(&d->config, item);
	}
}

static void print_link(struct daemon *d, const struct item *item, struct printer *pr)
{
	link_conf_print(pr, item->value);
}

const struct kind link_kind = {
	.word = "link",
	.verbs = BIT(VERB_ADD),
	.dataplane = true,
	.key = link_conf_parse_key,
	.parse = parse_link,
	.check = check_link,
	.apply = apply_link,
	.remove = remove_link,
	.print = print_link,
};
