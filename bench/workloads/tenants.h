/* SPDX-License-Identifier: MIT */
/* The subpools that stand in the root of a job that has any. */
#ifndef BENCH_TENANTS_H
#define BENCH_TENANTS_H

#include "workloads/heap.h"

/* The heap's pool is the root at first, and again at the end. Both may abandon the job. */
void tenants_open(struct heap *heap, const struct job *job);
void tenants_close(struct heap *heap, const struct job *job);

#endif
