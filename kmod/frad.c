// SPDX-License-Identifier: GPL-2.0
/*
 * DE on the kernel's generic-HDLC Frame Relay (RFC 3270 sections 3.4.3 and 3.5.3).
 *
 * A PVC device makes its Q.922 address after its egress hook, and does not tell which device it
 * then sends by. So every such device has a hook while it is up, which acts on the note alone.
 */
#include <linux/if_arp.h>

#include "frad.h"
#include "hooks.h"
#include "note.h"

#define Q922_LEN 2
#define Q922_DE BIT(1) /* in the second byte */

struct frad {
	struct list_head list;
	struct nf_hook_ops ops;
	struct rcu_head rcu;
};

/* Guarded by the RTNL. */
static LIST_HEAD(frads);

static unsigned int frad_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	if (note_wants_discard(skb) && !skb_shared(skb) && !skb_ensure_writable(skb, Q922_LEN))
		skb->data[1] |= Q922_DE;
	return NF_ACCEPT;
}

/* A device changes its type only while it is down. */
void frad_dev_up(struct net_device *dev)
{
	struct frad *frad;

	if (dev->type != ARPHRD_FRAD)
		return;
	frad = kzalloc(sizeof(*frad), GFP_KERNEL_ACCOUNT);
	if (frad &&
	    !hook_attach(&frad->ops, dev, NF_NETDEV_EGRESS, HOOK_PRIO_PCP, frad_hook, NULL)) {
		list_add(&frad->list, &frads);
		return;
	}
	kfree(frad);
	netdev_warn(dev, KBUILD_MODNAME " has no memory, and will not set DE here\n");
}

void frad_dev_down(const struct net_device *dev)
{
	struct frad *frad;

	list_for_each_entry(frad, &frads, list) {
		if (frad->ops.dev != dev)
			continue;
		hook_detach(&frad->ops);
		list_del(&frad->list);
		kfree_rcu(frad, rcu);
		return;
	}
}
