/* SPDX-License-Identifier: GPL-2.0 */
/* A file of secrets: one alone, or lines of "ID SECRET". No message ever quotes from it. */
#ifndef MPLSDS_LIB_KEY_FILE_H
#define MPLSDS_LIB_KEY_FILE_H

#include "lib/parser.h"

#define KEY_FILE_PATH_SIZE 240
#define KEY_FILE_MAX_KEYS 4
#define KEY_FILE_MAX_SECRET 80
/* Of a secret that stands alone. */
#define KEY_FILE_DEFAULT_ID 1

struct key_file {
	bool exposed; /* every user may read it */
	unsigned int count;
	struct key_file_entry {
		uint64_t id;
		uint8_t len;
		uint8_t secret[KEY_FILE_MAX_SECRET];
	} keys[KEY_FILE_MAX_KEYS];
};

/*
 * Consumes "{ FILE | none }" into @path, of KEY_FILE_PATH_SIZE, which is empty for none. A relative
 * path starts from @dir.
 */
int key_file_parse_path(struct parser *p, const char *dir, char *path);
int key_file_read(const char *path, struct key_file *file, struct error *err);

#endif /* MPLSDS_LIB_KEY_FILE_H */
