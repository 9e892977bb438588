// SPDX-License-Identifier: GPL-2.0
/*
 * Takes the packets of a flow off their route, and into the flow's LSP.
 *
 * This is the last of the POST_ROUTING hooks. By then a packet, forwarded or local, has a route,
 * has counted its hop and has passed the user's rules, and it is still plain IP whatever the route
 * would do with it. One that is taken goes on as if a route had pushed the label into mplsds0.
 */
#include <linux/bpf-cgroup.h>
#include <net/inet_ecn.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/l3mdev.h>
#include <net/route.h>
#include <net/xfrm.h>

#include "ilm.h"
#include "label.h"
#include "nhlfe.h"
#include "note.h"

static bool dev_in_vrf(const struct net_device *dev)
{
	return dev && (netif_is_l3_master(dev) || netif_is_l3_slave(dev));
}

/* A tunnel's outer packet has the tunnel as its way in, and is not in the tunnel's VRF. */
static bool comes_from_vrf(const struct sk_buff *skb, const struct nf_hook_state *state)
{
	bool forwarded = state->pf == NFPROTO_IPV4 ? IPCB(skb)->flags & IPSKB_FORWARDED :
						     IP6CB(skb)->flags & IP6SKB_FORWARDED;

	return dev_in_vrf(state->in) && (forwarded || netif_is_l3_master(state->in));
}

/* A VRF's addresses are its own, whatever device its route leads to. */
static bool is_in_vrf(const struct sk_buff *skb, const struct nf_hook_state *state)
{
	int bound = state->sk ? READ_ONCE(state->sk->sk_bound_dev_if) : 0;

	return comes_from_vrf(skb, state) || dev_in_vrf(state->out) ||
	       (bound && dev_in_vrf(dev_get_by_index_rcu(state->net, bound)));
}

/* Whether the kernel is about to fragment what a head end must not: its own, or what it joined. */
static bool needs_kernel_fragments(struct sk_buff *skb, const struct nf_hook_state *state)
{
	bool ipv4 = state->pf == NFPROTO_IPV4;

	if (ipv4 && !(ip_hdr(skb)->frag_off & htons(IP_DF)))
		return false;
	if (ipv4 ? IPCB(skb)->frag_max_size : IP6CB(skb)->frag_max_size)
		return true;
	return !skb_is_gso(skb) &&
	       skb->len > (ipv4 ? ip_skb_dst_mtu(state->sk, skb) : ip6_skb_dst_mtu(skb));
}

/* It comes by again once it is protected, unless that is left to a device, which wants IP. */
static bool awaits_ipsec(struct sk_buff *skb)
{
	const struct xfrm_offload *offload = xfrm_offload(skb);

	return dst_xfrm(skb_dst(skb)) || (offload && !(offload->flags & (XFRM_GRO | CRYPTO_DONE)));
}

static bool may_steer(struct sk_buff *skb, const struct nf_hook_state *state)
{
	/* br_netfilter shows this hook frames that are bridged, on their way to a port. */
	if (!skb_valid_dst(skb) || skb->dev != state->out)
		return false;
	if (awaits_ipsec(skb) || packet_is_ndisc(skb, state->net))
		return false;
	/* A tunnel has wrapped what the module sent, so steering it could make a loop. */
	if (note_kind(skb) == NOTE_DONE && priority_is_ours(skb))
		return false;
	if (state->pf == NFPROTO_IPV4 && skb_rtable(skb)->rt_type != RTN_UNICAST)
		return false;
	return !dev_is_loop(state->out) && !is_in_vrf(skb, state) &&
	       !needs_kernel_fragments(skb, state);
}

static bool bucket_admits(struct flow_bucket *bucket, unsigned int need, unsigned int cost)
{
	enum tcm_colour colour;

	spin_lock(&bucket->lock);
	colour = tcm_mark(&bucket->tcm, ktime_get_ns(), TCM_GREEN, need, cost);
	spin_unlock(&bucket->lock);
	return colour == TCM_GREEN;
}

