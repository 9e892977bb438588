// SPDX-License-Identifier: GPL-2.0
/*
 * Path, Resv and their tears, made from an LSP's state (RFC 3209 sections 3.1 and 3.2, RFC 3270
 * section 5.1).
 *
 * An SE or WF Resv is for every sender that the previous hop has in the session. So such LSPs form
 * a group, in which one sends the Resv for all, and the others' outgoing messages are stopped.
 */
#include "rsvp/reservation.h"
#include "rsvp/subobject.h"

struct group {
	unsigned int count;
	struct rsvp_lsp *lsps[RSVP_MAX_SENDERS];
};

/* RFC 4804 section 4.2 */
void rsvp_hop_down_write(struct wire_out *out, const struct rsvp_lsp *lsp,
			 const struct rsvp_neighbor *next)
{
	struct rsvp_hop hop = { next->local, next->dev->ifindex };
	struct rsvp_interface tunnel = { lsp->rsvp->router->config.id };
	uint8_t buffer[3 * sizeof(uint32_t)];
	struct wire_out tlvs = wire_writer(buffer, sizeof(buffer));

	if (rsvp_is_aggregated(lsp)) {
		tunnel.id = reservation_of(lsp)->interface;
		rsvp_interface_write(&tlvs, &tunnel);
		hop = (struct rsvp_hop){ next->local, 0, true, wire_reader(buffer, tlvs.len) };
	}
	rsvp_hop_write(out, &hop);
}

/* The TLVs of an IF_ID hop go back as they came (RFC 3473 section 8.1.2). */
void rsvp_hop_up_write(struct wire_out *out, const struct rsvp_lsp *lsp)
{
	struct rsvp_message path;
	struct rsvp_hop hop = {};

	if (rsvp_is_reservation(lsp)) {
		rsvp_side_read(&lsp->up, &path);
		hop = rsvp_hop_read(&path.first[CLASS_HOP]);
	}
	hop.addr = lsp->up.out.neighbor->local;
	hop.handle = lsp->handle;
	rsvp_hop_write(out, &hop);
}

/* The objects that start all four messages. @next is NULL for one that goes upstream. */
static struct wire_out message_begin(const struct rsvp_lsp *lsp, const struct rsvp_neighbor *next)
{
	struct wire_out out = rsvp_draft(lsp->rsvp);

	rsvp_session_write(&out, &lsp->session);
	if (next)
		rsvp_hop_down_write(&out, lsp, next);
	else
		rsvp_hop_up_write(&out, lsp);
	return out;
}

/* An Aggregator's is addressed to the Deaggregator, and so has no Router Alert. */
static struct rsvp_envelope path_envelope(const struct rsvp_lsp *lsp, uint8_t type, uint32_t id)
{
	if (rsvp_is_aggregated(lsp))
		return (struct rsvp_envelope){ type, lsp->ttl, .id = id };
	return (struct rsvp_envelope){ type, lsp->ttl, lsp->sender.addr, lsp->session.dst, id };
}

/* Some routers drop a Path without an explicit route, so one that has run out is made anew. */
static void explicit_route_write(struct wire_out *out, const struct rsvp_lsp *lsp,
				 const struct rsvp_object *ero)
{
	const struct rsvp_way *way = &lsp->way;
	size_t start = out->len;

	rsvp_explicit_write(out, way->prepend ? &way->via : NULL, ero, way->skip);
	if (way->skip >= rsvp_body(ero).left) {
		rsvp_subobject_write(out, &lsp->session.dst, way->prepend);
		rsvp_object_end(out, start);
	}
}

/* They also drop one without SESSION_ATTRIBUTE or ADSPEC. These say no more than their absence. */
static void attribute_write(struct wire_out *out, const struct rsvp_object *object)
{
	struct rsvp_attribute attribute;

	if (object->data) {
		rsvp_object_copy(out, object);
		return;
	}
	rsvp_attribute_read(object, &attribute);
	rsvp_attribute_write(out, &attribute);
}

