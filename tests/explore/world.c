#include "config.h"

#include "world.h"

#include "ledger.h"
#include "report.h"
#include "thread/roster.h"
#include "view.h"

#include <string.h>
#include <sys/mman.h>

/* A region holds a pool, a subpool or a stack, and is whole pages on any system. */
enum {
    REGION = 64 * 1024,
    FIRST_STACK = MAX_POOLS + MAX_MEMBERS - 1,
    REGIONS = FIRST_STACK + MAX_THREADS
};

enum { GARBAGE = 0xa5 };

struct world world;
struct store_buffer buffers[MAX_THREADS];
struct stale_values stale_values[MAX_THREADS];
struct stage stage;

/* build-library.sh moves all the library's static variables into this section. */
extern char __start_library_state[], __stop_library_state[];

static char *arena;
static size_t mapped[FIRST_STACK];

/* ---- Addresses -------------------------------------------------------------------- */

static char *region(size_t index)
{
    return arena + index * REGION;
}

static size_t region_at(uintptr_t address)
{
    return (address - (uintptr_t)arena) / REGION;
}

static size_t region_of_subpool(unsigned member)
{
    return MAX_POOLS + (size_t)member - 1;
}

/* Whether a region holds a pool or a subpool that has been destroyed. */
static bool is_destroyed(size_t index)
{
    if (index < MAX_POOLS)
        return world.life[index] == POOL_UNMAPPED;
    return index < FIRST_STACK && world.deallocated[index - MAX_POOLS + 1];
}

bool world_is_destroyed(uintptr_t address)
{
    return is_destroyed(region_at(address));
}

unsigned world_subpool_at(uintptr_t address)
{
    const size_t index = region_at(address);

    return index >= MAX_POOLS && index < FIRST_STACK ? (unsigned)(index - MAX_POOLS + 1)
                                                     : NO_MEMBER;
}

unsigned world_pool_at(uintptr_t address)
{
    if (world_subpool_at(address) != NO_MEMBER)
        return 0;
    return region_at(address) < MAX_POOLS ? (unsigned)region_at(address) : NO_POOL;
}

unsigned world_thread_at(uintptr_t address)
{
    const size_t thread = region_at(address) - FIRST_STACK;

    return thread < MAX_THREADS ? (unsigned)thread : NOBODY;
}

/* Staggered, so that the tops of the stacks do not compete for the same lines of the CPU's cache.
 */
char *world_stack_top(unsigned thread)
{
    return region(FIRST_STACK + thread + 1) - (size_t)thread * 1024;
}

void *world_map(size_t size, size_t alignment)
{
    const size_t start = (mapped[stage.pools] + alignment - 1) & -alignment;

    mapped[stage.pools] = start + size;
    if (start + size > REGION)
        give_up("the pool is too large");
    return memset(region(stage.pools) + start, 0, size);
}

void *world_allocate(size_t size)
{
    const size_t index = region_of_subpool(stage.members);

    if (size > REGION)
        give_up("the subpool is too large");
    mapped[index] = size;
    return memset(region(index), GARBAGE, size);
}

void world_guard_destroyed(bool guarded)
{
    for (size_t index = 0; index < FIRST_STACK; index++)
        if (is_destroyed(index) &&
            mprotect(region(index), REGION, guarded ? PROT_NONE : PROT_READ | PROT_WRITE) != 0)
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
    for (size_t index = 0; index < FIRST_STACK; index++)
        if (mapped[index] != 0 && !is_destroyed(index))
            transfer(cursor, region(index), mapped[index]);
    for (unsigned thread = 0; thread < stage.threads; thread++) {
        struct store_buffer *const buffer = &buffers[thread];
        struct stale_values *const stale = &stale_values[thread];
        char *const stack = world.threads[thread].stack_pointer;

        transfer(cursor, &buffer->length, sizeof buffer->length);
        transfer(cursor, buffer->stores, buffer->length * sizeof *buffer->stores);
        transfer(cursor, &stale->length, sizeof stale->length);
        transfer(cursor, stale->values, stale->length * sizeof *stale->values);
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
    memset(stale_values, 0, sizeof stale_values);
    memset(&world, 0, sizeof world);
}

static void create_pool(void)
{
    const struct scenario *const scenario = stage.scenario;
    const struct quadpool_config config = {
        .capacity = (size_t)scenario->units * stage.unit,
        .placement = (stage.variant & ANY_BUDDY) != 0 ? QUADPOOL_BUDDY : QUADPOOL_EXACT,
        .flags = scenario->flags | (stage.variant == STEPWISE ? QUADPOOL_STEPWISE : 0) |
                 ((stage.variant & UNCACHED) != 0 ? QUADPOOL_NO_CACHE : 0) |
                 (scenario->members[1].capacity != 0 ? QUADPOOL_PARENT : 0),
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

static void create_subpool(void)
{
    const struct subpool *const subpool = &stage.scenario->members[stage.members];
    const struct quadpool_config config = {.capacity = (size_t)subpool->capacity * stage.unit,
                                           .parent = stage.member[subpool->parent],
                                           .guaranteed = (size_t)subpool->guaranteed * stage.unit};

    stage.member[stage.members] = quadpool_create(&config);
    if (stage.member[stage.members] == NULL)
        give_up("the scenario's subpool cannot be made");
    stage.members++;
}

static bool some_script_has(enum verb verb)
{
    for (unsigned id = 0; id < stage.threads; id++)
        for (const struct op *op = stage.scenario->scripts[id]; op->verb != OP_END; op++)
            if (op->verb == verb)
                return true;
    return false;
}

static void create_family(void)
{
    stage.member[ROOT] = stage.pool[0];
    stage.members = 1;
    while (stage.members < MAX_MEMBERS && stage.scenario->members[stage.members].capacity != 0)
        create_subpool();
    view_new_family();
    stage.has_reclaimers = some_script_has(OP_SET_RECLAIMER);
    stage.has_limits = stage.members > 1 || stage.has_reclaimers || some_script_has(OP_SET_LIMIT);
    if (stage.has_limits && stage.scenario->two_pools)
        give_up("limits are modelled only in a scenario with one pool");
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
    create_family();
    ledger_open();
}
