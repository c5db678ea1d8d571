/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "cli/values.h"

#include "support/statistics.h"
#include "support/text.h"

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
        return BITS(WORKLOAD_NOWAIT, WORKLOAD_TICKETS);
    if (command == COMMAND_TENANTS)
        return BIT(WORKLOAD_SMALL_CHURN) | BITS(WORKLOAD_PARENT_CHURN, WORKLOAD_CROWDED_QUERY);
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

    struct allocator *const allocator = &list->each[list->count++];
    if (strchr(value, '=') == NULL)
        return allocator_parse(value, allocator);

    const char *const mistake = allocator_parse_peer(value, allocator);
    if (mistake != NULL)
        fail_usage("--allocators: %s: '%s'", mistake, value);
    return true;
}

static bool add_placement(struct options *options, const char *value)
{
    static const char *const names[] = {[QUADPOOL_EXACT] = "exact", [QUADPOOL_BUDDY] = "buddy"};
    const unsigned placement = index_of(value, names, COUNT_OF(names));
    options->placements |= BIT(placement);
    return placement < COUNT_OF(names);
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

static bool add_budget(struct options *options, const char *value)
{
    double budget = 0;
    if (!parse_ratio(value, &budget) || budget < 1 || budget > 1000)
        return false;
    for (size_t i = 0; i < options->budget_count; i++) {
        if (options->budgets[i] == budget)
            return true;
    }
    if (options->budget_count == MAX_BUDGETS)
        fail_usage("--budget: more than %d ratios", MAX_BUDGETS);

    options->budgets[options->budget_count++] = budget;
    sort_ascending(options->budgets, options->budget_count);
    return true;
}

static bool set_item(struct options *options, enum option_id option, const char *value)
{
    switch (option) {
    case OPTION_FORMAT:
        return set_format(options, value);
    case OPTION_ALLOCATORS:
        return add_allocator(options, value);
    case OPTION_PLACEMENT:
        return add_placement(options, value);
    case OPTION_FLAGS:
        return allocator_add_flag(&options->shared_flags, value);
    case OPTION_CAPACITY:
        options->capacity = bytes_up_to(value, LARGEST_POOL);
        return options->capacity > 0;
    case OPTION_BUDGET:
        return add_budget(options, value);
    case OPTION_MIN_BLOCK:
        options->min_block = bytes_up_to(value, LARGEST_SIZE);
        return options->min_block > 0;
    case OPTION_MAX_BLOCK:
        options->max_block = bytes_up_to(value, LARGEST_POOL);
        return options->max_block > 0;
    case OPTION_CACHES:
        options->caches = (size_t)count_up_to(value, MOST_CACHES);
        return options->caches > 0;
    case OPTION_WORKLOADS:
        return add_workload(options, value);
    case OPTION_THREADS:
        return add_threads(options, value);
    case OPTION_SIZES:
        return read_range(value, &options->sizes);
    case OPTION_LARGE_SIZES:
        return read_range(value, &options->large_sizes);
    case OPTION_LIVE:
        options->live = (uint32_t)count_up_to(value, 1e9);
        return options->live > 0;
    case OPTION_SECONDS:
        return read_time(value, &options->run_ns) && options->run_ns >= 1e6;
    case OPTION_OPS:
        options->ops = count_up_to(value, 1e15);
        return options->ops > 0;
    case OPTION_REPEAT:
        options->repeat = (unsigned)count_up_to(value, 1000);
        return options->repeat > 0;
    case OPTION_SEED:
        return parse_integer(value, &options->seed);
    case OPTION_TIMEOUT:
        return read_time(value, &options->timeout_ns);
    case OPTION_HOLD:
        options->hold_ns = 0;
        return strcasecmp(value, "yield") == 0 || read_time(value, &options->hold_ns);
    case OPTION_TICKETS:
        options->tickets = (uint32_t)count_up_to(value, 1e6);
        return options->tickets > 0;
    case OPTION_MARGIN:
        return parse_percent(value, &options->margin_percent) && options->margin_percent <= 1000;
    case OPTION_PASSES:
        options->passes = (unsigned)count_up_to(value, 1000);
        return options->passes > 0;
    case OPTION_PLOT:
    case OPTION_MAP:
    case OPTION_OUTPUT:
        options->output = value;
        return value[0] != '\0' && strcmp(value, "-") != 0;
    case OPTION_HELP:
    case OPTION_VERSION:
    case OPTION_COUNT:
        break;
    }
    return false;
}

/* Sets of commands. */
#define REPORTING BITS(COMMAND_OVERVIEW, COMMAND_SIZE)
#define WITH_POOLS (BITS(COMMAND_THROUGHPUT, COMMAND_SIZE) | BIT(COMMAND_RUN))
#define SYNTHETIC BITS(COMMAND_THROUGHPUT, COMMAND_CLIFFS)
#define CHURNING (BIT(COMMAND_THROUGHPUT) | BIT(COMMAND_CLIFFS))
#define COMPARING (CHURNING | BIT(COMMAND_CONTENTION) | BIT(COMMAND_TENANTS))

#define A_SIZE "a size such as 4096, 4k or 64MiB"
#define A_RANGE "a size or a range up to 1G, such as 64 or 16-4k"

const struct option_rule option_rules[OPTION_COUNT] = {
    [OPTION_FORMAT] = {"format", REPORTING, false, "table, csv or json"},
    [OPTION_ALLOCATORS] = {"allocators", WITH_POOLS & ~BIT(COMMAND_CLIFFS), true,
                           "exact, buddy or paper, with any +FLAG, or system, jemalloc, mimalloc, "
                           "tcmalloc, rpmalloc, snmalloc, memkind, budget or NAME=PATH"},
    [OPTION_PLACEMENT] = {"placement", WITH_POOLS, true, "exact or buddy"},
    [OPTION_FLAGS] = {"flags", WITH_POOLS & ~BIT(COMMAND_CLIFFS), true,
                      "fair, no-cache, stepwise, owned, scrub, abort-on-misuse or no-membarrier"},
    [OPTION_CAPACITY] = {"capacity", WITH_POOLS & ~BIT(COMMAND_SIZE), false, A_SIZE},
    [OPTION_BUDGET] = {"budget", BIT(COMMAND_THROUGHPUT) | BIT(COMMAND_REPLAY), true,
                       "a ratio from 1 to 1000, such as 1.35"},
    [OPTION_MIN_BLOCK] = {"min-block", WITH_POOLS, false, A_SIZE},
    [OPTION_MAX_BLOCK] = {"max-block", WITH_POOLS, false, A_SIZE},
    [OPTION_CACHES] = {"caches", WITH_POOLS, false, "a count from 1 to 65536"},
    [OPTION_WORKLOADS] = {"workloads", COMPARING, true, "one that --help lists for this command"},
    [OPTION_THREADS] = {"threads", SYNTHETIC, true, "a count from 1 to 1024"},
    [OPTION_SIZES] = {"sizes", SYNTHETIC, false, A_RANGE},
    [OPTION_LARGE_SIZES] = {"large-sizes", CHURNING, false, A_RANGE},
    [OPTION_LIVE] = {"live", CHURNING | BIT(COMMAND_TENANTS), false, "a count from 1 to 1G"},
    [OPTION_SECONDS] = {"seconds", COMPARING | BIT(COMMAND_OVERVIEW), false,
                        "a time from 1ms to 3600s, such as 0.5"},
    [OPTION_OPS] = {"ops", BIT(COMMAND_THROUGHPUT) | BIT(COMMAND_TENANTS), false,
                    "a count such as 100000 or 1M"},
    [OPTION_REPEAT] = {"repeat", SYNTHETIC | BIT(COMMAND_OVERVIEW), false,
                       "a count from 1 to 1000"},
    [OPTION_SEED] = {"seed", SYNTHETIC | BIT(COMMAND_OVERVIEW), false,
                     "a whole number from 0 to 2^64 - 1"},
    [OPTION_TIMEOUT] = {"timeout", BIT(COMMAND_CONTENTION), false, "a time such as 500us or 2ms"},
    [OPTION_HOLD] = {"hold", BIT(COMMAND_CONTENTION), false, "yield, or a time such as 2us"},
    [OPTION_TICKETS] = {"tickets", BIT(COMMAND_CONTENTION), false, "a count from 1 to 1M"},
    [OPTION_MARGIN] = {"margin", BIT(COMMAND_SIZE), false, "a percentage from 0 to 1000"},
    [OPTION_PASSES] = {"passes", BIT(COMMAND_SIZE), false, "a count from 1 to 1000"},
    [OPTION_PLOT] = {"plot", BIT(COMMAND_THROUGHPUT) | BIT(COMMAND_CONTENTION), false,
                     "a file name"},
    [OPTION_MAP] = {"map", BIT(COMMAND_REPLAY), false, "a file name"},
    [OPTION_OUTPUT] = {"output", BIT(COMMAND_RECORD), false, "a file name"},
    [OPTION_HELP] = {"help", 0, false, NULL},
    [OPTION_VERSION] = {"version", 0, false, NULL},
};

static void set_or_fail(struct options *options, enum option_id option, const char *item)
{
    const struct option_rule *const rule = &option_rules[option];
    if (!set_item(options, option, item))
        fail_usage("--%s: expected %s, not '%s'", rule->name, rule->expected, item);
}

void option_set(struct options *options, enum option_id option, const char *value)
{
    if (!option_rules[option].list) {
        set_or_fail(options, option, value);
        return;
    }
    char *const copy = formatted("%s", value);
    for (char *rest = copy; rest != NULL;) {
        rest += strspn(rest, " ");
        set_or_fail(options, option, strsep(&rest, ","));
    }
    free(copy);
}
