/* SPDX-License-Identifier: GPL-2.0 */
/* What the operator allows: each link's constraints, and the router's TE-Classes (RFC 4124). */
#ifndef MPLSDS_TE_POLICY_H
#define MPLSDS_TE_POLICY_H

#include "te/demand.h"

#define POOL_UNLIMITED UINT64_MAX

/* The error values of RFC 4124 section 6.5. */
enum class_error {
	CLASS_ERROR_NONE,
	CLASS_ERROR_UNEXPECTED,
	CLASS_ERROR_UNSUPPORTED,
	CLASS_ERROR_INVALID,
	CLASS_ERROR_SETUP,
	CLASS_ERROR_HOLD,
	CLASS_ERROR_PRIORITIES,
	CLASS_ERROR_PSC,
	CLASS_ERROR_PHBS,
};

/* Which links an LSP may take (RFC 3209 section 4.7.4). All zeroes takes any. */
struct affinities {
	uint32_t exclude_any;
	uint32_t include_any;
	uint32_t include_all;
};

struct policy {
	struct policy_dev *devs;
	struct te_class_conf classes[TE_CLASSES];
};

/*
 * These tell the protocols. Where a limit falls below what is reserved, claims are lost as if to a
 * newcomer more important than any.
 */
void policy_dev_set(struct router *router, const struct te_dev_conf *conf);
void policy_dev_del(struct router *router, const char *name);
void policy_class_set(struct router *router, unsigned int index, const struct te_class_conf *conf);
/* For the driver, when &router_ops.map_get would answer otherwise. */
void policy_changed(struct router *router);
void policy_destroy(struct router *router);

/* NULL for a link that admits everything. */
const struct te_dev_conf *policy_of_link(const struct router *router, int ifindex);
/* Fills in POOL_COUNT limits. @conf may be NULL. */
void policy_limits(const struct te_dev_conf *conf, uint64_t *limits);

/* Whether TE_CLASSES @classes allow the Class-Type with those priorities and that context. */
enum class_error te_classes_check(const struct te_class_conf *classes, const struct demand *demand,
				  const struct context_spec *context);
/* The same for the router, and for the link by which the LSP leaves: 0 at its egress. */
enum class_error policy_check(const struct router *router, int ifindex, const struct demand *demand,
			      const struct context_spec *context);
const char *class_error_text(enum class_error error);

bool policy_link_suits(const struct router *router, int ifindex, const struct affinities *wanted);

#endif /* MPLSDS_TE_POLICY_H */
