/* SPDX-License-Identifier: GPL-2.0 */
/* Devices, neighbours, and how a message gets to or from one. Only helper/rsvp/ includes this. */
#ifndef MPLSDS_RSVP_PEER_H
#define MPLSDS_RSVP_PEER_H

#include "lib/alloc.h"
#include "rsvp/index.h"
#include "rsvp/object.h"
#include "rsvp/rsvp.h"

#define RSVP_TTL 255
#define RSVP_REPLAY_WINDOW 64
#define RSVP_BATCH_SIZE 1400
/* A DIFFSERV object and a Tspec, or a flowspec. */
#define RSVP_TRANSLATION_SIZE 48

enum rsvp_counter {
	COUNT_MALFORMED,
	COUNT_UNKNOWN_OBJECT,
	COUNT_UNAUTHENTICATED,
	COUNT_BAD_DIGEST,
	COUNT_REPLAYED,
	COUNT_HANDSHAKE,
	COUNT_OUT_OF_ORDER,
	COUNT_NO_STATE,
	COUNT_REFUSED,
	COUNT_OVER_LIMIT,
	COUNT_LOOP,
	COUNT_TIMEOUT,
	COUNT_RETRANSMITTED,
	COUNT_NACKED,
	COUNT_UNQUEUED,
	COUNT_TOO_LARGE,
	COUNT_UNTRUSTED,
	COUNT_OVER_RATE,
	RSVP_COUNTERS
};

/*
 * @ifindex is 0 unless its link is up. A @removed one stays until its neighbours have gone.
 *
 * One device is @routed, and has no link. Its neighbours are Aggregators and Deaggregators, whose
 * messages have the keys and the counters of the links that they happen to take.
 */
struct rsvp_dev {
	struct rsvp *rsvp;
	struct rsvp_dev_config config;
	int ifindex;
	unsigned int mtu;
	unsigned int lsps_in; /* whose previous hop is on it */
	unsigned int reservations_in;
	uint64_t busy_until; /* in microseconds: when the messages so far are paid for */
	bool removed;
	bool routed;
	struct rsvp_neighbor *neighbors;
	uint64_t received[RSVP_TYPE_COUNT];
	uint64_t sent[RSVP_TYPE_COUNT];
	uint64_t counters[RSVP_COUNTERS];
	UT_hash_handle hh;
};

/**
 * struct rsvp_outgoing - a message that is to reach a neighbour
 * @link: in one of the neighbour's queues, while @queued
 * @timer: when to send it again
 * @id: its Message_Identifier, if that is listed
 * @neighbor: where it goes
 * @type: of the message. A Path or Resv is in a &struct rsvp_side, and any other in a note.
 * @tries: transmissions since it last changed
 * @queued: see @link
 * @repeat: that queue is &rsvp_neighbor.repeats
 * @in_flight: it counts against the neighbour's window
 * @arrived: it has been acknowledged or answered, so only refreshes are left
 * @superseded: it waits in the queue with a change, and until its turn @id is still refreshed
 */
struct rsvp_outgoing {
	TAILQ_ENTRY(rsvp_outgoing) link;
	struct timer timer;
	struct index_entry id;
	struct rsvp_neighbor *neighbor;
	uint8_t type;
	uint8_t tries;
	bool queued;
	bool repeat;
	bool in_flight;
	bool arrived;
	bool superseded;
};

TAILQ_HEAD(rsvp_queue, rsvp_outgoing);

/* Acknowledgments, or identifiers to refresh, that wait a moment to share a message. */
struct rsvp_batch {
	size_t len;
	uint8_t bytes[RSVP_BATCH_SIZE];
};

/* What has been seen under one key: all numbers up to @floor, and @count in @seen above it. */
struct rsvp_replay {
	uint64_t key_id;
	bool known;
	unsigned int count;
	uint64_t floor;
	uint64_t seen[RSVP_REPLAY_WINDOW];
	uint64_t cookie; /* of the challenge that is open, or 0 */
	uint64_t next_challenge;
};

/* RFC 3209 section 5. @deadline runs while the neighbour answers. */
struct rsvp_hello {
	struct timer tick;
	struct timer deadline;
	uint64_t last_sent;
	uint32_t instance;
	uint32_t their_instance;
	bool lost;
};

