// SPDX-License-Identifier: GPL-2.0
/*
 * RFC 3032 section 2.3. The kernel's own ICMP cannot quote a label stack (RFC 4950), nor answer a
 * source that it has no route to, so the message is built here.
 */
#include <linux/icmpv6.h>
#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/dst_metadata.h>
#include <net/icmp.h>
#include <net/ip6_checksum.h>
#include <net/ip6_route.h>

#include "icmp.h"
#include "payload.h"

/* RFC 4884 section 5: what both old and new readers of an extension expect before it. */
#define QUOTE_BEFORE_EXTENSION 128
#define EXTENSION_VERSION 2
/* RFC 4950 section 7 */
#define OBJECT_CLASS_MPLS 1
#define OBJECT_TYPE_INCOMING_STACK 1

/* RFC 1812 section 4.3.2.3 */
#define ICMP4_MAX_SIZE 576
#define ICMP_TTL 255
#define ICMP_DSFIELD (phb_table[MPLSDS_PHB_CS6].dscp << DSFIELD_DSCP_SHIFT)

/**
 * struct report - an error to be sent
 * @skb: the packet that it is about
 * @pkt: that packet's state
 * @dev: gives the source address, and the VRF to look for a route in
 * @offset: of the packet's IP header
 * @kind: what happened
 * @mtu: for ICMP_TOO_BIG
 */
struct report {
	const struct sk_buff *skb;
	const struct packet *pkt;
	struct net_device *dev;
	unsigned int offset;
	enum icmp_kind kind;
	unsigned int mtu;
};

/* RFC 1812 section 4.3.2.7 */
static bool ipv4_may_answer(const struct report *r)
{
	const struct iphdr *iph = (const struct iphdr *)(r->skb->data + r->offset);
	u8 type;

	if (iph->frag_off & htons(IP_OFFSET) || ipv4_is_multicast(iph->daddr) ||
	    ipv4_is_lbcast(iph->daddr) || ipv4_is_zeronet(iph->saddr) ||
	    inet_addr_type_dev_table(dev_net(r->dev), r->dev, iph->saddr) != RTN_UNICAST ||
	    ipv4_is_loopback(iph->saddr))
		return false;
	if (iph->protocol != IPPROTO_ICMP)
		return true;
	return !skb_copy_bits(r->skb, r->offset + iph->ihl * 4, &type, 1) && !icmp_is_err(type);
}

/* RFC 4443 section 2.4 (e) */
static bool ipv6_may_answer(const struct report *r)
{
	const struct ipv6hdr *ip6h = (const struct ipv6hdr *)(r->skb->data + r->offset);
	int source = ipv6_addr_type(&ip6h->saddr), start;
	u8 type, nexthdr = ip6h->nexthdr;
	__be16 frag_off;

	if (!ipv6_mod_enabled() || !(source & IPV6_ADDR_UNICAST) ||
	    source & (IPV6_ADDR_LOOPBACK | IPV6_ADDR_LINKLOCAL) ||
	    (r->kind != ICMP_TOO_BIG && ipv6_addr_is_multicast(&ip6h->daddr)))
		return false;
	start = ipv6_skip_exthdr(r->skb, r->offset + sizeof(*ip6h), &nexthdr, &frag_off);
	if (start < 0 || frag_off & htons(IP6_OFFSET))
		return false;
	if (nexthdr != IPPROTO_ICMPV6)
		return true;
	return !skb_copy_bits(r->skb, start, &type, 1) && type & ICMPV6_INFOMSG_MASK;
}

static void put_extension(struct sk_buff *reply, const struct report *r)
{
	struct icmp_ext_hdr *ext = skb_put_zero(reply, sizeof(*ext));
	struct icmp_extobj_hdr *object = skb_put(reply, sizeof(*object));

	skb_put_data(reply, r->skb->data, r->offset);
	object->length = htons(sizeof(*object) + r->offset);
	object->class_num = OBJECT_CLASS_MPLS;
	object->class_type = OBJECT_TYPE_INCOMING_STACK;
	ext->version = EXTENSION_VERSION;
	ext->checksum = ip_compute_csum(ext, sizeof(*ext) + sizeof(*object) + r->offset);
}

