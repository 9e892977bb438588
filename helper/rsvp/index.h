/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finds things by a 32-bit key, which several may share. An LSP is in six of these, so an entry
 * has 16 bytes where uthash's has 56.
 */
#ifndef MPLSDS_RSVP_INDEX_H
#define MPLSDS_RSVP_INDEX_H

#include "lib/util.h"

/* All zeroes is one that is in no index. */
struct index_entry {
	struct index_entry *next;
	uint32_t key;
	bool listed;
};

/* Set @salt at random, as peers choose the keys, and zero the rest. Empty, it has no memory. */
struct index {
	uint32_t salt;
	uint32_t count;
	unsigned int bits;
	struct index_entry **buckets;
};

void index_add(struct index *index, struct index_entry *entry, uint32_t key);
/* Does nothing if it is not listed. The entry keeps its key. */
void index_remove(struct index *index, struct index_entry *entry);
struct index_entry *index_find(const struct index *index, uint32_t key);
/* Another with the same key, or NULL. */
struct index_entry *index_next(const struct index_entry *entry);

#endif /* MPLSDS_RSVP_INDEX_H */
