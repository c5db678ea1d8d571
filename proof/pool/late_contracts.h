/* The contracts that need a type from a source file. */

/* clang-format off */

/*@ requires pool == POOL && &blocked->sleeper == my_sleeper;
    WAITS;
    ensures persists: TIMEOUT == QUADPOOL_FOREVER ==> my_sleeper->waiter.answer == GRANTED; */
static void sleep_until_answered(quadpool *pool, struct blocked *blocked);
