/* The invariant of the mutex: how the heap goes with the ghost state. */

/* clang-format off */

#define QUEUE (&POOL->waiters.queue)
#define PAGES (&POOL->space.pages)

/*@
// The pool's memory does not wrap around.
predicate is_a_range(integer minus_memory, integer capacity) =
    0 < capacity < minus_memory <= UINT64_MAX && capacity <= PTRDIFF_MAX;

// These two divide by min_block.
predicate is_divisor(integer min_block, integer shift, integer odd_inverse) =
    0 < min_block && 0 <= shift < 64 && min_block == (min_block >> shift) << shift &&
    0 <= odd_inverse <= UINT64_MAX && (uint64_t)times(odd_inverse, min_block >> shift) == 1;

// The least log from this one on at which the pool has few enough granules.
logic integer granule_log(integer capacity, integer log) =
    log < 63 && ((capacity - 1) >> log) >= 8192 * 64 ? granule_log(capacity, log + 1) : log;

logic integer page_words(integer capacity, integer granule_log) =
    ((capacity - 1) >> granule_log) / 64 + 1;

predicate lies_in_pool(integer offset, integer units) =
    0 <= offset && 0 < units && offset + units <= POOL_UNITS;

axiomatic Rounding {
    logic integer units_for(integer size) ADDRESSES(
        quotient(\max(size, 1) + MIN_BLOCK - 1, MIN_BLOCK), \nothing);
}

// The shortest block that has room for so many bytes is the call's.
predicate is_length_for(integer size) =
    HEIGHT == order(units_for(size)) && UNITS == scaled(1, HEIGHT);

axiomatic Addresses {
    predicate addresses_are_sound ADDRESSES(
        is_a_range(MINUS_MEMORY, CAPACITY) && is_divisor(MIN_BLOCK, SHIFT, ODD_INVERSE) &&
        CAPACITY == times(POOL_UNITS, MIN_BLOCK) && MAX_BLOCK == times(ROOT_UNITS, MIN_BLOCK) &&
        0 <= GRANULE_LOG < 64 && PAGES_LENGTH == page_words(CAPACITY, GRANULE_LOG), \nothing);

    predicate lies_at(void *block, integer offset) ADDRESSES(
        (uintptr_t)block == UINT64_MAX + 1 - MINUS_MEMORY + times(offset, MIN_BLOCK), \nothing);
}

// The parts of the bookkeeping lie in one region, and do not overlap.
predicate parts_are_apart =
    !APART(BUDDY, POOL) && !APART(PAGE_WORDS, POOL) && !APART(LIST_WORDS, POOL) &&
    !APART(NODE_CELLS, POOL) && 0 < PAGES_LENGTH &&
    \separated(POOL, BUDDY, PAGE_WORDS + (0 .. PAGES_LENGTH - 1), LIST_WORDS + (0 .. LIST_LENGTH - 1));

// No caches, owners, memory checker or subpools.
predicate has_no_extras{L}(quadpool *pool) =
    !pool->plain && pool->owners == \null && !pool->checker.watching && pool->caches.tags == \null &&
    pool->caches.running == 0 && !pool->caches.depot_in_use && pool->account.running_caches == 0 &&
    pool->account.parent == \null && pool->account.marks == \null && pool->kin.first_child == \null &&
    pool->waiters.gather == \null;

// BUDDY | STEPWISE | NO_CACHE.
predicate is_papers_system{L}(quadpool *pool) =
    pool->root == pool && pool->space.placement == &quadpool_buddy_placement &&
    (pool->flags & QUADPOOL_STEPWISE) != 0 && (pool->flags & QUADPOOL_SCRUB) == 0 &&
    pool->account.space == &pool->space && pool->waiters.space == &pool->space &&
    !pool->space.unmerged && has_no_extras(pool);

// Threads only allocate and free. None closes, drains or trims the pool, or gives it a limit.
predicate only_alloc_and_free{L}(quadpool *pool) =
    !pool->closed && !pool->account.active && pool->drainers.length == 0 &&
    pool->drainers.classes == \null && pool->trim.calls == 0 && pool->trim.cordon.units == 0 &&
    pool->kin.copies == 0 && pool->busy == \null && pool->reclaimer.function == \null;

predicate names_the_pool{L} =
    POOL->space.state == BUDDY && POOL->space.units == POOL_UNITS && POOL->waiters.fair == FAIR &&
    POOL->min_block == MIN_BLOCK && POOL->max_block == MAX_BLOCK && POOL->shift == SHIFT &&
    POOL->odd_inverse == ODD_INVERSE && POOL->minus_memory == MINUS_MEMORY &&
    PAGES->used == PAGE_WORDS && PAGES->capacity == CAPACITY && PAGES->unit == MIN_BLOCK &&
    PAGES->granule_log == GRANULE_LOG && POOL->serial == SERIAL && POOL->usual_serial == USUAL_SERIAL;

predicate names_the_buddy{L} =
    BUDDY->cells == NODE_CELLS && BUDDY->list.words == LIST_WORDS &&
    BUDDY->list.base == LIST_BASE && BUDDY->list.word_count == LIST_LENGTH &&
    BUDDY->roots == ROOTS && BUDDY->depth == DEPTH && BUDDY->geometry.units == POOL_UNITS &&
    BUDDY->geometry.root_units == ROOT_UNITS &&
    \forall integer l; 0 <= l <= DEPTH + 1 ==> BUDDY->first[l] == FIRST(l);

predicate constants_agree =
    IS_THREAD(ME) && parts_are_apart && is_geometry && addresses_are_sound && 0 < ROOTS &&
    0 <= INNERS && 0 <= DEPTH <= BUDDY_MAX_DEPTH && POOL_UNITS <= MAX_UNITS && 0 < LIST_LENGTH;

axiomatic Settings {
    // The paper's gvars_conf_stable. It holds with the mutex and without.
    predicate settings{L} SETTINGS(
        is_papers_system(POOL) && only_alloc_and_free(POOL) && names_the_pool && names_the_buddy,
        POOL->root, POOL->plain, POOL->flags, POOL->min_block);
}

// What the holder of the mutex may write.
predicate may_write{L} =
    has_mutex && \valid(POOL) && \valid(BUDDY) && \valid(PAGE_WORDS + (0 .. PAGES_LENGTH - 1)) &&
    \valid(LIST_WORDS + (0 .. LIST_LENGTH - 1)) && \valid(NODE_CELLS + (0 .. NODE_COUNT - 1));

predicate buddy_is_sound{L} =
    six_states(THE_TREE) && roots_exist(THE_TREE) && shape(THE_TREE) && leaves_whole(THE_TREE) &&
    no_four_free(THE_TREE) && 0 <= BUDDY->list.untouched <= ROOTS &&
    summaries(LIST_WORDS, LIST_BASE, LIST_LENGTH, 0) &&
    free_list(THE_TREE, LIST_WORDS, LIST_BASE, BUDDY->list.untouched);

// It is on a stack, and is none of what this thread has named there.
predicate is_elsewhere{L}(struct flight *flight) =
    APART(flight, POOL) &&
    (my_request == \null || (APART(flight, my_request) && APART(flight, my_offset))) &&
    (my_sleeper == \null || APART(flight, my_sleeper)) &&
    (my_block == \null || (APART(flight, my_block) && APART(flight, my_pool)));

predicate is_flight_of{L}(struct flight *flight, integer t) =
    \valid(flight) && is_elsewhere(flight) && flight->node == held_node[t] &&
    (held_node[t] != NO_BLOCK ==>
        flight->level == held_level[t] && flight->target == held_target[t]);

// Only the holder of the mutex can have a node in flight and not be on the list.
predicate flights_are_copied{L} =
    POOL->flights == FIRST_FLIGHT &&
    \forall integer t; IS_THREAD(t) ==>
        (flight_of[t] == \null ? t == ME || held_node[t] == NO_BLOCK :
            is_flight_of(flight_of[t], t) && flight_of[t]->next == flight_after[t]);

predicate asks_for_units{L}(struct need *need) =
    is_length && need->units == UNITS && need->stride == 1 && need->phase == 0 && !need->blank;

predicate is_the_request{L}(struct request *request) =
    \valid_read(request) && APART(request, POOL) && asks_for_units(&request->need) &&
    request->keep_free == 0 && request->compound == \null && request->timeout_ns == TIMEOUT;

predicate is_answered{L}(struct waiter *waiter) =
    waiter->answer == GRANTED && is_place(waiter->handed, HEIGHT) &&
    promised[ME] == NODE_OF(waiter->handed, HEIGHT) && promised[ME] != NO_BLOCK;

predicate is_the_sleeper{L}(struct sleeper *sleeper) =
    \valid(sleeper) && APART(sleeper, POOL) && TIMEOUT > 0 &&
    sleeper->waiter.since >= 0 && sleeper->waiter.request.compound == \null &&
    sleeper->waiter.request.timeout_ns == TIMEOUT &&
    (TIMEOUT == QUADPOOL_FOREVER ==> sleeper->deadline == NO_DEADLINE) &&
    flight_of[ME] == \null && held_node[ME] == NO_BLOCK &&
    (is_answered(&sleeper->waiter) ||
        (sleeper->waiter.answer == UNANSWERED && promised[ME] == NO_BLOCK));

// The paper's lvars: what this thread keeps on its stack across an unlock.
predicate my_stack{L} =
    (my_request != \null ==>
        is_the_request(my_request) && \valid(my_offset) && APART(my_offset, POOL) &&
        APART(my_offset, my_request)) &&
    (my_sleeper != \null ==>
        is_the_sleeper(my_sleeper) && my_request != \null && APART(my_sleeper, my_request) &&
        APART(my_sleeper, my_offset)) &&
    (my_block != \null ==> \valid(my_block) && \valid(my_pool));
*/

