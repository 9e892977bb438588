// SPDX-License-Identifier: GPL-2.0
/* Whether a captured packet is the one wanted. */
#include <string.h>

#include "pkt.h"

static const enum field inherited[] = {
	F_DSCP, F_ECN, F_DF, F_MF, F_FRAG, F_LEN, F_PROTO, F_DPORT, F_TYPE, F_CODE,
};

/* Whether what @send has below its labels may be anything. */
bool is_opaque(const struct spec *send)
{
	return send->raw.data || send->poke.data || send->hdr.field[F_CUT] != UNSET;
}

static bool is_answer(const struct headers *hdr, const struct spec *send)
{
	return hdr->field[F_TYPE] >= 0 && hdr->field[F_TYPE] != send->hdr.field[F_TYPE];
}

static void inherit_address(struct address *addr, const struct address *from)
{
	if (addr->version == UNSET)
		*addr = *from;
}

/* The headers that @want asks of a packet that stems from @send. */
void match_expected(struct headers *hdr, const struct spec *want, const struct spec *send)
{
	const struct headers *sent = &send->hdr;
	long *field = hdr->field;

	*hdr = want->hdr;
	if (is_answer(hdr, send)) {
		inherit_address(&hdr->dst, &sent->src);
		return;
	}
	if (is_opaque(send))
		return;

	field[F_IP] = given_or(field[F_IP], sent->field[F_IP]);
	for (size_t i = 0; i < ARRAY_SIZE(inherited); i++)
		field[inherited[i]] = given_or(field[inherited[i]], sent->field[inherited[i]]);
	inherit_address(&hdr->src, &sent->src);
	inherit_address(&hdr->dst, &sent->dst);

	if (field[F_IP] == 6 || want->socket)
		field[F_DF] = UNSET;
	if (field[F_FRAG]) {
		field[F_DPORT] = UNSET;
		field[F_TYPE] = UNSET;
		field[F_CODE] = UNSET;
	}
}

static bool match_stack(const struct stack *want, const struct stack *got)
{
	if (want->depth != ANY && want->depth != got->depth)
		return false;
	for (int i = 0; i < want->depth; i++)
		for (int part = 0; part < ENTRY_PARTS; part++)
			if (want->entry[i][part] >= 0 &&
			    want->entry[i][part] != got->entry[i][part])
				return false;
	return true;
}

static bool match_address(const struct address *want, const struct address *got)
{
	return want->version < 0 || (want->version == got->version &&
				     !memcmp(want->bytes, got->bytes, address_len(want->version)));
}

bool match_headers(const struct headers *want, const struct headers *got)
{
	for (int i = 0; i < F_HEADER_COUNT; i++)
		if (want->field[i] >= 0 && want->field[i] != got->field[i])
			return false;
	return match_stack(&want->vlan, &got->vlan) && match_stack(&want->mpls, &got->mpls) &&
	       match_stack(&want->ext, &got->ext) && match_address(&want->src, &got->src) &&
	       match_address(&want->dst, &got->dst);
}

/* Whether @part is what @whole has at @offset. */
static bool is_slice(struct bytes part, struct bytes whole, size_t offset)
{
	return offset + part.len <= whole.len && !memcmp(part.data, whole.data + offset, part.len);
}

/* RFC 792: the IP header and at least eight bytes more. */
static bool match_quote(const struct frame *frame, const struct spec *send)
{
	struct frame quoted = { .below = frame->quote };
	const long *sent = send->hdr.field;
	const long *got = quoted.hdr.field;

	headers_init(&quoted.hdr);
	dissect_ip(&quoted);
	return match_address(&send->hdr.src, &quoted.hdr.src) &&
	       match_address(&send->hdr.dst, &quoted.hdr.dst) && got[F_PROTO] == sent[F_PROTO] &&
	       quoted.transport.len >= 8 &&
	       (sent[F_DPORT] == UNSET || get16(quoted.transport.data + 2) == sent[F_DPORT]);
}

/* Return what is wrong with all that the headers do not show, or NULL. */
const char *match_content(const struct frame *frame, const struct spec *send, struct stamp stamp)
{
	static uint8_t buf[MAX_FRAME];
	const long *got = frame->hdr.field;
	struct bytes sent = { buf, 0 };
	size_t offset;

	if (is_opaque(send) && !is_answer(&frame->hdr, send)) {
		offset = send->hdr.mpls.depth * 4;
		sent.len = build_labelled(buf, send, stamp);
		if (offset + frame->below.len != sent.len || !is_slice(frame->below, sent, offset))
			return "the bytes below the stack have changed";
		return NULL;
	}
	if (frame->fault)
		return frame->fault;
	if (frame->quote.data && is_answer(&frame->hdr, send))
		return match_quote(frame, send) ? NULL : "the error quotes another packet";

	sent.len = build_transport(buf, send, stamp);
	if (got[F_FRAG]) {
		offset = got[F_FRAG] - send->hdr.field[F_FRAG];
		return is_slice(frame->transport, sent, offset) ? NULL : "the fragment has changed";
	}
	if (got[F_SPORT] != build_sport(send, stamp.seq))
		return "the source port has changed";
	offset = transport_header_len(got[F_PROTO]);
	return is_slice(frame->payload, sent, offset) ? NULL : "the payload has changed";
}
