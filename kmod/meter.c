// SPDX-License-Identifier: GPL-2.0
#include "choice.h"
#include "meter.h"
#include "packet.h"
#include "payload.h"

static u8 phb_demote(u8 phb)
{
	u8 precedence = phb_table[phb].precedence;

	if (!precedence)
		return MPLSDS_PHB_DF;
	return precedence < 3 ? phb + 1 : phb;
}

/* Returns the cost of a packet to tcm_mark(), and sets its @need. */
unsigned int meter_cost(struct sk_buff *skb, const struct packet *pkt, unsigned int *need)
{
	unsigned int offset = pkt->depth * MPLS_HLEN, header, len;

	/* This cuts off the padding of a short frame: the markers count bytes of IP. */
	if (skb->len <= ETH_ZLEN - ETH_HLEN)
		payload_check(skb, offset);
	len = skb->len - offset;
	*need = len;
	if (!skb_is_gso(skb))
		return len;

	header = payload_segment_header(skb, offset);
	*need = min(len, header + skb_shinfo(skb)->gso_size);
	return len + (pkt->segs - 1) * header;
}

/* Turns the incoming PHB in @pkt into the outgoing one. skb->data is at the network header. */
enum mplsds_counter meter_apply(struct meter *meter, struct sk_buff *skb, struct packet *pkt)
{
	u8 precedence = phb_table[pkt->phb].precedence, action, phb;
	unsigned int need, cost = meter_cost(skb, pkt, &need);
	enum tcm_colour colour = TCM_GREEN;

	spin_lock(&meter->lock);
	if (meter->conf.aware && precedence)
		colour = TCM_GREEN + precedence - 1;
	colour = tcm_mark(&meter->tcm, ktime_get_ns(), colour, need, cost);
	meter->seen[colour].packets += pkt->segs;
	meter->seen[colour].bytes += cost;
	action = meter->conf.action[colour];
	phb = meter->conf.phb[colour];
	spin_unlock(&meter->lock);

	switch (action) {
	case MPLSDS_ACTION_DROP:
		return MPLSDS_DROP_METER;
	case MPLSDS_ACTION_DEMOTE:
		pkt->phb = phb_demote(pkt->phb);
		break;
	case MPLSDS_ACTION_ECN:
		pkt->ce = true;
		break;
	case MPLSDS_ACTION_REMARK:
		pkt->phb = phb;
		break;
	}
	return MPLSDS_NOT_DROPPED;
}

/*
 * The LSP's own meter, and then that of the NHLFE which the packet is to take. A new PSC may pick
 * another NHLFE, whose meter then has its turn. No NHLFE has two.
 */
enum mplsds_counter meter_apply_lsp(const struct lsp *lsp, struct sk_buff *skb, struct packet *pkt)
{
	enum mplsds_counter drop = MPLSDS_NOT_DROPPED;
	const struct nhlfe *nh;
	u8 psc = PSC_NONE;
	u64 met = 0;

	if (lsp->meter)
		drop = meter_apply(lsp->meter, skb, pkt);
	while (lsp->policed && !drop && psc != phb_psc(pkt->phb)) {
		psc = phb_psc(pkt->phb);
		nh = choice_lookup(lsp, psc, skb, pkt);
		if (!nh || !nhlfe_meter(lsp, nh) || met & BIT_ULL(nh - lsp->nh))
			break;
		met |= BIT_ULL(nh - lsp->nh);
		drop = meter_apply(nhlfe_meter(lsp, nh), skb, pkt);
	}
	return drop;
}

static struct meter *named_to_meter(struct named *named)
{
	return named ? container_of(named, struct meter, named) : NULL;
}

struct meter *meter_find(struct lsr *lsr, const char *name)
{
	return named_to_meter(registry_find(&lsr->meters, name));
}

struct meter *meter_next(struct lsr *lsr, unsigned long *id)
{
	return named_to_meter(registry_next(&lsr->meters, id));
}

static struct meter *meter_create(struct lsr *lsr, const char *name)
{
	struct meter *meter = kzalloc(sizeof(*meter), GFP_KERNEL_ACCOUNT);
	int err;

	if (!meter)
		return ERR_PTR(-ENOMEM);
	spin_lock_init(&meter->lock);
	err = registry_add(&lsr->meters, &meter->named, name);
	if (err) {
		kfree(meter);
		return ERR_PTR(err);
	}
	return meter;
}

struct meter *meter_set(struct lsr *lsr, const char *name, const struct meter_conf *conf)
{
	struct meter *meter = meter_find(lsr, name) ?: meter_create(lsr, name);

	if (IS_ERR(meter))
		return meter;

	spin_lock_bh(&meter->lock);
	if (memcmp(&meter->tcm.params, &conf->params, sizeof(conf->params)))
		tcm_init(&meter->tcm, &conf->params, ktime_get_ns());
	meter->conf = *conf;
	spin_unlock_bh(&meter->lock);
	return meter;
}

/* The meter has no users. */
void meter_delete(struct lsr *lsr, struct meter *meter)
{
	registry_remove(&lsr->meters, &meter->named);
	kfree_rcu(meter, rcu);
}

void meter_read(struct meter *meter, struct counter_sum seen[TCM_COLOURS])
{
	spin_lock_bh(&meter->lock);
	memcpy(seen, meter->seen, sizeof(meter->seen));
	spin_unlock_bh(&meter->lock);
}
