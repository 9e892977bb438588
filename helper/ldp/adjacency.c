// SPDX-License-Identifier: GPL-2.0
/* Hellos received (section 3.5.2.1), and the adjacencies that they keep (section 2.5.5). */
#include "ldp/session.h"

#define DEFAULT_LINK_HOLD 15
#define DEFAULT_TARGETED_HOLD 45
#define HOLD_FOREVER 0xffff

/* A Hello being looked at. */
struct hello {
	const struct ldp_packet *packet;
	struct ldp_header header;
	struct ldp_msg msg;
	struct addr transport;
	struct ldp_source *source;
	struct ldp_peer *peer;
};

static void adjacency_free(struct ldp_adjacency *adjacency, uint32_t status)
{
	struct ldp_peer *peer = adjacency->peer;

	timer_stop(&peer->ldp->router->clock, &adjacency->timer);
	LIST_REMOVE(adjacency, of_source);
	LIST_REMOVE(adjacency, of_peer);
	adjacency->source->adjacency_count--;
	peer->ldp->adjacency_count--;
	free(adjacency);
	ldp_peer_update(peer, status);
}

void ldp_adjacencies_drop(struct ldp_source *source, uint8_t families)
{
	struct ldp_adjacency *adjacency, *next;

	for (adjacency = LIST_FIRST(&source->adjacencies); adjacency; adjacency = next) {
		next = LIST_NEXT(adjacency, of_source);
		if (families & ldp_family_bit(adjacency->addr.family))
			adjacency_free(adjacency, LDP_SHUTDOWN);
	}
}

static void adjacency_expired(struct timer *timer)
{
	struct ldp_adjacency *adjacency = container_of(timer, struct ldp_adjacency, timer);
	struct ldp_source *source = adjacency->source;

	adjacency_free(adjacency, LDP_HOLD_EXPIRED);
	if (source->guest && !source->adjacency_count)
		ldp_source_destroy(source);
}

static struct ldp_adjacency *adjacency_find(const struct hello *hello)
{
	struct ldp_adjacency *adjacency = NULL;

	if (hello->peer)
		adjacency = LIST_FIRST(&hello->peer->adjacencies);
	while (adjacency && (adjacency->source != hello->source ||
			     adjacency->addr.family != hello->transport.family))
		adjacency = LIST_NEXT(adjacency, of_peer);
	return adjacency;
}

/* NULL at a limit. A targeted peer that is not configured becomes a guest, of one LSR. */
static struct ldp_adjacency *adjacency_create(struct ldp *ldp, struct hello *hello)
{
	struct ldp_source_config guest = { .target = hello->packet->src };
	struct ldp_adjacency *adjacency;

	if (ldp->adjacency_count == LDP_MAX_ADJACENCIES ||
	    (!hello->peer && ldp->peer_count == LDP_MAX_PEERS) ||
	    (hello->source && hello->source->guest && hello->source->adjacency_count) ||
	    (hello->source ? hello->source->adjacency_count : ldp->guest_count) ==
		    LDP_MAX_STRANGERS)
		return NULL;

	adjacency = xalloc(sizeof(*adjacency));
	adjacency->source = hello->source ?: ldp_source_create(ldp, &guest, true);
	adjacency->peer =
		hello->peer ?: ldp_peer_create(ldp, &hello->header.id, &adjacency->source->space);
	adjacency->transport = hello->transport;
	LIST_INSERT_HEAD(&adjacency->source->adjacencies, adjacency, of_source);
	LIST_INSERT_HEAD(&adjacency->peer->adjacencies, adjacency, of_peer);
	adjacency->source->adjacency_count++;
	ldp->adjacency_count++;
	return adjacency;
}

