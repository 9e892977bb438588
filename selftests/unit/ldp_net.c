// SPDX-License-Identifier: GPL-2.0
#include "ldp_net.h"
#include "lib/alloc.h"

#define RETRANSMIT 200

/* One end of a connection. @bytes are what it has sent and the other has not read. */
struct net_end {
	struct net_router *router;
	struct ldp_session *session;
	struct net_end *other, *next;
	struct ldp_ends ends;
	struct ldp_key key;
	bool gtsm, fin, scheduled;
	uint8_t *bytes;
	size_t len;
};

struct hello {
	struct net_router *to;
	struct ldp_packet packet;
	uint8_t bytes[64];
};

/* The router that has @dst, if packets get there; sets their TTL on arrival. */
static struct net_router *reach(struct net_router *from, const struct addr *dst, uint8_t *ttl)
{
	struct sim_trace trace = sim_trace(from->node, dst, MPLSDS_PSC_CS6);

	*ttl = 255 + 2 - trace.count;
	return trace.delivered ? &from->net->routers[trace.nodes[trace.count - 1]] : NULL;
}

static void hello_arrive(struct sim *sim, void *data)
{
	struct hello *hello = data;

	hello->packet.data = hello->bytes;
	if (hello->to->ldp)
		ldp_hello_receive(hello->to->ldp, &hello->packet);
}

static void hello_send(void *driver, const struct ldp_packet *packet)
{
	struct net_router *from = driver;
	struct sim_node *peer = sim_peer(from->node, packet->ifindex);
	struct hello hello = { .packet = *packet };
	struct net *net = from->net;

	assert_true(packet->len <= sizeof(hello.bytes));
	memcpy(hello.bytes, packet->data, packet->len);
	if (!packet->ifindex)
		hello.to = reach(from, &packet->dst, &hello.packet.ttl);
	else if (peer)
		hello.to = &net->routers[peer->index];
	if (hello.to && sim_random(net->sim, 100) >= net->hello_loss)
		sim_after(net->sim, 1, hello_arrive, &hello, sizeof(hello));
}

static void join(void *driver, int ifindex, const struct addr *group, bool on)
{
	((struct net_router *)driver)->groups += on ? 1 : -1;
}

/* That of @remote, or else a free one. */
static unsigned int key_slot(const struct net_router *router, const struct addr *remote)
{
	unsigned int i, free = 0;

	for (i = 0; i < ARRAY_SIZE(router->keys); i++) {
		if (!router->keys[i].key.len)
			free = i;
		else if (addr_equal(&router->keys[i].remote, remote))
			return i;
	}
	return free;
}

static void listen_key(void *driver, const struct addr *remote, const struct ldp_key *key)
{
	struct net_router *router = driver;
	unsigned int slot = key_slot(router, remote);

	router->keys[slot].remote = *remote;
	router->keys[slot].key = key ? *key : (struct ldp_key){};
}

static sim_event_fn end_turn;

static void end_schedule(struct net_end *end, uint64_t delay)
{
	struct net *net = end->router->net;

	if (!end->scheduled)
		sim_after(net->sim, delay + (net->chop ? sim_random(net->sim, 20) : 0), end_turn,
			  &end, sizeof(end));
	end->scheduled = true;
}

static struct net_end *end_create(struct net_router *router, const struct ldp_ends *ends)
{
	struct net_end *end = xalloc(sizeof(*end));

	*end = (struct net_end){ router, .next = router->net->ends, .ends = *ends };
	router->net->ends = end;
	return end;
}

static size_t end_write(struct net_end *end, const void *data, size_t len)
{
	size_t room = end->router->net->window - end->len;

	len = len < room ? len : room;
	end->bytes = xresize(end->bytes, end->len + len, 1);
	if (len)
		memcpy(end->bytes + end->len, data, len);
	end->len += len;
	return len;
}

/* A SYN with the wrong signature, or none, gets no answer. */
static void end_connect(struct net_end *end)
{
	struct ldp_ends ends = { end->ends.remote, end->ends.local, .is_signed = end->key.len };
	struct net_router *to = reach(end->router, &end->ends.remote, &ends.ttl);

	if (!to || !to->ldp ||
	    memcmp(&to->keys[key_slot(to, &ends.remote)].key, &end->key, sizeof(end->key))) {
		end_schedule(end, SECONDS(1));
		return;
	}
	end->other = end_create(to, &ends);
	end->other->other = end;
	end->other->session = ldp_session_accept(to->ldp, end->other, &ends);
	ldp_session_connected(end->session);
}

static void end_deliver(struct net_end *end)
{
	struct net *net = end->router->net;
	struct net_end *other = end->other;
	size_t len = end->len;
	uint8_t ttl;

	if (!reach(end->router, &end->ends.remote, &ttl) || (other->gtsm && ttl != 255)) {
		if (end->session)
			end_schedule(end, RETRANSMIT);
	} else if (!other->session) {
		/* After an orderly close, the last bytes are still to be read. */
		if (end->session && !other->fin)
			ldp_session_lost(end->session, "reset");
	} else if (!ldp_session_wants_input(other->session)) {
		end_schedule(end, 10);
	} else if (!len) {
		ldp_session_lost(other->session, "closed");
	} else {
		if (net->chop)
			len = 1 +
			      sim_random(net->sim, sim_random(net->sim, 4) ? len : len / 16 + 1);
		ldp_session_input(other->session, end->bytes, len);
		end->len -= len;
		memmove(end->bytes, end->bytes + len, end->len);
		end_schedule(end, 1);
	}
}

