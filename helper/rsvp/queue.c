// SPDX-License-Identifier: GPL-2.0
/*
 * When a message is sent: in its turn, again until it has arrived, and then as a refresh.
 *
 * Each neighbour has one queue, which is emptied at a fixed rate. One that acknowledges also has a
 * window, so it is sent no more than it can take however slow it is. Hellos, Acks and Srefreshes
 * do not queue, so a backlog costs no neighbour and no state.
 *
 * A message is repeated with RFC 2961's back-off until it is acknowledged. For a neighbour that
 * does not acknowledge, a new Path is repeated until a Resv answers it, and other changes of state
 * twice (RFC 2205 section 3.7, rule 6). Those two are mostly needless, so they go last.
 */
#include <sys/param.h>

#include "rsvp/state.h"

#define BURST 50
#define BURST_TIME 5
#define WINDOW 128

#define RAPID_INTERVAL 500
#define RAPID_REPEATS 6
#define BLIND_REPEATS 2
/* Summarized refreshes fall on this many moments of a period, to share messages and wake-ups. */
#define SUMMARY_MOMENTS 16
#define SLEW_MAX_PERCENT 30
#define MAX_NOTE_BYTES (64 << 20)

/* A message that is no state: a tear, an error or a confirmation. */
struct rsvp_note {
	LIST_ENTRY(rsvp_note) link;
	struct rsvp_outgoing out;
	struct rsvp_envelope envelope;
	size_t len;
	uint8_t objects[];
};

static timer_fn queue_pump, outgoing_due;

static struct rsvp *rsvp_of(const struct rsvp_outgoing *out)
{
	return out->neighbor->dev->rsvp;
}

/* NULL for a note. */
static struct rsvp_side *side_of(struct rsvp_outgoing *out)
{
	if (out->type != RSVP_PATH && out->type != RSVP_RESV)
		return NULL;
	return container_of(out, struct rsvp_side, out);
}

static struct rsvp_outgoing *queue_first(struct rsvp_neighbor *neighbor)
{
	/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): one that is freed has left its queue */
	return TAILQ_FIRST(&neighbor->queue) ?: TAILQ_FIRST(&neighbor->repeats);
}

static struct rsvp_queue *queue_of(const struct rsvp_outgoing *out)
{
	return out->repeat ? &out->neighbor->repeats : &out->neighbor->queue;
}

static void queue_wake(struct rsvp_neighbor *neighbor)
{
	if (queue_first(neighbor) && !timer_is_running(&neighbor->pump))
		timer_start(&neighbor->dev->rsvp->router->clock, &neighbor->pump, 0, queue_pump);
}

static void dequeue(struct rsvp_outgoing *out)
{
	if (out->queued)
		TAILQ_REMOVE(queue_of(out), out, link);
	out->queued = false;
}

static void enqueue(struct rsvp_outgoing *out, bool repeat)
{
	if (out->repeat != repeat)
		dequeue(out);
	out->repeat = repeat;
	if (!out->queued)
		TAILQ_INSERT_TAIL(queue_of(out), out, link);
	out->queued = true;
	queue_wake(out->neighbor);
}

static void window_release(struct rsvp_outgoing *out)
{
	if (!out->in_flight)
		return;
	out->in_flight = false;
	out->neighbor->in_flight--;
	queue_wake(out->neighbor);
}

static void outgoing_reset(struct rsvp_outgoing *out)
{
	window_release(out);
	timer_stop(&rsvp_of(out)->router->clock, &out->timer);
	index_remove(&out->neighbor->our_ids, &out->id);
	out->tries = 0;
	out->arrived = false;
	out->superseded = false;
}

static bool is_summarized(const struct rsvp_outgoing *out)
{
	return out->arrived && out->id.listed && rsvp_neighbor_is_reliable(out->neighbor);
}

void rsvp_outgoing_trigger(struct rsvp_outgoing *out)
{
	if (is_summarized(out))
		out->superseded = true;
	else
		outgoing_reset(out);
	enqueue(out, false);
}

void rsvp_outgoing_stop(struct rsvp_outgoing *out)
{
	dequeue(out);
	outgoing_reset(out);
}

static void note_free(struct rsvp_note *note)
{
	rsvp_outgoing_stop(&note->out);
	rsvp_of(&note->out)->note_bytes -= sizeof(*note) + note->len;
	LIST_REMOVE(note, link);
	free(note);
}

