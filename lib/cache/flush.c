/* SPDX-License-Identifier: MIT */
#include "cache/flush.h"

#include "base/costs.h"

/* The placement is called once for so many small blocks. */
enum { BATCH = 32 };

/* Two frees that race can put a block in two lists. Its tag lets the placement hear of it once. */
static ALWAYS_INLINE bool untag(tag_cell *tag, uint8_t freed)
{
    COUNT(steps);
    if (UNLIKELY(LOAD_RELAXED(*tag) != freed))
        return false;
    STORE_RELAXED(*tag, TAG_NONE);
    return true;
}

/* Releases a list that is not empty, and returns its last entry. */
static uint64_t release_list(struct caches *caches, struct cache *cache, size_t cls, uint64_t next)
{
    tag_cell *const tags = caches->tags;
    const uint8_t freed = freed_tag(cls);
    uint32_t offsets[BATCH];
    const uint32_t *const end = offsets + (class_is_small(cls) ? BATCH : 1);
    uint64_t entry = next;

    while (next != 0) {
        uint32_t *offset = offsets;

        do {
            entry = next;
            next = entry_after(cache, entry);
            if (untag(&tags[entry_offset(entry)], freed))
                *offset++ = entry_offset(entry);
        } while (next != 0 && offset != end);
        account_release_many(caches->account, listed_units(cls, entry),
                             (uint32_t)(offset - offsets), offsets);
    }
    return entry;
}

/* Returns whether the list had any block. */
static ALWAYS_INLINE bool flush_list(struct caches *caches, struct cache *cache, size_t cls)
{
    const uint64_t head = list_head(cache, cls);

    if (head == 0)
        return false;

    const uint64_t last = release_list(caches, cache, cls, head);
    STORE_RELAXED(*cache_node(cache, entry_node(last)), LOAD_RELAXED(cache->spare));
    STORE_RELAXED(cache->spare, head);
    STORE_RELAXED(cache->heads[cls], 0);
    return true;
}

void quadpool_cache_flush_small(struct caches *caches, struct cache *cache)
{
    for (size_t cls = 1; class_is_small(cls); cls++)
        if (flush_list(caches, cache, cls) && cache->streaks[cls] > 0)
            cache->streaks[cls]--;
}

void quadpool_cache_flush_long(struct caches *caches, struct cache *cache)
{
    if (long_blocks(cache) == 0)
        return;
    for (size_t cls = FIRST_LONG_CLASS; cls < CLASSES; cls++)
        flush_list(caches, cache, cls);
    set_long_counts(cache, LOAD_RELAXED(cache->long_limit), 0);
}

void quadpool_cache_trim_long(struct caches *caches, struct cache *cache, uint32_t units)
{
    for (size_t turns = CLASSES; turns > 0 && long_listed(cache) > units; turns--) {
        const size_t cls = FIRST_LONG_CLASS + cache->next_to_trim++ % (CLASSES - FIRST_LONG_CLASS);

        for (uint64_t entry = list_head(cache, cls); entry != 0; entry = entry_after(cache, entry))
            count_long(cache, -long_step(entry_count(entry)));
        flush_list(caches, cache, cls);
    }
}

/* From now on the blocks that were cut from it count as the placement's. */
static void retire_run(struct account *account, const struct run *run, uint64_t cursor)
{
    const uint32_t start = (uint32_t)cursor;
    const uint32_t end = LOAD_RELAXED(run->end);

    account_count_blocks(account, blocks_cut(cursor) + (start < end));
    if (start < end)
        account_release_many(account, end - start, 1, &start);
}

void quadpool_cache_flush_run(struct caches *caches, struct cache *cache, enum run_kind kind)
{
    retire_run(caches->account, &cache->runs[kind], LOAD_RELAXED(cache->runs[kind].cursor));
    run_set(cache, kind, (struct span){0});
}

void quadpool_cache_flush_all(struct caches *caches, struct cache *cache)
{
    quadpool_cache_flush_small(caches, cache);
    quadpool_cache_flush_long(caches, cache);
    quadpool_cache_flush_run(caches, cache, SMALL_RUN);
    quadpool_cache_flush_run(caches, cache, LONG_RUN);
    caches_flush_depot(caches);
    STORE_RELAXED(cache->overflowed, false);
    cache->restocked = false;
}

void quadpool_caches_release(struct caches *caches, struct span block)
{
    if (block.units == 0)
        return;
    STORE_RELAXED(*caches_tag_at(caches, block.offset), TAG_NONE);
    account_release(caches->account, block, NULL);
}

/* A list's first entry, leaving out the one with this node, which the owner may be pushing or
 * popping. A pop reuses the node, but only after it has moved the head on. */
static uint64_t head_without(struct cache *cache, size_t cls, size_t node)
{
    const uint64_t head = atomic_load_explicit(&cache->heads[cls], memory_order_acquire);

    if (head == 0 || entry_node(head) != node)
        return head;

    const uint64_t next = atomic_load_explicit(cache_node(cache, node), memory_order_acquire);
    const uint64_t head_now = list_head(cache, cls);
    return head_now == head ? next : head_now;
}

/* The intent's block may or may not be at the front of its list or of the run. So it is left out
 * of both, and then freed by itself if it is on its way in. */
void quadpool_cache_flush_stopped(struct caches *caches, struct cache *cache, uint64_t intent)
{
    const struct span block =
        intent != NO_INTENT ? intended_block(caches, intent) : (struct span){0};

    for (size_t cls = 1; cls < CLASSES; cls++) {
        const uint64_t head = head_without(cache, cls, entry_node(intent));

        if (head != 0)
            release_list(caches, cache, cls, head);
    }
    for (enum run_kind kind = SMALL_RUN; kind < RUNS; kind++) {
        uint64_t cursor = LOAD_RELAXED(cache->runs[kind].cursor);

        if (entry_node(intent) == IN_RUN && run_for(block.units) == kind &&
            block.offset == (uint32_t)cursor)
            cursor += cursor_step(block.units);
        retire_run(caches->account, &cache->runs[kind], cursor);
    }
    if (intent_is_to_free(intent))
        quadpool_caches_release(caches, block);
}
