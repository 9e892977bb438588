// SPDX-License-Identifier: GPL-2.0
/* Neighbours, and the Hellos that watch over them (RFC 3209 section 5). */
#include "lib/text.h"
#include "rsvp/state.h"

/* How long one is remembered that shares no LSP with us and says nothing. */
#define IDLE_TIME SECONDS(60)
#define TICK_WITHOUT_HELLO SECONDS(10)
#define HELLO_MIN_GAP SECONDS(1)

static struct router *router_of(const struct rsvp_neighbor *neighbor)
{
	return neighbor->dev->rsvp->router;
}

static void neighbor_log(const struct rsvp_neighbor *neighbor, const char *what)
{
	router_log_limited(router_of(neighbor), "RSVP neighbour %s on %s %s",
			   ADDR_TEXT(&neighbor->addr), QUOTED(neighbor->dev->config.name), what);
}

void rsvp_neighbor_count(const struct rsvp_neighbor *neighbor, enum rsvp_counter counter)
{
	rsvp_dev_out(neighbor->dev, &neighbor->addr)->counters[counter]++;
}

static size_t key_size(const struct rsvp_dev *dev)
{
	return (1 + dev->routed) * sizeof(struct addr);
}

struct rsvp_neighbor *rsvp_neighbor_find(const struct rsvp_dev *dev, const struct addr *addr,
					 const struct addr *local)
{
	uint8_t key[2 * sizeof(*addr)] = {};
	struct rsvp_neighbor *neighbor;

	memcpy(key, addr, sizeof(*addr));
	if (dev->routed)
		memcpy(key + sizeof(*addr), local, sizeof(*local));
	HASH_FIND(hh, dev->neighbors, key, key_size(dev), neighbor);
	return neighbor;
}

/* Frees the one that has been silent longest, of those that can be forgotten without harm. */
static bool neighbor_evict(struct rsvp_dev *dev)
{
	struct rsvp_neighbor *neighbor, *oldest = NULL;

	for (neighbor = dev->neighbors; neighbor; neighbor = neighbor->hh.next) {
		if (!neighbor->users && LIST_EMPTY(&neighbor->notes) && !neighbor->no_handshake &&
		    (!oldest || neighbor->last_heard < oldest->last_heard))
			oldest = neighbor;
	}
	if (!oldest)
		return false;
	rsvp_neighbor_free(oldest);
	return true;
}

struct rsvp_neighbor *rsvp_neighbor_get(struct rsvp_dev *dev, const struct addr *addr,
					const struct addr *local)
{
	unsigned int most = dev->routed || dev->config.edge ? RSVP_MAX_FLOW_NEIGHBORS :
							      RSVP_MAX_NEIGHBORS;
	struct rsvp_neighbor *neighbor = rsvp_neighbor_find(dev, addr, local);
	struct router *router = dev->rsvp->router;

	if (neighbor || (HASH_COUNT(dev->neighbors) >= most && !neighbor_evict(dev)))
		return neighbor;
	neighbor = xalloc(sizeof(*neighbor));
	neighbor->dev = dev;
	neighbor->addr = *addr;
	neighbor->local = dev->routed ? *local : rsvp_dev_addr(dev, addr);
	neighbor->since = router->clock.now;
	neighbor->last_heard = router->clock.now;
	neighbor->their_ids.salt = router_random(router);
	neighbor->hello.instance = router_random(router) ?: 1;
	TAILQ_INIT(&neighbor->queue);
	TAILQ_INIT(&neighbor->repeats);
	/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): an evicted one has left the table */
	HASH_ADD(hh, dev->neighbors, addr, key_size(dev), neighbor);
	rsvp_hello_start(neighbor);
	return neighbor;
}

void rsvp_neighbor_free(struct rsvp_neighbor *neighbor)
{
	struct clock *clock = &router_of(neighbor)->clock;

	rsvp_queue_close(neighbor);
	timer_stop(clock, &neighbor->pump);
	timer_stop(clock, &neighbor->flush);
	timer_stop(clock, &neighbor->hello.tick);
	timer_stop(clock, &neighbor->hello.deadline);
	HASH_DEL(neighbor->dev->neighbors, neighbor);
	free(neighbor);
}

void rsvp_neighbor_hold(struct rsvp_neighbor *neighbor)
{
	if (!neighbor->users++)
		rsvp_hello_request(neighbor);
}

bool rsvp_neighbor_is_reliable(const struct rsvp_neighbor *neighbor)
{
	const struct rsvp_dev *dev = neighbor->dev;

	return neighbor->reduction && !dev->config.no_reduction && !dev->removed;
}

void rsvp_neighbor_resync(struct rsvp_neighbor *neighbor)
{
	neighbor->sync++;
	if (neighbor->users)
		rsvp_sweep(neighbor->dev->rsvp);
}

static void neighbor_restarted(struct rsvp_neighbor *neighbor)
{
	/* The other sign of the same restart is not another. */
	neighbor->has_epoch = false;
	neighbor->hello.their_instance = 0;
	neighbor->restarts++;
	neighbor_log(neighbor, "has restarted, and is sent its state again");
	rsvp_neighbor_resync(neighbor);
}

void rsvp_neighbor_lose(struct rsvp_neighbor *neighbor)
{
	struct rsvp_hello *hello = &neighbor->hello;

	timer_stop(&router_of(neighbor)->clock, &hello->deadline);
	hello->instance = hello->instance + 1 ?: 1;
	hello->their_instance = 0;
	hello->lost = true;
	neighbor->heard = false;
	neighbor->has_epoch = false;
	neighbor->life++;
	rsvp_sweep(neighbor->dev->rsvp);
}

