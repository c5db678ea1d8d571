/* <quadpool/zephyr.h> on one thread: geometry, results and descriptors. */
#include "config.h"

#include "run_suite.h"
#include "zephyr_pools.h"

K_MEM_POOL_DEFINE(plain, 16, 256, 2, 4);
K_MEM_POOL_DEFINE(min_between_levels, 8, 256, 1, 4);
K_MEM_POOL_DEFINE(min_just_above_a_level, 17, 1024, 1, 4);
K_MEM_POOL_DEFINE(one_level, 100, 100, 5, 4);
K_MEM_POOL_DEFINE(odd, 12, 192, 61, 4);
K_MEM_POOL_DEFINE(tiny, 4, 16, 2, 1);
K_MEM_POOL_DEFINE(deep, 4, 1 << 14, 1, 4);
K_MEM_POOL_DEFINE(aligned_above_blocks, 16, 64, 3, 1 << 16);
K_MEM_POOL_DEFINE(blocks_above_a_page, 1 << 17, 1 << 19, 1, 4);
K_MEM_POOL_DEFINE(expressions, 8 + 8, 32 + 32, 1 + 2, 4 + 4);

static const struct geometry {
    struct k_mem_pool *pool;
    size_t smallest, largest, roots, align;
} geometries[] = {
    {&plain, 16, 256, 2, 4},
    {&min_between_levels, 16, 256, 1, 4},
    {&min_just_above_a_level, 64, 1024, 1, 4},
    {&one_level, 100, 100, 5, 4},
    {&odd, 12, 192, 61, 4},
    {&tiny, 4, 16, 2, 1},
    {&deep, 4, 1 << 14, 1, 4},
    {&aligned_above_blocks, 16, 64, 3, 1 << 16},
    {&blocks_above_a_page, 1 << 17, 1 << 19, 1, 4},
    {&expressions, 16, 64, 3, 8},
    {&elsewhere, 16, 256, 2, 4},
};

enum { GEOMETRIES = sizeof geometries / sizeof *geometries, MOST_BLOCKS = 4096 };

/* Fills the pool with requests of one size, which must give the blocks of this level. */
static void fill_level(const struct geometry *geometry, uint32_t level, size_t size)
{
    static struct k_mem_block blocks[MOST_BLOCKS];
    const size_t length = geometry->largest >> 2 * level;
    const size_t count = geometry->roots << 2 * level;
    struct k_mem_block extra;

    for (size_t i = 0; i < count; i++) {
        ck_assert_int_eq(k_mem_pool_alloc(geometry->pool, &blocks[i], size, K_NO_WAIT), 0);
        memset(blocks[i].data, (int)(i % 251), length);
    }
    ck_assert_int_eq(k_mem_pool_alloc(geometry->pool, &extra, 1, K_NO_WAIT), -ENOMEM);

    const uintptr_t base = (uintptr_t)blocks[0].data - blocks[0].id.block * length;

    ck_assert_uint_eq(base % geometry->align, 0);
    for (size_t i = 0; i < count; i++) {
        const unsigned char *const data = blocks[i].data;

        ck_assert_uint_eq(blocks[i].id.level, level);
        ck_assert_uint_lt(blocks[i].id.block, count);
        ck_assert_uint_eq((uintptr_t)data, base + blocks[i].id.block * length);
        ck_assert(data[0] == i % 251 && data[length - 1] == i % 251);
        ck_assert_int_eq(k_mem_pool_free(&blocks[i]), 0);
    }
}

START_TEST(every_level_tiles_the_buffer)
{
    const struct geometry *const geometry = &geometries[_i];
    uint32_t level = 0;

    for (size_t length = geometry->largest; length >= geometry->smallest; length /= 4, level++) {
        fill_level(geometry, level, length);
        fill_level(geometry, level, length == geometry->smallest ? 0 : length / 4 + 1);
    }
    fill_level(geometry, 0, geometry->largest);
}
END_TEST

START_TEST(oversize_is_refused_at_once)
{
    const int32_t timeouts[] = {K_NO_WAIT, INT32_MAX, K_FOREVER};
    struct k_mem_block block;

    ck_assert_int_eq(k_mem_pool_alloc(&plain, &block, 257, timeouts[_i]), -E2BIG);
    ck_assert_int_eq(k_mem_pool_alloc(&plain, &block, SIZE_MAX, timeouts[_i]), -E2BIG);
}
END_TEST

START_TEST(a_full_pool_answers_by_timeout)
{
    struct k_mem_block all;

    ck_assert_int_eq(k_mem_pool_alloc(&deep, &all, 1 << 14, -2), 0);

    struct k_mem_block block = all;

    ck_assert_int_eq(k_mem_pool_alloc(&deep, &block, 1, K_NO_WAIT), -ENOMEM);
    ck_assert_ptr_null(block.data);
    ck_assert_int_eq(k_mem_pool_free(&block), -EINVAL);
    ck_assert_int_eq(k_mem_pool_alloc(&deep, &block, 1, 1), -EAGAIN);
    ck_assert_int_eq(k_mem_pool_alloc(&deep, &block, 1, -2), -EAGAIN);
    ck_assert_int_eq(k_mem_pool_alloc(&deep, &block, 1, INT32_MIN), -EAGAIN);
    k_mem_pool_defrag(&deep);
    ck_assert_int_eq(k_mem_pool_free(&all), 0);
}
END_TEST

