/* Loads the library with dlopen, and closes it while threads that have used it live on.
 * Usage: unload LIBRARY */
#include "config.h"

#include "support/os.h"
#include "support/require.h"

#include <dlfcn.h>
#include <quadpool.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static struct {
    quadpool *(*create)(const struct quadpool_config *);
    void *(*alloc)(quadpool *, size_t, int64_t);
    int (*free)(quadpool *, void *);
    void (*destroy)(quadpool *);
} calls;

static quadpool *pool;
static atomic_uint finished;
static atomic_bool loaded, unloaded;

/* ISO C has no cast from an object pointer to a function pointer. */
static void look_up(void *library, const char *name, void *function_out)
{
    void *const symbol = dlsym(library, name);
    REQUIRE_MSG(symbol, "%s is not exported", name);
    memcpy(function_out, &symbol, sizeof symbol);
}

static void *use_and_linger(void *unused)
{
    while (!loaded)
        doze();
    for (unsigned i = 0; i < 5000; i++) {
        void *const block = calls.alloc(pool, 16, QUADPOOL_NOWAIT);
        REQUIRE(block && calls.free(pool, block) == 0);
    }
    finished++;
    while (!unloaded)
        doze();
    return unused;
}

static void load_use_and_unload(const char *path, unsigned flags, bool destroy)
{
    finished = 0;
    loaded = unloaded = false;
    const pthread_t older = start_thread(use_and_linger, NULL);

    void *const library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    REQUIRE_MSG(library, "%s", dlerror());
    look_up(library, "quadpool_create", &calls.create);
    look_up(library, "quadpool_alloc", &calls.alloc);
    look_up(library, "quadpool_free", &calls.free);
    look_up(library, "quadpool_destroy", &calls.destroy);
    pool = calls.create(&(struct quadpool_config){.capacity = MIB, .flags = flags, .caches = 4});
    REQUIRE(pool);
    loaded = true;

    const pthread_t newer = start_thread(use_and_linger, NULL);
    while (finished < 2)
        doze();
    REQUIRE(calls.alloc(pool, MIB, QUADPOOL_NOWAIT));
    if (destroy)
        calls.destroy(pool);
    REQUIRE(dlclose(library) == 0);

    /* Both the library's exit hook and its fork handlers are still registered. */
    unloaded = true;
    join_thread(older);
    join_thread(newer);
    const pid_t child = fork();
    if (child == 0)
        _exit(EXIT_SUCCESS);
    int status;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

int main(int argc, char **argv)
{
    REQUIRE_MSG(argc == 2, "usage: unload LIBRARY");
    alarm(120);
    load_use_and_unload(argv[1], 0, true);
    load_use_and_unload(argv[1], QUADPOOL_OWNED, true);
    load_use_and_unload(argv[1], 0, false);
    return EXIT_SUCCESS;
}
