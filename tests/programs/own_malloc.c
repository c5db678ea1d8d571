/* A program whose malloc is built on a pool. glibc has room for 32 keys in each thread, and they
 * are taken first. So it calls calloc when the library gives its own key a value. */
#include "config.h"

#include "support/os.h"
#include "support/probes.h"
#include "support/require.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { KEYS_IN_PLACE = 32, CALLS = 4, THREADS = CALLS + 1, ROUNDS = 2000 };

/* These serve until there is a pool. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t nmemb, size_t size);
void *__libc_realloc(void *ptr, size_t size);
void __libc_free(void *ptr);

static quadpool *heap;
static pthread_key_t late_key; /* whose value glibc keeps in one block with the library's */
static atomic_uint stage, finished;

static bool is_from_libc(const void *block)
{
    return !heap || (block && !quadpool_contains(heap, block));
}

void *malloc(size_t size)
{
    return heap ? quadpool_alloc(heap, size, QUADPOOL_NOWAIT) : __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
    return heap ? quadpool_calloc(heap, nmemb, size, QUADPOOL_NOWAIT) : __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
    return is_from_libc(ptr) ? __libc_realloc(ptr, size) : quadpool_realloc(heap, ptr, size);
}

void free(void *ptr)
{
    if (is_from_libc(ptr))
        __libc_free(ptr);
    else
        REQUIRE(quadpool_free(heap, ptr) == 0);
}

/* Each thread starts with another call, since any of them may be the one that enrols it. */
static void *allocate(void *gift)
{
    static atomic_uint started;
    const unsigned first = started++;

    await_count(&stage, 1);
    if (first >= CALLS)
        REQUIRE(pthread_setspecific(late_key, &late_key) == 0);
    for (unsigned i = first; i < first + ROUNDS; i++) {
        const size_t size = 1 + i % 300;

        if (i % CALLS == 0) {
            free(gift);
            gift = NULL;
            continue;
        }
        void *const block = i % CALLS == 1   ? malloc(size)
                            : i % CALLS == 2 ? calloc(1, size)
                                             : realloc(gift, size);
        REQUIRE(block && quadpool_contains(heap, block));
        memset(block, 1, size);
        if (i % CALLS != 3)
            free(gift);
        gift = block;
    }
    free(gift);
    finished++;
    await_count(&stage, 2);
    return NULL;
}

int main(void)
{
    pthread_t threads[THREADS];
    pthread_key_t key;

    alarm(120);
    for (unsigned i = 0; i < KEYS_IN_PLACE; i++)
        REQUIRE(pthread_key_create(&key, NULL) == 0);
    heap = quadpool_create(&(struct quadpool_config){.capacity = 16 * MIB, .caches = THREADS + 1});
    REQUIRE(heap && pthread_key_create(&late_key, NULL) == 0);
    for (size_t i = 0; i < THREADS; i++)
        threads[i] = start_thread(allocate, malloc(1));

    /* This thread allocates no more, so whatever is cached from now on is the others'. */
    quadpool_trim(heap);
    const size_t blocks = stats_of(heap).blocks - THREADS;
    stage = 1;
    await_count(&finished, THREADS);
    REQUIRE(stats_of(heap).cached > 0);
    stage = 2;
    for (size_t i = 0; i < THREADS; i++)
        join_thread(threads[i]);

    const struct quadpool_stats stats = stats_of(heap);
    REQUIRE_MSG(stats.cached == 0, "%zu bytes are still cached", stats.cached);
    /* glibc loses one block of values when it is re-entered from the setting of the late key. */
    REQUIRE_MSG(stats.blocks - blocks <= 1, "%zu blocks are live, not %zu", stats.blocks, blocks);
    require_intact(heap);
    return EXIT_SUCCESS;
}
