// SPDX-License-Identifier: GPL-2.0
/* Authentication by RFC 2747, with HMAC-MD5. */
#include <nettle/hmac.h>
#include <nettle/memops.h>

#include "rsvp/state.h"

#define FLAG_HANDSHAKE 0x80
#define KEY_ID_SIZE 6
#define INTEGRITY_SIZE 36
/* From the start of the message, as the object is always the first. */
#define DIGEST_OFFSET (RSVP_HEADER_SIZE + INTEGRITY_SIZE - MD5_DIGEST_SIZE)
#define CHALLENGE_INTERVAL 400

/* The start of both INTEGRITY and CHALLENGE. @number is the sequence number, or the cookie. */
struct keyed {
	uint8_t flags;
	uint64_t key_id;
	uint64_t number;
};

static struct keyed keyed_read(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);
	struct keyed keyed = { .flags = wire_get16(&in) >> 8 };

	keyed.key_id = wire_get(&in, KEY_ID_SIZE);
	keyed.number = wire_get(&in, sizeof(keyed.number));
	return keyed;
}

static void keyed_write(struct wire_out *out, enum rsvp_class class, const struct keyed *keyed)
{
	size_t start = rsvp_object_begin(out, class, CTYPE_ONLY);

	wire_put16(out, keyed->flags << 8);
	wire_put(out, KEY_ID_SIZE, keyed->key_id);
	wire_put(out, sizeof(keyed->number), keyed->number);
	if (class == CLASS_INTEGRITY)
		wire_put_zeroes(out, MD5_DIGEST_SIZE);
	rsvp_object_end(out, start);
}

static const struct rsvp_key *key_find(const struct rsvp_dev *dev, uint64_t id)
{
	unsigned int i;

	for (i = 0; i < dev->config.key_count; i++) {
		if (dev->config.keys[i].id == id)
			return &dev->config.keys[i];
	}
	return NULL;
}

/* Section 3.2: the time of day as NTP has it, and one more if that has not moved. */
static uint64_t sequence_next(struct rsvp *rsvp)
{
	uint64_t elapsed = rsvp_now(rsvp) - rsvp->start_time;
	uint64_t time = (rsvp->start_seconds + elapsed / SECONDS(1)) << 32 |
			(elapsed % SECONDS(1) << 32) / SECONDS(1);

	rsvp->sequence = time > rsvp->sequence ? time : rsvp->sequence + 1;
	return rsvp->sequence;
}

/* Of a message with its checksum and digest taken as zero. */
static void digest_of(const struct rsvp_key *key, const uint8_t *data, size_t len, uint8_t *digest)
{
	uint8_t head[DIGEST_OFFSET + MD5_DIGEST_SIZE] = {};
	struct hmac_md5_ctx hmac;

	memcpy(head, data, DIGEST_OFFSET);
	memset(head + RSVP_CHECKSUM_OFFSET, 0, sizeof(uint16_t));
	hmac_md5_set_key(&hmac, key->len, key->secret);
	hmac_md5_update(&hmac, sizeof(head), head);
	hmac_md5_update(&hmac, len - sizeof(head), data + sizeof(head));
	hmac_md5_digest(&hmac, MD5_DIGEST_SIZE, digest);
	explicit_bzero(&hmac, sizeof(hmac));
}

size_t rsvp_integrity_size(const struct rsvp_dev *dev)
{
	return dev->config.key_count ? INTEGRITY_SIZE : 0;
}

void rsvp_integrity_write(struct rsvp *rsvp, struct wire_out *out, const struct rsvp_key *key)
{
	const struct keyed keyed = { FLAG_HANDSHAKE, key->id, sequence_next(rsvp) };

	keyed_write(out, CLASS_INTEGRITY, &keyed);
}

void rsvp_integrity_sign(struct wire_out *out, const struct rsvp_key *key)
{
	digest_of(key, out->start, out->len, out->start + DIGEST_OFFSET);
}

