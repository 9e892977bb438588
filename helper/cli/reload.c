// SPDX-License-Identifier: GPL-2.0
#include "cli/cli.h"

static const struct command commands[] = {
	{ "", "", "have mplsdsd read its file again, and apply what differs", remote_plain },
	{},
};

const struct object reload_object = {
	.word = "reload",
	.help = "apply the daemon's file again",
	.commands = commands,
};
