/* SPDX-License-Identifier: GPL-2.0 */
/* What ilm.c and ilm_write.c share. */
#ifndef MPLSDS_DAEMON_ILM_H
#define MPLSDS_DAEMON_ILM_H

#include "daemon/kernel.h"
#include "daemon/label_set.h"

/**
 * struct ilm - the daemon's part of the module's table
 * @monitor: hears what others do to the module
 * @watch: for that
 * @overrun: some of it was lost
 * @installed: the labels whose LSPs this run has put there
 * @lost: the labels that the router is yet to be told it has lost
 * @report: tells it, outside its own callbacks
 * @started: when the daemon did
 * @hold: runs while what an earlier run left is kept
 */
struct ilm {
	struct client monitor;
	struct watch watch;
	bool overrun;
	struct label_set installed;
	struct label_set lost;
	struct timer report;
	uint64_t started;
	struct timer hold;
};

/* These delete what has the daemon's mark, but is not the router's. */
void ilm_delete_lsp(struct daemon *d, uint32_t label);
void ilm_delete_map(struct daemon *d, const char *name);
/* The signaled map of this name, if the router has it. */
const struct context_spec *ilm_find_map(struct daemon *d, const char *name);

#endif /* MPLSDS_DAEMON_ILM_H */
