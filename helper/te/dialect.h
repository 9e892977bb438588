/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What RSVP and LDP share of RFC 3270's forerunner, draft-wu-mpls-diff-ext-00. It knows
 * L-LSPs for EF and for the four AF classes, whose EXP values are those of RFC 3270.
 */
#ifndef MPLSDS_TE_DIALECT_H
#define MPLSDS_TE_DIALECT_H

#include "te/context.h"

#define DIALECT_AF_CLASSES 4

static inline bool context_is_ef(const struct context_spec *spec)
{
	return spec->type == CONTEXT_L_LSP && spec->psc == MPLSDS_PSC_EF;
}

/* From 1, or 0 if it is no L-LSP for AF. */
static inline unsigned int dialect_af_class(const struct context_spec *spec)
{
	return spec->type == CONTEXT_L_LSP && spec->psc >= MPLSDS_PSC_AF1 &&
			       spec->psc <= MPLSDS_PSC_AF4 ?
		       spec->psc - MPLSDS_PSC_AF1 + 1 :
		       0;
}

static inline enum context_error dialect_af_read(uint32_t class, struct context_spec *spec)
{
	if (!class || class > DIALECT_AF_CLASSES)
		return CONTEXT_UNSUPPORTED_PSC;
	*spec = (struct context_spec){ CONTEXT_L_LSP, MPLSDS_PSC_AF1 + class - 1 };
	return CONTEXT_OK;
}

/* Whether it can be said. The preconfigured mapping needs no words. */
static inline enum context_error dialect_check(const struct context_spec *spec)
{
	if (spec->type == CONTEXT_PRECONFIGURED || context_is_ef(spec) || dialect_af_class(spec))
		return CONTEXT_OK;
	return spec->type == CONTEXT_L_LSP ? CONTEXT_UNSUPPORTED_PSC : CONTEXT_UNSUPPORTED_PHB;
}

#endif /* MPLSDS_TE_DIALECT_H */
