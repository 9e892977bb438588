// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "daemon/kernel.h"
#include "daemon/request.h"
#include "lib/text.h"

/* Passes some more items of the request's kind to @print. Any may have gone since the last time. */
static bool walk_items(struct request *request,
		       void (*print)(struct request *request, const struct item *item))
{
	const struct config *config = &request->daemon->config;
	const struct item *item = config_find(config, kinds[request->kind], request->next);

	if (!item || item->serial != request->cursor)
		item = config->items[request->kind];
	while (item && item->serial < request->cursor)
		item = item->hh.next;

	for (int i = 0; item && i < REQUEST_RECORDS; i++, item = item->hh.next)
		print(request, item);
	request->cursor = item ? item->serial : 0;
	if (item)
		memcpy(request->next, item->key, sizeof(request->next));
	return item;
}

static void show_item(struct request *request, const struct item *item)
{
	print_record_begin(&request->printer);
	item->kind->print(request->daemon, item, &request->printer);
	print_record_end(&request->printer);
}

static bool list_items(struct request *request)
{
	return walk_items(request, show_item);
}

/* The command has saved what the kernel has, which may be a part of an item that waits. */
static void save_item(struct request *request, const struct item *item)
{
	const struct kind *kind = item->kind;
	enum verb verb = __builtin_ctz(kind->verbs);

	if (kind->dataplane && (!kind->waits || !kind->waits(request->daemon, item)))
		return;
	if (kind->dataplane && verb == VERB_ADD)
		verb = VERB_REPLACE;
	print_string(&request->printer, NULL, kind->word, verb_words[verb]);
	show_item(request, item);
}

static bool list_saved(struct request *request)
{
	return walk_items(request, save_item) || kinds[++request->kind];
}

static bool list_neighbors(struct request *request)
{
	const struct service *service = services[request->cursor];

	if (service->print_neighbors)
		service->print_neighbors(request->daemon, &request->printer);
	return services[++request->cursor];
}

/* The command empties the module next. */
static int flush(struct daemon *d, struct error *err)
{
	config_prune(d, &(struct config){}, false);
	config_clear(&d->config);
	ilm_retire(d);
	return 0;
}

static const struct query *const queries[] = {
	&(const struct query){ "reload", file_reload },
	&(const struct query){ "flush", flush },
	&(const struct query){ "neighbor", .list = list_neighbors },
	&session_query,
	&reservation_query,
	&binding_query,
	&ldp_stats_query,
};

static int check_admin(const struct request *request, struct error *err)
{
	if (request->admin)
		return 0;
	return error_refused(err, EPERM, "not permitted: this needs root, or CAP_NET_ADMIN");
}

int request_begin_list(struct request *request, bool (*list)(struct request *request))
{
	print_list_begin(&request->printer);
	request->list = list;
	return 0;
}

static int run_query(struct request *request, const struct query *query, struct parser *p)
{
	if (!query->run)
		parser_accept(p, "show");
	if ((query->key && parser_peek(p) && query->key(p, request->next)) || parser_end(p))
		return -1;
	if (!query->run)
		return request_begin_list(request, query->list);
	if (check_admin(request, p->err))
		return -1;
	if (!query->run(request->daemon, p->err))
		return 0;
	p->err->kind = ERROR_REFUSED;
	return -1;
}

/* The command asks before it takes a map away, or makes it one that cannot be signaled. */
static int check_map_unused(struct request *request, struct parser *p)
{
	char name[ITEM_KEY_SIZE];

	if (!parser_word(p, &term_name) || map_kind.key(p, name))
		return -1;
	for (unsigned int i = 0; kinds[i]; i++) {
		const struct item *item = request->daemon->config.items[i];

		for (; item && kinds[i]->signaled_map; item = item->hh.next)
			if (!strcmp(kinds[i]->signaled_map(item), name))
				return error_refused(p->err, EBUSY,
						     "%s %s signals the map, which must stay and have no /ce",
						     kinds[i]->word, QUOTED(item->key));
	}
	return 0;
}

struct item *request_find_item(struct request *request, const struct kind *kind, struct parser *p)
{
	char key[ITEM_KEY_SIZE] = "";
	struct item *item;

	if ((kind->key && kind->key(p, key)) || parser_end(p))
		return NULL;
	item = config_find(&request->daemon->config, kind, key);
	if (!item)
		error_refused(p->err, ENOENT, "%s%s%s is not configured", kind->word,
			      *key ? " " : "", *key ? QUOTED(key) : "");
	return item;
}

static int show_items(struct request *request, const struct kind *kind, struct parser *p)
{
	const struct item *item;

	if (kind->dataplane)
		return error_usage(p->err, "only the kernel can show %s", kind->word);
	if (kind->show)
		return kind->show(request, p);
	while (kinds[request->kind] != kind)
		request->kind++;
	if (!parser_peek(p))
		return request_begin_list(request, list_items);

	item = request_find_item(request, kind, p);
	if (!item)
		return -1;
	print_list_begin(&request->printer);
	show_item(request, item);
	print_list_end(&request->printer, false);
	return 0;
}

static int delete_item(struct request *request, const struct kind *kind, struct parser *p)
{
	struct item *item = request_find_item(request, kind, p);

	if (!item || (kind->check_del && kind->check_del(request->daemon, item, p->err)))
		return -1;
	kind->remove(request->daemon, item);
	config_take(&request->daemon->config, item);
	return 0;
}

static int change_item(struct request *request, const struct kind *kind, struct parser *p)
{
	struct daemon *d = request->daemon;
	const struct scope scope = { d, &d->config, request->dir };
	struct item *item = item_parse(&scope, kind, p);

	if (!item)
		return -1;
	if (item_check(&scope, item, p->err) || kind->apply(d, item, p->err)) {
		item_free(item);
		return -1;
	}
	if (kind->waits && kind->waits(d, item))
		daemon_warn(d, "warning: %s %s waits for a device", kind->word, QUOTED(item->key));
	config_put(&d->config, item);
	return 0;
}

int request_run(struct request *request, struct parser *p)
{
	const struct kind *kind;

	if (parser_accept(p, "save")) {
		request->printer = (struct printer){ request->printer.out, .oneline = true,
						     .detail = PRINT_CONFIG };
		return parser_end(p) ?: request_begin_list(request, list_saved);
	}
	for (unsigned int i = 0; i < ARRAY_SIZE(queries); i++)
		if (parser_accept(p, queries[i]->word))
			return run_query(request, queries[i], p);

	kind = kind_parse(p);
	if (!kind)
		return -1;
	if (!parser_peek(p) || parser_accept(p, "show"))
		return show_items(request, kind, p);
	if (check_admin(request, p->err))
		return -1;
	if (kind == &map_kind)
		return check_map_unused(request, p);
	return parser_accept(p, "del") ? delete_item(request, kind, p) :
					 change_item(request, kind, p);
}

void request_continue(struct request *request)
{
	if (request->list(request))
		return;
	print_list_end(&request->printer, false);
	request->list = NULL;
}
