#include "choices.h"

/* The SplitMix64 generator of Steele, Lea and Flood. */
static uint64_t next_random(uint64_t *seed)
{
    uint64_t bits = *seed += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

size_t choose(struct choices *choices, size_t bound)
{
    if (!choices->bytes)
        return (size_t)(next_random(&choices->seed) % bound);

    size_t number = 0;
    for (size_t range = bound - 1; range && choices->left; range >>= 8, choices->left--)
        number = number << 8 | *choices->bytes++;
    return number % bound;
}

bool one_in(struct choices *choices, size_t odds)
{
    return choose(choices, odds) == odds - 1;
}

size_t choose_size(struct choices *choices, size_t largest)
{
    size_t bits = 1;
    for (size_t rest = largest; rest > 4; rest >>= 1)
        bits++;
    const size_t limit = largest >> choose(choices, bits);
    return limit - choose(choices, limit / 2 + 1);
}
