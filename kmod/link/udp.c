// SPDX-License-Identifier: GPL-2.0
/*
 * The datagrams that stand for the wire.
 *
 * They are taken from the socket's queue as they arrive, and not by an encap_rcv hook, for which
 * UDP would first split a burst of cells. A veth pair or lo delivers on whichever CPU sent, so the
 * cells of two bursts would then mix, and both packets be lost.
 */
#include <net/ip6_route.h>
#include <net/udp_tunnel.h>

#include "device.h"

#define UDP_HEADROOM (LL_MAX_HEADER + sizeof(struct ipv6hdr) + sizeof(struct udphdr))

static __be32 endpoint_ipv4(const struct endpoint *end)
{
	return end->addr.s6_addr32[3];
}

static bool is_from_remote(const struct link *link, const struct sk_buff *skb)
{
	if (udp_hdr(skb)->source != link->remote.port)
		return false;
	if (link_is_ipv4(link))
		return ip_hdr(skb)->saddr == endpoint_ipv4(&link->remote);
	return ipv6_addr_equal(&ipv6_hdr(skb)->saddr, &link->remote.addr);
}

static void datagram_receive(struct link *link, struct sk_buff *skb)
{
	if (!is_from_remote(link, skb))
		link_drop(link, MPLSDS_LINK_RX_WRONG_REMOTE);
	else if (udp_lib_checksum_complete(skb))
		link_drop(link, MPLSDS_LINK_RX_BAD_CHECKSUM);
	else if (!netif_running(link->dev))
		link_drop(link, MPLSDS_LINK_RX_DOWN);
	else if (link->type == MPLSDS_LINK_ATM)
		atm_receive(link, skb);
	else
		fr_receive(link, skb);
}

/* UDP calls this in a softirq, under RCU. */
static void link_data_ready(struct sock *sk)
{
	struct link *link = rcu_dereference_sk_user_data(sk);
	struct sk_buff *skb;
	int err;

	if (!link)
		return;
	spin_lock(&link->rx_lock);
	while ((skb = skb_recv_udp(sk, MSG_DONTWAIT, &err))) {
		datagram_receive(link, skb);
		consume_skb(skb);
	}
	spin_unlock(&link->rx_lock);
}

/* The address need not be there yet, so that links and addresses can be made in any order. */
static int link_bind(const struct link *link, struct socket *sock)
{
	struct sockaddr_in6 sin6 = { .sin6_family = AF_INET6 };
	struct sockaddr_in sin = { .sin_family = AF_INET };

	ip_sock_set_freebind(sock->sk);
	if (link_is_ipv4(link)) {
		sin.sin_addr.s_addr = endpoint_ipv4(&link->local);
		sin.sin_port = link->local.port;
		return kernel_bind(sock, (struct sockaddr *)&sin, sizeof(sin));
	}
	sin6.sin6_addr = link->local.addr;
	sin6.sin6_port = link->local.port;
	return ip6_sock_set_v6only(sock->sk) ?:
		       kernel_bind(sock, (struct sockaddr *)&sin6, sizeof(sin6));
}

int link_udp_open(struct link *link)
{
	struct sock *sk;
	int err;

	err = sock_create_kern(dev_net(link->dev), link_is_ipv4(link) ? AF_INET : AF_INET6,
			       SOCK_DGRAM, IPPROTO_UDP, &link->sock);
	if (err)
		return err;

	sk = link->sock->sk;
#ifdef CONFIG_NET_RX_BUSY_POLL
	/* A softirq must not poll a device when it finds the queue empty. */
	sk->sk_ll_usec = 0;
#endif
	if (link->type == MPLSDS_LINK_ATM)
		udp_allow_gso(sk);
	rcu_assign_sk_user_data(sk, link);
	sk->sk_data_ready = link_data_ready;

	err = link_bind(link, link->sock);
	if (err)
		sock_release(link->sock);
	return err;
}

