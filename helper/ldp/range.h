/* SPDX-License-Identifier: GPL-2.0 */
/* The labels of a session on a label-controlled ATM or Frame Relay link (section 3.5.3). */
#ifndef MPLSDS_LDP_RANGE_H
#define MPLSDS_LDP_RANGE_H

#include "lib/link_labels.h"
#include "te/wire.h"

#define LDP_MAX_RANGE_PARTS 15
/* Of the session parameters that this router sends, which have one component. */
#define LDP_RANGE_SIZE 12

/* Which Label TLV, and how it is read (section 3.4.2). */
enum ldp_label_form {
	LDP_LABEL_GENERIC,
	LDP_LABEL_ATM, /* the VPI above the 16 bits of the VCI */
	LDP_LABEL_ATM_PATH,
	LDP_LABEL_DLCI_SHORT,
	LDP_LABEL_DLCI_LONG,
};

/**
 * struct ldp_range - the labels that both ends of a link support
 * @count: of @parts
 * @one_way: a VC is a label in one direction only, so each router has every other one
 * @odd: then, this router gives the odd ones
 * @parts: none is empty
 */
struct ldp_range {
	uint8_t count;
	bool one_way;
	bool odd;
	struct ldp_range_part {
		uint32_t min;
		uint32_t max;
	} parts[LDP_MAX_RANGE_PARTS];
};

enum ldp_label_form ldp_label_form_of(const struct link_labels *link);
/* The value of an ATM or Frame Relay Label TLV. Reading returns false if it is malformed. */
bool ldp_circuit_read(uint32_t word, bool atm, uint8_t *form, uint32_t *label);
uint32_t ldp_circuit_word(enum ldp_label_form form, uint32_t label);

/* The value of the ATM or Frame Relay Session Parameters. */
void ldp_range_write(struct wire_out *out, const struct link_labels *link);
/* Intersects the peer's with the link's. Returns an &enum ldp_status. @range->odd is left. */
uint32_t ldp_range_agree(struct wire_in in, const struct link_labels *link,
			 struct ldp_range *range);
/* Whether this router, or else its peer, may give the label. */
bool ldp_range_allows(const struct ldp_range *range, uint32_t label, bool own);

#endif /* MPLSDS_LDP_RANGE_H */
