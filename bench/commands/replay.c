/* SPDX-License-Identifier: MIT */
/* The replay command: runs traces on pools, and tells how much room they took. */
#include "commands/commands.h"

#include "pictures/map.h"
#include "run/geometry.h"
#include "support/text.h"
#include "trace/player.h"

#include <math.h>

#define ROOM_TO_SPARE 2

/* Returns the most that the pool had handed out or cached. */
static size_t play(struct player *player, const struct trace *trace, const struct allocator *pool,
                   const struct quadpool_config *config)
{
    progress("%s on %s", trace->name, pool->name);
    const char *const obstacle = player_open(player, trace, config);
    if (obstacle != NULL)
        fail("%s: cannot make a pool of %s for %s: %s", trace->name,
             bytes_label((double)config->capacity).text, pool->name, obstacle);

    while (player_step(player))
        continue;

    struct quadpool_stats stats;
    quadpool_get_stats(player->pool, &stats);
    player_close(player);
    return stats.peak;
}

static struct map_panel replay(const struct options *options, const struct trace *trace,
                               const struct allocator *pool, struct report *report)
{
    const double largest = (double)trace->largest_request;
    const bool may_grow = options->capacity == 0 &&
                          (options->max_block == 0 || largest <= (double)options->max_block);
    struct quadpool_config config;
    struct player player;
    size_t peak_used = 0;

    /* No fixed factor is enough for every trace. */
    double capacity = geometry_peak(options, pool, trace);
    do {
        capacity *= ROOM_TO_SPARE;
        config = geometry_config(options, pool, capacity, largest);
        peak_used = play(&player, trace, pool, &config);
    } while (player.refusals > 0 && may_grow);

    report_text(report, trace->name);
    report_text(report, pool->name);
    report_number(report, (double)trace->op_count);
    report_number(report, (double)trace->peak_bytes);
    report_number(report, (double)config.capacity);
    report_number(report, (double)peak_used);
    report_number(report, (double)player.high_water);
    report_number(report, (double)player.refusals);

    if (player.refusals > 0) {
        complain("%s: %s refused %zu of the requests; the first was operation %zu, for %.0f bytes",
                 trace->name, pool->name, player.refusals, player.first_refusal,
                 (double)trace->ops[player.first_refusal - 1].size);
        report->failed = true;
    }
    return (struct map_panel){pool->name, config, player.high_water};
}

void run_replay(const struct options *options, const struct traces *traces, struct report *report)
{
    static const struct column columns[] = {{"trace", STYLE_TEXT},
                                            {"allocator", STYLE_TEXT},
                                            {"operations", STYLE_COUNT},
                                            {"peak_live_bytes", STYLE_BYTES},
                                            {"capacity_bytes", STYLE_BYTES},
                                            {"peak_used_bytes", STYLE_BYTES},
                                            {"high_water_bytes", STYLE_BYTES},
                                            {"refusals", STYLE_COUNT},
                                            {0}};
    const struct allocators *const pools = &options->allocators;
    struct map_panel panels[MAX_ALLOCATORS];

    report_table(report, "replay",
                 "Replay (peak_used: with rounding and caches; high_water: the furthest byte used)",
                 columns);
    for (size_t t = 0; t < traces->count; t++) {
        for (size_t p = 0; p < pools->count; p++)
            panels[p] = replay(options, &traces->each[t], &pools->each[p], report);
    }
    if (options->output != NULL)
        map_draw(options->output, traces->each, panels, pools->count);
}
