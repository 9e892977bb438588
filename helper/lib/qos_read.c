// SPDX-License-Identifier: GPL-2.0
/* Reads trees from the kernel. It dumps the qdiscs of all devices at once, each root first. */
#include <errno.h>
#include <linux/gen_stats.h>
#include <linux/pkt_sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "lib/attr.h"
#include "lib/qos.h"
#include "lib/text.h"

struct forest {
	struct qos_tree *trees;
	size_t count;
	size_t size;
	struct error *err;
};

/* The kernel's structures grow at the end, so one of another size is still good. */
static void copy_struct(const struct nlattr *attr, void *value, size_t size)
{
	memset(value, 0, size);
	if (attr)
		memcpy(value, mnl_attr_get_payload(attr),
		       MIN(size, mnl_attr_get_payload_len(attr)));
}

static const struct nlattr *find(const struct nlmsghdr *nlh, uint16_t type)
{
	return attr_next(nlh, sizeof(struct tcmsg), type, NULL);
}

static const struct nlattr *find_in(const struct nlmsghdr *nlh, uint16_t nest, uint16_t type)
{
	return attr_next_in(find(nlh, nest), type, NULL);
}

static int classid_to_psc(uint32_t classid)
{
	for (int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		if (psc_classid(psc) == classid)
			return psc;
	return -1;
}

static void identify(const struct nlmsghdr *nlh, uint32_t our_handle, const char *our_kind,
		     struct qos_qdisc *qdisc)
{
	const struct tcmsg *tcm = mnl_nlmsg_get_payload(nlh);

	attr_copy_string(find(nlh, TCA_KIND), qdisc->kind, sizeof(qdisc->kind));
	qdisc->handle = tcm->tcm_handle;
	if (qdisc->handle == our_handle && !strcmp(qdisc->kind, our_kind))
		qdisc->owner = QOS_OURS;
	else
		qdisc->owner = qdisc->handle ? QOS_FOREIGN : QOS_NOBODY;
}

static void read_root(const struct nlmsghdr *nlh, struct qos_qdisc *root)
{
	struct tc_htb_glob glob;

	identify(nlh, QOS_HANDLE, "htb", root);
	if (root->owner != QOS_OURS)
		return;
	copy_struct(find_in(nlh, TCA_OPTIONS, TCA_HTB_INIT), &glob, sizeof(glob));
	if (glob.rate2quantum != QOS_MARK)
		root->owner = QOS_FOREIGN;
}

static void read_count(const struct nlmsghdr *nlh, struct qos_count *count)
{
	struct gnet_stats_basic basic;
	struct gnet_stats_queue queue;

	copy_struct(find_in(nlh, TCA_STATS2, TCA_STATS_BASIC), &basic, sizeof(basic));
	copy_struct(find_in(nlh, TCA_STATS2, TCA_STATS_QUEUE), &queue, sizeof(queue));
	count->known = true;
	count->sent = attr_u64(find_in(nlh, TCA_STATS2, TCA_STATS_PKT64)) ?: basic.packets;
	count->dropped = queue.drops;
}

/* gred counts a precedence's arrivals and drops, in 32 bits. What is queued counts as sent. */
static void read_gred(const struct nlmsghdr *nlh, struct qos_queue *queue, struct qos_count *counts)
{
	struct tc_gred_qopt vqs[QOS_PRECEDENCES + 1];
	const struct tc_gred_qopt *last = &vqs[QOS_PRECEDENCES];

	copy_struct(find_in(nlh, TCA_OPTIONS, TCA_GRED_PARMS), vqs, sizeof(vqs));
	*queue = (struct qos_queue){ last->limit, last->Wlog, last->Scell_log };
	for (unsigned int i = 1; i <= QOS_PRECEDENCES; i++) {
		uint32_t dropped = vqs[i].early + vqs[i].forced + vqs[i].pdrop;

		counts[i - 1] = (struct qos_count){ true, vqs[i].packets - dropped, dropped };
		if (vqs[i].limit != qos_red(queue, i).limit)
			queue->limit = 0;
	}
}

static void read_leaf(const struct nlmsghdr *nlh, unsigned int psc, struct qos_tree *tree)
{
	struct qos_count *counts = &tree->counts[psc_table[psc].first];
	struct qos_queue *queue = &tree->plan.queues[psc];

	identify(nlh, qos_leaf_handle(psc), qos_leaf_kind(psc), &tree->leaves[psc]);
	if (!qos_is_assured(psc))
		read_count(nlh, counts);
	if (tree->leaves[psc].owner != QOS_OURS)
		return;
	if (qos_is_assured(psc))
		read_gred(nlh, queue, counts);
	else
		queue->limit = attr_u32(find(nlh, TCA_OPTIONS));
}

static int read_qdisc(const struct nlmsghdr *nlh, void *data)
{
	const struct tcmsg *tcm = mnl_nlmsg_get_payload(nlh);
	int psc = classid_to_psc(tcm->tcm_parent);
	struct qos_tree *tree = data;

	if (tcm->tcm_ifindex != tree->link.index)
		return 0;
	if (tcm->tcm_parent == TC_H_ROOT)
		read_root(nlh, &tree->root);
	else if (psc >= 0 && tree->root.owner == QOS_OURS)
		read_leaf(nlh, psc, tree);
	return 0;
}

/* NULL for a class that someone else has added. */
static struct qos_class *find_class(struct qos_plan *plan, uint32_t classid)
{
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (classid == psc_classid(psc))
			return &plan->classes[psc];
		if (classid == psc_classid(psc) + QOS_NOTE_NAMED)
			return &plan->named[psc];
		if (classid == psc_classid(psc) + QOS_NOTE_RESERVED)
			return &plan->reserved[psc];
	}
	return classid == QOS_LINK_CLASSID ? &plan->link : NULL;
}

