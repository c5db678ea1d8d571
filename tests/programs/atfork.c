/* Fork handlers that a program registers in a constructor may use a pool. Where the library's own
 * constructor may come later, which is in a static link on macOS, they must be registered after the
 * first quadpool_create. Built from this file alone, the program has the static library. */
#include "config.h"

#include "support/require.h"

#include <pthread.h>
#include <quadpool.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#if defined(HAVE_CONSTRUCTOR_PRIORITIES) || defined(WITH_SHARED_LIBRARY)
static const bool library_comes_first = true;
#else
static const bool library_comes_first = false;
#endif

static quadpool *pool;
static unsigned uses;

static void use_pool(void)
{
    alarm(60); /* turns a deadlock into a failure */
    void *const block = quadpool_alloc(pool, KIB, QUADPOOL_NOWAIT);
    REQUIRE(block && quadpool_free(pool, block) == 0 && !quadpool_check(pool));
    uses++;
}

__attribute__((constructor)) static void register_handlers(void)
{
    if (library_comes_first)
        REQUIRE(pthread_atfork(use_pool, use_pool, use_pool) == 0);
    pool = quadpool_create(&(struct quadpool_config){.capacity = KIB});
    REQUIRE(pool && pthread_atfork(use_pool, use_pool, use_pool) == 0);
}

int main(void)
{
    const pid_t child = fork();
    REQUIRE(child >= 0 && uses == (library_comes_first ? 4 : 2));
    if (child == 0)
        _exit(EXIT_SUCCESS);

    int status;
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
    quadpool_destroy(pool);
    return EXIT_SUCCESS;
}
