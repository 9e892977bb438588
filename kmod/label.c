// SPDX-License-Identifier: GPL-2.0
/*
 * Walks down a received stack for as long as this router is the egress of its labels. It ends at a
 * label that one of the module's LSPs forwards, at one that is the kernel's, or at the payload.
 * skb->data is at the stack, and no entry is taken off until the packet's fate is known.
 */
#include "icmp.h"
#include "ilm.h"
#include "label.h"
#include "nhlfe.h"
#include "note.h"
#include "payload.h"
#include "pop.h"
#include "switch.h"
#include "xmit.h"

/* Takes off the popped entries, and leaves a frame that looks as if it had arrived without them. */
static enum mplsds_counter stack_strip(struct sk_buff *skb, const struct packet *pkt, __be16 proto)
{
	unsigned int len = pkt->top * MPLS_HLEN;

	if (skb_cow_head(skb, 0))
		return MPLSDS_DROP_NO_MEMORY;
	skb_forward_csum(skb);

	if (skb_mac_header_was_set(skb) && skb_mac_header(skb) + skb->mac_len == skb->data) {
		if (skb->mac_len >= ETH_HLEN &&
		    (skb->dev->type == ARPHRD_ETHER || skb->dev->type == ARPHRD_LOOPBACK))
			((__be16 *)skb->data)[-1] = proto;
		memmove(skb_mac_header(skb) + len, skb_mac_header(skb), skb->mac_len);
		skb->mac_header += len;
	}
	__skb_pull(skb, len);
	skb_reset_network_header(skb);
	skb->protocol = proto;
	return MPLSDS_NOT_DROPPED;
}

/* The entry at &packet.top is not the module's. The egress hook takes over from the note. */
static __always_inline enum mplsds_counter to_kernel(struct sk_buff *skb, struct packet *pkt,
						     struct meter *meter)
{
	enum mplsds_counter drop = MPLSDS_NOT_DROPPED;

	if (unlikely(pkt->ttl <= 1))
		return MPLSDS_DROP_TTL_EXPIRED;
	if (unlikely(meter))
		drop = meter_apply(meter, skb, pkt);
	if (unlikely(pkt->top) && !drop) {
		drop = stack_strip(skb, pkt, htons(ETH_P_MPLS_UC));
		if (!drop)
			lse_update(stack_at(skb, 0), MPLS_LS_TTL_MASK, pkt->ttl);
	}
	note_labelled(skb, pkt);
	return drop;
}

/* The device's meter, for IP that came under explicit null alone. */
static enum mplsds_counter meter_popped(struct sk_buff *skb, struct packet *pkt,
					const struct port_conf *conf)
{
	enum mplsds_counter drop;
	u8 incoming;

	if (!pkt->keep_phb)
		pkt->phb = payload_phb(skb, pkt->depth * MPLS_HLEN, conf);
	incoming = pkt->phb;
	drop = meter_apply(conf->meter, skb, pkt);
	if (!pkt->keep_phb && pkt->phb != incoming)
		pkt->unmetered_phb = incoming;
	return drop;
}

/*
 * The last label, @label, is popped. IP goes on to the kernel as from the incoming device, which
 * counts the hop if it forwards. Or it is sent through @vrf, which does not count it, and consumed.
 */
static enum mplsds_counter to_ip(struct sk_buff *skb, struct packet *pkt, u32 label,
				 struct net_device *vrf)
{
	unsigned int offset = pkt->depth * MPLS_HLEN;
	__be16 proto = payload_check(skb, offset);
	enum mplsds_counter drop;
	u8 ttl;

	if (!proto || (label == MPLS_LABEL_IPV4NULL && proto != htons(ETH_P_IP)) ||
	    (label == MPLS_LABEL_IPV6NULL && proto != htons(ETH_P_IPV6)))
		return MPLSDS_DROP_BAD_PAYLOAD;

	ttl = pkt->keep_ttl ? pkt->ttl : payload_ttl(skb, offset);
	if (ttl <= 1 && payload_is_forwarded(skb, offset, vrf ?: skb->dev))
		return MPLSDS_DROP_TTL_EXPIRED;
	/* Only for RFC 5082 is it worth a lookup to spare a local packet this hop. */
	if (vrf && ttl > 1 && (ttl < U8_MAX || payload_is_forwarded(skb, offset, vrf)))
		ttl--;

	drop = ttl == payload_ttl(skb, offset) ? 0 : payload_set_ttl(skb, offset, ttl);
	drop = drop ?: pop_expose_ip(skb, offset, pkt);
	drop = drop ?: stack_strip(skb, pkt, proto);
	note_popped(skb, pkt);
	if (drop || !vrf)
		return drop;

	drop = skb_cow_head(skb, LL_RESERVED_SPACE(vrf)) ? MPLSDS_DROP_NO_MEMORY :
							   xmit_prepare(skb);
	if (!drop) {
		skb_dst_drop(skb);
		skb->dev = vrf;
		neigh_xmit(NEIGH_LINK_TABLE, vrf, vrf->dev_addr, skb);
	}
	return drop;
}

