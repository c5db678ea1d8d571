/* SPDX-License-Identifier: MIT */
#include "cli/catalog.h"

#define EVERY_POOL "exact,exact+no-cache,buddy,buddy+no-cache"
#define PROGRAM_STATUS                                                                             \
    "The exit status is COMMAND's, or 128 plus the signal that killed it; 127 if it\n"             \
    "was not found, and 126 if it could not be run.\n"

const struct command_entry catalog[COMMAND_COUNT] = {
    [COMMAND_OVERVIEW] =
        {
            .name = "overview",
            .usage = "[OPTION...]",
            .summary = "a little of everything, in under a minute (the default)",
            .about = "Gives a first look at how pools do on this machine, in under a minute.\n",
        },
    [COMMAND_THROUGHPUT] =
        {
            .name = "throughput",
            .usage = "[OPTION...] [TRACE...]",
            .summary = "speed beside the system malloc and other allocators",
            .about =
                "Times pools beside the system malloc and other allocators. The replay workload\n"
                "plays each TRACE, or else a sample.\n",
            .allocators = "exact,buddy,system,jemalloc,mimalloc,tcmalloc,memkind",
            .threads = "1,2,16",
            .sizes = "16-1k",
        },
    [COMMAND_CONTENTION] =
        {
            .name = "contention",
            .usage = "[OPTION...]",
            .summary = "many threads or tickets on a pool that is too small",
            .about =
                "Measures the waits and the fairness of many threads, or tickets, in a pool that\n"
                "is too small for them all.\n",
            .allocators = "exact,buddy,budget",
            .threads = "16,64",
            .sizes = "1k-16k",
        },
    [COMMAND_FRAGMENTATION] =
        {
            .name = "fragmentation",
            .usage = "[OPTION...]",
            .summary = "waste, and how full a pool is at its first refusal",
            .about = "Fills each pool until it refuses a request, and tells where the room went.\n",
            .allocators = EVERY_POOL,
            .threads = "16",
            .sizes = "16-64k",
        },
    [COMMAND_TENANTS] =
        {
            .name = "tenants",
            .usage = "[OPTION...]",
            .summary = "what subpools cost, beside pools of their own",
            .about =
                "Times churn in a subpool, and a short query that makes a subpool and destroys\n"
                "it, each beside the same work in a pool of its own.\n",
            .allocators = "exact,buddy",
            .threads = "1,2",
            .sizes = "16-1k",
        },
    [COMMAND_CLIFFS] =
        {
            .name = "cliffs",
            .usage = "[OPTION...]",
            .summary = "the cases in which thread caches could do harm",
            .about =
                "Times the cases in which thread caches, or many live blocks, could make a pool\n"
                "slow. All of them take several minutes, and about 5 GiB.\n",
            .allocators = "exact,buddy",
            .threads = "1,2,16",
            .sizes = "16-1k",
        },
    [COMMAND_REPLAY] =
        {
            .name = "replay",
            .usage = "[OPTION...] TRACE...",
            .summary = "run traces on a pool, and tell the room that they took",
            .about = "Runs each TRACE on each pool, untimed, and tells the room that it took. A "
                     "refusal\n"
                     "gives exit status 1. The name - is standard input.\n",
            .allocators = "exact,buddy",
        },
    [COMMAND_SIZE] =
        {
            .name = "size",
            .usage = "[OPTION...] TRACE...",
            .summary = "the smallest pool that runs traces, and a config to paste",
            .about =
                "Finds the smallest pool of each kind that runs each TRACE. Then it recommends "
                "one\n"
                "config for them all, and prints the run command that tries it. The name - is\n"
                "standard input.\n",
            .allocators = EVERY_POOL,
        },
    [COMMAND_RECORD] =
        {
            .name = "record",
            .usage = "-o TRACE -- COMMAND...",
            .summary = "record the allocations of a program as a trace",
            .about =
                "Runs COMMAND, and writes the allocations of all its threads and processes to\n"
                "TRACE. It warns of any process that it could not record.\n" PROGRAM_STATUS,
            .takes_program = true,
        },
    [COMMAND_RUN] =
        {
            .name = "run",
            .usage = "--capacity SIZE [OPTION...] -- COMMAND...",
            .summary = "run a program with its malloc on a pool",
            .about =
                "Runs COMMAND with its malloc on a pool, one for each process. A refusal gives it\n"
                "NULL. At the end, the peak, the number of refusals and a dump from the first one\n"
                "go to standard error.\n" PROGRAM_STATUS,
            .takes_program = true,
            .allocators = "exact",
        },
};
