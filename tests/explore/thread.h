/* Running the library's code: one fiber for each call under way. */
#ifndef EXPLORE_THREAD_H
#define EXPLORE_THREAD_H

#include "world.h"

/* Runs a thread, given the answer to its request, until it has made another. Between calls, that
 * starts the next call of its script. */
void thread_run(unsigned thread, uint64_t answer);
/* After a violation has cut a run short. */
void thread_abandon(void);
/* Clears what lies below the thread's stack pointer. */
void thread_wipe(unsigned thread);

/* These are for the running thread. It is NULL while the pools are being created. */
struct thread *thread_self(void);
uint64_t thread_ask(const struct pending *request);
_Noreturn void thread_return(uint64_t result);

#endif
