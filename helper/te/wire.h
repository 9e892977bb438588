/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one reader and the one writer of every codec. Numbers are in network order on the wire.
 *
 * Neither can leave its buffer. Going past the end sets @failed, which stays set, and from then on
 * a read gives zeroes and a write does nothing. So a codec checks once, after a whole object.
 */
#ifndef MPLSDS_TE_WIRE_H
#define MPLSDS_TE_WIRE_H

#include "lib/addr.h"

struct wire_in {
	const uint8_t *next;
	size_t left;
	bool failed;
};

struct wire_out {
	uint8_t *start;
	size_t len;
	size_t size;
	bool failed;
};

static inline struct wire_in wire_reader(const void *data, size_t len)
{
	return (struct wire_in){ .next = data, .left = len };
}

/* Takes @len bytes, and returns a reader of them alone. */
static inline struct wire_in wire_take(struct wire_in *in, size_t len)
{
	struct wire_in part = { .next = in->next, .left = len };

	if (in->failed || len > in->left) {
		*in = (struct wire_in){ .next = in->next, .failed = true };
		return *in;
	}
	in->next += len;
	in->left -= len;
	return part;
}

static inline void wire_get_bytes(struct wire_in *in, void *bytes, size_t len)
{
	struct wire_in part = wire_take(in, len);

	if (part.failed)
		memset(bytes, 0, len);
	else if (len)
		memcpy(bytes, part.next, len);
}

static inline uint64_t wire_get(struct wire_in *in, size_t len)
{
	struct wire_in part = wire_take(in, len);
	uint64_t value = 0;
	size_t i;

	for (i = 0; i < part.left; i++)
		value = value << 8 | part.next[i];
	return value;
}

static inline uint8_t wire_get8(struct wire_in *in)
{
	return wire_get(in, sizeof(uint8_t));
}

static inline uint16_t wire_get16(struct wire_in *in)
{
	return wire_get(in, sizeof(uint16_t));
}

static inline uint32_t wire_get32(struct wire_in *in)
{
	return wire_get(in, sizeof(uint32_t));
}

/* IEEE 754 single precision. It may be anything, NaN included. */
static inline float wire_get_float(struct wire_in *in)
{
	uint32_t bits = wire_get32(in);
	float value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}

static inline struct addr wire_get_addr(struct wire_in *in, uint8_t family)
{
	struct addr addr = { .family = family };

	wire_get_bytes(in, addr.bytes, addr_size(family));
	return addr;
}

/* Whether all of it was read, and no more. */
static inline bool wire_is_done(const struct wire_in *in)
{
	return !in->failed && !in->left;
}

static inline struct wire_out wire_writer(void *buffer, size_t size)
{
	return (struct wire_out){ .start = buffer, .size = size };
}

/* Appends @len zeroes, and returns them, or NULL. */
static inline uint8_t *wire_put_zeroes(struct wire_out *out, size_t len)
{
	uint8_t *room = out->start + out->len;

	out->failed |= len > out->size - out->len;
	if (out->failed)
		return NULL;
	out->len += len;
	return memset(room, 0, len);
}

static inline void wire_put_bytes(struct wire_out *out, const void *bytes, size_t len)
{
	uint8_t *room = wire_put_zeroes(out, len);

	if (room && len)
		memcpy(room, bytes, len);
}

/* Overwrites @len bytes at @offset: a length or a checksum, say. */
static inline void wire_patch(struct wire_out *out, size_t offset, size_t len, uint64_t value)
{
	out->failed |= offset > out->len || len > out->len - offset;
	for (; !out->failed && len; value >>= 8)
		out->start[offset + --len] = value;
}

static inline void wire_put(struct wire_out *out, size_t len, uint64_t value)
{
	if (wire_put_zeroes(out, len))
		wire_patch(out, out->len - len, len, value);
}

static inline void wire_put8(struct wire_out *out, uint8_t value)
{
	wire_put(out, sizeof(value), value);
}

static inline void wire_put16(struct wire_out *out, uint16_t value)
{
	wire_put(out, sizeof(value), value);
}

static inline void wire_put32(struct wire_out *out, uint32_t value)
{
	wire_put(out, sizeof(value), value);
}

static inline void wire_put_float(struct wire_out *out, float value)
{
	uint32_t bits;

	memcpy(&bits, &value, sizeof(bits));
	wire_put32(out, bits);
}

static inline void wire_put_addr(struct wire_out *out, const struct addr *addr)
{
	wire_put_bytes(out, addr->bytes, addr_size(addr->family));
}

#endif /* MPLSDS_TE_WIRE_H */
