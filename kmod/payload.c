// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <linux/tcp.h>
#include <linux/udp.h>
#include <net/addrconf.h>
#include <net/dsfield.h>
#include <net/inet_ecn.h>
#include <net/ip.h>
#include <net/route.h>

#include "flow_rules.h"
#include "map.h"
#include "payload.h"

static struct iphdr *ipv4_at(const struct sk_buff *skb, unsigned int offset)
{
	return (struct iphdr *)(skb->data + offset);
}

static struct ipv6hdr *ipv6_at(const struct sk_buff *skb, unsigned int offset)
{
	return (struct ipv6hdr *)(skb->data + offset);
}

static bool is_ipv4(const struct sk_buff *skb, unsigned int offset)
{
	return ipv4_at(skb, offset)->version == 4;
}

/* The length of a sound IPv4 packet, else 0. An aggregate past 64 KiB states no length. */
static unsigned int ipv4_check(struct sk_buff *skb, unsigned int offset)
{
	unsigned int ihl = ipv4_at(skb, offset)->ihl, len;
	const struct iphdr *iph;

	if (ihl < 5 || !pskb_may_pull(skb, offset + ihl * 4))
		return 0;
	iph = ipv4_at(skb, offset);
	len = ntohs(iph->tot_len);
	if (!len && skb_is_gso(skb))
		len = skb->len - offset;
	return len >= ihl * 4 && !ip_fast_csum(iph, ihl) ? len : 0;
}

static unsigned int ipv6_check(struct sk_buff *skb, unsigned int offset)
{
	unsigned int len;

	if (!pskb_may_pull(skb, offset + sizeof(struct ipv6hdr)))
		return 0;
	len = ntohs(ipv6_at(skb, offset)->payload_len);
	return !len && skb_is_gso(skb) ? skb->len - offset : sizeof(struct ipv6hdr) + len;
}

/**
 * payload_check() - see whether a payload is IP
 * @skb: not shared
 * @offset: of the payload
 *
 * A label does not say what it carries (RFC 3032 section 2.2), so the version alone is not trusted.
 * A sound header is brought into the linear data, and the link's padding is cut off.
 *
 * Return: ETH_P_IP or ETH_P_IPV6 in network order, or 0.
 */
__be16 payload_check(struct sk_buff *skb, unsigned int offset)
{
	unsigned int version, len = 0;

	if (!pskb_may_pull(skb, offset + sizeof(struct iphdr)))
		return 0;
	version = ipv4_at(skb, offset)->version;
	if (version == 4)
		len = ipv4_check(skb, offset);
	else if (version == 6)
		len = ipv6_check(skb, offset);

	if (!len || len > skb->len - offset || pskb_trim_rcsum(skb, offset + len))
		return 0;
	return version == 4 ? htons(ETH_P_IP) : htons(ETH_P_IPV6);
}

u8 payload_ttl(const struct sk_buff *skb, unsigned int offset)
{
	return is_ipv4(skb, offset) ? ipv4_at(skb, offset)->ttl : ipv6_at(skb, offset)->hop_limit;
}

/* Whether the destination is unicast and not this router's, in the VRF of @dev. */
bool payload_is_forwarded(const struct sk_buff *skb, unsigned int offset, struct net_device *dev)
{
	const struct in6_addr *daddr;

	if (is_ipv4(skb, offset))
		return inet_addr_type_dev_table(dev_net(dev), dev, ipv4_at(skb, offset)->daddr) ==
		       RTN_UNICAST;
	daddr = &ipv6_at(skb, offset)->daddr;
	return !ipv6_addr_is_multicast(daddr) &&
	       !ipv6_chk_addr_and_flags(dev_net(dev), daddr, dev, true, 0, IFA_F_TENTATIVE);
}

static int header_unshare(struct sk_buff *skb, unsigned int offset)
{
	/* A checksum over the whole packet would no longer be right. */
	skb_forward_csum(skb);
	return skb_ensure_writable(skb, offset + (is_ipv4(skb, offset) ? sizeof(struct iphdr) :
									 sizeof(struct ipv6hdr)));
}

enum mplsds_counter payload_set_ttl(struct sk_buff *skb, unsigned int offset, u8 ttl)
{
	struct iphdr *iph;

	if (header_unshare(skb, offset))
		return MPLSDS_DROP_NO_MEMORY;
	if (is_ipv4(skb, offset)) {
		iph = ipv4_at(skb, offset);
		csum_replace2(&iph->check, htons(iph->ttl << 8), htons(ttl << 8));
		iph->ttl = ttl;
	} else {
		ipv6_at(skb, offset)->hop_limit = ttl;
	}
	return MPLSDS_NOT_DROPPED;
}

