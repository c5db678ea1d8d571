/* The scenarios. README.md has a line for each. A buddy rounds a request up to 1, 4 or 16 units. */
#include "scenario.h"

/* clang-format off */
#define ALLOC(into, size, ...) {.verb = OP_ALLOC, .slot = (into), .units = (size), __VA_ARGS__}
#define TRY(into, size) ALLOC(into, size, NOWAIT)
#define REALLOC(block, size) {.verb = OP_REALLOC, .slot = (block), .units = (size)}
#define FREE(block) {.verb = OP_FREE, .slot = (block)}
#define STALE_FREE(block) {.verb = OP_FREE, .slot = (block), .if_handed = true}
#define DISOWN(block) {.verb = OP_DISOWN, .slot = (block)}
#define ADOPT(block) {.verb = OP_ADOPT, .slot = (block)}
#define POST(flag) {.verb = OP_POST, .slot = (flag)}
#define AWAIT(flag) {.verb = OP_AWAIT, .slot = (flag)}
#define AWAIT_SLEEP(thread) {.verb = OP_AWAIT_SLEEP, .slot = (thread)}
#define DRAIN(...) {.verb = OP_DRAIN, __VA_ARGS__}
#define CLOSE {.verb = OP_CLOSE}
#define REOPEN {.verb = OP_REOPEN}
#define DESTROY {.verb = OP_DESTROY}
#define TRIM {.verb = OP_TRIM}
#define CHECK {.verb = OP_CHECK}
#define EXIT {.verb = OP_EXIT}
#define OR {.verb = OP_OR}
#define GO {.verb = OP_GO}

#define NOWAIT .timeout = QUADPOOL_NOWAIT
#define FOREVER .timeout = QUADPOOL_FOREVER
#define MS(count) .timeout = (TICK * (count)) /* NOLINT(bugprone-macro-parentheses): a designator */
#define CANCELLABLE .cancellable = true

/* Leaves two blocks of one unit in the thread's cache, if it has one. */
#define WARM(slot) TRY(slot, 1), FREE(slot)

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
#define ANY_OTHER(slot) \
    REALLOC(slot, 1), OR, REALLOC(slot, 4), OR, TRIM, OR, DRAIN(MS(1)), OR, CHECK, OR, EXIT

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
    {"fair-cached", EXACT_CACHED, CACHED, .units = 4, .root = 4, .flags = QUADPOOL_FAIR, .scripts = {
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

    /* ---- Owners ---- */
    {"owned", UNCACHED, .units = 4, .root = 4, .flags = QUADPOOL_OWNED, .scripts = {
        {TRY(0, 1), TRY(1, 1), GO, DISOWN(0), EXIT},
        {ADOPT(0), FREE(1), FREE(0)},
        {FREE(0), ADOPT(1), EXIT}}},

    /* ---- Caches ---- */
    {"take-back", CACHED, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0), TRY(0, 1), FREE(0)},
        {TRY(1, 4), FREE(1)}}},
    {"wait-for-cached", CACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 1), GO, FREE(0), ALLOC(0, 1, MS(1)), FREE(0)},
        {ALLOC(1, 4, FOREVER), FREE(1)}}},
    {"two-owners", CACHED, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, TRY(0, 1)},
        {TRY(1, 1), GO, FREE(1)},
        {TRY(2, 4), FREE(2)}}},
    {"two-takers", CACHED, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0)},
        {TRIM},
        {ALLOC(2, 4, FOREVER), FREE(2)}}},
    {"hand-off", CACHED, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, TRY(0, 1), POST(0), TRY(2, 4), TRY(3, 1)},
        {TRY(1, 1), GO, AWAIT(0), FREE(0), FREE(1), TRY(1, 1)}}},
    {"depot", CACHED, .units = 60, .root = 4, .scripts = {
        {TRY(0, 1), TRY(1, 1), TRY(2, 1), TRY(3, 1), TRY(4, 1), TRY(5, 1), TRY(6, 1), TRY(7, 1),
         TRY(8, 1), TRY(9, 1), FREE(0), FREE(1), FREE(2), FREE(3), FREE(4), FREE(5), FREE(6), GO,
         FREE(7), FREE(8), FREE(9)},
        {TRY(10, 1), ALLOC(11, 4, NOWAIT, .keep_free = 55)}}},
    {"check-under-load", CACHED, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0)},
        {CHECK, TRIM, CHECK}}},
    {"thread-exit", CACHED, .units = 4, .root = 4, .caches = 1, .scripts = {
        {TRY(0, 1), GO, FREE(0), EXIT, TRY(0, 1), FREE(0)},
        {TRY(1, 1), FREE(1), ALLOC(1, 4, FOREVER), FREE(1), EXIT}}},
    {"one-chain", CACHED, .units = 8, .root = 4, .colliding = true, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0)},
        {WARM(1), GO, EXIT},
        {TRY(2, 1)}}},

    /* ---- Shutting down ---- */
    {"close", UNCACHED, .units = 4, .root = 4, .scripts = {
        {TRY(0, 4), GO, FREE(0)},
        {ALLOC(1, 1, FOREVER), FREE(1), TRY(1, 1)},
        {CLOSE, DRAIN(MS(1)), REOPEN}}},
    {"close-cached", CACHED, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, TRY(0, 1), FREE(0), TRY(0, 1), FREE(0)},
        {CLOSE, DRAIN(FOREVER), REOPEN}}},
    {"destroy", ALL, .units = 16, .root = 16, .scripts = {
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

    /* ---- Any of several calls ---- */
    {"any-pair", UNCACHED | EXACT_CACHED | BUDDY_FENCED, ALL, .units = 4, .root = 4, .scripts = {
        {WARM(0), GO, ANY_ALLOC(0), ANY_OTHER(0), FREE(0)},
        {ANY_ALLOC(1), FREE(1), ANY_ALLOC(1), FREE(1)}}},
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
    {"any-length", EXACT | EXACT_CACHED, EXACT_FENCED | EXACT_SANDBOXED, .units = 5, .root = 5, .scripts = {
        {ANY_LENGTH(0), REALLOC(0, 1), OR, REALLOC(0, 4), OR, REALLOC(0, 6), FREE(0)},
        {TRY(2, 1), GO, FREE(2), ANY_LENGTH(1), FREE(1)}}},
    {"any-shutdown", UNCACHED | EXACT_CACHED | BUDDY_FENCED, ALL, .units = 4, .root = 4, .scripts = {
        {TRY(0, 1), GO, REALLOC(0, 4), OR, CHECK, FREE(0)},
        {TRY(1, 1), OR, ALLOC(1, 4, MS(1)), OR, ALLOC(1, 4, FOREVER, CANCELLABLE), FREE(1)},
        {CLOSE, REOPEN, OR, DRAIN(MS(1)), OR, DRAIN(FOREVER)}}},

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
        {WARM(0), GO, TRY(0, 1), FREE(0)},
        {TRY(1, 1), GO, FREE(1)},
        {TRY(2, 1), GO, FREE(2), EXIT},
        {ALLOC(3, 4, FOREVER)}}},
    {0}};
/* clang-format on */
