/* SPDX-License-Identifier: MIT */
/* A library whose fork handlers allocate. Preloaded after one of the bench's, it starts first. */
#include "config.h"

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

/* A process that hangs here is killed, and so fails its test. */
static void allocate(void)
{
    alarm(60);
    void *const volatile block = malloc(4005);
    if (block == NULL)
        abort();
    free(block);
    alarm(0);
}

__attribute__((constructor)) static void register_handlers(void)
{
    pthread_atfork(allocate, allocate, allocate);
}
