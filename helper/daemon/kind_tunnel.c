// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <errno.h>

#include "daemon/kernel.h"
#include "daemon/ldp.h"
#include "daemon/rsvp.h"
#include "lib/tunnel_conf.h"

static_assert(TUNNEL_CONF_MAX_HOPS == TUNNEL_MAX_HOPS, "every path can be signaled");
static_assert(TUNNEL_CONF_MAX_ROUTES == TUNNEL_MAX_ROUTES, "every route can be carried");

/* Only as long as its routes need. */
struct tunnel_value {
	struct context_spec context;
	struct tunnel_conf conf;
};

static size_t value_size(const struct tunnel_value *value)
{
	return offsetof(struct tunnel_value, conf.routes) +
	       value->conf.route_count * sizeof(*value->conf.routes);
}

static int parse_key(struct parser *p, char *key)
{
	return parser_key(p) ?: parser_name(p, key);
}

static int parse_tunnel(struct parser *p, struct draft *draft)
{
	const struct tunnel_value *old;
	struct tunnel_value value;

	value.context = *context_spec(NULL);
	if (tunnel_conf_begin(p, &value.conf))
		return -1;
	old = draft_key(draft, value.conf.name);
	if (old)
		memcpy(&value, old, value_size(old));
	if (tunnel_conf_parse(p, &value.conf))
		return -1;
	if (!old && !value.conf.to.family && !draft->scope->file)
		return error_refused(p->err, ENOENT,
				     "there is no tunnel \"%s\"; a new one needs %s",
				     value.conf.name, "to ADDR");
	draft_value(draft, &value, value_size(&value));
	return 0;
}

/* RFC 4124 section 4.3.3 */
static int check_classes(const struct te_class_conf *classes, const struct tunnel_conf *conf,
			 const struct context_spec *context, struct error *err)
{
	const struct demand demand = {
		.class_type = conf->class_type,
		.setup = conf->setup,
		.hold = conf->hold,
	};
	enum class_error error = te_classes_check(classes, &demand, context);

	if (!error)
		return 0;
	return error_refused(err, EINVAL,
			     "tunnel \"%s\" (class-type %u priority %u %u) would not fit the TE-Classes: %s",
			     conf->name, conf->class_type, conf->setup, conf->hold,
			     class_error_text(error));
}

int config_check_tunnels(const struct config *config, const struct te_class_conf *classes,
			 struct error *err)
{
	for (const struct item *item = config_first(config, &tunnel_kind); item;
	     item = item->hh.next) {
		const struct tunnel_value *value = item->value;

		if (check_classes(classes, &value->conf, &value->context, err))
			return error_append(err, "; change it first, or all at once by a reload");
	}
	return 0;
}

/* The value keeps its context after a failure, as it must when its map has changed. */
static int check_tunnel(const struct scope *scope, struct item *item, struct error *err)
{
	struct tunnel_value *value = item->value;
	const struct tunnel_conf *conf = &value->conf;
	struct addr id = scope_router_id(scope);
	struct te_class_conf classes[TE_CLASSES];
	struct context_spec context;

	if (tunnel_conf_check(conf, err))
		return -1;
	if (addr_equal(&conf->to, &id) || device_has_addr(scope->daemon, &conf->to))
		return error_refused(err, EINVAL, "\"%s\" is this router; expected to another",
				     ADDR_TEXT(&conf->to));
	config_te_classes(scope->config, classes);
	if (scope_context(scope, &conf->context, &context, err) ||
	    tunnel_conf_check_shares(conf, context_pscs(&context), "the map", err) ||
	    check_classes(classes, conf, &context, err))
		return -1;
	value->context = context;
	return 0;
}

static int apply_tunnel(struct daemon *d, const struct item *item, struct error *err)
{
	struct tunnel_value *value = item->value;
	struct tunnel_conf *conf = &value->conf;
	struct tunnel_config config = {
		.request.bandwidth = conf->bandwidth,
		.request.to = conf->to,
		.request.context = value->context,
		.request.resource_class = conf->resource_class,
		.request.signal = conf->signal,
		.request.class_type = conf->class_type,
		.request.pinned = conf->pinned,
		.request.negotiable = conf->negotiable,
		.request.service = conf->service,
		.request.setup = conf->setup,
		.request.hold = conf->hold,
		.request.hop_count = conf->hop_count,
		.model = conf->model,
		.fallback = conf->fallback,
		.police = conf->police,
		.pscs = conf->pscs,
		.route_count = conf->route_count,
		.routes = conf->routes,
	};

	memcpy(config.name, conf->name, sizeof(config.name));
	memcpy(config.request.shares, conf->shares, sizeof(config.request.shares));
	for (unsigned int i = 0; i < conf->hop_count; i++)
		config.request.hops[i] = (struct tunnel_hop){ conf->hops[i].addr,
							      conf->hops[i].loose };
	if (!tunnel_set(&d->tunnels, &config))
		return error_refused(err, ENOSPC, "there are %d tunnels already", TUNNEL_MAX);
	return 0;
}

