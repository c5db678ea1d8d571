/* SPDX-License-Identifier: MIT */
/* A program to record, or to run on a pool. Its sizes are odd ones, by which tests find its blocks
 * in a trace. It aborts if a call does not do what it should. */
#include "config.h"

#include "tests/os.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 4, ROUNDS = 2000, FORKS = 40, MEGABYTE = 1000000, NOBODY = 65534, SKIPPED = 77 };

static char **arguments;
static void *kept;

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void *granted(void *block)
{
    require(block != NULL);
    return block;
}

static void free_aligned(void *block, size_t alignment, size_t size)
{
    require((uintptr_t)granted(block) % alignment == 0 && os_usable_size(block) >= size);
    free(memset(block, 1, os_usable_size(block)));
}

static void make_each_call(void)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    void *const odd = granted(malloc(1)); /* so that the next free byte is not aligned by chance */

    char *text = memcpy(granted(malloc(1001)), "kept", sizeof "kept");
    text = granted(realloc(text, 200002));
    text = granted(realloc(text, 13));
    require(strcmp(text, "kept") == 0);
    free_aligned(text, _Alignof(max_align_t), 13);

    free_aligned(realloc(NULL, 4004), _Alignof(max_align_t), 4004);
    const char zeros[3003] = {0};
    void *block = granted(calloc(3, 1001));
    require(memcmp(block, zeros, sizeof zeros) == 0);
    free_aligned(block, _Alignof(max_align_t), sizeof zeros);

    free_aligned(aligned_alloc(64, 5056), 64, 5056);
    require(posix_memalign(&block, 24, 8) == EINVAL && posix_memalign(&block, 4096, 6006) == 0);
    free_aligned(block, 4096, 6006);
    free_aligned(valloc(6007), page, 6007);
    free_aligned(os_memalign(256, 6008), 256, 6008);
    free_aligned(os_reallocarray(NULL, 3, 2003), _Alignof(max_align_t), 6009);
    free_aligned(os_pvalloc(131071), page, 131072);
    free(odd);
}

/* Each asks for so many bytes, and must be refused. */
static void be_refused(void)
{
    const size_t size = arguments[2] != NULL ? strtoul(arguments[2], NULL, 10) : SIZE_MAX / 2;
    char *const text = memcpy(granted(malloc(1002)), "kept", sizeof "kept");

    errno = 0;
    require(realloc(text, size) == NULL && errno == ENOMEM && strcmp(text, "kept") == 0);
    require(malloc(size) == NULL && calloc(size, SIZE_MAX / size + 1) == NULL);
    require(posix_memalign(&kept, 64, size) == ENOMEM);
    free(text);
}

static void free_twice(void)
{
    void *const volatile block = granted(malloc(100));
    free(block);
    free(block); /* NOLINT(clang-analyzer-unix.Malloc): the pool is to catch it */
}

static void *churn(void *gift)
{
    free(gift);
    for (int i = 0; i < ROUNDS; i++)
        free(granted(realloc(granted(malloc(7007)), 70007)));
    return NULL;
}

