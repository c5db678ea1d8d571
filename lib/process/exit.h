/* SPDX-License-Identifier: MIT */
/* What becomes of an exiting thread's seats. Its blocks lose their owner by its death alone. */
#ifndef QUADPOOL_PROCESS_EXIT_H
#define QUADPOOL_PROCESS_EXIT_H

#include <stdbool.h>

/* Whether the library will hear of the exits of the threads that it enrols. */
bool quadpool_watch_exits(void);

/* For a fork, which holds the process mutex and every pool's. */

/* In the child: every other thread has departed. */
void quadpool_exit_bury_others(void);
/* Clears the seats of the threads that have departed during the fork. May drop the process mutex.
 */
void quadpool_exit_clear_departed(void);

#endif
