// <quadpool/resource.hpp> under the standard's pmr containers.
#include <quadpool/resource.hpp>

#include "run_suite.h"

#include <list>
#include <map>
#include <numeric>
#include <string>
#include <thread>
#include <type_traits>
#include <typeinfo>
#include <vector>

using namespace std::chrono_literals;

static_assert(!std::is_copy_constructible_v<quadpool_resource>);
static_assert(!std::is_move_constructible_v<quadpool_resource>);
static_assert(!std::is_convertible_v<quadpool_config, quadpool_resource>);
static_assert(!std::is_copy_constructible_v<quadpool_borrowed_resource>);
static_assert(!std::is_convertible_v<quadpool *, quadpool_borrowed_resource>);
static_assert(std::is_convertible_v<quadpool_full_error *, std::bad_alloc *>);
static_assert(std::is_convertible_v<quadpool_closed_error *, std::bad_alloc *>);
static_assert(!std::is_base_of_v<quadpool_full_error, quadpool_closed_error>);
static_assert(!std::is_base_of_v<quadpool_closed_error, quadpool_full_error>);

// Object files that were built with the header of 1.0.0 set aside this much.
struct released_layout : std::pmr::memory_resource {
    quadpool *pool;
    std::int64_t timeout_ns;
};
static_assert(sizeof(quadpool_resource) == sizeof(released_layout));

constexpr std::size_t capacity = 1 << 20;

static quadpool_config make_config(int placement = QUADPOOL_EXACT)
{
    quadpool_config config{};
    config.capacity = capacity;
    config.max_block = capacity;
    config.placement = static_cast<quadpool_placement>(placement);
    return config;
}

static quadpool_stats stats_of(const quadpool_resource &resource)
{
    quadpool_stats stats{};
    quadpool_get_stats(resource.pool(), &stats);
    return stats;
}

static bool refuses(quadpool_resource &resource, std::size_t bytes, std::size_t alignment = 1)
{
    try {
        resource.deallocate(resource.allocate(bytes, alignment), bytes, alignment);
        return false;
    } catch (const std::bad_alloc &) {
        return true;
    }
}

START_TEST(nested_containers_live_in_the_pool)
{
    quadpool_resource resource(make_config(_i));
    {
        std::pmr::map<int, std::pmr::string> names(&resource);

        for (int i = 0; i < 500; i++)
            names[i].assign(100, static_cast<char>('a' + i % 26));
        for (const auto &[key, name] : names) {
            ck_assert(quadpool_contains(resource.pool(), &key));
            ck_assert(quadpool_contains(resource.pool(), name.data()));
            ck_assert_int_eq(name.back(), 'a' + key % 26);
        }
        ck_assert_uint_ge(stats_of(resource).blocks, 1000);
    }
    ck_assert_uint_eq(stats_of(resource).blocks, 0);
    ck_assert_uint_eq(stats_of(resource).misuses, 0);
}
END_TEST

template <std::size_t Alignment> static void check_alignment(quadpool_resource &resource)
{
    struct alignas(Alignment) cell {
        char byte;
    };
    std::pmr::list<std::pmr::vector<cell>> rows(&resource);

    // The list's small nodes keep moving the next free address off the boundary.
    for (std::size_t length = 1; length <= 8; length++) {
        const cell *const cells = rows.emplace_back(length).data();

        ck_assert_uint_ge(quadpool_usable_size(resource.pool(), cells), length * Alignment);
        ck_assert_uint_eq(reinterpret_cast<std::uintptr_t>(cells) % Alignment, 0);
    }
}

START_TEST(over_aligned_types_are_aligned)
{
    quadpool_config config = make_config(_i);
    config.min_block = 4;
    quadpool_resource resource(config);

    check_alignment<16>(resource);
    check_alignment<64>(resource);
    check_alignment<4096>(resource);
    ck_assert_uint_eq(stats_of(resource).blocks, 0);
}
END_TEST

START_TEST(a_full_pool_throws_and_loses_nothing)
{
    quadpool_resource resource(make_config(_i));
    std::pmr::vector<std::size_t> numbers(&resource);

    try {
        while (numbers.size() <= capacity)
            numbers.push_back(numbers.size());
        ck_abort_msg("the vector outgrew its pool");
    } catch (const std::bad_alloc &) {
        const std::size_t count = numbers.size();

        ck_assert_uint_gt(count, 0);
        ck_assert_uint_eq(std::accumulate(numbers.begin(), numbers.end(), std::uint64_t{0}),
                          std::uint64_t{count} * (count - 1) / 2);
    }
    ck_assert_ptr_null(quadpool_check(resource.pool()));
}
END_TEST

START_TEST(hopeless_requests_throw_without_waiting)
{
    quadpool_resource resource(make_config(_i), QUADPOOL_FOREVER);

    ck_assert(!refuses(resource, 0));
    ck_assert(refuses(resource, capacity + 1));
    ck_assert(refuses(resource, 1, SIZE_MAX / 2 + 1));
    quadpool_close(resource.pool());
    ck_assert(refuses(resource, 1));
}
END_TEST

