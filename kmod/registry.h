/* SPDX-License-Identifier: GPL-2.0 */
/* Objects that are known by name: maps and meters. All of it is guarded by the RTNL. */
#ifndef MPLSDS_REGISTRY_H
#define MPLSDS_REGISTRY_H

#include <linux/rhashtable-types.h>
#include <linux/xarray.h>

#include "../uapi/mplsds.h"

/**
 * struct named - an object's place in a registry
 * @node: in &registry.by_name
 * @id: its key in &registry.by_id, where a dump resumes; never 0
 * @users: how many other objects refer to it; it cannot be deleted while any does
 * @name: padded with NULs
 */
struct named {
	struct rhash_head node;
	u32 id;
	u32 users;
	char name[MPLSDS_NAME_SIZE];
};

struct registry {
	struct rhashtable by_name;
	struct xarray by_id;
	u32 limit;
};

int registry_init(struct registry *reg, u32 limit);
void registry_destroy(struct registry *reg);
struct named *registry_find(struct registry *reg, const char *name);
struct named *registry_next(struct registry *reg, unsigned long *id);
int registry_add(struct registry *reg, struct named *obj, const char *name);
void registry_remove(struct registry *reg, struct named *obj);

#endif /* MPLSDS_REGISTRY_H */
