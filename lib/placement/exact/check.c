/* SPDX-License-Identifier: MIT */
/* Tests the exact placement's invariants. It follows no skip that it has not tested, so a damaged
 * map gets a name and not a crash. */
#include "placement/exact/check.h"

#include "placement/exact/map.h"

/* Whether a skip, if there is one, leads over empty words to a word below the tail. */
static bool skip_is_sound(const struct exact *exact, ptrdiff_t word, bool of_hole)
{
    const uint32_t count = exact->skip[word];

    if (count >= (uint32_t)(word_of(exact->tail - 1) - word + 1))
        return false;

    const ptrdiff_t last = word + (ptrdiff_t)count;
    for (ptrdiff_t inner = word; inner < last; inner++) {
        const bool counts = inner == word || (of_hole && inner == last - 1);

        if (exact->free[inner] != 0 || exact->skip[inner] != (counts ? count : 0) ||
            (exact->starts != NULL && exact->starts[inner] != 0))
            return false;
    }
    return (exact->free[last] & 1) == of_hole;
}

static const char *check_words(const struct exact *exact)
{
    const ptrdiff_t last = word_of(exact->tail);

    for (ptrdiff_t word = 0; word <= last; word++) {
        const bool entered = exact->free[word - 1] >> (WORD_UNITS - 1) != 0;

        if (exact->skip[word] != 0) {
            if (word == 0 || (!entered && exact->starts == NULL) ||
                !skip_is_sound(exact, word, entered))
                return "summaries";
            word += (ptrdiff_t)exact->skip[word];
        } else if (entered && exact->free[word] == UINT64_MAX &&
                   (exact->skip[word + 1] != 0 || (exact->free[word + 1] & 1) != 0)) {
            return "summaries"; /* an inner word with bits */
        }
        if (exact->starts != NULL && (exact->starts[word] & exact->free[word]) != 0)
            return "partition";
    }

    const uint64_t starts = exact->starts != NULL ? exact->starts[last] : 0;
    if (((exact->free[last] | starts) & bits_from(exact->tail)) != 0)
        return "partition";
    if (exact->tail > 0 && (exact->free[word_of(exact->tail - 1)] & bit_of(exact->tail - 1)) != 0)
        return "no-free-neighbours";
    return NULL;
}

const char *quadpool_exact_check(const void *self, const struct flight *flights)
{
    const struct exact *const exact = self;
    const uint32_t words = exact->tail / WORD_UNITS + 1;

    (void)flights;
    if (exact->tail > exact->units)
        return "partition";

    const char *const broken = check_words(exact);
    if (broken != NULL)
        return broken;
    for (uint32_t word = 0; word < words; word++) {
        const uint32_t longest =
            exact->free[word] != 0 ? longest_hole_in(exact, (ptrdiff_t)word) : 0;

        if (tree_get(&exact->longest, word) != longest)
            return "summaries";
    }
    return tree_agrees(&exact->longest, words) ? NULL : "summaries";
}
