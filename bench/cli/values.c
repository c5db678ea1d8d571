/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "cli/values.h"

#include "support/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BITS(first, last) (BIT((last) + 1) - BIT(first))
#define HOUR_NS (3600 * NS_PER_SECOND)
#define MOST_CACHES 65536 /* that the library allows */
#define LARGEST_SIZE (1024 * MIB)
#define LARGEST_POOL (SIZE_MAX > UINT32_MAX ? 0x1p62 : 0x1p31)

unsigned workloads_of(enum command command)
{
    if (command == COMMAND_CONTENTION)
        return BITS(WORKLOAD_NOWAIT, WORKLOAD_FOREVER);
    if (command == COMMAND_CLIFFS)
        return BIT(WORKLOAD_NEARLY_FULL) | BITS(WORKLOAD_REFUSALS, WORKLOAD_NO_MEMBARRIER);
    return BITS(WORKLOAD_PAIR, WORKLOAD_REPLAY);
}

/* The index of the name, or count. */
static unsigned index_of(const char *name, const char *const *names, unsigned count)
{
    unsigned i = 0;
    while (i < count && strcasecmp(name, names[i]) != 0)
        i++;
    return i;
}

/* These return 0 unless the text is a number from 1 to most. */
static uint64_t count_up_to(const char *text, double most)
{
    double count = 0;
    return parse_count(text, &count) && count <= most ? (uint64_t)count : 0;
}

static size_t bytes_up_to(const char *text, double most)
{
    double bytes = 0;
    return parse_bytes(text, &bytes) && bytes <= most ? (size_t)bytes : 0;
}

static bool read_time(const char *text, double *ns)
{
    return parse_time(text, ns) && *ns >= 1 && *ns <= HOUR_NS;
}

static bool read_range(const char *text, struct size_range *range)
{
    char *const copy = formatted("%s", text);
    char *most = copy;
    const char *const least = strsep(&most, "-");

    range->least = (uint32_t)bytes_up_to(least, LARGEST_SIZE);
    range->most = (uint32_t)bytes_up_to(most != NULL ? most : least, LARGEST_SIZE);
    free(copy);
    return range->least > 0 && range->least <= range->most;
}

static bool set_format(struct options *options, const char *value)
{
    static const char *const names[] = {"table", "csv", "json"};
    const unsigned format = index_of(value, names, COUNT_OF(names));
    options->format = (enum format)format;
    return format < COUNT_OF(names);
}

static bool add_allocator(struct options *options, const char *value)
{
    struct allocators *const list = &options->allocators;
    if (list->count == MAX_ALLOCATORS)
        fail_usage("--allocators: more than %d", MAX_ALLOCATORS);
    return allocator_parse(value, &list->each[list->count++]);
}

static bool add_placement(struct options *options, const char *value)
{
    static const char *const names[] = {[QUADPOOL_EXACT] = "exact", [QUADPOOL_BUDDY] = "buddy"};
    const unsigned placement = index_of(value, names, COUNT_OF(names));
    options->placements |= BIT(placement);
    return placement < COUNT_OF(names);
}

static bool add_flag(struct options *options, const char *value)
{
    return allocator_add_flag(&options->shared_flags, value);
}

static bool add_workload(struct options *options, const char *value)
{
    const unsigned workload = BIT(index_of(value, workload_names, WORKLOAD_COUNT));
    options->workloads |= workload;
    return (workloads_of(options->command) & workload) != 0;
}

static bool add_threads(struct options *options, const char *value)
{
    const unsigned threads = (unsigned)count_up_to(value, MAX_THREADS);
    for (size_t i = 0; i < options->thread_counts; i++) {
        if (options->threads[i] == threads)
            return true;
    }
    if (options->thread_counts == MAX_THREAD_COUNTS)
        fail_usage("--threads: more than %d counts", MAX_THREAD_COUNTS);

    size_t at = options->thread_counts++;
    for (; at > 0 && options->threads[at - 1] > threads; at--)
        options->threads[at] = options->threads[at - 1];
    options->threads[at] = threads;
    return threads > 0;
}

static bool set_capacity(struct options *options, const char *value)
{
    options->capacity = bytes_up_to(value, LARGEST_POOL);
    return options->capacity > 0;
}

static bool set_min_block(struct options *options, const char *value)
{
    options->min_block = bytes_up_to(value, LARGEST_SIZE);
    return options->min_block > 0;
}

static bool set_max_block(struct options *options, const char *value)
{
    options->max_block = bytes_up_to(value, LARGEST_POOL);
    return options->max_block > 0;
}

static bool set_caches(struct options *options, const char *value)
{
    options->caches = (size_t)count_up_to(value, MOST_CACHES);
    return options->caches > 0;
}

static bool set_sizes(struct options *options, const char *value)
{
    return read_range(value, &options->sizes);
}

static bool set_large_sizes(struct options *options, const char *value)
{
    return read_range(value, &options->large_sizes);
}

static bool set_live(struct options *options, const char *value)
{
    options->live = (uint32_t)count_up_to(value, 1e9);
    return options->live > 0;
}

static bool set_seconds(struct options *options, const char *value)
{
    return read_time(value, &options->run_ns) && options->run_ns >= 1e6;
}

static bool set_ops(struct options *options, const char *value)
{
    options->ops = count_up_to(value, 1e15);
    return options->ops > 0;
}

