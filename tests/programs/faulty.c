/* Programs with a deliberate fault, and correct ones, for a memory checker to tell apart.
 * Usage: faulty CASE exact|buddy */
#include "config.h"

#include <pthread.h>
#include <quadpool.h>
#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CAPACITY = 1 << 20, SIZE = 64, ROUNDS = 3000, CROWD = 10000 };

static struct quadpool_config config = {.capacity = CAPACITY, .max_block = CAPACITY, .caches = 4};
static quadpool *pool;
static volatile char sink;

static void *checked(void *pointer)
{
    if (!pointer) {
        perror("faulty");
        exit(3);
    }
    return pointer;
}

static char *take(size_t size)
{
    return checked(quadpool_alloc(pool, size, QUADPOOL_FOREVER));
}

static void give(void *block)
{
    checked(quadpool_free(pool, block) == 0 ? pool : NULL);
}

/* A cache, if there were one, would be in full swing after this. */
static void warm_up(void)
{
    for (unsigned i = 0; i < ROUNDS; i++)
        give(memset(take(SIZE), 1, SIZE));
}

static void reopen(unsigned flags)
{
    quadpool_destroy(pool);
    config.flags = flags;
    pool = checked(quadpool_create(&config));
}

static void branch_on(const char *byte)
{
    if (*(const volatile char *)byte == 42)
        sink = 1;
}

/* ---- Faults ---- */

static void read_after_free(void)
{
    warm_up();
    char *const block = memset(take(SIZE), 1, SIZE);
    give(block);
    sink = block[SIZE / 2];
}

static void write_after_scrubbing_free(void)
{
    reopen(QUADPOOL_SCRUB);
    char *const block = take(SIZE);
    give(block);
    *(volatile char *)block = 1;
}

static void overrun(void)
{
    warm_up();
    volatile char *const block = take(SIZE);
    block[SIZE] = 1;
}

static void read_after_shrink(void)
{
    char *const block = memset(take(4 * (size_t)SIZE), 1, 4 * (size_t)SIZE);
    checked(quadpool_realloc(pool, block, SIZE));
    sink = block[SIZE];
}

static void read_after_move(void)
{
    char *const block = memset(take(SIZE), 1, SIZE);
    take(SIZE);
    checked(quadpool_realloc(pool, block, 16 * (size_t)SIZE));
    sink = block[0];
}

static void branch_on_reused_memory(void)
{
    warm_up();
    branch_on(take(SIZE));
}

static void branch_on_grown_memory(void)
{
    char *const block = checked(quadpool_calloc(pool, 1, SIZE, QUADPOOL_NOWAIT));
    branch_on((char *)checked(quadpool_realloc(pool, block, 4 * (size_t)SIZE)) + SIZE);
}

/* Memcheck is told of a pool's first block in one way, and of the rest in another. */
static void read_after_later_shrink(void)
{
    take(4 * (size_t)SIZE);
    read_after_shrink();
}

static void branch_on_later_growth(void)
{
    take(4 * (size_t)SIZE);
    branch_on_grown_memory();
}

/* The bytes on either side are defined, and stay so. */
static void branch_on_kept_byte(void)
{
    take(4 * (size_t)SIZE);
    char *block = take(4 * (size_t)SIZE);
    block[0] = block[2] = 1;
    block = checked(quadpool_realloc(pool, block, SIZE));
    branch_on((char *)checked(quadpool_realloc(pool, block, 4 * (size_t)SIZE)) + 1);
}

/* On a thread of their own, so that no register or stack slot still points to the block. */
static void on_a_thread(void *(*run)(void *))
{
    pthread_t thread;
    checked(pthread_create(&thread, NULL, run, NULL) == 0 ? pool : NULL);
    pthread_join(thread, NULL);
}

static void *lose_a_block(void *unused)
{
    take(SIZE);
    return unused;
}

/* The first block has the address of the pool's memory, which the pool itself has to know. */
static void leak_first_block(void)
{
    on_a_thread(lose_a_block);
    exit(EXIT_SUCCESS);
}

static void leak_later_block(void)
{
    static char *volatile kept;
    kept = take(SIZE);
    on_a_thread(lose_a_block);
    exit(kept ? EXIT_SUCCESS : EXIT_FAILURE);
}

static void *lose_resized_blocks(void *unused)
{
    checked(quadpool_realloc(pool, take(16 * (size_t)SIZE), SIZE));
    checked(quadpool_realloc(pool, take(16 * (size_t)SIZE), 4 * (size_t)SIZE));
    return unused;
}

static void leak_resized_blocks(void)
{
    on_a_thread(lose_resized_blocks);
    exit(EXIT_SUCCESS);
}