/* Where the override option is in use, the preconfigured mapping takes the empty map. */
static void diffserv_write(struct wire_out *out, const struct rsvp_lsp *lsp,
			   const struct rsvp_object *object)
{
	rsvp_object_copy(out, object);
	if (lsp->head && !lsp->context && !lsp->plain &&
	    lsp->down.out.neighbor->dev->config.override)
		rsvp_diffserv_write(out, context_spec(NULL));
}

static void adspec_write(struct wire_out *out, const struct rsvp_message *path, uint32_t mtu)
{
	struct intserv_spec tspec;

	if (path->first[CLASS_ADSPEC].data) {
		intserv_adspec_compose(out, &path->first[CLASS_ADSPEC],
				       &(struct intserv_hop){ mtu });
		return;
	}
	intserv_read(&path->first[CLASS_SENDER_TSPEC], &tspec);
	intserv_adspec_supply(out, &tspec, mtu);
}

static void reservation_transmit(struct rsvp_lsp *lsp, uint32_t id)
{
	const struct rsvp_envelope envelope = path_envelope(lsp, RSVP_PATH, id);
	struct wire_out out = message_begin(lsp, lsp->down.out.neighbor);
	struct rsvp_message path;

	rsvp_side_read(&lsp->up, &path);
	rsvp_word_write(&out, CLASS_TIME_VALUES, lsp->down.period);
	rsvp_opaque_copy(&out, path.objects);
	rsvp_sender_write(&out, CLASS_SENDER_TEMPLATE, &lsp->sender);
	rsvp_object_copy(&out, &path.first[CLASS_SENDER_TSPEC]);
	rsvp_reservation_adspec_write(&out, lsp, &path.first[CLASS_ADSPEC]);
	rsvp_transmit(lsp->down.out.neighbor, &envelope, &out);
}

static void path_transmit(struct rsvp_lsp *lsp, uint32_t id)
{
	const struct rsvp_envelope envelope = path_envelope(lsp, RSVP_PATH, id);
	const struct rsvp_neighbor *next = lsp->down.out.neighbor;
	struct wire_out out = message_begin(lsp, next);
	struct rsvp_message path;
	const struct rsvp_object *first = path.first;
	size_t without_record;
	bool too_large;

	rsvp_side_read(&lsp->up, &path);
	rsvp_word_write(&out, CLASS_TIME_VALUES, lsp->down.period);
	explicit_route_write(&out, lsp, &first[CLASS_EXPLICIT_ROUTE]);
	rsvp_range_write(&out, next->dev, &path);
	attribute_write(&out, &first[CLASS_SESSION_ATTRIBUTE]);
	if (!next->dev->config.wu_1998)
		diffserv_write(&out, lsp, &first[CLASS_DIFFSERV]);
	if (first[CLASS_CLASSTYPE].data)
		rsvp_word_write(&out, CLASS_CLASSTYPE,
				rsvp_word_read(&first[CLASS_CLASSTYPE]) % TE_CLASS_TYPES);
	rsvp_opaque_copy(&out, path.objects);
	rsvp_sender_write(&out, CLASS_SENDER_TEMPLATE, &lsp->sender);
	rsvp_tspec_write(&out, next->dev, &path);
	adspec_write(&out, &path, next->dev->mtu);

	/* RFC 3209 section 4.4.3. A head end's state only says whether to record. */
	without_record = out.len;
	if (first[CLASS_RECORD_ROUTE].data)
		rsvp_record_write(&out, &next->local, NULL,
				  lsp->head ? &(struct rsvp_object){} : &first[CLASS_RECORD_ROUTE]);
	too_large = out.len > without_record && out.len > rsvp_room(next);
	if (too_large)
		out.len = without_record;
	rsvp_transmit(next, &envelope, &out);
	rsvp_resv_await(lsp);
	rsvp_notice_set(lsp, NOTICE_PATH_RRO, too_large && !lsp->head);
}

