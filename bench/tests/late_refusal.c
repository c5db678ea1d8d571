/* SPDX-License-Identifier: MIT */
/* Preloaded, this makes a pool of under 4 KiB refuse its third request, as if it had worn out. */
#include "config.h"

#include <dlfcn.h>
#include <errno.h>
#include <quadpool.h>
#include <string.h>

static size_t capacity;
static unsigned requests;

static void find_next(const char *name, void *function_pointer)
{
    void *const address = dlsym(RTLD_NEXT, name);
    memcpy(function_pointer, &address, sizeof address);
}

quadpool *quadpool_create(const struct quadpool_config *config)
{
    quadpool *(*next)(const struct quadpool_config *) = NULL;
    find_next("quadpool_create", &next);
    capacity = config->capacity;
    requests = 0;
    return next(config);
}

void *quadpool_alloc(quadpool *pool, size_t size, int64_t timeout_ns)
{
    if (++requests == 3 && capacity < 4096) {
        errno = ENOMEM;
        return NULL;
    }
    void *(*next)(quadpool *, size_t, int64_t) = NULL;
    find_next("quadpool_alloc", &next);
    return next(pool, size, timeout_ns);
}
