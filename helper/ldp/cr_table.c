// SPDX-License-Identifier: GPL-2.0
/*
 * The table of CR-LSPs, and which of them a message is about. Peers choose the keys, so each has a
 * part that they do not know.
 */
#include "ldp/cr.h"

/* Sections 2.3 and 4.4 */
#define DEFAULT_PRIORITY 4

static uint64_t group_key(const struct ldp *ldp, const struct cr_id *id)
{
	return ((uint64_t)id->local << 32 | id->ingress) * ldp->hash_key[0];
}

static struct cr_group *group_find(const struct ldp *ldp, const struct cr_id *id)
{
	uint64_t key = group_key(ldp, id);
	struct cr_group *group;

	HASH_FIND(hh, ldp->cr.groups, &key, sizeof(key), group);
	return group;
}

static struct cr_group *group_create(struct ldp *ldp, const struct cr_id *id)
{
	struct cr_group *group = xalloc(sizeof(*group));

	group->key = group_key(ldp, id);
	TAILQ_INIT(&group->lsps);
	HASH_ADD(hh, ldp->cr.groups, key, sizeof(group->key), group);
	return group;
}

struct cr_lsp *cr_lsp_create(struct ldp *ldp, const struct ldp_msg *request)
{
	struct cr_lsp *lsp = xalloc(sizeof(*lsp));

	lsp->ldp = ldp;
	lsp->up = (struct cr_side){ .lsp = lsp, .label = LABEL_NONE };
	lsp->down = lsp->up;
	lsp->params = request->cr;
	if (!ldp_has(request, LDP_TLV_PREEMPTION)) {
		lsp->params.setup = DEFAULT_PRIORITY;
		lsp->params.hold = DEFAULT_PRIORITY;
	}
	lsp->tlvs = request->tlvs & (LDP_CR_TLVS | BIT(LDP_TLV_CLASS_TYPE));
	lsp->route = xcopy(request->route.next, request->route.left);
	lsp->route_size = request->route.left;
	lsp->since = ldp->router->clock.now;
	lsp->serial = ++ldp->cr.serial;

	lsp->group = group_find(ldp, &lsp->params.id) ?: group_create(ldp, &lsp->params.id);
	TAILQ_INSERT_TAIL(&lsp->group->lsps, lsp, siblings);
	lsp->group->count++;
	TAILQ_INSERT_TAIL(&ldp->cr.lsps, lsp, list);
	ldp->cr.count++;
	return lsp;
}

void cr_lsp_free(struct cr_lsp *lsp)
{
	struct cr_table *table = &lsp->ldp->cr;

	TAILQ_REMOVE(&lsp->group->lsps, lsp, siblings);
	if (!--lsp->group->count) {
		HASH_DEL(table->groups, lsp->group);
		free(lsp->group);
	}
	if (table->next == lsp)
		table->next = TAILQ_NEXT(lsp, list);
	if (table->shown == lsp)
		table->shown = TAILQ_PREV(lsp, cr_lsps, list);
	TAILQ_REMOVE(&table->lsps, lsp, list);
	table->count--;
	free(lsp->route);
	free(lsp);
}

static struct cr_key side_key(struct ldp_session *session, bool up, bool is_label, uint32_t value)
{
	return (struct cr_key){ session, value, up, is_label };
}

static struct cr_side *side_find(struct cr_key key)
{
	struct cr_side *side;

	HASH_FIND(hh, key.session->ldp->cr.sides, &key, sizeof(key), side);
	return side;
}

static void side_unlist(struct cr_side *side)
{
	if (side->key.session)
		HASH_DEL(side->lsp->ldp->cr.sides, side);
	side->key.session = NULL;
}

/* A peer may give one label twice. The second is then found by its LSPID alone. */
static void side_list(struct cr_side *side, bool is_label, uint32_t value)
{
	struct cr_key key = side_key(side->session, cr_side_is_up(side), is_label, value);

	if (side_find(key))
		return;
	side->key = key;
	HASH_ADD(hh, side->lsp->ldp->cr.sides, key, sizeof(key), side);
}

void cr_side_attach(struct cr_side *side, struct ldp_session *session)
{
	side->session = session;
	TAILQ_INSERT_TAIL(&session->cr.sides, side, list);
	session->cr.count++;
	ldp_records_grew(session);
	if (cr_side_is_up(side)) {
		session->cr.requested++;
	} else {
		TAILQ_INSERT_TAIL(&session->cr.owed, side->lsp, queue);
		ldp_wake(session);
	}
}

void cr_side_detach(struct cr_side *side)
{
	struct ldp_session *session = side->session;

	if (!session)
		return;
	side_unlist(side);
	if (cr_side_is_up(side))
		session->cr.requested--;
	else if (!side->request_id)
		TAILQ_REMOVE(&session->cr.owed, side->lsp, queue);
	TAILQ_REMOVE(&session->cr.sides, side, list);
	session->cr.count--;
	free(side->attrs);
	*side = (struct cr_side){ .lsp = side->lsp, .label = LABEL_NONE };
}

void cr_side_set_request(struct cr_side *side, uint32_t id)
{
	if (!cr_side_is_up(side))
		TAILQ_REMOVE(&side->session->cr.owed, side->lsp, queue);
	side->request_id = id;
	side_list(side, false, id);
}

void cr_side_set_label(struct cr_side *side, uint32_t label)
{
	side_unlist(side);
	side->label = label;
	if (label >= MPLS_LABEL_FIRST_UNRESERVED)
		side_list(side, true, cr_side_label(side));
}

struct cr_lsp *cr_lsp_of_request(struct ldp_session *session, bool up, uint32_t id)
{
	const struct cr_side *side = side_find(side_key(session, up, false, id));

	return side ? side->lsp : NULL;
}

struct cr_lsp *cr_lsp_waiting(const struct ldp_session *session, const struct cr_id *id)
{
	const struct cr_group *group = group_find(session->ldp, id);
	struct cr_lsp *lsp;

	if (!group)
		return NULL;
	TAILQ_FOREACH(lsp, &group->lsps, siblings) {
		if (lsp->down.session == session && lsp->down.request_id &&
		    lsp->down.label == LABEL_NONE)
			return lsp;
	}
	return NULL;
}

static bool side_matches(const struct cr_side *side, const struct ldp_session *session,
			 const struct ldp_msg *msg)
{
	return side->session == session && side->label != LABEL_NONE &&
	       (!ldp_has(msg, LDP_TLV_LABEL) || msg->label == cr_side_label(side)) &&
	       (!ldp_has(msg, LDP_TLV_REQUEST_ID) || msg->request_id == side->request_id);
}

/*
 * The LSPID is optional (section 3.5), and siblings can have the same null label. This router then
 * names the Request. Where a peer does not, it means one that was withdrawn, or else the oldest.
 */
struct cr_lsp *cr_lsp_of_label(struct ldp_session *session, bool up, const struct ldp_msg *msg)
{
	struct cr_lsp *lsp, *found = NULL;
	const struct cr_group *group;
	const struct cr_side *side;

	if (!ldp_has(msg, LDP_TLV_LSPID)) {
		side = side_find(side_key(session, up, true, msg->label));
		return side && side_matches(side, session, msg) ? side->lsp : NULL;
	}
	group = group_find(session->ldp, &msg->cr.id);
	if (!group)
		return NULL;
	TAILQ_FOREACH(lsp, &group->lsps, siblings) {
		if (!side_matches(up ? &lsp->up : &lsp->down, session, msg))
			continue;
		if (lsp->withdrawn)
			return lsp;
		found = found ?: lsp;
	}
	return found;
}
