#include "books.h"

#include <stdint.h>

static size_t at_least_guarantee(const struct tenant *tenant, size_t bytes)
{
    return bytes > tenant->guaranteed ? bytes : tenant->guaranteed;
}

/* From nothing each time, so that no error can be carried along. */
static void recount(struct books *books)
{
    size_t children[MODEL_POOLS + 1] = {0};
    for (size_t pool = MODEL_POOLS; pool-- > 0;) {
        struct tenant *const tenant = &books->pools[pool];
        if (!tenant->exists)
            continue;
        tenant->counted = tenant->own + children[pool];
        children[tenant->parent] += at_least_guarantee(tenant, tenant->counted);
    }
}

void books_add(struct books *books, size_t pool, struct tenant tenant)
{
    tenant.exists = true;
    books->pools[pool] = tenant;
    recount(books);
}

void books_remove(struct books *books, size_t top)
{
    for (size_t pool = MODEL_POOLS; pool-- > top;)
        if (books_is_within(books, pool, top))
            books->pools[pool].exists = false;
    recount(books);
}

void books_charge(struct books *books, size_t pool, size_t bytes)
{
    books->pools[pool].own += bytes;
    recount(books);
}

void books_refund(struct books *books, size_t pool, size_t bytes)
{
    books->pools[pool].own -= bytes;
    recount(books);
}

bool books_is_within(const struct books *books, size_t pool, size_t top)
{
    while (pool > top && books->pools[pool].exists)
        pool = books->pools[pool].parent;
    return pool == top;
}

size_t books_ancestors(const struct books *books, size_t pool)
{
    size_t ancestors = 0;
    for (; pool != ROOT_POOL; pool = books->pools[pool].parent)
        ancestors++;
    return ancestors;
}

bool books_is_closed(const struct books *books, size_t pool)
{
    while (pool != NO_POOL && !books->pools[pool].closed)
        pool = books->pools[pool].parent;
    return pool != NO_POOL;
}

size_t books_ceiling(const struct books *books, size_t pool)
{
    size_t ceiling = SIZE_MAX;
    for (; pool != NO_POOL; pool = books->pools[pool].parent)
        if (books->pools[pool].limit < ceiling)
            ceiling = books->pools[pool].limit;
    return ceiling;
}

size_t books_floor(const struct books *books, size_t pool)
{
    struct books empty = *books;
    for (size_t i = 0; i < MODEL_POOLS; i++)
        empty.pools[i].own = 0;
    recount(&empty);
    return at_least_guarantee(&empty.pools[pool], empty.pools[pool].counted);
}

/* How much more a pool counts for in its parent, if it gains so many bytes. */
static size_t passed_up(const struct tenant *tenant, size_t bytes)
{
    return at_least_guarantee(tenant, tenant->counted + bytes) -
           at_least_guarantee(tenant, tenant->counted);
}

/* A pool that is over its limit forbids only what would count for more in it. */
static size_t first_to_forbid(const struct books *books, size_t pool, size_t bytes)
{
    for (; pool != NO_POOL && bytes > 0; pool = books->pools[pool].parent) {
        const struct tenant *const tenant = &books->pools[pool];
        if (bytes > tenant->limit || tenant->counted > tenant->limit - bytes)
            return pool;
        bytes = passed_up(tenant, bytes);
    }
    return NO_POOL;
}

bool books_allow(const struct books *books, size_t pool, size_t bytes)
{
    return bytes <= books->pools[ROOT_POOL].capacity &&
           first_to_forbid(books, pool, bytes) == NO_POOL;
}

size_t books_room(const struct books *books, size_t pool)
{
    size_t allowed = 0, forbidden = books->pools[ROOT_POOL].capacity + 1;
    while (forbidden - allowed > 1) {
        const size_t middle = allowed + (forbidden - allowed) / 2;
        *(books_allow(books, pool, middle) ? &allowed : &forbidden) = middle;
    }
    return allowed;
}

size_t books_holder(const struct books *books, size_t pool, size_t bytes)
{
    const size_t holder = first_to_forbid(books, pool, bytes);
    return holder == NO_POOL ? ROOT_POOL : holder;
}

size_t books_guarantor(const struct books *books, size_t pool, size_t bytes)
{
    while (pool != ROOT_POOL && (bytes = passed_up(&books->pools[pool], bytes)) > 0)
        pool = books->pools[pool].parent;
    return pool;
}
