// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <errno.h>

#include "daemon/daemon.h"
#include "lib/text.h"

/* clang-format off */
const struct kind *const kinds[] = {
	&link_kind, &map_kind, &meter_kind, &dev_kind, &lsp_kind, &flow_kind, &qos_kind,
	&router_kind, &te_class_kind, &te_kind,
	&rsvp_kind, &tunnel_kind, &aggregate_kind,
	&ldp_kind, &fec_kind,
	NULL,
};

/* clang-format on */

static_assert(ARRAY_SIZE(kinds) <= CONFIG_MAX_KINDS, "a configuration has room for every kind");

const char *const verb_words[VERB_COUNT] = { "add", "set", "replace", "class" };

static unsigned int kind_index(const struct kind *kind)
{
	unsigned int i = 0;

	while (kinds[i] != kind)
		i++;
	return i;
}

/* "te" is the word of two kinds. */
static bool names_te_class(struct parser ahead)
{
	if (!parser_accept(&ahead, "del"))
		parser_accept(&ahead, "show");
	return parser_accept(&ahead, "class");
}

const struct kind *kind_parse(struct parser *p)
{
	const struct kind *choices[CONFIG_MAX_KINDS];
	const char *words[CONFIG_MAX_KINDS];
	int count = 0, i;

	for (i = 0; kinds[i]; i++) {
		choices[count] = kinds[i];
		words[count] = kinds[i]->word;
		count += kinds[i] != &te_class_kind;
	}
	i = parser_choose(p, "object", words, count);
	if (i < 0)
		return NULL;
	return choices[i] == &te_kind && names_te_class(*p) ? &te_class_kind : choices[i];
}

static int verb_parse(struct parser *p, const struct kind *kind, enum verb *verb)
{
	const char *words[VERB_COUNT];
	enum verb verbs[VERB_COUNT];
	int count = 0, i;

	for (i = 0; i < VERB_COUNT; i++) {
		words[count] = verb_words[i];
		verbs[count] = i;
		count += kind->verbs >> i & 1;
	}
	i = parser_choose(p, "command", words, count);
	if (i < 0)
		return -1;
	*verb = verbs[i];
	return 0;
}

const void *draft_key(struct draft *draft, const char *key)
{
	const struct item *old = config_find(draft->scope->config, draft->item->kind, key);

	snprintf(draft->item->key, sizeof(draft->item->key), "%s", key);
	/* In a file, a "set" may come before its "add". */
	return old && (draft->verb == VERB_SET || (draft->verb == VERB_ADD && !old->added)) ?
		       old->value :
		       NULL;
}

void draft_value(struct draft *draft, const void *value, size_t size)
{
	draft->item->value = xcopy(value, size);
	draft->item->size = size;
}

static int draft_admit(struct draft *draft, struct error *err)
{
	const struct scope *scope = draft->scope;
	struct item *item = draft->item, *old = config_find(scope->config, item->kind, item->key);
	const struct kind *kind = item->kind;

	item->added = draft->verb != VERB_SET || !scope->file || (old && old->added);
	if (!old && kind->limit && HASH_COUNT(config_first(scope->config, kind)) == kind->limit)
		return error_refused(err, ENOSPC, "%s %s is one too many; the limit is %u",
				     kind->word, QUOTED(item->key), kind->limit);
	if (draft->verb != VERB_ADD || !old || !old->added)
		return 0;

	error_refused(err, EEXIST, "%s %s exists already", kind->word, QUOTED(item->key));
	if (scope->file)
		error_append(err, ", from line %lu", old->line);
	return error_append(err, "; expected another%s",
			    kind->verbs & BIT(VERB_REPLACE) ? ", or replace" : "");
}

struct item *item_parse(const struct scope *scope, const struct kind *kind, struct parser *p)
{
	struct draft draft = { scope, .item = xalloc(sizeof(*draft.item)) };

	draft.item->kind = kind;
	if (!verb_parse(p, kind, &draft.verb) && !kind->parse(p, &draft) &&
	    !draft_admit(&draft, p->err))
		return draft.item;
	item_free(draft.item);
	return NULL;
}

int item_check(const struct scope *scope, struct item *item, struct error *err)
{
	return item->kind->check ? item->kind->check(scope, item, err) : 0;
}

int item_apply(struct daemon *d, const struct item *item)
{
	struct error err;

	if (!item->kind->apply(d, item, &err))
		return 0;
	daemon_warn(d, "cannot apply %s %s: %s", item->kind->word, QUOTED(item->key), err.text);
	return -1;
}

/* A value may hold keys. */
static void value_free(struct item *item)
{
	if (item->value)
		explicit_bzero(item->value, item->size);
	free(item->value);
}

void item_free(struct item *item)
{
	value_free(item);
	free(item);
}

bool item_key_is(const struct item *item, const char *dev)
{
	return !strcmp(item->key, dev);
}

bool item_key_is_missing(struct daemon *d, const struct item *item)
{
	return !link_find_name(&d->router, item->key);
}

struct item *config_first(const struct config *config, const struct kind *kind)
{
	return config->items[kind_index(kind)];
}

struct item *config_find(const struct config *config, const struct kind *kind, const char *key)
{
	struct item *items = config_first(config, kind), *item;

	HASH_FIND_STR(items, key, item);
	return item;
}

struct item *config_put(struct config *config, struct item *item)
{
	struct item *old = config_find(config, item->kind, item->key);
	struct item **items = &config->items[kind_index(item->kind)];

	if (!old) {
		item->serial = ++config->serial;
		HASH_ADD_STR(*items, key, item);
		return item;
	}
	value_free(old);
	item->serial = old->serial;
	item->hh = old->hh;
	*old = *item;
	free(item);
	return old;
}

void config_take(struct config *config, struct item *item)
{
	struct item **items = &config->items[kind_index(item->kind)];

	HASH_DEL(*items, item);
	item_free(item);
}

void config_clear(struct config *config)
{
	for (unsigned int i = 0; kinds[i]; i++)
		while (config->items[i])
			config_take(config, config->items[i]);
}

void config_dev_changed(struct daemon *d, const char *dev)
{
	for (unsigned int i = 0; kinds[i]; i++) {
		if (dev && !kinds[i]->names_dev)
			continue;
		for (struct item *item = d->config.items[i]; item; item = item->hh.next)
			if (!dev || kinds[i]->names_dev(item, dev))
				item_apply(d, item);
	}
}

void config_map_changed(struct daemon *d, const char *map)
{
	const struct scope scope = { d, &d->config };
	struct error err;

	for (unsigned int i = 0; kinds[i]; i++) {
		if (!kinds[i]->signaled_map)
			continue;
		for (struct item *item = d->config.items[i]; item; item = item->hh.next) {
			const char *name = kinds[i]->signaled_map(item);

			if (!*name || (map && strcmp(name, map) != 0))
				continue;
			if (!item_check(&scope, item, &err))
				item_apply(d, item);
			else
				router_log_limited(&d->router,
						   "%s %s keeps the map that it had: %s",
						   kinds[i]->word, QUOTED(item->key), err.text);
		}
	}
}

void config_prune(struct daemon *d, const struct config *kept, bool dataplane)
{
	struct item *item, *next;

	for (int i = ARRAY_SIZE(kinds) - 2; i >= 0; i--) {
		if (kinds[i]->dataplane != dataplane)
			continue;
		for (item = d->config.items[i]; item; item = next) {
			next = item->hh.next;
			if (config_find(kept, kinds[i], item->key))
				continue;
			kinds[i]->remove(d, item);
			config_take(&d->config, item);
		}
	}
}
