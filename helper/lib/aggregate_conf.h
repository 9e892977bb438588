/* SPDX-License-Identifier: GPL-2.0 */
/* "aggregate add": the end-to-end reservations that a tunnel takes. */
#ifndef MPLSDS_LIB_AGGREGATE_CONF_H
#define MPLSDS_LIB_AGGREGATE_CONF_H

#include "lib/parser.h"
#include "te/aggregate.h"

/* @prefixes comes last, and is only written as far as it is used. @config does not point to it. */
struct aggregate_conf {
	struct aggregate_config config;
	struct prefix prefixes[AGGREGATE_MAX_PREFIXES];
};

extern const struct token aggregate_conf_tokens[];

static inline size_t aggregate_conf_size(const struct aggregate_conf *conf)
{
	return offsetof(struct aggregate_conf, prefixes) +
	       conf->config.prefix_count * sizeof(*conf->prefixes);
}

/* Parses what follows the verb, and changes in @conf what that names. The defaults are 0. */
int aggregate_conf_parse(struct parser *p, struct aggregate_conf *conf);
/* Consumes "[tunnel] NAME". */
int aggregate_conf_key(struct parser *p, char *name);
void aggregate_conf_print(struct printer *pr, const struct aggregate_conf *conf);

#endif /* MPLSDS_LIB_AGGREGATE_CONF_H */
