// SPDX-License-Identifier: GPL-2.0
/* What the "show" commands say of RSVP. docs/rsvp.md lists the keys. */
#include "rsvp/reservation.h"
#include "rsvp/subobject.h"

static const char *const counter_names[RSVP_COUNTERS] = {
	[COUNT_MALFORMED] = "malformed",
	[COUNT_UNKNOWN_OBJECT] = "unknown_object",
	[COUNT_UNAUTHENTICATED] = "unauthenticated",
	[COUNT_BAD_DIGEST] = "bad_digest",
	[COUNT_REPLAYED] = "replayed",
	[COUNT_HANDSHAKE] = "awaiting_handshake",
	[COUNT_OUT_OF_ORDER] = "out_of_order",
	[COUNT_NO_STATE] = "no_state",
	[COUNT_REFUSED] = "refused",
	[COUNT_OVER_LIMIT] = "over_limit",
	[COUNT_LOOP] = "loop",
	[COUNT_TIMEOUT] = "timed_out",
	[COUNT_RETRANSMITTED] = "retransmitted",
	[COUNT_NACKED] = "nacked",
	[COUNT_UNQUEUED] = "unqueued",
	[COUNT_TOO_LARGE] = "too_large",
	[COUNT_UNTRUSTED] = "untrusted",
	[COUNT_OVER_RATE] = "over_rate",
};

static void print_addr(struct printer *pr, const char *key, const char *word,
		       const struct addr *addr)
{
	print_string(pr, key, word, ADDR_TEXT(addr));
}

static void print_seconds(struct printer *pr, const char *key, const char *word, uint64_t time)
{
	print_number(pr, key, word, time / SECONDS(1));
	print_glue(pr, "");
	print_string(pr, NULL, "", "s");
}

/* As text, "ADDR[/loose][:LABEL],...". An explicit route starts at byte @skip. */
static void print_route(struct printer *pr, const char *key, const char *word,
			const struct rsvp_object *route, size_t skip)
{
	struct wire_in in = rsvp_body(route);
	struct rsvp_subobject sub;
	bool open = false;

	wire_take(&in, skip);
	if (!in.left)
		return;
	print_array_begin(pr, key);
	while (rsvp_subobject_next(&in, route->class, &sub)) {
		const struct prefix *prefix = &sub.prefix;

		if (sub.has_label && open) {
			print_glue(pr, ":");
			print_number(pr, "label", "", sub.label);
		}
		if (open)
			print_object_end(pr);
		open = prefix->addr.family;
		if (!open)
			continue;
		if (!*word)
			print_glue(pr, ",");
		print_object_begin(pr, "");
		print_string(pr, "address", word,
			     prefix->len == addr_size(prefix->addr.family) * 8 ?
				     ADDR_TEXT(&prefix->addr) :
				     PREFIX_TEXT(prefix));
		word = "";
		if (sub.loose) {
			print_glue(pr, "/");
			print_flag(pr, "loose", "loose", true);
		}
	}
	if (open)
		print_object_end(pr);
	print_array_end(pr);
}

static void print_dev_of(struct printer *pr, const struct rsvp_neighbor *neighbor)
{
	if (neighbor->dev->routed)
		print_flag(pr, "routed", "routed", true);
	else
		print_string(pr, "dev", "dev", neighbor->dev->config.name);
}

static void print_side(struct printer *pr, const char *key, const struct rsvp_side *side,
		       uint32_t label, const struct rsvp_message *state)
{
	const struct rsvp_neighbor *neighbor = side->out.neighbor;
	uint64_t now;

	if (!neighbor)
		return;
	now = rsvp_now(neighbor->dev->rsvp);
	print_break(pr);
	print_object_begin(pr, key);
	print_addr(pr, "neighbor", key, &neighbor->addr);
	print_dev_of(pr, neighbor);
	if (label != LABEL_NONE)
		print_number(pr, "label", "label", label_value(label));
	if (side->expires)
		print_seconds(pr, "expires", "expires",
			      side->expires > now ? side->expires - now : 0);
	print_route(pr, "recorded_route", "recorded", &state->first[CLASS_RECORD_ROUTE], 0);
	print_object_end(pr);
}

