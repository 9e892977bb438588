// SPDX-License-Identifier: GPL-2.0
/* Soft state: what a neighbour has told us of an LSP, and for how long that holds. */
#include <sys/param.h>

#include "rsvp/state.h"

/* Enough for five transmissions of a Path. */
#define ANSWER_TIME SECONDS(10)

/* RFC 2205 section 3.7, rule 2, with K = 3. */
static uint64_t lifetime(const struct rsvp_side *side)
{
	return (uint64_t)side->their_period * 21 / 4;
}

void rsvp_side_forget_id(struct rsvp_side *side)
{
	if (side->out.neighbor)
		index_remove(&side->out.neighbor->their_ids, &side->their_id);
}

static unsigned int *tally_of(struct rsvp_side *side)
{
	struct rsvp_dev *dev = side->out.neighbor->dev;

	return rsvp_is_reservation(rsvp_side_lsp(side)) ? &dev->reservations_in : &dev->lsps_in;
}

void rsvp_side_face(struct rsvp_side *side, struct rsvp_neighbor *neighbor)
{
	bool upstream = side->out.type == RSVP_RESV;

	if (side->out.neighbor) {
		rsvp_outgoing_stop(&side->out);
		rsvp_side_forget_id(side);
		side->out.neighbor->users--;
		*tally_of(side) -= upstream;
	}
	side->out.neighbor = neighbor;
	side->period = 0;
	if (neighbor) {
		side->life = neighbor->life;
		side->sync = neighbor->sync;
		*tally_of(side) += upstream;
		rsvp_neighbor_hold(neighbor);
	}
}

bool rsvp_side_is_lost(const struct rsvp_side *side)
{
	return side->out.neighbor && side->life != side->out.neighbor->life;
}

bool rsvp_side_holds(const struct rsvp_side *side, const struct wire_out *objects)
{
	return side->state && side->len == objects->len &&
	       !memcmp(side->state, objects->start, side->len);
}

void rsvp_side_store(struct rsvp_side *side, const struct wire_out *objects)
{
	free(side->state);
	side->state = xcopy(objects->start, objects->len);
	side->len = objects->len;
}

void rsvp_side_forget(struct rsvp_side *side)
{
	rsvp_side_forget_id(side);
	free(side->state);
	side->state = NULL;
	side->len = 0;
	side->expires = 0;
}

void rsvp_side_read(const struct rsvp_side *side, struct rsvp_message *msg)
{
	rsvp_objects_read(msg, wire_reader(side->state, side->len));
}

static bool ids_compare(const struct rsvp_side *side, const struct rsvp_input *in)
{
	return side->out.neighbor == in->neighbor && side->their_id.listed && in->has_id &&
	       side->their_epoch == in->id.epoch;
}

/* RFC 2961 section 4.5 */
bool rsvp_side_is_newer(const struct rsvp_side *side, struct rsvp_input *in)
{
	if (!ids_compare(side, in) || (int32_t)(side->their_id.key - in->id.id) <= 0)
		return false;
	in->dev->counters[COUNT_OUT_OF_ORDER] += !in->ignored;
	in->ignored = true;
	return true;
}

bool rsvp_side_has_id(const struct rsvp_side *side, const struct rsvp_input *in)
{
	return ids_compare(side, in) && side->their_id.key == in->id.id;
}

bool rsvp_side_is_fresh(struct rsvp_side *side)
{
	return rsvp_now(rsvp_side_lsp(side)->rsvp) + lifetime(side) <
	       side->expires + side->their_period / 2;
}

static void side_prolong(struct rsvp_side *side)
{
	side->expires = rsvp_now(side->out.neighbor->dev->rsvp) + lifetime(side);
	side->restarts = side->out.neighbor->restarts;
}

void rsvp_resv_await(struct rsvp_lsp *lsp)
{
	struct rsvp_side *down = &lsp->down;

	if (!down->state ||
	    (!lsp->old_next && down->restarts == (uint16_t)down->out.neighbor->restarts))
		return;
	down->expires = MIN(down->expires, rsvp_now(lsp->rsvp) + ANSWER_TIME);
	rsvp_lsp_schedule(lsp);
}

/* One Resv can speak for a whole session. An identifier on more than that is not worth a search. */
static bool id_is_crowded(const struct index *ids, uint32_t id)
{
	const struct index_entry *entry = index_find(ids, id);
	unsigned int count = 0;

	for (; entry; entry = index_next(entry))
		count++;
	return count >= RSVP_MAX_SENDERS;
}

void rsvp_side_refresh(struct rsvp_side *side, const struct rsvp_input *in)
{
	uint32_t period = rsvp_word_read(&in->msg.first[CLASS_TIME_VALUES]);
	struct index *ids = &in->neighbor->their_ids;

	rsvp_side_forget_id(side);
	if (in->has_id && !id_is_crowded(ids, in->id.id))
		index_add(ids, &side->their_id, in->id.id);
	side->their_epoch = in->id.epoch;
	side->their_period = MIN(period, SECONDS(RSVP_MAX_PERIOD));
	side->life = in->neighbor->life;
	side_prolong(side);
	rsvp_lsp_schedule(rsvp_side_lsp(side));
}

/* The message asked for a change that was refused. Its identifier must not stand for the state. */
void rsvp_side_keep(struct rsvp_side *side)
{
	rsvp_side_forget_id(side);
	side_prolong(side);
	rsvp_lsp_schedule(rsvp_side_lsp(side));
}

static void id_refresh(struct rsvp_neighbor *neighbor, uint32_t epoch, uint32_t id)
{
	struct index_entry *entry = index_find(&neighbor->their_ids, id);
	bool found = false;

	for (; entry; entry = index_next(entry)) {
		struct rsvp_side *side = container_of(entry, struct rsvp_side, their_id);

		if (side->their_epoch == epoch) {
			side_prolong(side);
			found = true;
		}
	}
	if (!found)
		rsvp_acknowledge(neighbor, CTYPE_NACK, epoch, id);
}

/* RFC 2961 section 5.3. We forward no multicast, so its lists are ignored. */
void rsvp_srefresh_receive(struct rsvp_input *in)
{
	struct wire_in objects = in->msg.objects, list;
	struct rsvp_object object;
	uint32_t epoch;

	while (rsvp_object_next(&objects, &object)) {
		if (object.class != CLASS_MESSAGE_ID_LIST || object.ctype != CTYPE_ONLY)
			continue;
		list = rsvp_body(&object);
		epoch = wire_get32(&list) & MESSAGE_ID_EPOCH_MASK;
		while (list.left)
			id_refresh(in->neighbor, epoch, wire_get32(&list));
	}
}