/* Returns a blank ICMP header and its body, which has up to @max_quote bytes of the packet. */
static struct sk_buff *reply_alloc(const struct report *r, unsigned int max_quote)
{
	unsigned int headroom = LL_MAX_HEADER + r->offset + sizeof(struct ipv6hdr);
	unsigned int quote = min(r->skb->len - r->offset, max_quote);
	struct sk_buff *reply;

	if (!__ratelimit(&r->pkt->lsr->icmp_limit[r->kind])) {
		lsr_count(r->pkt->lsr, MPLSDS_EVENT_ICMP_LIMITED, 1);
		return NULL;
	}
	reply = alloc_skb(headroom + IPV6_MIN_MTU, GFP_ATOMIC | __GFP_NOWARN);
	if (!reply)
		return NULL;
	skb_reserve(reply, headroom);
	skb_reset_transport_header(reply);
	skb_put_zero(reply, sizeof(struct icmphdr));

	if (r->kind == ICMP_EXPIRED) {
		skb_copy_bits(r->skb, r->offset, skb_put_zero(reply, QUOTE_BEFORE_EXTENSION),
			      min_t(unsigned int, quote, QUOTE_BEFORE_EXTENSION));
		put_extension(reply, r);
	} else {
		skb_copy_bits(r->skb, r->offset, skb_put(reply, quote), quote);
	}
	return reply;
}

/*
 * Section 2.3.2: there is no route back, so the message gets the packet's labels and link-layer
 * header and comes in as the packet did. Whichever table has the label then forwards it.
 */
static void reply_along_lsp(struct sk_buff *reply, const struct report *r)
{
	const struct sk_buff *skb = r->skb;
	unsigned int i, mac_len = skb_mac_header_was_set(skb) ? skb->mac_len : 0;

	reply->dev = r->pkt->in ? READ_ONCE(r->pkt->in->dev) : NULL;
	if (!reply->dev) {
		kfree_skb(reply);
		return;
	}
	memcpy(skb_push(reply, r->offset), skb->data, r->offset);
	for (i = 0; i < r->pkt->depth; i++)
		lse_update(stack_at(reply, 0) + i, MPLS_LS_TTL_MASK, ICMP_TTL);
	reply->protocol = htons(ETH_P_MPLS_UC);
	skb_reset_network_header(reply);

	if (mac_len > LL_MAX_HEADER)
		mac_len = 0;
	memcpy(skb_push(reply, mac_len), skb->data - mac_len, mac_len);
	skb_reset_mac_header(reply);
	__skb_pull(reply, mac_len);
	lsr_count(r->pkt->lsr, MPLSDS_EVENT_ICMP_SENT, 1);
	netif_rx(reply);
}

