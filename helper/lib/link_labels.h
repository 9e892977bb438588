/* SPDX-License-Identifier: GPL-2.0 */
/* What signaling must know of an ATM or Frame Relay link. */
#ifndef MPLSDS_LIB_LINK_LABELS_H
#define MPLSDS_LIB_LINK_LABELS_H

#include "lib/util.h"
#include "mplsds_link.h"

/**
 * struct link_labels - all zeroes for any other device. It lasts as long as the device.
 * @type: &enum mplsds_link_type
 * @dlci_bits: 10 or 23, or 0 for ATM
 * @pure_switch: the PHB of what is swapped comes from CLP or DE, and not from the shim
 * @min: the lowest label, a VCI with VPI 0 or a DLCI; 0 unless the link is label controlled
 * @max: the highest
 */
struct link_labels {
	uint8_t type;
	uint8_t dlci_bits;
	bool pure_switch;
	uint32_t min;
	uint32_t max;
};

#endif /* MPLSDS_LIB_LINK_LABELS_H */
