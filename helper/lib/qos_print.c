// SPDX-License-Identifier: GPL-2.0
#include "lib/qos.h"

static void print_named(struct printer *pr, const struct qos_tree *tree)
{
	struct qos qos;

	qos_settings(tree, &qos);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		const struct qos_share *named = &qos.classes[psc];

		if (named->rate || named->ceil)
			print_string(pr, NULL, "class", psc_table[psc].name);
		if (named->rate)
			print_rate(pr, NULL, "rate", named->rate);
		if (named->ceil)
			print_rate(pr, NULL, "ceil", named->ceil);
	}
}

static void print_class(struct printer *pr, const struct qos_tree *tree, unsigned int psc)
{
	const struct qos_class *class = &tree->plan.classes[psc];
	const struct qos_queue *queue = &tree->plan.queues[psc];
	char classid[sizeof("ffff:ffff")];

	snprintf(classid, sizeof(classid), "%x:%x", MPLSDS_TC_MAJOR, psc_table[psc].minor);
	print_break(pr);
	print_object_begin(pr, "");
	print_string(pr, "psc", "class", psc_table[psc].name);
	print_rate(pr, "rate", "rate", class->rate);
	print_rate(pr, "ceil", "ceil", class->ceil);
	if (tree->plan.reserved[psc].rate)
		print_rate(pr, "reserved", "reserved", tree->plan.reserved[psc].rate);
	print_flag(pr, "rate_named", NULL, class->quantum & QOS_NAMED_RATE);
	print_flag(pr, "ceil_named", NULL, class->quantum & QOS_NAMED_CEIL);
	print_string(pr, "classid", "classid", classid);
	if (*tree->leaves[psc].kind)
		print_string(pr, "qdisc", "qdisc", tree->leaves[psc].kind);
	if (queue->limit)
		print_size(pr, "limit", "limit",
			   qos_is_assured(psc) ? qos_red(queue, 1).limit : queue->limit);
	print_object_end(pr);
}

static void print_counts(struct printer *pr, const struct qos_count *counts)
{
	print_array_begin(pr, "stats");
	for (unsigned int phb = 0; phb < MPLSDS_PHB_COUNT; phb++) {
		if (!counts[phb].known)
			continue;
		print_break(pr);
		print_object_begin(pr, "");
		print_string(pr, "phb", "phb", phb_table[phb].name);
		print_number(pr, "sent", "sent", counts[phb].sent);
		print_number(pr, "dropped", "dropped", counts[phb].dropped);
		print_object_end(pr);
	}
	print_array_end(pr);
}

void qos_print(struct printer *pr, const struct qos_tree *tree, bool enabled)
{
	print_string(pr, "dev", "dev", tree->link.name);
	print_number(pr, "ifindex", NULL, tree->link.index);
	if (pr->detail < PRINT_CONFIG)
		return;

	print_rate(pr, "rate", "rate", tree->plan.link.rate);
	print_named(pr, tree);
	if (pr->detail < PRINT_STATE)
		return;

	print_flag(pr, "enabled", NULL, enabled);
	print_flag(pr, NULL, "(not enabled: nothing is classified here)", !enabled);
	print_array_begin(pr, "classes");
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		if (tree->plan.classes[psc].rate)
			print_class(pr, tree, psc);
	print_array_end(pr);
	if (pr->detail >= PRINT_COUNTERS)
		print_counts(pr, tree->counts);
}
