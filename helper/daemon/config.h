/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A configuration is items of several kinds. The file and the commands make them in the same way:
 *
 *   words --parse--> draft --> item --check--> config --apply--> the kernel, or a protocol
 *
 * Nothing before "apply" has any effect. Applying an item that is in effect has none either, and
 * that is how a reload changes only the difference.
 */
#ifndef MPLSDS_DAEMON_CONFIG_H
#define MPLSDS_DAEMON_CONFIG_H

#include <uthash.h>

#include "lib/context_conf.h"
#include "lib/key_file.h"
#include "te/context.h"

#define CONFIG_MAX_KINDS 16
#define ITEM_KEY_SIZE 128

struct daemon;
struct map;
struct request;
struct te_class_conf;

enum verb {
	VERB_ADD,     /* refuses a key that is in use */
	VERB_SET,     /* changes what it names */
	VERB_REPLACE, /* changes everything */
	VERB_CLASS,   /* likewise, as "te class" spells it */
	VERB_COUNT
};

/**
 * struct item - an object of the configuration
 * @kind: what it is
 * @key: tells it from the others of its kind, and may appear in a message
 * @serial: rises along the list of its kind
 * @line: the last line of the file that named it
 * @added: a line other than "set" has made it
 * @size: of @value
 * @value: as its kind likes
 * @hh: in &config.items
 */
struct item {
	const struct kind *kind;
	char key[ITEM_KEY_SIZE];
	uint64_t serial;
	unsigned long line;
	bool added;
	size_t size;
	void *value;
	UT_hash_handle hh;
};

/* All zeroes is an empty one. The index is that of kinds[]. */
struct config {
	struct item *items[CONFIG_MAX_KINDS];
	uint64_t serial;
};

/**
 * struct scope - what an item is judged against
 * @daemon: the router as it is now, or NULL under --check
 * @config: the configuration that the item is to be part of
 * @dir: where a relative path starts
 * @file: @config is a whole file, so it must have all that the item refers to
 */
struct scope {
	struct daemon *daemon;
	struct config *config;
	const char *dir;
	bool file;
};

struct draft {
	const struct scope *scope;
	enum verb verb;
	struct item *item;
};

/**
 * struct kind - a kind of item. Those that return an int give 0, or -1 with the error set.
 * @word: the first word of its lines
 * @verbs: a bit for each &enum verb that it takes
 * @limit: how many there may be, or 0
 * @dataplane: the command manages these itself, and the daemon has only those of the file
 * @key: consumes the key of "del" or "show"; NULL if the only key is ""
 * @parse: parses what follows the verb, with draft_key() and draft_value()
 * @check: finds whatever would make @apply fail, and may complete the value; or NULL
 * @apply: puts it into effect, as far as its devices exist
 * @check_del: refuses a "del" that would leave other items wrong; or NULL
 * @remove: takes it out of effect
 * @print: prints into the open record: at PRINT_CONFIG, what follows the verb
 * @show: parses what follows "show" and answers it, if @print is not enough; or NULL
 * @names_dev: whether to apply it again when that device comes or goes; or NULL
 * @waits: of a dataplane item: whether it lacks a device; or NULL
 * @signaled_map: the map that it signals by value, or ""; or NULL. It is checked and applied again
 *	when the map changes.
 */
struct kind {
	const char *word;
	uint32_t verbs;
	unsigned int limit;
	bool dataplane;
	int (*key)(struct parser *p, char *key);
	int (*parse)(struct parser *p, struct draft *draft);
	int (*check)(const struct scope *scope, struct item *item, struct error *err);
	int (*apply)(struct daemon *d, const struct item *item, struct error *err);
	int (*check_del)(struct daemon *d, const struct item *item, struct error *err);
	void (*remove)(struct daemon *d, const struct item *item);
	void (*print)(struct daemon *d, const struct item *item, struct printer *pr);
	int (*show)(struct request *request, struct parser *p);
	bool (*names_dev)(const struct item *item, const char *dev);
	bool (*waits)(struct daemon *d, const struct item *item);
	const char *(*signaled_map)(const struct item *item);
};

