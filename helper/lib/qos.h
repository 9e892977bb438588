/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A device's tree of qdiscs, which docs/qos.md describes.
 *
 *   words --qos_parse()--> struct qos --qos_plan()--> struct qos_plan --qos_set()--> the kernel
 *
 * The kernel's tree is the only record: qos_get() reads the plan back, and the settings from it.
 * Rates are in bytes per second, and sizes in bytes.
 */
#ifndef MPLSDS_LIB_QOS_H
#define MPLSDS_LIB_QOS_H

#include "lib/parser.h"
#include "lib/printer.h"
#include "lib/rtnl.h"

#define QOS_MIN_RATE 1000
#define QOS_HANDLE ((uint32_t)MPLSDS_TC_MAJOR << 16)
#define QOS_LINK_CLASSID (QOS_HANDLE | 1)
/* The root's r2q. HTB has no use for it when every class has a quantum, so it marks our trees. */
#define QOS_MARK 3270
#define QOS_PRECEDENCES 3

/* Classes that take no packet: a PSC's classid plus one of these. See &struct qos_plan. */
#define QOS_NOTE_NAMED 0x100
#define QOS_NOTE_RESERVED 0x200

/* The low bits of a class's quantum, which say what the user named. */
#define QOS_NAMED_RATE BIT(0)
#define QOS_NAMED_CEIL BIT(1)

/**
 * struct qos - what a user has named; a rate that is not named is 0
 * @dev: the device
 * @rate: of the link
 * @classes: by PSC
 * @reserved: by PSC, what LSPs have reserved. No user names it, and no change has it.
 * @reset: of a change: a bit for each PSC that goes back to its defaults
 */
struct qos {
	char dev[IFNAMSIZ];
	uint64_t rate;
	struct qos_share {
		uint64_t rate;
		uint64_t ceil;
	} classes[MPLSDS_PSC_COUNT];
	uint64_t reserved[MPLSDS_PSC_COUNT];
	uint32_t reset;
};

/* An HTB class. A burst is the time that it takes at its rate, in the kernel's ticks of 64 ns. */
struct qos_class {
	uint64_t rate;
	uint64_t ceil;
	uint32_t burst;
	uint32_t ceil_burst;
	uint32_t quantum;
	uint32_t prio;
};

/**
 * struct qos_queue - the qdisc under a class
 * @limit: of a bfifo, or of a gred's highest drop precedence
 * @weight_log: of a gred: each packet moves the average by 2^-weight_log of the difference
 * @idle_log: of a gred: the average of an empty queue halves in 2^idle_log microseconds
 */
struct qos_queue {
	uint32_t limit;
	uint32_t weight_log;
	uint32_t idle_log;
};

/* One drop precedence of a gred. @probability is that of a drop at @max, in 2^-32. */
struct qos_red {
	uint32_t min;
	uint32_t max;
	uint32_t limit;
	uint32_t probability;
};

/**
 * struct qos_plan - every number in a tree. What the kernel lacks is all zeroes.
 * @link: the class above the others
 * @classes: by PSC
 * @queues: likewise
 * @named: a note of the class as it would be, where reservations have moved what the user named
 * @reserved: a note whose rate is what is reserved
 */
struct qos_plan {
	struct qos_class link;
	struct qos_class classes[MPLSDS_PSC_COUNT];
	struct qos_queue queues[MPLSDS_PSC_COUNT];
	struct qos_class named[MPLSDS_PSC_COUNT];
	struct qos_class reserved[MPLSDS_PSC_COUNT];
};

enum qos_owner {
	QOS_NOBODY, /* the kernel's default */
	QOS_OURS,
	QOS_FOREIGN,
};

struct qos_qdisc {
	enum qos_owner owner;
	uint32_t handle;
	char kind[IFNAMSIZ];
};

struct qos_count {
	bool known;
	uint64_t sent;
	uint64_t dropped;
};

/* What the kernel has on a device. Only under a root of ours is the rest filled in. */
struct qos_tree {
	struct rtnl_link link;
	struct qos_qdisc root;
	struct qos_qdisc leaves[MPLSDS_PSC_COUNT];
	struct qos_plan plan;
	struct qos_count counts[MPLSDS_PHB_COUNT];
};

static inline bool qos_is_assured(unsigned int psc)
{
	return psc_table[psc].count == QOS_PRECEDENCES;
}

static inline const char *qos_leaf_kind(unsigned int psc)
{
	return qos_is_assured(psc) ? "gred" : "bfifo";
}

/* Class 3270:16 has the qdisc 3216:. */
static inline uint32_t qos_leaf_handle(unsigned int psc)
{
	return (QOS_HANDLE & 0xff000000) | (uint32_t)psc_table[psc].minor << 16;
}

/* qos_parse.c */
extern const struct token qos_tokens[];
/* Parses what follows "qos set". */
int qos_parse(struct parser *p, struct qos *change);
/* Parses "[dev] DEV", which ends the line. */
int qos_parse_key(struct parser *p, char *dev);

/* qos_plan.c, which does no I/O */
void qos_merge(struct qos *qos, const struct qos *change);
/* Refuses rates that do not add up. */
int qos_plan(const struct qos *qos, uint32_t mtu, struct qos_plan *plan, struct error *err);
/* The settings that the tree was planned from. */
void qos_settings(const struct qos_tree *tree, struct qos *qos);
struct qos_red qos_red(const struct qos_queue *queue, unsigned int precedence);

/* qos_shares.c */
/* Changes the @shares, which @qos gives without reservations, so that they cover those. */
void qos_shares_cover(const struct qos *qos, struct qos_share *shares);
/* Refuses a plan in which a class has less than is reserved for it. */
int qos_check_covered(const struct qos_plan *plan, struct error *err);

/* qos_read.c. Here and below, @nl is open for NETLINK_ROUTE. */
int qos_get(struct netlink *nl, const char *dev, struct qos_tree *tree, struct error *err);
/* Refuses, and says what the device has instead, unless the tree is ours. */
int qos_check_ours(const struct qos_tree *tree, struct error *err);
/* Passes each tree of ours to @cb, which may use @nl, and returns 0 or -1. */
int qos_each(struct netlink *nl, int (*cb)(const struct qos_tree *tree, void *data), void *data,
	     struct error *err);

/* qos_write.c */
/* Builds the tree, or changes it in place. After a failure it is as it was. */
int qos_set(struct netlink *nl, const struct qos *change, struct error *err);
/* Likewise, for other reservations, by PSC. @tree is ours, and has just been read. */
int qos_reserve(struct netlink *nl, const struct qos_tree *tree, const uint64_t *reserved,
		struct error *err);
int qos_del(struct netlink *nl, const struct qos_tree *tree, struct error *err);

/* qos_print.c. @enabled says whether the module classifies on the device. */
void qos_print(struct printer *pr, const struct qos_tree *tree, bool enabled);

#endif /* MPLSDS_LIB_QOS_H */
