// SPDX-License-Identifier: GPL-2.0
/* What an operator sees of CR-LSPs. docs/cr-ldp.md lists the keys. */
#include "ldp/cr.h"

static const char *const causes[CR_CAUSE_END - CR_FIRST_CAUSE] = {
	[CR_NO_SESSION - CR_FIRST_CAUSE] = "there is no LDP session with the next hop",
	[CR_SESSION_LOST - CR_FIRST_CAUSE] = "the LDP session with the next hop was lost",
	[CR_LINK_DOWN - CR_FIRST_CAUSE] = "the link to the next hop is down",
	[CR_WRONG_RESOURCE_CLASS - CR_FIRST_CAUSE] = "the link is not in the resource class",
	[CR_NOT_SUPPORTED - CR_FIRST_CAUSE] = "CR-LDP is not supported",
	[CR_DIFFSERV_UNKNOWN - CR_FIRST_CAUSE] = "the Diff-Serv TLV is not supported",
	[CR_CLASS_TYPE_UNKNOWN - CR_FIRST_CAUSE] = "the Class Type TLV is not supported",
	[CR_UNSUPPORTED_HOP - CR_FIRST_CAUSE] = "the route has a hop that is not a prefix",
	[CR_ENDS_AT_HEAD - CR_FIRST_CAUSE] = "the destination is this router",
	[CR_LABEL_LOST - CR_FIRST_CAUSE] = "the label can no longer be used",
	[CR_LIMIT - CR_FIRST_CAUSE] = "too many CR-LSPs",
	[CR_TOO_LARGE - CR_FIRST_CAUSE] = "the request does not fit the next hop's PDU",
	[CR_BAD_MAPPING - CR_FIRST_CAUSE] = "the next hop's Label Mapping is not acceptable",
	[CR_L_LSPS_ONLY - CR_FIRST_CAUSE] = "a label-controlled link takes only L-LSPs",
};

const char *cr_fault_text(char *buf, struct cr_fault fault)
{
	if (fault.detail >= CR_FIRST_CAUSE && fault.detail < CR_CAUSE_END)
		return causes[fault.detail - CR_FIRST_CAUSE];
	switch (fault.status) {
	case LDP_OK:
		return "the label was withdrawn";
	case LDP_NO_RESOURCES:
		return shortage_format(buf, fault.detail);
	case LDP_PREEMPTED:
		return claim_loss_text(fault.detail == CLAIM_OVER_LIMIT ? CLAIM_OVER_LIMIT :
									  CLAIM_PREEMPTED);
	case LDP_UNSUPPORTED_CLASS_TYPE:
		return class_error_text(fault.detail && fault.detail <= CLASS_ERROR_PHBS ?
						fault.detail :
						CLASS_ERROR_UNSUPPORTED);
	case LDP_BAD_STRICT_NODE:
		return "bad strict node: the next hop is not a neighbour";
	case LDP_BAD_LOOSE_NODE:
		return "bad loose node: no route to the next hop";
	default:
		return ldp_status_text(buf, fault.status);
	}
}

static void print_lsr(struct printer *pr, const char *key, const char *word, uint32_t lsr)
{
	struct addr addr = addr_from_v4(lsr);

	print_string(pr, key, word, ADDR_TEXT(&addr));
}

static void print_hop(struct printer *pr, const char *key, const char *word,
		      const struct prefix *prefix)
{
	if (prefix->len == addr_size(prefix->addr.family) * 8)
		print_string(pr, key, word, ADDR_TEXT(&prefix->addr));
	else
		print_string(pr, key, word, PREFIX_TEXT(prefix));
}

/* Only the head end knows the name, and numbers its attempts. */
static void print_identity(struct printer *pr, const struct cr_lsp *lsp)
{
	const struct cr_hop end = cr_route_end(cr_route_of(lsp));

	print_string(pr, "protocol", "", "cr-ldp");
	if (lsp->head)
		print_string(pr, "name", "session", lsp->head->tunnel->config.name);
	print_lsr(pr, "from", "from", lsp->params.id.ingress);
	print_hop(pr, "to", "to", &end.prefix);
	print_number(pr, "tunnel_id", "tunnel-id", lsp->params.id.local);
	if (lsp->head)
		print_number(pr, "lsp_id", "lsp-id", lsp->head->id);
}

void cr_claim_print(struct claim *const *slot, struct printer *pr)
{
	print_identity(pr, container_of(slot, const struct cr_lsp, claim));
}

