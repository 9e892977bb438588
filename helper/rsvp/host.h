/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The two ends of a reservation, for "mplsds reserve". It is the routers' own RSVP, and like that
 * does no I/O. It needs no module, no daemon and no knowledge of links or routes.
 */
#ifndef MPLSDS_RSVP_HOST_H
#define MPLSDS_RSVP_HOST_H

#include "rsvp/rsvp.h"

#define RSVP_OUTCOME_SIZE 256

enum rsvp_style {
	RSVP_STYLE_FF,
	RSVP_STYLE_SE,
	RSVP_STYLE_WF,
};

/**
 * struct rsvp_request - one end of one reservation. What its kind does not use is ignored.
 * @sender: it sends the Path; otherwise it waits for one, and answers with the Resv
 * @kind: an &enum rsvp_kind, not RSVP_KIND_LSP
 * @src: the sender. A receiver may give no address, and then answers every sender of the session.
 * @dst: the receiver
 * @protocol: of RSVP_KIND_PORTS; or of RSVP_KIND_IPSEC, where it is ESP or AH
 * @src_port: of RSVP_KIND_PORTS. For a receiver, 0 is any.
 * @dst_port: likewise, but exact; or the vDstPort of RSVP_KIND_IPSEC and RSVP_KIND_GENERIC
 * @spi: of RSVP_KIND_IPSEC. For a receiver, 0 is any.
 * @dscp: of RSVP_KIND_AGGREGATE; and of RSVP_KIND_GENERIC, as its PHB-ID
 * @extended_port: the Extended vDstPort of RSVP_KIND_GENERIC, or no address for zeroes
 * @rate: bytes per second. A receiver may give 0, to ask for what the sender offers.
 * @burst: bytes, or 0: for a sender 100 ms of @rate and at least 3,000, for a receiver the sender's
 * @guaranteed: a receiver asks for that service, and a sender offers no other. Otherwise a sender
 *	offers both, and a receiver asks for Controlled Load unless only Guaranteed is on offer.
 * @style: a receiver's &enum rsvp_style
 * @confirm: a receiver asks for a ResvConf, without which it never learns of success
 * @has_priority: it signals @priority (RFC 3181)
 * @priority: higher is more important
 */
struct rsvp_request {
	bool sender;
	uint8_t kind;
	struct addr src;
	struct addr dst;
	uint8_t protocol;
	uint16_t src_port;
	uint16_t dst_port;
	uint32_t spi;
	uint8_t dscp;
	struct addr extended_port;
	uint64_t rate;
	uint32_t burst;
	bool guaranteed;
	uint8_t style;
	bool confirm;
	bool has_priority;
	uint16_t priority;
};

/* None is final: RSVP goes on trying for as long as the call is open. */
enum rsvp_call_state {
	RSVP_CALL_WAITING,   /* a sender for a Resv, a receiver for a Path */
	RSVP_CALL_REQUESTED, /* a receiver has sent its Resv */
	RSVP_CALL_RESERVED,  /* a sender has a Resv, or a receiver a ResvConf */
	RSVP_CALL_REFUSED,   /* a PathErr or a ResvErr came */
	RSVP_CALL_ENDED,     /* the other end's state was torn down, or timed out */
};

/**
 * struct rsvp_outcome - how a call stands
 * @state: an &enum rsvp_call_state
 * @rate: bytes per second, as asked for or reserved; else 0
 * @guaranteed: the service of @rate
 * @in_place: a change was refused, and the earlier reservation stays
 * @code: of the error, if it is refused
 * @value: likewise
 * @node: who refused it, or no address
 * @text: all that in a line, such as "refused by 198.18.0.1: the tunnel is full"
 */
struct rsvp_outcome {
	uint8_t state;
	uint64_t rate;
	bool guaranteed;
	bool in_place;
	uint8_t code;
	uint16_t value;
	struct addr node;
	char text[RSVP_OUTCOME_SIZE];
};

struct rsvp_call;
/* Called when the outcome changes. It must not call back into RSVP. */
typedef void rsvp_outcome_fn(void *data, const struct rsvp_outcome *outcome);

/* NULL, or in words why there can be no such reservation: a multicast session, say. */
const char *rsvp_request_check(const struct rsvp_request *request);
/*
 * @request has passed that check, and its own end is an address of the host. @report may be NULL.
 * There may be any number of calls, all closed before @rsvp goes. Returns NULL if an open one has
 * the same session and sender, or receives the same session.
 */
struct rsvp_call *rsvp_call_open(struct rsvp *rsvp, const struct rsvp_request *request,
				 rsvp_outcome_fn *report, void *data);
void rsvp_call_set_rate(struct rsvp_call *call, uint64_t rate);
const struct rsvp_outcome *rsvp_call_outcome(const struct rsvp_call *call);
/* Tears its state down, when the clock next runs or the host is destroyed. */
void rsvp_call_close(struct rsvp_call *call);

/**
 * struct rsvp_host - RSVP for one address of a host
 * @router: the driver sets its clock.now, and uses clock_next() and clock_run()
 * @rsvp: for rsvp_receive(), which takes a packet of any link, and for rsvp_call_open()
 *
 * Every packet that it sends has an ifindex of 0, and is routed. It ignores other sessions, and by
 * default uses neither Hellos nor refresh reduction, so several programs can share the address.
 */
struct rsvp_host {
	struct router router;
	struct rsvp *rsvp;
};

/**
 * struct rsvp_host_config - see rsvp_host_create()
 * @addr: the host's own
 * @mtu: of its link, or 0 for 1,500
 * @refresh: seconds, or 0 for RSVP_DEFAULT_REFRESH
 * @reduction: use RFC 2961, which suits one program with many calls and the address to itself
 * @key_count: as in &struct rsvp_dev_config
 * @keys: likewise
 * @now: milliseconds, on the driver's clock
 * @seed: random
 * @epoch: the time of day in seconds
 */
struct rsvp_host_config {
	struct addr addr;
	unsigned int mtu;
	uint32_t refresh;
	bool reduction;
	unsigned int key_count;
	struct rsvp_key keys[RSVP_MAX_KEYS];
	uint64_t now;
	uint64_t seed;
	uint64_t epoch;
};

struct rsvp_host *rsvp_host_create(const struct rsvp_host_config *config, rsvp_send_fn *send,
				   void *driver);
/* Sends the tears of the calls, which are closed by then, before it returns. */
void rsvp_host_destroy(struct rsvp_host *host);

#endif /* MPLSDS_RSVP_HOST_H */
