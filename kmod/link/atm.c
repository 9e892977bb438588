// SPDX-License-Identifier: GPL-2.0
/*
 * ATM: cells (ITU-T I.361, I.432.1), AAL5 (I.363.5) and LLC/SNAP (RFC 2684).
 *
 * An AAL5 PDU is the packet, padding and a trailer, in a whole number of cells. Cells have no
 * sequence numbers, so one that is lost or out of place shows only in the trailer's CRC.
 */
#include <linux/atm.h>
#include <linux/crc32.h>

#include "device.h"

#define CELL_SIZE 53
#define HEC_COSET 0x55
#define CELL_VC (ATM_HDR_VPI_MASK | ATM_HDR_VCI_MASK)
#define CELL_IS_OAM (ATM_PTI_SEGF5 << ATM_HDR_PTI_SHIFT)
#define CELL_IS_LAST (ATM_PTI_US1 << ATM_HDR_PTI_SHIFT)

/* The most datagrams that UDP GSO makes of one buffer, on every kernel. */
#define BURST_CELLS 64

#define REASSEMBLY_LIMIT 256
#define REASSEMBLY_TIME HZ

struct cell {
	__be32 header;
	u8 hec;
	u8 payload[ATM_CELL_PAYLOAD];
} __packed;

struct aal5_trailer {
	u8 user;
	u8 cpi;
	__be16 length;
	__be32 crc;
};

/**
 * struct reassembly - in the control block of a PDU that is arriving
 * @deadline: in jiffies
 * @circuit: @circuit.discard is set if any cell had CLP
 * @room: the most that it may grow to
 * @too_long: it is dropped already, and only waits for its last cell
 */
struct reassembly {
	unsigned long deadline;
	struct circuit circuit;
	unsigned int room;
	bool too_long;
};

/* An EtherType follows. */
static const u8 llc_snap[] = { 0xaa, 0xaa, 0x03, 0x00, 0x00, 0x00 };

#define LLC_SNAP_LEN (sizeof(llc_snap) + sizeof(__be16))

static struct reassembly *reassembly_of(struct sk_buff *pdu)
{
	BUILD_BUG_ON(sizeof(struct reassembly) > sizeof(pdu->cb));
	return (struct reassembly *)pdu->cb;
}

/* CRC-8 by x^8 + x^2 + x + 1. Shifting a byte out multiplies it by x^2 + x + 1. */
static u8 cell_hec(u32 header)
{
	unsigned int crc = 0, carry;
	int shift;

	for (shift = 24; shift >= 0; shift -= 8) {
		crc = (crc ^ header >> shift) & 0xff;
		crc ^= crc << 1 ^ crc << 2;
		carry = crc >> 8;
		crc ^= carry ^ carry << 1 ^ carry << 2;
	}
	return (crc ^ HEC_COSET) & 0xff;
}

static unsigned int aal5_size(unsigned int len)
{
	return roundup(len + sizeof(struct aal5_trailer), ATM_CELL_PAYLOAD);
}

static struct aal5_trailer *aal5_trailer(u8 *pdu, unsigned int size)
{
	return (struct aal5_trailer *)(pdu + size) - 1;
}

static __be32 aal5_crc(const u8 *pdu, unsigned int size)
{
	return htonl(~crc32_be(~0, pdu, size - sizeof(__be32)));
}

static struct sk_buff *burst_make(const u8 *payload, unsigned int cells, u32 header, bool last)
{
	struct sk_buff *burst = link_udp_alloc(cells * CELL_SIZE);
	u8 hec = cell_hec(header);
	struct cell *cell;
	unsigned int i;

	BUILD_BUG_ON(sizeof(*cell) != CELL_SIZE);

	if (!burst)
		return NULL;
	cell = skb_put(burst, cells * CELL_SIZE);
	for (i = 0; i < cells; i++) {
		if (last && i == cells - 1) {
			header |= CELL_IS_LAST;
			hec = cell_hec(header);
		}
		cell[i].header = htonl(header);
		cell[i].hec = hec;
		memcpy(cell[i].payload, payload + i * ATM_CELL_PAYLOAD, ATM_CELL_PAYLOAD);
	}
	if (cells > 1) {
		skb_shinfo(burst)->gso_type = SKB_GSO_UDP_L4;
		skb_shinfo(burst)->gso_size = CELL_SIZE;
		skb_shinfo(burst)->gso_segs = cells;
	}
	return burst;
}