static void ipv4_report(const struct report *r)
{
	struct flowi4 fl4 = {
		.flowi4_l3mdev = l3mdev_master_ifindex_rcu(r->dev),
		.flowi4_proto = IPPROTO_ICMP,
		.daddr = ((const struct iphdr *)(r->skb->data + r->offset))->saddr,
	};
	__be32 saddr = inet_select_addr(r->dev, fl4.daddr, RT_SCOPE_UNIVERSE);
	struct net *net = r->pkt->lsr->net;
	struct sk_buff *reply;
	struct icmphdr *icmph;
	struct iphdr *iph;
	struct rtable *rt;

	if (!saddr || !ipv4_may_answer(r))
		return;
	reply = reply_alloc(r, ICMP4_MAX_SIZE - sizeof(*iph) - sizeof(*icmph));
	if (!reply)
		return;

	icmph = icmp_hdr(reply);
	if (r->kind == ICMP_EXPIRED) {
		icmph->type = ICMP_TIME_EXCEEDED;
		icmph->un.reserved[1] = QUOTE_BEFORE_EXTENSION / sizeof(u32);
	} else {
		icmph->type = ICMP_DEST_UNREACH;
		icmph->code = ICMP_FRAG_NEEDED;
		icmph->un.frag.mtu = htons(r->mtu);
	}
	icmph->checksum = ip_compute_csum(icmph, reply->len);

	iph = skb_push(reply, sizeof(*iph));
	*iph = (struct iphdr){
		.version = 4,
		.ihl = sizeof(*iph) / 4,
		.tos = ICMP_DSFIELD,
		.tot_len = htons(reply->len),
		.ttl = ICMP_TTL,
		.protocol = IPPROTO_ICMP,
	};
	iph->saddr = saddr;
	iph->daddr = fl4.daddr;
	skb_reset_network_header(reply);
	__ip_select_ident(net, iph, 1);
	ip_send_check(iph);

	fl4.saddr = saddr;
	rt = ip_route_output_key(net, &fl4);
	if (IS_ERR(rt)) {
		reply_along_lsp(reply, r);
		return;
	}
	skb_dst_set(reply, &rt->dst);
	lsr_count(r->pkt->lsr, MPLSDS_EVENT_ICMP_SENT, 1);
	ip_local_out(net, NULL, reply);
}

/* A router in an IPv4 core answers from its IPv4-mapped address (RFC 4798 section 2). */
static bool ipv6_source(const struct report *r, struct flowi6 *fl6)
{
	__be32 saddr4;

	if (!ipv6_dev_get_saddr(dev_net(r->dev), r->dev, &fl6->daddr, 0, &fl6->saddr) &&
	    !(ipv6_addr_type(&fl6->saddr) & (IPV6_ADDR_LINKLOCAL | IPV6_ADDR_LOOPBACK)))
		return true;
	saddr4 = inet_select_addr(r->dev, 0, RT_SCOPE_UNIVERSE);
	ipv6_addr_set_v4mapped(saddr4, &fl6->saddr);
	return saddr4;
}

static void ipv6_report(const struct report *r)
{
	struct flowi6 fl6 = {
		.flowi6_l3mdev = l3mdev_master_ifindex_rcu(r->dev),
		.flowi6_proto = IPPROTO_ICMPV6,
		.daddr = ((const struct ipv6hdr *)(r->skb->data + r->offset))->saddr,
	};
	struct net *net = r->pkt->lsr->net;
	struct icmp6hdr *icmp6h;
	struct dst_entry *dst;
	struct sk_buff *reply;
	struct ipv6hdr *ip6h;
	unsigned int len;

	if (!ipv6_may_answer(r) || !ipv6_source(r, &fl6))
		return;
	reply = reply_alloc(r, IPV6_MIN_MTU - sizeof(*ip6h) - sizeof(*icmp6h));
	if (!reply)
		return;
	len = reply->len;

	icmp6h = icmp6_hdr(reply);
	if (r->kind == ICMP_EXPIRED) {
		icmp6h->icmp6_type = ICMPV6_TIME_EXCEED;
		icmp6h->icmp6_datagram_len = QUOTE_BEFORE_EXTENSION / sizeof(u64);
	} else {
		icmp6h->icmp6_type = ICMPV6_PKT_TOOBIG;
		icmp6h->icmp6_mtu = htonl(r->mtu);
	}
	icmp6h->icmp6_cksum = csum_ipv6_magic(&fl6.saddr, &fl6.daddr, len, IPPROTO_ICMPV6,
					      csum_partial(icmp6h, len, 0));

	ip6h = skb_push(reply, sizeof(*ip6h));
	ip6_flow_hdr(ip6h, ICMP_DSFIELD, 0);
	ip6h->payload_len = htons(len);
	ip6h->nexthdr = IPPROTO_ICMPV6;
	ip6h->hop_limit = ICMP_TTL;
	ip6h->saddr = fl6.saddr;
	ip6h->daddr = fl6.daddr;
	skb_reset_network_header(reply);

	dst = ip6_route_output(net, NULL, &fl6);
	if (dst->error) {
		dst_release(dst);
		reply_along_lsp(reply, r);
		return;
	}
	skb_dst_set(reply, dst);
	lsr_count(r->pkt->lsr, MPLSDS_EVENT_ICMP_SENT, 1);
	ip6_local_out(net, NULL, reply);
}

