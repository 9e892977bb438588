// SPDX-License-Identifier: GPL-2.0
/* The flow table. It is changed under the RTNL, and packets look it up under RCU. */
#include <linux/rhashtable.h>

#include "lsr.h"

static const struct rhashtable_params flow_params = {
	.head_offset = offsetof(struct flow, node),
	.key_offset = offsetof(struct flow, key),
	.key_len = sizeof(struct flow_key),
	.automatic_shrinking = true,
};

static const struct rhashtable_params bucket_params = {
	.head_offset = offsetof(struct flow_bucket, node),
	.key_offset = offsetof(struct flow_bucket, number),
	.key_len = sizeof(u64),
	.automatic_shrinking = true,
};

int flows_init(struct flow_table *table)
{
	int err = rhashtable_init(&table->by_key, &flow_params);

	if (err)
		return err;
	err = rhashtable_init(&table->buckets, &bucket_params);
	if (err)
		rhashtable_destroy(&table->by_key);
	xa_init_flags(&table->by_id, XA_FLAGS_ALLOC | XA_FLAGS_ACCOUNT);
	return err;
}

/* The table is empty, and no packet can see it any more. */
void flows_destroy(struct flow_table *table)
{
	xa_destroy(&table->by_id);
	rhashtable_destroy(&table->buckets);
	rhashtable_destroy(&table->by_key);
}

struct flow *flow_find(struct flow_table *table, const struct flow_key *key)
{
	return rhashtable_lookup_fast(&table->by_key, key, flow_params);
}

/* The first flow whose id is at least *@id, which is set to that id. */
struct flow *flow_next(struct flow_table *table, unsigned long *id)
{
	return xa_find(&table->by_id, id, ULONG_MAX, XA_PRESENT);
}

static struct flow_bucket *bucket_create(struct flow_table *table, u64 number)
{
	struct flow_bucket *bucket = kzalloc(sizeof(*bucket), GFP_KERNEL_ACCOUNT);
	int err;

	if (!bucket)
		return ERR_PTR(-ENOMEM);
	spin_lock_init(&bucket->lock);
	bucket->number = number;
	err = number ? rhashtable_insert_fast(&table->buckets, &bucket->node, bucket_params) : 0;
	if (err) {
		kfree(bucket);
		return ERR_PTR(err);
	}
	return bucket;
}

/* The bucket that @conf asks for, with one more user, or NULL. @old is the flow's so far. */
static struct flow_bucket *bucket_get(struct flow_table *table, const struct flow_conf *conf,
				      struct flow_bucket *old)
{
	struct flow_bucket *bucket = NULL;

	if (!conf->profile.cir)
		return NULL;
	if (conf->bucket)
		bucket = rhashtable_lookup_fast(&table->buckets, &conf->bucket, bucket_params);
	else if (old && !old->number)
		bucket = old;
	bucket = bucket ?: bucket_create(table, conf->bucket);
	if (!IS_ERR(bucket))
		bucket->users++;
	return bucket;
}

static void bucket_put(struct flow_table *table, struct flow_bucket *bucket)
{
	if (!bucket || --bucket->users)
		return;
	if (bucket->number)
		rhashtable_remove_fast(&table->buckets, &bucket->node, bucket_params);
	kfree_rcu(bucket, rcu);
}

/* Cannot fail. It takes over the use of @bucket. */
static void flow_apply(struct flow_table *table, struct flow *flow, const struct flow_conf *conf,
		       struct flow_bucket *bucket)
{
	struct flow_bucket *old = flow->bucket;

	spin_lock_bh(&flow->lock);
	if (bucket && memcmp(&bucket->tcm.params, &conf->profile, sizeof(conf->profile))) {
		spin_lock(&bucket->lock);
		tcm_init(&bucket->tcm, &conf->profile, ktime_get_ns());
		if (conf->empty)
			bucket->tcm.tc = 0;
		spin_unlock(&bucket->lock);
	}
	flow->label = conf->label;
	flow->phb = conf->phb;
	flow->owner = conf->owner;
	flow->bucket = bucket;
	spin_unlock_bh(&flow->lock);
	bucket_put(table, old);
}

/* The counters stay, and so do the tokens of a bucket that is as it was. */
int flow_change(struct flow_table *table, struct flow *flow, const struct flow_conf *conf)
{
	struct flow_bucket *bucket = bucket_get(table, conf, flow->bucket);

	if (IS_ERR(bucket))
		return PTR_ERR(bucket);
	flow_apply(table, flow, conf, bucket);
	return 0;
}

static void flows_count(struct flow_table *table, const struct flow *flow, int change)
{
	WRITE_ONCE(table->shapes[flow->key.shape], table->shapes[flow->key.shape] + change);
	table->count += change;
}

/*
 * No flow has @key. A shared bucket's rate may change only when nothing can fail any more, so the
 * flow goes in with label 0, which no LSP has, and gets its settings last.
 */
struct flow *flow_add(struct lsr *lsr, const struct flow_key *key, const struct flow_conf *conf)
{
	struct flow *flow = kzalloc(sizeof(*flow), GFP_KERNEL_ACCOUNT);
	struct flow_table *table = &lsr->flows;
	struct flow_bucket *bucket;
	int err;

	if (!flow)
		return ERR_PTR(-ENOMEM);
	spin_lock_init(&flow->lock);
	flow->key = *key;

	bucket = bucket_get(table, conf, NULL);
	err = PTR_ERR_OR_ZERO(bucket);
	if (err)
		goto free_flow;
	err = xa_alloc(&table->by_id, &flow->id, flow, xa_limit_32b, GFP_KERNEL);
	if (err)
		goto put_bucket;
	err = table->count ? 0 : steer_attach(lsr);
	if (err)
		goto free_id;
	err = rhashtable_insert_fast(&table->by_key, &flow->node, flow_params);
	if (err)
		goto detach;

	flow_apply(table, flow, conf, bucket);
	flows_count(table, flow, 1);
	return flow;

detach:
	if (!table->count) {
		steer_detach(lsr);
		/* A router that was made for this request is about to be freed. */
		synchronize_net();
	}
free_id:
	xa_erase(&table->by_id, flow->id);
put_bucket:
	bucket_put(table, bucket);
free_flow:
	kfree(flow);
	return ERR_PTR(err);
}

void flow_delete(struct lsr *lsr, struct flow *flow)
{
	struct flow_table *table = &lsr->flows;

	rhashtable_remove_fast(&table->by_key, &flow->node, flow_params);
	xa_erase(&table->by_id, flow->id);
	flows_count(table, flow, -1);
	if (!table->count)
		steer_detach(lsr);
	bucket_put(table, flow->bucket);
	kfree_rcu(flow, rcu);
}

void flows_flush(struct lsr *lsr)
{
	struct flow *flow;
	unsigned long id;

	for (id = 0; (flow = flow_next(&lsr->flows, &id)); id++) {
		flow_delete(lsr, flow);
		cond_resched();
	}
}