/* All the cells, or none (RFC 3270 section 8.1). */
static struct sk_buff *segment(const u8 *pdu, unsigned int size, struct circuit circuit)
{
	u32 header = circuit.vc << ATM_HDR_VCI_SHIFT | (circuit.discard ? ATM_HDR_CLP : 0);
	unsigned int left = size / ATM_CELL_PAYLOAD, cells;
	struct sk_buff *list = NULL, **tail = &list;

	for (; left; left -= cells, pdu += cells * ATM_CELL_PAYLOAD) {
		cells = min_t(unsigned int, left, BURST_CELLS);
		*tail = burst_make(pdu, cells, header, cells == left);
		if (!*tail) {
			kfree_skb_list(list);
			return NULL;
		}
		tail = &(*tail)->next;
	}
	return list;
}

struct sk_buff *atm_encode(const struct link *link, const struct sk_buff *skb,
			   struct circuit circuit)
{
	unsigned int offset = circuit.vc == link->vc ? LLC_SNAP_LEN : 0;
	unsigned int len = offset + skb->len, size = aal5_size(len);
	u8 *pdu = kmalloc(size, GFP_ATOMIC | __GFP_NOWARN);
	struct sk_buff *list;

	if (!pdu)
		return NULL;
	if (offset) {
		memcpy(pdu, llc_snap, sizeof(llc_snap));
		memcpy(pdu + sizeof(llc_snap), &skb->protocol, sizeof(__be16));
	}
	link_copy_packet(link, skb, circuit.vc, pdu + offset);
	memset(pdu + len, 0, size - len);
	aal5_trailer(pdu, size)->length = htons(len);
	aal5_trailer(pdu, size)->crc = aal5_crc(pdu, size);

	list = segment(pdu, size, circuit);
	kfree(pdu);
	return list;
}

/* Consumes a PDU that has its last cell. */
static void aal5_receive(struct link *link, struct sk_buff *pdu)
{
	const struct aal5_trailer *trailer = aal5_trailer(pdu->data, pdu->len);
	struct circuit circuit = reassembly_of(pdu)->circuit;
	unsigned int len = ntohs(trailer->length);

	if (trailer->crc != aal5_crc(pdu->data, pdu->len)) {
		link_drop(link, MPLSDS_LINK_RX_BAD_CRC);
		goto drop;
	}
	/* A length of 0 is the sender's way to abort. */
	if (trailer->cpi || !len || aal5_size(len) != pdu->len) {
		link_drop(link, MPLSDS_LINK_RX_BAD_TRAILER);
		goto drop;
	}

	skb_trim(pdu, len);
	memset(pdu->cb, 0, sizeof(pdu->cb));
	if (circuit.vc == link->vc && len >= LLC_SNAP_LEN &&
	    !memcmp(pdu->data, llc_snap, sizeof(llc_snap))) {
		memcpy(&pdu->protocol, pdu->data + sizeof(llc_snap), sizeof(__be16));
		skb_pull(pdu, LLC_SNAP_LEN);
	}
	link_deliver(link, pdu, circuit);
	return;

drop:
	kfree_skb(pdu);
}

static void reassembly_abandon(struct link *link, struct sk_buff *pdu, enum mplsds_link_drop reason)
{
	if (!reassembly_of(pdu)->too_long)
		link_drop(link, reason);
	__skb_unlink(pdu, &link->partial);
	kfree_skb(pdu);
}

static void reassembly_expire(struct work_struct *work)
{
	struct link *link = container_of(to_delayed_work(work), struct link, expiry);
	struct sk_buff *pdu;
	long left;

	spin_lock_bh(&link->rx_lock);
	while ((pdu = skb_peek(&link->partial))) {
		left = reassembly_of(pdu)->deadline - jiffies;
		if (left > 0) {
			schedule_delayed_work(&link->expiry, left);
			break;
		}
		reassembly_abandon(link, pdu, MPLSDS_LINK_RX_TIMED_OUT);
	}
	spin_unlock_bh(&link->rx_lock);
}

