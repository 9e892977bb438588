/* SPDX-License-Identifier: GPL-2.0 */
/* The module's view of a network device: its settings, hooks and counters. */
#ifndef MPLSDS_PORT_H
#define MPLSDS_PORT_H

#include <linux/netdevice.h>
#include <linux/netfilter.h>

#include "counter.h"
#include "link.h"
#include "map.h"

struct meter;
struct tagger;

/* Beside a value in a table of struct port_conf: the user set this one. */
#define CONF_NAMED BIT(7)

/**
 * struct port_conf - one version of a device's settings; never changed once published
 * @map: the preconfigured mapping on this device
 * @meter: for what arrives, or NULL
 * @role: an &enum mplsds_role
 * @model: an &enum mplsds_model
 * @has_pcp: @pcp names a PHB, and the device is enabled
 * @dscp: by DSCP: its PHB
 * @pcp: by PHB: its 802.1p priority
 * @note: by PHB: the skb->tc_index of a packet that leaves
 * @priority: by PHB: its skb->priority
 * @rcu: to free it
 */
struct port_conf {
	struct exp_map *map;
	struct meter *meter;
	u8 role;
	u8 model;
	bool has_pcp;
	u8 dscp[DSCP_COUNT];
	u8 pcp[MPLSDS_PHB_COUNT];
	u16 note[MPLSDS_PHB_COUNT];
	u32 priority[MPLSDS_PHB_COUNT];
	struct rcu_head rcu;
};

enum port_hooks {
	HOOKS_NONE,
	HOOKS_LINK, /* an enabled device: ingress and egress */
	HOOKS_LOOP, /* lo or a VRF while any device is enabled: egress, see loop.c */
};

/**
 * struct port - a device that has settings or hooks, or that an LSP names
 * @hash: in &lsr.port_hash while @dev is set
 * @ifindex: the key there
 * @hooks: an &enum port_hooks
 * @space: the number of its own label space, or 0. A label-controlled link has no other.
 * @link: what such a link says of itself, and otherwise zeroes
 * @lsr: its namespace
 * @dev: NULL once the device has left, for good. No reference is held: the kernel waits for a grace
 *	period between NETDEV_UNREGISTER and freeing a device.
 * @conf: its settings, or &lsr.blank_conf
 * @rx: by PHB, what arrived
 * @tx: by PHB, what was handed to the device's queue
 * @users: next hops, LSPs in @space, the settings and HOOKS_LOOP each count one
 * @tagger: the hook on the real device, if &port_conf.has_pcp
 * @last_name: what @dev was called when it left
 * @ingress: its hook there
 * @egress: likewise
 * @rcu: to free it
 *
 * Written under the RTNL; packets read it under RCU.
 */
struct port {
	struct hlist_node hash;
	int ifindex;
	u8 hooks;
	u16 space;
	struct link_labels link;
	struct lsr *lsr;
	struct net_device *dev;
	struct port_conf __rcu *conf;
	struct counter __percpu *rx;
	struct counter __percpu *tx;
	unsigned int users;
	struct tagger *tagger;
	char last_name[IFNAMSIZ];
	struct nf_hook_ops ingress;
	struct nf_hook_ops egress;
	struct rcu_head rcu;
};

static inline const struct port_conf *port_conf(const struct port *port)
{
	return rcu_dereference_rtnl(port->conf);
}

static inline bool port_is_label_controlled(const struct port *port)
{
	return unlikely(port->link.min);
}

static inline enum mplsds_state dev_state(const struct net_device *dev)
{
	if (unlikely(!dev))
		return MPLSDS_STATE_DEV_GONE;
	if (unlikely(!netif_running(dev)))
		return MPLSDS_STATE_DEV_DOWN;
	if (unlikely(!netif_carrier_ok(dev)))
		return MPLSDS_STATE_NO_CARRIER;
	return MPLSDS_STATE_UP;
}

static inline enum mplsds_state port_state(const struct port *port)
{
	return dev_state(READ_ONCE(port->dev));
}

/* A device that sends packets back into this router. */
static inline bool dev_is_loop(const struct net_device *dev)
{
	return dev->flags & IFF_LOOPBACK || netif_is_l3_master(dev);
}

void port_conf_init(struct port_conf *conf, struct exp_map *map);
struct port *port_get(struct lsr *lsr, struct net_device *dev);
int port_make_space(struct port *port);
void port_put(struct port *port);
bool port_is_configured(const struct port *port);
struct port *port_next_configured(struct lsr *lsr, unsigned long *ifindex);
struct port *port_configure(struct lsr *lsr, struct net_device *dev,
			    const struct port_conf *settings);
void port_unconfigure(struct port *port);
void port_dev_left(struct port *port);

#endif /* MPLSDS_PORT_H */
