// SPDX-License-Identifier: GPL-2.0
/*
 * "te set" and "te show".
 *
 * One reload may lower a limit, and shrink the tunnels to fit it. Their old LSPs hold their
 * bandwidth until the new ones are up, and the limit would preempt them or their neighbours. So a
 * limit goes down only to what is reserved at first, and the rest of the way when no tunnel of the
 * link is changing.
 */
#include <sys/param.h>

#include "daemon/kernel.h"
#include "daemon/request.h"
#include "lib/text.h"
#include "te/usage.h"

#define EASE_POLL 100
#define EASE_TIME SECONDS(10)

/* A device whose limits are not yet those of @conf. */
struct easing {
	struct te_dev_conf conf;
	struct daemon *daemon;
	struct timer timer;
	uint64_t deadline;
	UT_hash_handle hh;
};

static int ifindex_of(const struct daemon *d, const char *dev)
{
	const struct link *link = link_find_name(&d->router, dev);

	return link ? link->state.ifindex : 0;
}

/* Raises each limit to what is reserved. Returns whether any was lower. */
static bool ease(const struct router *router, int ifindex, struct te_dev_conf *conf)
{
	unsigned int first = conf->rdm ? POOL_DOLL : POOL_CLASS_TYPE;
	uint64_t limits[POOL_COUNT];
	bool over = false;

	policy_limits(conf, limits);
	for (unsigned int pool = POOL_LINK; pool < POOL_COUNT; pool++) {
		uint64_t reserved = admission_reserved(router, ifindex, pool, PRIORITY_LOWEST);

		over |= reserved > limits[pool];
		limits[pool] = MAX(limits[pool], reserved);
	}
	conf->bandwidth = limits[POOL_LINK];
	memcpy(conf->bc, limits + first, sizeof(conf->bc));
	memcpy(conf->psc, limits + POOL_PSC, sizeof(conf->psc));
	return over;
}

static void easing_stop(struct daemon *d, const char *dev)
{
	struct easing *easing;

	HASH_FIND_STR(d->easings, dev, easing);
	if (!easing)
		return;
	timer_stop(&d->router.clock, &easing->timer);
	HASH_DEL(d->easings, easing);
	free(easing);
}

static bool limits_differ(const struct te_dev_conf *a, const struct te_dev_conf *b)
{
	uint64_t first[POOL_COUNT], second[POOL_COUNT];

	policy_limits(a, first);
	policy_limits(b, second);
	return memcmp(first, second, sizeof(first)) != 0;
}

static void easing_poll(struct timer *timer)
{
	struct easing *easing = container_of(timer, struct easing, timer);
	struct te_dev_conf eased = easing->conf;
	struct daemon *d = easing->daemon;
	int ifindex = ifindex_of(d, eased.dev);

	if (d->router.clock.now < easing->deadline && tunnels_are_changing(&d->tunnels, ifindex) &&
	    ease(&d->router, ifindex, &eased)) {
		/* What has been freed meanwhile is not for newcomers. */
		if (limits_differ(&eased, policy_of_link(&d->router, ifindex)))
			policy_dev_set(&d->router, &eased);
		timer_start(&d->router.clock, timer, EASE_POLL, easing_poll);
		return;
	}
	policy_dev_set(&d->router, &easing->conf);
	easing_stop(d, easing->conf.dev);
}

static void easing_start(struct daemon *d, const struct te_dev_conf *conf)
{
	struct easing *easing = xalloc(sizeof(*easing));

	easing->conf = *conf;
	easing->daemon = d;
	easing->deadline = d->router.clock.now + EASE_TIME;
	HASH_ADD_STR(d->easings, conf.dev, easing);
	/* After the rest of a reload, and after the protocols have looked at the eased limits. */
	timer_start(&d->router.clock, &easing->timer, 1, easing_poll);
}

void easings_clear(struct daemon *d)
{
	while (d->easings)
		easing_stop(d, d->easings->conf.dev);
}

