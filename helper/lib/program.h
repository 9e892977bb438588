/* SPDX-License-Identifier: GPL-2.0 */
/* What both programs start with. */
#ifndef MPLSDS_LIB_PROGRAM_H
#define MPLSDS_LIB_PROGRAM_H

#include <fcntl.h>
#include <stdint.h>
#include <sys/random.h>
#include <time.h>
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

/* Milliseconds, for a &struct clock. */
static inline uint64_t program_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* Differs at each start. Not for keys. */
static inline uint64_t program_seed(void)
{
	uint64_t seed = program_now();

	if (getrandom(&seed, sizeof(seed), GRND_INSECURE) < 0)
		seed ^= (uint64_t)getpid() << 32;
	return seed;
}

#endif /* MPLSDS_LIB_PROGRAM_H */
