// SPDX-License-Identifier: GPL-2.0
#include <event2/buffer.h>
#include <stdarg.h>

#include "daemon/daemon.h"

#define NOTE_SIZE 2048

void log_line(struct router *router, enum log_level level, const char *line)
{
	fprintf(stderr, "mplsdsd: %s\n", line);
}

void daemon_warn(struct daemon *d, const char *format, ...)
{
	char line[NOTE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	log_line(NULL, LOG_LEVEL_ERROR, line);
	if (d && d->notes)
		evbuffer_add_printf(d->notes, "%s\n", line);
}

void daemon_fail(struct daemon *d, const struct error *err)
{
	if (!d->status)
		daemon_warn(d, "stopping: %s", err->text);
	d->stopping = true;
	d->status = STATUS_REFUSED;
}
