/* SPDX-License-Identifier: GPL-2.0 */
/* A named EXP-to-PHB mapping (RFC 3270 section 3.2). */
#ifndef MPLSDS_LIB_MAP_H
#define MPLSDS_LIB_MAP_H

#include "lib/table.h"

/* The maps that mplsdsd makes for signaled LSPs have names that start so. */
#define MAP_SIGNALED_PREFIX "mplsdsd."

struct map {
	char name[MPLSDS_NAME_SIZE];
	struct table exp;
	uint32_t users; /* from the kernel */
};

/* Consumes the name of a map that a user may have. */
int map_parse_name(struct parser *p, char *name);
/* Parses what follows "map set". */
int map_parse(struct parser *p, struct map *map);
void map_encode(struct nlmsghdr *nlh, const struct map *map);
void map_decode(const struct nlmsghdr *nlh, struct map *map);
void map_print(struct printer *pr, const struct map *map);

/* Whether it is the preconfigured mapping, as a namespace starts with it. */
bool map_is_initial(const struct map *map);
bool map_is_signaled(const char *name);
/* Whether any EXP is a congestion mark. */
bool map_has_marks(const struct map *map);

#endif /* MPLSDS_LIB_MAP_H */
