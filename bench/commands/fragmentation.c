/* SPDX-License-Identifier: MIT */
/* The fragmentation command: threads fill a pool with blocks of mixed sizes and lifetimes,
 * until one of them is refused. */
#include "config.h"

#include "commands/commands.h"

#include "run/geometry.h"
#include "support/random.h"
#include "support/statistics.h"
#include "support/text.h"
#include "support/threads.h"

#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* Of ten blocks, six replace one in a few slots and so die young, three replace one in many
 * slots, and one is kept to the end. */
enum { BRIEF_SLOTS = 8, LASTING_SLOTS = 256, BRIEF_TENTHS = 6, LASTING_TENTHS = 3 };

#define STEPS_PER_TURN 16
#define LARGEST_BLOCKS_PER_THREAD 128 /* sets the default capacity */

enum figure { FULL, USED, INTERNAL, EXTERNAL, LARGEST_FREE, FIGURE_COUNT };

struct filling {
    quadpool *pool;
    struct sizes sizes;
    struct gate gate;
    atomic_int error; /* of the first refusal */
};

struct filler {
    struct filling *filling;
    pthread_t thread;
    uint64_t draw;
    size_t requested; /* by its live blocks */
    struct {
        void *block;
        size_t size;
    } slots[BRIEF_SLOTS + LASTING_SLOTS];
};

static void step(struct filler *filler)
{
    struct filling *const filling = filler->filling;

    filler->draw = next_draw(filler->draw);
    const size_t size = sizes_pick(&filling->sizes, filler->draw);
    void *const block = quadpool_alloc(filling->pool, size, QUADPOOL_NOWAIT);
    if (block == NULL) {
        atomic_store(&filling->error, errno);
        return;
    }
    filler->requested += size;

    const uint32_t tenth = draw_below(filler->draw, 10);
    if (tenth >= BRIEF_TENTHS + LASTING_TENTHS)
        return;

    filler->draw = next_draw(filler->draw);
    const uint32_t slot = tenth < BRIEF_TENTHS
                              ? draw_below(filler->draw, BRIEF_SLOTS)
                              : BRIEF_SLOTS + draw_below(filler->draw, LASTING_SLOTS);
    if (quadpool_free(filling->pool, filler->slots[slot].block) != 0)
        atomic_store(&filling->error, errno);
    filler->requested -= filler->slots[slot].size;
    filler->slots[slot].block = block;
    filler->slots[slot].size = size;
}

static void *fill(void *argument)
{
    struct filler *const filler = argument;

    gate_pass(&filler->filling->gate);
    for (unsigned steps = 1; atomic_load(&filler->filling->error) == 0; steps++) {
        step(filler);
        /* On few cores, one thread could otherwise fill the pool before the next has run. */
        if (steps % STEPS_PER_TURN == 0)
            sched_yield();
    }
    return NULL;
}

/* Returns the bytes that were asked for, and are live at the first refusal. */
static double fill_until_refused(struct filling *filling, unsigned threads, uint64_t seed)
{
    struct filler *const fillers = allocate(threads, sizeof *fillers);

    gate_init(&filling->gate, threads);
    for (unsigned i = 0; i < threads; i++) {
        fillers[i].filling = filling;
        fillers[i].draw = scramble(seed + i);
        const int error = thread_start(&fillers[i].thread, fill, &fillers[i]);
        if (error != 0)
            fail("cannot start %u threads: %s", threads, strerror(error));
    }

    double requested = 0;
    for (unsigned i = 0; i < threads; i++) {
        pthread_join(fillers[i].thread, NULL);
        requested += (double)fillers[i].requested;
    }
    free(fillers);
    return requested;
}

static void run_once(const struct quadpool_config *config, struct size_range sizes,
                     unsigned threads, uint64_t seed, double *figures)
{
    struct filling filling = {.pool = quadpool_create(config)};
    if (filling.pool == NULL)
        fail("cannot make a pool of %s: %s", bytes_label((double)config->capacity).text,
             errno == EINVAL ? quadpool_config_error(config) : "this machine cannot hold it");

    sizes_fill(&filling.sizes, sizes, seed);
    const double requested = fill_until_refused(&filling, threads, seed);
    if (filling.error == E2BIG)
        fail_usage("--sizes: the pool is too small for a block of %s",
                   bytes_label(sizes.most).text);
    if (filling.error != ENOMEM)
        fail("a call failed: %s", quadpool_strerror(filling.error));

    const char *const broken = quadpool_check(filling.pool);
    if (broken != NULL)
        fail("broken invariant: %s", broken);

    struct quadpool_stats stats;
    quadpool_get_stats(filling.pool, &stats);
    quadpool_destroy(filling.pool);

    const double capacity = (double)stats.capacity;
    const double used = (double)stats.used;
    figures[FULL] = 100 * requested / capacity;
    figures[USED] = 100 * used / capacity;
    figures[INTERNAL] = 100 * (1 - requested / used);
    figures[EXTERNAL] =
        used < capacity ? 100 * (1 - (double)stats.largest_free / (capacity - used)) : 0;
    figures[LARGEST_FREE] = (double)stats.largest_free;
}

static void report_pool(const struct options *options, const struct allocator *pool,
                        unsigned threads, struct report *report)
{
    const double largest = options->sizes.most;
    const struct quadpool_config config =
        geometry_config(options, pool, largest * threads * LARGEST_BLOCKS_PER_THREAD, largest);
    double(*const runs)[FIGURE_COUNT] = allocate(options->repeat, sizeof *runs);
    double *const values = allocate(options->repeat, sizeof *values);

    progress("fragmentation, %s, threads: %u", pool->name, threads);
    for (unsigned run = 0; run < options->repeat; run++)
        run_once(&config, options->sizes, threads, scramble(scramble(options->seed) + run),
                 runs[run]);

    report_number(report, threads);
    report_text(report, pool->name);
    report_number(report, (double)config.capacity);
    for (unsigned figure = 0; figure < FIGURE_COUNT; figure++) {
        for (unsigned run = 0; run < options->repeat; run++)
            values[run] = runs[run][figure];
        report_number(report, median(values, options->repeat));
    }
    free(values);
    free(runs);
}

void run_fragmentation(const struct options *options, const struct traces *traces,
                       struct report *report)
{
    static const struct column columns[] = {{"threads", STYLE_COUNT},
                                            {"allocator", STYLE_TEXT},
                                            {"capacity_bytes", STYLE_BYTES},
                                            {"full_percent", STYLE_PERCENT},
                                            {"used_percent", STYLE_PERCENT},
                                            {"internal_percent", STYLE_PERCENT},
                                            {"external_percent", STYLE_PERCENT},
                                            {"largest_free_bytes", STYLE_BYTES},
                                            {0}};

    (void)traces;
    report_table(
        report, "fragmentation",
        "Fragmentation at the first refusal (full: of requested bytes; used: with rounding)",
        columns);
    for (size_t t = 0; t < options->thread_counts; t++) {
        for (size_t p = 0; p < options->allocators.count; p++)
            report_pool(options, &options->allocators.each[p], options->threads[t], report);
    }
}
