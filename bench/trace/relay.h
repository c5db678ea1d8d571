/* SPDX-License-Identifier: MIT */
/* Threads of which only one runs at a time, each naming the next. The caller is thread 0. */
#ifndef BENCH_RELAY_H
#define BENCH_RELAY_H

#include <stdint.h>

#define RELAY_DONE UINT32_MAX

/* Does what is now due from this thread, if anything. Returns the thread that is to go on, or
 * RELAY_DONE. */
typedef uint32_t relay_leg(void *argument, uint32_t thread);

struct relay;

/* Fails the run if there cannot be so many threads. */
struct relay *relay_start(uint32_t thread_count, relay_leg *leg, void *argument);

/* Returns when a leg of thread 0 is done. Another thread that is done hands over to that one. */
void relay_run(struct relay *relay);

void relay_stop(struct relay *relay);

#endif
