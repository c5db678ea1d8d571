/* SPDX-License-Identifier: MIT */
/* Workloads in which each thread frees its own blocks, of random sizes. */
#include "workloads/workloads.h"

ALWAYS_INLINE void pair(struct worker *worker, enum api api)
{
    const struct heap heap = worker->crew->heap;
    const struct sizes *const sizes = &worker->crew->sizes;
    uint64_t draw = worker->draw;

    for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, n)) {
        for (unsigned i = 0; i < n; i++) {
            draw = next_draw(draw);
            discard(&heap, api, obtain(worker, &heap, api, sizes_pick(sizes, draw)));
        }
    }
}

DEFINE_WORKLOAD(pair_workload, pair);

/* Keeps the slots full, and replaces the block in a random one of those that are active. */
ALWAYS_INLINE void churn(struct worker *worker, enum api api)
{
    const struct heap heap = worker->crew->heap;
    const struct sizes *const sizes = &worker->crew->sizes;
    const uint32_t live = worker->crew->job.live;
    const uint32_t active = worker->crew->job.active;
    void **const slots = worker->slots;
    uint64_t draw = worker->draw;

    /* In this order, the active blocks lie scattered among the others. */
    for (uint32_t first = 0; first < active; first++) {
        for (uint32_t slot = first; slot < live; slot += active) {
            draw = next_draw(draw);
            slots[slot] = obtain(worker, &heap, api, sizes_pick(sizes, draw));
        }
    }
    for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, n)) {
        for (unsigned i = 0; i < n; i++) {
            draw = next_draw(draw);
            void **const slot = &slots[draw_below(draw, active)];
            discard(&heap, api, *slot);
            *slot = obtain(worker, &heap, api, sizes_pick(sizes, draw));
        }
    }
    discard_all(&heap, api, slots, live);
}

DEFINE_WORKLOAD(churn_workload, churn);
