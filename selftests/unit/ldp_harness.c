// SPDX-License-Identifier: GPL-2.0
#include "ldp_harness.h"

#define NONE CONTEXT_UNMAPPED

const struct context_spec ldp_test_plain;
const struct context_spec ldp_test_ef = { CONTEXT_L_LSP, MPLSDS_PSC_EF };
const struct context_spec ldp_test_af1 = { CONTEXT_L_LSP, MPLSDS_PSC_AF1 };
const struct context_spec ldp_test_map = {
	CONTEXT_SIGNALED,
	.phb = { MPLSDS_PHB_DF, MPLSDS_PHB_AF21, MPLSDS_PHB_AF22, NONE, NONE, NONE, NONE, NONE },
};

struct prefix ldp_test_prefix(const char *text)
{
	struct prefix prefix = {};

	assert_true(!strcmp(text, "all") || prefix_parse(text, &prefix));
	return prefix;
}

void ldp_test_rule(struct ldp *ldp, const char *text, const struct context_spec *spec, bool add)
{
	struct prefix prefix = ldp_test_prefix(text);
	char name[CONTEXT_TEXT_SIZE];

	if (add)
		ldp_rule_set(ldp, &prefix, context_format(name, spec), spec, 0);
	else
		ldp_rule_del(ldp, &prefix, context_format(name, spec));
}

void ldp_test_rate(struct ldp *ldp, const char *text, uint64_t rate)
{
	struct prefix prefix = ldp_test_prefix(text);
	char name[CONTEXT_TEXT_SIZE];

	ldp_rule_set(ldp, &prefix, context_format(name, &ldp_test_ef), &ldp_test_ef, rate);
}

const char *ldp_test_rate_state(struct ldp *ldp, const char *text)
{
	struct printer pr = { .oneline = true, .detail = PRINT_STATE };
	struct prefix prefix = ldp_test_prefix(text);

	capture_begin(&pr);
	ldp_print_rule(ldp, &pr, &prefix, &ldp_test_ef);
	return capture_end(&pr);
}

const char *ldp_test_neighbors(struct ldp *ldp)
{
	struct printer pr = { .oneline = true, .detail = PRINT_COUNTERS };

	capture_begin(&pr);
	ldp_print_neighbors(ldp, &pr);
	return capture_end(&pr);
}

const char *ldp_test_bindings(struct ldp *ldp, const char *text)
{
	struct printer pr = { .oneline = true, .detail = PRINT_STATE };
	struct prefix prefix = ldp_test_prefix(text);
	uint64_t cursor = 0;

	capture_begin(&pr);
	if (prefix.addr.family)
		ldp_print_prefix(ldp, &pr, &prefix);
	else
		while (ldp_print_bindings(ldp, &pr, &cursor, 2))
			continue;
	return capture_end(&pr);
}

const char *ldp_test_cr_lsps(struct ldp *ldp, bool json)
{
	struct printer pr = { .json = json, .oneline = true, .detail = PRINT_STATE };
	uint64_t cursor = 0;

	capture_begin(&pr);
	while (ldp_print_cr_lsps(ldp, &pr, &cursor, 2))
		continue;
	return capture_end(&pr);
}

struct tunnel_config ldp_test_tunnel(const char *name, unsigned int to, uint64_t bandwidth)
{
	static struct prefix route;
	struct tunnel_config config = {
		.request = { .bandwidth = bandwidth,
			     .to = sim_id(to, AF_INET),
			     .signal = TUNNEL_CR_LDP,
			     .setup = PRIORITY_LOWEST,
			     .hold = PRIORITY_LOWEST },
		.model = MPLSDS_MODEL_SHORT_PIPE,
		.route_count = 1,
		.routes = &route,
	};

	route = prefix_of_host(&config.request.to);
	snprintf(config.name, sizeof(config.name), "%s", name);
	return config;
}

uint64_t ldp_test_stat(struct ldp *ldp, const char *name)
{
	struct printer pr = { .json = true };
	const char *found;
	char key[32];

	capture_begin(&pr);
	print_record_begin(&pr);
	ldp_print_state(ldp, &pr);
	print_record_end(&pr);
	snprintf(key, sizeof(key), "\"%s\":", name);
	found = strstr(capture_end(&pr), key);
	assert_non_null(found);
	return strtoull(found + strlen(key), NULL, 10);
}
