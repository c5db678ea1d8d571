#include "reclaimer.h"

#include "coverage.h"
#include "ledger.h"
#include "report.h"
#include "thread.h"

#include <stdatomic.h>

enum { NOTHING_OFFERED = 0 };

void reclaimer_offer(unsigned slot)
{
    atomic_store_explicit(&world.evictable[ledger.slots[slot].member], slot + 1,
                          memory_order_relaxed);
}

static void check_is_installed(unsigned id, unsigned member)
{
    if (!ledger.members[member].has_reclaimer)
        violation("reclaimer: thread %c is in one that has been removed", thread_name(id));
}

/* The first look is no fence, or it would hide a missing one. Only one reclaimer gets the block. */
static unsigned claim_offer(unsigned member)
{
    if (atomic_load_explicit(&world.evictable[member], memory_order_relaxed) == NOTHING_OFFERED)
        return NOTHING_OFFERED;
    return atomic_exchange(&world.evictable[member], NOTHING_OFFERED);
}

static void evict(unsigned id, quadpool *pool, unsigned slot)
{
    narrate(id, "  evicts block %u", slot);
    coverage_note(world.threads[id].op->verb == OP_RECLAIM ? EVICTED_FOR_ANOTHER
                                                           : EVICTED_FOR_ITSELF);
    ledger_begin_eviction(id, slot);
    if (quadpool_free(pool, ledger_block(slot)) != 0)
        violation("result: the reclaimer of thread %c cannot free its block", thread_name(id));
    ledger_end_eviction(id);
}

/* Its argument is the member's place in the stage. */
bool reclaimer_evict(quadpool *pool, size_t wanted, int64_t timeout_ns, void *arg)
{
    const unsigned id = (unsigned)(thread_self() - world.threads);
    const struct op *const op = world.threads[id].op;
    const unsigned member = (unsigned)((quadpool **)arg - stage.member);

    narrate(id, "  calls the reclaimer of member %u", member);
    if (world.holder[0] == id || pool != stage.member[member] || wanted == 0 ||
        timeout_ns > (op->ticket != NO_TICKET ? QUADPOOL_NOWAIT : op->timeout))
        violation("reclaimer: thread %c calls it locked, or with wrong arguments", thread_name(id));
    check_is_installed(id, member);

    const unsigned offer = claim_offer(member);
    if (offer != NOTHING_OFFERED)
        evict(id, pool, offer - 1);
    check_is_installed(id, member);
    return offer != NOTHING_OFFERED;
}
