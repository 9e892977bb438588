// SPDX-License-Identifier: GPL-2.0
/* From captured bytes to headers. What is wrong with a packet is left in its fault. */
#include <linux/if_ether.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <string.h>

#include "pkt.h"

#define LDP_PORT 646

/* Consume @len bytes and return them, or NULL if there are not so many. */
static const uint8_t *take(struct bytes *bytes, size_t len)
{
	if (bytes->len < len)
		return NULL;
	bytes->data += len;
	bytes->len -= len;
	return bytes->data - len;
}

static bool dissect_labels(struct stack *stack, struct bytes *rest)
{
	const uint8_t *p;

	while (stack->depth < MAX_STACK && (p = take(rest, 4))) {
		int *entry = stack->entry[stack->depth++];

		entry[LSE_LABEL] = get16(p) << 4 | p[2] >> 4;
		entry[LSE_EXP] = p[2] >> 1 & 7;
		entry[LSE_BOTTOM] = p[2] & 1;
		entry[LSE_TTL] = p[3];
		if (entry[LSE_BOTTOM])
			return true;
	}
	return false;
}

/* RFC 4884 sections 4 and 7, and RFC 4950 section 7 */
static const char *dissect_extension(struct frame *frame, size_t quoted)
{
	struct bytes rest = frame->quote;
	const uint8_t *p;

	if (!take(&rest, quoted))
		return "the ICMP length is beyond the message";
	frame->quote.len = quoted;
	if (!rest.len)
		return NULL;
	if (quoted < 128)
		return "an ICMP extension follows fewer than 128 bytes";
	if (checksum(0, rest.data, rest.len))
		return "bad ICMP extension checksum";
	p = take(&rest, 8);
	if (!p || get16(p) != 0x2000 || get16(p + 4) != rest.len + 4 || get16(p + 6) != 0x0101)
		return "the ICMP extension is not one label stack object";
	if (!dissect_labels(&frame->hdr.ext, &rest) || rest.len)
		return "the ICMP extension's stack does not end with it";
	return NULL;
}

static const char *dissect_icmp(struct frame *frame, const uint8_t *p)
{
	long *field = frame->hdr.field;
	bool v6 = field[F_IP] == 6;
	size_t quoted = v6 ? p[4] * 8 : p[5] * 4;
	bool error;

	field[F_TYPE] = p[0];
	field[F_CODE] = p[1];
	if (v6)
		error = !(p[0] & ICMP6_INFOMSG_MASK);
	else
		error = p[0] == ICMP_DEST_UNREACH || p[0] == ICMP_TIME_EXCEEDED;
	if (!error)
		return NULL;

	frame->quote = frame->payload;
	if (v6 ? p[0] == ICMP6_PACKET_TOO_BIG :
		 p[0] == ICMP_DEST_UNREACH && p[1] == ICMP_FRAG_NEEDED)
		field[F_MTU] = get16(p + 6);
	return quoted ? dissect_extension(frame, quoted) : NULL;
}

static const char *dissect_transport(struct frame *frame)
{
	struct bytes all = frame->transport;
	long *field = frame->hdr.field;
	const char *fault = NULL;
	const uint8_t *p;

	if (field[F_FRAG])
		return NULL;
	frame->payload = all;
	p = take(&frame->payload, transport_header_len(field[F_PROTO]));
	if (!p)
		return "the transport header is cut short";

	if (field[F_PROTO] == IPPROTO_ICMP || field[F_PROTO] == IPPROTO_ICMPV6) {
		fault = dissect_icmp(frame, p);
	} else {
		field[F_SPORT] = get16(p);
		field[F_DPORT] = get16(p + 2);
	}
	if (!field[F_MF] && !frame->checksum_pending &&
	    checksum(pseudo_header_sum(&frame->hdr, all.len), all.data, all.len))
		return "bad transport checksum";
	return fault;
}

static const char *dissect_ipv4(struct headers *hdr, struct bytes *rest)
{
	size_t len = (rest->data[0] & 15) * 4;
	const uint8_t *p = take(rest, len);

	if (!p || len < 20)
		return "bad IPv4 header length";
	hdr->field[F_DSCP] = p[1] >> 2;
	hdr->field[F_ECN] = p[1] & 3;
	hdr->field[F_LEN] = get16(p + 2);
	hdr->field[F_DF] = p[6] >> 6 & 1;
	hdr->field[F_MF] = p[6] >> 5 & 1;
	hdr->field[F_FRAG] = (get16(p + 6) & 0x1fff) * 8;
	hdr->field[F_TTL] = p[8];
	hdr->field[F_PROTO] = p[9];
	memcpy(hdr->src.bytes, p + 12, 4);
	memcpy(hdr->dst.bytes, p + 16, 4);
	return checksum(0, p, len) ? "bad IPv4 header checksum" : NULL;
}

