/* SPDX-License-Identifier: GPL-2.0 */
/* "reserve": one end of a reservation, on a host. */
#ifndef MPLSDS_LIB_RESERVE_CONF_H
#define MPLSDS_LIB_RESERVE_CONF_H

#include "lib/key_file.h"
#include "rsvp/host.h"

/**
 * struct reserve_conf - the line
 * @request: its own end has no address if that is left to the route to the other
 * @time: seconds until it ends, or 0 for a signal
 * @timeout: seconds until it gives up if nothing is reserved, or 0
 * @refresh: seconds, or 0 for the default
 * @retry: a refusal does not end it
 * @read_rates: from standard input
 * @key_file: a path, or ""
 */
struct reserve_conf {
	struct rsvp_request request;
	uint32_t time;
	uint32_t timeout;
	uint32_t refresh;
	bool retry;
	bool read_rates;
	char key_file[KEY_FILE_PATH_SIZE];
};

extern const struct token reserve_conf_tokens[];

/* Parses what follows "reserve send" or "reserve receive". */
int reserve_conf_parse(struct parser *p, bool sender, struct reserve_conf *conf);

#endif /* MPLSDS_LIB_RESERVE_CONF_H */
