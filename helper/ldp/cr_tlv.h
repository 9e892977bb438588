/* SPDX-License-Identifier: GPL-2.0 */
/* The values of CR-LDP's TLVs. Bare section numbers in ldp/cr* are RFC 3212's. */
#ifndef MPLSDS_LDP_CR_TLV_H
#define MPLSDS_LDP_CR_TLV_H

#include "te/wire.h"

/* Of an ER-Hop with an IPv6 prefix, the largest that this router writes. */
#define CR_HOP_MAX_SIZE 24

/* Section 4.3: the parameters that may be negotiated, and how often the rate is available. */
#define CR_NEGOTIATE_PDR BIT(0)
#define CR_NEGOTIATE_CDR BIT(2)
#define CR_NEGOTIATE_ANY (BIT(6) - 1)

enum cr_frequency {
	CR_UNSPECIFIED,
	CR_FREQUENT,
	CR_VERY_FREQUENT,
};

/* Section 4.5 */
enum cr_action {
	CR_SETUP,
	CR_MODIFY,
};

struct cr_id {
	uint32_t ingress;
	uint16_t local;
};

/* In bytes, and bytes per second. As read, they may be anything. */
struct cr_traffic {
	float pdr;
	float pbs;
	float cdr;
	float cbs;
	float ebs;
	uint8_t flags;
	uint8_t frequency;
	uint8_t weight;
};

struct cr_params {
	struct cr_id id;
	struct cr_traffic traffic;
	uint32_t resource_class;
	uint8_t action;
	uint8_t setup;
	uint8_t hold;
	uint8_t class_type;
	bool pinned;
};

/* An abstract node. */
struct cr_hop {
	struct prefix prefix;
	bool loose;
};

/* Takes the next ER-Hop, and returns an &enum ldp_status. */
uint32_t cr_hop_read(struct wire_in *route, struct cr_hop *hop);
void cr_hop_write(struct wire_out *out, const struct addr *addr, bool loose);

/* Sets *@rate to what is to be reserved. Returns false if the parameters make no sense. */
bool cr_traffic_rate(const struct cr_traffic *traffic, uint64_t *rate);

#endif /* MPLSDS_LDP_CR_TLV_H */
