// SPDX-License-Identifier: GPL-2.0
/*
 * Frame Relay: the Q.922 address (RFC 3034 section 4), and the headers that name a protocol.
 *
 *	10 bits:  DLCI:6 C/R 0 | DLCI:4 FECN BECN DE 1
 *	23 bits:  DLCI:6 C/R 0 | DLCI:4 FECN BECN DE 0 | DLCI:7 0 | DLCI:6 D/C 1
 */
#include "device.h"

#define Q922_EA BIT(0)
#define Q922_DE BIT(1)
#define Q922_DC BIT(1)
#define Q922_MAX_LEN 4

#define HEADER_MAX_LEN 8

struct header {
	u16 protocol;
	u8 encap;
	u8 len;
	u8 bytes[HEADER_MAX_LEN];
};

/* Any of these is accepted. The first that fits is sent. */
static const struct header headers[] = {
	/* UI and an NLPID (RFC 2427 section 4.1, RFC 2590), or UI, a pad and SNAP. */
	{ ETH_P_IP, MPLSDS_LINK_ENCAP_IETF, 2, { 0x03, 0xcc } },
	{ ETH_P_IPV6, MPLSDS_LINK_ENCAP_IETF, 2, { 0x03, 0x8e } },
	{ ETH_P_MPLS_UC, MPLSDS_LINK_ENCAP_IETF, 8, { 0x03, 0, 0x80, 0, 0, 0, 0x88, 0x47 } },
	{ ETH_P_IP, MPLSDS_LINK_ENCAP_IETF, 8, { 0x03, 0, 0x80, 0, 0, 0, 0x08, 0x00 } },
	{ ETH_P_IPV6, MPLSDS_LINK_ENCAP_IETF, 8, { 0x03, 0, 0x80, 0, 0, 0, 0x86, 0xdd } },
	{ ETH_P_IP, MPLSDS_LINK_ENCAP_CISCO, 2, { 0x08, 0x00 } },
	{ ETH_P_IPV6, MPLSDS_LINK_ENCAP_CISCO, 2, { 0x86, 0xdd } },
	{ ETH_P_MPLS_UC, MPLSDS_LINK_ENCAP_CISCO, 2, { 0x88, 0x47 } },
};

static const struct header no_header;

static const struct header *header_for(__be16 protocol, u8 encap)
{
	const struct header *h;

	for (h = headers; h < headers + ARRAY_SIZE(headers); h++) {
		if (h->protocol == ntohs(protocol) && h->encap == encap)
			return h;
	}
	return &no_header;
}

static const struct header *header_at(const u8 *bytes, unsigned int len)
{
	const struct header *h;

	for (h = headers; h < headers + ARRAY_SIZE(headers); h++) {
		if (h->len <= len && !memcmp(h->bytes, bytes, h->len))
			return h;
	}
	return &no_header;
}

static unsigned int q922_len(const struct link *link)
{
	return link->dlci_bits == MPLSDS_LINK_DLCI_LONG ? 4 : 2;
}

static void q922_write(u8 *address, unsigned int len, struct circuit circuit)
{
	u32 dlci = circuit.vc;

	if (len == 4) {
		address[3] = (dlci & 0x3f) << 2;
		address[2] = (dlci >> 6 & 0x7f) << 1;
		dlci >>= 13;
	}
	address[1] = (dlci & 0x0f) << 4 | (circuit.discard ? Q922_DE : 0);
	address[0] = dlci >> 4 << 2;
	address[len - 1] |= Q922_EA;
}

static bool q922_read(const u8 *address, unsigned int len, struct circuit *circuit)
{
	unsigned int i;

	for (i = 0; i < len; i++) {
		if ((address[i] & Q922_EA) != (i == len - 1))
			return false;
	}
	circuit->discard = address[1] & Q922_DE;
	circuit->vc = address[0] >> 2 << 4 | address[1] >> 4;
	if (len == 2)
		return true;
	circuit->vc = circuit->vc << 13 | address[2] >> 1 << 6 | address[3] >> 2;
	return !(address[3] & Q922_DC);
}

struct sk_buff *fr_encode(const struct link *link, const struct sk_buff *skb,
			  struct circuit circuit)
{
	const struct header *header = &no_header;
	unsigned int len = q922_len(link);
	struct sk_buff *frame;

	if (circuit.vc == link->vc)
		header = header_for(skb->protocol, link->encap);
	frame = link_udp_alloc(len + header->len + skb->len);
	if (!frame)
		return NULL;
	q922_write(skb_put(frame, len), len, circuit);
	skb_put_data(frame, header->bytes, header->len);
	link_copy_packet(link, skb, circuit.vc, skb_put(frame, skb->len));
	return frame;
}

static void frame_deliver(struct link *link, const struct sk_buff *frame, unsigned int offset,
			  u16 protocol, struct circuit circuit)
{
	unsigned int len = frame->len - offset;
	struct sk_buff *skb;

	if (len > READ_ONCE(link->dev->mtu)) {
		link_drop(link, MPLSDS_LINK_RX_TOO_LONG);
		return;
	}
	skb = __netdev_alloc_skb(link->dev, len, GFP_ATOMIC | __GFP_NOWARN);
	if (!skb) {
		link_drop(link, MPLSDS_LINK_RX_NO_MEMORY);
		return;
	}
	skb_copy_bits(frame, offset, skb_put(skb, len), len);
	skb->protocol = htons(protocol);
	link_deliver(link, skb, circuit);
}

void fr_receive(struct link *link, const struct sk_buff *skb)
{
	const struct header *header = &no_header;
	u8 start[Q922_MAX_LEN + HEADER_MAX_LEN];
	unsigned int len = q922_len(link), known;
	struct circuit circuit;

	known = min_t(unsigned int, skb->len, sizeof(start));
	if (known <= len || skb_copy_bits(skb, 0, start, known)) {
		link_drop(link, MPLSDS_LINK_RX_BAD_LENGTH);
	} else if (!q922_read(start, len, &circuit)) {
		link_drop(link, MPLSDS_LINK_RX_BAD_ADDRESS);
	} else if (!link_has_vc(link, circuit.vc)) {
		link_drop(link, MPLSDS_LINK_RX_UNKNOWN_VC);
	} else {
		if (circuit.vc == link->vc)
			header = header_at(start + len, known - len);
		frame_deliver(link, skb, len + header->len, header->protocol, circuit);
	}
}
