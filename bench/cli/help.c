/* SPDX-License-Identifier: MIT */
#include "cli/help.h"

#include "cli/catalog.h"
#include "cli/values.h"

#include <stdio.h>
#include <string.h>

enum { TEXT_COLUMN = 25, WIDTH = 80 };

#define ANY_COMMAND (~0U)
#define TIMED                                                                                      \
    (BIT(COMMAND_THROUGHPUT) | BIT(COMMAND_CONTENTION) | BIT(COMMAND_TENANTS) | BIT(COMMAND_CLIFFS))

/* An option has several entries if it means something else to some commands. */
static const struct entry {
    enum option_id option;
    unsigned commands; /* among those that take it */
    const char *value;
    const char *text;
} entries[] = {
    {OPTION_ALLOCATORS, ~BIT(COMMAND_RUN), "LIST",
     "exact, buddy, paper (buddy+stepwise+no-cache), each with any +FLAG"},
    {OPTION_ALLOCATORS, BIT(COMMAND_THROUGHPUT), "LIST",
     "also system, jemalloc, mimalloc, tcmalloc, memkind, rpmalloc, snmalloc, and NAME=PATH for "
     "any peer's library"},
    {OPTION_ALLOCATORS, BIT(COMMAND_CONTENTION), "LIST",
     "also budget (malloc, a mutex, a broadcast)"},
    {OPTION_ALLOCATORS, BIT(COMMAND_RUN), "NAME", "one pool, such as buddy+no-cache"},
    {OPTION_PLACEMENT, ~BIT(COMMAND_RUN), "NAME", "keep only the exact, or only the buddy pools"},
    {OPTION_PLACEMENT, BIT(COMMAND_RUN), "NAME", "exact or buddy"},
    {OPTION_FLAGS, ANY_COMMAND, "LIST",
     "pool flags: fair, no-cache, stepwise, owned, scrub, abort-on-misuse"},
    {OPTION_FLAGS, TIMED, "LIST", "in timed runs, also no-membarrier"},
    {OPTION_CAPACITY, ~BIT(COMMAND_RUN), "SIZE", "of each pool (sized to the work)"},
    {OPTION_CAPACITY, BIT(COMMAND_RUN), "SIZE", "of the pool of each process; required"},
    {OPTION_BUDGET, ANY_COMMAND, "LIST",
     "for each ratio, such as 1.2,1.5,2, the largest pool whose capacity and bookkeeping fit in so "
     "many times the trace's peak of live bytes"},
    {OPTION_MIN_BLOCK, ANY_COMMAND, "SIZE", "the unit in which blocks are cut"},
    {OPTION_MAX_BLOCK, ANY_COMMAND, "SIZE", "the largest request, and a buddy's root"},
    {OPTION_CACHES, ANY_COMMAND, "N", "threads that have a cache at once"},
    {OPTION_WORKLOADS, BIT(COMMAND_THROUGHPUT), "LIST",
     "pair, small-churn, large-churn, producer-consumer, nearly-full, replay"},
    {OPTION_WORKLOADS, BIT(COMMAND_CONTENTION), "LIST", "nowait, timeout, forever, tickets"},
    {OPTION_WORKLOADS, BIT(COMMAND_TENANTS), "LIST",
     "small-churn, parent-churn, subpool-churn, sibling-waits, root-query, subpool-query, "
     "crowded-query"},
    {OPTION_WORKLOADS, BIT(COMMAND_CLIFFS), "LIST",
     "nearly-full, refusals, short-threads, few-caches, many-pools, live-blocks, no-membarrier"},
    {OPTION_THREADS, ANY_COMMAND, "LIST", "counts from 1 to 1024, such as 1,2,16,64"},
    {OPTION_SIZES, ANY_COMMAND, "MIN-MAX", "block sizes, log-uniform"},
    {OPTION_LARGE_SIZES, ANY_COMMAND, "MIN-MAX", "those of large-churn (4k-256k)"},
    {OPTION_LIVE, ANY_COMMAND, "N", "blocks that each churning thread holds"},
    {OPTION_SECONDS, ANY_COMMAND, "TIME", "of each timed run (0.2; less in the overview)"},
    {OPTION_OPS, ANY_COMMAND, "N", "run N operations on one thread instead"},
    {OPTION_REPEAT, ANY_COMMAND, "N", "runs of each row, of which the median is shown (3)"},
    {OPTION_SEED, ANY_COMMAND, "N", "of the random sizes (1)"},
    {OPTION_TIMEOUT, ANY_COMMAND, "TIME", "of the timeout workload (1ms)"},
    {OPTION_HOLD, ANY_COMMAND, "TIME|yield", "spin or yield while holding a block (yield)"},
    {OPTION_TICKETS, ANY_COMMAND, "N", "of each thread in the tickets workload (64)"},
    {OPTION_MARGIN, ANY_COMMAND, "PERCENT", "room to add in the config (10)"},
    {OPTION_PASSES, ANY_COMMAND, "N", "times that one pool must run each trace (1)"},
    {OPTION_FORMAT, ANY_COMMAND, "FORMAT", "table, csv or json"},
    {OPTION_PLOT, ANY_COMMAND, "FILE.svg", "draw the results"},
    {OPTION_MAP, ANY_COMMAND, "FILE.svg", "draw the pool's occupancy over time"},
    {OPTION_OUTPUT, ANY_COMMAND, "TRACE", "the file to write"},
};

