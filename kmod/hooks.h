/* SPDX-License-Identifier: GPL-2.0 */
/* The netfilter netdev hooks. */
#ifndef MPLSDS_HOOKS_H
#define MPLSDS_HOOKS_H

#include <linux/netdevice.h>
#include <linux/netfilter.h>

/*
 * The user's ingress rules see a packet before the module takes it. Their egress rules see it
 * finished, and have the last word on its priority. The PCP of an inner VLAN is written before
 * an outer VLAN's hook notes its own.
 */
#define HOOK_PRIO_INGRESS INT_MAX
#define HOOK_PRIO_PCP INT_MIN
#define HOOK_PRIO_EGRESS (INT_MIN + 1)

struct port;

/* What an enabled device's hooks do with a packet that takes no shortcut. */
unsigned int ingress_hook(struct port *port, struct sk_buff *skb);
unsigned int egress_hook(const struct port *port, struct sk_buff *skb);

static inline int hook_attach(struct nf_hook_ops *ops, struct net_device *dev, unsigned int hooknum,
			      int priority, nf_hookfn *hook, void *priv)
{
	int err;

	ops->hook = hook;
	ops->priv = priv;
	ops->dev = dev;
	ops->pf = NFPROTO_NETDEV;
	ops->hooknum = hooknum;
	ops->priority = priority;
	err = nf_register_net_hook(dev_net(dev), ops);
	if (err)
		ops->dev = NULL;
	return err;
}

/* The hook may go on running, and @ops being read, until a grace period has passed. */
static inline void hook_detach(struct nf_hook_ops *ops)
{
	if (ops->dev)
		nf_unregister_net_hook(dev_net(ops->dev), ops);
	ops->dev = NULL;
}

#endif /* MPLSDS_HOOKS_H */
