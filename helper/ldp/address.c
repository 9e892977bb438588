// SPDX-License-Identifier: GPL-2.0
/* This router's addresses and its peers' (sections 2.7 and 3.5.5), which tie routes to sessions. */
#include "ldp/cr.h"

/* Of one Address message. It fits the smallest PDU that can be negotiated. */
#define LIST_SIZE 224

static int prefix_compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct prefix));
}

static bool set_has(const struct ldp_prefixes *set, const struct prefix *prefix)
{
	return set->count &&
	       bsearch(prefix, set->items, set->count, sizeof(*prefix), prefix_compare);
}

/* set_finish() must follow. The array doubles whenever the count reaches a power of two. */
static void set_add(struct ldp_prefixes *set, struct prefix prefix)
{
	if (!(set->count & (set->count - 1)))
		set->items = xresize(set->items, 2 * set->count, sizeof(prefix));
	set->items[set->count++] = prefix;
}

static void set_finish(struct ldp_prefixes *set)
{
	size_t i, count = 0;

	if (set->count)
		qsort(set->items, set->count, sizeof(*set->items), prefix_compare);
	for (i = 0; i < set->count; i++) {
		if (!count || prefix_compare(&set->items[count - 1], &set->items[i]))
			set->items[count++] = set->items[i];
	}
	set->count = count;
}

bool ldp_prefix_is_own(const struct ldp *ldp, const struct prefix *prefix)
{
	return set_has(&ldp->own, prefix);
}

/* The main table has no route for a host address, nor for any address of the loopback. */
static void link_collect(struct ldp *ldp, const struct link *link)
{
	const struct link_addr *addr;

	for (addr = link->addrs; addr && addr < link->addrs + link->addr_count; addr++) {
		struct prefix host = prefix_of_host(&addr->addr);
		bool global = ldp_addr_is_global(&addr->addr);

		if (global || ldp_addr_is_link_local(&addr->addr))
			set_add(&ldp->addresses, host);
		if (global && (link->state.loopback || addr->subnet.len == host.len))
			set_add(&ldp->own, host);
		if (global && link->state.loopback)
			set_add(&ldp->own, addr->subnet);
	}
}

static void own_update(struct ldp *ldp, const struct ldp_prefixes *set,
		       const struct ldp_prefixes *except)
{
	size_t i;

	for (i = 0; i < set->count; i++) {
		if (!except || !set_has(except, &set->items[i]))
			ldp_prefix_update(ldp, &set->items[i]);
	}
}

static void addresses_collect(struct timer *timer)
{
	struct ldp *ldp = container_of(timer, struct ldp, readdress);
	struct ldp_prefixes old = ldp->own;
	struct ldp_session *session;
	const struct link *link;

	free(ldp->addresses.items);
	ldp->addresses = (struct ldp_prefixes){};
	ldp->own = (struct ldp_prefixes){};
	for (link = ldp->router->links; ldp->running && link; link = link->hh.next) {
		if (link->state.up)
			link_collect(ldp, link);
	}
	if (ldp->running)
		set_add(&ldp->own, prefix_of_host(&ldp->router->config.id));
	set_finish(&ldp->addresses);
	set_finish(&ldp->own);

	own_update(ldp, &old, &ldp->own);
	own_update(ldp, &ldp->own, NULL);
	free(old.items);
	TAILQ_FOREACH(session, &ldp->operational, list) {
		session->addresses_owed = true;
		ldp_wake(session);
	}
}

void ldp_addresses_changed(struct ldp *ldp)
{
	if (!timer_is_running(&ldp->readdress))
		timer_start(&ldp->router->clock, &ldp->readdress, 0, addresses_collect);
}

/* Sends the addresses of @set that are not in @except. */
static void difference_send(struct ldp_session *session, uint16_t type,
			    const struct ldp_prefixes *set, const struct ldp_prefixes *except)
{
	struct ldp_msg msg = { .type = type, .tlvs = BIT(LDP_TLV_ADDRESSES) };
	uint8_t list[LIST_SIZE];
	size_t i = 0;

	while (i < set->count) {
		struct wire_out out = wire_writer(list, sizeof(list));

		msg.family = set->items[i].addr.family;
		for (; i < set->count && set->items[i].addr.family == msg.family; i++) {
			if (out.len == out.size)
				break;
			if (!set_has(except, &set->items[i]))
				wire_put_addr(&out, &set->items[i].addr);
		}
		msg.addresses = wire_reader(list, out.len);
		if (out.len)
			ldp_send(session, &msg);
	}
}

