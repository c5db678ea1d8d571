/* SPDX-License-Identifier: MIT */
/* Gives a forked child a sound copy of every pool. */
#ifndef QUADPOOL_PROCESS_FORK_H
#define QUADPOOL_PROCESS_FORK_H

#include <stdbool.h>

/* Whether the library will hear of forks. */
bool quadpool_watch_forks(void);

#endif
