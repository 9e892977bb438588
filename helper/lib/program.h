/* SPDX-License-Identifier: GPL-2.0 */
/* What both programs start with. */
#ifndef MPLSDS_LIB_PROGRAM_H
#define MPLSDS_LIB_PROGRAM_H

#include <fcntl.h>
#include <unistd.h>

#define PROGRAM_VERSION "0.1"

enum {
	STATUS_OK,
	STATUS_USAGE,
	STATUS_REFUSED,
};

/* A socket must not take the number of a closed standard output, and swallow what is printed. */
static inline void program_init(void)
{
	int fd;

	do {
		fd = open("/dev/null", O_RDONLY);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

#endif /* MPLSDS_LIB_PROGRAM_H */
