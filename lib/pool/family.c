/* SPDX-License-Identifier: MIT */
#include "pool/family.h"

#include "base/costs.h"
#include "cache/assign.h"
#include "cache/inspect.h"
#include "cache/take_back.h"
#include "thread/barrier.h"

/* ---- Children --------------------------------------------------------------------- */

static bool is_wanted(const quadpool *pool, bool warm_only)
{
    return pool != NULL && (pool->kin.warm || !warm_only);
}

quadpool *quadpool_family_next(const quadpool *pool, const quadpool *top, bool warm_only)
{
    if (is_wanted(pool->kin.first_child, warm_only)) {
        COUNT(steps);
        return pool->kin.first_child;
    }
    /*@ NO_ROUNDS; */
    for (; pool != top; pool = pool_parent(pool)) {
        COUNT(steps);
        if (is_wanted(pool->kin.next, warm_only))
            return pool->kin.next;
    }
    return NULL;
}

static void link_between(quadpool *pool, quadpool *previous, quadpool *next)
{
    struct kin *const parent = &pool_parent(pool)->kin;

    pool->kin.previous = previous;
    pool->kin.next = next;
    *(previous != NULL ? &previous->kin.next : &parent->first_child) = pool;
    *(next != NULL ? &next->kin.previous : &parent->last_child) = pool;
}

static void unlink_child(const quadpool *pool)
{
    struct kin *const parent = &pool_parent(pool)->kin;
    quadpool *const previous = pool->kin.previous;
    quadpool *const next = pool->kin.next;

    *(previous != NULL ? &previous->kin.next : &parent->first_child) = next;
    *(next != NULL ? &next->kin.previous : &parent->last_child) = previous;
}

/* ---- Marks ------------------------------------------------------------------------ */

static quadpool *subpool_of(const struct tree_node *node)
{
    return CONTAINER_OF(node, quadpool, kin.node);
}

static uint32_t subpools_under(const struct tree_node *node)
{
    return node != NULL ? subpool_of(node)->kin.subtree_size : 0;
}

static bool has_lower_mark(const struct tree_node *a, const struct tree_node *b)
{
    return subpool_of(a)->account.mark < subpool_of(b)->account.mark;
}

static void count_subpools(struct tree_node *node)
{
    subpool_of(node)->kin.subtree_size =
        1 + subpools_under(node->child[0]) + subpools_under(node->child[1]);
}

static const struct tree_rules by_mark = {has_lower_mark, count_subpools};

/* A node's mark is its rank unless a lower one is unused. */
static uint32_t lowest_unused_mark(const struct tree_node *node)
{
    uint32_t mark = 1;

    while (node != NULL) {
        const uint32_t rank = mark + subpools_under(node->child[0]);
        const bool all_used = subpool_of(node)->account.mark == rank;

        mark = all_used ? rank + 1 : mark;
        node = node->child[all_used];
    }
    return mark;
}

bool quadpool_family_join(quadpool *pool)
{
    const uint32_t mark = lowest_unused_mark(pool->root->subpools);

    if (mark > MOST_SUBPOOLS)
        return false;
    pool->account.mark = (uint16_t)mark;
    quadpool_tree_insert(&pool->root->subpools, &pool->kin.node, &by_mark);
    link_between(pool, pool_parent(pool)->kin.last_child, NULL);
    return true;
}

void quadpool_family_leave(quadpool *pool)
{
    ASSERT(pool->kin.first_child == NULL);
    quadpool_tree_remove(&pool->root->subpools, &pool->kin.node, &by_mark);
    unlink_child(pool);
}

quadpool *quadpool_family_drop_descendants(quadpool *pool)
{
    quadpool *const first = pool->kin.first_child;

    FOR_EACH_MEMBER (member, pool)
        if (member != pool)
            quadpool_tree_remove(&pool->root->subpools, &member->kin.node, &by_mark);
    pool->kin.first_child = pool->kin.last_child = NULL;
    return first;
}