/* As text, "ADDR[/loose],...". */
static void print_route(struct printer *pr, const struct cr_lsp *lsp)
{
	struct wire_in route = cr_route_of(lsp);
	const char *word = "path";
	struct cr_hop hop;

	wire_take(&route, lsp->way.skip);
	print_array_begin(pr, "explicit_route");
	for (; route.left; word = "") {
		cr_hop_read(&route, &hop);
		if (!*word)
			print_glue(pr, ",");
		print_object_begin(pr, "");
		print_hop(pr, "address", word, &hop.prefix);
		if (hop.loose) {
			print_glue(pr, "/");
			print_flag(pr, "loose", "loose", true);
		}
		print_object_end(pr);
	}
	print_array_end(pr);
}

/* The path vector: LSR ids, the nearest first. */
static void print_path(struct printer *pr, const struct ldp_attrs *attrs)
{
	const char *word = "recorded";
	struct wire_in path;

	if (!attrs || !attrs->path_size)
		return;
	print_array_begin(pr, "recorded_route");
	for (path = wire_reader(attrs->data, attrs->path_size); path.left; word = "") {
		if (!*word)
			print_glue(pr, ",");
		print_object_begin(pr, "");
		print_lsr(pr, "address", word, wire_get32(&path));
		print_object_end(pr);
	}
	print_array_end(pr);
}

static void print_side(struct printer *pr, const char *key, const struct cr_side *side)
{
	const struct cr_lsp *lsp = side->lsp;

	if (!side->session)
		return;
	print_break(pr);
	print_object_begin(pr, key);
	print_lsr(pr, "neighbor", key, side->session->id.lsr);
	if (!cr_side_is_up(side))
		print_string(pr, "dev", "dev", link_name(lsp->ldp->router, lsp->way.ifindex));
	else if (ldp_is_circuit(side->session))
		print_string(pr, "dev", "dev",
			     link_name(lsp->ldp->router, side->session->space.ifindex));
	if (side->label != LABEL_NONE)
		print_number(pr, "label", "label", cr_side_label(side));
	if (!cr_side_is_up(side) && ldp_is_circuit(side->session) && side->attrs)
		print_number(pr, "hop_count", "hop-count", side->attrs->hop_count);
	print_path(pr, side->attrs);
	print_object_end(pr);
}

static void print_request(struct printer *pr, const struct cr_lsp *lsp)
{
	const struct cr_params *params = &lsp->params;
	char context[CONTEXT_TEXT_SIZE];

	context_format(context, context_spec(lsp->context));
	print_string(pr, "context", NULL, context);
	/* In text its words need no quotes. */
	for (char *rest = context, *word; (word = strsep(&rest, " "));)
		print_string(pr, NULL, "", word);
	print_rate(pr, "bandwidth", "bandwidth", cr_rate(lsp));
	print_flag(pr, "negotiable", "negotiable", params->traffic.flags & CR_NEGOTIATE_CDR);
	print_number(pr, "class_type", params->class_type ? "class-type" : NULL,
		     params->class_type);
	print_number(pr, "setup_priority", "priority", params->setup);
	print_number(pr, "hold_priority", "", params->hold);
	print_flag(pr, "pinned", "pinned", params->pinned);
	if (params->resource_class)
		print_number(pr, "resource_class", "resource-class", params->resource_class);
	if (lsp->way.session)
		print_route(pr, lsp);
}

static void print_lsp(struct printer *pr, const struct cr_lsp *lsp)
{
	const char *role = lsp->way.session ? "transit" : "egress";

	print_record_begin(pr);
	print_identity(pr, lsp);
	print_string(pr, "role", "", lsp->head ? "head" : role);
	print_string(pr, "state", "state", cr_is_pending(lsp) ? "down" : "up");
	print_number(pr, "age", "age", (lsp->ldp->router->clock.now - lsp->since) / SECONDS(1));
	print_glue(pr, "");
	print_string(pr, NULL, "", "s");
	print_break(pr);
	print_request(pr, lsp);
	print_side(pr, "in", &lsp->up);
	print_side(pr, "out", &lsp->down);
	print_record_end(pr);
}

/* The cursor is the last serial shown. Only readers that overtake each other cause a search. */
bool ldp_print_cr_lsps(struct ldp *ldp, struct printer *pr, uint64_t *cursor, unsigned int budget)
{
	struct cr_lsp *lsp = ldp->cr.shown;

	if (!lsp || lsp->serial > *cursor)
		lsp = TAILQ_FIRST(&ldp->cr.lsps);
	while (lsp && lsp->serial <= *cursor)
		lsp = TAILQ_NEXT(lsp, list);
	for (; lsp && budget; lsp = TAILQ_NEXT(lsp, list), budget--) {
		if (!lsp->withdrawn)
			print_lsp(pr, lsp);
		*cursor = lsp->serial;
		ldp->cr.shown = lsp;
	}
	return lsp;
}

void ldp_print_tunnel_lsp(struct ldp *ldp, struct printer *pr, const struct tunnel_lsp *lsp)
{
	const struct cr_lsp *state = lsp->state;

	print_path(pr, state->down.attrs);
}
