// SPDX-License-Identifier: GPL-2.0
/* The file's maps, and the maps that are signaled by value. */
#include <errno.h>

#include "daemon/kernel.h"
#include "lib/map.h"

static int parse_map(struct parser *p, struct draft *draft)
{
	struct map map;

	if (map_parse(p, &map))
		return -1;
	table_sort(&map.exp, TABLE_EXP);
	draft_key(draft, map.name);
	draft_value(draft, &map, sizeof(map));
	return 0;
}

static int parse_key(struct parser *p, char *key)
{
	return parser_key(p) ?: parser_name(p, key);
}

static int check_map(const struct scope *scope, struct item *item, struct error *err)
{
	const struct table *table = &((const struct map *)item->value)->exp;
	uint32_t phbs[2] = {}, lone;

	for (unsigned int i = 0; i < table->count; i++)
		phbs[table->entries[i].ce] |= BIT(table->entries[i].phb);
	lone = phbs[true] & ~phbs[false];
	if (!lone)
		return 0;
	return error_usage(err, "\"%s/ce\" stands alone; expected an EXP for it without /ce too",
			   phb_table[__builtin_ctz(lone)].name);
}

static void recode(const struct nlmsghdr *answer, struct nlmsghdr *nlh)
{
	struct map map;

	map_decode(answer, &map);
	map_encode(nlh, &map);
}

static const struct static_ops ops = { MPLSDS_CMD_MAP_GET, MPLSDS_CMD_MAP_SET, MPLSDS_CMD_MAP_DEL,
				       recode };

static const struct nlmsghdr *encode(const struct item *item)
{
	struct nlmsghdr *nlh = static_begin();

	map_encode(nlh, item->value);
	return nlh;
}

static int apply_map(struct daemon *d, const struct item *item, struct error *err)
{
	return static_ensure(d, &ops, encode(item), err);
}

static void remove_map(struct daemon *d, const struct item *item)
{
	static_remove(d, &ops, item, encode(item));
}

const struct kind map_kind = {
	.word = "map",
	.verbs = BIT(VERB_SET),
	.limit = MPLSDS_MAX_MAPS - CONTEXT_MAX_MAPS,
	.dataplane = true,
	.key = parse_key,
	.parse = parse_map,
	.check = check_map,
	.apply = apply_map,
	.remove = remove_map,
};

static int refuse_name(const struct kind *kind, const char *name, struct error *err)
{
	return error_refused(err, ENOENT,
			     "there is no %s \"%s\"; expected one that \"%s set\" makes",
			     kind->word, name, kind->word);
}

int scope_check_name(const struct scope *scope, const struct kind *kind, const char *name,
		     struct error *err)
{
	if (!scope->file || !*name || config_find(scope->config, kind, name) ||
	    (kind == &map_kind && !strcmp(name, MPLSDS_DEFAULT_MAP)))
		return 0;
	return refuse_name(kind, name, err);
}

static int read_map(const struct nlmsghdr *nlh, void *map)
{
	map_decode(nlh, map);
	return 0;
}

static int find_map(const struct scope *scope, const char *name, struct map *map, struct error *err)
{
	const struct item *item = config_find(scope->config, &map_kind, name);
	struct client *client;

	if (scope->file) {
		if (!item)
			return refuse_name(&map_kind, name, err);
		*map = *(const struct map *)item->value;
		return 0;
	}
	client = &scope->daemon->client;
	mnl_attr_put_strz(client_begin(client, MPLSDS_CMD_MAP_GET, 0), MPLSDS_A_MAP_NAME, name);
	if (!client_talk(client, read_map, map, err))
		return 0;
	return err->code == ENOENT ? refuse_name(&map_kind, name, err) : -1;
}

struct context_spec map_to_context(const struct map *map)
{
	struct context_spec spec = { CONTEXT_SIGNALED };

	memset(spec.phb, CONTEXT_UNMAPPED, sizeof(spec.phb));
	for (unsigned int i = 0; i < map->exp.count; i++)
		spec.phb[map->exp.entries[i].code % CONTEXT_EXP_COUNT] = map->exp.entries[i].phb;
	return spec;
}

int scope_context(const struct scope *scope, const struct context_conf *context,
		  struct context_spec *spec, struct error *err)
{
	struct map map = {};

	if (context->l_lsp || !*context->map) {
		*spec = (struct context_spec){ context->l_lsp ? CONTEXT_L_LSP :
								CONTEXT_PRECONFIGURED,
					       context->psc };
		return 0;
	}
	if (find_map(scope, context->map, &map, err))
		return -1;
	if (map_has_marks(&map))
		return error_refused(err, EINVAL,
				     "map \"%s\" has /ce, which cannot be signaled; %s", map.name,
				     "expected a map without");

	*spec = map_to_context(&map);
	return 0;
}
