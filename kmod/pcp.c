// SPDX-License-Identifier: GPL-2.0
/*
 * The PHB in the VLAN tag (RFC 3270 sections 3.4.4 and 3.5.4).
 *
 * A VLAN device makes its tag after its egress hook, from skb->priority, which knows the PSC but
 * not the drop precedence. So that hook only notes the PCP, and a tagger, a hook on the real device
 * that all its VLANs share, writes it. The real device may be in another namespace, and can move
 * while its VLANs stay.
 */
#include <linux/if_vlan.h>

#include "hooks.h"
#include "note.h"
#include "pcp.h"

/**
 * struct tagger - the hook on a real device
 * @list: in taggers
 * @dev: the real device; each VLAN among @users holds it
 * @users: the VLANs on it with a PCP table
 * @ops: the hook, detached while @dev is between namespaces or going away
 * @rcu: to free it
 */
struct tagger {
	struct list_head list;
	struct net_device *dev;
	unsigned int users;
	struct nf_hook_ops ops;
	struct rcu_head rcu;
};

/* Guarded by the RTNL, like every tagger. */
static LIST_HEAD(taggers);

static unsigned int tagger_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	u16 pcp = FIELD_GET(NOTE_PCP, skb->tc_index) << VLAN_PRIO_SHIFT;
	struct vlan_ethhdr *frame;

	if (note_kind(skb) != NOTE_DONE || !(skb->tc_index & NOTE_WANT_PCP) ||
	    !priority_is_ours(skb))
		return NF_ACCEPT;
	skb->tc_index &= ~(NOTE_WANT_PCP | NOTE_PCP);

	if (skb_vlan_tag_present(skb)) {
		skb->vlan_tci = (skb->vlan_tci & ~VLAN_PRIO_MASK) | pcp;
		return NF_ACCEPT;
	}
	/* Without reorder_hdr the tag is in the frame. If that cannot be written, it stays. */
	if (skb_shared(skb) || skb_ensure_writable(skb, VLAN_ETH_HLEN))
		return NF_ACCEPT;
	frame = (struct vlan_ethhdr *)skb->data;
	if (eth_type_vlan(frame->h_vlan_proto))
		frame->h_vlan_TCI = (frame->h_vlan_TCI & ~htons(VLAN_PRIO_MASK)) | htons(pcp);
	return NF_ACCEPT;
}

static struct tagger *tagger_find(const struct net_device *dev)
{
	struct tagger *tagger;

	list_for_each_entry(tagger, &taggers, list) {
		if (tagger->dev == dev)
			return tagger;
	}
	return NULL;
}

static int tagger_attach(struct tagger *tagger)
{
	return hook_attach(&tagger->ops, tagger->dev, NF_NETDEV_EGRESS, HOOK_PRIO_PCP, tagger_hook,
			   NULL);
}

struct tagger *tagger_get(const struct net_device *vlan)
{
	struct net_device *real = vlan_dev_priv(vlan)->real_dev;
	struct tagger *tagger = tagger_find(real);
	int err;

	if (!tagger) {
		tagger = kzalloc(sizeof(*tagger), GFP_KERNEL_ACCOUNT);
		if (!tagger)
			return ERR_PTR(-ENOMEM);
		tagger->dev = real;
		err = tagger_attach(tagger);
		if (err) {
			kfree(tagger);
			return ERR_PTR(err);
		}
		list_add(&tagger->list, &taggers);
	}
	tagger->users++;
	return tagger;
}

void tagger_put(struct tagger *tagger)
{
	if (--tagger->users)
		return;
	hook_detach(&tagger->ops);
	list_del(&tagger->list);
	kfree_rcu(tagger, rcu);
}

int tagger_dev_arrived(struct net_device *dev)
{
	struct tagger *tagger = tagger_find(dev);

	return tagger && !tagger->ops.dev ? tagger_attach(tagger) : 0;
}

void tagger_dev_left(const struct net_device *dev)
{
	struct tagger *tagger = tagger_find(dev);

	if (tagger)
		hook_detach(&tagger->ops);
}