static struct net_device *vrf_of_route6(const struct dst_entry *dst, struct net *net)
{
	const struct rt6_info *rt = container_of(dst, struct rt6_info, dst);
	const struct fib6_info *from = rcu_dereference(rt->from);
	struct net_device *dev;

	for_each_netdev_rcu(net, dev) {
		if (from && netif_is_l3_master(dev) &&
		    l3mdev_fib_table_rcu(dev) == from->fib6_table->tb6_id)
			return dev;
	}
	return NULL;
}

/* A device in the VRF that IP at skb->data came from, or NULL. On 6.1 it has no socket by now. */
static struct net_device *origin_dev(const struct sk_buff *skb, struct net *net)
{
	if (skb->skb_iif)
		return dev_get_by_index_rcu(net, skb->skb_iif);
	if (skb->sk)
		return dev_get_by_index_rcu(net, READ_ONCE(skb->sk->sk_bound_dev_if));
	if (ip_hdr(skb)->version == 4)
		return __ip_dev_find(net, ip_hdr(skb)->saddr, false);
	return skb_dst(skb)->ops->family == AF_INET6 ? vrf_of_route6(skb_dst(skb), net) : NULL;
}

/*
 * A packet that a route has just labelled is answered by the kernel, which knows its VRF, undoes
 * NAT and reaches local sockets.
 */
static void kernel_report(struct sk_buff *skb, const struct report *r)
{
	bool expired = r->kind == ICMP_EXPIRED;

	__skb_pull(skb, r->offset);
	skb_reset_network_header(skb);
	skb->protocol = skb->inner_protocol;
	/* The kernel looks for the way back in the VRF of this device. */
	skb->dev = origin_dev(skb, r->pkt->lsr->net) ?: skb->dev;
	lsr_count(r->pkt->lsr, MPLSDS_EVENT_ICMP_SENT, 1);
	if (skb_dst(skb)->ops->family == AF_INET && ip_hdr(skb)->version == 4)
		icmp_ndo_send(skb, expired ? ICMP_TIME_EXCEEDED : ICMP_DEST_UNREACH,
			      expired ? ICMP_EXC_TTL : ICMP_FRAG_NEEDED, htonl(r->mtu));
	else if (skb_dst(skb)->ops->family == AF_INET6 && ip_hdr(skb)->version == 6)
		icmpv6_ndo_send(skb, expired ? ICMPV6_TIME_EXCEED : ICMPV6_PKT_TOOBIG, 0, r->mtu);
}

static void report(struct sk_buff *skb, const struct packet *pkt, struct net_device *vrf,
		   enum icmp_kind kind, unsigned int mtu)
{
	struct report r = {
		.skb = skb,
		.pkt = pkt,
		.dev = vrf ?: skb->dev,
		.offset = pkt->depth * MPLS_HLEN,
		.kind = kind,
		.mtu = mtu,
	};
	__be16 proto = payload_check(skb, r.offset);

	if (proto && !pkt->in && skb_valid_dst(skb))
		kernel_report(skb, &r);
	else if (proto == htons(ETH_P_IP))
		ipv4_report(&r);
	else if (proto)
		ipv6_report(&r);
}

/* @vrf is the VRF that the packet was popped into, or NULL. */
void icmp_expired(struct sk_buff *skb, const struct packet *pkt, struct net_device *vrf)
{
	report(skb, pkt, vrf, ICMP_EXPIRED, 0);
}

void icmp_too_big(struct sk_buff *skb, const struct packet *pkt, unsigned int mtu)
{
	report(skb, pkt, NULL, ICMP_TOO_BIG, mtu);
}
