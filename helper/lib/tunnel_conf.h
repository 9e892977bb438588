/* SPDX-License-Identifier: GPL-2.0 */
/* "tunnel add": an LSP that this router signals, and the traffic that takes it. */
#ifndef MPLSDS_LIB_TUNNEL_CONF_H
#define MPLSDS_LIB_TUNNEL_CONF_H

#include "lib/context_conf.h"

#define TUNNEL_CONF_MAX_HOPS 32
#define TUNNEL_CONF_MAX_ROUTES 1024

/* @routes comes last, and is only written as far as it is used. */
struct tunnel_conf {
	char name[MPLSDS_NAME_SIZE];
	struct addr to;
	struct context_conf context;
	uint8_t model;
	uint8_t service; /* controlled-load, guaranteed, null */
	uint8_t setup;
	uint8_t hold;
	uint8_t signal; /* rsvp, cr-ldp */
	uint8_t class_type;
	bool fallback;
	bool pinned;
	bool negotiable;
	bool police;
	uint32_t resource_class;
	uint32_t pscs;			   /* "for", or 0 */
	uint64_t bandwidth;		   /* bytes per second */
	uint64_t shares[MPLSDS_PSC_COUNT]; /* its parts, if it is given by PSC */
	uint32_t has_share;		   /* a bit for each of those */
	unsigned int hop_count;
	unsigned int route_count;
	struct tunnel_conf_hop {
		struct addr addr;
		bool loose;
	} hops[TUNNEL_CONF_MAX_HOPS];
	struct prefix routes[TUNNEL_CONF_MAX_ROUTES];
};

extern const struct token tunnel_conf_tokens[];

/* Consumes the name, and gives the rest of @conf its defaults. */
int tunnel_conf_begin(struct parser *p, struct tunnel_conf *conf);
/* Parses what follows the name, and changes in @conf what that names. */
int tunnel_conf_parse(struct parser *p, struct tunnel_conf *conf);
/* Refuses a whole tunnel that cannot work on any router. */
int tunnel_conf_check(const struct tunnel_conf *conf, struct error *err);
/* Refuses bandwidth for a PSC that is not among @carried, which @what names for the message. */
int tunnel_conf_check_shares(const struct tunnel_conf *conf, uint32_t carried, const char *what,
			     struct error *err);
/* Prints all but the name. */
void tunnel_conf_print(struct printer *pr, const struct tunnel_conf *conf);

#endif /* MPLSDS_LIB_TUNNEL_CONF_H */
