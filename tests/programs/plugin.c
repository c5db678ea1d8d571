/* A plug-in that is linked with the static library. */
#include "config.h"

#include "programs/plugin.h"

#include "programs/last_owner.h"

static enum plugin_ending ending;
static quadpool *pool;
static struct owner owners[2];

static void create_pool(void)
{
    pool = quadpool_create(&(struct quadpool_config){.capacity = 64 * KIB, .caches = 4});
    REQUIRE(pool);
}

static void start(enum plugin_ending chosen)
{
    ending = chosen;
    if (ending != PLUGIN_ONLY_LATE)
        create_pool();
    for (size_t i = 0; ending == PLUGIN_JOINS && i < COUNT(owners); i++)
        start_owner(&owners[i]);
}

static void use(void)
{
    for (unsigned i = 0; pool && i < 100; i++) {
        void *const block = quadpool_alloc(pool, 16, QUADPOOL_NOWAIT);
        REQUIRE(block && quadpool_free(pool, block) == 0);
    }
}

__attribute__((destructor)) static void ordinary_destructor(void)
{
    finish_owner(&owners[0]);
}

__attribute__((destructor(101))) static void last_destructor(void)
{
    finish_owner(&owners[1]);
    if (ending == PLUGIN_LEAKS)
        return;
    if (!pool)
        create_pool();
    use();
    REQUIRE(!quadpool_check(pool));
    quadpool_destroy(pool);
}

const struct plugin plugin = {start, use};
