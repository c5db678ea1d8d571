#include "others.h"

#include <sched.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static void *make_request(void *arg)
{
    struct waiter *const waiter = arg;
    waiter->block = quadpool_alloc_with(waiter->pool, &waiter->request);
    waiter->error = errno;
    waiter->done = true;
    return NULL;
}

void start_request_in(struct waiter *waiter, quadpool *subpool, struct quadpool_request request)
{
    const size_t before = stats_of(pool).waiting;
    waiter->pool = subpool;
    waiter->request = request;
    waiter->block = NULL;
    waiter->done = false;
    waiter->thread = start_thread(make_request, waiter);
    AWAIT(waiter->done || stats_of(pool).waiting > before);
}

void start_request(struct waiter *waiter, struct quadpool_request request)
{
    start_request_in(waiter, pool, request);
}

void start_waiter(struct waiter *waiter, size_t size, int priority)
{
    start_request(waiter, (struct quadpool_request){
                              .size = size, .priority = priority, .timeout_ns = QUADPOOL_FOREVER});
}

void *expect_block(struct waiter *waiter)
{
    AWAIT(waiter->done);
    join_thread(waiter->thread);
    REQUIRE_MSG(waiter->block, "the waiter failed with errno %d", waiter->error);
    REQUIRE(quadpool_usable_size(pool, waiter->block) >= waiter->request.size);
    return waiter->block;
}

void expect_error(struct waiter *waiter, int error)
{
    AWAIT(waiter->done);
    join_thread(waiter->thread);
    errno = waiter->error;
    assert_errno(!waiter->block, error, __FILE__, __LINE__);
}

void cancel_waiter(struct waiter *waiter)
{
    REQUIRE_MSG(!waiter->done, "the request should still be waiting");
    REQUIRE(pthread_cancel(waiter->thread) == 0);
    REQUIRE(join_thread(waiter->thread) == PTHREAD_CANCELED);
}

static atomic_bool freezing, frozen, was_frozen, briefly;

static void stay_frozen(int number)
{
    (void)number;
    const int error = errno;
    const int64_t until = briefly ? now_ns() + QUADPOOL_MSEC(20) : INT64_MAX;
    frozen = true;
    was_frozen = true;
    while (freezing && now_ns() < until)
        sched_yield();
    frozen = false;
    errno = error;
}

void freeze(pthread_t thread, const atomic_bool *ended)
{
    struct sigaction action = {.sa_handler = stay_frozen};
    REQUIRE(sigemptyset(&action.sa_mask) == 0 && sigaction(SIGUSR2, &action, NULL) == 0);
    was_frozen = false;
    freezing = true;
    pthread_kill(thread, SIGUSR2);
    AWAIT(was_frozen || (ended && *ended));
}

void freeze_briefly(pthread_t thread)
{
    briefly = true;
    freeze(thread, NULL);
    briefly = false;
}

void thaw(void)
{
    freezing = false;
    AWAIT(!frozen);
}

static void *obey(void *arg)
{
    struct actor *const actor = arg;
    pthread_mutex_lock(&actor->mutex);
    while (!actor->dismissed) {
        if (actor->task) {
            actor->task(actor->arg);
            actor->task = NULL;
            pthread_cond_signal(&actor->changed);
        }
        pthread_cond_wait(&actor->changed, &actor->mutex);
    }
    pthread_mutex_unlock(&actor->mutex);
    return NULL;
}

void start_actor(struct actor *actor)
{
    actor->task = NULL;
    actor->dismissed = false;
    REQUIRE(pthread_mutex_init(&actor->mutex, NULL) == 0);
    REQUIRE(pthread_cond_init(&actor->changed, NULL) == 0);
    actor->thread = start_thread(obey, actor);
}

void act(struct actor *actor, void (*task)(void *arg), void *arg)
{
    pthread_mutex_lock(&actor->mutex);
    actor->task = task;
    actor->arg = arg;
    pthread_cond_signal(&actor->changed);
    while (actor->task)
        pthread_cond_wait(&actor->changed, &actor->mutex);
    pthread_mutex_unlock(&actor->mutex);
}

void stop_actor(struct actor *actor)
{
    pthread_mutex_lock(&actor->mutex);
    actor->dismissed = true;
    pthread_cond_signal(&actor->changed);
    pthread_mutex_unlock(&actor->mutex);
    join_thread(actor->thread);
    pthread_cond_destroy(&actor->changed);
    pthread_mutex_destroy(&actor->mutex);
}

void act_once(void (*task)(void *arg), void *arg)
{
    struct actor actor;
    start_actor(&actor);
    act(&actor, task, arg);
    stop_actor(&actor);
}

void task_take(void *block_out)
{
    *(void **)block_out = take(UNIT);
}

void task_give(void *block)
{
    give(block);
}

void task_expect_eperm(void *block)
{
    ASSERT_ERRNO(quadpool_free(pool, block) == -1, EPERM);
}

void task_warm(void *unused)
{
    (void)unused;
    warm_cache(UNIT);
}

struct census {
    void *live[4096];
    size_t count;
};

static int note_live_block(const struct quadpool_block *block, void *arg)
{
    struct census *const census = arg;
    if (block->live) {
        REQUIRE(census->count < COUNT(census->live));
        census->live[census->count++] = block->data;
    }
    return 0;
}

void task_reclaim(void *max_block)
{
    static struct census census;
    require_intact(pool);
    REQUIRE(stats_of(pool).waiting == 0);
    REQUIRE(quadpool_walk(pool, note_live_block, &census) == 0);
    REQUIRE_MSG(stats_of(pool).blocks == census.count, "stats count %zu blocks, walk finds %zu",
                stats_of(pool).blocks, census.count);
    for (size_t i = 0; i < census.count; i++)
        give(census.live[i]);
    REQUIRE(quadpool_drain(pool, QUADPOOL_NOWAIT) == 0);
    require_all_free(pool, *(size_t *)max_block);
    destroy_pool();
}

/* exit lets coverage counts be written. A sanitizer would look for the parent's threads there. */
void end_child(int status)
{
    if (needs_no_sanitizer())
        _exit(status);
    exit(status);
}

int status_of_child(void (*task)(void *arg), void *arg)
{
    const pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        signal(SIGALRM, SIG_DFL);
        alarm(60); /* turns a deadlock into a status */
        task(arg);
        end_child(EXIT_SUCCESS);
    }
    int status;
    REQUIRE(waitpid(child, &status, 0) == child);
    return status;
}
