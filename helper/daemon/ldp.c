// SPDX-License-Identifier: GPL-2.0
/* The service, and the objects "ldp", "fec" and "binding". */
#include <assert.h>
#include <errno.h>

#include "daemon/kernel.h"
#include "daemon/ldp.h"
#include "lib/fec_conf.h"
#include "lib/ldp_conf.h"
#include "lib/text.h"

#define MAX_SOURCES 4096
#define MAX_FECS 100000

static_assert(KEY_FILE_MAX_SECRET <= LDP_MAX_KEY_SIZE, "all of a key is used");
static_assert(LDP_CONF_KEY_SIZE <= ITEM_KEY_SIZE, "an item can hold its key");
static_assert(FEC_CONF_KEY_SIZE <= ITEM_KEY_SIZE, "an item can hold its key");

struct fec_value {
	struct fec_conf conf;
	struct context_spec context;
};

static int start(struct daemon *d, struct error *err)
{
	static const struct ldp_ops ops = {
		.hello = ldp_udp_send,
		.join = ldp_udp_join,
		.listen_key = ldp_tcp_listen_key,
		.connect = ldp_tcp_connect,
		.gtsm = ldp_tcp_gtsm,
		.wake = ldp_tcp_wake,
		.close = ldp_tcp_close,
	};

	d->ldp = xalloc(sizeof(*d->ldp));
	d->ldp->protocol = ldp_create(&d->router, &ops, d);
	return 0;
}

static void stop(struct daemon *d)
{
	ldp_destroy(d->ldp->protocol);
	ldp_port_close(d);
	free(d->ldp);
	d->ldp = NULL;
	batch_flush(d);
}

/* Each connection sends from its own watch. */
static void send_queued(struct daemon *d)
{
}

static void print_neighbors(struct daemon *d, struct printer *pr)
{
	ldp_print_neighbors(d->ldp->protocol, pr);
}

const struct service ldp_service = { start, stop, send_queued, print_neighbors };

static bool list_stats(struct request *request)
{
	print_record_begin(&request->printer);
	ldp_print_state(request->daemon->ldp->protocol, &request->printer);
	print_record_end(&request->printer);
	return false;
}

const struct query ldp_stats_query = { "ldp-stats", .list = list_stats };

static int parse_binding_key(struct parser *p, char *key)
{
	struct prefix prefix;

	if (parser_prefix(p, &prefix))
		return -1;
	prefix_format(key, &prefix);
	return 0;
}

static bool list_bindings(struct request *request)
{
	struct ldp *ldp = request->daemon->ldp->protocol;
	struct prefix prefix;

	if (!prefix_parse(request->next, &prefix))
		return ldp_print_bindings(ldp, &request->printer, &request->cursor,
					  REQUEST_RECORDS);
	ldp_print_prefix(ldp, &request->printer, &prefix);
	return false;
}

const struct query binding_query = { "binding", .list = list_bindings, .key = parse_binding_key };

static int parse_ldp(struct parser *p, struct draft *draft)
{
	struct ldp_conf conf = { LDP_CONFIG_DEFAULT };
	char key[LDP_CONF_KEY_SIZE];
	const struct ldp_conf *old;
	struct parser again = *p;

	/* The device may come last, so the words are gone through again once that is known. */
	if (ldp_conf_parse(p, draft->scope->dir, &conf))
		return -1;
	old = draft_key(draft, ldp_conf_key(&conf, key));
	if (old) {
		conf = *old;
		ldp_conf_parse(&again, draft->scope->dir, &conf);
	}
	draft_value(draft, &conf, sizeof(conf));
	explicit_bzero(&conf, sizeof(conf));
	return 0;
}

static int check_ldp(const struct scope *scope, struct item *item, struct error *err)
{
	struct ldp_conf *conf = item->value;
	struct ldp_source_config *source = &conf->source;
	struct addr id = scope_router_id(scope);
	struct key_file keys;

	if (source->target.family &&
	    (addr_equal(&source->target, &id) || device_has_addr(scope->daemon, &source->target)))
		return error_refused(err, EINVAL, "\"%s\" is this router; expected another",
				     ADDR_TEXT(&source->target));
	if ((*source->name && device_check_link(scope->daemon, source->name, err)) ||
	    scope_keys(scope, conf->key_file, &keys, err))
		return -1;
	source->key = (struct ldp_key){ keys.keys[0].len };
	memcpy(source->key.secret, keys.keys[0].secret, source->key.len);
	explicit_bzero(&keys, sizeof(keys));
	return 0;
}

