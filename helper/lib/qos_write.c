// SPDX-License-Identifier: GPL-2.0
/*
 * Brings the kernel's tree to a plan. Only what differs is sent, and HTB, bfifo and gred all take
 * a change in place, with their packets and counters. rtnetlink has no transactions: after a
 * failure a new tree is deleted, and an old one is given its old numbers again.
 */
#include <errno.h>
#include <linux/pkt_sched.h>
#include <string.h>
#include <sys/param.h>

#include "lib/qos.h"

#define HTB_VERSION 3
#define RED_IDLE_CELLS 256
#define RED_MAX_SHIFT 31

struct writer {
	struct netlink *nl;
	const struct qos_tree *tree;
	struct error *err;
	struct nlmsghdr *nlh;
};

static void begin(struct writer *w, uint16_t type, uint16_t flags, uint32_t parent, uint32_t handle,
		  const char *kind)
{
	struct tcmsg tcm = {
		.tcm_ifindex = w->tree->link.index,
		.tcm_parent = parent,
		.tcm_handle = handle,
	};

	w->nlh = rtnl_tc_begin(w->nl, type, flags, &tcm, kind);
}

static int finish(struct writer *w, struct nlattr *options)
{
	if (options)
		mnl_attr_nest_end(w->nlh, options);
	return netlink_talk(w->nl, NULL, NULL, w->err);
}

/* Exclusive, so that it replaces the kernel's default and nothing else, even in a race. */
static int write_root(struct writer *w)
{
	struct tc_htb_glob glob = {
		.version = HTB_VERSION,
		.rate2quantum = QOS_MARK,
		.defcls = psc_table[MPLSDS_PSC_DF].minor,
	};
	struct nlattr *options;

	begin(w, RTM_NEWQDISC, NLM_F_CREATE | NLM_F_EXCL, TC_H_ROOT, QOS_HANDLE, "htb");
	options = mnl_attr_nest_start(w->nlh, TCA_OPTIONS);
	mnl_attr_put(w->nlh, TCA_HTB_INIT, sizeof(glob), &glob);
	return finish(w, options);
}

static int delete_root(struct writer *w)
{
	begin(w, RTM_DELQDISC, 0, TC_H_ROOT, QOS_HANDLE, "htb");
	return finish(w, NULL);
}

static struct tc_ratespec ratespec(uint64_t rate)
{
	return (struct tc_ratespec){ .linklayer = TC_LINKLAYER_ETHERNET,
				     .rate = MIN(rate, UINT32_MAX) };
}

static int write_class(struct writer *w, uint32_t parent, uint32_t classid,
		       const struct qos_class *from, const struct qos_class *to)
{
	struct tc_htb_opt opt = {
		.rate = ratespec(to->rate),
		.ceil = ratespec(to->ceil),
		.buffer = to->burst,
		.cbuffer = to->ceil_burst,
		.quantum = to->quantum,
		.prio = to->prio,
	};
	struct nlattr *options;

	if (!to->rate || !memcmp(from, to, sizeof(*to)))
		return 0;
	begin(w, RTM_NEWTCLASS, NLM_F_CREATE, parent, classid, "htb");
	options = mnl_attr_nest_start(w->nlh, TCA_OPTIONS);
	mnl_attr_put(w->nlh, TCA_HTB_PARMS, sizeof(opt), &opt);
	mnl_attr_put_u64(w->nlh, TCA_HTB_RATE64, to->rate);
	mnl_attr_put_u64(w->nlh, TCA_HTB_CEIL64, to->ceil);
	return finish(w, options);
}

/* On the way back from a failure, the note may never have been made. */
static int delete_note(struct writer *w, uint32_t classid, const struct qos_class *from,
		       const struct qos_class *to)
{
	if (to->rate || !from->rate)
		return 0;
	begin(w, RTM_DELTCLASS, 0, QOS_HANDLE, classid, "htb");
	return finish(w, NULL) && w->err->code != ENOENT ? -1 : 0;
}

/* What the user named can be read at every moment, however the writer ends. */
static int write_psc(struct writer *w, unsigned int psc, const struct qos_plan *from,
		     const struct qos_plan *to)
{
	uint32_t classid = psc_classid(psc);
	uint32_t named = classid + QOS_NOTE_NAMED, reserved = classid + QOS_NOTE_RESERVED;

	if (write_class(w, QOS_HANDLE, reserved, &from->reserved[psc], &to->reserved[psc]) ||
	    write_class(w, QOS_HANDLE, named, &from->named[psc], &to->named[psc]) ||
	    write_class(w, QOS_LINK_CLASSID, classid, &from->classes[psc], &to->classes[psc]) ||
	    delete_note(w, named, &from->named[psc], &to->named[psc]))
		return -1;
	return delete_note(w, reserved, &from->reserved[psc], &to->reserved[psc]);
}

static void begin_leaf(struct writer *w, unsigned int psc)
{
	begin(w, RTM_NEWQDISC, NLM_F_CREATE, psc_classid(psc), qos_leaf_handle(psc),
	      qos_leaf_kind(psc));
}

/* No ECN flag: gred cannot mark a labelled packet, and would treat those worse than IP. */
static int write_gred_table(struct writer *w, unsigned int psc)
{
	struct tc_gred_sopt table = {
		.DPs = QOS_PRECEDENCES + 1,
		.def_DP = QOS_PRECEDENCES,
		.grio = 1,
	};
	struct nlattr *options;

	begin_leaf(w, psc);
	options = mnl_attr_nest_start(w->nlh, TCA_OPTIONS);
	mnl_attr_put(w->nlh, TCA_GRED_DPS, sizeof(table), &table);
	/* This one only caps the limits of the precedences. */
	mnl_attr_put_u32(w->nlh, TCA_GRED_LIMIT, INT32_MAX);
	return finish(w, options);
}

