/* SPDX-License-Identifier: MIT */
#include "thread/barrier.h"

#include "os/os.h"
#include "thread/roster.h"

enum { UNKNOWN, WORKING, ABSENT, LOST };

/* Changed with the process mutex held. */
static _Atomic uint32_t barrier;
static int64_t lost_at;

void quadpool_barrier_prepare(void)
{
    if (atomic_load(&barrier) != UNKNOWN)
        return;

    const bool working = quadpool_os_has_barrier();
    quadpool_os_lock_process();
    if (atomic_load(&barrier) == UNKNOWN)
        atomic_store(&barrier, working ? WORKING : ABSENT);
    quadpool_os_unlock_process();
}

/* Either fence_all_seats finds this one running, or the load finds the barrier lost. */
void quadpool_barrier_start_seat(struct seat *seat)
{
    atomic_store(&seat->state, SEAT_RUNNING);
    if (atomic_load(&barrier) != WORKING)
        STORE_RELAXED(seat->state, SEAT_FENCED);
}

/* Returns when that was done. Other pools are not locked, so a seat may be stopped meanwhile. */
static int64_t fence_all_seats(void)
{
    quadpool_os_lock_process();
    if (atomic_exchange(&barrier, LOST) == WORKING) {
        FOR_EACH_RECORD (record) {
            for (struct seat *seat = record->seats; seat != NULL; seat = seat->next) {
                uint32_t running = SEAT_RUNNING;

                atomic_compare_exchange_strong(&seat->state, &running, SEAT_FENCED);
            }
        }
        lost_at = quadpool_os_now();
    }

    const int64_t since = lost_at;
    quadpool_os_unlock_process();
    return since;
}

void quadpool_barrier_run(void)
{
    const uint32_t state = atomic_load(&barrier);

    if (state == LOST || (state == WORKING && !quadpool_os_barrier()))
        quadpool_os_outwait_stores(fence_all_seats());
}
