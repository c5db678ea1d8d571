/* SPDX-License-Identifier: MIT */
#include "commands/advice.h"

#include "run/geometry.h"
#include "support/statistics.h"
#include "support/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Caches are worth so many times the memory of a pool without. */
#define WORTH_OF_CACHES 1.25

#define FEW_BLOCKS 8
#define LARGE_BLOCK MIB

double candidate_margin_percent(const struct candidate *candidate)
{
    return 100 * ((double)candidate->config.capacity / candidate->smallest - 1);
}

size_t candidate_min_block(const struct candidate *candidate)
{
    return candidate->config.min_block != 0 ? candidate->config.min_block : DEFAULT_MIN_BLOCK;
}

char *candidate_source(const struct candidate *candidate)
{
    const struct quadpool_config *const config = &candidate->config;
    const bool buddy = config->placement == QUADPOOL_BUDDY;
    const struct {
        const char *name;
        size_t value;
    } optional[] = {{"min_block", config->min_block},
                    {"max_block", config->max_block},
                    {"caches", config->caches}};

    char *const flags = flags_source(config->flags);
    char *source = formatted("/* %s: %s, a margin of %.0f%% */\n"
                             "struct quadpool_config config = {\n"
                             "    .capacity = %zu,\n"
                             "    .placement = %s,\n"
                             "    .flags = %s,\n",
                             candidate->pool->name, bytes_label((double)config->capacity).text,
                             candidate_margin_percent(candidate), config->capacity,
                             buddy ? "QUADPOOL_BUDDY" : "QUADPOOL_EXACT", flags);
    free(flags);

    for (size_t i = 0; i < COUNT_OF(optional); i++) {
        if (optional[i].value != 0)
            extend(&source, formatted("    .%s = %zu,\n", optional[i].name, optional[i].value));
    }
    extend(&source, formatted("};"));
    return source;
}

static char *run_command(const struct candidate *candidate)
{
    const struct quadpool_config *const config = &candidate->config;
    char *command = formatted("quadpool-bench run --capacity %zu", config->capacity);

    if (strcmp(candidate->pool->name, "exact") != 0)
        extend(&command, formatted(" --allocators %s", candidate->pool->name));
    if (config->min_block != 0)
        extend(&command, formatted(" --min-block %zu", config->min_block));
    if (config->max_block != 0)
        extend(&command, formatted(" --max-block %zu", config->max_block));
    if (config->caches != 0)
        extend(&command, formatted(" --caches %zu", config->caches));
    extend(&command, formatted(" --"));
    return command;
}

/* The size in each slot when the trace first has its peak. The caller frees them. */
static double *sizes_at_peak(const struct trace *trace)
{
    uint64_t *const exact = allocate(trace->slot_count, sizeof *exact);
    uint64_t live = 0;
    for (const struct op *op = trace->ops; live < trace->peak_bytes; op++) {
        live += op->size - exact[op->slot];
        exact[op->slot] = op->size;
    }

    double *const sizes = allocate(trace->slot_count, sizeof *sizes);
    for (uint32_t slot = 0; slot < trace->slot_count; slot++)
        sizes[slot] = (double)exact[slot];
    free(exact);
    return sizes;
}

/* The system gives such a block only the pages that are touched, but a pool must hold it all. */
static void warn_of_large_blocks(const struct trace *trace, struct report *report)
{
    double *const sizes = sizes_at_peak(trace);
    sort_ascending(sizes, trace->slot_count);

    unsigned count = 0;
    double bytes = 0;
    for (uint32_t i = trace->slot_count; i > 0 && count < FEW_BLOCKS && sizes[i - 1] >= LARGE_BLOCK;
         i--) {
        bytes += sizes[i - 1];
        count++;
    }
    free(sizes);

    const double share = bytes / fmax((double)trace->peak_bytes, 1);
    if (share > 0.5)
        report_note(report,
                    formatted("Warning: %.0f%% of the peak of %s is %s in %u large block%s. The "
                              "program may never touch most of that, and so need far less memory "
                              "than capacity.",
                              floor(100 * share), trace->name, bytes_label(bytes).text, count,
                              count == 1 ? "" : "s"));
}