quadpool *quadpool_family_owner(quadpool *top, uint32_t offset)
{
    const mark_cell *const marks = top->account.marks;
    const uint16_t mark = marks != NULL ? LOAD_RELAXED(marks[offset]) : 0;
    const struct tree_node *node = top->kin.first_child != NULL ? top->root->subpools : NULL;

    if (mark == top->account.mark)
        return top;
    while (node != NULL && subpool_of(node)->account.mark != mark)
        node = node->child[subpool_of(node)->account.mark < mark];
    return node != NULL && account_is_within(&subpool_of(node)->account, &top->account)
               ? subpool_of(node)
               : NULL;
}

void quadpool_family_await_copies(quadpool *pool, uint32_t units)
{
    const quadpool *const root = pool->root;

    while (root->kin.copies > 0 && units > root->space.free &&
           quadpool_account_guarantor(&pool->account, units) != &root->account)
        pool_let_others_in(pool);
}

/* ---- Caches ----------------------------------------------------------------------- */

/* A pool that is over its limit must not hand out again what is freed in it. */
bool quadpool_family_may_cache(const quadpool *pool)
{
    const struct account *const account = &pool->account;

    if (pool->closed || pool->root->trim.calls > 0)
        return false;
    for (const struct account *level = account; level != NULL; level = level->parent)
        if (level->standing.stalled || account_charged(level) > level->limit)
            return false;
    FOR_EACH_CLASS (drainer, &pool->root->drainers)
        if (account_is_within(account, drainer->account))
            return false;
    return true;
}

void quadpool_family_warm(quadpool *pool)
{
    for (; pool != pool->root && !pool->kin.warm; pool = pool_parent(pool)) {
        pool->kin.warm = true;
        unlink_child(pool);
        link_between(pool, NULL, pool_parent(pool)->kin.first_child);
    }
}

/* Other tenants know nothing of the shortage, so they are told to pause here. */
bool quadpool_family_stop_all(quadpool *top)
{
    bool others = false;

    for (quadpool *pool = top; pool != NULL; pool = quadpool_family_next(pool, top, true)) {
        if (pool->caches.running == 0 || !quadpool_caches_stop_all(&pool->caches))
            continue;
        others = true;
        if (top->kin.first_child != NULL)
            quadpool_caches_pause_after_barrier(&pool->caches);
    }
    return others;
}

bool quadpool_family_take_back(quadpool *top)
{
    bool in_use = false;

    if (top->account.running_caches > 0 && quadpool_family_stop_all(top))
        quadpool_barrier_run();
    /*@ TAKING_BACK; */
    for (quadpool *pool = top; pool != NULL; pool = quadpool_family_next(pool, top, true)) {
        in_use |= quadpool_caches_take_back(&pool->caches);
        if (pool != top)
            pool->kin.warm = false;
    }
    return in_use;
}

struct tally quadpool_family_cached(const quadpool *top)
{
    struct tally total = {0};

    for (const quadpool *pool = top; pool != NULL; pool = quadpool_family_next(pool, top, true)) {
        const struct tally tally = quadpool_caches_total(&pool->caches);

        total.units += tally.units;
        total.blocks += tally.blocks;
    }
    return total;
}

enum { MOST_LOOKS = 64 };

/* It gives up after a few pools, so that a call costs no more beside many. */
static bool seems_empty(const quadpool *root)
{
    const quadpool *pool = root;
    uint64_t cached = 0;

    for (unsigned looks = MOST_LOOKS; pool != NULL && looks > 0; looks--) {
        const uint64_t its_cached = quadpool_caches_total(&pool->caches).units;

        if (its_cached < account_own_units(&pool->account))
            return false;
        cached += its_cached;
        pool = quadpool_family_next(pool, root, true);
    }
    return cached >= root->account.units;
}

void quadpool_family_clear_if_empty(quadpool *pool)
{
    quadpool *const root = pool->root;

    if (caches_exist(&root->caches) && root->account.units > account_own_units(&pool->account) &&
        !tag_is_live(LOAD_RELAXED(*caches_tag_at(&root->caches, root->kin.witness))) &&
        seems_empty(root))
        quadpool_family_take_back(root);
}
