/* SPDX-License-Identifier: MIT */
#include "api/subpool.h"

#include "api/errors.h"
#include "cache/layout.h"
#include "process/pools.h"
#include "tenant/subpool.h"

#include <string.h>

static const char *inherited_error(const struct quadpool_config *config)
{
    if (config->placement != QUADPOOL_EXACT)
        return "placement must be zero in a subpool, which has its root's.";
    if (config->flags != 0)
        return "flags must be zero in a subpool, which has its root's.";
    if (config->min_block != 0)
        return "min_block must be zero in a subpool, which has its root's.";
    if (config->max_block != 0)
        return "max_block must be zero in a subpool, which has its root's.";
    if (config->caches != 0)
        return "caches must be zero in a subpool, which follows its root's.";
    if (config->memory != NULL)
        return "memory must be NULL in a subpool, which uses its root's.";
    return NULL;
}

const char *quadpool_subpool_error(const struct quadpool_config *config)
{
    if (!pool_has_flag(config->parent, QUADPOOL_PARENT))
        return "parent must have been made with QUADPOOL_PARENT, or descend from a pool that was.";
    if (config->parent->account.ancestors == MOST_ANCESTORS)
        return "parent is too deep: a subpool has at most 16 ancestors.";
    if (config->guaranteed > config->capacity)
        return "guaranteed must be at most capacity.";
    if ((uintptr_t)config->bookkeeping % CACHE_LINE != 0)
        return "bookkeeping must be aligned to 64 bytes.";
    return inherited_error(config);
}

static struct cache_plan plan_of(const struct quadpool_config *config)
{
    const quadpool *const root = config->parent->root;

    return quadpool_caches_plan_for_subpool(&root->caches, config->capacity / root->min_block,
                                            config->capacity);
}

size_t quadpool_subpool_size(const struct quadpool_config *config)
{
    return sizeof(quadpool) + (size_t)plan_of(config).size;
}

/* Reads only what is constant in the root. */
static void inherit(quadpool *pool, quadpool *root)
{
    pool->root = root;
    pool->fast_size = root->fast_size;
    pool->minus_memory = root->minus_memory;
    pool->min_block = root->min_block;
    pool->odd_inverse = root->odd_inverse;
    pool->shift = root->shift;
    pool->flags = root->flags;
    pool->capacity = root->capacity;
    pool->max_block = root->max_block;
    pool->mapped_memory = root->mapped_memory;
    pool->marked_units = root->marked_units;
    pool->owners = root->owners;
    pool->checker.watching = root->checker.watching;
    pool->space.placement = root->space.placement;
    pool->space.state = root->space.state;
    pool->space.units = root->space.units;
    pool->space.pages.page = root->space.pages.page;
    pool->account.space = &root->space;
    pool->account.marks = root->account.marks;
}

void quadpool_subpool_deallocate(quadpool *pool)
{
    if (pool->mapped_bookkeeping != 0)
        quadpool_os_deallocate(pool);
}

quadpool *quadpool_subpool_create(const struct quadpool_config *config)
{
    const struct cache_plan plan = plan_of(config);
    const size_t size = sizeof(quadpool) + (size_t)plan.size;
    quadpool *const parent = config->parent;
    quadpool *const pool =
        config->bookkeeping != NULL ? config->bookkeeping : quadpool_os_allocate(size, CACHE_LINE);

    if (pool == NULL)
        return null_with_errno(ENOMEM);
    memset(pool, 0, sizeof *pool);
    inherit(pool, parent->root);
    pool_take_options(pool, config);
    pool->mapped_bookkeeping = config->bookkeeping == NULL ? size : 0;
    pool->account.parent = &parent->account;
    pool->account.ancestors = (uint16_t)(parent->account.ancestors + 1);
    pool->account.guaranteed = config->guaranteed / pool->min_block;
    if (plan.count > 0)
        quadpool_caches_init_for_subpool(&pool->caches, &plan, &pool->account, pool + 1,
                                         &pool->root->caches);
    quadpool_pools_number(pool);

    pool_lock(parent);
    const int error = quadpool_core_add_subpool(pool);
    pool_unlock(parent);
    if (error == 0)
        return pool;
    quadpool_subpool_deallocate(pool);
    return null_with_errno(error);
}

/* NOLINTBEGIN(misc-no-recursion): no deeper than MOST_ANCESTORS */

void quadpool_subpools_unseat(quadpool *first)
{
    for (quadpool *pool = first; pool != NULL; pool = pool->kin.next) {
        quadpool_subpools_unseat(pool->kin.first_child);
        quadpool_pools_unseat(pool);
    }
}

void quadpool_subpools_deallocate(quadpool *first)
{
    for (quadpool *next = first; next != NULL;) {
        quadpool *const pool = next;

        next = pool->kin.next;
        quadpool_subpools_deallocate(pool->kin.first_child);
        quadpool_subpool_deallocate(pool);
    }
}

/* NOLINTEND(misc-no-recursion) */
