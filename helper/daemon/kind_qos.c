// SPDX-License-Identifier: GPL-2.0
/* The file's queues. */
#include <linux/if_ether.h>

#include "daemon/kernel.h"
#include "lib/qos.h"
#include "lib/text.h"

static int parse_qos(struct parser *p, struct draft *draft)
{
	struct qos change, qos = {};
	const struct qos *old;

	if (qos_parse(p, &change))
		return -1;
	old = draft_key(draft, change.dev);
	if (old)
		qos = *old;
	qos_merge(&qos, &change);
	qos.reset = PSC_ALL;
	draft_value(draft, &qos, sizeof(qos));
	return 0;
}

static int check_qos(const struct scope *scope, struct item *item, struct error *err)
{
	struct qos_tree tree = { .link.mtu = ETH_DATA_LEN };

	if (device_find(scope->daemon, item->key) &&
	    qos_get(&scope->daemon->rtnl, item->key, &tree, err))
		return -1;
	if (tree.root.owner == QOS_FOREIGN)
		return qos_check_ours(&tree, err);
	return qos_plan(item->value, tree.link.mtu, &tree.plan, err);
}

static int apply_qos(struct daemon *d, const struct item *item, struct error *err)
{
	return item_key_is_missing(d, item) ? 0 : qos_set(&d->rtnl, item->value, err);
}

static void remove_qos(struct daemon *d, const struct item *item)
{
	struct qos_tree tree;
	struct error err;

	if (!qos_get(&d->rtnl, item->key, &tree, &err) && tree.root.owner == QOS_OURS &&
	    qos_del(&d->rtnl, &tree, &err))
		daemon_warn(d, "warning: qos %s stays: %s", QUOTED(item->key), err.text);
}

static void print_qos(struct daemon *d, const struct item *item, struct printer *pr)
{
	struct qos_tree tree = {};
	struct error err;

	memcpy(tree.link.name, item->key, sizeof(tree.link.name));
	qos_plan(item->value, ETH_DATA_LEN, &tree.plan, &err);
	qos_print(pr, &tree, true);
}

const struct kind qos_kind = {
	.word = "qos",
	.verbs = BIT(VERB_SET),
	.dataplane = true,
	.key = parser_dev_key,
	.parse = parse_qos,
	.check = check_qos,
	.apply = apply_qos,
	.remove = remove_qos,
	.print = print_qos,
	.names_dev = item_key_is,
	.waits = item_key_is_missing,
};
