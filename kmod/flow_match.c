// SPDX-License-Identifier: GPL-2.0
/* From a packet's headers to its flow. skb->data is at a sound IP header. Nothing is changed. */
#include <net/ip.h>
#include <net/ipv6.h>

#include "flow.h"
#include "flow_rules.h"
#include "payload.h"

/* More than RFC 8200 section 4.1 has before the upper layer. */
#define MAX_EXTENSION_HEADERS 8

/* These two fill in the addresses and protocol. They return its header's offset, or 0 for none. */
static unsigned int ipv4_dissect(const struct sk_buff *skb, struct flow_key *key)
{
	const struct iphdr *iph = ip_hdr(skb);

	key->src.s6_addr32[0] = iph->saddr;
	key->dst.s6_addr32[0] = iph->daddr;
	key->protocol = iph->protocol;
	return ip_is_fragment(iph) ? 0 : ip_hdrlen(skb);
}

/* ipv6_skip_exthdr() will not do: it skips AH, and looks further in a first fragment. */
static unsigned int ipv6_dissect(const struct sk_buff *skb, struct flow_key *key)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(skb);
	unsigned int i, offset = sizeof(*ip6h);
	const struct ipv6_opt_hdr *ext;
	struct ipv6_opt_hdr buf;
	u8 next = ip6h->nexthdr;

	key->src = ip6h->saddr;
	key->dst = ip6h->daddr;
	for (i = 0; i <= MAX_EXTENSION_HEADERS; i++) {
		if (next != NEXTHDR_HOP && next != NEXTHDR_ROUTING && next != NEXTHDR_DEST &&
		    next != NEXTHDR_FRAGMENT) {
			key->protocol = next;
			return offset;
		}
		ext = skb_header_pointer(skb, offset, sizeof(buf), &buf);
		if (!ext)
			break;
		if (next == NEXTHDR_FRAGMENT) {
			key->protocol = ext->nexthdr;
			break;
		}
		next = ext->nexthdr;
		offset += ipv6_optlen(ext);
	}
	return 0;
}

/* Looks @key up as it is, and then with the next shape, which is the same from any source. */
static struct flow *lookup_both(struct flow_table *table, struct flow_key key,
				enum flow_shape shape)
{
	struct flow *flow;

	key.shape = shape;
	flow = READ_ONCE(table->shapes[shape]) ? flow_find(table, &key) : NULL;
	if (flow || !READ_ONCE(table->shapes[++key.shape]))
		return flow;
	key.src = (struct in6_addr){};
	if (shape == FLOW_PORTS)
		key.sport = 0;
	return flow_find(table, &key);
}

/* @offset is of the protocol's header, or 0. */
static struct flow *match_protocol(struct flow_table *table, const struct sk_buff *skb,
				   struct flow_key key, unsigned int offset)
{
	struct flow *flow;

	if (flow_has_ports(key.protocol)) {
		/* Both ports, which lie where the SPI does. */
		if (!offset || skb_copy_bits(skb, offset, &key.spi, sizeof(key.spi)))
			return NULL;
	} else if (flow_has_spi(key.protocol) && offset) {
		if (key.protocol == IPPROTO_AH)
			offset += offsetof(struct ip_auth_hdr, spi);
		if (!skb_copy_bits(skb, offset, &key.spi, sizeof(key.spi))) {
			flow = lookup_both(table, key, FLOW_SPI);
			if (flow)
				return flow;
		}
		key.spi = 0;
	}
	return lookup_both(table, key, FLOW_PORTS);
}

/* At most five lookups for IPsec, and three for anything else. @family is an NFPROTO_. */
struct flow *flow_match(struct flow_table *table, const struct sk_buff *skb, u8 family)
{
	struct flow_key key = { .family = family };
	unsigned int offset;
	struct flow *flow;

	offset = family == NFPROTO_IPV4 ? ipv4_dissect(skb, &key) : ipv6_dissect(skb, &key);
	flow = match_protocol(table, skb, key, offset);
	if (flow || !READ_ONCE(table->shapes[FLOW_DSCP]))
		return flow;

	key.shape = FLOW_DSCP;
	key.protocol = 0;
	key.dscp = flow_dscp(ip_dsfield(skb->data) >> DSFIELD_DSCP_SHIFT);
	return flow_find(table, &key);
}