/* A device's own label space has the @outermost label of what arrives there. */
static __always_inline struct lsp *label_lookup(const struct packet *pkt, u32 label, bool outermost)
{
	struct lsp *lsp;

	if (unlikely(pkt->edge))
		return NULL;
	if (outermost) {
		lsp = ilm_lookup_own(pkt->in, label);
		if (lsp || port_is_label_controlled(pkt->in))
			return lsp;
	}
	lsp = ilm_lookup(pkt->lsr, label);
	if (lsp && unlikely(lsp->local)) {
		lsr_count(pkt->lsr, MPLSDS_EVENT_LOCAL_LABEL, pkt->segs);
		return NULL;
	}
	return lsp;
}

/* Returns the VRF of @lsp, or NULL if it is down. */
static struct net_device *lsp_vrf(const struct lsp *lsp)
{
	struct net_device *vrf = READ_ONCE(lsp->nh[0].port->dev);

	return dev_state(vrf) == MPLSDS_STATE_UP ? vrf : NULL;
}

static noinline unsigned int label_drop(struct sk_buff *skb, const struct packet *pkt,
					struct lsp *lsp, struct net_device *vrf,
					enum mplsds_counter reason)
{
	if (reason == MPLSDS_DROP_TTL_EXPIRED && !pkt->edge)
		icmp_expired(skb, pkt, vrf);
	if (lsp)
		atomic_long_add(pkt->segs, &lsp->drops);
	return packet_drop(pkt, reason);
}

/**
 * label_input() - act on a received label stack
 * @skb: not shared, with its stack parsed
 * @pkt: its state
 * @conf: the settings of the device that it came in on
 * @from_link: it has just arrived, and does not come out of a kernel pop
 *
 * Return: a netfilter verdict. An accepted packet may have lost labels.
 */
unsigned int label_input(struct sk_buff *skb, struct packet *pkt, const struct port_conf *conf,
			 bool from_link)
{
	struct meter *meter = from_link ? conf->meter : NULL;
	struct net_device *vrf = NULL;
	enum mplsds_counter drop;
	struct lsp *lsp;
	bool outermost;
	u32 lse, label;
	u8 incoming;

	do {
		lse = ntohl(stack_at(skb, 0)[pkt->top]);
		label = lse_label(lse);
		outermost = from_link && !pkt->top;
		lsp = label_lookup(pkt, label, outermost);
		if (outermost && port_is_label_controlled(pkt->in) && (!lsp || lsp->switched)) {
			drop = lsp ? switch_forward(skb, pkt, lsp) : MPLSDS_DROP_NO_LSP;
			if (drop)
				goto drop;
			return NF_STOLEN;
		}

		packet_classify(pkt, lsp && lsp->map ? lsp->map : conf->map, lse);
		if (likely(!pkt->keep_ttl))
			pkt->ttl = lse_ttl(lse);
		if (likely(outermost))
			counter_add(pkt->in->rx + pkt->phb, pkt->segs, pkt->len);

		/* A VRF takes IP alone, which may still be under explicit null (RFC 4182). */
		drop = MPLSDS_DROP_BAD_PAYLOAD;
		if (unlikely(vrf) && !label_is_null(label))
			goto drop;

		if (lsp) {
			meter = NULL;
			incoming = pkt->phb;
			drop = lsp_admit(lsp, skb, pkt);
			if (unlikely(drop))
				goto drop;
			if (likely(lsp->op <= LSP_POP_VIA)) {
				drop = nhlfe_forward(skb, pkt, lsp, incoming);
				if (unlikely(drop))
					goto drop;
				return NF_STOLEN;
			}
			if (lsp->op == LSP_POP_VRF) {
				vrf = lsp_vrf(lsp);
				drop = MPLSDS_DROP_LINK_DOWN;
				if (!vrf)
					goto drop;
			}
		} else if (likely(label >= MPLS_LABEL_FIRST_UNRESERVED) ||
			   (label_is_null(label) && pkt->edge)) {
			drop = to_kernel(skb, pkt, meter);
			if (unlikely(drop))
				goto drop;
			return NF_ACCEPT;
		} else if (!label_is_null(label)) {
			drop = MPLSDS_DROP_RESERVED_LABEL;
			goto drop;
		}

		drop = MPLSDS_DROP_TTL_EXPIRED;
		if (!pkt->ttl)
			goto drop;
		pop_at_egress(pkt, lsp ? lsp->model : pkt->model);
		pkt->keep_ttl = ttl_is_uniform(pkt->lsr, lsp ? lsp->ttl : MPLSDS_TTL_DEFAULT);
	} while (++pkt->top < pkt->depth);

	drop = unlikely(meter) ? meter_popped(skb, pkt, conf) : MPLSDS_NOT_DROPPED;
	drop = drop ?: to_ip(skb, pkt, label, vrf);
	if (!drop)
		return vrf ? NF_STOLEN : NF_ACCEPT;
drop:
	return label_drop(skb, pkt, lsp, vrf, drop);
}
