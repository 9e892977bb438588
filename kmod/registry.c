// SPDX-License-Identifier: GPL-2.0
#include <linux/rhashtable.h>

#include "registry.h"

static const struct rhashtable_params name_params = {
	.head_offset = offsetof(struct named, node),
	.key_offset = offsetof(struct named, name),
	.key_len = MPLSDS_NAME_SIZE,
	.automatic_shrinking = true,
};

int registry_init(struct registry *reg, u32 limit)
{
	reg->limit = limit;
	xa_init_flags(&reg->by_id, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
	return rhashtable_init(&reg->by_name, &name_params);
}

void registry_destroy(struct registry *reg)
{
	rhashtable_destroy(&reg->by_name);
	xa_destroy(&reg->by_id);
}

struct named *registry_find(struct registry *reg, const char *name)
{
	char key[MPLSDS_NAME_SIZE];

	strscpy_pad(key, name, sizeof(key));
	return rhashtable_lookup_fast(&reg->by_name, key, name_params);
}

/* The first object whose id is at least *@id, which is set to that id. */
struct named *registry_next(struct registry *reg, unsigned long *id)
{
	return xa_find(&reg->by_id, id, ULONG_MAX, XA_PRESENT);
}

/* Returns -ENOSPC if the registry is full. */
int registry_add(struct registry *reg, struct named *obj, const char *name)
{
	int err;

	strscpy_pad(obj->name, name, sizeof(obj->name));
	err = xa_alloc(&reg->by_id, &obj->id, obj, XA_LIMIT(1, reg->limit), GFP_KERNEL);
	if (err)
		return err == -EBUSY ? -ENOSPC : err;

	err = rhashtable_insert_fast(&reg->by_name, &obj->node, name_params);
	if (err)
		xa_erase(&reg->by_id, obj->id);
	return err;
}

/* The table may still be resizing, so free @obj only after a grace period. */
void registry_remove(struct registry *reg, struct named *obj)
{
	rhashtable_remove_fast(&reg->by_name, &obj->node, name_params);
	xa_erase(&reg->by_id, obj->id);
}
