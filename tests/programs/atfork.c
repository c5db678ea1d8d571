/* Fork handlers that a program registers in a constructor may use a pool. The program is linked
 * with the static library, where the order of constructors is least in the library's favour. */
#include "config.h"

#include "support/require.h"

#include <pthread.h>
#include <quadpool.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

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
    REQUIRE(pthread_atfork(use_pool, use_pool, use_pool) == 0);
}

int main(void)
{
    pool = quadpool_create(&(struct quadpool_config){.capacity = KIB});
    REQUIRE(pool);
    const pid_t child = fork();
    REQUIRE(child >= 0 && uses == 2);
    if (child == 0)
        _exit(EXIT_SUCCESS);

    int status;
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
    quadpool_destroy(pool);
    return EXIT_SUCCESS;
}
