// SPDX-License-Identifier: GPL-2.0
/*
 * A namespace that nobody configured has no struct lsr. A request there works on a blank one,
 * which is thrown away afterwards unless a change succeeded and called lsr_keep(). So neither
 * reading nor a refused request leaves a trace.
 */
#include <linux/random.h>
#include <net/netns/generic.h>

#include "head.h"
#include "ilm.h"
#include "lsr.h"
#include "meter.h"

#define ICMP_PER_SECOND 100

static unsigned int lsr_net_id __read_mostly;

static struct lsr **lsr_slot(const struct net *net)
{
	return net_generic(net, lsr_net_id);
}

/* NULL if the namespace was never configured. */
struct lsr *lsr_of(const struct net *net)
{
	ASSERT_RTNL();
	return *lsr_slot(net);
}

static struct lsr *lsr_create(struct net *net)
{
	struct lsr *lsr = kvzalloc(sizeof(*lsr), GFP_KERNEL_ACCOUNT);
	unsigned int kind;

	if (!lsr)
		return NULL;
	lsr->counters = counters_alloc(MPLSDS_COUNTER_COUNT);
	if (!lsr->counters)
		goto free_lsr;
	if (registry_init(&lsr->maps, MPLSDS_MAX_MAPS))
		goto free_counters;
	if (registry_init(&lsr->meters, MPLSDS_MAX_METERS))
		goto free_maps;
	if (flows_init(&lsr->flows))
		goto free_meters;

	lsr->net = net;
	lsr->hash_seed = get_random_u32();
	map_init_default(&lsr->default_map);
	port_conf_init(&lsr->blank_conf, &lsr->default_map);
	xa_init_flags(&lsr->ports, XA_FLAGS_ACCOUNT);
	xa_init_flags(&lsr->own_ilm, XA_FLAGS_ACCOUNT);
	xa_init_flags(&lsr->spaces, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
	for (kind = 0; kind < ICMP_KINDS; kind++) {
		ratelimit_state_init(&lsr->icmp_limit[kind], HZ, ICMP_PER_SECOND);
		/* This keeps it out of the log. */
		ratelimit_set_flags(&lsr->icmp_limit[kind], RATELIMIT_MSG_ON_RELEASE);
	}
	return lsr;

free_meters:
	registry_destroy(&lsr->meters);
free_maps:
	registry_destroy(&lsr->maps);
free_counters:
	free_percpu(lsr->counters);
free_lsr:
	kvfree(lsr);
	return NULL;
}

/* Deletes every object, users before what they use. */
void lsr_flush(struct lsr *lsr)
{
	struct exp_map *map;
	struct meter *meter;
	struct port *port;
	unsigned long key;

	flows_flush(lsr);
	ilm_flush(lsr);
	for (key = 0; (port = port_next_configured(lsr, &key)); key++)
		port_unconfigure(port);
	for (key = 0; (meter = meter_next(lsr, &key)); key++)
		meter_delete(lsr, meter);
	for (key = 0; (map = map_next(lsr, &key)); key++)
		map_delete(lsr, map);
}

static void lsr_destroy(struct lsr *lsr)
{
	bool had_hooks = lsr->enabled_ports || lsr->flows.count;

	lsr_flush(lsr);
	/* Either waits for the packets that can still see @lsr. */
	if (lsr->head)
		unregister_netdevice(lsr->head);
	else if (had_hooks)
		synchronize_net();

	flows_destroy(&lsr->flows);
	registry_destroy(&lsr->meters);
	registry_destroy(&lsr->maps);
	xa_destroy(&lsr->spaces);
	xa_destroy(&lsr->own_ilm);
	xa_destroy(&lsr->ports);
	free_percpu(lsr->counters);
	kvfree(lsr);
}

/* Takes the RTNL for one request. Returns NULL, without the lock, if there is no memory. */
struct lsr *lsr_lock(struct net *net)
{
	struct lsr *lsr;

	rtnl_lock();
	lsr = lsr_of(net) ?: lsr_create(net);
	if (!lsr)
		rtnl_unlock();
	return lsr;
}

/* Follows every change that makes an object. If it fails, lsr_unlock() undoes the change. */
int lsr_keep(struct lsr *lsr, struct netlink_ext_ack *extack)
{
	struct net_device *head;

	if (lsr->head)
		return 0;
	head = head_create(lsr, extack);
	if (IS_ERR(head))
		return PTR_ERR(head);
	lsr->head = head;
	*lsr_slot(lsr->net) = lsr;
	return 0;
}

void lsr_unlock(struct lsr *lsr)
{
	if (!lsr->head)
		lsr_destroy(lsr);
	rtnl_unlock();
}

static void __net_exit lsr_exit_batch(struct list_head *nets)
{
	struct lsr *lsr;
	struct net *net;

	rtnl_lock();
	list_for_each_entry(net, nets, exit_list) {
		lsr = lsr_of(net);
		*lsr_slot(net) = NULL;
		if (lsr)
			lsr_destroy(lsr);
	}
	rtnl_unlock();
}

/* The slot has to be there for every device event, from a namespace's first to its last. */
struct pernet_operations lsr_slot_ops = {
	.id = &lsr_net_id,
	.size = sizeof(struct lsr *),
};

/* As a device's, this exit runs before the kernel's own would delete mplsds0 from under it. */
struct pernet_operations lsr_device_ops = {
	.exit_batch = lsr_exit_batch,
};
