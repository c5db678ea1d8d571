/* SPDX-License-Identifier: MIT */
#include "run/geometry.h"

#include <math.h>
#include <stdlib.h>

/* Beyond any pool, and still exact both as a double and as a size_t. */
#define TOO_LARGE ((double)(SIZE_MAX / 4 + 1) * 3)

/* The search for a pool that fits gives up this share of its excess at each step. */
#define SHARE_OF_EXCESS (1.0 / 64)

static size_t min_block_of(size_t min_block)
{
    return min_block != 0 ? min_block : DEFAULT_MIN_BLOCK;
}

size_t geometry_grain(const struct quadpool_config *config)
{
    return config->placement == QUADPOOL_BUDDY ? config->max_block
                                               : min_block_of(config->min_block);
}

double geometry_block(const struct options *options, const struct allocator *pool, double size)
{
    double block = (double)min_block_of(options->min_block);
    if (pool->placement == QUADPOOL_EXACT)
        return fmax(ceil(size / block), 1) * block;

    while (block < size)
        block *= 4;
    return block;
}

struct quadpool_config geometry_config(const struct options *options, const struct allocator *pool,
                                       double capacity, double largest)
{
    struct quadpool_config config = {.capacity = options->capacity,
                                     .placement = pool->placement,
                                     .flags = pool->flags,
                                     .min_block = options->min_block,
                                     .max_block = options->max_block,
                                     .caches = options->caches};

    if (pool->placement == QUADPOOL_BUDDY && config.max_block == 0) {
        const double limit = config.capacity != 0 ? (double)config.capacity : TOO_LARGE;
        double root = geometry_block(options, pool, largest);
        while (root > limit && root > (double)min_block_of(config.min_block))
            root /= 4;
        config.max_block = (size_t)root;
        if (config.capacity > config.max_block)
            config.capacity -= config.capacity % config.max_block;
    }
    if (options->capacity == 0) {
        const double grain = (double)geometry_grain(&config);
        const double grains = ceil(fmax(fmax(capacity, (double)config.max_block), 1) / grain);
        config.capacity = (size_t)(fmin(grains, floor(TOO_LARGE / grain)) * grain);
    }
    return config;
}

void geometry_seat_threads(struct quadpool_config *config, uint32_t threads)
{
    if (threads > 1 && config->caches == 0 && !(config->flags & QUADPOOL_NO_CACHE))
        config->caches = threads < MAX_THREADS ? threads : MAX_THREADS;
}

double geometry_total(const struct quadpool_config *config)
{
    return (double)config->capacity + (double)quadpool_bookkeeping_size(config);
}

static double total_bytes(struct quadpool_config config, size_t capacity)
{
    config.capacity = capacity;
    return geometry_total(&config);
}

struct quadpool_config geometry_within(const struct options *options, const struct allocator *pool,
                                       double bytes, double largest)
{
    struct quadpool_config config = geometry_config(options, pool, 1, largest);
    const size_t least = config.capacity;
    const size_t grain = geometry_grain(&config);

    /* Bookkeeping can shrink as capacity grows, so a bisection could miss the largest pool that
     * fits. Come down from above instead, in steps that shorten as the excess does. */
    size_t capacity = (size_t)fmin(bytes, TOO_LARGE) / grain * grain;
    size_t step = grain;
    while (capacity > least && total_bytes(config, capacity) > bytes) {
        const double excess = total_bytes(config, capacity) - bytes;
        const double wanted = fmin(excess * SHARE_OF_EXCESS, (double)(capacity - least));
        step = (size_t)ceil(wanted / (double)grain) * grain;
        capacity -= step;
    }

    /* The last step was long if it crossed a sudden drop in the bookkeeping. */
    capacity += step - grain;
    while (capacity >= least && total_bytes(config, capacity) > bytes)
        capacity -= grain;
    config.capacity = capacity >= least ? capacity : 0;
    return config;
}

/* Adds up the peaks of the threads, or else takes them all for one. */
static double sum_of_peaks(const struct options *options, const struct allocator *pool,
                           const struct trace *trace, bool by_thread)
{
    struct holder {
        double live;
        double peak;
    } *const holders = allocate(trace->turns.thread_count, sizeof *holders);
    struct held {
        double bytes;
        uint32_t holder;
    } *const blocks = allocate(trace->slot_count, sizeof *blocks);
    const struct turn *turn = trace->turns.each;

    for (size_t i = 0; i < trace->op_count; i++) {
        const struct op *const op = &trace->ops[i];
        struct held *const block = &blocks[op->slot];
        if (i == turn->end)
            turn++;

        holders[block->holder].live -= block->bytes;
        block->bytes = op->kind == OP_FREE ? 0 : geometry_block(options, pool, (double)op->size);
        block->holder = by_thread ? turn->thread : 0;

        struct holder *const holder = &holders[block->holder];
        holder->live += block->bytes;
        holder->peak = fmax(holder->peak, holder->live);
    }

    double sum = 0;
    for (uint32_t thread = 0; thread < trace->turns.thread_count; thread++)
        sum += holders[thread].peak;
    free(blocks);
    free(holders);
    return sum;
}

double geometry_peak(const struct options *options, const struct allocator *pool,
                     const struct trace *trace)
{
    return sum_of_peaks(options, pool, trace, false);
}

double geometry_joint_peak(const struct options *options, const struct allocator *pool,
                           const struct trace *trace)
{
    return sum_of_peaks(options, pool, trace, true);
}

static void check(const struct options *options, const struct allocator *pool, const char *option)
{
    const struct quadpool_config config = geometry_config(options, pool, 1, 1);
    const char *const error = quadpool_config_error(&config);
    if (error != NULL)
        fail_usage("%s: for %s, %s", option, pool->name, error);
}

void geometry_check_options(const struct options *options, const struct allocator *pool)
{
    /* The options are added one by one, so that the first to be rejected is the one at fault. */
    struct options tried = {0};
    check(&tried, pool, options->shared_flags.flags != 0 ? "--flags" : "--allocators");
    tried.min_block = options->min_block;
    check(&tried, pool, "--min-block");
    tried.max_block = options->max_block;
    check(&tried, pool, "--max-block");
    tried.capacity = options->capacity;
    check(&tried, pool, "--capacity");
    tried.caches = options->caches;
    check(&tried, pool, "--caches");
}
