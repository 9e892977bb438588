/* SPDX-License-Identifier: GPL-2.0 */
/* "ldp set": LDP on the router as a whole, on one device, or towards one targeted peer. */
#ifndef MPLSDS_LIB_LDP_CONF_H
#define MPLSDS_LIB_LDP_CONF_H

#include "ldp/config.h"
#include "lib/key_file.h"
#include "lib/printer.h"

#define LDP_CONF_KEY_SIZE (sizeof("peer ") + ADDR_TEXT_SIZE)

/* It is about @router unless @source has a name or a target. */
struct ldp_conf {
	struct ldp_config router;
	struct ldp_source_config source;
	char key_file[KEY_FILE_PATH_SIZE];
};

extern const struct token ldp_conf_tokens[];

static inline bool ldp_conf_is_router(const struct ldp_conf *conf)
{
	return !*conf->source.name && !conf->source.target.family;
}

/*
 * Parses what follows "ldp set", and changes in @conf what that names. A relative path starts from
 * @dir.
 */
int ldp_conf_parse(struct parser *p, const char *dir, struct ldp_conf *conf);
/* "dev DEV", "peer ADDR" or "", in @key of LDP_CONF_KEY_SIZE, which is returned. */
char *ldp_conf_key(const struct ldp_conf *conf, char *key);
/* Consumes such a key, if there are any words. */
int ldp_conf_parse_key(struct parser *p, char *key);
void ldp_conf_print(struct printer *pr, const struct ldp_conf *conf);

#endif /* MPLSDS_LIB_LDP_CONF_H */
