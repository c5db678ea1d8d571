/* SPDX-License-Identifier: MIT */
/* What becomes of an exiting thread's caches and blocks. */
#ifndef QUADPOOL_PROCESS_EXIT_H
#define QUADPOOL_PROCESS_EXIT_H

#include <stdbool.h>

/* Whether the library will hear of the exits of the threads that it enrols. */
bool quadpool_watch_exits(void);

#endif