static void print_request(struct printer *pr, const struct rsvp_lsp *lsp,
			  const struct rsvp_message *resv)
{
	const struct rsvp_object *flowspec = &resv->first[CLASS_FLOWSPEC];
	const struct demand asked = rsvp_asked(lsp);
	char context[CONTEXT_TEXT_SIZE];
	struct intserv_spec spec;

	context_format(context, context_spec(lsp->context));
	print_string(pr, "context", NULL, context);
	/* In text its words need no quotes. */
	for (char *rest = context, *word; (word = strsep(&rest, " "));)
		print_string(pr, NULL, "", word);
	print_flag(pr, "override", "override", lsp->overridden);
	print_rate(pr, "bandwidth", "bandwidth", asked.total);
	print_object_begin(pr, "bandwidth_by_psc");
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		const char *name = psc_table[psc].name;

		if (asked.shares[psc])
			print_rate(pr, name, asked.shares[psc] < asked.total ? name : NULL,
				   asked.shares[psc]);
	}
	print_object_end(pr);
	print_number(pr, "class_type", asked.class_type ? "class-type" : NULL, asked.class_type);
	if (lsp->down.state) {
		intserv_read(flowspec, &spec);
		print_string(pr, "service", "service",
			     flowspec->ctype == CTYPE_MPLS ? "per-class" :
							     intserv_service_name(spec.service));
		print_string(pr, "style", "style", lsp->shared ? "se" : "ff");
	}
}

static struct rsvp_attribute attribute_of(const struct rsvp_lsp *lsp)
{
	struct rsvp_attribute attribute;
	struct rsvp_message path;

	rsvp_side_read(&lsp->up, &path);
	rsvp_attribute_read(&path.first[CLASS_SESSION_ATTRIBUTE], &attribute);
	return attribute;
}

static void print_identity(struct printer *pr, const struct rsvp_lsp *lsp)
{
	const struct rsvp_attribute attribute = attribute_of(lsp);

	print_string(pr, "protocol", NULL, "rsvp");
	print_string(pr, "name", "session", attribute.name);
	print_addr(pr, "from", "from", &lsp->sender.addr);
	print_addr(pr, "to", "to", &lsp->session.dst);
	print_number(pr, "tunnel_id", "tunnel-id", lsp->session.tunnel_id);
	print_addr(pr, "extended_tunnel_id", NULL, &lsp->session.extended_id);
	print_number(pr, "lsp_id", "lsp-id", lsp->sender.lsp_id);
}

void rsvp_print_claim(struct claim *const *slot, struct printer *pr)
{
	const struct rsvp_lsp *lsp = container_of(slot, struct rsvp_lsp, claim);

	if (rsvp_is_reservation(lsp))
		rsvp_print_flow(pr, lsp);
	else
		print_identity(pr, lsp);
}

void rsvp_print_age(struct printer *pr, const struct rsvp_lsp *lsp)
{
	print_seconds(pr, "age", "age", rsvp_now(lsp->rsvp) - lsp->since);
}

void rsvp_print_sides(struct printer *pr, const struct rsvp_lsp *lsp)
{
	struct rsvp_message path, resv;

	rsvp_side_read(&lsp->up, &path);
	rsvp_side_read(&lsp->down, &resv);
	print_side(pr, "in", &lsp->up, lsp->label.key, &path);
	print_side(pr, "out", &lsp->down, lsp->out_label, &resv);
	if (!lsp->error.error.code)
		return;
	print_break(pr);
	print_object_begin(pr, "last_error");
	print_string(pr, "reason", "last-error", RSVP_ERROR_TEXT(lsp->error.error));
	print_addr(pr, "router", "at", &lsp->error.node);
	print_number(pr, "code", NULL, lsp->error.error.code);
	print_number(pr, "value", NULL, lsp->error.error.value);
	print_object_end(pr);
}

static void print_lsp(struct printer *pr, const struct rsvp_lsp *lsp)
{
	const struct rsvp_attribute attribute = attribute_of(lsp);
	const char *role = lsp->egress ? "egress" : "transit";
	struct rsvp_message path, resv;

	rsvp_side_read(&lsp->up, &path);
	rsvp_side_read(&lsp->down, &resv);

	print_record_begin(pr);
	print_identity(pr, lsp);
	print_string(pr, "role", "", lsp->head ? "head" : role);
	print_string(pr, "state", "state", lsp->down.state ? "up" : "down");
	rsvp_print_age(pr, lsp);
	print_break(pr);
	print_request(pr, lsp, &resv);
	print_number(pr, "setup_priority", "priority", attribute.setup);
	print_number(pr, "hold_priority", "", attribute.hold);
	if (!lsp->egress)
		print_route(pr, "explicit_route", "path", &path.first[CLASS_EXPLICIT_ROUTE],
			    lsp->way.skip);
	rsvp_print_sides(pr, lsp);
	print_record_end(pr);
}