/* The reserved LSPs, other than @without, that go in one Resv with @lsp. */
static struct group group_of(struct rsvp_lsp *lsp, const struct rsvp_lsp *without)
{
	struct rsvp_lsp *other = NULL;
	struct group group = {};

	while ((other = rsvp_session_next(lsp->rsvp, &lsp->session, other))) {
		if (other != without && other->down.state &&
		    (other == lsp ||
		     (lsp->shared && other->shared && other->handle == lsp->handle &&
		      other->up.out.neighbor == lsp->up.out.neighbor)))
			group.lsps[group.count++] = other;
	}
	return group;
}

static void group_trigger(struct rsvp_lsp *lsp, const struct rsvp_lsp *without)
{
	struct group group = group_of(lsp, without);
	unsigned int i;

	for (i = 0; i < group.count; i++) {
		if (i)
			rsvp_outgoing_stop(&group.lsps[i]->up.out);
		else
			rsvp_outgoing_trigger(&group.lsps[i]->up.out);
	}
}

void rsvp_resv_trigger(struct rsvp_lsp *lsp)
{
	if (lsp->up.out.neighbor && lsp->down.state)
		group_trigger(lsp, NULL);
}

void rsvp_resv_withdraw(struct rsvp_lsp *lsp)
{
	if (!lsp->up.out.neighbor || !lsp->down.state)
		return;
	rsvp_outgoing_stop(&lsp->up.out);
	group_trigger(lsp, lsp);
}

/* Whether @out has @object already, from @start on. */
static bool is_written(const struct wire_out *out, size_t start, const struct rsvp_object *object)
{
	struct wire_in in = wire_reader(out->start + start, out->len - start);
	struct rsvp_object other;

	while (rsvp_object_next(&in, &other)) {
		if (rsvp_objects_equal(&other, object) ||
		    (object->class == CLASS_RESV_CONFIRM && other.class == object->class))
			return true;
	}
	return false;
}

/* The objects that are not any one sender's: the union of the opaque ones, and one flowspec. */
static void group_write(struct wire_out *out, const struct group *group, uint8_t style)
{
	struct rsvp_object object;
	struct rsvp_message resv;
	size_t start = out->len, others;
	unsigned int i;

	for (i = 0; i < group->count; i++) {
		rsvp_side_read(&group->lsps[i]->down, &resv);
		others = out->len;
		while (rsvp_object_next(&resv.objects, &object)) {
			const struct wire_out before = { .start = out->start, .len = others };

			if ((object.class == CLASS_RESV_CONFIRM ||
			     rsvp_object_is_opaque(&object)) &&
			    !is_written(&before, start, &object))
				rsvp_object_copy(out, &object);
		}
	}
	rsvp_word_write(out, CLASS_STYLE, style);
	rsvp_flowspec_merge(out, group->lsps, group->count);
}

/* Returns whether the sender has a recorded route, which is written only with @record. */
static bool sender_write(struct wire_out *out, const struct rsvp_lsp *lsp, bool record)
{
	struct rsvp_attribute attribute;
	struct rsvp_message path, resv;

	if (!lsp->wildcard)
		rsvp_sender_write(out, CLASS_FILTER_SPEC, &lsp->sender);
	if (rsvp_is_reservation(lsp))
		return false;
	rsvp_word_write(out, CLASS_LABEL, label_value(lsp->label.key));
	rsvp_side_read(&lsp->up, &path);
	rsvp_side_read(&lsp->down, &resv);
	if (!path.first[CLASS_RECORD_ROUTE].data ||
	    (!lsp->egress && !resv.first[CLASS_RECORD_ROUTE].data))
		return false;
	rsvp_attribute_read(&path.first[CLASS_SESSION_ATTRIBUTE], &attribute);
	if (record)
		rsvp_record_write(out, &lsp->up.out.neighbor->local,
				  attribute.flags & ATTRIBUTE_RECORD_LABELS ? &lsp->label.key :
									      NULL,
				  &resv.first[CLASS_RECORD_ROUTE]);
	return true;
}

