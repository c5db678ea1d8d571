#ifndef TESTS_RUN_SUITE_H
#define TESTS_RUN_SUITE_H

#include <check.h>
#include <stdlib.h>

/* Runs the cases as a suite of that name, and returns an exit status. */
static inline int run_suite(const char *name, TCase *cases)
{
    Suite *const suite = suite_create(name);

    tcase_set_timeout(cases, 120);
    suite_add_tcase(suite, cases);

    SRunner *const runner = srunner_create(suite);

    srunner_run_all(runner, CK_ENV);

    const int failed = srunner_ntests_failed(runner);

    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

#endif
