// SPDX-License-Identifier: GPL-2.0
/* Hop counts (section 3.4.4), loop detection (2.8), and the unknown TLVs that go with them. */
#include "ldp/fec.h"

#define LSR_ID_SIZE sizeof(uint32_t)

/* A.2.6. On a label-controlled link, the maximum itself is too many (RFC 3035 section 8.2). */
bool ldp_attrs_looped(const struct ldp_session *session, const struct ldp_msg *msg)
{
	const struct ldp *ldp = session->ldp;
	struct wire_in path = msg->path;
	bool looped = msg->hop_count + ldp_is_circuit(session) > ldp->config.max_hops ||
		      path.left > ldp->config.max_hops * LSR_ID_SIZE;

	while (path.left && !looped)
		looped = wire_get32(&path) == ldp->id.lsr;
	return looped;
}

static size_t attrs_size(const struct ldp_attrs *attrs)
{
	return offsetof(struct ldp_attrs, data) + attrs->path_size + attrs->opaque_size;
}

/* Copies @head, and gives a writer for the data. */
static struct ldp_attrs *attrs_create(const struct ldp_attrs *head, struct wire_out *out)
{
	struct ldp_attrs *attrs = xalloc(sizeof(*attrs) + head->path_size + head->opaque_size);

	*attrs = *head;
	*out = wire_writer(attrs->data, attrs->path_size + attrs->opaque_size);
	return attrs;
}

struct ldp_attrs *ldp_attrs_keep(const struct ldp_msg *msg, bool detecting)
{
	struct ldp_attrs *attrs, head = {
		.path_size = detecting ? msg->path.left : 0,
		.opaque_size = msg->opaque_size,
		.hop_count = msg->hop_count,
		.counted = ldp_has(msg, LDP_TLV_HOP_COUNT),
	};
	struct wire_out out;

	if (!head.counted && !head.path_size && !head.opaque_size)
		return NULL;
	attrs = attrs_create(&head, &out);
	wire_put_bytes(&out, msg->path.next, head.path_size);
	wire_put_bytes(&out, msg->opaque, head.opaque_size);
	return attrs;
}

uint8_t ldp_hop_count_next(uint8_t hop_count)
{
	return hop_count && hop_count < UINT8_MAX ? hop_count + 1 : hop_count;
}

/* A.2.7 and A.2.8. The path vector is sent whenever it may be, which covers whenever it must. */
struct ldp_attrs *ldp_attrs_next(const struct ldp *ldp, const struct ldp_attrs *from, bool origin,
				 bool detecting)
{
	static const struct ldp_attrs none;
	struct ldp_attrs *attrs, head;
	struct wire_out out;

	if (!from && !detecting)
		return NULL;
	from = from ?: &none;
	head = (struct ldp_attrs){
		.path_size = detecting ? from->path_size + LSR_ID_SIZE : 0,
		.opaque_size = from->opaque_size,
		.hop_count = origin ? 1 : ldp_hop_count_next(from->hop_count),
		.counted = detecting || from->counted,
	};
	attrs = attrs_create(&head, &out);
	if (detecting) {
		wire_put32(&out, ldp->id.lsr);
		wire_put_bytes(&out, from->data, from->path_size);
	}
	wire_put_bytes(&out, from->data + from->path_size, from->opaque_size);
	return attrs;
}

struct ldp_attrs *ldp_attrs_count(struct ldp_attrs *attrs, uint8_t hop_count)
{
	attrs = attrs ?: xalloc(sizeof(*attrs));
	attrs->hop_count = hop_count;
	attrs->counted = true;
	return attrs;
}

/* RFC 3034 section 5.4.2: a count that is unknown is taken for 1. */
uint8_t ldp_attrs_switches(const struct ldp_session *session, const struct ldp_attrs *attrs)
{
	return ldp_is_circuit(session) && attrs && attrs->hop_count ? attrs->hop_count - 1 : 0;
}

bool ldp_attrs_equal(const struct ldp_attrs *a, const struct ldp_attrs *b)
{
	if (!a || !b)
		return a == b;
	return attrs_size(a) == attrs_size(b) && !memcmp(a, b, attrs_size(a));
}

void ldp_msg_set_attrs(struct ldp_msg *msg, const struct ldp_attrs *attrs)
{
	if (!attrs)
		return;
	msg->tlvs |= (attrs->counted ? BIT(LDP_TLV_HOP_COUNT) : 0) |
		     (attrs->path_size ? BIT(LDP_TLV_PATH) : 0);
	msg->hop_count = attrs->hop_count;
	msg->path = wire_reader(attrs->data, attrs->path_size);
	msg->opaque_size = attrs->opaque_size;
	memcpy(msg->opaque, attrs->data + attrs->path_size, attrs->opaque_size);
}
