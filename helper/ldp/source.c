// SPDX-License-Identifier: GPL-2.0
/* Discovery (section 2.4): the devices and the targeted peers, and the Hellos sent to them. */
#include "ldp/session.h"

#define HELLO_SIZE 64
/* The least time between two Hellos, however many peers appear. */
#define HELLO_GAP 100
#define TARGETED_TTL 255

/* Section 2.4.1, and RFC 7552 section 5.1: all routers on this subnet. */
struct addr ldp_hello_group(uint8_t family)
{
	if (family == AF_INET6)
		return (struct addr){ AF_INET6, { 0xff, 0x02, [15] = 2 } };
	return addr_from_v4(INADDR_ALLRTRS_GROUP);
}

struct ldp_source *ldp_source_find(const struct ldp *ldp, const struct ldp_source_config *key)
{
	struct ldp_source *source;

	TAILQ_FOREACH(source, &ldp->sources, list) {
		if (addr_equal(&source->config.target, &key->target) &&
		    !strcmp(source->config.name, key->name))
			break;
	}
	return source;
}

struct ldp_source *ldp_source_of_link(const struct ldp *ldp, int ifindex)
{
	struct ldp_source *source;

	TAILQ_FOREACH(source, &ldp->sources, list) {
		if (ifindex && source->ifindex == ifindex)
			break;
	}
	return source;
}

uint8_t ldp_source_families_set(const struct ldp_source *source)
{
	uint8_t families = ldp_source_is_targeted(source) ?
				   ldp_family_bit(source->config.target.family) :
				   (source->config.families ?: LDP_DUAL_STACK);

	return source->ldp->config.transport6.family ? families : families & ~LDP_IPV6;
}

bool ldp_has_both_families(const struct ldp *ldp)
{
	const struct ldp_source *source;
	uint8_t families = 0;

	TAILQ_FOREACH(source, &ldp->sources, list)
		families |= ldp_source_families_set(source);
	return families == LDP_DUAL_STACK;
}

/*
 * RFC 7552 section 6.1.1: all of the Hellos to a peer have the capability, or none. One without it
 * ends a dual-stack session, so it is left out only once it is known who listens.
 */
static bool hello_is_dual_stack(const struct ldp_source *source)
{
	const struct ldp_adjacency *adjacency;

	if (LIST_EMPTY(&source->adjacencies))
		return ldp_has_both_families(source->ldp);
	LIST_FOREACH(adjacency, &source->adjacencies, of_source) {
		if (adjacency->peer->terms.dual_offered)
			return true;
	}
	return false;
}

uint16_t ldp_source_hold(const struct ldp_source *source)
{
	const struct ldp_config *config = &source->ldp->config;

	return ldp_source_is_targeted(source) ? config->targeted_hold : config->hello_hold;
}

/* Where link Hellos come from. IPv6 needs a link-local address; IPv4 can borrow the router's id. */
static const struct addr *link_source(const struct ldp *ldp, const struct link *link,
				      uint8_t family)
{
	unsigned int i;

	for (i = 0; i < link->addr_count; i++) {
		const struct addr *addr = &link->addrs[i].addr;

		if (family == AF_INET6 ? ldp_addr_is_link_local(addr) : addr->family == AF_INET)
			return addr;
	}
	return family == AF_INET ? ldp_transport(ldp, family) : NULL;
}

/* Section 3.5.2, RFC 6720 section 2.2 and RFC 7552 section 6.1 */
static void hello_send(struct ldp_source *source, uint8_t family)
{
	struct ldp *ldp = source->ldp;
	struct ldp_msg msg = { .type = LDP_HELLO, .id = ++ldp->msg_id, .sequence = ldp->sequence };
	struct ldp_packet packet = { .ifindex = source->ifindex };
	const struct ldp_id id = ldp_own_id(ldp, &source->space);
	const struct addr *src = ldp_transport(ldp, family);
	bool v6 = family == AF_INET6;
	uint8_t bytes[HELLO_SIZE];
	struct wire_out out = wire_writer(bytes, sizeof(bytes));

	msg.tlvs = BIT(LDP_TLV_HELLO) | BIT(LDP_TLV_TRANSPORT4 + v6) | BIT(LDP_TLV_SEQUENCE);
	msg.transport[v6] = *src;
	msg.hello.hold = ldp_source_hold(source);
	if (hello_is_dual_stack(source)) {
		msg.tlvs |= BIT(LDP_TLV_DUAL_STACK);
		msg.preference = ldp->config.prefer_ipv4 ? 4 : 6;
	}
	if (ldp_source_is_targeted(source)) {
		msg.hello.flags = LDP_HELLO_TARGETED | (source->guest ? 0 : LDP_HELLO_REQUEST);
		packet.dst = source->config.target;
		packet.ttl = TARGETED_TTL;
	} else {
		msg.hello.flags = v6 || source->config.no_gtsm ? 0 : LDP_HELLO_GTSM;
		packet.dst = ldp_hello_group(family);
		packet.ttl = v6 ? LDP_GTSM_TTL : 1;
		src = link_source(ldp, link_find(ldp->router, source->ifindex), family);
	}
	if (!src)
		return;

	ldp_header_write(&out, &id);
	ldp_msg_write(&out, &msg);
	ldp_header_finish(&out, 0);
	packet.src = *src;
	packet.data = bytes;
	packet.len = out.len;
	ldp->ops->hello(ldp->driver, &packet);
}

