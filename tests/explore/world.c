#include "config.h"

#include "world.h"

#include "ledger.h"
#include "report.h"
#include "thread/roster.h"
#include "view.h"

#include <string.h>
#include <sys/mman.h>

/* A region holds a pool or a stack, and is whole pages on any system. */
enum { REGION = 64 * 1024, REGIONS = MAX_POOLS + MAX_THREADS };

struct world world;
struct store_buffer buffers[MAX_THREADS];
struct stage stage;

/* build-library.sh moves all the library's static variables into this section. */
extern char __start_library_state[], __stop_library_state[];

static char *arena;
static size_t mapped[MAX_POOLS];

/* ---- Addresses -------------------------------------------------------------------- */

static char *region(size_t index)
{
    return arena + index * REGION;
}

static size_t region_at(uintptr_t address)
{
    return (address - (uintptr_t)arena) / REGION;
}

unsigned world_pool_at(uintptr_t address)
{
    return region_at(address) < MAX_POOLS ? (unsigned)region_at(address) : NO_POOL;
}

unsigned world_thread_at(uintptr_t address)
{
    const size_t thread = region_at(address) - MAX_POOLS;

    return thread < MAX_THREADS ? (unsigned)thread : NOBODY;
}

/* Staggered, so that the tops of the stacks do not compete for the same lines of the CPU's cache.
 */
char *world_stack_top(unsigned thread)
{
    return region(MAX_POOLS + thread + 1) - (size_t)thread * 1024;
}

void *world_map(size_t size, size_t alignment)
{
    const size_t start = (mapped[stage.pools] + alignment - 1) & -alignment;

    mapped[stage.pools] = start + size;
    if (start + size > REGION)
        give_up("the pool is too large");
    return memset(region(stage.pools) + start, 0, size);
}

void world_guard_destroyed(bool guarded)
{
    for (unsigned pool = 0; pool < stage.pools; pool++)
        if (world.life[pool] == POOL_UNMAPPED &&
            mprotect(region(pool), REGION, guarded ? PROT_NONE : PROT_READ | PROT_WRITE) != 0)
            give_up("mprotect failed");
}

uint64_t world_newest(uintptr_t address, size_t size)
{
    for (unsigned thread = 0; thread < stage.threads; thread++) {
        const struct store *const store =
            buffers[thread].length > 0 ? buffer_find(&buffers[thread], address) : NULL;

        if (store != NULL)
            return store->value;
    }
    return memory_read(address, size);
}

void world_copy_newest(void *copy, uintptr_t address, size_t size)
{
    memcpy(copy, (const void *)address, size);
    for (unsigned thread = 0; thread < stage.threads; thread++) {
        for (size_t index = 0; index < buffers[thread].length; index++) {
            const struct store *const store = &buffers[thread].stores[index];

            if (store->address - address < size)
                memcpy((char *)copy + (store->address - address), &store->value, store->size);
        }
    }
}

/* ---- Snapshots -------------------------------------------------------------------- */

struct cursor {
    char *snapshot;
    size_t length;
    bool saving;
};

static void transfer(struct cursor *cursor, void *part, size_t size)
{
    char *const copy = cursor->snapshot + cursor->length;

    cursor->length += size;
    if (cursor->length > SNAPSHOT_LIMIT - 16)
        give_up("the state is too large");
    memcpy(cursor->saving ? copy : part, cursor->saving ? part : copy, size);
}

static size_t library_state_size(void)
{
    return (uintptr_t)__stop_library_state - (uintptr_t)__start_library_state;
}

/* The length of each part follows from those before it. */
static void transfer_all(struct cursor *cursor)
{
    transfer(cursor, &world, sizeof world);
    transfer(cursor, &ledger, sizeof ledger);
    transfer(cursor, __start_library_state, library_state_size());
    for (unsigned pool = 0; pool < stage.pools; pool++)
        if (world.life[pool] != POOL_UNMAPPED)
            transfer(cursor, region(pool), mapped[pool]);
    for (unsigned thread = 0; thread < stage.threads; thread++) {
        struct store_buffer *const buffer = &buffers[thread];
        char *const stack = world.threads[thread].stack_pointer;

        transfer(cursor, &buffer->length, sizeof buffer->length);
        transfer(cursor, buffer->stores, buffer->length * sizeof *buffer->stores);
        if (stack != NULL)
            transfer(cursor, stack, (size_t)(world_stack_top(thread) - stack));
    }
}