/* The pointer that the program keeps to that memory also points to the first block. */
static void leak_in(void *memory)
{
    config.memory = memory;
    reopen(0);
    take(SIZE);
    on_a_thread(lose_a_block);
    exit(EXIT_SUCCESS);
}

static void leak_in_heap_memory(void)
{
    leak_in(checked(malloc(CAPACITY)));
}

static void leak_in_static_memory(void)
{
    static alignas(16) char memory[CAPACITY];
    leak_in(memory);
}

static void *lose_a_cycle(void *unused)
{
    void **const first = (void **)take(SIZE);
    void **const second = (void **)take(SIZE);
    *first = second;
    *second = first;
    return unused;
}

static void leak_cycle(void)
{
    on_a_thread(lose_a_cycle);
    exit(EXIT_SUCCESS);
}

/* Relaxed, so that a race detector learns no order from it. */
static _Atomic(char *) shared;

static char *await_shared(void)
{
    char *block;
    while (!(block = atomic_exchange_explicit(&shared, NULL, memory_order_relaxed)))
        sched_yield();
    return block;
}

static void *write_and_publish(void *block)
{
    *(volatile char *)block = 1;
    atomic_store_explicit(&shared, block, memory_order_relaxed);
    return NULL;
}

static void race(void)
{
    pthread_t thread;
    checked(pthread_create(&thread, NULL, write_and_publish, take(SIZE)) == 0 ? pool : NULL);
    *(volatile char *)await_shared() = 2;
    pthread_join(thread, NULL);
}

/* ---- Correct use ---- */

static void use_every_call(void)
{
    for (size_t size = 1; size < 20000; size = 3 * size + 1) {
        char *block = checked(quadpool_calloc(pool, size, 1, QUADPOOL_NOWAIT));
        branch_on(block + size - 1);
        memset(block, 1, quadpool_usable_size(pool, block));
        char *const neighbour = size % 2 ? take(1) : NULL;
        block = checked(quadpool_realloc(pool, block, 5 * size));
        branch_on(block + size - 1);
        memset(block, 2, quadpool_usable_size(pool, block));
        block = checked(quadpool_realloc(pool, block, size));
        branch_on(block + size - 1);
        give(neighbour);
        give(block);
        block = checked(
            quadpool_alloc_with(pool, &(struct quadpool_request){.size = size, .alignment = 256}));
        give(memset(block, 3, size));
    }
    quadpool_trim(pool);
    checked(quadpool_check(pool) ? NULL : pool);
}

/* Only the pool orders one thread's use of an address before the next thread's. */
static void *use_blocks(void *unused)
{
    for (unsigned i = 0; i < ROUNDS / 10; i++) {
        char *blocks[8];
        for (size_t j = 0; j < 8; j++)
            *(volatile char *)(blocks[j] = take(SIZE)) = 1;
        for (size_t j = 0; j < 8; j++)
            give(blocks[j]);
        if (i % 100 == 0)
            quadpool_trim(pool);
    }
    return unused;
}

