/* Making room before a request is refused or waits. */
#include "tenants.h"

/* Slots that may be evicted, one at a call. */
struct store {
    quadpool *pool;
    char *blocks[SLOTS];
    atomic_size_t evictable;
    atomic_uint calls;
    _Atomic int64_t timeout_ns;
    atomic_size_t wanted;
    void (*meanwhile)(struct store *store);
};

static bool evict_one(quadpool *subpool, size_t wanted, int64_t timeout_ns, void *arg)
{
    struct store *const store = arg;
    int state;

    REQUIRE(pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state) == 0);
    REQUIRE(state == PTHREAD_CANCEL_DISABLE && subpool == store->pool);
    store->timeout_ns = timeout_ns;
    store->wanted = wanted;
    void (*const meanwhile)(struct store *) = store->meanwhile;
    store->calls++;
    if (meanwhile)
        meanwhile(store);
    errno = EIO;
    if (store->evictable == 0)
        return false;
    give_to(subpool, store->blocks[--store->evictable]);
    return true;
}

/* Fills the pool. */
static void open_store(struct store *store, quadpool *subpool, size_t evictable)
{
    *store = (struct store){.pool = subpool, .evictable = evictable};
    REQUIRE(fill_up(subpool, store->blocks) >= evictable);
    quadpool_set_reclaimer(subpool, evict_one, store);
}

static struct store store;

static void open_limited_store(unsigned flags, size_t evictable)
{
    open_pool(CAPACITY, flags);
    set_limit(pool, 16);
    open_store(&store, pool, evictable);
    quadpool_reset_stats(pool);
}

TEST(every_call_that_allocates_evicts_just_enough, ALL)
{
    const struct quadpool_request request = {.size = SLOT, .timeout_ns = QUADPOOL_FOREVER};
    struct quadpool_ticket ticket = {0};
    void *set[2];
    open_limited_store(0, 16);
    errno = 0;
    take(SLOT_BYTES(4));
    ck_assert(errno == 0 && store.calls == 4 && store.timeout_ns == QUADPOOL_NOWAIT);
    ck_assert_uint_eq(store.wanted, SLOT);
    ck_assert_int_eq(quadpool_alloc_many(pool, &request, 2, NULL, set), 0);
    ck_assert(store.calls == 6 && store.timeout_ns == QUADPOOL_FOREVER);
    ck_assert_ptr_nonnull(quadpool_submit(pool, &request, &ticket));
    ck_assert(store.calls == 7 && store.timeout_ns == QUADPOOL_NOWAIT);
    ck_assert_ptr_nonnull(quadpool_realloc(pool, set[0], SLOT_BYTES(4)));
    ck_assert_ptr_nonnull(quadpool_calloc(pool, 4, SLOT, QUADPOOL_SEC(100)));
    ck_assert(store.calls == 14 && store.timeout_ns > 0 && store.timeout_ns < QUADPOOL_SEC(100));
    ck_assert(stats_of(pool).waits == 0 && stats_of(pool).refusals == 0);
}

TEST(a_reclaimer_that_finds_nothing_leaves_each_mode_its_own_result, ALL)
{
    struct pending pending;
    open_limited_store(0, 0);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, QUADPOOL_NOWAIT), ENOMEM);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, QUADPOOL_MSEC(1)), ETIMEDOUT);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, -1), ETIMEDOUT);
    ck_assert_int_eq(store.timeout_ns, QUADPOOL_NOWAIT);
    queue_slots(&pending, pool, 1);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT_BYTES(64), QUADPOOL_FOREVER), E2BIG);
    ck_assert(store.calls == 4 && stats_of(pool).waiting == 1 && stats_of(pool).waits == 2);
    quadpool_set_reclaimer(pool, NULL, NULL);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, QUADPOOL_NOWAIT), ENOMEM);
    quadpool_reclaim(pool);
    ck_assert_uint_eq(store.calls, 4);
    give(store.blocks[0]);
    ck_assert_ptr_nonnull(collect_from(&pending));
}

static bool claim_success(quadpool *subpool, size_t wanted, int64_t timeout_ns, void *arg)
{
    (void)subpool, (void)wanted, (void)timeout_ns, (void)arg;
    return true;
}

