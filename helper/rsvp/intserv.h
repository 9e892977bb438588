/* SPDX-License-Identifier: GPL-2.0 */
/* SENDER_TSPEC, FLOWSPEC and ADSPEC: RFC 2210 section 3, and RFC 2997 section 4. */
#ifndef MPLSDS_RSVP_INTSERV_H
#define MPLSDS_RSVP_INTSERV_H

#include "rsvp/message.h"

enum intserv_service {
	SERVICE_GENERAL = 1,
	SERVICE_GUARANTEED = 2,
	SERVICE_CONTROLLED_LOAD = 5,
	SERVICE_NULL = 6,
};

/**
 * struct intserv_spec - a Tspec or a flowspec. Rates are in bytes per second.
 * @service: a Tspec's is SERVICE_GENERAL if it has a token bucket, and otherwise SERVICE_NULL
 * @rate: r
 * @bucket: b
 * @peak: p, which may be infinite
 * @min_unit: m
 * @max_size: M, which is all that the Null Service has
 * @reserved: R, of the Guaranteed service
 * @slack: S, likewise
 */
struct intserv_spec {
	uint8_t service;
	float rate;
	float bucket;
	float peak;
	uint32_t min_unit;
	uint32_t max_size;
	float reserved;
	uint32_t slack;
};

/* A bit for each service that is on offer, and for each with a break; @mtu may be 0, for none. */
struct intserv_adspec {
	uint32_t services;
	uint32_t broken;
	uint32_t mtu;
};

/* A link or a tunnel. @bandwidth is 0 if it is not known; @lacks has a bit for each service. */
struct intserv_hop {
	uint32_t mtu;
	uint32_t lacks;
	uint64_t bandwidth;
};

/* A token bucket for an LSP of which only the rate is known. */
struct intserv_spec intserv_of_rate(uint8_t service, uint64_t rate);
/* Either kind, by the class. */
struct rsvp_error intserv_read(const struct rsvp_object *object, struct intserv_spec *spec);
void intserv_write(struct wire_out *out, enum rsvp_class class, const struct intserv_spec *spec);
/* Makes @spec large enough for @other too (RFC 2205 section 2.2). */
void intserv_merge(struct intserv_spec *spec, const struct intserv_spec *other);
/* What a receiver asks for, given a sender's Tspec and what the path offers. */
struct intserv_spec intserv_answer(const struct intserv_spec *tspec,
				   const struct intserv_adspec *adspec);
const char *intserv_service_name(uint8_t service);

/* An absent one offers nothing. */
struct rsvp_error intserv_adspec_read(const struct rsvp_object *object,
				      struct intserv_adspec *adspec);
/* As a sender makes it, before its first link. @services has a bit for each. */
void intserv_adspec_write(struct wire_out *out, uint32_t services);
/* Copies a valid one, with the global break bit: a router on the way has no RSVP. */
void intserv_adspec_break(struct wire_out *out, const struct rsvp_object *object);
/* In place of one that the sender left out: after one link, and with the global break bit. */
void intserv_adspec_supply(struct wire_out *out, const struct intserv_spec *tspec, uint32_t mtu);
/* Copies a valid one, and accounts for one more hop. */
void intserv_adspec_compose(struct wire_out *out, const struct rsvp_object *object,
			    const struct intserv_hop *hop);

#endif /* MPLSDS_RSVP_INTSERV_H */