static int write_precedence(struct writer *w, unsigned int psc, const struct qos_queue *queue,
			    unsigned int precedence)
{
	struct qos_red red = qos_red(queue, precedence);
	struct tc_gred_qopt opt = {
		.DP = precedence,
		.limit = red.limit,
		.qth_min = red.min,
		.qth_max = red.max,
		.Wlog = queue->weight_log,
		.Scell_log = queue->idle_log,
		/* With grio, equal priorities make gred keep one average, of the whole queue. */
		.prio = 1,
	};
	uint8_t halvings[RED_IDLE_CELLS];
	struct nlattr *options;

	for (unsigned int i = 0; i < RED_IDLE_CELLS; i++)
		halvings[i] = MIN(i, RED_MAX_SHIFT);

	begin_leaf(w, psc);
	options = mnl_attr_nest_start(w->nlh, TCA_OPTIONS);
	mnl_attr_put(w->nlh, TCA_GRED_PARMS, sizeof(opt), &opt);
	mnl_attr_put(w->nlh, TCA_GRED_STAB, sizeof(halvings), halvings);
	mnl_attr_put_u32(w->nlh, TCA_GRED_MAX_P, red.probability);
	return finish(w, options);
}

/* A qdisc that a user has put under a class stays. */
static int write_queue(struct writer *w, unsigned int psc, const struct qos_queue *from,
		       const struct qos_queue *to)
{
	if (!to->limit || !memcmp(from, to, sizeof(*to)) ||
	    w->tree->leaves[psc].owner == QOS_FOREIGN)
		return 0;
	if (!qos_is_assured(psc)) {
		begin_leaf(w, psc);
		mnl_attr_put_u32(w->nlh, TCA_OPTIONS, to->limit);
		return finish(w, NULL);
	}

	if (!from->limit && write_gred_table(w, psc))
		return -1;
	/* The default precedence comes first, so that every packet has one from then on. */
	for (unsigned int precedence = QOS_PRECEDENCES; precedence; precedence--)
		if (write_precedence(w, psc, to, precedence))
			return -1;
	return 0;
}

/* Step 0 is the link's class, and the others are the PSCs. */
static int write_step(struct writer *w, unsigned int step, const struct qos_plan *from,
		      const struct qos_plan *to)
{
	unsigned int psc = step - 1;

	if (!step)
		return write_class(w, QOS_HANDLE, QOS_LINK_CLASSID, &from->link, &to->link);
	if (write_psc(w, psc, from, to))
		return -1;
	return write_queue(w, psc, &from->queues[psc], &to->queues[psc]);
}

static int undo(struct writer *w, unsigned int failed, const struct qos_plan *plan)
{
	int ret = 0;

	if (w->tree->root.owner != QOS_OURS)
		return delete_root(w);
	for (unsigned int step = 0; step <= failed; step++)
		ret |= write_step(w, step, plan, &w->tree->plan);
	return ret;
}

static int fail(struct writer *w, unsigned int step, const struct qos_plan *plan)
{
	struct error *err = w->err, ignored;
	struct writer back = { w->nl, w->tree, &ignored };
	struct qos_tree now;

	if (step)
		error_append(err, " (class %s, with its %s)", psc_table[step - 1].name,
			     qos_leaf_kind(step - 1));

	/* The way back fails too for one who may change nothing, so ask the kernel what it has. */
	if (undo(&back, step, plan) &&
	    (qos_get(w->nl, w->tree->link.name, &now, &ignored) ||
	     now.root.owner != w->tree->root.owner ||
	     memcmp(now.plan.classes, w->tree->plan.classes, sizeof(now.plan.classes)) != 0))
		error_append(err, "; the tree could not be put back as it was");
	return -1;
}

static int write_tree(struct netlink *nl, const struct qos_tree *tree, const struct qos *qos,
		      struct error *err)
{
	struct writer w = { nl, tree, err };
	struct qos_plan plan;

	if (qos_plan(qos, tree->link.mtu, &plan, err))
		return -1;
	if (tree->root.owner == QOS_NOBODY && write_root(&w))
		return error_append(err, " (the root, an htb)");
	for (unsigned int step = 0; step <= MPLSDS_PSC_COUNT; step++)
		if (write_step(&w, step, &tree->plan, &plan))
			return fail(&w, step, &plan);
	return 0;
}

int qos_set(struct netlink *nl, const struct qos *change, struct error *err)
{
	struct qos_tree tree;
	struct qos qos;

	if (qos_get(nl, change->dev, &tree, err))
		return -1;
	if (tree.root.owner == QOS_FOREIGN)
		return qos_check_ours(&tree, err);
	qos_settings(&tree, &qos);
	qos_merge(&qos, change);
	return write_tree(nl, &tree, &qos, err);
}

int qos_reserve(struct netlink *nl, const struct qos_tree *tree, const uint64_t *reserved,
		struct error *err)
{
	struct qos qos;

	qos_settings(tree, &qos);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		qos.reserved[psc] = MIN(reserved[psc], MPLSDS_MAX_RATE);
	return write_tree(nl, tree, &qos, err);
}

int qos_del(struct netlink *nl, const struct qos_tree *tree, struct error *err)
{
	struct writer w = { nl, tree, err };

	return qos_check_ours(tree, err) ?: delete_root(&w);
}
