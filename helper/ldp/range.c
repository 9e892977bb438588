// SPDX-License-Identifier: GPL-2.0
/* ATM and Frame Relay on the wire: labels (sections 3.4.2.2, 3.4.2.3) and their ranges (3.5.3). */
#include <sys/param.h>

#include "ldp/message.h"

#define MERGE_SHIFT 30
#define ATM_VC_MERGE 2U
#define FR_MERGE 1U
#define COUNT_SHIFT 26
#define ONE_WAY BIT(25)
#define COMPONENT_SIZE 8

#define V_BITS_SHIFT 28
#define V_BITS_PATH 1
#define V_BITS_CHANNEL 2
#define VPI_MASK 0x0fff0000
#define VCI_MASK 0xffff

#define LEN_SHIFT 23
#define LEN_SHORT 0
#define LEN_LONG 2
#define DLCI_MASK (BIT(LEN_SHIFT) - 1)

enum ldp_label_form ldp_label_form_of(const struct link_labels *link)
{
	if (!link->min)
		return LDP_LABEL_GENERIC;
	if (link->type == MPLSDS_LINK_ATM)
		return LDP_LABEL_ATM;
	return link->dlci_bits == MPLSDS_LINK_DLCI_LONG ? LDP_LABEL_DLCI_LONG :
							  LDP_LABEL_DLCI_SHORT;
}

bool ldp_circuit_read(uint32_t word, bool atm, uint8_t *form, uint32_t *label)
{
	unsigned int bits = word >> (atm ? V_BITS_SHIFT : LEN_SHIFT) & 3;

	if (!atm) {
		*form = bits == LEN_LONG ? LDP_LABEL_DLCI_LONG : LDP_LABEL_DLCI_SHORT;
		*label = word & DLCI_MASK;
		return bits == LEN_SHORT || bits == LEN_LONG;
	}
	*form = bits == V_BITS_PATH ? LDP_LABEL_ATM_PATH : LDP_LABEL_ATM;
	*label = word & (bits == V_BITS_CHANNEL ? VCI_MASK : VPI_MASK | VCI_MASK);
	return bits <= V_BITS_CHANNEL;
}

uint32_t ldp_circuit_word(enum ldp_label_form form, uint32_t label)
{
	return form == LDP_LABEL_DLCI_LONG ? LEN_LONG << LEN_SHIFT | label : label;
}

void ldp_range_write(struct wire_out *out, const struct link_labels *link)
{
	uint32_t merge = link->type == MPLSDS_LINK_ATM ? ATM_VC_MERGE : FR_MERGE;

	wire_put32(out, merge << MERGE_SHIFT | 1 << COUNT_SHIFT);
	wire_put32(out, ldp_circuit_word(ldp_label_form_of(link), link->min));
	wire_put32(out, link->max);
}

/* What a component has in common with the link, whose VPI is 0. Returns whether that is any. */
static bool part_read(struct wire_in *in, const struct link_labels *link,
		      struct ldp_range_part *part)
{
	uint32_t first = wire_get32(in), last = wire_get32(in);
	bool atm = link->type == MPLSDS_LINK_ATM;
	uint32_t mask = atm ? VCI_MASK : DLCI_MASK;
	uint8_t form;

	part->min = MAX(first & mask, link->min);
	part->max = MIN(last & mask, link->max);
	if (part->min > part->max)
		return false;
	if (atm)
		return !(first & VPI_MASK);
	return ldp_circuit_read(first, false, &form, &first) && form == ldp_label_form_of(link);
}

/* Routers that merge and those that do not interoperate freely, so the M bits decide nothing. */
uint32_t ldp_range_agree(struct wire_in in, const struct link_labels *link, struct ldp_range *range)
{
	uint32_t head = wire_get32(&in);
	size_t count = head >> COUNT_SHIFT & LDP_MAX_RANGE_PARTS;

	if (in.failed || in.left != count * COMPONENT_SIZE)
		return LDP_MALFORMED_TLV;
	range->one_way = head & ONE_WAY;
	for (range->count = 0; count; count--)
		range->count += part_read(&in, link, &range->parts[range->count]);
	return range->count ? LDP_OK : LDP_BAD_LABEL_RANGE;
}

bool ldp_range_allows(const struct ldp_range *range, uint32_t label, bool own)
{
	bool odd = own ? range->odd : !range->odd;

	if (range->one_way && label % 2 != odd)
		return false;
	for (unsigned int i = 0; i < range->count; i++) {
		if (label >= range->parts[i].min && label <= range->parts[i].max)
			return true;
	}
	return false;
}
