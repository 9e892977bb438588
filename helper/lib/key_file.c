// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/key_file.h"
#include "lib/text.h"

#define MAX_SIZE 4096
#define MAX_ID ((1ULL << 48) - 1)
#define BLANKS " \t"
#define UTF8_BOM "\xef\xbb\xbf"

int key_file_parse_path(struct parser *p, const char *dir, char *path)
{
	static const struct term term = { "FILE", "a path of under 240 bytes in all, or none" };
	const char *word;
	bool relative;

	*path = '\0';
	if (parser_accept(p, "none"))
		return 0;
	word = parser_word(p, &term);
	if (!word)
		return -1;
	relative = *word != '/';
	/* A path that could not be quoted whole could not be saved. */
	if (!*word ||
	    snprintf(path, KEY_FILE_PATH_SIZE, "%s%s%s", relative ? dir : "", relative ? "/" : "",
		     word) >= KEY_FILE_PATH_SIZE ||
	    strlen(QUOTED(path)) > KEY_FILE_PATH_SIZE + 1)
		return parser_invalid(p, &term, word);
	return 0;
}

/* Returns what is wrong with the line, or NULL. */
static const char *add_key(struct key_file *file, char *line, bool *alone)
{
	size_t digits = strspn(line, "0123456789"), gap = strspn(line + digits, BLANKS);
	struct key_file_entry key = { .id = KEY_FILE_DEFAULT_ID };

	if (digits && gap) {
		key.id = strtoull(line, NULL, 10);
		line += digits + gap;
	} else {
		*alone = true;
	}
	if (*alone && file->count)
		return "has several lines; expected ID SECRET on each";
	if (file->count == KEY_FILE_MAX_KEYS)
		return "has too many keys; expected at most 4";
	if (key.id > MAX_ID)
		return "has an ID that is too large; expected at most 48 bits";
	if (strlen(line) > KEY_FILE_MAX_SECRET)
		return "has a secret that is too long; expected at most 80 bytes";
	for (unsigned int i = 0; i < file->count; i++)
		if (file->keys[i].id == key.id)
			return "has an ID twice";

	key.len = strlen(line);
	memcpy(key.secret, line, key.len);
	file->keys[file->count++] = key;
	return NULL;
}

static const char *add_keys(struct key_file *file, char *text, size_t len)
{
	const char *fault = NULL;
	bool alone = false;
	char *line, *end;

	if (len > MAX_SIZE)
		return "is too large to be one";
	if (memchr(text, 0, len))
		return "holds a NUL byte; expected text, and not UTF-16";
	text[len] = '\0';
	if (!strncmp(text, UTF8_BOM, strlen(UTF8_BOM)))
		text += strlen(UTF8_BOM);

	while (!fault && (line = strsep(&text, "\r\n"))) {
		line += strspn(line, BLANKS);
		for (end = line + strlen(line); end > line && strchr(BLANKS, end[-1]);)
			*--end = '\0';
		if (*line)
			fault = add_key(file, line, &alone);
	}
	return fault || file->count ? fault : "is empty; expected a secret, or lines of ID SECRET";
}

int key_file_read(const char *path, struct key_file *file, struct error *err)
{
	const char *fault = "is not a regular file";
	char text[MAX_SIZE + 1];
	struct stat st;
	ssize_t len;
	int fd, code;

	*file = (struct key_file){};
	if (!stat(path, &st) && !S_ISREG(st.st_mode))
		return error_usage(err, "key file %s %s", QUOTED(path), fault);

	fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	len = fd < 0 || fstat(fd, &st) ? -1 : read(fd, text, sizeof(text));
	code = errno;
	if (fd >= 0)
		close(fd);
	if (len < 0)
		return error_refused(err, code, "cannot read key file %s: %s", QUOTED(path),
				     strerror(code));

	file->exposed = st.st_mode & 0004;
	fault = add_keys(file, text, len);
	explicit_bzero(text, sizeof(text));
	return fault ? error_usage(err, "key file %s %s", QUOTED(path), fault) : 0;
}
