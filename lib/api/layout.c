/* SPDX-License-Identifier: MIT */
/* Judges a configuration, and works out the pool that it describes. */
#include "api/layout.h"

#include "api/subpool.h"
#include "placement/buddy/buddy.h"
#include "placement/exact/exact.h"
#include "pool/owners.h"

enum {
    MAX_CACHES = 65536,
    KNOWN_FLAGS = QUADPOOL_FAIR | QUADPOOL_NO_CACHE | QUADPOOL_STEPWISE | QUADPOOL_OWNED |
                  QUADPOOL_SCRUB | QUADPOOL_ABORT_ON_MISUSE | QUADPOOL_PARENT,
    UNCACHED_FLAGS = QUADPOOL_NO_CACHE | QUADPOOL_STEPWISE | QUADPOOL_OWNED
};

static const struct placement *const placements[] = {
    [QUADPOOL_EXACT] = &quadpool_exact_placement,
    [QUADPOOL_BUDDY] = &quadpool_buddy_placement,
};

static const char *option_error(const struct quadpool_config *config)
{
    if (config == NULL)
        return "config is NULL.";
    /*@ OVER_RESERVED; */
    for (size_t i = 0; i < sizeof config->reserved / sizeof *config->reserved; i++)
        if (config->reserved[i] != 0)
            return "reserved must be zero.";
    if (config->spare != 0)
        return "spare is reserved, and must be zero.";
    if (config->capacity == 0)
        return "capacity is required.";
    if (config->parent != NULL)
        return quadpool_subpool_error(config);
    if (config->guaranteed != 0)
        return "guaranteed is only for a subpool, which has a parent.";
    if ((size_t)config->placement >= sizeof placements / sizeof placements[0])
        return "placement must be QUADPOOL_EXACT or QUADPOOL_BUDDY.";
    if ((config->flags & ~(unsigned)KNOWN_FLAGS) != 0)
        return "flags has a bit that this release does not know.";
    if ((config->flags & QUADPOOL_STEPWISE) != 0 && placements[config->placement]->step == NULL)
        return "flags has QUADPOOL_STEPWISE, which needs placement QUADPOOL_BUDDY.";
    if (config->caches > MAX_CACHES)
        return "caches must be at most 65536.";
    if (config->capacity > PTRDIFF_MAX)
        return "capacity must be at most half of the address space.";
    return NULL;
}

static void take_choices(const struct quadpool_config *config, struct layout *layout)
{
    layout->placement = placements[config->placement];
    layout->dimensions.capacity = config->capacity;
    layout->dimensions.min_block = config->min_block != 0 ? config->min_block : USUAL_MIN_BLOCK;
    layout->dimensions.max_block = config->max_block;
}

/* Appends a part on a cache line of its own, and returns its offset. */
static uint64_t append(struct layout *layout, uint64_t size)
{
    const uint64_t offset = layout->size;

    layout->size = (offset + size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return offset;
}

static void place_parts(const struct quadpool_config *config, struct layout *layout)
{
    const uint32_t units = layout->geometry.units;
    if ((config->flags & UNCACHED_FLAGS) == 0)
        layout->caches = quadpool_caches_plan(layout->placement, units, layout->dimensions.capacity,
                                              (uint32_t)config->caches);
    /* Creation may yet find that it can have no caches. Their tags then make room for start bits.
     */
    layout->geometry.tagged = layout->caches.count > 0;
    append(layout, sizeof(quadpool));
    layout->pages_at =
        append(layout, quadpool_pages_size(layout->dimensions.capacity, quadpool_os_page_size()));
    /*@ calls buddy_size; */
    layout->placement_at = append(layout, layout->placement->size(layout->geometry));
    layout->caches_at = append(layout, layout->caches.size);
    if ((config->flags & QUADPOOL_PARENT) != 0)
        layout->marks_at = append(layout, (uint64_t)units * sizeof(mark_cell));
    if ((config->flags & QUADPOOL_OWNED) != 0)
        layout->owners_at =
            append(layout, sizeof(struct owners) + (uint64_t)units * sizeof(uint64_t));
}

static const char *address_error(const struct quadpool_config *config, const struct layout *layout)
{
    const uintptr_t memory = (uintptr_t)config->memory;
    const uintptr_t bookkeeping = (uintptr_t)config->bookkeeping;

    if ((memory & (lowest_power_of(layout->dimensions.min_block) - 1)) != 0)
        return "memory must be aligned to the largest power of two that divides min_block.";
    if (memory > UINTPTR_MAX - layout->dimensions.capacity)
        return "memory runs past the end of the address space.";
    if (bookkeeping % CACHE_LINE != 0)
        return "bookkeeping must be aligned to 64 bytes.";
    if (memory != 0 && bookkeeping != 0 &&
        (bookkeeping - memory < layout->dimensions.capacity || memory - bookkeeping < layout->size))
        return "bookkeeping must not overlap memory.";
    return NULL;
}

const char *quadpool_lay_out(const struct quadpool_config *config, struct layout *layout)
{
    const char *error = option_error(config);

    if (error != NULL || config->parent != NULL)
        return error;

    take_choices(config, layout);
    /*@ calls quadpool_buddy_complete; */
    error = layout->placement->complete(&layout->dimensions);
    if (error != NULL)
        return error;

    const size_t units = layout->dimensions.capacity / layout->dimensions.min_block;
    if (units > MAX_UNITS)
        return "capacity must be at most 2^31 times min_block (32 GiB with the default).";
    layout->geometry.units = (uint32_t)units;
    layout->geometry.root_units = layout->dimensions.root_units;
    place_parts(config, layout);
    if (layout->size > PTRDIFF_MAX)
        return "capacity needs more bookkeeping than the address space holds.";
    return address_error(config, layout);
}

const char *quadpool_config_error(const struct quadpool_config *config)
{
    struct layout layout = {0};

    return quadpool_lay_out(config, &layout);
}

size_t quadpool_bookkeeping_size(const struct quadpool_config *config)
{
    struct layout layout = {0};

    if (quadpool_lay_out(config, &layout) != NULL)
        return 0;
    return config->parent != NULL ? quadpool_subpool_size(config) : (size_t)layout.size;
}