/* RFC 7552 section 7.1 */
void ldp_addresses_send(struct ldp_session *session)
{
	const struct ldp_prefixes *all = &session->ldp->addresses;
	struct ldp_prefixes now = {};
	size_t i;

	for (i = 0; i < all->count; i++) {
		if (session->families & ldp_family_bit(all->items[i].addr.family))
			set_add(&now, all->items[i]);
	}
	difference_send(session, LDP_ADDRESS, &now, &session->told);
	difference_send(session, LDP_ADDRESS_WITHDRAW, &session->told, &now);
	free(session->told.items);
	session->told = now;
	session->addresses_owed = false;
}

static struct ldp_peer_addr *address_find(const struct ldp_session *session,
					  const struct addr *addr)
{
	struct ldp_peer_addr *found;

	HASH_FIND(hh, session->addresses, addr, sizeof(*addr), found);
	return found;
}

bool ldp_peer_has_addr(const struct ldp_session *session, const struct addr *addr)
{
	return address_find(session, addr);
}

static void address_add(struct ldp_session *session, const struct addr *addr)
{
	struct ldp_peer_addr *entry;

	if (!ldp_addr_is_global(addr) && !ldp_addr_is_link_local(addr))
		return;
	if (HASH_COUNT(session->addresses) == LDP_MAX_PEER_ADDRESSES) {
		session->ldp->counters[LDP_COUNT_ADDRESS_LIMIT]++;
		return;
	}
	entry = xalloc(sizeof(*entry));
	entry->addr = *addr;
	HASH_ADD(hh, session->addresses, addr, sizeof(entry->addr), entry);
	ldp_sweep(session->ldp);
	cr_tunnels_wake(session->ldp);
}

void ldp_addresses_receive(struct ldp_session *session, const struct ldp_msg *msg)
{
	struct wire_in in = msg->addresses;

	while (in.left) {
		struct addr addr = wire_get_addr(&in, msg->family);
		struct ldp_peer_addr *entry = address_find(session, &addr);

		if (!entry && msg->type == LDP_ADDRESS) {
			address_add(session, &addr);
		} else if (entry && msg->type == LDP_ADDRESS_WITHDRAW) {
			/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): it is listed */
			HASH_DEL(session->addresses, entry);
			free(entry);
			ldp_sweep(session->ldp);
		}
	}
}

void ldp_addresses_free(struct ldp_session *session)
{
	struct ldp_peer_addr *entry = session->addresses, *next;

	HASH_CLEAR(hh, session->addresses);
	for (; entry; entry = next) {
		next = entry->hh.next;
		free(entry);
	}
	free(session->told.items);
}

static bool peer_is_hop(const struct ldp_peer *peer, const struct nexthop *hop, uint8_t family)
{
	const struct ldp_session *session = peer->session;

	return session && session->state == LDP_OPERATIONAL &&
	       session->families & ldp_family_bit(family) && address_find(session, &hop->via);
}

/* The link matters as well as the address, which may be link-local (RFC 7552 section 8). */
struct ldp_session *ldp_session_of_hop(const struct ldp *ldp, const struct nexthop *hop,
				       uint8_t family, bool *inside)
{
	const struct ldp_source *source = ldp_source_of_link(ldp, hop->ifindex);
	const struct ldp_adjacency *adjacency;
	const struct ldp_peer *peer;

	/* A route that pushes labels of its own leads into somebody else's LSP. */
	if (!hop->via.family || hop->label_count)
		return NULL;
	if (source && (source->config.families ?: LDP_DUAL_STACK) & ldp_family_bit(family)) {
		*inside = true;
		LIST_FOREACH(adjacency, &source->adjacencies, of_source) {
			if (peer_is_hop(adjacency->peer, hop, family))
				return adjacency->peer->session;
		}
	}
	/* A targeted peer's labels are generic ones. */
	if (ldp_addr_is_link_local(&hop->via) || ldp_link_is_circuit(ldp, hop->ifindex))
		return NULL;
	TAILQ_FOREACH(peer, &ldp->peers, list) {
		if (peer->terms.targeted && peer_is_hop(peer, hop, family)) {
			*inside = true;
			return peer->session;
		}
	}
	return NULL;
}