void rsvp_post(struct rsvp_neighbor *neighbor, const struct rsvp_envelope *envelope,
	       const struct wire_out *objects)
{
	/* Hosts that acknowledge nothing must leave room for the tunnels' tears. */
	size_t most = neighbor->dev->config.edge ? MAX_NOTE_BYTES / 2 : MAX_NOTE_BYTES;
	size_t size = sizeof(struct rsvp_note) + objects->len;
	struct rsvp *rsvp = neighbor->dev->rsvp;
	struct rsvp_note *note;

	if (!neighbor->dev->ifindex)
		return;
	if (objects->failed || rsvp->note_bytes + size > most) {
		rsvp_neighbor_count(neighbor, COUNT_UNQUEUED);
		rsvp_transmit(neighbor, envelope, objects);
		return;
	}
	rsvp->note_bytes += size;
	note = xalloc(size);
	note->out.neighbor = neighbor;
	note->out.type = envelope->type;
	note->envelope = *envelope;
	note->len = objects->len;
	memcpy(note->objects, objects->start, objects->len);
	LIST_INSERT_HEAD(&neighbor->notes, note, link);
	enqueue(&note->out, false);
}

/* Whether it is a tear of state that has since been made again, and that it would now destroy. */
static bool note_is_obsolete(const struct rsvp_note *note)
{
	bool path = note->out.type == RSVP_PATH_TEAR;
	const struct rsvp_lsp *lsp = NULL;
	struct rsvp_session session;
	struct rsvp_message msg;

	if (!path && note->out.type != RSVP_RESV_TEAR)
		return false;
	rsvp_objects_read(&msg, wire_reader(note->objects, note->len));
	session = rsvp_session_read(&msg.first[CLASS_SESSION]);
	while ((lsp = rsvp_session_next(rsvp_of(&note->out), &session, lsp))) {
		if (rsvp_lsp_is_named(lsp, &msg.first[path ? CLASS_SENDER_TEMPLATE :
							     CLASS_FILTER_SPEC]) &&
		    (path ? lsp->down.out.neighbor == note->out.neighbor :
			    lsp->up.out.neighbor == note->out.neighbor && lsp->down.state))
			return true;
	}
	return false;
}

static uint32_t period_wanted(const struct rsvp_outgoing *out)
{
	return MIN(SECONDS(out->neighbor->dev->config.refresh), INT32_MAX);
}

/* RFC 2205 section 3.7, rule 1 */
static void refresh_schedule(struct rsvp_side *side)
{
	uint32_t period = side->period, step = side->out.id.listed ? period / SUMMARY_MOMENTS : 1;
	struct router *router = rsvp_of(&side->out)->router;
	uint64_t delay = router_random_between(router, period / 2 + step, period + period / 2);

	delay -= (router->clock.now + delay) % step;
	timer_start(&router->clock, &side->out.timer, delay, outgoing_due);
}

static unsigned int repeats_of(struct rsvp_outgoing *out)
{
	if (out->arrived)
		return 0;
	if (out->id.listed || (out->type == RSVP_PATH && !side_of(out)->state))
		return RAPID_REPEATS;
	/* Every router on the way would multiply an error, and its cause brings it back anyway. */
	if (side_of(out) || out->type == RSVP_PATH_TEAR || out->type == RSVP_RESV_TEAR)
		return BLIND_REPEATS;
	return 0;
}

static bool is_blind_repeat(struct rsvp_outgoing *out)
{
	return out->tries && out->tries <= BLIND_REPEATS && repeats_of(out) == BLIND_REPEATS;
}

static void id_assign(struct rsvp_outgoing *out)
{
	struct rsvp_neighbor *neighbor = out->neighbor;
	struct rsvp *rsvp = rsvp_of(out);

	if (!rsvp_neighbor_is_reliable(neighbor)) {
		index_remove(&neighbor->our_ids, &out->id);
	} else if (!out->id.listed) {
		rsvp->last_id = rsvp->last_id + 1 ?: 1;
		index_add(&neighbor->our_ids, &out->id, rsvp->last_id);
		out->tries = 0;
		out->arrived = false;
		out->in_flight = true;
		neighbor->in_flight++;
	}
}

