/* SPDX-License-Identifier: GPL-2.0 */
/* Strings that may hold any byte, such as a device's name or a word that the user typed. */
#ifndef MPLSDS_LIB_TEXT_H
#define MPLSDS_LIB_TEXT_H

#include <stdio.h>

#include "lib/util.h"

#define TEXT_QUOTED_SIZE 256

struct text_buffer {
	char bytes[TEXT_QUOTED_SIZE];
};

/* text_quote() into a buffer that lasts to the end of the block. */
#define QUOTED(string) text_quote(((struct text_buffer){}).bytes, string)

/* Whether the string is one word of a batch file as it stands. */
bool text_is_plain(const char *string);

/*
 * Puts the string in double quotes, as the batch reader takes it, with \xHH for whatever a
 * terminal should not be sent. What does not fit TEXT_QUOTED_SIZE is cut short. Returns @buf.
 */
char *text_quote(char *buf, const char *string);

/* Writes a JSON string. A byte that is not UTF-8 becomes U+FFFD. */
void text_write_json(FILE *out, const char *string);

/* Names the first character that passes for ASCII or cannot be seen, or returns NULL. */
const char *text_find_lookalike(const char *string);

/* Returns the value of a hexadecimal digit, or -1. */
int text_digit(int c);

#endif /* MPLSDS_LIB_TEXT_H */
