#include "config.h"

#include "estate.h"

#include "os.h"
#include "probes.h"
#include "require.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* In twelfths of the root. Whatever is guaranteed, each has room for a request and its keep_free.
 */
enum { SHARES = 12 };

static const struct {
    const char *name;
    size_t parent, capacity, guaranteed, floor;
} layout[HOUSES] = {
    {"root", 0, SHARES, 0, 2}, {"east", 0, 6, 2, 2},         {"east, upper", 1, 3, 1, 1},
    {"attic", 2, 2, 0, 0},     {"east, lower", 1, 24, 0, 0}, {"west", 0, 4, 0, 0},
    {"cellar", 5, 2, 0, 0},
};

static struct house *end_of(const struct house *house)
{
    return house->estate->houses + HOUSES;
}

bool house_is_within(const struct house *house, const struct house *top)
{
    while (house && house != top)
        house = house->parent;
    return house == top;
}

struct house *house_or_ancestor(struct house *house, struct choices *choices)
{
    while (house->parent && one_in(choices, 4))
        house = house->parent;
    return house;
}

/* ---- Building and destroying ---- */

void bring_bookkeeping(struct quadpool_config *config)
{
    const size_t size = quadpool_bookkeeping_size(config);
    REQUIRE(posix_memalign(&config->bookkeeping, 64, size) == 0);
}

/* A busy parent may be unable to spare the guarantee. A forked child destroys the guaranteed
 * houses, and must not call free there, since a sanitizer's may be locked. */
static void build(struct house *house)
{
    struct house *const houses = house->estate->houses;
    struct quadpool_config config = {.capacity = house->capacity,
                                     .name = layout[house - houses].name,
                                     .parent = house->parent->pool,
                                     .guaranteed = house->guaranteed};
    if (house_is_within(house, &houses[GUARANTEED_HOUSE]))
        bring_bookkeeping(&config);
    while (!(house->pool = quadpool_create(&config))) {
        REQUIRE_MSG(errno == ENOMEM && config.guaranteed > 0, "no subpool: errno %d", errno);
        config.guaranteed /= 4;
    }
    house->bookkeeping = config.bookkeeping;
    house->most_held = house->capacity;
    house_set_reclaimer(house, true);
}

void house_build(struct house *top)
{
    for (struct house *house = top; house < end_of(top); house++)
        if (house->parent && house_is_within(house, top))
            build(house);
}

void house_destroy(struct house *top)
{
    quadpool_destroy(top->pool);
    for (struct house *house = top; house < end_of(top); house++) {
        if (house_is_within(house, top)) {
            free(house->bookkeeping);
            house->evictors[0].installed = house->evictors[1].installed = false;
        }
    }
}

void estate_open(struct estate *estate, const struct crowd_plan *plan)
{
    const size_t share = stats_of(plan->pool).capacity / SHARES;
    REQUIRE(share >= plan->largest && stats_of(plan->pool).capacity % SHARES == 0);
    memset(estate, 0, sizeof *estate);
    estate->plan = plan;
    REQUIRE(pthread_mutex_init(&estate->mutex, NULL) == 0);
    for (size_t i = 0; i < HOUSES; i++) {
        struct house *const house = &estate->houses[i];
        house->estate = estate;
        house->parent = i > 0 ? &estate->houses[layout[i].parent] : NULL;
        house->capacity = house->most_held = layout[i].capacity * share;
        house->guaranteed = layout[i].guaranteed * share;
        house->floor = layout[i].floor * share;
        house->evictors[0].house = house->evictors[1].house = house;
    }
    estate->houses[0].pool = plan->pool;
    house_build(estate->houses);
}

void estate_close(struct estate *estate)
{
    struct house *const root = estate->houses;
    REQUIRE(house_is_vacant(root) && quadpool_drain(root->pool, QUADPOOL_NOWAIT) == 0);
    for (struct house *house = root; house < end_of(root); house++)
        if (house->parent == root)
            house_destroy(house);
    house_set_reclaimer(root, false);
    pthread_mutex_destroy(&estate->mutex);
}

/* ---- Lodgers ---- */

struct house *estate_enter(struct estate *estate, struct choices *choices)
{
    struct house *house;
    pthread_mutex_lock(&estate->mutex);
    do
        house = &estate->houses[choose(choices, HOUSES)];
    while (atomic_load(&house->closing));
    house->lodgers++;
    pthread_mutex_unlock(&estate->mutex);
    return house;
}

void house_leave(struct house *house)
{
    pthread_mutex_lock(&house->estate->mutex);
    house->lodgers--;
    pthread_mutex_unlock(&house->estate->mutex);
}

void house_set_closing(struct house *top, bool closing)
{
    pthread_mutex_lock(&top->estate->mutex);
    for (struct house *house = top; house < end_of(top); house++)
        if (house_is_within(house, top))
            atomic_store(&house->closing, closing);
    pthread_mutex_unlock(&top->estate->mutex);
}

bool house_is_vacant(struct house *top)
{
    size_t lodgers = 0;
    pthread_mutex_lock(&top->estate->mutex);
    for (const struct house *house = top; house < end_of(top); house++)
        lodgers += house_is_within(house, top) ? house->lodgers : 0;
    pthread_mutex_unlock(&top->estate->mutex);
    return lodgers == 0;
}

/* ---- Limits and reclaimers ---- */

/* Over its limit, it can still gain what its descendants are guaranteed. */
void house_set_limit(struct house *house, size_t limit)
{
    REQUIRE_MSG(quadpool_set_limit(house->pool, limit) == 0, "a limit of %zu was refused", limit);
    const struct quadpool_stats stats = stats_of(house->pool);
    const size_t held = stats.used + stats.cached + house->floor;
    house->most_held = held > limit ? held : limit;
}

static bool evict_one(struct house *top)
{
    for (struct house *house = top; house < end_of(top); house++)
        for (size_t i = 0; i < SHELVES && house_is_within(house, top); i++)
            if (swap_mail(top->pool, top->estate->plan->flags, &house->shelves[i], NULL))
                return true;
    return false;
}

void house_clear_shelves(struct house *top)
{
    while (evict_one(top))
        continue;
}

/* Relaxed, so as to hide no race in the library from ThreadSanitizer. */
static unsigned add(atomic_uint *count, unsigned change)
{
    return atomic_fetch_add_explicit(count, change, memory_order_relaxed);
}

/* Its doze is a cancellation point, and gives a replacement something to wait for. */
static bool evict(quadpool *pool, size_t wanted, int64_t timeout_ns, void *arg)
{
    struct evictor *const evictor = arg;
    struct estate *const estate = evictor->house->estate;
    add(&evictor->running, 1);
    REQUIRE(pool == evictor->house->pool && wanted > 0 && timeout_ns >= 0);
    if (add(&estate->reclaims, 1) % 16 == 0)
        doze();
    const bool freed = evict_one(evictor->house);
    add(&estate->evictions, freed);
    REQUIRE_MSG(evictor->installed, "a reclaimer ran after it had been replaced");
    add(&evictor->running, -1U);
    return freed;
}

void house_set_reclaimer(struct house *house, bool wanted)
{
    struct evictor *const old = &house->evictors[house->evictors[1].installed];
    struct evictor *const next = &house->evictors[!house->evictors[1].installed];
    next->installed = wanted;
    quadpool_set_reclaimer(house->pool, wanted ? evict : NULL, next);
    REQUIRE_MSG(add(&old->running, 0) == 0, "a reclaimer still runs after it has been replaced");
    old->installed = false;
}