bool rsvp_integrity_is_genuine(struct rsvp_input *in)
{
	const struct rsvp_object *object = &in->msg.first[CLASS_INTEGRITY];
	const struct rsvp_key *key = key_find(in->dev, keyed_read(object).key_id);
	uint8_t digest[MD5_DIGEST_SIZE];

	if (!in->dev->config.key_count)
		return true;
	if (!object->data) {
		rsvp_drop(in, COUNT_UNAUTHENTICATED, "it is not signed");
	} else if (!key || object->ctype != CTYPE_ONLY || object->len != INTEGRITY_SIZE) {
		rsvp_drop(in, COUNT_UNAUTHENTICATED, "its key id or its algorithm is unknown");
	} else {
		digest_of(key, in->msg.all.next, in->msg.all.left, digest);
		if (memeql_sec(digest, in->msg.all.next + DIGEST_OFFSET, sizeof(digest)))
			return true;
		rsvp_drop(in, COUNT_BAD_DIGEST, "its digest is wrong");
	}
	return false;
}

/* There are as many as a device has keys, so one is free if none is this key's. */
static struct rsvp_replay *replay_of(const struct rsvp_input *in, uint64_t key_id)
{
	struct rsvp_neighbor *neighbor = in->neighbor;
	struct rsvp_replay *replay, *vacant = neighbor->replay;

	for (replay = neighbor->replay; replay < neighbor->replay + RSVP_MAX_KEYS; replay++) {
		if (!(replay->known || replay->cookie) || !key_find(in->dev, replay->key_id))
			vacant = replay;
		else if (replay->key_id == key_id)
			return replay;
	}
	*vacant = (struct rsvp_replay){ .key_id = key_id };
	return vacant;
}

static void replay_start(struct rsvp_replay *replay, uint64_t number)
{
	replay->known = true;
	replay->floor = number;
	replay->count = 0;
}

/* Modulo 2^64. */
static bool is_after(uint64_t a, uint64_t b)
{
	return (int64_t)(a - b) > 0;
}

/* Section 4.2. Numbers come from clocks, with gaps, so the window is a list and not a bitmap. */
static bool replay_accept(struct rsvp_replay *replay, uint64_t number)
{
	uint64_t *lowest = &number;
	unsigned int i;

	if (!is_after(number, replay->floor))
		return false;
	for (i = 0; i < replay->count; i++) {
		if (replay->seen[i] == number)
			return false;
		if (is_after(*lowest, replay->seen[i]))
			lowest = &replay->seen[i];
	}
	if (replay->count < RSVP_REPLAY_WINDOW) {
		replay->seen[replay->count++] = number;
	} else {
		replay->floor = *lowest;
		*lowest = number;
	}
	return true;
}

/* A digest of what is no message, so nobody without the key has it. */
static uint32_t secret_word(const struct rsvp_key *key, uint64_t a, uint64_t b)
{
	uint64_t seed[8] = { 0, a, b };
	uint32_t digest[MD5_DIGEST_SIZE / sizeof(uint32_t)];

	digest_of(key, (uint8_t *)seed, sizeof(seed), (uint8_t *)digest);
	return digest[0];
}

/* One half follows from the other, so that we know a cookie of ours when it comes back. */
static uint64_t cookie_of(const struct rsvp *rsvp, const struct rsvp_key *key, uint32_t nonce)
{
	return (uint64_t)secret_word(key, nonce, rsvp->cookie_salt) << 32 | nonce;
}

/* Section 4.3 */
static void challenge_send(struct rsvp_input *in, struct rsvp_replay *replay)
{
	const struct rsvp_envelope envelope = { .type = RSVP_CHALLENGE };
	struct wire_out out = rsvp_draft(in->rsvp);
	const struct rsvp_key *key = key_find(in->dev, replay->key_id);
	uint32_t nonce;

	if (rsvp_now(in->rsvp) < replay->next_challenge)
		return;
	replay->next_challenge = rsvp_now(in->rsvp) + CHALLENGE_INTERVAL;
	if (!replay->cookie) {
		nonce = secret_word(key, sequence_next(in->rsvp), in->neighbor->hello.instance);
		replay->cookie = cookie_of(in->rsvp, key, nonce ?: 1);
	}
	keyed_write(&out, CLASS_CHALLENGE, &(struct keyed){ 0, replay->key_id, replay->cookie });
	rsvp_reply(in, &envelope, &out);
}

