/* Assertions that cost nothing while they hold, and work without Check, on any thread. */
#ifndef TESTS_REQUIRE_H
#define TESTS_REQUIRE_H

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

#define FAIL(...) fail_at(__FILE__, __LINE__, __VA_ARGS__)
#define REQUIRE_MSG(condition, ...) ((condition) ? (void)0 : FAIL(__VA_ARGS__))
#define REQUIRE(condition) REQUIRE_MSG(condition, "not true: %s", #condition)

/* Tells the failure hook, if one is set; else prints the message and aborts. */
__attribute__((format(printf, 3, 4))) _Noreturn void fail_at(const char *file, int line,
                                                             const char *format, ...);

extern void (*failure_hook)(const char *file, int line, const char *message);

#endif
