/* SPDX-License-Identifier: GPL-2.0 */
/* What ilm.c shares with ilm_write.c, policer.c, steer.c and mapping.c. */
#ifndef MPLSDS_DAEMON_ILM_H
#define MPLSDS_DAEMON_ILM_H

#include "daemon/kernel.h"

/**
 * struct ilm - the daemon's part of the module's table
 * @monitor: hears what others do to the module
 * @watch: for that
 * @overrun: some of it was lost
 * @mappings: the preconfigured ones
 * @remapped: they may have changed since they were read
 * @installed: the labels whose LSPs this run has put there
 * @lost: the labels that the router is yet to be told it has lost
 * @report: tells it, outside its own callbacks
 * @started: when the daemon did
 * @hold: runs while what an earlier run left is kept
 * @bucket_base: the upper half of the numbers of this run's shared buckets
 */
struct ilm {
	struct client monitor;
	struct watch watch;
	bool overrun;
	struct mapping *mappings;
	bool remapped;
	struct label_set installed;
	struct label_set lost;
	struct timer report;
	uint64_t started;
	struct timer hold;
	uint64_t bucket_base;
};

/* The label that a message of the module's family is about, and the reverse. */
uint32_t ilm_label_of(struct daemon *d, const struct nlmsghdr *nlh);
void ilm_put_label(struct daemon *d, struct nlmsghdr *nlh, uint32_t label);

/* These delete what has the daemon's mark, but is not the router's. */
void ilm_delete_lsp(struct daemon *d, uint32_t label);
void ilm_delete_map(struct daemon *d, const char *name);
void ilm_delete_meter(struct daemon *d, const char *name);
/* The signaled map of this name, if the router has it. */
const struct context_spec *ilm_find_map(struct daemon *d, const char *name);

/* policer.c */
void policers_open(struct daemon *d);
/* The id of the router's policer whose meter has this name, or 0. */
uint16_t policer_find(const struct daemon *d, const char *name);
/* These put back the meter of one policer, if there is such, or of all. */
void policer_install(struct daemon *d, uint16_t id);
void policers_install(struct daemon *d);

/* steer.c */
void steer_open(struct daemon *d);
/* Takes a dump of the flows. Deletes an earlier run's; in the hold time only those with no LSP. */
netlink_cb steer_retire;

/* mapping.c */
/* Tells the router if they have changed. */
void mappings_read(struct daemon *d);
void mappings_free(struct mapping *all);

#endif /* MPLSDS_DAEMON_ILM_H */
