/* SPDX-License-Identifier: MIT */
/* Counts and checks what the caches hold. The caller holds the pool's mutex, but other owners go on
 * pushing and popping: all that is known of a block seen in their bins is that it stays allocated,
 * at its length. */
#include "cache/cache.h"

struct survey {
    const struct caches *caches;
    struct cache_total all;
    uint64_t at_rest; /* blocks that no thread can move meanwhile */
    uint64_t credit, depot_units;
    uint32_t attached;
    bool sound;
};

static void survey_block(struct survey *survey, uint32_t cls, uint32_t offset, bool at_rest)
{
    const struct caches *const caches = survey->caches;
    const uint32_t units = offset < caches->space->units ? space_length(caches->space, offset) : 0;

    if (class_below(units) != cls || (at_rest && tag_is_live(LOAD_RELAXED(caches->tags[offset]))))
        survey->sound = false;
    survey->all.units += units;
    survey->all.blocks++;
    survey->at_rest += at_rest;
}

static void survey_cache(struct survey *survey, struct cache *cache, uint64_t thread)
{
    const struct caches *const caches = survey->caches;
    const uint64_t owner = LOAD_RELAXED(cache->owner);
    uint64_t room = 0;

    survey->credit += cache->credit;
    survey->attached += owner != VACANT;
    if (owner != VACANT && cache_find(caches, owner) != cache)
        survey->sound = false;
    if (cache->credit > 0 && LOAD_RELAXED(cache->state) != caches->running)
        survey->sound = false;
    if (LOAD_RELAXED(cache->state) == CACHE_STOPPED)
        return;
    for (uint32_t cls = 0; cls < caches->plan.classes; cls++) {
        struct bin *const bin = &cache->bins[cls];

        if (bin->limit == bin->bottom)
            continue;

        const uint32_t top = atomic_load_explicit(&bin->top, memory_order_acquire);
        if (top < bin->bottom || top > bin->limit ||
            bin->limit > caches->plan.stride / sizeof(uint32_t)) {
            survey->sound = false;
            return;
        }
        if (owner == thread && top > bin->bottom &&
            cache->newest[cls] != LOAD_RELAXED(*cache_slot(cache, top - 1)))
            survey->sound = false;
        room += (uint64_t)(bin->limit - bin->bottom) * class_units(cls);
        for (uint32_t position = bin->bottom; position < top; position++)
            survey_block(survey, cls, LOAD_RELAXED(*cache_slot(cache, position)), owner == thread);
    }
    if (room != cache->credit)
        survey->sound = false;
}

static struct survey survey_all(const struct caches *caches, uint64_t thread)
{
    struct survey survey = {.caches = caches, .sound = true};

    for (uint32_t index = 0; index < caches->used; index++)
        survey_cache(&survey, cache_at(caches, index), thread);
    for (uint32_t cls = 0; cls < caches->plan.classes; cls++) {
        const struct depot *const depot = &caches->depots[cls];

        for (uint32_t position = depot->bottom; position < depot->top; position++) {
            survey_block(&survey, cls, caches->depot_slots[position], true);
            survey.depot_units += class_units(cls);
        }
    }
    return survey;
}

struct cache_total quadpool_caches_total(const struct caches *caches)
{
    return survey_all(caches, VACANT).all;
}

/* Counts the allocated blocks that are not live; false if a tag belies its block. */
static bool check_tags(const struct caches *caches, uint64_t *not_live)
{
    FOR_EACH_BLOCK (block, caches->space) {
        const uint32_t offset = block.offset;
        const uint32_t tag = LOAD_RELAXED(caches->tags[offset]);
        const uint32_t cls = class_below(block.units);

        if (!tag_is_live(tag))
            *not_live += block.allocated;
        else if (!block.allocated || tag != (cls < caches->plan.classes ? cls : TAG_UNCLASSED) ||
                 (tag != TAG_UNCLASSED && tagged_units(&caches->tags[offset], cls) != block.units))
            return false;
    }
    return true;
}

const char *quadpool_caches_check(const struct caches *caches, uint64_t thread)
{
    if (!caches_exist(caches))
        return NULL;

    const struct survey survey = survey_all(caches, thread);
    uint64_t not_live = 0;

    if (!check_tags(caches, &not_live))
        return "tags";
    if (!survey.sound || survey.at_rest > not_live || survey.attached != caches->attached ||
        survey.credit != caches->credit || survey.depot_units != caches->depot_units)
        return "caches";
    return NULL;
}