/**
 * struct rsvp_neighbor - a router on one link
 * @dev: the link
 * @addr: its address, the key in @dev; on the routed device, together with @local
 * @local: ours, as it knows us
 * @users: how many sides of LSPs face it
 * @since: when we learnt of it
 * @last_heard: its last message, or @since
 * @heard: there has been one since it was new, or lost
 * @reduction: it offers RFC 2961
 * @has_epoch: it has used @epoch
 * @epoch: of its identifiers
 * @restarts: how often its epoch or instance has changed
 * @life: goes up when it is lost, which ends every LSP of an earlier life
 * @sync: goes up when it is to be sent all its state again
 * @their_ids: sides, by the identifier of the state that it sent
 * @our_ids: outgoing messages, by identifier
 * @queue: those that wait their turn
 * @repeats: those that wait for @queue to be empty
 * @notes: tears and errors, until they have arrived
 * @pump: sends from @queue
 * @burst_end: until when @burst counts
 * @burst: messages sent
 * @in_flight: first transmissions that it has yet to acknowledge
 * @flush: sends @acks and @summary
 * @acks: objects
 * @summary: identifiers
 * @hello: see there
 * @replay: by key, in no order
 * @no_handshake: it will not answer a challenge, so @replay is all that stops a replay
 * @names_tunnels: it is an Aggregator that has named a tunnel to us by its tunnel ID
 * @hh: in @dev
 */
struct rsvp_neighbor {
	struct rsvp_dev *dev;
	struct addr addr;
	struct addr local;
	unsigned int users;
	uint64_t since;
	uint64_t last_heard;
	bool heard;
	bool reduction;
	bool has_epoch;
	uint32_t epoch;
	unsigned int restarts;
	uint16_t life;
	uint16_t sync;
	struct index their_ids;
	struct index our_ids;

	struct rsvp_queue queue;
	struct rsvp_queue repeats;
	LIST_HEAD(, rsvp_note) notes;
	struct timer pump;
	uint64_t burst_end;
	unsigned int burst;
	unsigned int in_flight;
	struct timer flush;
	struct rsvp_batch acks;
	struct rsvp_batch summary;

	struct rsvp_hello hello;
	struct rsvp_replay replay[RSVP_MAX_KEYS];
	bool no_handshake;
	bool names_tunnels;
	UT_hash_handle hh;
};

/*
 * A message that has come in by @dev, and from whom: a neighbour of @home, which is either @dev or
 * the routed device. @src is the IP source, and @size that of the whole packet's RSVP. One that is
 * @ignored is not acknowledged, and one that is @answered has drawn an error. Objects of @msg may
 * lie in @translation; @tspec is the SENDER_TSPEC as it came.
 */
struct rsvp_input {
	struct rsvp *rsvp;
	struct rsvp_dev *dev;
	struct rsvp_dev *home;
	struct rsvp_neighbor *neighbor;
	struct rsvp_message msg;
	struct rsvp_session session;
	struct addr from;
	struct addr src;
	struct addr to;
	size_t size;
	uint8_t hops_passed;
	bool answered;
	bool has_id;
	bool ignored;
	struct rsvp_message_id id;
	struct rsvp_object tspec;
	uint8_t translation[RSVP_TRANSLATION_SIZE];
};

/**
 * struct rsvp_envelope - how a message is sent. All but @type may be left zero.
 * @type: an &enum rsvp_type
 * @ttl: by default RSVP_TTL
 * @src: by default our address on the link
 * @dst: by default the neighbour; any other destination takes a Router Alert
 * @id: a Message_Identifier, to be acknowledged
 * @key: by default the device's first
 */
struct rsvp_envelope {
	uint8_t type;
	uint8_t ttl;
	struct addr src;
	struct addr dst;
	uint32_t id;
	const struct rsvp_key *key;
};

/* dev.c */
struct rsvp_dev *rsvp_dev_find(const struct rsvp *rsvp, const char *name);
/* NULL unless RSVP is on there, and the link up. */
struct rsvp_dev *rsvp_dev_on(const struct rsvp *rsvp, int ifindex);
void rsvp_routed_dev_create(struct rsvp *rsvp);
/* The device by which a message to @peer leaves: @dev, unless that is the routed one. */
struct rsvp_dev *rsvp_dev_out(struct rsvp_dev *dev, const struct addr *peer);
/* Whether one more message is within its rate. */
bool rsvp_dev_charge(struct rsvp_dev *dev);
unsigned int rsvp_dev_max_reservations(const struct rsvp_dev *dev);
/* Takes in what has become of its link. */
void rsvp_dev_update(struct rsvp_dev *dev);
struct addr rsvp_dev_addr(const struct rsvp_dev *dev, const struct addr *peer);
bool rsvp_dev_reaches(const struct rsvp_dev *dev, const struct addr *peer);
/* The next hop on it of the route to @to, or NULL. */
const struct nexthop *rsvp_dev_route(const struct rsvp_dev *dev, const struct addr *to);
/* Either of the last two. */
bool rsvp_dev_leads_to(const struct rsvp_dev *dev, const struct addr *addr);
/* Frees it if it is removed and has no neighbours. */
void rsvp_dev_release(struct rsvp_dev *dev);
bool rsvp_addr_is_unicast(const struct addr *addr);
bool rsvp_addr_is_multicast(const struct addr *addr);

