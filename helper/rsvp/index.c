// SPDX-License-Identifier: GPL-2.0
#include "lib/alloc.h"
#include "rsvp/index.h"

#define MIN_BITS 3
/* Two to the 64th, divided by the golden ratio. */
#define SPREAD 0x9e3779b97f4a7c15ULL

static struct index_entry **bucket_of(const struct index *index, uint32_t key)
{
	uint64_t hash = (key ^ index->salt) * SPREAD;

	return &index->buckets[(hash ^ hash >> 32) * SPREAD >> (64 - index->bits)];
}

static void bucket_push(struct index *index, struct index_entry *entry)
{
	struct index_entry **bucket = bucket_of(index, entry->key);

	entry->next = *bucket;
	*bucket = entry;
}

static void index_grow(struct index *index)
{
	struct index_entry **old = index->buckets, *entry;
	size_t size = old ? BIT(index->bits) : 0;

	index->bits = old ? index->bits + 1 : MIN_BITS;
	index->buckets = xalloc(sizeof(struct index_entry *) << index->bits);
	while (size--) {
		while ((entry = old[size])) {
			old[size] = entry->next;
			bucket_push(index, entry);
		}
	}
	free(old);
}

void index_add(struct index *index, struct index_entry *entry, uint32_t key)
{
	if (!index->buckets || index->count == BIT(index->bits))
		index_grow(index);
	index->count++;
	entry->key = key;
	entry->listed = true;
	bucket_push(index, entry);
}

void index_remove(struct index *index, struct index_entry *entry)
{
	struct index_entry **link;

	if (!entry->listed)
		return;
	link = bucket_of(index, entry->key);
	while (*link != entry)
		link = &(*link)->next;
	*link = entry->next;
	entry->listed = false;
	if (!--index->count) {
		free(index->buckets);
		index->buckets = NULL;
	}
}

static struct index_entry *first_with(struct index_entry *entry, uint32_t key)
{
	while (entry && entry->key != key)
		entry = entry->next;
	return entry;
}

struct index_entry *index_find(const struct index *index, uint32_t key)
{
	return index->buckets ? first_with(*bucket_of(index, key), key) : NULL;
}

struct index_entry *index_next(const struct index_entry *entry)
{
	return first_with(entry->next, entry->key);
}
