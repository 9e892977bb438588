/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the module needs of the kernel, and all that differs between kernel versions. Kbuild puts
 * this before everything else in each file.
 */
#ifndef MPLSDS_COMPAT_H
#define MPLSDS_COMPAT_H

/* Stable kernels took this rename at various points, so make it at the declaration. */
#define netns_local netns_immutable

#include <linux/netdevice.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "mplsds needs Linux 6.1 or later"
#endif

#if !IS_ENABLED(CONFIG_NETFILTER_INGRESS) || !IS_ENABLED(CONFIG_NETFILTER_EGRESS) || \
	!IS_ENABLED(CONFIG_NET_SCHED) || !IS_ENABLED(CONFIG_MPLS) || !IS_ENABLED(CONFIG_IPV6)
#error "mplsds needs CONFIG_NETFILTER_INGRESS, NETFILTER_EGRESS, NET_SCHED, MPLS and IPV6"
#endif

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 4, 10)
#include <net/gso.h>
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0)
#define genl_split_ops genl_ops
#endif

/* A netlink policy's pointer to a range became const in 6.7. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 7, 0)
#define nla_range_const
#else
#define nla_range_const const
#endif

#ifndef kvfree_rcu_mightsleep
#define kvfree_rcu_mightsleep(ptr) kvfree_rcu(ptr)
#endif

/* A device that takes no transmit lock and cannot leave its namespace. */
static inline void netdev_set_lockless_local(struct net_device *dev)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)
	dev->features |= NETIF_F_LLTX | NETIF_F_NETNS_LOCAL;
#else
	dev->lltx = true;
	dev->netns_immutable = true;
#endif
}

#endif /* MPLSDS_COMPAT_H */