#define IS_SET_UP (me == ME && constants_agree && settings && \valid_read(POOL))

#define HOLDS_ARE_SOUND (calls_hold_nodes && blocks_are_allocated && no_orphans && guarantee(ME))
#define LIST_IS_SOUND (list_is_sound && flights_are_apart)
#define HEAP_IS_SOUND (IS_SET_UP && may_write && buddy_is_sound && flights_are_copied && my_stack)

/* K is `requires`, `ensures` or `loop invariant`. Where a function changes the heap or the ghost
 * state, a clause for each part keeps its goals small. Elsewhere one clause keeps them few. */
#define BUDDY_INVARIANT(K) K settings: IS_SET_UP && may_write; K sound: buddy_is_sound
#ifdef SEE_HOLDS
#define HOLD_INVARIANT(K)                                                                          \
    K holds: calls_hold_nodes; K blocks: blocks_are_allocated; K orphans: no_orphans;              \
    K guarantee: guarantee(ME)
#else
#define HOLD_INVARIANT(K) K holds: HOLDS_ARE_SOUND
#endif
#ifdef ONE_CLAUSE
#define HEAP_INVARIANT(K) K heap: HEAP_IS_SOUND
#define INVARIANT(K) K whole: HEAP_IS_SOUND && HOLDS_ARE_SOUND && LIST_IS_SOUND
#else
#define HEAP_INVARIANT(K) BUDDY_INVARIANT(K); K copied: flights_are_copied; K stack: my_stack
#define INVARIANT(K) HEAP_INVARIANT(K); HOLD_INVARIANT(K); K list: LIST_IS_SOUND
#endif
#define KEEPS_INVARIANT INVARIANT(requires); INVARIANT(ensures)

