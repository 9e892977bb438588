/* SPDX-License-Identifier: GPL-2.0 */
/* What the unit tests share. A returned string is valid until the next call of its function. */
#ifndef MPLSDS_HARNESS_H
#define MPLSDS_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lib/parser.h"
#include "lib/printer.h"

/* A seeded generator that gives the same numbers everywhere. @bound is not 0. */
uint64_t random_below(uint64_t *seed, uint64_t bound);

void assert_contains(const char *text, const char *part);

/* Splits a line with the batch reader, and starts a parser on its words. */
void parser_from_line(struct parser *p, const char *line, struct error *err);

/* Collects what is printed between these two. */
void capture_begin(struct printer *pr);
const char *capture_end(struct printer *pr);

#endif /* MPLSDS_HARNESS_H */