static void share_between_threads(void)
{
    pthread_t threads[3];
    for (size_t i = 0; i < 3; i++)
        checked(pthread_create(&threads[i], NULL, use_blocks, NULL) == 0 ? pool : NULL);
    for (size_t i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
}

/* Two blocks share each of AddressSanitizer's 8-byte granules. */
static void use_tiny_blocks(void)
{
    config.min_block = 4;
    reopen(0);
    char *blocks[16];
    for (size_t i = 0; i < 16; i++)
        blocks[i] = memset(take(4), 1, 4);
    for (size_t i = 0; i < 16; i++) {
        char *const block = blocks[i * 7 % 16];
        branch_on(block + 3);
        give(memset(block, 2, 4));
    }
    config.min_block = 0;
}

static void reuse_own_memory_after_destroy(void)
{
    static alignas(256) char memory[CAPACITY];
    config.memory = memory;
    reopen(QUADPOOL_SCRUB);
    use_every_call();
    take(SIZE);
    config.memory = NULL;
    reopen(0);
    memset(memory, 1, sizeof memory);
    branch_on(memory + CAPACITY / 2);
}

static void resize(char *block)
{
    checked(quadpool_realloc(pool, block, SIZE) == block ? pool : NULL);
    branch_on(block + SIZE - 1);
}

static void take_many(unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        take(1);
}

/* The first block shares its address with one of malloc's. Memcheck reorders the blocks of one
 * address each time that its table grows. */
static void use_heap_memory(void)
{
    void *memory = NULL;
    config.memory = checked(posix_memalign(&memory, 256, CAPACITY) == 0 ? memory : NULL);
    reopen(0);
    for (unsigned i = 0; i < 10; i++) {
        char *const first = memset(take(4 * (size_t)SIZE), 1, SIZE);
        char *const later = memset(take(4 * (size_t)SIZE), 1, SIZE);
        take_many(CROWD / 10);
        resize(first);
        resize(later);
        give(later);
        give(first);
    }
    use_every_call();
    config.memory = NULL;
    reopen(0);
    branch_on(memset(memory, 1, CAPACITY));
    free(memory);
}

/* Each of the threads that race for a Zephyr pool's first use makes a pool on its buffer. */
static void make_an_unused_twin(void)
{
    static alignas(16) char memory[CAPACITY];
    config.memory = memory;
    reopen(QUADPOOL_NO_CACHE);
    char *const block = memset(take(SIZE), 1, SIZE);
    quadpool *const twin = checked(quadpool_create(&config));
    branch_on(block);
    quadpool_destroy(twin);
    give(block);
}

static void resize_among_many(unsigned rounds)
{
    char *const first = memset(take(4 * (size_t)SIZE), 1, SIZE);
    take_many(CROWD);
    for (unsigned i = 0; i < rounds; i++) {
        char *const block = memset(take(4 * (size_t)SIZE), 1, SIZE);
        resize(block);
        give(block);
    }
    resize(first);
}

static void resize_once(void)
{
    resize_among_many(1);
}

static void resize_101_times(void)
{
    resize_among_many(101);
}

static void *park_heap_pointer(void *unused)
{
    static void **volatile root;
    root = (void **)take(SIZE);
    *root = checked(malloc(100));
    return unused;
}

/* Both pools, and a block of the inner one, are still in use at exit. */
static void nest_a_pool(void)
{
    static char *volatile outer_block, *volatile inner_block;
    static quadpool *volatile inner;
    struct quadpool_config inner_config = config;
    inner_config.capacity = inner_config.max_block = CAPACITY / 16;
    inner_config.memory = outer_block = take(inner_config.capacity);
    inner = checked(quadpool_create(&inner_config));
    inner_block = checked(quadpool_calloc(inner, 1, SIZE, QUADPOOL_NOWAIT));
    inner_block = checked(quadpool_realloc(inner, inner_block, 4 * (size_t)SIZE));
    inner_block = checked(quadpool_realloc(inner, inner_block, SIZE));
    branch_on(inner_block);

    /* Another inner pool comes and goes, with live blocks. */
    inner_config.memory = take(inner_config.capacity);
    quadpool *const brief = checked(quadpool_create(&inner_config));
    for (size_t i = 0; i < 2; i++)
        checked(quadpool_alloc(brief, SIZE, QUADPOOL_NOWAIT));
    quadpool_destroy(brief);
    give(inner_config.memory);
    exit(EXIT_SUCCESS);
}

static void be_correct(void)
{
    static const unsigned flags[] = {0, QUADPOOL_SCRUB | QUADPOOL_FAIR, QUADPOOL_OWNED};
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
        reopen(flags[i]);
        use_every_call();
        share_between_threads();
        take(SIZE); /* no leaks: destroy releases them */
        take(SIZE);
    }
    use_tiny_blocks();
    reuse_own_memory_after_destroy();
    use_heap_memory();

    /* At exit, the only pointer to a malloc block lies in a pool block. */
    on_a_thread(park_heap_pointer);
    exit(EXIT_SUCCESS);
}

static const struct {
    const char *name;
    void (*run)(void);
} cases[] = {
    {"read-after-free", read_after_free},
    {"write-after-scrubbing-free", write_after_scrubbing_free},
    {"overrun", overrun},
    {"read-after-shrink", read_after_shrink},
    {"read-after-move", read_after_move},
    {"uninitialised-reuse", branch_on_reused_memory},
    {"uninitialised-growth", branch_on_grown_memory},
    {"read-after-later-shrink", read_after_later_shrink},
    {"uninitialised-later-growth", branch_on_later_growth},
    {"uninitialised-kept-byte", branch_on_kept_byte},
    {"leak-resized-blocks", leak_resized_blocks},
    {"leak-in-heap-memory", leak_in_heap_memory},
    {"leak-in-static-memory", leak_in_static_memory},
    {"leak-first-block", leak_first_block},
    {"leak-later-block", leak_later_block},
    {"leak-cycle", leak_cycle},
    {"race", race},
    {"correct", be_correct},
    {"nested-pool", nest_a_pool},
    {"unused-twin", make_an_unused_twin},
    {"resize-once", resize_once},
    {"resize-101-times", resize_101_times},
};

int main(int argc, char **argv)
{
    for (size_t i = 0; argc == 3 && i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(argv[1], cases[i].name) != 0)
            continue;
        config.placement = strcmp(argv[2], "buddy") == 0 ? QUADPOOL_BUDDY : QUADPOOL_EXACT;
        reopen(0);
        cases[i].run();
        quadpool_destroy(pool);
        return EXIT_SUCCESS;
    }
    fputs("usage: faulty CASE exact|buddy\n", stderr);
    return 2;
}
