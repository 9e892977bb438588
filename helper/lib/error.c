// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lib/error.h"

int error_usage(struct error *err, const char *format, ...)
{
	va_list args;

	err->kind = ERROR_USAGE;
	err->code = 0;
	va_start(args, format);
	vsnprintf(err->text, sizeof(err->text), format, args);
	va_end(args);
	return -1;
}

int error_refused(struct error *err, int code, const char *format, ...)
{
	va_list args;

	err->kind = ERROR_REFUSED;
	err->code = code;
	va_start(args, format);
	vsnprintf(err->text, sizeof(err->text), format, args);
	va_end(args);
	return -1;
}

int error_append(struct error *err, const char *format, ...)
{
	size_t len = strlen(err->text);
	va_list args;

	va_start(args, format);
	vsnprintf(err->text + len, sizeof(err->text) - len, format, args);
	va_end(args);
	return -1;
}
