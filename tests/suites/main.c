/* Hands the enrolled tests to Check, each once for every variant that it names. */
#include "harness.h"

#include <stdio.h>
#include <unistd.h>

enum { MOST_TESTS = 512, TIMEOUT_SECONDS = 120 };

/* In the order of enum variants. */
static const char *const variant_names[] = {"exact-cached",   "exact-uncached", "buddy-cached",
                                            "buddy-uncached", "buddy-stepwise", "once"};

static struct entry {
    const TTest *test;
    unsigned variants;
    const char *(*obstacle)(void);
    char suite[32];
} entries[MOST_TESTS];

static size_t entry_count;
static unsigned current_variant;
static pid_t test_process;

void enrol(const TTest *test, unsigned variants, const char *(*obstacle)(void))
{
    REQUIRE(entry_count < MOST_TESTS);
    struct entry *const entry = &entries[entry_count++];
    *entry = (struct entry){test, variants, obstacle, ""};

    const char *const slash = strrchr(test->file, '/');
    const char *const file = slash ? slash + 1 : test->file;
    snprintf(entry->suite, sizeof entry->suite, "%.*s", (int)strcspn(file, "."), file);
}

bool variant_is(unsigned variants)
{
    return current_variant & variants;
}

/* A child that a test has forked reports by its exit status instead. */
static void tell_check(const char *file, int line, const char *message)
{
    if (getpid() == test_process)
        ck_abort_msg("%s:%d: %s", file, line, message);
}

void run_test(void (*body)(void), int variant)
{
    current_variant = 1U << variant;
    test_process = getpid();
    failure_hook = tell_check;
    body();
    destroy_pool();
}

static Suite *make_suite(const struct entry *first, const struct entry *end)
{
    Suite *const suite = suite_create(first->suite);
    for (int variant = 0; variant < (int)COUNT(variant_names); variant++) {
        TCase *const tcase = tcase_create(variant_names[variant]);
        tcase_set_timeout(tcase, TIMEOUT_SECONDS);
        for (const struct entry *entry = first; entry < end; entry++)
            if (entry->variants & 1U << variant)
                tcase_add_loop_test(tcase, entry->test, variant, variant + 1);
        suite_add_tcase(suite, tcase);
    }
    return suite;
}

static void skip_what_cannot_run(void)
{
    for (struct entry *entry = entries; entry < entries + entry_count; entry++) {
        const char *const reason = entry->obstacle ? entry->obstacle() : NULL;
        if (reason) {
            printf("Skipped %s: %s\n", entry->test->name, reason);
            entry->variants = 0;
        }
    }
    fflush(stdout);
}

int main(void)
{
    skip_what_cannot_run();

    SRunner *const runner = srunner_create(NULL);
    const struct entry *const end = entries + entry_count;
    for (const struct entry *first = entries, *next = entries; first < end; first = next) {
        while (next < end && strcmp(next->suite, first->suite) == 0)
            next++;
        srunner_add_suite(runner, make_suite(first, next));
    }

    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
