/* A thread that owns a block until a destructor joins it. */
#ifndef TESTS_LAST_OWNER_H
#define TESTS_LAST_OWNER_H

#include "support/os.h"
#include "support/require.h"

#include <errno.h>
#include <quadpool.h>
#include <stdatomic.h>

struct owner {
    quadpool *pool;
    pthread_t thread;
    void *_Atomic block;
    atomic_bool dismissed;
};

static inline void *own_a_block(void *arg)
{
    struct owner *const owner = arg;

    owner->block = quadpool_alloc(owner->pool, 16, QUADPOOL_NOWAIT);
    REQUIRE(owner->block);
    while (!owner->dismissed)
        doze();
    return NULL;
}

static inline void start_owner(struct owner *owner)
{
    owner->block = NULL;
    owner->dismissed = false;
    owner->pool =
        quadpool_create(&(struct quadpool_config){.capacity = KIB, .flags = QUADPOOL_OWNED});
    REQUIRE(owner->pool);
    owner->thread = start_thread(own_a_block, owner);
    while (!owner->block)
        doze();
}

/* Does nothing unless the owner was started. */
static inline void finish_owner(struct owner *owner)
{
    if (!owner->pool)
        return;
    REQUIRE(quadpool_free(owner->pool, owner->block) == -1 && errno == EPERM);
    owner->dismissed = true;
    join_thread(owner->thread);
    REQUIRE_MSG(quadpool_free(owner->pool, owner->block) == 0, "the thread's exit went unheard");
    REQUIRE(!quadpool_check(owner->pool));
    quadpool_destroy(owner->pool);
    owner->pool = NULL;
}

#endif