static enum mplsds_counter dsfield_update(struct sk_buff *skb, unsigned int offset, u8 keep,
					  u8 value)
{
	if (header_unshare(skb, offset))
		return MPLSDS_DROP_NO_MEMORY;
	if (is_ipv4(skb, offset))
		ipv4_change_dsfield(ipv4_at(skb, offset), keep, value);
	else
		ipv6_change_dsfield(ipv6_at(skb, offset), keep, value);
	return MPLSDS_NOT_DROPPED;
}

enum mplsds_counter payload_set_dscp(struct sk_buff *skb, unsigned int offset, u8 dscp)
{
	return dsfield_update(skb, offset, INET_ECN_MASK, dscp << DSFIELD_DSCP_SHIFT);
}

/* RFC 3270 section 2.5.2. A DSCP that names no PHB already means DF, and stays (RFC 2474). */
enum mplsds_counter payload_set_phb(struct sk_buff *skb, unsigned int offset, u8 phb)
{
	if (dscp_to_phb[payload_dsfield(skb, offset) >> DSFIELD_DSCP_SHIFT] == phb)
		return MPLSDS_NOT_DROPPED;
	return payload_set_dscp(skb, offset, phb_table[phb].dscp);
}

/* RFC 5129 section 4.6: what is not IP is not ECN-capable either. */
enum mplsds_counter payload_set_ce(struct sk_buff *skb, unsigned int offset)
{
	u8 dsfield = payload_dsfield(skb, offset);

	if (!payload_check(skb, offset) || INET_ECN_is_not_ect(dsfield))
		return MPLSDS_DROP_NOT_ECT;
	if (INET_ECN_is_ce(dsfield))
		return MPLSDS_NOT_DROPPED;
	return dsfield_update(skb, offset, (u8)~INET_ECN_MASK, INET_ECN_CE);
}

static u32 ports_hash(const struct sk_buff *skb, unsigned int offset, u8 protocol, u32 hash)
{
	const u32 *ports;
	u32 buf;

	if (!flow_has_ports(protocol))
		return hash;
	ports = skb_header_pointer(skb, offset, sizeof(buf), &buf);
	return ports ? jhash_2words(*ports, protocol, hash) : hash;
}

/*
 * Hashes the microflow into @seed. The DS field and the flow label can change within one, so they
 * are left out. The length must fit, lest a pseudowire's frame be taken for IP and reordered.
 */
u32 payload_hash(const struct sk_buff *skb, unsigned int offset, u32 seed)
{
	unsigned int len = skb->len - offset;
	union {
		struct iphdr v4;
		struct ipv6hdr v6;
	} h = {};
	u32 hash;

	if (len < sizeof(h.v4) || skb_copy_bits(skb, offset, &h, min_t(u32, len, sizeof(h))))
		return seed;

	if (h.v4.version == 4 && h.v4.ihl >= 5 && ntohs(h.v4.tot_len) <= len) {
		hash = jhash_2words((__force u32)h.v4.saddr, (__force u32)h.v4.daddr, seed);
		if (ip_is_fragment(&h.v4))
			return hash;
		return ports_hash(skb, offset + h.v4.ihl * 4, h.v4.protocol, hash);
	}
	if (h.v6.version == 6 && sizeof(h.v6) + ntohs(h.v6.payload_len) <= len) {
		hash = jhash(&h.v6.addrs, sizeof(h.v6.addrs), seed);
		return ports_hash(skb, offset + sizeof(h.v6), h.v6.nexthdr, hash);
	}
	return seed;
}

/* The bytes of network and transport header that each segment of an aggregate repeats. */
unsigned int payload_segment_header(const struct sk_buff *skb, unsigned int offset)
{
	unsigned int type = skb_shinfo(skb)->gso_type;
	const struct tcphdr *th;
	struct tcphdr buf;
	int transport;

	if (!skb_transport_header_was_set(skb))
		return 0;
	transport = skb->encapsulation ? skb_inner_transport_offset(skb) :
					 skb_transport_offset(skb);
	if (transport <= (int)offset)
		return 0;
	if (!(type & (SKB_GSO_TCPV4 | SKB_GSO_TCPV6)))
		return transport - offset + (type & SKB_GSO_UDP_L4 ? sizeof(struct udphdr) : 0);

	th = skb_header_pointer(skb, transport, sizeof(buf), &buf);
	return th ? transport - offset + __tcp_hdrlen(th) : 0;
}

/* The segments of an aggregate. One from a virtual machine or a packet socket does not say. */
u16 payload_segments(const struct sk_buff *skb, unsigned int offset)
{
	const struct skb_shared_info *info = skb_shinfo(skb);
	int len;

	if (info->gso_segs && !(info->gso_type & SKB_GSO_DODGY))
		return info->gso_segs;
	len = skb->len - offset - payload_segment_header(skb, offset);
	return clamp_t(int, DIV_ROUND_UP(len, info->gso_size), 1, U16_MAX);
}
