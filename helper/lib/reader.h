/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Splits a batch file into commands, and those into words.
 *
 * A word that starts with # starts a comment. Single quotes keep every byte. Elsewhere \xHH is a
 * byte, and a backslash keeps the next one. At the end of a line it continues the command, past
 * any lines that are comments.
 */
#ifndef MPLSDS_LIB_READER_H
#define MPLSDS_LIB_READER_H

#include <stdio.h>

#include "lib/error.h"

/* Bytes in a command, with its continuation lines and comments. The largest LSP needs 40,000. */
#define READER_MAX_LINE 65536

/* A saved configuration starts with this comment, a space, and the number of its format. */
#define READER_FORMAT_COMMENT "# mplsds configuration, format"
#define READER_FORMAT 1

enum reader_result {
	READER_COMMAND,
	READER_END,
	READER_BAD_LINE, /* the next command can still be read */
	READER_BAD_FILE,
};

/**
 * struct reader - a batch file being read; too large for the stack
 * @line: where the last command began, or where the mistake is
 * @count: the number of words in that command
 * @words: valid until the next call
 * @saved: it has had the comment that starts a saved configuration
 *
 * The other fields are private.
 */
struct reader {
	unsigned long line;
	int count;
	char *words[READER_MAX_LINE / 2 + 1];
	bool saved;

	FILE *in;
	unsigned long lines_read;
	bool after_cr;
	bool in_word;
	char quote;
	size_t used;
	char *end;
	char raw[READER_MAX_LINE + 1];
	char cooked[READER_MAX_LINE + 1];
};

void reader_init(struct reader *reader, FILE *in);
enum reader_result reader_next(struct reader *reader, struct error *err);

#endif /* MPLSDS_LIB_READER_H */
