/* A pool's first use is held at each of its steps in turn, while another thread forks or uses the
 * pool too. Check forks for each round, so each finds the pools unused. */
#include "config.h"

#include "run_suite.h"
#include "zephyr_steps.h"

#include <quadpool/zephyr.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STEPS = 12 }; /* more than a first use has */

K_MEM_POOL_DEFINE(current_pool, 16, 16, 4, 4);

struct caller {
    int (*alloc)(struct k_mem_pool *pool, struct k_mem_block *block);
    struct k_mem_pool *pool;
    int hold_at; /* a step, from 1; or 0 */
    pthread_t thread;
    struct k_mem_block block;
    int result;
    atomic_bool done;
};

static _Thread_local int steps_left;
static _Thread_local quadpool *walking;
static quadpool *_Atomic held_walk;
static atomic_bool held, resumed, forking, contended;

/* ---- Steps ---- */

/* A fork waits for a walk to end, so there the thread can be held only until the fork starts. */
static void step(void)
{
    if (--steps_left != 0)
        return;
    held_walk = walking;
    held = true;
    while (!resumed && !(walking && forking))
        sched_yield();
}

quadpool *stepped_create(const struct quadpool_config *config)
{
    step();
    quadpool *const pool = (quadpool_create)(config);
    step();
    return pool;
}

void *stepped_alloc_with(quadpool *pool, const struct quadpool_request *request)
{
    step();
    if (pool == held_walk)
        contended = true;
    void *const block = (quadpool_alloc_with)(pool, request);
    step();
    return block;
}

int stepped_walk(quadpool *pool, int (*visit)(const struct quadpool_block *block, void *arg),
                 void *arg)
{
    walking = pool;
    const int result = (quadpool_walk)(pool, visit, arg);
    walking = NULL;
    step();
    return result;
}

int stepped_trylock(pthread_mutex_t *mutex)
{
    step();
    const int error = (pthread_mutex_trylock)(mutex);
    if (error != 0)
        contended = true;
    step();
    return error;
}

int stepped_lock(pthread_mutex_t *mutex)
{
    return stepped_trylock(mutex) == 0 ? 0 : (pthread_mutex_lock)(mutex);
}

int stepped_unlock(pthread_mutex_t *mutex)
{
    step();
    const int error = (pthread_mutex_unlock)(mutex);
    step();
    return error;
}

/* ---- Callers ---- */

static int current_alloc(struct k_mem_pool *pool, struct k_mem_block *block)
{
    return k_mem_pool_alloc(pool, block, 16, K_NO_WAIT);
}

static void *call(void *arg)
{
    struct caller *const caller = arg;

    steps_left = caller->hold_at;
    caller->result = caller->alloc(caller->pool, &caller->block);
    caller->done = true;
    /* A sanitizer's own locks, which an exit takes, are not safe from a fork. */
    while (!resumed)
        sched_yield();
    return NULL;
}

static void start(struct caller *caller, const atomic_bool *stuck)
{
    ck_assert_int_eq(pthread_create(&caller->thread, NULL, call, caller), 0);
    while (!caller->done && !*stuck)
        sched_yield();
}

static void start_and_hold(struct caller *caller)
{
    start(caller, &held);
    ck_assert_msg(held || caller->hold_at > 1, "the first use has no steps");
    ck_assert_msg(!held || caller->hold_at < STEPS, "the first use has more steps");
}

static void finish(const struct caller *caller)
{
    resumed = true;
    ck_assert_int_eq(pthread_join(caller->thread, NULL), 0);
    ck_assert_int_eq(caller->result, 0);
}

/* ---- Tests ---- */

static struct k_mem_pool *const pools[] = {&current_pool, &released_pool};

static void note_fork(void)
{
    forking = true;
}

static bool child_can_use(struct k_mem_pool *pool)
{
    struct k_mem_block a, b;

    signal(SIGALRM, SIG_DFL);
    alarm(20); /* turns a hang into a failure */
    return current_alloc(pool, &a) == 0 && released_alloc(pool, &b) == 0 && a.data != b.data &&
           a.id.pool == 1 && released_free(&a) == 0 && k_mem_pool_free(&b) == 0;
}

START_TEST(a_child_can_use_the_pool)
{
    struct caller first = {
        .alloc = current_alloc, .pool = pools[_i / STEPS], .hold_at = _i % STEPS + 1};
    int status;

    ck_assert_int_eq(pthread_atfork(note_fork, NULL, NULL), 0);
    start_and_hold(&first);

    const pid_t child = fork();

    if (child == 0)
        _exit(child_can_use(first.pool) ? EXIT_SUCCESS : EXIT_FAILURE);
    finish(&first);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
    ck_assert_int_eq(k_mem_pool_free(&first.block), 0);
}
END_TEST

START_TEST(rivals_share_one_pool)
{
    const int mix = _i / STEPS;
    struct caller first = {.alloc = mix == 1 ? released_alloc : current_alloc,
                           .pool = pools[mix % 2],
                           .hold_at = _i % STEPS + 1};
    struct caller rival = {.alloc = mix == 2 ? released_alloc : current_alloc, .pool = first.pool};

    start_and_hold(&first);
    start(&rival, &contended);
    finish(&first);
    finish(&rival);
    ck_assert_ptr_ne(first.block.data, rival.block.data);
    ck_assert_uint_eq(first.block.id.pool, 1);
    ck_assert_uint_eq(rival.block.id.pool, 1);
    ck_assert_int_eq(released_free(&first.block), 0);
    ck_assert_int_eq(k_mem_pool_free(&rival.block), 0);

    /* The loser has used up no number. */
    ck_assert_int_eq(current_alloc(pools[1 - mix % 2], &first.block), 0);
    ck_assert_uint_eq(first.block.id.pool, 2);
}
END_TEST

int main(void)
{
    TCase *const cases = tcase_create("first use");

    tcase_add_loop_test(cases, a_child_can_use_the_pool, 0, 2 * STEPS);
    tcase_add_loop_test(cases, rivals_share_one_pool, 0, 3 * STEPS);
    return run_suite("zephyr", cases);
}