#define SAME_STACK                                                                                 \
    (my_request == \at(my_request, Pre) && my_offset == \at(my_offset, Pre) &&                     \
     my_sleeper == \at(my_sleeper, Pre) && my_block == \at(my_block, Pre) &&                       \
     (my_block != \null ==> my_pool == \at(my_pool, Pre)) &&                                       \
     quadpool_this_thread.serial == \at(quadpool_this_thread.serial, Pre) &&                       \
     quadpool_this_thread.alloc_serial == \at(quadpool_this_thread.alloc_serial, Pre))
#define SAME_OFFSET (my_request != \null ==> *my_offset == \at(*my_offset, Pre))
/* What a call may count on across a function that lets other threads, or the queue, have a turn. */
#define RELIES (rely{Pre, Here}(ME) && SAME_STACK && SAME_OFFSET)
#define IS_NO_FLIGHT(p) (\forall integer t; IS_LISTED(t) ==> APART(flight_of[t], p))
#define IS_IDLE (is_idle_thread && my_sleeper == \null)

/* What the loops keep. */

#define FLYING                                                                                     \
    INVARIANT(loop invariant);                                                                     \
    loop invariant pool == POOL && flight == \at(flight, Pre) && link == &POOL->flights;           \
    loop invariant flight_of[ME] == flight && promised[ME] == \at(promised[ME], Pre) &&            \
        !is_queued[ME] && SAME_BLOCKS && SAME_STACK;                                               \
    loop variant RANK(ME)

