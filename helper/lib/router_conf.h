/* SPDX-License-Identifier: GPL-2.0 */
/* "router set": what the signaling protocols share. */
#ifndef MPLSDS_LIB_ROUTER_CONF_H
#define MPLSDS_LIB_ROUTER_CONF_H

#include "lib/parser.h"
#include "lib/printer.h"

struct router_conf {
	struct addr id;
	struct addr id6;
	uint8_t model;
	uint8_t null; /* implicit, explicit, none */
	uint32_t label_min;
	uint32_t label_max;
	uint32_t pscs;
	uint32_t hold; /* seconds */
};

extern const struct token router_conf_tokens[];

/* Parses what follows "router set", and changes in @conf what that names. */
int router_conf_parse(struct parser *p, struct router_conf *conf);
void router_conf_print(struct printer *pr, const struct router_conf *conf);

#endif /* MPLSDS_LIB_ROUTER_CONF_H */
