/* One thread of a crowd, and what it shares with the thread that supervises. */
#ifndef TESTS_WORKER_H
#define TESTS_WORKER_H

#include "bell.h"
#include "choices.h"
#include "crowd.h"
#include "estate.h"

#include <pthread.h>
#include <stdatomic.h>

/* Not every worker has a bell, since macOS lets a process open only 256 files. */
enum { HANDS = 16, MAILBOXES = 8, BELLS = 64 };

struct held {
    char *data;
    size_t size;
    unsigned tag;
};

struct crowd {
    const struct crowd_plan *plan;
    pthread_key_t exit_key;
    pthread_mutex_t gate; /* held while workers are hired, so that they start together */
    atomic_bool stopping;
    mailbox mailboxes[MAILBOXES];
    struct estate *estate; /* NULL without subpools */
    struct bell bells[BELLS];
    struct choices choices;   /* the supervisor's */
    struct crowd_tally tally; /* of the threads that have been joined */
};

/* All but the flags belongs to the worker until it is joined. The flags are relaxed, so that they
 * hide no race in the library from ThreadSanitizer. */
struct worker {
    struct crowd *crowd;
    pthread_t thread;
    bool started;
    atomic_bool may_be_waiting, ended;
    struct choices choices;
    quadpool *pool;      /* in which it allocates */
    struct house *house; /* which is that pool or its parent; or NULL */
    void *bookkeeping;   /* if the pool is a subpool of its own */
    struct held hands[HANDS];
    size_t holding;
    const struct bell *bell; /* NULL if it submits no tickets */
    struct quadpool_ticket ticket;
    struct crowd_tally tally;
};

static inline void set_flag(atomic_bool *flag, bool value)
{
    atomic_store_explicit(flag, value, memory_order_relaxed);
}

static inline bool is_set(atomic_bool *flag)
{
    return atomic_load_explicit(flag, memory_order_relaxed);
}

/* A worker's thread. Whether it returns or is cancelled, it leaves its blocks, its ticket and its
 * subpool. */
void *worker_run(void *arg);

/* For the thread that has joined it: gives those back. */
void worker_clear_up(struct worker *worker);

#endif
