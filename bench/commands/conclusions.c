/* SPDX-License-Identifier: MIT */
/* The overview's conclusions. Each says how much of its evidence is noisy. */
#include "commands/digest.h"

#include "support/statistics.h"
#include "support/text.h"

#include <math.h>
#include <stdlib.h>

/* Two speeds that are closer than this are called alike. */
#define LEAST_DIFFERENCE 1.1

/* Pairs of figures, and the mean of the first of each over the second. */
struct evidence {
    struct geometric_mean ratio;
    size_t noisy;
};

static void weigh(struct evidence *evidence, struct figure over, struct figure under)
{
    const size_t before = evidence->ratio.count;
    mean_add(&evidence->ratio, over.value / under.value);
    if (evidence->ratio.count > before && (over.noisy || under.noisy))
        evidence->noisy++;
}

static char *doubt(struct evidence evidence)
{
    if (evidence.noisy == 0)
        return formatted("%s", "");
    return evidence.noisy == evidence.ratio.count
               ? formatted(" (noisy)")
               : formatted(" (%zu of %zu noisy)", evidence.noisy, evidence.ratio.count);
}

/* Appends how fast something is, given its speed over another's. */
static void tell_speed(char **text, struct evidence speed)
{
    const double ratio = mean_value(&speed.ratio);
    const double times = fmax(ratio, 1 / ratio);

    extend(text, times < LEAST_DIFFERENCE ? formatted("about as fast")
                                          : formatted("%.*f times as %s", times < 10 ? 1 : 0, times,
                                                      ratio > 1 ? "fast" : "slow"));
    extend(text, doubt(speed));
}

static void finish(char *sentence, struct report *report)
{
    if (sentence == NULL)
        return;
    extend(&sentence, formatted("."));
    report_note(report, sentence);
}

/* Over all work with so many threads, or with 0 over all. */
static struct evidence speed_over(const struct report *parts, enum choice choice, enum choice other,
                                  unsigned threads)
{
    struct evidence speed = {0};
    struct subject work;
    for (size_t i = 0; figures_timed_work(parts, i, &work); i++) {
        if (threads == 0 || work.threads == threads)
            weigh(&speed, figure_of(parts, work, other), figure_of(parts, work, choice));
    }
    return speed;
}

static char *against_malloc(const struct report *parts)
{
    static const unsigned threads[] = {1, MANY_THREADS};
    char *text = NULL;

    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        const struct evidence speed = speed_over(parts, CHOICE_DEFAULT, CHOICE_MALLOC, threads[i]);
        if (speed.ratio.count == 0)
            continue;
        extend(&text, formatted("%s", text == NULL ? "Beside malloc, the default is " : ", and "));
        tell_speed(&text, speed);
        extend(&text, formatted(" on %u thread%s", threads[i], threads[i] == 1 ? "" : "s"));
    }
    return text;
}

static char *worst_work(const struct report *parts)
{
    double least = INFINITY;
    char *text = NULL;
    struct subject work;

    for (size_t i = 0; figures_timed_work(parts, i, &work); i++) {
        struct evidence speed = {0};
        weigh(&speed, figure_of(parts, work, CHOICE_MALLOC),
              figure_of(parts, work, CHOICE_DEFAULT));
        if (mean_value(&speed.ratio) < least) {
            least = mean_value(&speed.ratio);
            free(text);
            text = formatted("It does worst at %s on %u thread%s: ", work.workload, work.threads,
                             work.threads == 1 ? "" : "s");
            tell_speed(&text, speed);
        }
    }
    return text;
}

static char *against_default(const struct report *parts)
{
    char *text = NULL;

    for (enum choice choice = CHOICE_NO_CACHE; choice < CHOICE_COUNT; choice++) {
        const struct evidence speed = speed_over(parts, choice, CHOICE_DEFAULT, 0);
        if (speed.ratio.count == 0)
            continue;
        extend(&text, formatted("%s %s is ", text == NULL ? "Beside the default," : ",",
                                choice_names[choice]));
        tell_speed(&text, speed);
    }
    return text;
}

static char *price_of_fairness(const struct report *parts)
{
    const struct subject grants = {"contention", "ops_per_s", "forever", 0};
    const struct subject worst = {"contention", "worst_ns", "forever", 0};
    struct evidence speed = {0};

    weigh(&speed, figure_of(parts, grants, CHOICE_FAIR), figure_of(parts, grants, CHOICE_DEFAULT));
    if (speed.ratio.count == 0)
        return NULL;

    /* The waits come from the same runs as the speeds, so the one doubt covers both. */
    char *text = formatted("When threads wait, fair's worst wait is %s to the default's %s, and it "
                           "is ",
                           time_label(figure_of(parts, worst, CHOICE_FAIR).value).text,
                           time_label(figure_of(parts, worst, CHOICE_DEFAULT).value).text);
    tell_speed(&text, speed);
    return text;
}

static char *fullness(const struct report *parts)
{
    const struct subject full = {"fragmentation", "full_percent", NULL, 0};
    const double exact = figure_of(parts, full, CHOICE_DEFAULT).value;
    const double buddy = figure_of(parts, full, CHOICE_BUDDY).value;

    if (!isfinite(exact) || !isfinite(buddy))
        return NULL;
    return formatted("The default is %.0f%% full when it first refuses, and a buddy %.0f%%", exact,
                     buddy);
}

void digest_conclude(const struct report *parts, struct report *report)
{
    finish(against_malloc(parts), report);
    finish(worst_work(parts), report);
    finish(against_default(parts), report);
    finish(price_of_fairness(parts), report);
    finish(fullness(parts), report);
}
