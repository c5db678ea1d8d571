/* The system as the explored library sees it: lib/os/os.h, lib/os/checker.h and the atomics.
 * Whatever another thread could notice becomes a request, which the scheduler carries out in its
 * own time.
 */
#include "base/assertions.h"
#include "base/costs.h"
#include "os/checker.h"
#include "os/os.h"

#include "report.h"
#include "thread.h"

#include <stdatomic.h>
#include <string.h>

/* ---- Atomics ---------------------------------------------------------------------- */

static uint64_t ask_access(enum action action, uintptr_t address, size_t size, uint64_t value,
                           memory_order order, const char *site)
{
    return thread_ask(&(struct pending){.action = action,
                                        .order = order,
                                        .size = (unsigned)size,
                                        .address = address,
                                        .value = value,
                                        .site = site});
}

uint64_t explored_load(uintptr_t address, size_t size, memory_order order, const char *site)
{
    if (thread_self() == NULL)
        return memory_read(address, size);
    return ask_access(ACT_LOAD, address, size, 0, order, site);
}

void explored_store(uintptr_t address, size_t size, uint64_t value, memory_order order,
                    const char *site)
{
    if (thread_self() == NULL)
        memory_write(address, size, value);
    else
        ask_access(ACT_STORE, address, size, value, order, site);
}

uint64_t explored_exchange(uintptr_t address, size_t size, uint64_t value, const char *site)
{
    return ask_access(ACT_EXCHANGE, address, size, value, memory_order_seq_cst, site);
}

void explored_compiler_fence(void)
{
    thread_ask(&(struct pending){.action = ACT_COMPILER_FENCE});
}

uint64_t explored_add(uintptr_t address, size_t size, uint64_t value, const char *site)
{
    return ask_access(ACT_ADD, address, size, value, memory_order_seq_cst, site);
}

bool explored_replace(uintptr_t address, size_t size, uint32_t old, uint32_t value,
                      const char *site)
{
    return ask_access(ACT_REPLACE, address, size, (uint64_t)old << 32 | value, memory_order_seq_cst,
                      site) == old;
}

bool quadpool_os_has_barrier(void)
{
    return (stage.variant & FENCED) == 0;
}

bool quadpool_os_barrier(void)
{
    if (!quadpool_os_has_barrier())
        violation("barrier: it is called on a system that has none");
    if (stage.variant == EXACT_SANDBOXED)
        return false;
    thread_ask(&(struct pending){.action = ACT_BARRIER});
    return true;
}

void quadpool_os_outwait_stores(int64_t time)
{
    (void)time;
    if (!world.outwaited)
        thread_ask(&(struct pending){.action = ACT_BARRIER});
    world.outwaited = true;
}

/* ---- Mutexes ---------------------------------------------------------------------- */

static unsigned number_of(const struct os_mutex *mutex)
{
    return world_pool_at((uintptr_t)mutex);
}

static void ask_mutex(enum action action, unsigned mutex)
{
    if (thread_self() != NULL)
        thread_ask(&(struct pending){.action = action, .mutex = mutex});
}

bool quadpool_os_mutex_init(struct os_mutex *mutex)
{
    return number_of(mutex) != NO_POOL;
}

void quadpool_os_mutex_destroy(struct os_mutex *mutex)
{
    if (world.holder[number_of(mutex)] != NOBODY)
        violation("destroyed-pool: its mutex is destroyed while it is held");
    world.life[number_of(mutex)] = POOL_UNLOCKABLE;
}

/* The result only feeds a counter. */
bool quadpool_os_lock(struct os_mutex *mutex)
{
    ask_mutex(ACT_LOCK, number_of(mutex));
    return false;
}

void quadpool_os_unlock(struct os_mutex *mutex)
{
    ask_mutex(ACT_UNLOCK, number_of(mutex));
}

/* The pools are made before any thread runs. */
bool quadpool_os_holds(const struct os_mutex *mutex)
{
    const struct thread *const self = thread_self();

    return self == NULL || world.holder[number_of(mutex)] == (unsigned)(self - world.threads);
}

void quadpool_os_lock_process(void)
{
    ask_mutex(ACT_LOCK, PROCESS_MUTEX);
}

void quadpool_os_unlock_process(void)
{
    ask_mutex(ACT_UNLOCK, PROCESS_MUTEX);
}

void quadpool_os_reset_process_mutex(void)
{
    give_up("a fork is not modelled");
}

/* ---- Time and condition variables ------------------------------------------------- */

int64_t quadpool_os_now(void)
{
    return (int64_t)thread_ask(&(struct pending){.action = ACT_NOW});
}

void quadpool_os_cond_init(struct os_cond *cond)
{
    thread_self()->cond = (uintptr_t)cond;
    thread_self()->horizon = world.now + TICK;
}

void quadpool_os_cond_destroy(struct os_cond *cond)
{
    if (thread_self()->cond != (uintptr_t)cond)
        violation("wait-queue: a thread destroys a condition variable that is not its own");
    thread_self()->cond = 0;
    thread_self()->horizon = 0;
}