/* The packet's own PHB, as at any head end, unless the flow gives it @phb. */
static void classify(const struct sk_buff *skb, struct packet *pkt, u8 phb)
{
	pkt->ce = INET_ECN_is_ce(ip_dsfield(skb->data));
	if (phb != PHB_NONE)
		pkt->phb = phb;
	else if (note_read(skb, pkt) == NOTE_NONE || !pkt->keep_phb)
		pkt->phb = payload_phb(skb, 0, &pkt->lsr->blank_conf);
}

/* Polices and counts the packet. Returns its LSP, or NULL with the event in @why. */
static struct lsp *flow_admit(struct flow *flow, struct sk_buff *skb, struct packet *pkt,
			      enum mplsds_counter *why)
{
	unsigned int need, cost = meter_cost(skb, pkt, &need);
	struct counter_sum *sum = &flow->steered;
	struct lsp *lsp;

	spin_lock(&flow->lock);
	lsp = ilm_lookup(pkt->lsr, flow->label);
	if (unlikely(!lsp || !lsp->local)) {
		spin_unlock(&flow->lock);
		*why = MPLSDS_EVENT_FLOW_NO_LSP;
		return NULL;
	}
	if (!flow->bucket || bucket_admits(flow->bucket, need, cost)) {
		classify(skb, pkt, flow->phb);
	} else {
		*why = MPLSDS_EVENT_FLOW_EXCESS;
		sum = &flow->excess;
		lsp = NULL;
	}
	sum->packets += pkt->segs;
	sum->bytes += cost;
	spin_unlock(&flow->lock);
	return lsp;
}

/* RFC 2212: what does not conform is best effort. The DSCP tells the next routers so too. */
static unsigned int demote(struct sk_buff *skb, const struct packet *pkt)
{
	enum mplsds_counter drop = payload_set_dscp(skb, 0, 0);

	note_clear(skb);
	skb->priority = TC_PRIO_BESTEFFORT;
	return drop ? packet_drop(pkt, drop) : NF_ACCEPT;
}

/* Does what the kernel's push and head_forward() would. */
static enum mplsds_counter push_and_forward(struct sk_buff *skb, struct packet *pkt,
					    const struct lsp *lsp)
{
	if (unlikely(skb_cow_head(skb, MPLS_HLEN)))
		return MPLSDS_DROP_NO_MEMORY;
	pkt->ttl = ttl_is_uniform(pkt->lsr, MPLSDS_TTL_DEFAULT) ? payload_ttl(skb, 0) :
								  ttl_of_pipe(pkt->lsr);
	skb_set_inner_protocol(skb, skb->protocol);
	skb_reset_inner_network_header(skb);
	*(__be32 *)__skb_push(skb, MPLS_HLEN) = htonl(lsp->key << MPLS_LS_LABEL_SHIFT |
						      MPLS_LS_S_MASK | pkt->ttl);
	skb_reset_network_header(skb);
	skb->protocol = htons(ETH_P_MPLS_UC);

	pkt->len = skb->len;
	pkt->depth = 1;
	pkt->written = 1;
	return lsp_admit(lsp, skb, pkt) ?: nhlfe_forward(skb, pkt, lsp, pkt->phb);
}

static void lsp_drop(struct sk_buff *skb, const struct packet *pkt, struct lsp *lsp,
		     enum mplsds_counter reason)
{
	atomic_long_add(pkt->segs, &lsp->drops);
	packet_drop(pkt, reason);
	kfree_skb(skb);
}

/* Consumes the packet. */
static void lsp_enter(struct sk_buff *skb, struct packet *pkt, struct lsp *lsp)
{
	enum mplsds_counter drop = push_and_forward(skb, pkt, lsp);

	if (unlikely(drop))
		lsp_drop(skb, pkt, lsp, drop);
}

/* An skb has one set of inner headers, which labels need, so a tunnel's offloads are done first. */
static noinline void lsp_enter_wrapped(struct sk_buff *skb, const struct packet *pkt,
				       struct lsp *lsp)
{
	struct sk_buff *segs = skb_is_gso(skb) ? skb_gso_segment(skb, 0) : skb, *next;

	if (IS_ERR_OR_NULL(segs)) {
		lsp_drop(skb, pkt, lsp, MPLSDS_DROP_OFFLOAD);
		return;
	}
	if (segs != skb)
		consume_skb(skb);
	skb_list_walk_safe(segs, skb, next) {
		struct packet one = *pkt;

		one.segs = 1;
		skb_mark_not_on_list(skb);
		skb->encapsulation = 0;
		if (skb->ip_summed == CHECKSUM_PARTIAL && skb_checksum_help(skb))
			lsp_drop(skb, &one, lsp, MPLSDS_DROP_OFFLOAD);
		else
			lsp_enter(skb, &one, lsp);
	}
}