TEST(a_timeout_ends_the_calls_of_a_reclaimer_that_never_helps, ALL)
{
    open_full_pool(0);
    quadpool_set_reclaimer(pool, claim_success, NULL);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, QUADPOOL_MSEC(2)), ETIMEDOUT);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, -1), ETIMEDOUT);
}

static void free_one_and_try_to_steal(struct store *self)
{
    REQUIRE(stats_of(pool).waiting == 1);
    give(self->blocks[0]);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, QUADPOOL_NOWAIT), ENOMEM);
}

TEST(what_is_evicted_goes_to_the_request_even_if_that_will_not_wait, ALL)
{
    open_limited_store(0, 0);
    store.meanwhile = free_one_and_try_to_steal;
    take(SLOT);
    ck_assert_uint_eq(store.calls, 1);
}

static void use_a_buffer(struct store *self)
{
    (void)self;
    give(take(UNIT));
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT_BYTES(4), QUADPOOL_NOWAIT), ENOMEM);
    quadpool_reclaim(pool);
}

TEST(a_reclaimers_own_requests_skip_the_queue_and_call_no_reclaimer, ALL)
{
    open_limited_store(QUADPOOL_FAIR, 8);
    give(store.blocks[15]);
    store.meanwhile = use_a_buffer;
    take(SLOT_BYTES(4));
    ck_assert_uint_eq(store.calls, 3);
}

TEST(reclaim_serves_those_who_wait_and_evicts_no_more, ALL)
{
    struct waiter waiters[3];
    struct pending pending;
    open_limited_store(0, 0);
    quadpool_reclaim(pool);
    ck_assert_uint_eq(store.calls, 0);
    for (size_t i = 0; i < COUNT(waiters); i++)
        start_waiter(&waiters[i], SLOT, 0);
    queue_slots(&pending, pool, 1);
    AWAIT(stats_of(pool).waits == 4);
    for (size_t i = 0; i < COUNT(waiters); i++)
        freeze(waiters[i].thread, NULL);
    store.evictable = 16;
    quadpool_reclaim(pool);
    ck_assert(store.evictable == 12 && store.calls == 8 && store.timeout_ns == QUADPOOL_NOWAIT);
    thaw();
    for (size_t i = 0; i < COUNT(waiters); i++)
        expect_block(&waiters[i]);
    ck_assert_ptr_nonnull(collect_from(&pending));
}

TEST(only_the_pool_that_holds_a_request_back_is_asked, ALL)
{
    static struct store of_query;
    struct pending pending;
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 8, 0);
    quadpool *const query = open_subpool(tenant, 4, 0);
    open_store(&of_query, query, 1);
    ck_assert_uint_eq(fill_up(tenant, NULL), 4);
    open_store(&store, pool, 8);
    take_from(query, SLOT);
    ck_assert(of_query.calls == 1 && store.calls == 0);

    queue_slots(&pending, tenant, 1);
    quadpool_reclaim(pool);
    quadpool_reclaim(query);
    ck_assert(of_query.calls == 1 && store.calls == 0);
    quadpool_withdraw(tenant, &pending.ticket);

    take_from(open_subpool(pool, 8, 0), SLOT);
    ck_assert(of_query.calls == 1 && store.calls == 1);
}

TEST(a_request_that_passes_one_limit_goes_on_to_the_next_reclaimer, ALL)
{
    static struct store of_query;
    open_pool(CAPACITY, QUADPOOL_PARENT);
    set_limit(pool, 16);
    quadpool *const query = open_subpool(pool, 4, 0);
    open_store(&of_query, query, 4);
    open_store(&store, pool, 8);
    set_limit(pool, 14);
    take_from(query, SLOT);
    ck_assert(of_query.calls == 1 && store.calls == 2);
}

TEST(a_request_behind_one_at_a_limit_evicts_nothing_outside, ALL)
{
    struct pending big;
    struct pending behind;
    open_pool(CAPACITY, QUADPOOL_PARENT | QUADPOOL_FAIR);
    quadpool *const query = open_subpool(pool, 4, 0);
    take_from(query, SLOT);
    open_store(&store, pool, 8);
    give(store.blocks[10]);
    queue_slots(&big, query, 4);
    queue_slots(&behind, query, 1);
    quadpool_reclaim(pool);
    ck_assert_uint_eq(store.calls, 0);
    quadpool_destroy(query);
}