static int read_class(const struct nlmsghdr *nlh, void *data)
{
	const struct tcmsg *tcm = mnl_nlmsg_get_payload(nlh);
	struct qos_class *class = find_class(data, tcm->tcm_handle);
	struct tc_htb_opt opt;

	if (!class)
		return 0;
	copy_struct(find_in(nlh, TCA_OPTIONS, TCA_HTB_PARMS), &opt, sizeof(opt));
	*class = (struct qos_class){
		.rate = attr_u64(find_in(nlh, TCA_OPTIONS, TCA_HTB_RATE64)) ?: opt.rate.rate,
		.ceil = attr_u64(find_in(nlh, TCA_OPTIONS, TCA_HTB_CEIL64)) ?: opt.ceil.rate,
		.burst = opt.buffer,
		.ceil_burst = opt.cbuffer,
		.quantum = opt.quantum,
		.prio = opt.prio,
	};
	return 0;
}

static int read_classes(struct netlink *nl, struct qos_tree *tree, struct error *err)
{
	struct tcmsg tcm = { .tcm_ifindex = tree->link.index, .tcm_parent = QOS_HANDLE };

	rtnl_tc_begin(nl, RTM_GETTCLASS, NLM_F_DUMP, &tcm, NULL);
	return netlink_talk(nl, read_class, &tree->plan, err);
}

static int dump_qdiscs(struct netlink *nl, netlink_cb *cb, void *data, struct error *err)
{
	rtnl_tc_begin(nl, RTM_GETQDISC, NLM_F_DUMP, &(struct tcmsg){}, NULL);
	return netlink_talk(nl, cb, data, err);
}

int qos_get(struct netlink *nl, const char *dev, struct qos_tree *tree, struct error *err)
{
	*tree = (struct qos_tree){};
	snprintf(tree->link.name, sizeof(tree->link.name), "%s", dev);
	if (rtnl_link_get(nl, &tree->link, err) || dump_qdiscs(nl, read_qdisc, tree, err))
		return -1;
	return tree->root.owner == QOS_OURS ? read_classes(nl, tree, err) : 0;
}

int qos_check_ours(const struct qos_tree *tree, struct error *err)
{
	if (tree->root.owner == QOS_OURS)
		return 0;
	if (tree->root.owner == QOS_NOBODY)
		return error_refused(err, ENOENT, "%s has no qos tree", QUOTED(tree->link.name));
	error_refused(err, EEXIST, "%s has the root qdisc %s %x:, which mplsds did not install",
		      QUOTED(tree->link.name), tree->root.kind, tree->root.handle >> 16);
	return error_append(err, "; \"tc qdisc del dev DEV root\" removes it");
}

static int plant(struct forest *forest, int ifindex)
{
	if (forest->count == forest->size) {
		size_t size = forest->size * 2 + 1;
		struct qos_tree *trees = reallocarray(forest->trees, size, sizeof(*trees));

		if (!trees)
			return error_refused(forest->err, ENOMEM, "out of memory");
		forest->trees = trees;
		forest->size = size;
	}
	forest->trees[forest->count++] = (struct qos_tree){ .link.index = ifindex };
	return 0;
}

static int collect(const struct nlmsghdr *nlh, void *data)
{
	const struct tcmsg *tcm = mnl_nlmsg_get_payload(nlh);
	struct forest *forest = data;

	if (tcm->tcm_parent == TC_H_ROOT && tcm->tcm_handle == QOS_HANDLE &&
	    plant(forest, tcm->tcm_ifindex))
		return -1;
	return forest->count ? read_qdisc(nlh, &forest->trees[forest->count - 1]) : 0;
}

int qos_each(struct netlink *nl, int (*cb)(const struct qos_tree *tree, void *data), void *data,
	     struct error *err)
{
	struct forest forest = { .err = err };
	int ret = dump_qdiscs(nl, collect, &forest, err);

	for (size_t i = 0; i < forest.count && !ret; i++) {
		struct qos_tree *tree = &forest.trees[i];

		if (tree->root.owner != QOS_OURS)
			continue;
		/* A device that has gone since is left out. */
		if (read_classes(nl, tree, err) || rtnl_link_get(nl, &tree->link, err))
			ret = err->code == ENODEV ? 0 : -1;
		else
			ret = cb(tree, data);
	}
	free(forest.trees);
	return ret;
}
