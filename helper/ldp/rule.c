// SPDX-License-Identifier: GPL-2.0
/* Which prefixes are FECs, and which contexts "fec add" gives them. */
#include "ldp/fec.h"

struct ldp_rules *ldp_rules_find(const struct ldp *ldp, const struct prefix *prefix)
{
	static const struct prefix all;
	struct ldp_rules *rules;

	prefix = prefix ?: &all;
	HASH_FIND(hh, ldp->rules, prefix, sizeof(*prefix), rules);
	return rules;
}

bool ldp_prefix_is_selected(const struct ldp *ldp, const struct prefix *prefix)
{
	const struct ldp_config *config = &ldp->config;
	unsigned int i;

	if (!ldp->running || !ldp_prefix_is_valid(prefix))
		return false;
	if (config->filter == LDP_FILTER_ALL || (config->filter == LDP_FILTER_HOSTS &&
						 prefix->len == addr_size(prefix->addr.family) * 8))
		return true;
	for (i = 0; i < config->filter_count; i++) {
		if (prefix_covers(&config->filters[i], prefix))
			return true;
	}
	return ldp_rules_find(ldp, prefix);
}

static struct ldp_rule *rule_find(const struct ldp_rules *rules, const char *name)
{
	struct ldp_rule *rule;

	SLIST_FOREACH(rule, &rules->list, list) {
		if (!strcmp(rule->name, name))
			break;
	}
	return rule;
}

static void rule_resolve(struct ldp *ldp, struct ldp_rule *rule)
{
	struct context *old = rule->context;
	enum context_error error = context_get(ldp->router, &rule->spec, &rule->context);
	char text[CONTEXT_TEXT_SIZE];

	context_put(ldp->router, old);
	if (error)
		router_log_limited(ldp->router, "ldp: no LSP is built for %s: %s",
				   context_format(text, &rule->spec), context_error_text(error));
}

static void rules_changed(struct ldp *ldp, const struct prefix *prefix)
{
	if (prefix->addr.family)
		ldp_prefix_update(ldp, prefix);
	else
		ldp_sweep(ldp);
}

void ldp_rule_set(struct ldp *ldp, const struct prefix *prefix, const char *name,
		  const struct context_spec *spec, uint64_t rate)
{
	struct ldp_rules *rules = ldp_rules_find(ldp, prefix);
	struct ldp_rule *rule;

	if (!rules) {
		rules = xalloc(sizeof(*rules));
		rules->prefix = *prefix;
		HASH_ADD(hh, ldp->rules, prefix, sizeof(*prefix), rules);
	}
	rule = rule_find(rules, name);
	if (!rule) {
		rule = xalloc(sizeof(*rule) + strlen(name) + 1);
		memcpy(rule->name, name, strlen(name) + 1);
		SLIST_INSERT_HEAD(&rules->list, rule, list);
	}
	rule->spec = *spec;
	rule->rate = rate;
	rule_resolve(ldp, rule);
	rules_changed(ldp, prefix);
}

static void rule_free(struct ldp *ldp, struct ldp_rules *rules, struct ldp_rule *rule)
{
	SLIST_REMOVE(&rules->list, rule, ldp_rule, list);
	context_put(ldp->router, rule->context);
	free(rule);
	if (!SLIST_EMPTY(&rules->list))
		return;
	HASH_DEL(ldp->rules, rules);
	free(rules);
}

void ldp_rule_del(struct ldp *ldp, const struct prefix *prefix, const char *name)
{
	struct ldp_rules *rules = ldp_rules_find(ldp, prefix);
	struct ldp_rule *rule = rules ? rule_find(rules, name) : NULL;

	if (!rule)
		return;
	rule_free(ldp, rules, rule);
	rules_changed(ldp, prefix);
}

void ldp_rules_update(struct ldp *ldp)
{
	struct ldp_rules *rules;
	struct ldp_rule *rule;

	for (rules = ldp->rules; rules; rules = rules->hh.next) {
		SLIST_FOREACH(rule, &rules->list, list)
			rule_resolve(ldp, rule);
	}
}

void ldp_rules_free(struct ldp *ldp)
{
	while (ldp->rules)
		rule_free(ldp, ldp->rules, SLIST_FIRST(&ldp->rules->list));
}
