/* SPDX-License-Identifier: GPL-2.0 */
/* "rsvp set": RSVP on one device. */
#ifndef MPLSDS_LIB_RSVP_CONF_H
#define MPLSDS_LIB_RSVP_CONF_H

#include <net/if.h>

#include "lib/key_file.h"
#include "rsvp/rsvp.h"

struct rsvp_conf {
	char dev[IFNAMSIZ];
	uint32_t refresh;	   /* seconds */
	uint32_t hello;		   /* seconds, or 0 for none */
	uint32_t max_reservations; /* or 0 for the default */
	uint32_t max_rate;	   /* messages a second, likewise */
	bool override;
	bool no_reduction;
	bool wu_1998;
	char key_file[KEY_FILE_PATH_SIZE];
};

extern const struct token rsvp_conf_tokens[];

/*
 * Parses what follows "rsvp set", and changes in @conf what that names. A relative path starts from
 * @dir.
 */
int rsvp_conf_parse(struct parser *p, const char *dir, struct rsvp_conf *conf);
void rsvp_conf_print(struct printer *pr, const struct rsvp_conf *conf);
/* Fills in as many of RSVP_MAX_KEYS as the file has. */
void rsvp_keys_copy(struct rsvp_key *keys, const struct key_file *file);

#endif /* MPLSDS_LIB_RSVP_CONF_H */
