// SPDX-License-Identifier: GPL-2.0
#include <linux/rtnetlink.h>

#include "hooks.h"
#include "ilm.h"
#include "loop.h"
#include "lsr.h"
#include "meter.h"
#include "note.h"
#include "pcp.h"
#include "shortcut.h"

/* Works out the fields that follow from the user's settings. */
static void port_conf_derive(struct port_conf *conf)
{
	unsigned int phb;

	conf->has_pcp = conf->role && memchr_inv(conf->pcp, 0, sizeof(conf->pcp));
	for (phb = 0; phb < MPLSDS_PHB_COUNT; phb++) {
		conf->note[phb] = note_make_done(conf, phb);
		conf->priority[phb] = psc_classid(phb_psc(phb));
	}
}

void port_conf_init(struct port_conf *conf, struct exp_map *map)
{
	memset(conf, 0, sizeof(*conf));
	conf->map = map;
	memcpy(conf->dscp, dscp_to_phb, sizeof(conf->dscp));
	port_conf_derive(conf);
}

static void port_free(struct rcu_head *rcu)
{
	struct port *port = container_of(rcu, struct port, rcu);

	free_percpu(port->rx);
	kfree(port);
}

/* Returns the device's port with one more user, or NULL if there is no memory. */
struct port *port_get(struct lsr *lsr, struct net_device *dev)
{
	const struct link_labels *link = link_labels(dev);
	struct port *port = port_find(lsr, dev->ifindex);

	if (port) {
		port->users++;
		return port;
	}

	port = kzalloc(sizeof(*port), GFP_KERNEL_ACCOUNT);
	if (!port)
		return NULL;
	port->rx = counters_alloc(2 * MPLSDS_PHB_COUNT);
	if (!port->rx || xa_insert(&lsr->ports, dev->ifindex, port, GFP_KERNEL)) {
		port_free(&port->rcu);
		return NULL;
	}
	port->tx = port->rx + MPLSDS_PHB_COUNT;
	port->ifindex = dev->ifindex;
	port->lsr = lsr;
	port->dev = dev;
	port->users = 1;
	if (link)
		port->link = *link;
	RCU_INIT_POINTER(port->conf, &lsr->blank_conf);
	hlist_add_head_rcu(&port->hash, port_bucket(lsr, dev->ifindex));
	return port;
}

/* The space lasts as long as the port. Numbers are used in turn, for packets that are in flight. */
int port_make_space(struct port *port)
{
	struct lsr *lsr = port->lsr;
	u32 space;
	int err;

	if (port->space)
		return 0;
	err = xa_alloc_cyclic(&lsr->spaces, &space, port, XA_LIMIT(1, MPLSDS_MAX_SPACES),
			      &lsr->next_space, GFP_KERNEL);
	if (err < 0)
		return err;
	WRITE_ONCE(port->space, space);
	return 0;
}

static void port_unlink(struct port *port)
{
	if (!port->dev)
		return;
	strscpy(port->last_name, port->dev->name, sizeof(port->last_name));
	xa_erase(&port->lsr->ports, port->ifindex);
	if (port->space)
		xa_erase(&port->lsr->spaces, port->space);
	hlist_del_rcu(&port->hash);
	WRITE_ONCE(port->dev, NULL);
}

void port_put(struct port *port)
{
	if (!port || --port->users)
		return;
	port_unlink(port);
	call_rcu(&port->rcu, port_free);
}

bool port_is_configured(const struct port *port)
{
	return port && port_conf(port) != &port->lsr->blank_conf;
}

/* The first port with settings whose index is at least *@ifindex, which is set to that index. */
struct port *port_next_configured(struct lsr *lsr, unsigned long *ifindex)
{
	struct port *port = xa_find(&lsr->ports, ifindex, ULONG_MAX, XA_PRESENT);

	while (port && !port_is_configured(port))
		port = xa_find_after(&lsr->ports, ifindex, ULONG_MAX, XA_PRESENT);
	return port;
}

/* The hooks pass every packet untouched until settings with a role are published. */
static int port_enable(struct port *port)
{
	int err = loops_get(port->lsr);

	if (err)
		return err;
	err = hook_attach(&port->egress, port->dev, NF_NETDEV_EGRESS, HOOK_PRIO_EGRESS,
			  shortcut_egress, port);
	if (err)
		goto put_loops;
	err = hook_attach(&port->ingress, port->dev, NF_NETDEV_INGRESS, HOOK_PRIO_INGRESS,
			  shortcut_ingress, port);
	if (err)
		goto detach_egress;
	WRITE_ONCE(port->hooks, HOOKS_LINK);
	return 0;

detach_egress:
	hook_detach(&port->egress);
put_loops:
	loops_put(port->lsr);
	return err;
}

static void port_disable(struct port *port)
{
	WRITE_ONCE(port->hooks, HOOKS_NONE);
	hook_detach(&port->ingress);
	hook_detach(&port->egress);
	loops_put(port->lsr);
}

/* Swaps the settings, and lets go of what only the old ones needed. */
static void port_publish(struct port *port, struct port_conf *conf)
{
	struct port_conf *old = rcu_replace_pointer(port->conf, conf, lockdep_rtnl_is_held());

	if (old->role && !conf->role)
		port_disable(port);
	if (old->has_pcp && !conf->has_pcp)
		tagger_put(port->tagger);
	/* Any user beside the settings is a next hop, which is dead for good without the device. */
	if (old->map != conf->map && port->dev && port->users > 1)
		ilm_rechoose(port->lsr, conf->map);

	if (old != &port->lsr->blank_conf) {
		map_put(old->map);
		meter_put(old->meter);
		kfree_rcu(old, rcu);
	}
}

/* Takes what new settings need, other than the port. */
static int port_prepare(struct port *port, const struct port_conf *conf)
{
	const struct port_conf *old = port_conf(port);
	bool new_pcp = conf->has_pcp && !old->has_pcp;
	int err = 0;

	if (new_pcp) {
		port->tagger = tagger_get(port->dev);
		if (IS_ERR(port->tagger))
			return PTR_ERR(port->tagger);
	}
	if (conf->role && !old->role)
		err = port_enable(port);
	if (err && new_pcp)
		tagger_put(port->tagger);
	return err;
}

/* Gives the device a copy of @settings, and returns its port. On failure nothing has changed. */
struct port *port_configure(struct lsr *lsr, struct net_device *dev,
			    const struct port_conf *settings)
{
	struct port_conf *conf = kmemdup(settings, sizeof(*conf), GFP_KERNEL_ACCOUNT);
	struct port *port = port_get(lsr, dev);
	int err = -ENOMEM;

	if (conf && port) {
		port_conf_derive(conf);
		err = port_prepare(port, conf);
	}
	if (err) {
		port_put(port);
		kfree(conf);
		return ERR_PTR(err);
	}

	/* The earlier settings were a user already. */
	if (port_is_configured(port))
		port_put(port);
	map_get(conf->map);
	meter_get(conf->meter);
	port_publish(port, conf);
	return port;
}

/* This may free the port. */
void port_unconfigure(struct port *port)
{
	if (!port_is_configured(port))
		return;
	port_publish(port, &port->lsr->blank_conf);
	port_put(port);
}

/* The device is being deleted or moved away. The caller, and any next hop, keep the empty port. */
void port_dev_left(struct port *port)
{
	loop_detach(port);
	port_unlink(port);
	port_unconfigure(port);
}
