/* How a test is declared, and the pool that it works on.
 *
 * A file is a suite, and each variant of the pool is a Check test case in it. Every test runs in a
 * process of its own. To run a few:  CK_RUN_SUITE=waits CK_RUN_CASE=buddy-cached ./run-suites */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "config.h"

#include "support/contents.h"
#include "support/os.h"
#include "support/probes.h"
#include "support/require.h"

#include <check.h>
#include <errno.h>
#include <quadpool.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum variants {
    EXACT_CACHED = 1 << 0,
    EXACT_UNCACHED = 1 << 1,
    BUDDY_CACHED = 1 << 2,
    BUDDY_UNCACHED = 1 << 3,
    BUDDY_STEPWISE = 1 << 4,
    ONCE = 1 << 5, /* for a test that writes its own configuration */

    EXACT = EXACT_CACHED | EXACT_UNCACHED,
    BUDDY = BUDDY_CACHED | BUDDY_UNCACHED | BUDDY_STEPWISE,
    CACHED = EXACT_CACHED | BUDDY_CACHED,
    UNCACHED = EXACT_UNCACHED | BUDDY_UNCACHED | BUDDY_STEPWISE,
    ALL = EXACT | BUDDY
};

/* obstacle is NULL or one of the needs_ functions of os.h. */
void enrol(const TTest *test, unsigned variants, const char *(*obstacle)(void));

/* Check's loop index is the number of the variant. */
void run_test(void (*body)(void), int variant);

#define TEST_THAT(obstacle, name, variants)                                                        \
    static void name##_body(void);                                                                 \
    START_TEST(name)                                                                               \
    {                                                                                              \
        run_test(name##_body, _i);                                                                 \
    }                                                                                              \
    __attribute__((constructor)) static void enrol_##name(void)                                    \
    {                                                                                              \
        enrol(name, variants, obstacle);                                                           \
    }                                                                                              \
    static void name##_body(void)

#define TEST(name, variants) TEST_THAT(NULL, name, variants)

/* Whether the running test's variant is one of these. */
bool variant_is(unsigned variants);

/* ---- The pool under test ---- */

/* The usual pool is one buddy root, and holds SLOTS blocks of SLOT bytes on either placement. */
enum { UNIT = 16, SLOT = 1024, SLOTS = 64, CAPACITY = SLOT * SLOTS, CACHES = 8 };

/* Checked and destroyed after the test, unless it is NULL by then. */
extern quadpool *pool;

/* The variant's configuration. A buddy pool is a single root. */
struct quadpool_config config_of(size_t capacity, unsigned flags);

void open_config(struct quadpool_config config);
void open_pool(size_t capacity, unsigned flags);
void destroy_pool(void);

/* A no-wait request and a free that must succeed. */
char *take(size_t size);
void give(void *block);

/* Takes and frees blocks until, in a cached variant, this thread's cache holds some. */
void warm_cache(size_t size);

/* The same three for any pool. */
char *take_from(quadpool *subpool, size_t size);
void give_to(quadpool *subpool, void *block);
void warm_cache_of(quadpool *subpool, size_t size);

/* Opens the usual pool and takes all of it, as slots[] in address order. */
extern char *slots[SLOTS];
void open_full_pool(unsigned flags);
void give_slots(size_t first, size_t end);

/* ---- Assertions ---- */

#define ASSERT_ERRNO(failed, error) (errno = 0, assert_errno(failed, error, __FILE__, __LINE__))
void assert_errno(bool failed, int error, const char *file, int line);

/* Waits for what another thread is about to make true. */
#define AWAIT(condition)                                                                           \
    for (const int64_t give_up_ = now_ns() + QUADPOOL_SEC(40); !(condition); doze())               \
    REQUIRE_MSG(now_ns() < give_up_, "never came true: %s", #condition)

#endif
