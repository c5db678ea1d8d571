/* SPDX-License-Identifier: MIT */
/* Checks of the library's own logic. The tests link a build that defines QUADPOOL_ASSERTIONS. In
 * any other build a condition is compiled, so that it cannot rot, but is never evaluated. */
#ifndef QUADPOOL_BASE_ASSERTIONS_H
#define QUADPOOL_BASE_ASSERTIONS_H

#ifdef QUADPOOL_ASSERTIONS
enum { ASSERTIONS = 1 };
#else
enum { ASSERTIONS = 0 };
#endif

#define ASSERT(condition)                                                                          \
    (ASSERTIONS && !(condition) ? quadpool_assertion_failed(__FILE__, __LINE__, #condition)        \
                                : (void)0)

_Noreturn void quadpool_assertion_failed(const char *file, int line, const char *condition);

#endif