static void remove_tunnel(struct daemon *d, const struct item *item)
{
	struct tunnel *tunnel = tunnel_find(&d->tunnels, item->key);

	if (tunnel)
		tunnel_delete(tunnel);
}

static void print_age(struct printer *pr, const char *key, const char *word,
		      const struct router *router, uint64_t time)
{
	print_number(pr, key, word, (router->clock.now - time) / SECONDS(1));
	print_glue(pr, "");
	print_string(pr, NULL, "", "s");
}

static const char *describe_failure(char *buf, size_t size, const char *reason,
				    const struct addr *where)
{
	snprintf(buf, size, "%s%s%s", *reason ? reason : "being signaled",
		 where->family ? " at " : "", where->family ? ADDR_TEXT(where) : "");
	return buf;
}

static void print_lsp(struct daemon *d, const struct tunnel *tunnel, struct printer *pr)
{
	const struct tunnel_lsp *lsp = tunnel->current;
	char context[CONTEXT_TEXT_SIZE], meter[MPLSDS_NAME_SIZE];

	print_break(pr);
	print_number(pr, "lsp_id", "lsp-id", lsp->id);
	print_string(pr, "context", "context", context_format(context, &lsp->request.context));
	print_flag(pr, "fallen_back", "fallen-back", tunnel->plain);
	print_rate(pr, "granted", lsp->request.bandwidth ? "granted" : NULL, lsp->granted);
	print_flag(pr, "summed", "summed", tunnel->summed);
	if (tunnel->policed)
		print_string(pr, "meter", "meter", policer_name(d, tunnel->id, meter));
	print_number(pr, "out_label", "out-label", lsp->label);
	print_string(pr, "via", "via", ADDR_TEXT(&lsp->hop.via));
	print_string(pr, "dev", "dev", link_name(&d->router, lsp->hop.ifindex));
	print_flag(pr, "resignaling", "resignaling", timer_is_running(&tunnel->timer));
	if (lsp->request.signal == TUNNEL_RSVP)
		rsvp_print_tunnel_lsp(d->rsvp->protocol, pr, lsp);
	else
		ldp_print_tunnel_lsp(d->ldp->protocol, pr, lsp);

	if (tunnel->config.route_count)
		print_break(pr);
	print_array_begin(pr, "local_labels");
	for (unsigned int i = 0; i < tunnel->config.route_count; i++) {
		if (ftn_label(&tunnel->offers[i]) == LABEL_NONE)
			continue;
		print_object_begin(pr, "");
		print_string(pr, "route", "route", PREFIX_TEXT(&tunnel->config.routes[i]));
		print_number(pr, "label", "local-label", ftn_label(&tunnel->offers[i]));
		print_object_end(pr);
	}
	print_array_end(pr);
}

static void print_state(struct daemon *d, const struct tunnel *tunnel, struct printer *pr)
{
	char reason[TUNNEL_REASON_SIZE + sizeof(" at ") + ADDR_TEXT_SIZE];

	describe_failure(reason, sizeof(reason), tunnel->reason, &tunnel->reason_router);
	print_string(pr, "state", "state", tunnel->current ? "up" : "down");
	if (!tunnel->current)
		print_string(pr, "reason", "reason", reason);
	print_age(pr, "age", "age", &d->router, tunnel->since);
	print_number(pr, "tunnel_id", "tunnel-id", tunnel->id);
	if (tunnel->current)
		print_lsp(d, tunnel, pr);
	if (!*tunnel->reason)
		return;

	print_break(pr);
	print_string(pr, "last_error", tunnel->current ? "last-error" : NULL, reason);
	if (tunnel->reason_router.family)
		print_string(pr, "last_error_router", NULL, ADDR_TEXT(&tunnel->reason_router));
	print_age(pr, "last_error_age", "error-age", &d->router, tunnel->reason_time);
	print_number(pr, "failures", "failures", tunnel->failures);
	if (!*tunnel->loss)
		return;
	describe_failure(reason, sizeof(reason), tunnel->loss, &tunnel->loss_router);
	print_string(pr, "lost", strcmp(tunnel->loss, tunnel->reason) != 0 ? "lost" : NULL, reason);
}

static void print_tunnel(struct daemon *d, const struct item *item, struct printer *pr)
{
	const struct tunnel *tunnel = tunnel_find(&d->tunnels, item->key);
	const struct tunnel_value *value = item->value;

	print_string(pr, "name", "", item->key);
	tunnel_conf_print(pr, &value->conf);
	if (tunnel && pr->detail >= PRINT_STATE)
		print_state(d, tunnel, pr);
}

static const char *signaled_map(const struct item *item)
{
	return ((const struct tunnel_value *)item->value)->conf.context.map;
}

const struct kind tunnel_kind = {
	.word = "tunnel",
	.verbs = BIT(VERB_ADD) | BIT(VERB_SET) | BIT(VERB_REPLACE),
	.limit = TUNNEL_MAX,
	.key = parse_key,
	.parse = parse_tunnel,
	.check = check_tunnel,
	.apply = apply_tunnel,
	.remove = remove_tunnel,
	.print = print_tunnel,
	.signaled_map = signaled_map,
};