// Returns the statistics after one request to a full pool has failed.
template <class... Timeout> static quadpool_stats fail_once(Timeout... timeout)
{
    quadpool_resource resource(make_config(), timeout...);

    ck_assert_ptr_nonnull(resource.allocate(capacity));
    ck_assert(refuses(resource, 1));
    return stats_of(resource);
}

START_TEST(the_timeout_bounds_the_wait)
{
    ck_assert_uint_eq(fail_once().refusals, 1);
    ck_assert_uint_eq(fail_once(0s).refusals, 1);
    ck_assert_uint_eq(fail_once(std::chrono::hours::min()).refusals, 1);
    ck_assert_uint_eq(fail_once(QUADPOOL_MSEC(1)).timeouts, 1);
    ck_assert_uint_eq(fail_once(0.1ns).timeouts, 1);

    const auto before = std::chrono::steady_clock::now();

    ck_assert_uint_eq(fail_once(50ms).timeouts, 1);
    ck_assert(std::chrono::steady_clock::now() - before >= 49ms);
}
END_TEST

START_TEST(a_waiter_gets_what_another_thread_frees)
{
    quadpool_resource resource(make_config(_i), std::chrono::hours::max());
    void *const all = resource.allocate(capacity);
    bool refused = true;
    std::thread waiter([&] { refused = refuses(resource, 100); });

    while (stats_of(resource).waiting == 0)
        std::this_thread::yield();
    resource.deallocate(all, capacity);
    waiter.join();
    ck_assert(!refused);
}
END_TEST

START_TEST(a_bad_configuration_is_explained)
{
    quadpool_config config = make_config();
    config.min_block = 3;

    try {
        const quadpool_resource resource(config);
        ck_abort_msg("the configuration was accepted");
    } catch (const std::invalid_argument &error) {
        ck_assert_str_eq(error.what(), quadpool_config_error(&config));
    }
}
END_TEST

START_TEST(moving_between_resources_copies)
{
    quadpool_resource first(make_config());
    quadpool_resource second(make_config());
    std::pmr::vector<int> source(100, 7, &first);
    const std::pmr::vector<int> target(std::move(source), &second);

    ck_assert(first.is_equal(first) && !first.is_equal(second));
    ck_assert(quadpool_contains(second.pool(), target.data()));
    ck_assert_int_eq(target.at(99), 7);
}
END_TEST

START_TEST(the_released_ways_to_construct_keep_their_meaning)
{
    quadpool_resource zero(make_config(), 0);
    quadpool_resource braces(make_config(), {});

    for (quadpool_resource *const resource : {&zero, &braces}) {
        ck_assert_ptr_nonnull(resource->allocate(capacity));
        ck_assert(refuses(*resource, 1));
        ck_assert_uint_eq(stats_of(*resource).refusals, 1);
    }
    try {
        const quadpool_resource resource({});
        ck_abort_msg("an empty configuration was accepted");
    } catch (const std::invalid_argument &error) {
        const quadpool_config empty{};
        ck_assert_str_eq(error.what(), quadpool_config_error(&empty));
    }
}
END_TEST

// Whether the request throws exactly that type.
template <class Error> static bool throws(std::pmr::memory_resource &resource, std::size_t bytes)
{
    try {
        resource.deallocate(resource.allocate(bytes), bytes);
        return false;
    } catch (const std::bad_alloc &error) {
        return typeid(error) == typeid(Error);
    }
}

static void await_waiters(const quadpool_resource &resource, std::size_t count)
{
    while (stats_of(resource).waiting != count)
        std::this_thread::yield();
}

START_TEST(full_closed_and_too_big_are_told_apart)
{
    quadpool_resource owner(make_config(_i));
    quadpool_borrowed_resource timed(owner.pool(), 1ms);
    quadpool_borrowed_resource patient(owner.pool(), QUADPOOL_FOREVER);

    ck_assert_ptr_nonnull(owner.allocate(capacity));
    ck_assert(throws<quadpool_full_error>(owner, 1));
    ck_assert(throws<quadpool_full_error>(timed, 1));
    ck_assert_uint_eq(stats_of(owner).timeouts, 1);
    ck_assert(throws<std::bad_alloc>(owner, capacity + 1));
    ck_assert(throws<std::bad_alloc>(patient, capacity + 1));

    bool closed = false;
    std::thread waiter([&] { closed = throws<quadpool_closed_error>(patient, 1); });

    await_waiters(owner, 1);
    quadpool_close(owner.pool());
    waiter.join();
    ck_assert(closed);
    ck_assert(throws<quadpool_closed_error>(owner, 1));
    ck_assert_str_eq(quadpool_full_error().what(), "the pool is full");
    ck_assert_str_eq(quadpool_closed_error().what(), "the pool is closed");
}
END_TEST

