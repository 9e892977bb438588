// SPDX-License-Identifier: GPL-2.0
/*
 * The FECs by prefix. This is linear hashing: each new FEC splits at most one bucket. uthash moves
 * every entry at once, which at a million of them stops the daemon for a tenth of a second.
 */
#include "ldp/fec.h"

/* Keyed, so that a peer cannot choose prefixes that collide. */
static uint32_t prefix_hash(const struct ldp *ldp, const struct prefix *prefix)
{
	uint64_t words[2], hash = prefix->len << 8 | prefix->addr.family;
	unsigned int i;

	memcpy(words, prefix->addr.bytes, sizeof(words));
	for (i = 0; i < ARRAY_SIZE(ldp->hash_key); i++) {
		hash = (hash * ldp->hash_key[0] ^ words[i % 2]) * ldp->hash_key[i];
		hash ^= hash >> 32;
	}
	return hash;
}

/* The least power of two that is above @count, which is not 0. */
static size_t power_above(size_t count)
{
	return (size_t)2 << (63 - __builtin_clzll(count));
}

/* A bucket that does not exist yet is still a part of the one that it will be split from. */
static struct ldp_fec **bucket_of(const struct ldp *ldp, uint32_t hash)
{
	size_t size = power_above(ldp->bucket_count), index = hash & (size - 1);

	return &ldp->buckets[index < ldp->bucket_count ? index : index - size / 2];
}

static void chain_add(struct ldp *ldp, struct ldp_fec *fec)
{
	struct ldp_fec **bucket = bucket_of(ldp, fec->hash);

	fec->chain = *bucket;
	*bucket = fec;
}

static void bucket_add(struct ldp *ldp)
{
	size_t count = ldp->bucket_count;
	struct ldp_fec *fec = NULL, *next;

	if (!(count & (count - 1)))
		ldp->buckets = xresize(ldp->buckets, 2 * count, sizeof(struct ldp_fec *));
	if (count) {
		fec = *bucket_of(ldp, count);
		*bucket_of(ldp, count) = NULL;
	}
	ldp->buckets[ldp->bucket_count++] = NULL;
	for (; fec; fec = next) {
		next = fec->chain;
		chain_add(ldp, fec);
	}
}

static struct ldp_fec *fec_lookup(const struct ldp *ldp, const struct prefix *prefix, uint32_t hash)
{
	struct ldp_fec *fec = ldp->bucket_count ? *bucket_of(ldp, hash) : NULL;

	while (fec && (fec->hash != hash || memcmp(&fec->prefix, prefix, sizeof(*prefix)) != 0))
		fec = fec->chain;
	return fec;
}

struct ldp_fec *ldp_fec_find(const struct ldp *ldp, const struct prefix *prefix)
{
	return fec_lookup(ldp, prefix, prefix_hash(ldp, prefix));
}

struct ldp_fec *ldp_fec_get(struct ldp *ldp, const struct prefix *prefix)
{
	uint32_t hash = prefix_hash(ldp, prefix);
	struct ldp_fec *fec = fec_lookup(ldp, prefix, hash);

	if (fec)
		return fec;
	if (ldp->fec_count++ == ldp->bucket_count)
		bucket_add(ldp);
	fec = xalloc(sizeof(*fec));
	fec->hash = hash;
	fec->prefix = *prefix;
	fec->serial = ++ldp->fec_serial;
	chain_add(ldp, fec);
	TAILQ_INSERT_TAIL(&ldp->fecs, fec, list);
	return fec;
}

void ldp_fec_free(struct ldp *ldp, struct ldp_fec *fec)
{
	struct ldp_fec **link = bucket_of(ldp, fec->hash);

	if (ldp->sweep.next == fec)
		ldp->sweep.next = TAILQ_NEXT(fec, list);
	if (ldp->shown == fec)
		ldp->shown = TAILQ_PREV(fec, ldp_fecs, list);
	while (*link != fec)
		link = &(*link)->chain;
	*link = fec->chain;
	TAILQ_REMOVE(&ldp->fecs, fec, list);
	ldp->fec_count--;
	free(fec);
}
