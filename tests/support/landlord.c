#include "config.h"

#include "landlord.h"

#include "probes.h"
#include "require.h"

#include <errno.h>
#include <string.h>

enum { LEFTOVERS = 4 };

/* ---- Each round ---- */

static struct house *choose_house(struct estate *estate, struct choices *choices)
{
    return &estate->houses[choose(choices, HOUSES)];
}

/* A limit near what is in use bites even in a roomy pool. */
static void change_limit(struct house *house, struct choices *choices)
{
    size_t limit = house->capacity;
    if (one_in(choices, 2))
        limit = house->floor + choose(choices, 2 * stats_of(house->pool).used + 1);
    house_set_limit(house, limit < house->capacity ? limit : house->capacity);
}

static void dump(const struct house *house)
{
    char text[16 * KIB] = "";
    FILE *const out = fmemopen(text, sizeof text - 1, "w");
    REQUIRE(out && quadpool_dump(house->pool, out) == 0 && fclose(out) == 0);
    REQUIRE(strstr(text, "limit"));
}

void landlord_meddle(struct estate *estate, struct choices *choices)
{
    for (const struct house *house = estate->houses; house < estate->houses + HOUSES; house++) {
        const struct quadpool_stats stats = stats_of(house->pool);
        REQUIRE(stats.peak <= house->capacity);
        REQUIRE_MSG(stats.used + stats.cached <= house->most_held,
                    "%zu bytes are used and %zu cached, where at most %zu may be", stats.used,
                    stats.cached, house->most_held);
    }
    change_limit(choose_house(estate, choices), choices);
    house_set_reclaimer(choose_house(estate, choices), !one_in(choices, 3));
    quadpool_reclaim(choose_house(estate, choices)->pool);
    if (one_in(choices, 4))
        dump(choose_house(estate, choices));
}

void landlord_lift_limits(struct estate *estate)
{
    for (struct house *house = estate->houses; house < estate->houses + HOUSES; house++)
        house_set_limit(house, house->capacity);
}

/* ---- Making a subpool anew ---- */

struct house *landlord_give_notice(struct estate *estate, struct choices *choices)
{
    struct house *const house = &estate->houses[1 + choose(choices, HOUSES - 1)];
    house_set_closing(house, true);
    quadpool_close(house->pool);
    return house;
}

/* Destroy must take these blocks and tickets with it. */
static void leave_behind(const struct house *house, struct choices *choices,
                         struct quadpool_ticket *tickets)
{
    quadpool_reopen(house->pool);
    for (size_t i = 0; i < LEFTOVERS; i++) {
        const struct quadpool_request request = {
            .size = choose_size(choices, house->estate->plan->largest)};
        REQUIRE(quadpool_submit(house->pool, &request, &tickets[i]) || errno == EINPROGRESS ||
                errno == E2BIG);
    }
}

/* Others may still be freeing its blocks through an ancestor, and only the drain waits for them. */
bool landlord_rebuild(struct house *house, struct choices *choices)
{
    struct quadpool_ticket tickets[LEFTOVERS] = {{0}};
    const bool vacant = house_is_vacant(house);
    house_clear_shelves(house);
    if (quadpool_drain(house->pool, QUADPOOL_USEC(200)) != 0) {
        REQUIRE(errno == ETIMEDOUT);
        return false;
    }
    if (!vacant)
        return false;

    const struct quadpool_stats stats = stats_of(house->pool);
    REQUIRE(stats.used == 0 && stats.blocks == 0 && stats.waiting == 0 && stats.waiting_bytes == 0);
    if (one_in(choices, 2))
        leave_behind(house, choices, tickets);
    house_destroy(house);
    house_build(house);
    house_set_closing(house, false);
    return true;
}
