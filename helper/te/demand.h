/* SPDX-License-Identifier: GPL-2.0 */
/* What an LSP asks of a link, and the pools that it draws on. Rates are in bytes per second. */
#ifndef MPLSDS_TE_DEMAND_H
#define MPLSDS_TE_DEMAND_H

#include "lib/te_conf.h"
#include "te/context.h"

/* RFC 2215 section 3.6. So 400,000 LSPs of this rate add up within 64 bits. */
#define DEMAND_MAX_RATE 40000000000000ULL
#define PRIORITY_LOWEST (TE_PRIORITIES - 1)

/**
 * struct demand - of one LSP
 * @total: at most DEMAND_MAX_RATE
 * @shares: the part of @total that is known to be for each PSC
 * @class_type: below TE_CLASS_TYPES
 * @setup: priority, from 0, the highest, to PRIORITY_LOWEST
 * @hold: likewise
 */
struct demand {
	uint64_t total;
	uint64_t shares[MPLSDS_PSC_COUNT];
	uint8_t class_type;
	uint8_t setup;
	uint8_t hold;
};

/* Each is a sum of reservations that can have a limit. The numbers are also sent to head ends. */
enum {
	POOL_NONE,
	POOL_LINK,				      /* which is the outermost doll */
	POOL_DOLL = POOL_LINK,			      /* plus N: Class-Types N to 7 */
	POOL_CLASS_TYPE = POOL_DOLL + TE_CLASS_TYPES, /* plus N: that one alone */
	POOL_PSC = POOL_CLASS_TYPE + TE_CLASS_TYPES,  /* plus the PSC */
	POOL_COUNT = POOL_PSC + MPLSDS_PSC_COUNT
};

#define SHORTAGE_TEXT_SIZE 80

/* "the link has room, but Class-Type 1 is full", in @buf of SHORTAGE_TEXT_SIZE. */
const char *shortage_format(char *buf, unsigned int pool);

/* Sets @total, and gives all of it to the PSC of a context that has only one. */
void demand_set_rate(struct demand *demand, uint64_t rate, const struct context_spec *context);

/* False for one that is negative, too large or not a number. A fraction counts as a whole. */
bool rate_from_float(float value, uint64_t *rate);
/* Never more than @rate, so that an LSP as large as a limit fits it. */
float rate_to_float(uint64_t rate);

#endif /* MPLSDS_TE_DEMAND_H */