extern const struct kind map_kind, meter_kind, dev_kind, lsp_kind, flow_kind, qos_kind;
extern const struct kind link_kind, router_kind, te_kind, te_class_kind;
extern const struct kind rsvp_kind, tunnel_kind, aggregate_kind, ldp_kind, fec_kind;

/* config.c */
/* Each after those that it can refer to, up to a NULL. */
extern const struct kind *const kinds[];
extern const char *const verb_words[VERB_COUNT];

/* Sets the key. Returns the value that the line changes, or NULL if it starts from the defaults. */
const void *draft_key(struct draft *draft, const char *key);
void draft_value(struct draft *draft, const void *value, size_t size);

const struct kind *kind_parse(struct parser *p);
/* Parses the verb and the rest of the line into an item that is in no configuration, or NULL. */
struct item *item_parse(const struct scope *scope, const struct kind *kind, struct parser *p);
int item_check(const struct scope *scope, struct item *item, struct error *err);
/* Warns of a failure, and returns -1. */
int item_apply(struct daemon *d, const struct item *item);
void item_free(struct item *item);
/* A &kind.names_dev and a &kind.waits for a kind whose key is a device. */
bool item_key_is(const struct item *item, const char *dev);
bool item_key_is_missing(struct daemon *d, const struct item *item);

/* The first, which hh.next follows, or NULL. */
struct item *config_first(const struct config *config, const struct kind *kind);
struct item *config_find(const struct config *config, const struct kind *kind, const char *key);
/* Takes @item over, in place of any with its key. Returns what is now in the configuration. */
struct item *config_put(struct config *config, struct item *item);
/* These free what they take out, and leave it in effect. */
void config_take(struct config *config, struct item *item);
void config_clear(struct config *config);

/* For the running configuration. With NULL, every item is applied, or every map has changed. */
void config_dev_changed(struct daemon *d, const char *dev);
void config_map_changed(struct daemon *d, const char *map);
/* Removes the signaling or the dataplane items that @kept lacks. */
void config_prune(struct daemon *d, const struct config *kept, bool dataplane);

/* file.c */
/* Reads and checks a whole file into an empty @config, and warns of each mistake. */
int file_load(struct daemon *d, const char *path, struct config *config, struct error *err);
/* Makes that the running configuration, and empties it. */
int file_apply(struct daemon *d, struct config *config, struct error *err);
int file_reload(struct daemon *d, struct error *err);
/* Reads a key file, or with an empty @path none. */
int scope_keys(const struct scope *scope, const char *path, struct key_file *keys,
	       struct error *err);

/* kind_link.c */
/* Removes the links that @kept lacks or must make anew, since another may need their ports. */
void links_prune(struct daemon *d, const struct config *kept);

/* kind_map.c */
/* Refuses the name of a map, or a meter, that the file lacks. */
int scope_check_name(const struct scope *scope, const struct kind *kind, const char *name,
		     struct error *err);
/* As it would be signaled, with no congestion marks. */
struct context_spec map_to_context(const struct map *map);
/* A context as it is signaled. @spec is left alone after a failure. */
int scope_context(const struct scope *scope, const struct context_conf *context,
		  struct context_spec *spec, struct error *err);

/* kind_router.c */
/* The router id that the configuration has, or no address. */
struct addr scope_router_id(const struct scope *scope);

/* kind_te_class.c */
/* Fills in TE_CLASSES of them. */
void config_te_classes(const struct config *config, struct te_class_conf *classes);

/* kind_tunnel.c */
/* Refuses TE-Classes that one of the tunnels would not fit. */
int config_check_tunnels(const struct config *config, const struct te_class_conf *classes,
			 struct error *err);

#endif /* MPLSDS_DAEMON_CONFIG_H */