START_TEST(a_borrowed_pool_outlives_its_resource)
{
    const quadpool_config config = make_config(_i);
    quadpool *const pool = quadpool_create(&config);
    void *block = nullptr;
    {
        quadpool_borrowed_resource resource(pool);

        ck_assert_ptr_eq(resource.pool(), pool);
        ck_assert_ptr_nonnull(resource.allocate(1));
        block = resource.allocate(100, 4096);
    }
    ck_assert_uint_eq(reinterpret_cast<std::uintptr_t>(block) % 4096, 0);
    ck_assert_int_eq(quadpool_free(pool, block), 0);
    quadpool_destroy(pool);
}
END_TEST

START_TEST(a_resource_may_own_a_subpool)
{
    quadpool_config config = make_config(_i);
    config.flags |= QUADPOOL_PARENT;
    quadpool_resource root(config);
    quadpool_stats stats{};
    {
        config = quadpool_config{};
        config.parent = root.pool();
        config.capacity = 1024;
        quadpool_resource query(config);

        ck_assert_ptr_nonnull(query.allocate(1024));
        try {
            ck_assert_ptr_null(query.allocate(1));
        } catch (const quadpool_full_error &) {
            quadpool_get_stats(root.pool(), &stats);
        }
        ck_assert_uint_eq(stats.used, 1024);
    }
    quadpool_get_stats(root.pool(), &stats);
    ck_assert_uint_eq(stats.used, 0);
}
END_TEST

START_TEST(a_null_pool_cannot_be_borrowed)
{
    try {
        const quadpool_borrowed_resource resource(nullptr);
        ck_abort_msg("a null pool was accepted");
    } catch (const std::invalid_argument &error) {
        ck_assert_str_eq(error.what(), "the pool is null");
    }
}
END_TEST

START_TEST(keep_free_leaves_room_for_others)
{
    constexpr std::size_t quarter = capacity / 4;
    quadpool_resource owner(make_config(_i));
    quadpool_borrowed_resource modest(owner.pool(), 0s, 0, quarter);

    for (int i = 0; i < 3; i++)
        ck_assert_ptr_nonnull(modest.allocate(quarter));
    ck_assert(throws<quadpool_full_error>(modest, 1));
    ck_assert(!refuses(owner, quarter));
}
END_TEST

START_TEST(a_higher_priority_is_served_first)
{
    quadpool_resource owner(make_config(_i));
    void *const all = owner.allocate(capacity);
    std::vector<int> served;
    const auto take_all = [&](int priority) {
        quadpool_borrowed_resource resource(owner.pool(), std::chrono::hours::max(), priority);
        void *const block = resource.allocate(capacity);

        served.push_back(priority); // whoever has the whole pool is alone here
        resource.deallocate(block, capacity);
    };

    std::thread low(take_all, 1);
    await_waiters(owner, 1);
    std::thread high(take_all, 2);
    await_waiters(owner, 2);
    owner.deallocate(all, capacity);
    low.join();
    high.join();
    ck_assert(served == std::vector<int>({2, 1}));
}
END_TEST

START_TEST(resources_over_one_pool_are_equal)
{
    quadpool_resource owner(make_config());
    const quadpool_resource stranger(make_config());
    quadpool_borrowed_resource first(owner.pool());
    const quadpool_borrowed_resource second(owner.pool(), 1s, 5, 100);
    const quadpool_borrowed_resource elsewhere(stranger.pool());

    ck_assert(owner == first && first == owner && first == second);
    ck_assert(owner != elsewhere && first != stranger && first != elsewhere);
    ck_assert(first != *std::pmr::new_delete_resource());

    std::pmr::vector<int> source(100, 7, &first);
    const int *const data = source.data();
    const std::pmr::vector<int> target(std::move(source), &owner);

    ck_assert_ptr_eq(target.data(), data);
}
END_TEST

int main()
{
    TCase *const cases = tcase_create("resource");
    const int placements = QUADPOOL_BUDDY + 1;

    tcase_add_loop_test(cases, nested_containers_live_in_the_pool, 0, placements);
    tcase_add_loop_test(cases, over_aligned_types_are_aligned, 0, placements);
    tcase_add_loop_test(cases, a_full_pool_throws_and_loses_nothing, 0, placements);
    tcase_add_loop_test(cases, hopeless_requests_throw_without_waiting, 0, placements);
    tcase_add_loop_test(cases, a_waiter_gets_what_another_thread_frees, 0, placements);
    tcase_add_loop_test(cases, full_closed_and_too_big_are_told_apart, 0, placements);
    tcase_add_loop_test(cases, a_borrowed_pool_outlives_its_resource, 0, placements);
    tcase_add_loop_test(cases, a_resource_may_own_a_subpool, 0, placements);
    tcase_add_loop_test(cases, keep_free_leaves_room_for_others, 0, placements);
    tcase_add_loop_test(cases, a_higher_priority_is_served_first, 0, placements);
    tcase_add_test(cases, the_timeout_bounds_the_wait);
    tcase_add_test(cases, a_bad_configuration_is_explained);
    tcase_add_test(cases, moving_between_resources_copies);
    tcase_add_test(cases, the_released_ways_to_construct_keep_their_meaning);
    tcase_add_test(cases, a_null_pool_cannot_be_borrowed);
    tcase_add_test(cases, resources_over_one_pool_are_equal);
    return run_suite("C++", cases);
}
