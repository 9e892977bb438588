// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "lib/reader.h"
#include "lib/text.h"

/* Returns the highest status of any line. */
static int run_lines(struct cli *cli, struct reader *reader, bool force)
{
	int worst = STATUS_OK;

	for (;;) {
		enum reader_result result = reader_next(reader, &cli->err);
		int status;

		if (result == READER_END)
			return worst;
		cli->line = reader->line;
		cli->saved = reader->saved;
		if (result == READER_COMMAND)
			status = command_run(cli, reader->count, reader->words);
		else
			status = command_report(cli);

		if (status > worst)
			worst = status;
		if (status && (!force || result == READER_BAD_FILE || ferror(cli->printer.out)))
			return worst;
	}
}

int batch_run(struct cli *cli, const char *path, bool force)
{
	static struct reader reader;
	bool is_stdin = !strcmp(path, "-");
	FILE *in = is_stdin ? stdin : fopen(path, "re");
	char quoted[TEXT_QUOTED_SIZE];
	int status;

	if (!in) {
		const char *cause = strerror(errno);

		error_usage(&cli->err, "cannot open %s: %s", QUOTED(path), cause);
		return command_report(cli);
	}

	cli->file = text_is_plain(path) ? path : text_quote(quoted, path);
	reader_init(&reader, in);
	status = run_lines(cli, &reader, force);
	cli->file = NULL;
	if (!is_stdin)
		fclose(in);
	return status;
}
