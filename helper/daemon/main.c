// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <sys/resource.h>

#include "daemon/kernel.h"
#include "lib/text.h"

enum {
	OPTION_FILE,
	OPTION_CHECK,
	OPTION_VERBOSE,
	OPTION_VERSION,
	OPTION_HELP,
};

static const struct token option_tokens[] = {
	{ "-f", "FILE", "the configuration: commands of mplsds, in any order", OPTION_FILE },
	{ "--check", "", "only look for mistakes in it", OPTION_CHECK },
	{ "-v", "", "log more", OPTION_VERBOSE },
	{ "-V", "", "print the version", OPTION_VERSION },
	{ "-h", "", "print this help", OPTION_HELP },
	{ "--help", .id = OPTION_HELP },
	{}
};

static const struct router_ops router_ops = {
	.lsp_set = ilm_lsp_set,
	.lsp_del = ilm_lsp_del,
	.map_add = ilm_map_add,
	.map_del = ilm_map_del,
	.policer_set = policer_set,
	.policer_del = policer_del,
	.route_set = fib_route_set,
	.route_del = fib_route_del,
	.flow_set = steer_flow_set,
	.flow_del = steer_flow_del,
	.map_get = mapping_get,
	.reserved_changed = adjust_soon,
	.log = log_line,
};

static int help(FILE *out, int status)
{
	fputs("Usage: mplsdsd -f FILE [--check] [-v]\n\n", out);
	for (const struct token *token = option_tokens; token->help; token++)
		fprintf(out, "  %-7s %-5s %s\n", token->word, token->args, token->help);
	fputs("\nSee mplsdsd(8).\n", out);
	return status;
}

static int parse_options(struct parser *p, uint32_t *given, const char **path)
{
	static const struct term term_file = { "FILE", "a configuration file" };

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, option_tokens);

		if (!token || parser_once(p, token, given))
			return -1;
		if (token->id == OPTION_FILE)
			*path = parser_word(p, &term_file);
		if (token->id == OPTION_FILE && !*path)
			return -1;
	}
	return 0;
}

static int report(const struct error *err)
{
	log_line(NULL, LOG_LEVEL_ERROR, err->text);
	return err->kind == ERROR_REFUSED ? STATUS_REFUSED : STATUS_USAGE;
}

static void on_stop(struct watch *watch)
{
	watch->daemon->stopping = true;
}

static void on_hangup(struct watch *watch)
{
	struct error err;

	if (file_reload(watch->daemon, &err))
		report(&err);
}

/* Nothing is changed until the file is known to be sound. */
static int start(struct daemon *d, struct error *err)
{
	struct config config = {};

	if (client_open(&d->client, err) || netlink_open(&d->rtnl, NETLINK_ROUTE, err) ||
	    server_open(d, err) || batch_open(d, err) || mirror_open(d, err) ||
	    file_load(d, d->path, &config, err))
		return -1;
	if (services_start(d, err) || ilm_open(d, err) || fib_open(d, err)) {
		config_clear(&config);
		return -1;
	}
	/* The kernel can still refuse for want of memory or a qdisc. The rest should work. */
	if (file_apply(d, &config, err))
		report(err);
	adjust_now(d);
	return 0;
}

/* Each device takes sockets, and the usual soft limit is there only for the sake of select(). */
static void raise_file_limit(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit))
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

static int serve(struct daemon *d, bool verbose)
{
	struct watch signals[3] = {};
	struct error err;

	d->events = event_base_new();
	if (!d->events)
		return report(&(struct error){ ERROR_REFUSED, 0, "cannot make an event loop" });
	raise_file_limit();
	signal(SIGPIPE, SIG_IGN);
	watch_start(d, &signals[0], SIGTERM, EV_SIGNAL, on_stop);
	watch_start(d, &signals[1], SIGINT, EV_SIGNAL, on_stop);
	watch_start(d, &signals[2], SIGHUP, EV_SIGNAL, on_hangup);

	router_init(&d->router, &router_ops, loop_now(), program_seed());
	d->router.verbose = verbose;

	if (start(d, &err)) {
		d->status = report(&err);
		services_stop(d);
	} else {
		fputs("ready\n", stderr);
		loop_run(d);
		services_stop(d);
		easings_clear(d);
		adjust_now(d);
		ilm_retire(d);
		fib_remove_rules(d);
	}

	mirror_close(d);
	ilm_close(d);
	router_destroy(&d->router);
	fib_close(d);
	batch_close(d);
	server_close(d);
	config_clear(&d->config);
	netlink_close(&d->rtnl);
	client_close(&d->client);
	for (unsigned int i = 0; i < ARRAY_SIZE(signals); i++)
		watch_stop(&signals[i]);
	event_base_free(d->events);
	return d->status;
}

int main(int argc, char **argv)
{
	static struct daemon d;
	uint32_t given = 0;
	struct error err;
	struct parser p;

	program_init();
	parser_init(&p, argc > 0 ? argc - 1 : 0, argv + 1, &err);
	if (parse_options(&p, &given, &d.path)) {
		if (err.kind == ERROR_HELP)
			return help(stdout, STATUS_OK);
		parser_explain(&p);
		return report(&err);
	}
	if (given & BIT(OPTION_HELP))
		return help(stdout, STATUS_OK);
	if (given & BIT(OPTION_VERSION))
		return puts("mplsdsd " PROGRAM_VERSION) < 0 ? STATUS_REFUSED : STATUS_OK;
	if (!d.path)
		return help(stderr, STATUS_USAGE);
	if (!(given & BIT(OPTION_CHECK)))
		return serve(&d, given & BIT(OPTION_VERBOSE));

	if (file_load(NULL, d.path, &d.config, &err))
		return report(&err);
	config_clear(&d.config);
	return STATUS_OK;
}
