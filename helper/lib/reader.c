// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "lib/reader.h"
#include "lib/text.h"

#define BLANKS " \t\f\v"
#define UTF8_BOM "\xef\xbb\xbf"

void reader_init(struct reader *reader, FILE *in)
{
	reader->in = in;
	reader->line = 0;
	reader->saved = false;
	reader->lines_read = 0;
	reader->after_cr = false;
}

static int refuse_utf16(struct error *err)
{
	return error_usage(err, "the file is UTF-16 or UTF-32; save it as UTF-8");
}

/* Without a byte-order mark, UTF-16 shows as a first character that has one NUL in two bytes. */
static int refuse_nul(struct reader *reader, size_t column, struct error *err)
{
	if (reader->lines_read == 1 &&
	    (column == 1 || (column == 0 && getc_unlocked(reader->in) > 0)))
		return refuse_utf16(err);
	return error_usage(err, "the line holds a NUL byte; a batch file is text");
}

/* Reads a line that ends in LF, CRLF, CR or nothing. Returns 1, or 0 if there is none, or -1. */
static int read_line(struct reader *reader, struct error *err)
{
	int c = getc_unlocked(reader->in);
	size_t len = 0;

	reader->lines_read++;
	if (c == '\n' && reader->after_cr)
		c = getc_unlocked(reader->in);

	for (; c != EOF; c = getc_unlocked(reader->in)) {
		bool last = c == '\n' || c == '\r';

		if (!c)
			return refuse_nul(reader, len, err);
		if (reader->used++ >= READER_MAX_LINE + (size_t)last)
			return error_usage(err, "the line is longer than the limit of %d bytes",
					   READER_MAX_LINE);
		if (last)
			break;
		reader->raw[len++] = c;
		if (len == 2 && reader->lines_read == 1 &&
		    (!memcmp(reader->raw, "\xff\xfe", 2) || !memcmp(reader->raw, "\xfe\xff", 2)))
			return refuse_utf16(err);
	}
	if (c == EOF && ferror(reader->in))
		return error_usage(err, "cannot read: %s", strerror(errno));

	reader->after_cr = c == '\r';
	reader->raw[len] = '\0';
	return c != EOF || len;
}

static int check_format(struct reader *reader, const char *comment, struct error *err)
{
	size_t len = strlen(READER_FORMAT_COMMENT);
	unsigned long format;

	if (strncmp(comment, READER_FORMAT_COMMENT, len) != 0)
		return 0;
	reader->saved = true;
	format = strtoul(comment + len, NULL, 10);
	if (format <= READER_FORMAT)
		return 0;
	error_usage(err, "the file has format %lu and this program reads format %d", format,
		    READER_FORMAT);
	return error_append(err, "; load it with the newer mplsds that saved it");
}

static void begin_word(struct reader *reader)
{
	if (!reader->in_word)
		reader->words[reader->count++] = reader->end;
	reader->in_word = true;
}

static void end_word(struct reader *reader)
{
	if (reader->in_word)
		*reader->end++ = '\0';
	reader->in_word = false;
}

/* @s is what follows a backslash. Returns the last byte used. \x00 is no escape. */
static const char *unescape(const char *s, char *byte)
{
	int high = s[0] == 'x' ? text_digit(s[1]) : -1;
	int low = high >= 0 ? text_digit(s[2]) : -1;

	if (low < 0 || (!high && !low)) {
		*byte = *s;
		return s;
	}
	*byte = high << 4 | low;
	return s + 2;
}

/* Adds a line's words to the command, and returns whether the next line continues it. */
static bool split(struct reader *reader, const char *s)
{
	for (; *s; s++) {
		bool escape = *s == '\\' && reader->quote != '\'';

		if (escape && !s[1 + strspn(s + 1, BLANKS)])
			return true;
		if (!reader->quote && *s <= ' ' && strchr(BLANKS, *s)) {
			end_word(reader);
			continue;
		}
		if (*s == '#' && !reader->in_word)
			break;

		begin_word(reader);
		if (escape)
			s = unescape(s + 1, reader->end++);
		else if (*s == reader->quote)
			reader->quote = 0;
		else if (!reader->quote && (*s == '"' || *s == '\''))
			reader->quote = *s;
		else
			*reader->end++ = *s;
	}
	end_word(reader);
	return false;
}

enum reader_result reader_next(struct reader *reader, struct error *err)
{
	bool continued = false;

	reader->count = 0;
	reader->end = reader->cooked;
	reader->in_word = false;
	reader->quote = 0;

	while (continued || !reader->count) {
		const char *s = reader->raw;
		const char *first;
		int got;

		if (!continued) {
			reader->line = reader->lines_read + 1;
			reader->used = 0;
		}
		got = read_line(reader, err);
		if (got < 0) {
			reader->line = reader->lines_read;
			return READER_BAD_FILE;
		}
		if (!got && !continued)
			return READER_END;
		if (!got) {
			error_usage(err, "the file ends after a backslash; is it cut short?");
			return READER_BAD_FILE;
		}

		/* On any line, since files get concatenated. */
		if (!strncmp(s, UTF8_BOM, strlen(UTF8_BOM)))
			s += strlen(UTF8_BOM);
		first = s + strspn(s, BLANKS);
		if (*first != '#' || reader->quote)
			continued = split(reader, s);
		else if (check_format(reader, first, err))
			return READER_BAD_FILE;
	}

	if (reader->quote) {
		error_usage(err, "the closing %c is missing", reader->quote);
		return READER_BAD_LINE;
	}
	return READER_COMMAND;
}
