/* SPDX-License-Identifier: GPL-2.0 */
/* "fec add": an LSP that LDP builds for a FEC beside the plain E-LSP. */
#ifndef MPLSDS_LIB_FEC_CONF_H
#define MPLSDS_LIB_FEC_CONF_H

#include "lib/context_conf.h"

#define FEC_CONF_KEY_SIZE (ADDR_TEXT_SIZE + sizeof(" e-lsp map ") + MPLSDS_NAME_SIZE)

struct fec_conf {
	struct prefix prefix; /* all zeroes for "all" */
	struct context_conf context;
	uint64_t bandwidth; /* bytes per second */
};

extern const struct token fec_conf_tokens[];

/* Consumes the rest of the line, all of which but the bandwidth is the key. */
int fec_conf_parse(struct parser *p, struct fec_conf *conf);
/* In @key of FEC_CONF_KEY_SIZE, which is returned. */
char *fec_conf_key(const struct fec_conf *conf, char *key);
void fec_conf_print(struct printer *pr, const struct fec_conf *conf);

#endif /* MPLSDS_LIB_FEC_CONF_H */