static void adjacency_refresh(struct ldp_adjacency *adjacency, const struct hello *hello)
{
	struct ldp_source *source = adjacency->source;
	struct clock *clock = &source->ldp->router->clock;
	const struct ldp_adjacency old = *adjacency;
	const struct ldp_msg *msg = &hello->msg;
	uint16_t hold = msg->hello.hold;

	if (!hold)
		hold = ldp_source_is_targeted(source) ? DEFAULT_TARGETED_HOLD : DEFAULT_LINK_HOLD;
	adjacency->hold = hold < ldp_source_hold(source) ? hold : ldp_source_hold(source);
	adjacency->addr = hello->packet->src;
	adjacency->gtsm = msg->hello.flags & LDP_HELLO_GTSM;
	adjacency->dual_stack = ldp_has(msg, LDP_TLV_DUAL_STACK);
	adjacency->sequence = msg->sequence;
	if (adjacency->hold == HOLD_FOREVER)
		timer_stop(clock, &adjacency->timer);
	else
		timer_start(clock, &adjacency->timer, SECONDS(adjacency->hold), adjacency_expired);

	/* A new adjacency had no hold time. A peer that has restarted has a new number. */
	if (old.hold != adjacency->hold || old.sequence != adjacency->sequence)
		ldp_source_greet(source);
	if (old.hold && old.sequence != adjacency->sequence) {
		adjacency->peer->backoff = 0;
		ldp_peer_retry_now(adjacency->peer);
		ldp_session_probe(adjacency->peer->session);
	}
	if (!old.hold || old.gtsm != adjacency->gtsm || old.dual_stack != adjacency->dual_stack)
		ldp_peer_update(adjacency->peer, LDP_SHUTDOWN);
}

/* Section 3.5.1.2.1: what is malformed is discarded in silence. */
static bool hello_read(struct hello *hello)
{
	const struct ldp_packet *packet = hello->packet;
	struct wire_in in = wire_reader(packet->data, packet->len), pdu;

	if (ldp_header_read(&in, LDP_MAX_PDU_LENGTH, &hello->header))
		return false;
	pdu = wire_take(&in, hello->header.length + LDP_LENGTH_OFFSET - LDP_HEADER_SIZE);
	if (ldp_msg_read(&pdu, false, &hello->msg) || hello->msg.type != LDP_HELLO)
		return false;

	/* Section 2.5.2, and RFC 7552 sections 4 and 6.1 */
	hello->transport = hello->msg.transport[packet->src.family == AF_INET6];
	if (!hello->transport.family)
		hello->transport = packet->src;
	return hello->header.id.lsr && ldp_addr_is_global(&hello->transport);
}

/* Whether this router listens to such a Hello. Finds its source, unless it is a new guest's. */
static bool hello_is_wanted(struct ldp *ldp, struct hello *hello)
{
	const struct ldp_packet *packet = hello->packet;
	struct addr group = ldp_hello_group(packet->src.family);
	struct ldp_source_config from = { .target = packet->src };
	struct ldp_source_config transport = { .target = hello->transport };

	if (!ldp->running || !ldp_transport(ldp, packet->src.family)->family ||
	    hello->header.id.lsr == ldp->id.lsr)
		return false;

	if (!(hello->msg.hello.flags & LDP_HELLO_TARGETED)) {
		hello->source = ldp_source_of_link(ldp, packet->ifindex);
		return hello->source && addr_equal(&packet->dst, &group) &&
		       hello->source->families & ldp_family_bit(group.family) &&
		       (group.family == AF_INET || ldp_addr_is_link_local(&packet->src));
	}
	if (!ldp_addr_is_global(&packet->src) || !ldp_addr_is_global(&packet->dst))
		return false;
	hello->source = ldp_source_find(ldp, &transport) ?: ldp_source_find(ldp, &from);
	return hello->source ||
	       (ldp->config.accept_targeted && hello->msg.hello.flags & LDP_HELLO_REQUEST);
}

/* Whether, with this Hello, the router would be dual-stack for its sender. */
static bool hello_makes_dual_stack(const struct hello *hello)
{
	const struct ldp_peer *peer = hello->peer;

	if (hello->source && ldp_source_families_set(hello->source) == LDP_DUAL_STACK)
		return true;
	return peer && (peer->terms.dual_offered ||
			peer->terms.transport[hello->transport.family != AF_INET6].family);
}

