// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>

#include "lib/alloc.h"
#include "te/ftn.h"
#include "te/route.h"
#include "te/router.h"

#define LOG_LINE_SIZE 1024
#define LOG_WINDOW SECONDS(5)
#define LOG_LINES_PER_WINDOW 20

const struct router_config router_config_default = {
	.label_min = 500000,
	.label_max = 999999,
	.pscs = PSC_ALL,
	.model = MPLSDS_MODEL_SHORT_PIPE,
	.null = ROUTER_NULL_IMPLICIT,
};

void router_init(struct router *router, const struct router_ops *ops, uint64_t now, uint64_t seed)
{
	*router = (struct router){
		.ops = ops,
		.config = router_config_default,
		.clock.now = now,
		.random = seed,
	};
	TAILQ_INIT(&router->admission.lost);
	labels_init(&router->labels);
}

void router_destroy(struct router *router)
{
	const struct route *route;
	struct prefix prefix;

	while ((route = route_after(router, NULL))) {
		prefix = route->prefix;
		route_remove(router, &prefix);
	}
	while (router->links)
		link_remove(router, router->links->state.ifindex);
	policy_destroy(router);
	labels_destroy(&router->labels);
	for (size_t i = 0; i < ARRAY_SIZE(router->ftn_pages); i++)
		free(router->ftn_pages[i]);
	clock_destroy(&router->clock);
}

void router_configure(struct router *router, const struct router_config *config)
{
	struct router_config old = router->config;
	struct protocol *protocol;

	if (addr_equal(&old.id, &config->id) && addr_equal(&old.id6, &config->id6) &&
	    old.label_min == config->label_min && old.label_max == config->label_max &&
	    old.pscs == config->pscs && old.model == config->model && old.null == config->null)
		return;
	router->config = *config;
	LIST_FOREACH(protocol, &router->protocols, list)
		protocol->ops->config_changed(protocol, &old);
}

void router_label_lost(struct router *router, uint32_t label)
{
	struct protocol *protocol;

	if (!label_is_held(router, label, LABEL_SIGNALED) || ftn_label_lost(router, label))
		return;
	LIST_FOREACH(protocol, &router->protocols, list) {
		if (protocol->ops->label_lost)
			protocol->ops->label_lost(protocol, label);
	}
}

uint32_t router_null_label(const struct router *router, const struct context *context,
			   uint8_t family)
{
	if (router->config.null == ROUTER_NULL_IMPLICIT &&
	    router->config.model != MPLSDS_MODEL_PIPE)
		return MPLS_LABEL_IMPLNULL;
	if (router->config.null == ROUTER_NULL_EXPLICIT && !context)
		return family == AF_INET6 ? MPLS_LABEL_IPV6NULL : MPLS_LABEL_IPV4NULL;
	return LABEL_NONE;
}

struct addr router_addr(const struct router *router, uint8_t family)
{
	if (router->config.id.family == family)
		return router->config.id;
	if (router->config.id6.family == family)
		return router->config.id6;
	for (const struct link *link = router->links; link; link = link->hh.next) {
		for (unsigned int i = 0; link->state.loopback && i < link->addr_count; i++) {
			if (family == AF_INET6 && addr_is_global_v6(&link->addrs[i].addr))
				return link->addrs[i].addr;
		}
	}
	return (struct addr){};
}

/* The upper half of a 64-bit linear congruential generator, with Knuth's constants. */
uint32_t router_random(struct router *router)
{
	router->random = router->random * 6364136223846793005ULL + 1442695040888963407ULL;
	return router->random >> 32;
}

uint32_t router_random_between(struct router *router, uint32_t min, uint32_t max)
{
	return min + (uint32_t)(router_random(router) * ((uint64_t)max - min + 1) >> 32);
}

static __printf(3, 0) void log_line(struct router *router, enum log_level level, const char *format,
				    va_list args)
{
	char line[LOG_LINE_SIZE];

	vsnprintf(line, sizeof(line), format, args);
	router->ops->log(router, level, line);
}

void router_log(struct router *router, enum log_level level, const char *format, ...)
{
	va_list args;

	if (level == LOG_LEVEL_DEBUG && !router->verbose)
		return;
	va_start(args, format);
	log_line(router, level, format, args);
	va_end(args);
}

void router_log_limited(struct router *router, const char *format, ...)
{
	va_list args;

	if (router->clock.now >= router->log_window) {
		if (router->log_lines > LOG_LINES_PER_WINDOW)
			router_log(router, LOG_LEVEL_NOTICE, "%u more lines were left out",
				   router->log_lines - LOG_LINES_PER_WINDOW);
		router->log_window = router->clock.now + LOG_WINDOW;
		router->log_lines = 0;
	}
	if (++router->log_lines > LOG_LINES_PER_WINDOW)
		return;
	va_start(args, format);
	log_line(router, LOG_LEVEL_NOTICE, format, args);
	va_end(args);
}
