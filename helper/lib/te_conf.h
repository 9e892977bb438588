/* SPDX-License-Identifier: GPL-2.0 */
/* "te set" and "te class": what may be reserved. Rates are in bytes per second. */
#ifndef MPLSDS_LIB_TE_CONF_H
#define MPLSDS_LIB_TE_CONF_H

#include <net/if.h>

#include "lib/parser.h"
#include "lib/printer.h"

#define TE_CLASS_TYPES 8
#define TE_PRIORITIES 8
#define TE_CLASSES 8
/* Of a &te_dev_conf.bandwidth that has not been given yet. */
#define TE_NO_BANDWIDTH UINT64_MAX

/**
 * struct te_dev_conf - the constraints on what leaves by a device
 * @dev: which need not exist
 * @bandwidth: the Maximum Reservable Bandwidth
 * @bc: the Bandwidth Constraints
 * @psc: a limit for each PSC
 * @has_bc: a bit for each of @bc that is set
 * @has_psc: likewise
 * @resource_class: a bit for each that the link is in
 * @rdm: the model is Russian Dolls, and not Maximum Allocation
 * @adjust: the device's queues follow the reservations
 */
struct te_dev_conf {
	char dev[IFNAMSIZ];
	uint64_t bandwidth;
	uint64_t bc[TE_CLASS_TYPES];
	uint64_t psc[MPLSDS_PSC_COUNT];
	uint32_t has_bc;
	uint32_t has_psc;
	uint32_t resource_class;
	bool rdm;
	bool adjust;
};

/* RFC 4124 section 4.2.1. @pscs has a bit for each PSC that belongs to the Class-Type, or is 0. */
struct te_class_conf {
	bool used;
	uint8_t class_type;
	uint8_t priority;
	uint32_t pscs;
};

extern const struct token te_dev_tokens[], te_class_tokens[];

/* Parses what follows "te set", and changes in @conf what that names. */
int te_dev_parse(struct parser *p, struct te_dev_conf *conf);
/* Refuses constraints that their model forbids. */
int te_dev_check(const struct te_dev_conf *conf, struct error *err);
void te_dev_print(struct printer *pr, const struct te_dev_conf *conf);

/* Parses what follows "te class". */
int te_class_parse(struct parser *p, uint8_t *index, struct te_class_conf *conf);
void te_class_print(struct printer *pr, unsigned int index, const struct te_class_conf *conf);

#endif /* MPLSDS_LIB_TE_CONF_H */
