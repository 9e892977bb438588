// SPDX-License-Identifier: GPL-2.0
/* The signaled maps in a peer's bindings and requests, so that it cannot take all the router's. */
#include "ldp/fec.h"

#define MAX_MAPS 256

struct ldp_map_use {
	const struct context *context;
	size_t records;
	UT_hash_handle hh;
};

static bool is_map(const struct context *context)
{
	return context_spec(context)->type == CONTEXT_SIGNALED;
}

static struct ldp_map_use *use_find(const struct ldp_session *session,
				    const struct context *context)
{
	struct ldp_map_use *use;

	HASH_FIND_PTR(session->maps, &context, use);
	return use;
}

bool ldp_map_fits(const struct ldp_session *session, const struct context *context)
{
	return !is_map(context) || HASH_COUNT(session->maps) < MAX_MAPS ||
	       use_find(session, context);
}

void ldp_map_use(struct ldp_session *session, const struct context *context)
{
	struct ldp_map_use *use;

	if (!is_map(context))
		return;
	use = use_find(session, context);
	if (!use) {
		use = xalloc(sizeof(*use));
		use->context = context;
		HASH_ADD_PTR(session->maps, context, use);
	}
	use->records++;
}

void ldp_map_unuse(struct ldp_session *session, const struct context *context)
{
	struct ldp_map_use *use = is_map(context) ? use_find(session, context) : NULL;

	if (!use || --use->records)
		return;
	HASH_DEL(session->maps, use);
	free(use);
}