/*
 * Does what would have followed this hook. Conntrack confirms a connection at the same, last,
 * priority, and so may come before or after. Then a socket's cgroup has its say.
 *
 * Returns whether the packet has passed. If not, @verdict is this hook's: it has done nothing, and
 * accepts, if it has just been taken away.
 */
static bool run_the_rest(struct sk_buff *skb, const struct nf_hook_state *state,
			 const struct lsr *lsr, unsigned int *verdict)
{
	const struct netns_nf *nf = &state->net->nf;
	const struct nf_hook_entries *hooks;
	struct nf_hook_state rest = *state;
	struct sock *sk __maybe_unused = state->sk;
	unsigned int i = 0;
	int ret;

	*verdict = NF_ACCEPT;
	hooks = state->pf == NFPROTO_IPV4 ? rcu_dereference(nf->hooks_ipv4[NF_INET_POST_ROUTING]) :
					    rcu_dereference(nf->hooks_ipv6[NF_INET_POST_ROUTING]);
	do {
		if (unlikely(!hooks || i == hooks->num_hook_entries))
			return false;
	} while (hooks->hooks[i++].priv != &lsr->flows);

	*verdict = NF_STOLEN;
	if (i < hooks->num_hook_entries && nf_hook_slow(skb, &rest, hooks, i) != 1)
		return false;

	*verdict = NF_DROP;
	ret = BPF_CGROUP_RUN_PROG_INET_EGRESS(sk, skb);
	return ret == NET_XMIT_SUCCESS || ret == NET_XMIT_CN;
}

static unsigned int steer(struct lsr *lsr, struct flow *flow, struct sk_buff *skb,
			  const struct nf_hook_state *state)
{
	enum mplsds_counter why;
	unsigned int verdict;
	struct packet pkt;
	struct lsp *lsp;

	packet_init(&pkt, lsr, skb, 0);
	lsp = flow_admit(flow, skb, &pkt, &why);
	if (unlikely(!lsp)) {
		lsr_count(lsr, why, pkt.segs);
		return why == MPLSDS_EVENT_FLOW_EXCESS ? demote(skb, &pkt) : NF_ACCEPT;
	}
	if (unlikely(!run_the_rest(skb, state, lsr, &verdict)))
		return verdict;
	if (unlikely(skb->encapsulation))
		lsp_enter_wrapped(skb, &pkt, lsp);
	else
		lsp_enter(skb, &pkt, lsp);
	return NF_STOLEN;
}

/* A local packet comes with bottom halves enabled. */
static unsigned int steer_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	struct flow_table *table = priv;
	struct flow *flow = flow_match(table, skb, state->pf);
	unsigned int verdict;

	if (!flow || unlikely(!may_steer(skb, state)))
		return NF_ACCEPT;
	rcu_read_lock_bh();
	verdict = steer(container_of(table, struct lsr, flows), flow, skb, state);
	rcu_read_unlock_bh();
	return verdict;
}

int steer_attach(struct lsr *lsr)
{
	struct nf_hook_ops *ops = lsr->flows.hooks;
	unsigned int i;
	int err;

	for (i = 0; i < ARRAY_SIZE(lsr->flows.hooks); i++) {
		ops[i].hook = steer_hook;
		ops[i].priv = &lsr->flows;
		ops[i].pf = i ? NFPROTO_IPV6 : NFPROTO_IPV4;
		ops[i].hooknum = NF_INET_POST_ROUTING;
		ops[i].priority = INT_MAX;
	}
	err = nf_register_net_hooks(lsr->net, ops, i);
	/* One of the two may have run, and a router made for this request is freed next. */
	if (err)
		synchronize_net();
	return err;
}

/* The hooks may go on running until a grace period has passed. */
void steer_detach(struct lsr *lsr)
{
	nf_unregister_net_hooks(lsr->net, lsr->flows.hooks, ARRAY_SIZE(lsr->flows.hooks));
}
