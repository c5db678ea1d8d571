/* SPDX-License-Identifier: MIT */
#include "run/search.h"

#include "run/geometry.h"
#include "support/text.h"
#include "trace/player.h"

#include <math.h>

#define PRECISION 0.001 /* of the search, as a share of the capacity */
#define FIRST_STEP 0.01

struct quadpool_config search_config(const struct search *search, double capacity)
{
    double largest = 0;
    for (size_t i = 0; i < search->traces.count; i++)
        largest = fmax(largest, (double)search->traces.each[i].largest_request);

    struct quadpool_config config =
        geometry_config(search->options, search->pool, capacity, largest);
    geometry_seat_threads(&config, traces_most_threads(&search->traces));
    return config;
}

static bool runs_trace(const struct search *search, const struct quadpool_config *config,
                       const struct trace *trace)
{
    const char *const name = search->pool->name;
    progress("%s on %s: trying %s", trace->name, name, bytes_label((double)config->capacity).text);
    if (search->options->max_block != 0 && trace->largest_request > config->max_block)
        fail_usage("--max-block: %s has a request of %.0f bytes", trace->name,
                   (double)trace->largest_request);

    struct player player;
    const char *const obstacle = player_open(&player, trace, config);
    if (obstacle != NULL)
        fail("%s: %s needs a pool of about %s or more: %s", trace->name, name,
             bytes_label((double)config->capacity).text, obstacle);

    player.stops_at_refusal = true;
    for (unsigned pass = 0; pass < search->options->passes && player.refusals == 0; pass++) {
        if (pass > 0)
            player_rewind(&player);
        player_play(&player, trace->op_count);
    }
    player_close(&player);
    return player.refusals == 0;
}

static bool runs(const struct search *search, const struct quadpool_config *config)
{
    for (size_t i = 0; i < search->traces.count; i++) {
        if (!runs_trace(search, config, &search->traces.each[i]))
            return false;
    }
    return true;
}

/* Climbs from a capacity in ever longer steps until a pool runs the traces, then bisects the
 * last step. */
struct quadpool_config search_from(const struct search *search, double capacity)
{
    struct quadpool_config good = search_config(search, capacity);
    double bad = (double)good.capacity;
    double step = FIRST_STEP;
    while (!runs(search, &good)) {
        bad = (double)good.capacity;
        good = search_config(search, bad * (1 + step));
        step = fmin(2 * step, 1);
    }

    const double grain = (double)geometry_grain(&good);
    while ((double)good.capacity - bad > fmax(grain, bad * PRECISION)) {
        const struct quadpool_config middle =
            search_config(search, floor((bad + (double)good.capacity) / 2 / grain) * grain);
        if (runs(search, &middle))
            good = middle;
        else
            bad = (double)middle.capacity;
    }
    return good;
}
