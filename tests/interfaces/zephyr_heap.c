/* k_malloc and k_free of <quadpool/zephyr_kernel.h>. */
#include "config.h"

#include "run_suite.h"

#define K_MALLOC_POOL heap
#include <quadpool/zephyr_kernel.h>

enum { SMALLEST = 16, LONGEST = 256 };

K_MEM_POOL_DEFINE(heap, SMALLEST, LONGEST, 1, 16);

START_TEST(the_heap_is_the_named_pool)
{
    struct k_mem_block block;
    void *const all = k_malloc(LONGEST);

    ck_assert_ptr_nonnull(all);
    memset(all, 1, LONGEST);
    ck_assert_int_eq(k_mem_pool_alloc(&heap, &block, 1, K_MSEC(1)), -EAGAIN);
    k_free(all);
    ck_assert_int_eq(k_mem_pool_alloc(&heap, &block, LONGEST, K_SECONDS(1)), 0);
    ck_assert_ptr_eq(block.data, all);
}
END_TEST

START_TEST(failure_is_null_at_once)
{
    errno = EDOM;
    void *const too_long = k_malloc(LONGEST + 1);
    void *const far_too_long = k_malloc(SIZE_MAX);
    void *const empty = k_malloc(0);
    void *const no_room = k_malloc(LONGEST);
    const int error = errno;
    struct quadpool_stats stats;

    ck_assert(!too_long && !far_too_long && empty && !no_room);
    ck_assert_int_eq(error, EDOM);
    quadpool_get_stats(heap.record->pool, &stats);
    ck_assert_uint_eq(stats.waits, 0);
    ck_assert_uint_eq(stats.used, SMALLEST);
}
END_TEST

START_TEST(only_a_live_block_is_freed)
{
    char foreign = 0;

    k_free(NULL);
    k_free(&foreign);
    ck_assert_ptr_null(heap.record);

    char *const all = k_malloc(LONGEST);

    errno = EDOM;
    k_free(NULL);
    k_free(&foreign);
    k_free(all + SMALLEST);
    void *const while_live = k_malloc(1);
    k_free(all);
    k_free(all);
    const int error = errno;

    ck_assert_ptr_null(while_live);
    ck_assert_int_eq(error, EDOM);
    ck_assert_ptr_eq(k_malloc(LONGEST), all);
}
END_TEST

int main(void)
{
    TCase *const cases = tcase_create("heap");

    tcase_add_test(cases, the_heap_is_the_named_pool);
    tcase_add_test(cases, failure_is_null_at_once);
    tcase_add_test(cases, only_a_live_block_is_freed);
    return run_suite("zephyr", cases);
}