static bool set_repeat(struct options *options, const char *value)
{
    options->repeat = (unsigned)count_up_to(value, 1000);
    return options->repeat > 0;
}

static bool set_seed(struct options *options, const char *value)
{
    return parse_integer(value, &options->seed);
}

static bool set_timeout(struct options *options, const char *value)
{
    return read_time(value, &options->timeout_ns);
}

static bool set_hold(struct options *options, const char *value)
{
    options->hold_ns = 0;
    return strcasecmp(value, "yield") == 0 || read_time(value, &options->hold_ns);
}

static bool set_margin(struct options *options, const char *value)
{
    return parse_percent(value, &options->margin_percent) && options->margin_percent <= 1000;
}

static bool set_output(struct options *options, const char *value)
{
    options->output = value;
    return value[0] != '\0' && strcmp(value, "-") != 0;
}

/* Sets of commands. */
#define REPORTING BITS(COMMAND_OVERVIEW, COMMAND_SIZE)
#define WITH_POOLS BITS(COMMAND_THROUGHPUT, COMMAND_SIZE)
#define SYNTHETIC BITS(COMMAND_THROUGHPUT, COMMAND_CLIFFS)
#define COMPARING (BIT(COMMAND_THROUGHPUT) | BIT(COMMAND_CONTENTION) | BIT(COMMAND_CLIFFS))

#define A_SIZE "a size such as 4096, 4k or 64MiB"
#define A_RANGE "a size or a range up to 1G, such as 64 or 16-4k"

static const struct option_rule rules[] = {
    {"--format", REPORTING, false, set_format, "table, csv or json"},
    {"--allocators", WITH_POOLS & ~BIT(COMMAND_CLIFFS), true, add_allocator,
     "exact, buddy or paper, with any +FLAG, or system, jemalloc, mimalloc, tcmalloc, memkind or "
     "budget"},
    {"--placement", WITH_POOLS, true, add_placement, "exact or buddy"},
    {"--flags", WITH_POOLS & ~BIT(COMMAND_CLIFFS), true, add_flag,
     "fair, no-cache, stepwise, owned, scrub, abort-on-misuse or no-membarrier"},
    {"--capacity", WITH_POOLS & ~BIT(COMMAND_SIZE), false, set_capacity, A_SIZE},
    {"--min-block", WITH_POOLS, false, set_min_block, A_SIZE},
    {"--max-block", WITH_POOLS, false, set_max_block, A_SIZE},
    {"--caches", WITH_POOLS, false, set_caches, "a count from 1 to 65536"},
    {"--workloads", COMPARING, true, add_workload, "one that --help lists for this command"},
    {"--threads", SYNTHETIC, true, add_threads, "a count from 1 to 1024"},
    {"--sizes", SYNTHETIC, false, set_sizes, A_RANGE},
    {"--large-sizes", BIT(COMMAND_THROUGHPUT) | BIT(COMMAND_CLIFFS), false, set_large_sizes,
     A_RANGE},
    {"--live", BIT(COMMAND_THROUGHPUT) | BIT(COMMAND_CLIFFS), false, set_live,
     "a count from 1 to 1G"},
    {"--seconds", COMPARING | BIT(COMMAND_OVERVIEW), false, set_seconds,
     "a time from 1ms to 3600s, such as 0.5"},
    {"--ops", BIT(COMMAND_THROUGHPUT), false, set_ops, "a count such as 100000 or 1M"},
    {"--repeat", SYNTHETIC | BIT(COMMAND_OVERVIEW), false, set_repeat, "a count from 1 to 1000"},
    {"--seed", SYNTHETIC | BIT(COMMAND_OVERVIEW), false, set_seed,
     "a whole number from 0 to 2^64 - 1"},
    {"--timeout", BIT(COMMAND_CONTENTION), false, set_timeout, "a time such as 500us or 2ms"},
    {"--hold", BIT(COMMAND_CONTENTION), false, set_hold, "yield, or a time such as 2us"},
    {"--margin", BIT(COMMAND_SIZE), false, set_margin, "a percentage from 0 to 1000"},
    {"--plot", BIT(COMMAND_THROUGHPUT) | BIT(COMMAND_CONTENTION), false, set_output, "a file name"},
    {"--map", BIT(COMMAND_REPLAY), false, set_output, "a file name"},
    {"--output", BIT(COMMAND_RECORD), false, set_output, "a file name"},
    {"-o", BIT(COMMAND_RECORD), false, set_output, "a file name"},
};

const struct option_rule *option_find(const char *name, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        if (strlen(rules[i].name) == length && strncmp(rules[i].name, name, length) == 0)
            return &rules[i];
    }
    return NULL;
}

static void set_item(struct options *options, const struct option_rule *rule, const char *item)
{
    if (!rule->set(options, item))
        fail_usage("%s: expected %s, not '%s'", rule->name, rule->expected, item);
}

void option_set(struct options *options, const struct option_rule *rule, const char *value)
{
    if (!rule->list) {
        set_item(options, rule, value);
        return;
    }
    for (const char *next = value;; next++) {
        char item[128];
        next += strspn(next, " ");
        const size_t length = strcspn(next, ",");
        snprintf(item, sizeof item, "%.*s", (int)length, next);
        set_item(options, rule, item);
        next += length;
        if (*next == '\0')
            return;
    }
}

void option_set_named(struct options *options, const char *name, const char *value)
{
    option_set(options, option_find(name, strlen(name)), value);
}