/* The second wait is for a CPU that found the socket just before it went, and calls this module. */
void link_udp_close(struct link *link)
{
	udp_tunnel_sock_release(link->sock);
	synchronize_net();
}

struct sk_buff *link_udp_alloc(unsigned int len)
{
	struct sk_buff *skb = alloc_skb(UDP_HEADROOM + len, GFP_ATOMIC | __GFP_NOWARN);

	if (skb)
		skb_reserve(skb, UDP_HEADROOM);
	return skb;
}

static struct dst_entry *route_ipv4(struct link *link, __be32 *source)
{
	struct rtable *rt = dst_cache_get_ip4(&link->route, source);
	struct flowi4 fl4;

	if (rt)
		return &rt->dst;
	rt = ip_route_output_ports(dev_net(link->dev), &fl4, link->sock->sk,
				   endpoint_ipv4(&link->remote), endpoint_ipv4(&link->local),
				   link->remote.port, link->local.port, IPPROTO_UDP, 0, 0);
	if (IS_ERR(rt))
		return NULL;
	*source = fl4.saddr;
	dst_cache_set_ip4(&link->route, &rt->dst, *source);
	return &rt->dst;
}

static struct dst_entry *route_ipv6(struct link *link, struct in6_addr *source)
{
	struct dst_entry *dst = dst_cache_get_ip6(&link->route, source);
	struct flowi6 fl6;

	if (dst)
		return dst;
	fl6 = (struct flowi6){
		.flowi6_proto = IPPROTO_UDP,
		.daddr = link->remote.addr,
		.saddr = link->local.addr,
		.fl6_dport = link->remote.port,
		.fl6_sport = link->local.port,
	};
	dst = ipv6_stub->ipv6_dst_lookup_flow(dev_net(link->dev), link->sock->sk, &fl6, NULL);
	if (IS_ERR(dst))
		return NULL;
	*source = fl6.saddr;
	dst_cache_set_ip6(&link->route, dst, source);
	return dst;
}

/* The tunnel helpers are given no device, or they would count each datagram as a packet. */
static void datagram_send(struct link *link, struct sk_buff *skb, struct dst_entry *dst,
			  struct in6_addr *source)
{
	struct sock *sk = link->sock->sk;

	/* They ask for the checksum of a single datagram themselves. */
	if (skb_is_gso(skb)) {
		skb->ip_summed = CHECKSUM_PARTIAL;
		skb->csum_start = skb_headroom(skb) - sizeof(struct udphdr);
		skb->csum_offset = offsetof(struct udphdr, check);
	}

	skb_set_hash(skb, link_udp_hash(link), PKT_HASH_TYPE_L4);
	dst_hold(dst);
	if (link_is_ipv4(link)) {
		udp_tunnel_xmit_skb(container_of(dst, struct rtable, dst), sk, skb,
				    source->s6_addr32[3], endpoint_ipv4(&link->remote), 0,
				    ip4_dst_hoplimit(dst), 0, link->local.port, link->remote.port,
				    false, false);
	} else {
		skb->ignore_df = true;
		udp_tunnel6_xmit_skb(dst, sk, skb, NULL, source, &link->remote.addr, 0,
				     ip6_dst_hoplimit(dst), 0, link->local.port, link->remote.port,
				     false);
	}
}

bool link_udp_send(struct link *link, struct sk_buff *list)
{
	struct sk_buff *skb, *next;
	struct in6_addr source;
	struct dst_entry *dst;

	dst = link_is_ipv4(link) ? route_ipv4(link, &source.s6_addr32[3]) :
				   route_ipv6(link, &source);
	/* The direct way back into a link is refused even if BPF clears the hash. */
	if (!dst || dst->dev->netdev_ops == link->dev->netdev_ops) {
		dst_release(dst);
		kfree_skb_list(list);
		return false;
	}
	skb_list_walk_safe(list, skb, next) {
		skb_mark_not_on_list(skb);
		datagram_send(link, skb, dst, &source);
	}
	dst_release(dst);
	return true;
}