#define SEEKING_LINK                                                                               \
    loop invariant IS_LISTED(cursor) && (cursor == ME || ticket_of[ME] < ticket_of[cursor]);       \
    loop invariant *link == flight_of[cursor];                                                     \
    loop invariant before_cursor == NOBODY ? cursor == first_thread && link == &POOL->flights :    \
        IS_LISTED(before_cursor) && before_cursor != ME && thread_after[before_cursor] == cursor && \
        link == &flight_of[before_cursor]->next;                                                   \
    loop assigns link, cursor, before_cursor;                                                      \
    loop variant ticket_of[cursor]

#define WALKS_LIST                                                                                 \
    loop invariant cursor == NOBODY ? flight == \null :                                            \
        IS_LISTED(cursor) && flight == flight_of[cursor];                                          \
    loop invariant passed: \forall integer t; IS_LISTED(t) && is_passed(t) ==>                     \
        held_node[t] == NO_BLOCK
#define WALK_ENDS loop variant cursor == NOBODY ? 0 : ticket_of[cursor] + 1

#define SEEKING_FLIGHT WALKS_LIST; loop assigns flight, cursor, before_cursor; WALK_ENDS

#define ONLY_LANDS                                                                                 \
    (IS_IDLE && SAME_BLOCKS && SAME_STACK && (\at(tickets_remain, Pre) ==> tickets_remain) &&      \
     (\at(all_landed && is_full, Pre) ==> all_landed && is_full))
#define LANDING                                                                                    \
    INVARIANT(loop invariant);                                                                     \
    loop invariant pool == POOL && (any <==> !\at(all_landed, Pre)) && ONLY_LANDS;                 \
    WALKS_LIST
#define LANDING_ALL LANDING; WALK_ENDS
#define LANDING_ONE                                                                                \
    LANDING;                                                                                       \
    loop invariant flight != \null && flight == \at(flight, LoopEntry) &&                          \
        ticket_of[cursor] == \at(ticket_of[cursor], LoopEntry);                                    \
    loop variant RANK(cursor)

#define TAKES(offset)                                                                              \
    ((offset) == NO_BLOCK ? SAME_BLOCKS && is_full && tickets_remain : GAINS_BLOCK(offset))
#define GATHERING                                                                                  \
    INVARIANT(loop invariant);                                                                     \
    loop invariant pool == POOL && request == my_request && IS_IDLE && SAME_STACK;                 \
    loop invariant takes: TAKES(offset);                                                           \
    loop invariant tries == 1 || (tries == 0 && (offset != NO_BLOCK || all_landed));               \
    loop variant tries

#define STAYS_QUEUED (is_queued[ME] && SAME_BLOCKS && SAME_STACK)
#define SLEEPING                                                                                   \
    INVARIANT(loop invariant);                                                                     \
    loop invariant queue == QUEUE && mutex == &POOL->mutex && sleeper == my_sleeper &&             \
        waiter == &sleeper->waiter;                                                                \
    loop invariant STAYS_QUEUED && (TIMEOUT == QUADPOOL_FOREVER ==> !expired)
#define AWAITING_ANSWER                                                                            \
    INVARIANT(loop invariant);                                                                     \
    loop invariant pool == root == POOL && &blocked->sleeper == my_sleeper &&                      \
        waiter == &my_sleeper->waiter;                                                             \
    loop invariant STAYS_QUEUED && (TIMEOUT == QUADPOOL_FOREVER ==> in_time)
