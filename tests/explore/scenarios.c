/* The scenarios. README.md has a line for each. A buddy rounds a request up to 1, 4 or 16 units. */
#include "scenario.h"

/* clang-format off */
#define ALLOC(into, size, ...) {.verb = OP_ALLOC, .slot = (into), .units = (size), __VA_ARGS__}
#define TRY(into, size) ALLOC(into, size, NOWAIT)
#define REALLOC(block, size) {.verb = OP_REALLOC, .slot = (block), .units = (size)}
#define GROW(block, size, ...) {.verb = OP_REALLOC, .slot = (block), .units = (size), __VA_ARGS__}
#define SUBMIT(into, size, end) ALLOC(into, size, FOREVER, .ticket = (end))
#define FREE(block) {.verb = OP_FREE, .slot = (block)}
#define STALE_FREE(block) {.verb = OP_FREE, .slot = (block), .if_handed = true}
#define DISOWN(block) {.verb = OP_DISOWN, .slot = (block)}
#define ADOPT(block) {.verb = OP_ADOPT, .slot = (block)}
#define POST(flag) {.verb = OP_POST, .slot = (flag)}
#define AWAIT(flag) {.verb = OP_AWAIT, .slot = (flag)}
#define AWAIT_SLEEP(thread) {.verb = OP_AWAIT_SLEEP, .slot = (thread)}
#define AWAIT_QUEUED(thread) {.verb = OP_AWAIT_QUEUED, .slot = (thread)}
#define DRAIN(...) {.verb = OP_DRAIN, __VA_ARGS__}
#define CLOSE {.verb = OP_CLOSE}
#define REOPEN {.verb = OP_REOPEN}
#define DESTROY {.verb = OP_DESTROY}
#define TRIM {.verb = OP_TRIM}
#define CHECK {.verb = OP_CHECK}
#define EXIT {.verb = OP_EXIT}
#define LIMIT(of, size) {.verb = OP_SET_LIMIT, .member = (of), .units = (size)}
#define SET_RECLAIMER(of) {.verb = OP_SET_RECLAIMER, .member = (of)}
#define REMOVE_RECLAIMER(of) {.verb = OP_REMOVE_RECLAIMER, .member = (of)}
#define RECLAIM(in) {.verb = OP_RECLAIM, .member = (in)}
#define OFFER(block) {.verb = OP_OFFER, .slot = (block)}
#define DESTROY_SUBPOOL(which) {.verb = OP_DESTROY, .member = (which)}
#define TRY_IN(subpool, into, size) ALLOC(into, size, NOWAIT, IN(subpool))
#define FREE_BY_ROOT(block) {.verb = OP_FREE, .slot = (block), .by_root = true}
#define OR {.verb = OP_OR}
#define GO {.verb = OP_GO}

#define NOWAIT .timeout = QUADPOOL_NOWAIT
#define FOREVER .timeout = QUADPOOL_FOREVER
#define MS(count) .timeout = (TICK * (count)) /* NOLINT(bugprone-macro-parentheses): a designator */
#define CANCELLABLE .cancellable = true
#define IN(subpool) .member = (subpool)

/* Leaves a block of one unit in the thread's list. If another thread then finds the pool empty, it
 * stops that cache: so where two are to be running, a block stays live until both are. */
#define WARM(slot) TRY(slot, 1), FREE(slot)

/* The same in a subpool of up to five units, whose first two calls go uncached. */
#define WARM_IN(subpool, slot) \
    TRY_IN(subpool, slot, 1), FREE(slot), TRY_IN(subpool, slot, 1), FREE(slot)

/* A thread that waits here holds nothing, and frees what it gets, so these cannot deadlock. */
#define ANY_ALLOC(slot) \
    TRY(slot, 1), OR, ALLOC(slot, 1, MS(1)), OR, ALLOC(slot, 1, FOREVER), OR, \
    TRY(slot, 4), OR, ALLOC(slot, 4, MS(1)), OR, ALLOC(slot, 4, FOREVER)
#define ANY_REQUEST(slot) \
    ALLOC(slot, 1, FOREVER, .priority = 1), OR, ALLOC(slot, 4, MS(2), .priority = 1), OR, \
    ALLOC(slot, 1, MS(1), .keep_free = 3), OR, ALLOC(slot, 4, FOREVER, CANCELLABLE), OR, \
    ALLOC(slot, 1, FOREVER, .priority = -1), OR, TRY(slot, 1)
#define ANY_LEVEL(slot) TRY(slot, 1), OR, TRY(slot, 4), OR, ALLOC(slot, 16, FOREVER)
#define ANY_LENGTH(slot) TRY(slot, 1), OR, ALLOC(slot, 2, MS(1)), OR, ALLOC(slot, 3, FOREVER)
/* For TENANTS, where each of these fits once all else is freed, unless a limit makes it too big. */
#define ANY_TENANT(slot) \
    ALLOC(slot, 3, FOREVER), OR, ALLOC(slot, 1, FOREVER, IN(1)), OR, \
    ALLOC(slot, 2, FOREVER, IN(2)), OR, ALLOC(slot, 1, FOREVER, IN(2), .keep_free = 1), OR, \
    ALLOC(slot, 1, FOREVER, IN(3), .priority = 1), OR, TRY_IN(3, slot, 2)
#define TENANTS .members = {[1] = {.capacity = 2, .guaranteed = 1}, \
    [2] = {.capacity = 4, .parent = 1}, [3] = {.capacity = 3}}
#define ANY_OTHER(slot) \
    REALLOC(slot, 1), OR, REALLOC(slot, 4), OR, TRIM, OR, DRAIN(MS(1)), OR, CHECK, OR, EXIT

/* Takes the caches back without using one, unless so many units are free in the placement. */
#define GATHER(into, size) ALLOC(into, size, NOWAIT, .keep_free = 1)

