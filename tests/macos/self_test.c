/* Each thing that the model claims to do really happens. Linked with the static library. */
#include "config.h"

#include "macos/model.h"
#include "support/os.h"
#include "support/require.h"

#include <errno.h>
#include <limits.h>
#include <quadpool.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Only the library's own calls are to tell the model that a thread has thread-locals. */
#undef pthread_setspecific

/* ---- Constructors ---- */

static bool constructed, library_came_later;

__attribute__((constructor)) static void construct(void)
{
    constructed = true;
}

/* Takes the place of libc's, to see when the library's constructor calls it. ThreadSanitizer
 * calls it too, before it is ready to watch anything. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved */
MODEL_UNWATCHED int pthread_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void))
{
    (void)prepare, (void)parent, (void)child;
    library_came_later = constructed;
    return 0;
}

/* ---- Thread-locals ---- */

/* Sanitizers take their own leave of a thread in the last round. */
enum { ROUNDS = _POSIX_THREAD_DESTRUCTOR_ITERATIONS - 1 };

static pthread_key_t key;
static unsigned rounds;
static unsigned char state_in_life[sizeof quadpool_this_thread];

static bool thread_locals_are_zero(void)
{
    const unsigned char *const bytes = (const unsigned char *)&quadpool_this_thread;
    for (size_t i = 0; i < sizeof quadpool_this_thread; i++)
        if (bytes[i] != 0)
            return false;
    return true;
}

static void look_and_touch(void *value)
{
    REQUIRE_MSG(thread_locals_are_zero(), "the thread-locals outlived round %u", rounds);
    memcpy(&quadpool_this_thread, state_in_life, sizeof state_in_life);
    if (++rounds < ROUNDS)
        REQUIRE(pthread_setspecific(key, value) == 0);
}

static void *use_and_exit(void *pool)
{
    void *const block = quadpool_alloc(pool, 1, QUADPOOL_NOWAIT);
    REQUIRE(block && quadpool_free(pool, block) == 0 && !thread_locals_are_zero());
    memcpy(state_in_life, &quadpool_this_thread, sizeof state_in_life);
    REQUIRE(pthread_setspecific(key, &key) == 0);
    return NULL;
}

/* The key is older than the library's, so only the model can have acted before its destructor. */
static void thread_locals_are_zeroed_before_each_round(void)
{
    REQUIRE(pthread_key_create(&key, look_and_touch) == 0);
    quadpool *const pool =
        quadpool_create(&(struct quadpool_config){.capacity = KIB, .flags = QUADPOOL_OWNED});
    REQUIRE(pool);
    join_thread(start_thread(use_and_exit, pool));
    REQUIRE(rounds == ROUNDS);
    quadpool_destroy(pool);
}

/* ---- Waits ---- */

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t cond;
static atomic_bool waiting;
static bool timed_out, cleanup_had_mutex;

static void *wait_with_cancellation_pending(void *unused)
{
    const int64_t start = now_ns();
    const struct timespec span = {.tv_nsec = 2000000};
    REQUIRE(pthread_cancel(pthread_self()) == 0 && pthread_mutex_lock(&mutex) == 0);
    while (pthread_cond_timedwait_relative_np(&cond, &mutex, &span) != ETIMEDOUT)
        continue;
    timed_out = now_ns() - start >= span.tv_nsec;
    pthread_mutex_unlock(&mutex);
    pthread_testcancel();
    return unused;
}

static void the_relative_wait_is_no_cancellation_point(void)
{
    REQUIRE(join_thread(start_thread(wait_with_cancellation_pending, NULL)) == PTHREAD_CANCELED);
    REQUIRE(timed_out);
}

static void look_and_unlock(void *unused)
{
    (void)unused;
    cleanup_had_mutex = pthread_mutex_trylock(&mutex) == EBUSY;
    pthread_mutex_unlock(&mutex);
}

static void just_unlock(void *unused)
{
    (void)unused;
    pthread_mutex_unlock(&mutex);
}

static void (*cleanup)(void *unused);

static void *wait_until_cancelled(void *unused)
{
    pthread_mutex_lock(&mutex);
    waiting = true;
    pthread_cleanup_push(cleanup, NULL);
    while (waiting)
        pthread_cond_wait(&cond, &mutex);
    pthread_cleanup_pop(1);
    return unused;
}

static void cancel_a_waiter(bool signalled, void (*its_cleanup)(void *unused))
{
    waiting = false;
    cleanup = its_cleanup;
    const pthread_t waiter = start_thread(wait_until_cancelled, NULL);
    while (!waiting)
        doze();
    pthread_mutex_lock(&mutex);
    if (signalled)
        pthread_cond_signal(&cond);
    REQUIRE(pthread_cancel(waiter) == 0);
    pthread_mutex_unlock(&mutex);
    REQUIRE(join_thread(waiter) == PTHREAD_CANCELED);
}

static void a_signal_costs_a_cancelled_waiter_its_mutex(void)
{
    cancel_a_waiter(false, look_and_unlock);
    REQUIRE(cleanup_had_mutex);
    cancel_a_waiter(true, look_and_unlock);
    REQUIRE(!cleanup_had_mutex);
}

static void a_cleanup_that_does_not_notice_aborts(void)
{
    const pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        cancel_a_waiter(true, just_unlock);
        _exit(EXIT_SUCCESS);
    }
    int status;
    REQUIRE(waitpid(child, &status, 0) == child);
    REQUIRE(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
}

/* ---- Clocks and pages ---- */

static int64_t read_clock(clockid_t clock)
{
    struct timespec now;
    REQUIRE(clock_gettime(clock, &now) == 0);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static void only_the_uptime_is_the_clock_of_the_waits(void)
{
    const int64_t before = now_ns();
    const int64_t uptime = read_clock(CLOCK_UPTIME_RAW);
    REQUIRE(before <= uptime && uptime <= now_ns());

    const int64_t monotonic = read_clock(CLOCK_MONOTONIC);
    REQUIRE(monotonic % 1000 == 0 && monotonic - uptime > (MODEL_SECONDS_ASLEEP - 1) * SECOND);
}

static void advice_frees_no_page(int advice)
{
    const size_t size = page_size();
    char *const page = map_memory(size, size, PROT_READ | PROT_WRITE);
    *page = 1;
    REQUIRE(madvise(page, size, advice) == 0);
    REQUIRE(resident_bytes(page, size) == size && *page == 1);
}

int main(void)
{
    alarm(60); /* turns a hang into a failure */
    REQUIRE(library_came_later);
    REQUIRE(pthread_cond_init(&cond, NULL) == 0);
    a_cleanup_that_does_not_notice_aborts();
    a_signal_costs_a_cancelled_waiter_its_mutex();
    the_relative_wait_is_no_cancellation_point();
    thread_locals_are_zeroed_before_each_round();
    only_the_uptime_is_the_clock_of_the_waits();
    advice_frees_no_page(MADV_FREE);
    advice_frees_no_page(MADV_DONTNEED);
    return EXIT_SUCCESS;
}