/* Returns false if that was the end of it. */
static bool outgoing_transmit(struct rsvp_outgoing *out)
{
	uint32_t id = out->id.listed ? out->id.key : 0;
	struct rsvp_side *side = side_of(out);
	struct rsvp_note *note;
	uint64_t most;

	if (side) {
		/* RFC 2205 section 3.7, rule 5 */
		most = (uint64_t)side->period * (100 + SLEW_MAX_PERCENT) / 100 ?: UINT32_MAX;
		if (!out->tries)
			side->period = MIN(period_wanted(out), most);
		rsvp_side_transmit(side, id);
		return true;
	}
	note = container_of(out, struct rsvp_note, out);
	if (note_is_obsolete(note))
		return false;
	note->envelope.id = id;
	rsvp_transmit(out->neighbor, &note->envelope,
		      &(struct wire_out){ .start = note->objects, .len = note->len });
	return out->tries < repeats_of(out);
}

static void outgoing_send(struct rsvp_outgoing *out)
{
	struct rsvp_side *side = side_of(out);
	uint64_t delay;

	dequeue(out);
	if (out->superseded)
		outgoing_reset(out);
	id_assign(out);
	if (out->tries && out->tries <= repeats_of(out))
		rsvp_neighbor_count(out->neighbor, COUNT_RETRANSMITTED);
	if (!outgoing_transmit(out)) {
		note_free(container_of(out, struct rsvp_note, out));
	} else if (side && out->tries >= repeats_of(out)) {
		out->tries = RAPID_REPEATS + 1;
		refresh_schedule(side);
	} else {
		delay = RAPID_INTERVAL << out->tries++;
		timer_start(&rsvp_of(out)->router->clock, &out->timer,
			    side ? MIN(delay, side->period) : delay, outgoing_due);
	}
}

static void queue_pump(struct timer *timer)
{
	struct rsvp_neighbor *neighbor = container_of(timer, struct rsvp_neighbor, pump);
	struct clock *clock = &neighbor->dev->rsvp->router->clock;

	if (clock->now >= neighbor->burst_end) {
		neighbor->burst_end = clock->now + BURST_TIME;
		neighbor->burst = 0;
	}
	while (queue_first(neighbor) && neighbor->in_flight < WINDOW) {
		if (neighbor->burst == BURST) {
			timer_start(clock, timer, neighbor->burst_end - clock->now, queue_pump);
			return;
		}
		neighbor->burst++;
		outgoing_send(queue_first(neighbor));
	}
}

static void outgoing_due(struct timer *timer)
{
	struct rsvp_outgoing *out = container_of(timer, struct rsvp_outgoing, timer);
	struct rsvp_side *side = side_of(out);

	window_release(out);
	if (side && out->tries > repeats_of(out) && side->period != period_wanted(out))
		rsvp_outgoing_trigger(out);
	if (side && is_summarized(out)) {
		rsvp_summarize(out->neighbor, out->id.key);
		refresh_schedule(side);
	} else {
		enqueue(out, is_blind_repeat(out));
	}
}

void rsvp_outgoing_arrived(struct rsvp_outgoing *out)
{
	if (!side_of(out)) {
		note_free(container_of(out, struct rsvp_note, out));
	} else if (out->tries && !out->arrived) {
		dequeue(out);
		window_release(out);
		out->arrived = true;
		refresh_schedule(side_of(out));
	}
}

/* RFC 2961 sections 4.6 and 5.4 */
void rsvp_acks_receive(struct rsvp_input *in)
{
	struct wire_in objects = in->msg.objects;
	struct rsvp_outgoing *out;
	struct rsvp_object object;
	struct rsvp_message_id id;
	struct index_entry *entry;

	while (rsvp_object_next(&objects, &object)) {
		if (object.class != CLASS_MESSAGE_ID_ACK)
			continue;
		id = rsvp_message_id_read(&object);
		entry = index_find(&in->neighbor->our_ids, id.id);
		if (!entry || id.epoch != in->rsvp->epoch)
			continue;
		out = container_of(entry, struct rsvp_outgoing, id);
		if (object.ctype == CTYPE_ACK) {
			rsvp_outgoing_arrived(out);
		} else if (object.ctype == CTYPE_NACK && side_of(out)) {
			in->dev->counters[COUNT_NACKED]++;
			rsvp_outgoing_trigger(out);
		}
	}
}

void rsvp_queue_close(struct rsvp_neighbor *neighbor)
{
	struct rsvp_note *note, *next;

	while (queue_first(neighbor))
		outgoing_send(queue_first(neighbor));
	for (note = LIST_FIRST(&neighbor->notes); note; note = next) {
		next = LIST_NEXT(note, link);
		note_free(note);
	}
}
