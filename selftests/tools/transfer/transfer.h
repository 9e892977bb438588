/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TRANSFER_H
#define TRANSFER_H

#include <stdbool.h>

/* Enter the namespace that has this short name. */
void enter(const char *netns);
void must_set(int fd, int level, int name, int value);

/* watch.c */
void watch_start(char *word);
int watches_judge(void);
int watches_finish(void);

#endif /* TRANSFER_H */
