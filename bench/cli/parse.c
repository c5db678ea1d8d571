/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "cli/parse.h"

#include "cli/catalog.h"
#include "cli/help.h"
#include "cli/values.h"
#include "run/geometry.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_LONG_CODE 256 /* getopt_long returns letters for short options */

static bool is_listed(const struct allocators *list, const struct allocator *allocator)
{
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->each[i].name, allocator->name) != 0)
            continue;
        if (strcmp(list->each[i].library, allocator->library) != 0)
            fail_usage("--allocators: '%s' names two libraries; give one another name",
                       allocator->name);
        return true;
    }
    return false;
}

static bool can_run(enum command command, const struct allocator *allocator)
{
    if (command == COMMAND_THROUGHPUT)
        return allocator->family != FAMILY_BUDGET;
    if (command == COMMAND_CONTENTION)
        return allocator->family == FAMILY_POOL || allocator->family == FAMILY_BUDGET;
    return allocator->family == FAMILY_POOL && !allocator->no_membarrier;
}

/* Applies --placement and --flags to the list of allocators. */
static void settle_allocators(struct options *options)
{
    const struct allocators asked = options->allocators;
    struct allocators *const kept = &options->allocators;

    if (!can_run(options->command, &options->shared_flags))
        fail_usage("--flags: no-membarrier does not apply to %s", catalog[options->command].name);

    kept->count = 0;
    for (size_t i = 0; i < asked.count; i++) {
        struct allocator allocator = asked.each[i];
        if (allocator.family == FAMILY_POOL) {
            if (options->placements != 0 && !(options->placements & BIT(allocator.placement)))
                continue;
            allocator_merge_flags(&allocator, &options->shared_flags);
            geometry_check_options(options, &allocator);
        }
        if (!can_run(options->command, &allocator))
            fail_usage("--allocators: %s cannot run '%s'", catalog[options->command].name,
                       allocator.name);
        if (!is_listed(kept, &allocator))
            kept->each[kept->count++] = allocator;
    }
    if (kept->count == 0)
        fail_usage("--placement: none of --allocators has that placement");
}

/* run has one pool, so there --placement and --flags choose it, where elsewhere they select. */
static const char *default_allocators(const struct options *options)
{
    if (options->command == COMMAND_RUN && options->placements == BIT(QUADPOOL_BUDDY))
        return "buddy";
    return catalog[options->command].allocators;
}

void options_complete(struct options *options)
{
    const struct command_entry *const entry = &catalog[options->command];

    if (options->allocators.count == 0) {
        if (options->placements == 0 && (options->shared_flags.flags & QUADPOOL_STEPWISE))
            options->placements = BIT(QUADPOOL_BUDDY); /* the only one that has steps */
        option_set(options, OPTION_ALLOCATORS, default_allocators(options));
    }
    if (options->thread_counts == 0 && entry->threads != NULL)
        option_set(options, OPTION_THREADS, options->ops ? "1" : entry->threads);
    if (options->sizes.most == 0 && entry->sizes != NULL)
        option_set(options, OPTION_SIZES, entry->sizes);
    if (options->run_ns == 0)
        option_set(options, OPTION_SECONDS, options->brief ? "0.08" : "0.2");
    if (options->workloads == 0)
        options->workloads =
            options->budget_count > 0 ? BIT(WORKLOAD_REPLAY) : workloads_of(options->command);
    if (options->repeat == 0)
        options->repeat = options->ops ? 1 : 3;
    settle_allocators(options);
}

