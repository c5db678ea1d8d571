/* The exact placement, decoded from the description of its layout in map.h. */
#include "view.h"

#include "coverage.h"
#include "placement/exact/map.h"
#include "report.h"

/* What the map must hold, worked out from its holes and blocks. The last entry is padding. */
struct summaries {
    uint32_t skip[SET_WORDS + 1];
    uint32_t longest[SET_WORDS + 1];
    uint64_t bits[SET_WORDS + 1];
};

static unsigned words_of(const struct exact *exact)
{
    return exact->units / 64 + 1;
}

/* A skip belongs to a hole if the word before it ends in one. */
static void read_holes(const struct exact *exact, unit_set *holes, struct summaries *expected)
{
    for (unsigned word = 0; word < words_of(exact); word++) {
        const unsigned inner = word > 0 && exact->free[word - 1] >> 63 != 0 ? exact->skip[word] : 0;

        if (inner > 0) {
            if (inner >= words_of(exact) - word || (exact->free[word + inner] & 1) == 0)
                violation("summaries: the skip of word %u leads out of its hole", word);
            coverage_note(INNER_WORDS);
            add_units(holes, word * 64, inner * 64);
            expected->skip[word] = expected->skip[word + inner - 1] = inner;
            word += inner;
        }
        expected->bits[word] = exact->free[word];
        holes->words[word] = exact->free[word];
    }
}

/* Once merged, each free range is one hole. */
static void summarise_holes(const struct exact *exact, const unit_set *holes,
                            struct summaries *expected)
{
    for (unsigned start = first_of(holes); start != NO_OFFSET;) {
        const unsigned end = next_unit(holes, start, false);
        const unsigned first = start / 64;
        const unsigned last = (end - 1) / 64;

        if (end == exact->tail)
            violation("no-free-neighbours: a hole touches the tail at unit %u", end);
        if (last > first + 1 && exact->skip[first + 1] != last - first - 1)
            violation("no-free-neighbours: the hole at unit %u is in pieces", start);
        if (end - start > expected->longest[first])
            expected->longest[first] = end - start;
        start = next_unit(holes, end, true);
    }
}

static void read_blocks(const struct exact *exact, struct view *view, struct summaries *expected)
{
    unit_set starts = {{0}};

    for (unsigned word = 0; word < words_of(exact); word++)
        starts.words[word] = exact->starts[word];

    unit_set bounds = starts;
    add_set(&bounds, &view->free);
    add_units(&bounds, exact->units, 1);
    for (unsigned start = next_unit(&view->free, 0, false); start < exact->units;) {
        const unsigned end = next_unit(&bounds, start + 1, true);

        if (!has(&starts, start))
            violation("partition: unit %u is neither free nor in a block", start);
        add_block(&view->allocated, start, end - start);
        if ((end - 1) / 64 > start / 64 + 1)
            expected->skip[start / 64 + 1] = (end - 1) / 64 - start / 64 - 1;
        start = next_unit(&view->free, end, false);
    }
    if (count_of(&starts) != count_of(&view->allocated.starts))
        violation("partition: a block starts in free memory");
    view->knows_blocks = true;
}

/* Until a merge, the tree need not know the holes. Its top must still agree with its leaves. */
static void check_summaries(const struct exact *exact, bool unmerged,
                            const struct summaries *expected)
{
    const struct max_tree *const tree = &exact->longest;
    int32_t longest = 0;

    for (unsigned word = 0; word <= words_of(exact); word++) {
        if (exact->skip[word] != expected->skip[word] || exact->free[word] != expected->bits[word])
            violation("summaries: word %u has a stale skip, or bits though it is inner", word);
        if (!unmerged && tree->level[0][word] != (int32_t)expected->longest[word])
            violation("summaries: the longest hole of word %u is %u units long", word,
                      expected->longest[word]);
        if (tree->level[0][word] > longest)
            longest = tree->level[0][word];
    }
    if (tree->top != (words_of(exact) > 1) || tree->level[tree->top][0] != longest)
        violation("summaries: the top of the tree is wrong");
    if (exact->dirty != NULL &&
        (exact->dirty_count != (exact->dirty[0] != 0) || (!unmerged && exact->dirty_count > 0)))
        violation("summaries: a dirty word would not be merged");
}

void view_exact(const void *state, bool unmerged, struct view *view)
{
    const struct exact *const exact = state;
    struct summaries expected = {0};

    if (exact->units != stage.scenario->units ||
        (exact->starts == NULL) != ((stage.variant & CACHED) != 0))
        violation("config: the placement has the wrong size or kind");
    read_holes(exact, &view->free, &expected);
    if (exact->tail > exact->units || next_unit(&view->free, exact->tail, true) != NO_OFFSET)
        violation("partition: a hole lies in the tail");
    if (unmerged)
        coverage_note(UNMERGED);
    else
        summarise_holes(exact, &view->free, &expected);
    add_units(&view->free, exact->tail, exact->units - exact->tail);
    if (exact->starts != NULL)
        read_blocks(exact, view, &expected);
    check_summaries(exact, unmerged, &expected);
}
