/* Several queries each sort far more keys than their shared budget holds. A query is a subpool, and
 * keeps sorted pages in it. When a request meets a limit, a reclaimer merges some query's pages
 * into a run in a temporary file. One query is cancelled halfway, and destroying its pool cleans
 * up. */
#include "config.h"

#include <errno.h>
#include <pthread.h>
#include <quadpool.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { QUERIES = 4, PAGES = 200, PAGE_KEYS = 1024, PAGE = PAGE_KEYS * sizeof(uint32_t) };
enum { BUDGET = 64 * PAGE, QUERY_LIMIT = 32 * PAGE, GUARANTEE = 8 * PAGE };
enum { BUFFER_KEYS = 32 }; /* for each run in the last merge; all fit the guarantee */

/* Sorted keys: some at hand, and perhaps more in a file. */
struct cursor {
    uint32_t *keys;
    size_t next, count;
    size_t position, left; /* in the file, in keys */
};

struct query {
    quadpool *pool;
    bool to_be_cancelled, succeeded;
    uint32_t random;
    uint64_t sum; /* of the keys that have been read, less those that have been put out */
    uint32_t last_output;

    pthread_mutex_t mutex; /* never held while the query allocates */
    struct cursor pages[PAGES], runs[PAGES];
    size_t page_count, run_count, spilled_keys;
    FILE *file;
};

static quadpool *root;
static struct query queries[QUERIES];
static atomic_uint spills;

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "external_sort: %s\n", what);
        _exit(EXIT_FAILURE);
    }
}

/* ---- Merging ---- */

static bool has_key(const struct query *query, struct cursor *cursor)
{
    if (cursor->next == cursor->count && cursor->left > 0) {
        const size_t count = cursor->left < BUFFER_KEYS ? cursor->left : BUFFER_KEYS;
        const ssize_t size = pread(fileno(query->file), cursor->keys, count * sizeof(uint32_t),
                                   (off_t)(cursor->position * sizeof(uint32_t)));

        require(size == (ssize_t)(count * sizeof(uint32_t)), "cannot read a run");
        *cursor =
            (struct cursor){cursor->keys, 0, count, cursor->position + count, cursor->left - count};
    }
    return cursor->next < cursor->count;
}

/* Returns how many keys it has put. */
static size_t merge(struct query *query, struct cursor *cursors, size_t count,
                    void (*put)(struct query *query, uint32_t key))
{
    for (size_t merged = 0;; merged++) {
        struct cursor *least = NULL;

        for (struct cursor *cursor = cursors; cursor < cursors + count; cursor++)
            if (has_key(query, cursor) &&
                (least == NULL || cursor->keys[cursor->next] < least->keys[least->next]))
                least = cursor;
        if (least == NULL)
            return merged;
        put(query, least->keys[least->next++]);
    }
}

static void put_in_file(struct query *query, uint32_t key)
{
    require(fwrite(&key, sizeof key, 1, query->file) == 1, "cannot write a run");
}

static void put_out(struct query *query, uint32_t key)
{
    require(key >= query->last_output, "the output is out of order");
    query->last_output = key;
    query->sum -= key;
}

/* ---- Making room ---- */

/* The caller holds the query's mutex. */
static bool spill(struct query *query)
{
    if (query->page_count == 0)
        return false;

    const size_t keys = merge(query, query->pages, query->page_count, put_in_file);
    require(fflush(query->file) == 0, "cannot write a run");
    query->runs[query->run_count++] =
        (struct cursor){.position = query->spilled_keys, .left = keys};
    query->spilled_keys += keys;
    while (query->page_count > 0)
        quadpool_free(query->pool, query->pages[--query->page_count].keys);
    return true;
}

/* Whoever has the mutex is either freeing pages, or adding one and about to call quadpool_reclaim.
 */
static bool spill_query(quadpool *pool, size_t wanted, int64_t timeout_ns, void *arg)
{
    struct query *const query = arg;

    (void)pool, (void)wanted, (void)timeout_ns;
    if (pthread_mutex_trylock(&query->mutex) != 0)
        return false;

    const bool freed = spill(query);
    pthread_mutex_unlock(&query->mutex);
    atomic_fetch_add(&spills, freed);
    return freed;
}

static bool spill_any(quadpool *pool, size_t wanted, int64_t timeout_ns, void *arg)
{
    const unsigned first = atomic_load(&spills);

    (void)arg;
    for (unsigned i = 0; i < QUERIES; i++)
        if (spill_query(pool, wanted, timeout_ns, &queries[(first + i) % QUERIES]))
            return true;
    return false;
}

