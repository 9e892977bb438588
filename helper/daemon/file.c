// SPDX-License-Identifier: GPL-2.0
/* The configuration file: read whole, checked whole, and only then applied. */
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <sys/stat.h>

#include "daemon/kernel.h"
#include "lib/reader.h"
#include "lib/text.h"

#define MAX_MISTAKES 20

struct load {
	struct scope scope;
	const char *name;
	unsigned int mistakes;
};

/* Returns whether to look for more. */
static bool mistake(struct load *load, unsigned long line, const struct error *err)
{
	daemon_warn(load->scope.daemon, "%s:%lu: %s", load->name, line, err->text);
	return ++load->mistakes < MAX_MISTAKES;
}

static int read_command(struct load *load, const struct reader *reader, struct error *err)
{
	const struct kind *kind;
	struct item *item;
	struct parser p;

	parser_init(&p, reader->count, reader->words, err);
	kind = kind_parse(&p);
	item = kind ? item_parse(&load->scope, kind, &p) : NULL;
	if (item) {
		item->line = reader->line;
		config_put(load->scope.config, item);
		return 0;
	}
	if (err->kind == ERROR_HELP)
		error_usage(err,
			    "unexpected \"help\"; ask the command for that, as in mplsds help");
	parser_explain(&p);
	return -1;
}

static void read_commands(struct load *load, FILE *in)
{
	struct reader *reader = xalloc(sizeof(*reader));
	enum reader_result result;
	struct error err;

	reader_init(reader, in);
	while ((result = reader_next(reader, &err)) != READER_END) {
		if (result == READER_COMMAND && !read_command(load, reader, &err))
			continue;
		if (!mistake(load, reader->line, &err) || result == READER_BAD_FILE)
			break;
	}
	free(reader);
}

static void check_items(struct load *load)
{
	struct error err;

	for (unsigned int i = 0; kinds[i]; i++)
		for (struct item *item = load->scope.config->items[i]; item; item = item->hh.next)
			if (item_check(&load->scope, item, &err) &&
			    !mistake(load, item->line, &err))
				return;
}

int file_load(struct daemon *d, const char *path, struct config *config, struct error *err)
{
	char copy[PATH_MAX], dir[PATH_MAX], quoted[TEXT_QUOTED_SIZE];
	struct load load = { { d, config, dir, true }, path };
	FILE *in = fopen(path, "re");

	if (!in) {
		const char *cause = strerror(errno);

		return error_usage(err, "cannot open %s: %s", QUOTED(path), cause);
	}
	if (!text_is_plain(path))
		load.name = text_quote(quoted, path);
	snprintf(copy, sizeof(copy), "%s", path);
	if (!realpath(dirname(copy), dir))
		*dir = '\0';

	read_commands(&load, in);
	fclose(in);
	/* A line that could not be read would make those that refer to it look wrong too. */
	if (!load.mistakes)
		check_items(&load);
	if (!load.mistakes)
		return 0;

	config_clear(config);
	return error_usage(err, "%s has %s%u mistake%s; nothing was changed", load.name,
			   load.mistakes == MAX_MISTAKES ? "at least " : "", load.mistakes,
			   load.mistakes > 1 ? "s" : "");
}

/* Unwanted signaling and links go first, to make room; the rest once it is unused. */
int file_apply(struct daemon *d, struct config *config, struct error *err)
{
	unsigned int failures = 0;

	config_prune(d, config, false);
	links_prune(d, config);
	for (unsigned int i = 0; kinds[i]; i++) {
		for (struct item *item = config->items[i]; item; item = item->hh.next) {
			struct item *copy = xcopy(item, sizeof(*item));

			item->value = NULL;
			failures += !!item_apply(d, config_put(&d->config, copy));
		}
	}
	config_prune(d, config, true);
	config_clear(config);
	ilm_poll(d);

	if (!failures)
		return 0;
	return error_refused(err, 0, "the kernel refused %u of the file's objects; %s", failures,
			     "the rest is applied, and a reload tries again");
}

int file_reload(struct daemon *d, struct error *err)
{
	struct config config = {};
	struct stat st;

	/* A pipe would read as empty, or keep the daemon waiting. */
	if (!stat(d->path, &st) && !S_ISREG(st.st_mode))
		return error_usage(err, "%s is not a regular file, so it cannot be read again",
				   QUOTED(d->path));
	if (file_load(d, d->path, &config, err) || file_apply(d, &config, err))
		return -1;
	router_log(&d->router, LOG_LEVEL_NOTICE, "reloaded %s", QUOTED(d->path));
	return 0;
}

int scope_keys(const struct scope *scope, const char *path, struct key_file *keys,
	       struct error *err)
{
	*keys = (struct key_file){};
	if (!*path)
		return 0;
	if (!key_file_read(path, keys, err)) {
		if (keys->exposed)
			daemon_warn(scope->daemon, "warning: every user can read key file %s",
				    QUOTED(path));
		return 0;
	}
	/* Whoever runs --check need not be allowed to see the keys. */
	if (scope->daemon || err->code != EACCES)
		return -1;
	daemon_warn(NULL, "warning: %s; it is not checked", err->text);
	return 0;
}
