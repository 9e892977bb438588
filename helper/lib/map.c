// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/attr.h"
#include "lib/map.h"

int map_parse_name(struct parser *p, char *name)
{
	if (parser_name(p, name))
		return -1;
	if (map_is_signaled(name))
		return error_usage(p->err, "\"%s\" is kept for a signaled map; expected %s", name,
				   "a NAME that does not start with " MAP_SIGNALED_PREFIX);
	return 0;
}

int map_parse(struct parser *p, struct map *map)
{
	*map = (struct map){};
	if (parser_key(p) || map_parse_name(p, map->name))
		return -1;
	return table_parse(p, TABLE_EXP, &map->exp);
}

void map_encode(struct nlmsghdr *nlh, const struct map *map)
{
	mnl_attr_put_strz(nlh, MPLSDS_A_MAP_NAME, map->name);
	table_encode(nlh, MPLSDS_A_MAP_EXP, &map->exp);
}

void map_decode(const struct nlmsghdr *nlh, struct map *map)
{
	const struct nlattr *tb[MPLSDS_A_MAP_MAX + 1];

	attr_parse(nlh, GENL_HDRLEN, tb, MPLSDS_A_MAP_MAX);
	attr_copy_string(tb[MPLSDS_A_MAP_NAME], map->name, sizeof(map->name));
	table_decode(tb[MPLSDS_A_MAP_EXP], &map->exp);
	map->users = attr_u32(tb[MPLSDS_A_MAP_USERS]);
}

void map_print(struct printer *pr, const struct map *map)
{
	print_string(pr, "name", "", map->name);
	if (pr->detail >= PRINT_CONFIG)
		table_print(pr, "entries", "", TABLE_EXP, &map->exp);
	if (pr->detail >= PRINT_STATE)
		print_number(pr, "users", "users", map->users);
}

bool map_is_initial(const struct map *map)
{
	if (strcmp(map->name, MPLSDS_DEFAULT_MAP) != 0 || map->exp.count != term_exp.max + 1)
		return false;
	for (unsigned int i = 0; i < map->exp.count; i++)
		if (map->exp.entries[i].phb != MPLSDS_PHB_DF || map->exp.entries[i].ce)
			return false;
	return true;
}

bool map_is_signaled(const char *name)
{
	return !strncmp(name, MAP_SIGNALED_PREFIX, strlen(MAP_SIGNALED_PREFIX));
}

bool map_has_marks(const struct map *map)
{
	for (unsigned int i = 0; i < map->exp.count; i++)
		if (map->exp.entries[i].ce)
			return true;
	return false;
}
