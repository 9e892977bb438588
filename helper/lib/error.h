/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The library prints no message and never exits. A function that fails describes the failure in
 * the caller's &struct error, and returns -1 or NULL.
 */
#ifndef MPLSDS_LIB_ERROR_H
#define MPLSDS_LIB_ERROR_H

#include "lib/util.h"

enum error_kind {
	ERROR_HELP,    /* the line asks for help; there is no text */
	ERROR_USAGE,   /* the input is wrong, whatever state the router is in */
	ERROR_REFUSED, /* the kernel or the system said no */
};

/**
 * struct error - a failure
 * @kind: whose fault it is
 * @code: the errno behind a refusal, or 0
 * @text: one line, safe for a terminal provided that foreign strings went through QUOTED()
 */
struct error {
	enum error_kind kind;
	int code;
	char text[1024];
};

/* These three return -1. */
__printf(2, 3) int error_usage(struct error *err, const char *format, ...);
__printf(3, 4) int error_refused(struct error *err, int code, const char *format, ...);
__printf(2, 3) int error_append(struct error *err, const char *format, ...);

#endif /* MPLSDS_LIB_ERROR_H */