/* The command is NULL if none has been named. */
static void exit_if_help_or_version(enum option_id option, const enum command *command)
{
    if (option == OPTION_HELP && command != NULL)
        print_command_help(*command);
    else if (option == OPTION_HELP)
        print_help();
    else if (option == OPTION_VERSION)
        printf("quadpool-bench %s\n", quadpool_version());
    else
        return;
    exit(fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}

static bool is_option(const char *argument)
{
    return argument[0] == '-' && argument[1] != '\0' && strcmp(argument, "--") != 0;
}

/* Takes the option at optind and its value, which is NULL if missing. The callers step over
 * operands themselves, since C libraries differ in whether getopt_long would. */
static enum option_id next_option(int argc, char **argv, const char **value)
{
    struct option known[OPTION_COUNT + 1] = {0};
    for (int i = 0; i < OPTION_COUNT; i++) {
        const int takes = option_rules[i].expected != NULL ? required_argument : no_argument;
        known[i] = (struct option){option_rules[i].name, takes, NULL, FIRST_LONG_CODE + i};
    }

    const char *const typed = argv[optind];
    const int answer = getopt_long(argc, argv, "+:ho:", known, NULL);
    const int code = answer == ':' ? optopt : answer;
    *value = answer == ':' ? NULL : optarg;

    if (strcmp(typed, "-h") == 0)
        return OPTION_HELP;
    if (code == 'o' && (typed[2] == '\0' || typed[2] == '=')) {
        if (typed[2] == '=')
            *value = typed + strlen("-o=");
        return OPTION_OUTPUT;
    }
    /* getopt_long takes abbreviations, which a later option could make ambiguous. */
    if (code < FIRST_LONG_CODE ||
        strcspn(typed + 2, "=") != strlen(known[code - FIRST_LONG_CODE].name))
        fail_usage("unknown option '%s'; try --help", typed);
    return (enum option_id)(code - FIRST_LONG_CODE);
}

/* The index of the argument that names the command, or 0. The options before it are only
 * skipped, since what their values mean depends on the command. */
static int find_command(struct options *options, int argc, char **argv)
{
    const char *value = NULL;
    while (optind < argc && is_option(argv[optind]))
        exit_if_help_or_version(next_option(argc, argv, &value), NULL);
    if (optind >= argc || strcmp(argv[optind], "--") == 0)
        return 0;

    for (int command = 0; command < COMMAND_COUNT; command++) {
        if (strcmp(argv[optind], catalog[command].name) == 0) {
            options->command = (enum command)command;
            return optind;
        }
    }
    fail_usage("unknown command '%s'; try --help", argv[optind]);
}

static void take_option(struct options *options, int argc, char **argv)
{
    const char *const typed = argv[optind];
    const int length = (int)strcspn(typed, "=");
    const char *value = NULL;
    const enum option_id option = next_option(argc, argv, &value);
    exit_if_help_or_version(option, &options->command);

    /* If a long option follows, the value was most likely forgotten. */
    if (value == NULL || (typed[length] != '=' && strncmp(value, "--", 2) == 0))
        fail_usage("%s: expected %s", typed, option_rules[option].expected);
    option_set(options, option, value);

    if (!(option_rules[option].commands & BIT(options->command)))
        fail_usage("%.*s does not apply to %s", length, typed, catalog[options->command].name);
}

static bool reads_stdin_twice(const struct options *options)
{
    size_t count = 0;
    for (size_t i = 0; i < options->operand_count; i++)
        count += strcmp(options->operands[i], "-") == 0;
    return count > 1;
}

static void check_operands(const struct options *options)
{
    const enum command command = options->command;
    const char *const name = catalog[command].name;

    if (command == COMMAND_RECORD) {
        if (options->output == NULL || options->operand_count == 0)
            fail_usage("record: expected -o FILE -- COMMAND...");
    } else if (command == COMMAND_RUN) {
        if (options->capacity == 0 || options->operand_count == 0)
            fail_usage("run: expected --capacity SIZE -- COMMAND...");
        if (options->allocators.count > 1 || (options->placements & (options->placements - 1)) != 0)
            fail_usage("run: a program has one pool; name one allocator, and one placement");
    } else if (command == COMMAND_REPLAY || command == COMMAND_SIZE) {
        if (options->operand_count == 0)
            fail_usage("%s: expected a trace file, or - for standard input", name);
        if (options->output != NULL && options->operand_count > 1)
            fail_usage("--map draws one trace, not %zu", options->operand_count);
    } else if (options->operand_count > 0) {
        if (command != COMMAND_THROUGHPUT)
            fail_usage("%s: unexpected argument '%s'", name, options->operands[0]);
        if (!(options->workloads & BIT(WORKLOAD_REPLAY)))
            fail_usage("--workloads lacks replay, so '%s' would not be used", options->operands[0]);
    }
    if (!catalog[command].takes_program && reads_stdin_twice(options))
        fail_usage("%s: - is named twice, but standard input holds one trace", name);
    if (options->ops != 0 && (options->thread_counts > 1 || options->threads[0] != 1))
        fail_usage("--ops runs one thread; leave out --threads");
}

static void check_budget(const struct options *options)
{
    if (options->capacity != 0)
        fail_usage("--budget sets the capacity; leave out --capacity");
    if (options->workloads != 0 && !(options->workloads & BIT(WORKLOAD_REPLAY)))
        fail_usage("--workloads lacks replay, so --budget would not be used");
}

void options_parse(struct options *options, int argc, char **argv)
{
    *options = (struct options){.seed = 1, .passes = 1, .tickets = 64};
    option_set(options, OPTION_LARGE_SIZES, "4k-256k");
    option_set(options, OPTION_TIMEOUT, "1ms");
    option_set(options, OPTION_MARGIN, "10%");

    opterr = 0;
    const int command_at = find_command(options, argc, argv);
    options->operands = allocate((size_t)argc + 1, sizeof *options->operands);

    bool options_ended = false;
    for (optind = 1; optind < argc;) {
        if (optind == command_at) {
            optind++;
        } else if (!options_ended && is_option(argv[optind])) {
            take_option(options, argc, argv);
        } else if (!options_ended && strcmp(argv[optind], "--") == 0) {
            options_ended = true;
            optind++;
        } else {
            options->operands[options->operand_count++] = argv[optind++];
            /* What follows the name of a program is for that program. */
            options_ended |= catalog[options->command].takes_program;
        }
    }
    if (options->budget_count > 0)
        check_budget(options);
    if (catalog[options->command].allocators != NULL)
        options_complete(options);
    check_operands(options);
}