/* neighbor.c */
/* @local, our own address, counts on the routed device alone, and may be NULL on any other. */
struct rsvp_neighbor *rsvp_neighbor_find(const struct rsvp_dev *dev, const struct addr *addr,
					 const struct addr *local);
/* Makes it if need be. On a full link an unused one is freed; if there is none, NULL. */
struct rsvp_neighbor *rsvp_neighbor_get(struct rsvp_dev *dev, const struct addr *addr,
					const struct addr *local);
void rsvp_neighbor_count(const struct rsvp_neighbor *neighbor, enum rsvp_counter counter);
void rsvp_neighbor_free(struct rsvp_neighbor *neighbor);
void rsvp_neighbor_hold(struct rsvp_neighbor *neighbor);
void rsvp_neighbor_heard(struct rsvp_input *in);
void rsvp_neighbor_resync(struct rsvp_neighbor *neighbor);
void rsvp_neighbor_lose(struct rsvp_neighbor *neighbor);
/* Whether both ends offer refresh reduction. */
bool rsvp_neighbor_is_reliable(const struct rsvp_neighbor *neighbor);
/* Starts afresh by the device's interval. */
void rsvp_hello_start(struct rsvp_neighbor *neighbor);
void rsvp_hello_request(struct rsvp_neighbor *neighbor);
void rsvp_hello_receive(struct rsvp_input *in);

/* integrity.c */
size_t rsvp_integrity_size(const struct rsvp_dev *dev);
/* The first follows the common header. The second comes when the length is set. */
void rsvp_integrity_write(struct rsvp *rsvp, struct wire_out *out, const struct rsvp_key *key);
void rsvp_integrity_sign(struct wire_out *out, const struct rsvp_key *key);
/* The first needs no neighbour, and the second comes after it. */
bool rsvp_integrity_is_genuine(struct rsvp_input *in);
bool rsvp_integrity_is_fresh(struct rsvp_input *in);
void rsvp_challenge_receive(struct rsvp_input *in);

/* send.c */
/* A buffer for the objects of one message, until the next call. */
struct wire_out rsvp_draft(struct rsvp *rsvp);
/* How many bytes of objects fit a packet on the link. */
size_t rsvp_room(const struct rsvp_neighbor *neighbor);
/* Now, and once. */
void rsvp_transmit(const struct rsvp_neighbor *neighbor, const struct rsvp_envelope *envelope,
		   const struct wire_out *objects);
/* The same, to whoever sent @in, who need not be a neighbour yet. */
void rsvp_reply(const struct rsvp_input *in, const struct rsvp_envelope *envelope,
		const struct wire_out *objects);
/* @ctype says whether it is an Ack or a Nack. */
void rsvp_acknowledge(struct rsvp_neighbor *neighbor, uint8_t ctype, uint32_t epoch, uint32_t id);
void rsvp_summarize(struct rsvp_neighbor *neighbor, uint32_t id);

/* queue.c */
/* In its turn, and until it arrives. A tear is given up if its state comes back. */
void rsvp_post(struct rsvp_neighbor *neighbor, const struct rsvp_envelope *envelope,
	       const struct wire_out *objects);
/* The message is new, or has changed. */
void rsvp_outgoing_trigger(struct rsvp_outgoing *out);
void rsvp_outgoing_stop(struct rsvp_outgoing *out);
void rsvp_outgoing_arrived(struct rsvp_outgoing *out);
void rsvp_acks_receive(struct rsvp_input *in);
/* Sends what is queued, all at once, and forgets the notes. */
void rsvp_queue_close(struct rsvp_neighbor *neighbor);

/* trust.c */
/* Whether the device takes the message at all. If not, it is counted. */
bool rsvp_input_is_welcome(struct rsvp_input *in);
struct rsvp_dev *rsvp_input_home(const struct rsvp_input *in);
/* The neighbour for messages between those two addresses, however they are routed; or NULL. */
struct rsvp_neighbor *rsvp_remote_get(struct rsvp *rsvp, const struct addr *addr,
				      const struct addr *local);

/* receive.c */
/* Counts a message as dropped, and logs why. */
void rsvp_drop(struct rsvp_input *in, enum rsvp_counter counter, const char *why);

#endif /* MPLSDS_RSVP_PEER_H */
