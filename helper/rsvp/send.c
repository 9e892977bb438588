// SPDX-License-Identifier: GPL-2.0
/* The one way out, and the messages that gather identifiers: Ack and Srefresh. */
#include <sys/param.h>

#include "rsvp/state.h"

/* Far below the neighbour's retransmission interval (RFC 2961 section 4.6). */
#define FLUSH_DELAY 2
#define LIST_HEADER_SIZE 8

struct wire_out rsvp_draft(struct rsvp *rsvp)
{
	return wire_writer(rsvp->draft, sizeof(rsvp->draft));
}

size_t rsvp_room(const struct rsvp_neighbor *neighbor)
{
	const struct rsvp_dev *dev = neighbor->dev;
	size_t taken = RSVP_HEADER_SIZE + rsvp_integrity_size(dev) + MESSAGE_ID_SIZE +
		       (neighbor->addr.family == AF_INET6 ? RSVP_IPV6_HEADER_SIZE :
							    RSVP_IP_HEADER_SIZE);

	return dev->mtu > taken ? dev->mtu - taken : 0;
}

/* A previous hop that is not on a subnet of the link is reached as routing says, if it can be. */
static struct addr first_hop(const struct rsvp_dev *dev, const struct addr *to)
{
	const struct nexthop *hop = rsvp_dev_reaches(dev, to) ? NULL : rsvp_dev_route(dev, to);

	return hop && hop->via.family == to->family ? hop->via : *to;
}

static const struct rsvp_key *key_for(const struct rsvp_dev *dev,
				      const struct rsvp_envelope *envelope)
{
	if (!dev->config.key_count || envelope->type == RSVP_CHALLENGE)
		return NULL;
	return envelope->key ?: dev->config.keys;
}

/* What is larger than the MTU is left to IP to fragment (RFC 2205 section 3.3). */
static void transmit(struct rsvp_dev *home, const struct addr *to, const struct addr *local,
		     const struct rsvp_envelope *envelope, const struct wire_out *objects)
{
	struct rsvp_dev *dev = rsvp_dev_out(home, to);
	struct rsvp *rsvp = dev->rsvp;
	const struct rsvp_message_id id = { MESSAGE_ID_ACK_DESIRED, rsvp->epoch, envelope->id };
	struct wire_out out = wire_writer(rsvp->packet, sizeof(rsvp->packet));
	const struct rsvp_key *key = key_for(dev, envelope);
	struct rsvp_packet packet = {
		.src = envelope->src,
		.dst = envelope->dst.family ? envelope->dst : *to,
		.ttl = envelope->ttl ?: RSVP_TTL,
		.router_alert = envelope->dst.family,
		.data = rsvp->packet,
	};

	if (!packet.src.family)
		packet.src = home->routed ? *local : rsvp_dev_addr(dev, to);
	if (!dev->ifindex || packet.src.family != to->family)
		return;
	if (!home->routed && !rsvp->host) {
		packet.ifindex = dev->ifindex;
		packet.via = first_hop(dev, to);
	}
	rsvp_header_write(&out, envelope->type, home->config.no_reduction ? 0 : RSVP_FLAG_REDUCTION,
			  packet.ttl);
	if (key)
		rsvp_integrity_write(rsvp, &out, key);
	if (envelope->id)
		rsvp_message_id_write(&out, CLASS_MESSAGE_ID, CTYPE_ONLY, &id);
	wire_put_bytes(&out, objects->start, objects->len);
	rsvp_length_write(&out);
	if (objects->failed || out.failed) {
		dev->counters[COUNT_TOO_LARGE]++;
		return;
	}
	if (key)
		rsvp_integrity_sign(&out, key);
	rsvp_checksum_write(&out);
	packet.len = out.len;
	dev->sent[envelope->type]++;
	rsvp->send(rsvp->driver, &packet);
}

void rsvp_transmit(const struct rsvp_neighbor *neighbor, const struct rsvp_envelope *envelope,
		   const struct wire_out *objects)
{
	transmit(neighbor->dev, &neighbor->addr, &neighbor->local, envelope, objects);
}

void rsvp_reply(const struct rsvp_input *in, const struct rsvp_envelope *envelope,
		const struct wire_out *objects)
{
	transmit(in->home, &in->from, &in->to, envelope, objects);
}

static void batch_send(struct rsvp_neighbor *neighbor, struct rsvp_batch *batch)
{
	struct rsvp_envelope envelope = { .type = RSVP_ACK };
	struct wire_out out = rsvp_draft(neighbor->dev->rsvp);

	if (!batch->len)
		return;
	if (batch == &neighbor->summary) {
		size_t start = rsvp_object_begin(&out, CLASS_MESSAGE_ID_LIST, CTYPE_ONLY);

		wire_put32(&out, neighbor->dev->rsvp->epoch);
		wire_put_bytes(&out, batch->bytes, batch->len);
		rsvp_object_end(&out, start);
		envelope.type = RSVP_SREFRESH;
	} else {
		wire_put_bytes(&out, batch->bytes, batch->len);
	}
	batch->len = 0;
	rsvp_transmit(neighbor, &envelope, &out);
}

static void batches_flush(struct timer *timer)
{
	struct rsvp_neighbor *neighbor = container_of(timer, struct rsvp_neighbor, flush);

	batch_send(neighbor, &neighbor->acks);
	batch_send(neighbor, &neighbor->summary);
}

/* Returns a writer of @size more bytes. */
static struct wire_out batch_extend(struct rsvp_neighbor *neighbor, struct rsvp_batch *batch,
				    size_t size)
{
	if (batch->len + size + LIST_HEADER_SIZE > MIN(RSVP_BATCH_SIZE, rsvp_room(neighbor)))
		batch_send(neighbor, batch);
	if (!timer_is_running(&neighbor->flush))
		timer_start(&neighbor->dev->rsvp->router->clock, &neighbor->flush, FLUSH_DELAY,
			    batches_flush);
	batch->len += size;
	return wire_writer(batch->bytes + batch->len - size, size);
}

void rsvp_acknowledge(struct rsvp_neighbor *neighbor, uint8_t ctype, uint32_t epoch, uint32_t id)
{
	struct wire_out out = batch_extend(neighbor, &neighbor->acks, MESSAGE_ID_SIZE);

	rsvp_message_id_write(&out, CLASS_MESSAGE_ID_ACK, ctype,
			      &(struct rsvp_message_id){ 0, epoch, id });
}

void rsvp_summarize(struct rsvp_neighbor *neighbor, uint32_t id)
{
	struct wire_out out = batch_extend(neighbor, &neighbor->summary, sizeof(id));

	wire_put32(&out, id);
}
