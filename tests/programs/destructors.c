/* The library hears of a thread's exit until the process ends, however late that is. */
#include "config.h"

#include "programs/last_owner.h"

#include <stdlib.h>
#include <unistd.h>

static struct owner owners[3];

__attribute__((destructor)) static void ordinary_destructor(void)
{
    finish_owner(&owners[0]);
}

static void after_all_destructors(void)
{
    finish_owner(&owners[2]);
}

__attribute__((destructor(101))) static void last_destructor(void)
{
    finish_owner(&owners[1]);
    /* glibc runs this after the destructors of every library. On musl, atexit would now hang. */
    if (HAVE_DECL___GLIBC__ && !needs_no_sanitizer())
        REQUIRE(atexit(after_all_destructors) == 0);
    else
        after_all_destructors();
}

int main(void)
{
    alarm(120);
    for (size_t i = 0; i < COUNT(owners); i++)
        start_owner(&owners[i]);
    return EXIT_SUCCESS;
}
