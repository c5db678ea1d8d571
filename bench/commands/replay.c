/* SPDX-License-Identifier: MIT */
/* The replay command: runs traces on pools, and tells how much room they took. */
#include "commands/commands.h"

#include "pictures/map.h"
#include "run/geometry.h"
#include "support/text.h"
#include "trace/player.h"

#include <math.h>
#include <stdlib.h>

#define ROOM_TO_SPARE 2

/* One trace on one pool. */
struct replay {
    const struct trace *trace;
    const struct allocator *pool;
    double budget; /* or NAN */
    struct quadpool_config config;
    struct player player;
    size_t peak_used; /* the most that the pool had handed out or cached */
};

static void play(struct replay *replay)
{
    const struct trace *const trace = replay->trace;
    progress("%s on %s", trace->name, replay->pool->name);
    const char *const obstacle = player_open(&replay->player, trace, &replay->config);
    if (obstacle != NULL)
        fail("%s: cannot make a pool of %s for %s: %s", trace->name,
             bytes_label((double)replay->config.capacity).text, replay->pool->name, obstacle);

    player_play(&replay->player, trace->op_count);

    struct quadpool_stats stats;
    quadpool_get_stats(replay->player.pool, &stats);
    player_close(&replay->player);
    replay->peak_used = stats.peak;
}

static void play_with_room(struct replay *replay, const struct options *options)
{
    const double largest = (double)replay->trace->largest_request;
    const bool may_grow = options->capacity == 0 &&
                          (options->max_block == 0 || largest <= (double)options->max_block);

    /* No fixed factor is enough for every trace. */
    double capacity = geometry_peak(options, replay->pool, replay->trace);
    do {
        capacity *= ROOM_TO_SPARE;
        replay->config = geometry_config(options, replay->pool, capacity, largest);
        geometry_seat_threads(&replay->config, replay->trace->turns.thread_count);
        play(replay);
    } while (replay->player.refusals > 0 && may_grow);
}

static void play_on_budget(struct replay *replay, const struct options *options)
{
    const struct trace *const trace = replay->trace;
    replay->config =
        geometry_within(options, replay->pool, replay->budget * (double)trace->peak_bytes,
                        (double)trace->largest_request);
    if (replay->config.capacity > 0)
        play(replay);
}

static void explain_refusal(const struct replay *replay)
{
    const struct trace *const trace = replay->trace;
    const struct player *const player = &replay->player;
    char *who = formatted("%s: %s", trace->name, replay->pool->name);
    if (!isnan(replay->budget))
        extend(&who, formatted(" at a budget of %g", replay->budget));

    if (replay->config.capacity == 0)
        complain("%s has no room for the smallest pool and its bookkeeping", who);
    else
        complain("%s refused %zu of the requests; the first was operation %zu, for %.0f bytes", who,
                 player->refusals, player->first_refusal,
                 (double)trace->ops[player->first_refusal - 1].size);
    free(who);
}

static void report_replay(const struct replay *replay, struct report *report)
{
    const bool played = replay->config.capacity > 0;
    const bool refused = !played || replay->player.refusals > 0;

    report_text(report, replay->trace->name);
    report_text(report, replay->pool->name);
    report_number(report, replay->budget);
    report_number(report, (double)replay->trace->op_count);
    report_number(report, (double)replay->trace->peak_bytes);
    report_number(report, played ? (double)replay->config.capacity : NAN);
    report_number(report, played ? (double)replay->peak_used : NAN);
    report_number(report, played ? (double)replay->player.high_water : NAN);
    report_number(report, played ? (double)replay->player.refusals : NAN);
    report_text(report, refused ? "refused" : NULL);

    if (refused) {
        explain_refusal(replay);
        report->failed = true;
    }
}

static void replay_trace(const struct options *options, const struct trace *trace,
                         struct report *report)
{
    const bool on_budget = options->budget_count > 0;
    const size_t per_pool = on_budget ? options->budget_count : 1;
    struct map_panel *const panels = allocate(options->allocators.count * per_pool, sizeof *panels);
    size_t panel_count = 0;

    for (size_t p = 0; p < options->allocators.count; p++) {
        for (size_t b = 0; b < per_pool; b++) {
            struct replay replay = {.trace = trace,
                                    .pool = &options->allocators.each[p],
                                    .budget = on_budget ? options->budgets[b] : NAN};
            if (on_budget)
                play_on_budget(&replay, options);
            else
                play_with_room(&replay, options);
            report_replay(&replay, report);
            if (replay.config.capacity > 0)
                panels[panel_count++] =
                    (struct map_panel){replay.pool->name, replay.config, replay.player.high_water};
        }
    }
    if (options->output != NULL)
        map_draw(options->output, trace, panels, panel_count);
    free(panels);
}

void run_replay(const struct options *options, const struct traces *traces, struct report *report)
{
    static const struct column columns[] = {{"trace", STYLE_TEXT},
                                            {"allocator", STYLE_TEXT},
                                            {"budget", STYLE_SETTING},
                                            {"operations", STYLE_COUNT},
                                            {"peak_live_bytes", STYLE_BYTES},
                                            {"capacity_bytes", STYLE_BYTES},
                                            {"peak_used_bytes", STYLE_BYTES},
                                            {"high_water_bytes", STYLE_BYTES},
                                            {"refusals", STYLE_COUNT},
                                            {"status", STYLE_TEXT},
                                            {0}};

    report_table(report, "replay",
                 "Replay (peak_used: with rounding and caches; high_water: the furthest byte used)",
                 columns);
    for (size_t t = 0; t < traces->count; t++)
        replay_trace(options, &traces->each[t], report);
}
