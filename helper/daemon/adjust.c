// SPDX-License-Identifier: GPL-2.0
/*
 * "adjust": keeps the reservations that each qos tree notes the same as those of its link. The
 * trees are the only record, so one pass also undoes what an earlier run left.
 */
#include <errno.h>

#include "daemon/kernel.h"
#include "lib/qos.h"
#include "lib/text.h"
#include "lib/units.h"

/* Lets a burst of changes settle. */
#define ADJUST_DELAY 100
#define ADJUST_RETRY SECONDS(5)

static timer_fn on_timer;

static bool follows(const struct router *router, int ifindex)
{
	const struct te_dev_conf *conf = policy_of_link(router, ifindex);

	return conf && conf->adjust;
}

/* Fills in what the link's tree is to cover, by PSC. */
static void find_reserved(const struct router *router, int ifindex, uint64_t *reserved)
{
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		reserved[psc] = follows(router, ifindex) ?
					admission_reserved(router, ifindex, POOL_PSC + psc,
							   PRIORITY_LOWEST) :
					0;
}

static int check_fit(const struct router *router, const struct qos_tree *tree, struct error *err)
{
	struct qos_plan plan;
	struct qos qos;

	qos_settings(tree, &qos);
	find_reserved(router, tree->link.index, qos.reserved);
	return qos_plan(&qos, tree->link.mtu, &plan, err) ?: qos_check_covered(&plan, err);
}

int adjust_check(struct daemon *d, const char *dev, uint64_t bandwidth, struct error *err)
{
	char rate[UNITS_SIZE];
	struct qos_tree tree;

	if (qos_get(&d->rtnl, dev, &tree, err))
		return -1;
	if (tree.root.owner == QOS_NOBODY)
		return error_refused(err, ENOENT, "there is no qos tree to adjust; run %s",
				     "mplsds qos set dev DEV rate RATE");
	if (qos_check_ours(&tree, err) || check_fit(&d->router, &tree, err))
		return -1;
	if (bandwidth > tree.plan.link.rate)
		return error_refused(err, ERANGE,
				     "the bandwidth is above the qos rate of %s, so %s",
				     units_format_rate(rate, tree.plan.link.rate),
				     "what is admitted may not fit");
	return 0;
}

static int adjust_tree(const struct qos_tree *tree, void *data)
{
	uint64_t reserved[MPLSDS_PSC_COUNT];
	struct daemon *d = data;
	bool concerned = false;
	struct error err;

	find_reserved(&d->router, tree->link.index, reserved);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		concerned |= reserved[psc] || tree->plan.reserved[psc].rate ||
			     tree->plan.named[psc].rate;
	if (!concerned)
		return 0;
	if (qos_reserve(&d->rtnl, tree, reserved, &err))
		timer_start(&d->router.clock, &d->adjust, ADJUST_RETRY, on_timer);
	else if (!check_fit(&d->router, tree, &err))
		return 0;
	router_log_limited(&d->router, "warning: \"adjust\" on %s: %s", QUOTED(tree->link.name),
			   err.text);
	return 0;
}

void adjust_now(struct daemon *d)
{
	struct error err;

	timer_stop(&d->router.clock, &d->adjust);
	if (qos_each(&d->rtnl, adjust_tree, d, &err))
		router_log_limited(&d->router, "cannot read the qos trees: %s", err.text);
}

static void on_timer(struct timer *timer)
{
	adjust_now(container_of(timer, struct daemon, adjust));
}

void adjust_soon(struct router *router, int ifindex)
{
	struct daemon *d = daemon_of(router);

	if (!timer_is_running(&d->adjust) || d->adjust.due > router->clock.now + ADJUST_DELAY)
		timer_start(&router->clock, &d->adjust, ADJUST_DELAY, on_timer);
}

/* Another writer is left to finish first. */
void adjust_tc_heard(struct daemon *d, const struct nlmsghdr *nlh)
{
	const struct tcmsg *tcm = mnl_nlmsg_get_payload(nlh);

	if (nlh->nlmsg_pid != mnl_socket_get_portid(d->rtnl.socket) &&
	    follows(&d->router, tcm->tcm_ifindex))
		timer_start(&d->router.clock, &d->adjust, ADJUST_DELAY, on_timer);
}
