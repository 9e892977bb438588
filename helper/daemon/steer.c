// SPDX-License-Identifier: GPL-2.0
/*
 * The router's flows, as requests to the module. The daemon keeps no copy. Each request has its
 * mark, so the module lets it replace a flow of an earlier run, but never touch one of the user's.
 * An earlier run's flows are known by their labels, which this run does not give out.
 */
#include <errno.h>

#include "daemon/ilm.h"
#include "lib/flow.h"
#include "lib/lsp.h"

static void flow_refused(struct daemon *d, const struct nlmsghdr *request, const struct error *err)
{
	char key[FLOW_TEXT_SIZE];
	struct flow flow;

	flow_decode(request, &flow);
	if (flow.label || err->code != ENOENT)
		router_log_limited(&d->router, "the module refused %s flow %s: %s",
				   flow.label ? "the" : "to delete the",
				   flow_format_key(key, &flow.key), err->text);
}

void steer_flow_set(struct router *router, const struct flow_entry *entry)
{
	struct daemon *d = daemon_of(router);
	const struct flow flow = {
		.key = entry->key,
		.label = entry->label,
		.has_phb = entry->phb != FLOW_KEEP_PHB,
		.phb = entry->phb,
		.owner = OWNER_DAEMON,
		.burst = entry->policer.burst,
		.rate = entry->policer.rate,
		.bucket = entry->bucket ? d->ilm->bucket_base | entry->bucket : 0,
		.empty = entry->empty,
	};

	flow_encode(batch_begin(d, BATCH_INSTALL, MPLSDS_CMD_FLOW_REPLACE, flow_refused), &flow);
}

void steer_flow_del(struct router *router, const struct flow_key *key)
{
	flow_encode_key(batch_begin(daemon_of(router), BATCH_DELETE, MPLSDS_CMD_FLOW_DEL,
				    flow_refused),
			key, OWNER_DAEMON);
}

/* Clear of the user's numbers and of an earlier run's, and exact in any reader of JSON. */
void steer_open(struct daemon *d)
{
	d->ilm->bucket_base = (uint64_t)router_random_between(&d->router, 1, BIT(21) - 1) << 32;
}

int steer_retire(const struct nlmsghdr *nlh, void *data)
{
	struct daemon *d = data;
	struct flow flow;

	flow_decode(nlh, &flow);
	if (flow.owner != OWNER_DAEMON || label_set_has(&d->ilm->installed, flow.label))
		return 0;
	if (!timer_is_running(&d->ilm->hold) ||
	    !label_is_held(&d->router, flow.label, LABEL_IN_MODULE))
		steer_flow_del(&d->router, &flow.key);
	return 0;
}
