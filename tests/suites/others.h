/* The other threads and processes that a test needs. */
#ifndef TESTS_OTHERS_H
#define TESTS_OTHERS_H

#include "harness.h"

/* A thread that makes one request of the pool, and ends. */
struct waiter {
    pthread_t thread;
    quadpool *pool;
    struct quadpool_request request;
    void *block;
    int error;
    atomic_bool done;
};

/* These return once the request is in the queue, or has ended. */
void start_request(struct waiter *waiter, struct quadpool_request request);
void start_request_in(struct waiter *waiter, quadpool *subpool, struct quadpool_request request);
void start_waiter(struct waiter *waiter, size_t size, int priority); /* for ever */

/* Each of these joins the thread, and fails the test on any other outcome. */
void *expect_block(struct waiter *waiter);
void expect_error(struct waiter *waiter, int error);
void cancel_waiter(struct waiter *waiter);

/* Holds a thread, which must not have the pool's mutex, inside a signal handler, so that it does
 * not run even if it is woken. This opens, for as long as a test likes, a window that otherwise
 * lasts microseconds. Returns early if *ended, which may be NULL, comes true. One thread at a time.
 */
void freeze(pthread_t thread, const atomic_bool *ended);
void thaw(void);

/* For a thread that may have the mutex. It goes on by itself if it is not thawed soon. */
void freeze_briefly(pthread_t thread);

/* A thread that does as it is told and sleeps in between, keeping its cache and its identity. */
struct actor {
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    void (*task)(void *arg);
    void *arg;
    bool dismissed;
};

void start_actor(struct actor *actor);
void act(struct actor *actor, void (*task)(void *arg), void *arg); /* returns when it is done */
void stop_actor(struct actor *actor);

/* Runs a task on a new thread, and returns when that has exited. */
void act_once(void (*task)(void *arg), void *arg);

/* Tasks. */
void task_take(void *block_out); /* of UNIT bytes */
void task_give(void *block);
void task_expect_eperm(void *block); /* from freeing it */
void task_warm(void *unused);        /* with blocks of UNIT bytes */

/* For a forked child. Whatever the vanished threads were doing, every byte must be free or in a
 * block that can be freed. Takes the pool's max_block, as a size_t, and destroys the pool. */
void task_reclaim(void *max_block);

/* Runs a task in a forked child, and returns its wait status. */
int status_of_child(void (*task)(void *arg), void *arg);
_Noreturn void end_child(int status); /* for a task that chooses its status */

#endif
