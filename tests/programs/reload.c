/* Loads and unloads a plug-in that holds the static library, while threads that used it live on.
 * Usage: reload PLUG-IN */
#include "config.h"

#include "programs/plugin.h"
#include "support/os.h"
#include "support/require.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LOADS = 1000, LOADS_PER_FORK = 99, MOST_KEYS = 4096 };

static const struct plugin *plugin;
static atomic_uint loads, uses, unloads;

static void *use_one_load(void *unused)
{
    const unsigned load = loads;

    plugin->use();
    uses++;
    await_count(&unloads, load);
    return unused;
}

/* What it remembers of one load must not mislead it in the next. */
static void *use_every_load(void *unused)
{
    for (unsigned load = 1; load <= LOADS; load++) {
        await_count(&loads, load);
        use_one_load(NULL);
    }
    return unused;
}

static size_t count_free_keys(void)
{
    static pthread_key_t keys[MOST_KEYS];
    size_t count = 0;

    while (count < MOST_KEYS && pthread_key_create(&keys[count], NULL) == 0)
        count++;
    for (size_t i = 0; i < count; i++)
        REQUIRE(pthread_key_delete(keys[i]) == 0);
    return count;
}

/* A handler that was left behind would lead into unmapped code. */
static void fork_and_wait(void)
{
    const pid_t child = fork();
    int status;

    if (child == 0)
        _exit(EXIT_SUCCESS);
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

static void load_use_and_unload(const char *path, enum plugin_ending ending)
{
    void *const library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    REQUIRE_MSG(library, "load %u: %s", loads + 1, dlerror());
    plugin = dlsym(library, "plugin");
    REQUIRE(plugin);
    plugin->start(ending);
    loads++;

    const pthread_t thread = start_thread(use_one_load, NULL);
    plugin->use();
    await_count(&uses, 2 * loads);
    REQUIRE(dlclose(library) == 0);
    unloads++;
    join_thread(thread);
}

/* musl unloads nothing, and macOS nothing that has thread-locals. */
static bool can_unload(const char *path)
{
    void *const library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    REQUIRE_MSG(library, "%s", dlerror());
    REQUIRE(dlclose(library) == 0);
    return dlopen(path, RTLD_NOW | RTLD_NOLOAD) == NULL;
}

int main(int argc, char **argv)
{
    REQUIRE_MSG(argc == 2, "usage: reload PLUG-IN");
    alarm(600);

    const size_t free_keys = count_free_keys();
    if (!can_unload(argv[1]))
        return 77;

    const pthread_t veteran = start_thread(use_every_load, NULL);
    for (unsigned i = 0; i < LOADS; i++) {
        load_use_and_unload(argv[1], (enum plugin_ending)(i % PLUGIN_ENDINGS));
        if (i % LOADS_PER_FORK == 0)
            fork_and_wait();
    }
    join_thread(veteran);
    REQUIRE(!dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD));
    REQUIRE_MSG(count_free_keys() == free_keys, "%zu keys are lost", free_keys - count_free_keys());
    return EXIT_SUCCESS;
}
