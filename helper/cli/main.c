// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "lib/text.h"

#define NETNS_DIR "/var/run/netns"

enum {
	OPTION_JSON,
	OPTION_PRETTY,
	OPTION_STATS,
	OPTION_NETNS,
	OPTION_BATCH,
	OPTION_FORCE,
	OPTION_VERSION,
	OPTION_HELP,
};

/* Help leaves out the long spellings, which are those of ip(8). */
const struct token option_tokens[] = {
	{ "-j", "", "print JSON", OPTION_JSON },
	{ "-p", "", "indent it", OPTION_PRETTY },
	{ "-s", "", "show counters", OPTION_STATS },
	{ "-n", "NETNS", "work in this network namespace", OPTION_NETNS },
	{ "-b", "FILE", "run the commands in FILE; - is standard input", OPTION_BATCH },
	{ "-force", "", "go on after a command in it fails", OPTION_FORCE },
	{ "-V", "", "print the version", OPTION_VERSION },
	{ "-h", "", "print this help", OPTION_HELP },
	{ "-json", .id = OPTION_JSON },
	{ "-pretty", .id = OPTION_PRETTY },
	{ "-stats", .id = OPTION_STATS },
	{ "-netns", .id = OPTION_NETNS },
	{ "-batch", .id = OPTION_BATCH },
	{ "-version", .id = OPTION_VERSION },
	{ "-help", .id = OPTION_HELP },
	{}
};

static const struct term term_netns = { "NETNS", "a name that \"ip netns\" lists" };
static const struct term term_file = { "FILE", "a batch file, or - for standard input" };

struct options {
	uint32_t given;
	const char *netns;
	const char *batch;
};

/* As in ip(8), two dashes do as well as one. */
static const struct token *find_option(const char *word)
{
	word += !strncmp(word, "--", 2);
	for (const struct token *token = option_tokens; token->word; token++)
		if (!strcmp(word, token->word))
			return token;
	return NULL;
}

static int unknown_option(struct parser *p, const char *word)
{
	unsigned int count = 0;

	while (option_tokens[count].help)
		count++;
	error_usage(p->err, "unknown option %s; expected ", QUOTED(word));
	for (unsigned int i = 0; i < count; i++)
		error_append(p->err, "%s%s", term_separator(i, count), option_tokens[i].word);
	return -1;
}

static int parse_argument(struct parser *p, const struct term *term, const char **value)
{
	if (*value)
		return error_usage(p->err, "%s is given twice", term->name);
	*value = parser_word(p, term);
	return *value ? 0 : -1;
}

static int parse_options(struct parser *p, struct options *options)
{
	const struct token *token;
	const char *word;

	while ((word = parser_peek(p)) && *word == '-') {
		token = find_option(word);
		if (!token)
			return unknown_option(p, word);
		p->next++;
		options->given |= BIT(token->id);
		if (token->id == OPTION_NETNS && parse_argument(p, &term_netns, &options->netns))
			return -1;
		if (token->id == OPTION_BATCH && parse_argument(p, &term_file, &options->batch))
			return -1;
	}
	if (options->batch && word)
		return error_usage(p->err, "unexpected %s; give a command or -b FILE, not both",
				   QUOTED(word));

	/* The options of the output may also end a "show". */
	while (p->count - p->next > 2 && !strcmp(p->words[p->next + 1], "show") &&
	       strcmp(p->words[p->count - 2], "--") != 0) {
		token = find_option(p->words[p->count - 1]);
		if (!token || token->id > OPTION_STATS)
			break;
		options->given |= BIT(token->id);
		p->count--;
	}
	return 0;
}

static int enter_netns(const char *name, struct error *err)
{
	char path[sizeof(NETNS_DIR "/") + NAME_MAX];
	int fd, code;

	if (!*name || strlen(name) > NAME_MAX || strchr(name, '/'))
		return error_usage(err, "invalid NETNS %s; expected %s", QUOTED(name),
				   term_netns.text);

	snprintf(path, sizeof(path), NETNS_DIR "/%s", name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	code = fd < 0 || setns(fd, CLONE_NEWNET) ? errno : 0;
	if (fd >= 0)
		close(fd);
	if (!code)
		return 0;
	return error_refused(err, code, "cannot enter network namespace %s: %s", QUOTED(name),
			     code == EPERM ? "this needs root, or CAP_SYS_ADMIN" : strerror(code));
}

static int run(struct cli *cli, struct parser *p, const struct options *options)
{
	if (options->given & (BIT(OPTION_HELP) | BIT(OPTION_VERSION))) {
		if (options->given & BIT(OPTION_HELP))
			help_program(stdout);
		else
			puts("mplsds " PROGRAM_VERSION);
		return command_flush(cli) ? command_report(cli) : STATUS_OK;
	}
	if (!options->batch && !parser_peek(p)) {
		help_program(stderr);
		return STATUS_USAGE;
	}

	if (options->netns && enter_netns(options->netns, &cli->err))
		return command_report(cli);
	if (options->batch)
		return batch_run(cli, options->batch, options->given & BIT(OPTION_FORCE));
	return command_run(cli, p->count - p->next, p->words + p->next);
}

int main(int argc, char **argv)
{
	struct options options = {};
	static struct cli cli;
	struct parser p;
	int status;

	program_init();
	cli.printer.out = stdout;
	parser_init(&p, argc > 0 ? argc - 1 : 0, argv + 1, &cli.err);
	if (parse_options(&p, &options)) {
		parser_explain(&p);
		return command_report(&cli);
	}

	cli.printer.json = options.given & BIT(OPTION_JSON);
	cli.printer.pretty = options.given & BIT(OPTION_PRETTY);
	cli.printer.terminal = isatty(STDOUT_FILENO);
	cli.printer.detail = options.given & BIT(OPTION_STATS) ? PRINT_COUNTERS : PRINT_STATE;

	status = run(&cli, &p, &options);
	client_close(&cli.client);
	control_close(&cli.control);
	return status;
}
