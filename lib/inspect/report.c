/* SPDX-License-Identifier: MIT */
#include "inspect/report.h"

#include "inspect/name.h"

#include <inttypes.h>
#include <stdarg.h>

/* Nothing is written after the first failure, so errno keeps its cause. */
struct writer {
    FILE *out;
    bool failed;
};

__attribute__((format(printf, 2, 3))) static void say(struct writer *writer, const char *format,
                                                      ...)
{
    va_list arguments;

    va_start(arguments, format);
    writer->failed = writer->failed || vfprintf(writer->out, format, arguments) < 0;
    va_end(arguments);
}

static const char *plural(uint32_t count)
{
    return count == 1 ? "" : "s";
}

static void write_pools(struct writer *writer, const struct survey *survey)
{
    say(writer, "pools, each with its descendants (sizes in bytes):\n");
    for (size_t i = 0; i < survey->pools_shown; i++) {
        const struct pool_entry *const pool = &survey->pools[i];
        const struct quoted_name name = quadpool_name_quote(pool->name);

        say(writer, "%*s%s: limit %" PRIu64, 2 * (int)pool->depth + 2, "", name.text, pool->limit);
        if (pool->guaranteed > 0)
            say(writer, ", guaranteed %" PRIu64, pool->guaranteed);
        say(writer, ", used %" PRIu64 " in %" PRIu32 " block%s", pool->used, pool->blocks,
            plural(pool->blocks));
        if (pool->waiting > 0)
            say(writer, ", %" PRIu32 " waiting", pool->waiting);
        say(writer, "%s\n", pool->closed ? ", closed" : "");
    }
    if (survey->pools_left_out > 0)
        say(writer, "  and %" PRIu32 " more, of which none uses more than these\n",
            survey->pools_left_out);
}

static void write_blocks(struct writer *writer, const struct survey *survey)
{
    say(writer, "live blocks by size:%s\n", survey->pools[0].blocks == 0 ? " none" : "");
    for (size_t i = 0; i < SIZE_BANDS; i++) {
        const struct size_band *const band = &survey->bands[i];

        if (band->blocks == 0)
            continue;
        say(writer, "  %" PRIu64, band->shortest);
        if (band->longest > band->shortest)
            say(writer, " to %" PRIu64, band->longest);
        say(writer, ": %" PRIu32 " block%s, %" PRIu64 " in all\n", band->blocks,
            plural(band->blocks), band->total);
    }
    say(writer, "longest free block: %" PRIu64 "\n", survey->largest_free);
}

static void write_waiters(struct writer *writer, const struct survey *survey)
{
    static const char *const obstacles[] = {[HELD_FULL] = "full",
                                            [HELD_FRAGMENTED] = "fragmented",
                                            [HELD_LIMIT] = "limit",
                                            [HELD_KEEP_FREE] = "keep_free",
                                            [HELD_TURN] = "turn"};

    say(writer, "waiting requests%s\n", survey->waiters_shown > 0 ? ", oldest first:" : ": none");
    for (size_t i = 0; i < survey->waiters_shown; i++) {
        const struct waiter_entry *const waiter = &survey->waiters[i];
        const struct quoted_name pool = quadpool_name_quote(waiter->pool);
        const struct quoted_name holder = quadpool_name_quote(waiter->holder);

        say(writer, "  %" PRIu64 " in %s, priority %d, age %" PRId64 " ms: %s", waiter->size,
            pool.text, waiter->priority, waiter->age_ns / QUADPOOL_MSEC(1),
            obstacles[waiter->obstacle]);
        if (waiter->obstacle == HELD_LIMIT)
            say(writer, " of %s", holder.text);
        say(writer, "\n");
    }
    if (survey->waiters_left_out > 0)
        say(writer, "  and %" PRIu32 " more\n", survey->waiters_left_out);
}

bool quadpool_report_write(const struct survey *survey, FILE *out)
{
    struct writer writer = {out, false};

    write_pools(&writer, survey);
    write_blocks(&writer, survey);
    write_waiters(&writer, survey);
    return !writer.failed && fflush(out) == 0;
}
