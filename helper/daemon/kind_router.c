// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "daemon/kernel.h"
#include "lib/router_conf.h"

static struct router_conf defaults(void)
{
	return (struct router_conf){
		.model = router_config_default.model,
		.null = router_config_default.null,
		.label_min = router_config_default.label_min,
		.label_max = router_config_default.label_max,
		.pscs = router_config_default.pscs,
		.hold = ILM_DEFAULT_HOLD,
	};
}

static int parse_router(struct parser *p, struct draft *draft)
{
	const struct router_conf *old = draft_key(draft, "");
	struct router_conf conf = old ? *old : defaults();

	if (router_conf_parse(p, &conf))
		return -1;
	draft_value(draft, &conf, sizeof(conf));
	return 0;
}

struct addr scope_router_id(const struct scope *scope)
{
	const struct item *item = config_find(scope->config, &router_kind, "");

	return item ? ((const struct router_conf *)item->value)->id : (struct addr){};
}

/* In a file it is the tunnel that is blamed. */
static int check_router(const struct scope *scope, struct item *item, struct error *err)
{
	const struct router_conf *conf = item->value;

	if (scope->file)
		return 0;
	for (struct tunnel *t = scope->daemon->tunnels.by_name; t; t = t->hh.next)
		if (addr_equal(&t->config.request.to, &conf->id) ||
		    addr_equal(&t->config.request.to, &conf->id6))
			return error_refused(err, EINVAL, "tunnel \"%s\" goes to %s; expected %s",
					     t->config.name, ADDR_TEXT(&t->config.request.to),
					     "an address of this router");
	return 0;
}

static void configure(struct daemon *d, const struct router_conf *conf)
{
	const struct router_config config = {
		.id = conf->id,
		.id6 = conf->id6,
		.label_min = conf->label_min,
		.label_max = conf->label_max,
		.pscs = conf->pscs,
		.model = conf->model,
		.null = conf->null,
	};

	router_configure(&d->router, &config);
	ilm_set_hold(d, conf->hold);
}

static void warn_of_id(struct daemon *d, const struct addr *id, const struct addr *old)
{
	if (id->family && !addr_equal(id, old) && !device_has_addr(d, id))
		daemon_warn(d, "warning: no device has the router id %s, so %s", ADDR_TEXT(id),
			    "peers cannot reach it; add it to lo");
}

static int apply_router(struct daemon *d, const struct item *item, struct error *err)
{
	const struct router_conf *conf = item->value;

	warn_of_id(d, &conf->id, &d->router.config.id);
	warn_of_id(d, &conf->id6, &d->router.config.id6);
	configure(d, conf);
	return 0;
}

static void remove_router(struct daemon *d, const struct item *item)
{
	struct router_conf conf = defaults();

	configure(d, &conf);
}

static void print_router(struct daemon *d, const struct item *item, struct printer *pr)
{
	router_conf_print(pr, item->value);
	if (pr->detail >= PRINT_STATE)
		print_number(pr, "labels_in_use", "in-use", d->router.labels.signaled);
}

const struct kind router_kind = {
	.word = "router",
	.verbs = BIT(VERB_SET),
	.parse = parse_router,
	.check = check_router,
	.apply = apply_router,
	.remove = remove_router,
	.print = print_router,
};
