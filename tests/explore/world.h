/* The state of the explored system: threads, mutexes, the clock, and the memory of the pools.
 * All of it is saved, restored and hashed as bytes, so a field is cleared once it has no meaning.
 */
#ifndef EXPLORE_WORLD_H
#define EXPLORE_WORLD_H

#include "scenario.h"
#include "stale.h"
#include "store_buffer.h"

enum { NOBODY = MAX_THREADS, NO_POOL = MAX_POOLS };

/* Mutexes are numbered as their pools are. */
enum { PROCESS_MUTEX = MAX_POOLS, MUTEXES };

enum action {
    ACT_BEGIN, /* the thread is between calls */
    ACT_LOAD,
    ACT_STORE,
    ACT_EXCHANGE,
    ACT_ADD,
    ACT_REPLACE, /* the upper half of the value by the lower */
    ACT_COMPILER_FENCE,
    ACT_BARRIER,
    ACT_LOCK,
    ACT_UNLOCK,
    ACT_PROCEED, /* it has just unlocked */
    ACT_SIGNAL,
    ACT_WAIT,
    ACT_WAKE, /* it sleeps, and has to take the mutex again */
    ACT_NOW,
    ACT_YIELD,
    ACT_RETURN
};

/* What a thread does next. */
struct pending {
    enum action action;
    unsigned order;
    unsigned mutex;
    unsigned size;
    uintptr_t address; /* of an atomic object or a condition variable */
    uint64_t value;    /* to store; a deadline; a call's result; and then the answer */
    const char *site;
};

/* A thread's copy of the library's thread-local state. */
struct thread_locals {
    uint64_t number;
    uint64_t serial, alloc_serial;
    void *seat, *cache;
    uint64_t reclaiming; /* a whole word, since padding would be hashed */
};

/* A ticket is queued from the hold in which that happens, until that in which it is ended. */
enum ticket_state { TICKET_NONE, TICKET_QUEUED, TICKET_WOKEN };

struct thread {
    const struct op *op; /* under way, or next */
    char *stack_pointer; /* NULL between calls */
    struct pending request;
    struct thread_locals locals;
    uintptr_t cond;  /* its condition variable, while it has one */
    int64_t horizon; /* until when the passing of time can matter to it */
    int error;       /* its errno */
    void *watched;   /* the value for the library's hook when it exits, or NULL */
    uint8_t ticket;  /* its state */
    bool ending;     /* it has begun to collect or withdraw that */
    void *set[MAX_SET];
    bool signalled;
    bool cancelled;
    bool stirred; /* another thread has moved since this one, in destroy, last locked */
};

enum pool_life { POOL_UNBORN, POOL_ALIVE, POOL_UNLOCKABLE, POOL_UNMAPPED };

struct world {
    struct thread threads[MAX_THREADS];
    int64_t now;
    unsigned holder[MUTEXES];
    enum pool_life life[MAX_POOLS];
    bool deallocated[MAX_MEMBERS];           /* a subpool's bookkeeping */
    _Atomic unsigned evictable[MAX_MEMBERS]; /* see reclaimer.h */
    unsigned flags_raised;
    unsigned spurious_left;
    bool outwaited; /* the wait in place of a barrier is over, and no later one waits again */
};

/* What stays the same throughout a search. */
struct stage {
    const struct scenario *scenario;
    enum variant variant;
    unsigned spurious; /* wake-ups in one schedule, at most */
    size_t unit;       /* min_block */
    unsigned threads;
    unsigned pools;
    quadpool *pool[MAX_POOLS];
    char *memory[MAX_POOLS];
    unsigned members;
    quadpool *member[MAX_MEMBERS];
    bool has_limits; /* there is a subpool, or some script sets a limit or a reclaimer */
    bool has_reclaimers;
    void (*exit_hook)(void *value);
};

extern struct world world;
extern struct store_buffer buffers[MAX_THREADS];
extern struct stale_values stale_values[MAX_THREADS];
extern struct stage stage;

/* Starts afresh with the stage's scenario: new pools, and every thread before its first call. */
void world_create(void);

/* Zeroed memory for the pool that is being created. */
void *world_map(size_t size, size_t alignment);
/* Memory for the subpool that is being created. It is not zeroed. */
void *world_allocate(size_t size);
/* The pool whose bookkeeping or blocks hold an address, or NO_POOL. A subpool's is its root's. */
unsigned world_pool_at(uintptr_t address);
/* The subpool whose bookkeeping holds an address, or NO_MEMBER. */
unsigned world_subpool_at(uintptr_t address);
bool world_is_destroyed(uintptr_t address);
/* The thread on whose stack an address lies, or NOBODY. */
unsigned world_thread_at(uintptr_t address);
char *world_stack_top(unsigned thread);
/* While set, any access to a destroyed pool faults. */
void world_guard_destroyed(bool guarded);

/* What an object will hold once every buffered store has landed. */
uint64_t world_newest(uintptr_t address, size_t size);
/* The same for a range of whole objects. */
void world_copy_newest(void *copy, uintptr_t address, size_t size);

/* A snapshot is a multiple of 16 bytes long. Saving returns that length. */
enum { SNAPSHOT_LIMIT = 32 * 1024 };
size_t world_save(char *snapshot);
void world_restore(const char *snapshot);

static inline bool has_thread(unsigned threads, unsigned thread)
{
    return (threads >> thread & 1) != 0;
}

static inline char thread_name(unsigned thread)
{
    return (char)('A' + thread);
}

#endif