#define EXACT_CACHES (EXACT_CACHED | EXACT_FENCED | EXACT_SANDBOXED)
#define BUDDY_CACHES (BUDDY_CACHED | BUDDY_FENCED)
#define ALL (UNCACHED | CACHED)

const struct scenario scenarios[] = {
    /* ---- Splits and merges ---- */
    {"split-merge", UNCACHED, .units = 16, .root = 16, .scripts = {
        {TRY(0, 1), FREE(0), TRY(0, 16), FREE(0)},
        {TRY(1, 1), FREE(1)},
        {TRY(2, 4), FREE(2)}}},
    {"two-roots", UNCACHED, .units = 32, .root = 16, .scripts = {
        {TRY(0, 1), FREE(0)},
        {TRY(1, 1), FREE(1)},
        {TRY(2, 16), FREE(2)}}},
    {"four-partners", UNCACHED, .units = 16, .root = 16, .scripts = {
        {TRY(0, 1), GO, FREE(0), TRY(0, 16)},
        {TRY(1, 1), GO, FREE(1)},
        {TRY(2, 1), GO, FREE(2)},
        {TRY(3, 1), GO, FREE(3)}}},
    {"resize", ALL, .units = 16, .root = 16, .scripts = {
        {TRY(0, 4), GO, REALLOC(0, 1), REALLOC(0, 4), FREE(0)},
        {TRY(1, 1), GO, FREE(1), ALLOC(1, 16, MS(1))}}},
    {"scrub", ALL, .units = 8, .root = 4, .flags = QUADPOOL_SCRUB, .scripts = {
        {TRY(0, 4), TRY(2, 4), GO, REALLOC(0, 1), FREE(0)},
        {ALLOC(1, 1, FOREVER), FREE(1), ALLOC(1, 4, FOREVER), FREE(1)}}},
    {"double-free", UNCACHED, .units = 16, .root = 16, .flags = QUADPOOL_SCRUB, .scripts = {
        {TRY(0, 1), TRY(1, 1), GO, FREE(0)},
        {FREE(0)},
        {FREE(1), CHECK}}},
    {"stale-free", UNCACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 4), GO, FREE(0), STALE_FREE(0)},
        {ALLOC(1, 4, FOREVER), FREE(1)}}},

    /* ---- Waiting ---- */
    {"three-modes", UNCACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 4), FREE(0)},
        {ALLOC(1, 1, MS(2)), FREE(1)},
        {ALLOC(2, 4, FOREVER), FREE(2)}}},
    {"too-big", ALL, .units = 8, .root = 4, .scripts = {
        {ALLOC(0, 5, FOREVER), ALLOC(0, 4, FOREVER, .keep_free = 5), ALLOC(0, 5, MS(1))},
        {TRY(1, 4), TRY(2, 4), ALLOC(3, 1, MS(-1)), FREE(1)}}},
    {"pass-the-turn", UNCACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 4), GO, FREE(0), TRY(0, 1)},
        {ALLOC(1, 1, FOREVER)},
        {ALLOC(2, 1, FOREVER)},
        {ALLOC(3, 1, MS(1))}}},
    {"priority", UNCACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 4), GO, FREE(0), TRY(0, 1), FREE(0)},
        {ALLOC(1, 4, FOREVER, .priority = 1), FREE(1)},
        {ALLOC(2, 1, FOREVER, .priority = -1), FREE(2)}}},
    {"fair", UNCACHED, .units = 4, .root = 4, .flags = QUADPOOL_FAIR, .scripts = {
        {TRY(0, 1), GO, TRY(3, 1), FREE(0), FREE(3)},
        {ALLOC(1, 4, MS(1)), FREE(1)},
        {ALLOC(2, 1, FOREVER), FREE(2)}}},
    {"fair-priority", UNCACHED, .units = 4, .root = 4, .flags = QUADPOOL_FAIR, .scripts = {
        {TRY(0, 1), GO, FREE(0)},
        {ALLOC(1, 4, FOREVER), FREE(1)},
        {ALLOC(2, 1, FOREVER), FREE(2)},
        {ALLOC(3, 1, NOWAIT, .priority = 1), FREE(3)}}},
    {"fair-cached", EXACT_CACHED, CACHED, .units = 4, .root = 4,
     .flags = QUADPOOL_FAIR, .scripts = {
        {TRY(0, 1), GO, FREE(0), TRY(0, 1), FREE(0)},
        {ALLOC(1, 4, FOREVER), FREE(1)},
        {ALLOC(2, 1, MS(1), .keep_free = 2, .priority = 1), FREE(2)}}},
    {"keep-free", UNCACHED, .units = 4, .root = 4, .scripts = {
        {ALLOC(0, 1, FOREVER, .keep_free = 3), ALLOC(1, 1, FOREVER), FREE(0), FREE(1)},
        {ALLOC(2, 1, FOREVER, .keep_free = 3), FREE(2)},
        {ALLOC(3, 1, NOWAIT, .keep_free = 2), FREE(3)}}},
    {"fair-keep-free", UNCACHED, .units = 8, .root = 4, .flags = QUADPOOL_FAIR, .scripts = {
        {TRY(0, 1), TRY(4, 1), TRY(5, 1), TRY(6, 1), TRY(7, 1), FREE(4), FREE(5), FREE(6), GO,
         ALLOC(3, 1, NOWAIT, .priority = 1), FREE(7), FREE(3)},
        {ALLOC(1, 4, FOREVER, .keep_free = 2), FREE(1)},
        {ALLOC(2, 1, FOREVER), FREE(2)}}},
    {"cancel", UNCACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 4), GO, FREE(0), DRAIN(FOREVER, CANCELLABLE)},
        {ALLOC(1, 4, FOREVER, CANCELLABLE), FREE(1)},
        {ALLOC(2, 1, FOREVER), FREE(2)}}},

    {"three-fair", UNCACHED, .units = 4, .root = 4, .flags = QUADPOOL_FAIR, .scripts = {
        {TRY(0, 4), GO, FREE(0)},
        {ALLOC(1, 4, FOREVER), FREE(1)},
        {ALLOC(2, 1, FOREVER, .keep_free = 1), FREE(2)},
        {ALLOC(3, 1, FOREVER, .alignment = 2), FREE(3)}}},
    /* Once the first is served, enough is free for the second, but only the third has a piece. */
    {"fair-pieces", EXACT, .units = 6, .root = 2, .flags = QUADPOOL_FAIR, .scripts = {
        {TRY(0, 2), TRY(1, 1), TRY(2, 1), TRY(3, 1), TRY(4, 1), FREE(2), FREE(4), GO, FREE(0)},
        {ALLOC(5, 2, FOREVER), FREE(5)},
        {ALLOC(4, 2, FOREVER), FREE(4)},
        {ALLOC(2, 1, FOREVER), FREE(2)}}},
    /* The first two frees are misaligned, and the last is not the first that is long enough. */
    {"aligned", UNCACHED, .units = 4, .root = 4,
     .reaches = UNFIT_REMEMBERED, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(2, 1), TRY(3, 1), GO, FREE(3), FREE(1), TRY(1, 1), FREE(1),
         FREE(2), OR, FREE(0)},
        {ALLOC(4, 1, FOREVER, .alignment = 2), OR, ALLOC(4, 1, NOWAIT, .alignment = 2), FREE(4)}}},

    /* ---- Tickets, sets and growth ---- */
    {"withdraw", ALL, .units = 4, .root = 4, .reaches = WITHDRAWN_WITH_BLOCK, .scripts = {
        {TRY(0, 4), GO, FREE(0)},
        {SUBMIT(1, 4, WITHDRAW), FREE(1)},
        {ALLOC(2, 1, FOREVER), FREE(2)}}},
    {"fair-ticket", UNCACHED, .units = 4, .root = 4, .flags = QUADPOOL_FAIR, .scripts = {
        {TRY(0, 1), GO, TRY(3, 1), FREE(3), AWAIT(0), FREE(0)},
        {SUBMIT(1, 4, WITHDRAW), FREE(1)},
        {SUBMIT(2, 1, COLLECT_WHEN_WOKEN), POST(0), FREE(2)}}},
    {"close-ticket", UNCACHED | EXACT_CACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 4), GO, AWAIT_QUEUED(1), FREE(0)},
        {SUBMIT(1, 1, WITHDRAW), OR, SUBMIT(1, 1, COLLECT_WHEN_WOKEN), FREE(1)},
        {AWAIT_QUEUED(1), CLOSE, DRAIN(FOREVER), DESTROY}}},
    {"set", UNCACHED, .units = 4, .root = 4, .reaches = COMPOUND_GRANTED, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(2, 1), GO, FREE(0), FREE(2), TRY(0, 1), FREE(0), FREE(1)},
        {ALLOC(4, 1, MS(2), .count = 3), OR, ALLOC(4, 1, FOREVER, .count = 3, CANCELLABLE),
         FREE(4), FREE(5), FREE(6)}}},
    {"cached-set", EXACT_CACHED | BUDDY_FENCED, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0)},
        {ALLOC(1, 1, FOREVER, .count = 3, .keep_free = 1)}}},
    /* Enough is free for the second set while that is still in pieces. */
    {"two-sets", EXACT, UNCACHED, .units = 8, .root = 4, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(6, 1), TRY(7, 1), FREE(1), FREE(6), GO,
         FREE(7), FREE(0), TRIM, OR, CLOSE},
        {ALLOC(2, 4, FOREVER, .count = 2), FREE(2), FREE(3)},
        {ALLOC(4, 3, MS(1), .count = 2), FREE(4), FREE(5)}}},
    /* The block is not the first in its ancestor, so it has to slide. */
    {"grow", ALL, .units = 4, .root = 4, .flags = QUADPOOL_SCRUB,
     .reaches = COMPOUND_GRANTED, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(2, 1), GO,
         GROW(1, 4, MS(2)), OR, GROW(1, 3, FOREVER, CANCELLABLE), FREE(1)},
        {FREE(0), FREE(2), TRY(3, 1), OR, CLOSE, FREE(3)}}},
    {"grow-or-move", UNCACHED, .units = 8, .root = 4, .flags = QUADPOOL_FAIR, .page = 1,
     .reaches = COMPOUND_GRANTED | HELD_UP, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(3, 1), TRY(4, 1), TRY(2, 4), FREE(3), FREE(4), GO,
         GROW(1, 4, FOREVER, CANCELLABLE), FREE(1)},
        {FREE(0), OR, FREE(2), CHECK},
        {TRIM, OR, CLOSE}}},
    {"grow-in-turn", UNCACHED, .units = 4, .root = 4, .flags = QUADPOOL_FAIR, .scripts = {
        {TRY(0, 1), GO, GROW(0, 4, NOWAIT), FREE(0)},
        {ALLOC(1, 4, FOREVER), FREE(1)}}},

    /* ---- Owners ---- */
    {"owned", UNCACHED, .units = 4, .root = 4, .flags = QUADPOOL_OWNED, .scripts = {
        {TRY(0, 1), TRY(1, 1), GO, DISOWN(0), EXIT},
        {ADOPT(0), FREE(1), FREE(0)},
        {FREE(0), ADOPT(1), EXIT}}},

    /* ---- Caches ---- */
    {"take-back", CACHED, .units = 4, .root = 4, .usual_unit = true,
     .reaches = POP_RACES | PUSH_RACES | EARLIER_SEEN, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0), TRY(0, 1), FREE(0)},
        {TRY(1, 4), FREE(1)}}},
    {"pop", CACHED, .units = 4, .root = 4, .reaches = POP_RACES | EARLIER_SEEN, .scripts = {
        {TRY(0, 1), TRY(1, 1), FREE(0), FREE(1), GO, TRY(0, 1), TRY(1, 1)},
        {GATHER(2, 3), OR, TRIM}}},
    {"push", CACHED, .units = 4, .root = 4, .reaches = PUSH_RACES | EARLIER_SEEN, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(2, 1), FREE(2), GO, FREE(0), FREE(1)},
        {TRIM, GATHER(3, 1)}}},
    {"cut", EXACT_CACHES, .units = 48, .root = 48, .usual_unit = true,
     .reaches = CUT_RACES | EARLIER_SEEN, .scripts = {
        {TRY(0, 1), GO, TRY(1, 1), TRY(2, 1), FREE(1)},
        {GATHER(3, 45)}}},
    {"wait-for-cached", CACHED, .units = 4, .root = 4,
     .reaches = POP_RACES | PUSH_RACES, .scripts = {
        {TRY(0, 1), GO, FREE(0), ALLOC(0, 1, MS(1)), FREE(0)},
        {ALLOC(1, 4, FOREVER), FREE(1)}}},
    {"two-owners", CACHED, .units = 4, .root = 4, .reaches = POP_RACES | PUSH_RACES, .scripts = {
        {TRY(0, 1), TRY(3, 1), FREE(0), GO, TRY(0, 1)},
        {TRY(1, 1), FREE(3), GO, FREE(1)},
        {GATHER(2, 3), OR, TRIM}}},
    {"two-takers", CACHED, .units = 4, .root = 4, .reaches = POP_RACES | PUSH_RACES, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0)},
        {TRIM},
        {ALLOC(2, 4, FOREVER), FREE(2)}}},
    {"hand-off", CACHED, .units = 4, .root = 4, .reaches = POP_RACES | PUSH_RACES, .scripts = {
        {TRY(0, 1), TRY(4, 1), FREE(0), GO, TRY(0, 1), POST(0), TRY(2, 4), TRY(3, 1)},
        {TRY(1, 1), FREE(4), GO, AWAIT(0), FREE(0), FREE(1), TRY(1, 1)}}},
    {"overflow", CACHED, .units = 4, .root = 4, .reaches = OVERFLOWED | PUSH_RACES, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(2, 1), TRY(3, 1), FREE(0), FREE(1), GO,
         FREE(2), FREE(3), TRY(0, 1)},
        {GATHER(4, 1)}}},
    {"depot", BUDDY_CACHES, .units = 16, .root = 4,
     .reaches = DEPOT_STOCKED | POP_RACES, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(2, 1), TRY(3, 1), TRY(4, 1), TRY(5, 1), TRY(6, 1), TRY(7, 1),
         TRY(8, 1), TRY(9, 1), FREE(0), FREE(1), FREE(2), FREE(3), FREE(4), FREE(5), FREE(6),
         FREE(7), FREE(8), GO, FREE(9), ALLOC(0, 4, NOWAIT, .keep_free = 9)},
        {TRY(10, 1), GO, TRY(11, 1), TRY(12, 1)}}},
    {"empty-pool", CACHED, .units = 8, .root = 4, .reaches = POP_RACES | RESTOCKED, .scripts = {
        {WARM(0), GO, TRY(0, 1), OR, TRY(0, 4), FREE(0)},
        {TRY(1, 1)}}},
    {"shrink", EXACT_CACHES, .units = 8, .root = 8, .reaches = POP_RACES, .scripts = {
        {TRY(0, 4), GO, REALLOC(0, 1), TRY(1, 3), OR, REALLOC(0, 3), FREE(0)},
        {GATHER(2, 5)}}},
    {"check-under-load", CACHED, .units = 4, .root = 4,
     .reaches = POP_RACES | PUSH_RACES, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0)},
        {CHECK, TRIM, CHECK}}},
    {"thread-exit", CACHED, .units = 4, .root = 4, .caches = 1, .scripts = {
        {TRY(0, 1), GO, FREE(0), EXIT, TRY(0, 1), FREE(0)},
        {TRY(1, 1), FREE(1), ALLOC(1, 4, FOREVER), FREE(1), EXIT}}},
    {"reassign", CACHED, .units = 4, .root = 4, .caches = 1,
     .reaches = CACHE_GONE | POP_RACES | PUSH_RACES, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0)},
        {TRIM, TRY(1, 1), FREE(1)}}},
    /* B may push what A popped last into the same node, so that A plans that very pop again. */
    {"same-intent", CACHED, .units = 4, .root = 4, .caches = 1,
     .reaches = CACHE_GONE | POP_RACES, .scripts = {
        {WARM(0), GO, TRY(0, 1), POST(0), TRY(1, 1)},
        {TRIM, AWAIT(0), FREE(0), TRIM}}},
    {"free-again", CACHED, .units = 4, .root = 4, .reaches = PUSH_RACES, .scripts = {
        {TRY(0, 1), GO, FREE(0)},
        {TRIM, TRY(1, 1), FREE(1)}}},
    /* B's opening runs its patience down, so that its next call stops the idle cache. */
    {"patience", CACHED, .units = 4, .root = 4, .caches = 1,
     .reaches = CACHE_GONE | POP_RACES, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0)},
        {WARM(1), TRY(1, 1), GO, FREE(1), TRY(1, 1)}}},
    /* Either taker finds the barrier gone, and fences the seat in the pool that it has not locked.
     * A trim would stop that seat a second time, but a miss in an empty pool does not. */
    {"lost-barrier", EXACT_SANDBOXED, .units = 4, .root = 4, .two_pools = true,
     .reaches = PUSH_RACES, .scripts = {
        {TRY(0, 1), ALLOC(1, 1, NOWAIT, .pool = 1), GO, FREE(1)},
        {TRIM},
        {{.verb = OP_TRIM, .pool = 1}, OR, ALLOC(2, 1, NOWAIT, .pool = 1)}}},
    {"one-seat", CACHED, .units = 8, .root = 4, .colliding = true,
     .reaches = DISPLACED, .scripts = {
        {TRY(0, 1), GO, EXIT},
        {TRY(1, 1), GO, FREE(1), TRY(1, 1)},
        {TRY(2, 1), FREE(2)}}},

    /* ---- Long blocks, and holes that span words ---- */
    {"long-lists", EXACT_CACHES, .units = 600, .root = 600,
     .reaches = LONG_LISTED | POP_RACES | PUSH_RACES, .scripts = {
        {TRY(0, 100), TRY(1, 70), TRY(2, 78), TRY(4, 1), FREE(1), FREE(2), GO,
         TRY(1, 66), TRY(2, 70), OR, TRY(2, 71), FREE(1)},
        {GATHER(3, 420)}}},
    {"long-buddy", BUDDY_CACHES, .units = 768, .root = 256,
     .reaches = LONG_LISTED | POP_RACES | PUSH_RACES, .scripts = {
        {TRY(0, 256), FREE(0), GO, TRY(0, 256), FREE(0)},
        {ALLOC(1, 256, NOWAIT, .keep_free = 512)}}},
    {"long-overflow", EXACT_CACHED, EXACT_CACHES, .units = 600, .root = 600,
     .reaches = LONG_LISTED | OVERFLOWED | PUSH_RACES, .scripts = {
        {TRY(0, 70), TRY(1, 70), TRY(2, 100), TRY(3, 100), TRY(4, 1), FREE(0), GO,
         FREE(1), FREE(2), FREE(3), FREE(4), TRY(0, 70)},
        {TRIM}}},
    /* A long hole draws a miss to the word, where it lists several blocks from a short one. */
    {"refill", EXACT_CACHED | BUDDY_CACHED, CACHED, .units = 576, .root = 64,
     .reaches = POP_RACES, .scripts = {
        {GATHER(0, 3), GATHER(1, 40), GATHER(2, 5), GATHER(3, 64), GATHER(4, 64), GATHER(5, 1),
         FREE(1), FREE(3), TRIM, GO, TRY(1, 1), TRY(6, 1), FREE(1)},
        {TRIM}}},
    {"rejoin", EXACT_CACHES, .units = 600, .root = 600,
     .reaches = REJOIN_RACES | CUT_RACES | EARLIER_SEEN, .scripts = {
        {TRY(0, 170), TRY(1, 65), GO, FREE(1), TRY(1, 70), FREE(1)},
        {GATHER(2, 360)}}},
    {"wide-holes", EXACT | EXACT_CACHED, .units = 600, .root = 600,
     .reaches = INNER_WORDS, .scripts = {
        {TRY(0, 10), TRY(1, 190), TRY(2, 56), TRY(3, 200), TRY(4, 20), GO, FREE(1), FREE(2)},
        {FREE(3), GATHER(5, 70), OR, GATHER(5, 300), FREE(4)}}},
    {"wide-resize", EXACT | EXACT_CACHED, .units = 600, .root = 600,
     .reaches = INNER_WORDS, .scripts = {
        {TRY(0, 330), TRY(1, 30), GO, REALLOC(0, 60), REALLOC(0, 130), OR, REALLOC(0, 340),
         FREE(0)},
        {ALLOC(2, 260, FOREVER, .keep_free = 1), FREE(2)}}},
    {"wide-merge", EXACT_CACHES, .units = 600, .root = 600,
     .reaches = UNMERGED | INNER_WORDS | LONG_LISTED, .scripts = {
        {TRY(0, 150), TRY(1, 66), TRY(2, 66), TRY(3, 66), TRY(4, 66), GO,
         FREE(2), FREE(1), FREE(3), EXIT},
        {GATHER(5, 198), OR, TRIM}}},
    /* One listed block follows a hole, and one leads up to another. The first free after a trim
     * only settles, so the opening makes it. */
    {"wide-flush", EXACT_CACHED, EXACT_CACHES, .units = 600, .root = 600,
     .reaches = UNMERGED | INNER_WORDS | PUSH_RACES, .scripts = {
        {GATHER(0, 10), GATHER(1, 140), GATHER(2, 40), GATHER(3, 10), GATHER(4, 60), GATHER(5, 200),
         GATHER(6, 5), GATHER(8, 1), FREE(1), FREE(5), TRIM, FREE(8), GO,
         FREE(2), FREE(4), EXIT},
        {GATHER(7, 180), OR, GATHER(7, 260)}}},

    /* ---- Giving pages back ---- */
    {"trim", UNCACHED | EXACT_CACHED, ALL, .units = 8, .root = 4, .page = 1,
     .reaches = HELD_UP, .scripts = {
        {TRY(0, 4), TRY(1, 1), TRY(2, 1), FREE(0), FREE(2), GO, TRIM},
        {TRY(3, 1), OR, ALLOC(3, 4, NOWAIT, .zeroed = true), REALLOC(1, 4), OR, FREE(1), FREE(3)}}},
    {"two-trims", UNCACHED, .units = 8, .root = 4, .page = 2, .reaches = HELD_UP, .scripts = {
        {TRY(0, 4), TRY(1, 1), FREE(0), GO, TRIM},
        {FREE(1), TRIM, CHECK},
        {ALLOC(2, 3, NOWAIT, .zeroed = true), FREE(2), ALLOC(2, 4, NOWAIT, .zeroed = true)}}},
    {"trim-waiters", UNCACHED, .units = 4, .root = 4, .page = 1, .reaches = HELD_UP, .scripts = {
        {TRY(0, 1), TRY(1, 1), FREE(1), GO, FREE(0), TRY(0, 1), FREE(0)},
        {ALLOC(2, 4, MS(1), .priority = 1), OR, ALLOC(2, 4, FOREVER, CANCELLABLE), FREE(2)},
        {TRIM, OR, CLOSE}}},
    /* The cordon lies between two blocks whose bookkeeping is close to what is dropped. */
    {"wide-trim", EXACT | EXACT_CACHED, .units = 600, .root = 600, .page = 64,
     .reaches = HELD_UP | INNER_WORDS, .scripts = {
        {GATHER(0, 60), GATHER(1, 480), GATHER(2, 20), FREE(1), GO, TRIM},
        {GATHER(3, 4), OR, GATHER(3, 5), FREE(2), OR, FREE(0), GATHER(4, 500)}}},
    {"deep-trim", BUDDY | BUDDY_CACHED, .units = 256, .root = 256, .page = 16,
     .reaches = HELD_UP, .scripts = {
        {TRY(0, 256), FREE(0), GATHER(0, 1), GO, TRIM},
        {GATHER(1, 4), OR, GATHER(1, 16), FREE(0), FREE(1), GATHER(2, 1)}}},

    /* ---- Shutting down ---- */
    {"close", UNCACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 4), GO, FREE(0)},
        {ALLOC(1, 1, FOREVER), FREE(1), TRY(1, 1)},
        {CLOSE, DRAIN(MS(1)), REOPEN}}},
    {"close-cached", CACHED, .units = 4, .root = 4, .reaches = POP_RACES | PUSH_RACES, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0), TRY(0, 1), FREE(0)},
        {CLOSE, DRAIN(FOREVER), REOPEN}}},
    {"destroy", ALL, .units = 16, .root = 16, .reaches = PUSH_RACES, .scripts = {
        {TRY(0, 1), GO, FREE(0), EXIT},
        {TRY(1, 1), GO, FREE(1)},
        {CLOSE, DRAIN(FOREVER), DESTROY}}},
    {"two-drains", UNCACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 1), GO, AWAIT_SLEEP(1), FREE(0)},
        {DRAIN(FOREVER)},
        {DRAIN(FOREVER), DESTROY}}},
    {"two-pools", ALL, .units = 4, .root = 4, .two_pools = true, .scripts = {
        {TRY(0, 1), ALLOC(1, 1, NOWAIT, .pool = 1), GO, FREE(0), FREE(1), EXIT},
        {ALLOC(2, 4, FOREVER, .pool = 1), DRAIN(FOREVER), DESTROY, FREE(2), EXIT}}},

    /* ---- Limits ---- */
    {"raise-limit", ALL, .units = 4, .root = 4, .scripts = {
        {LIMIT(ROOT, 1), TRY(0, 1), GO, LIMIT(ROOT, 5), LIMIT(ROOT, 2), AWAIT(0), LIMIT(ROOT, 3)},
        {ALLOC(1, 1, FOREVER), POST(0), ALLOC(2, 1, MS(1)), OR, SUBMIT(2, 1, COLLECT_WHEN_WOKEN)}}},
    /* In a fair pool, the request that becomes too big has had another behind it. */
    {"lower-limit", ALL, .units = 4, .root = 4, .flags = QUADPOOL_FAIR,
     .reaches = TOO_BIG_IN_QUEUE, .scripts = {
        {TRY(0, 1), GO, LIMIT(ROOT, 2), LIMIT(ROOT, 3), OR, CHECK},
        {ALLOC(1, 4, FOREVER), OR, SUBMIT(1, 4, COLLECT_WHEN_WOKEN)},
        {ALLOC(2, 1, FOREVER)}}},
    {"limit-cached", CACHED, .units = 4, .root = 4, .reaches = POP_RACES | PUSH_RACES, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(2, 1), FREE(2), GO, TRY(2, 1), FREE(1), TRY(1, 1)},
        {LIMIT(ROOT, 1), OR, LIMIT(ROOT, 2)}}},

    /* ---- Subpools ---- */
    /* The outsider waits for memory that is free, but guaranteed. */
    {"guarantee", UNCACHED | EXACT_CACHED, ALL, .units = 4, .root = 4, .flags = QUADPOOL_FAIR,
     .members = {[1] = {.capacity = 4, .guaranteed = 2}}, .reaches = PASSED_BY_GUARANTEE,
     .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY_IN(1, 2, 1), LIMIT(ROOT, 1), GO,
         LIMIT(ROOT, 3), FREE_BY_ROOT(2), AWAIT(0), FREE(0), FREE(1)},
        {ALLOC(3, 1, FOREVER), FREE(3)},
        {TRY_IN(1, 4, 1), TRY_IN(1, 5, 1), OR, ALLOC(5, 1, FOREVER, IN(1)), POST(0)}}},
    {"tenant-limit", ALL, .units = 8, .root = 4, .flags = QUADPOOL_FAIR, .caches = 1,
     .members = {[1] = {.capacity = 4}, [2] = {.capacity = 4, .parent = 1}, [3] = {.capacity = 4}},
     .reaches = PASSED_AT_LIMIT, .scripts = {
        {TRY_IN(1, 0, 1), GO, TRY_IN(3, 3, 1), FREE(0)},
        {ALLOC(1, 4, FOREVER, IN(1)), FREE(1)},
        {ALLOC(2, 1, FOREVER, IN(2)), FREE(2)}}},
    /* C is within its guarantee, and waits only because memory is in pieces. B is held at their
     * common limit, and C must still be in the way of the outsider. */
    {"guarantee-in-pieces", EXACT, .units = 8, .root = 4, .flags = QUADPOOL_FAIR,
     .members = {[1] = {.capacity = 4}, [2] = {.capacity = 4, .guaranteed = 3, .parent = 1}},
     .reaches = PASSED_BY_GUARANTEE | PASSED_AT_LIMIT, .scripts = {
        {TRY(0, 2), TRY(1, 1), TRY_IN(2, 2, 2), TRY(3, 1), FREE(0), FREE(2), GO,
         TRY(0, 1), FREE(0), FREE(1), FREE(3)},
        {ALLOC(4, 2, FOREVER, IN(1), .ticket = WITHDRAW)},
        {ALLOC(5, 3, FOREVER, IN(2))}}},
    /* A block stays live, or the caches would be taken back because the family is empty. */
    {"sibling-cache", CACHED, .units = 8, .root = 4, .caches = 1,
     .members = {[1] = {.capacity = 4}, [2] = {.capacity = 4}}, .reaches = POP_RACES | PUSH_RACES,
     .scripts = {
        {GATHER(2, 4), WARM_IN(1, 0), GO, TRY_IN(1, 0, 1), FREE(0)},
        {TRY_IN(2, 1, 4), OR, ALLOC(1, 4, FOREVER, IN(2)), FREE(1)}}},
    /* The sibling's cache runs on while only a limit holds the waiter back, but no longer. */
    {"stall", CACHED, .units = 4, .root = 4, .caches = 1,
     .members = {[1] = {.capacity = 4}, [2] = {.capacity = 4}},
     .reaches = CACHE_BESIDE_WAITER | POP_RACES, .scripts = {
        {TRY_IN(2, 1, 1), WARM_IN(1, 0), GO, TRY_IN(1, 0, 1), FREE(0)},
        {ALLOC(2, 4, FOREVER, IN(2)), FREE(2)},
        {AWAIT_SLEEP(1), FREE_BY_ROOT(1)}}},
    /* In these two, the destroy passes over the sibling's blocks on its way to its own last. */
    {"destroy-cached", CACHED, .units = 8, .root = 4, .caches = 1,
     .members = {[1] = {.capacity = 4}, [2] = {.capacity = 4}}, .reaches = TAG_BESIDE_DESTROY,
     .scripts = {
        {TRY_IN(2, 0, 1), WARM_IN(1, 1), TRY_IN(1, 1, 1), TRY_IN(1, 4, 1), GO,
         FREE(1), FREE(4), TRY_IN(1, 1, 1), TRY_IN(1, 4, 1), TRY_IN(1, 5, 1)},
        {WARM_IN(2, 2), TRY_IN(2, 2, 1), TRY_IN(2, 3, 1), FREE(3), GO, DESTROY_SUBPOOL(2)}}},
    {"destroy-cut", EXACT_CACHES, .units = 48, .root = 48, .caches = 1, .usual_unit = true,
     .members = {[1] = {.capacity = 48}, [2] = {.capacity = 4}},
     .reaches = TAG_BESIDE_DESTROY | CUT_BESIDE_DESTROY, .scripts = {
        {TRY_IN(2, 0, 1), WARM_IN(1, 1), WARM_IN(1, 1), WARM_IN(1, 1), WARM_IN(1, 1),
         WARM_IN(1, 1), WARM_IN(1, 1), TRY_IN(1, 1, 2), GO,
         TRY_IN(1, 3, 1), TRY_IN(1, 4, 1), FREE(1), FREE(3)},
        {TRY_IN(2, 2, 1), GO, DESTROY_SUBPOOL(2)}}},
    /* The waiter needs both the block of the inner subpool and the guarantee of the outer. */
    {"destroy-for-waiter", ALL, .units = 4, .root = 4, .caches = 1,
     .members = {[1] = {.capacity = 4, .guaranteed = 2}, [2] = {.capacity = 4, .parent = 1},
                 [3] = {.capacity = 4}}, .scripts = {
        {TRY_IN(2, 0, 1), GO, DESTROY_SUBPOOL(1)},
        {ALLOC(1, 4, FOREVER, IN(3)), OR, ALLOC(1, 4, FOREVER, IN(3), .ticket = COLLECT_WHEN_WOKEN),
         OR, TRY_IN(3, 1, 3), CHECK}}},
    {"destroy-seated", CACHED, .units = 4, .root = 4,
     .caches = 1, .members = {[1] = {.capacity = 4}, [2] = {.capacity = 4, .parent = 1}},
     .scripts = {
        {TRY(1, 1), WARM_IN(2, 0), GO, EXIT},
        {DESTROY_SUBPOOL(1), OR, DESTROY_SUBPOOL(2), TRY(2, 3)}}},

    /* ---- Making room ---- */
    {"reclaim", ALL, .units = 4, .root = 4,
     .reaches = EVICTIONS, .scripts = {
        {SET_RECLAIMER(ROOT), TRY(0, 4), GO, OFFER(0), RECLAIM(ROOT)},
        {ALLOC(1, 1, FOREVER)}}},
    {"reclaim-ticket", ALL, .units = 4, .root = 4,
     .reaches = EVICTIONS, .scripts = {
        {SET_RECLAIMER(ROOT), TRY(0, 4), GO, OFFER(0), RECLAIM(ROOT)},
        {SUBMIT(1, 1, COLLECT_WHEN_WOKEN)}}},
    /* The request is made in the inner subpool, and the outer one has to make room. */
    {"reclaim-tenant", ALL, .units = 4, .root = 4, .flags = QUADPOOL_FAIR,
     .caches = 1, .members = {[1] = {.capacity = 1}, [2] = {.capacity = 4, .parent = 1}},
     .reaches = EVICTIONS, .scripts = {
        {SET_RECLAIMER(ROOT), SET_RECLAIMER(1), TRY_IN(1, 0, 1), GO, OFFER(0), RECLAIM(1)},
        {ALLOC(1, 1, FOREVER, IN(2)), OR,
         ALLOC(1, 1, FOREVER, IN(2), .ticket = COLLECT_WHEN_WOKEN)}}},
    {"remove-reclaimer", ALL, .units = 4, .root = 4, .reaches = EVICTIONS, .scripts = {
        {SET_RECLAIMER(ROOT), TRY(0, 4), GO, OFFER(0), RECLAIM(ROOT)},
        {TRY(1, 1), OR, ALLOC(1, 1, MS(1))},
        {REMOVE_RECLAIMER(ROOT)}}},

    /* ---- Any of several calls ---- */
    {"any-pair", UNCACHED, ALL, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, ANY_ALLOC(0), ANY_OTHER(0), FREE(0)},
        {ANY_ALLOC(1), FREE(1), ANY_ALLOC(1), FREE(1)}}},
    {"any-call", EXACT_CACHED | BUDDY_FENCED, CACHED, .units = 4, .root = 4,
     .reaches = POP_RACES | PUSH_RACES, .scripts = {
        {WARM(0), GO, ANY_ALLOC(0), ANY_OTHER(0), FREE(0)},
        {ANY_ALLOC(1), FREE(1)}}},
    {"any-three", UNCACHED, EXACT_CACHED, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, ANY_ALLOC(0), FREE(0)},
        {ANY_ALLOC(1), FREE(1)},
        {ANY_ALLOC(2), FREE(2)}}},
    {"any-order", BUDDY, UNCACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 1), GO, REALLOC(0, 4), OR, TRIM, FREE(0), TRY(0, 1), FREE(0)},
        {ANY_REQUEST(1), FREE(1)},
        {ANY_REQUEST(2), FREE(2)}}},
    {"any-fair", EXACT, UNCACHED, .units = 4, .root = 4, .flags = QUADPOOL_FAIR, .scripts = {
        {TRY(0, 1), GO, TRY(3, 1), OR, REALLOC(0, 4), FREE(0), FREE(3)},
        {ANY_REQUEST(1), FREE(1)},
        {ANY_REQUEST(2), FREE(2)}}},
    {"any-level", STEPWISE, .units = 16, .root = 16, .scripts = {
        {ANY_LEVEL(0), REALLOC(0, 1), FREE(0)},
        {ANY_LEVEL(1), FREE(1)},
        {ANY_LEVEL(2), FREE(2)}}},
    {"any-length", EXACT | EXACT_CACHED, EXACT_FENCED | EXACT_SANDBOXED, .units = 5,
     .root = 5, .scripts = {
        {ANY_LENGTH(0), REALLOC(0, 1), OR, REALLOC(0, 4), OR, REALLOC(0, 6), FREE(0)},
        {TRY(2, 1), GO, FREE(2), ANY_LENGTH(1), FREE(1)}}},
    {"any-shutdown", UNCACHED | EXACT_CACHED | BUDDY_FENCED, ALL, .units = 4,
     .root = 4, .scripts = {
        {TRY(0, 1), GO, REALLOC(0, 4), OR, CHECK, FREE(0)},
        {TRY(1, 1), OR, ALLOC(1, 4, MS(1)), OR, ALLOC(1, 4, FOREVER, CANCELLABLE), FREE(1)},
        {CLOSE, REOPEN, OR, DRAIN(MS(1)), OR, DRAIN(FOREVER)}}},
    {"any-tenant", EXACT, .units = 4, .root = 4, TENANTS, .scripts = {
        {TRY(3, 1), TRY_IN(2, 0, 1), GO, LIMIT(1, 1), OR, LIMIT(3, 1), OR, CHECK, FREE(0), FREE(3)},
        {ANY_TENANT(1), FREE(1)},
        {ANY_TENANT(2), FREE(2)}}},
    {"any-fair-tenant", EXACT, .units = 4, .root = 4, .flags = QUADPOOL_FAIR, TENANTS, .scripts = {
        {TRY(3, 1), TRY_IN(2, 0, 1), GO, LIMIT(1, 1), OR, LIMIT(3, 1), OR, CHECK, FREE(0), FREE(3)},
        {ANY_TENANT(1), FREE(1)},
        {ANY_TENANT(2), FREE(2)}}},
    {"any-cached-tenant", EXACT_CACHED, EXACT_CACHES, .units = 4, .root = 4, .caches = 1, TENANTS,
     .reaches = POP_RACES | PUSH_RACES | CACHE_BESIDE_WAITER, .scripts = {
        {TRY_IN(2, 0, 1), WARM_IN(3, 2), GO,
         TRY_IN(3, 2, 1), FREE(0), OR, FREE_BY_ROOT(0), FREE(2)},
        {LIMIT(1, 1), OR, LIMIT(3, 1), OR, LIMIT(ROOT, 4), ANY_TENANT(1), FREE(1)}}},

    /* ---- Four threads at full length ---- */
    {"four-splitters", 0, STEPWISE, .units = 16, .root = 16, .scripts = {
        {TRY(0, 1), FREE(0)},
        {TRY(1, 1), FREE(1)},
        {TRY(2, 4), FREE(2)},
        {ALLOC(3, 16, FOREVER), FREE(3)}}},
    {"four-waiters", 0, UNCACHED, .units = 4, .root = 4, .scripts = {
        {ALLOC(0, 4, FOREVER), FREE(0)},
        {ALLOC(1, 1, MS(1), .priority = 1), FREE(1)},
        {ALLOC(2, 1, FOREVER, CANCELLABLE), FREE(2)},
        {ALLOC(3, 4, MS(2)), FREE(3)}}},
    {"three-owners", 0, EXACT_CACHED | BUDDY_FENCED, .units = 8, .root = 4, .scripts = {
        {TRY(0, 1), TRY(4, 1), FREE(0), GO, TRY(0, 1), FREE(0)},
        {TRY(1, 1), GO, FREE(1)},
        {TRY(2, 1), FREE(4), GO, FREE(2), EXIT},
        {ALLOC(3, 4, FOREVER)}}},
    {0}};
/* clang-format on */