static const char *dissect_ipv6(struct headers *hdr, struct bytes *rest)
{
	const uint8_t *p = take(rest, 40);

	if (!p)
		return "the IPv6 header is cut short";
	hdr->field[F_DSCP] = get16(p) >> 6 & 63;
	hdr->field[F_ECN] = p[1] >> 4 & 3;
	hdr->field[F_LEN] = get16(p + 4) + 40;
	hdr->field[F_MF] = 0;
	hdr->field[F_FRAG] = 0;
	hdr->field[F_PROTO] = p[6];
	hdr->field[F_TTL] = p[7];
	memcpy(hdr->src.bytes, p + 8, 16);
	memcpy(hdr->dst.bytes, p + 24, 16);
	if (p[6] != IPPROTO_FRAGMENT)
		return NULL;

	p = take(rest, 8);
	if (!p)
		return "the fragment header is cut short";
	hdr->field[F_PROTO] = p[0];
	hdr->field[F_MF] = p[3] & 1;
	hdr->field[F_FRAG] = get16(p + 2) & ~7;
	return NULL;
}

/* Read the IP packet that @frame has below its labels. */
void dissect_ip(struct frame *frame)
{
	struct headers *hdr = &frame->hdr;
	struct bytes rest = frame->below;
	int version = rest.len ? rest.data[0] >> 4 : 0;

	if (version != 4 && version != 6) {
		frame->fault = "not IP";
		return;
	}
	hdr->field[F_IP] = version;
	hdr->src = (struct address){ .version = version };
	hdr->dst = hdr->src;
	frame->fault = version == 6 ? dissect_ipv6(hdr, &rest) : dissect_ipv4(hdr, &rest);
	if (frame->fault)
		return;

	frame->transport = rest;
	frame->fault = dissect_transport(frame);
	if ((size_t)hdr->field[F_LEN] != frame->below.len)
		frame->fault = "the IP length is not the frame's";
}

/* Read an Ethernet frame of at least ETH_HLEN bytes into a zeroed @frame. */
void dissect(struct frame *frame, const uint8_t *data, size_t len)
{
	struct bytes rest = { data + ETH_HLEN, len - ETH_HLEN };
	unsigned int type = get16(data + 2 * ETH_ALEN);
	struct headers *hdr = &frame->hdr;
	const uint8_t *p;

	headers_init(hdr);
	hdr->field[F_DMAC] = (long)get16(data) << 32 | (long)get16(data + 2) << 16 |
			     get16(data + 4);
	while ((type == ETH_P_8021Q || type == ETH_P_8021AD) && hdr->vlan.depth < MAX_STACK &&
	       (p = take(&rest, 4))) {
		int *tag = hdr->vlan.entry[hdr->vlan.depth++];

		tag[TAG_ID] = get16(p) & 0x1fff; /* with DEI, which nothing should set */
		tag[TAG_PCP] = p[0] >> 5;
		tag[TAG_TPID] = type;
		type = get16(p + 2);
	}
	hdr->field[F_ETHERTYPE] = type;

	if (type == ETH_P_MPLS_UC && !dissect_labels(&hdr->mpls, &rest)) {
		frame->fault = "the stack has no bottom";
		return;
	}
	frame->below = rest;
	dissect_ip(frame);
	if (!frame->fault && type != ETH_P_MPLS_UC &&
	    type != (hdr->field[F_IP] == 6 ? ETH_P_IPV6 : ETH_P_IP))
		frame->fault = "the ethertype is not the IP version's";
}

/* Whether hosts and routers send such a packet unasked. */
bool is_noise(const struct frame *frame)
{
	const struct address *dst = &frame->hdr.dst;
	const long *field = frame->hdr.field;

	if (field[F_ETHERTYPE] == ETH_P_ARP || field[F_ETHERTYPE] < ETH_P_802_3_MIN ||
	    field[F_SPORT] == LDP_PORT || field[F_DPORT] == LDP_PORT)
		return true;
	if (frame->hdr.mpls.depth)
		return false;
	if (dst->version == 4)
		return dst->bytes[0] >> 4 == 0xe || field[F_PROTO] == IPPROTO_RSVP;
	/* RSVP follows a hop-by-hop header if it has Router Alert. */
	if (field[F_PROTO] == IPPROTO_RSVP ||
	    (field[F_PROTO] == IPPROTO_HOPOPTS && frame->transport.len &&
	     frame->transport.data[0] == IPPROTO_RSVP))
		return true;
	return dst->version == 6 && (dst->bytes[0] == 0xff || (field[F_TYPE] >= ND_ROUTER_SOLICIT &&
							       field[F_TYPE] <= ND_REDIRECT));
}
