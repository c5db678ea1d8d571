#include "config.h"

#include "report.h"

#include "world.h"

#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

/* Of the process's own CPU time, so a loaded machine does not look like a hang. */
enum { HANG_SECONDS = 2 };

bool narrating;

static sigjmp_buf escape;
static char message[256];
static volatile sig_atomic_t catching, progressed;

void give_up(const char *reason)
{
    fflush(stdout);
    fprintf(stderr, "explorer: %s\n", reason);
    exit(2);
}

void violation(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    siglongjmp(escape, 1);
}

void report_progress(void)
{
    progressed = true;
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    (void)context;
    if (number == SIGVTALRM) {
        if (catching && !progressed)
            violation("termination: a thread loops for ever");
        progressed = false;
        return;
    }
    if (!catching)
        abort();

    const uintptr_t address = (uintptr_t)info->si_addr;
    if (world_is_destroyed(address))
        violation("destroyed-pool: %spool %u is touched after quadpool_destroy",
                  world_subpool_at(address) != NO_MEMBER ? "a subpool of " : "",
                  world_pool_at(address));
    violation("crash: signal %d", number);
}

static void watch_signals(void)
{
    static const int numbers[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGVTALRM};
    static char stack[128 * 1024];
    const struct sigaction action = {.sa_sigaction = on_signal,
                                     .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
    const struct itimerval timer = {.it_interval.tv_sec = HANG_SECONDS,
                                    .it_value.tv_sec = HANG_SECONDS};

    /* A signal must leave nothing on the stack of a fiber. */
    if (sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL) != 0)
        give_up("sigaltstack failed");
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        sigaction(numbers[i], &action, NULL);
    setitimer(ITIMER_VIRTUAL, &timer, NULL);
}

const char *catch_violation(void (*function)(void))
{
    watch_signals();
    if (sigsetjmp(escape, 1) != 0) {
        catching = false;
        return message;
    }
    catching = true;
    function();
    catching = false;
    return NULL;
}

/* ---- Narration -------------------------------------------------------------------- */

void narrate(unsigned thread, const char *format, ...)
{
    va_list arguments;

    if (!narrating)
        return;
    if (thread == NOBODY)
        printf("  -- ");
    else
        printf("  %*s%c: ", (int)thread * 8, "", thread_name(thread));
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
}

static void narrate_request(unsigned thread, const struct op *op)
{
    char patience[32] = "for ever";

    if (op->timeout != QUADPOOL_FOREVER)
        snprintf(patience, sizeof patience, "%d ms", (int)(op->timeout / TICK));
    if (op->verb == OP_DRAIN)
        narrate(thread, "DRAIN pool %u, waiting %s", op->pool, patience);
    else
        narrate(thread,
                "%s block %u: %u units of pool %u, waiting %s, priority %d, keep_free %u, "
                "alignment %u, set of %u",
                op->ticket != NO_TICKET ? "SUBMIT" : "ALLOC", op->slot, op->units, op->pool,
                patience, op->priority, op->keep_free, op->alignment, op->count);
}

void narrate_call(unsigned thread, const struct op *op)
{
    static const char *const verbs[] = {[OP_POST] = "POST flag",
                                        [OP_AWAIT] = "AWAIT flag",
                                        [OP_CLOSE] = "CLOSE pool",
                                        [OP_REOPEN] = "REOPEN pool",
                                        [OP_DESTROY] = "DESTROY pool",
                                        [OP_TRIM] = "TRIM pool",
                                        [OP_CHECK] = "CHECK pool",
                                        [OP_FREE] = "FREE block",
                                        [OP_ADOPT] = "ADOPT block",
                                        [OP_AWAIT_SLEEP] = "AWAIT the sleep of thread",
                                        [OP_DISOWN] = "DISOWN block",
                                        [OP_AWAIT_QUEUED] = "AWAIT the ticket of thread",
                                        [OP_SET_RECLAIMER] = "SET the reclaimer of pool",
                                        [OP_REMOVE_RECLAIMER] = "REMOVE the reclaimer of pool",
                                        [OP_RECLAIM] = "RECLAIM in pool",
                                        [OP_OFFER] = "OFFER block"};

    if (!narrating)
        return;
    if (op->verb == OP_ALLOC || op->verb == OP_DRAIN)
        narrate_request(thread, op);
    else if (op->verb == OP_REALLOC)
        narrate(thread, "REALLOC block %u to %u units", op->slot, op->units);
    else if (op->verb == OP_SET_LIMIT)
        narrate(thread, "LIMIT pool %u to %u units", op->pool, op->units);
    else if (op->verb == OP_EXIT)
        narrate(thread, "EXIT");
    else /* each of these has a slot or a pool, not both */
        narrate(thread, "%s %u", verbs[op->verb], op->slot + op->pool);
    if (op->member != ROOT)
        narrate(thread, "  (the call is on its subpool %u)", op->member);
}

const char *error_name(int error)
{
    switch (error) {
    case 0:
        return "success";
    case E2BIG:
        return "E2BIG";
    case ECANCELED:
        return "ECANCELED";
    case EINPROGRESS:
        return "EINPROGRESS";
    case EINVAL:
        return "EINVAL";
    case ENOMEM:
        return "ENOMEM";
    case EPERM:
        return "EPERM";
    case ETIMEDOUT:
        return "ETIMEDOUT";
    default:
        return "an unlisted error";
    }
}
