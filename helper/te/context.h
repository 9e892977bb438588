/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Diff-Serv contexts (RFC 3270 section 2.4), and their encoding, which RSVP and LDP share.
 *
 * A router keeps one of each, so equal contexts are equal pointers. NULL is an E-LSP with the
 * preconfigured mapping.
 */
#ifndef MPLSDS_TE_CONTEXT_H
#define MPLSDS_TE_CONTEXT_H

#include <uthash.h>

#include "../../kmod/phb.h"
#include "te/wire.h"

struct router;

/* Different signaled maps in use at one time. */
#define CONTEXT_MAX_MAPS 4096

#define CONTEXT_EXP_COUNT 8
#define CONTEXT_UNMAPPED 0xff
#define PSC_ALL (BIT(MPLSDS_PSC_COUNT) - 1)
#define CONTEXT_TEXT_SIZE 80

enum context_type {
	CONTEXT_PRECONFIGURED,
	CONTEXT_SIGNALED,
	CONTEXT_L_LSP,
};

/* A context as a value. What its type does not use is zero, as is all of the preconfigured one. */
struct context_spec {
	uint8_t type;
	uint8_t psc;			/* of an L-LSP */
	uint8_t phb[CONTEXT_EXP_COUNT]; /* of a signaled map, by EXP, or CONTEXT_UNMAPPED */
};

struct context {
	struct context_spec spec;
	uint32_t users;
	UT_hash_handle hh;
};

/* The error values of section 5.5. The status codes of section 6.2 are these plus 0x01000000. */
enum context_error {
	CONTEXT_OK,
	CONTEXT_UNEXPECTED,
	CONTEXT_UNSUPPORTED_PHB,
	CONTEXT_INVALID_MAPPING,
	CONTEXT_UNSUPPORTED_PSC,
	CONTEXT_ALLOCATION_FAILURE,
};

/*
 * Sets *@context to the router's context for @spec, with one more user, or to NULL if the router
 * does not support its classes or has too many maps.
 */
enum context_error context_get(struct router *router, const struct context_spec *spec,
			       struct context **context);
/* These take NULL too. Let go only after deleting the LSPs that have the context. */
struct context *context_hold(struct context *context);
void context_put(struct router *router, struct context *context);

const struct context_spec *context_spec(const struct context *context);
/* Whether the router, as it is configured now, supports every class of @spec. */
enum context_error context_check(const struct router *router, const struct context_spec *spec);
/* A bit for each PSC that @spec names. The preconfigured mapping may have any. */
uint32_t context_pscs(const struct context_spec *spec);
/* "e-lsp", "e-lsp 0:df 5:ef" or "l-lsp ef", in @buf of CONTEXT_TEXT_SIZE, which is returned. */
char *context_format(char *buf, const struct context_spec *spec);
const char *context_error_text(enum context_error error);

/* RFC 3140. The first gives the PHB with the DSCP of a standard PHBID, or -1. */
int phbid_to_phb(uint16_t phbid);
uint16_t phbid_of_psc(unsigned int psc);

/*
 * The body of a DIFFSERV object (section 5.2) or a Diff-Serv TLV (section 6.1): all of @in.
 * An empty map is read as the preconfigured mapping. LDP's T bit is the caller's: it is ignored
 * here, and written as 0.
 */
enum context_error context_read(struct wire_in *in, bool l_lsp, struct context_spec *spec);
void context_write(struct wire_out *out, const struct context_spec *spec);

#endif /* MPLSDS_TE_CONTEXT_H */
