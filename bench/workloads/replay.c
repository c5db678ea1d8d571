/* SPDX-License-Identifier: MIT */
/* Each thread replays the whole trace, again and again. An operation is one of its lines. */
#include "workloads/workloads.h"

/* Plays count operations from position, and returns the position after them. */
ALWAYS_INLINE size_t play(struct worker *worker, enum api api, size_t position, size_t count)
{
    const struct heap heap = worker->crew->heap;
    const struct op *const trace = worker->crew->trace;
    const size_t length = worker->crew->job.trace_ops;
    void **const slots = worker->slots;

    for (; count > 0; count--) {
        const struct op op = trace[position];
        const size_t size = (size_t)op.size;
        if (op.kind == OP_ALLOC) {
            slots[op.slot] = obtain(worker, &heap, api, size);
        } else if (op.kind == OP_FREE) {
            discard(&heap, api, slots[op.slot]);
            slots[op.slot] = NULL;
        } else {
            void *const resized = heap_realloc(&heap, api, slots[op.slot], size);
            if (use_new(worker, resized, size) != NULL) /* or else the old block is still live */
                slots[op.slot] = resized;
        }

        if (++position == length) {
            discard_all(&heap, api, slots, worker->crew->job.live);
            position = 0;
        }
    }
    return position;
}

ALWAYS_INLINE void replay(struct worker *worker, enum api api)
{
    const struct crew *const crew = worker->crew;

    /* However short the warm-up, the first pass and its page faults are not timed. */
    size_t position = play(worker, api, 0, crew->job.trace_ops);
    for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, n))
        position = play(worker, api, position, n);
    discard_all(&crew->heap, api, worker->slots, crew->job.live);
}

DEFINE_WORKLOAD(replay_workload, replay);