/* Section 3.5.2.1: three in the shortest hold time that a peer has agreed to. */
static void hellos_send(struct timer *timer)
{
	struct ldp_source *source = container_of(timer, struct ldp_source, timer);
	struct router *router = source->ldp->router;
	uint32_t hold = ldp_source_hold(source), interval;
	const struct ldp_adjacency *adjacency;

	if (source->families & LDP_IPV6)
		hello_send(source, AF_INET6);
	if (source->families & LDP_IPV4)
		hello_send(source, AF_INET);
	source->sent = router->clock.now;

	LIST_FOREACH(adjacency, &source->adjacencies, of_source)
		hold = adjacency->hold < hold ? adjacency->hold : hold;
	interval = SECONDS(hold) / 3;
	timer_start(&router->clock, timer,
		    router_random_between(router, interval * 4 / 5, interval * 19 / 20),
		    hellos_send);
}

void ldp_source_greet(struct ldp_source *source)
{
	struct clock *clock = &source->ldp->router->clock;
	uint64_t earliest = source->sent + HELLO_GAP;

	if (source->families)
		timer_start(clock, &source->timer,
			    earliest > clock->now ? earliest - clock->now : 0, hellos_send);
}

static uint8_t source_families(const struct ldp_source *source, const struct link *link)
{
	const struct ldp *ldp = source->ldp;
	uint8_t families = ldp->id.lsr ? ldp_source_families_set(source) : 0;

	if (ldp_source_is_targeted(source))
		return families;
	if (!link || !link->state.up || link->state.loopback ||
	    (source->space.ifindex && !source->space.id))
		return 0;
	if (!source->config.families && !link_source(ldp, link, AF_INET6))
		families &= ~LDP_IPV6;
	return families;
}

static void source_set_families(struct ldp_source *source, uint8_t families)
{
	uint8_t changed = source->families ^ families;
	struct ldp *ldp = source->ldp;
	unsigned int v6;

	source->families = families;
	for (v6 = 0; source->ifindex && v6 < 2; v6++) {
		struct addr group = ldp_hello_group(v6 ? AF_INET6 : AF_INET);

		if (changed & ldp_family_bit(group.family))
			ldp->ops->join(ldp->driver, source->ifindex, &group,
				       families & ldp_family_bit(group.family));
	}
	if (!families)
		timer_stop(&ldp->router->clock, &source->timer);
	ldp_adjacencies_drop(source, ~families);
}

void ldp_source_update(struct ldp_source *source)
{
	const char *name = source->config.name;
	const struct link *link = *name ? link_find_name(source->ldp->router, name) : NULL;
	struct ldp_space space = ldp_space_of(source->ldp->router, link);
	int ifindex = link ? link->state.ifindex : 0;

	if (ifindex != source->ifindex || space.id != source->space.id)
		source_set_families(source, 0);
	source->ifindex = ifindex;
	source->space = space;
	source_set_families(source, source_families(source, link));
	ldp_source_greet(source);
}

struct ldp_source *ldp_source_create(struct ldp *ldp, const struct ldp_source_config *config,
				     bool guest)
{
	struct ldp_source *source = xalloc(sizeof(*source));

	source->ldp = ldp;
	source->config = *config;
	source->guest = guest;
	ldp->guest_count += guest;
	TAILQ_INSERT_TAIL(&ldp->sources, source, list);
	ldp_source_update(source);
	return source;
}

void ldp_source_destroy(struct ldp_source *source)
{
	source_set_families(source, 0);
	source->ldp->guest_count -= source->guest;
	TAILQ_REMOVE(&source->ldp->sources, source, list);
	explicit_bzero(&source->config.key, sizeof(source->config.key));
	free(source);
}

bool ldp_source_set(struct ldp *ldp, const struct ldp_source_config *config)
{
	struct ldp_source *source = ldp_source_find(ldp, config);

	if (source && !source->guest && !memcmp(&source->config, config, sizeof(*config)))
		return false;
	if (source) {
		ldp->guest_count -= source->guest;
		source->guest = false;
		source->config = *config;
	} else {
		ldp_source_create(ldp, config, false);
	}
	ldp_reconfigured(ldp);
	return !source;
}

void ldp_source_del(struct ldp *ldp, const struct ldp_source_config *key)
{
	struct ldp_source *source = ldp_source_find(ldp, key);

	if (!source)
		return;
	ldp_source_destroy(source);
	ldp_reconfigured(ldp);
}
