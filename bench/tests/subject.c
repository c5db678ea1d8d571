/* SPDX-License-Identifier: MIT */
/* A program to record. Its sizes are odd ones, by which record.sh finds its blocks. */
#include "config.h"

#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 4, ROUNDS = 2000 };

static void *kept;

static void *granted(void *block)
{
    if (block == NULL)
        abort();
    return block;
}

static void make_each_call(void)
{
    void *block = granted(malloc(1001));
    block = granted(realloc(block, 200002));
    if (realloc(block, SIZE_MAX / 2) != NULL)
        abort();
    free(granted(realloc(block, 13)));

    free(granted(calloc(3, 1001)));
    free(granted(realloc(NULL, 4004)));
    free(granted(aligned_alloc(64, 5056)));
    if (posix_memalign(&block, 4096, 6006) != 0 || (uintptr_t)block % 4096 != 0)
        abort();
    free(block);
}

static void *churn(void *unused)
{
    for (int i = 0; i < ROUNDS; i++)
        free(granted(realloc(granted(malloc(7007)), 70007)));
    return unused;
}

static void run_threads(void)
{
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        if (pthread_create(&threads[i], NULL, churn, NULL) != 0)
            abort();
    }
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
}

static void run_child(const char *self)
{
    void *const inherited = granted(malloc(8008));
    if (fork() == 0) {
        free(inherited);
        kept = granted(malloc(9009));
        execl(self, self, "calls", (char *)NULL);
        abort();
    }

    int status = 0;
    if (wait(&status) < 0 || status != 0)
        abort();
    free(granted(realloc(inherited, 8009)));
}

int main(int argc, char **argv)
{
    const char *const mode = argc > 1 ? argv[1] : "";

    if (strcmp(mode, "calls") == 0) {
        make_each_call();
    } else if (strcmp(mode, "threads") == 0) {
        run_threads();
    } else if (strcmp(mode, "children") == 0) {
        run_child(argv[0]);
    } else if (strcmp(mode, "_exit") == 0) {
        kept = granted(malloc(2002));
        _exit(7);
    } else if (strcmp(mode, "killed") == 0) {
        kept = granted(malloc(2002));
        raise(SIGKILL);
    }
    return 0;
}