static void resv_transmit(struct rsvp_lsp *lsp, uint32_t id)
{
	const struct rsvp_envelope envelope = { .type = RSVP_RESV, .id = id };
	const struct rsvp_neighbor *previous = lsp->up.out.neighbor;
	struct wire_out out = message_begin(lsp, NULL);
	struct group group = group_of(lsp, NULL);
	bool dropped[RSVP_MAX_SENDERS] = {};
	struct wire_out without_senders;
	unsigned int i;

	rsvp_word_write(&out, CLASS_TIME_VALUES, lsp->up.period);
	group_write(&out, &group, rsvp_style(lsp));
	without_senders = out;
	for (i = 0; i < group.count; i++)
		sender_write(&out, group.lsps[i], true);
	if (out.failed || out.len > rsvp_room(previous)) {
		out = without_senders;
		for (i = 0; i < group.count; i++)
			dropped[i] = sender_write(&out, group.lsps[i], false);
	}
	rsvp_transmit(previous, &envelope, &out);
	for (i = 0; i < group.count; i++) {
		rsvp_label_sent(group.lsps[i]);
		rsvp_notice_set(group.lsps[i], NOTICE_RESV_RRO, dropped[i]);
	}
}

void rsvp_side_transmit(struct rsvp_side *side, uint32_t id)
{
	struct rsvp_lsp *lsp = rsvp_side_lsp(side);

	if (side->out.type == RSVP_RESV)
		resv_transmit(lsp, id);
	else if (rsvp_is_reservation(lsp))
		reservation_transmit(lsp, id);
	else
		path_transmit(lsp, id);
}

static void path_tear_post(struct rsvp_lsp *lsp, struct rsvp_neighbor *next,
			   const struct rsvp_message *tear)
{
	const struct rsvp_envelope envelope = path_envelope(lsp, RSVP_PATH_TEAR, 0);
	struct wire_out out = message_begin(lsp, next);
	struct rsvp_message path;

	if (tear)
		rsvp_opaque_copy(&out, tear->objects);
	rsvp_side_read(&lsp->up, &path);
	rsvp_sender_write(&out, CLASS_SENDER_TEMPLATE, &lsp->sender);
	rsvp_tspec_write(&out, next->dev, &path);
	rsvp_post(next, &envelope, &out);
}

void rsvp_path_tear_send(struct rsvp_lsp *lsp, const struct rsvp_message *tear)
{
	if (lsp->down.out.neighbor)
		path_tear_post(lsp, lsp->down.out.neighbor, tear);
}

void rsvp_old_branch_tear(struct rsvp_lsp *lsp)
{
	if (!lsp->old_next)
		return;
	path_tear_post(lsp, lsp->old_next, NULL);
	lsp->old_next->users--;
	lsp->old_next = NULL;
}

void rsvp_descriptor_write(struct wire_out *out, const struct rsvp_lsp *lsp)
{
	struct rsvp_message resv;

	rsvp_side_read(&lsp->down, &resv);
	rsvp_word_write(out, CLASS_STYLE, rsvp_style(lsp));
	rsvp_object_copy(out, &resv.first[CLASS_FLOWSPEC]);
	if (!lsp->wildcard)
		rsvp_sender_write(out, CLASS_FILTER_SPEC, &lsp->sender);
}

/* A WF tear is for every sender of the previous hop, so only the last sends it. */
void rsvp_resv_tear_send(struct rsvp_lsp *lsp, const struct rsvp_message *tear)
{
	const struct rsvp_envelope envelope = { .type = RSVP_RESV_TEAR };
	struct wire_out out;

	if (!lsp->up.out.neighbor || !lsp->down.state ||
	    (lsp->wildcard && group_of(lsp, lsp).count))
		return;
	out = message_begin(lsp, NULL);
	if (tear)
		rsvp_opaque_copy(&out, tear->objects);
	rsvp_descriptor_write(&out, lsp);
	rsvp_post(lsp->up.out.neighbor, &envelope, &out);
}