void rsvp_challenge_receive(struct rsvp_input *in)
{
	const struct rsvp_object *object = &in->msg.first[CLASS_CHALLENGE];
	const struct rsvp_envelope envelope = {
		.type = RSVP_RESPONSE,
		.key = key_find(in->dev, keyed_read(object).key_id),
	};
	struct wire_out out = rsvp_draft(in->rsvp);
	uint64_t cookie = keyed_read(object).number;

	if (!envelope.key || in->msg.refusal.code) {
		rsvp_drop(in, COUNT_UNAUTHENTICATED, "it names no key of ours");
		return;
	}
	/* A key serves both directions, so our answer would pass for the neighbour's. */
	if (cookie == cookie_of(in->rsvp, envelope.key, cookie)) {
		rsvp_drop(in, COUNT_REPLAYED, "it is our own");
		return;
	}
	rsvp_object_copy(&out, object);
	rsvp_reply(in, &envelope, &out);
}

static void response_receive(struct rsvp_input *in, struct rsvp_replay *replay, uint64_t number)
{
	struct keyed challenge = keyed_read(&in->msg.first[CLASS_CHALLENGE]);

	if (!replay->cookie || challenge.number != replay->cookie ||
	    challenge.key_id != replay->key_id) {
		rsvp_drop(in, COUNT_REPLAYED, "it answers no open challenge");
		return;
	}
	replay->cookie = 0;
	if (!replay->known || !replay_accept(replay, number))
		replay_start(replay, number);
	/* If it is we who restarted, this is how the neighbour learns of it. */
	rsvp_hello_request(in->neighbor);
}

static bool hello_is_ours(const struct rsvp_input *in)
{
	uint32_t instance = rsvp_word_read(&in->msg.first[CLASS_HELLO]);
	const struct rsvp_neighbor *neighbor;
	const struct rsvp_dev *dev;

	for (dev = in->rsvp->devs; dev; dev = dev->hh.next) {
		for (neighbor = dev->neighbors; neighbor; neighbor = neighbor->hh.next) {
			if (neighbor->hello.instance == instance)
				return true;
		}
	}
	return false;
}

bool rsvp_integrity_is_fresh(struct rsvp_input *in)
{
	struct keyed keyed = keyed_read(&in->msg.first[CLASS_INTEGRITY]);
	bool handshake = keyed.flags & FLAG_HANDSHAKE;
	struct rsvp_replay *replay;

	if (!in->dev->config.key_count)
		return true;
	if (in->msg.type == RSVP_HELLO && hello_is_ours(in)) {
		rsvp_drop(in, COUNT_REPLAYED, "it is our own");
		return false;
	}
	replay = replay_of(in, keyed.key_id);
	if (in->msg.type == RSVP_RESPONSE) {
		response_receive(in, replay, keyed.number);
		return false;
	}
	if (!replay->known && !handshake) {
		/* The digest covers RSVP_HOP but not the IP source, which a copy may change. */
		if (!in->msg.first[CLASS_HOP].data && !in->neighbor->users &&
		    !in->neighbor->no_handshake) {
			rsvp_drop(in, COUNT_UNAUTHENTICATED, "nothing proves who sent it");
			return false;
		}
		in->neighbor->no_handshake = true;
		replay_start(replay, keyed.number);
		return true;
	}
	if (replay->known && replay_accept(replay, keyed.number))
		return true;
	if (!replay->known)
		in->dev->counters[COUNT_HANDSHAKE]++;
	else
		rsvp_drop(in, COUNT_REPLAYED, "its sequence number is an old one");

	/* Far too low a number may be a restart with the clock set back. */
	if (handshake && (!replay->known || !is_after(keyed.number, replay->floor)))
		challenge_send(in, replay);
	return false;
}
