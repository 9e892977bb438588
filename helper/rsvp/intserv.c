// SPDX-License-Identifier: GPL-2.0
/*
 * An object holds one block, which holds a block for each service, which holds one for each
 * parameter. All three have the same header: a number, flags and a length in words.
 */
#include <linux/if_ether.h>
#include <math.h>
#include <sys/param.h>

#include "rsvp/intserv.h"
#include "te/demand.h"

#define BREAK_BIT 0x80
/* RFC 2215 section 3.6 */
#define MAX_BUCKET 250e9F
/* Nothing polices by these. They are in the range that routers send and accept. */
#define BUCKET_SIZE 1000
#define MIN_POLICED_UNIT 20

enum {
	PARAMETER_HOPS = 4,
	PARAMETER_BANDWIDTH = 6,
	PARAMETER_LATENCY = 8,
	PARAMETER_MTU = 10,
	PARAMETER_BUCKET = 127,
	PARAMETER_NULL = 128,
	PARAMETER_RSPEC = 130,
	PARAMETER_CTOT = 133,
	PARAMETER_DSUM = 136,
};

struct block {
	uint8_t number;
	uint8_t flags;
	struct wire_in body;
};

static bool block_next(struct wire_in *in, struct block *block)
{
	if (!in->left)
		return false;
	block->number = wire_get8(in);
	block->flags = wire_get8(in);
	block->body = wire_take(in, wire_get16(in) * sizeof(uint32_t));
	return !in->failed;
}

/* The services' blocks. The reader has failed unless the version is 0 and the length right. */
static struct wire_in services_of(const struct rsvp_object *object)
{
	struct wire_in in = rsvp_body(object);
	struct block all;

	if (object->ctype != CTYPE_INTSERV || !block_next(&in, &all) || in.left || all.number >> 4)
		return (struct wire_in){ .failed = true };
	return all.body;
}

static size_t block_begin(struct wire_out *out, uint8_t number, uint8_t flags)
{
	wire_put32(out, (uint32_t)number << 24 | flags << 16);
	return out->len;
}

static void block_end(struct wire_out *out, size_t start)
{
	wire_patch(out, start - sizeof(uint16_t), sizeof(uint16_t), (out->len - start) / 4);
}

static void word_parameter_write(struct wire_out *out, uint8_t number, uint32_t value)
{
	size_t start = block_begin(out, number, 0);

	wire_put32(out, value);
	block_end(out, start);
}

static bool is_known(uint8_t service)
{
	return service == SERVICE_GENERAL || service == SERVICE_GUARANTEED ||
	       service == SERVICE_CONTROLLED_LOAD || service == SERVICE_NULL;
}

/* NaN is in no range. */
static bool in_range(float value, double max)
{
	return value >= 0 && value <= max;
}

/* Whether the parameters that @service needs are there, and sane. */
static bool service_read(struct block *service, struct intserv_spec *spec)
{
	bool null = service->number == SERVICE_NULL, has_tspec = false, has_rspec = false;
	struct block parameter;
	struct wire_in *in = &parameter.body;

	*spec = (struct intserv_spec){ .service = service->number };
	while (block_next(&service->body, &parameter)) {
		if (parameter.number == (null ? PARAMETER_NULL : PARAMETER_BUCKET)) {
			if (!null) {
				spec->rate = wire_get_float(in);
				spec->bucket = wire_get_float(in);
				spec->peak = wire_get_float(in);
				spec->min_unit = wire_get32(in);
			}
			spec->max_size = wire_get32(in);
			has_tspec = wire_is_done(in);
		} else if (parameter.number == PARAMETER_RSPEC) {
			spec->reserved = wire_get_float(in);
			spec->slack = wire_get32(in);
			has_rspec = wire_is_done(in);
		}
	}
	/* Routers send an m and an M of 0, and a peak below the rate, so those pass. */
	return !service->body.failed && has_tspec &&
	       (has_rspec || spec->service != SERVICE_GUARANTEED) &&
	       in_range(spec->rate, DEMAND_MAX_RATE) && in_range(spec->bucket, MAX_BUCKET) &&
	       in_range(spec->peak, INFINITY) && in_range(spec->reserved, DEMAND_MAX_RATE);
}

struct intserv_spec intserv_of_rate(uint8_t service, uint64_t rate)
{
	return (struct intserv_spec){
		.service = service,
		.rate = rate_to_float(rate),
		.bucket = BUCKET_SIZE,
		.peak = rate_to_float(rate),
		.min_unit = MIN_POLICED_UNIT,
		.max_size = ETH_DATA_LEN,
	};
}