START_TEST(errno_is_left_alone)
{
    struct k_mem_block block;

    errno = EDOM;
    const int too_big = k_mem_pool_alloc(&plain, &block, 257, K_NO_WAIT);
    const int refused = k_mem_pool_free(&block);
    const int after = errno;

    ck_assert(too_big == -E2BIG && refused == -EINVAL);
    ck_assert_int_eq(after, EDOM);
}
END_TEST

START_TEST(forged_descriptors_are_refused)
{
    struct k_mem_block real, neighbour, foreign;

    ck_assert_int_eq(k_mem_pool_alloc(&plain, &real, 64, K_NO_WAIT), 0);
    ck_assert_int_eq(k_mem_pool_alloc(&plain, &neighbour, 64, K_NO_WAIT), 0);
    ck_assert_int_eq(k_mem_pool_alloc(&elsewhere, &foreign, 64, K_NO_WAIT), 0);

    const struct k_mem_block_id id = real.id;
    char *const data = real.data;
    struct k_mem_block forged[] = {
        {NULL, {0, 0, 0}},
        {NULL, id},
        {&real, id},
        {data + 16, id},
        {data + 16, {id.pool, id.level + 1, id.block * 4 + 1}},
        {neighbour.data, id},
        {foreign.data, id},
        {data, neighbour.id},
        {data, {0, id.level, id.block}},
        {data, {foreign.id.pool, id.level, id.block}},
        {data, {UINT32_MAX, id.level, id.block}},
        {data, {id.pool, id.level - 1, id.block / 4}},
        {data, {id.pool, id.level + 1, id.block * 4}},
        {data, {id.pool, UINT32_MAX, id.block}},
        {data, {id.pool, id.level, UINT32_MAX}},
    };

    for (size_t i = 0; i < sizeof forged / sizeof *forged; i++)
        ck_assert_msg(k_mem_pool_free(&forged[i]) == -EINVAL, "forgery %zu passed", i);
    ck_assert_int_eq(k_mem_pool_free(NULL), -EINVAL);
    ck_assert_int_eq(k_mem_pool_free(&real), 0);
    ck_assert_int_eq(k_mem_pool_free(&neighbour), 0);
    ck_assert_int_eq(k_mem_pool_free(&foreign), 0);
}
END_TEST

START_TEST(stale_descriptors_are_refused)
{
    struct k_mem_block stale, successor;

    ck_assert_int_eq(k_mem_pool_alloc(&deep, &stale, 16, K_NO_WAIT), 0);
    ck_assert_int_eq(k_mem_pool_free(&stale), 0);
    ck_assert_int_eq(k_mem_pool_free(&stale), -EINVAL);

    ck_assert_int_eq(k_mem_pool_alloc(&deep, &successor, 64, K_NO_WAIT), 0);
    ck_assert_ptr_eq(successor.data, stale.data);
    ck_assert_int_eq(k_mem_pool_free(&stale), -EINVAL);
    ck_assert_int_eq(k_mem_pool_free(&successor), 0);
}
END_TEST

/* Zephyr's own k_malloc keeps it there. */
START_TEST(a_descriptor_may_live_in_its_block)
{
    struct k_mem_block block;

    ck_assert_int_eq(k_mem_pool_alloc(&plain, &block, sizeof block, K_NO_WAIT), 0);
    memcpy(block.data, &block, sizeof block);
    ck_assert_int_eq(k_mem_pool_free(block.data), 0);
    ck_assert_int_eq(k_mem_pool_free(&block), -EINVAL);
}
END_TEST

START_TEST(files_share_pools_and_descriptors)
{
    struct k_mem_block here, there, other;

    ck_assert_int_eq(k_mem_pool_alloc(&plain, &other, 256, K_NO_WAIT), 0);
    ck_assert_int_eq(alloc_elsewhere(&elsewhere, &there, 256, K_NO_WAIT), 0);
    ck_assert_int_eq(k_mem_pool_alloc(&elsewhere, &here, 256, K_NO_WAIT), 0);
    ck_assert_uint_eq(here.id.pool, there.id.pool);
    ck_assert_uint_ne(here.id.pool, other.id.pool);
    ck_assert_ptr_ne(here.data, there.data);
    ck_assert_int_eq(k_mem_pool_free(&there), 0);
    ck_assert_int_eq(free_elsewhere(&here), 0);
    ck_assert_int_eq(free_elsewhere(&other), 0);
}
END_TEST

int main(void)
{
    TCase *const cases = tcase_create("blocks");

    tcase_add_loop_test(cases, every_level_tiles_the_buffer, 0, GEOMETRIES);
    tcase_add_loop_test(cases, oversize_is_refused_at_once, 0, 3);
    tcase_add_test(cases, a_full_pool_answers_by_timeout);
    tcase_add_test(cases, errno_is_left_alone);
    tcase_add_test(cases, forged_descriptors_are_refused);
    tcase_add_test(cases, stale_descriptors_are_refused);
    tcase_add_test(cases, a_descriptor_may_live_in_its_block);
    tcase_add_test(cases, files_share_pools_and_descriptors);
    return run_suite("zephyr", cases);
}