size_t world_save(char *snapshot)
{
    struct cursor cursor = {.snapshot = snapshot, .saving = true};

    transfer_all(&cursor);
    memset(snapshot + cursor.length, 0, 16);
    return (cursor.length + 15) / 16 * 16;
}

void world_restore(const char *snapshot)
{
    transfer_all(&(struct cursor){.snapshot = (char *)(uintptr_t)snapshot});
}

/* ---- Creation --------------------------------------------------------------------- */

static void reset_process(void)
{
    static char pristine[1024];

    if (arena == NULL) {
        char *const mapping = mmap(NULL, (size_t)(REGIONS + 1) * REGION, PROT_NONE,
                                   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

        if (mapping == MAP_FAILED || library_state_size() > sizeof pristine)
            give_up("there is no room for the state");
        arena = mapping + -(uintptr_t)mapping % REGION;
        memcpy(pristine, __start_library_state, library_state_size());
    }
    if (mprotect(arena, (size_t)REGIONS * REGION, PROT_READ | PROT_WRITE) != 0)
        give_up("mprotect failed");
    memcpy(__start_library_state, pristine, library_state_size());
    memset(mapped, 0, sizeof mapped);
    memset(buffers, 0, sizeof buffers);
    memset(&world, 0, sizeof world);
    memset(&ledger, 0, sizeof ledger);
}

static void create_pool(void)
{
    const struct scenario *const scenario = stage.scenario;
    const struct quadpool_config config = {
        .capacity = (size_t)scenario->units * stage.unit,
        .placement = (stage.variant & ANY_BUDDY) != 0 ? QUADPOOL_BUDDY : QUADPOOL_EXACT,
        .flags = scenario->flags | (stage.variant == STEPWISE ? QUADPOOL_STEPWISE : 0) |
                 ((stage.variant & UNCACHED) != 0 ? QUADPOOL_NO_CACHE : 0),
        .min_block = stage.unit,
        .max_block = (size_t)scenario->root * stage.unit,
        .caches = scenario->caches != 0 ? scenario->caches : stage.threads};
    quadpool *const pool = scenario->units < UNITS_LIMIT ? quadpool_create(&config) : NULL;

    if (pool == NULL)
        give_up("the scenario's pool cannot be made");
    stage.pool[stage.pools] = pool;
    world.life[stage.pools] = POOL_ALIVE;
    view_new_pool(stage.pools++);
}

/* Enrols a thread, with a number that is a multiple of the seats in a pool. */
static void *colliding_record(void)
{
    enum { SAME_SEAT = 64 };
    struct thread_record *const record = quadpool_roster_take();

    _Static_assert(MOST_THREADS % 2 == 1, "a record has such a number");
    while (quadpool_roster_number(record) % SAME_SEAT != 0)
        STORE_RELAXED(record->deaths, LOAD_RELAXED(record->deaths) + 1);
    return record;
}

void world_create(void)
{
    const struct scenario *const scenario = stage.scenario;

    reset_process();
    world.now = QUADPOOL_SEC(1);
    world.spurious_left = stage.spurious;
    for (unsigned mutex = 0; mutex < MUTEXES; mutex++)
        world.holder[mutex] = NOBODY;

    stage.unit = scenario->usual_unit ? USUAL_UNIT : SHORT_UNIT;
    stage.threads = stage.pools = 0;
    while (stage.threads < MAX_THREADS && scenario->scripts[stage.threads][0].verb != OP_END) {
        world.threads[stage.threads].op = scenario->scripts[stage.threads];
        world.threads[stage.threads++].watched = scenario->colliding ? colliding_record() : NULL;
    }
    create_pool();
    if (scenario->two_pools)
        create_pool();
}
