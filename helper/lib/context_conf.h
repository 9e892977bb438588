/* SPDX-License-Identifier: GPL-2.0 */
/* The CONTEXT of something that is signaled. */
#ifndef MPLSDS_LIB_CONTEXT_CONF_H
#define MPLSDS_LIB_CONTEXT_CONF_H

#include "lib/parser.h"
#include "lib/printer.h"

/* All zeroes is an E-LSP with the preconfigured mapping. */
struct context_conf {
	bool l_lsp;
	uint8_t psc;
	char map[MPLSDS_NAME_SIZE];
};

/*
 * The ids that a table gives "e-lsp" and "l-lsp", with the values false and true, and "map". Its
 * own start at CONTEXT_KEYS.
 */
enum {
	CONTEXT_KEY_TYPE,
	CONTEXT_KEY_MAP,
	CONTEXT_KEYS
};

/* Parses what follows one of those, which parser_once() has put in @seen. */
int context_conf_parse(struct parser *p, const struct token *token, uint32_t seen,
		       struct context_conf *context);
void context_conf_print(struct printer *pr, const struct context_conf *context);

/* How a device signals contexts: as RFC 3270 does, or with @wu_1998 as its forerunner. */
#define DIALECT_USAGE "{ wu-1998 | none }"
#define DIALECT_HELP "signal L-LSPs as draft-wu-mpls-diff-ext-00 does"
int dialect_parse(struct parser *p, bool *wu_1998);
void dialect_print(struct printer *pr, bool wu_1998);

#endif /* MPLSDS_LIB_CONTEXT_CONF_H */