static void end_turn(struct sim *sim, void *data)
{
	struct net_end *end = *(struct net_end **)data;
	const void *output;
	size_t len;

	end->scheduled = false;
	if (!end->other) {
		if (end->session)
			end_connect(end);
		return;
	}
	while (end->session && end->len < end->router->net->window &&
	       (len = ldp_session_output(end->session, &output)))
		ldp_session_sent(end->session, end_write(end, output, len));
	if (end->len || end->fin)
		end_deliver(end);
	if (end->fin && !end->scheduled) {
		end->fin = false;
		if (end->other->session)
			end_schedule(end->other, 1);
	}
}

static void *tcp_connect(void *driver, struct ldp_session *session, const struct ldp_ends *ends,
			 const struct ldp_key *key, const char **failure)
{
	struct net_end *end = end_create(driver, ends);

	end->session = session;
	end->key = *key;
	end_schedule(end, 1);
	return end;
}

static void tcp_gtsm(void *socket, bool on)
{
	((struct net_end *)socket)->gtsm = on;
}

static void tcp_wake(void *socket)
{
	end_schedule(socket, 1);
}

static void tcp_close(void *socket, const void *data, size_t len)
{
	struct net_end *end = socket;

	end->session = NULL;
	if (end->router->net->crashing) {
		end->len = 0;
		return;
	}
	end_write(end, data, len);
	end->fin = true;
	end_schedule(end, 1);
}

struct net *net_borrow(struct sim *sim)
{
	struct net *net = xalloc(sizeof(*net));

	net->sim = sim;
	net->borrowed = true;
	net->window = 8192;
	for (unsigned int i = 0; i < sim->node_count; i++)
		net->routers[i] = (struct net_router){ net, &sim->nodes[i],
						       .config = LDP_CONFIG_DEFAULT,
						       .tunnels = &net->routers[i].own_tunnels };
	return net;
}

struct net *net_create(unsigned int count, uint64_t seed)
{
	struct net *net = net_borrow(sim_create(count, seed));

	net->borrowed = false;
	return net;
}

struct net *net_line(unsigned int count, uint64_t seed)
{
	struct net *net = net_create(count, seed);

	for (unsigned int i = 1; i < count; i++)
		sim_connect(net->sim, i - 1, i, 1);
	return net;
}

void net_configure(struct net *net, unsigned int index)
{
	struct net_router *router = &net->routers[index];
	struct ldp_source_config dev = router->dev;

	ldp_configure(router->ldp, &router->config);
	for (const struct link *link = router->node->router.links; link; link = link->hh.next) {
		memcpy(dev.name, link->state.name, sizeof(dev.name));
		if (link->state.loopback)
			continue;
		dev.wu_1998 = net->dialects & BIT(link->state.ifindex - 2);
		ldp_source_set(router->ldp, &dev);
	}
}

void net_start(struct net *net, unsigned int index)
{
	static const struct ldp_ops ops = { hello_send, join,	  listen_key, tcp_connect,
					    tcp_gtsm,	tcp_wake, tcp_close };
	struct net_router *router = &net->routers[index];

	if (!router->node->running)
		sim_start(router->node);
	router->ldp = ldp_create(&router->node->router, &ops, router);
	if (router->tunnels == &router->own_tunnels)
		tunnels_init(router->tunnels, &router->node->router);
	router->tunnels->signalings[TUNNEL_CR_LDP] = ldp_signaling(router->ldp);
	net_configure(net, index);
}

void net_start_all(struct net *net)
{
	for (unsigned int i = 0; i < net->sim->node_count; i++)
		net_start(net, i);
}

void net_stop(struct net *net, unsigned int index, bool crash)
{
	struct net_router *router = &net->routers[index];

	net->crashing = crash;
	if (router->tunnels == &router->own_tunnels)
		tunnels_destroy(router->tunnels);
	ldp_destroy(router->ldp);
	net->crashing = false;
	router->ldp = NULL;
	assert_int_equal(router->groups, 0);
	for (unsigned int i = 0; i < ARRAY_SIZE(router->keys); i++)
		assert_int_equal(router->keys[i].key.len, 0);
	if (net->borrowed)
		return;
	sim_stop(router->node);
	/* It goes on routing IP. */
	sim_start(router->node);
}

void net_destroy(struct net *net)
{
	struct net_end *end;

	for (unsigned int i = 0; i < net->sim->node_count; i++) {
		if (net->routers[i].ldp)
			net_stop(net, i, true);
	}
	while ((end = net->ends)) {
		assert_null(end->session);
		net->ends = end->next;
		free(end->bytes);
		free(end);
	}
	if (!net->borrowed)
		sim_destroy(net->sim);
	free(net);
}