/* Goes on from a column, and returns the one that it has reached. */
static int print_words(int column, const char *text)
{
    while (*text != '\0') {
        const int length = (int)strcspn(text, " ");
        if (column + 1 + length > WIDTH)
            column = printf("\n") - 1;
        column +=
            printf("%*s%.*s", column < TEXT_COLUMN ? TEXT_COLUMN - column : 1, "", length, text);
        text += length;
        text += strspn(text, " ");
    }
    return column;
}

/* If one command alone takes an entry, a list for several says which. */
static void print_options(unsigned commands)
{
    enum option_id last = OPTION_COUNT;

    for (const struct entry *entry = entries; entry < entries + COUNT_OF(entries); entry++) {
        const struct option_rule *const rule = &option_rules[entry->option];
        const unsigned takers = entry->commands & rule->commands & commands;
        if (takers == 0)
            continue;

        int column = 0;
        if (entry->option != last)
            column = printf("  %s--%s %s", entry->option == OPTION_OUTPUT ? "-o, " : "", rule->name,
                            entry->value);
        last = entry->option;
        for (int command = 0; command < COMMAND_COUNT; command++) {
            if (takers == BIT(command) && takers != commands) {
                column = print_words(column, catalog[command].name);
                column += printf(":");
            }
        }
        print_words(column, entry->text);
        putchar('\n');
    }
    puts("  -h, --help, --version");
}

static void print_footer(void)
{
    puts("\nA SIZE is 4096, 4k or 1.5GiB, in powers of 1024. A TIME is 0.5, 10ms or 50us.\n"
         "Exit status: 1 if a run failed, 2 for a bad option. See quadpool-bench(1).");
}

void print_help(void)
{
    puts("Usage: quadpool-bench [COMMAND] [OPTION...] [TRACE...]\n\n"
         "Commands, each with its own --help:");
    for (int command = 0; command < COMMAND_COUNT; command++)
        printf("  %-15s%s\n", catalog[command].name, catalog[command].summary);
    puts("\nOptions:");
    print_options(ANY_COMMAND);
    print_footer();
}

static void print_default(enum option_id option, const char *value)
{
    if (value != NULL)
        printf("  --%s %s\n", option_rules[option].name, value);
}

void print_command_help(enum command command)
{
    const struct command_entry *const entry = &catalog[command];

    printf("Usage: quadpool-bench %s %s\n\n%s\nOptions:\n", entry->name, entry->usage,
           entry->about);
    print_options(BIT(command));
    if (entry->allocators != NULL)
        puts("\nDefaults:");
    if (option_rules[OPTION_ALLOCATORS].commands & BIT(command))
        print_default(OPTION_ALLOCATORS, entry->allocators);
    print_default(OPTION_THREADS, entry->threads);
    print_default(OPTION_SIZES, entry->sizes);
    print_footer();
}
