/* SPDX-License-Identifier: MIT */
/* A pool with its descendants: the links between them, and their caches as a whole.
 *
 * A pool is *warm* if it or a descendant may have a cache in use. Warm children come first, so that
 * a take-back costs nothing for the others. */
#ifndef QUADPOOL_POOL_FAMILY_H
#define QUADPOOL_POOL_FAMILY_H

#include "pool/pool.h"

enum { MOST_SUBPOOLS = UINT16_MAX };

/* The next in preorder among top and its descendants, or only among the warm ones. Else NULL. */
quadpool *quadpool_family_next(const quadpool *pool, const quadpool *top, bool warm_only);

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_MEMBER(member, top)                                                               \
    for (quadpool *member = (top); member != NULL;                                                 \
         member = quadpool_family_next(member, top, false))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Gives a new subpool its mark and its links. False if no mark is left. */
bool quadpool_family_join(quadpool *pool);

/* Takes a subpool that has no children out of the family. */
void quadpool_family_leave(quadpool *pool);

/* The same for all of a pool's descendants, which keep the links among themselves. Returns the
 * first of those that were its children. */
quadpool *quadpool_family_drop_descendants(quadpool *pool);

/* The pool of the allocated block at an offset, if that is top or a descendant. Else NULL. */
quadpool *quadpool_family_owner(quadpool *top, uint32_t offset);

/* A block that is being copied to where it grows has more memory than it is charged for, and that
 * may be some of a guarantee. A request that is covered by one, and finds too little free, waits
 * for the copy. It is no cancellation point. Precedes the wait for a cordon. */
void quadpool_family_await_copies(quadpool *pool, uint32_t units);

static ALWAYS_INLINE void pool_mind_copies(quadpool *pool, uint32_t units)
{
    if (UNLIKELY(pool->root->kin.copies > 0))
        quadpool_family_await_copies(pool, units);
}

/* ---- Caches ----------------------------------------------------------------------- */

bool quadpool_family_may_cache(const quadpool *pool);

/* Invariant (gathered): unless this holds, the pool's caches are stopped. */
static ALWAYS_INLINE bool pool_may_cache(const quadpool *pool)
{
    return UNLIKELY(pool->account.active) ? quadpool_family_may_cache(pool)
                                          : !pool_stays_gathered(pool);
}

/* Precedes the use of one of its caches. */
void quadpool_family_warm(quadpool *pool);

/* As their namesakes in cache/, for a pool and its descendants. One barrier serves them all. */
bool quadpool_family_stop_all(quadpool *top);
bool quadpool_family_take_back(quadpool *top);
struct tally quadpool_family_cached(const quadpool *top);

/* Precedes a take under the mutex. If no block of the family is live, what its other pools have
 * cached must not decide where the first one lies, so that is taken back. */
void quadpool_family_clear_if_empty(quadpool *pool);

#endif
