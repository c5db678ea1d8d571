#include "tenants.h"

quadpool *open_subpool(quadpool *parent, size_t limit, size_t guaranteed)
{
    quadpool *const subpool = quadpool_create(&(struct quadpool_config){
        .parent = parent, .capacity = limit * SLOT, .guaranteed = guaranteed * SLOT});
    REQUIRE_MSG(subpool, "no subpool: errno %d", errno);
    return subpool;
}

void set_limit(quadpool *subpool, size_t limit)
{
    REQUIRE_MSG(quadpool_set_limit(subpool, limit * SLOT) == 0, "the limit was refused");
}

size_t fill_up(quadpool *subpool, char **kept)
{
    size_t count = 0;
    for (char *block; (block = quadpool_alloc(subpool, SLOT, QUADPOOL_NOWAIT)); count++) {
        REQUIRE(count < SLOTS);
        if (kept)
            kept[count] = block;
    }
    REQUIRE_MSG(errno == ENOMEM, "a request failed with errno %d", errno);
    return count;
}

size_t room_in(quadpool *subpool)
{
    char *blocks[SLOTS];
    const size_t count = fill_up(subpool, blocks);
    for (size_t i = 0; i < count; i++)
        give_to(subpool, blocks[i]);
    return count;
}

void task_warm_subpool(void *subpool)
{
    warm_cache_of(subpool, UNIT);
}

static void note_wake(struct quadpool_ticket *ticket)
{
    struct pending *const pending = ticket->arg;
    pending->wakes++;
}

void queue_request(struct pending *pending, quadpool *subpool, struct quadpool_request request)
{
    pending->ticket = (struct quadpool_ticket){.wake = note_wake, .arg = pending};
    pending->pool = subpool;
    pending->wakes = 0;
    ASSERT_ERRNO(!quadpool_submit(subpool, &request, &pending->ticket), EINPROGRESS);
}

void queue_slots(struct pending *pending, quadpool *subpool, size_t count)
{
    queue_request(pending, subpool, (struct quadpool_request){.size = count * SLOT});
}

void *collect_from(struct pending *pending)
{
    return quadpool_collect(pending->pool, &pending->ticket);
}
