// SPDX-License-Identifier: GPL-2.0
/* What is the same for every object of the daemon, which parses the line again and prints. */
#include <errno.h>

#include "cli/cli.h"

int remote_run(struct cli *cli, struct parser *p)
{
	return control_talk(&cli->control, p, &cli->printer, stderr);
}

int remote_if_running(struct cli *cli, struct parser *p)
{
	return remote_run(cli, p) && cli->err.code != ESRCH ? -1 : 0;
}

int remote_plain(struct cli *cli, struct parser *p)
{
	return parser_end(p) ?: remote_run(cli, p);
}

/* Only a saved file may name a missing device: anywhere else that is most likely a slip. */
bool remote_takes_over(struct cli *cli, struct parser *p, const char *verb)
{
	struct error refusal = cli->err;
	bool wanted;

	if (refusal.kind != ERROR_REFUSED)
		return false;
	if (!strcmp(verb, "del"))
		wanted = refusal.code == ENODEV ||
			 (refusal.code == ENOENT && cli->object == &lsp_object);
	else
		wanted = refusal.code == ENODEV && cli->saved && strcmp(verb, "show") != 0;
	if (wanted && !remote_run(cli, p))
		return true;
	cli->err = refusal;
	return false;
}