bool rsvp_print_sessions(struct rsvp *rsvp, struct printer *pr, uint64_t *cursor,
			 unsigned int budget)
{
	for (; budget && *cursor < rsvp->slots.count; ++*cursor) {
		if (rsvp->slots.lsps[*cursor] && !rsvp_is_reservation(rsvp->slots.lsps[*cursor])) {
			print_lsp(pr, rsvp->slots.lsps[*cursor]);
			budget--;
		}
	}
	return *cursor < rsvp->slots.count;
}

static const char *hello_state(const struct rsvp_neighbor *neighbor)
{
	if (timer_is_running(&neighbor->hello.deadline))
		return "up";
	if (!neighbor->dev->config.hello)
		return "off";
	return neighbor->users ? "unanswered" : "idle";
}

static void print_neighbor(struct printer *pr, const struct rsvp_neighbor *neighbor)
{
	const char *silence = neighbor->hello.lost ? "lost" : "unheard";
	uint64_t now = rsvp_now(neighbor->dev->rsvp);

	print_record_begin(pr);
	print_string(pr, "protocol", "", "rsvp");
	print_addr(pr, "address", "", &neighbor->addr);
	print_dev_of(pr, neighbor);
	print_string(pr, "state", "state", neighbor->heard ? "up" : silence);
	print_string(pr, "hello", "hello", hello_state(neighbor));
	print_number(pr, "lsps", "lsps", neighbor->users);
	print_flag(pr, "refresh_reduction", "refresh-reduction",
		   rsvp_neighbor_is_reliable(neighbor));
	print_flag(pr, "authenticated", "authenticated",
		   neighbor->heard &&
			   rsvp_dev_out(neighbor->dev, &neighbor->addr)->config.key_count);
	print_number(pr, "restarts", "restarts", neighbor->restarts);
	print_seconds(pr, "age", "age", now - neighbor->since);
	if (neighbor->heard)
		print_seconds(pr, "last_heard", "last-heard", now - neighbor->last_heard);
	print_record_end(pr);
}

void rsvp_print_neighbors(struct rsvp *rsvp, struct printer *pr)
{
	const struct rsvp_neighbor *neighbor;
	const struct rsvp_dev *dev;

	for (dev = rsvp->devs; dev; dev = dev->hh.next) {
		for (neighbor = dev->neighbors; neighbor && !dev->removed;
		     neighbor = neighbor->hh.next)
			print_neighbor(pr, neighbor);
	}
}

static const char *counter_name(unsigned int counter)
{
	return counter_names[counter];
}

/* Text leaves out those that are 0. */
static void print_counts(struct printer *pr, const char *key, const uint64_t *counts,
			 unsigned int count, const char *(*name_of)(unsigned int))
{
	const char *heading = key;
	unsigned int i;

	print_object_begin(pr, key);
	for (i = 0; i < count; i++) {
		if (counts[i] && heading) {
			print_break(pr);
			print_string(pr, NULL, "", heading);
			heading = NULL;
		}
		if (name_of(i))
			print_number(pr, name_of(i), counts[i] ? name_of(i) : NULL, counts[i]);
	}
	print_object_end(pr);
}

void rsvp_print_dev(struct rsvp *rsvp, struct printer *pr, const char *name)
{
	const struct rsvp_dev *dev = rsvp_dev_find(rsvp, name);

	if (!dev)
		return;
	print_string(pr, "state", "state", dev->ifindex ? "up" : "down");
	print_number(pr, "neighbors", "neighbors", HASH_COUNT(dev->neighbors));
	print_number(pr, "reservations", dev->reservations_in ? "reservations" : NULL,
		     dev->reservations_in);
	if (pr->detail < PRINT_COUNTERS)
		return;
	print_counts(pr, "received", dev->received, RSVP_TYPE_COUNT, rsvp_type_name);
	print_counts(pr, "sent", dev->sent, RSVP_TYPE_COUNT, rsvp_type_name);
	print_counts(pr, "counters", dev->counters, RSVP_COUNTERS, counter_name);
}

void rsvp_print_tunnel_lsp(struct rsvp *rsvp, struct printer *pr, const struct tunnel_lsp *lsp)
{
	const struct rsvp_lsp *state = lsp->state;
	struct rsvp_message resv;

	rsvp_side_read(&state->down, &resv);
	print_route(pr, "recorded_route", "recorded", &resv.first[CLASS_RECORD_ROUTE], 0);
}
