// SPDX-License-Identifier: GPL-2.0
/* A copy of the module's preconfigured mappings: the namespace's, and each device's own. */
#include "daemon/ilm.h"
#include "lib/dev.h"
#include "lib/map.h"

/* The namespace's has the index 0. */
struct mapping {
	int ifindex;
	char name[MPLSDS_NAME_SIZE];
	struct context_spec spec;
	UT_hash_handle hh;
};

static const struct mapping *find(const struct mapping *all, int ifindex)
{
	struct mapping *mapping;

	HASH_FIND_INT(all, &ifindex, mapping);
	return mapping;
}

static void add(struct mapping **all, int ifindex, const char *name)
{
	struct mapping *mapping = xalloc(sizeof(*mapping));

	mapping->ifindex = ifindex;
	snprintf(mapping->name, sizeof(mapping->name), "%s", name);
	HASH_ADD_INT(*all, ifindex, mapping);
}

void mappings_free(struct mapping *all)
{
	struct mapping *mapping = all, *next;

	HASH_CLEAR(hh, all);
	for (; mapping; mapping = next) {
		next = mapping->hh.next;
		free(mapping);
	}
}

static int read_dev(const struct nlmsghdr *nlh, void *all)
{
	struct dev dev;

	dev_decode(nlh, &dev);
	if (strcmp(dev.map, MPLSDS_DEFAULT_MAP) != 0)
		add(all, (int)dev.ifindex, dev.map);
	return 0;
}

static int read_map(const struct nlmsghdr *nlh, void *spec)
{
	struct map map;

	map_decode(nlh, &map);
	*(struct context_spec *)spec = map_to_context(&map);
	return 0;
}

static int read_all(struct client *client, struct mapping **all, struct error *err)
{
	add(all, 0, MPLSDS_DEFAULT_MAP);
	client_begin(client, MPLSDS_CMD_DEV_GET, NLM_F_DUMP);
	if (client_talk(client, read_dev, all, err))
		return -1;
	for (struct mapping *mapping = *all; mapping; mapping = mapping->hh.next) {
		mnl_attr_put_strz(client_begin(client, MPLSDS_CMD_MAP_GET, 0), MPLSDS_A_MAP_NAME,
				  mapping->name);
		if (client_talk(client, read_map, &mapping->spec, err))
			return -1;
	}
	return 0;
}

static bool are_equal(const struct mapping *a, const struct mapping *b)
{
	if (HASH_COUNT(a) != HASH_COUNT(b))
		return false;
	for (; a; a = a->hh.next) {
		const struct mapping *other = find(b, a->ifindex);

		if (!other || memcmp(&a->spec, &other->spec, sizeof(a->spec)) != 0)
			return false;
	}
	return true;
}

/* A map that goes while this reads fails it, but is heard of, and so read again. */
void mappings_read(struct daemon *d)
{
	struct mapping *all = NULL;
	struct error err;

	if (read_all(&d->client, &all, &err) || are_equal(all, d->ilm->mappings)) {
		mappings_free(all);
		return;
	}
	mappings_free(d->ilm->mappings);
	d->ilm->mappings = all;
	policy_changed(&d->router);
}

void mapping_get(struct router *router, int ifindex, struct context_spec *map)
{
	const struct mapping *all = daemon_of(router)->ilm->mappings;
	const struct mapping *mapping = find(all, ifindex) ?: find(all, 0);

	/* As the module starts: all DF. */
	*map = mapping ? mapping->spec : (struct context_spec){ CONTEXT_SIGNALED };
}