struct rsvp_error intserv_read(const struct rsvp_object *object, struct intserv_spec *spec)
{
	bool tspec = object->class == CLASS_SENDER_TSPEC;
	struct wire_in in = services_of(object);
	struct block service, other;

	*spec = (struct intserv_spec){};
	if (block_next(&in, &service)) {
		if (!is_known(service.number) || (!tspec && service.number == SERVICE_GENERAL))
			return RSVP_ERROR(ERROR_TRAFFIC, TRAFFIC_UNSUPPORTED_SERVICE);
		/* The Null Service's Tspec may follow the token bucket, and adds nothing to it. */
		while (block_next(&in, &other))
			continue;
		if (!in.failed && service_read(&service, spec))
			return RSVP_OK;
	}
	return RSVP_ERROR(ERROR_TRAFFIC, tspec ? TRAFFIC_BAD_TSPEC : TRAFFIC_BAD_FLOWSPEC);
}

void intserv_write(struct wire_out *out, enum rsvp_class class, const struct intserv_spec *spec)
{
	size_t object = rsvp_object_begin(out, class, CTYPE_INTSERV);
	size_t all = block_begin(out, 0, 0), service = block_begin(out, spec->service, 0);
	size_t parameter;

	if (spec->service == SERVICE_NULL) {
		word_parameter_write(out, PARAMETER_NULL, spec->max_size);
	} else {
		parameter = block_begin(out, PARAMETER_BUCKET, 0);
		wire_put_float(out, spec->rate);
		wire_put_float(out, spec->bucket);
		wire_put_float(out, spec->peak);
		wire_put32(out, spec->min_unit);
		wire_put32(out, spec->max_size);
		block_end(out, parameter);
	}
	if (spec->service == SERVICE_GUARANTEED) {
		parameter = block_begin(out, PARAMETER_RSPEC, 0);
		wire_put_float(out, spec->reserved);
		wire_put32(out, spec->slack);
		block_end(out, parameter);
	}
	block_end(out, service);
	block_end(out, all);
	rsvp_object_end(out, object);
}

/* While a tunnel changes its service, the stronger one, which has the lower number, covers both. */
void intserv_merge(struct intserv_spec *spec, const struct intserv_spec *other)
{
	if (other->service == SERVICE_NULL)
		return;
	if (spec->service == SERVICE_NULL) {
		*spec = *other;
		return;
	}
	spec->service = MIN(spec->service, other->service);
	spec->rate = MAX(spec->rate, other->rate);
	spec->bucket = MAX(spec->bucket, other->bucket);
	spec->peak = MAX(spec->peak, other->peak);
	spec->min_unit = MIN(spec->min_unit, other->min_unit);
	spec->max_size = MIN(spec->max_size, other->max_size);
	spec->reserved = MAX(spec->rate, MAX(spec->reserved, other->reserved));
	spec->slack = MIN(spec->slack, other->slack);
}

/* Controlled Load is what every router has, so another is chosen only in its absence. */
struct intserv_spec intserv_answer(const struct intserv_spec *tspec,
				   const struct intserv_adspec *adspec)
{
	uint32_t offered = adspec->services & BIT(SERVICE_CONTROLLED_LOAD) ? 0 : adspec->services;
	struct intserv_spec spec = *tspec;

	if (tspec->service == SERVICE_NULL)
		spec.service = SERVICE_NULL;
	else if (offered & BIT(SERVICE_GUARANTEED))
		spec.service = SERVICE_GUARANTEED;
	else
		spec.service = offered & BIT(SERVICE_NULL) ? SERVICE_NULL : SERVICE_CONTROLLED_LOAD;
	spec.reserved = spec.rate;
	spec.slack = 0;
	if (adspec->mtu && (!spec.max_size || adspec->mtu < spec.max_size))
		spec.max_size = adspec->mtu;
	return spec;
}

const char *intserv_service_name(uint8_t service)
{
	if (service == SERVICE_NULL)
		return "null";
	return service == SERVICE_GUARANTEED ? "guaranteed" : "controlled-load";
}

static bool is_word(const struct block *parameter, uint8_t number)
{
	return parameter->number == number && parameter->body.left == sizeof(uint32_t);
}

struct rsvp_error intserv_adspec_read(const struct rsvp_object *object,
				      struct intserv_adspec *adspec)
{
	struct wire_in in = services_of(object);
	struct block service, parameter;

