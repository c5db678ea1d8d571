#include "visited.h"

#include "report.h"
#include "world.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 1 << 12 };

__extension__ typedef unsigned __int128 uint128;

static uint64_t *table;
static size_t capacity, used;

/* SplitMix64. */
uint64_t next_random(uint64_t *seed)
{
    uint64_t bits = *seed += UINT64_C(0x9e3779b97f4a7c15);

    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* NH, the universal hash of UMAC, folded to one word. */
uint64_t fingerprint_of(const char *snapshot, size_t length)
{
    static uint64_t key[SNAPSHOT_LIMIT / sizeof(uint64_t)];
    uint128 sum = length;

    if (key[0] == 0)
        for (uint64_t seed = 1, index = 0; index < sizeof key / sizeof *key; index++)
            key[index] = next_random(&seed);
    for (size_t index = 0; index < length / sizeof *key; index += 2) {
        uint64_t pair[2];

        memcpy(pair, snapshot + index * sizeof *key, sizeof pair);
        sum += (uint128)(pair[0] + key[index]) * (pair[1] + key[index + 1]);
    }

    uint64_t low = (uint64_t)sum;
    const uint64_t folded = next_random(&low) ^ (uint64_t)(sum >> 64);
    return folded + (folded == 0);
}

static uint64_t *place_of(uint64_t fingerprint)
{
    size_t index = fingerprint & (capacity - 1);

    while (table[index] != 0 && table[index] != fingerprint)
        index = (index + 1) & (capacity - 1);
    return &table[index];
}

static void resize(size_t new_capacity, size_t kept)
{
    uint64_t *const old = table;

    capacity = new_capacity;
    table = calloc(capacity, sizeof *table);
    if (table == NULL)
        give_up("there is no memory for more states");
    for (size_t index = 0; index < kept; index++) {
        report_progress();
        if (old[index] != 0)
            *place_of(old[index]) = old[index];
    }
    free(old);
}

void visited_clear(void)
{
    used = 0;
    resize(FIRST_CAPACITY, 0);
}

bool visited_add(uint64_t fingerprint)
{
    uint64_t *const place = place_of(fingerprint);

    if (*place != 0)
        return false;
    *place = fingerprint;
    if (++used > capacity / 2)
        resize(2 * capacity, capacity);
    return true;
}