static void run_threads(void)
{
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        require(pthread_create(&threads[i], NULL, churn, granted(malloc(50))) == 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
}

static atomic_int holding;

/* With an argument, it keeps its block until every thread has one. */
static void *hold_block(void *together)
{
    void *const block = malloc(MEGABYTE);
    for (holding++; together != NULL && holding < THREADS;)
        sched_yield();
    free(block);
    return NULL;
}

static void hold_blocks(void)
{
    pthread_t threads[THREADS];
    void *const together = arguments[2];

    for (int i = 0; i < THREADS; i++) {
        require(pthread_create(&threads[i], NULL, hold_block, together) == 0);
        if (together == NULL)
            pthread_join(threads[i], NULL);
    }
    for (int i = 0; together != NULL && i < THREADS; i++)
        pthread_join(threads[i], NULL);
}

static void await_child(bool killed)
{
    int status = 0;
    require(wait(&status) > 0 && (killed ? WIFSIGNALED(status) : status == 0));
}

static void run_child(void)
{
    void *const inherited = granted(malloc(8008));
    if (fork() == 0) {
        free(inherited);
        kept = granted(malloc(9009));
        execl(arguments[0], arguments[0], "calls", (char *)NULL);
        abort();
    }
    await_child(false);
    free(granted(realloc(inherited, 8009)));
}

/* The parent makes no call after its first. Its children hold their blocks one at a time, and each
 * ends in another way. */
static void idle_beside_children(void)
{
    kept = granted(malloc((size_t)10 * MEGABYTE));
    for (int way = 0; way < 4; way++) {
        if (fork() == 0) {
            kept = granted(malloc((size_t)5 * MEGABYTE));
            if (way == 0)
                raise(SIGKILL);
            if (way == 1)
                exit(0);
            _exit(0);
        }
        await_child(way == 0);
    }
}

static void allocate_after_killed_child(void)
{
    kept = granted(malloc(1));
    if (fork() == 0) {
        kept = granted(malloc((size_t)5 * MEGABYTE));
        raise(SIGKILL);
    }
    await_child(true);
    kept = granted(malloc((size_t)6 * MEGABYTE));
}

static void allocate_beside_zombie(void)
{
    siginfo_t ended;
    const pid_t child = fork();
    kept = granted(malloc((size_t)(child == 0 ? 5 : 0) * MEGABYTE + 1));
    if (child == 0)
        exit(0);
    require(waitid(P_PID, (id_t)child, &ended, WEXITED | WNOWAIT) == 0);
    kept = granted(malloc((size_t)6 * MEGABYTE));
}

static void fork_without_handlers(void)
{
    kept = granted(malloc(1));
    const pid_t child = os_fork_without_handlers();
    if (child < 0)
        exit(SKIPPED);
    churn(NULL);
    if (child == 0)
        _exit(0);
    await_child(false);
}

static void *churn_for_ever(void *unused)
{
    for (;;)
        free(granted(malloc(100)));
    return unused;
}

static void fork_beside_thread(void)
{
    pthread_t thread;
    require(pthread_create(&thread, NULL, churn_for_ever, NULL) == 0);
    for (int i = 0; i < FORKS; i++) {
        if (fork() == 0) {
            free(granted(malloc(3004)));
            _exit(0);
        }
        await_child(false);
    }
    _exit(0);
}

/* With more arguments, it then becomes that program. */
static void become_nobody(void)
{
    kept = granted(malloc(1));
    if (setuid(NOBODY) != 0)
        exit(SKIPPED);
    if (arguments[2] != NULL)
        require(execv(arguments[2], arguments + 2) == 0);
    churn(NULL);
}

/* Starts a shell with the call that is named, and with a bare environment if there is a further
 * argument. The shell prints "started". */
static void start_shell(void)
{
    static char sh[] = "sh";
    static char option[] = "-c";
    static char line[] = "echo started";
    static char *bare[] = {NULL};
    char *const words[] = {sh, option, line, NULL};
    const char *const call = arguments[2];

    kept = granted(malloc(1));
    if (arguments[3] != NULL)
        environ = bare;

    if (strcmp(call, "execve") == 0)
        execve("/bin/sh", words, environ);
    else if (strcmp(call, "execv") == 0)
        execv("/bin/sh", words);
    else if (strcmp(call, "execvp") == 0)
        execvp(sh, words);
    else if (strcmp(call, "execl") == 0)
        execl("/bin/sh", sh, option, line, (char *)NULL);
    else if (strcmp(call, "execle") == 0)
        execle("/bin/sh", sh, option, line, (char *)NULL, environ);
    else if (strcmp(call, "execlp") == 0)
        execlp(sh, sh, option, line, (char *)NULL);
    else if (strcmp(call, "posix_spawn") == 0)
        posix_spawn(NULL, "/bin/sh", NULL, NULL, words, environ);
    else if (strcmp(call, "posix_spawnp") == 0)
        posix_spawnp(NULL, sh, NULL, NULL, words, environ);
    else if (strcmp(call, "system") == 0)
        exit(system(line)); /* NOLINT(cert-env33-c): the call is under test */
    else if (strcmp(call, "popen") == 0)
        exit(pclose(granted(popen(line, "w")))); /* NOLINT(cert-env33-c): as above */
    else
        os_exec_by_name(call, "/bin/sh", words);
    await_child(false);
}

static void exit_at_once(void)
{
    kept = granted(malloc(2002));
    _exit(7);
}

static void be_killed(void)
{
    kept = granted(malloc(2002));
    raise(SIGKILL);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } modes[] = {
        {"calls", make_each_call},
        {"refused", be_refused},
        {"free-twice", free_twice},
        {"threads", run_threads},
        {"hold", hold_blocks},
        {"children", run_child},
        {"idle-parent", idle_beside_children},
        {"killed-child", allocate_after_killed_child},
        {"zombie", allocate_beside_zombie},
        {"bare-fork", fork_without_handlers},
        {"busy-fork", fork_beside_thread},
        {"nobody", become_nobody},
        {"start", start_shell},
        {"_exit", exit_at_once},
        {"killed", be_killed},
    };

    arguments = argv;
    for (size_t i = 0; argc > 1 && i < sizeof modes / sizeof modes[0]; i++) {
        if (strcmp(argv[1], modes[i].name) == 0)
            modes[i].run();
    }
    return 0;
}