static void port_review(struct daemon *d)
{
	if (!ldp_is_configured(d->ldp->protocol))
		ldp_port_close(d);
}

static int apply_router(struct daemon *d, const struct ldp_config *config, struct error *err)
{
	if (config->accept_targeted && ldp_port_open(d, err))
		return -1;
	if (config->transport6.family && !device_has_addr(d, &config->transport6))
		daemon_warn(d, "warning: no device has LDP's transport address %s; add it to lo",
			    ADDR_TEXT(&config->transport6));
	ldp_configure(d->ldp->protocol, config);
	port_review(d);
	return 0;
}

static int apply_ldp(struct daemon *d, const struct item *item, struct error *err)
{
	const struct ldp_conf *conf = item->value;

	if (ldp_conf_is_router(conf))
		return apply_router(d, &conf->router, err);
	if (ldp_port_open(d, err))
		return -1;
	if (!ldp_source_set(d->ldp->protocol, &conf->source))
		return 0;
	tunnels_wake(&d->tunnels);
	if (link_find_name(&d->router, conf->source.name))
		dev_warn_unfit(d, conf->source.name);
	if (!d->router.config.id.family)
		daemon_warn(d, "warning: LDP on %s waits for \"router set id ADDR\"",
			    QUOTED(item->key));
	return 0;
}

static void remove_ldp(struct daemon *d, const struct item *item)
{
	const struct ldp_conf *conf = item->value;

	if (ldp_conf_is_router(conf))
		ldp_configure(d->ldp->protocol, &LDP_CONFIG_DEFAULT);
	else
		ldp_source_del(d->ldp->protocol, &conf->source);
	port_review(d);
}

static void print_ldp(struct daemon *d, const struct item *item, struct printer *pr)
{
	const struct ldp_conf *conf = item->value;

	ldp_conf_print(pr, conf);
	if (pr->detail >= PRINT_STATE && !ldp_conf_is_router(conf))
		ldp_print_source(d->ldp->protocol, pr, &conf->source);
}

const struct kind ldp_kind = {
	.word = "ldp",
	.verbs = BIT(VERB_SET),
	.limit = MAX_SOURCES,
	.key = ldp_conf_parse_key,
	.parse = parse_ldp,
	.check = check_ldp,
	.apply = apply_ldp,
	.remove = remove_ldp,
	.print = print_ldp,
};

static int parse_fec_key(struct parser *p, char *key)
{
	struct fec_conf conf;

	if (fec_conf_parse(p, &conf))
		return -1;
	fec_conf_key(&conf, key);
	return 0;
}

static int parse_fec(struct parser *p, struct draft *draft)
{
	char key[FEC_CONF_KEY_SIZE];
	struct fec_value value = {};

	if (fec_conf_parse(p, &value.conf))
		return -1;
	draft_key(draft, fec_conf_key(&value.conf, key));
	draft_value(draft, &value, sizeof(value));
	return 0;
}

static int check_fec(const struct scope *scope, struct item *item, struct error *err)
{
	struct fec_value *value = item->value;

	return scope_context(scope, &value->conf.context, &value->context, err);
}

static int apply_fec(struct daemon *d, const struct item *item, struct error *err)
{
	const struct fec_value *value = item->value;

	ldp_rule_set(d->ldp->protocol, &value->conf.prefix, item->key, &value->context,
		     value->conf.bandwidth);
	return 0;
}

static void remove_fec(struct daemon *d, const struct item *item)
{
	const struct fec_value *value = item->value;

	ldp_rule_del(d->ldp->protocol, &value->conf.prefix, item->key);
}

static void print_fec(struct daemon *d, const struct item *item, struct printer *pr)
{
	const struct fec_value *value = item->value;

	fec_conf_print(pr, &value->conf);
	if (pr->detail >= PRINT_STATE)
		ldp_print_rule(d->ldp->protocol, pr, &value->conf.prefix, &value->context);
}

static const char *signaled_map(const struct item *item)
{
	return ((const struct fec_value *)item->value)->conf.context.map;
}

const struct kind fec_kind = {
	.word = "fec",
	.verbs = BIT(VERB_ADD) | BIT(VERB_REPLACE),
	.limit = MAX_FECS,
	.key = parse_fec_key,
	.parse = parse_fec,
	.check = check_fec,
	.apply = apply_fec,
	.remove = remove_fec,
	.print = print_fec,
	.signaled_map = signaled_map,
};