/* What the Hello disagrees with, or NULL. Section 2.5.2, and RFC 7552 section 6.1.1. */
static const char *hello_conflict(struct ldp *ldp, const struct hello *hello)
{
	const struct ldp_peer *owner = ldp_peer_of_transport(ldp, &hello->transport);
	uint16_t space = hello->source ? hello->source->space.id : 0;
	struct ldp_peer *peer = hello->peer;

	/* Section 2.5.3: the peer's identifier alone must tell which space a session is for. */
	if (space && !hello->header.id.space)
		return "it offers its platform-wide labels on a label-controlled link";
	if (peer && peer->space.id != space)
		return "it offers that label space on another link";
	if (addr_equal(&hello->transport, ldp_transport(ldp, hello->transport.family)) ||
	    (owner && owner->id.lsr != hello->header.id.lsr))
		return "its transport address is another router's";
	if (peer) {
		const struct addr *known =
			&peer->terms.transport[hello->transport.family == AF_INET6];

		if (known->family && !addr_equal(known, &hello->transport))
			return "its other Hellos have another transport address";
	}
	if (ldp_has(&hello->msg, LDP_TLV_DUAL_STACK) && hello_makes_dual_stack(hello) &&
	    hello->msg.preference != (ldp->config.prefer_ipv4 ? 4 : 6)) {
		if (peer && peer->session)
			ldp_session_close(peer->session, LDP_TRANSPORT_MISMATCH);
		return "it prefers another transport family";
	}
	return NULL;
}

/* A router has one space on a label-controlled link, and may number it afresh when it restarts. */
static void renumbered_drop(const struct hello *hello)
{
	const struct ldp_id *id = &hello->header.id;
	struct ldp_adjacency *adjacency, *next;

	if (!hello->source || !hello->source->space.id || !id->space)
		return;
	for (adjacency = LIST_FIRST(&hello->source->adjacencies); adjacency; adjacency = next) {
		next = LIST_NEXT(adjacency, of_source);
		if (adjacency->peer->id.lsr == id->lsr && adjacency->peer->id.space != id->space)
			adjacency_free(adjacency, LDP_SHUTDOWN);
	}
}

static enum ldp_counter hello_process(struct ldp *ldp, struct hello *hello)
{
	const struct ldp_packet *packet = hello->packet;
	struct addr group = ldp_hello_group(AF_INET6);
	struct ldp_adjacency *adjacency;
	const char *conflict;

	/* RFC 7552 section 5.1 */
	if (addr_equal(&packet->dst, &group) && packet->ttl != LDP_GTSM_TTL)
		return LDP_COUNT_BAD_TTL;
	if (!hello_read(hello)) {
		router_log_limited(ldp->router, "ldp: malformed Hello from %s",
				   ADDR_TEXT(&packet->src));
		return LDP_COUNT_HELLO_MALFORMED;
	}
	if (!hello_is_wanted(ldp, hello))
		return LDP_COUNT_HELLO_UNWANTED;

	renumbered_drop(hello);
	hello->peer = ldp_peer_find(ldp, &hello->header.id);
	conflict = hello_conflict(ldp, hello);
	if (conflict) {
		router_log_limited(ldp->router, "ldp: Hello from %s ignored: %s",
				   LDP_ID_TEXT(&hello->header.id), conflict);
		return LDP_COUNT_HELLO_MISMATCH;
	}
	adjacency = adjacency_find(hello) ?: adjacency_create(ldp, hello);
	if (!adjacency)
		return LDP_COUNT_HELLO_LIMIT;
	adjacency_refresh(adjacency, hello);
	return LDP_COUNT_HELLOS;
}

void ldp_hello_receive(struct ldp *ldp, const struct ldp_packet *packet)
{
	struct hello hello = { .packet = packet };

	ldp->counters[hello_process(ldp, &hello)]++;
}