TEST(a_request_within_its_guarantee_is_not_held_by_an_ancestors_limit, ALL)
{
    static struct store of_tenant;
    struct pending big;
    open_pool(CAPACITY, QUADPOOL_PARENT | QUADPOOL_FAIR);
    quadpool *const tenant = open_subpool(pool, 8, 0);
    open_store(&of_tenant, tenant, 0);
    open_store(&store, pool, 0);
    for (size_t i = 0; i < 8; i += 2)
        give(of_tenant.blocks[i]);
    quadpool *const query = open_subpool(tenant, 4, 4);
    queue_slots(&big, tenant, 1);
    ASSERT_ERRNO(!quadpool_alloc(query, SLOT_BYTES(4), QUADPOOL_NOWAIT), ENOMEM);
    ck_assert(of_tenant.calls == 1 && store.calls == 1);
    quadpool_destroy(tenant);
}

static struct pending later;

static void queue_another(struct store *self)
{
    self->meanwhile = NULL;
    queue_slots(&later, pool, 1);
}

TEST(a_ticket_keeps_the_place_that_it_had_while_its_thread_made_room, ALL)
{
    struct pending first;
    open_limited_store(0, 0);
    store.meanwhile = queue_another;
    queue_slots(&first, pool, 1);
    give(store.blocks[0]);
    ck_assert(first.wakes == 1 && later.wakes == 0);
    quadpool_withdraw(pool, &later.ticket);
}

static void close_the_pool(struct store *self)
{
    quadpool_close(self->pool);
}

static void lower_the_limit(struct store *self)
{
    set_limit(self->pool, 2);
}

TEST(any_answer_ends_the_calls, ALL)
{
    open_limited_store(0, 8);
    store.meanwhile = close_the_pool;
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT_BYTES(4), QUADPOOL_NOWAIT), ECANCELED);
    quadpool_reopen(pool);
    store.meanwhile = lower_the_limit;
    ASSERT_ERRNO(
        !quadpool_submit(pool, &(struct quadpool_request){.size = SLOT_BYTES(4)}, &later.ticket),
        E2BIG);
    ck_assert_uint_eq(store.calls, 2);
}

static void task_wait_for_a_reclaimer(void *unused)
{
    (void)unused;
    store.meanwhile = NULL;
    take(SLOT);
}

static void fork_a_child(struct store *self)
{
    (void)self;
    REQUIRE(status_of_child(task_wait_for_a_reclaimer, NULL) == 0);
}

TEST(a_child_that_a_reclaimer_forks_is_in_none, ALL)
{
    open_limited_store(0, 8);
    store.meanwhile = fork_a_child;
    take(SLOT);
}

static atomic_bool released, replaced;

static void stay_until_released(struct store *self)
{
    (void)self;
    AWAIT(released);
    REQUIRE(!replaced);
}

static void *replace_reclaimer(void *successor)
{
    quadpool_set_reclaimer(pool, evict_one, successor);
    replaced = true;
    return NULL;
}

static void task_remove_reclaimer(void *unused)
{
    (void)unused;
    quadpool_set_reclaimer(pool, NULL, NULL);
    require_intact(pool);
}

TEST(replacing_a_reclaimer_waits_for_the_calls_of_the_old_one, ALL)
{
    static struct store successor;
    struct waiter waiter;
    struct pending pending;
    open_limited_store(0, 0);
    queue_slots(&pending, pool, 1);
    store.meanwhile = stay_until_released;
    successor.pool = pool;
    start_request(&waiter, (struct quadpool_request){.size = SLOT});
    AWAIT(store.calls == 2);
    ck_assert_int_eq(status_of_child(task_remove_reclaimer, NULL), 0);

    store.meanwhile = NULL;
    const pthread_t replacer = start_thread(replace_reclaimer, &successor);
    AWAIT((quadpool_reclaim(pool), successor.calls > 0));
    ck_assert(!replaced);
    released = true;
    join_thread(replacer);
    expect_error(&waiter, ENOMEM);
    quadpool_withdraw(pool, &pending.ticket);
}