static int parse_te(struct parser *p, struct draft *draft)
{
	struct te_dev_conf conf = { .bandwidth = TE_NO_BANDWIDTH };
	const struct te_dev_conf *old;
	struct parser again = *p;

	/* The device may come last, so the words are gone through again once that is known. */
	if (te_dev_parse(p, &conf))
		return -1;
	old = draft_key(draft, conf.dev);
	if (old) {
		conf = *old;
		te_dev_parse(&again, &conf);
	}
	draft_value(draft, &conf, sizeof(conf));
	return 0;
}

static int check_te(const struct scope *scope, struct item *item, struct error *err)
{
	return device_check_link(scope->daemon, item->key, err) ?: te_dev_check(item->value, err);
}

static int apply_te(struct daemon *d, const struct item *item, struct error *err)
{
	const struct te_dev_conf *conf = item->value;
	int ifindex = ifindex_of(d, item->key);
	struct te_dev_conf eased = *conf;
	bool over = ease(&d->router, ifindex, &eased);
	struct error fault;

	easing_stop(d, item->key);
	if (over)
		easing_start(d, conf);
	policy_dev_set(&d->router, over ? &eased : conf);
	adjust_soon(&d->router, ifindex);
	if (ifindex && conf->adjust && !over && adjust_check(d, item->key, conf->bandwidth, &fault))
		daemon_warn(d, "warning: \"adjust\" on %s: %s", QUOTED(item->key), fault.text);
	return 0;
}

static void remove_te(struct daemon *d, const struct item *item)
{
	easing_stop(d, item->key);
	policy_dev_del(&d->router, item->key);
	adjust_soon(&d->router, ifindex_of(d, item->key));
}

static void print_te(struct daemon *d, const struct item *item, struct printer *pr)
{
	const struct te_dev_conf *conf = item->value;
	int ifindex = ifindex_of(d, item->key);
	struct error fault;

	te_dev_print(pr, conf);
	if (pr->detail < PRINT_STATE)
		return;
	print_flag(pr, "exists", NULL, ifindex);
	print_flag(pr, NULL, "(no such device)", !ifindex);
	if (ifindex && conf->adjust && adjust_check(d, item->key, 0, &fault)) {
		print_break(pr);
		print_string(pr, "adjust_error", "adjust-error", fault.text);
	}
	if (ifindex)
		usage_print_pools(&d->router, ifindex, pr);
}

/* The first after the one that was printed last. Any may have gone since. */
static const struct item *next_item(const struct request *request)
{
	const struct config *config = &request->daemon->config;
	const struct item *item = config_find(config, &te_kind, request->next);

	if (request->single)
		return request->cursor ? NULL : item;
	if (!item || item->serial != request->cursor)
		item = config_first(config, &te_kind);
	while (item && item->serial <= request->cursor)
		item = item->hh.next;
	return item;
}

/* A device's LSPs are part of its record, which so takes many turns. */
static bool list_devs(struct request *request)
{
	struct printer *pr = &request->printer;
	struct daemon *d = request->daemon;
	const struct item *item;

	if (!request->open) {
		item = next_item(request);
		if (!item)
			return false;
		memcpy(request->next, item->key, sizeof(request->next));
		request->cursor = item->serial;
		request->inner = 0;
		print_record_begin(pr);
		print_te(d, item, pr);
		print_array_begin(pr, "lsps");
	}
	request->open = usage_print_claims(&d->router, ifindex_of(d, request->next), pr,
					   &request->inner, REQUEST_RECORDS);
	if (!request->open) {
		print_array_end(pr);
		print_record_end(pr);
	}
	return true;
}

static int show_te(struct request *request, struct parser *p)
{
	const struct item *item;

	request->single = parser_peek(p);
	if (request->single) {
		item = request_find_item(request, &te_kind, p);
		if (!item)
			return -1;
		memcpy(request->next, item->key, sizeof(request->next));
	}
	return request_begin_list(request, list_devs);
}

/* "class" is a verb of the word too, though kind_parse() gives its lines to another kind. */
const struct kind te_kind = {
	.word = "te",
	.verbs = BIT(VERB_SET) | BIT(VERB_CLASS),
	.key = parser_dev_key,
	.parse = parse_te,
	.check = check_te,
	.apply = apply_te,
	.remove = remove_te,
	.print = print_te,
	.show = show_te,
	.names_dev = item_key_is,
};