/* The one that takes the least memory, among those with caches or those without; or NULL. */
static const struct candidate *leanest(const struct candidate *candidates, size_t count,
                                       bool cached)
{
    const struct candidate *best = NULL;
    for (const struct candidate *next = candidates; next < candidates + count; next++) {
        if (cached == !(next->config.flags & QUADPOOL_NO_CACHE) &&
            (best == NULL || geometry_total(&next->config) < geometry_total(&best->config)))
            best = next;
    }
    return best;
}

/* The rival is the best on the other side of the choice about caches, or NULL. */
static char *give_reason(const struct candidate *chosen, const struct candidate *rival,
                         uint32_t threads)
{
    const double total = geometry_total(&chosen->config);
    const double rival_total = rival != NULL ? geometry_total(&rival->config) : total;
    char *reason =
        formatted("Use %s with a min_block of %zu: at %s with bookkeeping, it is the "
                  "smallest pool tried",
                  chosen->pool->name, candidate_min_block(chosen), bytes_label(total).text);

    if (rival_total < total)
        extend(&reason, formatted(" that has caches (giving up their speed would save only %s)",
                                  bytes_label(total - rival_total).text));
    else if (rival != NULL && (chosen->config.flags & QUADPOOL_NO_CACHE))
        extend(&reason, formatted(" (the speed of caches would cost %s more)",
                                  bytes_label(rival_total - total).text));
    if (chosen->for_threads > chosen->smallest)
        extend(&reason, formatted(", and it has room for all %" PRIu32 " threads to peak at once, "
                                  "which takes %.2f times what the recorded order did",
                                  threads, chosen->for_threads / chosen->smallest));
    extend(&reason, formatted("."));
    return reason;
}

static void report_advice(const struct candidate *chosen, const char *reason, enum format format,
                          struct report *report)
{
    static const struct column columns[] = {{"allocator", STYLE_TEXT},
                                            {"capacity_bytes", STYLE_BYTES},
                                            {"min_block_bytes", STYLE_BYTES},
                                            {"reason", STYLE_DATA},
                                            {"command", STYLE_DATA},
                                            {"source", STYLE_DATA},
                                            {0}};
    char *const source = candidate_source(chosen);
    char *const command = run_command(chosen);

    if (format == FORMAT_TABLE) {
        report->ending = formatted("%s\n\n%s\n\n%s", reason, source, command);
    } else {
        report_table(report, "advice", "The pool to use", columns);
        report_text(report, chosen->pool->name);
        report_number(report, (double)chosen->config.capacity);
        report_number(report, (double)candidate_min_block(chosen));
        report_text(report, reason);
        report_text(report, command);
        report_text(report, source);
    }
    free(command);
    free(source);
}

void advise(const struct options *options, const struct traces *traces,
            const struct candidate *candidates, struct report *report)
{
    const struct candidate *const cached = leanest(candidates, options->allocators.count, true);
    const struct candidate *const plain = leanest(candidates, options->allocators.count, false);
    const bool with_caches =
        plain == NULL || (cached != NULL && geometry_total(&cached->config) <=
                                                WORTH_OF_CACHES * geometry_total(&plain->config));
    const struct candidate *const chosen = with_caches ? cached : plain;
    if (chosen == NULL)
        return;

    for (size_t i = 0; i < traces->count; i++)
        warn_of_large_blocks(&traces->each[i], report);
    if (candidate_min_block(chosen) % _Alignof(max_align_t) != 0)
        report_note(report, formatted("run aligns blocks as malloc must, so with this min_block it "
                                      "needs more than the pool below."));

    char *const reason =
        give_reason(chosen, with_caches ? plain : cached, traces_most_threads(traces));
    report_advice(chosen, reason, options->format, report);
    free(reason);
}
