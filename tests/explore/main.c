/* The explorer's command line. README.md says how it works. */
#include "report.h"
#include "schedule.h"
#include "search.h"
#include "world.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { QUICK_SPURIOUS = 1, DEEP_SPURIOUS = 2, VARIANTS = 8 };

static const char usage[] =
    "usage: explorer [--deep] [--every-access] [--list] [SCENARIO[/VARIANT]]\n"
    "       explorer --replay SCENARIO/VARIANT SCHEDULE";

static const char *const variant_names[VARIANTS] = {
    "exact",        "buddy",        "stepwise",     "exact-cached",
    "buddy-cached", "exact-fenced", "buddy-fenced", "exact-sandboxed"};

struct options {
    const char *program;
    const char *only;
    const char *schedule;
    bool deep, every_access, list;
};

struct totals {
    struct tally tally;
    unsigned cases, violations;
};

static struct options parse(int count, char **arguments)
{
    struct options options = {.program = arguments[0]};

    if (count == 4 && strcmp(arguments[1], "--replay") == 0 && strchr(arguments[2], '/') != NULL)
        return (struct options){.only = arguments[2], .schedule = arguments[3], .deep = true};
    for (int i = 1; i < count; i++) {
        if (strcmp(arguments[i], "--deep") == 0)
            options.deep = true;
        else if (strcmp(arguments[i], "--every-access") == 0)
            options.every_access = true;
        else if (strcmp(arguments[i], "--list") == 0)
            options.list = true;
        else if (arguments[i][0] != '-' && options.only == NULL)
            options.only = arguments[i];
        else
            give_up(usage);
    }
    return options;
}

static bool replay_case(const char *name)
{
    const char *const found = replay();

    printf("%s: %s%s\n", name, found != NULL ? "VIOLATION: " : "no violation",
           found != NULL ? found : "");
    return found == NULL;
}

static void search_case(const struct options *options, const char *name, struct totals *totals)
{
    struct tally tally;
    const char *const found = search(options->every_access, &tally);

    totals->tally.schedules += tally.schedules;
    totals->tally.states += tally.states;
    if (found == NULL) {
        printf("%-36s %u threads %10" PRIu64 " schedules %10" PRIu64 " states  exhaustive\n", name,
               stage.threads, tally.schedules, tally.states);
        return;
    }
    totals->violations++;
    printf("%s: VIOLATION: %s\n", name, found);
    replay_case(name);
    printf("To replay: %s --replay %s '%s'\n", options->program, name, schedule_text());
}

static void run_case(const struct options *options, const struct scenario *scenario,
                     unsigned variant, struct totals *totals)
{
    const unsigned variants = scenario->quick | (options->deep ? scenario->deep : 0);
    char name[80];

    snprintf(name, sizeof name, "%s/%s", scenario->name, variant_names[variant]);
    if ((variants >> variant & 1) == 0 ||
        (options->only != NULL && strcmp(options->only, name) != 0 &&
         strcmp(options->only, scenario->name) != 0))
        return;

    stage.scenario = scenario;
    stage.variant = (enum variant)(1U << variant);
    totals->cases++;
    if (options->list)
        puts(name);
    else if (options->schedule != NULL)
        totals->violations += !replay_case(name);
    else
        search_case(options, name, totals);
    fflush(stdout);
}

int main(int count, char **arguments)
{
    const struct options options = parse(count, arguments);
    const bool searching = !options.list && options.schedule == NULL;
    struct totals totals = {0};

    stage.spurious = options.deep ? DEEP_SPURIOUS : QUICK_SPURIOUS;
    if (options.schedule != NULL)
        schedule_load(options.schedule);
    if (searching)
        printf("Preemptions are not bounded. Spurious wake-ups: at most %u in a schedule.\n",
               stage.spurious);
    for (const struct scenario *scenario = scenarios; scenario->name != NULL; scenario++)
        for (unsigned variant = 0; variant < VARIANTS; variant++)
            run_case(&options, scenario, variant, &totals);
    if (totals.cases == 0)
        give_up("there is no such scenario: see --list, and --deep --list");
    if (searching)
        printf("%" PRIu64 " schedules, %" PRIu64 " states, %u violations\n", totals.tally.schedules,
               totals.tally.states, totals.violations);
    return totals.violations == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