/* Senders seldom mix the cells of several VCs, so the newest is nearly always the one. */
static struct sk_buff *reassembly_find(struct link *link, u32 vc)
{
	struct sk_buff *pdu;

	skb_queue_reverse_walk(&link->partial, pdu)
	{
		if (reassembly_of(pdu)->circuit.vc == vc)
			return pdu;
	}
	return NULL;
}

static struct sk_buff *reassembly_begin(struct link *link, u32 vc, bool last)
{
	unsigned int room = aal5_size(last ? 0 : LLC_SNAP_LEN + READ_ONCE(link->dev->mtu));
	struct sk_buff *pdu = __netdev_alloc_skb(link->dev, room, GFP_ATOMIC | __GFP_NOWARN);

	if (!pdu)
		return NULL;
	*reassembly_of(pdu) = (struct reassembly){
		.deadline = jiffies + REASSEMBLY_TIME,
		.circuit.vc = vc,
		.room = room,
	};
	if (!last) {
		if (skb_queue_len(&link->partial) == REASSEMBLY_LIMIT)
			reassembly_abandon(link, skb_peek(&link->partial), MPLSDS_LINK_RX_EVICTED);
		schedule_delayed_work(&link->expiry, REASSEMBLY_TIME);
	}
	__skb_queue_tail(&link->partial, pdu);
	return pdu;
}

static void reassembly_add(struct link *link, u32 vc, u32 header, const u8 *payload)
{
	bool last = header & CELL_IS_LAST;
	struct sk_buff *pdu = reassembly_find(link, vc) ?: reassembly_begin(link, vc, last);
	struct reassembly *state;

	if (!pdu) {
		link_drop(link, MPLSDS_LINK_RX_NO_MEMORY);
		return;
	}
	state = reassembly_of(pdu);
	state->circuit.discard |= header & ATM_HDR_CLP;
	if (pdu->len < state->room) {
		skb_put_data(pdu, payload, ATM_CELL_PAYLOAD);
	} else if (!state->too_long) {
		state->too_long = true;
		link_drop(link, MPLSDS_LINK_RX_TOO_LONG);
	}
	if (!last)
		return;

	__skb_unlink(pdu, &link->partial);
	if (state->too_long)
		kfree_skb(pdu);
	else
		aal5_receive(link, pdu);
}

static void cell_receive(struct link *link, const struct cell *cell)
{
	u32 header = ntohl(cell->header);
	u32 vc = (header & CELL_VC) >> ATM_HDR_VCI_SHIFT;

	if (cell->hec != cell_hec(header))
		link_drop(link, MPLSDS_LINK_RX_BAD_HEC);
	else if (!link_has_vc(link, vc))
		link_drop(link, MPLSDS_LINK_RX_UNKNOWN_VC);
	else if (header & CELL_IS_OAM)
		link_drop(link, MPLSDS_LINK_RX_OAM);
	else
		reassembly_add(link, vc, header, cell->payload);
}

/* @skb is one datagram, or a burst of them. */
void atm_receive(struct link *link, const struct sk_buff *skb)
{
	unsigned int step = skb_is_gso(skb) ? skb_shinfo(skb)->gso_size : skb->len;
	const struct cell *cell;
	unsigned int offset = 0;
	struct cell buf;

	do {
		cell = skb_header_pointer(skb, offset, CELL_SIZE, &buf);
		if (cell && min(step, skb->len - offset) == CELL_SIZE)
			cell_receive(link, cell);
		else
			link_drop(link, MPLSDS_LINK_RX_BAD_LENGTH);
		offset += step;
	} while (offset < skb->len);
}

void atm_init(struct link *link)
{
	__skb_queue_head_init(&link->partial);
	INIT_DELAYED_WORK(&link->expiry, reassembly_expire);
}

/* No cell can arrive any more. */
void atm_uninit(struct link *link)
{
	cancel_delayed_work_sync(&link->expiry);
	__skb_queue_purge(&link->partial);
}