void rsvp_neighbor_heard(struct rsvp_input *in)
{
	struct rsvp_neighbor *neighbor = in->neighbor;
	bool reduction = in->msg.flags & RSVP_FLAG_REDUCTION;

	/* RFC 2961 section 2. Hellos may come from a part of a router that never sets the flag. */
	if (in->msg.type == RSVP_HELLO)
		reduction |= neighbor->reduction;
	if (!neighbor->heard || neighbor->reduction != reduction)
		rsvp_neighbor_resync(neighbor);
	neighbor->reduction = reduction;
	neighbor->heard = true;
	neighbor->hello.lost = false;
	neighbor->last_heard = rsvp_now(in->rsvp);
	if (!in->has_id)
		return;
	if (neighbor->has_epoch && neighbor->epoch != in->id.epoch)
		neighbor_restarted(neighbor);
	neighbor->has_epoch = true;
	neighbor->epoch = in->id.epoch;
}

static void hello_send(struct rsvp_neighbor *neighbor, uint8_t ctype)
{
	const struct rsvp_envelope envelope = {
		.type = RSVP_HELLO,
		.ttl = rsvp_dev_reaches(neighbor->dev, &neighbor->addr) ? 1 : RSVP_TTL,
	};
	struct wire_out out = rsvp_draft(neighbor->dev->rsvp);
	size_t start = rsvp_object_begin(&out, CLASS_HELLO, ctype);

	wire_put32(&out, neighbor->hello.instance);
	wire_put32(&out, neighbor->hello.their_instance);
	rsvp_object_end(&out, start);
	rsvp_transmit(neighbor, &envelope, &out);
}

static bool hello_is_on(const struct rsvp_neighbor *neighbor)
{
	return neighbor->dev->config.hello && !neighbor->dev->removed;
}

void rsvp_hello_request(struct rsvp_neighbor *neighbor)
{
	uint64_t now = router_of(neighbor)->clock.now;
	struct rsvp_hello *hello = &neighbor->hello;

	if (!hello_is_on(neighbor) || (hello->last_sent && now < hello->last_sent + HELLO_MIN_GAP))
		return;
	hello->last_sent = now;
	hello_send(neighbor, CTYPE_HELLO_REQUEST);
}

static bool neighbor_is_idle(const struct rsvp_neighbor *neighbor)
{
	if (neighbor->users || !LIST_EMPTY(&neighbor->notes))
		return false;
	return neighbor->dev->removed ||
	       (!neighbor->no_handshake &&
		router_of(neighbor)->clock.now >= neighbor->last_heard + IDLE_TIME);
}

static void hello_tick(struct timer *timer)
{
	struct rsvp_neighbor *neighbor = container_of(timer, struct rsvp_neighbor, hello.tick);
	struct clock *clock = &router_of(neighbor)->clock;
	struct rsvp_dev *dev = neighbor->dev;

	if (neighbor_is_idle(neighbor)) {
		rsvp_neighbor_free(neighbor);
		rsvp_dev_release(dev);
		return;
	}
	if (neighbor->users && hello_is_on(neighbor))
		rsvp_hello_request(neighbor);
	else
		timer_stop(clock, &neighbor->hello.deadline);
	timer_start(clock, timer, SECONDS(dev->config.hello) ?: TICK_WITHOUT_HELLO, hello_tick);
}

void rsvp_hello_start(struct rsvp_neighbor *neighbor)
{
	struct clock *clock = &router_of(neighbor)->clock;

	timer_stop(clock, &neighbor->hello.deadline);
	timer_start(clock, &neighbor->hello.tick, HELLO_MIN_GAP, hello_tick);
}

static void hello_missed(struct timer *timer)
{
	struct rsvp_neighbor *neighbor = container_of(timer, struct rsvp_neighbor, hello.deadline);

	neighbor_log(neighbor, "is lost: it has stopped answering Hellos");
	rsvp_neighbor_lose(neighbor);
}

/*
 * Section 5.3 has a new instance treated as a loss. But the neighbour is plainly there, and may
 * have gone on forwarding, so it is given its state back, and rsvp_resv_await() ends what it does
 * not confirm. Our own instance then stays, or two such routers would each take the other's change
 * for a restart, for ever.
 */
void rsvp_hello_receive(struct rsvp_input *in)
{
	const struct rsvp_object *object = &in->msg.first[CLASS_HELLO];
	struct rsvp_neighbor *neighbor = in->neighbor;
	struct rsvp_hello *hello = &neighbor->hello;
	struct wire_in body = rsvp_body(object);
	uint32_t theirs = wire_get32(&body), ours = wire_get32(&body);
	bool restarted = hello->their_instance && hello->their_instance != theirs;
	bool watched = timer_is_running(&hello->deadline);

	if (!theirs && watched) {
		neighbor_log(neighbor, "is lost: its Hello has no instance");
		rsvp_neighbor_lose(neighbor);
	} else if (theirs && restarted) {
		neighbor_restarted(neighbor);
	}
	hello->their_instance = theirs;
	if (object->ctype == CTYPE_HELLO_REQUEST)
		hello_send(neighbor, CTYPE_HELLO_ACK);
	else
		watched |= ours == hello->instance && neighbor->users && hello_is_on(neighbor);

	/* A Hello that does not reflect our instance is no sign that it hears us. */
	if (theirs && watched && (restarted || ours == hello->instance))
		timer_start(&in->rsvp->router->clock, &hello->deadline,
			    SECONDS(in->dev->config.hello) * 7 / 2, hello_missed);
}