/* ---- A query ---- */

static int by_value(const void *left, const void *right)
{
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;

    return (a > b) - (a < b);
}

static bool read_page(struct query *query)
{
    uint32_t *const keys = quadpool_alloc(query->pool, PAGE, QUADPOOL_FOREVER);

    if (keys == NULL)
        return false;
    for (size_t i = 0; i < PAGE_KEYS; i++) {
        keys[i] = query->random = query->random * 1664525 + 1013904223;
        query->sum += keys[i];
    }
    qsort(keys, PAGE_KEYS, sizeof *keys, by_value);
    pthread_mutex_lock(&query->mutex);
    query->pages[query->page_count++] = (struct cursor){.keys = keys, .count = PAGE_KEYS};
    pthread_mutex_unlock(&query->mutex);
    quadpool_reclaim(root); /* another query may be waiting for something to spill */
    return true;
}

static bool sort(struct query *query)
{
    const struct quadpool_request request = {.size = BUFFER_KEYS * sizeof(uint32_t),
                                             .timeout_ns = QUADPOOL_FOREVER};
    void *buffers[PAGES];

    for (size_t page = 0; page < PAGES; page++) {
        if (query->to_be_cancelled && page == PAGES / 2)
            quadpool_close(query->pool); /* any thread could do this */
        if (!read_page(query))
            return false;
    }
    pthread_mutex_lock(&query->mutex);
    spill(query);
    pthread_mutex_unlock(&query->mutex);
    if (quadpool_alloc_many(query->pool, &request, query->run_count, NULL, buffers) != 0)
        return false;
    for (size_t i = 0; i < query->run_count; i++)
        query->runs[i].keys = buffers[i];
    require(merge(query, query->runs, query->run_count, put_out) == (size_t)PAGES * PAGE_KEYS &&
                query->sum == 0,
            "the output is not the input");
    return true;
}

static void *run_query(void *arg)
{
    struct query *const query = arg;
    struct quadpool_stats stats;

    query->succeeded = sort(query);
    require(query->succeeded || errno == ECANCELED, "a request failed");
    quadpool_get_stats(query->pool, &stats);
    require(stats.peak <= QUERY_LIMIT, "a query went over its limit");

    /* Once no reclaimer can find its pages, they go with the pool, as its buffers do. */
    pthread_mutex_lock(&query->mutex);
    query->page_count = 0;
    pthread_mutex_unlock(&query->mutex);
    quadpool_destroy(query->pool);
    fclose(query->file);
    return NULL;
}

static void prepare(struct query *query, unsigned number)
{
    char name[32];

    snprintf(name, sizeof name, "query %u", number);
    query->pool = quadpool_create(&(struct quadpool_config){
        .parent = root, .name = name, .capacity = QUERY_LIMIT, .guaranteed = GUARANTEE});
    query->file = tmpfile();
    query->random = number;
    query->to_be_cancelled = number == 1;
    require(query->pool != NULL && query->file != NULL, "cannot prepare a query");
    pthread_mutex_init(&query->mutex, NULL);
    quadpool_set_reclaimer(query->pool, spill_query, query);
}

int main(void)
{
    pthread_t threads[QUERIES];
    struct quadpool_stats stats;

    root = quadpool_create(&(struct quadpool_config){
        .name = "sort", .capacity = 4 * (size_t)BUDGET, .flags = QUADPOOL_PARENT});
    require(root != NULL && quadpool_set_limit(root, BUDGET) == 0, "cannot make the pool");
    quadpool_set_reclaimer(root, spill_any, NULL);
    for (unsigned i = 0; i < QUERIES; i++)
        prepare(&queries[i], i);
    for (unsigned i = 0; i < QUERIES; i++)
        require(pthread_create(&threads[i], NULL, run_query, &queries[i]) == 0,
                "cannot start a thread");
    for (unsigned i = 0; i < QUERIES; i++) {
        pthread_join(threads[i], NULL);
        require(queries[i].succeeded != queries[i].to_be_cancelled,
                "the wrong query was cancelled");
    }

    quadpool_get_stats(root, &stats);
    require(stats.peak <= BUDGET, "the queries went over the budget");
    require(spills > 0 && stats.used == 0 && quadpool_check(root) == NULL,
            "the pool is not as it should be");
    printf("%d queries sorted %d KiB each in at most %zu KiB, with %u spills; one was cancelled\n",
           QUERIES - 1, PAGES * PAGE / 1024, stats.peak / 1024, atomic_load(&spills));
    quadpool_destroy(root);
    return EXIT_SUCCESS;
}
