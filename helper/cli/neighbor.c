// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"

static const struct command commands[] = {
	{ "show", "", "list the neighbours of every protocol", remote_plain },
	{},
};

const struct object neighbor_object = {
	.word = "neighbor",
	.help = "the routers that this one signals with",
	.commands = commands,
};
