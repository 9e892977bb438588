// SPDX-License-Identifier: GPL-2.0
#include "lib/alloc.h"
#include "te/router.h"

struct policy_dev {
	struct te_dev_conf conf;
	UT_hash_handle hh;
};

static struct policy_dev *dev_find(const struct router *router, const char *name)
{
	struct policy_dev *dev;

	HASH_FIND_STR(router->policy.devs, name, dev);
	return dev;
}

void policy_changed(struct router *router)
{
	struct protocol *protocol;

	LIST_FOREACH(protocol, &router->protocols, list) {
		if (protocol->ops->policy_changed)
			protocol->ops->policy_changed(protocol);
	}
}

void policy_dev_set(struct router *router, const struct te_dev_conf *conf)
{
	const struct link *link = link_find_name(router, conf->dev);
	struct policy_dev *dev = dev_find(router, conf->dev);

	if (dev) {
		dev->conf = *conf;
	} else {
		dev = xalloc(sizeof(*dev));
		dev->conf = *conf;
		HASH_ADD_STR(router->policy.devs, conf.dev, dev);
	}
	if (link)
		admission_enforce(router, link->state.ifindex);
	policy_changed(router);
}

void policy_dev_del(struct router *router, const char *name)
{
	struct policy_dev *dev = dev_find(router, name);

	if (!dev)
		return;
	HASH_DEL(router->policy.devs, dev);
	free(dev);
	policy_changed(router);
}

void policy_class_set(struct router *router, unsigned int index, const struct te_class_conf *conf)
{
	router->policy.classes[index] = *conf;
	policy_changed(router);
}

void policy_destroy(struct router *router)
{
	struct policy_dev *dev = router->policy.devs, *next;

	HASH_CLEAR(hh, router->policy.devs);
	for (; dev; dev = next) {
		next = dev->hh.next;
		free(dev);
	}
}

const struct te_dev_conf *policy_of_link(const struct router *router, int ifindex)
{
	const struct link *link = link_find(router, ifindex);
	const struct policy_dev *dev = link ? dev_find(router, link->state.name) : NULL;

	return dev ? &dev->conf : NULL;
}

/* RFC 4125 section 3 and RFC 4127 section 4 differ only in which sums the constraints bound. */
void policy_limits(const struct te_dev_conf *conf, uint64_t *limits)
{
	unsigned int i;

	for (i = 0; i < POOL_COUNT; i++)
		limits[i] = POOL_UNLIMITED;
	if (!conf)
		return;
	for (i = 0; i < TE_CLASS_TYPES; i++) {
		if (conf->has_bc & BIT(i))
			limits[(conf->rdm ? POOL_DOLL : POOL_CLASS_TYPE) + i] = conf->bc[i];
	}
	for (i = 0; i < MPLSDS_PSC_COUNT; i++) {
		if (conf->has_psc & BIT(i))
			limits[POOL_PSC + i] = conf->psc[i];
	}
	limits[POOL_LINK] = conf->bandwidth;
}

static bool has_classes(const struct te_class_conf *classes)
{
	for (unsigned int i = 0; i < TE_CLASSES; i++) {
		if (classes[i].used)
			return true;
	}
	return false;
}

/* RFC 4124 section 6.3 */
enum class_error te_classes_check(const struct te_class_conf *classes, const struct demand *demand,
				  const struct context_spec *context)
{
	uint32_t priorities = 0, pscs = 0;
	bool setup, hold;

	if (!has_classes(classes))
		return CLASS_ERROR_NONE;
	for (unsigned int i = 0; i < TE_CLASSES; i++) {
		if (classes[i].used && classes[i].class_type == demand->class_type) {
			priorities |= BIT(classes[i].priority);
			pscs |= classes[i].pscs;
		}
	}
	if (!priorities)
		return CLASS_ERROR_UNSUPPORTED;
	setup = priorities & BIT(demand->setup);
	hold = priorities & BIT(demand->hold);
	if (!setup)
		return hold ? CLASS_ERROR_SETUP : CLASS_ERROR_PRIORITIES;
	if (!hold)
		return CLASS_ERROR_HOLD;
	if (pscs && context->type != CONTEXT_PRECONFIGURED && context_pscs(context) & ~pscs)
		return context->type == CONTEXT_L_LSP ? CLASS_ERROR_PSC : CLASS_ERROR_PHBS;
	return CLASS_ERROR_NONE;
}

enum class_error policy_check(const struct router *router, int ifindex, const struct demand *demand,
			      const struct context_spec *context)
{
	const struct te_dev_conf *conf = policy_of_link(router, ifindex);

	/* Without TE-Classes, it is a constraint that makes a Class-Type known. */
	if (!has_classes(router->policy.classes) && conf && demand->class_type &&
	    !(conf->has_bc & BIT(demand->class_type)))
		return CLASS_ERROR_UNSUPPORTED;
	return te_classes_check(router->policy.classes, demand, context);
}

const char *class_error_text(enum class_error error)
{
	static const char *const texts[] = {
		[CLASS_ERROR_UNEXPECTED] = "unexpected Class-Type",
		[CLASS_ERROR_UNSUPPORTED] = "unsupported Class-Type",
		[CLASS_ERROR_INVALID] = "invalid Class-Type value",
		[CLASS_ERROR_SETUP] = "the Class-Type and setup priority form no TE-Class",
		[CLASS_ERROR_HOLD] = "the Class-Type and holding priority form no TE-Class",
		[CLASS_ERROR_PRIORITIES] = "the Class-Type forms no TE-Class with either priority",
		[CLASS_ERROR_PSC] = "the PSC does not belong to the Class-Type",
		[CLASS_ERROR_PHBS] = "the map has PHBs that do not belong to the Class-Type",
	};

	return error && error < ARRAY_SIZE(texts) ? texts[error] : "unknown Diff-Serv TE error";
}

bool policy_link_suits(const struct router *router, int ifindex, const struct affinities *wanted)
{
	const struct te_dev_conf *conf = policy_of_link(router, ifindex);
	uint32_t classes = conf ? conf->resource_class : 0;

	return !(classes & wanted->exclude_any) && !(~classes & wanted->include_all) &&
	       (!wanted->include_any || classes & wanted->include_any);
}
