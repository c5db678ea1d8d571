/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "job/allocator.h"

#include "support/fail.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define PAPER_FLAGS (QUADPOOL_STEPWISE | QUADPOOL_NO_CACHE)
#define NO_MEMBARRIER "no-membarrier"
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."
#define LONGEST_PEER_NAME 64

static const struct allocator known[] = {
    {.name = "exact", .placement = QUADPOOL_EXACT},
    {.name = "buddy", .placement = QUADPOOL_BUDDY},
    {.name = "paper", .placement = QUADPOOL_BUDDY, .flags = PAPER_FLAGS},
    {.name = "system", .family = FAMILY_SYSTEM},
    {.name = "jemalloc", .family = FAMILY_PRELOADED, .library = "libjemalloc.so.2"},
    {.name = "mimalloc", .family = FAMILY_PRELOADED, .library = "libmimalloc.so.2"},
    {.name = "tcmalloc", .family = FAMILY_PRELOADED, .library = "libtcmalloc_minimal.so.4"},
    {.name = "rpmalloc", .family = FAMILY_PRELOADED, .library = "librpmallocwrap.so"},
    {.name = "snmalloc", .family = FAMILY_PRELOADED, .library = "libsnmallocshim.so"},
    {.name = "memkind", .family = FAMILY_MEMKIND, .library = "libmemkind.so.0"},
    {.name = "budget", .family = FAMILY_BUDGET},
};

static const struct {
    const char *name;
    const char *source;
    unsigned bit;
} pool_flags[] = {
    {"fair", "QUADPOOL_FAIR", QUADPOOL_FAIR},
    {"stepwise", "QUADPOOL_STEPWISE", QUADPOOL_STEPWISE},
    {"no-cache", "QUADPOOL_NO_CACHE", QUADPOOL_NO_CACHE},
    {"owned", "QUADPOOL_OWNED", QUADPOOL_OWNED},
    {"scrub", "QUADPOOL_SCRUB", QUADPOOL_SCRUB},
    {"abort-on-misuse", "QUADPOOL_ABORT_ON_MISUSE", QUADPOOL_ABORT_ON_MISUSE},
};

static void extend_name(struct allocator *pool, const char *joint, const char *word)
{
    const size_t length = strlen(pool->name);
    snprintf(pool->name + length, sizeof pool->name - length, "%s%s", joint, word);
}

/* Equal pools get equal names, however they were typed. */
static void name_pool(struct allocator *pool)
{
    const bool buddy = pool->placement == QUADPOOL_BUDDY;
    const bool paper = buddy && pool->flags == PAPER_FLAGS;

    pool->name[0] = '\0';
    extend_name(pool, "", paper ? "paper" : buddy ? "buddy" : "exact");
    for (size_t i = 0; i < COUNT_OF(pool_flags) && !paper; i++) {
        if (pool->flags & pool_flags[i].bit)
            extend_name(pool, "+", pool_flags[i].name);
    }
    if (pool->no_membarrier)
        extend_name(pool, "+", NO_MEMBARRIER);
}

bool allocator_add_flag(struct allocator *pool, const char *flag)
{
    size_t i = 0;
    while (i < COUNT_OF(pool_flags) && strcasecmp(flag, pool_flags[i].name) != 0)
        i++;

    if (i < COUNT_OF(pool_flags))
        pool->flags |= pool_flags[i].bit;
    else if (strcasecmp(flag, NO_MEMBARRIER) == 0)
        pool->no_membarrier = true;
    else
        return false;
    name_pool(pool);
    return true;
}

void allocator_merge_flags(struct allocator *pool, const struct allocator *other)
{
    pool->flags |= other->flags;
    pool->no_membarrier |= other->no_membarrier;
    name_pool(pool);
}

bool allocator_parse(const char *name, struct allocator *allocator)
{
    char *const copy = formatted("%s", name);
    char *rest = copy;
    const char *base = strsep(&rest, "+");
    if (strcasecmp(base, "glibc") == 0)
        base = "system";

    size_t i = 0;
    while (i < COUNT_OF(known) && strcasecmp(base, known[i].name) != 0)
        i++;

    bool good = i < COUNT_OF(known);
    if (good)
        *allocator = known[i];
    while (good && rest != NULL)
        good =
            allocator->family == FAMILY_POOL && allocator_add_flag(allocator, strsep(&rest, "+"));
    free(copy);
    return good;
}

const char *allocator_parse_peer(const char *text, struct allocator *peer)
{
    const size_t length = strspn(text, NAME_CHARACTERS);
    if (text[length] != '=' || length == 0 || length > LONGEST_PEER_NAME)
        return "a name is 1 to 64 letters, digits, dots, hyphens and underscores";

    char name[LONGEST_PEER_NAME + 1];
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    if (!allocator_parse(name, peer)) {
        *peer = (struct allocator){.family = FAMILY_PRELOADED};
        snprintf(peer->name, sizeof peer->name, "%s", name);
    } else if (peer->library[0] == '\0') {
        return "that name belongs to an allocator that has no library";
    }

    const char *const path = text + length + 1;
    if (path[0] == '\0')
        return "the path is empty";
    if (strlen(path) >= sizeof peer->library)
        return "the path is too long";
    if (peer->family == FAMILY_PRELOADED && strpbrk(path, " :") != NULL)
        return "the loader takes no space or colon in a path";
    snprintf(peer->library, sizeof peer->library, "%s", path);
    return NULL;
}

bool allocator_is_default_pool(const struct allocator *allocator)
{
    return allocator->family == FAMILY_POOL && allocator->flags == 0 && !allocator->no_membarrier;
}

char *flags_source(unsigned flags)
{
    char *source = NULL;
    for (size_t i = 0; i < COUNT_OF(pool_flags); i++) {
        if (flags & pool_flags[i].bit)
            extend(&source, formatted("%s%s", source != NULL ? " | " : "", pool_flags[i].source));
    }
    return source != NULL ? source : formatted("0");
}
