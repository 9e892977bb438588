// SPDX-License-Identifier: GPL-2.0
/* The service, and the object "rsvp". */
#include <errno.h>
#include <time.h>

#include "daemon/kernel.h"
#include "daemon/rsvp.h"
#include "lib/rsvp_conf.h"
#include "lib/text.h"

struct rsvp_value {
	struct rsvp_conf conf;
	struct key_file keys;
	bool edge; /* when it was last applied */
};

static void make_room(void *daemon)
{
	services_send(daemon);
}

static void send_failed(void *daemon, const struct addr *to, const char *cause)
{
	struct daemon *d = daemon;

	router_log_limited(&d->router, "cannot send RSVP to %s: %s", ADDR_TEXT(to), cause);
}

static void queue_packet(void *daemon, const struct rsvp_packet *packet)
{
	struct daemon *d = daemon;
	const struct link *link = link_find(&d->router, packet->ifindex);

	if (!packet->ifindex)
		rsvp_sender_queue(d->rsvp->sender, packet, RSVP_ROUTED_MTU);
	else if (link && link->state.up)
		rsvp_sender_queue(d->rsvp->sender, packet, link->state.mtu);
}

static int start(struct daemon *d, struct error *err)
{
	static const struct rsvp_sender_ops ops = { make_room, send_failed };
	struct rsvp_sender *sender = rsvp_sender_open(&ops, d, err);

	if (!sender)
		return -1;
	d->rsvp = xalloc(sizeof(*d->rsvp));
	d->rsvp->sender = sender;
	d->rsvp->protocol = rsvp_create(&d->router, queue_packet, d, time(NULL));
	return 0;
}

static void stop(struct daemon *d)
{
	rsvp_destroy(d->rsvp->protocol);
	services_send(d);
	rsvp_port_close(d, NULL);
	rsvp_sender_close(d->rsvp->sender);
	free(d->rsvp);
	d->rsvp = NULL;
}

static void send_queued(struct daemon *d)
{
	rsvp_sender_flush(d->rsvp->sender);
}

static void print_neighbors(struct daemon *d, struct printer *pr)
{
	rsvp_print_neighbors(d->rsvp->protocol, pr);
}

/* In one burst, the tears of many LSPs would overflow the neighbours' sockets. */
static bool wind_down(struct daemon *d)
{
	struct rsvp_service *rsvp = d->rsvp;

	if (!rsvp->winding_down) {
		rsvp->winding_down = true;
		rsvp_stop(rsvp->protocol);
	}
	return rsvp_has_stopped(rsvp->protocol);
}

const struct service rsvp_service = { start, stop, send_queued, print_neighbors, wind_down };

static int parse_rsvp(struct parser *p, struct draft *draft)
{
	struct rsvp_value value = { { .refresh = RSVP_DEFAULT_REFRESH,
				      .hello = RSVP_DEFAULT_HELLO } };
	const struct rsvp_value *old;
	struct parser again = *p;

	/* The device may come last, so the words are gone through again once that is known. */
	if (rsvp_conf_parse(p, draft->scope->dir, &value.conf))
		return -1;
	old = draft_key(draft, value.conf.dev);
	if (old) {
		value.conf = old->conf;
		value.edge = old->edge;
		rsvp_conf_parse(&again, draft->scope->dir, &value.conf);
	}
	draft_value(draft, &value, sizeof(value));
	return 0;
}

static int check_rsvp(const struct scope *scope, struct item *item, struct error *err)
{
	struct rsvp_value *value = item->value;

	return device_check_link(scope->daemon, item->key, err) ?:
		       scope_keys(scope, value->conf.key_file, &value->keys, err);
}

/* Hosts are not trusted just because their device's settings are gone, or cannot be read. */
static bool is_edge(struct daemon *d, const struct item *item)
{
	const struct rsvp_value *value = item->value;
	uint8_t role = dev_role(d, item->key);

	return role == MPLSDS_ROLE_OFF ? value->edge : role == MPLSDS_ROLE_EDGE;
}

static int apply_rsvp(struct daemon *d, const struct item *item, struct error *err)
{
	bool edge = is_edge(d, item);
	struct rsvp_value *value = item->value;
	struct rsvp_dev_config config = {
		.refresh = value->conf.refresh,
		.hello = value->conf.hello,
		.override = value->conf.override,
		.no_reduction = value->conf.no_reduction,
		.wu_1998 = value->conf.wu_1998,
		.edge = edge,
		.max_reservations = value->conf.max_reservations,
		.max_rate = value->conf.max_rate,
		.key_count = value->keys.count,
	};
	int opened = rsvp_port_open(d, item->key, edge, err);

	if (opened < 0)
		return -1;
	value->edge = edge;
	if (opened && !edge)
		dev_warn_unfit(d, item->key);
	if (opened && !d->router.config.id.family)
		daemon_warn(d, "warning: RSVP on %s waits for \"router set id ADDR\"",
			    QUOTED(item->key));

	memcpy(config.name, value->conf.dev, sizeof(config.name));
	rsvp_keys_copy(config.keys, &value->keys);
	rsvp_dev_set(d->rsvp->protocol, &config);
	explicit_bzero(&config, sizeof(config));
	tunnels_wake(&d->tunnels);
	return 0;
}

void rsvp_roles_read(struct daemon *d)
{
	for (struct item *item = config_first(&d->config, &rsvp_kind); item; item = item->hh.next) {
		const struct rsvp_value *value = item->value;

		if (value->edge != is_edge(d, item))
			item_apply(d, item);
	}
}

static void remove_rsvp(struct daemon *d, const struct item *item)
{
	rsvp_dev_del(d->rsvp->protocol, item->key);
	rsvp_port_close(d, item->key);
}

static void print_rsvp(struct daemon *d, const struct item *item, struct printer *pr)
{
	const struct rsvp_value *value = item->value;

	rsvp_conf_print(pr, &value->conf);
	if (pr->detail >= PRINT_STATE)
		rsvp_print_dev(d->rsvp->protocol, pr, item->key);
}

const struct kind rsvp_kind = {
	.word = "rsvp",
	.verbs = BIT(VERB_SET),
	.key = parser_dev_key,
	.parse = parse_rsvp,
	.check = check_rsvp,
	.apply = apply_rsvp,
	.remove = remove_rsvp,
	.print = print_rsvp,
	.names_dev = item_key_is,
};
