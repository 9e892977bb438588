// SPDX-License-Identifier: GPL-2.0
/* The objects "aggregate" and "reservation". */
#include "daemon/rsvp.h"
#include "lib/aggregate_conf.h"

static int parse_aggregate(struct parser *p, struct draft *draft)
{
	const struct aggregate_conf *old;
	struct aggregate_conf conf;
	struct parser again = *p;

	/* The tunnel may come last, so the words are gone through again once that is known. */
	memset(&conf.config, 0, sizeof(conf.config));
	if (aggregate_conf_parse(p, &conf))
		return -1;
	old = draft_key(draft, conf.config.tunnel);
	if (old) {
		memcpy(&conf, old, aggregate_conf_size(old));
		aggregate_conf_parse(&again, &conf);
	}
	draft_value(draft, &conf, aggregate_conf_size(&conf));
	return 0;
}

/* It outlives its tunnel, and what is saved then must load again. So this refuses nothing. */
static int check_aggregate(const struct scope *scope, struct item *item, struct error *err)
{
	if (!config_find(scope->config, &tunnel_kind, item->key))
		daemon_warn(scope->daemon, "warning: there is no tunnel \"%s\", so %s", item->key,
			    "its aggregate carries nothing yet");
	return 0;
}

static int apply_aggregate(struct daemon *d, const struct item *item, struct error *err)
{
	struct aggregate_conf *conf = item->value;
	struct aggregate_config config = conf->config;

	config.prefixes = conf->prefixes;
	aggregate_set(&d->tunnels, &config);
	return 0;
}

static void remove_aggregate(struct daemon *d, const struct item *item)
{
	aggregate_del(&d->tunnels, item->key);
}

static void print_aggregate(struct daemon *d, const struct item *item, struct printer *pr)
{
	aggregate_conf_print(pr, item->value);
	if (pr->detail >= PRINT_STATE)
		aggregate_print(&d->tunnels, pr, item->key);
}

const struct kind aggregate_kind = {
	.word = "aggregate",
	.verbs = BIT(VERB_ADD) | BIT(VERB_SET) | BIT(VERB_REPLACE),
	.limit = TUNNEL_MAX,
	.key = aggregate_conf_key,
	.parse = parse_aggregate,
	.check = check_aggregate,
	.apply = apply_aggregate,
	.remove = remove_aggregate,
	.print = print_aggregate,
};

static bool list_reservations(struct request *request)
{
	return rsvp_print_reservations(request->daemon->rsvp->protocol, &request->printer,
				       *request->next ? request->next : NULL, &request->cursor,
				       REQUEST_RECORDS);
}

const struct query reservation_query = { "reservation", .list = list_reservations,
					 .key = aggregate_conf_key };