	*adspec = (struct intserv_adspec){};
	while (block_next(&in, &service)) {
		if (!is_known(service.number))
			continue;
		adspec->services |= BIT(service.number);
		adspec->broken |= service.flags & BREAK_BIT ? BIT(service.number) : 0;
		while (block_next(&service.body, &parameter)) {
			if (service.number == SERVICE_GENERAL && is_word(&parameter, PARAMETER_MTU))
				adspec->mtu = wire_get32(&parameter.body);
		}
		in.failed |= service.body.failed;
	}
	return object->data && in.failed ? RSVP_ERROR(ERROR_TRAFFIC, TRAFFIC_BAD_ADSPEC) : RSVP_OK;
}

static void adspec_write(struct wire_out *out, uint32_t services, uint8_t flags, uint32_t hops,
			 uint32_t mtu)
{
	size_t object = rsvp_object_begin(out, CLASS_ADSPEC, CTYPE_INTSERV);
	size_t all = block_begin(out, 0, 0), fragment = block_begin(out, SERVICE_GENERAL, flags);
	size_t parameter;
	unsigned int term;

	word_parameter_write(out, PARAMETER_HOPS, hops);
	parameter = block_begin(out, PARAMETER_BANDWIDTH, 0);
	wire_put_float(out, INFINITY);
	block_end(out, parameter);
	word_parameter_write(out, PARAMETER_LATENCY, 0);
	word_parameter_write(out, PARAMETER_MTU, mtu);
	block_end(out, fragment);

	for (unsigned int service = SERVICE_GUARANTEED; service <= SERVICE_NULL; service++) {
		if (!(services & BIT(service)))
			continue;
		fragment = block_begin(out, service, 0);
		for (term = PARAMETER_CTOT; service == SERVICE_GUARANTEED && term <= PARAMETER_DSUM;
		     term++)
			word_parameter_write(out, term, 0);
		block_end(out, fragment);
	}
	block_end(out, all);
	rsvp_object_end(out, object);
}

void intserv_adspec_write(struct wire_out *out, uint32_t services)
{
	adspec_write(out, services, 0, 0, UINT16_MAX);
}

void intserv_adspec_supply(struct wire_out *out, const struct intserv_spec *tspec, uint32_t mtu)
{
	adspec_write(out,
		     BIT(tspec->service == SERVICE_NULL ? SERVICE_NULL : SERVICE_CONTROLLED_LOAD),
		     BREAK_BIT, 1, mtu);
}

/* In the copy of @object at @start. The flags are the second byte of the header. */
static void break_set(struct wire_out *out, size_t start, const struct rsvp_object *object,
		      const struct block *service)
{
	wire_patch(out, start + (service->body.next - object->data) - 3, 1,
		   service->flags | BREAK_BIT);
}

void intserv_adspec_break(struct wire_out *out, const struct rsvp_object *object)
{
	struct wire_in in = services_of(object);
	size_t start = out->len;
	struct block service;

	rsvp_object_copy(out, object);
	if (block_next(&in, &service) && service.number == SERVICE_GENERAL)
		break_set(out, start, object, &service);
}

static uint32_t parameter_compose(struct block *parameter, const struct intserv_hop *hop)
{
	uint32_t value = wire_get32(&parameter->body);
	float bandwidth = rate_to_float(hop->bandwidth), old;

	memcpy(&old, &value, sizeof(old));
	if (parameter->number == PARAMETER_BANDWIDTH && hop->bandwidth && bandwidth < old)
		memcpy(&value, &bandwidth, sizeof(value));
	if (parameter->number == PARAMETER_MTU)
		return MIN(value, hop->mtu);
	return value + (parameter->number == PARAMETER_HOPS);
}

void intserv_adspec_compose(struct wire_out *out, const struct rsvp_object *object,
			    const struct intserv_hop *hop)
{
	struct wire_in in = services_of(object);
	struct block service, parameter;
	size_t start = out->len, at;

	rsvp_object_copy(out, object);
	while (block_next(&in, &service)) {
		if (!is_known(service.number) || hop->lacks & BIT(service.number)) {
			break_set(out, start, object, &service);
			continue;
		}
		while (block_next(&service.body, &parameter)) {
			at = start + (parameter.body.next - object->data);
			if (parameter.body.left == sizeof(uint32_t))
				wire_patch(out, at, sizeof(uint32_t),
					   parameter_compose(&parameter, hop));
		}
	}
}