void quadpool_os_signal(struct os_cond *cond)
{
    thread_ask(&(struct pending){.action = ACT_SIGNAL, .address = (uintptr_t)cond});
}

void quadpool_os_wait(struct os_cond *cond, struct os_mutex *mutex, int64_t deadline,
                      void (*cancelled)(void *arg), void *arg)
{
    thread_ask(&(struct pending){.action = ACT_WAIT,
                                 .mutex = number_of(mutex),
                                 .address = (uintptr_t)cond,
                                 .value = (uint64_t)deadline});
    if (thread_self()->cancelled) {
        cancelled(arg);
        thread_return(0);
    }
}

void quadpool_os_yield(void)
{
    thread_ask(&(struct pending){.action = ACT_YIELD});
}

/* A thread is cancelled only while it sleeps, so there is nothing to defer. */
int quadpool_os_defer_cancellation(void)
{
    return 0;
}

void quadpool_os_restore_cancellation(int state)
{
    (void)state;
}

/* ---- Memory ----------------------------------------------------------------------- */

size_t quadpool_os_page_size(void)
{
    return stage.unit * (stage.scenario->page != 0 ? stage.scenario->page : 1024);
}

void *quadpool_os_map(size_t size, size_t alignment)
{
    return world_map(size, alignment);
}

void quadpool_os_unmap(void *memory, size_t size)
{
    const unsigned pool = world_pool_at((uintptr_t)memory);

    (void)size;
    if (memory == stage.pool[pool])
        world.life[pool] = POOL_UNMAPPED;
}

void *quadpool_os_allocate(size_t size, size_t alignment)
{
    (void)alignment;
    return world_allocate(size);
}

void quadpool_os_deallocate(void *memory)
{
    const unsigned member = world_subpool_at((uintptr_t)memory);

    if (member == NO_MEMBER || memory != stage.member[member] || world.deallocated[member])
        violation("destroyed-pool: what is deallocated is no subpool, or is so twice");
    world.deallocated[member] = true;
}

/* Every byte of the range is at stake, whatever the page. Another thread may move first. */
bool quadpool_os_discard(void *memory, size_t size)
{
    memset(memory, 0, size);
    return true;
}

void quadpool_os_scrub(void *memory, size_t size)
{
    memset(memory, 0, size);
}

/* ---- The process ------------------------------------------------------------------ */

void quadpool_os_once(void (*function)(void))
{
    static bool done;

    if (!done)
        function();
    done = true;
}

bool quadpool_os_watch_forks(void (*prepare)(void), void (*parent)(void), void (*child)(void))
{
    (void)prepare, (void)parent, (void)child;
    return true;
}

bool quadpool_os_watch_exits(void (*hook)(void *value))
{
    stage.exit_hook = hook;
    return true;
}

bool quadpool_os_watch_this_thread(void *value)
{
    thread_self()->watched = value;
    return true;
}

void *quadpool_os_watched_value(void)
{
    return thread_self()->watched;
}

bool quadpool_os_keeps_thread_locals(void)
{
    return true;
}

void quadpool_os_abort(const char *call, const void *pointer, const char *fault)
{
    violation("%s(%p) aborts: %s", call, pointer, fault);
}

void quadpool_assertion_failed(const char *file, int line, const char *condition)
{
    violation("assertion: %s fails at %s:%d", condition, strrchr(file, '/') + 1, line);
}

/* Always zero, or a count left in a register would keep equal states apart. */
struct costs *quadpool_costs(void)
{
    static struct costs costs;

    costs = (struct costs){0};
    return &costs;
}

/* ---- No memory checker is watching ------------------------------------------------ */

bool quadpool_checker_allows_caches(bool asked_for, size_t min_block)
{
    (void)asked_for, (void)min_block;
    return true;
}

/* NOLINTBEGIN(readability-non-const-parameter): the library declares these. */
char *quadpool_checker_provide(struct checker *checker, size_t capacity, size_t alignment)
{
    (void)checker, (void)capacity, (void)alignment;
    return NULL;
}

void quadpool_checker_attach(struct checker *checker, char *memory, size_t capacity, bool cached)
{
    (void)checker, (void)memory, (void)capacity, (void)cached;
}

void quadpool_checker_detach(struct checker *checker, char *memory)
{
    (void)checker, (void)memory;
}

void quadpool_checker_cover(struct checker *checker, char *memory, size_t end)
{
    (void)checker, (void)memory, (void)end;
}

void quadpool_checker_allocated(const struct checker *checker, char *block, size_t size)
{
    (void)checker, (void)block, (void)size;
}

void quadpool_checker_resized(const struct checker *checker, char *block, size_t size,
                              size_t new_size)
{
    (void)checker, (void)block, (void)size, (void)new_size;
}

void quadpool_checker_rebounded(const struct checker *checker, char *block, size_t size,
                                char *new_block, size_t new_size)
{
    (void)checker, (void)block, (void)size, (void)new_block, (void)new_size;
}

void quadpool_checker_freed(const struct checker *checker, char *block, size_t size)
{
    (void)checker, (void)block, (void)size;
}
/* NOLINTEND(readability-non-const-parameter) */
